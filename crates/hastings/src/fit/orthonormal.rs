//! Columns of samples made orthonormal in multiprecision, so that a linear program in `f64` can
//! choose among functions that are nearly dependent.

use super::linear::dot;
use crate::real::{Mag, Real};

pub(super) struct Orthonormal {
    /// Each has a mean square of 1, unless nothing was left of it.
    pub columns: Vec<Vec<f64>>,
    /// The share of each given column that the earlier ones could not make up.
    pub novelty: Vec<Mag>,
    /// Each column as a combination of those given.
    makeups: Vec<Vec<Real>>,
}

impl Orthonormal {
    /// By Gram and Schmidt's process.
    pub fn new(given: Vec<Vec<Real>>) -> Self {
        let (mut columns, mut makeups): (Vec<Vec<Real>>, Vec<Vec<Real>>) = Default::default();
        let mut novelty = Vec::new();
        let take = |sum: &mut [Real], factor: &Real, term: &[Real]| {
            sum.iter_mut().zip(term).for_each(|(sum, term)| *sum = &*sum - factor * term)
        };
        for (index, mut column) in given.into_iter().enumerate() {
            crate::watch::checkpoint();
            let mut makeup: Vec<Real> =
                (0..=index).map(|i| Real::from(i64::from(i == index))).collect();
            let before = dot(&column, &column).sqrt();
            for (earlier, its_makeup) in columns.iter().zip(&makeups) {
                let overlap = dot(&column, earlier);
                take(&mut column, &overlap, earlier);
                take(&mut makeup, &overlap, its_makeup);
            }
            let length = dot(&column, &column).sqrt();
            novelty.push(if length.is_zero() { Mag::ZERO } else { (&length / before).mag() });
            let scale = Real::from(1) / if length.is_zero() { Real::from(1) } else { length };
            columns.push(column.iter().map(|entry| entry * &scale).collect());
            makeups.push(makeup.iter().map(|entry| entry * &scale).collect());
        }
        let plain = |column: &Vec<Real>| {
            column.iter().map(|entry| entry.to_f64() * (column.len() as f64).sqrt()).collect()
        };
        Self { columns: columns.iter().map(plain).collect(), novelty, makeups }
    }

    /// A combination of the columns as one of those given, but for a common factor.
    pub fn combination(&self, multiples: &[f64]) -> Vec<Real> {
        let multiples: Vec<Real> =
            multiples.iter().map(|&multiple| Real::from_f64(multiple)).collect();
        let entry =
            |i: usize| dot(self.makeups[i..].iter().map(|makeup| &makeup[i]), &multiples[i..]);
        (0..multiples.len()).map(entry).collect()
    }
}
