//! The closed interval on which a function is approximated.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::{Expr, Operator, parse};
use crate::real::{Ball, Exact, Mag};
use crate::{Error, Result};

/// The width is at least 2 to minus this power, both absolutely and beside the ends: about 1e-300.
const NARROWEST: i64 = 997;

/// A closed interval between two constant formulas, written `A:B`.
///
/// ```
/// let quarter_turn: hastings::expr::Interval = "0:pi/2".parse()?;
/// assert_eq!(quarter_turn.to_f64(), (0.0, std::f64::consts::FRAC_PI_2));
/// # Ok::<(), hastings::Error>(())
/// ```
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "[String; 2]", into = "[String; 2]")]
pub struct Interval {
    start: Expr,
    end: Expr,
    /// The nearest `f64` to each end, and the width: worked out once, as they are asked for often.
    nearest: (f64, f64),
    width: Ball,
    /// Whether the end itself is left to the next piece. That matters only where a function jumps.
    is_open: bool,
}

impl PartialEq for Interval {
    fn eq(&self, other: &Self) -> bool {
        (&self.start, &self.end) == (&other.start, &other.end)
    }
}

impl Interval {
    /// The interval from `start` to `end`, which must be constant and in that order.
    pub fn new(start: Expr, end: Expr) -> Result<Self> {
        let interval = Self::unchecked(start, end);
        let Self { start, end, .. } = &interval;
        if !start.is_constant() || !end.is_constant() {
            return Err(Error::bad_input(format!("the ends of {interval} are not constants"))
                .with_help("give two numbers, as in 0:pi/2"));
        }
        let (low, high) = interval.to_f64();
        if !low.is_finite() || !high.is_finite() {
            return Err(Error::limit(format!("{interval} reaches beyond the limit of ±1.79e308"))
                .with_help("rescale the variable"));
        }
        let width = interval.width();
        if width.is_negative() {
            return Err(Error::bad_input(format!("the interval {interval} runs backwards"))
                .with_help(format!("write {end}:{start}")));
        } else if width.contains_zero() {
            return Err(Error::bad_input(format!("the interval {interval} is a single point"))
                .with_help("give two different ends"));
        } else if width.mag().scaled(NARROWEST) < Mag::from_f64(low.abs().max(1.0)) {
            let error = Error::limit(format!(
                "{interval} is narrower than the limit of 1e-300, or of 1e-300 of its ends"
            ));
            return Err(error.with_help("shift and rescale the variable"));
        }
        Ok(interval)
    }

    /// The interval between the exact values of two doubles.
    pub fn from_f64(start: f64, end: f64) -> Result<Self> {
        let (Some(low), Some(high)) = (Exact::from_f64(start), Exact::from_f64(end)) else {
            return Err(Error::bad_input(format!("the ends of {start}:{end} are not both finite"))
                .with_help("give two finite numbers"));
        };
        Self::between(low, high)
    }

    pub(crate) fn between(start: Exact, end: Exact) -> Result<Self> {
        Self::new(start.into(), end.into())
    }

    /// Reads `A:B`.
    pub fn parse(text: &str) -> Result<Self> {
        let lone = |at: &usize| !text[..*at].ends_with(':') && !text[at + 1..].starts_with(':');
        let colons: Vec<usize> = text.match_indices(':').map(|(at, _)| at).filter(lone).collect();
        let [colon] = colons[..] else {
            let error = Error::bad_input("an interval is two ends with a colon between them");
            return Err(error
                .with_help("write it like 0:1 or -pi/4:pi/4")
                .with_place(text, 0..text.len()));
        };
        Self::new(parse::constant(text, 0..colon)?, parse::constant(text, colon + 1..text.len())?)
    }

    /// The lower end.
    pub fn start(&self) -> &Expr {
        &self.start
    }

    /// The upper end.
    pub fn end(&self) -> &Expr {
        &self.end
    }

    /// The nearest `f64` to each end.
    pub fn to_f64(&self) -> (f64, f64) {
        self.nearest
    }

    fn unchecked(start: Expr, end: Expr) -> Self {
        let (low, high) = (start.value(100), end.value(100));
        let nearest = |end: &Ball| {
            if end.mag().exponent().abs() < 2000 {
                end.mid().to_exact().to_f64()
            } else {
                end.to_f64()
            }
        };
        let width = match &high - &low {
            width if width.rad() < width.mig().scaled(-64) => width,
            _ => end.combine(Operator::Sub, &start).value(64),
        };
        Self { nearest: (nearest(&low), nearest(&high)), width, start, end, is_open: false }
    }

    /// The same interval, as that of a piece which another follows.
    pub(crate) fn without_end(self) -> Self {
        Self { is_open: true, ..self }
    }

    pub(crate) fn is_open(&self) -> bool {
        self.is_open
    }

    pub(crate) fn width(&self) -> Ball {
        self.width.clone()
    }

    /// Whether the ends are opposite: to a thousand bits, or to 64 if they are spelt alike.
    pub(crate) fn is_symmetric(&self) -> bool {
        let sum = || self.start.combine(Operator::Add, &self.end);
        let spelt_alike = self.start.text().strip_prefix('-') == Some(self.end.text());
        self.nearest.0 == -self.nearest.1
            && sum().value_at(&Exact::ZERO, if spelt_alike { 64 } else { 1024 }).contains_zero()
    }

    /// The interval less a constant.
    pub(crate) fn shifted(&self, by: &Exact) -> Self {
        let shift = |end: &Expr| end.combine(Operator::Sub, &by.clone().into());
        if by.is_zero() {
            self.clone()
        } else {
            Self::unchecked(shift(&self.start), shift(&self.end))
        }
    }
}

impl FromStr for Interval {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
    }
}

impl TryFrom<[String; 2]> for Interval {
    type Error = Error;

    fn try_from([start, end]: [String; 2]) -> Result<Self> {
        Self::new(Expr::parse_constant(&start)?, Expr::parse_constant(&end)?)
    }
}

impl From<Interval> for [String; 2] {
    fn from(interval: Interval) -> Self {
        [interval.start.to_string(), interval.end.to_string()]
    }
}

impl fmt::Display for Interval {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}:{}", self.start, self.end)
    }
}
