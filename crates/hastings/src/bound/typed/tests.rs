//! The proof is held against running every argument, on sound programs and on mutants of them.

use super::{Demand, Judge, Reference, Source, Spline};
use crate::build::integer::{Request, Subject, Target};
use crate::format::IntegerType;
use crate::routine::{Builder, Op, Program, Value};

fn reference(formula: &str, types: [&str; 2]) -> Reference {
    let types: [IntegerType; 2] = types.map(|ty| ty.parse().unwrap());
    Reference::new(Source::Formula(formula.parse().unwrap()), types, types[0].codes()).unwrap()
}

/// The program with one constant nudged, or one operation exchanged for a like one.
fn mutant(program: &Program, random: &mut fastrand::Rng) -> Program {
    let chosen = Value(random.usize(1..program.steps().len()));
    let (step, nudge) = (&program[chosen], 1_u64 << (random.u32(..6) * random.u32(..2)));
    let is_up = random.bool();
    let edit = |b: &Builder, own: &_, operands: &mut Vec<Value>| {
        let op = match step.op {
            _ if !std::ptr::eq(own, step) => return None,
            Op::Constant(bits) => {
                let nudge = if is_up { nudge } else { nudge.wrapping_neg() };
                return Some(b.constant(step.ty, bits.wrapping_add(nudge) & step.ty.mask()));
            }
            Op::Add => Op::Sub,
            Op::Sub => Op::Add,
            Op::Min => Op::Max,
            Op::Less => Op::LessEqual,
            Op::LessEqual => Op::Less,
            Op::And => Op::Xor,
            _ => {
                return Some(operands[operands.len() - 1])
                    .filter(|&last| b.type_of(last) == step.ty);
            }
        };
        Some(b.op(op, operands))
    };
    Builder::rewrite(program, edit).unwrap()
}

#[test]
fn no_proved_bound_is_below_an_error_that_happens() {
    let cases = [
        ("sin(2*pi*x)", ["phase17", "q15"], Target::CortexM0, false),
        ("log2(x)", ["uq1.16", "q6.12"], Target::CortexM4, true),
        ("sqrt(x)", ["uq0.17", "uq0.30"], Target::CortexM0, true),
        ("atan(x)/(2*pi)", ["q3.14", "phase12"], Target::Fpga, false),
    ];
    let (mut random, mut proved, mut refused) = (fastrand::Rng::with_seed(1), 0, 0);
    for (formula, types, target, monotonic) in cases {
        let reference = reference(formula, types);
        let request =
            Request::new(Subject::Function(formula.into()), reference.argument, reference.result);
        let sound = Request { target, ..request }.run().unwrap().routine.program;
        for trial in 0..24 {
            let program = &if trial == 0 { sound.clone() } else { mutant(&sound, &mut random) };
            // A loose demand lets many mutants through, and keeps the cells large.
            let units = [1.5, 4.0, 300.0][trial % 3];
            let demand = &Demand {
                monotonic: monotonic && trial % 2 == 1,
                ..Demand::plain(units, reference.result)
            };
            let judge =
                Judge { program, result: 0, reference: &reference, demand, rises: Some(true) };
            match (judge.prove(), judge.sweep()) {
                (Ok(bound), Ok(error)) => {
                    assert!(error - 1e-4 <= bound && bound <= units, "{formula} {trial}");
                    assert!(trial > 0 || bound < error + 0.4, "{formula}: {bound} for {error}");
                    proved += 1;
                }
                (Ok(bound), Err(fault)) => panic!("{formula} {trial}: {bound}, but {fault:?}"),
                (Err(_), swept) => {
                    assert!(trial > 0, "{formula}");
                    refused += usize::from(swept.is_err());
                }
            }
        }
    }
    assert!(proved >= 20 && refused >= 30, "{proved} proved, and {refused} refused");
}

#[test]
fn one_wrong_argument_among_billions_is_found() {
    let reference = reference("log2(x)", ["uq16.16", "q16.16"]);
    let request =
        Request::new(Subject::Function("log2".into()), reference.argument, reference.result);
    let sound = request.run().unwrap().routine.program;
    let last = &sound[sound.results()[0]];
    let spoilt = Builder::rewrite(&sound, |b, step, operands| {
        std::ptr::eq(step, last).then(|| {
            let (y, x) = (b.op(step.op, operands), Program::ARGUMENT);
            let is_chosen = b.equal(x, b.int(b.type_of(x), 0x9e37_79b9));
            b.select(is_chosen, b.add(y, b.int(step.ty, 2)), y)
        })
    });
    let demand = &Demand::plain(1.0, reference.result);
    let judge = |program| Judge { program, result: 0, reference: &reference, demand, rises: None };
    let spoilt = spoilt.unwrap();
    assert!(judge(&sound).prove().is_ok() && judge(&spoilt).screen().is_ok());
    assert!(judge(&spoilt).prove().is_err());
}

#[test]
fn the_reference_encloses_saturates_and_settles_ties() {
    let logarithm = reference("log(x)", ["q4.12", "q3.13"]);
    for code in (80..32768).step_by(7) {
        let (value, error) = logarithm.enclose(code).unwrap();
        assert!(
            (value - 8192.0 * (code as f64 / 4096.0).ln()).abs() <= error + 1e-10 && error < 1e-6
        );
    }
    assert_eq!(
        [-1, 0, 1].map(|code| logarithm.enclose(code)),
        [None, Some((-32768.0, 0.0)), Some((-32768.0, 0.0))]
    );
    let half = reference("sqrt(x^2)/2", ["i8", "i8"]);
    assert_eq!(
        [1, 3, 5, -7].map(|code| half.nearest(code, half.enclose(code).unwrap())),
        [0, 2, 2, 4]
    );
}

#[test]
fn a_spline_is_close_to_a_smooth_table_and_never_overshoots_a_rough_one() {
    let follow = |points: Vec<[f64; 2]>| {
        let types = ["u8", "i16:0.001"].map(|ty| ty.parse().unwrap());
        let curve = Reference::new(Source::Points(Spline::new(points).unwrap()), types, (0, 200));
        let curve = curve.unwrap();
        (0..=200).map(|code| curve.enclose(code).unwrap().0 / 1000.0).collect::<Vec<f64>>()
    };
    let smooth =
        follow((0..=20).map(|n| [10.0 * f64::from(n), (f64::from(n) / 10.0).exp()]).collect());
    assert!((0..).zip(smooth).all(|(x, y)| (y - (f64::from(x) / 100.0).exp()).abs() < 1e-5));
    let rough = follow(vec![[200.0, 9.0], [0.0, 0.0], [90.0, 0.0], [100.0, 8.0], [150.0, 8.1]]);
    assert!(rough.windows(2).all(|pair| pair[0] <= pair[1] + 1e-12) && rough[45] == 0.0);
}
