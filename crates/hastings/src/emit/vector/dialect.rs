//! Each step of a program as a step on lanes.
//!
//! A value is held as its bits, in lanes as wide as the argument. In an `f32` program, values of 64
//! bits are held in wide lanes instead. A truth value is a mask, in the lanes of what was compared. A
//! step that has no vector instruction is written as ordinary Rust, and done a lane at a time.

use std::collections::{HashMap, HashSet};

use crate::emit::action::{Action, Real, Whole};
use crate::emit::code::{self, Code, indent};
use crate::emit::languages::rust::Rust;
use crate::emit::printer::{Arm, Body, Dialect, Operation};
use crate::routine::passes::{self, Span};
use crate::routine::{Op, Program, Type, Value};

const RESERVED: &str = "w lanes V ALL output values sines cosines";

/// The names of a program's arguments.
pub(super) fn arguments(program: &Program) -> Vec<String> {
    let name = |n: usize| program[Value(n)].name.as_deref().map(code::identifier);
    (0..program.arity()).map(|n| name(n).unwrap_or(format!("t{}", n + 1)).to_lowercase()).collect()
}

pub(super) struct Vector<'a> {
    program: &'a Program,
    scalar: Rust,
    spans: Vec<Span>,
    /// The texts that stand for one number, and not for lanes.
    constants: HashSet<String>,
    /// The step that each mask's text stands for.
    masks: HashMap<String, Value>,
    /// Quick tests of whether a mask may be false in some lane, and whether it may be true.
    tests: HashMap<Value, [Option<String>; 2]>,
}

impl<'a> Vector<'a> {
    pub(super) fn new(program: &'a Program) -> Self {
        Self {
            program,
            scalar: Rust::with_library("lanes::libm::"),
            spans: passes::spans(program),
            constants: HashSet::new(),
            masks: HashMap::new(),
            tests: HashMap::new(),
        }
    }

    pub(super) fn has_wide_lanes(&self) -> bool {
        self.program.steps().iter().any(|step| self.needs_wide(step.ty))
    }

    fn needs_wide(&self, ty: Type) -> bool {
        ty.width() > self.program.argument_type().width()
    }

    fn is_wide(&self, value: Value) -> bool {
        match &self.program[value] {
            step if step.ty != Type::Bool => self.needs_wide(step.ty),
            step => step.operands.first().is_some_and(|&first| self.is_wide(first)),
        }
    }

    /// Whether a type has all the bits of its lanes. Otherwise those above its own are zero.
    fn fills(&self, ty: Type) -> bool {
        ty.width() >= self.program.argument_type().width()
    }

    /// Whether an integer is always within these limits.
    fn is_within(&self, value: Value, least: i128, greatest: i128) -> bool {
        least <= self.spans[value.0].least && self.spans[value.0].greatest <= greatest
    }

    fn splat(&self, is_wide: bool, method: &str, number: impl std::fmt::Display) -> Code {
        let lanes = if is_wide { "w".into() } else { arguments(self.program).swap_remove(0) };
        Code::atom(format!("{lanes}.{method}({number})"))
    }

    /// Lanes, whether `code` is those or a constant.
    pub(super) fn spread(&self, ty: Type, code: &Code) -> Code {
        match self.needs_wide(ty) {
            _ if !self.constants.contains(&code.text) => code.clone(),
            is_wide if !ty.is_float() => self.splat(is_wide, "splat_bits", code),
            is_wide if self.fills(ty) => self.splat(is_wide, "splat", code),
            _ => self.splat(false, "splat_bits", format!("f32::to_bits({code}).into()")),
        }
    }

    /// The bits of a value, in wide lanes or in the others.
    fn moved(&self, value: Value, code: &Code, is_wide: bool) -> Code {
        match (self.is_wide(value), is_wide) {
            (true, false) => Code::call("V::narrow_bits", &[code]),
            (false, true) if self.program[value].ty == Type::Bool => code.method("widen_mask", &[]),
            (false, true) => code.method("widen_bits", &[]),
            _ => code.clone(),
        }
    }

    /// A step by vector instructions, if it has them.
    fn in_lanes(&self, operation: &Operation, codes: &[Code]) -> Option<Code> {
        let &Operation { value, action, name, ty, from, .. } = operation;
        let (operands, is_wide) = (&self.program[value].operands, self.is_wide(value));
        let (first, last) = (operands[0], operands[operands.len() - 1]);
        let moved = |n: usize| self.moved(operands[n], &codes[n], is_wide);
        let (a, b) = (&codes[0], &codes[operands.len() - 1]);
        let bits = |n: u64| self.splat(is_wide, "splat_bits", format!("{n:#x}"));
        let places = self.program.constant(last).map(|count| count % u64::from(ty.width()));
        let places = places.map(|count| Code::number(count.to_string()));
        Some(match action {
            Action::Select if self.program.constant(last) == Some(0) => {
                moved(0).infix("&", &moved(1))
            }
            Action::Select if self.program.constant(operands[1]) == Some(0) => {
                moved(0).prefixed("!").infix("&", &moved(2))
            }
            Action::Select => moved(0).method("select", &[&moved(1), &moved(2)]),
            Action::Bitcast => a.clone(),
            Action::Not => a.prefixed("!"),
            Action::And => a.infix("&", &moved(1)),
            Action::Or => a.infix("|", &moved(1)),
            Action::Compare(_) if from == Type::Bool => a.infix("^", &moved(1)),
            Action::Whole(Whole::Bitwise(sign)) => a.infix(sign, b),
            Action::Convert => return self.converted(first, value, a),
            Action::Lookup
                if ty.is_float() && self.fills(ty) && (is_wide || !self.is_wide(first)) =>
            {
                moved(0).method("look_up", &[&codes[1].prefixed("&")])
            }
            _ if !self.fills(from) => return None,
            Action::Compare(sign) => {
                let is_small = |&n: &Value| self.is_within(n, 0, (1 << (from.width() - 1)) - 1);
                let is_signed = from.is_signed() || operands.iter().all(is_small);
                let less = if is_signed { "lt_signed" } else { "lt_unsigned" };
                let equal = a.method(if from.is_float() { "eq" } else { "eq_bits" }, &[b]);
                match (sign, from.is_float()) {
                    ("==", _) => equal,
                    ("!=", _) => equal.prefixed("!"),
                    ("<", true) => a.method("lt", &[b]),
                    ("<", false) => a.method(less, &[b]),
                    (_, true) => a.method("le", &[b]),
                    (_, false) => b.method(less, &[a]).prefixed("!"),
                }
            }
            Action::Extreme(_) if ty.is_float() => a.method(name, &[b]),
            Action::Real(Real::Arithmetic(sign)) => a.infix(sign, b),
            Action::Real(Real::Div) => a.infix("/", b),
            Action::Real(Real::Neg) => a.prefixed("-"),
            Action::Real(Real::Fma) => a.method("mul_add", &[&codes[1], b]),
            Action::Real(Real::Sqrt | Real::Abs) => a.method(name, &[]),
            Action::Real(Real::CopySign) => a.method(name, &[b]),
            Action::Whole(Whole::Arithmetic("*")) => {
                let is_short = operands.iter().all(|&n| self.is_within(n, 0, u32::MAX.into()));
                let is_low = is_short || ty.width() == 32;
                a.method(if is_low { "mul_low_bits" } else { "mul_long_bits" }, &[b])
            }
            Action::Whole(Whole::Arithmetic(_)) => a.method(&format!("{name}_bits"), &[b]),
            Action::Whole(Whole::Product { shift: 64, rounds: false }) if ty == Type::U64 => {
                a.method("mul_high_bits", &[b])
            }
            Action::Whole(Whole::Neg) => bits(0).method("sub_bits", &[a]),
            Action::Whole(Whole::Not) => a.prefixed("!"),
            Action::Whole(Whole::Shl) => match places {
                Some(places) => a.infix("<<", &places),
                None => {
                    let counts = moved(1).infix("&", &bits(u64::from(ty.width()) - 1));
                    a.method("shl_bits", &[&counts])
                }
            },
            Action::Whole(Whole::Shr) if self.spans[first.0].least >= 0 => a.infix(">>", &places?),
            Action::Whole(Whole::Shr) => a.method("shr_signed", &[&places?]),
            _ => return None,
        })
    }

    fn converted(&self, operand: Value, value: Value, a: &Code) -> Option<Code> {
        let (from, to) = (self.program[operand].ty, self.program[value].ty);
        let is_wide = self.is_wide(value);
        let moved = self.moved(operand, a, is_wide);
        let bits = |n: u64| self.splat(is_wide, "splat_bits", format!("{n:#x}"));
        let is_within = |least: i128, greatest: i128| self.is_within(operand, least, greatest);
        Some(match (from, to) {
            (Type::Bool, _) => moved.infix("&", &bits(1)),
            (Type::F32, Type::F64) if is_wide => a.method("widen", &[]),
            (Type::F64, Type::F32) if self.fills(to) => Code::call("V::narrow", &[a]),
            _ if from.is_float() || to.is_float() && !self.fills(to) => return None,
            // Added to the bits of 2^52, or of half as much again, an integer adds as much to its value.
            (Type::I64 | Type::U64, Type::F64) if is_within(0, (1 << 52) - 1) => {
                let origin = bits(0x433 << 52);
                a.infix("|", &origin).infix("-", &origin)
            }
            (Type::I64, Type::F64) if is_within(-1 << 51, (1 << 51) - 1) => {
                let origin = bits(0x4338 << 48);
                a.method("add_bits", &[&origin]).infix("-", &origin)
            }
            _ if to.is_float() => {
                let least = if from.width() >= 32 { i32::MIN.into() } else { 0 };
                return is_within(least, i32::MAX.into())
                    .then(|| moved.method("signed_to_float", &[]));
            }
            _ if is_within(0, to.limits().1) || to.width() <= from.width() && self.fills(to) => {
                moved
            }
            _ if to.width() <= from.width() => moved.infix("&", &bits(to.mask())),
            (Type::I32, _) => {
                let half = Code::number("32");
                moved.infix("<<", &half).method("shr_signed", &[&half])
            }
            _ => return None,
        })
    }

    /// Any other step, as a closure on the bits of its operands.
    fn lane_by_lane(&mut self, operation: &Operation, codes: &[Code]) -> Code {
        let &Operation { value, action, ty, .. } = operation;
        let (program, operands) = (self.program, &self.program[value].operands);
        let is_wide = operands.iter().chain([&value]).any(|&n| self.is_wide(n));
        let unsigned = |ty: Type| Type::narrowest(ty.width(), false);
        let number = |(&operand, letter): (&Value, &str)| {
            let from = program[operand].ty;
            Code::atom(match action {
                _ if from.is_float() => {
                    format!("{from}::from_bits({letter} as {})", unsigned(from))
                }
                Action::Whole(Whole::Shl | Whole::Shr) if letter == "b" => {
                    format!("(b % {})", ty.width())
                }
                _ => format!("({letter} as {from})"),
            })
        };
        let result = match program[value].op {
            Op::Lookup(table) => {
                let last = program.tables()[table].entries.len() - 1;
                Code::atom(format!("{}[a.min({last}) as usize]", codes[1]))
            }
            _ => {
                let operands = operands.iter().zip(["a", "b", "c"]).map(number).collect();
                self.scalar.operation(&Operation { operands, ..*operation })
            }
        };
        let bits = match ty {
            Type::Bool => format!("u64::from({result}).wrapping_neg()"),
            _ if ty.is_float() => format!("{}.into()", result.method("to_bits", &[])),
            _ if ty == Type::U64 || action == Action::Lookup => result.text,
            _ => format!("({result}) as {} as u64", unsigned(ty)),
        };
        let lanes = |n: usize| match operands.get(n) {
            Some(&operand) => self.moved(operand, &codes[n], is_wide),
            None => self.splat(is_wide, "splat_bits", 0),
        };
        let step = Code::atom(format!("|a, b, c| {bits}"));
        let code = lanes(0).method("each", &[&lanes(1), &lanes(2), &step]);
        if is_wide && !self.is_wide(value) { Code::call("V::narrow_bits", &[&code]) } else { code }
    }

    /// The tests of a mask that take the greatest of several registers first, and compare only that.
    fn quick_tests(&self, value: Value, codes: &[Code]) -> Option<[Option<String>; 2]> {
        let step = &self.program[value];
        let of = |n: usize| self.tests.get(&step.operands[n]).cloned().unwrap_or_default();
        let either = |n: usize| {
            let test = |side: usize| {
                let mask = if n == 1 { codes[side].clone() } else { codes[side].prefixed("!") };
                of(side)[n].clone().unwrap_or(mask.method("any", &[]).text)
            };
            (of(0)[n].is_some() || of(1)[n].is_some())
                .then(|| format!("{} || {}", test(0), test(1)))
        };
        match step.op {
            Op::Not => Some([of(0)[1].clone(), of(0)[0].clone()]),
            Op::Or => Some([None, either(1)]),
            Op::And => Some([either(0), None]),
            Op::Less | Op::LessEqual => {
                let side =
                    step.operands.iter().position(|&n| self.program.constant(n).is_none())?;
                let size = &self.program[step.operands[side]];
                let limit = self.program.constant(step.operands[1 - side])?;
                // Magnitudes are in the order of their bits, with NaN last.
                let is_ordered = match size.ty.is_float() {
                    true => size.op == Op::Abs && size.ty.to_f64(limit) > 0.0,
                    false => !size.ty.is_signed(),
                };
                let limit = limit.checked_sub(((step.op == Op::Less) == (side == 0)).into())?;
                let test =
                    codes[side].method("may_exceed", &[&Code::number(format!("{limit:#x}"))]);
                let mut tests = [None, None];
                tests[side] = (is_ordered && self.fills(size.ty)).then_some(test.text);
                Some(tests)
            }
            _ => None,
        }
    }
}

impl Dialect for Vector<'_> {
    fn is_reserved(&self, name: &str) -> bool {
        self.scalar.is_reserved(name) || code::is_among(name, RESERVED)
    }

    fn supports(&self, ty: Type) -> bool {
        self.scalar.supports(ty)
    }

    fn literal(&mut self, ty: Type, bits: u64) -> Code {
        let code = match ty {
            Type::Bool => Code::number(code::integer(Type::U64, bits.wrapping_neg())),
            _ if ty.is_integer() => Code::number(code::integer(Type::U64, bits)),
            _ => self.scalar.literal(ty, bits),
        };
        self.constants.insert(code.text.clone());
        code
    }

    fn operation(&mut self, operation: &Operation) -> Code {
        let (value, mut codes) = (operation.value, operation.operands.clone());
        for (code, &operand) in codes.iter_mut().zip(&self.program[value].operands) {
            // The printer writes a count of places itself.
            self.constants.extend(code.literal.then(|| code.text.clone()));
            *code = self.spread(self.program[operand].ty, code);
        }
        let code = self
            .in_lanes(operation, &codes)
            .unwrap_or_else(|| self.lane_by_lane(operation, &codes));
        if operation.ty == Type::Bool {
            self.masks.insert(code.text.clone(), value);
            self.tests.insert(value, self.quick_tests(value, &codes).unwrap_or_default());
        }
        code
    }

    fn declare(&mut self, name: &str, ty: Type, code: &Code, constant: bool) -> String {
        if constant {
            self.constants.insert(name.into());
        } else if let Some(&mask) = self.masks.get(&code.text) {
            self.masks.insert(name.into(), mask);
        }
        self.scalar.declare(name, if ty.is_float() { ty } else { Type::U64 }, code, constant)
    }

    fn table(&mut self, name: &str, ty: Type, length: usize) -> [String; 2] {
        // A `const` lets the compiler keep a short table in a register.
        let [opening, closing] =
            self.scalar.table(name, if ty.is_float() { ty } else { Type::U64 }, length);
        [
            if length <= super::SHORT_TABLE {
                opening.replacen("static", "const", 1)
            } else {
                opening
            },
            closing,
        ]
    }

    fn branch(&mut self, test: &Code, names: &[(String, Type)], arms: [Arm; 2]) -> Vec<String> {
        let ([rare, usual], mask) = (arms, self.masks.get(&test.text).copied());
        let test = self.spread(Type::Bool, test);
        let quick = mask.and_then(|mask| self.tests[&mask][1].clone());
        let mut lines = usual.lines;
        for ((name, ty), value) in names.iter().zip(&usual.values) {
            lines.push(format!("let mut {name} = {};", self.spread(*ty, value)));
        }
        lines.push(format!("if {} {{", quick.unwrap_or(test.method("any", &[]).text)));
        let merges = names.iter().zip(&rare.values).map(|((name, ty), value)| {
            let test = self.moved(mask.unwrap_or(Program::ARGUMENT), &test, self.needs_wide(*ty));
            let merged = test.method("select", &[&self.spread(*ty, value), &Code::atom(name)]);
            format!("{name} = {merged};")
        });
        let leave = ["if !ALL {", "    return None;", "}"].map(String::from);
        lines.extend(indent(leave.into_iter().chain(rare.lines).chain(merges)));
        lines.push("}".into());
        lines
    }

    fn finish(&mut self, name: &str, head: Vec<String>, body: Body) -> Vec<String> {
        self.scalar.finish(name, head, body)
    }
}
