//! The operations of a program, and the types that each takes.

use super::call::Call;
use super::types::Type;
use super::word::WordOp;

/// An operation. Each is defined for all operands; floats round to nearest and integers wrap.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Op {
    /// An argument of the routine. The first step is one, and the second may be another.
    Argument,
    Constant(u64),
    Add,
    Sub,
    Mul,
    /// Integer division truncates, and gives zero for a zero divisor.
    Div,
    /// The exact remainder, with the sign of the dividend. For integers, `a % 0` is `a`.
    Rem,
    /// `a * b + c`, rounded once.
    Fma,
    Sqrt,
    /// `if a < b { a } else { b }`, as x86 has it: `b` if either is NaN, or if both are zeros.
    Min,
    /// `if b < a { a } else { b }`, likewise.
    Max,
    Neg,
    Abs,
    /// The magnitude of `a` with the sign of `b`.
    CopySign,
    /// The nearest whole number, ties to even.
    Round,
    Floor,
    Trunc,
    And,
    Or,
    Xor,
    Not,
    /// The zero bits above the highest one of an unsigned integer: its width, if it is zero.
    LeadingZeros,
    /// A shift by a count of any integer type, taken modulo the width.
    Shl,
    /// Likewise. A signed integer keeps its sign.
    Shr,
    /// `floor(a * b / 2^n)`, from the double-width product.
    MulShift(u8),
    /// `floor(a * b / 2^n + 1/2)`, from the double-width product.
    MulRound(u8),
    Less,
    LessEqual,
    Equal,
    NotEqual,
    /// `if a { b } else { c }`.
    Select,
    /// The same value as [`Op::Select`], for a condition that is seldom true. Steps that only one
    /// arm needs are not run for the other.
    Branch,
    /// The same number in another type. A float becomes an integer by truncating and saturating,
    /// with zero for NaN.
    Convert,
    /// The same bits in another type. A Datatron word pairs with the `i64` that its digits spell.
    Bitcast,
    /// An entry of the table with this number: the last, if the index is outside it.
    Lookup(usize),
    Word(WordOp),
    /// A function of the maths library, whose last bits depend on the library.
    Call(Call),
}

const NAMES: [(Op, &str); 31] = [
    (Op::Argument, "argument"),
    (Op::Add, "add"),
    (Op::Sub, "sub"),
    (Op::Mul, "mul"),
    (Op::Div, "div"),
    (Op::Rem, "rem"),
    (Op::Fma, "fma"),
    (Op::Sqrt, "sqrt"),
    (Op::Min, "min"),
    (Op::Max, "max"),
    (Op::LeadingZeros, "leading_zeros"),
    (Op::Neg, "neg"),
    (Op::Abs, "abs"),
    (Op::CopySign, "copysign"),
    (Op::Round, "round"),
    (Op::Floor, "floor"),
    (Op::Trunc, "trunc"),
    (Op::And, "and"),
    (Op::Or, "or"),
    (Op::Xor, "xor"),
    (Op::Not, "not"),
    (Op::Shl, "shl"),
    (Op::Shr, "shr"),
    (Op::Less, "less"),
    (Op::LessEqual, "less_equal"),
    (Op::Equal, "equal"),
    (Op::NotEqual, "not_equal"),
    (Op::Select, "select"),
    (Op::Branch, "branch"),
    (Op::Convert, "convert"),
    (Op::Bitcast, "bitcast"),
];

impl Op {
    /// The name in a routine file.
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Constant(_) => "constant",
            Self::MulShift(_) => "mul_shift",
            Self::MulRound(_) => "mul_round",
            Self::Lookup(_) => "lookup",
            Self::Word(op) => op.name(),
            Self::Call(call) => call.name(),
            _ => NAMES.iter().find(|(op, _)| *op == self).map_or("", |(_, name)| name),
        }
    }

    /// The operation of this name, among those that the name alone determines.
    pub(super) fn parse(name: &str) -> Option<Self> {
        let plain = NAMES.iter().find(|(_, known)| *known == name).map(|&(op, _)| op);
        let call = || Call::parse(name).map(Self::Call);
        plain.or_else(|| WordOp::parse(name).map(Self::Word)).or_else(call)
    }

    /// The first version of the routine file that has the operation.
    pub(super) fn format_version(self) -> u64 {
        if matches!(self, Self::Sqrt | Self::Min | Self::Max | Self::LeadingZeros | Self::Call(_)) {
            2
        } else {
            1
        }
    }

    pub(crate) fn is_comparison(self) -> bool {
        matches!(self, Self::Less | Self::LessEqual | Self::Equal | Self::NotEqual)
    }

    /// The operator that C has for the operation on numbers.
    pub(crate) fn symbol(self) -> Option<&'static str> {
        Some(match self {
            Self::Add => "+",
            Self::Sub | Self::Neg => "-",
            Self::Mul => "*",
            Self::Div => "/",
            Self::Rem => "%",
            Self::And => "&",
            Self::Or => "|",
            Self::Xor => "^",
            Self::Not => "~",
            Self::Shl => "<<",
            Self::Shr => ">>",
            Self::Less => "<",
            Self::LessEqual => "<=",
            Self::Equal => "==",
            Self::NotEqual => "!=",
            _ => return None,
        })
    }

    /// The type of the result, for an operation whose operands settle it and suit it.
    pub(super) fn result_type(self, operands: &[Type]) -> Option<Type> {
        let (&ty, rest) = operands.split_first()?;
        let alike = |count: usize| operands.len() == count && rest.iter().all(|&other| other == ty);
        let number = ty != Type::Bool;
        let ieee = ty.is_float() || ty.is_decimal();
        let suits = match self {
            Self::Add | Self::Sub | Self::Mul | Self::Div => alike(2) && number,
            Self::Rem => alike(2) && (ieee || ty.is_integer()),
            Self::Fma => alike(3) && ty.is_float(),
            Self::Call(call) => alike(call.arity()) && ty.is_float(),
            Self::Sqrt => alike(1) && ty.is_float(),
            Self::Min | Self::Max => alike(2) && (ty.is_float() || ty.is_integer()),
            Self::LeadingZeros => alike(1) && ty.is_integer() && !ty.is_signed(),
            Self::Neg => alike(1) && number,
            Self::Abs => alike(1) && (ieee || ty.is_word() || ty.is_signed()),
            Self::CopySign => alike(2) && (ieee || ty.is_word()),
            Self::Round | Self::Floor | Self::Trunc => alike(1) && ieee,
            Self::And | Self::Or | Self::Xor => alike(2) && (ty.is_integer() || !number),
            Self::Not => alike(1) && (ty.is_integer() || !number),
            Self::Shl | Self::Shr => ty.is_integer() && matches!(rest, [by] if by.is_integer()),
            Self::MulShift(n) | Self::MulRound(n) => {
                alike(2) && ty.is_integer() && (1..2 * ty.width()).contains(&u32::from(n))
            }
            Self::Less | Self::LessEqual | Self::Equal | Self::NotEqual => {
                return (alike(2) && number).then_some(Type::Bool);
            }
            Self::Select | Self::Branch => {
                return matches!(rest, [a, b] if a == b && !number).then(|| rest[0]);
            }
            Self::Word(op) => return op.result_type(operands),
            Self::Argument
            | Self::Constant(_)
            | Self::Convert
            | Self::Bitcast
            | Self::Lookup(_) => false,
        };
        suits.then_some(ty)
    }

    /// Whether the operation can give a `ty` from these operands.
    pub(super) fn accepts(self, operands: &[Type], ty: Type) -> bool {
        let either = |from: Type, test: fn(Type, Type) -> bool| test(from, ty) || test(ty, from);
        match (self, operands) {
            (Self::Argument, []) => ty != Type::Bool,
            (Self::Constant(bits), []) => ty.holds(bits),
            (Self::Lookup(_), [index]) => index.is_integer() && ty != Type::Bool,
            (Self::Convert, &[Type::Bool]) => ty.is_integer(),
            (Self::Convert, &[from]) => either(from, |a, b| {
                a.is_integer() && (b.is_integer() || b.is_float() || b.is_decimal())
                    || a.is_float() && b.is_float()
            }),
            (Self::Bitcast, &[from]) => either(from, |a, b| {
                a.is_integer() && (b.is_integer() || b.is_float()) && a.width() == b.width()
                    || a == Type::I64 && b.is_word()
            }),
            _ => self.result_type(operands) == Some(ty),
        }
    }
}
