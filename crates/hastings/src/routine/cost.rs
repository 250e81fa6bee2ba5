//! What a routine costs.

use std::collections::HashSet;

use serde::{Serialize, Serializer};

use super::{Node, Op, Program, Routine, Value};

/// The work of one call, and the memory that a routine takes. What is not known is `None`.
#[derive(Clone, Debug, Default, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Cost {
    /// Operations for a usual argument. Reading the same bits as another type is free.
    pub operations: Option<usize>,
    /// How many of those are multiplications, fused or not.
    pub multiplications: Option<usize>,
    /// How many are divisions, remainders or square roots.
    pub divisions: Option<usize>,
    /// Different constants, and entries of tables.
    pub constants: Option<usize>,
    /// The size of a Datatron routine in memory.
    pub words: Option<usize>,
    /// The mean time of a call on its Datatron.
    #[serde(serialize_with = "decimal")]
    pub seconds: Option<f64>,
    /// The mean time of a call to a C function, here and now.
    #[serde(serialize_with = "decimal")]
    pub nanoseconds: Option<f64>,
}

fn decimal<S: Serializer>(value: &Option<f64>, serializer: S) -> Result<S::Ok, S::Error> {
    value
        .map(|value| format!("{value:.3e}").parse().unwrap_or(value).to_string())
        .serialize(serializer)
}

impl Routine {
    /// What a call costs.
    pub fn cost(&self) -> Cost {
        let (words, seconds) = self.words_and_seconds().unzip();
        Cost { words, seconds, ..self.program.cost() }
    }
}

impl Program {
    pub(crate) fn cost(&self) -> Cost {
        let mut path = Vec::new();
        usual_path(&self.plan(), &mut path);
        let count = |test: fn(Op) -> bool| Some(path.iter().filter(|&&v| test(self[v].op)).count());
        let mut constants = HashSet::new();
        for step in self.steps() {
            let counted = if matches!(step.op, Op::Shl | Op::Shr) { 1 } else { 3 };
            let operands = step.operands.iter().take(counted);
            constants.extend(operands.filter_map(|&v| Some((self[v].ty, self.constant(v)?))));
        }
        let entries: usize = self.tables().iter().map(|table| table.entries.len()).sum();
        Cost {
            operations: count(|op| op != Op::Bitcast),
            multiplications: count(|op| {
                matches!(op, Op::Mul | Op::Fma | Op::MulShift(_) | Op::MulRound(_))
            }),
            divisions: count(|op| {
                matches!(op, Op::Div | Op::Rem | Op::Sqrt | Op::Word(super::WordOp::DivideLong))
            }),
            constants: Some(constants.len() + entries),
            ..Cost::default()
        }
    }
}

fn usual_path(nodes: &[Node], path: &mut Vec<Value>) {
    for node in nodes {
        match node {
            Node::Step(value) => path.push(*value),
            Node::Branch(branch) => {
                path.push(branch.merges[0]);
                usual_path(&branch.usual, path);
            }
        }
    }
}
