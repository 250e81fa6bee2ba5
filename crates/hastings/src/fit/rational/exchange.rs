//! Remez's exchange for rational functions.

use super::Ratio;
use super::form::{Form, grid};
use crate::fit::climb::{peaks, sharpen};
use crate::fit::linear::{dot, interpolant, powers_of, solve};
use crate::real::{Mag, Real, horner};

const MOST_ROUNDS: usize = 30;

/// The state of an exchange.
#[derive(Clone)]
pub(super) struct Iterate {
    /// P and Q, in y.
    pub ratio: Ratio,
    pub reference: Vec<Real>,
    /// The largest error seen, and the least on the reference.
    pub largest: Mag,
    pub least: Mag,
}

/// The end of an exchange, with what is proved of it.
#[derive(Clone)]
pub(super) struct Found {
    pub iterate: Iterate,
    /// The numerator and denominator in x.
    pub ratio: Ratio,
    /// A proved bound on its error.
    pub largest: Mag,
    pub best_possible: Option<Mag>,
    pub is_level: bool,
}

/// One equation P(y) = (`value` ± h `slack`) Q(y).
struct Condition {
    y: Real,
    value: Real,
    slack: Real,
}

/// The P and Q whose error is level and alternates on the reference, and whose Q keeps one sign there.
///
/// With barycentric weights ω, the values (F + h G) Q are those of a polynomial of P's degree just if
/// Σ ω (F + h G) Q y^k = 0 for k up to Q's degree. That is a symmetric eigenproblem for h, and as its
/// eigenvectors are orthogonal, at most one of them keeps its sign.
fn level(
    form: &Form,
    (above, below): (usize, usize),
    reference: &[Real],
    guess: &[Real],
) -> Option<Ratio> {
    let condition = |x: &Real| {
        let ((value, weight), lead) = (form.cover.at(x), x.powi(form.lowest as u32));
        Condition {
            y: form.y(x),
            value: value / &lead,
            slack: Real::from(1) / (weight * lead).abs(),
        }
    };
    let mut conditions: Vec<Condition> = reference.iter().map(condition).collect();
    conditions.extend(form.pin.clone().map(|value| Condition {
        y: Real::ZERO,
        value,
        slack: Real::ZERO,
    }));
    let others = |i: usize| {
        conditions.iter().enumerate().filter(move |(j, _)| *j != i).map(|(_, other)| &other.y)
    };
    let crowding = |i: usize| {
        others(i).map(|y| (&conditions[i].y - y).mag().exponent().max(-4000)).sum::<i64>()
    };
    let crowding: Vec<i64> = (0..conditions.len()).map(crowding).collect();
    let bits = form.bits
        + (crowding.iter().max()? - crowding.iter().min()?).min(6000) as u32
        + 2 * conditions.len() as u32
        + 32;
    let places: Vec<Real> =
        conditions.iter().map(|condition| condition.y.clone().with_bits(bits)).collect();
    let (mut loads, mut masses) =
        (vec![Real::ZERO; 2 * below + 1], vec![Real::ZERO; 2 * below + 1]);
    let mut slacks = Vec::new();
    for (i, condition) in conditions.iter().enumerate() {
        let weight =
            Real::from(1) / others(i).fold(Real::from(1), |product, y| product * (&places[i] - y));
        let (load, mass) = (&weight * &condition.value, weight.abs() * &condition.slack);
        if !load.is_finite() || !mass.is_finite() {
            return None;
        }
        for (k, power) in powers_of(&places[i], loads.len()).iter().enumerate() {
            loads[k] = &loads[k] + power * &load;
            masses[k] = &masses[k] + power * &mass;
        }
        slacks.push(if weight.is_negative() { -&condition.slack } else { condition.slack.clone() });
    }
    let pencil = Pencil { loads, masses, settled: form.cover.accuracy + 20 };
    let mut found: Vec<Vec<Real>> = Vec::new();
    let start: Vec<Real> =
        (0..=below).map(|k| guess.get(k).cloned().unwrap_or(Real::ZERO).with_bits(bits)).collect();
    while found.len() <= below.min(5) {
        let (h, denominator) = pencil.eigenpair(start.clone(), &found)?;
        let divisors: Vec<Real> = places.iter().map(|y| horner(&denominator, y)).collect();
        if divisors[..reference.len()].windows(2).all(|pair| (&pair[0] * &pair[1]).is_positive()) {
            let value = |i: usize| (&conditions[i].value + &h * &slacks[i]) * &divisors[i];
            // Any nodes would do; these are spread out, and include the last.
            let chosen: Vec<usize> = (0..=above)
                .map(|k| places.len() - 1 - k * (places.len() - 1) / above.max(1))
                .collect();
            let numerator = interpolant(
                chosen.iter().map(|&i| &places[i]).collect(),
                chosen.iter().map(|&i| value(i)).collect(),
            );
            // The places are too fine to be worth their cost in every later sum.
            let lost = |part: &[Real], y: &Real| {
                (part.iter().rev().fold(Mag::ZERO, |sum, term| sum * y.mag() + term.mag())
                    / horner(part, y).mag())
                .exponent()
            };
            let kept = form.bits
                + places.iter().map(|y| lost(&denominator, y)).max()?.clamp(0, 6000) as u32;
            return Some([numerator, denominator].map(|part| {
                part.into_iter().map(|term| term.with_bits(kept) * Real::from(1)).collect()
            }));
        }
        found.push(denominator);
    }
    None
}

/// The Hankel matrices A and B of A q + h B q = 0, each given by its distinct entries.
struct Pencil {
    loads: Vec<Real>,
    masses: Vec<Real>,
    settled: u32,
}

impl Pencil {
    fn times(entries: &[Real], vector: &[Real]) -> Vec<Real> {
        (0..vector.len()).map(|row| dot(&entries[row..], vector)).collect()
    }

    /// Rayleigh's quotient iteration from `vector`, away from the eigenvectors already `found`.
    fn eigenpair(&self, mut vector: Vec<Real>, found: &[Vec<Real>]) -> Option<(Real, Vec<Real>)> {
        let mut last: Option<Real> = None;
        for round in 0..30 {
            for other in found {
                let image = Self::times(&self.masses, other);
                let overlap = dot(&image, &vector) / dot(&image, other);
                vector
                    .iter_mut()
                    .zip(other)
                    .for_each(|(entry, other)| *entry = &*entry - other * &overlap);
            }
            let image = Self::times(&self.masses, &vector);
            let length = dot(&image, &vector);
            let h = -dot(&Self::times(&self.loads, &vector), &vector) / &length;
            if !h.is_finite() {
                return None;
            }
            // The quotient converges cubically, so the vector is now far better than this change.
            let close = last.is_some_and(|last| {
                (last - &h).mag() <= h.mag().scaled(-i64::from(self.settled * 2 / 3))
            });
            if close || vector.len() == 1 || round == 29 {
                let scale = length.abs().sqrt();
                return Some((h, vector.iter().map(|entry| entry / &scale).collect()));
            }
            // The level wanted is usually the smallest, so a poor start is first drawn toward that.
            let shift = if round == 0 && vector[1..].iter().all(Real::is_zero) {
                Real::ZERO
            } else {
                h.clone()
            };
            let entries: Vec<Real> = self
                .loads
                .iter()
                .zip(&self.masses)
                .map(|(load, mass)| load + mass * &shift)
                .collect();
            let rows = image.into_iter().enumerate().map(|(row, side)| {
                entries[row..][..vector.len()].iter().cloned().chain([side]).collect()
            });
            vector = solve::<Real>(rows.collect()).unwrap_or(vector);
            last = Some(h);
        }
        None
    }
}

/// Of points with alternating signs, the `count` that keep the largest errors.
pub(super) fn alternating<T>(
    peaks: impl IntoIterator<Item = (T, f64)>,
    count: usize,
) -> Option<Vec<(T, f64)>> {
    let mut kept: Vec<(T, f64)> = Vec::new();
    for peak in peaks {
        match kept.last_mut() {
            Some(last) if (last.1 < 0.0) == (peak.1 < 0.0) => {
                if peak.1.abs() > last.1.abs() {
                    *last = peak;
                }
            }
            _ => kept.push(peak),
        }
    }
    while kept.len() > count {
        let (size, last) = (|i: usize| kept[i].1.abs(), kept.len() - 1);
        let least = (0..=last).min_by(|&a, &b| size(a).total_cmp(&size(b)))?;
        if least == 0 || least == last || kept.len() == count + 1 {
            kept.remove(if size(0) < size(last) { 0 } else { last });
        } else {
            let first = if size(least - 1) < size(least + 1) { least - 1 } else { least };
            kept.drain(first..first + 2);
        }
    }
    (kept.len() == count).then_some(kept)
}

/// The peaks of the error in units of the size given, or `None` if Q changes sign.
pub(super) fn survey(
    form: &Form,
    ratio: &Ratio,
    reference: &[Real],
    tolerance: f64,
) -> Option<(Vec<(Real, f64)>, i64)> {
    let mut places = grid(form.cover, 0, |degree| {
        if form.cover.patches.len() > 24 { 1 + degree / 8 } else { degree / 2 }
    });
    let knots: Vec<&Real> =
        [&form.ends[0]].into_iter().chain(reference).chain([&form.ends[1]]).collect();
    for pair in knots.windows(2).filter(|pair| pair[0] < pair[1]) {
        places.extend(
            [0.0, 0.2, 0.5, 0.8].map(|share| pair[0] + (pair[1] - pair[0]) * Real::from_f64(share)),
        );
    }
    places.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
    places.dedup_by(|a, b| (&*a - &*b).mag() <= form.cover.patch_at(a).radius.mag().scaled(-30));
    let errors: Vec<(Real, bool)> = places.iter().map(|x| form.error(ratio, x)).collect();
    if errors.iter().any(|(error, negative)| !error.is_finite() || *negative != errors[0].1) {
        return None;
    }
    let exponent = reference
        .iter()
        .map(|x| form.error(ratio, x).0.mag().exponent())
        .take(1)
        .max()?
        .max(form.cover.tolerance().exponent() - 60);
    let values: Vec<f64> = errors
        .iter()
        .map(|(error, _)| error.to_f64_scaled(-exponent).clamp(-1e300, 1e300))
        .collect();
    let mut found = Vec::new();
    for i in 0..places.len() {
        // Each peak is climbed in a variable of its own, as the places may crowd beyond `f64`.
        let near = i.saturating_sub(1)..places.len().min(i + 2);
        if values[i].abs() < 0.5
            || values[near.clone()].iter().any(|other| other * values[i].signum() > values[i].abs())
        {
            continue;
        }
        let width = &places[near.end - 1] - &places[near.start];
        let shares: Vec<f64> =
            places[near.clone()].iter().map(|x| ((x - &places[i]) / &width).to_f64()).collect();
        let place = |share: f64| &places[i] + &width * Real::from_f64(share);
        let own: Vec<f64> = values[near]
            .iter()
            .map(|value| if value * values[i] > 0.0 { *value } else { 0.0 })
            .collect();
        let curve = |share| form.error(ratio, &place(share)).0.to_f64_scaled(-exponent);
        found.extend(
            peaks(curve, &shares, &own, 0.0, tolerance * values[i].abs())
                .into_iter()
                .map(|(share, error)| (place(share), error)),
        );
    }
    Some((found, exponent))
}

/// Exchanges until the error is level to `tolerance`. Gives the best state reached, if any.
pub(super) fn exchange(
    form: &Form,
    degrees: (usize, usize),
    mut reference: Vec<Real>,
    guess: &[Real],
    tolerance: f64,
) -> Option<Iterate> {
    let (mut best, mut guess): (Option<Iterate>, _) = (None, guess.to_vec());
    let mut unevenness: f64 = 1.0;
    for _ in 0..MOST_ROUNDS {
        crate::watch::checkpoint();
        let Some(ratio) = level(form, degrees, &reference, &guess) else { break };
        let Some((peaks, exponent)) =
            survey(form, &ratio, &reference, (unevenness.powi(2) * 1e-3).max(tolerance / 8.0))
        else {
            break;
        };
        let size = |value: f64| Mag::from_f64(value).scaled(exponent);
        let worst = peaks.iter().fold(0.0, |worst: f64, peak| worst.max(peak.1.abs()));
        let next =
            alternating(peaks.into_iter().filter(|(x, _)| form.is_movable(x)), reference.len());
        let (least, most) =
            next.iter().flatten().fold((f64::INFINITY, 0.0f64), |(least, most), peak| {
                (least.min(peak.1.abs()), most.max(peak.1.abs()))
            });
        let (largest, stuck) = (size(worst), next.is_none());
        guess.clone_from(&ratio[1]);
        reference = next.map_or(reference, |next| next.into_iter().map(|(x, _)| x).collect());
        let careful = unevenness.powi(2) * 1e-3 <= tolerance;
        unevenness = (1.0 - least / most).min(1.0);
        if best.as_ref().is_none_or(|best| largest < best.largest || unevenness < 1e-3) {
            best = Some(Iterate {
                ratio,
                reference: reference.clone(),
                largest,
                least: if stuck { Mag::ZERO } else { size(least) },
            });
        }
        if stuck
            || unevenness <= tolerance && careful
            || largest <= form.cover.tolerance().scaled(6)
        {
            break;
        }
    }
    best
}

/// The same best approximation, to the full accuracy of the models.
pub(super) fn polish(form: &Form, found: &Found) -> Option<Ratio> {
    let Iterate { mut ratio, mut reference, .. } = found.iterate.clone();
    let degrees = (ratio[0].len() - 1, ratio[1].len() - 1);
    let width = &form.ends[1] - &form.ends[0];
    for x in &mut reference {
        let end = form
            .ends
            .iter()
            .find(|end| (*end - &*x).mag() <= x.mag().scaled(20 - i64::from(form.target.bits)));
        *x = end.unwrap_or(x).clone().with_bits(form.bits);
    }
    // Each round doubles the digits, from about 30 bits.
    for _ in 0..=(form.cover.accuracy / 16).ilog2() + 1 {
        ratio = level(form, degrees, &reference, &ratio[1])?;
        let gap = |i: usize| {
            reference
                .get(i + 1)
                .or(reference.get(i.wrapping_sub(1)))
                .map_or(width.clone(), |other| (other - &reference[i]).abs())
        };
        let sharpened = |i: usize| {
            sharpen(
                |x| form.error(&ratio, x).0,
                &reference[i],
                &gap(i).scaled(-i64::from(form.cover.accuracy / 3)),
                &form.ends,
            )
        };
        reference = (0..reference.len()).map(sharpened).collect();
    }
    found.is_level.then(|| form.in_x(&ratio))
}
