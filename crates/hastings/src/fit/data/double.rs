//! Decimal text as double-doubles, to go through a million rows fast.

use std::sync::OnceLock;

use crate::real::{Double, Exact};

impl Double {
    /// Reads the form `-1234.50e-6` to within 2^-100, if it has at most 30 digits and a modest size.
    pub(super) fn parse(text: &str) -> Option<Self> {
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
        let size = Self::from_int(whole) * *power;
        Some(if mantissa.starts_with('-') { -size } else { size })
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
