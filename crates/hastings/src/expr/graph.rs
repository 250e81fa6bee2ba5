//! The nodes of a formula, with rational constants folded and repeated parts shared.

use std::collections::HashMap;

use super::Expr;
use crate::real::{Exact, Function, Symbolic};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operator {
    Add,
    Sub,
    Mul,
    Div,
    /// A real power, whose base must not be negative.
    Pow,
    Max,
}

impl Operator {
    pub(super) fn spelt(self, a: &Expr, b: &Expr) -> String {
        let symbol = match self {
            Self::Add => '+',
            Self::Sub => '-',
            Self::Mul => '*',
            Self::Div => '/',
            Self::Pow => '^',
            Self::Max => return format!("max({a},{b})"),
        };
        format!("({a}){symbol}({b})")
    }

    pub(super) fn exactly(self, a: &Symbolic, b: &Symbolic) -> Option<Symbolic> {
        match self {
            Self::Add => a.add(b),
            Self::Sub => a.sub(b),
            Self::Mul => a.mul(b),
            Self::Div => a.div(b),
            Self::Pow => a.pow(b),
            Self::Max => a.max(b),
        }
    }
}

/// Operands are the indices of earlier nodes.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    X,
    Pi,
    Number(Exact),
    Neg(usize),
    Binary(Operator, usize, usize),
    /// A whole power, of any base.
    Powi(usize, i64),
    Call(Function, usize),
}

impl Node {
    fn with_operands(&self, mut map: impl FnMut(usize) -> usize) -> Self {
        match *self {
            Self::Neg(a) => Self::Neg(map(a)),
            Self::Binary(operator, a, b) => Self::Binary(operator, map(a), map(b)),
            Self::Powi(a, power) => Self::Powi(map(a), power),
            Self::Call(function, a) => Self::Call(function, map(a)),
            _ => self.clone(),
        }
    }
}

#[derive(Default)]
pub(super) struct Graph {
    nodes: Vec<Node>,
    known: HashMap<Node, usize>,
}

impl Graph {
    fn number(&self, index: usize) -> Option<&Exact> {
        match &self.nodes[index] {
            Node::Number(value) => Some(value),
            _ => None,
        }
    }

    /// The value of a node whose operands are numbers, if that is rational too.
    fn folded(&self, node: &Node) -> Option<Exact> {
        let operand = |index| self.number(index).cloned().map(Symbolic::from);
        let value = match *node {
            Node::Neg(a) => operand(a)?.neg(),
            Node::Binary(operator, a, b) => operator.exactly(&operand(a)?, &operand(b)?)?,
            Node::Call(function, a) => operand(a)?.apply(function)?,
            _ => return None,
        };
        value.rational().cloned()
    }

    fn simplified(&self, node: Node) -> Node {
        if let Some(value) = self.folded(&node) {
            return Node::Number(value);
        }
        let Node::Binary(Operator::Pow, base, exponent) = node else { return node };
        let is_e = matches!(self.nodes[base], Node::Call(Function::Exp, one) if self.number(one) == Some(&Exact::ONE));
        match self.number(exponent) {
            _ if is_e => Node::Call(Function::Exp, exponent),
            Some(power) if *power == Exact::ratio(1, 2) => Node::Call(Function::Sqrt, base),
            Some(power) => power
                .to_i64()
                .filter(|&power| power > i64::MIN)
                .map_or(node, |power| Node::Powi(base, power)),
            None => node,
        }
    }

    pub fn push(&mut self, node: Node) -> usize {
        let node = self.simplified(node);
        *self.known.entry(node).or_insert_with_key(|node| {
            self.nodes.push(node.clone());
            self.nodes.len() - 1
        })
    }

    /// Adds a whole formula, whose variable is the node `x`.
    pub fn import(&mut self, formula: &Expr, x: usize) -> usize {
        formula.reduce(|node, placed: &[usize]| match node {
            Node::X => x,
            _ => self.push(node.with_operands(|operand| placed[operand])),
        })
    }

    /// The formula whose value is that of `root`, less the nodes that it does not use.
    pub fn finish(self, root: usize, text: &str) -> Expr {
        let mut used = vec![false; root + 1];
        used[root] = true;
        for index in (0..=root).rev() {
            if used[index] {
                self.nodes[index].with_operands(|operand| {
                    used[operand] = true;
                    operand
                });
            }
        }
        let (mut nodes, mut placed) = (Vec::new(), Vec::new());
        for (node, used) in self.nodes.iter().zip(used) {
            placed.push(nodes.len());
            if used {
                nodes.push(node.with_operands(|operand| placed[operand]));
            }
        }
        Expr { text: text.into(), nodes: nodes.into() }
    }
}
