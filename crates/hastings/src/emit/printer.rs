//! The part of writing code that all the languages share: names, statements and their order.

use std::collections::HashMap;

use super::action::Action;
use super::code::{self, Code, indent};
use crate::routine::passes::{self, Span};
use crate::routine::{Branch, Node, Op, Program, Type, Value};

/// An expression longer than this gets a name, so that lines stay readable.
const LONGEST_INLINE: usize = 64;

/// Whether the exact result of an integer operation can lie outside its type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Overflow {
    Never,
    /// Only for an argument outside the routine's range.
    OutOfRange,
    Possible,
}

/// An operation to be written. Indices, shift counts and integer divisors are within bounds.
pub(super) struct Operation {
    pub(super) value: Value,
    pub(super) action: Action,
    /// The name in a routine file, which many languages use too.
    pub(super) name: &'static str,
    pub(super) ty: Type,
    /// The type of the first operand.
    pub(super) from: Type,
    /// The type of the last.
    pub(super) last: Type,
    /// For a look-up, the index and then the table.
    pub(super) operands: Vec<Code>,
    pub(super) overflow: Overflow,
    /// Whether the last operand is a constant other than zero.
    pub(super) by_constant: bool,
}

impl Operation {
    /// The first operand and the last.
    pub(super) fn ends(&self) -> (&Code, &Code) {
        (&self.operands[0], &self.operands[self.operands.len() - 1])
    }

    pub(super) fn all(&self) -> Vec<&Code> {
        self.operands.iter().collect()
    }
}

/// One arm of an `if`: its statements, and the values that it hands on.
pub(super) struct Arm {
    pub(super) lines: Vec<String>,
    pub(super) values: Vec<Code>,
}

pub(super) struct Parameter {
    pub(super) name: String,
    pub(super) ty: Type,
    pub(super) is_used: bool,
}

/// A function's statements and what it needs around them.
pub(super) struct Body {
    pub(super) parameters: Vec<Parameter>,
    /// The tables, if the language keeps them outside the function.
    pub(super) tables: Vec<String>,
    pub(super) lines: Vec<String>,
    pub(super) results: Vec<Code>,
    /// What to call the results where they need names, if there are two.
    pub(super) result_names: [String; 2],
    pub(super) result_type: Type,
    pub(super) has_constant_result: bool,
}

/// What differs from one language to the next.
pub(super) trait Dialect {
    fn comment_marker(&self) -> &'static str {
        "//"
    }
    /// Whether a name is a keyword, or one that the code may need.
    fn is_reserved(&self, name: &str) -> bool;
    /// Whether the function itself may not have a name, though a local value could.
    fn is_taken(&self, _name: &str, _program: &Program) -> bool {
        false
    }
    fn supports(&self, ty: Type) -> bool;
    /// How a constant or a table is spelled.
    fn constant_name(&self, name: &str) -> String {
        name.to_uppercase()
    }
    /// What goes before the names of tables, if they stand outside the function.
    fn outer_prefix(&self) -> Option<&str> {
        None
    }
    fn literal(&mut self, ty: Type, bits: u64) -> Code;
    /// A number in a table.
    fn entry(&mut self, ty: Type, bits: u64) -> Code {
        self.literal(ty, bits)
    }
    fn operation(&mut self, operation: &Operation) -> Code;
    /// A statement that names a constant, or the value of a step.
    fn declare(&mut self, name: &str, ty: Type, code: &Code, constant: bool) -> String;
    /// What goes before the entries of a table, and what after.
    fn table(&mut self, name: &str, ty: Type, length: usize) -> [String; 2];
    fn branch(&mut self, test: &Code, names: &[(String, Type)], arms: [Arm; 2]) -> Vec<String>;
    /// The whole text. `head` is the paragraphs of its first comment.
    fn finish(&mut self, name: &str, head: Vec<String>, body: Body) -> Vec<String>;
}

/// An `if` in braces that assigns to variables declared before it.
pub(super) fn braced(test: &str, names: &[(String, Type)], arms: [Arm; 2]) -> Vec<String> {
    let mut lines = Vec::new();
    for (opening, arm) in [format!("if {test} {{"), "} else {".to_owned()].into_iter().zip(arms) {
        let assignments =
            names.iter().zip(arm.values).map(|((name, _), v)| format!("{name} = {v};"));
        lines.push(opening);
        lines.extend(indent(arm.lines.into_iter().chain(assignments)));
    }
    lines.push("}".to_owned());
    lines
}

struct Printer<'a> {
    program: &'a Program,
    dialect: &'a mut dyn Dialect,
    function: &'a str,
    /// Whether signed arithmetic is known to stay within its type over the routine's range.
    no_overflow: bool,
    spans: Vec<Span>,
    uses: Vec<usize>,
    code: Vec<Code>,
    tables: Vec<String>,
    /// The names in use, each with the last number that was put after it.
    names: HashMap<String, usize>,
    temporaries: usize,
}

/// The statements of a program that [`passes::guarded`] has prepared.
pub(super) fn body(
    program: &Program,
    dialect: &mut dyn Dialect,
    function: &str,
    result_names: [&str; 2],
    no_overflow: bool,
) -> Body {
    let mut printer = Printer::new(program, dialect, function, no_overflow);
    for step in program.steps().iter().filter(|step| step.op == Op::Branch) {
        // The branches that share an `if` use their condition once.
        printer.uses[step.operands[0].0] -= 1;
    }
    let plan = program.plan();
    count_tests(&plan, program, &mut printer.uses);
    let parameter = |index: usize| Parameter {
        name: printer.name(Value(index)),
        ty: program[Value(index)].ty,
        is_used: printer.uses[index] > 0,
    };
    let parameters = (0..program.arity()).map(parameter).collect();
    let result_names = result_names.map(|name| match program.results().len() {
        1 => String::new(),
        _ => printer.unique(name),
    });
    let mut tables = printer.tables();
    let is_outside = printer.dialect.outer_prefix().is_some();
    let mut lines = if is_outside { Vec::new() } else { std::mem::take(&mut tables) };
    lines.extend(printer.constants());
    let statements = printer.statements(&plan);
    if !lines.is_empty() {
        lines.push(String::new());
    }
    lines.extend(statements);
    Body {
        parameters,
        tables,
        lines,
        results: program.results().iter().map(|result| printer.code[result.0].clone()).collect(),
        result_names,
        result_type: program.result_type(),
        has_constant_result: program.results().iter().any(|&y| program.constant(y).is_some()),
    }
}

/// Counts a use of its condition for each `if`, and for each branch too deep to be one.
fn count_tests(nodes: &[Node], program: &Program, uses: &mut [usize]) {
    for node in nodes {
        match node {
            Node::Step(value) if program[*value].op != Op::Branch => {}
            Node::Step(value) => uses[program[*value].operands[0].0] += 1,
            Node::Branch(branch) => {
                uses[branch.condition.0] += 1;
                count_tests(&branch.rare, program, uses);
                count_tests(&branch.usual, program, uses);
            }
        }
    }
}

impl<'a> Printer<'a> {
    fn new(
        program: &'a Program,
        dialect: &'a mut dyn Dialect,
        function: &'a str,
        no_overflow: bool,
    ) -> Self {
        let steps = program.steps();
        let mut uses = vec![0; steps.len()];
        for value in steps.iter().flat_map(|step| &step.operands).chain(program.results()) {
            uses[value.0] += 1;
        }
        Self {
            program,
            dialect,
            function,
            no_overflow,
            spans: passes::spans(program),
            uses,
            code: vec![Code::atom(""); steps.len()],
            tables: Vec::new(),
            names: HashMap::new(),
            temporaries: 0,
        }
    }

    fn unique(&mut self, wanted: &str) -> String {
        // Helper functions have names that begin with the routine's own.
        let clashes = wanted == self.function || wanted.starts_with(&format!("{}_", self.function));
        let stem = if clashes { wanted.replace('_', "") + "0" } else { wanted.to_owned() };
        let mut name = stem.clone();
        while self.dialect.is_reserved(&name) || self.names.contains_key(&name) {
            let count = self.names.entry(stem.clone()).or_insert(1);
            *count += 1;
            name = format!("{stem}{count}");
        }
        self.names.insert(name.clone(), 1);
        name
    }

    /// Gives a step the name by which later steps refer to it.
    fn name(&mut self, value: Value) -> String {
        let step = &self.program[value];
        let name = match (step.name.as_deref().map(code::identifier), step.op) {
            (Some(name), Op::Constant(_)) => self.unique(&self.dialect.constant_name(&name)),
            (Some(name), _) => self.unique(&name.to_lowercase()),
            (None, _) => {
                self.temporaries += 1;
                self.unique(&format!("t{}", self.temporaries))
            }
        };
        self.code[value.0] = Code::atom(&name);
        name
    }

    fn tables(&mut self) -> Vec<String> {
        let mut lines = Vec::new();
        for table in self.program.tables() {
            let name = self.unique(&self.dialect.constant_name(&code::identifier(&table.name)));
            let name = format!("{}{name}", self.dialect.outer_prefix().unwrap_or(""));
            let entries =
                table.entries.iter().map(|&e| format!("{},", self.dialect.entry(table.ty, e)));
            let mut rows = crate::text::fill(entries, 88);
            let [opening, closing] = self.dialect.table(&name, table.ty, table.entries.len());
            // GLSL allows no last comma.
            rows.last_mut().filter(|_| table.entries.len() > 1 || closing == ");").map(String::pop);
            lines.extend([opening].into_iter().chain(indent(rows)).chain([closing]));
            self.tables.push(name);
        }
        lines
    }

    fn constants(&mut self) -> Vec<String> {
        let mut lines = Vec::new();
        for (index, step) in self.program.steps().iter().enumerate() {
            let Op::Constant(bits) = step.op else { continue };
            self.code[index] = self.dialect.literal(step.ty, bits);
            let is_ordinary = !step.ty.is_float() || step.ty.to_f64(bits).is_finite();
            if step.name.is_some() && is_ordinary {
                let literal = self.code[index].clone();
                let name = self.name(Value(index));
                lines.push(self.dialect.declare(&name, step.ty, &literal, true));
            }
        }
        lines
    }

    fn statements(&mut self, nodes: &[Node]) -> Vec<String> {
        let mut lines = Vec::new();
        for node in nodes {
            match node {
                Node::Step(value) => self.step(*value, &mut lines),
                Node::Branch(branch) => self.branch(branch, &mut lines),
            }
        }
        lines
    }

    fn note(&self, value: Value, lines: &mut Vec<String>) {
        if let Some(note) = &self.program[value].note {
            if !lines.is_empty() {
                lines.push(String::new());
            }
            // A note names a constant in capitals, and the code may spell it otherwise.
            let is_end = |c: char| !c.is_ascii_alphanumeric() && c != '_';
            let respelled = note.split_inclusive(is_end).map(|piece| {
                let word = piece.trim_end_matches(is_end);
                let mut constants =
                    self.program.steps().iter().filter(|step| step.operands.is_empty());
                match constants
                    .any(|step| step.op != Op::Argument && step.name.as_deref() == Some(word))
                {
                    true => self.dialect.constant_name(word) + &piece[word.len()..],
                    false => piece.to_owned(),
                }
            });
            lines.extend(code::comment(
                self.dialect.comment_marker(),
                &respelled.collect::<String>(),
            ));
        }
    }

    fn step(&mut self, value: Value, lines: &mut Vec<String>) {
        let step = &self.program[value];
        let operation = self.operation(value);
        let code = self.dialect.operation(&operation);
        self.note(value, lines);
        if step.name.is_none() && self.uses[value.0] == 1 && code.text.len() <= LONGEST_INLINE {
            self.code[value.0] = code;
        } else {
            let name = self.name(value);
            lines.push(self.dialect.declare(&name, step.ty, &code, false));
        }
    }

    fn operation(&mut self, value: Value) -> Operation {
        let step = &self.program[value];
        let (first, last) = (step.operands[0], step.operands[step.operands.len() - 1]);
        let (from, last_type) = (self.program[first].ty, self.program[last].ty);
        let constant = self.program.constant(last);
        let mut operands: Vec<Code> =
            step.operands.iter().map(|v| self.code[v.0].clone()).collect();
        let mut op = step.op;
        match (op, constant.filter(|_| operands[operands.len() - 1].literal)) {
            (Op::Lookup(table), _) => operands.push(Code::atom(&self.tables[table])),
            (Op::Shl | Op::Shr, Some(count)) => operands[1] = Code::number(count.to_string()),
            // Adding a negative number is subtracting, bit for bit.
            (Op::Add, Some(bits)) if from.is_float() && from.to_f64(bits) < 0.0 => {
                op = Op::Sub;
                operands[1] = self.dialect.literal(from, from.nearest(-from.to_f64(bits)));
            }
            _ => {}
        }
        let arithmetic = matches!(
            op,
            Op::Add | Op::Sub | Op::Mul | Op::Neg | Op::Abs | Op::MulShift(_) | Op::MulRound(_)
        );
        let overflow = match self.spans[value.0].wraps {
            false => Overflow::Never,
            true if self.no_overflow && arithmetic && from.is_signed() => Overflow::OutOfRange,
            true => Overflow::Possible,
        };
        let by_constant = constant.is_some_and(|bits| last_type.to_f64(bits) != 0.0);
        let action = Action::of(op, step.ty).expect("no language has the types of a Datatron");
        let (name, ty) = (op.name(), step.ty);
        let last = last_type;
        Operation { value, action, name, ty, from, last, operands, overflow, by_constant }
    }

    fn branch(&mut self, branch: &Branch, lines: &mut Vec<String>) {
        branch.merges.iter().for_each(|&merge| self.note(merge, lines));
        let program = self.program;
        let names: Vec<_> = branch.merges.iter().map(|&v| (self.name(v), program[v].ty)).collect();
        let arms = [(&branch.rare, 1), (&branch.usual, 2)].map(|(nodes, place)| {
            let lines = self.statements(nodes);
            let values =
                branch.merges.iter().map(|&v| self.code[program[v].operands[place].0].clone());
            Arm { lines, values: values.collect() }
        });
        lines.extend(self.dialect.branch(&self.code[branch.condition.0], &names, arms));
    }
}
