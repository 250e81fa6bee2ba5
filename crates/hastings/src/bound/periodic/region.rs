//! The parts of the range over which a program reduces its argument in one way.

use super::ideal::Id;
use crate::bound::arithmetic::Interval;
use crate::real::{Exact, Rounding};
use crate::routine::{Op, Program, Value};

/// Something that a program branches on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Question {
    /// Is this comparison true?
    Holds(Value),
    /// Is the sign bit of this value set?
    Negative(Value),
}

/// Arguments of one sign, on one side of every constant that the argument is compared with.
#[derive(Clone, Debug)]
pub(super) struct Region {
    pub argument: Interval,
    pub negative: bool,
    pub answers: Vec<(Question, bool)>,
    /// A step that takes whole turns off the argument, and whether it also changes the sign.
    pub remainder: Option<(Value, bool)>,
    /// The range of x: the argument, or that remainder with the argument's sign.
    pub range: Interval,
    pub reduction: Option<Reduction>,
}

/// The change of variable `x = k * step + r`, where k is what the program itself counts.
#[derive(Clone, Debug)]
pub(super) struct Reduction {
    /// The step that counts. Its value is `k + offset / 2`, with `-k` for `k` if `negated`.
    pub counter: Value,
    pub negated: bool,
    pub offset: i128,
    /// The number of steps in a turn.
    pub divisions: i64,
    pub step: Interval,
    /// The range of 2k. The count is whole or half way between, so this goes by twos.
    pub twice_k: (i64, i64),
    /// The range of r.
    pub rest: Interval,
    pub ideal: Reduced,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Reduced {
    /// The ideal values of x and of the counter.
    Near { x: Id, count: Id },
    /// That of the fraction in Payne and Hanek's reduction, which gives k up to whole turns only.
    Far { fraction: Id },
}

/// The value of which `value` is a conversion, if it is one that keeps the sign bit.
pub(super) fn unconverted(program: &Program, value: Value) -> Value {
    match (program[value].op, &program[value].operands[..]) {
        (Op::Convert, &[from])
            if program[from].ty.is_integer() == program[value].ty.is_integer() =>
        {
            unconverted(program, from)
        }
        _ => value,
    }
}

/// Whether a value is the argument or its magnitude, in a type that holds it.
fn is_argument(program: &Program, value: Value) -> bool {
    let step = &program[value];
    match (step.op, step.operands.first()) {
        (Op::Abs, Some(&from)) => !step.ty.is_integer() && is_argument(program, from),
        (Op::Convert, Some(&from)) => {
            let from_type = program[from].ty;
            let alike = from_type.is_float() && step.ty.is_float()
                || from_type.is_signed() && step.ty.is_signed();
            alike && from_type.width() < step.ty.width() && is_argument(program, from)
        }
        _ => value == Program::ARGUMENT,
    }
}

/// Divides the arguments from `low` to `high` into regions.
pub(super) fn regions(program: &Program, low: &Exact, high: &Exact) -> Option<Vec<Region>> {
    let ty = program.argument_type();
    let format = ty.format();
    let (mut tests, mut cuts) = (Vec::new(), vec![Exact::ZERO]);
    for (index, step) in program.steps().iter().enumerate() {
        let &[a, b] = &step.operands[..] else { continue };
        for (variable, limit) in [(a, b), (b, a)] {
            if let Some(bits) = program.constant(limit)
                && step.op.is_comparison()
                && is_argument(program, variable)
            {
                let limit = program[limit].ty.decode(bits)?;
                cuts.extend([-&limit, limit]);
                tests.push(Value(index));
            }
        }
    }
    cuts.sort();
    cuts.dedup();

    let (mut start, high) =
        (format.round_in(low, Rounding::Up), format.round_in(high, Rounding::Down)?);
    let mut pieces = Vec::new();
    for cut in cuts {
        let Some(from) = start.clone().filter(|from| *from <= cut && cut <= high) else { continue };
        pieces.extend(format.next_down(&cut).map(|to| (from, to)));
        pieces.extend(format.contains(&cut).then(|| (cut.clone(), cut.clone())));
        start = format.next_up(&cut);
    }
    pieces.extend(start.map(|from| (from, high)));

    let mut regions = Vec::new();
    for (from, to) in pieces.into_iter().filter(|(from, to)| from <= to) {
        let values = program.values(ty.encode(&from)?);
        let minus_zero = from.is_zero() && !ty.is_integer();
        for negative in [from.is_negative()].into_iter().chain(minus_zero.then_some(true)) {
            let answers = tests.iter().map(|&test| (Question::Holds(test), values[test.0] != 0));
            let answers =
                answers.chain([(Question::Negative(Program::ARGUMENT), negative)]).collect();
            let range = Interval::between(&from, &to);
            regions.push(Region {
                argument: range,
                negative,
                answers,
                remainder: None,
                range,
                reduction: None,
            });
        }
    }
    Some(regions)
}
