//! Operations on Datatron words. The left operand is in A and the right one in memory.

use datatron::{Machine, Word};

use super::op::Op;
use super::types::Type;
use crate::Error;

/// How many words there are: each is held as the integer that its eleven digits spell.
pub(super) const WORDS: u64 = 100_000_000_000;

/// An operation that only the Datatrons have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum WordOp {
    /// What the floating multiply of `a` and `m` leaves in R.
    LowProduct,
    /// The floating divide of `a`, extended by the digits of `r`, by `m`.
    DivideLong,
}

const NAMES: [(WordOp, &str); 2] =
    [(WordOp::LowProduct, "low_product"), (WordOp::DivideLong, "divide_long")];

impl WordOp {
    pub(super) fn name(self) -> &'static str {
        NAMES.iter().find(|(op, _)| *op == self).map_or("", |(_, name)| name)
    }

    pub(super) fn parse(name: &str) -> Option<Self> {
        NAMES.iter().find(|(_, known)| *known == name).map(|&(op, _)| op)
    }

    /// The type of the result, if the operands suit. The first operand is always a word.
    pub(super) fn result_type(self, operands: &[Type]) -> Option<Type> {
        let ty = *operands.first().filter(|ty| ty.is_word())?;
        let count = match self {
            Self::LowProduct => 2,
            Self::DivideLong => 3,
        };
        (operands == vec![ty; count]).then_some(ty)
    }
}

/// The bits of an operation whose first operand has the word type `ty`.
pub(super) fn apply(op: Op, ty: Type, operands: [u64; 3]) -> u64 {
    let machine =
        if ty == Type::Datatron205 { Machine::Datatron205 } else { Machine::Burroughs220 };
    let [a, b, c] = operands.map(Word::from_digits);
    let result = match op {
        Op::Add => machine.add(a, b).a,
        Op::Sub => machine.subtract(a, b).a,
        Op::Mul => machine.multiply(a, b).a,
        Op::Div => machine.divide(a, Word::ZERO, b).a,
        Op::Neg => a.negated(),
        Op::Abs => a.abs(),
        Op::CopySign if b.is_negative() => a.abs().negated(),
        Op::CopySign => a.abs(),
        Op::Word(WordOp::LowProduct) => machine.multiply(a, b).r,
        Op::Word(WordOp::DivideLong) => machine.divide(a, b, c).a,
        _ => unreachable!("{op:?} on words fails the type check"),
    };
    result.digits()
}

pub(super) fn to_f64(bits: u64) -> f64 {
    Word::from_digits(bits).to_f64()
}

/// The word nearest to `x`, or the largest of its sign.
pub(super) fn nearest(x: f64) -> u64 {
    Word::from_f64(x).unwrap_or(Word::new((x < 0.0).into(), 9_999_999_999)).digits()
}

impl From<datatron::Error> for Error {
    fn from(fault: datatron::Error) -> Self {
        fault.help().into_iter().fold(Self::bad_input(fault.to_string()), Self::with_help)
    }
}
