//! Linear equations in multiprecision.

use std::ops::{Div, Mul, Neg, Sub};

use crate::real::{Ball, Mag, Real};

pub(super) trait Scalar:
    Clone + From<i64> + Neg<Output = Self> + for<'a> Sub<&'a Self, Output = Self>
{
    /// A lower bound on the magnitude.
    fn least(&self) -> Mag;
}

impl Scalar for Real {
    fn least(&self) -> Mag {
        self.mig()
    }
}

impl Scalar for Ball {
    fn least(&self) -> Mag {
        self.mig()
    }
}

/// A vector that n rows of n + 1 entries all take to zero, unless their rank is below n.
/// Pivots are taken from the first `columns` columns, and the entry for the column left over is 1.
pub(super) fn null_vector<T: Scalar>(mut rows: Vec<Vec<T>>, columns: usize) -> Option<Vec<T>>
where
    for<'a> &'a T: Mul<&'a T, Output = T> + Div<&'a T, Output = T>,
{
    let count = rows.len();
    let mut order: Vec<usize> = (0..=count).collect();
    for step in 0..count {
        let (mut best, mut place) = (Mag::ZERO, None);
        for (i, row) in rows.iter().enumerate().skip(step) {
            for (j, entry) in row.iter().enumerate().take(columns).skip(step) {
                if entry.least() > best {
                    (best, place) = (entry.least(), Some((i, j)));
                }
            }
        }
        let (i, j) = place?;
        rows.swap(step, i);
        order.swap(step, j);
        rows.iter_mut().for_each(|row| row.swap(step, j));
        let (done, rest) = rows.split_at_mut(step + 1);
        let pivot = &done[step];
        for row in rest {
            let factor = &row[step] / &pivot[step];
            for (entry, above) in row.iter_mut().zip(pivot).skip(step + 1) {
                *entry = std::mem::replace(entry, T::from(0)) - &(&factor * above);
            }
        }
    }
    let mut solution = vec![T::from(1); count + 1];
    for (step, row) in rows.iter().enumerate().rev() {
        let rest =
            (step + 1..=count).fold(T::from(0), |sum, j| sum - &(&row[j] * &solution[order[j]]));
        solution[order[step]] = &rest / &row[step];
    }
    Some(solution)
}

/// Solves n equations, each a row of n coefficients followed by its right-hand side.
pub(super) fn solve<T: Scalar>(rows: Vec<Vec<T>>) -> Option<Vec<T>>
where
    for<'a> &'a T: Mul<&'a T, Output = T> + Div<&'a T, Output = T>,
{
    let count = rows.len();
    Some(null_vector(rows, count)?.into_iter().take(count).map(Neg::neg).collect())
}

/// 1, x, x² and so on.
pub(super) fn powers_of(x: &Real, count: usize) -> Vec<Real> {
    std::iter::successors(Some(Real::from(1).with_bits(x.bits())), |power| Some(power * x))
        .take(count)
        .collect()
}

pub(super) fn dot<'a>(
    a: impl IntoIterator<Item = &'a Real>,
    b: impl IntoIterator<Item = &'a Real>,
) -> Real {
    a.into_iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The coefficients of the polynomial through these points, by Newton's divided differences.
pub(super) fn interpolant(places: Vec<&Real>, mut values: Vec<Real>) -> Vec<Real> {
    for gap in 1..values.len() {
        for i in (gap..values.len()).rev() {
            values[i] = (&values[i] - &values[i - 1]) / (places[i] - places[i - gap]);
        }
    }
    for (first, place) in places.iter().enumerate().rev() {
        for i in first..values.len() - 1 {
            values[i] = &values[i] - *place * &values[i + 1];
        }
    }
    values
}
