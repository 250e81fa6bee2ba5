//! The prover against programs that are wrong: each mutant must lose its proof, or keep its bound.

use std::cell::Cell;

use super::Request;
use crate::bound::PairProver;
use crate::measure::Binary;
use crate::routine::{Builder, Op, Program, Step, Type, Unit, Value};

/// The largest number of f32 and half its last place.
const THRESHOLD: f64 = 3.402_823_567_797_336_6e38;

fn program(function: Binary, design: &str, accuracy: &str, fma: bool, wide: bool) -> Program {
    let (accuracy, design) = (accuracy.parse().ok(), Some(design.into()));
    let request = Request {
        function,
        ty: Type::F32,
        accuracy,
        design,
        tables: None,
        fma,
        wide,
        latency: false,
    };
    request.run().unwrap().met().unwrap().program
}

/// Special numbers, each with each, and then pairs of every size that keep the result in play.
fn pairs(function: Binary) -> Vec<[f32; 2]> {
    let sizes = [
        0.0,
        1e-45,
        1e-38,
        0.5,
        1.0,
        1.5,
        2.0,
        3.0,
        16_777_215.0,
        f32::MAX,
        f32::INFINITY,
        f32::NAN,
    ];
    let specials = || sizes.into_iter().flat_map(|size| [size, -size]);
    let mut pairs: Vec<_> = specials().flat_map(|a| specials().map(move |b| [a, b])).collect();
    let mut random = fastrand::Rng::with_seed(15);
    for n in 0..12_000 {
        let [share, other] = [0; 2].map(|_| 2.0 * random.f64() - 1.0);
        let a = match n % 3 {
            0 => f32::from_bits(random.u32(..)),
            1 => (2.0 * other) as f32,
            _ => (1.0 + libm::ldexp(other, -random.i32(0..24))) as f32,
        };
        let power = share * 155.0 / libm::log2(f64::from(a.abs()));
        pairs.push(match function {
            _ if n % 7 == 0 => [a, f32::from_bits(random.u32(..))],
            Binary::Pow => [a, if a < 0.0 { power.round() } else { power } as f32],
            _ if n % 2 == 0 => [a, (f64::from(a) * share) as f32],
            _ => [(f64::from(a) * libm::ldexp(share, -random.i32(0..20))) as f32, a],
        });
    }
    pairs
}

/// The largest error in ULP against doubles, which is infinite if a special value is wrong.
fn largest_error(function: Binary, program: &Program, pairs: &[[f32; 2]]) -> f64 {
    let error = |pair: &[f32; 2]| {
        let found = Type::F32.to_f64(program.run_on(&pair.map(|x| x.to_bits().into())).unwrap()[0]);
        let [a, b] = pair.map(f64::from);
        let truth = match function {
            Binary::Atan2(_) => libm::atan2(a, b),
            Binary::Hypot => libm::hypot(a, b),
            Binary::Pow => libm::pow(a, b),
        };
        let (right, is_special) = (f64::from(truth as f32), [a, b].iter().any(|x| !x.is_normal()));
        let place = libm::ldexp(1.0, libm::ilogb(truth.clamp(-1e300, 1e300)).max(-126) - 23);
        match found.is_nan() {
            true if truth.is_nan() => 0.0,
            _ if found.to_bits() == right.to_bits() && (is_special || found.is_infinite()) => 0.0,
            false if !is_special && truth.is_finite() => {
                (found.clamp(-THRESHOLD, THRESHOLD) - truth).abs() / place
            }
            _ => f64::INFINITY,
        }
    };
    pairs.iter().map(error).fold(0.0, f64::max)
}

/// A step with one fault, of one of three kinds.
fn fault(
    b: &Builder,
    program: &Program,
    step: &Step,
    operands: &[Value],
    kind: usize,
) -> Option<Value> {
    let ty = step.ty;
    let op = |op: Op| Some(b.op(op, operands));
    let nudged = |bits: u64| match kind {
        0 => (bits + 1) & ty.mask(),
        1 => bits ^ 1 << (ty.width() - 20),
        _ => bits ^ 1 << ty.fraction_bits().min(if ty.width() == 32 { 23 } else { 52 }),
    };
    match (step.op, kind) {
        // A step that is made anew keeps its name, so the prover still finds its cuts.
        (Op::Constant(bits), _) => Some(b.constant(ty, nudged(bits))),
        (Op::Lookup(table), _) => {
            let mut entries = program.tables()[table].entries.clone();
            entries[[1, 60, 127][kind]] = nudged(entries[[1, 60, 127][kind]]);
            Some(b.lookup(b.table("MUTANT", ty, entries), operands[0]))
        }
        (Op::Add, 0) => op(Op::Sub),
        (Op::Sub, 0) => op(Op::Add),
        (Op::Add | Op::Sub | Op::Fma, 1) => Some(b.mul(operands[0], b.like(operands[0], 1.0))),
        (Op::Add | Op::Fma, 2) => Some(b.mul(*operands.last()?, b.like(operands[0], 1.0))),
        (Op::Fma, 0) => Some(b.add(b.mul(operands[0], operands[1]), operands[2])),
        (Op::Min, 0) => op(Op::Max),
        (Op::Max, 0) => op(Op::Min),
        (Op::Less, 0) => op(Op::LessEqual),
        (Op::LessEqual, 0) => op(Op::Less),
        (Op::Equal, 0) => op(Op::LessEqual),
        (Op::And, 0) | (Op::Xor, 0) => op(Op::Or),
        (Op::Or, 0) => op(Op::And),
        (Op::Floor, 0) => op(Op::Trunc),
        (Op::Abs | Op::Neg | Op::CopySign, 0) => Some(b.mul(operands[0], b.like(operands[0], 1.0))),
        (Op::Min | Op::Max | Op::Less | Op::Sub, 2) => {
            Some(b.op(step.op, &[operands[1], operands[0]]))
        }
        (Op::Select | Op::Branch, 0 | 1) => {
            Some(b.select(operands[0], operands[kind + 1], operands[kind + 1]))
        }
        _ => None,
    }
}

/// Tries one mutant in `stride`, and gives how many were proved, and how many were not.
fn mutate(function: Binary, program: &Program, stride: usize) -> [usize; 2] {
    let (mut prover, pairs, mut counts) = (PairProver::new(function), pairs(function), [0; 2]);
    let lenient = "20000ulp".parse().unwrap();
    let faults = (0..program.steps().len()).flat_map(|place| (0..3).map(move |kind| (place, kind)));
    let mutants = faults.filter_map(|(place, kind)| {
        let seen = Cell::new(0);
        let mutant = Builder::rewrite(program, |b, step, operands| {
            (seen.replace(seen.get() + 1) == place)
                .then(|| fault(b, program, step, operands, kind))?
        });
        Some((place, kind, mutant.ok().filter(|mutant| mutant != program)?))
    });
    for (place, kind, mutant) in mutants.step_by(stride) {
        let Ok(proved) = prover.prove(&mutant, &lenient) else {
            counts[1] += 1;
            continue;
        };
        let (bound, seen) =
            (proved.ulp.unwrap().to_f64(), largest_error(function, &mutant, &pairs));
        assert!(
            seen <= bound,
            "{function}, fault {kind} in {:?}: {seen} > {bound}",
            program.steps()[place]
        );
        counts[0] += 1;
    }
    counts
}

fn mutate_designs(stride: usize) -> [usize; 2] {
    let atan2 = Binary::Atan2(Unit::Radians);
    let designs = [
        (atan2, "axes", "4ulp", false, false),
        (atan2, "diagonals", "1ulp", true, false),
        (Binary::Hypot, "root", "4ulp", false, false),
        (Binary::Hypot, "root", "1ulp", true, true),
        (Binary::Hypot, "corrected", "1ulp", true, false),
        (Binary::Hypot, "pairs", "1ulp", false, false),
        (Binary::Pow, "quotient", "1ulp", true, false),
        (Binary::Pow, "table", "4ulp", false, false),
        (Binary::Pow, "table", "1ulp", true, true),
    ];
    designs.into_iter().fold([0; 2], |all, (function, design, accuracy, fma, wide)| {
        let counts = mutate(function, &program(function, design, accuracy, fma, wide), stride);
        println!(
            "{function} by {design}: {} mutants were proved, and {} were not",
            counts[0], counts[1]
        );
        [all[0] + counts[0], all[1] + counts[1]]
    })
}

#[test]
fn a_mutant_loses_its_proof_or_keeps_its_bound() {
    let [proved, refused] = mutate_designs(37);
    assert!(proved >= 10 && refused >= 10, "{proved} and {refused}");
}

#[test]
#[ignore = "it takes minutes"]
fn every_mutant_loses_its_proof_or_keeps_its_bound() {
    let [proved, refused] = mutate_designs(1);
    assert!(proved >= 300 && refused >= 300, "{proved} and {refused}");
}
