//! What each operation means: the interpreter for one argument.

use std::cmp::Ordering;

use super::decimal::Decimal;
use super::op::Op;
use super::program::{Program, Step};
use super::types::Type;
use super::{narrow, word};

/// The bits of a program's results, or the message of the error exit that it took.
pub(crate) type Outcome<'a> = Result<Vec<u64>, &'a str>;

impl Program {
    /// The bits of every step, for the argument with these bits.
    pub(crate) fn values(&self, argument: u64) -> Vec<u64> {
        self.values_of(&[argument])
    }

    /// The same for a program of any number of arguments. One that is not given is zero.
    pub(crate) fn values_of(&self, arguments: &[u64]) -> Vec<u64> {
        let mut values = Vec::with_capacity(self.steps().len());
        values.extend(arguments.iter().copied().chain([0]).take(self.arity()));
        for step in &self.steps()[self.arity()..] {
            let operand = |n: usize| step.operands.get(n).map_or(0, |operand| values[operand.0]);
            values.push(self.apply(step, [operand(0), operand(1), operand(2)]));
        }
        values
    }

    pub(crate) fn run(&self, argument: u64) -> Outcome<'_> {
        self.run_on(&[argument])
    }

    pub(crate) fn run_on(&self, arguments: &[u64]) -> Outcome<'_> {
        let values = self.values_of(arguments);
        match self.exits().iter().find(|(condition, _)| values[condition.0] != 0) {
            Some((_, message)) => Err(message),
            None => Ok(self.results().iter().map(|result| values[result.0]).collect()),
        }
    }

    /// The bits of a step, given those of its operands.
    pub(crate) fn apply(&self, step: &Step, [a, b, c]: [u64; 3]) -> u64 {
        let ty = step.ty;
        let from = step.operands.first().map_or(ty, |&operand| self[operand].ty);
        match step.op {
            Op::Lookup(table) => {
                let entries = &self.tables()[table].entries;
                entries[(from.to_int(a) as u64).min(entries.len() as u64 - 1) as usize]
            }
            op => fold(op, from, ty, [a, b, c]),
        }
    }
}

/// The bits of any operation but a look-up, whose first operand is of type `from`.
pub(crate) fn fold(op: Op, from: Type, ty: Type, [a, b, c]: [u64; 3]) -> u64 {
    match op {
        Op::Constant(bits) => bits,
        Op::Select | Op::Branch if a != 0 => b,
        Op::Select | Op::Branch => c,
        Op::Less => (compare(from, a, b) == Some(Ordering::Less)).into(),
        Op::LessEqual => compare(from, a, b).is_some_and(Ordering::is_le).into(),
        Op::Equal => (compare(from, a, b) == Some(Ordering::Equal)).into(),
        Op::NotEqual => (compare(from, a, b) != Some(Ordering::Equal)).into(),
        Op::Min if compare(from, a, b) == Some(Ordering::Less) => a,
        Op::Max if compare(from, b, a) == Some(Ordering::Less) => a,
        Op::Min | Op::Max => b,
        Op::LeadingZeros => (a.leading_zeros() - (64 - ty.width())).into(),
        Op::Convert => convert(from, ty, a),
        Op::Bitcast if ty.is_word() => from.to_int(a).rem_euclid(word::WORDS.into()) as u64,
        Op::Bitcast => a,
        op => match from {
            Type::Decimal(digits) => Decimal(digits).apply(op, a, b),
            _ if from.is_word() => word::apply(op, from, [a, b, c]),
            _ if from.is_float() => binary(op, ty, [a, b, c]),
            _ => integer(op, ty, a, b),
        },
    }
}

/// How two values of a type compare as numbers.
pub(crate) fn compare(ty: Type, a: u64, b: u64) -> Option<Ordering> {
    match ty {
        Type::Decimal(_) => Decimal::compare(a, b),
        _ if ty.is_integer() => Some(ty.to_int(a).cmp(&ty.to_int(b))),
        _ => ty.to_f64(a).partial_cmp(&ty.to_f64(b)),
    }
}

fn convert(from: Type, to: Type, bits: u64) -> u64 {
    let saturated = |n: i128| to.wrap(n.clamp(to.limits().0, to.limits().1));
    match (from, to) {
        (Type::Decimal(digits), _) => saturated(Decimal(digits).to_int(bits)),
        (_, Type::Decimal(digits)) => Decimal(digits).nearest_to_int(from.to_int(bits)),
        _ if from.is_float() && to.is_float() => to.nearest(from.to_f64(bits)),
        _ if from.is_float() => saturated(from.to_f64(bits) as i128),
        (_, Type::F32) => (from.to_int(bits) as f32).to_bits().into(),
        _ if to.is_float() => to.nearest(from.to_int(bits) as f64),
        _ => to.wrap(from.to_int(bits)),
    }
}

/// A double has over twice the digits of each narrower float, so an operation done in doubles and
/// rounded again is rounded correctly (Figueroa). Only the fused multiply-add needs more care.
fn binary(op: Op, ty: Type, bits: [u64; 3]) -> u64 {
    let sign = 1 << (ty.width() - 1);
    let [a, b, c] = bits.map(|bits| ty.to_f64(bits));
    match (op, ty) {
        (Op::Neg, _) => bits[0] ^ sign,
        (Op::Abs, _) => bits[0] & !sign,
        (Op::CopySign, _) => bits[0] & !sign | bits[1] & sign,
        (Op::Fma, Type::F64) => a.mul_add(b, c).to_bits(),
        (Op::Fma, Type::F32) => (a as f32).mul_add(b as f32, c as f32).to_bits().into(),
        (Op::Fma, _) => ty.nearest(narrow::fma_to_odd(a, b, c)),
        _ => ty.nearest(float(op, a, b)),
    }
}

pub(super) fn float(op: Op, a: f64, b: f64) -> f64 {
    match op {
        Op::Add => a + b,
        Op::Sub => a - b,
        Op::Mul => a * b,
        Op::Div => a / b,
        Op::Rem => a % b,
        Op::Sqrt => a.sqrt(),
        Op::Call(call) => call.apply(a, b),
        Op::Round => a.round_ties_even(),
        Op::Floor => a.floor(),
        Op::Trunc => a.trunc(),
        _ => unreachable!("{op:?} on floats fails the type check"),
    }
}

fn integer(op: Op, ty: Type, a: u64, b: u64) -> u64 {
    let count = b % u64::from(ty.width());
    let (a, b) = (ty.to_int(a), ty.to_int(b));
    // Only a product of two `u64` passes 2^127, and then its bits are still right.
    let scaled = |shift: u8| match a.wrapping_mul(b) {
        product if ty.is_signed() => product >> shift,
        product => (product as u128 >> shift) as i128,
    };
    ty.wrap(match op {
        Op::Add => a + b,
        Op::Sub => a - b,
        Op::Mul => a.wrapping_mul(b),
        Op::Div => a.checked_div(b).unwrap_or(0),
        Op::Rem => a.checked_rem(b).unwrap_or(a),
        Op::Neg => -a,
        Op::Abs => a.abs(),
        Op::And => a & b,
        Op::Or => a | b,
        Op::Xor => a ^ b,
        Op::Not => !a,
        Op::Shl => a << count,
        Op::Shr => a >> count,
        Op::MulShift(shift) => scaled(shift),
        Op::MulRound(shift) => scaled(shift) + (scaled(shift - 1) & 1),
        _ => unreachable!("{op:?} on integers fails the type check"),
    })
}
