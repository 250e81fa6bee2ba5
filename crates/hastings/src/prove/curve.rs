//! The error curve of an approximation, for drawing.

use super::{Prover, chebyshev_points};
use crate::Result;
use crate::approximation::{Approximation, Polynomial, Problem};
use crate::expr::Operator;
use crate::real::{Ball, Real};

/// Samples the error densely enough to show every peak, and at about `points` places at least.
///
/// Each pair is a place, from 0 at the start of the interval to 1 at its end, and the signed error
/// there as a share of the approximation's upper bound.
pub fn error_curve(approximation: &Approximation, points: usize) -> Result<Vec<(f64, f64)>> {
    let Approximation { problem, pieces, error, .. } = approximation;
    if let Some(table) = &approximation.table {
        return Ok(table.curve.clone());
    } else if error.upper.is_zero() {
        return Ok(vec![(0.0, 0.0), (1.0, 0.0)]);
    }
    let (unit, width) = (Real::from_exact(&error.upper, 64), problem.interval.width());
    let mut curve = Vec::new();
    for piece in pieces {
        let part = Problem { interval: piece.interval.clone(), ..problem.clone() };
        let part = approximation.combination().map_or(part, |sum| sum.error_as_function(problem));
        let mut prover = Prover::new(&part, &piece.center, None)?;
        let scale = prover.cover(40, piece.numerator.degree() as usize)?.1.scale;
        let accuracy =
            ((scale / unit.mag()).exponent() + 16).clamp(40, super::MOST_ACCURACY.into()) as u32;
        let denominator = piece.denominator.as_ref().map(Polynomial::to_dense);
        let residual =
            prover.residual(&piece.numerator.to_dense(), denominator.as_ref(), accuracy)?;
        let start = problem
            .interval
            .start()
            .combine(Operator::Sub, &piece.center.clone().into())
            .value(prover.target.bits);
        let factor = (Real::from(1).scaled(residual.exponent) / &unit).to_f64();
        for cell in &residual.cells {
            let share = |length: Ball| (length / &width).to_f64();
            let (centre, radius) = (share(&cell.centre - &start), share(cell.radius.clone()));
            let gaps =
                12 * cell.degree_above(1e-4 / factor) + (2.0 * radius * points as f64) as usize + 1;
            curve.extend(
                chebyshev_points(gaps)
                    .map(|t| ((centre + radius * t).clamp(0.0, 1.0), cell.at(t) * factor)),
            );
        }
    }
    Ok(curve)
}
