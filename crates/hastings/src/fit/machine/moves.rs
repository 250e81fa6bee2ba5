//! From one choice of exponents to others that are worth a search.

use super::cell::{self, Cell, Exponents, Setting};
use super::relaxation::Budget;
use super::terms::{Node, Term};
use crate::real::Exact;

/// The exponents that fit `values`, for the terms that are free in `old`.
pub(super) fn fitting(terms: &[Term], old: &Exponents, values: &[Exact]) -> Exponents {
    let each = |((term, old), value): ((&Term, &Option<i64>), &Exact)| {
        let floats = term.format.is_some_and(|format| format.floating().is_some());
        let outgrown = old.is_some_and(|old| value.abs() > term.reach_and_step(old).0);
        let follows = outgrown || old.is_some() && floats && !value.is_zero();
        if follows { term.exponent_for(value) } else { *old }
    };
    terms.iter().zip(old).zip(values).map(each).collect()
}

/// Larger bounds for the chosen terms: at least large enough to move the error.
pub(super) fn grown(
    setting: &Setting,
    old: &Exponents,
    chosen: impl Fn(usize) -> bool,
) -> Exponents {
    let each = |(index, term): (usize, &Term)| {
        let useful = Exact::power_of_two(setting.scale - setting.effects[index] + 2);
        let wider = old[index].map_or(Exact::ZERO, |at| term.reach_and_step(at).0.scaled(2));
        if chosen(index) { term.exponent_for(&useful.max(wider)) } else { old[index] }
    };
    setting.terms.iter().enumerate().map(each).collect()
}

/// Exponents that hold the closest vector of their own lattice, found by iteration.
///
/// When the degree is more than the format can use, the spare terms make up for the rounding of the
/// others, and to do so grow by many orders of magnitude.
pub(super) fn wished_for(
    setting: &Setting,
    start: &Exponents,
    nodes: &[Node],
    budget: &mut Budget,
) -> Exponents {
    let mut exponents = grown(setting, start, |index| start[index].is_none());
    let reserve = budget.0 / 2;
    for round in 0..12 {
        let wish =
            (budget.0 > reserve).then(|| cell::unconfined(setting, &exponents, nodes, budget));
        let Some(wish) = wish.flatten() else { break };
        let mut next = fitting(setting.terms, &exponents, &wish);
        // Later rounds only rise, so that they cannot go round in a circle.
        if round >= 6 {
            next.iter_mut().zip(&exponents).for_each(|(next, old)| *next = (*next).max(*old));
        }
        if std::mem::replace(&mut exponents, next) == exponents {
            break;
        }
    }
    exponents
}

/// Many exponents at once: larger, where the box and not the error confines a coefficient; and
/// smaller, as far as the error allows.
pub(super) fn drifts(
    setting: &Setting,
    cell: &Cell,
    exponents: &Exponents,
) -> impl Iterator<Item = Exponents> + use<> {
    let likely = cell.centres_and_spreads();
    let is_confined = |index: usize| {
        let (centre, spread) = &likely[index];
        let reach = exponents[index].map(|at| setting.terms[index].reach_and_step(at).0);
        reach.is_none_or(|reach| spread.scaled(2) > reach || centre.abs() > reach)
    };
    let sizes: Vec<_> =
        likely.iter().map(|(centre, spread)| centre.abs() + spread.scaled(-2)).collect();
    [grown(setting, exponents, is_confined), fitting(setting.terms, exponents, &sizes)].into_iter()
}

/// The cells across one wall of this one, where real coefficients have a level below `cutoff`.
/// The most promising comes last.
pub(super) fn across_walls(
    terms: &[Term],
    cell: &mut Cell,
    exponents: &Exponents,
    cutoff: f64,
    budget: &mut Budget,
) -> impl Iterator<Item = Exponents> + use<> {
    let mut found = Vec::new();
    let reserve = budget.0 / 4 * 3;
    for (index, (term, exponent)) in terms.iter().zip(exponents).enumerate() {
        let Some(exponent) = exponent.filter(|_| budget.0 > reserve) else { continue };
        let (reach, step) = term.reach_and_step(exponent);
        let (inner, finer) = term.reach_and_step(exponent - 1);
        let mut walls = vec![];
        if finer < step {
            walls.push((-&inner, inner, exponent - 1));
        }
        if term.reach_and_step(exponent + 1).0 > reach {
            let edge = &reach - step;
            walls.extend([(-&reach, -&edge, exponent + 1), (edge, reach, exponent + 1)]);
        }
        for (low, high, next) in walls {
            if let Some((level, near)) = cell.relaxed((index, &low, &high), cutoff, budget) {
                let mut moved = fitting(terms, exponents, &near);
                moved[index] = Some(next);
                found.push((level, moved));
            }
        }
    }
    found.sort_by(|a, b| b.0.total_cmp(&a.0));
    found.into_iter().map(|(_, moved)| moved)
}
