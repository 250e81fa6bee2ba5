//! Interpolation at the zeros of a Chebyshev polynomial.

use super::linear::{interpolant, solve};
use super::projection::chebyshev_frame;
use super::space::{Ladder, Space};
use crate::prove::{Cover, Target};
use crate::real::{Ball, Real, horner};

/// As many nodes as there are free coefficients, each with the function less the fixed terms.
fn nodes(target: &Target, cover: &Cover, space: &Space, bits: u32) -> Vec<(Real, Real)> {
    let (centre, radius, halved) = chebyshev_frame(target, space, bits);
    let count = space.len();
    // Every generator vanishes at zero if the constant is not free, so zero is then no use as a node.
    let avoid_zero = space.ladder.lowest > 0 || target.factor.coefficient(0).is_zero();
    let order = match halved {
        true => 2 * count - usize::from(!avoid_zero),
        false => {
            count
                + usize::from(
                    space.ladder.lowest > 0
                        && count % 2 == 1
                        && centre.mag() < radius.mag().scaled(-60),
                )
        }
    };
    let radius = if halved && target.end.ball(bits).is_zero() { -radius } else { radius };
    let offset = space.offset.to_balls(bits);
    // cos (2k + 1)θ, by its recurrence.
    let first = (Ball::pi(bits + 32) / Ball::from(2 * order as i64)).cos().mid().clone();
    let factor = (&first * &first).scaled(2) - Real::from(2);
    let cosines = std::iter::successors(Some((first.clone(), first)), |(before, now)| {
        Some((now.clone(), now * &factor - before))
    });
    let node = |(_, cosine): (Real, Real)| {
        let x = &centre + &radius * cosine;
        let wanted = cover.at(&x).0 - horner(&offset, &x.clone().into()).mid();
        (x, wanted)
    };
    cosines.take(count).map(node).collect()
}

/// The member that equals the function at the nodes.
pub(super) fn interpolate(
    target: &Target,
    cover: &Cover,
    space: &Space,
    bits: u32,
) -> Option<Vec<Real>> {
    if space.is_ladder() {
        return on_ladder(target, cover, space, bits);
    }
    let equation = |(x, wanted): (Real, Real)| {
        space.values(&x.into()).iter().map(|value| value.mid().clone()).chain([wanted]).collect()
    };
    solve::<Real>(nodes(target, cover, space, bits).into_iter().map(equation).collect())
}

/// The same for a space that is a whole ladder, which takes only divided differences.
pub(super) fn on_ladder(
    target: &Target,
    cover: &Cover,
    space: &Space,
    bits: u32,
) -> Option<Vec<Real>> {
    let Ladder { lowest, stride, .. } = space.ladder;
    let reduced =
        |(x, wanted): (Real, Real)| (x.powi(stride as u32), wanted / x.powi(lowest as u32));
    let (places, values): (Vec<Real>, Vec<Real>) =
        nodes(target, cover, space, bits).into_iter().map(reduced).unzip();
    Some(interpolant(places.iter().collect(), values))
        .filter(|coefficients| coefficients.iter().all(Real::is_finite))
}
