//! A subject, what it is held to, and the course of a measurement.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use super::ladder::{Ladder, Signs, Stretch};
use super::sample::{self, Job};
use super::scale::Scale;
use super::tally::{Peak, Tally};
use super::truth::{Truth, last_place};
use super::{Effort, Measurement, Metric, Offender, Options, Property, Subject, Worst, Wrong};
use crate::approximation::Known;
use crate::expr::Interval;
use crate::real::{Exact, Rounding};
use crate::routine::{Function, Number, Port, Proved, Unit};
use crate::{Error, Result};

/// How many times a sample is followed by another around its worst arguments.
const CLOSER_LOOKS: usize = 3;
/// The most steps, over all arguments, of a sweep that [`Effort::Thorough`] makes.
const MOST_WORK: u128 = 800_000_000_000;

pub(super) struct Trial<'a> {
    pub(super) subject: Subject<'a>,
    pub(super) argument: Port,
    pub(super) result: Port,
    pub(super) scale: Scale,
    functions: Vec<Function>,
    pub(super) truths: Vec<Truth>,
    pub(super) range: Option<Interval>,
    /// How many of the worst arguments to list, and by which measure.
    pub(super) worst: (usize, Metric),
    /// If the misrounded results are to be listed: the most that may be, and how many are so far.
    listing: Option<(u64, AtomicU64)>,
}

impl<'a> Trial<'a> {
    pub(super) fn new(subject: Subject<'a>, options: &Options) -> Result<Self> {
        if subject.routine().is_some_and(|routine| routine.program.arity() > 1) {
            return Err(Error::bad_input(format!("{} takes two arguments", subject.name()))
                .with_help("only a function of one argument can be measured in this way"));
        }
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
            scale: Scale::new(result),
            functions,
            truths,
            range,
            worst: (super::check_worst(options.worst)?, options.metric),
            listing: None,
        })
    }

    pub(super) fn is_listing(&self) -> bool {
        self.listing.is_some()
    }

    /// Counts so many `more` as listed, and tells whether that makes too many.
    pub(super) fn has_listed_enough(&self, more: u64) -> bool {
        let is_over = |(most, count): &(u64, AtomicU64)| {
            count.fetch_add(more, Ordering::Relaxed) + more > *most
        };
        self.listing.as_ref().is_some_and(is_over)
    }

    pub(super) fn wrong(&self, x: u64, found: u64, right: u64) -> Wrong {
        let [found, right] = [found, right].map(|bits| Number { port: self.result, bits });
        Wrong { x: Number { port: self.argument, bits: x }, second: None, found, right }
    }

    /// The unit of the argument, if a result is a sine, a cosine or a tangent.
    fn angle(&self, result: usize) -> Option<Unit> {
        let truth = &self.truths[result];
        truth.circular().or(truth.is_tangent().then_some(Unit::Radians))
    }

    /// A whole turn, for such a result.
    pub(super) fn period(&self, result: usize) -> Option<f64> {
        self.angle(result).map(Unit::turn)
    }

    pub(super) fn is_pole(&self, result: usize, argument: u64) -> bool {
        let Truth::Formula(formula, _) = &self.truths[result] else { return false };
        self.argument.decode(argument).is_some_and(|x| formula.is_singular_at(&x.into()))
    }

    /// The value that a result `y` is held to, with its unit in the last place. For a named integer
    /// type, a value beyond the type counts as its nearer end, and a phase as the one nearest to `y`.
    pub(super) fn true_value(
        &self,
        result: usize,
        argument: u64,
        y: Option<&Exact>,
    ) -> Option<(Exact, Exact)> {
        let (truth, x) = (&self.truths[result], self.argument.decode(argument)?);
        let mut found = truth.value(&x, self.result);
        // A decimal step is no ball's midpoint, and would leave an error of 3/4 a hair above that.
        if let Some((value, _)) = found.as_mut().filter(|_| !self.argument.ty.is_float()) {
            *value = truth.exact(&x).unwrap_or(value.clone());
        }
        let Some(integer) = self.result.integer else { return found };
        let value = match found.map(|(value, _)| value) {
            Some(value) if integer.is_phase() => (y? - &value).round(Rounding::Nearest) + value,
            Some(value) => {
                let [least, greatest] = self.result.limits();
                value.clamp(least, greatest)
            }
            None => self.result.decode(self.rounded(result, argument)?)?,
        };
        Some((value, last_place(self.result, &Exact::ZERO)))
    }

    pub(super) fn list_misrounded(
        mut self,
        most: usize,
        progress: &(dyn Fn(u64, u64) + Sync),
    ) -> Result<Vec<Wrong>> {
        let (stretches, name) = (self.stretches()?, self.subject.name());
        if self.samples(&stretches, Effort::Exhaustive).is_some() {
            return Err(Error::unmet(format!("{name} has too many arguments to try them all"))
                .with_help("give a narrower range with --on, or a format of up to 32 bits"));
        }
        self.listing = Some((most as u64, AtomicU64::new(0)));
        let mut listed = self.try_arguments(&stretches, Effort::Exhaustive, progress).0.listed;
        if self.has_listed_enough(0) {
            return Err(Error::unmet(format!("{name} misrounds more than {most} results")));
        }
        listed.sort_by_key(|wrong| (Ladder(self.argument).rung(wrong.x.bits), wrong.x.bits));
        Ok(listed)
    }

    /// At least one stretch.
    pub(super) fn stretches(&self) -> Result<Vec<Stretch>> {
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
        let fewer = if self.angle(0).is_some() { 0 } else { 2 };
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
                let tally =
                    if self.has_listed_enough(0) { Tally::default() } else { self.tally(job) };
                progress(done.fetch_add(job.count(), Ordering::Relaxed) + job.count(), inputs);
                tally
            };
            jobs.par_iter().with_max_len(1).map(tally).collect()
        };
        let merged = |tallies: Vec<Tally>| {
            tallies.into_iter().fold(Tally::default(), |all, next| all.merge(next, self.worst.0))
        };
        let Some(samples) = self.samples(stretches, effort) else {
            return (merged(run(&sample::all(stretches))), inputs, Known::Exhaustive);
        };

        let ladder = Ladder(self.argument);
        let mut tried = sample::spread(ladder, stretches, samples);
        if let Some(unit) = self.angle(0) {
            let (eighths, stride) = if effort == Effort::Quick { (64, 16) } else { (4096, 1) };
            tried.extend(sample::hardest(ladder, stretches, unit, eighths, stride));
        }
        tried.extend(self.edges(stretches));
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

    pub(super) fn measure(
        &self,
        stretches: &[Stretch],
        effort: Effort,
        progress: &(dyn Fn(u64, u64) + Sync),
    ) -> Result<Measurement> {
        let (tally, inputs, known) = self.try_arguments(stretches, effort, progress);
        let [Some(absolute), Some(ulp), Some(relative)] = tally.peaks.clone() else {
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
        let worst = |peak: Peak| Worst {
            second: None,
            size: peak.size,
            argument: Number { port: self.argument, bits: peak.argument },
            result: Number { port: self.result, bits: peak.result.1 },
            known,
        };
        let (absolute, mut wrong_special_values) = (worst(absolute), Vec::new());
        let is_new = |wrong: &Wrong| tally.wrong_specials.1.iter().all(|other| other.x != wrong.x);
        wrong_special_values.extend(self.wrong_in_the_table(&absolute).into_iter().filter(is_new));
        let is_swept = |wrong: &&Wrong| {
            wrong.x.to_f64().is_finite()
                && !wrong.right.to_f64().is_finite()
                && known == Known::Exhaustive
        };
        let unswept = wrong_special_values.iter().filter(|wrong| !is_swept(wrong)).count() as u64;
        wrong_special_values.extend(&tally.wrong_specials.1);
        Ok(Measurement {
            against: self.functions.iter().map(Function::to_string).collect(),
            interval: self.range.clone(),
            properties: self.properties(&tally, stretches, &absolute),
            absolute,
            ulp: worst(ulp),
            relative: worst(relative),
            inputs,
            error_exits: tally.exits,
            undefined: tally.undefined,
            misrounded: tally.misrounded,
            wrong_special_values,
            wrong_special_count: tally.wrong_specials.0 + unswept,
            overflows_at: tally.overflows.map(|bits| Number { port: self.argument, bits }),
            worst: self.offenders(tally.worst),
            proved: self.proved(),
        })
    }

    fn properties(&self, tally: &Tally, stretches: &[Stretch], worst: &Worst) -> Vec<Property> {
        let is_circular = self.truths.iter().all(|truth| truth.circular().is_some());
        let is_two_sided = stretches.iter().any(|s| s.signs == Signs::Both && s.rungs.end > 1);
        let wraps = self.result.integer.is_some_and(|integer| integer.is_phase());
        // A NaN in place of a number has no property, and a wrong infinity is out of order.
        let broken = worst.result.to_f64().is_nan().then_some(worst.argument.bits);
        let mut infinities =
            tally.wrong_specials.1.iter().filter(|w| w.right.to_f64().is_infinite());
        let wrong_infinity = infinities.find(|w| w.found.to_f64().abs() != self.scale.ends[1].high);
        let swept = [
            ("within_one", tally.past_one, is_circular),
            ("symmetric", tally.asymmetric, is_circular && is_two_sided),
            ("monotonic", tally.disordered.or(wrong_infinity.map(|wrong| wrong.x.bits)), !wraps),
        ];
        let property = |(name, at, _): (_, Option<u64>, _)| Property {
            name,
            fails_at: at.or(broken).map(|bits| Number { port: self.argument, bits }),
        };
        let swept = swept.into_iter().filter(|&(.., applies)| applies).map(property);
        swept.chain(if is_circular { self.special_values() } else { Vec::new() }).collect()
    }

    /// The worst arguments, in the order of their exact errors.
    fn offenders(&self, candidates: Vec<(i64, Peak)>) -> Vec<Offender> {
        let verified = |(_, peak): (i64, Peak)| self.verified(peak, self.worst.1);
        let mut peaks: Vec<Peak> = candidates.into_par_iter().filter_map(verified).collect();
        peaks.sort_by(|a, b| b.rank().cmp(&a.rank()));
        let offender = |Peak { size, argument, result: (result, found) }| {
            let right = self.rounded(result, argument).unwrap_or(self.result.nearest(0.0));
            let Wrong { x, found, right, .. } = self.wrong(argument, found, right);
            Offender { x, found, right, error: size }
        };
        peaks.into_par_iter().map(offender).collect()
    }
}
