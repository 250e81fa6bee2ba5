//! C99.

use super::code::{self, Binding, Code, Helpers, indent};
use super::printer::{self, Arm, Body, Dialect, Operation, Overflow};
use crate::routine::{Op, Type};

const KEYWORDS: &str = "alignas alignof asm auto bool break case char class const constexpr continue \
    default delete do double else enum extern false float for goto if inline int linux long main new \
    nullptr register restrict return short signed sizeof static struct switch template this true \
    typedef typeof union unix unsigned void volatile while fabs fabsf floor floorf fma fmaf fmod \
    fmodf copysign copysignf frexp ldexp rint rintf trunc truncf isinf isnan isfinite signbit \
    INFINITY NAN NULL HUGE_VAL";

/// Functions of doubles that a compiler knows. With `f` or `l` added they take the other floats.
const LIBRARY: &str = "abs acos acosh asin asinh atan atan2 atanh cbrt ceil cos cosh erf erfc exp \
    exp10 exp2 expm1 fmax fmin gamma hypot j0 j1 lgamma log log10 log1p log2 logb nan pow round sin \
    sincos sinh sqrt tan tanh tgamma y0 y1";

#[derive(Default)]
pub(super) struct C {
    helpers: Helpers,
    /// Whether the bits matter, so that the compiler must be kept from changing the arithmetic.
    exact: bool,
    floats: bool,
    fused: bool,
    narrow: Option<Type>,
    signed_shifts: bool,
}

/// Whether a function of this name would clash with the C library's.
pub(super) fn clashes(name: &str, ty: Type, results: usize) -> bool {
    let known = |name: &str| LIBRARY.split(' ').any(|known| known == name);
    let single = name.strip_suffix('f').is_some_and(known);
    let long = name.strip_suffix('l').is_some_and(known);
    let replaces = (single && ty == Type::F32 || known(name) && ty == Type::F64)
        && results == 1 + usize::from(name.starts_with("sincos"))
        && !["abs", "atan2", "fm", "hypot", "nan", "pow"]
            .iter()
            .any(|other| name.starts_with(other));
    (known(name) || single || long) && !replaces
}

pub(super) fn type_name(ty: Type) -> String {
    match ty {
        Type::Bool => "bool".into(),
        Type::F64 => "double".into(),
        _ if ty.is_float() => "float".into(),
        _ => format!("{}int{}_t", if ty.is_signed() { "" } else { "u" }, ty.width()),
    }
}

fn cast(ty: Type, code: &Code) -> Code {
    Code::new(format!("({}){}", type_name(ty), code.within(Binding::Prefix)), Binding::Prefix)
}

impl C {
    pub(super) fn new(name: &str, exact: bool) -> Self {
        let helpers = Helpers { prefix: format!("{name}_"), ..Helpers::default() };
        Self { helpers, exact, ..Self::default() }
    }

    /// Rounds to a 16-bit float. Other types are left as they are.
    fn narrowed(&mut self, ty: Type, code: Code) -> Code {
        let Some((digits, least, top)) = shape(ty) else { return code };
        self.narrow = Some(ty);
        let definition = format!(
            "// The nearest {ty}, ties to even.
static float @(double v)
{{
    if (!isfinite(v))
        return (float)v;
    int exponent;
    (void)frexp(v, &exponent);
    const int unit = exponent - {digits} < {least} ? {least} : exponent - {digits};
    const double nearest = ldexp(rint(ldexp(v, -unit)), unit);
    return (float)(fabs(nearest) < 0x1p{top} ? nearest : v * INFINITY);
}}"
        );
        self.helpers.call(&ty.to_string(), &definition, &[&code])
    }

    fn float(&mut self, operation: &Operation, operands: &[&Code]) -> Code {
        let &Operation { op, ty, .. } = operation;
        let library = |name: &str| {
            Code::call(&format!("{name}{}", if ty == Type::F64 { "" } else { "f" }), operands)
        };
        match op {
            Op::Neg => operands[0].prefixed("-"),
            Op::Abs => library("fabs"),
            Op::CopySign => library("copysign"),
            Op::Round => library("rint"),
            Op::Floor => library("floor"),
            Op::Trunc => library("trunc"),
            Op::Rem => library("fmod"),
            Op::Sqrt => self.narrowed(ty, library("sqrt")),
            Op::Fma if ty.width() == 16 => {
                let sum = self.helpers.call("fma_to_odd", FMA_TO_ODD, operands);
                self.narrowed(ty, sum)
            }
            Op::Fma => {
                self.fused = true;
                library("fma")
            }
            _ => self.narrowed(ty, operands[0].infix(code::operator(op, ty), operands[1])),
        }
    }

    fn integer(&mut self, operation: &Operation, operands: &[&Code]) -> Code {
        let &Operation { op, ty, overflow, .. } = operation;
        let (a, b) = (operands[0], operands[operands.len() - 1]);
        // Signed overflow is undefined, and 16-bit operands are promoted to a signed type.
        let risky = ty.is_signed() || ty.width() == 16;
        let unsigned = |code: &Code| cast(Type::integer(ty.width().max(32), false), code);
        let wraps = overflow == Overflow::Possible && risky;
        self.signed_shifts |= ty.is_signed();
        let code = match op {
            Op::MulShift(shift) | Op::MulRound(shift) => return self.product(op, ty, a, b, shift),
            Op::Abs => {
                let (t, negated) =
                    (type_name(ty), cast(ty, &unsigned(&Code::atom("v")).prefixed("-")));
                let definition =
                    format!("static {t} @({t} v)\n{{\n    return v < 0 ? {negated} : v;\n}}");
                return self.helpers.call(&format!("abs_{ty}"), &definition, &[a]);
            }
            Op::Shl if risky => return cast(ty, &unsigned(a).infix("<<", b)),
            Op::Shl | Op::Shr if a.literal => cast(ty, a).infix(code::operator(op, ty), b),
            Op::Neg if wraps => return cast(ty, &unsigned(a).prefixed("-")),
            Op::Add | Op::Sub | Op::Mul if wraps => {
                return cast(ty, &unsigned(a).infix(code::operator(op, ty), &unsigned(b)));
            }
            Op::Neg | Op::Not => a.prefixed(code::operator(op, ty)),
            _ => a.infix(code::operator(op, ty), b),
        };
        if ty.width() == 16 { cast(ty, &code) } else { code }
    }

    fn product(&mut self, op: Op, ty: Type, a: &Code, b: &Code, shift: u8) -> Code {
        let rounds = matches!(op, Op::MulRound(_));
        if (ty, shift, rounds) == (Type::U64, 64, false) {
            return self.helpers.call("mul_high", MUL_HIGH, &[a, b]);
        }
        let t = type_name(ty);
        let head = format!("static {t} @({t} a, {t} b, int n)\n{{");
        let floor = if ty.width() < 64 {
            let wide = type_name(Type::integer(2 * ty.width(), ty.is_signed()));
            format!("    return ({t})((({wide})a * b) >> n);")
        } else {
            self.helpers.define("mul_high", MUL_HIGH);
            let sign = "\n        - (a < 0 ? (uint64_t)b : 0) - (b < 0 ? (uint64_t)a : 0)";
            format!(
                "    const uint64_t low = (uint64_t)a * (uint64_t)b;
    const uint64_t high = $mul_high((uint64_t)a, (uint64_t)b){};
    return n < 64 ? ({t})(high << 1 << (63 - n) | low >> n) : ({t})high >> (n - 64);",
                if ty.is_signed() { sign } else { "" }
            )
        };
        let shift = Code::number(shift.to_string());
        let floor = format!("// a * b / 2^n, rounded down.\n{head}\n{floor}\n}}");
        if !rounds {
            return self.helpers.call(&format!("mul_shift_{ty}"), &floor, &[a, b, &shift]);
        }
        let nearest = if ty.width() < 64 {
            let wide = type_name(Type::integer(2 * ty.width(), ty.is_signed()));
            format!("({t})((((({wide})a * b) >> (n - 1)) + 1) >> 1)")
        } else {
            let floor = self.helpers.define(&format!("mul_shift_{ty}"), &floor);
            format!("({t})((uint64_t){floor}(a, b, n)\n        + ({floor}(a, b, n - 1) & 1))")
        };
        let definition =
            format!("// a * b / 2^n, to the nearest.\n{head}\n    return {nearest};\n}}");
        self.helpers.call(&format!("mul_round_{ty}"), &definition, &[a, b, &shift])
    }

    fn convert(&mut self, from: Type, to: Type, a: &Code) -> Code {
        if from.is_float() && to.is_integer() {
            let (t, limit) = (type_name(to), type_name(to).to_uppercase().replace("_T", ""));
            let least = if to.is_signed() { format!("{limit}_MIN") } else { "0".into() };
            let definition = format!(
                "// A plain cast is undefined for NaN and for values out of range.
static {t} @(double v)
{{
    if (v > (double){least} && v < (double){limit}_MAX)
        return ({t})v;
    return v > 0 ? {limit}_MAX : v < 0 ? {least} : 0;
}}"
            );
            self.helpers.call(&format!("to_{to}"), &definition, &[a])
        } else if shape(to).is_some() {
            self.narrowed(to, if from.is_float() { a.clone() } else { cast(Type::F64, a) })
        } else {
            self.signed_shifts |= to.is_signed() && from.is_integer();
            cast(to, a)
        }
    }

    fn bitcast(&mut self, from: Type, to: Type, a: &Code) -> Code {
        if !from.is_float() && !to.is_float() {
            return self.convert(from, to, a);
        }
        let (f, t) = (type_name(from), type_name(to));
        let body = match (from, to) {
            (Type::F16, _) => TO_F16_BITS.replace("TYPE", &t),
            (_, Type::F16) => FROM_F16_BITS.to_owned(),
            (Type::Bf16, _) => format!(
                "    const union {{ float from; uint32_t to; }} pun = {{ v }};
    return ({t})(pun.to >> 16);"
            ),
            (_, Type::Bf16) => {
                "    const union { uint32_t from; float to; } pun = { (uint32_t)v << 16 };
    return pun.to;"
                    .to_owned()
            }
            _ => format!(
                "    const union {{ {f} from; {t} to; }} pun = {{ v }};\n    return pun.to;"
            ),
        };
        let name = code::bitcast_name(from, to);
        self.helpers.call(&name, &format!("static {t} @({f} v)\n{{\n{body}\n}}"), &[a])
    }

    fn needs(&self) -> String {
        let mut needs = String::from("C99.");
        if self.floats && self.exact {
            needs += " Each operation must round once, to nearest, in its own type: no -ffast-math, \
                no x87 registers, and no contraction (the pragmas, or -ffp-contract=off, see to that).";
        }
        if self.fused {
            needs +=
                " It calls fma, which is quick only in hardware: on x86-64, compile with -mfma.";
        }
        if let Some(ty) = self.narrow {
            needs += &format!(" Each {ty} is held in a float, and rounded by a helper.");
        }
        if self.signed_shifts {
            needs += " Signed integers must shift and narrow in two's complement, as is usual.";
        }
        needs
    }
}

/// A 16-bit float's significant bits, and the exponents of its least step and of its overflow.
pub(super) fn shape(ty: Type) -> Option<(i32, i32, i32)> {
    match ty {
        Type::F16 => Some((11, -24, 16)),
        Type::Bf16 => Some((8, -133, 128)),
        _ => None,
    }
}

impl Dialect for C {
    fn is_reserved(&self, name: &str) -> bool {
        let families = ["M_", "FP_", "INT", "UINT"];
        KEYWORDS.split(' ').any(|word| word == name)
            || name.ends_with("_t")
            || families.iter().any(|family| name.starts_with(family))
                && !name.ends_with(char::is_numeric)
    }

    fn supports(&self, ty: Type) -> bool {
        !ty.is_decimal() && !ty.is_word()
    }

    fn literal(&mut self, ty: Type, bits: u64) -> Code {
        let x = ty.to_f64(bits);
        let infinite = |text| cast(ty, &Code::number(text));
        Code::number(match ty {
            Type::Bool => (bits != 0).to_string(),
            _ if x.is_nan() => return infinite("NAN"),
            _ if x.is_infinite() => {
                return infinite(if x < 0.0 { "-INFINITY" } else { "INFINITY" });
            }
            Type::F64 => code::float(ty, bits),
            _ if ty.is_float() => code::float(ty, bits) + "f",
            _ if ty.is_signed() && ty.to_int(bits) == ty.limits().0 => {
                format!("INT{}_MIN", ty.width())
            }
            Type::U32 | Type::U64 => code::integer(ty, bits) + "u",
            _ => code::integer(ty, bits),
        })
    }

    fn operation(&mut self, operation: &Operation) -> Code {
        let &Operation { op, ty, from, .. } = operation;
        let mut operands: Vec<&Code> = operation.operands.iter().collect();
        // A number takes its width from the other operand, unless that is a number too.
        let place = usize::from(op == Op::Select);
        let widened = cast(ty, operands[place]);
        let is_long = ty.is_integer() && ty.width() == 64 && (from == ty || op == Op::Select);
        if is_long && operands[place..].iter().all(|operand| operand.literal) {
            operands[place] = &widened;
        }
        let a = operands[0];
        self.floats |= ty.is_float();
        match op {
            Op::Select => a.ternary(operands[1], operands[2]),
            Op::Lookup(_) => Code::atom(format!("{}[{a}]", operands[1])),
            Op::Convert => self.convert(from, ty, a),
            Op::Bitcast => self.bitcast(from, ty, a),
            Op::Not if ty == Type::Bool => Code { binding: Binding::Loose, ..a.prefixed("!") },
            _ if ty == Type::Bool => a.infix(code::operator(op, from), operands[1]),
            _ if ty.is_float() => self.float(operation, &operands),
            _ => self.integer(operation, &operands),
        }
    }

    fn declare(&mut self, name: &str, ty: Type, code: &Code, _: bool) -> String {
        format!("const {} {name} = {code};", type_name(ty))
    }

    fn table(&mut self, name: &str, ty: Type, length: usize) -> [String; 2] {
        [format!("static const {} {name}[{length}] = {{", type_name(ty)), "};".into()]
    }

    fn branch(&mut self, test: &Code, names: &[(String, Type)], arms: [Arm; 2]) -> Vec<String> {
        let variables = names.iter().map(|(name, ty)| format!("{} {name};", type_name(*ty)));
        variables.chain(printer::braced(&format!("({test})"), names, arms)).collect()
    }

    fn finish(&mut self, name: &str, mut head: Vec<String>, body: Body) -> Vec<String> {
        let Body { argument: (x, from), mut lines, results, result_names: [p, q], .. } = body;
        if !body.argument_is_used {
            lines.insert(0, format!("(void){x};"));
        } else if shape(from).is_some() {
            lines.insert(0, format!("{x} = {};", self.narrowed(from, Code::atom(&x))));
        }
        let (f, t) = (type_name(from), type_name(body.result_type));
        let signature = if let [first, second] = &results[..] {
            lines.extend([format!("*{p} = {first};"), format!("*{q} = {second};")]);
            format!("void {name}({f} {x}, {t} *{p}, {t} *{q})")
        } else {
            lines.push(format!("return {};", results[0]));
            format!("{t} {name}({f} {x})")
        };
        let function = [signature, "{".into()].into_iter().chain(indent(lines)).chain(["}".into()]);
        let mut parts = std::mem::take(&mut self.helpers.definitions);
        parts.push(function.collect::<Vec<_>>().join("\n"));

        let uses = |words: &[&str]| words.iter().any(|word| parts.iter().any(|p| p.contains(word)));
        let mathematical = [
            "fabs", "fma", "fmod", "copysign", "rint", "floor", "trunc", "ldexp", "sqrt", "INF",
            "NAN",
        ];
        let headers = [
            ("math", uses(&mathematical)),
            ("stdbool", uses(&["bool ", "true", "false"])),
            ("stdint", uses(&["_t ", "_t)", "_MIN"])),
        ];
        let headers = headers.iter().filter(|(_, used)| *used);
        let includes: Vec<_> =
            headers.map(|(header, _)| format!("#include <{header}.h>")).collect();
        if self.floats && self.exact {
            parts.insert(0, STRICT.into());
            parts.push(END_STRICT.into());
        }
        parts.insert(0, includes.join("\n"));

        head.extend([String::new(), self.needs()]);
        let mut text: Vec<_> = head.iter().flat_map(|text| code::comment("//", text)).collect();
        text.extend(
            parts.into_iter().filter(|part| !part.is_empty()).flat_map(|p| [String::new(), p]),
        );
        text
    }
}

const STRICT: &str = r#"#ifdef __FAST_MATH__
#error "this routine depends on exact rounding: compile it without -ffast-math"
#endif
#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC push_options
#pragma GCC optimize("fp-contract=off")
#else
#pragma STDC FP_CONTRACT OFF
#endif"#;

const END_STRICT: &str = "#if defined(__GNUC__) && !defined(__clang__)
#pragma GCC pop_options
#endif";

const MUL_HIGH: &str = "// The high half of a 128-bit product.
static uint64_t @(uint64_t a, uint64_t b)
{
#ifdef __SIZEOF_INT128__
    return (uint64_t)(((__uint128_t)a * b) >> 64);
#else
    const uint64_t a0 = a & 0xffffffffu, a1 = a >> 32, b0 = b & 0xffffffffu, b1 = b >> 32;
    const uint64_t middle = a1 * b0 + ((a0 * b0) >> 32);
    return a1 * b1 + (middle >> 32) + ((a0 * b1 + (middle & 0xffffffffu)) >> 32);
#endif
}";

const FMA_TO_ODD: &str = "// a * b + c, rounded to odd, so that rounding it again is harmless.
static double @(double a, double b, double c)
{
    const double product = a * b, sum = product + c, part = sum - product;
    const double lost = (product - (sum - part)) + (c - part);
    const union { double from; uint64_t to; } pun = { sum };
    return isfinite(sum) && lost != 0 && pun.to % 2 == 0 ? nextafter(sum, lost * INFINITY) : sum;
}";

const TO_F16_BITS: &str = "    const unsigned sign = signbit(v) ? 0x8000u : 0;
    if (!isfinite(v))
        return (TYPE)(sign | (isnan(v) ? 0x7e00u : 0x7c00u));
    const int exponent = fabsf(v) < 0x1p-14f ? -14 : ilogbf(v);
    const unsigned units = (unsigned)ldexpf(fabsf(v), 10 - exponent);
    return (TYPE)(sign | (((unsigned)(exponent + 14) << 10) + units));";

const FROM_F16_BITS: &str = "    const int field = (v >> 10) & 31, fraction = v & 1023;
    const float size = field == 31 ? (fraction ? NAN : INFINITY)
        : field == 0 ? ldexpf((float)fraction, -24) : ldexpf((float)(fraction + 1024), field - 25);
    return v & 0x8000 ? -size : size;";
