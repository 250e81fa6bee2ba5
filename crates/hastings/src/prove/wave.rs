//! Chebyshev series in `f64`, with every rounding error accounted for.

use super::local::Local;
use crate::real::{Ball, Mag};

/// Covers the roundings in adding up a few thousand positive terms.
pub(super) const GENEROUS: f64 = 1.0 + 1e-11;

/// A function on [-1, 1] that is within `slack` of Σ c(k) T(k), all times 2^`exponent`.
#[derive(Clone, Debug)]
pub(crate) struct Wave {
    terms: Vec<f64>,
    slack: f64,
    pub exponent: i64,
}

impl Wave {
    pub fn new(local: &Local) -> Self {
        // Unless the powers of t cancel heavily, f64 is enough for the change of basis too.
        let plain = Self::rounded(&local.terms, local.slack);
        let mut terms = vec![0.0; plain.terms.len() + 1];
        for (length, coefficient) in plain.terms.iter().rev().enumerate() {
            let mut below = terms[0];
            terms[0] = coefficient + 0.5 * terms[1];
            for k in 1..=length {
                let above = terms.get(k + 1).copied().unwrap_or(0.0);
                let sum = if k == 1 { below + 0.5 * above } else { 0.5 * (below + above) };
                below = std::mem::replace(&mut terms[k], sum);
            }
        }
        let rounding = plain.norm() * f64::EPSILON * terms.len() as f64;
        let quick = Self { terms, slack: plain.slack + rounding, exponent: plain.exponent };
        let wave = if rounding <= 1e-12 * quick.norm() {
            quick
        } else {
            Self::rounded(&local.chebyshev(), local.slack)
        };
        wave.trimmed()
    }

    fn rounded(terms: &[Ball], slack: Mag) -> Self {
        let size = terms.iter().map(Ball::mag).sum::<Mag>() + slack;
        let exponent = size.exponent().clamp(-(1 << 30), 1 << 30);
        let slack = terms.iter().map(Ball::rad).sum::<Mag>() + slack + size.scaled(-51);
        let terms = terms.iter().map(|term| term.mid().to_f64_scaled(-exponent)).collect();
        Self { terms, slack: slack.scaled(-exponent).to_f64(), exponent }
    }

    fn trimmed(mut self) -> Self {
        let allowed = self.slack * 1.25;
        while let [_, .., last] = self.terms[..]
            && self.slack + last.abs() <= allowed
        {
            self.slack = (self.slack + last.abs()) * GENEROUS;
            self.terms.pop();
        }
        self
    }

    pub fn mul(&self, other: &Self) -> Self {
        let mut terms = vec![0.0; self.terms.len() + other.terms.len() - 1];
        for (i, a) in self.terms.iter().enumerate() {
            for (j, b) in other.terms.iter().enumerate() {
                terms[i + j] += 0.5 * a * b;
                terms[i.abs_diff(j)] += 0.5 * a * b;
            }
        }
        let rounding = self.norm() * other.norm() * f64::EPSILON * (2 * terms.len() + 2) as f64;
        let slack =
            (self.slack * (other.norm() + other.slack) + other.slack * self.norm() + rounding)
                * GENEROUS;
        Self { terms, slack, exponent: self.exponent + other.exponent }.trimmed()
    }

    pub fn degree(&self) -> usize {
        self.terms.len() - 1
    }

    /// The degree, not counting terms below this share of the whole.
    pub fn degree_above(&self, share: f64) -> usize {
        self.terms.iter().rposition(|term| term.abs() > share).unwrap_or(0)
    }

    fn moment(&self, weight: impl Fn(f64) -> f64) -> f64 {
        self.terms.iter().zip(0..).map(|(term, k)| term.abs() * weight(f64::from(k))).sum::<f64>()
            * GENEROUS
    }

    /// A bound on the series.
    pub fn norm(&self) -> f64 {
        self.moment(|_| 1.0)
    }

    /// A bound on the second derivative of the series in θ, where t = cos θ.
    pub fn curvature(&self) -> f64 {
        self.moment(|k| k * k)
    }

    /// A bound on the distance of [`Self::at`] from the series, and of that from the function.
    ///
    /// The error of each step of Clenshaw's recurrence acts as a change in one coefficient, and the
    /// partial sums add up to at most Σ (k + 2)² |c(k)| / 2.
    pub fn fuzz(&self) -> f64 {
        (self.slack + 4.0 * f64::EPSILON * self.moment(|k| (k + 2.0).powi(2))) * GENEROUS
    }

    pub fn at(&self, t: f64) -> f64 {
        let (mut last, mut before) = (0.0, 0.0);
        for term in self.terms[1..].iter().rev() {
            (last, before) = (2.0 * t * last + (term - before), last);
        }
        t * last + (self.terms[0] - before)
    }
}
