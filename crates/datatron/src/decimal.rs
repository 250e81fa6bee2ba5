//! Floating-point words to and from other forms of number.

use crate::word::{TEN, length};
use crate::{Error, Word};

/// A word's value is its mantissa times ten to the power of its exponent less this.
const BIAS: i32 = 58;

/// The powers of ten that an `f64` holds exactly.
const EXACT_POWERS: [f64; 23] = {
    let mut powers = [1.0; 23];
    let mut i = 1;
    while i < powers.len() {
        powers[i] = powers[i - 1] * 10.0;
        i += 1;
    }
    powers
};

impl Word {
    /// The normalised word that equals `integer` × 10^`power` exactly, if there is one.
    pub fn from_scaled(integer: i64, power: i32) -> Option<Self> {
        let magnitude = integer.unsigned_abs();
        if magnitude == 0 {
            return Some(Self::ZERO);
        }
        let excess = length(magnitude) as i32 - 8;
        let scale = TEN[excess.unsigned_abs() as usize];
        let mantissa = match excess {
            ..=0 => magnitude * scale,
            _ if magnitude.is_multiple_of(scale) => magnitude / scale,
            _ => return None,
        };
        let exponent =
            u64::try_from(power.checked_add(excess + BIAS)?).ok().filter(|&e| e < 100)?;
        Some(Self::floating(u8::from(integer < 0), exponent, mantissa))
    }

    /// The exact value as `(integer, power)`, meaning `integer` × 10^`power`.
    #[inline]
    pub const fn to_scaled(self) -> (i64, i32) {
        let mantissa = self.mantissa() as i64;
        (if self.is_negative() { -mantissa } else { mantissa }, self.exponent() as i32 - BIAS)
    }

    /// The normalised word with exactly the value of decimal text, such as `-126.4491` or `1e-7`.
    ///
    /// # Errors
    ///
    /// If the text is no number, has more than eight significant digits, or is out of range.
    pub fn from_decimal(text: &str) -> Result<Self, Error> {
        let refuse =
            |fault, help| Error::new(format!("{} {fault}", Error::quote(text))).with_help(help);
        let (negative, digits, power) = split(text.trim()).ok_or_else(|| {
            refuse("is not a decimal number", "write it as in -126.4491 or 1.5e-7")
        })?;
        let significant = digits.trim_matches('0');
        if significant.len() > 8 {
            return Err(refuse("has too many digits for a word", "round it to eight digits"));
        }
        let trailing_zeros = digits.len() - digits.trim_end_matches('0').len();
        let power = power.saturating_add(trailing_zeros as i64).clamp(-999, 999) as i32;
        let integer = significant.bytes().fold(0, |sum, digit| sum * 10 + i64::from(digit - b'0'));
        let word = Self::from_scaled(integer, power).ok_or_else(|| {
            refuse("is out of range for a word", "magnitudes run from 1e-51 to 9.9999999e48")
        })?;
        Ok(word.with_sign(u8::from(negative)))
    }

    /// The exact value as decimal text, without trailing zeros.
    pub fn to_decimal(self) -> String {
        let sign = if self.is_negative() { "-" } else { "" };
        let all = self.mantissa().to_string();
        let digits = all.trim_end_matches('0');
        if digits.is_empty() {
            return format!("{sign}0");
        }
        let before_point = all.len() as i32 + self.to_scaled().1;
        let width = before_point.unsigned_abs() as usize;
        match before_point {
            -5..=0 => format!("{sign}0.{}{digits}", "0".repeat(width)),
            1..=12 if width >= digits.len() => format!("{sign}{digits:0<width$}"),
            1..=12 => format!("{sign}{}.{}", &digits[..width], &digits[width..]),
            _ => {
                let point = if digits.len() > 1 { "." } else { "" };
                format!("{sign}{}{point}{}e{}", &digits[..1], &digits[1..], before_point - 1)
            }
        }
    }

    /// The normalised word nearest to `value`, or `None` if that is out of range. Magnitudes
    /// below the least normalised one, 1e-51, give a zero of the same sign.
    pub fn from_f64(value: f64) -> Option<Self> {
        let zero = Self::pack(u8::from(value.is_sign_negative()), 0);
        if value.abs() < 0.999_999_995e-51 {
            return Some(zero);
        }
        Self::from_f64_quickly(value.abs())
            .or_else(|| Self::from_decimal(&format!("{value:.7e}")).ok())
            .map(|word| word.with_sign(zero.sign()))
    }

    /// Rounds with one multiplication, where its error cannot change the result.
    fn from_f64_quickly(magnitude: f64) -> Option<Self> {
        let power = (magnitude.log10().floor() as i32).checked_sub(7)?;
        let scaled = scale(magnitude, power.checked_neg()?)?;
        let nearest = scaled.round();
        let certain = (1e7..1e8).contains(&scaled) && (scaled - nearest).abs() < 0.499_999;
        Self::from_scaled(nearest as i64, power).filter(|_| certain)
    }

    /// The nearest `f64`.
    #[inline]
    pub fn to_f64(self) -> f64 {
        let magnitude = scale(self.mantissa() as f64, self.to_scaled().1)
            .unwrap_or_else(|| self.far_magnitude());
        if self.is_negative() { -magnitude } else { magnitude }
    }

    #[cold]
    fn far_magnitude(self) -> f64 {
        self.abs().to_decimal().parse().expect("decimal text is a number")
    }
}

/// `value` × 10^`power` with a single rounding, if the power of ten is exact.
#[inline]
fn scale(value: f64, power: i32) -> Option<f64> {
    let factor = EXACT_POWERS.get(power.unsigned_abs() as usize)?;
    Some(if power < 0 { value / factor } else { value * factor })
}

/// The sign of decimal text, its digits, and the power of ten of the last of them.
fn split(text: &str) -> Option<(bool, String, i64)> {
    let text = &*text.replace('−', "-");
    let (number, power) = match text.split_once(['e', 'E']) {
        Some((number, power)) => (number, power.parse::<i64>().ok()?),
        None => (text, 0),
    };
    let unsigned = number.strip_prefix(['+', '-']).unwrap_or(number);
    let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
    let digits = format!("{whole}{fraction}");
    let sound = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    let negative = number.starts_with('-');
    sound.then(|| (negative, digits, power.saturating_sub(fraction.len() as i64)))
}
