//! A sum of formulas, each times a coefficient.

use super::{Approximation, Measure, Problem};
use crate::expr::{Expr, Operator};
use crate::real::Exact;
use crate::{Error, Result};

/// The result of a fit to a basis: the sum of each formula times its coefficient.
#[derive(Clone, Debug, PartialEq)]
pub struct Combination {
    formulas: Vec<Expr>,
    coefficients: Vec<Exact>,
}

impl Combination {
    /// The limit on the number of formulas.
    pub(crate) const MOST_FORMULAS: usize = 40;

    pub(crate) fn new(formulas: Vec<Expr>, coefficients: Vec<Exact>) -> Self {
        Self { formulas, coefficients }
    }

    /// The formulas, in the order in which they were given.
    pub fn formulas(&self) -> &[Expr] {
        &self.formulas
    }

    /// The coefficient of each formula.
    pub fn coefficients(&self) -> &[Exact] {
        &self.coefficients
    }

    /// The whole sum, as one formula.
    pub fn to_formula(&self) -> Expr {
        let (mut sum, mut text) = (Expr::from(Exact::ZERO), String::new());
        for (formula, coefficient) in self.formulas.iter().zip(&self.coefficients) {
            sum = sum.combine(
                Operator::Add,
                &formula.combine(Operator::Mul, &coefficient.clone().into()),
            );
            text += match (text.is_empty(), coefficient.is_negative()) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            text += &match formula.text() {
                "1" => coefficient.abs().to_string(),
                term if term.contains(['+', '-', '−', '?', ' ']) => {
                    format!("{}*({term})", coefficient.abs())
                }
                term => format!("{}*{term}", coefficient.abs()),
            };
        }
        sum.with_text(&text)
    }

    /// A problem in which the polynomial 0 has the same error as this sum has in `problem`.
    pub(crate) fn error_as_function(&self, problem: &Problem) -> Problem {
        let miss = problem.function.combine(Operator::Sub, &self.to_formula());
        let error = match &problem.measure {
            Measure::Absolute => miss,
            Measure::Relative => miss.combine(Operator::Div, &problem.function),
            Measure::Weighted(weight) => miss.combine(Operator::Mul, weight),
        };
        Problem::new(error.with_text("the error"), problem.interval.clone())
    }
}

impl Approximation {
    /// The formulas and coefficients of a fit to a basis. Its one piece then has no terms of its own.
    pub fn combination(&self) -> Option<&Combination> {
        self.combination.as_ref()
    }

    /// Refuses a fit to a basis, for work that needs polynomials.
    pub(crate) fn require_polynomials(&self) -> Result<()> {
        self.combination.as_ref().map_or(Ok(()), |sum| {
            Err(Error::bad_input("a fit to a basis calls other functions, so it is neither a polynomial nor a routine")
                .with_help(format!("write it into your code as {}", sum.to_formula())))
        })
    }
}
