//! Multiprecision binary floating point.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use malachite_base::num::basic::traits::Zero;

use malachite_base::rounding_modes::RoundingMode::{self, Nearest};
use malachite_float::Float;
use malachite_q::Rational;

use super::{Exact, Mag, Rounding};

/// A binary float that carries its working precision.
///
/// An operator rounds to nearest, at the larger working precision of its operands. As with
/// `f64`, division by zero gives a value that is not finite.
#[derive(Clone, Debug)]
pub(crate) struct Real {
    pub(super) value: Float,
    pub(super) bits: u32,
}

/// The working precision of converted machine numbers, which it holds exactly.
const LEAST_BITS: u32 = 64;

impl Real {
    pub const ZERO: Self = Self { value: Float::ZERO, bits: LEAST_BITS };

    pub fn from_f64(value: f64) -> Self {
        Self { value: Float::from(value), bits: LEAST_BITS }
    }

    pub fn from_exact(value: &Exact, bits: u32) -> Self {
        Self::rounded_from(value, bits, Rounding::Nearest).0
    }

    /// The rounded value, and how it compares with the exact one.
    pub(super) fn rounded_from(value: &Exact, bits: u32, rounding: Rounding) -> (Self, Ordering) {
        let bits = bits.max(LEAST_BITS);
        let (value, order) =
            Float::from_rational_prec_round_ref(&value.0, bits.into(), rounding.mode());
        (Self { value, bits }, order)
    }

    /// The value itself; zero if it is not finite.
    pub fn to_exact(&self) -> Exact {
        Rational::try_from(&self.value).map(Exact).unwrap_or_default()
    }

    pub fn bits(&self) -> u32 {
        self.bits
    }

    /// The same value, with another working precision.
    pub fn with_bits(mut self, bits: u32) -> Self {
        self.bits = bits.max(LEAST_BITS);
        self
    }

    /// The leading 53 bits of the magnitude as an integer, and their power of two.
    #[inline]
    fn leading(&self) -> Option<(f64, i64)> {
        // Every radius rests on this. The type stops the build if some other crate turns on
        // malachite's `32_bit_limbs`, with which the top limb would not hold 53 bits.
        let top: u64 = *self.value.significand_ref()?.as_limbs_asc().last()?;
        Some(((top >> 11) as f64, i64::from(self.value.get_exponent()?) - 53))
    }

    /// An upper bound on the magnitude.
    #[inline]
    pub fn mag(&self) -> Mag {
        match self.leading() {
            Some((top, exponent)) => Mag::normalised(top + 1.0, exponent),
            None if self.is_zero() => Mag::ZERO,
            None => Mag::INFINITY,
        }
    }

    /// A lower bound on the magnitude.
    pub fn mig(&self) -> Mag {
        self.leading().map_or(Mag::ZERO, |(top, exponent)| Mag::normalised(top, exponent))
    }

    /// The product with 2^`shift`, truncated to an `f64`: off by under a unit in the last place.
    pub fn to_f64_scaled(&self, shift: i64) -> f64 {
        let size = match self.leading() {
            Some((top, exponent)) => libm::ldexp(top, (exponent + shift).clamp(-2000, 2000) as i32),
            None if self.value.is_nan() => f64::NAN,
            None => self.mag().to_f64(),
        };
        if self.is_negative() { -size } else { size }
    }

    pub fn to_f64(&self) -> f64 {
        self.to_f64_scaled(0)
    }

    pub fn is_zero(&self) -> bool {
        self.value.is_zero()
    }

    pub fn is_finite(&self) -> bool {
        self.value.is_finite()
    }

    pub fn is_negative(&self) -> bool {
        self.value.is_sign_negative() && !self.is_zero()
    }

    pub fn is_positive(&self) -> bool {
        self.value.is_sign_positive() && !self.is_zero()
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The product with 2^`shift`.
    pub fn scaled(&self, shift: i64) -> Self {
        Self { value: &self.value << shift, bits: self.bits }
    }

    pub fn sqrt(&self) -> Self {
        Self { value: self.value.sqrt_prec_round_ref(self.bits.into(), Nearest).0, bits: self.bits }
    }

    pub fn powi(&self, power: u32) -> Self {
        match power {
            0 => Self::from(1).with_bits(self.bits),
            1 => self.clone(),
            _ if power.is_multiple_of(2) => (self * self).powi(power / 2),
            _ => self * self.powi(power - 1),
        }
    }

    /// Applies an operation of the library at the larger working precision.
    #[inline]
    pub(super) fn combine(
        &self,
        other: &Self,
        mode: RoundingMode,
        operation: impl Fn(&Float, &Float, u64, RoundingMode) -> (Float, Ordering),
    ) -> (Self, Ordering) {
        let bits = self.bits.max(other.bits);
        let (value, order) = operation(&self.value, &other.value, bits.into(), mode);
        (Self { value, bits }, order)
    }
}

impl Default for Real {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<i64> for Real {
    fn from(value: i64) -> Self {
        Self { value: Float::from(value), bits: LEAST_BITS }
    }
}

/// The bound itself, exactly; or infinity if it is beyond the range of exponents.
impl From<Mag> for Real {
    fn from(size: Mag) -> Self {
        let mantissa = Self::from_f64(size.mantissa());
        if size.is_zero() || !size.is_finite() {
            return mantissa;
        }
        mantissa.scaled(size.exponent().max(-(1 << 29)))
    }
}

impl PartialEq for Real {
    fn eq(&self, other: &Self) -> bool {
        self.value == other.value
    }
}

impl PartialOrd for Real {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        self.value.partial_cmp(&other.value)
    }
}

impl Add for &Real {
    type Output = Real;
    fn add(self, other: Self) -> Real {
        self.combine(other, Nearest, Float::add_prec_round_ref_ref).0
    }
}

impl Sub for &Real {
    type Output = Real;
    fn sub(self, other: Self) -> Real {
        self.combine(other, Nearest, Float::sub_prec_round_ref_ref).0
    }
}

impl Mul for &Real {
    type Output = Real;
    fn mul(self, other: Self) -> Real {
        self.combine(other, Nearest, Float::mul_prec_round_ref_ref).0
    }
}

impl Div for &Real {
    type Output = Real;
    fn div(self, other: Self) -> Real {
        self.combine(other, Nearest, Float::div_prec_round_ref_ref).0
    }
}

super::owned_operators!(Real: Add add, Sub sub, Mul mul, Div div);

impl Neg for Real {
    type Output = Self;
    fn neg(self) -> Self {
        Self { value: -self.value, bits: self.bits }
    }
}

impl Neg for &Real {
    type Output = Real;
    fn neg(self) -> Real {
        -self.clone()
    }
}

impl std::iter::Sum for Real {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.reduce(Add::add).unwrap_or(Self::ZERO)
    }
}
