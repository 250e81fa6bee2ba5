//! GLSL, WGSL and HLSL, which differ in little but their declarations.

mod floats;
mod integers;

use crate::emit::Language::{self, Glsl, Hlsl, Wgsl};
use crate::emit::action::{Action, Extreme};
use crate::emit::code::{self, Binding, Code, Helpers, indent};
use crate::emit::printer::{self, Arm, Body, Dialect, Operation, Overflow};
use crate::routine::{Program, Type};

const KEYWORDS: &str = "abs active alias array as asfloat asint asm asuint atomic attribute auto \
    bitcast bool break buffer case cast cbuffer centroid class coherent common compile const continue \
    continuing default diagnostic discard do double dword else enable enum export extern external f16 \
    f32 f64 false filter final firstbithigh fixed flat float float2 floor fma fmod fn for from get \
    goto half highp i32 if impl import in inline inout input int int2 interface invariant layout let \
    line linear long loop lowp macro mad main match matrix max mediump meta min mod module move mut \
    namespace new nil noperspective null of operator out output override package partition pass patch \
    point precise precision priv ptr pub public readonly ref register require requires resource \
    restrict return round roundEven sample sampler select self set shared short signed sizeof smooth \
    snorm sqrt static std string struct subroutine super superp switch target technique template \
    texture this trait triangle true trunc try type typedef u32 uint uint2 uniform union unless unorm \
    unsafe unsigned use using var varying vec2 vec3 vec4 vector void volatile wgsl where while with \
    writeonly yield";

/// Built-in functions, which a routine may not replace.
const BUILT_IN: &str = "acos acosh all any asin asinh atan atan2 atanh ceil clamp clip cos cosh cross \
    degrees distance dot exp exp2 frac fract frexp inversesqrt ldexp length lerp log log10 log2 mix \
    modf mul noise normalize pow radians rcp reflect rsqrt saturate sign sin sincos sinh smoothstep \
    step tan tanh";

pub(in crate::emit) struct Shader {
    language: Language,
    helpers: Helpers,
    native_f16: bool,
    /// Whether the code needs more than GLSL 3.30.
    modern: bool,
    /// Whether it computes with floats.
    floats: bool,
}

impl Shader {
    pub(in crate::emit) fn new(name: &str, language: Language) -> Self {
        let helpers = Helpers::new(format!("{name}_"));
        Self { language, helpers, native_f16: false, modern: false, floats: false }
    }

    /// The type in which the language holds a value.
    fn type_name(&mut self, ty: Type) -> &'static str {
        let is_wgsl = self.language == Wgsl;
        self.native_f16 |= is_wgsl && ty == Type::F16;
        self.floats |= ty.is_float();
        let names = match ty {
            Type::Bool => ["bool"; 2],
            Type::F16 => ["float", "f16"],
            _ if ty.is_float() => ["float", "f32"],
            _ if ty.is_signed() => ["int", "i32"],
            _ => ["uint", "u32"],
        };
        names[usize::from(is_wgsl)]
    }

    /// A type as it is declared. In a fragment shader of GLSL ES, an `int` may otherwise have only 16
    /// bits, and so may a `float`.
    fn declared(&self, name: &str) -> String {
        if self.language == Glsl && name != "bool" { format!("highp {name}") } else { name.into() }
    }

    /// A variable with its type.
    fn variable(&mut self, name: &str, ty: Type) -> String {
        match self.type_name(ty) {
            t if self.language == Wgsl => format!("{name}: {t}"),
            t => format!("{} {name}", self.declared(t)),
        }
    }

    /// The same within a function, where HLSL can be told to keep the arithmetic as it is written.
    fn local(&mut self, name: &str, ty: Type) -> String {
        let is_precise = self.language == Hlsl && ty.is_float();
        format!("{}{}", if is_precise { "precise " } else { "" }, self.variable(name, ty))
    }

    fn signature(&mut self, name: &str, parameters: &[(&str, Type)], output: &str) -> String {
        let listed: Vec<_> = parameters.iter().map(|&(x, ty)| self.variable(x, ty)).collect();
        match self.language {
            Wgsl => format!("fn {name}({}) -> {output} {{", listed.join(", ")),
            _ => format!("{} {name}({}) {{", self.declared(output), listed.join(", ")),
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
        match self.language {
            Wgsl => Code::call("select", &[otherwise, then, test]),
            _ => test.ternary(then, otherwise),
        }
    }

    /// The same, for pieces of a helper's text.
    fn choice(&self, test: &str, then: &str, otherwise: &str) -> String {
        let test = Code::atom(format!("({test})"));
        self.select(&test, &Code::atom(then), &Code::atom(otherwise)).text
    }

    /// Brings a value into a type of under 32 bits that the language holds in 32.
    fn fitted(&mut self, ty: Type, a: &Code) -> Code {
        match ty.width() {
            _ if ty.is_float() => self.rounded(ty, a),
            32 => a.clone(),
            _ if !ty.is_signed() => a.infix("&", &Code::atom(format!("{:#x}u", ty.mask()))),
            width => {
                let value = format!("(v << {0}u) >> {0}u", 32 - width);
                Code::call(
                    &self.helper((&format!("wrap_{ty}"), ty), &[("v", ty)], &[], &value),
                    &[a],
                )
            }
        }
    }

    fn convert(&mut self, operation: &Operation, a: &Code) -> Code {
        let &Operation { from, ty: to, overflow, .. } = operation;
        if from.is_float() && to.is_integer() {
            return self.saturated(from, to, a);
        }
        match self.cast(from, to, a) {
            held if to.is_integer() && overflow == Overflow::Never => held,
            held => self.fitted(to, &held),
        }
    }

    fn extreme(&mut self, extreme: Extreme, operation: &Operation) -> Code {
        let (&Operation { name, ty, .. }, (a, b)) = (operation, operation.ends());
        if ty.is_integer() {
            return Code::call(name, &[a, b]);
        }
        // The built-in functions may give either operand for a NaN.
        let value = self.choice(extreme.test(), "a", "b");
        let name = self.helper((&format!("{name}_{ty}"), ty), &[("a", ty), ("b", ty)], &[], &value);
        Code::call(&name, &[a, b])
    }

    fn needs(&self) -> String {
        let mut needs = String::from(match self.language {
            Wgsl if self.native_f16 => {
                "WGSL. The line `enable f16;` must stand at the top of the file, before any declaration."
            }
            Wgsl => "WGSL.",
            Hlsl => "HLSL, for shader model 5 or later.",
            _ if self.modern => "GLSL 4.20 or GLSL ES 3.20.",
            _ => "GLSL 3.30 or GLSL ES 3.00.",
        });
        needs += if self.floats {
            " Shader languages do not promise exact rounding: a compiler may fuse or reorder \
             operations, divide and take roots less exactly, flush subnormals to zero, and treat \
             infinities and NaN as it likes. The error on a GPU may be larger than stated."
        } else {
            " Shader languages do not promise exact rounding, but integer arithmetic is exact."
        };
        needs
    }
}

impl Dialect for Shader {
    fn is_reserved(&self, name: &str) -> bool {
        code::is_among(name, KEYWORDS)
            || name.starts_with("gl_") && !name.ends_with(char::is_numeric)
    }

    fn is_taken(&self, name: &str, _: &Program) -> bool {
        code::is_among(name, BUILT_IN)
    }

    fn supports(&self, ty: Type) -> bool {
        ty.width() <= 32
    }

    /// Shaders often define `PI` and the like as macros, as C programs do.
    fn constant_name(&self, name: &str) -> String {
        super::c::constant_name(name)
    }

    fn literal(&mut self, ty: Type, bits: u64) -> Code {
        let x = ty.to_f64(bits);
        Code::number(match ty {
            Type::Bool => (bits != 0).to_string(),
            Type::I32 if bits == 1 << 31 => "(-2147483647 - 1)".into(),
            _ if ty.is_signed() => code::integer(ty, bits),
            _ if ty.is_integer() => code::integer(ty, bits) + "u",
            // WGSL refuses these in constant expressions, so they go through a function.
            _ if !x.is_finite() => {
                let value = self.bits_to_float(&Code::atom("u"));
                let name =
                    self.helper(("from_bits", Type::F32), &[("u", Type::U32)], &[], &value.text);
                let single = Code::atom(format!("{name}({:#x}u)", (x as f32).to_bits()));
                return self.cast(Type::F32, ty, &single);
            }
            Type::F16 if self.language == Wgsl => code::float(ty, bits) + "h",
            // The shortest digits of the largest float lie just beyond it, which WGSL refuses.
            _ if x.abs() == f64::from(f32::MAX) => format!("{x:?}"),
            _ => code::float(ty, bits) + if self.language == Hlsl { "f" } else { "" },
        })
    }

    fn operation(&mut self, operation: &Operation) -> Code {
        let (&Operation { action, ty, from, .. }, (a, b)) = (operation, operation.ends());
        self.type_name(ty);
        match action {
            Action::Select => self.select(a, &operation.operands[1], b),
            Action::Lookup => Code::atom(format!("{b}[{a}]")),
            Action::Bitcast => self.bitcast(from, ty, a),
            Action::Convert => self.convert(operation, a),
            Action::Not => a.prefixed("!"),
            Action::And => a.infix("&&", b),
            Action::Or => a.infix("||", b),
            // Unbracketed, WGSL would read `a < b, c > d` as the arguments of a template.
            Action::Compare("<") if self.language == Wgsl => {
                Code::atom(a.infix("<", b).within(Binding::Atom))
            }
            Action::Compare(sign) => a.infix(sign, b),
            Action::Extreme(extreme) => self.extreme(extreme, operation),
            Action::Real(op) => self.float(op, operation),
            Action::Whole(op) => self.integer(op, operation),
        }
    }

    fn declare(&mut self, name: &str, ty: Type, code: &Code, constant: bool) -> String {
        match self.language {
            _ if constant => format!("const {} = {code};", self.variable(name, ty)),
            Wgsl => format!("let {name} = {code};"),
            _ => format!("{} = {code};", self.local(name, ty)),
        }
    }

    fn table(&mut self, name: &str, ty: Type, length: usize) -> [String; 2] {
        // So far the only helper can be the one for infinite entries, which no constant may call.
        let (calls, t) = (!self.helpers.definitions.is_empty(), self.type_name(ty));
        let array = self.variable(&format!("{name}[{length}]"), ty);
        let opening = match self.language {
            Wgsl if calls => format!("var {name} = array<{t}, {length}>("),
            Wgsl => format!("const {name} = array<{t}, {length}>("),
            Hlsl if calls => format!("{array} = {{"),
            Hlsl => format!("static const {array} = {{"),
            _ if calls => format!("{array} = {t}[{length}]("),
            _ => format!("const {array} = {t}[{length}]("),
        };
        [opening, if self.language == Hlsl { "};" } else { ");" }.into()]
    }

    fn branch(&mut self, test: &Code, names: &[(String, Type)], arms: [Arm; 2]) -> Vec<String> {
        let (test, keyword) = match self.language {
            Wgsl => (test.to_string(), "var "),
            _ => (format!("({test})"), ""),
        };
        let variables =
            names.iter().map(|(name, ty)| format!("{keyword}{};", self.local(name, *ty)));
        variables.chain(printer::braced(&test, names, arms)).collect()
    }

    fn finish(&mut self, name: &str, mut head: Vec<String>, body: Body) -> Vec<String> {
        let Body { parameters, mut lines, results, result_type, .. } = body;
        let is_held_wider = |ty: Type| ty == Type::Bf16 || ty == Type::F16 && self.language != Wgsl;
        let narrow: Vec<_> = parameters.iter().filter(|x| is_held_wider(x.ty)).collect();
        let mut listed: Vec<_> = parameters.iter().map(|x| (x.name.clone(), x.ty)).collect();
        for x in narrow.into_iter().rev() {
            let given = format!("{name}_{}", x.name);
            let rounded = self.rounded(x.ty, &Code::atom(&given));
            lines.insert(0, self.declare(&x.name, x.ty, &rounded, false));
            listed.iter_mut().filter(|(own, _)| *own == x.name).for_each(|p| p.0 = given.clone());
        }
        let mut output = self.type_name(result_type).to_owned();
        let mut value = results[0].clone();
        if let [first, second] = &results[..] {
            output = match (self.language, output.as_str()) {
                (Wgsl, t) => format!("vec2<{t}>"),
                (Hlsl, t) => format!("{t}2"),
                (_, "float") => "vec2".into(),
                (_, t) => format!("{}vec2", &t[..1]),
            };
            value = Code::call(&output, &[first, second]);
        }
        if self.language == Hlsl && result_type.is_float() {
            lines.push(format!("precise {output} {name}_result = {value};"));
            value = Code::atom(format!("{name}_result"));
        }
        lines.push(format!("return {value};"));
        let listed: Vec<_> = listed.iter().map(|(x, ty)| (x.as_str(), *ty)).collect();
        let signature = self.signature(name, &listed, &output);

        head.extend([String::new(), self.needs()]);
        let mut text = code::comments("//", &head);
        // Precision means nothing on a desktop, and naga cannot read that of a parameter.
        let unless_es =
            |line| (self.language == Glsl).then(|| format!("#ifndef GL_ES\n{line}\n#endif"));
        let (opening, closing) = (unless_es("#define highp"), unless_es("#undef highp"));
        let enable = self.native_f16.then(|| "enable f16;".to_owned()).or(opening);
        let parts = enable.into_iter().chain(self.helpers.definitions.drain(..)).chain([signature]);
        text.extend(parts.flat_map(|part| [String::new(), part]));
        text.extend(indent(lines).chain(["}".into()]));
        text.extend(closing.into_iter().flat_map(|part| [String::new(), part]));
        text
    }
}
