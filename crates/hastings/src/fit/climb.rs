//! Finding the top of one peak of an error curve.

use crate::prove::Residual;
use crate::real::Real;

/// A place, and the height there.
pub(super) type Foothold = (f64, f64);

/// The top of a peak between `left` and `right`, where `best` is at least as high as both.
///
/// Parabolas find a smooth top; golden sections take over where they fail, as at a kink.
pub(super) fn climb(
    height: impl Fn(f64) -> f64,
    mut left: Foothold,
    mut best: Foothold,
    mut right: Foothold,
    tolerance: f64,
) -> Foothold {
    let mut trusted = true;
    for _ in 0..40 {
        let (a, b) = (best.0 - left.0, right.0 - best.0);
        let (rise, fall) = ((best.1 - left.1) / a, (best.1 - right.1) / b);
        let bend = (rise + fall) / (a + b);
        // No concave peak can stand higher than its two chords allow.
        if (rise * b).max(fall * a) <= tolerance || !bend.is_finite() {
            break;
        }
        let mut step = (rise * b - fall * a) / (2.0 * (rise + fall));
        let least = (tolerance / bend).sqrt() / 2.0;
        if !trusted {
            step = if a > b { -0.382 * a } else { 0.382 * b };
        } else if step.abs() < least {
            // Close the bracket from its longer side.
            step = if a > b { -least.min(a / 2.0) } else { least.min(b / 2.0) };
        }
        let next = (best.0 + step, height(best.0 + step));
        trusted =
            !trusted || next.1 > best.1 || step.abs() > 0.05 * a.max(b) || step.abs() <= least;
        match (next.1 > best.1, step < 0.0) {
            (true, true) => right = std::mem::replace(&mut best, next),
            (true, false) => left = std::mem::replace(&mut best, next),
            (false, true) => left = next,
            (false, false) => right = next,
        }
    }
    best
}

/// The tops of the peaks of |`curve`| that stand above `floor`, given its values at ascending places.
pub(super) fn peaks(
    curve: impl Fn(f64) -> f64,
    places: &[f64],
    values: &[f64],
    floor: f64,
    tolerance: f64,
) -> Vec<Foothold> {
    let mut found = Vec::new();
    for (i, (&place, &value)) in places.iter().zip(values).enumerate() {
        let sign = value.signum();
        let foothold = |j: usize| Some((*places.get(j)?, sign * values[j]));
        let (left, here, right) =
            (i.checked_sub(1).and_then(foothold), (place, value.abs()), foothold(i + 1));
        if here.1 <= floor
            || left.is_some_and(|left| left.1 >= here.1)
            || right.is_some_and(|right| right.1 > here.1)
        {
            continue;
        }
        let height = |t| sign * curve(t);
        let top = match (left, right) {
            (Some(left), Some(right)) => climb(height, left, here, right, tolerance),
            (None, None) => here,
            (Some(inner), None) | (None, Some(inner)) => {
                // The top may lie just inside the end.
                let t = place + (inner.0 - place) * 1e-5;
                match (t, height(t)) {
                    probe if probe.1 <= here.1 => here,
                    probe if left.is_some() => climb(height, inner, probe, here, tolerance),
                    probe => climb(height, here, probe, inner, tolerance),
                }
            }
        };
        found.push((top.0, sign * top.1));
    }
    found
}

/// The peaks of a residual that stand above `share` of the highest: each one's cell, its place there,
/// and the error.
pub(super) fn all_peaks(residual: &Residual, share: f64) -> Vec<(usize, f64, f64)> {
    let mut curves = Vec::new();
    for cell in &residual.cells {
        let places: Vec<_> = cell.grid(4).collect();
        curves.push((cell, places.iter().map(|&t| cell.at(t)).collect::<Vec<_>>(), places));
    }
    let all = curves.iter().flat_map(|(_, values, _)| values);
    let highest = all.fold(0.0, |most, value| value.abs().max(most));
    let mut found = Vec::new();
    for (index, (cell, values, places)) in curves.into_iter().enumerate() {
        let peaks = peaks(|t| cell.at(t), &places, &values, share * highest, 1e-9 * highest);
        found.extend(peaks.into_iter().map(|(t, error)| (index, t, error)));
    }
    found
}

/// The highest peak of each run with one sign, up to `most` of them, as its cell and its place there.
pub(super) fn summits(residual: &Residual, share: f64, most: usize) -> Vec<(usize, f64)> {
    let (found, by_height) = (all_peaks(residual, share), |a: &&(_, _, f64), b: &&(_, _, f64)| {
        b.2.abs().total_cmp(&a.2.abs())
    });
    let runs = found.chunk_by(|a, b| a.2.signum() == b.2.signum());
    let mut highest: Vec<_> = runs.filter_map(|run| run.iter().min_by(by_height)).collect();
    highest.sort_by(by_height);
    highest.into_iter().take(most).map(|&(cell, t, _)| (cell, t)).collect()
}

/// One step of Newton's method toward the top of a peak, taken only if it gains height.
///
/// Differences are taken over `step`. Kinks and the `ends` of the interval stay where they are.
pub(super) fn sharpen(
    curve: impl Fn(&Real) -> Real,
    x: &Real,
    step: &Real,
    ends: &[Real; 2],
) -> Real {
    let inside = |x: &Real| ends[0] <= *x && *x <= ends[1];
    let (left, right) = (x - step, x + step);
    if !inside(&left) || !inside(&right) {
        return x.clone();
    }
    let (before, here, after) = (curve(&left), curve(x), curve(&right));
    let next = x - step * (&after - &before) / (after + before - here.scaled(1)).scaled(1);
    let next = if next < ends[0] {
        &ends[0]
    } else if next > ends[1] {
        &ends[1]
    } else {
        &next
    };
    if next.is_finite() && (curve(next) / here) > Real::from(1) { next.clone() } else { x.clone() }
}
