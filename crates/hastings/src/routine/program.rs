//! A straight-line program: typed steps, each computed once from earlier ones.

use std::ops::Index;

use super::op::Op;
use super::types::Type;
use crate::{Error, Result};

/// The most steps in a program.
pub(crate) const MAX_STEPS: usize = 50_000;

/// The value of a step: its place in [`Program::steps`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Value(pub(crate) usize);

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Step {
    pub(crate) op: Op,
    pub(crate) ty: Type,
    pub(crate) operands: Vec<Value>,
    /// A step without a name is printed as part of the step that uses it.
    pub(crate) name: Option<String>,
    /// What the steps from here on are for.
    pub(crate) note: Option<String>,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Table {
    pub(crate) name: String,
    pub(crate) ty: Type,
    pub(crate) entries: Vec<u64>,
}

/// A program that has passed every check of [`Program::new`].
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Program {
    steps: Vec<Step>,
    tables: Vec<Table>,
    results: Vec<Value>,
    exits: Vec<(Value, String)>,
}

impl Program {
    /// The first argument of every program.
    pub(crate) const ARGUMENT: Value = Value(0);

    /// Checks the parts, and drops the steps and tables on which no result or exit depends.
    pub(super) fn new(
        steps: Vec<Step>,
        tables: Vec<Table>,
        results: Vec<Value>,
        exits: Vec<(Value, String)>,
    ) -> Result<Self> {
        if steps.len() > MAX_STEPS {
            return Err(Error::limit(format!("a routine may have at most {MAX_STEPS} steps")));
        }
        let program = Self { steps, tables, results, exits };
        program.check().map_err(Error::bad_input)?;
        Ok(program.pruned())
    }

    /// The steps in order. The first is the argument.
    pub(crate) fn steps(&self) -> &[Step] {
        &self.steps
    }

    pub(crate) fn tables(&self) -> &[Table] {
        &self.tables
    }

    /// One or two values of one type.
    pub(crate) fn results(&self) -> &[Value] {
        &self.results
    }

    /// Conditions under which there is no result, each with its message. The first true one counts.
    pub(crate) fn exits(&self) -> &[(Value, String)] {
        &self.exits
    }

    /// The number of arguments, which are the first steps: one or two.
    pub(crate) fn arity(&self) -> usize {
        1 + usize::from(self.steps.get(1).is_some_and(|step| step.op == Op::Argument))
    }

    /// The type of the first argument.
    pub(crate) fn argument_type(&self) -> Type {
        self[Self::ARGUMENT].ty
    }

    pub(crate) fn result_type(&self) -> Type {
        self[self.results[0]].ty
    }

    /// The bits of a value that is a constant.
    pub(crate) fn constant(&self, value: Value) -> Option<u64> {
        if let Op::Constant(bits) = self[value].op { Some(bits) } else { None }
    }

    /// Gives a constant other bits, which its type must hold.
    pub(crate) fn set_constant(&mut self, value: Value, bits: u64) {
        assert!(self.constant(value).is_some() && self[value].ty.holds(bits));
        self.steps[value.0].op = Op::Constant(bits);
    }

    /// The results, and the conditions of the exits.
    pub(crate) fn outputs(&self) -> impl Iterator<Item = Value> {
        self.results.iter().copied().chain(self.exits.iter().map(|&(condition, _)| condition))
    }

    fn check(&self) -> Result<(), String> {
        for table in &self.tables {
            if table.entries.is_empty() || !table.entries.iter().all(|&bits| table.ty.holds(bits)) {
                return Err(format!("the table {} must hold {} values", table.name, table.ty));
            }
        }
        for (index, step) in self.steps.iter().enumerate() {
            self.check_step(index, step).map_err(|fault| match &step.name {
                Some(name) => format!("step {index} ({name}) {fault}"),
                None => format!("step {index} {fault}"),
            })?;
        }
        let ty = |value: &Value| self.steps.get(value.0).map(|step| step.ty);
        let first = self.results.first().and_then(ty).filter(|&ty| ty != Type::Bool);
        if first.is_none() || self.results.len() > 2 || self.results.iter().any(|v| ty(v) != first)
        {
            return Err("a routine must have one result, or two numbers of one type".into());
        }
        if self.exits.iter().any(|(condition, _)| ty(condition) != Some(Type::Bool)) {
            return Err("the condition of an error exit must be a bool".into());
        }
        Ok(())
    }

    fn check_step(&self, index: usize, step: &Step) -> Result<(), String> {
        if index != 1 && (index == 0) != (step.op == Op::Argument) {
            return Err("is out of place: the arguments come first, and are one or two".into());
        }
        if step.operands.iter().any(|operand| operand.0 >= index) {
            return Err("uses a step that does not come before it".into());
        }
        if let Op::Lookup(table) = step.op
            && self.tables.get(table).is_none_or(|table| table.ty != step.ty)
        {
            return Err(format!("needs a table of {}", step.ty));
        }
        let types: Vec<Type> = step.operands.iter().map(|&operand| self[operand].ty).collect();
        if step.op.accepts(&types, step.ty) {
            return Ok(());
        }
        let types: Vec<String> = types.iter().map(Type::to_string).collect();
        Err(format!(
            "is ill-typed: {}({}) cannot give {}",
            step.op.name(),
            types.join(", "),
            step.ty
        ))
    }

    fn pruned(self) -> Self {
        let mut needed = vec![false; self.steps.len()];
        for value in self.outputs().chain((0..self.arity()).map(Value)) {
            needed[value.0] = true;
        }
        for (index, step) in self.steps.iter().enumerate().rev() {
            if needed[index] {
                step.operands.iter().for_each(|operand| needed[operand.0] = true);
            }
        }
        let (mut steps, mut tables, mut moved) = (Vec::new(), Vec::new(), Vec::new());
        let mut moved_tables = vec![None; self.tables.len()];
        for (mut step, needed) in self.steps.into_iter().zip(needed) {
            moved.push(Value(steps.len()));
            if !needed {
                continue;
            }
            step.operands.iter_mut().for_each(|operand| *operand = moved[operand.0]);
            if let Op::Lookup(table) = step.op {
                step.op = Op::Lookup(*moved_tables[table].get_or_insert_with(|| {
                    tables.push(self.tables[table].clone());
                    tables.len() - 1
                }));
            }
            steps.push(step);
        }
        let results = self.results.iter().map(|value| moved[value.0]).collect();
        let exits = self.exits.into_iter().map(|(value, text)| (moved[value.0], text)).collect();
        Self { steps, tables, results, exits }
    }
}

impl Index<Value> for Program {
    type Output = Step;

    fn index(&self, value: Value) -> &Step {
        &self.steps[value.0]
    }
}
