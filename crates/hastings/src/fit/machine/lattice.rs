//! Lattice reduction (Lenstra, Lenstra and Lovász), on exact rows but in `f64`.
//!
//! A basis of monomials is far too ill-conditioned for `f64`. So each round reduces a nearby
//! basis that is not: every row gains a column of its own, holding 2^-26 of its length. The row
//! operations are gathered, and applied to the exact rows, which gain up to 26 bits. The rounds go
//! on until one changes nothing.

use super::relaxation::Budget;
use crate::real::Integer;
use crate::real::vector::{add_multiple, dot, identity, length, rotated, rotation};

const REGULARISER: f64 = 1.0 / (1u64 << 26) as f64;
const LOVASZ: f64 = 0.99;
const MOST_ROUNDS: usize = 200;
/// Integers below this are exact in `f64`, and so is the sum of two.
const EXACT: f64 = (1u64 << 52) as f64;

/// The points `origin + Σ z[i] basis[i]`, for all integers `z`.
pub(super) struct Lattice {
    /// The basis, and then the origin.
    rows: Vec<Vec<Integer>>,
    /// What each column is multiplied by when lengths are measured.
    scales: Vec<f64>,
}

impl Lattice {
    pub fn new(mut basis: Vec<Vec<Integer>>, origin: Vec<Integer>, scales: Vec<f64>) -> Self {
        basis.push(origin);
        Self { rows: basis, scales }
    }

    /// The basis, and then the origin.
    pub fn rows(&self) -> &[Vec<Integer>] {
        &self.rows
    }

    /// Keeps only the points whose last column is zero, and drops that column.
    ///
    /// Euclid's algorithm leaves one row that is not zero there, which must cancel the origin.
    pub fn without_last_column(mut self) -> Option<Self> {
        let last = |row: &[Integer]| row[row.len() - 1].clone();
        loop {
            let origin = self.rows.len() - 1;
            let live: Vec<_> = (0..origin).filter(|&i| !last(&self.rows[i]).is_zero()).collect();
            let Some(&least) = live.iter().min_by_key(|&&i| last(&self.rows[i]).abs()) else {
                break;
            };
            let pivot = self.rows.remove(least);
            for row in &mut self.rows {
                let multiple = -last(row).nearest_quotient(&last(&pivot));
                add_exactly(row, &multiple, &pivot);
            }
            if live.len() > 1 {
                self.rows.insert(least, pivot);
            }
        }
        let met = self.rows.iter_mut().all(|row| row.pop().is_some_and(|entry| entry.is_zero()));
        met.then_some(self)
    }

    /// Makes the basis short and nearly orthogonal, and moves the origin near zero.
    ///
    /// Returns the rows in Gram-Schmidt coordinates, a lower triangle; or `None` if their sizes
    /// are beyond the range of `f64`.
    pub fn reduce(&mut self, budget: &mut Budget) -> Option<Vec<Vec<f64>>> {
        let rank = self.rows.len() - 1;
        let scales = &self.scales;
        self.rows[..rank].sort_by_cached_key(|row| length(&scaled(row, scales)).to_bits());
        for _ in 0..MOST_ROUNDS {
            budget.spend(rank * (rank + 4) * self.scales.len() * 60);
            let triangle = self.triangle()?;
            let mut round = Round { pending: identity(rank + 1), triangle, rows: &mut self.rows };
            if !round.run() {
                return Some(round.triangle);
            }
        }
        None
    }

    /// Modified Gram-Schmidt on the regularised rows.
    fn triangle(&self) -> Option<Vec<Vec<f64>>> {
        let mut directions: Vec<Vec<f64>> = Vec::new();
        let mut triangle = Vec::new();
        for (index, row) in self.rows.iter().enumerate() {
            let mut rest = scaled(row, &self.scales);
            let own = REGULARISER * length(&rest) + 1e-140;
            rest.resize(rest.len() + index, 0.0);
            rest.push(own);
            let mut coordinates = vec![0.0; self.rows.len()];
            for (coordinate, direction) in coordinates.iter_mut().zip(&directions) {
                *coordinate = dot(&rest, direction);
                add_multiple(&mut rest, -*coordinate, direction);
            }
            let height = Some(length(&rest)).filter(|height| height.is_normal())?;
            coordinates[index] = height;
            directions.push(rest.iter().map(|entry| entry / height).collect());
            triangle.push(coordinates);
        }
        Some(triangle)
    }
}

/// One reduction of the regularised basis.
struct Round<'a> {
    triangle: Vec<Vec<f64>>,
    /// The row operations not yet applied to `rows`, as a matrix of integers.
    pending: Vec<Vec<f64>>,
    rows: &'a mut Vec<Vec<Integer>>,
}

impl Round<'_> {
    /// Returns whether anything changed.
    fn run(&mut self) -> bool {
        let rank = self.rows.len() - 1;
        let (mut row, mut changed) = (1, false);
        while row < rank {
            crate::watch::checkpoint();
            changed |= self.shorten(row);
            let (before, here) = (&self.triangle[row - 1], &self.triangle[row]);
            if here[row].powi(2) + here[row - 1].powi(2) < LOVASZ * before[row - 1].powi(2) {
                self.swap(row);
                (row, changed) = ((row - 1).max(1), true);
            } else {
                row += 1;
            }
        }
        changed |= self.shorten(rank);
        self.apply();
        changed
    }

    /// Subtracts from a row the nearest multiples of those before it.
    fn shorten(&mut self, row: usize) -> bool {
        let noise = self.triangle[row][row].abs() * REGULARISER / 16.0;
        let mut changed = false;
        for other in (0..row).rev() {
            let (along, height) = (self.triangle[row][other], self.triangle[other][other]);
            if along.abs() <= 0.51 * height.abs() + noise {
                continue;
            }
            let multiple = -(along / height).round();
            let (before, rest) = self.triangle.split_at_mut(row);
            add_multiple(&mut rest[0], multiple, &before[other][..=other]);
            let exact = |(a, b): (&f64, &f64)| a.abs() + (multiple * b).abs() < EXACT;
            if !self.pending[row].iter().zip(&self.pending[other]).all(exact) {
                self.apply();
            }
            let (before, rest) = self.pending.split_at_mut(row);
            add_multiple(&mut rest[0], multiple, &before[other]);
            changed = true;
        }
        changed
    }

    /// Exchanges a row with the one before, and restores the triangle by a rotation.
    fn swap(&mut self, row: usize) {
        self.triangle.swap(row - 1, row);
        self.pending.swap(row - 1, row);
        let (a, b) = (self.triangle[row - 1][row - 1], self.triangle[row - 1][row]);
        let (cos, sin) = rotation(a, b);
        for entries in &mut self.triangle[row - 1..] {
            (entries[row - 1], entries[row]) = rotated(entries[row - 1], entries[row], cos, sin);
        }
        self.triangle[row - 1][row] = 0.0;
    }

    fn apply(&mut self) {
        let pending = std::mem::replace(&mut self.pending, identity(self.rows.len()));
        *self.rows = pending.iter().map(|multiples| combination(multiples, self.rows)).collect();
    }
}

/// `Σ multiples[i] rows[i]`, where the multiples are whole numbers.
pub(super) fn combination(multiples: &[f64], rows: &[Vec<Integer>]) -> Vec<Integer> {
    let mut sum = vec![Integer::default(); rows[0].len()];
    for (&multiple, row) in multiples.iter().zip(rows).filter(|(multiple, _)| **multiple != 0.0) {
        add_exactly(&mut sum, &Integer::nearest(multiple), row);
    }
    sum
}

fn add_exactly(sum: &mut [Integer], multiple: &Integer, row: &[Integer]) {
    sum.iter_mut().zip(row).for_each(|(sum, entry)| sum.add_product(multiple, entry));
}

fn scaled(row: &[Integer], scales: &[f64]) -> Vec<f64> {
    row.iter().zip(scales).map(|(entry, scale)| entry.to_f64() * scale).collect()
}
