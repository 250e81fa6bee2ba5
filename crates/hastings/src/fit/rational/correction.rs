//! Differential correction (Cheney and Loeb) on a grid, in `f64`, to find a starting reference.
//!
//! It converges from any start and never lets the denominator vanish. Its linear programs stay well
//! conditioned because each is written in a basis orthonormal under the last denominator.

use super::exchange::alternating;
use super::form::{Form, grid};
use crate::fit::simplex::{Row, Simplex};
use crate::real::Real;
use crate::real::vector::{add_multiple, dot, largest, length};

const MOST_ROUNDS: usize = 120;

/// Takes from `vector` its parts along orthonormal `others`.
fn reject(vector: &mut [f64], others: &[Vec<f64>]) {
    for other in others.iter().chain(others) {
        add_multiple(vector, -dot(other, vector), other);
    }
}

fn normalised(mut vector: Vec<f64>) -> Vec<f64> {
    // The first division keeps the squares of the second in range.
    for size in [largest, length] {
        let size = size(&vector).max(f64::MIN_POSITIVE);
        vector.iter_mut().for_each(|entry| *entry /= size);
    }
    vector
}

/// An orthonormal basis of `lead` times the polynomials of this degree (Arnoldi).
fn krylov(lead: Vec<f64>, y: &[f64], degree: usize) -> Vec<Vec<f64>> {
    let mut basis = vec![normalised(lead)];
    for k in 0..degree {
        let mut next: Vec<f64> = basis[k].iter().zip(y).map(|(value, y)| value * y).collect();
        reject(&mut next, &basis);
        basis.push(normalised(next));
    }
    basis
}

/// The errors `weight` (P/Q - f) of a near-best P/Q, given `weighted` = `weight` f.
fn errors(y: &[f64], weight: &[f64], weighted: &[f64], (above, below): (usize, usize)) -> Vec<f64> {
    let count = y.len();

    let mut divisor = vec![1.0; count];
    let mut errors: Vec<f64> = weighted.iter().map(|value| -value).collect();
    for _ in 0..MOST_ROUNDS {
        crate::watch::checkpoint();
        let level = largest(&errors);
        let numerators =
            krylov(weight.iter().zip(&divisor).map(|(weight, q)| weight / q).collect(), y, above);
        // The new Q is the old times 1 + Σ d(j) χ(j). Each χ has mean zero, which fixes Q's scale.
        let mut changes: Vec<Vec<f64>> = Vec::new();
        let quotients = krylov(divisor.iter().map(|q| 1.0 / q).collect(), y, below);
        let mean = |vector: &Vec<f64>| vector.iter().sum::<f64>();
        let dropped = (0..=below)
            .max_by(|&a, &b| mean(&quotients[a]).abs().total_cmp(&mean(&quotients[b]).abs()));
        for (_, mut change) in
            quotients.into_iter().enumerate().filter(|(j, _)| Some(*j) != dropped)
        {
            reject(&mut change, &[normalised(vec![1.0; count])]);
            // Its effect on the error, less what the numerator can make up, followed by χ itself.
            let mut effect: Vec<f64> = change
                .iter()
                .zip(weighted)
                .map(|(change, value)| -change * value / level)
                .collect();
            reject(&mut effect, &numerators);
            effect.extend(change);
            reject(&mut effect, &changes);
            changes.push(normalised(effect));
        }
        let scale = (count as f64).sqrt();
        let row = |i: usize, sign: f64| {
            let slopes = numerators
                .iter()
                .map(|column| sign * column[i])
                .chain(changes.iter().map(|column| sign * column[i] - column[count + i]));
            Row {
                slope: slopes.map(|slope| slope * scale).collect(),
                offset: sign * errors[i] / level - 1.0,
            }
        };
        let mut simplex = Simplex::new(above + 1 + below, 10.0);
        simplex.rows = (0..count).flat_map(|i| [row(i, 1.0), row(i, -1.0)]).collect();
        simplex.solve(1e-9);
        let at = |row: &Row| dot(&row.slope, &simplex.solution) + row.offset;
        // The two rows of a point are ±e - 1, each times the growth of Q.
        let growth: Vec<f64> =
            simplex.rows.chunks(2).map(|pair| -(at(&pair[0]) + at(&pair[1])) / 2.0).collect();
        let next: Vec<f64> = simplex
            .rows
            .chunks(2)
            .zip(&growth)
            .map(|(pair, growth)| level * (at(&pair[0]) - at(&pair[1])) / (2.0 * growth))
            .collect();
        if !growth.iter().all(|&growth| growth > 0.0) || largest(&next) >= level {
            break;
        }
        errors = next;
        divisor = normalised(divisor.iter().zip(growth).map(|(q, growth)| q * growth).collect());
        if largest(&errors) > level * (1.0 - 1e-5) || level < 1e-13 {
            break;
        }
    }
    errors
}

/// A reference from the best approximation on a grid.
pub(super) fn reference(form: &Form, degrees: (usize, usize)) -> Option<Vec<Real>> {
    let size = form.reference_size(degrees);
    let each = (1200 / form.cover.patches.len()).clamp(2, 4 * size);
    let mut places = grid(form.cover, 4 * size, |degree| each.min(degree + size));
    places.retain(|x| form.is_movable(x));
    let [from, to] = [form.y(&form.ends[0]), form.y(&form.ends[1])];
    let origin = if form.target.reaches_zero() { Real::ZERO } else { from.clone() };
    let y: Vec<f64> =
        places.iter().map(|x| ((form.y(x) - &origin) / (&to - &from)).to_f64()).collect();
    let samples: Vec<(Real, Real)> = places.iter().map(|x| form.cover.at(x)).collect();
    let scaled = |values: Vec<Real>| {
        let exponent = values.iter().map(|value| value.mag().exponent()).max().unwrap_or(0);
        values.iter().map(|value| value.to_f64_scaled(-exponent)).collect::<Vec<f64>>()
    };
    let weight = scaled(
        samples
            .iter()
            .zip(&places)
            .map(|((_, weight), x)| weight.abs() * x.powi(form.lowest as u32))
            .collect(),
    );
    let weighted = scaled(samples.iter().map(|(value, weight)| value * weight.abs()).collect());
    let peaks = places.into_iter().zip(errors(&y, &weight, &weighted, degrees));
    Some(alternating(peaks, size)?.into_iter().map(|(x, _)| x).collect())
}
