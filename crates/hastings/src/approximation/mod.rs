//! Polynomials and rational functions that stand in for a function, and their file form.

mod bound;
mod combination;
mod evaluator;
mod file;
mod polynomial;
mod problem;
mod tabulated;
mod tolerance;
mod vouching;

pub use bound::{ErrorBound, Known};
pub use combination::Combination;
pub use evaluator::Evaluator;
pub use polynomial::Polynomial;
pub use problem::{Measure, Method, Problem};
pub use tabulated::Maps;
pub(crate) use tabulated::Tabulated;
pub use tolerance::Accuracy;
pub(crate) use vouching::Quoted;

use crate::expr::Interval;
use crate::format::Format;
use crate::real::Exact;

/// One polynomial or rational function, and the interval on which it is used.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Piece {
    /// Where this piece is used.
    pub interval: Interval,
    /// The powers are those of x less this number.
    pub center: Exact,
    /// The polynomial, or the numerator of the rational function.
    pub numerator: Polynomial,
    /// The denominator of a rational function.
    pub denominator: Option<Polynomial>,
    /// The largest error of this piece.
    pub error: ErrorBound,
}

impl Piece {
    /// The exact value at `x`, unless the denominator is zero there.
    pub fn eval(&self, x: &Exact) -> Option<Exact> {
        let x = x - &self.center;
        let divisor =
            self.denominator.as_ref().map_or(Exact::ONE, |denominator| denominator.eval(&x));
        (!divisor.is_zero()).then(|| self.numerator.eval(&x) / divisor)
    }
}

/// The result of a fit or a check: coefficients, and their error in exact arithmetic.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Approximation {
    /// What is approximated, where, and by which measure.
    pub problem: Problem,
    /// How the coefficients were chosen, if they were chosen here.
    pub method: Option<Method>,
    /// The machine format that holds every coefficient exactly.
    pub format: Option<Format>,
    /// At least one piece, in order along the interval.
    pub pieces: Vec<Piece>,
    /// The largest error over all pieces.
    pub error: ErrorBound,
    /// A proved lower bound on the error of any coefficients of this shape.
    pub best_possible: Option<Exact>,
    /// What the user should know about this result. These are not saved.
    pub notes: Vec<String>,
    pub(crate) table: Option<Tabulated>,
    pub(crate) combination: Option<Combination>,
}

impl Approximation {
    /// An approximation made of these pieces, of which there must be at least one.
    pub(crate) fn new(problem: Problem, pieces: Vec<Piece>) -> Self {
        let error = pieces[1..]
            .iter()
            .fold(pieces[0].error.clone(), |worst, piece| worst.max(&piece.error));
        Self {
            problem,
            method: None,
            format: None,
            pieces,
            error,
            best_possible: None,
            notes: Vec::new(),
            table: None,
            combination: None,
        }
    }

    /// The polynomial or numerator of the first piece, which is usually the only one.
    pub fn polynomial(&self) -> &Polynomial {
        &self.pieces[0].numerator
    }
}
