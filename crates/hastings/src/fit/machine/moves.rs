//! From one choice of exponents to others that are worth a search.

use super::cell::{Cell, Exponents, Setting};
use super::relaxation::Budget;
use super::terms::Term;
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

/// The exponent at which rounding a term costs about 2^`spare` times the error, or at which the
/// term reaches 2^`least` if that is larger. Fixed point rounds alike at every size, and has none.
fn harmless(setting: &Setting, index: usize, spare: i64, least: i64) -> Option<i64> {
    let term = &setting.terms[index];
    let layout = term.format?.floating()?;
    let size = setting.scale + spare + layout.power(layout.digits.into()).log2_floor()?;
    term.exponent_for(&Exact::power_of_two(size.max(least) - setting.effects[index]))
}

/// Exponents cut down to harmless ones, but not below the function, whose binary exponent is `size`.
///
/// Where the best real terms are huge and cancel, smaller ones lose less to rounding.
pub(super) fn capped(setting: &Setting, old: &Exponents, size: i64, spare: i64) -> Exponents {
    let each =
        |index: usize| old[index].min(harmless(setting, index, spare, size + 3).or(old[index]));
    (0..old.len()).map(each).collect()
}

/// Exponents raised to harmless ones.
///
/// When the degree is more than the format can use, the spare terms make up for the rounding of the
/// others, and to do so grow by many orders of magnitude.
pub(super) fn raised(setting: &Setting, old: &Exponents, spare: i64) -> Exponents {
    let each = |index: usize| old[index].max(harmless(setting, index, spare, i64::MIN));
    (0..old.len()).map(each).collect()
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
