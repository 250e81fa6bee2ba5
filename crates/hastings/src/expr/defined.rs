//! Functions that are defined by another formula: its inverse, or its integral.

use std::hash::{Hash, Hasher};

use super::Expr;
use super::graph::Node;
use super::integral::Integral;
use super::inverse::Inverse;
use super::structure::Parity;
use crate::real::{Ball, Model, Outside, Sides, Span, Symbolic};

#[derive(Debug)]
pub(super) enum Defined {
    Inverse(Box<Inverse>),
    Integral(Box<Integral>),
}

impl Defined {
    /// The formula, and the constants that come with it.
    fn formulas(&self) -> Vec<&Expr> {
        match self {
            Self::Inverse(inverse) => {
                vec![&inverse.body, inverse.interval.start(), inverse.interval.end()]
            }
            Self::Integral(integral) => vec![&integral.body, &integral.from],
        }
    }

    pub fn of_f64(&self, x: f64) -> f64 {
        match self {
            Self::Inverse(inverse) => inverse.of_f64(x),
            Self::Integral(integral) => integral.of_ball(&Ball::from_f64(x)).to_f64(),
        }
    }

    pub fn of_ball(&self, x: &Ball) -> Ball {
        match self {
            Self::Inverse(inverse) => inverse.of_ball(x),
            Self::Integral(integral) => integral.of_ball(x),
        }
    }

    pub fn of_span(&self, x: &Span) -> Result<Span, Outside> {
        match self {
            Self::Inverse(inverse) => inverse.of_span(x),
            Self::Integral(integral) => integral.of_span(x),
        }
    }

    pub fn of_model(&self, x: &Model, sides: Sides) -> Option<Model> {
        match self {
            _ if x.pole > 0 => None,
            Self::Inverse(inverse) => inverse.of_model(x, sides),
            Self::Integral(integral) => integral.of_model(x, sides),
        }
    }

    pub fn exactly(&self, x: &Symbolic) -> Option<Symbolic> {
        match self {
            Self::Inverse(inverse) => inverse.exactly(x),
            Self::Integral(integral) => integral.exactly(x),
        }
    }

    pub fn is_singular_at(&self, x: &Symbolic) -> bool {
        match self {
            Self::Inverse(inverse) => inverse.is_singular_at(x),
            Self::Integral(integral) => integral.body.is_singular_at(x),
        }
    }

    pub fn parity(&self) -> Option<Parity> {
        match self {
            Self::Inverse(inverse) => inverse
                .body
                .parity()
                .filter(|&parity| parity == Parity::Odd && inverse.interval.is_symmetric()),
            Self::Integral(integral) => {
                integral.from.to_exact().filter(|from| from.is_zero())?;
                Some(integral.body.parity()?.times(Parity::Odd))
            }
        }
    }
}

impl PartialEq for Defined {
    fn eq(&self, other: &Self) -> bool {
        self.formulas() == other.formulas()
    }
}

impl Eq for Defined {}

impl Hash for Defined {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.formulas().iter().for_each(|formula| formula.nodes.hash(state));
    }
}

impl Expr {
    pub(crate) fn has_integral(&self) -> bool {
        let is_integral = |node: &Node| matches!(node, Node::Defined(defined, _) if matches!(**defined, Defined::Integral(_)));
        self.nodes.iter().any(is_integral)
    }

    /// How deeply inverses and integrals lie within one another.
    pub(super) fn nesting(&self) -> usize {
        let within = |node: &Node| match node {
            Node::Defined(defined, _) => {
                defined.formulas().iter().map(|inner| 1 + inner.nesting()).max()
            }
            _ => None,
        };
        self.nodes.iter().filter_map(within).max().unwrap_or(0)
    }
}
