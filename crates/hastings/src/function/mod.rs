//! What is true of the named functions. Proofs rest on this, so it holds facts and no methods.

mod rows;
#[cfg(test)]
mod tests;

use std::sync::LazyLock;

use crate::expr::Expr;
use rows::ROWS;

/// An identity that gives a function everywhere from its values on a short interval.
///
/// Its constant is a formula, so that it can be had to any precision.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Law {
    /// f(x + `step`) = 2 f(x).
    Exponential { step: &'static str },
    /// f(2x) = f(x) + `rise`.
    Logarithmic { rise: &'static str },
    /// f(2^`root` x) = 2^`power` f(x).
    Homogeneous { power: i32, root: i32 },
    /// f(x + `period`) = f(x).
    Periodic { period: &'static str },
    /// f(1 - x) = -f(x), and for x up to 1/8, f(x) is this formula of log(x).
    Quantile { of_logarithm: &'static str },
}

/// The facts about one function.
#[derive(Debug)]
pub(crate) struct Facts {
    pub(crate) name: &'static str,
    /// The least and the greatest argument that has a value or a pole. Others give NaN.
    pub(crate) domain: [f64; 2],
    /// Bounds on the values, which hold for the nearest number of any format too.
    pub(crate) range: [f64; 2],
    /// Arguments with just one right result, and that result as the nearest double. They are those
    /// of Annex F of the C standard, or the limits for a function that C lacks.
    pub(crate) special: &'static [(f64, f64)],
    pub(crate) law: Option<Law>,
    /// The same function, written so that it shows the line that it nears for large arguments.
    pub(crate) asymptotic: Option<&'static str>,
}

/// The formula of each row.
static FORMULAS: LazyLock<Vec<Option<Expr>>> =
    LazyLock::new(|| ROWS.iter().map(|facts| facts.formula().parse().ok()).collect());

impl Facts {
    #[cfg(test)]
    pub(crate) fn all() -> &'static [Self] {
        ROWS
    }

    pub(crate) fn named(name: &str) -> Option<&'static Self> {
        ROWS.iter().find(|facts| facts.name == name)
    }

    /// The facts about a formula that is a named function of `x`, however it is spelt.
    pub(crate) fn of(formula: &Expr) -> Option<&'static Self> {
        FORMULAS.iter().position(|known| known.as_ref() == Some(formula)).map(|row| &ROWS[row])
    }

    pub(crate) fn formula(&self) -> String {
        format!("{}(x)", self.name)
    }

    /// The one right result at `x`, if there is just one: NaN for NaN and outside the domain, and
    /// otherwise that of the table. The two zeros are told apart.
    pub(crate) fn special_value(&self, x: f64) -> Option<f64> {
        let listed = self.special.iter().find(|(known, _)| known.to_bits() == x.to_bits());
        let is_outside = !(self.domain[0]..=self.domain[1]).contains(&x);
        listed.map(|&(_, y)| y).or(is_outside.then_some(f64::NAN))
    }
}
