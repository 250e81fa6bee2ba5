//! Integers of any size.

use std::ops::Neg;

use malachite_base::num::arithmetic::traits::{Abs, AddMulAssign, DivRound};
use malachite_base::num::conversion::traits::RoundingFrom;
use malachite_base::rounding_modes::RoundingMode::Nearest;

use super::{Exact, Real};

/// An integer of any size, for work in which an [`Exact`] would be too slow.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Integer(malachite_nz::integer::Integer);

impl Integer {
    /// The nearest integer; zero if `value` is not finite.
    pub fn nearest(value: f64) -> Self {
        if value.abs() < i64::MAX as f64 {
            return Self((value.round() as i64).into());
        }
        Self::nearest_real(&Real::from_f64(value))
    }

    /// The nearest integer; zero if `value` is not finite.
    pub fn nearest_real(value: &Real) -> Self {
        if !value.is_finite() {
            return Self::default();
        }
        Self(RoundingFrom::rounding_from(&value.value, Nearest).0)
    }

    pub fn nearest_exact(value: &Exact) -> Self {
        Self(RoundingFrom::rounding_from(&value.0, Nearest).0)
    }

    pub fn to_exact(&self) -> Exact {
        Exact((&self.0).into())
    }

    pub fn to_f64(&self) -> f64 {
        f64::rounding_from(&self.0, Nearest).0
    }

    pub fn is_zero(&self) -> bool {
        self.0 == 0
    }

    pub fn abs(&self) -> Self {
        Self((&self.0).abs())
    }

    /// Panics if the divisor is zero.
    pub fn nearest_quotient(&self, divisor: &Self) -> Self {
        Self((&self.0).div_round(&divisor.0, Nearest).0)
    }

    pub fn add_product(&mut self, a: &Self, b: &Self) {
        self.0.add_mul_assign(&a.0, &b.0);
    }
}

impl Neg for Integer {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0)
    }
}
