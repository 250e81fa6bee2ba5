//! Formulas in one variable, and intervals between constant formulas.

mod choice;
mod defined;
mod derivative;
mod evaluate;
mod germ;
mod graph;
mod integral;
mod interval;
mod inverse;
mod lex;
mod names;
mod parse;
mod parts;
mod point;
mod series;
mod signs;
mod spell;
mod steep;
mod structure;
#[cfg(test)]
mod tests;
mod undo;
mod view;

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::real::Exact;
use crate::{Error, Result};
pub(crate) use graph::Operator;
use graph::{Graph, Node};
pub use interval::Interval;
pub(crate) use parts::Part;
pub(crate) use point::{Point, centre_and_radius, shortened, simple_points};
pub(crate) use spell::Notation;
pub(crate) use structure::Parity;
pub(crate) use view::View;

/// A formula in at most one variable. Its numbers are exact.
///
/// ```
/// let f: hastings::expr::Expr = "2x + sin(πx)".parse()?;
/// assert_eq!(f.eval_f64(0.5), 2.0);
/// # Ok::<(), hastings::Error>(())
/// ```
#[derive(Clone)]
pub struct Expr {
    text: Arc<str>,
    /// Each node refers only to earlier ones, and the last is the whole formula.
    nodes: Arc<[Node]>,
}

impl Expr {
    /// Reads a formula as people type them. An error marks its place in the text.
    pub fn parse(text: &str) -> Result<Self> {
        parse::formula(text, 0..text.len(), true)
    }

    /// Reads a formula that has no variable and has a value, such as `pi/2`.
    pub fn parse_constant(text: &str) -> Result<Self> {
        parse::constant(text, 0..text.len())
    }

    /// Reads formulas with commas between them. A comma within brackets belongs to its formula.
    pub(crate) fn parse_list(text: &str, variable_allowed: bool) -> Result<Vec<Self>> {
        let (mut depth, mut start, mut list) = (0, 0, Vec::new());
        for (at, sign) in text.char_indices().chain([(text.len(), ',')]) {
            depth += i32::from("([{".contains(sign)) - i32::from(")]}".contains(sign));
            if sign == ',' && (depth <= 0 || at == text.len()) {
                list.push(match variable_allowed {
                    true => parse::formula(text, start..at, true)?,
                    false => parse::constant(text, start..at)?,
                });
                start = at + 1;
            }
        }
        Ok(list)
    }

    /// The formula as it was typed, on one line.
    pub fn text(&self) -> &str {
        &self.text
    }

    pub(crate) fn is_constant(&self) -> bool {
        !self.nodes.contains(&Node::X)
    }

    pub(crate) fn variable() -> Self {
        Self { text: "x".into(), nodes: [Node::X].into() }
    }

    /// The same function under another name.
    pub(crate) fn with_text(&self, text: &str) -> Self {
        Self { text: text.into(), nodes: self.nodes.clone() }
    }

    pub(crate) fn combine(&self, operator: Operator, other: &Self) -> Self {
        let mut graph = Graph::default();
        let x = graph.push(Node::X);
        let (left, right) = (graph.import(self, x), graph.import(other, x));
        let root = graph.push(Node::Binary(operator, left, right));
        graph.formula(root, &operator.spelt(self, other))
    }

    /// This formula with `inner` in place of its variable. The text stays as it is.
    pub(crate) fn substitute(&self, inner: &Self) -> Self {
        let mut graph = Graph::default();
        let x = graph.push(Node::X);
        let argument = graph.import(inner, x);
        let root = graph.import(self, argument);
        graph.formula(root, &self.text)
    }

    /// The value of every node in turn, each from those before it.
    fn fold<T>(&self, mut step: impl FnMut(&Node, &[T]) -> T) -> Vec<T> {
        let mut values = Vec::with_capacity(self.nodes.len());
        for node in self.nodes.iter() {
            values.push(step(node, &values));
        }
        values
    }

    /// The value of the last node.
    fn reduce<T>(&self, step: impl FnMut(&Node, &[T]) -> T) -> T {
        self.fold(step).swap_remove(self.nodes.len() - 1)
    }
}

impl From<Exact> for Expr {
    fn from(value: Exact) -> Self {
        Self { text: value.to_string().into(), nodes: [Node::Number(value)].into() }
    }
}

/// Formulas are equal if they are built alike, however they are spelt.
impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        self.nodes == other.nodes
    }
}

impl FromStr for Expr {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        Self::parse(text)
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.text)
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&self.text)
    }
}

impl Serialize for Expr {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(&self.text)
    }
}

impl<'de> Deserialize<'de> for Expr {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(serde::de::Error::custom)
    }
}
