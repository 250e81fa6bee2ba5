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
mod sample;
mod special;
mod subject;
mod tally;
#[cfg(test)]
mod tests;
mod truth;

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

pub(crate) use circular::true_value;
pub use curve::{Deviation, Point, by_decade, curve, deviations};
pub(crate) use findings::leaves_a_digit;
pub use findings::{Measurement, Property, Worst};
pub use foreign::Foreign;
use ladder::{Ladder, Signs, Stretch};
use sample::Job;
pub use subject::Subject;
use tally::{Peak, Tally};
use truth::Truth;

use crate::approximation::Known;
use crate::expr::{Expr, Interval};
use crate::routine::{Function, Measured, Number, Port, Proved, Routine};
use crate::{Error, Result};

/// How many times a sample is followed by another around its worst arguments.
const CLOSER_LOOKS: usize = 3;
/// The most steps, over all arguments, of a sweep that [`Effort::Thorough`] makes.
const MOST_WORK: u128 = 800_000_000_000;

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
    let trial = Trial::new(subject.into(), options)?;
    trial.measure(&trial.stretches()?, options.effort, progress)
}

/// Measures a routine over its own range, and keeps the largest errors for its file and its code.
pub fn record(
    routine: &mut Routine,
    effort: Effort,
    progress: &(dyn Fn(u64, u64) + Sync),
) -> Result<Measurement> {
    let found = measure(&*routine, &effort.into(), progress)?;
    let errors = found.absolute.bound().zip(found.ulp.bound());
    routine.claims.measured =
        errors.map(|(absolute, ulp)| Measured { absolute, ulp, inputs: found.inputs });
    Ok(found)
}

/// A subject, and what it is held to.
struct Trial<'a> {
    subject: Subject<'a>,
    argument: Port,
    result: Port,
    scale: block::Scale,
    functions: Vec<Function>,
    truths: Vec<Truth>,
    range: Option<Interval>,
}

impl<'a> Trial<'a> {
    fn new(subject: Subject<'a>, options: &Options) -> Result<Self> {
        let functions = match &options.against {
            Some(formula) => vec![formula.to_string().into()],
            None => subject.functions().to_vec(),
        };
        if functions.is_empty() {
            return Err(Error::bad_input(format!(
                "it is not known what {} computes",
                subject.name()
            ))
            .with_help("say so, as in --against 'sin(x)'"));
        }
        let truths = functions.iter().map(Truth::new).collect::<Result<_>>()?;
        let [argument, result] = subject.ports();
        let range = options.on.as_ref().or(subject.range()).cloned();
        Ok(Self {
            subject,
            argument,
            result,
            scale: block::Scale::new(result),
            functions,
            truths,
            range,
        })
    }

    /// At least one stretch.
    fn stretches(&self) -> Result<Vec<Stretch>> {
        let stretches = Ladder(self.argument).stretches(self.range.as_ref());
        if stretches.is_empty() {
            let message = format!("the range holds no argument of {}", self.subject.name());
            return Err(Error::bad_input(message).with_help("give a wider range with --on"));
        }
        Ok(stretches)
    }

    /// How many arguments to sample, unless all are to be tried.
    fn samples(&self, stretches: &[Stretch], effort: Effort) -> Option<usize> {
        let ty = self.argument.ty;
        let is_binary = !ty.is_decimal() && !ty.is_word();
        let count: u128 = stretches.iter().map(Stretch::count).sum();
        let steps = self.subject.routine().map_or(1, |routine| routine.program.steps().len());
        let is_short = ty.width() <= 32 && count * steps as u128 <= MOST_WORK;
        // The base-2 logarithms of the most arguments to sweep, and of the number to sample.
        let (most, samples) = match (effort, is_binary) {
            (Effort::Quick, true) => (17, 13),
            (Effort::Quick, false) => (14, 12),
            (Effort::Standard, true) => (22, 18),
            (Effort::Standard | Effort::Thorough, false) => (18, 17),
            (Effort::Thorough, true) if !is_short => (24, 21),
            (Effort::Thorough | Effort::Exhaustive, true) => (32, 21),
            (Effort::Exhaustive, false) => (28, 19),
        };
        // A formula may need a ball for every sample.
        let fewer = if self.functions[0].unit().is_some() { 0 } else { 2 };
        (count > 1 << most).then_some(1 << (samples - fewer))
    }

    /// What the arguments show, how many were tried, and whether those were all.
    fn try_arguments(
        &self,
        stretches: &[Stretch],
        effort: Effort,
        progress: &(dyn Fn(u64, u64) + Sync),
    ) -> (Tally, u64, Known) {
        let (mut inputs, done) = (0, AtomicU64::new(0));
        let mut run = |jobs: &[Job]| -> Vec<Tally> {
            inputs += jobs.iter().map(Job::count).sum::<u64>();
            let tally = |job: &Job| {
                crate::watch::checkpoint();
                let tally = self.tally(job);
                progress(done.fetch_add(job.count(), Ordering::Relaxed) + job.count(), inputs);
                tally
            };
            jobs.par_iter().with_max_len(1).map(tally).collect()
        };
        let merged = |tallies: Vec<Tally>| tallies.into_iter().fold(Tally::default(), Tally::merge);
        let Some(samples) = self.samples(stretches, effort) else {
            return (merged(run(&sample::all(stretches))), inputs, Known::Exhaustive);
        };

        let ladder = Ladder(self.argument);
        let mut tried = sample::spread(ladder, stretches, samples);
        if let Some(unit) = self.functions[0].unit() {
            let (eighths, stride) = if effort == Effort::Quick { (64, 16) } else { (4096, 1) };
            tried.extend(sample::hardest(ladder, stretches, unit, eighths, stride));
        }
        let mut jobs = sample::listed(stretches, tried.clone());
        let mut tallies = run(&jobs);
        for _ in (0..CLOSER_LOOKS).filter(|_| effort != Effort::Quick) {
            tried.sort_unstable();
            let mut rungs = sample::around_worst(&jobs, &tallies, samples / 8);
            rungs.retain(|rung| tried.binary_search(rung).is_err());
            tried.extend(&rungs);
            let closer = sample::listed(stretches, rungs);
            tallies.extend(run(&closer));
            jobs.extend(closer);
        }
        (merged(tallies), inputs, Known::Sampled)
    }

    /// The routine's own bounds, with the range that they hold on, if they are about these functions.
    fn proved(&self) -> Option<Proved> {
        let routine = self.subject.routine().filter(|r| r.about.functions == self.functions)?;
        let proved = routine.proved()?.clone();
        Some(Proved { on: proved.on.or(routine.range().cloned()), ..proved })
    }

    fn measure(
        &self,
        stretches: &[Stretch],
        effort: Effort,
        progress: &(dyn Fn(u64, u64) + Sync),
    ) -> Result<Measurement> {
        let (tally, inputs, known) = self.try_arguments(stretches, effort, progress);
        let [Some(absolute), Some(ulp)] = tally.peaks else {
            let cause = if tally.exits > 0 {
                "it takes its error exit"
            } else {
                "the function has no value"
            };
            let message = format!(
                "{} has no error to measure: {cause} throughout the range",
                self.subject.name()
            );
            return Err(Error::bad_input(message).with_help("give another range with --on"));
        };
        let argument = |bits| Number { port: self.argument, bits };
        let worst = |peak: Peak| Worst {
            size: peak.size,
            argument: argument(peak.argument),
            result: Number { port: self.result, bits: peak.result.1 },
            known,
        };
        let is_circular = self.functions.iter().all(|function| function.unit().is_some());
        let is_two_sided = stretches.iter().any(|s| s.signs == Signs::Both && s.rungs.end > 1);
        let swept = [
            ("within_one", tally.past_one, is_circular),
            ("symmetric", tally.asymmetric, is_circular && is_two_sided),
            ("monotonic", tally.disordered, true),
        ];
        let swept = swept.into_iter().filter(|&(.., applies)| applies);
        let mut properties: Vec<_> =
            swept.map(|(name, at, _)| Property { name, fails_at: at.map(argument) }).collect();
        if is_circular {
            properties.extend(self.special_values());
        }
        Ok(Measurement {
            against: self.functions.iter().map(Function::to_string).collect(),
            interval: self.range.clone(),
            absolute: worst(absolute),
            ulp: worst(ulp),
            inputs,
            error_exits: tally.exits,
            undefined: tally.undefined,
            properties,
            proved: self.proved(),
        })
    }
}
