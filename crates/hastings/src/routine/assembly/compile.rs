//! A program as assembly, step for step. Counts and conditions are held as fixed-point integers.

use std::collections::HashMap;

use datatron::{Machine, Word};

use super::{Line, Listing};
use crate::routine::{Op, Program, Step, Value, WordOp};
use crate::{Error, Result};

pub(super) const ENTRY: &str = "ENTRY";

struct Compiler<'a> {
    program: &'a Program,
    listing: Listing,
    /// The work word of each value that is still needed.
    homes: HashMap<Value, String>,
    spare: Vec<String>,
    cells: usize,
    /// The greatest value of each step that is an integer.
    most: Vec<u64>,
}

fn refusal(what: &str) -> Error {
    Error::unmet(format!("{what} cannot be translated for a Datatron"))
        .with_help("emit the routine as it was built or fitted, and edit its assembly")
}

pub(super) fn compile(program: &Program, machine: Machine) -> Result<String> {
    let (&[result], []) = (program.results(), program.exits()) else {
        return Err(refusal("a routine with two results or an error exit"));
    };
    let steps = program.steps();
    let is_work = |&index: &usize| !matches!(steps[index].op, Op::Constant(_));
    let order: Vec<usize> = (0..steps.len()).filter(is_work).collect();

    // A value needs a work word unless the next step takes it from A, and no other needs it.
    let mut last_read = HashMap::new();
    for pair in order.windows(2) {
        for (place, &operand) in steps[pair[1]].operands.iter().enumerate() {
            if operand.0 != pair[0] || place > 0 || !starts_from_a(&steps[pair[1]]) {
                last_read.insert(operand, pair[1]);
            }
        }
    }
    let (listing, most) = (Listing::new(machine), integer_bounds(program)?);
    let mut compiler =
        Compiler { program, listing, homes: HashMap::new(), spare: Vec::new(), cells: 0, most };
    // On the 205 a table is indexed by B, which holds the way back.
    let saves_b = compiler.listing.is_205() && !program.tables().is_empty();
    let (mut in_a, mut label) = (Some(Program::ARGUMENT), ENTRY);
    for &index in &order {
        let (value, step) = (Value(index), &steps[index]);
        let mut lines = compiler.step(step, in_a)?;
        for operand in step.operands.iter().filter(|operand| last_read.get(operand) == Some(&index))
        {
            compiler.spare.extend(compiler.homes.remove(operand));
        }
        in_a = Some(value);
        if last_read.contains_key(&value) || index == 0 && saves_b {
            lines.push(Line::new("STA", compiler.new_home(value)));
        }
        let name = lines.pop().map(|line| line.remark(step.name.as_deref().unwrap_or_default()));
        lines.extend(name);
        if index == 0 && saves_b {
            lines.extend([Line::new("BA", ""), Line::new("STA", compiler.listing.cell("BACK"))]);
            in_a = None;
        }
        compiler.push(lines, &mut label);
    }

    let mut lines = Vec::from_iter((in_a != Some(result)).then(|| compiler.on("CAD", result)));
    lines.extend(saves_b.then(|| Line::new("LDB", "BACK")));
    compiler.push(lines, &mut label);
    if machine == Machine::Datatron205 {
        compiler.push(vec![Line::new("CUB", "- 0")], &mut label);
    } else {
        compiler
            .push(Vec::from_iter((!label.is_empty()).then(|| Line::new("NOP", ""))), &mut label);
        compiler.listing.push([Line::new("BUN", "*").labelled("EXIT")]);
    }
    compiler.listing.finish(ENTRY)
}

/// Whether a step's code begins by loading its first operand.
fn starts_from_a(step: &Step) -> bool {
    !matches!(step.op, Op::Lookup(_) | Op::Neg | Op::Abs)
}

/// Checks that no integer can wrap, or fall outside a table.
fn integer_bounds(program: &Program) -> Result<Vec<u64>> {
    let mut most: Vec<u64> = Vec::new();
    for step in program.steps() {
        let of = |place: usize| most[step.operands[place].0];
        let bound = match step.op {
            Op::Lookup(table) if of(0) >= program.tables()[table].entries.len() as u64 => {
                return Err(refusal("an index that may pass the end of its table"));
            }
            _ if step.ty == program.argument_type() => 0,
            Op::Constant(bits) if step.ty.is_integer() => bits,
            Op::Add if step.ty.is_integer() => of(0) + of(1),
            Op::Select | Op::Branch => of(1).max(of(2)),
            Op::Less | Op::Word(WordOp::IsOdd) => 1,
            _ => u64::MAX,
        };
        if bound > 9999 {
            return Err(refusal(&format!("the {} step `{}`", step.ty, step.op.name())));
        }
        most.push(bound);
    }
    Ok(most)
}

impl Compiler<'_> {
    /// Adds instructions, the first of all of which takes the label.
    fn push(&mut self, mut lines: Vec<Line>, label: &mut &str) {
        if let Some(first) = lines.first_mut() {
            *first = first.clone().labelled(std::mem::take(label));
            self.listing.push(lines);
        }
    }

    fn new_home(&mut self, value: Value) -> String {
        let home = self.spare.pop().unwrap_or_else(|| {
            self.cells += 1;
            self.listing.cell(&format!("T{}", self.cells))
        });
        self.homes.insert(value, home.clone());
        home
    }

    /// An instruction whose operand is a value.
    fn on(&mut self, mnemonic: &'static str, value: Value) -> Line {
        let Some(bits) = self.program.constant(value) else {
            return Line::new(mnemonic, &self.homes[&value]);
        };
        let name = label(self.program[value].name.as_deref(), "K", value.0);
        Line::new(mnemonic, self.listing.data(&name, &[Word::from_digits(bits)]))
    }

    fn fixed(&mut self, mnemonic: &'static str, name: &str, digits: u64) -> Line {
        Line::new(mnemonic, self.listing.data(name, &[Word::from_digits(digits)]))
    }

    /// The instructions that leave a step's value in A.
    fn step(&mut self, step: &Step, in_a: Option<Value>) -> Result<Vec<Line>> {
        let Some(&first) = step.operands.first() else { return Ok(Vec::new()) };
        let (is_205, line) = (self.listing.is_205(), Line::new);
        let floating = self.program[first].ty.is_word();
        let load = (starts_from_a(step) && in_a != Some(first)).then(|| self.on("CAD", first));
        let rest = match (step.op, &step.operands[1..]) {
            (Op::Add, &[m]) => vec![self.on(if floating { "FAD" } else { "ADD" }, m)],
            (Op::Sub, &[m]) => vec![self.on("FSU", m)],
            (Op::Mul, &[m]) => vec![self.on("FMU", m)],
            (Op::Div, &[m]) => vec![line("CLR", ""), self.on("FDV", m)],
            (Op::Neg, []) => vec![self.on("CSU", first)],
            (Op::Abs, []) => vec![self.on("CAA", first)],
            // The sign digit of the difference, moved to the last place. Minus zero counts as plus.
            (Op::Less, &[m]) if floating && is_205 => vec![
                self.on("FSU", m),
                self.fixed("ADD", "ZERO", 0),
                line("CIRA", "0"),
                self.fixed("EXT", "ONE", 1),
            ],
            (Op::Less, &[m]) if floating => vec![self.on("FSU", m), line("SRS", "10")],
            (Op::Select | Op::Branch, &[yes, no]) if is_205 => {
                vec![
                    line("CNZ", "*+3@7"),
                    self.on("CAD", no),
                    line("BUN", "*+2@7"),
                    self.on("CAD", yes),
                ]
            }
            (Op::Select | Op::Branch, &[yes, no]) => {
                vec![
                    line("BZA", "*+3"),
                    self.on("CAD", yes),
                    line("BUN", "*+2"),
                    self.on("CAD", no),
                ]
            }
            (Op::Lookup(index), []) => {
                let table = &self.program.tables()[index];
                let words: Vec<_> = table.entries.iter().copied().map(Word::from_digits).collect();
                let name = self.listing.data(&label(Some(&table.name), "TABLE", index), &words);
                vec![self.on("LDB", first), Line::new("CAD", format!("- {name}"))]
            }
            (Op::Word(WordOp::Extract), &[mask]) if !is_205 => vec![self.on("EXT", mask)],
            (Op::Word(WordOp::IsOdd), &[place]) if self.program.constant(place).is_some() => {
                self.parity(self.most[place.0].min(10))
            }
            (op, _) => return Err(refusal(&format!("the step `{}`", op.name()))),
        };
        Ok(load.into_iter().chain(rest).collect())
    }

    /// Leaves 1 in A if its digit in some place is odd, and otherwise 0.
    fn parity(&mut self, place: u64) -> Vec<Line> {
        if self.listing.is_205() {
            let keep_sign = self.fixed("EXT", "MINUS", 10_000_000_000);
            return vec![Line::new("CIRA", (place + 10) % 11), keep_sign, Line::new("CIRA", 0)];
        }
        let (cell, one) = (self.listing.cell("DIGIT"), self.fixed("CAD", "ONE", 1));
        vec![Line::new("SRS", 10 - place), Line::new("STA", &cell), one, Line::new("EXT", cell)]
    }
}

/// A coefficient's own name, such as `C3`, and for anything else a numbered one.
fn label(name: Option<&str>, kind: &str, number: usize) -> String {
    let is_coefficient = |name: &&str| {
        name.strip_prefix(['C', 'P', 'Q']).is_some_and(|power| power.parse::<u16>().is_ok())
            && name.bytes().all(|byte| byte.is_ascii_alphanumeric())
    };
    name.filter(is_coefficient).map_or(format!("{kind}{number}"), str::to_owned)
}
