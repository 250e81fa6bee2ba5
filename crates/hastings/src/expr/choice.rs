//! Curves in parts: `C ? A : B`.
//!
//! A condition is kept as its gap, the left side less the right, with the signs that make it true.
//! A place where a gap changes sign is a join.

use std::cmp::Ordering;

use super::Expr;
use super::graph::{Graph, Node, Operator};
use crate::real::{Ball, Function, Outside, Span, Symbolic};

/// The signs of its gap for which a condition is true.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Comparison {
    pub less: bool,
    pub equal: bool,
    pub greater: bool,
}

impl Comparison {
    pub const LESS: Self = Self { less: true, equal: false, greater: false };

    /// The comparison written with these of the signs `< = > !`.
    pub fn spelt(signs: &str) -> Self {
        let differs = signs.contains('!');
        Self {
            less: differs || signs.contains('<'),
            equal: !differs && signs.contains('='),
            greater: differs || signs.contains('>'),
        }
    }

    /// The same comparison with its sides exchanged.
    pub fn mirrored(self) -> Self {
        Self { less: self.greater, greater: self.less, ..self }
    }

    fn holds(self, sign: Ordering) -> bool {
        match sign {
            Ordering::Less => self.less,
            Ordering::Equal => self.equal,
            Ordering::Greater => self.greater,
        }
    }
}

/// The node `then` where `gap` passes the comparison, and the node `otherwise` elsewhere.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Choice {
    pub comparison: Comparison,
    pub gap: usize,
    pub then: usize,
    pub otherwise: usize,
}

impl Expr {
    /// The formula `x < join ? then : otherwise`, with no text.
    pub(crate) fn below(join: &Self, then: &Self, otherwise: &Self) -> Self {
        let mut graph = Graph::default();
        let x = graph.push(Node::X);
        let [join, then, otherwise] = [join, then, otherwise].map(|part| graph.import(part, x));
        let gap = graph.push(Node::Binary(Operator::Sub, x, join));
        let root =
            graph.push(Node::Choice(Choice { comparison: Comparison::LESS, gap, then, otherwise }));
        graph.formula(root, "")
    }
}

impl Choice {
    /// The node that is chosen by a gap of this sign.
    pub fn branch(&self, sign: Ordering) -> usize {
        if self.comparison.holds(sign) { self.then } else { self.otherwise }
    }

    /// The node that every value of the gap chooses, if they agree.
    pub fn branch_on(&self, gap: &Span) -> Option<usize> {
        let (below, above) = (gap.low.is_negative(), gap.high.is_positive());
        let touches = !gap.low.is_positive() && !gap.high.is_negative();
        let signs =
            [(below, Ordering::Less), (touches, Ordering::Equal), (above, Ordering::Greater)];
        let mut branches =
            signs.iter().filter(|(is_met, _)| *is_met).map(|(_, sign)| self.branch(*sign));
        branches.next().filter(|&first| branches.all(|branch| branch == first))
    }

    pub fn of_spans(&self, values: &[Result<Span, Outside>]) -> Result<Span, Outside> {
        if let Some(branch) = self.branch_on(values[self.gap].as_ref().map_err(|outside| *outside)?)
        {
            return values[branch].clone();
        }
        match (&values[self.then], &values[self.otherwise]) {
            (Ok(then), Ok(otherwise)) => Ok(then.hull(otherwise)),
            (Err(Outside::Wholly), Err(Outside::Wholly)) => Err(Outside::Wholly),
            _ => Err(Outside::Perhaps),
        }
    }

    /// At a single point on a join the value is left unknown, for exact arithmetic to settle.
    pub fn of_balls(&self, values: &[Ball], is_point: bool) -> Ball {
        let span = |index: usize| Span::from(&values[index]);
        match self.branch_on(&span(self.gap)) {
            _ if !values[self.gap].is_finite() => Ball::UNKNOWN,
            Some(branch) => values[branch].clone(),
            None if is_point => Ball::UNKNOWN,
            None => span(self.then).hull(&span(self.otherwise)).to_ball(),
        }
    }
}

impl Expr {
    /// Whether the formula has a condition, other than within an inverse or an integral.
    pub(crate) fn is_in_parts(&self) -> bool {
        self.nodes.iter().any(|node| matches!(node, Node::Choice(_)))
    }

    /// The gap of an outermost condition, or of one within that gap. It has no condition itself.
    pub(super) fn next_gap(&self) -> Option<Self> {
        let gap = self.nodes.iter().rev().find_map(|node| match node {
            Node::Choice(choice) => {
                Some(super::graph::extract(&self.nodes, choice.gap, &self.text))
            }
            _ => None,
        })?;
        gap.next_gap().or(Some(gap))
    }

    /// The formula where `gap` has this sign.
    pub(super) fn given(&self, gap: &Self, sign: Ordering) -> Self {
        let mut graph = Graph::default();
        let x = graph.push(Node::X);
        let gap = graph.import(gap, x);
        let root = graph.rewrite(self, |graph, node| match node {
            Node::Choice(choice) if choice.gap == gap => choice.branch(sign),
            node => graph.push_cancelling(node),
        });
        graph.formula(root, &self.text)
    }

    /// The formula with as many conditions settled as `sign` can tell the gaps of.
    pub(super) fn settled_by(&self, sign: impl Fn(&Self) -> Option<Ordering>) -> Self {
        let mut formula = self.clone();
        while let Some((sign, gap)) = formula.next_gap().and_then(|gap| Some((sign(&gap)?, gap))) {
            formula = formula.given(&gap, sign);
        }
        formula
    }

    /// The sign of the value at a point, where that can be told.
    pub(super) fn sign_at(&self, x: &Symbolic, bits: u32) -> Option<Ordering> {
        match self.exact_at(x) {
            Some(value) => Some(value.sign()),
            None => Span::from(&self.eval_ball(&x.to_ball(bits), bits)).sign(),
        }
    }

    /// The same function with each `min`, `max` and `abs` written as a condition, if it has any.
    pub(crate) fn with_kinks_as_joins(&self) -> Option<Self> {
        let mut graph = Graph::default();
        let mut found = false;
        let root = graph.rewrite(self, |graph, node| {
            let (gap, then, otherwise) = match node {
                Node::Binary(Operator::Max, a, b) => {
                    (graph.push(Node::Binary(Operator::Sub, a, b)), b, a)
                }
                Node::Call(Function::Abs, a) => (a, graph.push(Node::Neg(a)), a),
                node => return graph.push(node),
            };
            found = true;
            graph.push(Node::Choice(Choice { comparison: Comparison::LESS, gap, then, otherwise }))
        });
        found.then(|| graph.formula(root, &self.text))
    }
}
