//! A program as wires and registers: each as narrow as its values and its uses allow, and cut into
//! stages that are each about as slow as two adders.

use std::fmt::Write;

use crate::emit::code;
use crate::routine::passes::{self, Span};
use crate::routine::{Op, Program, Step, Value};

/// The delay of a stage, in which a choice counts 1 and an adder 2.
const STAGE: u32 = 4;

/// One bit of a value. Shifts, masks and changes of type only choose bits, and make no wire.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Bit {
    Constant(bool),
    /// A signal, and a place in it.
    Of(usize, u32),
}

const ZERO: Bit = Bit::Constant(false);

struct Signal {
    name: String,
    width: u32,
    /// The stage that computes it, and how long into that stage it is ready.
    ready: (usize, u32),
    /// The last stage that reads it. A register carries it into each stage up to that.
    needed: usize,
}

impl Signal {
    fn name_in(&self, stage: usize) -> String {
        if stage == self.ready.0 { self.name.clone() } else { format!("{}_s{stage}", self.name) }
    }
}

pub(super) struct Netlist<'a> {
    program: &'a Program,
    spans: &'a [Span],
    widths: Vec<u32>,
    signals: Vec<Signal>,
    /// The bits of each step, the lowest first.
    values: Vec<Vec<Bit>>,
    /// The lines that declare the wires of each stage.
    stages: Vec<Vec<String>>,
}

/// The name and the width of a table's memory.
pub(super) fn memory(program: &Program, number: usize) -> (String, u32) {
    let table = &program.tables()[number];
    let entries = || table.entries.iter().map(|&bits| table.ty.to_int(bits));
    let span = Span {
        least: entries().min().unwrap_or(0),
        greatest: entries().max().unwrap_or(0),
        wraps: false,
    };
    (format!("{}_rom{number}", code::identifier(&table.name).to_lowercase()), span.bits())
}

impl<'a> Netlist<'a> {
    /// `inputs` are the names of the arguments, which have the width of their spans.
    pub(super) fn new(
        program: &'a Program,
        spans: &'a [Span],
        inputs: &[&str],
        result_bits: u32,
    ) -> Self {
        let widths = passes::widths(program, spans, result_bits);
        let mut netlist = Self {
            program,
            spans,
            widths,
            signals: Vec::new(),
            values: Vec::new(),
            stages: vec![Vec::new()],
        };
        for (index, step) in program.steps().iter().enumerate() {
            let mut bits = match (inputs.get(index), netlist.widths[index]) {
                (Some(name), _) => netlist.signal((*name).into(), spans[index].bits(), (0, 0)),
                (_, 0) => Vec::new(),
                (_, width) => netlist
                    .rewired(step, width)
                    .unwrap_or_else(|| netlist.computed(Value(index), width)),
            };
            bits.truncate(netlist.widths[index] as usize);
            netlist.values.push(bits);
        }
        netlist
    }

    fn signal(&mut self, name: String, width: u32, ready: (usize, u32)) -> Vec<Bit> {
        self.signals.push(Signal { name, width, ready, needed: ready.0 });
        (0..width).map(|place| Bit::Of(self.signals.len() - 1, place)).collect()
    }

    /// So many bits of a value from a place up, with its sign or with zeros above its top.
    fn bits(&self, value: Value, from: u32, count: u32) -> Vec<Bit> {
        let bits = &self.values[value.0];
        let above = bits.last().copied().filter(|_| self.spans[value.0].least < 0).unwrap_or(ZERO);
        (from..from + count)
            .map(|place| bits.get(place as usize).copied().unwrap_or(above))
            .collect()
    }

    /// The bits of a step that needs no logic.
    fn rewired(&self, step: &Step, width: u32) -> Option<Vec<Bit>> {
        if let Op::Constant(bits) = step.op {
            return Some((0..width).map(|place| Bit::Constant(bits >> place & 1 == 1)).collect());
        }
        let (first, last) = (step.operands[0], step.operands[step.operands.len() - 1]);
        let constant = self.program.constant(last);
        let count = constant.map(|count| (count % u64::from(step.ty.width())) as u32);
        let pairs = self.bits(first, 0, width).into_iter().zip(self.bits(last, 0, width));
        let own = self.spans[first.0];
        match step.op {
            Op::Convert | Op::Bitcast => Some(self.bits(first, 0, width)),
            Op::Shr => Some(self.bits(first, count?, width)),
            Op::Shl => Some([vec![ZERO; count? as usize], self.bits(first, 0, width)].concat()),
            Op::And => constant
                .map(|_| pairs.map(|(bit, mask)| if mask == ZERO { ZERO } else { bit }).collect()),
            // Numbers that share no place are added by being set side by side.
            Op::Add | Op::Or => pairs
                .map(|(a, b)| if a == ZERO { Some(b) } else { (b == ZERO).then_some(a) })
                .collect(),
            Op::Less if constant == Some(0) => Some(self.bits(first, own.bits(), 1)),
            Op::NotEqual if constant == Some(0) && own.bits() == 1 => Some(self.bits(first, 0, 1)),
            Op::Equal if constant == Some(1) && own.bits() == 1 && own.least == 0 => {
                Some(self.bits(first, 0, 1))
            }
            _ => None,
        }
    }

    /// Some bits as an expression in a stage.
    fn text(&mut self, bits: &[Bit], stage: usize) -> String {
        let (mut parts, mut rest) = (Vec::new(), bits);
        while let Some(&top) = rest.last() {
            let run = |follows: &dyn Fn(usize, Bit) -> bool| {
                rest.iter().rev().enumerate().take_while(|&(n, &bit)| follows(n, bit)).count()
            };
            let length = match top {
                Bit::Constant(_) => {
                    let length = run(&|_, bit| matches!(bit, Bit::Constant(_)));
                    let number = rest
                        .iter()
                        .rev()
                        .take(length)
                        .fold(0_u128, |sum, &bit| sum << 1 | u128::from(bit != ZERO));
                    parts.push(format!("{length}'d{number}"));
                    length
                }
                Bit::Of(number, place) => {
                    let signal = &mut self.signals[number];
                    signal.needed = signal.needed.max(stage);
                    let (name, copies) = (signal.name_in(stage), run(&|_, bit| bit == top));
                    let length = run(&|n, bit| {
                        place
                            .checked_sub(n as u32)
                            .is_some_and(|place| bit == Bit::Of(number, place))
                    });
                    parts.push(match (copies, length as u32) {
                        (2, _) => format!("{name}[{place}]"),
                        (3.., _) => format!("{{{}{{{name}[{place}]}}}}", copies - 1),
                        (_, length) if length == signal.width => name,
                        (_, 1) => format!("{name}[{place}]"),
                        (_, length) => format!("{name}[{place}:{}]", place + 1 - length),
                    });
                    if copies > 1 { copies - 1 } else { length }
                }
            };
            rest = &rest[..rest.len() - length];
        }
        if let [only] = &parts[..] { only.clone() } else { format!("{{{}}}", parts.join(", ")) }
    }

    /// When all of some values are ready.
    fn ready(&self, values: &[Value]) -> (usize, u32) {
        let bits = values.iter().flat_map(|value| &self.values[value.0]);
        bits.filter_map(|bit| {
            if let Bit::Of(signal, _) = bit { Some(self.signals[*signal].ready) } else { None }
        })
        .max()
        .unwrap_or((0, 0))
    }

    /// Declares the wire of a step, and gives its bits.
    fn computed(&mut self, value: Value, width: u32) -> Vec<Bit> {
        let step = &self.program[value];
        let delay = match step.op {
            Op::Mul | Op::MulShift(_) | Op::MulRound(_) | Op::Div | Op::Rem => STAGE,
            Op::Lookup(_) | Op::Shl | Op::Shr | Op::Min | Op::Max | Op::Abs | Op::LeadingZeros => 3,
            Op::Add | Op::Sub | Op::Neg | Op::Less | Op::LessEqual => 2,
            Op::Not => 0,
            _ => 1,
        };
        let (stage, start) = Some(self.ready(&step.operands))
            .filter(|ready| ready.1 + delay <= STAGE)
            .unwrap_or((self.ready(&step.operands).0 + 1, 0));
        let (expression, skipped, full) = self.expression(step, width, stage);
        let name = format!(
            "{}_{}",
            step.name.as_deref().map_or("w".into(), code::identifier).to_lowercase(),
            value.0
        );
        self.stages.resize(self.stages.len().max(stage + 1), Vec::new());
        self.stages[stage].extend(step.note.iter().flat_map(|note| code::comment("//", note)));
        self.stages[stage].push(format!("wire [{}:0] {name} = {expression};", full - 1));
        self.signal(name, full, (stage, start + delay)).split_off(skipped as usize)
    }

    /// An expression for a step, how many of its low bits are dropped, and how many it has.
    fn expression(&mut self, step: &Step, width: u32, stage: usize) -> (String, u32, u32) {
        let (first, last) = (step.operands[0], step.operands[step.operands.len() - 1]);
        let (own, other) = (self.spans[first.0], self.spans[last.0]);
        let both = Span {
            least: own.least.min(other.least),
            greatest: own.greatest.max(other.greatest),
            ..own
        };
        let mut low = |value: Value, count: u32| self.text(&self.bits(value, 0, count), stage);
        let signed = |text: String, span: Span| {
            if span.least < 0 { format!("$signed({text})") } else { text }
        };
        let (symbol, whole) = (step.op.symbol().unwrap_or_default(), both.bits().max(width));
        match step.op {
            Op::Neg | Op::Not => (format!("{symbol}{}", low(first, width)), 0, width),
            Op::Add | Op::Sub | Op::And | Op::Or | Op::Xor => {
                (format!("{} {symbol} {}", low(first, width), low(last, width)), 0, width)
            }
            Op::Mul | Op::MulShift(_) | Op::MulRound(_) => {
                let places = if let Op::MulShift(places) | Op::MulRound(places) = step.op {
                    places.into()
                } else {
                    0
                };
                let full = width + places;
                let [a, b] = [first, last].map(|factor| signed(low(factor, full), both));
                let half = if matches!(step.op, Op::MulRound(_)) {
                    format!(" + ({full}'d1 << {})", places - 1)
                } else {
                    String::new()
                };
                (format!("{a} * {b}{half}"), places, full)
            }
            Op::Div | Op::Rem => {
                let [a, b] = [first, last].map(|operand| signed(low(operand, whole + 1), both));
                (format!("{a} {symbol} {b}"), 0, whole + 1)
            }
            Op::Select | Op::Branch => (
                format!(
                    "{} ? {} : {}",
                    low(first, 1),
                    low(step.operands[1], width),
                    low(last, width)
                ),
                0,
                width,
            ),
            Op::Shl => (format!("{} << {}", low(first, width), low(last, other.bits())), 0, width),
            Op::Shr => {
                let full = own.bits().max(width);
                (
                    format!("{} >>> {}", signed(low(first, full), own), low(last, other.bits())),
                    0,
                    full,
                )
            }
            Op::Min | Op::Max => {
                let [a, b] = [first, last].map(|operand| signed(low(operand, both.bits()), both));
                let order = if step.op == Op::Min { '<' } else { '>' };
                (
                    format!("{a} {order} {b} ? {} : {}", low(first, width), low(last, width)),
                    0,
                    width,
                )
            }
            Op::Abs => (
                format!(
                    "{} < 0 ? -{} : {1}",
                    signed(low(first, own.bits()), own),
                    low(first, width)
                ),
                0,
                width,
            ),
            Op::LeadingZeros => {
                let (mut chain, mask) = (String::new(), (1_u64 << width.min(8)) - 1);
                for place in (0..own.bits()).rev() {
                    let bit = self.text(&self.bits(first, place, 1), stage);
                    let _ = write!(
                        chain,
                        "{bit} ? {width}'d{} : ",
                        u64::from(step.ty.width() - 1 - place) & mask
                    );
                }
                (format!("{chain}{width}'d{}", u64::from(step.ty.width()) & mask), 0, width)
            }
            Op::Lookup(table) => {
                let ((name, full), length) =
                    (memory(self.program, table), self.program.tables()[table].entries.len());
                let index = self
                    .text(&self.bits(first, 0, length.next_power_of_two().ilog2().max(1)), stage);
                (format!("{name}[{index}]"), 0, full)
            }
            _ => {
                let [a, b] = [first, last].map(|operand| signed(low(operand, both.bits()), both));
                (format!("{a} {symbol} {b}"), 0, 1)
            }
        }
    }

    /// The lines of the module's body, which end by setting `outputs`, and the latency.
    pub(super) fn finish(mut self, outputs: &[&str], width: u32) -> (Vec<String>, usize) {
        let results = self.program.results();
        let last = self.ready(results).0.max(self.stages.len() - 1);
        let results: Vec<String> =
            results.iter().map(|&result| self.text(&self.bits(result, 0, width), last)).collect();
        let mut lines = Vec::new();
        let clocked = |lines: &mut Vec<String>, assignments: Vec<String>| {
            lines.extend(
                ["always @(posedge clk) begin".into()]
                    .into_iter()
                    .chain(code::indent(assignments))
                    .chain(["end".into()]),
            );
        };
        for (stage, wires) in std::mem::take(&mut self.stages).into_iter().enumerate() {
            lines.extend([String::new(), format!("// Stage {stage}.")]);
            let carried = || {
                self.signals
                    .iter()
                    .filter(|signal| (signal.ready.0 + 1..=signal.needed).contains(&stage))
            };
            lines.extend(
                carried().map(|signal| {
                    format!("reg [{}:0] {};", signal.width - 1, signal.name_in(stage))
                }),
            );
            if stage > 0 {
                clocked(
                    &mut lines,
                    carried()
                        .map(|signal| {
                            format!("{} <= {};", signal.name_in(stage), signal.name_in(stage - 1))
                        })
                        .collect(),
                );
            }
            lines.extend(wires);
        }
        lines.push(String::new());
        clocked(
            &mut lines,
            outputs
                .iter()
                .zip(results)
                .map(|(name, result)| format!("{name} <= {result};"))
                .collect(),
        );
        (lines, last + 1)
    }
}
