//! The operations of a program, sorted by what a language must write for them.
//!
//! [`Action::of`] names every [`Op`], and each language names every action, so a new operation does
//! not compile until all the languages can write it.

use crate::routine::{Op, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Action {
    Select,
    Lookup,
    Convert,
    Bitcast,
    /// The negation of a truth value.
    Not,
    /// Both of two truth values.
    And,
    /// Either of them.
    Or,
    /// A comparison, with C's operator. Truth values that differ are compared too.
    Compare(&'static str),
    /// The lesser or the greater of two numbers, of any type.
    Extreme(Extreme),
    Real(Real),
    Whole(Whole),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Extreme {
    Min,
    Max,
}

impl Extreme {
    /// The test under which the result is `a` and not `b`.
    pub(super) fn test(self) -> &'static str {
        if self == Self::Min { "a < b" } else { "b < a" }
    }
}

/// An operation on floating-point numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Real {
    /// A sum, a difference or a product, with its operator.
    Arithmetic(&'static str),
    Div,
    Rem,
    Fma,
    Sqrt,
    /// A function of the maths library, which only pasted code has.
    Call,
    Neg,
    Abs,
    CopySign,
    Round,
    Floor,
    Trunc,
}

/// An operation on integers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Whole {
    /// A sum, a difference or a product, with its operator. These may wrap.
    Arithmetic(&'static str),
    /// And, or, or exclusive or, with its operator.
    Bitwise(&'static str),
    Div,
    Rem,
    Neg,
    Abs,
    Not,
    LeadingZeros,
    Shl,
    Shr,
    /// The double-width product, shifted down, and rounded to the nearest if it `rounds`.
    Product {
        shift: u8,
        rounds: bool,
    },
}

impl Action {
    /// What to write for a step of type `ty`. Arguments and constants are not written as steps, and
    /// the orders of a Datatron only as assembly.
    pub(super) fn of(op: Op, ty: Type) -> Option<Self> {
        let either =
            |real, whole| if ty.is_integer() { Self::Whole(whole) } else { Self::Real(real) };
        let arithmetic = |sign| either(Real::Arithmetic(sign), Whole::Arithmetic(sign));
        let logical = |logic, whole| if ty == Type::Bool { logic } else { Self::Whole(whole) };
        Some(match op {
            Op::Argument | Op::Constant(_) | Op::Word(_) => return None,
            Op::Call(_) => Self::Real(Real::Call),
            Op::Add => arithmetic("+"),
            Op::Sub => arithmetic("-"),
            Op::Mul => arithmetic("*"),
            Op::Div => either(Real::Div, Whole::Div),
            Op::Rem => either(Real::Rem, Whole::Rem),
            Op::Neg => either(Real::Neg, Whole::Neg),
            Op::Abs => either(Real::Abs, Whole::Abs),
            Op::Fma => Self::Real(Real::Fma),
            Op::Sqrt => Self::Real(Real::Sqrt),
            Op::CopySign => Self::Real(Real::CopySign),
            Op::Round => Self::Real(Real::Round),
            Op::Floor => Self::Real(Real::Floor),
            Op::Trunc => Self::Real(Real::Trunc),
            Op::Min => Self::Extreme(Extreme::Min),
            Op::Max => Self::Extreme(Extreme::Max),
            Op::And => logical(Self::And, Whole::Bitwise("&")),
            Op::Or => logical(Self::Or, Whole::Bitwise("|")),
            Op::Xor => logical(Self::Compare("!="), Whole::Bitwise("^")),
            Op::Not => logical(Self::Not, Whole::Not),
            Op::LeadingZeros => Self::Whole(Whole::LeadingZeros),
            Op::Shl => Self::Whole(Whole::Shl),
            Op::Shr => Self::Whole(Whole::Shr),
            Op::MulShift(shift) => Self::Whole(Whole::Product { shift, rounds: false }),
            Op::MulRound(shift) => Self::Whole(Whole::Product { shift, rounds: true }),
            Op::Less => Self::Compare("<"),
            Op::LessEqual => Self::Compare("<="),
            Op::Equal => Self::Compare("=="),
            Op::NotEqual => Self::Compare("!="),
            Op::Select | Op::Branch => Self::Select,
            Op::Convert => Self::Convert,
            Op::Bitcast => Self::Bitcast,
            Op::Lookup(_) => Self::Lookup,
        })
    }
}
