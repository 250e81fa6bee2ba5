//! What a sweep finds: the worst arguments, the wrong results, and the first that breaks each property.

use std::cmp::Reverse;

use super::block::{Block, LANES, Visitor};
use super::order::Order;
use super::rounding::Doubt;
use super::sample::{Job, Rungs};
use super::scale::Errors;
use super::truth::Truth;
use super::{Metric, Trial, Wrong};
use crate::real::Exact;
use crate::routine::vector::vectorised;

/// An argument at which an error is large.
#[derive(Clone)]
pub(super) struct Peak {
    /// The error; or `None` if it is not finite.
    pub(super) size: Option<Exact>,
    pub(super) argument: u64,
    /// Which result, and its bits.
    pub(super) result: (usize, u64),
}

impl Peak {
    fn at(result: usize, block: &Block, lane: usize) -> Self {
        Self { size: None, argument: block.arguments[lane], result: (result, block.bits[lane]) }
    }

    /// What orders peaks by size, with a result that is not finite above all others.
    pub(super) fn rank(&self) -> (bool, Option<&Exact>) {
        (self.size.is_none(), self.size.as_ref())
    }
}

#[derive(Clone, Default)]
pub(super) struct Tally {
    pub(super) exits: u64,
    pub(super) undefined: u64,
    pub(super) misrounded: u64,
    /// The misrounded results, if they are to be listed.
    pub(super) listed: Vec<Wrong>,
    /// How many results are wrong outside the domain, at a pole or on overflow, and one of each kind.
    pub(super) wrong_specials: (u64, Vec<Wrong>),
    /// In the order of [`Metric`].
    pub(super) peaks: [Option<Peak>; 3],
    /// The worst arguments, each with the bits of an estimate of its error, largest first.
    pub(super) worst: Vec<(i64, Peak)>,
    pub(super) overflows: Option<u64>,
    pub(super) past_one: Option<u64>,
    pub(super) asymmetric: Option<u64>,
    pub(super) disordered: Option<u64>,
}

impl Tally {
    /// Adds the findings for later arguments, keeping `worst` of the worst. Of equal errors the first
    /// stands.
    pub(super) fn merge(mut self, later: Self, worst: usize) -> Self {
        for (peak, other) in self.peaks.iter_mut().zip(later.peaks) {
            if other.as_ref().map(Peak::rank) > peak.as_ref().map(Peak::rank) {
                *peak = other;
            }
        }
        self.exits += later.exits;
        self.undefined += later.undefined;
        self.misrounded += later.misrounded;
        self.listed.extend(later.listed);
        self.wrong_specials.0 += later.wrong_specials.0;
        later.wrong_specials.1.into_iter().for_each(|wrong| self.note_special(wrong));
        self.worst.extend(later.worst);
        self.keep_worst(worst);
        Self {
            overflows: self.overflows.or(later.overflows),
            past_one: self.past_one.or(later.past_one),
            asymmetric: self.asymmetric.or(later.asymmetric),
            disordered: self.disordered.or(later.disordered),
            ..self
        }
    }

    fn keep_worst(&mut self, count: usize) {
        self.worst.sort_by_key(|&(estimate, _)| Reverse(estimate));
        self.worst.truncate(count);
    }

    fn note_special(&mut self, wrong: Wrong) {
        let examples = &mut self.wrong_specials.1;
        if examples.iter().all(|other| other.kind() != wrong.kind()) {
            examples.push(wrong);
        }
    }
}

struct Counter<'a> {
    trial: &'a Trial<'a>,
    tally: Tally,
    order: Order,
    /// The largest estimates so far, as bits, so that NaN is the largest of all.
    estimates: [i64; 3],
    /// For each result, whether the last negative block mirrored the positive one.
    mirrored: [bool; 2],
    /// For each sign, the results that may be misrounded.
    doubts: [Vec<Doubt>; 2],
    /// For each result, how many of its last block were surely misrounded, and where its doubts lie.
    last_sorted: [(u64, std::ops::Range<usize>); 2],
    /// Whether the function surely has no value where its reference is NaN, once that is known.
    is_domain_error: [Option<bool>; 2],
    errors: Errors,
}

impl Trial<'_> {
    pub(super) fn tally(&self, job: &Job) -> Tally {
        let counter = |order| Counter {
            trial: self,
            tally: Tally::default(),
            order,
            estimates: [-1; 3],
            mirrored: [true; 2],
            doubts: Default::default(),
            last_sorted: Default::default(),
            is_domain_error: [None; 2],
            errors: [[0.0; LANES]; 3],
        };
        let mut first = counter(Order::default());
        if let Some(before) = job.before {
            // Only the step from it counts here.
            let job = Job { rungs: Rungs::List(vec![before]), signs: job.signs, before: None };
            self.walk(&job, &mut first);
        }
        let mut counter = Counter { mirrored: first.mirrored, ..counter(first.order) };
        self.walk(job, &mut counter);
        let mut tally = Tally { disordered: counter.order.broken_at, ..counter.tally };
        for doubts in counter.doubts.iter().flat_map(|doubts| doubts.chunks(1 << 16)) {
            if self.has_listed_enough(0) {
                break;
            }
            self.decide(doubts, &mut |doubt, right| {
                tally.misrounded += 1;
                if self.is_listing() && !self.has_listed_enough(1) {
                    tally.listed.push(self.wrong(doubt.argument, doubt.result.1, right));
                }
            });
        }
        for (peak, metric) in tally.peaks.iter_mut().zip(Metric::ALL) {
            *peak = peak.take().and_then(|peak| self.verified(peak, metric));
        }
        tally.keep_worst(self.worst.0);
        tally
    }

    /// The peak with its exact size, unless the function has no value there.
    pub(super) fn verified(&self, peak: Peak, metric: Metric) -> Option<Peak> {
        let (result, bits) = peak.result;
        let y = self.result.decode(bits);
        let (value, ulp) = self.true_value(result, peak.argument, y.as_ref())?;
        let unit = match (metric, self.result.format().floating()) {
            (Metric::Absolute, _) => Exact::ONE,
            (Metric::Ulp, _) => ulp,
            (Metric::Relative, None) => value.abs(),
            (Metric::Relative, Some(layout)) => value.abs().max(layout.power(layout.least)),
        };
        let size = y.map(|y| (y - value).abs()).and_then(|error| match unit.is_zero() {
            true => error.is_zero().then_some(error),
            false => Some(error / unit),
        });
        Some(Peak { size, ..peak })
    }
}

/// The largest magnitude, as bits.
#[inline(always)]
fn largest(values: &[f64]) -> i64 {
    values.iter().fold(0, |most, value| most.max(value.abs().to_bits() as i64))
}

impl Counter<'_> {
    /// The bits of the estimate that an argument must pass to be among the worst.
    fn threshold(&self) -> Option<i64> {
        let count = self.trial.worst.0;
        Some(self.tally.worst.get(count.checked_sub(1)?).map_or(-1, |&(estimate, _)| estimate))
    }

    /// How many results are misrounded, if there is nothing else to learn from a block.
    fn glance(&self, block: &Block) -> Option<u64> {
        let (trial, scale) = (self.trial, self.trial.scale);
        (scale.is_coarse() && block.len == LANES).then_some(())?;
        let mut records = self.estimates;
        let ranked = trial.worst.1 as usize;
        records[ranked] = self.threshold().unwrap_or(records[ranked]);
        // No error passes an infinity or a NaN, and every error passes -1.
        let records = records.map(|bits| match bits {
            ..0 => -1.0,
            _ => f64::from_bits(bits as u64).min(f64::MAX),
        });
        vectorised!(scale.glance(block, records)).filter(|&count| count == 0 || !trial.is_listing())
    }

    fn find_peaks(&mut self, result: usize, block: &Block) {
        let (errors, scale, len) = (&mut self.errors, self.trial.scale, block.len);
        let most = vectorised!({
            scale.errors(block, errors);
            [largest(&errors[0][..len]), largest(&errors[1][..len]), largest(&errors[2][..len])]
        });
        let lanes = || (0..len).filter(|&lane| scale.counts(block.reference.high[lane]));
        for (kind, most) in most.into_iter().enumerate() {
            let is_it = |&lane: &usize| largest(&self.errors[kind][lane..=lane]) == most;
            // Errors that grow with the argument are largest at the end.
            let is_last = most > 0 && is_it(&(len - 1)) && len > 1 && !is_it(&(len - 2));
            let lane = || if is_last { Some(len - 1) } else { lanes().find(is_it) };
            if let Some(lane) = (most > self.estimates[kind]).then(lane).flatten() {
                self.estimates[kind] = most;
                self.tally.peaks[kind] = Some(Peak::at(result, block, lane));
            }
        }
        let kind = self.trial.worst.1 as usize;
        if let Some(threshold) = self.threshold().filter(|&threshold| most[kind] > threshold) {
            let sizes = lanes().map(|lane| (largest(&self.errors[kind][lane..=lane]), lane));
            let worse = sizes.filter(|&(size, _)| size > threshold);
            self.tally
                .worst
                .extend(worse.map(|(size, lane)| (size, Peak::at(result, block, lane))));
            self.tally.keep_worst(self.trial.worst.0);
        }
    }

    /// Holds the lanes that have no error to the one right result: NaN, or an infinity. Gives how
    /// many such lanes there are.
    fn check_specials(&mut self, result: usize, block: &Block) -> usize {
        let (trial, scale, len) = (self.trial, self.trial.scale, block.len.min(LANES));
        let (y, r) = (&block.results.high, &block.reference.high);
        let is_wrong = |n: usize| {
            let is_right = r[n].is_nan() & y[n].is_nan() | (y[n] == r[n] * f64::INFINITY);
            !scale.counts(r[n]) & !is_right
        };
        let [skipped, wrong] = vectorised!((0..len).fold([0, 0], |[skipped, wrong], n| {
            [skipped + usize::from(!scale.counts(r[n])), wrong + usize::from(is_wrong(n))]
        }));
        if skipped > 0 && self.tally.overflows.is_none() && trial.result.ty.is_float() {
            let overflows = |&n: &usize| {
                r[n].abs() >= scale.overflow && !trial.is_pole(result, block.arguments[n])
            };
            self.tally.overflows = (0..len).find(overflows).map(|n| block.arguments[n]);
        }
        if wrong == 0 || !trial.result.ty.is_float() || block.exits > 0 {
            return skipped;
        }
        let mut last = None;
        for n in (0..len).filter(|&n| is_wrong(n)) {
            let (argument, known) =
                (block.arguments[n], &mut self.is_domain_error[usize::from(block.negative)]);
            let has_no_value = || {
                trial
                    .argument
                    .decode(argument)
                    .is_some_and(|x| trial.truths[result].is_domain_error(&x))
            };
            let is_sure = match r[n].abs() / scale.overflow {
                ratio if ratio < 1.0 + 1e-9 => {
                    trial.rounded(result, argument) != Some(block.bits[n])
                }
                ratio => !ratio.is_nan() || *known.get_or_insert_with(has_no_value),
            };
            if is_sure {
                let right = trial.result.nearest(r[n] * f64::INFINITY);
                let wrong = trial.wrong(argument, block.bits[n], right);
                self.tally.wrong_specials.0 += 1;
                self.tally.misrounded += 1;
                if last.replace((right, y[n].is_finite())) != Some((right, y[n].is_finite())) {
                    self.tally.note_special(wrong);
                }
                if trial.is_listing() && !trial.has_listed_enough(1) {
                    self.tally.listed.push(wrong);
                }
            }
        }
        skipped
    }

    fn check_within_one(&mut self, block: &Block) {
        let y = &block.results;
        let reaches = |n: usize| u64::from(y.high[n].abs() >= 1.0);
        let past = |n: usize| {
            let size = y.high[n].abs();
            ((size > 1.0) | (size == 1.0) & (y.low[n] * y.high[n] > 0.0))
                & !block.reference.high[n].is_nan()
        };
        let lanes = || 0..LANES.min(block.len);
        if vectorised!(
            lanes().map(reaches).sum::<u64>() > 0
                && lanes().map(|n| u64::from(past(n))).sum::<u64>() > 0
        ) {
            self.tally.past_one = lanes().find(|&n| past(n)).map(|n| block.arguments[n]);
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
        // A float's bits also show a zero of the wrong sign. An integer's ends are not symmetric.
        let (ty, lanes) = (self.trial.result.ty, 0..LANES.min(block.len));
        let flip = u64::from(!*cosine) << (ty.width() - 1);
        let count: u64 = match ty.is_float() {
            true => {
                vectorised!(lanes.map(|n| u64::from(block.bits[n] != mirror.bits[n] ^ flip)).sum())
            }
            false => vectorised!(lanes.map(|n| u64::from(differs(n))).sum()),
        };
        let is_at_end = || !*cosine && y.high.contains(&-self.trial.scale.ends[1].high);
        let is_mirrored =
            count == 0 && block.exits + mirror.exits == 0 && !(ty.is_integer() && is_at_end());
        if std::mem::replace(&mut self.mirrored[result], is_mirrored) && is_mirrored {
            // The errors are those of the positive arguments, which have been counted.
            let n = block.len - 1;
            self.order.last[result][1] =
                Some((block.arguments[n], y.get(n), mirror.reference.get(n).scaled(sign)));
            let ((sure, places), [positive, negative]) =
                (&self.last_sorted[result], &mut self.doubts);
            self.tally.misrounded += sure;
            negative
                .extend(positive[places.clone()].iter().map(|doubt| doubt.mirrored(mirror, block)));
            return false;
        }
        if self.tally.asymmetric.is_none() && count > 0 {
            let counts = |&n: &usize| differs(n) && !mirror.reference.high[n].is_nan();
            self.tally.asymmetric = (0..block.len).find(counts).map(|n| block.arguments[n]);
        }
        true
    }

    fn visit(&mut self, result: usize, block: &Block) {
        let side = usize::from(block.negative);
        let first = self.doubts[side].len();
        let sure = self.glance(block).unwrap_or_else(|| {
            let skipped = self.check_specials(result, block);
            if result == 0 {
                self.tally.undefined += (skipped - block.exits) as u64;
            }
            if skipped == block.len {
                return 0;
            }
            self.find_peaks(result, block);
            let ulps = &self.errors[Metric::Ulp as usize];
            self.trial.sort_lanes((result, block), ulps, &mut self.doubts[side])
        });
        self.tally.misrounded += sure;
        self.last_sorted[result] = (sure, first..self.doubts[side].len());
        self.order.check(self.trial, result, block);
        if self.trial.truths[result].circular().is_some() && self.tally.past_one.is_none() {
            self.check_within_one(block);
        }
    }
}
