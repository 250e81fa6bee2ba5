//! What is to be approximated, and by which criterion.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::expr::{Expr, Interval};
use crate::{Error, Result};

/// How the difference between an approximation p and its function f is measured.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Measure {
    /// p − f.
    #[default]
    Absolute,
    /// p/f − 1.
    Relative,
    /// (p − f) w, for this weight w.
    Weighted(Expr),
}

impl fmt::Display for Measure {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Absolute => "absolute",
            Self::Relative => "relative",
            Self::Weighted(_) => "weighted",
        })
    }
}

/// A function, an interval and a measure of error.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Problem {
    /// The function to approximate.
    pub function: Expr,
    /// Where to approximate it.
    pub interval: Interval,
    /// How error is measured.
    pub measure: Measure,
}

impl Problem {
    /// The problem of making the absolute error small.
    pub fn new(function: Expr, interval: Interval) -> Self {
        Self { function, interval, measure: Measure::Absolute }
    }

    /// The same, from text such as `"sin(x)"` and `"0:pi/2"`.
    pub fn parse(function: &str, interval: &str) -> Result<Self> {
        Ok(Self::new(function.parse()?, interval.parse()?))
    }

    /// Measures the error in another way.
    #[must_use]
    pub fn with_measure(self, measure: Measure) -> Self {
        Self { measure, ..self }
    }

    /// Measures relative error.
    #[must_use]
    pub fn relative(self) -> Self {
        self.with_measure(Measure::Relative)
    }
}

/// A criterion for choosing coefficients.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Method {
    /// The least largest error.
    #[default]
    Minimax,
    /// The truncated Chebyshev series.
    Chebyshev,
    /// Interpolation at Chebyshev nodes.
    Interpolation,
    /// The least integral of the squared error.
    LeastSquares,
    /// The truncated Taylor series.
    Taylor,
    /// The rational function that matches the most terms of the Taylor series.
    Pade,
}

const METHODS: [(&str, Method); 6] = [
    ("minimax", Method::Minimax),
    ("chebyshev", Method::Chebyshev),
    ("interpolation", Method::Interpolation),
    ("least-squares", Method::LeastSquares),
    ("taylor", Method::Taylor),
    ("pade", Method::Pade),
];

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .pad(METHODS.iter().find(|(_, method)| method == self).map_or("", |(name, _)| name))
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let name = text.to_lowercase().replace('é', "e");
        METHODS.iter().find(|(known, _)| *known == name).map(|(_, method)| *method).ok_or_else(
            || {
                let help = format!("the methods are {}", METHODS.map(|(name, _)| name).join(", "));
                Error::bad_input(format!("there is no method called `{}`", text.escape_debug()))
                    .with_help(help)
            },
        )
    }
}
