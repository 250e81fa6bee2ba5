//! The minimax polynomial, by exchange on the residual.
//!
//! Least-squares steps in `f64` take about 40 bits at a time off the residual, until what is left is
//! the error that no polynomial can remove. The exchange then runs on that alone.

use super::basis::Basis;
use super::climb::peaks;
use super::interpolation::on_ladder;
use super::simplex::{Row, Simplex};
use super::space::{Node, Solution, Space};
use crate::prove::{Cover, Residual, Target};
use crate::real::Real;
use crate::real::vector::largest;

/// The exchange stops when the largest error is this close to the level, relatively.
const LEVELLED: f64 = 1e-11;
const MOST_ROUNDS: usize = 80;

pub(super) fn minimax(target: &Target, cover: &Cover, space: &Space, bits: u32) -> Solution {
    let basis = Basis::new(target, cover, space, bits);
    // Where many steps would be needed, interpolation starts near the answer for the price of two.
    let start = (cover.accuracy > 130 && space.is_ladder())
        .then(|| on_ladder(target, cover, space, bits))
        .flatten();
    let mut coefficients = start.unwrap_or_else(|| vec![Real::ZERO; space.len()]);
    let add = |coefficients: &mut Vec<Real>, combination: &[f64], exponent| {
        coefficients
            .iter_mut()
            .zip(basis.coefficients(combination, exponent))
            .for_each(|(sum, term)| *sum = &*sum + term);
    };
    let mut passes = cover.accuracy / 16 + 4;
    loop {
        let residual = Residual::of_polynomial(cover, &space.member(&coefficients, bits));
        let mut values: Vec<f64> =
            basis.grid().map(|(patch, t)| residual.cells[patch].at(t)).collect();
        let (before, step) = (largest(&values), basis.cancel(&values));
        basis.add_on_grid(&mut values, &basis.to_ladder(&step));
        let after = largest(&values);
        passes -= 1;
        if residual.size(after) <= cover.tolerance().scaled(6)
            && (after > 1e-10 * before || residual.size(before) <= cover.tolerance().scaled(30))
        {
            // The error is lost in the models' own uncertainty.
            add(&mut coefficients, &step, residual.exponent);
            return Solution { coefficients, level: residual.size(after), reference: Vec::new() };
        } else if after < 1e-5 * before && passes > 0 {
            add(&mut coefficients, &step, residual.exponent);
            continue;
        }
        let (combination, level, reference) =
            exchange(&basis, &residual, step, after, before * 1e-14 / after);
        add(&mut coefficients, &combination, residual.exponent);
        return Solution { coefficients, level: residual.size(level), reference };
    }
}

/// The best combination to add to the residual, its largest error, and its reference.
///
/// The simplex sees only the peaks found so far, as corrections to `start` in units of `unit`.
fn exchange(
    basis: &Basis,
    residual: &Residual,
    start: Vec<f64>,
    unit: f64,
    noise: f64,
) -> (Vec<f64>, f64, Vec<Node>) {
    let grid: Vec<(usize, f64)> = basis.grid().collect();
    let on_grid: Vec<f64> = grid.iter().map(|&(patch, t)| residual.cells[patch].at(t)).collect();
    let along_start = basis.to_ladder(&start);
    let (mut simplex, mut nodes) = (Simplex::new(start.len(), 8.0), Vec::new());
    let mut offer = |simplex: &mut Simplex, patch: usize, t: f64, sign: f64| {
        let offset =
            sign * (residual.cells[patch].at(t) + basis.sum_at(&along_start, patch, t)) / unit;
        simplex.rows.push(Row {
            slope: basis.at(patch, t).into_iter().map(|value| sign * value).collect(),
            offset,
        });
        nodes.push(Node { patch, t, negative: sign < 0.0 });
    };
    let tolerance = LEVELLED + noise;
    let mut best = (start.clone(), f64::INFINITY);
    for round in 0..MOST_ROUNDS {
        let combination: Vec<f64> = start
            .iter()
            .zip(&simplex.solution)
            .map(|(start, change)| start + change * unit)
            .collect();
        let along_ladder = basis.to_ladder(&combination);
        let mut values = on_grid.clone();
        basis.add_on_grid(&mut values, &along_ladder);
        let level = simplex.level.max(0.0) * unit;
        let (mut worst, known) = (0.0, simplex.rows.len());
        for (patch, stretch) in basis.stretches.iter().enumerate() {
            let curve = |t| residual.cells[patch].at(t) + basis.sum_at(&along_ladder, patch, t);
            let values = &values[stretch.first..][..stretch.places.len()];
            for (t, error) in
                peaks(curve, &stretch.places, values, 0.7 * level, tolerance * unit / 4.0)
            {
                worst = error.abs().max(worst);
                if error.abs() > level {
                    offer(&mut simplex, patch, t, error.signum());
                }
            }
        }
        if worst < best.1 {
            best = (combination, worst);
        }
        if best.1 <= level + 2.0 * tolerance * unit {
            break;
        } else if round == 0 && simplex.rows.len() <= start.len()
            || round == 1 && worst > 4.0 * unit && known < grid.len()
        {
            // Too few peaks leave some combinations unchecked, so hold the error down all over.
            for &(patch, t) in grid.iter().step_by((grid.len() / (3 * start.len() + 3)).max(1)) {
                offer(&mut simplex, patch, t, 1.0);
                offer(&mut simplex, patch, t, -1.0);
            }
        }
        simplex.solve(tolerance / 4.0);
    }
    let mut reference: Vec<Node> = simplex.reference().map(|row| nodes[row]).collect();
    reference.sort_by(|a, b| a.patch.cmp(&b.patch).then(a.t.total_cmp(&b.t)));
    (best.0, best.1, reference)
}
