//! The nodes of a formula, with rational constants folded and repeated parts shared.

use std::collections::HashMap;
use std::sync::Arc;

use super::Expr;
use super::choice::Choice;
use super::defined::Defined;
use crate::real::{Exact, Function, Symbolic};

/// Sums are searched this far for terms that cancel.
const MOST_TERMS: usize = 32;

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
    Choice(Choice),
    Defined(Arc<Defined>, usize),
}

impl Node {
    fn with_operands(&self, mut map: impl FnMut(usize) -> usize) -> Self {
        match *self {
            Self::Neg(a) => Self::Neg(map(a)),
            Self::Binary(operator, a, b) => Self::Binary(operator, map(a), map(b)),
            Self::Powi(a, power) => Self::Powi(map(a), power),
            Self::Call(function, a) => Self::Call(function, map(a)),
            Self::Choice(choice) => {
                let [gap, then, otherwise] = [choice.gap, choice.then, choice.otherwise].map(map);
                Self::Choice(Choice { gap, then, otherwise, ..choice })
            }
            Self::Defined(ref defined, a) => Self::Defined(defined.clone(), map(a)),
            Self::X | Self::Pi | Self::Number(_) => self.clone(),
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
        if let Node::Choice(choice) = &node
            && let Some(gap) = self.number(choice.gap)
        {
            return choice.branch(gap.cmp(&Exact::ZERO));
        }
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

    /// Adds a whole formula, leaving each node to `place` once its operands are placed.
    pub fn rewrite(
        &mut self,
        formula: &Expr,
        mut place: impl FnMut(&mut Self, Node) -> usize,
    ) -> usize {
        formula.reduce(|node, placed: &[usize]| {
            place(self, node.with_operands(|operand| placed[operand]))
        })
    }

    /// The first few terms of a sum, each with whether it is subtracted. What is left stays whole.
    fn terms(&self, sum: usize) -> Vec<(usize, bool)> {
        let (mut waiting, mut terms) = (vec![(sum, false)], Vec::new());
        while let Some((index, minus)) = waiting.pop() {
            match self.nodes[index] {
                _ if terms.len() + waiting.len() > MOST_TERMS => terms.push((index, minus)),
                Node::Neg(a) => waiting.push((a, !minus)),
                Node::Binary(Operator::Add, a, b) => waiting.extend([(b, minus), (a, minus)]),
                Node::Binary(Operator::Sub, a, b) => waiting.extend([(b, !minus), (a, minus)]),
                _ => terms.push((index, minus)),
            }
        }
        terms
    }

    /// Like [`Self::push`], but a sum loses a constant that it both adds and subtracts. That is how a
    /// part of a curve is often switched off, and no enclosure could show that the two cancel.
    pub fn push_cancelling(&mut self, node: Node) -> usize {
        let whole = self.push(node);
        let mut terms = self.terms(whole);
        let cancels = |&(term, minus): &(usize, bool)| {
            let is_number = |term: Expr| term.is_constant() && term.value(64).is_finite();
            terms.contains(&(term, !minus))
                && self.number(term).is_none()
                && is_number(self.formula(term, ""))
        };
        let Some((constant, _)) = terms.iter().copied().find(cancels) else { return whole };
        let mut pair = vec![(constant, false), (constant, true)];
        terms.retain(|term| pair.extract_if(.., |half| half == term).count() == 0);
        let zero = self.push(Node::Number(Exact::ZERO));
        terms.into_iter().fold(zero, |sum, (term, minus)| {
            self.push_cancelling(Node::Binary(
                if minus { Operator::Sub } else { Operator::Add },
                sum,
                term,
            ))
        })
    }

    /// The formula whose value is that of `root`.
    pub fn formula(&self, root: usize, text: &str) -> Expr {
        extract(&self.nodes, root, text)
    }
}

impl Expr {
    /// The same function, with each softplus(u) or log(1 + exp(u)) whose u grows with x written as
    /// u + softplus(-u). That form has sharp models however large x is.
    pub(crate) fn showing_lines(&self) -> Self {
        let mut graph = Graph::default();
        let root = graph.rewrite(self, |graph, node| {
            let exponent = |index: usize| match graph.nodes[index] {
                Node::Call(Function::Exp, u) => Some(u),
                _ => None,
            };
            let is_one = |index: usize| graph.number(index) == Some(&Exact::ONE);
            let inner = match node {
                Node::Call(Function::Softplus, u) => Some(u),
                Node::Call(Function::Log1p, a) => exponent(a),
                Node::Call(Function::Log, sum) => match graph.nodes[sum] {
                    Node::Binary(Operator::Add, a, b) if is_one(a) => exponent(b),
                    Node::Binary(Operator::Add, a, b) if is_one(b) => exponent(a),
                    _ => None,
                },
                _ => None,
            };
            let Some(u) = inner.filter(|&u| graph.formula(u, "").eval_f64(1e6) > 100.0) else {
                return graph.push(node);
            };
            let falling = graph.push(Node::Neg(u));
            let rest = graph.push(Node::Call(Function::Softplus, falling));
            graph.push(Node::Binary(Operator::Add, u, rest))
        });
        graph.formula(root, &self.text)
    }
}

/// The formula whose value is that of `root`, less the nodes that it does not use.
pub(super) fn extract(all: &[Node], root: usize, text: &str) -> Expr {
    let mut used = vec![false; root + 1];
    used[root] = true;
    for index in (0..=root).rev() {
        if used[index] {
            all[index].with_operands(|operand| {
                used[operand] = true;
                operand
            });
        }
    }
    let (mut nodes, mut placed) = (Vec::new(), Vec::new());
    for (node, used) in all.iter().zip(used) {
        placed.push(nodes.len());
        if used {
            nodes.push(node.with_operands(|operand| placed[operand]));
        }
    }
    Expr { text: text.into(), nodes: nodes.into() }
}
