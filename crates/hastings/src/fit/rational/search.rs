//! Trying starts for the rational exchange until one ends level.

use super::exchange::{Found, Iterate, alternating, exchange, survey};
use super::form::Form;
use super::{Ratio, correction};
use crate::fit::certificate::{Witness, by_alternation};
use crate::prove::{Cover, Fault, Residual};
use crate::real::{Ball, Mag, Real, horner};
use crate::{Error, Result};

/// How level the error must be for a result, and for a stepping stone.
const LEVEL: f64 = 1e-9;
const ROUGHLY_LEVEL: f64 = 0.02;

fn balls(part: &[Real], bits: u32) -> Vec<Ball> {
    part.iter().map(|term| term.clone().with_bits(bits).into()).collect()
}

/// The error, unless its terms cancel too much; or else a zero of the denominator.
pub(super) fn residual(cover: &Cover, ratio: &Ratio) -> Result<Option<Residual>, Real> {
    let mut bits = ratio.iter().flatten().map(Real::bits).max().unwrap_or(0) + 16;
    for _ in 0..5 {
        match Residual::of_rational(cover, &balls(&ratio[0], bits), &balls(&ratio[1], bits)) {
            Ok(residual) => return Ok(Some(residual)),
            Err(Fault::Pole(at)) => return Err(at),
            Err(Fault::Precision) => bits *= 2,
        }
    }
    Ok(None)
}

/// A bound on the error, or else a zero of the denominator.
pub(super) fn largest_error(cover: &Cover, ratio: &Ratio) -> Result<Mag, Real> {
    Ok(residual(cover, ratio)?.map_or(Mag::INFINITY, |residual| residual.peak().upper))
}

/// The bound from alternation. P/Q less any rival has a numerator of limited degree, so it cannot
/// change sign as often as the error does.
fn certify(form: &Form, iterate: &Iterate, ratio: &Ratio) -> Option<Mag> {
    let (above, below) = (iterate.ratio[0].len() - 1, iterate.ratio[1].len() - 1);
    let needed = form
        .reference_size((above, form.degrees.1))
        .max(form.reference_size((form.degrees.0, below)));
    let reference = match iterate.reference.len() {
        length if length == needed && !iterate.least.is_zero() => iterate.reference.clone(),
        _ => {
            let peaks = survey(form, &iterate.ratio, &iterate.reference, LEVEL)?
                .0
                .into_iter()
                .filter(|(x, _)| form.is_movable(x));
            alternating(peaks, needed)?.into_iter().map(|(x, _)| x).collect()
        }
    };
    let bits = ratio[1][0].bits().max(form.bits);
    let [above, below] = [balls(&ratio[0], bits), balls(&ratio[1], bits)];
    let mut last: Option<Ball> = None;
    let mut witnesses = Vec::new();
    for place in &reference {
        let patch = form.cover.patch_at(place);
        let t = Ball::from_f64(((place - &patch.centre) / &patch.radius).to_f64().clamp(-1.0, 1.0));
        let (centre, radius) = patch.centre_and_radius(bits);
        let (x, (value, weight)) = (centre + radius * &t, patch.enclose(&t));
        if last.replace(x.clone()).is_some_and(|last| !(&x - last).is_positive())
            || x.contains_zero() && !form.is_movable(&Real::ZERO)
        {
            return None;
        }
        let difference = horner(&above, &x) / horner(&below, &x) - value;
        witnesses.push(Witness {
            difference: if form.is_flipped(x.mid()) { -difference } else { difference },
            weight,
        });
    }
    by_alternation(&witnesses).filter(|_| form.cover.gap.is_none())
}

/// Two guesses at a reference of `count` points, from a shorter one.
fn stretched(form: &Form, reference: &[Real], count: usize) -> Vec<Vec<Real>> {
    let gaps: Vec<Real> = reference.windows(2).map(|pair| &pair[1] - &pair[0]).collect();
    if gaps.len() < 2 {
        return Vec::new();
    }
    // Beside a singularity the gaps shrink geometrically, the faster the higher the degree.
    let logs: Vec<f64> = gaps.iter().map(|gap| gap.mag().log2()).collect();
    let (top, steepening) = (
        logs.iter().copied().fold(f64::MIN, f64::max),
        (count as f64 / reference.len() as f64).sqrt(),
    );
    let gap = |k: usize| {
        let place = k as f64 * (gaps.len() - 1) as f64 / (count - 2) as f64;
        let below = (place as usize).min(gaps.len() - 2);
        let log = logs[below] + (logs[below + 1] - logs[below]) * (place - below as f64);
        Real::from_f64(libm::exp2(((log - top) * steepening).max(-1000.0))).with_bits(form.bits)
    };
    let mut sums = vec![Real::ZERO];
    (0..count - 1).for_each(|k| sums.push(&sums[k] + gap(k)));
    let scale = (&reference[gaps.len()] - &reference[0]) / &sums[count - 1];
    let graded = sums.iter().map(|sum| &reference[0] + sum * &scale).collect();
    let plain = (0..count).map(|k| {
        let place = k as f64 * gaps.len() as f64 / (count - 1) as f64;
        let below = (place as usize).min(gaps.len() - 1);
        &reference[below] + &gaps[below] * Real::from_f64(place - below as f64)
    });
    vec![graded, plain.collect()]
}

/// Chebyshev's extrema, whole and then lopsided: on a symmetric reference, a symmetric function may
/// have a level of zero.
fn plain_starts(form: &Form, count: usize) -> Vec<Vec<Real>> {
    let starts = [count - 1, count, count + 1].map(|gaps| {
        let usable = form
            .chebyshev(gaps.max(1))
            .into_iter()
            .filter(|x| form.is_movable(x) && form.cover.at(x).1.mag().exponent() > -100_000);
        usable.take(count).collect::<Vec<_>>()
    });
    starts.into_iter().filter(|start| start.len() == count).take(2).collect()
}

struct Search<'a> {
    form: &'a Form<'a>,
    best: Option<Found>,
}

impl Search<'_> {
    /// Keeps an iterate if it is the best so far, and says whether it is known to be the best of all.
    fn consider(&mut self, iterate: Iterate) -> bool {
        let ratio = self.form.in_x(&iterate.ratio);
        let promising = self.best.as_ref().is_none_or(|best| iterate.largest < best.largest);
        if let Some(largest) =
            promising.then(|| largest_error(self.form.cover, &ratio).ok()).flatten()
        {
            let earlier = self.best.as_ref().and_then(|best| best.best_possible);
            let best_possible =
                certify(self.form, &iterate, &ratio).into_iter().chain(earlier).reduce(Mag::max);
            let noise = self.form.cover.tolerance().scaled(6);
            let is_level = largest
                <= best_possible.unwrap_or(iterate.least) * Mag::from_f64(1.0 + 1e-6) + noise
                && (best_possible.is_some() || self.form.cover.gap.is_some() || largest <= noise);
            self.best = Some(Found { iterate, ratio, largest, best_possible, is_level });
        }
        self.best.as_ref().is_some_and(|best| best.is_level)
    }

    fn attempt(&mut self, degrees: (usize, usize), start: Vec<Real>, guess: &[Real]) -> bool {
        exchange(self.form, degrees, start, guess, LEVEL)
            .is_some_and(|iterate| self.consider(iterate))
    }

    fn run(&mut self, earlier: Option<Iterate>) {
        let (form, one) = (self.form, [Real::from(1)]);
        let (above, below) = form.degrees;
        if let Some(Iterate { ratio, reference, .. }) = earlier {
            let start = reference.into_iter().map(|x| x.with_bits(form.bits)).collect();
            if self.attempt((ratio[0].len() - 1, ratio[1].len() - 1), start, &ratio[1]) {
                return;
            }
        }
        if plain_starts(form, form.reference_size(form.degrees))
            .into_iter()
            .any(|start| self.attempt(form.degrees, start, &one))
        {
            return;
        }
        let corrected = |degrees| correction::reference(form, degrees);
        let small = above + below <= 16;
        if small
            && corrected(form.degrees).is_some_and(|start| self.attempt(form.degrees, start, &one))
        {
            return;
        }
        let mut stones: Vec<Iterate> = Vec::new();
        for less in (0..=below).rev() {
            let degrees = (above.saturating_sub(less), below - less);
            let count = form.reference_size(degrees);
            let starts =
                stones.last().map_or(Vec::new(), |last| stretched(form, &last.reference, count));
            let starts = starts
                .into_iter()
                .chain(plain_starts(form, count))
                .chain(std::iter::once_with(|| corrected(degrees)).flatten());
            let is_fair = |iterate: &Iterate| {
                iterate.largest <= iterate.least.scaled(1) + form.cover.tolerance().scaled(6)
            };
            let stone = starts
                .filter_map(|start| exchange(form, degrees, start, &one, ROUGHLY_LEVEL))
                .find(is_fair);
            let lost = stone
                .as_ref()
                .is_some_and(|stone| stone.largest <= form.cover.tolerance().scaled(6));
            stones.extend(stone);
            if lost {
                break;
            }
        }
        for stone in stones.into_iter().rev().take(3) {
            let degrees = (stone.ratio[0].len() - 1, stone.ratio[1].len() - 1);
            if self.attempt(degrees, stone.reference.clone(), &stone.ratio[1])
                || self.consider(stone)
            {
                return;
            }
        }
    }
}

/// The best rational function that can be found, going on from an `earlier` one if there is one.
pub(super) fn best(form: &Form, earlier: Option<Found>) -> Result<Found> {
    let mut search = Search { form, best: None };
    search.run(earlier.filter(|found| !found.iterate.least.is_zero()).map(|found| found.iterate));
    search.best.ok_or_else(|| {
        Error::unmet(format!(
            "no rational function of these degrees was found for {}",
            form.target.function
        ))
        .with_help("try other degrees, or a polynomial")
    })
}
