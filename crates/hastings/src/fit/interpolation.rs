//! Interpolation at the zeros of a Chebyshev polynomial.

use super::linear::solve;
use super::projection::chebyshev_frame;
use super::space::Space;
use crate::prove::{Cover, Target, horner};
use crate::real::{Ball, Real};

/// The member that equals the function at as many nodes as it has free coefficients.
pub(super) fn interpolate(
    target: &Target,
    cover: &Cover,
    space: &Space,
    bits: u32,
) -> Option<Vec<Real>> {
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
    let equation = |k: usize| {
        let angle = Ball::pi(bits) * Ball::from(2 * k as i64 + 1) / Ball::from(2 * order as i64);
        let x = Ball::from(&centre + &radius * angle.cos().mid());
        let wanted = cover.at(x.mid()).0 - horner(&offset, &x).mid();
        space.values(&x).iter().map(|value| value.mid().clone()).chain([wanted]).collect()
    };
    solve::<Real>((0..count).map(equation).collect())
}
