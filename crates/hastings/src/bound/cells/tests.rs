//! Random programs of every operation: what a walk says of each step must hold when it is run.

use std::collections::HashSet;

use super::datum::{Datum, Float, Form};
use super::shape::Shape;
use super::walk::{Paths, Walk};
use super::*;
use crate::bound::arithmetic::Model;
use crate::routine::{Builder, Op, Value};

/// The kinds of step that [`step`] makes.
const KINDS: u32 = 26;

/// One more float from the earlier ones, by a kind of step that may take several operations.
fn step(b: &Builder, random: &mut fastrand::Rng, kind: u32, [u, v, w]: [Value; 3]) -> Value {
    let ty = b.type_of(u);
    let (signed, unsigned, stored) =
        (Type::integer(ty.width(), true), Type::integer(ty.width(), false), ty.fraction_bits());
    let (c, bits) = (b.like(u, 4.0 * random.f64() - 2.0), b.bitcast(unsigned, u));
    let (word, float) = (|n: i128| b.int(unsigned, n), |bits| b.bitcast(ty, bits));
    let whole = b.convert(signed, b.mul(u, b.like(u, 3e6)));
    let back = |n: Value| b.mul(b.convert(ty, n), b.like(u, 1e-6));
    match kind {
        0 => b.add(u, if random.bool() { v } else { c }),
        1 => b.sub(u, v),
        2 => b.mul(u, if random.bool() { v } else { c }),
        3 => b.div(u, v),
        4 => b.fma(u, v, w),
        5 => b.sqrt(b.abs(u)),
        6 => b.min(b.neg(u), b.max(v, c)),
        7 => b.copysign(u, v),
        8 => b.op(
            [Op::Round, Op::Floor, Op::Trunc][random.usize(..3)],
            &[b.mul(u, b.like(u, [3.0, 3e6][random.usize(..2)]))],
        ),
        9 => b.select(
            b.op([Op::Less, Op::LessEqual, Op::Equal, Op::NotEqual][random.usize(..4)], &[u, c]),
            v,
            w,
        ),
        10 => b.branch(b.not(b.xor(b.less(u, v), b.or(b.less(c, w), b.less(v, c)))), u, w),
        // What a sum and a product lose.
        11 => b.add(b.sub(u, b.add(u, v)), v),
        12 => b.fma(u, v, b.neg(b.mul(u, v))),
        13 => {
            let cut = |x: Value| float(b.and(b.bitcast(unsigned, x), word(-1 << (stored / 2 + 1))));
            let (u_high, v_high) = (cut(u), cut(v));
            let most = b.sub(b.mul(u_high, v_high), b.mul(u, v));
            b.add(b.add(most, b.mul(u_high, b.sub(v, v_high))), b.mul(b.sub(u, u_high), v))
        }
        14 => {
            let rounder = b.like(u, libm::ldexp(1.5, stored as i32));
            b.sub(u, b.sub(b.add(u, rounder), rounder))
        }
        15 => b.mul(
            u,
            b.like(
                u,
                libm::ldexp(
                    1.0,
                    random.i32(-20..4) - if random.bool() { ty.bias() as i32 } else { 0 },
                ),
            ),
        ),
        16 => float(b.add(bits, word(i128::from(random.i32(-3..4)) << stored))),
        17 => float(b.or(b.and(bits, word((1 << stored) - 1)), word(ty.nearest(1.0).into()))),
        18 => float(b.sub(
            word(3 * i128::from(ty.nearest(1.0)) / 2),
            b.shr(b.and(bits, word((ty.mask() >> 1).into())), 1),
        )),
        19 => float(b.xor(bits, word(ty.sign_bit().into()))),
        20 => {
            let table = b.table("T", ty, (0..7).map(|_| ty.nearest(random.f64())).collect());
            b.lookup(table, b.and(b.shr(bits, stored - 3), word(7)))
        }
        21 => b.convert(
            ty,
            b.convert([Type::F16, Type::Bf16, Type::F32, Type::F64][random.usize(..4)], u),
        ),
        22 => back(b.op(
            [Op::MulShift(9), Op::MulRound(9), Op::Mul, Op::Div][random.usize(..4)],
            &[b.abs(whole), b.int(signed, 77)],
        )),
        23 => back(
            b.sub(b.shl(b.neg(whole), 2), b.add(b.not(whole), b.and(whole, b.int(signed, -64)))),
        ),
        24 => back(b.max(
            b.min(whole, b.int(signed, 1 << 21)),
            b.convert(signed, b.convert(Type::I64, whole)),
        )),
        _ => b.convert(ty, b.rem(b.leading_zeros(b.shr(bits, stored)), word(3))),
    }
}

fn program(random: &mut fastrand::Rng, ty: Type, kinds: &[u32]) -> Program {
    let (b, x) = Builder::new(ty);
    let mut values = vec![x];
    for &kind in kinds {
        let earlier = [
            values[values.len() - 1],
            values[random.usize(..values.len())],
            values[random.usize(..values.len())],
        ];
        values.push(step(&b, random, kind, earlier));
    }
    b.finish(&values[kinds.len()..]).unwrap()
}

/// Whether what is known of a step allows these bits, at the place `t` of the cell.
fn allows(datum: &Datum, ty: Type, bits: u64, t: &Exact) -> bool {
    match datum {
        Datum::Known(known) => *known == bits,
        Datum::Nan(_) => ty.to_f64(bits).is_nan(),
        Datum::Float(float) => {
            let y = ty.to_f64(bits);
            let (exact, [low, high]) = (Float::constant(y), float.range);
            let is_within = low.total_cmp(&y).is_le() && y.total_cmp(&high).is_le();
            is_within
                && exact.quantum >= float.quantum
                && exact.digits <= float.digits
                && float.model.allows(t, &Exact::from_f64(y).unwrap())
        }
        Datum::Integer(integer) => {
            let n = ty.to_int(bits);
            let follows = match &integer.form {
                Form::Affine(model) => model.allows(t, &n.into()),
                Form::Bits { .. } | Form::Opaque => true,
            };
            follows && (integer.range[0]..=integer.range[1]).contains(&n)
        }
    }
}

#[test]
fn every_step_of_a_random_program_is_as_the_walk_says() {
    let (mut random, mut walked, mut operations) =
        (fastrand::Rng::with_seed(12), [0; KINDS as usize], HashSet::new());
    for case in 0..1500 {
        let ty = [Type::F32, Type::F64][case % 2];
        let kinds: Vec<u32> = (0..random.usize(1..6)).map(|_| random.u32(..KINDS)).collect();
        let program = program(&mut random, ty, &kinds);
        let first = ty.ordinal(6.0 * random.f64() - 3.0);
        let cell = [first, first + (1 << (ty.fraction_bits() - random.u32(1..20)))];
        let range = cell.map(|ordinal| ty.at_ordinal(ordinal));
        let argument = Float::of_type(ty, range, Model::line(range[0], range[1])).into_datum(ty);
        let (shape, mut paths, mut found) = (Shape::new(&program), Paths::default(), Vec::new());
        let all = loop {
            let mut walk = Walk::new((&program, &shape), false, argument.clone(), None, &mut paths);
            let Ok(data) = (0..program.steps().len())
                .map(|n| walk.datum(Value(n)))
                .collect::<Result<Vec<_>, _>>()
            else {
                break false;
            };
            found.push(data);
            if !paths.advance() {
                break true;
            }
        };
        if !all {
            continue;
        }
        for ordinal in (0..6).map(|_| random.i64(cell[0]..=cell[1])).chain(cell) {
            let [low, high, x] =
                [range[0], range[1], ty.at_ordinal(ordinal)].map(|x| Exact::from_f64(x).unwrap());
            let (t, values) = (
                (x.scaled(1) - &low - &high) / (&high - &low),
                program.values(ty.bits_at_ordinal(ordinal)),
            );
            // The bits of a NaN are the processor's own choice.
            let has_nan = program
                .steps()
                .iter()
                .zip(&values)
                .any(|(step, &bits)| step.ty.to_f64(bits).is_nan());
            let holds = |data: &Vec<Datum>| {
                data.iter()
                    .zip(program.steps())
                    .zip(&values)
                    .all(|((datum, step), &bits)| allows(datum, step.ty, bits, &t))
            };
            assert!(has_nan || found.iter().any(holds), "case {case}: {kinds:?} at {x}");
        }
        kinds.iter().for_each(|&kind| walked[kind as usize] += 1);
        operations.extend(program.steps().iter().map(|step| step.op.name()));
    }
    assert!(walked.iter().all(|&count| count >= 40), "{walked:?}");
    assert_eq!(operations.len(), 35, "{operations:?}");
}

fn prove(
    program: &Program,
    formula: &str,
    range: [f64; 2],
    goal: &Goal,
) -> Result<Proof, Unproved> {
    Prover::new(&Truth::new(&formula.parse().unwrap(), 40, -160), program.argument_type(), range)
        .prove(program, goal)
}

#[test]
fn no_random_program_passes_its_bound() {
    let (mut random, mut proofs) = (fastrand::Rng::with_seed(13), 0);
    let goal = Goal { most_cells: 2000, ..Goal::near(Accuracy::Absolute(Exact::ratio(1, 1000))) };
    for case in 0..2 * KINDS {
        let kinds = [random.u32(..5), case % KINDS];
        let (program, start) =
            (program(&mut random, Type::F32, &kinds), Type::F32.round(0.2 + random.f64()));
        let Ok(proof) = prove(&program, "sin(x)", [start, Type::F32.round(start + 0.5)], &goal)
        else {
            continue;
        };
        for x in (0..200).map(|n| Type::F32.round(start + f64::from(n) / 400.0)) {
            let y = Type::F32.to_f64(program.run(Type::F32.nearest(x)).unwrap()[0]);
            assert!(
                (y - x.sin()).abs() <= proof.proved.absolute.to_f64() + 1e-15,
                "{kinds:?} at {x}"
            );
        }
        proofs += 1;
    }
    assert!(proofs >= 40, "{proofs}");
}

#[test]
fn a_clamp_counts_where_the_function_goes_beyond_it() {
    let (b, x) = Builder::new(Type::F32);
    let one = b.like(x, 1.0);
    let y = b.select(b.less(one, x), one, x);
    let proof = prove(
        &b.finish(&[y]).unwrap(),
        "x",
        [0.0, 3.0],
        &Goal::near(Accuracy::Absolute(Exact::ONE)),
    )
    .unwrap();
    assert!((2.0..2.3).contains(&proof.proved.absolute.to_f64()), "{proof:?}");
}

#[test]
fn a_bound_that_holds_fused_allows_for_what_fusing_breaks() {
    // Fused, the difference is the product's rounding error and not zero.
    let (b, x) = Builder::new(Type::F32);
    let y = b.sub(b.mul(x, x), b.add(b.mul(x, x), b.like(x, 0.0)));
    let goal = Goal { contracts: true, ..Goal::near(Accuracy::Absolute(Exact::power_of_two(-20))) };
    let x = 1.0 + libm::ldexp(1.0, -12);
    let proof = prove(&b.finish(&[y]).unwrap(), "0*x", [x, x], &goal).unwrap();
    assert!(proof.proved.absolute >= Exact::power_of_two(-24), "{proof:?}");
}

#[test]
fn the_overflow_of_a_part_is_not_taken_for_a_pole() {
    // The value is near x, but e^x is beyond every number that a ball can hold.
    let (b, x) = Builder::new(Type::Bf16);
    let y = b.mul(x, b.like(x, f64::INFINITY));
    let (program, goal) = (b.finish(&[y]).unwrap(), Goal::within(Accuracy::Ulps(Exact::ONE)));
    let range = [1e20, 2e20].map(|x| Type::Bf16.round(x));
    let obstacle = prove(&program, "log(1+exp(x))", range, &goal).unwrap_err().obstacle;
    assert!(matches!(obstacle, Obstacle::Truth | Obstacle::Class), "{obstacle:?}");
}

#[test]
fn a_failure_names_its_step_its_reason_and_its_place() {
    let goal = Goal::within(Accuracy::Ulps(Exact::ONE));
    let failure = |formula: &str, range: [f64; 2], make: fn(&Builder, Value) -> Value| {
        let (b, x) = Builder::new(Type::F32);
        let y = b.name("y", make(&b, x));
        prove(&b.finish(&[y]).unwrap(), formula, range, &goal).unwrap_err().to_string()
    };
    let rest = failure("x", [0.5, 1.0], |b, x| b.rem(x, b.like(x, 3.0)));
    assert!(rest.starts_with("the prover has no rule for step `y` (rem) near x = "), "{rest}");
    // The square overflows before the quarter is taken.
    let early = failure("x^2/4", [1e19, 3e19].map(|x| Type::F32.round(x)), |b, x| {
        b.mul(b.mul(x, x), b.like(x, 0.25))
    });
    assert!(early.starts_with("the result and the function are not both finite"), "{early}");
    let zero = failure("sqrt(x)", [0.0, f64::INFINITY], |b, x| b.sqrt(b.abs(x)));
    assert_eq!(zero, "the result is not the exact value near x = -0.0");
}
