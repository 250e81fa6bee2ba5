//! JavaScript. A number holds every type but the 64-bit integers, which are `BigInt`s.

use crate::emit::action::{Action, Real, Whole};
use crate::emit::code::{self, Binding, Code, Helpers, indent, shape};
use crate::emit::printer::{self, Arm, Body, Dialect, Operation, Overflow};
use crate::routine::Type;

const KEYWORDS: &str = "arguments await break case catch class const continue debugger default \
    delete do else enum eval export extends false finally for function if implements import in \
    instanceof interface let new null package private protected public return static super switch \
    this throw true try typeof undefined var void while with yield ArrayBuffer BigInt DataView \
    Infinity Math NaN Number Object";

pub(in crate::emit) struct JavaScript {
    helpers: Helpers,
}

fn is_big(ty: Type) -> bool {
    ty.is_integer() && ty.width() == 64
}

fn number(value: impl ToString) -> Code {
    Code::number(value.to_string())
}

/// The name by which typed arrays and views know a type.
fn element(ty: Type) -> String {
    let big = if is_big(ty) { "Big" } else { "" };
    match ty {
        Type::F64 => "Float64".into(),
        _ if ty.is_float() => "Float32".into(),
        _ => format!("{big}{}{}", if ty.is_signed() { "Int" } else { "Uint" }, ty.width()),
    }
}

/// A whole number below 2^53, or a `BigInt`, wrapped to an integer type.
fn wrapped(ty: Type, a: &Code) -> Code {
    let spare = number(32_u32.saturating_sub(ty.width()));
    match ty {
        Type::I64 => Code::call("BigInt.asIntN", &[&number(64), a]),
        Type::U64 => Code::call("BigInt.asUintN", &[&number(64), a]),
        Type::I32 => a.infix("|", &number(0)),
        Type::U32 => a.infix(">>>", &number(0)),
        _ if ty.is_signed() => a.infix("<<", &spare).infix(">>", &spare),
        _ => a.infix("&", &number(format!("{:#x}", ty.mask()))),
    }
}

impl JavaScript {
    pub(in crate::emit) fn new(name: &str) -> Self {
        Self { helpers: Helpers::new(format!("{name}_")) }
    }

    /// Defines a function, given its parameters and its statements, and calls it.
    fn helper(&mut self, name: &str, parameters: &str, body: &str, on: &[&Code]) -> Code {
        if body.contains("$view") {
            self.helpers.define("view", "const @ = new DataView(new ArrayBuffer(8));");
        }
        let body: Vec<_> = indent(body.lines().map(String::from)).collect();
        self.helpers.call(
            name,
            &format!("function @({parameters}) {{\n{}\n}}", body.join("\n")),
            on,
        )
    }

    /// A double, rounded to a float of any width.
    fn rounded(&mut self, ty: Type, a: &Code) -> Code {
        let Some((digits, least, top)) = shape(ty) else {
            return if ty == Type::F32 { Code::call("Math.fround", &[a]) } else { a.clone() };
        };
        let (least, greatest, shift) = (1023 + least + digits - 1, 1023 + top, 53 - digits);
        let body = format!(
            "// Adding a power of two with the right last place does the rounding.
$view.setFloat64(0, Math.abs(v));
const exponent = Math.min(Math.max($view.getUint16(0) >> 4, {least}), {greatest});
$view.setUint32(0, (exponent + {shift}) << 20);
$view.setUint32(4, 0);
const size = (Math.abs(v) + $view.getFloat64(0)) - $view.getFloat64(0);
return Math.sign(v) * (size < {:?} ? size : Infinity);",
            libm::exp2(top.into())
        );
        self.helper(&ty.to_string(), "v", &body, &[a])
    }

    fn float(&mut self, op: Real, operation: &Operation) -> Code {
        let (&Operation { name, ty, .. }, (a, b)) = (operation, operation.ends());
        let operands = &operation.all()[..];
        let exact = match op {
            Real::Neg => return a.prefixed("-"),
            Real::Abs | Real::Floor | Real::Trunc => {
                return Code::call(&format!("Math.{name}"), operands);
            }
            Real::CopySign => return self.helper(name, "a, b", COPYSIGN, operands),
            Real::Round => return self.helper(name, "v", ROUND, operands),
            Real::Rem => return a.infix("%", b),
            // A fused operation on doubles has been refused.
            Real::Fma => {
                self.helper("to_odd", "v, lost", TO_ODD, &[]);
                self.helper("fma_to_odd", "a, b, c", FMA_TO_ODD, operands)
            }
            Real::Sqrt | Real::Call => Code::call(&format!("Math.{name}"), operands),
            Real::Div => a.infix("/", b),
            Real::Arithmetic(sign) => a.infix(sign, b),
        };
        self.rounded(ty, &exact)
    }

    fn integer(&mut self, op: Whole, operation: &Operation) -> Code {
        let (&Operation { ty, last, overflow, .. }, (a, b)) = (operation, operation.ends());
        let big = is_big(ty);
        let count = || match (big, is_big(last) && !b.literal) {
            (true, _) if b.literal => number(format!("{b}n")),
            (true, false) => Code::call("BigInt", &[b]),
            (false, true) => Code::call("Number", &[b]),
            _ => b.clone(),
        };
        let exact = match op {
            Whole::Shr => return a.infix(if ty == Type::U32 { ">>>" } else { ">>" }, &count()),
            Whole::LeadingZeros if big => return self.helper("clz64", "v", CLZ_64, &[a]),
            Whole::LeadingZeros => {
                let zeros = Code::call("Math.clz32", &[a]);
                return if ty == Type::U32 {
                    zeros
                } else {
                    zeros.infix("-", &number(32 - ty.width()))
                };
            }
            Whole::Product { shift, rounds } if ty.width() == 32 => {
                self.product(a, b, shift, rounds)
            }
            Whole::Product { shift, rounds } => {
                let n = if big { "n" } else { "" };
                let (product, half) =
                    (a.infix("*", b), number(format!("{}{n}", 1_u128 << (shift - 1))));
                let product = if rounds { product.infix("+", &half) } else { product };
                match big {
                    true => product.infix(">>", &number(format!("{shift}n"))),
                    false => {
                        Code::call("Math.floor", &[&product.infix("/", &number(1_u64 << shift))])
                    }
                }
            }
            Whole::Arithmetic("*") if !big => Code::call("Math.imul", &[a, b]),
            Whole::Arithmetic(sign) | Whole::Bitwise(sign) => a.infix(sign, b),
            Whole::Abs if big => self.helper("abs", "v", "return v < 0n ? -v : v;", &[a]),
            Whole::Abs => Code::call("Math.abs", &[a]),
            Whole::Div => a.infix("/", b),
            Whole::Rem => a.infix("%", b),
            Whole::Neg => a.prefixed("-"),
            Whole::Not => a.prefixed("~"),
            Whole::Shl => a.infix("<<", &count()),
        };
        // Wrapping also truncates a quotient, clears a minus zero, and makes 32 bits unsigned again.
        let is_plain = match op {
            _ if big => true,
            Whole::Arithmetic("+" | "-") | Whole::Abs => true,
            Whole::Arithmetic(_) | Whole::Bitwise(_) | Whole::Shl => ty != Type::U32,
            _ => false,
        };
        if is_plain && overflow == Overflow::Never { exact } else { wrapped(ty, &exact) }
    }

    /// A number with the low 32 bits of `a * b / 2^shift`. The product is taken in two parts, each of
    /// which a double holds.
    fn product(&mut self, a: &Code, b: &Code, shift: u8, rounds: bool) -> Code {
        let power = |n: u8| format!("{:?}", libm::exp2(n.into()));
        let half = |n: u8| if rounds { format!(" + {}", power(n - 1)) } else { String::new() };
        let value = if shift <= 16 {
            let low = format!("Math.floor((low{}) / {})", half(shift), power(shift));
            format!("(high << {}) + {low}", 16 - shift)
        } else {
            let (half, scale) = (half(shift - 16), power(shift - 16));
            format!("Math.floor((high + Math.floor(low / 65536){half}) / {scale})")
        };
        let body = format!(
            "const high = a * Math.floor(b / 65536), low = a * (b & 0xffff);\nreturn {value};"
        );
        let name = format!("mul_{}{shift}", if rounds { "round" } else { "shift" });
        self.helper(&name, "a, b", &body, &[a, b])
    }

    fn convert(&mut self, operation: &Operation, a: &Code) -> Code {
        let &Operation { from, ty: to, overflow, .. } = operation;
        let held = |a: &Code| Code::call(if is_big(to) { "BigInt" } else { "Number" }, &[a]);
        let (least, greatest) = to.limits();
        match to {
            _ if from == Type::Bool => held(a),
            _ if from.is_float() && to.is_integer() => {
                let (n, whole) = if is_big(to) {
                    ("n", "BigInt(Math.trunc(v))")
                } else {
                    ("", "Math.trunc(v) + 0")
                };
                let body = format!(
                    "if (v > {least} && v < {}) return {whole};
return v > 0 ? {greatest}{n} : v < 0 ? {least}{n} : 0{n};",
                    greatest + 1
                );
                self.helper(&format!("to_{to}"), "v", &body, &[a])
            }
            Type::F32 if is_big(from) => {
                self.helper("to_odd", "v, lost", TO_ODD, &[]);
                let body = "return $to_odd(Number(n), Number(n - BigInt(Number(n))));";
                let odd = self.helper("number_to_odd", "n", body, &[a]);
                self.rounded(to, &odd)
            }
            _ if to.is_float() => self.rounded(to, &if is_big(from) { held(a) } else { a.clone() }),
            _ if is_big(from) && !is_big(to) => {
                wrapped(to, &held(&Code::call("BigInt.asIntN", &[&number(32), a])))
            }
            _ => {
                let a = if is_big(from) == is_big(to) { a.clone() } else { held(a) };
                if overflow == Overflow::Never { a } else { wrapped(to, &a) }
            }
        }
    }

    fn bitcast(&mut self, operation: &Operation, a: &Code) -> Code {
        let &Operation { from, ty: to, .. } = operation;
        // A view has the high bytes first, and a bf16 is the high half of a float.
        let body = match (from, to) {
            _ if from.is_integer() && to.is_integer() => return self.convert(operation, a),
            (Type::F16, _) => {
                let bits = self.helper("f16_to_bits", "v", F16_TO_BITS, &[a]);
                return if to.is_signed() { wrapped(to, &bits) } else { bits };
            }
            (_, Type::F16) => return self.helper("f16_from_bits", "v", F16_FROM_BITS, &[a]),
            (_, Type::Bf16) => "$view.setInt32(0, v << 16);\nreturn $view.getFloat32(0);".into(),
            _ => format!("$view.set{}(0, v);\nreturn $view.get{}(0);", element(from), element(to)),
        };
        self.helper(&code::bitcast_name(from, to), "v", &body, &[a])
    }
}

impl Dialect for JavaScript {
    fn is_reserved(&self, name: &str) -> bool {
        code::is_among(name, KEYWORDS) || name.ends_with("Array")
    }

    fn supports(&self, ty: Type) -> bool {
        !ty.is_decimal() && !ty.is_word()
    }

    fn outer_prefix(&self) -> Option<&str> {
        Some(&self.helpers.prefix)
    }

    fn literal(&mut self, ty: Type, bits: u64) -> Code {
        number(match ty.to_f64(bits) {
            _ if ty == Type::Bool => (bits != 0).to_string(),
            _ if ty.is_integer() => code::integer(ty, bits) + if is_big(ty) { "n" } else { "" },
            x => format!("{x:?}").replace("inf", "Infinity"),
        })
    }

    fn operation(&mut self, operation: &Operation) -> Code {
        let (&Operation { action, name, from, .. }, (a, b)) = (operation, operation.ends());
        match action {
            Action::Select => a.ternary(&operation.operands[1], b),
            Action::Lookup if is_big(from) => Code::atom(format!("{b}[Number({a})]")),
            Action::Lookup => Code::atom(format!("{b}[{a}]")),
            Action::Convert => self.convert(operation, a),
            Action::Bitcast => self.bitcast(operation, a),
            Action::Not => Code { binding: Binding::Loose, ..a.prefixed("!") },
            Action::And => a.infix("&&", b),
            Action::Or => a.infix("||", b),
            Action::Compare("==") => a.infix("===", b),
            Action::Compare("!=") => a.infix("!==", b),
            Action::Compare(sign) => a.infix(sign, b),
            Action::Extreme(extreme) => {
                self.helper(name, "a, b", &format!("return {} ? a : b;", extreme.test()), &[a, b])
            }
            Action::Real(op) => self.float(op, operation),
            Action::Whole(op) => self.integer(op, operation),
        }
    }

    fn declare(&mut self, name: &str, _: Type, code: &Code, _: bool) -> String {
        format!("const {name} = {code};")
    }

    fn table(&mut self, name: &str, ty: Type, _: usize) -> [String; 2] {
        [format!("const {name} = new {}Array([", element(ty)), "]);".into()]
    }

    fn branch(&mut self, test: &Code, names: &[(String, Type)], arms: [Arm; 2]) -> Vec<String> {
        let variables = names.iter().map(|(name, _)| format!("let {name};"));
        variables.chain(printer::braced(&format!("({test})"), names, arms)).collect()
    }

    fn finish(&mut self, name: &str, mut head: Vec<String>, body: Body) -> Vec<String> {
        let Body { parameters, tables, mut lines, results, result_type, .. } = body;
        for x in parameters.iter().rev().filter(|x| x.ty.is_float() && x.ty != Type::F64) {
            lines.insert(0, format!("{} = {};", x.name, self.rounded(x.ty, &Code::atom(&x.name))));
        }
        lines.push(match &results[..] {
            [first, second] => format!("return [{first}, {second}];"),
            _ => format!("return {};", results[0]),
        });
        let mut needs = String::from(
            "JavaScript, which never fuses or reorders arithmetic. In a module, put `export` before \
             the last function.",
        );
        if parameters.iter().map(|x| x.ty).chain([result_type]).any(is_big) {
            needs += " Integers of 64 bits are passed as BigInts.";
        }
        head.extend([String::new(), needs]);
        let listed: Vec<_> = parameters.iter().map(|x| x.name.as_str()).collect();
        let opening = format!("function {name}({}) {{", listed.join(", "));
        let tables = (!tables.is_empty()).then(|| tables.join("\n"));
        let parts = tables.into_iter().chain(self.helpers.definitions.drain(..)).chain([opening]);
        let mut text = code::comments("//", &head);
        text.extend(parts.flat_map(|part| [String::new(), part]));
        text.extend(indent(lines).chain(["}".into()]));
        text
    }
}

const COPYSIGN: &str = "return b < 0 || Object.is(b, -0) ? -Math.abs(a) : Math.abs(a);";

const ROUND: &str = "// Math.round takes a tie upward. This takes it to the even side.
return Math.abs(v % 1) === 0.5 ? 2 * Math.round(v / 2) : Math.round(v);";

const TO_ODD: &str = "// v + lost, rounded to odd, so that rounding it again is harmless.
$view.setFloat64(0, v);
if ((lost < 0 || lost > 0) && $view.getUint8(7) % 2 === 0) {
    $view.setBigUint64(0, $view.getBigUint64(0) + ((lost > 0) === (v > 0) ? 1n : -1n));
}
return $view.getFloat64(0);";

const FMA_TO_ODD: &str = "const product = a * b, sum = product + c, part = sum - product;
return $to_odd(sum, (product - (sum - part)) + (c - part));";

const CLZ_64: &str = "const high = Number(v >> 32n);
return BigInt(high ? Math.clz32(high) : 32 + Math.clz32(Number(v)));";

const F16_TO_BITS: &str = "$view.setFloat32(0, Math.abs(v) * 1.925929944387236e-34);
const size = Math.abs(v) < Infinity ? $view.getUint32(0) >> 13 : v === v ? 0x7c00 : 0x7e00;
return v < 0 || Object.is(v, -0) ? size | 0x8000 : size;";

const F16_FROM_BITS: &str = "const special = (v & 0x7c00) === 0x7c00 ? 0x7f800000 : 0;
$view.setInt32(0, ((v & 0x8000) << 16) | ((v & 0x7fff) << 13) | special);
return $view.getFloat32(0) * 5.192296858534828e33;";
