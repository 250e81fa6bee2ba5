//! The choices of a request, to and from text.

use std::fmt;
use std::str::FromStr;

use super::{Accuracy, Method, Wave};
use crate::expr::Expr;
use crate::real::Rounding;
use crate::{Error, Result};

const WAVES: [(Wave, &str); 3] = [(Wave::Sin, "sin"), (Wave::Cos, "cos"), (Wave::SinCos, "sincos")];
const METHODS: [(Method, &str); 3] =
    [(Method::Polynomial, "polynomial"), (Method::Cordic, "cordic"), (Method::Table, "table")];

fn choose<T: Copy>(choices: [(T, &str); 3], text: &str) -> Option<T> {
    choices
        .iter()
        .find(|(_, name)| name.eq_ignore_ascii_case(text.trim()))
        .map(|&(choice, _)| choice)
}

impl FromStr for Wave {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        choose(WAVES, text.trim().trim_end_matches("(x)")).ok_or_else(|| {
            Error::bad_input(format!("cannot build `{text}`")).with_help(
                "build sin, cos or sincos; for any other function use `hastings fit` with --format",
            )
        })
    }
}

impl fmt::Display for Wave {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(WAVES[*self as usize].1)
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        choose(METHODS, text).ok_or_else(|| {
            Error::bad_input(format!("`{text}` is not a method"))
                .with_help("use polynomial, cordic or table")
        })
    }
}

impl fmt::Display for Method {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(METHODS[*self as usize].1)
    }
}

/// Reads a constant formula such as `1e-6` or `2^-15`, or one followed by `ulp`.
impl FromStr for Accuracy {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let lower = text.trim().to_ascii_lowercase();
        let count = ["ulps", "ulp", "lsb", "units", "unit"]
            .iter()
            .find_map(|unit| lower.strip_suffix(unit));
        let number = Expr::parse_constant(
            count.map_or(text, |count| if count.is_empty() { "1" } else { count }),
        )?;
        let value = number.value(64);
        if !value.is_finite() || !value.is_zero() && value.mag().exponent().abs() > 10_000 {
            return Err(Error::bad_input(format!("`{text}` is not a size of error"))
                .with_help("give one such as 1e-6 or 2ulp"));
        }
        let size = number.to_exact().filter(|size| size.decimal_places().is_some());
        let size =
            size.unwrap_or_else(|| value.lower().to_exact().round_to_digits(12, Rounding::Down));
        Ok(if count.is_some() { Self::Ulps(size) } else { Self::Absolute(size) })
    }
}

impl fmt::Display for Accuracy {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Absolute(error) => write!(out, "{error}"),
            Self::Ulps(ulps) => write!(out, "{ulps}ulp"),
        }
    }
}
