//! Choosing how accurate the models of the function must be, before the error is known.

use super::basis::cancellation;
use crate::Result;
use crate::prove::{Cover, MARGIN, MOST_ACCURACY, Prover, Target};
use crate::real::Mag;

/// An error this many bits below any that the degree explains is taken for an identity in disguise.
const IDENTITY: u32 = 400;

/// About the most bits that a polynomial of this degree gains on a function of unit scale.
pub(super) fn most_gained(target: &Target, degree: usize) -> f64 {
    let shortness =
        (target.reach().max(Mag::ONE) / target.centre_and_radius(64).1.mag()).log2().max(0.0);
    (degree + 1) as f64 * (shortness + libm::log2(degree as f64 + 2.0) + 1.0)
}

/// A guess at the bits that a polynomial of this degree gains, from `f64` Chebyshev coefficients.
fn likely_gained(target: &Target, degree: usize) -> f64 {
    let (centre, radius) = target.centre_and_radius(64);
    let (centre, radius) = if target.fold.is_some() {
        (0.0, 2.0 * radius.to_f64())
    } else {
        (centre.to_f64(), radius.to_f64())
    };
    let count = (degree.min(100) + 4).next_multiple_of(2);
    let nodes: Vec<f64> = (0..count)
        .map(|i| libm::cos(std::f64::consts::PI * (i as f64 + 0.5) / count as f64))
        .collect();
    let mut sums = vec![0.0; count];
    let mut size: f64 = 0.0;
    for t in nodes {
        let value = target.function.eval_f64(centre + radius * t);
        size = size.max(value.abs());
        let (mut before, mut now) = (t, 1.0);
        for sum in &mut sums {
            *sum += value * now * 2.0 / count as f64;
            (before, now) = (now, 2.0 * t * now - before);
        }
    }
    let bits = |k: usize| -libm::log2(sums[k].abs().max(sums[k + 1].abs()) / size);
    let seen = (0..=degree.min(100) + 1).take_while(|&k| bits(k) < 44.0).last().unwrap_or(0);
    let likely = match seen {
        0 => most_gained(target, degree),
        _ => bits(seen) * libm::pow((degree + 1) as f64 / seen as f64, 1.1),
    };
    // A plain polynomial, or a function that `f64` cannot evaluate, would mislead the guess.
    if size.is_normal() && sums[0].is_finite() {
        likely.clamp(0.0, most_gained(target, degree))
    } else {
        20.0
    }
}

/// Runs `solve` on finer and finer models until the error that it reports stands clear of them.
///
/// `solve` is given the working precision too. If the error never shows, its level is `None`.
pub(super) fn resolve<T>(
    prover: &mut Prover,
    degree: usize,
    mut solve: impl FnMut(&Target, &Cover, u32) -> Result<(T, Mag)>,
) -> Result<(T, Option<Mag>)> {
    let ceiling = (most_gained(&prover.target, degree) as u32 + IDENTITY).min(MOST_ACCURACY);
    let mut accuracy = (likely_gained(&prover.target, degree) as u32 + MARGIN + 3).min(ceiling);
    loop {
        let (target, cover) = prover.cover(accuracy, degree)?;
        let (answer, level) = solve(target, cover, working_bits(target, cover, degree))?;
        let clearance =
            if level.is_zero() { 0 } else { (level / cover.tolerance()).exponent().min(1 << 20) };
        if clearance >= i64::from(MARGIN) - 2 {
            return Ok((answer, Some(level)));
        } else if cover.accuracy >= ceiling || cover.scale.is_zero() {
            return Ok((answer, (clearance > 8).then_some(level)));
        }
        let more =
            if clearance > 6 { MARGIN + 1 - clearance as u32 } else { cover.accuracy / 2 + 16 };
        accuracy = (cover.accuracy + more).min(ceiling);
    }
}

/// If the finest models there are do not show the error: the level to round to, with a note.
pub(super) fn below_the_limit(cover: &Cover, notes: &mut Vec<String>) -> Option<Mag> {
    (cover.accuracy >= MOST_ACCURACY && !cover.scale.is_zero()).then(|| {
        notes.push(
            "the best error is below the limit of about 1e-1200, so fewer terms would do as well"
                .into(),
        );
        cover.tolerance().scaled((2 * MARGIN).into())
    })
}

/// A precision at which the coefficients of this degree lose nothing that the models can show.
pub(super) fn working_bits(target: &Target, cover: &Cover, degree: usize) -> u32 {
    let largest = cover.patches.iter().map(|patch| patch.function.mag()).fold(Mag::ZERO, Mag::max);
    let finest = cover.patches.iter().map(|patch| patch.negligible).fold(Mag::INFINITY, Mag::min);
    let range =
        if finest.is_zero() { 0 } else { (largest / finest).exponent().clamp(0, 1 << 15) as u32 };
    (range.max(cover.accuracy) + cancellation(target, degree) + 16).max(target.bits)
}
