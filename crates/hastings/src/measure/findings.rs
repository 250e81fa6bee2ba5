//! The result of a measurement, as data, as text and as JSON.

use std::fmt;

use serde::{Serialize, Serializer};
use serde_json::json;

use crate::approximation::{ErrorBound, Known};
use crate::expr::Interval;
use crate::format::Format;
use crate::real::Exact;
use crate::routine::{Number, Proved, figure};

/// The largest error found.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Worst {
    /// Its size; or `None` if a result was infinite or NaN where the function has a value.
    pub size: Option<Exact>,
    /// The argument that gives it.
    pub argument: Number,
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
    fn description(&self) -> &'static str {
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
    /// How many arguments were tried.
    pub inputs: u64,
    /// How many of them took an error exit, and so have no error.
    pub error_exits: u64,
    /// How many have none because the function is undefined there, or beyond the format.
    pub undefined: u64,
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
            write!(f, "; for {} the function has no value in the format", self.undefined)?;
        }
        let ulps = if self.keeps_a_digit() { &self.ulp.to_string() } else { "no digit is right" };
        let absolute = self.absolute.to_string();
        for (label, size, worst) in
            [("absolute", &*absolute, &self.absolute), ("ULP", ulps, &self.ulp)]
        {
            let Worst { argument, result, .. } = worst;
            write!(f, "\n{label:<12}{size} at x = {argument}, which gives {result}")?;
        }
        let (kept, broken): (Vec<_>, Vec<_>) =
            self.properties.iter().partition(|p| p.fails_at.is_none());
        if !kept.is_empty() {
            let kept: Vec<&str> = kept.into_iter().map(Property::description).collect();
            write!(f, "\nis          {}", kept.join("; "))?;
        }
        for property in broken {
            let x = property.fails_at.map(|x| x.to_string()).unwrap_or_default();
            write!(f, "\nis not      {}, at x = {x}", property.description())?;
        }
        Ok(())
    }
}
