//! The result of a measurement, as data, as text and as JSON.

use std::fmt;

use serde::{Serialize, Serializer};
use serde_json::json;

use crate::approximation::{Accuracy, ErrorBound, Known};
use crate::expr::Interval;
use crate::format::Format;
use crate::real::Exact;
use crate::routine::{Number, Proved, figure};

/// A way to measure an error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Metric {
    /// The distance from the true value.
    Absolute,
    /// That in units in the last place of the true value.
    #[default]
    Ulp,
    /// That as a share of the true value, or of the least normal number if that is more.
    Relative,
}

impl Metric {
    pub(crate) const ALL: [Self; 3] = [Self::Absolute, Self::Ulp, Self::Relative];

    /// The measure in which a limit is given.
    pub(crate) fn of(accuracy: &Accuracy) -> Self {
        match accuracy {
            Accuracy::Absolute(_) => Self::Absolute,
            Accuracy::Ulps(_) => Self::Ulp,
            Accuracy::Relative(_) => Self::Relative,
        }
    }
}

impl fmt::Display for Metric {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["absolute", "ULP", "relative"][*self as usize])
    }
}

/// A result that is not the one right result.
#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Wrong {
    /// The argument.
    pub x: Number,
    /// The second argument, if the function has two.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub second: Option<Number>,
    /// The result there.
    pub found: Number,
    /// The right result.
    pub right: Number,
}

impl Wrong {
    /// What tells one fault from another: the side of zero, and the class of each result.
    pub(super) fn kind(&self) -> impl PartialEq + use<> {
        let class = |y: f64| (y.is_nan(), y.is_infinite().then_some(y > 0.0));
        (self.x.to_f64() < 0.0, class(self.found.to_f64()), class(self.right.to_f64()))
    }
}

impl fmt::Display for Wrong {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} gives {}, not {}", place(self.x, self.second), self.found, self.right)
    }
}

/// As in `x = 0.5`, or `(0.5, 2)` for two arguments.
fn place(first: Number, second: Option<Number>) -> String {
    second.map_or(format!("x = {first}"), |second| format!("({first}, {second})"))
}

/// One of the worst arguments.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Offender {
    /// The argument.
    pub x: Number,
    /// The result there.
    pub found: Number,
    /// The nearest number to the true value.
    pub right: Number,
    /// The error, in the measure that was asked for, unless it is not finite.
    pub error: Option<Exact>,
}

/// Each number is given in decimal, and as C's `%a` has it or as its code.
impl Serialize for Offender {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { x, found, right, error } = self;
        let error = error.as_ref().map_or("inf".into(), |error| figure(error, ErrorBound::DIGITS));
        let [x_hex, found_hex, right_hex] = [x, found, right].map(|&number| hexadecimal(number));
        json!({"x": x, "found": found, "right": right, "error": error,
            "hex": {"x": x_hex, "found": found_hex, "right": right_hex}})
        .serialize(serializer)
    }
}

impl fmt::Display for Offender {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = self.error.as_ref().map_or("inf".into(), |error| figure(error, 6));
        let [x, found, right] = [self.x, self.found, self.right].map(hexadecimal);
        write!(f, "{size} at x = {x} ({}) gives {found}", self.x)?;
        if found == right { Ok(()) } else { write!(f, ", not {right}") }
    }
}

/// A binary float as C's `%a` prints it, an integer as its bits, and any other number as it is.
pub(crate) fn hexadecimal(number: Number) -> String {
    let (ty, x) = (number.port.ty, number.to_f64());
    if ty.is_integer() {
        return format!("{:#0digits$x}", number.bits, digits = 2 + ty.width() as usize / 4);
    } else if !ty.is_float() || !x.is_finite() {
        return number.to_string();
    }
    let (sign, field) = (if x.is_sign_negative() { "-" } else { "" }, x.abs().to_bits() >> 52);
    let digits = format!(".{:013x}", x.to_bits() & ((1 << 52) - 1));
    let exponent = if x == 0.0 { 0 } else { field.max(1) as i64 - 1023 };
    let digits = digits.trim_end_matches('0').trim_end_matches('.');
    format!("{sign}0x{}{digits}p{exponent:+}", field.min(1))
}

/// The largest error found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Worst {
    /// Its size; or `None` if a result was infinite or NaN where the function has a value, or if it
    /// is relative to a zero.
    pub size: Option<Exact>,
    /// The argument that gives it.
    pub argument: Number,
    /// The second argument, if the function has two.
    pub second: Option<Number>,
    /// The result there.
    pub result: Number,
    /// Whether every argument was tried.
    pub known: Known,
}

impl Worst {
    /// The size as a double, which may be infinite.
    pub fn to_f64(&self) -> f64 {
        self.size.as_ref().map_or(f64::INFINITY, Exact::to_f64)
    }

    /// The same as an enclosure, if it is finite.
    pub(crate) fn bound(&self) -> Option<ErrorBound> {
        let size = self.size.as_ref()?;
        Some(ErrorBound::new(size, size, self.argument.to_exact()?, self.known))
    }
}

/// The size, rounded up: to four digits unless a precision is given.
impl fmt::Display for Worst {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digits = f.precision().map_or(4, |digits| digits as u32);
        f.write_str(&self.size.as_ref().map_or("inf".into(), |size| figure(size, digits)))
    }
}

/// An error object, whose figures are `inf` if the size is not finite.
impl Serialize for Worst {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self.bound() {
            Some(bound) => bound.serialize(serializer),
            None => {
                json!({"lower": "inf", "upper": "inf", "at": self.argument, "known": self.known})
                    .serialize(serializer)
            }
        }
    }
}

/// Something that a good routine does, and whether this one did for every argument tried.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Property {
    /// `within_one`, `symmetric`, `monotonic`, `zero`, `quarter_turns`, `subnormals`, `infinities`
    /// or `nan`.
    pub name: &'static str,
    /// An argument for which it does not hold.
    pub fails_at: Option<Number>,
}

impl Property {
    /// The property in words.
    pub(super) fn description(&self) -> &'static str {
        match self.name {
            "within_one" => "within [-1, 1]",
            "zero" => "right at zero",
            "quarter_turns" => "exact at quarter turns",
            "subnormals" => "right for subnormals",
            "infinities" => "NaN for infinities",
            "nan" => "NaN for NaN",
            plain => plain,
        }
    }
}

/// What trying a routine found.
#[derive(Clone, Debug, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Measurement {
    /// The formula that each result was compared with.
    pub against: Vec<String>,
    /// The range of the arguments, unless they were all the finite ones.
    pub interval: Option<Interval>,
    /// The largest absolute error.
    pub absolute: Worst,
    /// The largest error in units in the last place of the true value.
    pub ulp: Worst,
    /// The largest relative error.
    pub relative: Worst,
    /// How many arguments were tried.
    pub inputs: u64,
    /// How many of them took an error exit, and so have no error.
    pub error_exits: u64,
    /// How many have none because the function is undefined there, or beyond the format.
    pub undefined: u64,
    /// How many results are not the nearest number to the true value. Each is decided exactly.
    pub misrounded: u64,
    /// Wrong results at zeros, infinities and NaN, outside the domain, at poles and on overflow. Where
    /// a stretch of arguments has the same fault, one stands for it.
    pub wrong_special_values: Vec<Wrong>,
    /// How many such results there were in all.
    pub wrong_special_count: u64,
    /// The least argument tried, in magnitude, whose true value is too large for the format.
    pub overflows_at: Option<Number>,
    /// The worst arguments, if any were asked for, largest error first.
    pub worst: Vec<Offender>,
    /// The properties that apply to this function and this format.
    #[serde(serialize_with = "by_name")]
    pub properties: Vec<Property>,
    /// The bounds that the routine carries, if they are about these formulas. Their `on` is the
    /// range that they hold on, which need not be the one measured.
    pub proved: Option<Proved>,
}

fn by_name<S: Serializer>(properties: &[Property], serializer: S) -> Result<S::Ok, S::Error> {
    let entry =
        |p: &Property| (p.name, json!({"holds": p.fails_at.is_none(), "fails_at": p.fails_at}));
    serializer.collect_map(properties.iter().map(entry))
}

impl Measurement {
    /// The largest error in each measure, and nothing else.
    pub(crate) fn new([absolute, ulp, relative]: [Worst; 3], inputs: u64, misrounded: u64) -> Self {
        Self {
            against: Vec::new(),
            interval: None,
            absolute,
            ulp,
            relative,
            inputs,
            error_exits: 0,
            undefined: 0,
            misrounded,
            wrong_special_values: Vec::new(),
            wrong_special_count: 0,
            overflows_at: None,
            worst: Vec::new(),
            properties: Vec::new(),
            proved: None,
        }
    }

    /// The largest error in a measure.
    pub fn largest(&self, metric: Metric) -> &Worst {
        [&self.absolute, &self.ulp, &self.relative][metric as usize]
    }

    /// Whether the error in ULP says anything. It does not once it is as large as the true value,
    /// as happens near a zero of the function unless the routine was built for it.
    pub fn keeps_a_digit(&self) -> bool {
        self.ulp.size.as_ref().is_some_and(|ulps| leaves_a_digit(ulps, self.ulp.result.format()))
    }
}

/// Whether so many units in the last place are less than any normal number of a floating format
/// has. In fixed point every unit is the same, so the count always means something.
pub(crate) fn leaves_a_digit(ulps: &Exact, format: Format) -> bool {
    format.floating().is_none() || ulps * format.ulp(&Exact::ONE) < Exact::ONE
}

/// A few lines for a person, each with a label in the first twelve columns.
impl fmt::Display for Measurement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let all = if self.absolute.known == Known::Exhaustive { "all " } else { "" };
        write!(f, "measured    on {all}{} arguments ({})", self.inputs, self.absolute.known)?;
        if self.error_exits > 0 {
            write!(f, ", of which {} took an error exit", self.error_exits)?;
        }
        if self.undefined > 0 {
            write!(f, "; for {} the true value is undefined or overflows", self.undefined)?;
        }
        for metric in Metric::ALL {
            let worst @ Worst { argument, second, result, .. } = self.largest(metric);
            let size = match metric {
                Metric::Ulp if !self.keeps_a_digit() => "no digit is right".into(),
                _ => worst.to_string(),
            };
            write!(
                f,
                "\n{metric:<12}{size} at {}, which gives {result}",
                place(*argument, *second)
            )?;
        }
        write!(f, "\nmisrounded  {} of the results", self.misrounded)?;
        for wrong in &self.wrong_special_values {
            write!(f, "\nwrong       {wrong}")?;
        }
        if self.wrong_special_count > self.wrong_special_values.len() as u64 {
            write!(
                f,
                "\n            and more of these kinds: {} in all",
                self.wrong_special_count
            )?;
        }
        let (kept, broken): (Vec<_>, Vec<_>) =
            self.properties.iter().partition(|p| p.fails_at.is_none());
        if !kept.is_empty() {
            let kept: Vec<&str> = kept.into_iter().map(Property::description).collect();
            let sampled = if all.is_empty() { " (on the sample)" } else { "" };
            write!(f, "\nis          {}{sampled}", kept.join("; "))?;
        }
        for property in broken {
            let x = property.fails_at.map(|x| x.to_string()).unwrap_or_default();
            write!(f, "\nis not      {}, at x = {x}", property.description())?;
        }
        for (place, offender) in self.worst.iter().enumerate() {
            write!(f, "\n{:<12}{offender}", if place == 0 { "worst" } else { "" })?;
        }
        Ok(())
    }
}
