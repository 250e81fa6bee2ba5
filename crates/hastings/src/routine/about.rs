//! What a routine is for, and what is known of its error.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::approximation::{Accuracy, ErrorBound};
use crate::expr::Interval;
use crate::format::{Format, IntegerType};
use crate::real::{Exact, Rounding};
use crate::{Error, Result};

/// The unit of an angle.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Unit {
    /// 2π to the circle.
    #[default]
    Radians,
    /// 360 to the circle.
    Degrees,
    /// 1 to the circle.
    Turns,
}

/// Each unit, its name, and the angle `x` in radians.
const UNITS: [(Unit, &str, &str); 3] = [
    (Unit::Radians, "radians", "x"),
    (Unit::Degrees, "degrees", "pi*x/180"),
    (Unit::Turns, "turns", "2*pi*x"),
];

impl Unit {
    /// The formula for the angle `x` in radians.
    pub(crate) fn angle(self) -> &'static str {
        UNITS[self as usize].2
    }

    /// A whole turn, to the nearest double.
    pub(crate) fn turn(self) -> f64 {
        match self {
            Self::Radians => std::f64::consts::TAU,
            Self::Degrees => 360.0,
            Self::Turns => 1.0,
        }
    }
}

impl FromStr for Unit {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let start = text.trim().to_ascii_lowercase();
        let found = UNITS.iter().find(|(_, name, _)| start.len() >= 3 && name.starts_with(&start));
        found.map(|&(unit, ..)| unit).ok_or_else(|| {
            Error::bad_input(format!("`{text}` is not a unit of angle"))
                .with_help("use radians, degrees or turns")
        })
    }
}

impl fmt::Display for Unit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(UNITS[*self as usize].1)
    }
}

/// What a result approximates. In a file, and displayed, it is a formula in `x`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(into = "String", from = "String")]
pub(crate) enum Function {
    Sin(Unit),
    Cos(Unit),
    Formula(String),
}

impl Function {
    pub(crate) fn unit(&self) -> Option<Unit> {
        if let Self::Sin(unit) | Self::Cos(unit) = *self { Some(unit) } else { None }
    }
}

impl From<String> for Function {
    fn from(formula: String) -> Self {
        let bare = formula.replace(' ', "").replace("(x*pi/180)", "(pi*x/180)");
        let mut known = UNITS.iter().flat_map(|&(unit, ..)| [Self::Sin(unit), Self::Cos(unit)]);
        known.find(|function| function.to_string() == bare).unwrap_or(Self::Formula(formula))
    }
}

impl From<Function> for String {
    fn from(function: Function) -> Self {
        function.to_string()
    }
}

impl fmt::Display for Function {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Sin(unit) => write!(f, "sin({})", UNITS[unit as usize].2),
            Self::Cos(unit) => write!(f, "cos({})", UNITS[unit as usize].2),
            Self::Formula(ref formula) => f.write_str(formula),
        }
    }
}

/// What a routine computes, and where it came from.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct About {
    /// The name in reports. Made into an identifier, it is also the default name in code.
    pub(crate) name: String,
    /// One sentence on the method.
    #[serde(default)]
    pub(crate) summary: String,
    pub(crate) format: Format,
    /// One for each result, or none for a fit to data.
    pub(crate) functions: Vec<Function>,
    /// The arguments that the routine is meant for. With none, it is meant for all.
    pub(crate) range: Option<Interval>,
    /// The fractional bits of an integer argument.
    #[serde(default)]
    pub(crate) argument_scale: u32,
    /// The fractional bits of an integer result.
    #[serde(default)]
    pub(crate) result_scale: u32,
    /// The integer type of the arguments, where one is named. It overrides the scale.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) argument_type: Option<IntegerType>,
    /// That of the results.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) result_type: Option<IntegerType>,
    /// The command that makes the routine.
    #[serde(default)]
    pub(crate) command: Option<String>,
    /// The same routine as source for a Datatron's assembler.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) assembly: Option<String>,
}

impl About {
    /// A routine for every argument, whose integers have the fractional bits of the format.
    pub(crate) fn new(name: impl Into<String>, format: Format, functions: Vec<Function>) -> Self {
        let scale = if let Format::Fixed(bits) = format { bits } else { 0 };
        Self {
            name: name.into(),
            summary: String::new(),
            format,
            functions,
            range: None,
            argument_scale: scale,
            result_scale: scale,
            argument_type: None,
            result_type: None,
            command: None,
            assembly: None,
        }
    }
}

/// What is known of a routine. A file that has been edited loses all of it.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Claims {
    pub(crate) proved: Option<Proved>,
    pub(crate) measured: Option<Measured>,
    /// Whether it is proved that no signed integer overflows, over the whole range.
    pub(crate) no_overflow: bool,
    /// The accuracy that was asked for. Its measure comes first in the head of the code.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) asked: Option<Accuracy>,
    /// What the proved error is made of.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) parts: Option<ErrorParts>,
    /// Whether `proved` holds whichever products a compiler fuses with their sums.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    pub(crate) holds_fused: bool,
    /// Further sentences for the head of the code.
    pub(crate) remarks: Vec<String>,
    /// Whether the remarks are about the user's own measure, and so come first.
    #[serde(skip)]
    pub(crate) remarks_lead: bool,
    /// Whether that measure is relative, though nothing else here shows it.
    #[serde(skip)]
    pub(crate) leads_with_relative: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub(crate) seen: Option<Seen>,
}

/// What running a routine showed, besides its errors. Arguments are given as text.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Seen {
    /// Whether every argument was tried.
    pub(crate) is_exhaustive: bool,
    /// Each property in words, with an argument at which it fails, if it does.
    pub(crate) properties: Vec<(String, Option<String>)>,
    /// The least argument tried, in magnitude, whose true value is too large for the format.
    pub(crate) overflows_at: Option<String>,
    /// One whose result is not finite, though its true value is a number of the format.
    pub(crate) not_finite_at: Option<String>,
    pub(crate) wrong_special_values: Vec<String>,
}

/// Proved bounds on the two parts of an error, each in its own measure.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct ErrorParts {
    /// On the error that exact arithmetic would leave.
    pub(crate) approximation: Accuracy,
    /// On what rounding adds to that.
    pub(crate) rounding: Accuracy,
}

/// Upper bounds on the whole error of every result: reduction, approximation and rounding.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Proved {
    /// On the absolute error.
    pub absolute: Exact,
    /// On the error in units in the last place of the true value.
    pub ulp: Option<Exact>,
    /// On the error as a share of the true value, or of the least normal number if that is more.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub relative: Option<Exact>,
    /// Where they hold, if that is less than the routine's range.
    pub on: Option<Interval>,
}

/// As in `at most 6.1e-8, and 0.93 ULP (proved)`: to five digits, unless a precision is given.
impl fmt::Display for Proved {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = f.precision().map_or(5, |digits| digits as u32);
        write!(f, "at most {}", figure(&self.absolute, digits))?;
        if let Some(ulp) = &self.ulp {
            write!(f, ", and {} ULP", figure(ulp, digits))?;
        }
        match &self.on {
            Some(on) => write!(f, " (proved for {} <= x <= {})", on.start(), on.end()),
            None => f.write_str(" (proved)"),
        }
    }
}

/// An upper bound in few digits, with an exponent unless it is of an ordinary size.
pub(crate) fn figure(bound: &Exact, digits: u32) -> String {
    let rounded = bound.round_to_digits(digits, Rounding::Up);
    if rounded.log10_floor().is_none_or(|power| (-1..i64::from(digits)).contains(&power)) {
        rounded.to_string()
    } else {
        rounded.to_scientific(digits, Rounding::Up)
    }
}

/// The largest errors seen over the routine's range.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Measured {
    pub(crate) absolute: ErrorBound,
    pub(crate) ulp: ErrorBound,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub(crate) relative: Option<ErrorBound>,
    pub(crate) inputs: u64,
}
