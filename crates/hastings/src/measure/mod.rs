//! The error of a routine as it really rounds, found by trying its arguments.
//!
//! Quick references, good to a millionth of a unit in the last place, find the worst arguments.
//! The errors reported are then computed there by ball arithmetic.
//!
//! ```
//! use hastings::measure::{Effort, measure};
//!
//! let routine = hastings::catalog::load("maclaurin-sin")?;
//! let found = measure(&routine, &Effort::Quick.into(), &|_done, _total| {})?;
//! assert_eq!(format!("{:.3} ({})", found.absolute, found.absolute.known), "3.55e-6 (sampled)");
//! # Ok::<(), hastings::Error>(())
//! ```

mod binary;
mod block;
mod circular;
mod curve;
mod double;
mod findings;
mod foreign;
mod ladder;
#[cfg(any(unix, windows))]
mod library;
mod local;
mod order;
mod pairs;
mod rounding;
mod sample;
mod scale;
mod special;
mod subject;
mod tally;
#[cfg(test)]
mod tests;
mod trial;
mod truth;

pub(crate) use binary::Binary;
pub(crate) use circular::true_value;
pub use curve::{Deviation, Point, by_decade, curve, deviations};
pub use findings::{Measurement, Metric, Offender, Property, Worst, Wrong};
pub(crate) use findings::{hexadecimal, leaves_a_digit};
pub use foreign::Foreign;
pub use subject::Subject;
use trial::Trial;

use crate::approximation::Known;
use crate::expr::{Expr, Interval};
use crate::routine::{Measured, Routine, Seen};
use crate::{Error, Result};

/// The most of the worst arguments that can be listed.
const MOST_WORST: usize = 1000;

/// How many arguments to try. Where there are few, each of these tries them all.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// Some thousands, for a search that measures many candidates.
    Quick,
    /// As many as take a fraction of a second.
    #[default]
    Standard,
    /// All of them in a binary format of up to 32 bits, unless that would take minutes, as it does
    /// for 2^32 calls of some 200 steps. Otherwise as many as take a second or so.
    Thorough,
    /// All of them if there are at most 2^32, or 2^28 decimal ones. Otherwise some millions.
    Exhaustive,
}

/// What to measure against, where, and how hard.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// A formula for the first result, in place of the subject's own.
    pub against: Option<Expr>,
    /// A range in place of the subject's own.
    pub on: Option<Interval>,
    /// How many arguments to try.
    pub effort: Effort,
    /// How many of the worst arguments to list.
    pub worst: usize,
    /// The measure by which they are the worst.
    pub metric: Metric,
    /// A function of two arguments, in place of the subject's own.
    pub(crate) against_two: Option<Binary>,
}

impl From<Effort> for Options {
    fn from(effort: Effort) -> Self {
        Self { effort, ..Self::default() }
    }
}

/// Measures a routine or a C function, on all cores.
///
/// A sample always has the ends of the range and, for a sine or cosine, the arguments nearest to
/// multiples of π/2. Above [`Effort::Quick`], more are then tried around the worst. `progress` is
/// told how many arguments are done, and how many there are so far.
pub fn measure<'a>(
    subject: impl Into<Subject<'a>>,
    options: &Options,
    progress: &(dyn Fn(u64, u64) + Sync),
) -> Result<Measurement> {
    let subject = subject.into();
    let own = Binary::of(subject.functions()).filter(|_| options.against.is_none());
    if let Some(function) = options.against_two.or(own) {
        // A phase is in turns, whichever unit is named.
        let is_phase = subject.ports()[1].integer.is_some_and(|ty| ty.is_phase());
        let is_angle = matches!(function, Binary::Atan2(_));
        let function = if is_phase && is_angle {
            Binary::Atan2(crate::routine::Unit::Turns)
        } else {
            function
        };
        return pairs::measure(subject, function, options, progress);
    }
    let trial = Trial::new(subject, options)?;
    trial.measure(&trial.stretches()?, options.effort, progress)
}

/// Every argument of the range whose result is not the nearest number to the true value, with the
/// right result, in order of magnitude. Each is decided exactly, and ties go to even.
///
/// It is an error if there are more than `most`, or more arguments than a sweep can try.
pub fn misrounded<'a>(
    subject: impl Into<Subject<'a>>,
    options: &Options,
    most: usize,
    progress: &(dyn Fn(u64, u64) + Sync),
) -> Result<Vec<Wrong>> {
    Trial::new(subject.into(), options)?.list_misrounded(most, progress)
}

/// Measures a routine over its own range, and keeps what was found for its file and its code.
pub fn record(
    routine: &mut Routine,
    effort: Effort,
    progress: &(dyn Fn(u64, u64) + Sync),
) -> Result<Measurement> {
    let found = measure(&*routine, &effort.into(), progress)?;
    keep(routine, &found);
    Ok(found)
}

/// Puts what was found over a routine's range among its claims.
pub(crate) fn keep(routine: &mut Routine, found: &Measurement) {
    let errors = found.absolute.bound().zip(found.ulp.bound());
    let shown = |x: crate::routine::Number| x.to_string();
    let claims = &mut routine.claims;
    claims.measured = errors.map(|(absolute, ulp)| Measured {
        absolute,
        ulp,
        relative: found.relative.bound(),
        inputs: found.inputs,
    });
    let properties = found.properties.iter();
    claims.seen = Some(Seen {
        is_exhaustive: found.absolute.known == Known::Exhaustive,
        properties: properties.map(|p| (p.description().into(), p.fails_at.map(shown))).collect(),
        overflows_at: found.overflows_at.map(shown),
        not_finite_at: found.absolute.size.is_none().then(|| shown(found.absolute.argument)),
        wrong_special_values: found.wrong_special_values.iter().map(Wrong::to_string).collect(),
    });
}

fn check_worst(count: usize) -> Result<usize> {
    if count > MOST_WORST {
        return Err(Error::limit(format!(
            "at most {MOST_WORST} of the worst arguments can be listed"
        ))
        .with_help(format!("ask for fewer, as in --worst {MOST_WORST}")));
    }
    Ok(count)
}
