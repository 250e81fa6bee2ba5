//! Proved lower bounds on the error of every approximation of a shape.

use super::linear::null_vector;
use super::space::{Node, Solution, Space};
use crate::prove::{Cover, Target};
use crate::real::{Ball, Mag, Real, horner};

/// The difference from the function at a point, and the weight that makes it the error.
pub(super) struct Witness {
    pub difference: Ball,
    pub weight: Ball,
}

/// If the difference changes sign from each point to the next, at one point more than there are free
/// coefficients, no other coefficients can beat the least of those errors (de la Vallée Poussin).
pub(super) fn by_alternation(witnesses: &[Witness]) -> Option<Mag> {
    let alternates =
        witnesses.windows(2).all(|pair| (&pair[0].difference * &pair[1].difference).is_negative());
    alternates.then(|| {
        witnesses
            .iter()
            .map(|witness| (&witness.difference * &witness.weight).mig())
            .fold(Mag::INFINITY, Mag::min)
    })
}

/// A lower bound on the error of every member of the space.
pub(super) fn best_possible(
    target: &Target,
    cover: &Cover,
    space: &Space,
    solution: &Solution,
    bits: u32,
) -> Option<Mag> {
    let bounds =
        [on_reference(target, cover, space, solution, bits), at_zero(target, cover, space, bits)];
    bounds.into_iter().flatten().reduce(Mag::max)
}

/// The error at zero, if no generator can change it.
fn at_zero(target: &Target, cover: &Cover, space: &Space, bits: u32) -> Option<Mag> {
    let outside = target.start.ball(bits).upper().is_positive()
        || target.end.ball(bits).lower().is_negative();
    (space.ladder.lowest > 0 && !outside).then(|| {
        let patch = cover.patch_at(&Real::ZERO);
        let (centre, radius) = patch.centre_and_radius(bits);
        let (value, weight) = patch.enclose(&(-centre / radius));
        ((Ball::from_exact(&space.offset.coefficient(0), bits) - value) * weight).mig()
    })
}

fn on_reference(
    target: &Target,
    cover: &Cover,
    space: &Space,
    solution: &Solution,
    bits: u32,
) -> Option<Mag> {
    let mut nodes = solution.reference.clone();
    // Where the best is not unique the reference is short, and any further points will do.
    for extra in nodes.len()..=space.len() {
        nodes.push(Node {
            patch: extra % cover.patches.len(),
            t: (extra as f64 * 0.618_034).fract() * 1.9 - 0.93,
            negative: false,
        });
    }
    let polynomial = space.member(&solution.coefficients, bits);
    let mut places = Vec::new();
    let mut witnesses = Vec::new();
    for node in &nodes {
        let (patch, t) = (&cover.patches[node.patch], Ball::from_f64(node.t));
        let (centre, radius) = patch.centre_and_radius(2 * bits);
        let (x, (value, weight)) = (centre + radius * &t, patch.enclose(&t));
        witnesses.push(Witness {
            difference: horner(&polynomial, &x.clone().with_bits(bits)) - value,
            weight,
        });
        places.push(x);
    }
    let one_signed = !target.start.ball(64).is_negative() || !target.end.ball(64).is_positive();
    let is_haar = space.len() == space.ladder.rungs
        && (one_signed || space.ladder.stride == 1 && space.ladder.lowest.is_multiple_of(2));
    if let Some(bound) = (is_haar && solution.reference.len() == nodes.len())
        .then(|| by_alternation(&witnesses))
        .flatten()
    {
        return Some(bound);
    }
    // Multipliers that cancel every generator give a sum of differences that no member can change.
    let values: Vec<Vec<Ball>> = places.iter().map(|x| space.values(x)).collect();
    let rows = (0..space.len()).map(|j| values.iter().map(|at| at[j].clone()).collect()).collect();
    let multipliers = null_vector::<Ball>(rows, nodes.len())?;
    let sum: Ball = multipliers
        .iter()
        .zip(&witnesses)
        .map(|(multiplier, witness)| multiplier * &witness.difference)
        .sum();
    let total: Ball = multipliers
        .iter()
        .zip(&witnesses)
        .map(|(multiplier, witness)| (multiplier / &witness.weight).abs())
        .sum();
    Some((sum / total).mig())
}
