//! Cheap bounds on magnitudes.

use std::cmp::Ordering;
use std::ops::{Add, Div, Mul};

/// A non-negative number, or infinity, with 53 bits and an exponent that cannot underflow.
///
/// Every operation rounds up, except those named `_down`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Mag {
    /// In [1, 2), or zero, or infinite.
    mantissa: f64,
    exponent: i64,
}

/// These outweigh the two roundings of an `f64` operation followed by the product with them.
const UP: f64 = 1.0 + 4.0 * f64::EPSILON;
const DOWN: f64 = 1.0 - 4.0 * f64::EPSILON;
/// Larger exponents become infinity, and smaller ones are raised to its negative.
const RANGE: i64 = 1 << 40;

/// 2^n for |n| <= 1022.
fn two_to(n: i64) -> f64 {
    f64::from_bits(((1023 + n) as u64) << 52)
}

impl Mag {
    pub const ZERO: Self = Self { mantissa: 0.0, exponent: -4 * RANGE };
    pub const ONE: Self = Self { mantissa: 1.0, exponent: 0 };
    pub const INFINITY: Self = Self { mantissa: f64::INFINITY, exponent: 4 * RANGE };

    /// `value` times 2^`exponent`, for a positive normal `value`.
    #[inline]
    pub(super) fn normalised(value: f64, exponent: i64) -> Self {
        let bits = value.to_bits();
        let exponent = exponent + (bits >> 52) as i64 - 1023;
        if exponent > RANGE {
            return Self::INFINITY;
        }
        let mantissa = f64::from_bits(bits & ((1 << 52) - 1) | 1023 << 52);
        Self { mantissa, exponent: exponent.max(-RANGE) }
    }

    /// |`value`|, exactly. NaN gives infinity.
    pub fn from_f64(value: f64) -> Self {
        if value == 0.0 {
            Self::ZERO
        } else if !value.is_finite() {
            Self::INFINITY
        } else if value.is_normal() {
            Self::normalised(value.abs(), 0)
        } else {
            Self::normalised(value.abs() * two_to(64), -64)
        }
    }

    pub fn power_of_two(exponent: i64) -> Self {
        Self::normalised(1.0, exponent)
    }

    pub fn is_zero(self) -> bool {
        self.mantissa == 0.0
    }

    pub fn is_finite(self) -> bool {
        self.mantissa.is_finite()
    }

    /// The floor of the binary logarithm; far out of any range for zero and infinity.
    pub fn exponent(self) -> i64 {
        self.exponent
    }

    pub(super) fn mantissa(self) -> f64 {
        self.mantissa
    }

    /// The binary logarithm, roughly.
    pub fn log2(self) -> f64 {
        self.exponent as f64 + libm::log2(self.mantissa)
    }

    /// The product with 2^`shift`.
    pub fn scaled(self, shift: i64) -> Self {
        if self.is_zero() || !self.is_finite() {
            return self;
        }
        Self::normalised(self.mantissa, self.exponent + shift)
    }

    /// An `f64` that is no smaller.
    pub fn to_f64(self) -> f64 {
        match self.exponent {
            _ if self.is_zero() => 0.0,
            ..-1022 => f64::MIN_POSITIVE,
            1023.. => f64::INFINITY,
            exponent => self.mantissa * two_to(exponent),
        }
    }

    pub fn max(self, other: Self) -> Self {
        if self < other { other } else { self }
    }

    pub fn min(self, other: Self) -> Self {
        if self < other { self } else { other }
    }

    /// A lower bound on the difference, or zero if that is negative.
    pub fn sub_down(self, other: Self) -> Self {
        if self <= other {
            return Self::ZERO;
        } else if other.is_zero() || !self.is_finite() {
            return self;
        }
        let smaller = other.mantissa * two_to((other.exponent - self.exponent).max(-60));
        Self::normalised((self.mantissa - smaller) * DOWN, self.exponent)
    }

    pub fn sqrt_down(self) -> Self {
        if self.is_zero() || !self.is_finite() {
            return self;
        }
        let root = (self.mantissa * two_to(self.exponent & 1)).sqrt();
        Self::normalised(root * DOWN, self.exponent >> 1)
    }

    pub fn powi(self, power: usize) -> Self {
        match power {
            0 => Self::ONE,
            _ if power.is_multiple_of(2) => (self * self).powi(power / 2),
            _ => self * self.powi(power - 1),
        }
    }

    /// An upper bound on e^x.
    pub fn exp(self) -> Self {
        if self.exponent > 36 {
            return Self::INFINITY;
        }
        // 2^f lies below its chord 1 + f on [0, 1].
        let power = self.to_f64() * std::f64::consts::LOG2_E * UP;
        Self::normalised((1.0 + power.fract()) * UP, power as i64)
    }
}

impl From<usize> for Mag {
    fn from(count: usize) -> Self {
        Self::from_f64(count as f64)
    }
}

impl PartialOrd for Mag {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        (self.exponent, self.mantissa).partial_cmp(&(other.exponent, other.mantissa))
    }
}

impl Add for Mag {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        let (large, small) =
            if self.exponent < other.exponent { (other, self) } else { (self, other) };
        if small.is_zero() || !large.is_finite() {
            return large;
        }
        let shift = (small.exponent - large.exponent).max(-60);
        Self::normalised((large.mantissa + small.mantissa * two_to(shift)) * UP, large.exponent)
    }
}

/// Infinity stands for "unknown, perhaps undefined", so it absorbs zero too.
impl Mul for Mag {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        match self.mantissa * other.mantissa {
            0.0 => Self::ZERO,
            product if product.is_finite() => {
                Self::normalised(product * UP, self.exponent + other.exponent)
            }
            _ => Self::INFINITY,
        }
    }
}

impl Div for Mag {
    type Output = Self;
    fn div(self, other: Self) -> Self {
        match self.mantissa / other.mantissa {
            0.0 => Self::ZERO,
            quotient if quotient.is_finite() => {
                Self::normalised(quotient * UP, self.exponent - other.exponent)
            }
            _ => Self::INFINITY,
        }
    }
}

impl std::iter::Sum for Mag {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, Add::add)
    }
}
