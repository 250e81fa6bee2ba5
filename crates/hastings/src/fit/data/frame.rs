//! Changes of the coefficients whose effects are orthonormal, so that `f64` can choose among them.

use crate::fit::linear::dot;
use crate::real::Real;

/// Each vector is a change of every coefficient.
pub(super) struct Frame(pub Vec<Vec<Real>>);

impl Frame {
    /// Gram-Schmidt on the `free` columns of `rows`, for a mean square of 1. A column that adds
    /// nothing to those before it is left out.
    pub fn new(rows: &[Vec<Real>], free: impl Iterator<Item = usize>, bits: u32) -> Self {
        let count = Real::from(rows.len() as i64);
        let (mut effects, mut changes): (Vec<Vec<Real>>, Vec<Vec<Real>>) = (Vec::new(), Vec::new());
        for column in free {
            let mut effect: Vec<_> = rows.iter().map(|row| row[column].clone()).collect();
            let unit = |at| Real::from(i64::from(at == column)).with_bits(bits);
            let mut change: Vec<_> = (0..rows[0].len()).map(unit).collect();
            let before = dot(&effect, &effect);
            for (earlier, its_change) in effects.iter().zip(&changes) {
                let overlap = dot(&effect, earlier) / &count;
                let pairs = effect.iter_mut().zip(earlier).chain(change.iter_mut().zip(its_change));
                pairs.for_each(|(entry, part)| *entry = &*entry - &overlap * part);
            }
            let after = dot(&effect, &effect);
            if after > before.scaled(128 - 2 * i64::from(bits)) {
                let factor = (&count / after).sqrt();
                effects.push(effect.iter().map(|entry| entry * &factor).collect());
                changes.push(change.iter().map(|entry| entry * &factor).collect());
            }
        }
        Self(changes)
    }

    /// What each change does to a quantity with this gradient.
    pub fn slopes(&self, gradient: &[Real]) -> Vec<f64> {
        self.0.iter().map(|change| dot(change, gradient).to_f64()).collect()
    }

    /// The coefficients after `unit` times a combination of the changes.
    pub fn moved(&self, coefficients: &[Real], combination: &[f64], unit: &Real) -> Vec<Real> {
        let factors: Vec<_> =
            combination.iter().map(|&factor| Real::from_f64(factor) * unit).collect();
        let change = |at: usize| dot(self.0.iter().map(|change| &change[at]), &factors);
        coefficients.iter().enumerate().map(|(at, value)| value + change(at)).collect()
    }
}
