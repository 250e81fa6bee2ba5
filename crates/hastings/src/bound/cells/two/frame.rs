//! What goes around the arms of a power: each class of arguments must lead to an arm that serves it,
//! with the right sign, or else to its one right value.

use super::super::datum::Datum;
use super::super::products::operands;
use super::super::walk::{Walk, Walked};
use super::classes::{self, Class, Walker};
use super::power::{Arm, Facts, is_y};
use super::rules::number;
use crate::routine::{Op, Program, Value};

/// What is given of some steps.
type Given = Vec<(Value, Datum)>;

#[derive(Clone, Copy, PartialEq)]
enum Parity {
    Fraction,
    Odd,
    Even,
}

/// What a step that is floor(v) = v says, where v is y or half of it: whether y is whole, or even.
fn parity_tests(program: &Program) -> Vec<(Value, bool)> {
    let test = |step: Value| {
        let [floor, v] = operands(program, step, Op::Equal)?;
        (operands(program, floor, Op::Floor)? == [v]).then_some(())?;
        let half =
            operands(program, v, Op::Mul).filter(|&[_, by]| number(program, by) == Some(0.5));
        is_y(program, half.map_or(v, |[y, _]| y)).then_some((step, half.is_some()))
    };
    (0..program.steps().len()).map(Value).filter_map(test).collect()
}

/// Where a result comes from.
enum Source {
    /// The power of this arm, negated or not.
    Power(usize, bool),
    Other(Datum),
}

fn source(walk: &mut Walk, arms: &[(Arm, Facts)], is_traced: bool) -> Walked<Source> {
    let (program, mut is_negated) = (walk.program, false);
    let result = program.results()[0];
    let mut value = operands(program, result, Op::Convert).map_or(result, |[wide]| wide);
    loop {
        if let Some(n) = arms.iter().position(|(arm, _)| is_traced && arm.power == value) {
            return Ok(Source::Power(n, is_negated));
        }
        value = match program[value].op {
            Op::Select | Op::Branch => walk.arm(value)?,
            Op::Neg => {
                is_negated = !is_negated;
                program[value].operands[0]
            }
            _ => return walk.datum(result).map(Source::Other),
        };
    }
}

pub(super) fn check_classes(program: &Program, arms: &[(Arm, Facts)]) -> Option<()> {
    let (ty, walker, tests) =
        (program.argument_type(), Walker::new(program), parity_tests(program));
    let one = ty.ordinal(1.0);
    let starts = arms.iter().map(|(arm, _)| ty.ordinal(arm.least())).chain([one, one + 1]);
    let mut ys = Vec::new();
    for y in classes::all(&classes::pieces(ty, [])) {
        let kinds = [(Parity::Fraction, 0.5), (Parity::Odd, 1.0), (Parity::Even, 2.0)];
        match classes::is_ordinary(y) {
            true => {
                ys.extend(kinds.map(|(parity, like)| (y, Some(parity), f64::copysign(like, y[0]))))
            }
            false => ys.push((y, None, y[0])),
        }
    }
    for x in classes::all(&classes::pieces(ty, starts)) {
        for &(y, parity, like) in &ys {
            // `like` is a y of the class. On these classes the value is one constant.
            let is_unit = x[0].abs() == 1.0 && x[1].abs() == 1.0;
            let is_exact = is_unit
                || !classes::is_ordinary(x)
                || parity.is_none()
                || x[0] < 0.0 && parity == Some(Parity::Fraction);
            let is_negative = x[0] < 0.0 && parity == Some(Parity::Odd);
            let grows = (x[0].abs().max(x[1].abs()) > 1.0) == (like > 0.0);
            let extreme = f64::copysign(
                if grows { f64::INFINITY } else { 0.0 },
                if is_negative { -1.0 } else { 1.0 },
            );

            // Each choice has what is given of some steps, and the range of each arm's z.
            let mut choices = vec![(vec![(Value(1), classes::any(ty, y))], [None; 2])];
            let mut vary = |options: Vec<(Given, Option<(usize, Class)>)>| {
                let combined = choices.iter().flat_map(|(given, zs)| {
                    options.iter().map(move |(more, z)| {
                        let mut zs: [Option<Class>; 2] = *zs;
                        z.iter().for_each(|&(n, class)| zs[n] = Some(class));
                        ([&given[..], more].concat(), zs)
                    })
                });
                choices = combined.collect();
            };
            for &(step, is_of_half) in tests.iter().filter(|_| parity.is_some()) {
                // Half of a fraction may underflow to a whole number.
                let answers: &[bool] = match parity {
                    Some(Parity::Fraction) if is_of_half => &[false, true],
                    Some(Parity::Odd) => &[!is_of_half],
                    _ => &[parity == Some(Parity::Even)],
                };
                vary(
                    answers
                        .iter()
                        .map(|&answer| (vec![(step, Datum::Known(answer.into()))], None))
                        .collect(),
                );
            }
            let is_plain = y[0] == 0.0 || is_unit && parity.is_some();
            for (n, (arm, facts)) in arms.iter().enumerate() {
                if is_plain && arm.serves(x) {
                    // The product is zero, and the walk itself must find the result.
                    let most =
                        arm.work.at_ordinal(arm.work.ordinal(facts.log.sizes[1].to_f64()) + 1);
                    let ranges = arm
                        .log
                        .iter()
                        .map(|&part| (part, [-most, most]))
                        .chain([(arm.e, facts.split.e)]);
                    let given = ranges
                        .filter(|_| !is_unit)
                        .map(|(step, range)| (step, classes::any(arm.work, range)));
                    vary(vec![(given.collect(), None)]);
                    continue;
                }
                // A product with an infinity or NaN is one too, and one of finite numbers is no NaN.
                let is_possible = |z: &Class| match y[0].is_finite() {
                    true => !z[0].is_nan() || !arm.serves(x),
                    false => !z[0].is_finite(),
                };
                let zs =
                    classes::all(&classes::pieces(arm.work, [arm.work.ordinal(arm.reach) + 1]));
                let option = |z: Class| (vec![(arm.z, classes::any(arm.work, z))], Some((n, z)));
                vary(zs.into_iter().filter(is_possible).map(option).collect());
            }

            for (given, zs) in choices {
                let is_near = |n: usize| {
                    zs[n].filter(|_| arms[n].0.serves(x)).map(|z| z[0].abs() <= arms[n].0.reach)
                };
                let is_extreme =
                    (0..2).any(|n| is_near(n) == Some(false) && arms[n].1.is_extreme_beyond);
                let is_right = |source: &Source| match *source {
                    Source::Power(n, is_negated) => {
                        is_near(n) == Some(true) && is_negated == is_negative
                    }
                    Source::Other(ref datum) if is_exact => {
                        classes::is_exactly(datum, ty, libm::pow(x[0], like))
                    }
                    Source::Other(ref datum) => {
                        is_extreme && classes::is_exactly(datum, ty, extreme)
                    }
                };
                let sources = walker
                    .paths(&classes::any(ty, x), &given, |walk| source(walk, arms, !is_exact))?;
                sources.iter().all(is_right).then_some(())?;
            }
        }
    }
    Some(())
}
