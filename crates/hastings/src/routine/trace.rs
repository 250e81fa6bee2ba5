//! One call of a routine, step by step.

use serde::Serialize;

use super::{Node, Number, Op, Program, Routine, Type, Value};

/// A named step, and the value that it took.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct TraceLine {
    /// What this step and those after it are for.
    pub note: Option<String>,
    /// The step's name.
    pub name: String,
    /// The step in terms of earlier ones.
    pub formula: String,
    /// Its value.
    pub value: String,
    /// The eleven digits, if it is a Datatron word.
    pub word: Option<String>,
}

impl Routine {
    /// The named steps that an argument goes through, up to any error exit.
    pub fn trace(&self, argument: Number) -> Vec<TraceLine> {
        self.trace_on(&[argument])
    }

    /// The same, for one argument or two.
    pub(crate) fn trace_on(&self, arguments: &[Number]) -> Vec<TraceLine> {
        let program = &self.program;
        let values = program.values_of(&self.bits_of(arguments));
        let mut taken = Vec::new();
        follow(&program.plan(), &values, &mut taken);
        let exit = program.exits().iter().find(|(condition, _)| values[condition.0] != 0);
        taken.retain(|&value| exit.is_none_or(|&(condition, _)| value <= condition));
        let line = |value: Value| {
            let (step, bits) = (&program[value], values[value.0]);
            Some(TraceLine {
                note: step.note.clone(),
                name: step.name.clone()?,
                formula: program.formula(value, &values, 0),
                value: plain(step.ty, bits),
                word: step.ty.is_word().then(|| step.ty.show(bits)),
            })
        };
        taken.into_iter().filter_map(line).collect()
    }
}

fn plain(ty: Type, bits: u64) -> String {
    match ty {
        Type::Bool => if bits == 0 { "no" } else { "yes" }.into(),
        Type::U32 | Type::U64 if bits > 0xffff => format!("{bits:#x}"),
        _ if ty.is_word() => super::Port::new(ty, 0).show(bits),
        _ => ty.show(bits),
    }
}

fn follow(nodes: &[Node], values: &[u64], taken: &mut Vec<Value>) {
    for node in nodes {
        match node {
            Node::Step(value) => taken.push(*value),
            Node::Branch(branch) => {
                let is_rare = values[branch.condition.0] != 0;
                follow(if is_rare { &branch.rare } else { &branch.usual }, values, taken);
                taken.extend(&branch.merges);
            }
        }
    }
}

impl Program {
    /// A step in terms of named steps and numbers. Of a choice it shows the side that was taken.
    fn formula(&self, value: Value, values: &[u64], depth: usize) -> String {
        let step = &self[value];
        match (&step.name, step.op) {
            (Some(name), _) if depth > 0 => return name.clone(),
            (_, Op::Constant(bits)) => return plain(step.ty, bits),
            _ if depth > 3 => return plain(step.ty, values[value.0]),
            _ => {}
        }
        let operand = |n: usize| self.formula(step.operands[n], values, depth + 1);
        let bare = |n: usize| {
            let text = operand(n);
            let inner = &self[step.operands[n]];
            let bracketed = inner.name.is_none() && symbol(inner.op).is_some() && depth < 3;
            if bracketed { text[1..text.len() - 1].to_owned() } else { text }
        };
        match (step.op, symbol(step.op)) {
            (Op::Select | Op::Branch, _) => {
                let side = if values[step.operands[0].0] != 0 { 1 } else { 2 };
                if depth == 0 { bare(side) } else { operand(side) }
            }
            (_, Some(symbol)) if depth == 0 => format!("{} {symbol} {}", operand(0), operand(1)),
            (_, Some(symbol)) => format!("({} {symbol} {})", operand(0), operand(1)),
            (Op::Neg, _) => format!("-{}", operand(0)),
            (Op::Abs, _) => format!("|{}|", bare(0)),
            (Op::Lookup(table), _) => format!("{}[{}]", self.tables()[table].name, bare(0)),
            (Op::Convert, _) => format!("{}({})", step.ty, bare(0)),
            (Op::MulShift(shift) | Op::MulRound(shift), _) => {
                let rounding = if matches!(step.op, Op::MulShift(_)) { "floor" } else { "round" };
                format!("{rounding}({} * {} / 2^{shift})", operand(0), operand(1))
            }
            (op, _) => {
                let operands: Vec<String> = (0..step.operands.len()).map(bare).collect();
                format!("{}({})", op.name(), operands.join(", "))
            }
        }
    }
}

fn symbol(op: Op) -> Option<&'static str> {
    op.symbol().filter(|_| !matches!(op, Op::Neg | Op::Not))
}
