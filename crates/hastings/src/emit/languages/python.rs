//! Python that needs only its standard library.

use std::collections::BTreeSet;

use crate::emit::action::{Action, Real, Whole};
use crate::emit::code::{self, Binding, Code, Helpers, indent, shape};
use crate::emit::printer::{Arm, Body, Dialect, Operation, Overflow};
use crate::routine::{Decimal, Type};

pub(super) const KEYWORDS: &str = "and as assert async await break class continue def del elif else except \
    False finally for from global if import in is lambda None nonlocal not or pass raise return True \
    try while with yield abs float int max min round bytes math struct decimal Decimal Fraction";

#[derive(Default)]
pub(in crate::emit) struct Python {
    helpers: Helpers,
    /// The floats narrower than Python's own that have been rounded to.
    emulated: BTreeSet<String>,
}

/// The lines of a file: its head, its imports, and then its definitions.
pub(super) fn module(head: &[String], imports: Vec<String>, parts: Vec<String>) -> Vec<String> {
    let mut text = code::comments("#", head);
    if !imports.is_empty() {
        text.push(String::new());
        text.extend(imports);
    }
    text.extend(parts.into_iter().flat_map(|part| [String::new(), String::new(), part]));
    text
}

impl Python {
    pub(in crate::emit) fn new() -> Self {
        Self { helpers: Helpers::new("_".into()), ..Self::default() }
    }

    /// The name of the context that does decimal arithmetic.
    fn context(&mut self, digits: u8) -> Code {
        let limit = Decimal::EXPONENT_LIMIT;
        let definition = format!(
            "@ = decimal.Context({digits}, decimal.ROUND_HALF_EVEN, -{limit}, {limit}, traps=[])"
        );
        Code::atom(self.helpers.define(&format!("DIGITS_{digits}"), &definition))
    }

    /// A number of Python's brought into a type: rounded if it is a float, wrapped if an integer.
    fn fitted(&mut self, ty: Type, code: &Code) -> Code {
        let definition = match (ty, shape(ty).or((ty == Type::F32).then_some((24, -149, 128)))) {
            (Type::F64, _) => return code.clone(),
            (Type::Decimal(digits), _) => {
                return self.context(digits).method("create_decimal", &[code]);
            }
            (_, Some((digits, least, top))) => {
                self.emulated.insert(ty.to_string());
                format!(
                    r#"def @(v):
    """The nearest {ty}, ties to even."""
    if not math.isfinite(v):
        return v
    unit = 2.0 ** max(math.frexp(v)[1] - {digits}, {least})
    size = round(abs(v) / unit) * unit
    return math.copysign(size if size < 2.0**{top} else math.inf, v)"#
                )
            }
            _ if !ty.is_signed() => {
                return code.infix("&", &Code::number(format!("{:#x}", ty.mask())));
            }
            _ => format!(
                r#"def @(n):
    """Wraps to a signed integer of {0} bits."""
    return (n + 2**{1}) % 2**{0} - 2**{1}"#,
                ty.width(),
                ty.width() - 1
            ),
        };
        self.helpers.call(&ty.to_string(), &definition, &[code])
    }

    fn float(&mut self, op: Real, operation: &Operation) -> Code {
        let &Operation { name, ty, by_constant, .. } = operation;
        let ((a, b), operands) = (operation.ends(), &operation.all()[..]);
        let rounded = match op {
            Real::Neg => return a.prefixed("-"),
            Real::Abs => return Code::call("abs", operands),
            Real::CopySign => return Code::call("math.copysign", operands),
            Real::Round | Real::Floor | Real::Trunc => {
                let module = if op == Real::Round { "" } else { "math." };
                let definition = format!(
                    "def @(v):\n    return math.copysign({module}{name}(v), v) if math.isfinite(v) else v"
                );
                return self.helpers.call(name, &definition, operands);
            }
            Real::Rem => return self.helpers.call("fmod", FMOD, operands),
            Real::Call => Code::call(&format!("math.{}", operation.name), operands),
            Real::Sqrt => self.helpers.call("sqrt", SQRT, operands),
            Real::Div if by_constant => a.infix("/", b),
            Real::Div => self.helpers.call("divide", DIVIDE, operands),
            Real::Fma if ty == Type::F64 => self.helpers.call("fma", FMA, operands),
            Real::Fma => {
                self.helpers.define("to_odd", TO_ODD);
                self.helpers.call("fma_to_odd", FMA_TO_ODD, operands)
            }
            Real::Arithmetic(sign) => a.infix(sign, b),
        };
        self.fitted(ty, &rounded)
    }

    fn decimal(&mut self, op: Real, digits: u8, operands: &[&Code]) -> Code {
        let whole = |mode: &str| {
            operands[0].method("to_integral_value", &[&Code::atom(format!("decimal.ROUND_{mode}"))])
        };
        let name = match op {
            Real::Round => return whole("HALF_EVEN"),
            Real::Floor => return whole("FLOOR"),
            Real::Trunc => return whole("DOWN"),
            Real::Neg => return operands[0].method("copy_negate", &[]),
            Real::Abs => return operands[0].method("copy_abs", &[]),
            Real::CopySign => return operands[0].method("copy_sign", &operands[1..]),
            Real::Rem => return self.helpers.call("remainder", REMAINDER, operands),
            Real::Arithmetic("+") => "add",
            Real::Arithmetic("-") => "subtract",
            Real::Arithmetic(_) => "multiply",
            Real::Div => "divide",
            Real::Fma => "fma",
            Real::Sqrt => "sqrt",
            Real::Call => unreachable!("a call takes binary floats"),
        };
        self.context(digits).method(name, operands)
    }

    fn integer(&mut self, op: Whole, operation: &Operation) -> Code {
        let (&Operation { ty, overflow, .. }, (a, b)) = (operation, operation.ends());
        let exact = match op {
            Whole::Bitwise(sign) => return a.infix(sign, b),
            Whole::Shr => return a.infix(">>", b),
            Whole::Div if ty.is_signed() => {
                return self.helpers.call("quotient", QUOTIENT, &[a, b]);
            }
            Whole::Rem if ty.is_signed() => return self.helpers.call("rest", REST, &[a, b]),
            Whole::Div => return a.infix("//", b),
            Whole::Rem => return a.infix("%", b),
            Whole::LeadingZeros => {
                let length = Code::call("int.bit_length", &[a]);
                return Code::number(ty.width().to_string()).infix("-", &length);
            }
            Whole::Product { shift, rounds } => {
                let (product, half) = (a.infix("*", b), Code::atom(format!("2**{}", shift - 1)));
                let product = if rounds { product.infix("+", &half) } else { product };
                product.infix(">>", &Code::number(shift.to_string()))
            }
            Whole::Abs => Code::call("abs", &[a]),
            Whole::Neg => a.prefixed("-"),
            Whole::Not => a.prefixed("~"),
            Whole::Shl => a.infix("<<", b),
            Whole::Arithmetic(sign) => a.infix(sign, b),
        };
        if overflow == Overflow::Possible { self.fitted(ty, &exact) } else { exact }
    }

    fn convert(&mut self, operation: &Operation, a: &Code) -> Code {
        let &Operation { from, ty: to, overflow, .. } = operation;
        match to {
            _ if from == Type::Bool => Code::call("int", &[a]),
            _ if from.is_integer() && to.is_integer() && overflow == Overflow::Never => a.clone(),
            _ if !from.is_integer() && to.is_integer() => {
                let (least, greatest) = to.limits();
                let definition = format!(
                    "def @(v):\n    return 0 if v != v else int(min(max(v, {least}), {greatest}))"
                );
                self.helpers.call(&format!("to_{to}"), &definition, &[a])
            }
            Type::F32 if from.is_integer() && from.width() == 64 => {
                self.helpers.define("to_odd", TO_ODD);
                let definition = "def @(n):\n    return $to_odd(float(n), n - int(float(n)))";
                let odd = self.helpers.call("float_to_odd", definition, &[a]);
                self.fitted(to, &odd)
            }
            _ if from.is_integer() && to.is_float() => self.fitted(to, &Code::call("float", &[a])),
            _ => self.fitted(to, a),
        }
    }

    fn bitcast(&mut self, operation: &Operation, a: &Code) -> Code {
        let &Operation { from, ty: to, .. } = operation;
        let letter = |ty| match ty {
            Type::F16 => 'e',
            Type::F32 | Type::Bf16 => 'f',
            Type::F64 => 'd',
            Type::I16 => 'h',
            Type::U16 => 'H',
            Type::I32 => 'i',
            Type::U32 => 'I',
            Type::I64 => 'q',
            _ => 'Q',
        };
        let (before, after) = match (from, to) {
            _ if from.is_integer() && to.is_integer() => return self.convert(operation, a),
            (Type::Bf16, _) => ("", "[2:]"),
            (_, Type::Bf16) => ("bytes(2) + ", ""),
            _ => ("", ""),
        };
        let definition = format!(
            "def @(v):\n    return struct.unpack(\"<{}\", {before}struct.pack(\"<{}\", v){after})[0]",
            letter(to),
            letter(from)
        );
        let name = code::bitcast_name(from, to);
        self.helpers.call(&name, &definition, &[a])
    }
}

impl Dialect for Python {
    fn comment_marker(&self) -> &'static str {
        "#"
    }

    fn is_reserved(&self, name: &str) -> bool {
        code::is_among(name, KEYWORDS)
    }

    fn supports(&self, ty: Type) -> bool {
        !ty.is_word()
    }

    fn literal(&mut self, ty: Type, bits: u64) -> Code {
        match ty.to_f64(bits) {
            _ if ty == Type::Bool => Code::atom(if bits == 0 { "False" } else { "True" }),
            _ if ty.is_decimal() => Code::atom(format!("Decimal(\"{}\")", ty.show(bits))),
            _ if ty.is_integer() => Code::number(code::integer(ty, bits)),
            x if x.is_finite() => Code::number(format!("{x:?}")),
            x if x.is_nan() => Code::atom("math.nan"),
            x => Code::number(if x < 0.0 { "-math.inf" } else { "math.inf" }),
        }
    }

    fn operation(&mut self, operation: &Operation) -> Code {
        let (&Operation { action, name, from, .. }, (a, b)) = (operation, operation.ends());
        match (action, from) {
            (Action::Select, _) => {
                let [then, otherwise] = [&operation.operands[1], b].map(|v| v.within(Binding::Sum));
                let test =
                    if a.text.contains(" if ") { a.within(Binding::Sum) } else { a.to_string() };
                Code::new(format!("{then} if {test} else {otherwise}"), Binding::Loose)
            }
            (Action::Lookup, _) => Code::atom(format!("{b}[{a}]")),
            (Action::Convert, _) => self.convert(operation, a),
            (Action::Bitcast, _) => self.bitcast(operation, a),
            (Action::Not, _) => Code { binding: Binding::Loose, ..a.prefixed("not ") },
            (Action::And | Action::Or, _) => a.infix(name, b),
            // The operators would raise an exception for NaN.
            (Action::Compare(sign @ ("<" | "<=")), Type::Decimal(_)) => {
                Code::call("float", &[&a.method("compare", &[b])]).infix(sign, &Code::number("0"))
            }
            (Action::Compare(sign), _) => a.infix(sign, b),
            // Python's own keep their first operand unless the second is strictly beyond it.
            (Action::Extreme(_), _) => Code::call(name, &[b, a]),
            (Action::Real(op), Type::Decimal(digits)) => self.decimal(op, digits, &operation.all()),
            (Action::Real(op), _) => self.float(op, operation),
            (Action::Whole(op), _) => self.integer(op, operation),
        }
    }

    fn declare(&mut self, name: &str, _: Type, code: &Code, _: bool) -> String {
        format!("{name} = {code}")
    }

    fn table(&mut self, name: &str, _: Type, _: usize) -> [String; 2] {
        [format!("{name} = ("), ")".into()]
    }

    fn branch(&mut self, test: &Code, names: &[(String, Type)], arms: [Arm; 2]) -> Vec<String> {
        let mut lines = Vec::new();
        for (opening, arm) in [format!("if {test}:"), "else:".into()].into_iter().zip(arms) {
            let assignments =
                names.iter().zip(arm.values).map(|((name, _), v)| format!("{name} = {v}"));
            lines.push(opening);
            lines.extend(indent(arm.lines.into_iter().chain(assignments)));
        }
        lines
    }

    fn finish(&mut self, name: &str, mut head: Vec<String>, body: Body) -> Vec<String> {
        let Body { parameters, mut lines, results, result_type, .. } = body;
        for x in parameters.iter().rev().filter(|x| !x.ty.is_integer() && x.ty != Type::F64) {
            lines.insert(0, format!("{} = {}", x.name, self.fitted(x.ty, &Code::atom(&x.name))));
        }
        let values: Vec<&str> = results.iter().map(|code| code.text.as_str()).collect();
        lines.push(format!("return {}", values.join(", ")));
        let hint = |ty: Type| match ty {
            Type::Decimal(_) => "Decimal",
            _ if ty.is_float() => "float",
            _ => "int",
        };
        let t = hint(result_type);
        let output = if results.len() == 2 { format!("tuple[{t}, {t}]") } else { t.to_owned() };
        let listed: Vec<_> =
            parameters.iter().map(|x| format!("{}: {}", x.name, hint(x.ty))).collect();
        let signature = format!("def {name}({}) -> {output}:", listed.join(", "));
        let mut parts = std::mem::take(&mut self.helpers.definitions);
        parts.push([signature].into_iter().chain(indent(lines)).collect::<Vec<_>>().join("\n"));

        let imports = [
            ("decimal.", "import decimal"),
            ("math.", "import math"),
            ("struct.", "import struct"),
            ("Decimal", "from decimal import Decimal"),
            ("Fraction(", "from fractions import Fraction"),
        ];
        let imports =
            imports.iter().filter(|(word, _)| parts.iter().any(|part| part.contains(word)));
        let imports: Vec<String> = imports.map(|&(_, line)| line.to_owned()).collect();

        let mut needs = String::from("It needs only Python's standard library.");
        for ty in &self.emulated {
            needs += &format!(" Each {ty} is held in a float, and rounded by a helper.");
        }
        head.extend([String::new(), needs]);
        module(&head, imports, parts)
    }
}

const SQRT: &str = "def @(v):
    return math.sqrt(v) if v >= 0 else math.nan";

const FMOD: &str = "def @(a, b):
    return math.fmod(a, b) if math.isfinite(a) and b != 0 else math.nan";

const DIVIDE: &str = "def @(a, b):
    return a / b if b != 0 else a * math.copysign(math.inf, b)";

const FMA: &str = r#"def @(a, b, c):
    """a * b + c, rounded once."""
    if not (math.isfinite(a) and math.isfinite(b)) or a == 0 or b == 0:
        return a * b + c
    if not math.isfinite(c):
        return c
    exact = Fraction(a) * Fraction(b) + Fraction(c)
    try:
        return float(exact)
    except OverflowError:
        return math.inf if exact > 0 else -math.inf"#;

const TO_ODD: &str = r#"def @(v, lost):
    """v + lost, rounded to odd, so that rounding it again is harmless."""
    if not math.isfinite(v) or lost == 0 or v / math.ulp(v) % 2 == 1:
        return v
    return math.nextafter(v, lost * math.inf)"#;

const FMA_TO_ODD: &str = "def @(a, b, c):
    product = a * b
    total = product + c
    part = total - product
    return $to_odd(total, (product - (total - part)) + (c - part))";

const REMAINDER: &str = r#"def @(a, b):
    """The exact remainder, however long the quotient."""
    return decimal.Context(1000, traps=[]).remainder(a, b)"#;

const QUOTIENT: &str = "def @(a, b):
    return a // b if (a < 0) == (b < 0) else -(-a // b)";

const REST: &str = "def @(a, b):
    return a % abs(b) if a >= 0 else -(-a % abs(b))";
