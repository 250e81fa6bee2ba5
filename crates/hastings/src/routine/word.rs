//! Operations on Datatron words. The left operand is in A and the right one in memory.

use datatron::{Machine, Word};

use super::op::Op;
use super::types::Type;
use crate::Error;

/// How many words there are: each is held as the integer that its eleven digits spell.
pub(super) const WORDS: u64 = 100_000_000_000;

/// The digits of a mantissa, as a power of ten.
const MANTISSA: u64 = 100_000_000;

/// An operation that only the Datatrons have. Digits are numbered 1 to 10, after the sign.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum WordOp {
    /// What the floating multiply of `a` and `m` leaves in R.
    LowProduct,
    /// The floating divide of `a`, extended by the digits of `r`, by `m`.
    DivideLong,
    /// The whole part of `a`, as an integer without sign, if it is below 10^8.
    Whole,
    /// The first eight digits after the point of `a` extended by `r`, not normalised.
    Fraction,
    /// The exponent field.
    Exponent,
    /// `a` with another exponent field, taken modulo 100.
    WithExponent,
    /// Half of the ten digits, plus half of the exponent's bias: roughly the square root.
    HalveDigits,
    /// The 220's extract: the digits of `a` where those of the mask are odd.
    Extract,
    /// `a` with one digit raised by 1 if it is even.
    MakeOdd,
    /// Whether one digit is odd. Digit 0 is the sign.
    IsOdd,
    /// Whether all ten digits are zero.
    IsBlank,
}

/// Stands, in the table, for the word type of the first operand.
const WORD: Type = Type::Datatron205;

/// Each operation in order, with its name, its operands and its result.
const OPS: [(WordOp, &str, &[Type], Type); 11] = [
    (WordOp::LowProduct, "low_product", &[WORD, WORD], WORD),
    (WordOp::DivideLong, "divide_long", &[WORD, WORD, WORD], WORD),
    (WordOp::Whole, "whole", &[WORD], Type::I32),
    (WordOp::Fraction, "fraction", &[WORD, WORD], WORD),
    (WordOp::Exponent, "exponent", &[WORD], Type::I32),
    (WordOp::WithExponent, "with_exponent", &[WORD, Type::I32], WORD),
    (WordOp::HalveDigits, "halve_digits", &[WORD], WORD),
    (WordOp::Extract, "extract", &[WORD, WORD], WORD),
    (WordOp::MakeOdd, "make_odd", &[WORD, Type::I32], WORD),
    (WordOp::IsOdd, "is_odd", &[WORD, Type::I32], Type::Bool),
    (WordOp::IsBlank, "is_blank", &[WORD], Type::Bool),
];

impl WordOp {
    pub(super) fn name(self) -> &'static str {
        OPS[self as usize].1
    }

    pub(super) fn parse(name: &str) -> Option<Self> {
        OPS.iter().find(|(_, known, ..)| *known == name).map(|&(op, ..)| op)
    }

    /// The type of the result, if the operands suit. The first operand is always a word.
    pub(super) fn result_type(self, operands: &[Type]) -> Option<Type> {
        let word = *operands.first().filter(|ty| ty.is_word())?;
        let actual = |&ty: &Type| if ty == WORD { word } else { ty };
        let (.., takes, gives) = OPS[self as usize];
        takes.iter().map(actual).eq(operands.iter().copied()).then(|| actual(&gives))
    }

    fn apply(self, machine: Machine, [a, second, c]: [u64; 3]) -> u64 {
        let [a, b, c] = [a, second, c].map(Word::from_digits);
        let unit = |place: u64| 10_u64.pow(10 - place.min(10) as u32);
        let is_odd = |word: Word, place| word.digits() / unit(place) % 2;
        let whole_digits = a.exponent().saturating_sub(50).min(8) as u32;
        match self {
            Self::LowProduct => machine.multiply(a, b).r.digits(),
            Self::DivideLong => machine.divide(a, b, c).a.digits(),
            Self::Whole => a.mantissa() / 10_u64.pow(8 - whole_digits),
            Self::Fraction if whole_digits == 0 => a.digits(),
            Self::Fraction => {
                let digits = a.mantissa() * 100 * MANTISSA + b.magnitude();
                let mantissa = digits / 10_u64.pow(10 - whole_digits) % MANTISSA;
                Word::new(a.sign(), 50 * MANTISSA + mantissa).digits()
            }
            Self::Exponent => a.exponent(),
            Self::WithExponent => {
                let exponent = Type::I32.to_int(second).rem_euclid(100) as u64;
                Word::new(a.sign(), exponent * MANTISSA + a.mantissa()).digits()
            }
            Self::HalveDigits => (a.magnitude() + 51 * MANTISSA) / 2,
            Self::Extract => {
                let kept = |place| is_odd(b, place) * (a.digits() / unit(place) % 10) * unit(place);
                (0..=10).map(kept).sum()
            }
            Self::MakeOdd => a.digits() + (1 - is_odd(a, second)) * unit(second),
            Self::IsOdd => is_odd(a, second),
            Self::IsBlank => (a.magnitude() == 0).into(),
        }
    }
}

impl Type {
    /// The machine whose words these are.
    pub(crate) fn datatron(self) -> Option<Machine> {
        match self {
            Self::Datatron205 => Some(Machine::Datatron205),
            Self::Datatron220 => Some(Machine::Burroughs220),
            _ => None,
        }
    }
}

/// The bits of an operation whose first operand has the word type `ty`.
pub(super) fn apply(op: Op, ty: Type, operands: [u64; 3]) -> u64 {
    let machine = ty.datatron().unwrap_or(Machine::Burroughs220);
    let [a, b, _] = operands.map(Word::from_digits);
    let result = match op {
        Op::Add => machine.add(a, b).a,
        Op::Sub => machine.subtract(a, b).a,
        Op::Mul => machine.multiply(a, b).a,
        Op::Div => machine.divide(a, Word::ZERO, b).a,
        Op::Neg => a.negated(),
        Op::Abs => a.abs(),
        Op::CopySign if b.is_negative() => a.abs().negated(),
        Op::CopySign => a.abs(),
        Op::Word(op) => return op.apply(machine, operands),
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
