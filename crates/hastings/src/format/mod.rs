//! The number formats of machines.

mod grid;
mod integer;
mod multiples;

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::{Error, Result};

pub(crate) use grid::Floating;
pub use integer::IntegerType;
pub(crate) use multiples::nearest_multiples;

/// The most fractional bits or significant digits that a format may have.
const MOST_PLACES: u32 = 1000;

/// A set of machine numbers.
///
/// ```
/// use hastings::format::Format;
///
/// assert_eq!("q15".parse::<Format>()?, Format::Fixed(15));
/// assert_eq!(Format::Decimal(8).to_string(), "decimal:8");
/// # Ok::<(), hastings::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(into = "String", try_from = "String")]
#[non_exhaustive]
pub enum Format {
    /// IEEE 754 binary16.
    F16,
    /// Bfloat16: the exponents of binary32, with 8 significant bits.
    Bf16,
    /// IEEE 754 binary32.
    F32,
    /// IEEE 754 binary64.
    F64,
    /// Fixed point with this many fractional bits, and as many others as are needed.
    Fixed(u32),
    /// Floating point with this many significant decimal digits.
    Decimal(u32),
    /// The eight-digit floating point of the Datatron 205.
    Datatron205,
    /// The eight-digit floating point of the Burroughs 220.
    Datatron220,
}

const NAMED: [(&str, Format); 6] = [
    ("f16", Format::F16),
    ("bf16", Format::Bf16),
    ("f32", Format::F32),
    ("f64", Format::F64),
    ("datatron205", Format::Datatron205),
    ("datatron220", Format::Datatron220),
];

const ALIASES: [(&str, Format); 6] = [
    ("half", Format::F16),
    ("bfloat16", Format::Bf16),
    ("float", Format::F32),
    ("float32", Format::F32),
    ("double", Format::F64),
    ("float64", Format::F64),
];

impl FromStr for Format {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let name = text.trim().to_ascii_lowercase();
        if let Some(&(_, format)) = NAMED.iter().chain(&ALIASES).find(|(known, _)| *known == name) {
            return Ok(format);
        }
        let count = |prefix: &str| {
            let digits = name.strip_prefix(prefix)?;
            let is_count = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
            is_count.then(|| digits.parse().unwrap_or(u32::MAX))
        };
        let format = (count("fixed:").or_else(|| count("q")).map(Self::Fixed))
            .or_else(|| count("decimal:").map(Self::Decimal))
            .ok_or_else(|| {
                Error::bad_input(format!("`{text}` is not a number format")).with_help(
                    "use f16, bf16, f32, f64, fixed:N (N fractional bits), q15, q31, \
                     decimal:N (N digits), datatron205 or datatron220",
                )
            })?;
        format.checked()
    }
}

impl Format {
    /// For a menu: the formats that have names, and the usual sizes of the others.
    pub fn usual() -> impl Iterator<Item = Self> {
        let sized = [Self::Fixed(15), Self::Fixed(31), Self::Decimal(8)];
        NAMED.into_iter().map(|(_, format)| format).chain(sized)
    }

    /// Refuses a count of bits or digits that is out of bounds.
    pub(crate) fn checked(self) -> Result<Self> {
        match self {
            Self::Decimal(0) => Err(Error::bad_input("a decimal format needs at least one digit")
                .with_help("give the number of significant digits, as in decimal:8")),
            Self::Fixed(places) | Self::Decimal(places) if places > MOST_PLACES => {
                Err(Error::limit(format!("a format may have at most {MOST_PLACES} bits or digits")))
            }
            _ => Ok(self),
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Fixed(bits) => out.pad(&format!("fixed:{bits}")),
            Self::Decimal(digits) => out.pad(&format!("decimal:{digits}")),
            _ => out.pad(NAMED.iter().find(|(_, known)| known == self).ok_or(fmt::Error)?.0),
        }
    }
}

impl From<Format> for String {
    fn from(format: Format) -> Self {
        format.to_string()
    }
}

impl TryFrom<String> for Format {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ErrorKind;

    #[test]
    fn every_format_reads_back_from_its_name() {
        let counted = [Format::Fixed(0), Format::Fixed(31), Format::Decimal(8)];
        for format in NAMED.map(|(_, format)| format).into_iter().chain(counted) {
            assert_eq!(format.to_string().parse(), Ok(format));
        }
        assert_eq!(" Q15".parse(), Ok(Format::Fixed(15)));
        assert_eq!("double".parse(), Ok(Format::F64));
    }

    #[test]
    fn bad_names_are_refused() {
        let kind = |text: &str| text.parse::<Format>().unwrap_err().kind();
        for text in ["", "f33", "fixed", "fixed:", "fixed:-1", "decimal:0", "q1.15"] {
            assert_eq!(kind(text), ErrorKind::BadInput, "{text}");
        }
        assert_eq!(kind("fixed:99999999999999999999"), ErrorKind::Limit);
    }
}
