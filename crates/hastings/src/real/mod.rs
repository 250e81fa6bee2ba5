//! Exact numbers, multiprecision floats, and the rigorous enclosures built on them.
//!
//! No type of the multiprecision library leaves this module.

mod activation;
mod ball;
mod bessel;
mod decimal;
mod double;
mod elementary;
mod erf;
mod estimate;
mod exact;
mod float;
mod function;
mod gamma;
mod integer;
mod inverse;
mod magnitude;
mod model;
mod model_functions;
mod polynomial;
mod span;
mod symbolic;
#[cfg(test)]
mod tests;
mod tracked;
pub(crate) mod vector;

pub(crate) use ball::Ball;
pub(crate) use double::Double;
pub use exact::{Exact, Rounding};
pub(crate) use float::Real;
pub(crate) use function::Function;
pub(crate) use integer::Integer;
pub(crate) use magnitude::Mag;
pub(crate) use model::{Model, Sides};
pub(crate) use polynomial::{Dense, horner};
pub(crate) use span::{Outside, Span};
pub(crate) use symbolic::Symbolic;
pub(crate) use tracked::Tracked;

/// Derives the operators that take an owned operand from the one on two references.
macro_rules! owned_operators {
    ($type:ty: $($operator:ident $method:ident),*) => {$(
        impl std::ops::$operator<$type> for $type {
            type Output = $type;
            fn $method(self, other: $type) -> $type {
                std::ops::$operator::$method(&self, &other)
            }
        }
        impl std::ops::$operator<&$type> for $type {
            type Output = $type;
            fn $method(self, other: &$type) -> $type {
                std::ops::$operator::$method(&self, other)
            }
        }
        impl std::ops::$operator<$type> for &$type {
            type Output = $type;
            fn $method(self, other: $type) -> $type {
                std::ops::$operator::$method(self, &other)
            }
        }
    )*};
}
use owned_operators;
