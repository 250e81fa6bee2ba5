//! The largest error that a request allows, and the ways to write it.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::expr::Expr;
use crate::real::{Exact, Rounding};
use crate::{Error, Result};

/// A limit on an error.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Accuracy {
    /// On the difference from the true value.
    Absolute(Exact),
    /// On that difference in units of the last place of the true value.
    Ulps(Exact),
    /// On that difference as a share of the true value. In floating point, a true value below the
    /// least normal number counts as that number, since the format has no finer steps there.
    Relative(Exact),
}

/// The units of a tolerance, each with the formula that gives its size from the number `N`.
///
/// A ratio that is within `N` decibels of 1 may lie further above 1 than below, so the nearer side
/// is taken. Cents are alike.
const RELATIVE_UNITS: [(&str, &str); 4] = [
    ("%", "(N)/100"),
    ("db", "-expm1(-(N)*log(10)/20)"),
    ("cents", "-expm1(-(N)*log(2)/1200)"),
    ("cent", "-expm1(-(N)*log(2)/1200)"),
];
const LAST_PLACES: [&str; 6] = ["ulps", "ulp", "lsbs", "lsb", "units", "unit"];

impl Accuracy {
    /// Reads a tolerance, in which a plain number is relative if `relative` is set.
    pub(crate) fn parse(text: &str, relative: bool) -> Result<Self> {
        Ok(match text.parse()? {
            Self::Absolute(size) if relative => Self::Relative(size),
            accuracy => accuracy,
        })
    }

    /// The limit, in whatever it is measured in.
    pub(crate) fn size(&self) -> &Exact {
        let (Self::Absolute(size) | Self::Ulps(size) | Self::Relative(size)) = self;
        size
    }

    /// Another limit in the same measure.
    pub(crate) fn with_size(&self, size: Exact) -> Self {
        match self {
            Self::Absolute(_) => Self::Absolute(size),
            Self::Ulps(_) => Self::Ulps(size),
            Self::Relative(_) => Self::Relative(size),
        }
    }
}

/// Reads a constant formula such as `1e-6` or `2^-15`, which may be followed by `ulp` or `lsb`, or
/// by one of the relative units `%`, `dB` and `cent`.
impl FromStr for Accuracy {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let lower = text.trim().to_ascii_lowercase();
        if let Some(count) = LAST_PLACES.iter().find_map(|unit| lower.strip_suffix(unit)) {
            return Ok(Self::Ulps(size(if count.is_empty() { "1" } else { count }, text)?));
        }
        for (unit, formula) in RELATIVE_UNITS {
            if let Some(count) = lower.strip_suffix(unit) {
                let formula = formula.replace('N', &size(count, text)?.to_string());
                return Ok(Self::Relative(size(&formula, text)?));
            }
        }
        Ok(Self::Absolute(size(text, text)?))
    }
}

/// The value of a constant formula, rounded down unless its digits end.
fn size(formula: &str, whole: &str) -> Result<Exact> {
    let number = Expr::parse_constant(formula)?;
    let value = number.value(64);
    if !value.is_finite() || !value.is_zero() && value.mag().exponent().abs() > 10_000 {
        return Err(Error::bad_input(format!("`{whole}` is not a size of error"))
            .with_help("give one such as 1e-6, 2ulp, 0.1% or 0.01dB"));
    }
    let size = number.to_exact().filter(|size| size.decimal_places().is_some());
    Ok(size.unwrap_or_else(|| value.lower().to_exact().round_to_digits(12, Rounding::Down)))
}

impl fmt::Display for Accuracy {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Absolute(error) => write!(out, "{error}"),
            Self::Ulps(ulps) => write!(out, "{ulps}ulp"),
            Self::Relative(share) => write!(out, "{}%", share * Exact::from(100)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_unit_has_its_size() {
        let relative = |text: &str| match text.parse().unwrap() {
            Accuracy::Relative(size) => size.to_f64(),
            other => panic!("{other:?}"),
        };
        assert_eq!(relative("0.1%"), 1e-3);
        // 1 - 10^(-0.01/20) and 1 - 2^(-0.1/1200)
        assert!((relative("0.01 dB") - 1.150_630_063_49e-3).abs() < 1e-13);
        assert!((relative("0.1cent") - 5.776_059_684e-5).abs() < 1e-13);
        assert_eq!("2 LSB".parse(), Ok(Accuracy::Ulps(2.into())));
        assert_eq!(Accuracy::parse("1e-3", true), "0.1%".parse());
        assert!("dB".parse::<Accuracy>().is_err());
    }
}
