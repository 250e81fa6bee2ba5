//! Bounds on the error of a routine from one integer type to another.
//!
//! Where there are few arguments, each is run. Otherwise the finished program is walked over cells
//! of arguments (`walk`). On a cell where every count, index and choice is constant, the result is
//! a polynomial plus roundings (`form`), and that is held against the polynomial that encloses the
//! function there. A cell whose bound is too wide is split, and a very small one is run.

mod form;
mod judge;
mod record;
mod reference;
mod spline;
#[cfg(test)]
mod tests;
mod walk;

use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use form::Form;
pub(crate) use judge::{Demand, Fault, Judge};
pub(crate) use reference::{Reference, Source, horner};
use reference::{Segment, Shape, roundest};
pub(crate) use spline::Spline;
use walk::{Trend, Walk};

use crate::routine::Machine;

/// The arguments of one task of a sweep.
const BATCH: i64 = 1 << 14;
/// A cell of no more arguments than this is run, which takes as long as a few walks.
const SMALLEST_CELL: i64 = Machine::LANES as i64 - 2;
/// So many arguments in a row that had to be run show that no cell here will be proved.
const LONGEST_RUN: i64 = 1 << 18;
/// So many cells, over all the segments, may be spent on a bound that is sharper than is asked.
const SHARPENING: usize = 4000;

/// Some codes, rising: all if there are no more than `count`. Otherwise they are scattered evenly,
/// and also lie at every distance from the ends, the middle and zero.
pub(crate) fn sample((first, last): (i64, i64), count: i64) -> Vec<i64> {
    if last - first < count {
        return (first..=last).collect();
    }
    let mut random = fastrand::Rng::with_seed(16);
    let mut codes: Vec<i64> = (0..count / 2).map(|_| random.i64(first..=last)).collect();
    for n in 0..count / 2 {
        let distance = random.i64(0..=last - first) >> random.u32(..=(last - first).ilog2());
        let from = [first, last, 0, (first + last + 1) >> 1][n as usize % 4];
        codes.push(if random.bool() { from + distance } else { from - distance });
    }
    codes.extend([first, last, 0]);
    codes.retain(|code| (first..=last).contains(code));
    codes.sort_unstable();
    codes.dedup();
    codes
}

impl Judge<'_> {
    /// Runs a few thousand arguments, which finds most faults.
    pub(crate) fn screen(&self) -> Result<f64, Fault> {
        let mut codes = sample(self.reference.codes, 2000);
        codes.extend(&self.demand.exact);
        codes.sort_unstable();
        codes.dedup();
        self.try_codes(&mut self.program.machine(), &codes)
    }

    /// Runs every argument, and gives a bound on the errors.
    pub(crate) fn sweep(&self) -> Result<f64, Fault> {
        let (first, last) = self.reference.codes;
        let (mut bound, mut wrong) = (0.0_f64, Vec::new());
        // Batches overlap by an argument, so that the order is tested between them too.
        let starts: Vec<i64> = (first..=last).step_by(BATCH as usize).collect();
        for starts in starts.chunks(16) {
            let batch = |&start: &i64| {
                let codes: Vec<i64> = (start..=last.min(start + BATCH)).collect();
                self.try_codes(&mut self.program.machine(), &codes)
            };
            for outcome in starts.par_iter().map(batch).collect::<Vec<_>>() {
                match outcome {
                    Ok(error) => bound = bound.max(error),
                    Err(Fault::Wrong(codes)) => wrong.extend(codes),
                    Err(fault) => return Err(fault),
                }
            }
            if wrong.len() > Self::MOST_WRONG {
                break;
            }
        }
        wrong.dedup();
        if wrong.is_empty() { Ok(bound) } else { Err(Fault::Wrong(wrong)) }
    }

    /// Proves the demand for every argument, and gives a bound on the errors.
    pub(crate) fn prove(&self) -> Result<f64, Fault> {
        let segments = &self.reference.segments;
        let entries: usize = self.program.tables().iter().map(|table| table.entries.len()).sum();
        let allowance = AtomicUsize::new(50_000 + 200 * (entries + segments.len()));
        let bounds = segments.par_iter().map_init(
            || self.program.machine(),
            |machine, segment| {
                let (allowance, spare) = (&allowance, SHARPENING / segments.len());
                let mut proof = Proof { judge: self, segment, machine, allowance, spare, run: 0 };
                proof.cover(segment.first, segment.last)
            },
        );
        // Which fault is met first depends on the threads, so none is told.
        let bound = bounds.try_reduce(|| 0.0, |a, b| Ok(a.max(b))).map_err(|_| Fault::Unproved)?;
        let mut machine = self.program.machine();
        for &code in &self.demand.exact {
            self.try_codes(&mut machine, &[code])?;
        }
        Ok(bound)
    }
}

/// The proof for one segment of the reference.
struct Proof<'a, 'b> {
    judge: &'a Judge<'a>,
    segment: &'a Segment,
    machine: &'a mut Machine<'b>,
    /// The cells that may still be walked, in all segments.
    allowance: &'a AtomicUsize,
    /// Those that may still be split though they pass.
    spare: usize,
    /// The arguments that were run since a cell was last proved.
    run: i64,
}

impl Proof<'_, '_> {
    fn cover(&mut self, first: i64, last: i64) -> Result<f64, Fault> {
        let spend =
            |left: usize| left.checked_sub(if last - first < SMALLEST_CELL { 4 } else { 1 });
        if self.allowance.fetch_update(Ordering::Relaxed, Ordering::Relaxed, spend).is_err()
            || self.run > LONGEST_RUN
        {
            return Err(Fault::Unproved);
        }
        let before = (first - 1).max(self.judge.reference.codes.0);
        if last - first < SMALLEST_CELL {
            self.run += last - first + 1;
            return self.judge.try_codes(self.machine, &(before..=last).collect::<Vec<_>>());
        }
        match self.bound(first, last) {
            Some((_, sway)) if sway > 0.02 && self.spare > 0 => self.spare -= 1,
            Some((bound, _)) => {
                self.run = 0;
                if self.judge.demand.monotonic {
                    self.judge.try_codes(self.machine, &[before, first])?;
                }
                return Ok(bound);
            }
            None => {}
        }
        let cut = roundest(first, last);
        Ok(self.cover(first, cut - 1)?.max(self.cover(cut, last)?))
    }

    /// The true value on a cell, not saturated, unless it is undefined.
    fn truth(&self, first: i64, last: i64) -> Option<Form> {
        let (terms, error) = match self.segment.shape {
            Shape::Smooth { ref terms, error } => (terms, error),
            Shape::Beyond(end) => return Some(Form::integer(end as i128)),
            Shape::Undefined => return None,
        };
        let [start, end] = [first, last].map(|code| self.segment.variable(code as f64));
        let variable = Form::line((start + end) / 2.0, (end - start) / 2.0, 2.0 * f64::EPSILON);
        let mut value = Form::integer(0);
        for (power, &term) in terms.iter().enumerate().rev() {
            let term = Form::line(term, 0.0, if power == 0 { error } else { 0.0 });
            // No base is ever more than the values of a segment, so nothing overflows.
            let sum = value.times(&variable).and_then(|product| product.plus(&term, 1)?.centred());
            value = sum.unwrap_or_else(|| Form::line(0.0, 0.0, f64::INFINITY));
        }
        Some(value)
    }

    /// If a cell meets the demand: a bound on its errors, and the part that splitting might remove.
    fn bound(&self, first: i64, last: i64) -> Option<(f64, f64)> {
        let Judge { program, reference, demand, .. } = *self.judge;
        let (result, mut walk) =
            (program.results()[self.judge.result], Walk::new(program, first, last));
        let mut y = walk.value(result);
        if y.low < i128::from(demand.within.0) || y.high > i128::from(demand.within.1) {
            return None;
        }
        let Some(mut truth) = self.truth(first, last) else { return Some((0.0, 0.0)) };
        if reference.result.is_phase() {
            y = walk.modulo(result, reference.result.bits());
            let bits = reference.result.bits();
            let turns = libm::scalbn(y.form.plus(&truth, -1)?.ends().0, -(bits as i32)).round();
            truth = truth.plus(&Form::integer(turns as i128), 1 << bits)?;
        }
        let (least, greatest) = reference.limits();
        let (low, high) = truth.ends();
        let (low, high) = (low.clamp(least, greatest), high.clamp(least, greatest));
        // The result is within the type, so it is no farther from the saturated value than from
        // the value itself. Where either is nearly constant, the plain intervals may do better.
        let difference = y.form.plus(&truth, -1)?;
        let (below, above) = difference.ends();
        let (by_forms, by_ends) =
            (above.max(-below), (y.high as f64 - low).max(high - y.low as f64));
        let bound = by_forms.min(by_ends);
        let size = if reference.result.is_phase() { 0.0 } else { low.max(-high).max(0.0) };
        let is_ordered = !demand.monotonic || y.trend == Trend::Flat || {
            let (falls, rises) = truth.slopes();
            let own = (falls > 0.0 || rises < 0.0).then_some(falls > 0.0);
            let wanted = |rises| if rises { Trend::Rising } else { Trend::Falling };
            self.judge.rises.or(own).map(wanted) == Some(y.trend)
        };
        // An error of exactly the allowance passes where `within` leaves no better result.
        let is_forced = y.low == y.high
            && (y.low == i128::from(demand.within.0) && high <= y.low as f64
                || y.low == i128::from(demand.within.1) && low >= y.low as f64);
        let passes = bound < demand.allowed(size) || is_forced && bound == demand.allowed(size);
        let sway = if by_forms <= by_ends { difference.sway() } else { 0.0 };
        (passes && is_ordered && below <= above).then_some((bound, sway))
    }
}
