//! GLSL and WGSL, which differ in little but their declarations.

use super::code::{self, Binding, Code, Helpers, indent};
use super::printer::{self, Arm, Body, Dialect, Operation, Overflow};
use crate::routine::{Op, Type};

const KEYWORDS: &str = "abs active alias array as asm atomic attribute auto bitcast bool break buffer \
    case cast centroid class coherent common const continue continuing default diagnostic discard do \
    double else enable enum extern external f16 f32 f64 false filter final fixed flat float floor fma \
    fn for from get goto half highp i32 if impl import in inline inout input int interface invariant \
    layout let long loop lowp macro main match mediump meta mod module move mut namespace new nil \
    noperspective null of operator out output override package partition pass patch precise precision \
    priv ptr pub public readonly ref register require requires resource restrict return round \
    roundEven sample sampler select self set shared short sizeof smooth static std struct subroutine \
    super superp switch target template this trait true trunc try type typedef u32 uint uniform union \
    unless unsafe unsigned use using var varying vec2 vec3 vec4 void volatile wgsl where while with \
    writeonly yield";

/// Built-in functions, which a routine may not replace.
pub(super) const BUILT_IN: &str = "acos acosh asin asinh atan atanh ceil clamp cos cosh degrees \
    distance dot exp exp2 fract inversesqrt length log log2 max min mix normalize pow radians sign sin \
    sinh smoothstep sqrt step tan tanh";

pub(super) struct Shader {
    wgsl: bool,
    helpers: Helpers,
    native_f16: bool,
    /// Whether the code needs more than GLSL 3.30 or GLSL ES 3.00.
    modern: bool,
}

impl Shader {
    pub(super) fn new(name: &str, wgsl: bool) -> Self {
        let helpers = Helpers { prefix: format!("{name}_"), ..Helpers::default() };
        Self { wgsl, helpers, native_f16: false, modern: false }
    }

    /// The type in which the language holds a value.
    fn type_name(&mut self, ty: Type) -> &'static str {
        self.native_f16 |= self.wgsl && ty == Type::F16;
        self.modern |= ty == Type::F16;
        match (ty, self.wgsl) {
            (Type::Bool, _) => "bool",
            (Type::F16, true) => "f16",
            (Type::I16 | Type::I32, true) => "i32",
            (Type::I16 | Type::I32, false) => "int",
            (Type::U16 | Type::U32, true) => "u32",
            (Type::U16 | Type::U32, false) => "uint",
            (_, true) => "f32",
            (_, false) => "float",
        }
    }

    fn signature(&mut self, name: &str, parameters: &[(&str, Type)], output: &str) -> String {
        let parameters = parameters.iter().map(|&(name, ty)| match self.type_name(ty) {
            t if self.wgsl => format!("{name}: {t}"),
            t => format!("{t} {name}"),
        });
        let parameters = parameters.collect::<Vec<_>>().join(", ");
        match self.wgsl {
            true => format!("fn {name}({parameters}) -> {output} {{"),
            false => format!("{output} {name}({parameters}) {{"),
        }
    }

    /// Defines a function whose local values are all unsigned, and gives its name.
    fn helper(
        &mut self,
        (name, ty): (&str, Type),
        parameters: &[(&str, Type)],
        locals: &[(&str, &str)],
        value: &str,
    ) -> String {
        let output = self.type_name(ty);
        let mut lines = vec![self.signature("@", parameters, output)];
        let locals =
            locals.iter().map(|&(name, v)| self.declare(name, Type::U32, &Code::atom(v), false));
        lines.extend(indent(locals.chain([format!("return {value};")])).chain(["}".into()]));
        self.helpers.define(name, &lines.join("\n"))
    }

    fn cast(&mut self, from: Type, to: Type, a: &Code) -> Code {
        let name = self.type_name(to);
        if self.type_name(from) == name { a.clone() } else { Code::call(name, &[a]) }
    }

    fn select(&self, test: &Code, then: &Code, otherwise: &Code) -> Code {
        match self.wgsl {
            true => Code::call("select", &[otherwise, then, test]),
            false => test.ternary(then, otherwise),
        }
    }

    fn float_bits(&self, a: &Code) -> Code {
        Code::call(if self.wgsl { "bitcast<u32>" } else { "floatBitsToUint" }, &[a])
    }

    fn bits_to_float(&self, a: &Code) -> Code {
        Code::call(if self.wgsl { "bitcast<f32>" } else { "uintBitsToFloat" }, &[a])
    }

    fn unpacked(&mut self, bits: &Code) -> Code {
        let unpack = if self.wgsl { "unpack2x16float" } else { "unpackHalf2x16" };
        self.cast(Type::F32, Type::F16, &Code::atom(format!("{unpack}({bits}).x")))
    }

    fn packed(&mut self, a: &Code) -> Code {
        let pack = if self.wgsl { "pack2x16float" } else { "packHalf2x16" };
        Code::atom(format!("{pack}(vec2({}, 0.0))", self.cast(Type::F16, Type::F32, a)))
    }

    /// Brings a value into a 16-bit type that the language holds in 32 bits.
    fn fitted(&mut self, ty: Type, a: &Code) -> Code {
        let v = Code::atom("v");
        let (name, locals, value) = match ty {
            Type::U16 => return a.infix("&", &Code::atom("0xffffu")),
            Type::I16 => ("wrap_i16", None, Code::atom("(v << 16u) >> 16u")),
            Type::F16 if !self.wgsl => {
                let bits = self.packed(&v);
                ("round_f16", None, self.unpacked(&bits))
            }
            Type::Bf16 => {
                let rounded = Code::atom("(u + 0x7fffu + ((u >> 16u) & 1u)) & 0xffff0000u");
                ("round_bf16", Some(self.float_bits(&v).text), self.bits_to_float(&rounded))
            }
            _ => return a.clone(),
        };
        let locals: Vec<_> = locals.iter().map(|bits| ("u", bits.as_str())).collect();
        Code::call(&self.helper((name, ty), &[("v", ty)], &locals, &value.text), &[a])
    }

    fn bitcast(&mut self, from: Type, to: Type, a: &Code) -> Code {
        let sixteen = Code::atom("16u");
        let bits = match from {
            Type::F16 => self.packed(a),
            Type::Bf16 => self.float_bits(a).infix(">>", &sixteen),
            Type::F32 => self.float_bits(a),
            _ => self.cast(from, Type::U32, a),
        };
        match to {
            Type::F16 => self.unpacked(&bits),
            Type::Bf16 => self.bits_to_float(&bits.infix("<<", &sixteen)),
            Type::F32 => self.bits_to_float(&bits),
            _ => {
                let held = self.cast(Type::U32, to, &bits);
                self.fitted(to, &held)
            }
        }
    }

    fn float(&mut self, op: Op, ty: Type, operands: &[&Code]) -> Code {
        let pair = [("a", ty), ("b", ty)];
        self.modern |= op == Op::Fma;
        let rounded = match op {
            Op::Neg => return operands[0].prefixed("-"),
            Op::Round if !self.wgsl => return Code::call("roundEven", operands),
            Op::Abs | Op::Round | Op::Floor | Op::Trunc => return Code::call(op.name(), operands),
            Op::CopySign => {
                let test = Code::atom("b").infix("<", &self.literal(ty, 0));
                let value = self.select(&test, &Code::atom("-abs(a)"), &Code::atom("abs(a)"));
                let name = format!("copysign_{ty}");
                return Code::call(&self.helper((&name, ty), &pair, &[], &value.text), operands);
            }
            Op::Rem if !self.wgsl => {
                let name = format!("fmod_{ty}");
                Code::call(&self.helper((&name, ty), &pair, &[], "a - b * trunc(a / b)"), operands)
            }
            Op::Fma | Op::Sqrt => Code::call(op.name(), operands),
            _ => operands[0].infix(code::operator(op, ty), operands[1]),
        };
        self.fitted(ty, &rounded)
    }

    /// `floor(a * b / 2^shift)`.
    fn product(&mut self, ty: Type, a: &Code, b: &Code, shift: u8) -> Code {
        let n = Code::atom(format!("{shift}u"));
        if ty.width() == 16 {
            return a.infix("*", b).infix(">>", &n);
        }
        let (t, u) = (self.type_name(ty), self.type_name(Type::U32));
        let halves = [
            ("middle", "(a >> 16u) * (b & 0xffffu) + (((a & 0xffffu) * (b & 0xffffu)) >> 16u)"),
            ("other", "(a & 0xffffu) * (b >> 16u) + (middle & 0xffffu)"),
        ];
        let high = "(a >> 16u) * (b >> 16u) + (middle >> 16u) + (other >> 16u)";
        self.helper(("mul_high", Type::U32), &[("a", Type::U32), ("b", Type::U32)], &halves, high);
        let sign = format!(" - {u}((a >> 31u) & b) - {u}((b >> 31u) & a)");
        let high = format!("$mul_high({u}(a), {u}(b)){}", if ty.is_signed() { &sign } else { "" });
        let (name, value) = match shift {
            ..32 => ("mul_shift", format!("{t}(((high << 1u) << (31u - n)) | ({u}(a * b) >> n))")),
            _ => ("mul_shift_far", format!("{t}(high) >> (n - 32u)")),
        };
        let parameters = [("a", ty), ("b", ty), ("n", Type::U32)];
        let name =
            self.helper((&format!("{name}_{ty}"), ty), &parameters, &[("high", &high)], &value);
        Code::call(&name, &[a, b, &n])
    }

    fn integer(&mut self, operation: &Operation, a: &Code, b: &Code) -> Code {
        let &Operation { op, ty, last, overflow, .. } = operation;
        let exact = match op {
            Op::MulShift(shift) => self.product(ty, a, b, shift),
            Op::MulRound(shift) => {
                let [a2, b2] = ["a", "b"].map(Code::atom);
                let half = self.product(ty, &a2, &b2, shift - 1).infix("&", &self.literal(ty, 1));
                let value = self.product(ty, &a2, &b2, shift).infix("+", &half);
                let name = format!("mul_round{shift}_{ty}");
                Code::call(
                    &self.helper((&name, ty), &[("a", ty), ("b", ty)], &[], &value.text),
                    &[a, b],
                )
            }
            Op::Abs => Code::call("abs", &[a]),
            Op::Neg if !ty.is_signed() => self.literal(ty, 0).infix("-", a),
            Op::Neg | Op::Not => a.prefixed(code::operator(op, ty)),
            Op::Shl | Op::Shr => {
                let count = match b.literal {
                    true => Code::atom(format!("{b}u")),
                    false => self.cast(last, Type::U32, b),
                };
                a.infix(code::operator(op, ty), &count)
            }
            _ => a.infix(code::operator(op, ty), b),
        };
        if overflow == Overflow::Possible { self.fitted(ty, &exact) } else { exact }
    }
}

impl Dialect for Shader {
    fn is_reserved(&self, name: &str) -> bool {
        KEYWORDS.split(' ').any(|word| word == name)
            || name.starts_with("gl_") && !name.ends_with(char::is_numeric)
    }

    fn supports(&self, ty: Type) -> bool {
        ty.width() <= 32
    }

    fn literal(&mut self, ty: Type, bits: u64) -> Code {
        let x = ty.to_f64(bits);
        Code::number(match ty {
            Type::Bool => (bits != 0).to_string(),
            Type::I32 if bits == 1 << 31 => "(-2147483647 - 1)".into(),
            Type::I16 | Type::I32 => code::integer(ty, bits),
            Type::U16 | Type::U32 => code::integer(ty, bits) + "u",
            // WGSL refuses these in constant expressions, so they go through a function.
            _ if !x.is_finite() => {
                let value = self.bits_to_float(&Code::atom("u"));
                let name =
                    self.helper(("from_bits", Type::F32), &[("u", Type::U32)], &[], &value.text);
                let single = Code::atom(format!("{name}({:#x}u)", (x as f32).to_bits()));
                return self.cast(Type::F32, ty, &single);
            }
            Type::F16 if self.wgsl => code::float(ty, bits) + "h",
            _ => code::float(ty, bits),
        })
    }

    fn operation(&mut self, operation: &Operation) -> Code {
        let &Operation { op, ty, from, overflow, .. } = operation;
        let operands: Vec<&Code> = operation.operands.iter().collect();
        let (a, b) = (operands[0], operands[operands.len() - 1]);
        self.type_name(ty);
        match op {
            Op::Select => self.select(a, operands[1], b),
            Op::Lookup(_) => Code::atom(format!("{b}[{a}]")),
            Op::Bitcast => self.bitcast(from, ty, a),
            Op::Convert => match self.cast(from, ty, a) {
                held if ty.is_integer() && overflow == Overflow::Never => held,
                held => self.fitted(ty, &held),
            },
            Op::Not if ty == Type::Bool => a.prefixed("!"),
            // Unbracketed, WGSL would read `a < b, c > d` as the arguments of a template.
            Op::Less if self.wgsl => Code::atom(a.infix("<", b).within(Binding::Atom)),
            _ if ty == Type::Bool => a.infix(code::operator(op, from), b),
            _ if ty.is_float() => self.float(op, ty, &operands),
            _ => self.integer(operation, a, b),
        }
    }

    fn declare(&mut self, name: &str, ty: Type, code: &Code, constant: bool) -> String {
        match (self.type_name(ty), self.wgsl, constant) {
            (t, true, true) => format!("const {name}: {t} = {code};"),
            (_, true, false) => format!("let {name} = {code};"),
            (t, false, true) => format!("const {t} {name} = {code};"),
            (t, false, false) => format!("{t} {name} = {code};"),
        }
    }

    fn table(&mut self, name: &str, ty: Type, length: usize) -> [String; 2] {
        // So far the only helper can be the one for infinite entries, which no constant may call.
        let calls = !self.helpers.definitions.is_empty();
        let opening = match self.type_name(ty) {
            t if self.wgsl && calls => format!("var {name} = array<{t}, {length}>("),
            t if self.wgsl => format!("const {name} = array<{t}, {length}>("),
            t if calls => format!("{t} {name}[{length}] = {t}[{length}]("),
            t => format!("const {t} {name}[{length}] = {t}[{length}]("),
        };
        [opening, ");".into()]
    }

    fn branch(&mut self, test: &Code, names: &[(String, Type)], arms: [Arm; 2]) -> Vec<String> {
        let test = if self.wgsl { test.to_string() } else { format!("({test})") };
        let variables = names.iter().map(|(name, ty)| match self.type_name(*ty) {
            t if self.wgsl => format!("var {name}: {t};"),
            t => format!("{t} {name};"),
        });
        variables.chain(printer::braced(&test, names, arms)).collect()
    }

    fn finish(&mut self, name: &str, mut head: Vec<String>, body: Body) -> Vec<String> {
        let Body { argument: (x, from), mut lines, results, result_type, .. } = body;
        let mut output = self.type_name(result_type).to_owned();
        let mut value = results[0].clone();
        if let [first, second] = &results[..] {
            output = match output.as_str() {
                t if self.wgsl => format!("vec2<{t}>"),
                "float" => "vec2".into(),
                t => format!("{}vec2", &t[..1]),
            };
            value = Code::call(&output, &[first, second]);
        }
        lines.push(format!("return {value};"));
        let signature = self.signature(name, &[(&x, from)], &output);

        let mut needs = String::from(match (self.wgsl, self.modern) {
            (true, _) => "WGSL.",
            (false, true) => "GLSL 4.20 or later.",
            (false, false) => "GLSL 3.30 or GLSL ES 3.00, at high precision.",
        });
        needs += if from.is_integer() && result_type.is_integer() {
            " Shader languages do not promise exact rounding, but integer arithmetic is exact."
        } else {
            " Shader languages do not promise exact rounding: a compiler may fuse or reorder \
             operations, and flush subnormals to zero. The error on a GPU may be larger than stated."
        };
        head.extend([String::new(), needs]);
        let mut text: Vec<_> = head.iter().flat_map(|text| code::comment("//", text)).collect();
        let enable = self.native_f16.then(|| "enable f16;".to_owned());
        let parts = enable.into_iter().chain(self.helpers.definitions.drain(..)).chain([signature]);
        text.extend(parts.flat_map(|part| [String::new(), part]));
        text.extend(indent(lines).chain(["}".into()]));
        text
    }
}
