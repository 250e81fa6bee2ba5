//! Exact numbers to and from text.

use std::fmt;
use std::str::FromStr;

use malachite_base::num::conversion::traits::FromStringBase;
use malachite_nz::natural::Natural;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Exact, Rounding};
use crate::{Error, Result};

const MOST_DIGITS: usize = 50_000;
const LARGEST_EXPONENT: u64 = 20_000;

/// Reads a decimal (`-1.25e-3`), a hexadecimal float (`0x1.8p-3`) or a fraction (`1/3`).
impl FromStr for Exact {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let Some((above, below)) = text.split_once('/') else { return parse_number(text) };
        let (above, below) = (parse_number(above)?, parse_number(below)?);
        if below.is_zero() {
            return Err(not_a_number(text));
        }
        Ok(above / below)
    }
}

fn not_a_number(text: &str) -> Error {
    let shown: String = text.chars().take(40).collect();
    Error::bad_input(format!("`{}` is not a number", shown.escape_debug()))
        .with_help("write it like 12, -0.5, 1.5e-3 or 0x1.8p-3")
}

/// Whether there is a minus sign, and the rest.
fn split_sign(text: &str) -> (bool, &str) {
    match text.strip_prefix(['-', '−']) {
        Some(rest) => (true, rest),
        None => (false, text.strip_prefix('+').unwrap_or(text)),
    }
}

fn parse_number(text: &str) -> Result<Exact> {
    let (negative, rest) = split_sign(text.trim());
    let (radix, marks, rest) = match rest.strip_prefix("0x").or_else(|| rest.strip_prefix("0X")) {
        Some(rest) => (16, ['p', 'P'], rest),
        None => (10, ['e', 'E'], rest),
    };
    let (mantissa, exponent) = rest.split_once(marks).unwrap_or((rest, "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let (exponent_negative, exponent) = split_sign(exponent);
    let digits = [whole, fraction].concat();
    let in_radix =
        |digits: &str, radix| !digits.is_empty() && digits.chars().all(|c| c.is_digit(radix));
    if !in_radix(&digits, radix) || !in_radix(exponent, 10) {
        return Err(not_a_number(text));
    }
    if digits.len() > MOST_DIGITS {
        return Err(Error::limit(format!(
            "a number has more than the limit of {MOST_DIGITS} digits"
        ))
        .with_help("round it to fewer digits"));
    }
    let Some(exponent) = exponent.parse().ok().filter(|&size: &u64| size <= LARGEST_EXPONENT)
    else {
        return Err(Error::limit(format!(
            "a number's exponent is beyond the limit of ±{LARGEST_EXPONENT}"
        ))
        .with_help("rescale the problem"));
    };
    let exponent = if exponent_negative { -(exponent as i64) } else { exponent as i64 };
    let integer =
        Natural::from_string_base(radix as u8, &digits).ok_or_else(|| not_a_number(text))?;
    let size = match radix {
        16 => Exact(integer.into()).scaled(exponent - 4 * fraction.len() as i64),
        _ => Exact(integer.into()) * Exact::power_of_ten(exponent - fraction.len() as i64),
    };
    Ok(if negative { -size } else { size })
}

impl Exact {
    /// The number of digits after the decimal point, unless they never end.
    pub(crate) fn decimal_places(&self) -> Option<u64> {
        self.0.length_after_point_in_small_base(10)
    }

    /// The significant digits, and the power of ten of the first, for a terminating decimal.
    fn digits(&self) -> Option<(String, i64)> {
        let places = self.decimal_places()? as i64;
        let all = (self * Self::power_of_ten(places)).0.numerator_ref().to_string();
        let leading = all.len() as i64 - 1 - places;
        Some((all[..all.trim_end_matches('0').len().max(1)].to_owned(), leading))
    }

    fn sign_text(&self) -> &'static str {
        if self.is_negative() { "-" } else { "" }
    }

    /// Scientific notation with exactly this many significant digits, as in `3.3381e-9`.
    pub fn to_scientific(&self, digits: u32, rounding: Rounding) -> String {
        let (figures, leading) =
            self.round_to_digits(digits, rounding).digits().unwrap_or_default();
        scientific(self.sign_text(), &format!("{figures:0<0$}", digits as usize), leading)
    }

    /// Positional notation with exactly this many digits after the point.
    pub fn to_fixed(&self, places: u32, rounding: Rounding) -> String {
        let units = (self * Self::power_of_ten(places.into())).round(rounding);
        let figures = units.0.numerator_ref().to_string();
        positional(units.sign_text(), &figures, figures.len() as i64 - 1 - i64::from(places))
    }
}

fn scientific(sign: &str, figures: &str, leading: i64) -> String {
    let (first, rest) = figures.split_at(1);
    format!("{sign}{first}{}{rest}e{leading}", if rest.is_empty() { "" } else { "." })
}

fn positional(sign: &str, figures: &str, leading: i64) -> String {
    match usize::try_from(leading) {
        Err(_) => format!("{sign}0.{}{figures}", "0".repeat((-1 - leading) as usize)),
        Ok(last) if last + 1 < figures.len() => {
            format!("{sign}{}.{}", &figures[..=last], &figures[last + 1..])
        }
        Ok(last) => format!("{sign}{figures}{}", "0".repeat(last + 1 - figures.len())),
    }
}

/// Every digit, with an exponent if the number is very large or small; a fraction such as `1/3`
/// if the digits never end.
impl fmt::Display for Exact {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = match self.digits() {
            Some((figures, leading @ -4..21)) => positional(self.sign_text(), &figures, leading),
            Some((figures, leading)) => scientific(self.sign_text(), &figures, leading),
            None => self.0.to_string(),
        };
        match formatter.width() {
            Some(_) if formatter.precision().is_none() => formatter.pad(&text),
            _ => formatter.write_str(&text),
        }
    }
}

impl fmt::Debug for Exact {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

impl Serialize for Exact {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Exact {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}
