//! Polynomials as lists of coefficients.

use std::ops::{Add, Mul};

use super::{Ball, Exact};

/// Σ c(k) x^k, by Horner's rule.
pub(crate) fn horner<T>(coefficients: &[T], x: &T) -> T
where
    T: Default + for<'a> Mul<&'a T, Output = T> + for<'a> Add<&'a T, Output = T>,
{
    coefficients.iter().rev().fold(T::default(), |sum, coefficient| sum * x + coefficient)
}

/// Exact coefficients from the constant upward. The last is never zero.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Dense(Vec<Exact>);

impl Dense {
    pub fn new(mut coefficients: Vec<Exact>) -> Self {
        while coefficients.last().is_some_and(Exact::is_zero) {
            coefficients.pop();
        }
        Self(coefficients)
    }

    pub fn term(coefficient: Exact, power: usize) -> Self {
        let mut coefficients = vec![Exact::ZERO; power];
        coefficients.push(coefficient);
        Self::new(coefficients)
    }

    pub fn one() -> Self {
        Self::term(Exact::ONE, 0)
    }

    pub fn coefficients(&self) -> &[Exact] {
        &self.0
    }

    pub fn coefficient(&self, power: usize) -> Exact {
        self.0.get(power).cloned().unwrap_or_default()
    }

    /// The powers and coefficients of the terms that are not zero.
    pub fn terms(&self) -> impl Iterator<Item = (usize, &Exact)> {
        self.0.iter().enumerate().filter(|(_, coefficient)| !coefficient.is_zero())
    }

    pub fn is_zero(&self) -> bool {
        self.0.is_empty()
    }

    pub fn degree(&self) -> usize {
        self.0.len().saturating_sub(1)
    }

    pub fn to_balls(&self, bits: u32) -> Vec<Ball> {
        self.0.iter().map(|coefficient| Ball::from_exact(coefficient, bits)).collect()
    }

    /// The polynomial with each coefficient changed, given its power.
    pub fn map(&self, change: impl Fn(usize, &Exact) -> Exact) -> Self {
        Self::new(self.0.iter().enumerate().map(|(power, value)| change(power, value)).collect())
    }

    pub fn times(&self, factor: &Exact) -> Self {
        Self::new(self.0.iter().map(|coefficient| coefficient * factor).collect())
    }

    pub fn add(&self, other: &Self) -> Self {
        Self::new(
            (0..self.0.len().max(other.0.len()))
                .map(|k| self.coefficient(k) + other.coefficient(k))
                .collect(),
        )
    }

    pub fn sub(&self, other: &Self) -> Self {
        self.add(&other.times(&-Exact::ONE))
    }

    pub fn mul(&self, other: &Self) -> Self {
        let mut product = vec![Exact::ZERO; self.0.len() + other.0.len()];
        for (i, a) in self.terms() {
            for (j, b) in other.terms() {
                product[i + j] = &product[i + j] + a * b;
            }
        }
        Self::new(product)
    }

    /// The quotient and the remainder, for a divisor that is not zero.
    pub fn divide(&self, divisor: &Self) -> (Self, Self) {
        let (degree, mut rest) = (divisor.degree(), self.0.clone());
        let mut quotient = vec![Exact::ZERO; rest.len().saturating_sub(degree)];
        for k in (0..quotient.len()).rev() {
            quotient[k] = &rest[k + degree] / &divisor.0[degree];
            for (j, coefficient) in divisor.terms() {
                rest[k + j] = &rest[k + j] - &quotient[k] * coefficient;
            }
        }
        (Self::new(quotient), Self::new(rest))
    }
}
