//! Numbers of about 31 digits as the sum of two doubles (Dekker), for work too long for balls.
//!
//! A sum is off by under 2^-102 of its larger operand, and a product by under 2^-102 of itself.

use std::ops::{Add, Mul, Neg};

use super::{Ball, Exact, Real};

/// The unevaluated sum of two doubles, the second at most half a unit of the first.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(crate) struct Double {
    pub(crate) high: f64,
    pub(crate) low: f64,
}

impl Double {
    /// The rounded sum, and exactly what the rounding lost (Knuth's TwoSum).
    #[inline]
    pub(crate) fn sum(a: f64, b: f64) -> Self {
        let high = a + b;
        let part = high - a;
        Self { high, low: (a - (high - part)) + (b - part) }
    }

    pub(crate) fn from_int(n: i128) -> Self {
        let high = n as f64;
        Self { high, low: (n - high as i128) as f64 }
    }

    pub(crate) fn from_real(value: &Real) -> Self {
        let high = value.to_f64();
        let rest = value - Real::from_f64(high);
        let middle = rest.to_f64();
        Self::from(high) + Self::sum(middle, (rest - Real::from_f64(middle)).to_f64())
    }

    pub(crate) fn from_exact(value: &Exact) -> Self {
        Self::from_real(&Real::from_exact(value, 128))
    }

    pub(crate) fn to_exact(self) -> Exact {
        [self.high, self.low].into_iter().filter_map(Exact::from_f64).sum()
    }

    /// The product with a power of two.
    pub(crate) fn scaled(self, factor: f64) -> Self {
        Self { high: self.high * factor, low: self.low * factor }
    }

    pub(crate) fn over(self, divisor: Self) -> Self {
        let high = self.high / divisor.high;
        Self::sum(high, (self + -(divisor * high.into())).high / divisor.high)
    }

    /// A polynomial in this number, from its coefficients in ascending order.
    pub(crate) fn horner(self, coefficients: &[Self]) -> Self {
        coefficients.iter().rev().fold(Self::default(), |sum, &next| sum * self + next)
    }
}

impl From<f64> for Double {
    fn from(high: f64) -> Self {
        Self { high, low: 0.0 }
    }
}

/// The midpoint; NaN if the ball is not finite, and infinite if the midpoint is too large.
impl From<&Ball> for Double {
    fn from(ball: &Ball) -> Self {
        match ball.to_f64() {
            _ if !ball.is_finite() => f64::NAN.into(),
            high if !high.is_finite() => high.into(),
            high => Self::sum(high, (ball - Ball::from_f64(high)).to_f64()),
        }
    }
}

impl Add for Double {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        let Self { high, low } = Self::sum(self.high, other.high);
        Self::sum(high, low + (self.low + other.low))
    }
}

impl Mul for Double {
    type Output = Self;

    #[inline]
    fn mul(self, other: Self) -> Self {
        let high = self.high * other.high;
        let low = self.high.mul_add(other.high, -high);
        Self::sum(high, low + (self.high * other.low + self.low * other.high))
    }
}

impl Neg for Double {
    type Output = Self;

    fn neg(self) -> Self {
        self.scaled(-1.0)
    }
}
