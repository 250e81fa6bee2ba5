//! Writing a program, one expression at a time.

use std::cell::RefCell;
use std::collections::{HashMap, HashSet};

use super::op::Op;
use super::program::{Program, Step, Table, Value};
use super::types::Type;
use crate::Result;
use crate::real::Exact;

/// A program under construction. Calls nest, and [`Builder::finish`] reports any type error.
#[derive(Clone, Default)]
pub(crate) struct Builder(RefCell<Draft>);

#[derive(Clone, Default)]
struct Draft {
    steps: Vec<Step>,
    tables: Vec<Table>,
    exits: Vec<(Value, String)>,
    constants: HashMap<(Type, u64), Value>,
    names: HashSet<String>,
    note: Option<String>,
}

/// A table of the program under construction.
#[derive(Clone, Copy)]
pub(crate) struct TableId(usize);

impl Draft {
    fn unique(&mut self, name: &str) -> String {
        let mut unique = name.to_owned();
        for count in 2.. {
            if self.names.insert(unique.clone()) {
                break;
            }
            unique = format!("{name}_{count}");
        }
        unique
    }
}

macro_rules! operations {
    ($($method:ident($($operand:ident),*) => $op:ident,)*) => {$(
        pub(crate) fn $method(&self, $($operand: Value),*) -> Value {
            self.op(Op::$op, &[$($operand),*])
        }
    )*};
}

#[allow(dead_code)]
impl Builder {
    /// Starts a program, and gives its argument, which is named `x`.
    pub(crate) fn new(argument: Type) -> (Self, Value) {
        let builder = Self::default();
        let x = builder.name("x", builder.push(Op::Argument, argument, &[]));
        (builder, x)
    }

    /// Starts a program of two arguments, with these names.
    pub(crate) fn of_two(arguments: [(&str, Type); 2]) -> (Self, [Value; 2]) {
        let builder = Self::default();
        let values =
            arguments.map(|(name, ty)| builder.name(name, builder.push(Op::Argument, ty, &[])));
        (builder, values)
    }

    /// The program that computes `results`.
    pub(crate) fn finish(self, results: &[Value]) -> Result<Program> {
        let draft = self.0.into_inner();
        Program::new(draft.steps, draft.tables, results.to_vec(), draft.exits)
    }

    /// A copy of `program`, changed by `edit`. It sees each step and the copies of its operands,
    /// which it may replace, and it may give another value in place of the step.
    pub(crate) fn rewrite(
        program: &Program,
        edit: impl Fn(&Self, &Step, &mut Vec<Value>) -> Option<Value>,
    ) -> Result<Program> {
        let builder = Self::default();
        builder.0.borrow_mut().tables = program.tables().to_vec();
        let mut copies: Vec<Value> = Vec::new();
        for step in program.steps() {
            let mut operands = step.operands.iter().map(|operand| copies[operand.0]).collect();
            let edited = edit(&builder, step, &mut operands);
            let copy = edited.unwrap_or_else(|| builder.push(step.op, step.ty, &operands));
            let new = &mut builder.0.borrow_mut().steps[copy.0];
            (new.name, new.note) = (step.name.clone(), step.note.clone());
            copies.push(copy);
        }
        program.exits().iter().for_each(|(test, message)| builder.exit(copies[test.0], message));
        builder.finish(&program.results().iter().map(|result| copies[result.0]).collect::<Vec<_>>())
    }

    /// The steps and tables so far, unchecked and with none dropped.
    pub(crate) fn into_parts(self) -> (Vec<Step>, Vec<Table>) {
        let draft = self.0.into_inner();
        (draft.steps, draft.tables)
    }

    /// Writes the steps of a program of one argument and one result, for the argument `x`.
    pub(crate) fn inline(&self, program: &Program, x: Value) -> Value {
        let tables: Vec<TableId> = program
            .tables()
            .iter()
            .map(|table| self.table(&table.name, table.ty, table.entries.clone()))
            .collect();
        let mut copies = vec![x];
        for step in &program.steps()[1..] {
            let operands: Vec<Value> =
                step.operands.iter().map(|operand| copies[operand.0]).collect();
            let op =
                if let Op::Lookup(table) = step.op { Op::Lookup(tables[table].0) } else { step.op };
            let copy = self.push(op, step.ty, &operands);
            step.note.iter().for_each(|note| self.note(note));
            copies.push(step.name.as_ref().map_or(copy, |name| self.name(name, copy)));
        }
        copies[program.results()[0].0]
    }

    /// The bits of a value that is a constant.
    pub(crate) fn constant_bits(&self, value: Value) -> Option<u64> {
        if let Op::Constant(bits) = self.0.borrow().steps[value.0].op { Some(bits) } else { None }
    }

    /// Copies in a program of one argument and no exits, and gives its results for `argument`.
    pub(crate) fn call(&self, program: &Program, argument: Value) -> Vec<Value> {
        let copy = |table: &Table| self.table(&table.name, table.ty, table.entries.clone());
        let tables: Vec<TableId> = program.tables().iter().map(copy).collect();
        let mut copies = vec![argument];
        for step in &program.steps()[1..] {
            let operands: Vec<Value> =
                step.operands.iter().map(|operand| copies[operand.0]).collect();
            let op =
                if let Op::Lookup(table) = step.op { Op::Lookup(tables[table].0) } else { step.op };
            let copy = self.push(op, step.ty, &operands);
            step.name.iter().for_each(|name| _ = self.name(name, copy));
            self.0.borrow_mut().steps[copy.0].note.clone_from(&step.note);
            copies.push(copy);
        }
        program.results().iter().map(|result| copies[result.0]).collect()
    }

    pub(crate) fn operands_of(&self, value: Value) -> Vec<Value> {
        self.0.borrow().steps[value.0].operands.clone()
    }

    fn push(&self, op: Op, ty: Type, operands: &[Value]) -> Value {
        let steps = &mut self.0.borrow_mut().steps;
        steps.push(Step { op, ty, operands: operands.to_vec(), name: None, note: None });
        Value(steps.len() - 1)
    }

    pub(crate) fn type_of(&self, value: Value) -> Type {
        self.0.borrow().steps[value.0].ty
    }

    /// Names a value, unless it has a name. A name that is taken gets a number.
    pub(crate) fn name(&self, name: &str, value: Value) -> Value {
        let draft = &mut *self.0.borrow_mut();
        if draft.steps[value.0].name.is_none() {
            draft.steps[value.0].name = Some(draft.unique(name));
            let step = &mut draft.steps[value.0];
            match step.op {
                // The same number elsewhere may mean something else.
                Op::Constant(bits) => drop(draft.constants.remove(&(step.ty, bits))),
                _ => step.note = draft.note.take(),
            }
        }
        value
    }

    /// Explains the next named step that is not a constant, and those after it.
    pub(crate) fn note(&self, text: impl Into<String>) {
        self.0.borrow_mut().note = Some(text.into());
    }

    /// Leaves with `message` in place of a result if `condition` holds.
    pub(crate) fn exit(&self, condition: Value, message: impl Into<String>) {
        self.0.borrow_mut().exits.push((condition, message.into()));
    }

    pub(crate) fn constant(&self, ty: Type, bits: u64) -> Value {
        let known = self.0.borrow().constants.get(&(ty, bits)).copied();
        known.unwrap_or_else(|| {
            let value = self.push(Op::Constant(bits), ty, &[]);
            self.0.borrow_mut().constants.insert((ty, bits), value);
            value
        })
    }

    /// The constant of any numeric type that is nearest to `x`.
    pub(crate) fn float(&self, ty: Type, x: f64) -> Value {
        self.constant(ty, ty.nearest(x))
    }

    /// The constant nearest to `x` that has the type of `model`.
    pub(crate) fn like(&self, model: Value, x: f64) -> Value {
        self.float(self.type_of(model), x)
    }

    /// The constant nearest to `x`. Past the largest, it is infinite or saturates.
    pub(crate) fn exact(&self, ty: Type, x: &Exact) -> Value {
        self.constant(ty, ty.encode(x).unwrap_or_else(|| ty.nearest(f64::INFINITY * x.to_f64())))
    }

    /// A constant of an integer type, wrapped to its width.
    pub(crate) fn int(&self, ty: Type, n: i128) -> Value {
        self.constant(ty, ty.wrap(n))
    }

    /// Adds a table, given the bits of its entries.
    pub(crate) fn table(&self, name: &str, ty: Type, entries: Vec<u64>) -> TableId {
        let draft = &mut *self.0.borrow_mut();
        let name = draft.unique(name);
        draft.tables.push(Table { name, ty, entries });
        TableId(draft.tables.len() - 1)
    }

    pub(crate) fn lookup(&self, table: TableId, index: Value) -> Value {
        let ty = self.0.borrow().tables[table.0].ty;
        self.push(Op::Lookup(table.0), ty, &[index])
    }

    pub(crate) fn convert(&self, ty: Type, a: Value) -> Value {
        if self.type_of(a) == ty { a } else { self.push(Op::Convert, ty, &[a]) }
    }

    pub(crate) fn bitcast(&self, ty: Type, a: Value) -> Value {
        if self.type_of(a) == ty { a } else { self.push(Op::Bitcast, ty, &[a]) }
    }

    /// Any operation whose operands settle its type.
    pub(crate) fn op(&self, op: Op, operands: &[Value]) -> Value {
        let types: Vec<Type> = operands.iter().map(|&operand| self.type_of(operand)).collect();
        let ty = op.result_type(&types).or(types.last().copied()).unwrap_or(Type::Bool);
        self.push(op, ty, operands)
    }

    operations! {
        add(a, b) => Add,
        sub(a, b) => Sub,
        mul(a, b) => Mul,
        div(a, b) => Div,
        rem(a, b) => Rem,
        fma(a, b, c) => Fma,
        sqrt(a) => Sqrt,
        min(a, b) => Min,
        max(a, b) => Max,
        leading_zeros(a) => LeadingZeros,
        neg(a) => Neg,
        abs(a) => Abs,
        copysign(magnitude, sign) => CopySign,
        round(a) => Round,

        and(a, b) => And,
        or(a, b) => Or,
        xor(a, b) => Xor,
        not(a) => Not,
        shl_by(a, count) => Shl,
        shr_by(a, count) => Shr,
        less(a, b) => Less,
        less_equal(a, b) => LessEqual,
        equal(a, b) => Equal,
        not_equal(a, b) => NotEqual,
        select(condition, then, otherwise) => Select,
        branch(condition, rare, usual) => Branch,
    }

    pub(crate) fn shl(&self, a: Value, count: u32) -> Value {
        if count == 0 { a } else { self.shl_by(a, self.int(Type::U32, count.into())) }
    }

    pub(crate) fn shr(&self, a: Value, count: u32) -> Value {
        if count == 0 { a } else { self.shr_by(a, self.int(Type::U32, count.into())) }
    }

    /// `floor(a * b / 2^shift)`.
    pub(crate) fn mul_shift(&self, a: Value, b: Value, shift: u32) -> Value {
        self.product(Op::MulShift, a, b, shift)
    }

    /// `a * b / 2^shift` to the nearest, ties upward.
    pub(crate) fn mul_round(&self, a: Value, b: Value, shift: u32) -> Value {
        self.product(Op::MulRound, a, b, shift)
    }

    fn product(&self, op: fn(u8) -> Op, a: Value, b: Value, shift: u32) -> Value {
        let op = if shift == 0 { Op::Mul } else { op(shift.try_into().unwrap_or(u8::MAX)) };
        self.op(op, &[a, b])
    }
}
