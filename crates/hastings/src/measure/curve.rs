//! The error at one argument, along a range, and decade by decade: data for traces and plots.

use rayon::prelude::*;

use super::block::{Block, LANES, Visitor};
use super::ladder::{Ladder, Stretch};
use super::{Effort, Measurement, Options, Subject, Trial, sample};
use crate::Result;
use crate::real::Exact;
use crate::routine::Number;

/// The most points of a curve.
const MAX_POINTS: usize = 1 << 22;
/// The most decades reported.
const MAX_DECADES: usize = 48;

/// A point of an error curve: the routine's result less the true value.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// The argument.
    pub x: f64,
    /// The signed error, which is infinite or NaN if the result is.
    pub error: f64,
    /// The same in units in the last place.
    pub ulps: f64,
}

struct Plotter<'a>(&'a Trial<'a>, Vec<Point>);

impl Visitor for Plotter<'_> {
    fn wants(&mut self, result: usize, _: &Block, _: Option<&Block>) -> bool {
        result == 0
    }

    fn visit(&mut self, _: usize, block: &Block) {
        let Self(trial, points) = self;
        let mut errors = [[0.0; LANES]; 3];
        trial.scale.errors(block, &mut errors);
        let [errors, ulps, _] = errors;
        let lanes = (0..block.len).filter(|&n| trial.scale.counts(block.reference.high[n]));
        let x = |n: usize| trial.argument.to_f64(block.arguments[n]);
        points.extend(lanes.map(|n| Point { x: x(n), error: errors[n], ulps: ulps[n] }));
    }
}

/// The error of the first result at about `points` arguments spread evenly, in order of `x`.
///
/// Arguments that take an error exit, or where the function has no value, are left out.
pub fn curve<'a>(
    subject: impl Into<Subject<'a>>,
    options: &Options,
    points: usize,
) -> Result<Vec<Point>> {
    let trial = Trial::new(subject.into(), options)?;
    let (ladder, stretches) = (Ladder(trial.argument), trial.stretches()?);
    let ends = |stretch: &Stretch| {
        [stretch.rungs.start, stretch.rungs.end - 1].map(|r| ladder.magnitude(r))
    };
    let half_width =
        |s: &Stretch| (ends(s)[1] - ends(s)[0]) / 2.0 * s.signs.negatives().len() as f64;
    let step =
        stretches.iter().map(half_width).sum::<f64>() / points.clamp(2, MAX_POINTS) as f64 * 2.0;
    let mut random = fastrand::Rng::with_seed(0);
    let mut rungs = Vec::new();
    for stretch in &stretches {
        let [least, greatest] = ends(stretch);
        // Round arguments would hide the rounding errors, so each is moved a little.
        let count = ((greatest - least) / step) as usize;
        rungs.extend((0..count).map(|n| ladder.nearest(least + (n as f64 + random.f64()) * step)));
        rungs.extend([stretch.rungs.start, stretch.rungs.end - 1]);
    }
    let plot = |job: &sample::Job| {
        let mut plotter = Plotter(&trial, Vec::new());
        trial.walk(job, &mut plotter);
        plotter.1
    };
    let mut curve: Vec<Point> =
        sample::listed(&stretches, rungs).par_iter().flat_map_iter(plot).collect();
    curve.sort_by(|a, b| a.x.total_cmp(&b.x));
    Ok(curve)
}

/// A measurement for each n, of the arguments in the range with 10^n ≤ |x| < 10^(n+1).
///
/// It starts at 0.001, or three decades below the top if that is lower. A decade in which no
/// argument has an error is left out.
pub fn by_decade<'a>(
    subject: impl Into<Subject<'a>>,
    options: &Options,
) -> Result<Vec<(i32, Measurement)>> {
    let trial = Trial::new(subject.into(), options)?;
    let (ladder, stretches) = (Ladder(trial.argument), trial.stretches()?);
    let decade = |rung: u64| libm::log10(ladder.magnitude(rung)).floor().max(-400.0) as i32;
    let top = decade(stretches[stretches.len() - 1].rungs.end - 1);
    let first = decade(stretches[0].rungs.start).max((top - 3).min(-3));
    let measure = |n: i32| {
        let start = ladder.nearest(libm::exp10(n.into()));
        let end = if n == top { u64::MAX } else { ladder.nearest(libm::exp10((n + 1).into())) };
        let clip =
            |s: &Stretch| Stretch { rungs: s.rungs.start.max(start)..s.rungs.end.min(end), ..*s };
        let within: Vec<Stretch> =
            stretches.iter().map(clip).filter(|s| !s.rungs.is_empty()).collect();
        let effort =
            if options.effort == Effort::Exhaustive { Effort::Standard } else { Effort::Quick };
        Some((
            n,
            trial
                .measure(Some(&within).filter(|within| !within.is_empty())?, effort, &|_, _| {})
                .ok()?,
        ))
    };
    Ok((first..=top).take(MAX_DECADES).filter_map(measure).collect())
}

/// A function's true value at one argument, and a result's error there.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Deviation {
    /// The true value, good to far more digits than the result has.
    pub truth: Exact,
    /// The result less the true value.
    pub error: Exact,
    /// The same in units in the last place.
    pub ulps: Exact,
}

/// The deviation of each result at one argument, where both it and the function are finite.
pub fn deviations<'a>(subject: impl Into<Subject<'a>>, argument: Number) -> Vec<Option<Deviation>> {
    let subject = subject.into();
    let trial = Trial::new(subject, &Options::default()).ok();
    let deviation = |(n, result): (usize, Number)| {
        let (trial, y) =
            (trial.as_ref().filter(|trial| n < trial.truths.len())?, result.to_exact()?);
        let (truth, ulp) = trial.true_value(n, argument.bits_for(trial.argument), Some(&y))?;
        let error = y - &truth;
        Some(Deviation { truth, ulps: &error / ulp, error })
    };
    subject.run(argument).unwrap_or_default().into_iter().enumerate().map(deviation).collect()
}
