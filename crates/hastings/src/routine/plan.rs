//! The order of a program's steps once those that only one arm of a branch needs are moved into it.

use std::collections::HashMap;

use super::op::Op;
use super::program::{Program, Value};

/// Branches nested deeper than this compute both arms.
const MAX_DEPTH: usize = 8;

#[derive(Debug, PartialEq)]
pub(crate) enum Node {
    Step(Value),
    Branch(Branch),
}

/// Steps of [`Op::Branch`] that share a condition, with what each arm alone needs.
#[derive(Debug, PartialEq)]
pub(crate) struct Branch {
    pub(crate) condition: Value,
    pub(crate) rare: Vec<Node>,
    pub(crate) usual: Vec<Node>,
    pub(crate) merges: Vec<Value>,
}

/// A tree of arms, as the parent and depth of each. Arm 0 is the whole program.
struct Arms(Vec<(usize, usize)>);

impl Arms {
    /// The innermost arm that holds both.
    fn common(&self, mut a: usize, mut b: usize) -> usize {
        while a != b {
            let deeper = if self.0[a].1 >= self.0[b].1 { &mut a } else { &mut b };
            *deeper = self.0[*deeper].0;
        }
        a
    }
}

impl Program {
    /// Every step but the argument and the constants, each after its operands.
    pub(crate) fn plan(&self) -> Vec<Node> {
        let steps = self.steps();
        let mut groups = self.branch_groups();
        let mut arms = Arms(vec![(0, 0)]);
        let mut home: Vec<Option<usize>> = vec![None; steps.len()];
        self.outputs().for_each(|output| home[output.0] = Some(0));
        // Each arm's steps, last first; a group comes with the number of its rare arm.
        let mut contents: Vec<Vec<(Vec<Value>, Option<usize>)>> = vec![Vec::new()];
        for (index, step) in steps.iter().enumerate().rev() {
            let members = match step.op {
                Op::Argument | Op::Constant(_) => continue,
                Op::Branch => groups.remove(&Value(index)).unwrap_or_default(),
                _ => vec![Value(index)],
            };
            let homes = members.iter().filter_map(|member| home[member.0]);
            let Some(arm) = homes.reduce(|a, b| arms.common(a, b)) else { continue };
            let depth = arms.0[arm].1;
            let rare = (step.op == Op::Branch && depth < MAX_DEPTH).then(|| {
                arms.0.extend([(arm, depth + 1); 2]);
                contents.extend([Vec::new(), Vec::new()]);
                arms.0.len() - 2
            });
            let places = rare.map_or([arm; 3], |rare| [arm, rare, rare + 1]);
            for &member in &members {
                for (operand, place) in self[member].operands.iter().zip(places) {
                    let old = home[operand.0].unwrap_or(place);
                    home[operand.0] = Some(arms.common(old, place));
                }
            }
            contents[arm].push((members, rare));
        }
        self.nodes(&contents, 0)
    }

    fn nodes(&self, contents: &[Vec<(Vec<Value>, Option<usize>)>], arm: usize) -> Vec<Node> {
        let mut nodes = Vec::new();
        for (members, rare) in contents[arm].iter().rev() {
            match *rare {
                None => nodes.extend(members.iter().copied().map(Node::Step)),
                Some(rare) => nodes.push(Node::Branch(Branch {
                    condition: self[members[0]].operands[0],
                    rare: self.nodes(contents, rare),
                    usual: self.nodes(contents, rare + 1),
                    merges: members.clone(),
                })),
            }
        }
        nodes
    }

    /// Runs of branches on one condition, none used before the last, keyed by that last.
    fn branch_groups(&self) -> HashMap<Value, Vec<Value>> {
        let mut groups: Vec<Vec<Value>> = Vec::new();
        let mut group_of: HashMap<Value, usize> = HashMap::new();
        let mut open: HashMap<Value, usize> = HashMap::new();
        for (index, step) in self.steps().iter().enumerate() {
            for operand in &step.operands {
                if let Some(group) = group_of.get(operand)
                    && open.get(&self[*operand].operands[0]) == Some(group)
                {
                    open.remove(&self[*operand].operands[0]);
                }
            }
            if step.op == Op::Branch {
                let group = *open.entry(step.operands[0]).or_insert_with(|| {
                    groups.push(Vec::new());
                    groups.len() - 1
                });
                groups[group].push(Value(index));
                group_of.insert(Value(index), group);
            }
        }
        groups.into_iter().map(|members| (members[members.len() - 1], members)).collect()
    }
}
