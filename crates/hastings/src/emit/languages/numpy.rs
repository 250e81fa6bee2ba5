//! Python that takes NumPy arrays. Both arms of a branch are computed, and `where` chooses.

use super::python;
use crate::emit::action::{Action, Real, Whole};
use crate::emit::code::{self, Binding, Code, Helpers, indent};
use crate::emit::printer::{Arm, Body, Dialect, Operation};
use crate::routine::Type;

pub(in crate::emit) struct NumPy {
    helpers: Helpers,
}

/// The type of an array. NumPy has no bf16, so that is held in a float.
fn dtype(ty: Type) -> String {
    match ty {
        Type::Bool => "np.bool_".into(),
        Type::Bf16 => "np.float32".into(),
        _ if ty.is_float() => format!("np.float{}", ty.width()),
        _ => format!("np.{}int{}", if ty.is_signed() { "" } else { "u" }, ty.width()),
    }
}

fn cast(a: &Code, to: Type) -> Code {
    a.method("astype", &[&Code::atom(dtype(to))])
}

fn view(a: &Code, to: Type) -> Code {
    a.method("view", &[&Code::atom(dtype(to))])
}

/// A number in a type of its own, so that no version of NumPy's rules can widen the arithmetic.
fn typed(ty: Type, number: impl std::fmt::Display) -> Code {
    Code::atom(format!("{}({number})", dtype(ty)))
}

impl NumPy {
    pub(in crate::emit) fn new(name: &str) -> Self {
        Self { helpers: Helpers::new(format!("_{name}_")) }
    }

    /// A float of any width, rounded to `ty`.
    fn rounded(&mut self, ty: Type, a: &Code) -> Code {
        if ty == Type::Bf16 { self.helpers.call("bf16", BF16, &[a]) } else { cast(a, ty) }
    }

    fn float(&mut self, op: Real, operation: &Operation) -> Code {
        let (&Operation { name, ty, .. }, (a, b)) = (operation, operation.ends());
        let library = |name: &str| Code::call(&format!("np.{name}"), &operation.all());
        let result = match op {
            Real::Neg => return a.prefixed("-"),
            Real::Abs | Real::CopySign | Real::Floor | Real::Trunc => return library(name),
            Real::Round => return library("rint"),
            Real::Rem => return library("fmod"),
            // A fused operation on doubles has been refused.
            Real::Fma => {
                let sum = self.helpers.call("fma_to_odd", FMA_TO_ODD, &operation.all());
                return self.rounded(ty, &sum);
            }
            Real::Call if name == "pow" => library("power"),
            Real::Call if name.starts_with('a') => library(&name.replacen('a', "arc", 1)),
            Real::Sqrt | Real::Call => library(name),
            Real::Div => a.infix("/", b),
            Real::Arithmetic(sign) => a.infix(sign, b),
        };
        if ty == Type::Bf16 { self.rounded(ty, &result) } else { result }
    }

    fn integer(&mut self, op: Whole, operation: &Operation) -> Code {
        let (&Operation { ty, last, .. }, (a, b)) = (operation, operation.ends());
        let count = || match b.literal {
            true => typed(ty, b),
            false if last == ty => b.clone(),
            false => cast(b, ty),
        };
        match op {
            Whole::Arithmetic(sign) | Whole::Bitwise(sign) => a.infix(sign, b),
            Whole::Div if ty.is_signed() => {
                let definition = "def @(a, b):\n    return (a - np.fmod(a, b)) // b";
                self.helpers.call("quotient", definition, &[a, b])
            }
            Whole::Div => a.infix("//", b),
            Whole::Rem => Code::call("np.fmod", &[a, b]),
            Whole::Neg => Code::call("np.negative", &[a]),
            Whole::Abs => Code::call("np.abs", &[a]),
            Whole::Not => a.prefixed("~"),
            Whole::Shl => a.infix("<<", &count()),
            Whole::Shr => a.infix(">>", &count()),
            Whole::LeadingZeros => self.helpers.call("leading_zeros", LEADING_ZEROS, &[a]),
            Whole::Product { shift, rounds } => {
                let (name, definition) = match ty.width() {
                    64 => ("mul_shift_long", MUL_SHIFT_LONG),
                    _ => ("mul_shift", MUL_SHIFT),
                };
                let (name, shift) =
                    (self.helpers.define(name, definition), Code::number(shift.to_string()));
                if !rounds {
                    return Code::call(&name, &[a, b, &shift]);
                }
                let definition = format!(
                    "def @(a, b, n):\n    return {name}(a, b, n) + ({name}(a, b, n - 1) & a.dtype.type(1))"
                );
                let name = if ty.width() == 64 { "mul_round_long" } else { "mul_round" };
                self.helpers.call(name, &definition, &[a, b, &shift])
            }
        }
    }

    fn convert(&mut self, from: Type, to: Type, a: &Code) -> Code {
        match to {
            _ if from.is_float() && to.is_integer() => {
                self.helpers.call("saturated", SATURATED, &[a, &Code::atom(dtype(to))])
            }
            Type::F16 if from.is_integer() => cast(&cast(a, Type::F64), to),
            Type::Bf16 => self.rounded(to, a),
            _ => cast(a, to),
        }
    }
}

impl Dialect for NumPy {
    fn comment_marker(&self) -> &'static str {
        "#"
    }

    fn is_reserved(&self, name: &str) -> bool {
        name == "np" || code::is_among(name, python::KEYWORDS)
    }

    fn supports(&self, ty: Type) -> bool {
        !ty.is_decimal() && !ty.is_word()
    }

    fn outer_prefix(&self) -> Option<&str> {
        Some(&self.helpers.prefix)
    }

    fn literal(&mut self, ty: Type, bits: u64) -> Code {
        typed(ty, self.entry(ty, bits))
    }

    fn entry(&mut self, ty: Type, bits: u64) -> Code {
        Code::number(match ty.to_f64(bits) {
            _ if !ty.is_float() => code::integer(ty, bits),
            x => format!("{x:?}").replace("inf", "np.inf").replace("NaN", "np.nan"),
        })
    }

    fn operation(&mut self, operation: &Operation) -> Code {
        let (&Operation { action, name, ty, from, .. }, (a, b)) = (operation, operation.ends());
        let sixteen = typed(Type::U32, 16);
        match action {
            Action::Select => Code::call("np.where", &operation.all()),
            Action::Lookup => Code::atom(format!("{b}[{a}]")),
            Action::Convert => self.convert(from, ty, a),
            Action::Bitcast if from == Type::Bf16 => {
                cast(&view(a, Type::U32).infix(">>", &sixteen), ty)
            }
            Action::Bitcast if ty == Type::Bf16 => {
                view(&cast(a, Type::U32).infix("<<", &sixteen), ty)
            }
            Action::Bitcast => view(a, ty),
            Action::Not => a.prefixed("~"),
            Action::And => a.infix("&", b),
            Action::Or => a.infix("|", b),
            Action::Compare(sign) => a.infix(sign, b),
            Action::Extreme(extreme) => {
                let definition =
                    format!("def @(a, b):\n    return np.where({}, a, b)", extreme.test());
                self.helpers.call(name, &definition, &[a, b])
            }
            Action::Real(op) => self.float(op, operation),
            Action::Whole(op) => self.integer(op, operation),
        }
    }

    fn declare(&mut self, name: &str, _: Type, code: &Code, _: bool) -> String {
        format!("{name} = {code}")
    }

    fn table(&mut self, name: &str, ty: Type, _: usize) -> [String; 2] {
        [format!("{name} = np.array(["), format!("], {})", dtype(ty))]
    }

    fn branch(&mut self, test: &Code, names: &[(String, Type)], arms: [Arm; 2]) -> Vec<String> {
        let [rare, usual] = arms;
        let mut lines = [rare.lines, usual.lines].concat();
        for ((name, _), (rare, usual)) in names.iter().zip(rare.values.iter().zip(&usual.values)) {
            lines.push(format!("{name} = {}", Code::call("np.where", &[test, rare, usual])));
        }
        lines
    }

    fn finish(&mut self, name: &str, mut head: Vec<String>, body: Body) -> Vec<String> {
        let Body { parameters, tables, lines, results, result_type, .. } = body;
        let mut statements = Vec::new();
        for x in &parameters {
            let array = match x.ty {
                Type::Bf16 => self.rounded(x.ty, &Code::atom(format!("np.asarray({})", x.name))),
                ty => Code::atom(format!("np.asarray({}, {})", x.name, dtype(ty))),
            };
            statements.push(format!("{} = {array}", x.name));
        }
        statements.extend(lines);
        let listed = parameters.iter().map(|x| x.name.as_str()).collect::<Vec<_>>().join(", ");
        let shaped =
            |y: &Code| match parameters.iter().all(|x| x.is_used) && !body.has_constant_result {
                true => y.within(Binding::Loose),
                false => format!("np.full(np.broadcast({listed}).shape, {y})"),
            };
        statements
            .push(format!("return {}", Vec::from_iter(results.iter().map(shaped)).join(", ")));
        // An arm that is not chosen may overflow, and integers wrap on purpose.
        let quiet =
            ["with np.errstate(all=\"ignore\"):".to_owned()].into_iter().chain(indent(statements));
        let function: Vec<_> =
            [format!("def {name}({listed}):")].into_iter().chain(indent(quiet)).collect();

        let (from, to) = (dtype(parameters[0].ty), dtype(result_type));
        head.extend([
            String::new(),
            format!("NumPy. It takes an array of any shape as {from}, and gives {to}."),
        ]);
        let tables = (!tables.is_empty()).then(|| tables.join("\n"));
        let parts = tables.into_iter().chain(self.helpers.definitions.drain(..));
        let parts = parts.chain([function.join("\n")]).collect();
        python::module(&head, vec!["import numpy as np".into()], parts)
    }
}

const BF16: &str = r#"def @(v):
    """The nearest bf16, ties to even."""
    v = v.astype(np.float64)
    unit = np.maximum(np.frexp(v)[1] - 8, -133)
    return np.ldexp(np.rint(np.ldexp(v, -unit)), unit).astype(np.float32)"#;

const FMA_TO_ODD: &str = r#"def @(a, b, c):
    """a * b + c, rounded to odd, so that rounding it again is harmless."""
    product, c = a.astype(np.float64) * b.astype(np.float64), c.astype(np.float64)
    total = product + c
    part = total - product
    lost = (product - (total - part)) + (c - part)
    moves = (np.abs(lost) > 0) & (total.view(np.int64) % 2 == 0)
    return np.where(moves, np.nextafter(total, lost * np.inf), total)"#;

const SATURATED: &str = r#"def @(v, whole):
    """A plain cast is undefined for NaN and for values out of range."""
    v, limits = v.astype(np.float64), np.iinfo(whole)
    inside = (v > float(limits.min)) & (v < float(limits.max + 1))
    end = np.where(v > 0, whole(limits.max), np.where(v < 0, whole(limits.min), whole(0)))
    return np.where(inside, v.astype(whole), end)"#;

const LEADING_ZEROS: &str = r#"def @(v):
    """A double holds each half exactly, and its exponent is the length in bits."""
    high = v.astype(np.uint64) >> np.uint64(32)
    length = np.frexp(np.where(high > 0, high * 2.0**32, v.astype(np.float64)))[1]
    return (8 * v.itemsize - length).astype(v.dtype)"#;

const MUL_SHIFT: &str = r#"def @(a, b, n):
    """a * b / 2^n, rounded down."""
    wide = np.int64 if a.dtype.kind == "i" else np.uint64
    return ((a.astype(wide) * b.astype(wide)) >> wide(n)).astype(a.dtype)"#;

const MUL_SHIFT_LONG: &str = r#"def @(a, b, n):
    """a * b / 2^n, rounded down, from the two halves of a 128-bit product."""
    u, v = a.astype(np.uint64), b.astype(np.uint64)
    half, mask, zero = np.uint64(32), np.uint64(0xFFFFFFFF), np.uint64(0)
    middle = (u >> half) * (v & mask) + (((u & mask) * (v & mask)) >> half)
    other = (u & mask) * (v >> half) + (middle & mask)
    high = (u >> half) * (v >> half) + (middle >> half) + (other >> half)
    high = high - np.where(a < 0, v, zero) - np.where(b < 0, u, zero)
    if n >= 64:
        return high.astype(a.dtype) >> a.dtype.type(n - 64)
    return ((high << np.uint64(1) << np.uint64(63 - n)) | ((u * v) >> np.uint64(n))).astype(a.dtype)"#;
