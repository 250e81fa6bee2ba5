//! Rust that needs neither `std` nor any crate.

use super::c::shape;
use super::code::{self, Binding, Code, Helpers, indent};
use super::printer::{Arm, Body, Dialect, Operation, Overflow};
use crate::routine::{Op, Type};

const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else \
    enum extern false final fn for gen if impl in let loop macro match mod move mut override priv pub \
    ref return self Self static struct super trait true try type typeof unsafe unsized use virtual \
    where while yield f32 f64 floor floorf fma fmaf rint rintf sqrt sqrtf trunc truncf to_f16 to_bf16 f16_bits \
    f16_from_bits fma_to_odd";

#[derive(Default)]
pub(super) struct Rust {
    helpers: Helpers,
    /// The module that has `fma`, `rint` and the like, with its `::`. With none they are declared.
    library: Option<&'static str>,
    declarations: Vec<String>,
    narrow: Option<Type>,
    float_constants: bool,
}

fn type_name(ty: Type) -> String {
    if shape(ty).is_some() { "f32".into() } else { ty.to_string() }
}

/// A literal with the suffix that tells its type, or any other expression as it is.
fn typed(ty: Type, code: &Code) -> Code {
    if !code.literal || ty == Type::Bool {
        return code.clone();
    }
    Code::new(format!("{code}_{}", type_name(ty)), code.binding)
}

fn cast(code: &Code, to: &str) -> Code {
    Code::new(format!("{} as {to}", code.within(Binding::Cast)), Binding::Cast)
}

fn method(receiver: &Code, name: &str, arguments: &[&Code]) -> Code {
    Code::call(&format!("{}.{name}", receiver.within(Binding::Atom)), arguments)
}

fn widened(code: &Code, to: &str) -> Code {
    Code::call(&format!("{to}::from"), &[code])
}

impl Rust {
    pub(super) fn with_library(module: &'static str) -> Self {
        Self { library: Some(module), ..Self::default() }
    }

    /// A function that `core` lacks.
    fn library(&mut self, name: &str, ty: Type, arguments: &[&Code]) -> Code {
        let (t, name) =
            (type_name(ty), format!("{name}{}", if ty == Type::F64 { "" } else { "f" }));
        let parameters: Vec<_> = ["a", "b", "c"].map(|name| format!("{name}: {t}")).into();
        let declaration =
            format!("safe fn {name}({}) -> {t};", parameters[..arguments.len()].join(", "));
        if self.library.is_none() && !self.declarations.contains(&declaration) {
            self.declarations.push(declaration);
        }
        Code::call(&format!("{}{name}", self.library.unwrap_or("")), arguments)
    }

    /// Rounds a double to a 16-bit float.
    fn narrowed(&mut self, ty: Type, code: &Code) -> Code {
        let (digits, least, top) = shape(ty).unwrap_or_default();
        self.narrow = Some(ty);
        let (least, top, shift) = (1023 + least + digits - 1, 1023 + top, 53 - digits);
        let definition = format!(
            "/// The nearest {ty}, ties to even.
fn @(v: f64) -> f32 {{
    // Adding a power of two with the right last place does the rounding.
    let exponent = (v.abs().to_bits() >> 52).clamp({least}, {top});
    let shifter = f64::from_bits((exponent + {shift}) << 52);
    let size = (v.abs() + shifter) - shifter;
    let overflows = size >= f64::from_bits({top} << 52);
    (if overflows {{ f64::INFINITY }} else {{ size }}).copysign(v) as f32
}}"
        );
        self.helpers.call(&format!("to_{ty}"), &definition, &[code])
    }

    fn float(&mut self, op: Op, ty: Type, operands: &[&Code]) -> Code {
        let (a, b) = (operands[0], operands[operands.len() - 1]);
        match op {
            Op::Neg => typed(ty, a).prefixed("-"),
            Op::Abs => method(&typed(ty, a), "abs", &[]),
            Op::CopySign => method(&typed(ty, a), "copysign", &[b]),
            Op::Round => self.library("rint", ty, operands),
            Op::Floor => self.library("floor", ty, operands),
            Op::Trunc => self.library("trunc", ty, operands),
            Op::Sqrt if shape(ty).is_some() => {
                let root = self.library("sqrt", ty, operands);
                self.narrowed(ty, &widened(&root, "f64"))
            }
            Op::Sqrt => self.library("sqrt", ty, operands),
            Op::Rem if self.library.is_some() => self.library("fmod", ty, operands),
            Op::Fma if shape(ty).is_some() => {
                let sum = self.helpers.call("fma_to_odd", FMA_TO_ODD, operands);
                self.narrowed(ty, &sum)
            }
            Op::Fma => self.library("fma", ty, operands),
            _ if shape(ty).is_some() => self.narrowed(ty, &widened(&infix(op, ty, a, b), "f64")),
            _ => infix(op, ty, a, b),
        }
    }

    fn integer(operation: &Operation, a: &Code, b: &Code) -> Code {
        let &Operation { op, ty, .. } = operation;
        // Plain arithmetic would panic in a debug build, for an argument out of range.
        let wraps = operation.overflow != Overflow::Never;
        let wrapping = format!("wrapping_{}", op.name());
        match op {
            Op::MulShift(shift) | Op::MulRound(shift) => {
                let wide = format!("{}{}", if ty.is_signed() { "i" } else { "u" }, 2 * ty.width());
                let [a, b] = [a, b].map(|factor| widened(&typed(ty, factor), &wide));
                let (mut product, number) = (a.infix("*", &b), |n: u8| Code::number(n.to_string()));
                let mut shift = shift;
                if matches!(op, Op::MulRound(_)) && u32::from(shift) <= ty.width() + 1 {
                    product = product.infix("+", &number(1).infix("<<", &number(shift - 1)));
                } else if matches!(op, Op::MulRound(_)) {
                    product = product.infix(">>", &number(shift - 1)).infix("+", &number(1));
                    shift = 1;
                }
                cast(&product.infix(">>", &number(shift)), &type_name(ty))
            }
            Op::Add | Op::Sub | Op::Mul if wraps => method(&typed(ty, a), &wrapping, &[b]),
            Op::Neg if wraps || !ty.is_signed() => method(&typed(ty, a), &wrapping, &[]),
            Op::Abs => method(&typed(ty, a), if wraps { &wrapping } else { "abs" }, &[]),
            Op::Neg => typed(ty, a).prefixed("-"),
            Op::Not => typed(ty, a).prefixed("!"),
            Op::Shl | Op::Shr => typed(ty, a).infix(code::operator(op, ty), b),
            _ => infix(op, ty, a, b),
        }
    }

    fn convert(&mut self, from: Type, to: Type, a: &Code) -> Code {
        let holds = |from: Type, to: Type| match (from.is_float(), to.is_float()) {
            (false, false) => to.limits().0 <= from.limits().0 && from.limits().1 <= to.limits().1,
            (_, true) => from.width() < to.width(),
            (true, false) => false,
        };
        match shape(to) {
            Some(_) if from == Type::F64 => self.narrowed(to, a),
            Some(_) => {
                let double = self.convert(from, Type::F64, a);
                self.narrowed(to, &double)
            }
            None if type_name(from) == type_name(to) => a.clone(),
            None if holds(from, to) => widened(a, &type_name(to)),
            None => cast(a, &type_name(to)),
        }
    }

    fn bitcast(&mut self, from: Type, to: Type, a: &Code) -> Code {
        let plain = Type::integer(to.width(), false);
        let sixteen = Code::number("16");
        let bits = match from {
            Type::F16 => self.helpers.call("f16_bits", TO_F16_BITS, &[a]),
            Type::Bf16 => cast(&method(a, "to_bits", &[]).infix(">>", &sixteen), "u16"),
            _ if from.is_float() => method(a, "to_bits", &[]),
            _ => self.convert(from, plain, a),
        };
        match to {
            Type::F16 => self.helpers.call("f16_from_bits", FROM_F16_BITS, &[&bits]),
            Type::Bf16 => {
                Code::call("f32::from_bits", &[&widened(&bits, "u32").infix("<<", &sixteen)])
            }
            _ if to.is_float() => Code::call(&format!("{to}::from_bits"), &[&bits]),
            _ => self.convert(plain, to, &bits),
        }
    }
}

fn infix(op: Op, ty: Type, a: &Code, b: &Code) -> Code {
    let a = if b.literal { &typed(ty, a) } else { a };
    a.infix(code::operator(op, ty), b)
}

fn tuple(items: impl IntoIterator<Item = impl ToString>) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    if let [only] = &items[..] { only.clone() } else { format!("({})", items.join(", ")) }
}

impl Dialect for Rust {
    fn is_reserved(&self, name: &str) -> bool {
        KEYWORDS.split(' ').any(|word| word == name)
    }

    fn supports(&self, ty: Type) -> bool {
        !ty.is_decimal() && !ty.is_word()
    }

    fn literal(&mut self, ty: Type, bits: u64) -> Code {
        let special = |name| Code::atom(format!("{}::{name}", type_name(ty)));
        self.float_constants |= ty.is_float();
        match ty.to_f64(bits) {
            _ if ty == Type::Bool => Code::atom((bits != 0).to_string()),
            _ if ty.is_integer() => Code::number(code::integer(ty, bits)),
            f64::INFINITY => special("INFINITY"),
            f64::NEG_INFINITY => special("NEG_INFINITY"),
            x if x.is_nan() => special("NAN"),
            _ => Code::number(code::float(ty, bits)),
        }
    }

    fn operation(&mut self, operation: &Operation) -> Code {
        let &Operation { op, ty, from, .. } = operation;
        let operands: Vec<&Code> = operation.operands.iter().collect();
        let (a, b) = (operands[0], operands[operands.len() - 1]);
        match op {
            Op::Select => {
                let then = if b.literal { &typed(ty, operands[1]) } else { operands[1] };
                Code::new(format!("if {a} {{ {then} }} else {{ {b} }}"), Binding::Loose)
            }
            Op::Lookup(_) => Code::atom(format!("{b}[{}]", cast(&typed(from, a), "usize"))),
            Op::Convert => self.convert(from, ty, &typed(from, a)),
            Op::Bitcast => self.bitcast(from, ty, &typed(from, a)),
            Op::Not if ty == Type::Bool => a.prefixed("!"),
            _ if ty == Type::Bool => infix(op, from, a, b),
            _ if ty.is_float() => self.float(op, ty, &operands),
            _ => Self::integer(operation, a, b),
        }
    }

    fn declare(&mut self, name: &str, ty: Type, code: &Code, constant: bool) -> String {
        if constant {
            format!("const {name}: {} = {code};", type_name(ty))
        } else {
            format!("let {name} = {code};")
        }
    }

    fn table(&mut self, name: &str, ty: Type, length: usize) -> [String; 2] {
        [format!("static {name}: [{}; {length}] = [", type_name(ty)), "];".into()]
    }

    fn branch(&mut self, test: &Code, names: &[(String, Type)], arms: [Arm; 2]) -> Vec<String> {
        let opening = format!("let {} = if {test} {{", tuple(names.iter().map(|(name, _)| name)));
        let mut lines = Vec::new();
        for (opening, arm) in [opening, "} else {".into()].into_iter().zip(arms) {
            let values =
                tuple(names.iter().zip(&arm.values).map(|((_, ty), code)| typed(*ty, code)));
            lines.push(opening);
            lines.extend(indent(arm.lines.into_iter().chain([values])));
        }
        lines.push("};".into());
        lines
    }

    fn finish(&mut self, name: &str, mut head: Vec<String>, body: Body) -> Vec<String> {
        let Body { argument: (mut x, from), mut lines, results, result_type, .. } = body;
        if !body.argument_is_used {
            x.insert(0, '_');
        } else if shape(from).is_some() {
            let rounded = self.narrowed(from, &widened(&Code::atom(&x), "f64"));
            lines.insert(0, format!("let {x} = {rounded};"));
        }
        let mut value = tuple(&results);
        if let Some(last) =
            lines.last().and_then(|line| line.strip_prefix(&format!("let {value} = ")))
            && let Some(last) = last.strip_suffix(';')
        {
            value = last.to_owned();
            lines.pop();
        }
        lines.push(value);

        let mut needs =
            String::from("It needs no `std`, and Rust never fuses or reorders arithmetic.");
        let mut items = Vec::new();
        if !self.declarations.is_empty() {
            needs += " What `core` lacks is declared here, and comes with every Rust target. With \
                `std`, the methods of the floats (`mul_add`, `round_ties_even`) give the same bits, \
                and can be inlined.";
            items.push("unsafe extern \"C\" {".to_owned());
            items.extend(indent(self.declarations.drain(..)).chain(["}".into(), String::new()]));
        }
        if let Some(ty) = self.narrow {
            needs += &format!(" Each {ty} is held in an `f32`, and rounded by a helper.");
        }
        for definition in &self.helpers.definitions {
            items.extend(definition.lines().map(str::to_owned).chain([String::new()]));
        }
        head.extend([String::new(), needs]);

        let mut text = Vec::new();
        for paragraph in &head {
            // Markdown would take an indented command for a doctest, and `*` for emphasis.
            if paragraph.starts_with(' ') {
                text.push("/// ```text".to_owned());
                text.extend(code::comment("///", &paragraph.replace("```", "'''")));
                text.push("/// ```".to_owned());
            } else {
                text.extend(code::comment(
                    "///",
                    &paragraph.replace("```", "'''").replace("~~~", ""),
                ));
            }
        }
        let mut allowed = Vec::new();
        allowed.extend(name.contains(char::is_uppercase).then_some("non_snake_case"));
        allowed.extend(self.float_constants.then_some("clippy::approx_constant"));
        if !allowed.is_empty() {
            text.push(format!("#[allow({})]", allowed.join(", ")));
        }
        let output = tuple(results.iter().map(|_| type_name(result_type)));
        text.push(format!("pub fn {name}({x}: {}) -> {output} {{", type_name(from)));
        text.extend(indent(items.into_iter().chain(lines)).chain(["}".into()]));
        text
    }
}

const FMA_TO_ODD: &str = "/// `a * b + c`, rounded to odd, so that rounding it again is harmless.
fn @(a: f32, b: f32, c: f32) -> f64 {
    let (product, c) = (f64::from(a) * f64::from(b), f64::from(c));
    let sum = product + c;
    let part = sum - product;
    match (product - (sum - part)) + (c - part) {
        lost if lost > 0.0 && sum.to_bits() & 1 == 0 => sum.next_up(),
        lost if lost < 0.0 && sum.to_bits() & 1 == 0 => sum.next_down(),
        _ => sum,
    }
}";

const TO_F16_BITS: &str = "fn @(v: f32) -> u16 {
    let size = (v.abs() * f32::from_bits(15 << 23)).to_bits() >> 13;
    ((v.to_bits() >> 16) & 0x8000 | size & 0x7fff) as u16
}";

const FROM_F16_BITS: &str = "fn @(bits: u16) -> f32 {
    let special = if bits & 0x7c00 == 0x7c00 { 0x7f80_0000 } else { 0 };
    let moved = u32::from(bits & 0x8000) << 16 | u32::from(bits & 0x7fff) << 13 | special;
    f32::from_bits(moved) * f32::from_bits(239 << 23)
}";
