//! Part of a program, written as the body of a function of its own.

use super::Printer;
use crate::emit::code::Code;
use crate::emit::printer::Dialect;
use crate::routine::{Op, Program, Value};

pub(in crate::emit) struct Section {
    /// The tables and constants of the whole program.
    pub(in crate::emit) constants: Vec<String>,
    pub(in crate::emit) parameters: Vec<String>,
    pub(in crate::emit) lines: Vec<String>,
    pub(in crate::emit) results: Vec<Code>,
}

/// The steps that lead from the argument and the `given` values to the `wanted` ones.
pub(in crate::emit) fn steps_between(
    program: &Program,
    given: &[Value],
    wanted: &[Value],
) -> Vec<Value> {
    let (mut found, mut pending) = (Vec::new(), wanted.to_vec());
    while let Some(value) = pending.pop() {
        let is_at_hand = matches!(program[value].op, Op::Argument | Op::Constant(_));
        if !is_at_hand && !given.contains(&value) && !found.contains(&value) {
            found.push(value);
            pending.extend(&program[value].operands);
        }
    }
    found.sort();
    found
}

/// The statements for [`steps_between`].
pub(in crate::emit) fn section(
    program: &Program,
    dialect: &mut dyn Dialect,
    given: &[Value],
    wanted: &[Value],
) -> Section {
    let mut printer = Printer::new(program, dialect, "kernel", false);
    printer.name(Program::ARGUMENT);
    let constants = [printer.tables(), printer.constants()].concat();
    let parameters = given.iter().map(|&value| printer.name(value)).collect();
    let mut lines = Vec::new();
    for value in steps_between(program, given, wanted) {
        printer.step(value, &mut lines);
    }
    let results = wanted.iter().map(|value| printer.code[value.0].clone()).collect();
    Section { constants, parameters, lines, results }
}
