//! The small dense linear algebra that the search needs.

use crate::real::vector::dot;

pub(super) struct Solution {
    pub unknowns: Vec<f64>,
    /// The length of each column's part that the columns before it do not span.
    pub pivots: Vec<f64>,
    /// The sum of the squared residuals.
    pub misfit: f64,
    /// The unit triangular factor, a row at a time, each with its right-hand side.
    upper: Vec<f64>,
}

impl Solution {
    /// The standard deviation of one unknown, if each row has a standard deviation of 1.
    pub fn deviation(&self, own: usize) -> f64 {
        let count = self.pivots.len();
        let mut row = vec![0.0; count];
        row[own] = 1.0;
        for at in own + 1..count {
            row[at] = -(own..at)
                .map(|before| row[before] * self.upper[before * (count + 1) + at])
                .sum::<f64>();
        }
        (own..count).map(|at| (row[at] / self.pivots[at]).powi(2)).sum::<f64>().sqrt()
    }
}

/// Least squares by modified Gram–Schmidt. `matrix` holds the columns one after another, and last
/// the right-hand side. A column that adds nothing gets the unknown 0.
pub(super) fn least_squares(mut matrix: Vec<f64>, rows: usize) -> Solution {
    let count = matrix.len() / rows - 1;
    let mut upper = vec![0.0; count * (count + 1)];
    let mut pivots = vec![0.0; count];
    for at in 0..count {
        let (column, later) = matrix[at * rows..].split_at_mut(rows);
        let square = dot(column, column);
        if square > 0.0 && at < rows {
            pivots[at] = square.sqrt();
            for (other, entry) in
                later.chunks_exact_mut(rows).zip(&mut upper[at * (count + 1) + at + 1..])
            {
                *entry = dot(column, other) / square;
                other.iter_mut().zip(&*column).for_each(|(other, own)| *other -= *entry * own);
            }
        }
    }
    let mut unknowns = vec![0.0; count];
    for (at, row) in upper.chunks_exact(count + 1).enumerate().rev() {
        unknowns[at] = row[count] - dot(&row[at + 1..count], &unknowns[at + 1..]);
    }
    let rest = &matrix[count * rows..];
    Solution { unknowns, pivots, misfit: dot(rest, rest), upper }
}

/// Rotates the columns until they are orthogonal, and gives the columns of the rotation.
///
/// This is the one-sided Jacobi method for singular values, which keeps the small ones accurate
/// when the columns differ vastly in size (Demmel and Veselić, 1992).
pub(super) fn orthogonalise(columns: &mut [Vec<f64>]) -> Vec<Vec<f64>> {
    let count = columns.len();
    let unit = |own: usize| (0..count).map(|at| f64::from(u8::from(at == own))).collect();
    let mut rotation: Vec<Vec<f64>> = (0..count).map(unit).collect();
    for _ in 0..40 {
        let mut settled = true;
        for (i, j) in (1..count).flat_map(|j| (0..j).map(move |i| (i, j))) {
            let (a, b) = (dot(&columns[i], &columns[i]), dot(&columns[j], &columns[j]));
            let across = dot(&columns[i], &columns[j]);
            if across.abs() > 1e-15 * a.sqrt() * b.sqrt() {
                settled = false;
                let cotangent = (b - a) / (2.0 * across);
                let tangent = cotangent.signum() / (cotangent.abs() + libm::hypot(cotangent, 1.0));
                let cosine = 1.0 / libm::hypot(tangent, 1.0);
                for matrix in [&mut *columns, &mut rotation] {
                    let (before, after) = matrix.split_at_mut(j);
                    for (u, v) in before[i].iter_mut().zip(&mut after[0]) {
                        (*u, *v) = (cosine * (*u - tangent * *v), cosine * (tangent * *u + *v));
                    }
                }
            }
        }
        if settled {
            break;
        }
    }
    rotation
}
