//! Remez's exchange in multiprecision, for more digits than the `f64` exchange can give.

use super::climb::sharpen;
use super::linear::{dot, solve};
use super::space::Space;
use crate::prove::{Cover, Target};
use crate::real::{Ball, Mag, Real, horner};

/// Refines a minimax polynomial from its reference, given as places and whether the error there is
/// negative. It stops when the error changes by less than `settled`, and fails if it never does.
pub(super) fn polish(
    target: &Target,
    cover: &Cover,
    space: &Space,
    mut reference: Vec<(Real, bool)>,
    settled: Mag,
    bits: u32,
) -> Option<Vec<Real>> {
    if reference.len() != space.len() + 1 {
        return None;
    }
    let ends = [&target.start, &target.end].map(|end| end.ball(bits).mid().clone());
    let step = (&ends[1] - &ends[0]).scaled(-i64::from(cover.accuracy / 3));
    let offset: Vec<Real> =
        space.offset.to_balls(bits).iter().map(|term| term.mid().clone()).collect();
    // The weighted generators at a point, and the weighted function less the fixed terms.
    let equation = |x: &Real| {
        let (value, weight) = cover.at(x);
        let row: Vec<Real> =
            space.values(&Ball::from(x.clone())).iter().map(|term| term.mid() * &weight).collect();
        (row, (value - horner(&offset, x)) * weight)
    };
    let mut last: Option<Real> = None;
    for _ in 0..16 {
        let levelled = |(x, negative): &(Real, bool)| {
            let (mut row, wanted) = equation(x);
            row.extend([Real::from(if *negative { 1 } else { -1 }), wanted]);
            row
        };
        let mut coefficients = solve::<Real>(reference.iter().map(levelled).collect())?;
        let level = coefficients.pop()?;
        match last.map(|last| (&level - last).mag()) {
            Some(change) if change <= settled => return Some(coefficients),
            Some(change) if change > level.mag().scaled(-16) => return None,
            _ => last = Some(level),
        }
        let error = |x: &Real| {
            let (row, wanted) = equation(x);
            dot(&row, &coefficients) - wanted
        };
        for (x, _) in &mut reference {
            *x = sharpen(error, &sharpen(error, x, &step, &ends), &step, &ends);
        }
    }
    None
}
