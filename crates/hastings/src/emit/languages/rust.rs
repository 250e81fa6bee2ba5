//! Rust that needs no crate, and has no `unsafe` where there is an operating system.

use crate::emit::action::{Action, Real, Whole};
use crate::emit::code::{self, Binding, Code, Helpers, indent, shape};
use crate::emit::printer::{Arm, Body, Dialect, Operation, Overflow};
use crate::routine::{Program, Type};

const KEYWORDS: &str = "abstract as async await become box break const continue crate do dyn else \
    enum extern false final fn for gen if impl in let loop macro match mod move mut override priv pub \
    ref return self Self static struct super trait true try type typeof unsafe unsized use virtual \
    where while yield f32 f64 floor floorf fma fmaf rint rintf sqrt sqrtf trunc truncf to_f16 \
    to_bf16 f16_bits f16_from_bits fma_to_odd min_f32 min_f64 max_f32 max_f64";

#[derive(Default)]
pub(in crate::emit) struct Rust {
    helpers: Helpers,
    /// The module that has `fma`, `rint` and the like, with its `::`. With none they are defined.
    library: Option<&'static str>,
    /// Whether the code calls something that `core` lacks.
    beyond_core: bool,
    narrow: Option<Type>,
    /// Whether casts are made in helpers. Clippy follows every path back from a cast, and a CORDIC has
    /// billions.
    hides_casts: bool,
}

/// The most paths from a step back to the argument that clippy follows in a moment.
const MOST_PATHS: u64 = 100_000;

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

fn widened(code: &Code, to: &str) -> Code {
    Code::call(&format!("{to}::from"), &[code])
}

impl Rust {
    pub(super) fn new(program: &Program) -> Self {
        let mut paths: Vec<u64> = Vec::new();
        for step in program.steps() {
            paths.push(step.operands.iter().map(|v| paths[v.0]).fold(1, u64::saturating_add));
        }
        Self { hides_casts: paths.iter().any(|&count| count > MOST_PATHS), ..Self::default() }
    }

    fn cast(&mut self, code: &Code, from: &str, to: &str) -> Code {
        if !self.hides_casts {
            return Code::new(format!("{} as {to}", code.within(Binding::Cast)), Binding::Cast);
        }
        let definition = format!("fn @(v: {from}) -> {to} {{\n    v as {to}\n}}");
        self.helpers.call(&format!("{from}_as_{to}"), &definition, &[code])
    }

    pub(in crate::emit) fn with_library(module: &'static str) -> Self {
        Self { library: Some(module), ..Self::default() }
    }

    /// A function that `core` lacks: by its name in C, and by that of the method in `std`.
    fn library(&mut self, [name, method]: [&str; 2], ty: Type, arguments: &[&Code]) -> Code {
        let (t, name) =
            (type_name(ty), format!("{name}{}", if ty == Type::F64 { "" } else { "f" }));
        if let Some(module) = self.library {
            return Code::call(&format!("{module}{name}"), arguments);
        }
        self.beyond_core = true;
        let letters = &["a", "b", "c"][..arguments.len()];
        let parameters: Vec<_> = letters.iter().map(|name| format!("{name}: {t}")).collect();
        let (parameters, rest) = (parameters.join(", "), letters[1..].join(", "));
        let definition = format!(
            "#[cfg(not(target_os = \"none\"))]
fn @({parameters}) -> {t} {{
    extern crate std;
    a.{method}({rest})
}}
#[cfg(target_os = \"none\")]
unsafe extern \"C\" {{
    safe fn @({parameters}) -> {t};
}}"
        );
        self.helpers.call(&name, &definition, arguments)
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

    fn float(&mut self, op: Real, operation: &Operation) -> Code {
        let (&Operation { name, ty, .. }, (a, b)) = (operation, operation.ends());
        let operands = &operation.all()[..];
        let rounded = match op {
            Real::Neg => return typed(ty, a).prefixed("-"),
            Real::Abs => return typed(ty, a).method("abs", &[]),
            Real::CopySign => return typed(ty, a).method("copysign", &[b]),
            Real::Round => return self.library(["rint", "round_ties_even"], ty, operands),
            Real::Floor | Real::Trunc => return self.library([name; 2], ty, operands),
            Real::Rem if self.library.is_some() => return self.library(["fmod"; 2], ty, operands),
            Real::Rem => return infix("%", ty, a, b),
            Real::Fma if shape(ty).is_some() => {
                let sum = self.helpers.call("fma_to_odd", FMA_TO_ODD, operands);
                return self.narrowed(ty, &sum);
            }
            Real::Fma => self.library(["fma", "mul_add"], ty, operands),
            Real::Call if name == "log" => self.library([name, "ln"], ty, operands),
            Real::Call if name == "pow" => self.library([name, "powf"], ty, operands),
            Real::Sqrt | Real::Call => self.library([name; 2], ty, operands),
            Real::Div => infix("/", ty, a, b),
            Real::Arithmetic(sign) => infix(sign, ty, a, b),
        };
        if shape(ty).is_some() { self.narrowed(ty, &widened(&rounded, "f64")) } else { rounded }
    }

    fn integer(&mut self, op: Whole, operation: &Operation) -> Code {
        let (&Operation { name, ty, .. }, (a, b)) = (operation, operation.ends());
        // Plain arithmetic would panic in a debug build, for an argument out of range.
        let wraps = operation.overflow != Overflow::Never;
        let (wrapping, first) = (format!("wrapping_{name}"), typed(ty, a));
        match op {
            Whole::Product { mut shift, rounds } => {
                let wide = format!("{}{}", if ty.is_signed() { "i" } else { "u" }, 2 * ty.width());
                let [a, b] = [a, b].map(|factor| widened(&typed(ty, factor), &wide));
                let (mut product, number) = (a.infix("*", &b), |n: u8| Code::number(n.to_string()));
                if rounds && u32::from(shift) <= ty.width() + 1 {
                    product = product.infix("+", &number(1).infix("<<", &number(shift - 1)));
                } else if rounds {
                    product = product.infix(">>", &number(shift - 1)).infix("+", &number(1));
                    shift = 1;
                }
                self.cast(&product.infix(">>", &number(shift)), &wide, &type_name(ty))
            }
            Whole::Arithmetic(_) if wraps => first.method(&wrapping, &[b]),
            Whole::Neg if wraps || !ty.is_signed() => first.method(&wrapping, &[]),
            Whole::Abs => first.method(if wraps { &wrapping } else { "abs" }, &[]),
            Whole::Neg => first.prefixed("-"),
            Whole::Not => first.prefixed("!"),
            Whole::LeadingZeros => self.convert(Type::U32, ty, &first.method(name, &[])),
            Whole::Shl => first.infix("<<", b),
            Whole::Shr => first.infix(">>", b),
            Whole::Div => infix("/", ty, a, b),
            Whole::Rem => infix("%", ty, a, b),
            Whole::Arithmetic(sign) | Whole::Bitwise(sign) => infix(sign, ty, a, b),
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
            None => self.cast(a, &type_name(from), &type_name(to)),
        }
    }

    fn bitcast(&mut self, from: Type, to: Type, a: &Code) -> Code {
        let plain = Type::narrowest(to.width(), false);
        let sixteen = Code::number("16");
        let bits = match from {
            Type::F16 => self.helpers.call("f16_bits", TO_F16_BITS, &[a]),
            Type::Bf16 => self.cast(&a.method("to_bits", &[]).infix(">>", &sixteen), "u32", "u16"),
            _ if from.is_float() => a.method("to_bits", &[]),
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

fn infix(sign: &str, ty: Type, a: &Code, b: &Code) -> Code {
    let a = if b.literal { &typed(ty, a) } else { a };
    a.infix(sign, b)
}

fn tuple(items: impl IntoIterator<Item = impl ToString>) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    if let [only] = &items[..] { only.clone() } else { format!("({})", items.join(", ")) }
}

impl Dialect for Rust {
    fn is_reserved(&self, name: &str) -> bool {
        code::is_among(name, KEYWORDS)
    }

    fn supports(&self, ty: Type) -> bool {
        !ty.is_decimal() && !ty.is_word()
    }

    fn literal(&mut self, ty: Type, bits: u64) -> Code {
        let special = |name| Code::atom(format!("{}::{name}", type_name(ty)));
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
        let (&Operation { action, name, ty, from, .. }, (a, b)) = (operation, operation.ends());
        match action {
            Action::Select => {
                let then = &operation.operands[1];
                let then = if b.literal { &typed(ty, then) } else { then };
                Code::new(format!("if {a} {{ {then} }} else {{ {b} }}"), Binding::Loose)
            }
            Action::Lookup => Code::atom(format!(
                "{b}[{}]",
                self.cast(&typed(from, a), &type_name(from), "usize")
            )),
            Action::Convert => self.convert(from, ty, &typed(from, a)),
            Action::Bitcast => self.bitcast(from, ty, &typed(from, a)),
            Action::Not => a.prefixed("!"),
            Action::And => a.infix("&&", b),
            Action::Or => a.infix("||", b),
            Action::Compare(sign) => infix(sign, from, a, b),
            Action::Extreme(_) if ty.is_integer() => typed(ty, a).method(name, &[b]),
            // The methods of the floats would pass over a NaN.
            Action::Extreme(extreme) => {
                let (t, test) = (type_name(ty), extreme.test());
                let definition = format!(
                    "fn @(a: {t}, b: {t}) -> {t} {{\n    if {test} {{ a }} else {{ b }}\n}}"
                );
                self.helpers.call(&format!("{name}_{t}"), &definition, &[a, b])
            }
            Action::Real(op) => self.float(op, operation),
            Action::Whole(op) => self.integer(op, operation),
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
        let Body { parameters, mut lines, results, result_type, .. } = body;
        for x in parameters.iter().rev().filter(|x| x.is_used && shape(x.ty).is_some()) {
            let rounded = self.narrowed(x.ty, &widened(&Code::atom(&x.name), "f64"));
            lines.insert(0, format!("let {} = {rounded};", x.name));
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

        let mut needs = String::from("Rust never fuses or reorders arithmetic. ");
        needs += if self.beyond_core {
            "What `core` lacks comes from `std`, or on bare metal from the compiler's own library."
        } else {
            "It needs no `std`."
        };
        let mut items = Vec::new();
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
        if name.contains(char::is_uppercase) {
            text.push("#[allow(non_snake_case)]".into());
        }
        // The arithmetic is as it must be, however odd it looks: `x - x` makes a NaN.
        text.push("#[allow(clippy::all, clippy::pedantic)]".into());
        let output = tuple(results.iter().map(|_| type_name(result_type)));
        let listed = parameters.iter().map(|x| {
            format!("{}{}: {}", if x.is_used { "" } else { "_" }, x.name, type_name(x.ty))
        });
        text.push(format!("pub fn {name}({}) -> {output} {{", Vec::from_iter(listed).join(", ")));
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
