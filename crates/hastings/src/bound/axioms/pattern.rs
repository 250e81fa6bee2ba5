//! Finding a run of steps in a program by what they compute. Their names do not count.

use crate::routine::{Builder, Op, Program, Step, Table, Value};

/// Steps whose argument stands for any one step of the same type.
pub(super) struct Pattern {
    steps: Vec<Step>,
    tables: Vec<Table>,
}

impl Pattern {
    pub fn new(written: Builder) -> Self {
        let (steps, tables) = written.into_parts();
        Self { steps, tables }
    }

    /// The step of `program` that is computed as `wanted` is, and the step that it starts from.
    pub fn find(&self, wanted: Value, program: &Program) -> Option<(Value, Option<Value>)> {
        (0..program.steps().len()).map(Value).find_map(|value| {
            let mut twins = vec![None; self.steps.len()];
            self.matches(wanted, program, value, &mut twins).then(|| (value, twins[0]))
        })
    }

    /// `twins` has the step of the program that each step of the pattern has been matched with.
    fn matches(
        &self,
        own: Value,
        program: &Program,
        value: Value,
        twins: &mut [Option<Value>],
    ) -> bool {
        let (wanted, found) = (&self.steps[own.0], &program[value]);
        let is_alike = match (wanted.op, found.op) {
            _ if wanted.ty != found.ty => return false,
            (Op::Constant(_), _) => return wanted.op == found.op,
            _ if twins[own.0].is_some() => return twins[own.0] == Some(value),
            (Op::Argument, _) => true,
            (Op::Lookup(a), Op::Lookup(b)) => self.tables[a].entries == program.tables()[b].entries,
            (a, b) => a == b,
        };
        twins[own.0] = Some(value);
        let mut operands = wanted.operands.iter().zip(&found.operands);
        is_alike && operands.all(|(&own, &value)| self.matches(own, program, value, twins))
    }
}
