//! Double-doubles: about 104 bits, for references that must be finer than a double (Dekker).

use std::ops::{Add, Mul, Neg};

use crate::real::Ball;
use crate::routine::Port;

/// The unevaluated sum of two doubles, the second at most half a unit of the first.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Double {
    pub(super) high: f64,
    pub(super) low: f64,
}

impl Double {
    pub(super) fn sum(a: f64, b: f64) -> Self {
        let high = a + b;
        let part = high - a;
        Self { high, low: (a - (high - part)) + (b - part) }
    }

    pub(super) fn from_int(n: i128) -> Self {
        let high = n as f64;
        Self { high, low: (n - high as i128) as f64 }
    }

    /// The value of a machine number.
    pub(super) fn of(port: Port, bits: u64) -> Self {
        if port.ty.is_integer() {
            return Self::from_int(port.ty.to_int(bits)).scaled(port.to_f64(1));
        }
        let Some(parts) = port.ty.parts(bits) else { return port.to_f64(bits).into() };
        let digits = Self::from_int(parts.coefficient as i128);
        let power = Self::power_of_ten(parts.exponent.unsigned_abs());
        let size = if parts.exponent < 0 { digits.over(power) } else { digits * power };
        if parts.negative { -size } else { size }
    }

    fn power_of_ten(n: u32) -> Self {
        match 10_i128.checked_pow(n) {
            Some(power) => Self::from_int(power),
            None => Self::power_of_ten(38) * Self::power_of_ten(n - 38),
        }
    }

    /// The product with a power of two.
    pub(super) fn scaled(self, factor: f64) -> Self {
        Self { high: self.high * factor, low: self.low * factor }
    }

    pub(super) fn over(self, divisor: Self) -> Self {
        let high = self.high / divisor.high;
        Self::sum(high, (self + -(divisor * high.into())).high / divisor.high)
    }

    /// A polynomial in this number, from its coefficients in ascending order.
    pub(super) fn horner(self, coefficients: &[Self]) -> Self {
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

    fn add(self, other: Self) -> Self {
        let Self { high, low } = Self::sum(self.high, other.high);
        Self::sum(high, low + (self.low + other.low))
    }
}

impl Mul for Double {
    type Output = Self;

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
