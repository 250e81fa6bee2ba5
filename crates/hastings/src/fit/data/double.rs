//! Numbers of about 31 digits as the sum of two `f64` (Dekker), to go through a million rows fast.
//!
//! A sum is off by under 2^-102 of its larger operand, and a product by under 2^-102 of itself.

use std::ops::{Add, Mul, Neg};
use std::sync::OnceLock;

use crate::real::{Exact, Real};

#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
pub(super) struct Double {
    pub high: f64,
    low: f64,
}

fn exact_sum(a: f64, b: f64) -> Double {
    let high = a + b;
    let from_b = high - a;
    Double { high, low: (a - (high - from_b)) + (b - from_b) }
}

/// Two halves whose products are exact.
fn halves(value: f64) -> (f64, f64) {
    let spread = value * 134_217_729.0;
    let high = spread - (spread - value);
    (high, value - high)
}

impl Double {
    pub fn from_real(value: &Real) -> Self {
        let high = value.to_f64();
        let rest = value - Real::from_f64(high);
        let middle = rest.to_f64();
        Self::from(high) + exact_sum(middle, (rest - Real::from_f64(middle)).to_f64())
    }

    pub fn from_exact(value: &Exact) -> Self {
        Self::from_real(&Real::from_exact(value, 128))
    }

    /// Reads the form `-1234.50e-6` to within 2^-100, if it has at most 30 digits and a modest size.
    pub fn parse(text: &str) -> Option<Self> {
        const RANGE: usize = 130;
        static POWERS: [OnceLock<Double>; 2 * RANGE] = [const { OnceLock::new() }; 2 * RANGE];
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((text, "0"));
        let digits =
            mantissa.bytes().filter(u8::is_ascii_digit).map(|digit| i128::from(digit - b'0'));
        let whole =
            (mantissa.len() <= 30).then(|| digits.fold(0, |sum, digit| 10 * sum + digit))?;
        let places = mantissa.find('.').map_or(0, |point| mantissa.len() - point - 1);
        let exponent = i64::from(exponent.parse::<i32>().ok()?) - places as i64;
        let power = POWERS.get(usize::try_from(exponent + RANGE as i64).ok()?)?;
        let power = power.get_or_init(|| Self::from_exact(&Exact::power_of_ten(exponent)));
        let high = whole as f64;
        let size = Self { high, low: (whole - high as i128) as f64 } * *power;
        Some(if mantissa.starts_with('-') { -size } else { size })
    }

    pub fn to_exact(self) -> Exact {
        [self.high, self.low].into_iter().filter_map(Exact::from_f64).sum()
    }

    pub fn doubled(self) -> Self {
        Self { high: 2.0 * self.high, low: 2.0 * self.low }
    }
}

impl From<f64> for Double {
    fn from(high: f64) -> Self {
        Self { high, low: 0.0 }
    }
}

impl Neg for Double {
    type Output = Self;
    fn neg(self) -> Self {
        Self { high: -self.high, low: -self.low }
    }
}

impl Add for Double {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        let sum = exact_sum(self.high, other.high);
        exact_sum(sum.high, sum.low + (self.low + other.low))
    }
}

impl Mul for Double {
    type Output = Self;
    #[inline]
    fn mul(self, other: Self) -> Self {
        let ((a, b), (c, d), high) =
            (halves(self.high), halves(other.high), self.high * other.high);
        let lost = ((a * c - high) + a * d + b * c) + b * d;
        exact_sum(high, lost + (self.high * other.low + self.low * other.high))
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), ..Default::default() })]
        #[test]
        fn each_operation_keeps_its_bound(texts in prop::array::uniform2("-?[0-9]{1,9}\\.[0-9]{0,19}e-?[0-9]")) {
            let [a, b] = texts.each_ref().map(|text| Double::parse(text).unwrap());
            let written: Exact = texts[0].parse().unwrap();
            let (x, y) = (a.to_exact(), b.to_exact());
            prop_assert!((&x - &written).abs() <= written.abs().scaled(-100));
            prop_assert!(((a + b).to_exact() - (&x + &y)).abs() <= x.abs().max(y.abs()).scaled(-102));
            prop_assert!(((a * b).to_exact() - &x * &y).abs() <= (&x * &y).abs().scaled(-102));
        }
    }
}
