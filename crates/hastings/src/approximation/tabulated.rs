//! A fit to a table of points.

use super::{Approximation, Piece, Polynomial, Problem};
use crate::expr::{Expr, Operator};
use crate::real::Exact;

/// What a fit keeps of its table.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Tabulated {
    pub points: usize,
    /// The errors at enough points to draw them. They are not saved.
    pub curve: Vec<(f64, f64)>,
    /// The fit itself, with its coefficients as they were found.
    pub formula: Expr,
    pub(super) found: Vec<Piece>,
    pub quoted: super::Quoted,
}

impl Piece {
    fn to_formula(&self) -> Expr {
        let x = Expr::variable().combine(Operator::Sub, &self.center.clone().into());
        let horner = |polynomial: &Polynomial| {
            let step = |sum: Expr, value: &Exact| {
                sum.combine(Operator::Mul, &x).combine(Operator::Add, &value.clone().into())
            };
            polynomial.to_dense().coefficients().iter().rev().fold(Exact::ZERO.into(), step)
        };
        self.denominator.iter().fold(horner(&self.numerator), |above, below| {
            above.combine(Operator::Div, &horner(below))
        })
    }
}

impl Tabulated {
    pub fn new(points: usize, curve: Vec<(f64, f64)>, piece: &Piece) -> Self {
        Self {
            points,
            curve,
            formula: piece.to_formula(),
            found: vec![piece.clone()],
            quoted: Default::default(),
        }
    }

    /// A table has no formula, so that of the fit stands in for it, under the table's name.
    pub(super) fn function(&self) -> Expr {
        self.formula.with_text(&format!("a table of {} points", self.points))
    }
}

impl Approximation {
    pub(crate) fn of_table(problem: &Problem, piece: Piece, table: Tabulated) -> Self {
        let problem = Problem { function: table.function(), ..problem.clone() };
        Self { table: Some(table), ..Self::new(problem, vec![piece]) }
    }

    /// The number of points, if this is a fit to a table. Its error then holds at those points
    /// only, and the problem's function is the fit itself.
    pub fn points(&self) -> Option<usize> {
        self.table.as_ref().map(|table| table.points)
    }
}
