//! The one figure by which designs are put in order.

use crate::routine::{Op, Program, Step};

/// What tables cost, in operations.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Tables {
    lookup: f64,
    /// The bytes that cost as much as an operation.
    bytes: f64,
}

impl Tables {
    /// What [`cost`] counts.
    pub const PLAIN: Self = Self { lookup: 1.0, bytes: 256.0 };
    /// Each look-up is a gather once a loop is vectorised, and small processors have little memory.
    pub const USUAL: Self = Self { lookup: 2.0, bytes: 128.0 };
    /// For scalar code on a processor with quick doubles, which has a large cache too.
    pub const CACHED: Self = Self { lookup: 0.5, bytes: 1024.0 };
    /// In a shader, an array that is indexed by a variable is slow.
    pub const SHADER: Self = Self { lookup: 8.0, bytes: 32.0 };

    pub fn cost(self, lookups: usize, bytes: usize) -> f64 {
        self.lookup * lookups as f64 + bytes as f64 / self.bytes
    }
}

/// About how many simple operations a step is worth, on the machines that use such a routine.
fn weight(step: &Step, fixed_point: bool) -> f64 {
    let halves = if fixed_point && step.ty.width() == 64 { 2.0 } else { 1.0 };
    match step.op {
        Op::Argument | Op::Constant(_) | Op::Bitcast => 0.0,
        Op::Convert if step.ty.is_integer() && fixed_point => 0.0,
        Op::Div | Op::Sqrt if step.ty.is_float() => 4.0,
        Op::Mul if step.ty.is_integer() => halves * halves,
        Op::MulShift(_) | Op::MulRound(_) => 4.0 * halves * halves,
        _ => halves,
    }
}

/// The cycles from a step's operands to its result, on a large processor.
fn delay(step: &Step) -> f64 {
    match step.op {
        Op::Argument | Op::Constant(_) | Op::Bitcast => 0.0,
        Op::Mul | Op::Fma | Op::MulShift(_) | Op::MulRound(_) | Op::Lookup(_) => 4.0,
        Op::Div | Op::Sqrt if step.ty.is_float() => 13.0,
        Op::Add | Op::Sub | Op::Convert if !step.ty.is_integer() => 3.0,
        _ => 1.0,
    }
}

/// The [`cost`] of a routine for a formula.
pub(super) fn formula_cost(program: &Program, latency: bool, tables: Tables) -> f64 {
    let lookups = program.steps().iter().filter(|step| matches!(step.op, Op::Lookup(_))).count();
    let [own, counted] = [tables, Tables::PLAIN].map(|t| t.cost(lookups, table_bytes(program)));
    // A processor with a cache also does its integer steps beside the others.
    let is_beside =
        |(step, usual): &(&Step, bool)| *usual && step.ty.is_integer() && step.operands.len() == 2;
    let beside = program.steps().iter().zip(usual(program)).filter(is_beside).count();
    let change = own - counted - if tables == Tables::CACHED { 0.5 * beside as f64 } else { 0.0 };
    // With `latency`, work counts by half.
    cost(program, latency) + change * if latency && change < 0.0 { 0.5 } else { 1.0 }
}

fn table_bytes(program: &Program) -> usize {
    program.tables().iter().map(|table| table.ty.width() as usize / 8 * table.entries.len()).sum()
}

/// The operands of a step, but for the rare arm of a branch.
fn inputs(step: &Step) -> impl Iterator<Item = usize> {
    let is_rare = |&(place, _): &(usize, _)| step.op == Op::Branch && place == 1;
    step.operands
        .iter()
        .enumerate()
        .filter(move |operand| !is_rare(operand))
        .map(|(_, value)| value.0)
}

/// Whether each step is on the usual path.
fn usual(program: &Program) -> Vec<bool> {
    let mut usual = vec![false; program.steps().len()];
    program.results().iter().for_each(|result| usual[result.0] = true);
    for (index, step) in program.steps().iter().enumerate().rev() {
        if usual[index] {
            inputs(step).for_each(|input| usual[input] = true);
        }
    }
    usual
}

/// The work of a call and the size of the tables, or with `latency` mainly the longest chain of
/// steps. A rare path counts for little, but for enough that it is left out when it is not needed.
pub(super) fn cost(program: &Program, latency: bool) -> f64 {
    let (steps, fixed_point) = (program.steps(), program.argument_type().is_integer());
    let usual = usual(program);
    let weighed =
        |(step, &usual): (&Step, &bool)| weight(step, fixed_point) * if usual { 1.0 } else { 0.25 };
    let mut work: f64 = steps.iter().zip(&usual).map(weighed).sum();
    work += Tables::PLAIN.cost(0, table_bytes(program));
    if !latency {
        return work;
    }
    let mut ready: Vec<f64> = Vec::new();
    for step in steps {
        ready.push(delay(step) + inputs(step).map(|input| ready[input]).fold(0.0, f64::max));
    }
    ready
        .into_iter()
        .zip(usual)
        .filter_map(|(time, usual)| usual.then_some(time))
        .fold(0.0, f64::max)
        + work / 2.0
}
