//! What a program will cost on a target, once it is compiled.
//!
//! The figures for processors were tuned against gcc at -O2, by `scripts/bench_integers.py`.

use std::collections::HashSet;
use std::iter::Sum;
use std::ops::Add;

use super::target::Target;
use crate::routine::passes::{self, Span};
use crate::routine::{Node, Op, Program, Step, Value};

/// A bit of an adder, and one of a multiplier's array, in bits of table.
const ADDER_BIT: u64 = 8;
const MULTIPLIER_BIT: u64 = 10;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Estimate {
    /// On the longest path through a call.
    pub(super) instructions: u64,
    pub(super) cycles: u64,
    /// Code, constants and tables.
    pub(super) bytes: u64,
    /// The entries of each table, times the bits of its widest.
    pub(super) table_bits: u64,
    pub(super) multipliers: u64,
    pub(super) adder_bits: u64,
    /// Adders, multipliers and choices, counted as the bits of table that would take their room.
    pub(super) logic: u64,
}

impl Estimate {
    /// Whether this is no worse in any way.
    pub(super) fn beats(&self, other: &Self) -> bool {
        let figures =
            |e: &Self| [e.cycles, e.bytes, if e.cycles == 0 { e.table_bits } else { 0 }, e.logic];
        figures(self).into_iter().zip(figures(other)).all(|(own, other)| own <= other)
    }

    /// As in `31 instructions, 38 cycles, 96 bytes`.
    pub(crate) fn describe(&self, target: Target) -> String {
        let Self { instructions, cycles, bytes, table_bits, multipliers, adder_bits, .. } = self;
        match target {
            Target::Fpga => {
                let plural = if *multipliers == 1 { "" } else { "s" };
                format!(
                    "{table_bits} bits of tables, {adder_bits} bits of adders, {multipliers} multiplier{plural}"
                )
            }
            Target::Avr => format!("{cycles} cycles, {bytes} bytes"),
            _ => format!("{instructions} instructions, {cycles} cycles, {bytes} bytes"),
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Work {
    instructions: f64,
    cycles: f64,
    bytes: f64,
}

impl Work {
    /// So many instructions of two bytes and one cycle.
    fn plain(count: f64) -> Self {
        Self { instructions: count, cycles: count, bytes: 2.0 * count }
    }

    fn slower(self, cycles: f64) -> Self {
        Self { cycles: self.cycles + cycles, ..self }
    }

    fn longer(self, bytes: f64) -> Self {
        Self { bytes: self.bytes + bytes, ..self }
    }
}

impl Add for Work {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self {
            instructions: self.instructions + other.instructions,
            ..self.slower(other.cycles).longer(other.bytes)
        }
    }
}

impl Sum for Work {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), Add::add)
    }
}

impl Target {
    pub(super) fn estimate(self, program: &Program) -> Estimate {
        let guarded = passes::guarded(program);
        let program = guarded.as_ref().unwrap_or(program);
        let spans = passes::spans(program);
        let mut estimate = Estimate::default();
        let mut counted = HashSet::new();
        for (step, span) in program.steps().iter().zip(&spans) {
            if let Op::Lookup(table) = step.op {
                // Logic has a copy of a table for each use, beyond the two ports of a memory.
                let uses = (0..).find(|&uses| counted.insert((table, uses))).unwrap_or(0);
                let entries = program.tables()[table].entries.len() as u64;
                estimate.table_bits +=
                    if uses % 2 == 0 { entries * u64::from(span.bits()) } else { 0 };
                estimate.bytes +=
                    if uses == 0 { entries * u64::from(step.ty.width() / 8) } else { 0 };
            }
        }
        if self == Self::Fpga {
            return logic(program, &spans, Estimate { bytes: 0, ..estimate });
        }
        let model = Processor { target: self, program, spans };
        let body = model.nodes(&program.plan());
        // A longer routine saves registers, and spends some instructions on moving them.
        let (call, moves) = match (self, body.instructions > 14.0) {
            (Self::Avr, _) => (Work::plain(1.0).slower(3.0), 1.2),
            (Self::CortexM0, true) => (Work::plain(2.0).slower(7.0), 1.05),
            (_, true) => (Work::plain(1.5).slower(4.0), 1.0),
            (_, false) => (Work::plain(1.0).slower(2.0), 1.0),
        };
        Estimate {
            instructions: (body.instructions * moves + call.instructions).round() as u64,
            cycles: (body.cycles * moves + call.cycles).round() as u64,
            bytes: estimate.bytes + (body.bytes * moves + call.bytes).round() as u64,
            ..estimate
        }
    }
}

fn logic(program: &Program, spans: &[Span], mut estimate: Estimate) -> Estimate {
    let widths = passes::widths(program, spans, program.result_type().width());
    for (step, &width) in program.steps().iter().zip(&widths) {
        let operand =
            |n: usize| step.operands.get(n).map_or(0, |operand| u64::from(widths[operand.0]));
        let (width, widest) = (u64::from(width), operand(0).max(operand(1)));
        let constant = step.operands.last().and_then(|&last| program.constant(last));
        match step.op {
            Op::Add | Op::Sub | Op::Neg | Op::Abs => estimate.adder_bits += width,
            Op::Less | Op::LessEqual if constant != Some(0) => estimate.adder_bits += widest,
            Op::Min | Op::Max => estimate.adder_bits += 2 * widest,
            Op::Mul => {
                estimate.multipliers += 1;
                estimate.logic += MULTIPLIER_BIT
                    * operand(0)
                    * constant.map_or(operand(1), |factor| {
                        step.ty.to_int(factor).abs().count_ones().into()
                    });
            }
            Op::Select | Op::Branch => estimate.logic += width * ADDER_BIT / 2,
            Op::Shl | Op::Shr if constant.is_none() => {
                estimate.logic += width * operand(1) * ADDER_BIT / 2
            }
            _ => {}
        }
    }
    Estimate { logic: estimate.logic + ADDER_BIT * estimate.adder_bits, ..estimate }
}

struct Processor<'a> {
    target: Target,
    program: &'a Program,
    spans: Vec<Span>,
}

impl Processor<'_> {
    fn nodes(&self, nodes: &[Node]) -> Work {
        nodes.iter().map(|node| self.node(node)).sum()
    }

    /// An `if` takes the time of its longer arm, and the room of both.
    fn node(&self, node: &Node) -> Work {
        let branch = match node {
            Node::Step(value) if self.target == Target::Avr => return self.on_avr(*value),
            Node::Step(value) => return self.on_arm(*value),
            Node::Branch(branch) => branch,
        };
        let arm = |nodes: &[Node], place: usize| {
            let given = branch
                .merges
                .iter()
                .filter_map(|&merge| self.number(self.program[merge].operands[place]));
            self.nodes(nodes) + given.map(|number| self.load(number)).sum()
        };
        let (rare, usual) = (arm(&branch.rare, 1), arm(&branch.usual, 2));
        let (longer, shorter) =
            if rare.cycles > usual.cycles { (rare, usual) } else { (usual, rare) };
        let jumps = if shorter.bytes > 0.0 {
            Work::plain(1.5).slower(2.0)
        } else {
            Work::plain(1.0).slower(1.0)
        };
        longer.longer(shorter.bytes) + jumps
    }

    fn number(&self, value: Value) -> Option<i128> {
        Some(self.program[value].ty.to_int(self.program.constant(value)?))
    }

    /// Putting a constant into a register.
    fn load(&self, number: i128) -> Work {
        let is_shifted_byte = number >= 0 && number >> number.trailing_zeros().min(64) < 256;
        match self.target {
            _ if (0..256).contains(&number) => Work::plain(1.0),
            Target::CortexM4 if is_shifted_byte || (-256..65536).contains(&number) => {
                Work::plain(1.0).longer(2.0)
            }
            Target::Avr => Work::plain(2.0),
            Target::CortexM0 if is_shifted_byte || (-255..511).contains(&number) => {
                Work::plain(2.0)
            }
            // The compiler often passes it through a high register.
            Target::CortexM0 => Work::plain(1.5).slower(1.0).longer(4.0),
            _ => Work::plain(1.0).slower(1.0).longer(4.0),
        }
    }

    /// The constants of a step that its instruction cannot hold.
    fn constants(&self, step: &Step) -> Work {
        let is_held = |number: i128| {
            let is_small = number.abs() < if self.target == Target::CortexM0 { 256 } else { 4096 };
            let is_modified = self.target == Target::CortexM4
                && number.abs() >> number.trailing_zeros().min(64) < 256;
            match step.op {
                Op::Shl | Op::Shr => true,
                Op::And => (number + 1).count_ones() == 1,
                Op::Mul | Op::Select | Op::Branch => false,
                _ => is_small || is_modified,
            }
        };
        let numbers = step.operands.iter().filter_map(|&operand| self.number(operand));
        numbers.filter(|&number| !is_held(number)).map(|number| self.load(number)).sum()
    }

    fn on_arm(&self, value: Value) -> Work {
        let step = &self.program[value];
        let (first, last) = (step.operands[0], step.operands[step.operands.len() - 1]);
        let (from, constant) = (self.program[first].ty, self.number(last));
        let (is_small, words) = (
            self.target == Target::CortexM0,
            if step.ty.width().max(from.width()) > 32 { 2.0 } else { 1.0 },
        );
        let work = match step.op {
            Op::Convert if step.ty.width() < from.width().min(32) => Work::plain(1.0),
            Op::Convert if step.ty.width() > from.width().max(32) => {
                Work::plain(if is_small { 1.0 } else { 0.3 })
            }
            Op::Convert => Work::default(),
            Op::Shl | Op::Shr if words > 1.0 => {
                Work::plain(if constant.is_none() { 8.0 } else { 2.8 })
            }
            Op::And if is_small && !matches!(constant, Some(0xff | 0xffff | 1)) => Work::plain(1.7),
            Op::Lookup(_) => {
                let scaling = if is_small && step.ty.width() > 8 { 0.7 } else { 0.0 };
                Work::plain(0.7 + words + scaling).slower(0.7 + words).longer(3.0)
            }
            Op::Equal | Op::NotEqual if constant == Some(0) => Work::plain(words - 1.0),
            Op::Select | Op::Branch => Work::plain(0.5 + words).slower(0.5),
            Op::Min | Op::Max | Op::Abs => Work::plain(1.0 + 2.0 * words).slower(0.5),
            Op::Div => Work::plain(1.0).slower(7.0),
            // A shift and an add for each run of ones in the factor, unless that is too many.
            Op::Mul if is_small && let Some(factor) = constant => {
                return Work::plain(
                    f64::from((factor.abs() ^ (3 * factor.abs())).count_ones().min(4) * 2).max(3.0)
                        - 2.0,
                );
            }
            Op::Mul if words > 1.0 => {
                let is_short = |&operand: &Value| {
                    let own = &self.program[operand];
                    own.op == Op::Convert || self.spans[operand.0].bits() <= 32
                };
                Work::plain(if step.operands.iter().all(is_short) { 1.0 } else { 4.0 })
            }
            _ => Work::plain(words),
        };
        // Thumb-2 folds some shifts and products into the next instruction, but many take four bytes.
        let Work { instructions, cycles, bytes } = work;
        let work = if is_small {
            work
        } else {
            Work { instructions: 0.85 * instructions, cycles: 0.85 * cycles, bytes: 1.3 * bytes }
        };
        work + self.constants(step)
    }

    fn on_avr(&self, value: Value) -> Work {
        let step = &self.program[value];
        let (first, last) = (step.operands[0], step.operands[step.operands.len() - 1]);
        let (from, constant) = (self.program[first].ty, self.number(last));
        let size = f64::from(step.ty.width().max(from.width()) / 8);
        match (step.op, constant) {
            (Op::Convert, _) => {
                Work::plain(f64::from(step.ty.width().saturating_sub(from.width()) / 8))
            }
            // Every operation on 64 bits is a call.
            (Op::Shl | Op::Shr, _) if size > 4.0 => Work::plain(12.0).slower(110.0),
            _ if size > 4.0 => Work::plain(20.0).slower(20.0),
            (Op::Shl | Op::Shr, Some(count)) if count % 8 == 0 => Work::plain(size),
            (Op::Shl | Op::Shr, Some(count)) if size < 4.0 || count < 3 => {
                Work::plain((size * (count % 8) as f64).min(6.0) + (count / 8) as f64)
            }
            (Op::Shl | Op::Shr, _) => {
                let count = constant.unwrap_or(self.spans[last.0].greatest.min(16)) as f64;
                Work::plain(size + 3.0).slower((count - 1.0).max(0.0) * (size + 3.0))
            }
            (Op::Mul, _) if size > 2.0 => Work::plain(8.0).slower(40.0),
            (Op::Mul, _) => Work::plain(3.0 * size + 1.0).slower(2.0 * size - 1.0),
            (Op::Lookup(_), _) => {
                let size = f64::from(step.ty.width() / 8);
                Work::plain(2.0 + 2.0 * size).slower(2.0 * size)
            }
            (Op::Min | Op::Max, _) => Work::plain(2.0 * size + 1.0),
            (Op::Neg, _) => Work::plain(2.0 * size - 1.0),
            _ => Work::plain(size),
        }
    }
}
