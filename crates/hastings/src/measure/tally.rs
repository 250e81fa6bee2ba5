//! What a sweep finds: the worst arguments, and the first that breaks each property.

use super::Trial;
use super::block::{Block, LANES, Scale, Visitor};
use super::ladder::Ladder;
use super::sample::{Job, Rungs};
use super::truth::Truth;
use crate::real::{Ball, Double, Exact};
use crate::routine::vector::vectorised;

/// The most steps against the reference's direction that a job looks into.
const MAX_INQUIRIES: u32 = 16;

/// An argument at which an error is large.
#[derive(Clone)]
pub(super) struct Peak {
    /// The error; or `None` for a result that is infinite or NaN.
    pub(super) size: Option<Exact>,
    pub(super) argument: u64,
    /// Which result, and its bits.
    pub(super) result: (usize, u64),
}

impl Peak {
    /// What orders peaks by size, with a result that is not finite above all others.
    pub(super) fn rank(&self) -> (bool, Option<&Exact>) {
        (self.size.is_none(), self.size.as_ref())
    }
}

#[derive(Clone, Default)]
pub(super) struct Tally {
    pub(super) exits: u64,
    pub(super) undefined: u64,
    /// By absolute error, and by units in the last place.
    pub(super) peaks: [Option<Peak>; 2],
    pub(super) past_one: Option<u64>,
    pub(super) asymmetric: Option<u64>,
    pub(super) disordered: Option<u64>,
}

impl Tally {
    /// Adds the findings for later arguments. Of equal errors the first stands.
    pub(super) fn merge(mut self, later: Self) -> Self {
        for (peak, other) in self.peaks.iter_mut().zip(later.peaks) {
            if other.as_ref().map(Peak::rank) > peak.as_ref().map(Peak::rank) {
                *peak = other;
            }
        }
        Self {
            exits: self.exits + later.exits,
            undefined: self.undefined + later.undefined,
            peaks: self.peaks,
            past_one: self.past_one.or(later.past_one),
            asymmetric: self.asymmetric.or(later.asymmetric),
            disordered: self.disordered.or(later.disordered),
        }
    }
}

/// The last lane of a block: its argument, its result and its reference.
type Last = (u64, Double, Double);

struct Counter<'a> {
    trial: &'a Trial<'a>,
    scale: Scale,
    tally: Tally,
    /// The largest estimates so far, as bits, so that NaN is the largest of all.
    estimates: [i64; 2],
    /// For each result and sign.
    last: [[Option<Last>; 2]; 2],
    /// For each result, whether the last negative block mirrored the positive one.
    mirrored: [bool; 2],
    inquiries: u32,
    errors: [[f64; LANES]; 2],
}

impl Trial<'_> {
    pub(super) fn tally(&self, job: &Job) -> Tally {
        let mut counter = Counter {
            trial: self,
            scale: self.scale,
            tally: Tally::default(),
            estimates: [-1; 2],
            last: Default::default(),
            mirrored: [true; 2],
            inquiries: 0,
            errors: [[0.0; LANES]; 2],
        };
        if let Some(before) = job.before {
            // Only the step from it counts here.
            let job = Job { rungs: Rungs::List(vec![before]), signs: job.signs, before: None };
            self.walk(&job, &mut counter);
            (counter.tally, counter.estimates) = (Tally::default(), [-1; 2]);
        }
        self.walk(job, &mut counter);
        let mut tally = counter.tally;
        for (peak, in_ulps) in tally.peaks.iter_mut().zip([false, true]) {
            *peak = peak.take().and_then(|peak| self.verified(peak, in_ulps));
        }
        tally
    }

    /// The peak with its exact size, unless the function has no value there.
    fn verified(&self, peak: Peak, in_ulps: bool) -> Option<Peak> {
        let (result, bits) = peak.result;
        let x = self.argument.decode(peak.argument)?;
        let (value, ulp) = self.truths[result].value(&x, self.result.format())?;
        let error = self.result.decode(bits).map(|y| (y - value).abs());
        Some(Peak { size: error.map(|error| if in_ulps { error / ulp } else { error }), ..peak })
    }

    /// Whether the results at two arguments are in the wrong order, where the function is monotone.
    fn is_disordered(&self, result: usize, from: Last, to: Last, negative: bool) -> Option<bool> {
        let ladder = Ladder(self.argument);
        let (first, second) = (ladder.rung(from.0), ladder.rung(to.0));
        let mut values: Vec<Ball> = Vec::new();
        for rung in [first.checked_sub(1)?, first, second, second.checked_add(1)?] {
            let x = self.argument.decode(ladder.bits(rung, negative))?;
            values.push(self.truths[result].enclose(&x, 320));
        }
        let rises = (to.1 + -from.1).high > 0.0;
        let opposes = |step: Ball| if rises { step.is_negative() } else { step.is_positive() };
        Some(values.windows(2).all(|pair| opposes(&pair[1] - &pair[0])))
    }
}

/// Whether results that differ by `rise` may be out of order, if the references differ by `slope`.
#[inline(always)]
fn suspect(rise: f64, slope: f64) -> bool {
    (rise > 0.0) & (slope <= 0.0) | (rise < 0.0) & (slope >= 0.0)
}

/// The largest magnitude, as bits.
#[inline(always)]
fn largest(values: &[f64]) -> i64 {
    values.iter().fold(0, |most, value| most.max(value.abs().to_bits() as i64))
}

impl Counter<'_> {
    fn find_peaks(&mut self, result: usize, block: &Block) {
        let ([absolute, ulps], scale, len) = (&mut self.errors, self.scale, block.len);
        let (most, skipped) = vectorised!({
            scale.errors(block, absolute, ulps);
            let counted: u64 = block.reference.high[..len]
                .iter()
                .map(|r| u64::from(r.abs() <= scale.largest))
                .sum();
            ([largest(&absolute[..len]), largest(&ulps[..len])], len - counted as usize)
        });
        if result == 0 {
            self.tally.undefined += (skipped - block.exits) as u64;
        }
        for (kind, most) in most.into_iter().enumerate().filter(|_| skipped < len) {
            if most > self.estimates[kind] {
                let is_it = |&lane: &usize| {
                    largest(&self.errors[kind][lane..=lane]) == most
                        && block.reference.high[lane].abs() <= scale.largest
                };
                let lane = (0..len).find(is_it).unwrap_or(0);
                let (argument, result) = (block.arguments[lane], (result, block.bits[lane]));
                self.estimates[kind] = most;
                self.tally.peaks[kind] = Some(Peak { size: None, argument, result });
            }
        }
    }

    fn check_order(&mut self, result: usize, block: &Block) {
        let Block { results: y, reference: r, len, .. } = block;
        let lane = |lane: usize| (block.arguments[lane], y.get(lane), r.get(lane));
        let before = self.last[result][usize::from(block.negative)].replace(lane(len - 1));
        let x = |bits| self.trial.argument.to_f64(bits);
        // Past this spacing, neighbours say nothing about a sine's direction.
        let reach = match self.trial.truths[result] {
            Truth::Circular { unit, .. } => unit.turn() / 16.0,
            Truth::Formula(_) => f64::INFINITY,
        };
        let is_sparse = *len > 1
            && (x(block.arguments[len - 1]) - x(block.arguments[0])).abs() > reach * 4096.0;
        if self.tally.disordered.is_some() || self.inquiries >= MAX_INQUIRIES || is_sparse {
            return;
        }
        let suspects: u64 = vectorised!({
            let step = |high: &[f64; LANES], low: &[f64; LANES], n: usize| {
                (high[n] - high[n - 1]) + (low[n] - low[n - 1])
            };
            (1..LANES.min(*len))
                .map(|n| u64::from(suspect(step(&y.high, &y.low, n), step(&r.high, &r.low, n))))
                .sum()
        });
        let inner = (1..if suspects > 0 { *len } else { 0 }).map(|n| (lane(n - 1), lane(n)));
        for (from, to) in before.map(|before| (before, lane(0))).into_iter().chain(inner) {
            if suspect((to.1 + -from.1).high, (to.2 + -from.2).high)
                && (x(to.0) - x(from.0)).abs() <= reach
                && self.inquiries < MAX_INQUIRIES
            {
                self.inquiries += 1;
                if self.trial.is_disordered(result, from, to, block.negative) == Some(true) {
                    self.tally.disordered = Some(to.0);
                    return;
                }
            }
        }
    }
}

impl Visitor for Counter<'_> {
    fn wants(&mut self, result: usize, block: &Block, mirror: Option<&Block>) -> bool {
        if result == 0 {
            self.tally.exits += block.exits as u64;
        }
        let (Truth::Circular { cosine, .. }, Some(mirror)) = (&self.trial.truths[result], mirror)
        else {
            return true;
        };
        let (y, other, sign) = (&block.results, &mirror.results, if *cosine { 1.0 } else { -1.0 });
        let differs = |n: usize| {
            let both_nan = y.high[n].is_nan() & other.high[n].is_nan();
            ((y.high[n] != sign * other.high[n]) | (y.low[n] != sign * other.low[n])) & !both_nan
        };
        let count: u64 =
            vectorised!((0..LANES.min(block.len)).map(|n| u64::from(differs(n))).sum());
        let is_mirrored = count == 0 && block.exits + mirror.exits == 0;
        if std::mem::replace(&mut self.mirrored[result], is_mirrored) && is_mirrored {
            // The errors are those of the positive arguments, which have been counted.
            let n = block.len - 1;
            self.last[result][1] =
                Some((block.arguments[n], y.get(n), mirror.reference.get(n).scaled(sign)));
            return false;
        }
        if self.tally.asymmetric.is_none() {
            let counts = |&n: &usize| differs(n) && !mirror.reference.high[n].is_nan();
            self.tally.asymmetric = (0..block.len).find(counts).map(|n| block.arguments[n]);
        }
        true
    }

    fn visit(&mut self, result: usize, block: &Block) {
        self.find_peaks(result, block);
        self.check_order(result, block);
        let y = &block.results;
        let is_circular = matches!(self.trial.truths[result], Truth::Circular { .. });
        if is_circular && self.tally.past_one.is_none() {
            let past = |n: usize| {
                let size = y.high[n].abs();
                ((size > 1.0) | (size == 1.0) & (y.low[n] * y.high[n] > 0.0))
                    & !block.reference.high[n].is_nan()
            };
            if vectorised!((0..LANES.min(block.len)).map(|n| u64::from(past(n))).sum::<u64>()) > 0 {
                self.tally.past_one = (0..block.len).find(|&n| past(n)).map(|n| block.arguments[n]);
            }
        }
    }
}
