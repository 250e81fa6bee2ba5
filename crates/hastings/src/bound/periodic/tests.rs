//! Bounds on programs written by hand. Those on built routines are tested with `build`.

use super::*;
use crate::format::Format;
use crate::measure::{Effort, measure};
use crate::routine::{Builder, Op, Routine, Type, Unit, Value};

fn about(format: Format, function: Function, range: &str) -> About {
    About { range: Some(range.parse().unwrap()), ..About::new("test", format, vec![function]) }
}

fn prove(program: &Program, about: &About) -> Option<Proved> {
    SineProver::new(about)?.prove(program, &Hints::default(), None).ok()
}

fn horner(b: &Builder, z: Value, coefficients: &[f64]) -> Value {
    let constants = coefficients.iter().rev().map(|&c| b.like(z, c));
    constants.reduce(|sum, c| b.add(b.mul(sum, z), c)).unwrap()
}

/// The proved absolute bound over the measured error.
fn ratio(program: Program, about: About) -> f64 {
    let proved = prove(&program, &about).unwrap().absolute.to_f64();
    let routine = Routine::new(program, about).unwrap();
    proved / measure(&routine, &Effort::Quick.into(), &|_, _| {}).unwrap().absolute.to_f64()
}

/// Knuth's coefficients for a whole turn.
const WHOLE_TURN: [f64; 9] = [
    6.283_184_9,
    -41.341_677,
    81.604_783,
    -76.701_934,
    42.040_797,
    -15.046_596,
    3.741_465_1,
    -0.640_697_55,
    0.060_675_276,
];

#[test]
fn chopping_arithmetic_is_bounded_closely() {
    for (ty, chopper) in [(Type::Datatron205, 5_800_000_000), (Type::Datatron220, 5_850_000_000)] {
        let (b, x) = Builder::new(ty);
        let (turns, chopper) = (b.mul(x, b.like(x, 1.0 / 360.0)), b.constant(ty, chopper));
        let whole = b.add(turns, chopper);
        let f = b.sub(turns, if ty == Type::Datatron205 { whole } else { b.sub(whole, chopper) });
        let y = b.mul(horner(&b, b.mul(f, f), &WHOLE_TURN), f);
        let program = b.finish(&[y]).unwrap();
        for range in ["-360:360", "-1e5:1e5"] {
            let ratio =
                ratio(program.clone(), about(ty.format(), Function::Sin(Unit::Degrees), range));
            assert!((1.0..4.0).contains(&ratio), "{ty} on {range}: {ratio}");
        }
    }
}

#[test]
fn a_wrong_program_gets_a_bound_as_large_as_its_error() {
    // It reduces by half turns, and forgets the sign.
    let (b, x) = Builder::new(Type::F32);
    let f = b.sub(x, b.mul(b.round(b.add(x, x)), b.like(x, 0.5)));
    let y = b.mul(horner(&b, b.mul(f, f), &WHOLE_TURN), f);
    let program = b.finish(&[y]).unwrap();
    let on =
        |range| prove(&program, &about(Format::F32, Function::Sin(Unit::Turns), range)).unwrap();
    assert!(on("-0.2:0.2").absolute < Exact::ratio(1, 1_000_000));
    assert!(on("-100:100").absolute >= Exact::from(2));
}

#[test]
fn an_overflow_leaves_no_proof() {
    let (b, x) = Builder::new(Type::I16);
    let y = b.shr(b.mul(x, b.int(Type::I16, 100)), 4);
    let program = b.finish(&[y]).unwrap();
    let on = |range| prove(&program, &about(Format::Fixed(15), Function::Sin(Unit::Turns), range));
    assert!(on("-327/2^15:327/2^15").is_some());
    assert!(on("-327/2^15:328/2^15").is_none());
}

/// Random programs, with the sums and differences of earlier steps that make errors cancel.
#[test]
fn rounding_never_passes_its_bound() {
    let types =
        [Type::F16, Type::Bf16, Type::F32, Type::Decimal(3), Type::Datatron205, Type::Datatron220];
    let (mut random, mut proofs) = (fastrand::Rng::with_seed(4), 0);
    for case in 0..300 {
        let ty = types[case % types.len()];
        let (b, x) = Builder::new(ty);
        let mut values = vec![x];
        for _ in 0..random.usize(1..12) {
            let [left, right] =
                [0; 2].map(|_| values[values.len().saturating_sub(random.usize(1..5))]);
            let constant = 6.0 * random.f64() - 3.0;
            values.push(match random.u8(..9) {
                0 => b.add(left, right),
                1 | 2 => b.sub(left, right),
                3 => b.mul(left, right),
                4 => b.add(left, b.like(x, constant)),
                5 => b.div(left, b.add(b.mul(right, right), b.like(x, 1.0))),
                6 if ty.is_float() => b.fma(left, right, b.like(x, constant)),
                7 => b.neg(left),
                _ => b.mul(left, b.like(x, if constant > 1.0 { 0.125 } else { constant })),
            });
        }
        let program = b.finish(&values[values.len() - 1..]).unwrap();
        let (start, width) = (4.0 * random.f64() - 2.0, 0.01 + 2.0 * random.f64());
        let about = about(
            ty.format(),
            Function::Formula("x".into()),
            &format!("{start}:{}", start + width),
        );
        let Some(bound) = rounding(&program, &about) else { continue };
        for n in 0..=60 {
            let computed = program.values(ty.nearest(start + width * f64::from(n) / 60.0));
            let mut ideal: Vec<Exact> = Vec::new();
            for (step, &bits) in program.steps().iter().zip(&computed) {
                let operand = |n: usize| &ideal[step.operands[n].0];
                ideal.push(match step.op {
                    Op::Add => operand(0) + operand(1),
                    Op::Sub => operand(0) - operand(1),
                    Op::Mul => operand(0) * operand(1),
                    Op::Div => operand(0) / operand(1),
                    Op::Fma => operand(0) * operand(1) + operand(2),
                    Op::Neg => -operand(0),
                    _ => ty.decode(bits).unwrap(),
                });
            }
            let result = program.results()[0].0;
            assert!(
                (ty.decode(computed[result]).unwrap() - &ideal[result]).abs() <= bound,
                "{program:?}"
            );
        }
        proofs += 1;
    }
    assert!(proofs >= 250, "{proofs}");
}
