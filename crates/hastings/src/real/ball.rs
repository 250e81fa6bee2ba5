//! Ball arithmetic: a multiprecision midpoint with a cheap radius.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul, Neg, Sub};

use malachite_base::rounding_modes::RoundingMode::{Ceiling, Floor, Nearest};
use malachite_float::Float;

use super::{Exact, Mag, Real, Rounding};

/// A set of reals that is certain to hold the true value.
///
/// An exact operation on exact balls gives an exact ball. A ball that is not finite means "unknown
/// or undefined", and every operation on it gives another such.
#[derive(Clone, Debug)]
pub(crate) struct Ball {
    mid: Real,
    rad: Mag,
}

/// A bound on any result that the library flushed to zero or to its least number.
const UNDERFLOW: i64 = -(1 << 29);

impl Ball {
    pub const ZERO: Self = Self { mid: Real::ZERO, rad: Mag::ZERO };
    pub const UNKNOWN: Self = Self { mid: Real::ZERO, rad: Mag::INFINITY };

    pub fn new(mid: Real, rad: Mag) -> Self {
        if mid.is_finite() && rad.is_finite() { Self { mid, rad } } else { Self::UNKNOWN }
    }

    /// A ball around a correctly rounded result, with `rad` for what the operands' radii add.
    #[inline]
    pub(super) fn rounded((mid, order): (Real, Ordering), rad: Mag) -> Self {
        if order == Ordering::Equal {
            return Self::new(mid, rad);
        }
        let last =
            mid.value.get_exponent().map_or(UNDERFLOW, |top| i64::from(top) - i64::from(mid.bits));
        Self::new(mid, rad + Mag::power_of_two(last.max(UNDERFLOW)))
    }

    pub fn from_exact(value: &Exact, bits: u32) -> Self {
        Self::rounded(Real::rounded_from(value, bits, Rounding::Nearest), Mag::ZERO)
    }

    pub fn from_f64(value: f64) -> Self {
        Real::from_f64(value).into()
    }

    /// A ball that holds all of [`low`, `high`].
    pub fn between(low: &Real, high: &Real) -> Self {
        let (low, high) = (Self::from(low.clone()), Self::from(high.clone()));
        (&low + &high).scaled(-1).widened((high - low).mag().scaled(-1))
    }

    pub fn mid(&self) -> &Real {
        &self.mid
    }

    pub fn rad(&self) -> Mag {
        self.rad
    }

    pub fn bits(&self) -> u32 {
        self.mid.bits
    }

    /// The same ball, with another working precision.
    pub fn with_bits(self, bits: u32) -> Self {
        Self { mid: self.mid.with_bits(bits), rad: self.rad }
    }

    pub fn widened(self, extra: Mag) -> Self {
        Self::new(self.mid, self.rad + extra)
    }

    /// The midpoint, as an exact ball.
    pub fn centre(&self) -> Self {
        self.mid.clone().into()
    }

    /// A number at or below the whole ball.
    pub fn lower(&self) -> Real {
        self.mid.combine(&self.rad.into(), Floor, Float::sub_prec_round_ref_ref).0
    }

    /// A number at or above the whole ball.
    pub fn upper(&self) -> Real {
        self.mid.combine(&self.rad.into(), Ceiling, Float::add_prec_round_ref_ref).0
    }

    /// An upper bound on the magnitude.
    #[inline]
    pub fn mag(&self) -> Mag {
        self.mid.mag() + self.rad
    }

    /// A lower bound on the magnitude.
    pub fn mig(&self) -> Mag {
        self.mid.mig().sub_down(self.rad)
    }

    pub fn to_f64(&self) -> f64 {
        if self.is_finite() { self.mid.to_f64() } else { f64::NAN }
    }

    pub fn is_finite(&self) -> bool {
        self.rad.is_finite()
    }

    pub fn is_exact(&self) -> bool {
        self.rad.is_zero()
    }

    /// Whether this is exactly zero.
    #[inline]
    pub fn is_zero(&self) -> bool {
        self.mid.is_zero() && self.is_exact()
    }

    pub fn contains_zero(&self) -> bool {
        self.mig().is_zero()
    }

    /// Whether the whole ball is above zero.
    pub fn is_positive(&self) -> bool {
        self.mid.is_positive() && !self.contains_zero()
    }

    /// Whether the whole ball is below zero.
    pub fn is_negative(&self) -> bool {
        self.mid.is_negative() && !self.contains_zero()
    }

    pub fn abs(&self) -> Self {
        Self { mid: self.mid.abs(), rad: self.rad }
    }

    pub fn max(&self, other: &Self) -> Self {
        match self - other {
            gap if gap.is_positive() => self.clone(),
            gap if gap.is_negative() => other.clone(),
            gap => (self + other + gap.abs()).scaled(-1),
        }
    }

    /// The product with 2^`shift`.
    pub fn scaled(&self, shift: i64) -> Self {
        if self.mid.is_zero() || self.mid.mag().exponent() + shift > UNDERFLOW {
            return Self::new(self.mid.scaled(shift), self.rad.scaled(shift));
        }
        Self::ZERO.with_bits(self.bits()).widened(self.mag().scaled(shift))
    }

    pub fn powi(&self, power: i64) -> Self {
        match power {
            ..0 => Self::from(1) / self.powi(power.saturating_neg()),
            0 if self.is_finite() => Self::from(1).with_bits(self.bits()),
            0 | 1 => self.clone(),
            _ if power % 2 == 0 => (self * self).powi(power / 2),
            _ => self * self.powi(power - 1),
        }
    }
}

impl From<Real> for Ball {
    fn from(mid: Real) -> Self {
        Self::new(mid, Mag::ZERO)
    }
}

impl Default for Ball {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<i64> for Ball {
    fn from(value: i64) -> Self {
        Real::from(value).into()
    }
}

impl Add for &Ball {
    type Output = Ball;
    fn add(self, other: Self) -> Ball {
        Ball::rounded(
            self.mid.combine(&other.mid, Nearest, Float::add_prec_round_ref_ref),
            self.rad + other.rad,
        )
    }
}

impl Sub for &Ball {
    type Output = Ball;
    #[expect(clippy::suspicious_arithmetic_impl, reason = "the radii of a difference add")]
    fn sub(self, other: Self) -> Ball {
        Ball::rounded(
            self.mid.combine(&other.mid, Nearest, Float::sub_prec_round_ref_ref),
            self.rad + other.rad,
        )
    }
}

impl Mul for &Ball {
    type Output = Ball;
    fn mul(self, other: Self) -> Ball {
        let rad = self.mag() * other.rad + self.rad * other.mid.mag();
        Ball::rounded(self.mid.combine(&other.mid, Nearest, Float::mul_prec_round_ref_ref), rad)
    }
}

impl Div for &Ball {
    type Output = Ball;
    fn div(self, other: Self) -> Ball {
        // |a/b - m/n| <= (|a - m| + |m/n| |b - n|) / |b|
        let rad = (self.rad + self.mid.mag() / other.mid.mig() * other.rad) / other.mig();
        Ball::rounded(self.mid.combine(&other.mid, Nearest, Float::div_prec_round_ref_ref), rad)
    }
}

super::owned_operators!(Ball: Add add, Sub sub, Mul mul, Div div);

impl Neg for Ball {
    type Output = Self;
    fn neg(self) -> Self {
        Self { mid: -self.mid, rad: self.rad }
    }
}

impl Neg for &Ball {
    type Output = Ball;
    fn neg(self) -> Ball {
        -self.clone()
    }
}

impl std::iter::Sum for Ball {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.reduce(Add::add).unwrap_or(Self::ZERO)
    }
}
