//! The one figure by which designs are put in order.

use crate::routine::{Op, Program, Step, Type};

/// The bytes of table that cost as much as an operation.
pub(super) const BYTES_PER_OPERATION: f64 = 256.0;

/// How much more a table counts in a routine for a formula. Each look-up is a gather once a loop is
/// vectorised, and the tables of all the routines in a program share one cache.
pub(super) const TABLE_COST: f64 = 2.0;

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
pub(super) fn formula_cost(program: &Program, latency: bool) -> f64 {
    let lookups = program.steps().iter().filter(|step| matches!(step.op, Op::Lookup(_))).count();
    cost(program, latency) + (TABLE_COST - 1.0) * (lookups as f64 + table_cost(program))
}

fn table_cost(program: &Program) -> f64 {
    let bytes = |ty: Type, entries: usize| f64::from(ty.width() / 8) * entries as f64;
    program.tables().iter().map(|table| bytes(table.ty, table.entries.len())).sum::<f64>()
        / BYTES_PER_OPERATION
}

/// The work of a call and the size of the tables, or with `latency` mainly the longest chain of
/// steps. A rare path counts for little, but for enough that it is left out when it is not needed.
pub(super) fn cost(program: &Program, latency: bool) -> f64 {
    let (steps, fixed_point) = (program.steps(), program.argument_type().is_integer());
    let mut usual = vec![false; steps.len()];
    program.results().iter().for_each(|result| usual[result.0] = true);
    let inputs = |step: &'_ Step| -> Vec<usize> {
        let rare = |&(place, _): &(usize, _)| step.op == Op::Branch && place == 1;
        step.operands
            .iter()
            .enumerate()
            .filter(|operand| !rare(operand))
            .map(|(_, value)| value.0)
            .collect()
    };
    let mut work = 0.0;
    for (index, step) in steps.iter().enumerate().rev() {
        work += weight(step, fixed_point) * if usual[index] { 1.0 } else { 0.25 };
        if usual[index] {
            inputs(step).into_iter().for_each(|input| usual[input] = true);
        }
    }
    work += table_cost(program);
    if !latency {
        return work;
    }
    let mut ready: Vec<f64> = Vec::new();
    for step in steps {
        ready.push(
            delay(step) + inputs(step).into_iter().map(|input| ready[input]).fold(0.0, f64::max),
        );
    }
    ready
        .into_iter()
        .zip(usual)
        .filter_map(|(time, usual)| usual.then_some(time))
        .fold(0.0, f64::max)
        + work / 2.0
}
