//! A formula taken apart at its last operation.

use super::graph::{Node, extract};
use super::{Expr, Operator};
use crate::real::Function;

/// The last operation of a formula, and the formulas that it works on.
pub(crate) enum View {
    X,
    Constant,
    Neg(Expr),
    Binary(Operator, Expr, Expr),
    Powi(Expr, i64),
    Call(Function, Expr),
    /// `holds` tells whether `then` is chosen where `gap` is below, at and above zero.
    Choice {
        gap: Expr,
        holds: [bool; 3],
        then: Expr,
        otherwise: Expr,
    },
    /// An inverse or an integral.
    Defined,
}

impl Expr {
    /// The parts keep the text of the whole.
    pub(crate) fn view(&self) -> View {
        let part = |index: usize| extract(&self.nodes, index, &self.text);
        match self.nodes[self.nodes.len() - 1] {
            _ if self.is_constant() => View::Constant,
            Node::X => View::X,
            Node::Pi | Node::Number(_) => View::Constant,
            Node::Neg(a) => View::Neg(part(a)),
            Node::Binary(operator, a, b) => View::Binary(operator, part(a), part(b)),
            Node::Powi(a, power) => View::Powi(part(a), power),
            Node::Call(function, a) => View::Call(function, part(a)),
            Node::Choice(choice) => View::Choice {
                gap: part(choice.gap),
                holds: [choice.comparison.less, choice.comparison.equal, choice.comparison.greater],
                then: part(choice.then),
                otherwise: part(choice.otherwise),
            },
            Node::Defined(..) => View::Defined,
        }
    }
}
