//! The size of a largest error, and how it is known.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::real::{Exact, Rounding};

/// How an error figure is known, from the surest way to the least sure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Known {
    /// By rigorous arithmetic, for every argument in the range.
    Proved,
    /// By trying every input.
    Exhaustive,
    /// By trying some inputs: a larger error may exist.
    Sampled,
}

impl fmt::Display for Known {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::Proved => "proved",
            Self::Exhaustive => "exhaustive",
            Self::Sampled => "sampled",
        })
    }
}

/// An enclosure of the largest magnitude of an error.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ErrorBound {
    /// The error is at least this large somewhere.
    pub lower: Exact,
    /// The error is nowhere larger; or if it is sampled, none larger was seen.
    pub upper: Exact,
    /// An argument near which the error is largest.
    pub at: Exact,
    /// How the figures are known.
    pub known: Known,
}

impl ErrorBound {
    /// The significant digits kept of each figure.
    pub(crate) const DIGITS: u32 = 12;

    /// Rounds the figures outward.
    pub(crate) fn new(lower: &Exact, upper: &Exact, at: Exact, known: Known) -> Self {
        let lower = lower.round_to_digits(Self::DIGITS, Rounding::Down);
        Self { lower, upper: upper.round_to_digits(Self::DIGITS, Rounding::Up), at, known }
    }

    /// The bound on the larger of two errors.
    pub(crate) fn max(&self, other: &Self) -> Self {
        let worse = if other.upper > self.upper { other } else { self };
        Self {
            lower: self.lower.clone().max(other.lower.clone()),
            known: self.known.max(other.known),
            ..worse.clone()
        }
    }
}

/// The upper figure, rounded up, and how it is known: `3.338113e-9 (proved)`.
impl fmt::Display for ErrorBound {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.upper.is_zero() {
            return write!(formatter, "0 ({})", self.known);
        }
        let digits = formatter.precision().map_or(7, |digits| digits as u32);
        write!(formatter, "{} ({})", self.upper.to_scientific(digits, Rounding::Up), self.known)
    }
}
