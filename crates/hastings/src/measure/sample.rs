//! Choosing the arguments to try, and dealing them into jobs whose number does not depend on the
//! number of threads.

use std::cmp::Reverse;
use std::ops::Range;

use rayon::prelude::*;

use super::ladder::{Ladder, Signs, Stretch};
use super::tally::{Peak, Tally};
use crate::format::nearest_multiples;
use crate::real::{Ball, Exact, Rounding};
use crate::routine::Unit;

const SAMPLES_IN_A_JOB: usize = 2048;
/// How many jobs are looked into again, for the absolute error and for that in ULP.
const WORST_JOBS: [usize; 2] = [3, 1];

/// Increasing magnitudes for one thread to try.
pub(super) struct Job {
    pub(super) rungs: Rungs,
    pub(super) signs: Signs,
    /// The rung before the first, if that is tried too.
    pub(super) before: Option<u64>,
}

pub(super) enum Rungs {
    /// Of a binary type, these lie within one binade.
    Run(Range<u64>),
    List(Vec<u64>),
}

impl Job {
    pub(super) fn len(&self) -> usize {
        match &self.rungs {
            Rungs::Run(run) => (run.end - run.start) as usize,
            Rungs::List(list) => list.len(),
        }
    }

    pub(super) fn count(&self) -> u64 {
        (self.len() * self.signs.negatives().len()) as u64
    }

    pub(super) fn rung(&self, place: usize) -> u64 {
        match &self.rungs {
            Rungs::Run(run) => run.start + place as u64,
            Rungs::List(list) => list[place],
        }
    }
}

/// Jobs for every argument.
pub(super) fn all(stretches: &[Stretch]) -> Vec<Job> {
    let total: u128 = stretches.iter().map(Stretch::count).sum();
    let size = (total as u64 / 128).next_power_of_two().clamp(1 << 12, 1 << 22);
    let mut jobs = Vec::new();
    for Stretch { rungs, signs } in stretches {
        for start in (rungs.start / size..rungs.end.div_ceil(size)).map(|n| n * size) {
            let run = start.max(rungs.start)..(start + size).min(rungs.end);
            let before = (run.start > stretches[0].rungs.start).then(|| run.start - 1);
            jobs.push(Job { rungs: Rungs::Run(run), signs: *signs, before });
        }
    }
    jobs
}

/// Jobs for those of these magnitudes that lie in the stretches.
pub(super) fn listed(stretches: &[Stretch], mut rungs: Vec<u64>) -> Vec<Job> {
    rungs.sort_unstable();
    rungs.dedup();
    let mut jobs = Vec::new();
    for stretch in stretches {
        let [start, end] =
            [stretch.rungs.start, stretch.rungs.end].map(|n| rungs.partition_point(|&r| r < n));
        let job = |list: &[u64]| Job {
            rungs: Rungs::List(list.to_vec()),
            signs: stretch.signs,
            before: None,
        };
        jobs.extend(rungs[start..end].chunks(SAMPLES_IN_A_JOB).map(job));
    }
    jobs
}

/// About `count` magnitudes: half spread evenly, a quarter by their logarithm over the sizes that
/// are met most, and a quarter by rung. One in eight comes with its neighbour.
pub(super) fn spread(ladder: Ladder, stretches: &[Stretch], count: usize) -> Vec<u64> {
    let mut rungs: Vec<u64> =
        stretches.iter().flat_map(|s| [s.rungs.start, s.rungs.end - 1]).collect();
    let (first, last) = (rungs[0], rungs[rungs.len() - 1]);
    let (least, greatest) = (ladder.magnitude(first), ladder.magnitude(last));
    let top = greatest.min(least.max(1.0) * 2f64.powi(24));
    let bottom = least.max(top.min(1.0) / 4096.0);
    let mut random = fastrand::Rng::with_seed(0);
    for n in 0..count {
        let rung = match n % 4 {
            0 => random.u64(first..=last),
            1 => ladder.nearest(bottom * libm::pow(top / bottom, random.f64())),
            // A double may not reach the last digits.
            _ => ladder.nearest(least + (greatest - least) * random.f64()) ^ random.u64(..2048),
        };
        rungs.push(rung);
        rungs.extend((n % 32 < 4).then(|| rung.saturating_add(1)));
    }
    rungs
}

/// About `count` more magnitudes, among those of the jobs whose `tallies` have the largest errors.
pub(super) fn around_worst(jobs: &[Job], tallies: &[Tally], count: usize) -> Vec<u64> {
    let mut random = fastrand::Rng::with_seed(jobs.len() as u64);
    let each = count / WORST_JOBS.iter().sum::<usize>();
    let mut rungs = Vec::new();
    for (kind, wanted) in WORST_JOBS.into_iter().enumerate() {
        let mut order: Vec<_> = jobs.iter().zip(tallies).collect();
        order.sort_by_key(|(_, tally)| Reverse(tally.peaks[kind].as_ref().map(Peak::rank)));
        for (job, _) in order.into_iter().take(wanted) {
            let span = job.rung(0)..=job.rung(job.len() - 1);
            rungs.extend((0..each).map(|_| random.u64(span.clone())));
        }
    }
    rungs
}

/// The magnitudes that a sine finds hardest: those beside the first `eighths` eighths of a turn,
/// and in every `stride`th binade past the first 64, those nearest to a multiple of π/2.
pub(super) fn hardest(
    ladder: Ladder,
    stretches: &[Stretch],
    unit: Unit,
    eighths: u32,
    stride: usize,
) -> Vec<u64> {
    let (first, last) = (stretches[0].rungs.start, stretches[stretches.len() - 1].rungs.end - 1);
    let start = (ladder.magnitude(first) * 8.0 / unit.turn()).floor();
    let eighth = |n: u32| ladder.nearest((start + f64::from(n)) * unit.turn() / 8.0);
    let mut rungs: Vec<u64> = (0..=eighths).map(eighth).take_while(|&rung| rung <= last).collect();
    if unit == Unit::Radians {
        let port = ladder.0;
        let greatest = port.decode(ladder.bits(last, false)).unwrap_or_default().abs();
        // The spacing of each binade, and the most spacings that a number of it has.
        let grids: Vec<(Exact, Exact)> = match port.format().floating() {
            None => vec![(port.format().ulp(&Exact::ONE), Exact::from(last))],
            Some(layout) => {
                let lowest = layout.leading(
                    &Exact::from_f64(ladder.magnitude(first).max(1.0)).unwrap_or_default(),
                );
                let binades = lowest.unwrap_or(0)..=layout.leading(&greatest).unwrap_or(-1);
                let binades = binades.enumerate().filter(|(n, _)| *n < 64 || n % stride == 0);
                let most = layout.power(layout.digits.into()) - Exact::ONE;
                binades.map(|(_, n)| (layout.power(layout.last_place(n)), most.clone())).collect()
            }
        };
        let bits = 320 + greatest.log2_floor().unwrap_or(0).max(0) as u32;
        let per_radian = (Ball::from(2) / Ball::pi(bits)).mid().to_exact();
        let nearest = |(spacing, most): &(Exact, Exact)| {
            let most = most.clone().min(&greatest / spacing);
            let quarters = spacing * &per_radian;
            let fraction = (&quarters - quarters.floor()).round_to_bits(200, Rounding::Nearest);
            let records = nearest_multiples(&fraction, &Exact::ONE, &most);
            let multiples = records
                .iter()
                .rev()
                .take(3)
                .flat_map(|r| [1, 2, 3].map(|n| &r.units * Exact::from(n)));
            let arguments = multiples.filter_map(|units| port.encode(&(units * spacing)));
            arguments.map(|bits| ladder.rung(bits)).collect::<Vec<_>>()
        };
        rungs.par_extend(grids.par_iter().flat_map_iter(nearest));
    }
    rungs
        .into_iter()
        .flat_map(|rung| [rung.saturating_sub(1), rung, rung.saturating_add(1)])
        .collect()
}
