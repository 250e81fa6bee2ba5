//! Says what a set of magic constants computes, how it was made, and whether one is mistyped.
//!
//! ```
//! use hastings::recover::{Hints, Method, Pasted, recover};
//!
//! let pasted = Pasted::read("((0.0727102*z - 0.6432294)*z + 1.5706268)*x")?;
//! let found = &recover(&pasted, &Hints::default())?[0];
//! assert_eq!(found.problem.function.text(), "sin(pi*x/2)");
//! assert_eq!(found.problem.interval.to_string(), "-1:1");
//! assert_eq!(found.method, Method::MinimaxRelative);
//! # Ok::<(), hastings::Error>(())
//! ```
//!
//! Every choice in an explanation (an order, a function, a scale, an interval, a method, a slip)
//! has a cost in bits, and every digit that it accounts for earns some. The explanation with the
//! most to spare wins, and none is given unless enough is left over.

// The text becomes lists of numbers, and those become layouts: polynomials that it may mean.
mod layout;
mod read;
// A quick survey of every layout against a library of functions gives a few leads.
mod centred;
mod formula;
mod library;
mod profile;
mod seeds;
mod simple;
mod survey;
// Each lead is studied by refitting it with every recipe.
mod analysis;
mod evidence;
mod linear;
mod ranges;
mod recipe;
mod refit;
mod residual;
mod set;
mod study;
// Whole functions, tables and rational functions are known by their values.
mod values;
// The best study is reported.
mod famous;
mod json;
mod matches;
mod reading;
mod search;
mod tuning;

pub use json::to_json;
pub use matches::{Comparison, Improvement, Kind, Match, Method, Suspect};

pub use crate::text::Slip;
pub use read::{Pasted, StoredFormat};
pub use reading::{Entry, Reading};
pub(crate) use search::search;

use crate::Result;
use crate::expr::{Expr, Interval};

/// What is known beforehand.
#[derive(Clone, Debug, Default)]
pub struct Hints {
    function: Option<Expr>,
    interval: Option<Interval>,
}

impl Hints {
    /// Tries this function, at any scale, instead of the library.
    #[must_use]
    pub fn function(self, function: Expr) -> Self {
        Self { function: Some(function), ..self }
    }

    /// Takes this for the interval.
    #[must_use]
    pub fn interval(self, interval: Interval) -> Self {
        Self { interval: Some(interval), ..self }
    }
}

/// Finds what the pasted code or numbers approximate. Each function of the text gets a match, in
/// their order. For other numbers, the best match comes first, then any close rival to it, then the
/// matches for other sets. There are none if nothing is recognised.
///
/// # Errors
/// Only if a limit is passed.
pub fn recover(pasted: &Pasted, hints: &Hints) -> Result<Vec<Match>> {
    Ok(search(pasted, hints)?.0)
}
