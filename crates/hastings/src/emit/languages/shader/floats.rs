//! Floating-point arithmetic in shaders.

use super::Shader;
use crate::emit::Language::{Glsl, Hlsl, Wgsl};
use crate::emit::action::Real;
use crate::emit::code::Code;
use crate::emit::printer::{Dialect, Operation};
use crate::routine::Type;

impl Shader {
    /// A built-in function, given its names in GLSL, WGSL and HLSL.
    fn built_in(&self, [glsl, wgsl, hlsl]: [&str; 3], on: &[&Code]) -> Code {
        let name = match self.language {
            Wgsl => wgsl,
            Hlsl => hlsl,
            _ => glsl,
        };
        Code::call(name, on)
    }

    fn float_bits(&self, a: &Code) -> Code {
        self.built_in(["floatBitsToUint", "bitcast<u32>", "asuint"], &[a])
    }

    pub(super) fn bits_to_float(&self, a: &Code) -> Code {
        self.built_in(["uintBitsToFloat", "bitcast<f32>", "asfloat"], &[a])
    }

    /// Rounds a float to a 16-bit one. The built-in packing functions may truncate.
    pub(super) fn rounded(&mut self, ty: Type, a: &Code) -> Code {
        let (v, bits) = (Code::atom("v"), self.float_bits(&Code::atom("v")));
        let (mask, value) = match ty {
            Type::Bf16 => (16, self.bits_to_float(&Code::atom("nearest")).text),
            Type::F16 if self.language != Wgsl => {
                let normal =
                    self.choice("size < 0x477ff000u", "nearest", "(u - size) | 0x7f800000u");
                let units = v.infix("*", &Code::atom("16777216.0"));
                let units = self.built_in(["roundEven", "round", "round"], &[&units]);
                let subnormal = format!("{units} * 5.9604644775390625e-8");
                let normal = self.bits_to_float(&Code::atom(normal)).text;
                (13, format!("({})", self.choice("size < 0x38800000u", &subnormal, &normal)))
            }
            _ => return a.clone(),
        };
        let (half, kept) = ((1_u32 << (mask - 1)) - 1, u32::MAX << mask);
        let nearest = format!("(u + {half:#x}u + ((u >> {mask}u) & 1u)) & {kept:#x}u");
        let locals = [("u", &*bits.text), ("size", "u & 0x7fffffffu"), ("nearest", &nearest)];
        let value = self.choice("size > 0x7f800000u", "v", &value);
        Code::call(&self.helper((&format!("round_{ty}"), ty), &[("v", ty)], &locals, &value), &[a])
    }

    /// The bits of a float, as an unsigned integer.
    fn bits_of(&mut self, ty: Type, a: &Code) -> Code {
        match ty {
            Type::F16 if self.language == Hlsl => Code::call("f32tof16", &[a]),
            Type::F16 => {
                self.modern = true;
                let pair = Code::atom(format!("vec2({}, 0.0)", self.cast(ty, Type::F32, a)));
                self.built_in(["packHalf2x16", "pack2x16float", ""], &[&pair])
            }
            Type::Bf16 => self.float_bits(a).infix(">>", &Code::atom("16u")),
            _ => self.float_bits(a),
        }
    }

    fn of_bits(&mut self, ty: Type, bits: &Code) -> Code {
        match ty {
            Type::F16 if self.language == Hlsl => Code::call("f16tof32", &[bits]),
            Type::F16 => {
                self.modern = true;
                // In GLSL ES the built-in function has medium precision, and this one has high.
                let pair =
                    self.built_in(["unpackHalf2x16", "unpack2x16float", ""], &[&Code::atom("u")]);
                let value = self.cast(Type::F32, ty, &Code::atom(format!("{pair}.x"))).text;
                Code::call(
                    &self.helper(("f16_from_bits", ty), &[("u", Type::U32)], &[], &value),
                    &[bits],
                )
            }
            Type::Bf16 => self.bits_to_float(&bits.infix("<<", &Code::atom("16u"))),
            _ => self.bits_to_float(bits),
        }
    }

    pub(super) fn bitcast(&mut self, from: Type, to: Type, a: &Code) -> Code {
        let bits =
            if from.is_float() { self.bits_of(from, a) } else { self.cast(from, Type::U32, a) };
        if to.is_float() {
            return self.of_bits(to, &bits);
        }
        let held = self.cast(Type::U32, to, &bits);
        self.fitted(to, &held)
    }

    /// A float as an integer. The language's own conversion is undefined for values out of range.
    pub(super) fn saturated(&mut self, from: Type, to: Type, a: &Code) -> Code {
        let (least, greatest) = to.limits();
        let [low, high] =
            [least, greatest + 1].map(|end| self.literal(Type::F32, Type::F32.nearest(end as f64)));
        let [least, greatest, zero] =
            [least, greatest, 0].map(|n| self.literal(to, to.wrap(n)).text);
        let inside = self.cast(Type::F32, to, &Code::atom("v")).text;
        let below = format!("({})", self.choice("v < 0.0", &least, &zero));
        let beyond = format!("({})", self.choice("v > 0.0", &greatest, &below));
        let value = self.choice(&format!("v > {low} && v < {high}"), &inside, &beyond);
        let name = self.helper((&format!("to_{to}"), to), &[("v", Type::F32)], &[], &value);
        Code::call(&name, &[&self.cast(from, Type::F32, a)])
    }

    pub(super) fn float(&mut self, op: Real, operation: &Operation) -> Code {
        let (&Operation { name, ty, .. }, (a, b)) = (operation, operation.ends());
        let (operands, pair) = (&operation.all()[..], [("a", ty), ("b", ty)]);
        let result = match op {
            Real::Neg => return a.prefixed("-"),
            Real::Round => return self.built_in(["roundEven", name, name], operands),
            Real::Abs | Real::Floor | Real::Trunc => return Code::call(name, operands),
            Real::CopySign => {
                let [size, sign] = ["a", "b"].map(|v| self.cast(ty, Type::F32, &Code::atom(v)));
                let (size, sign) = (self.float_bits(&size), self.float_bits(&sign));
                let bits = Code::atom(format!("({size} & 0x7fffffffu) | ({sign} & 0x80000000u)"));
                let value = self.cast(Type::F32, ty, &self.bits_to_float(&bits)).text;
                let name = self.helper((&format!("copysign_{ty}"), ty), &pair, &[], &value);
                return Code::call(&name, operands);
            }
            Real::Rem if self.language == Wgsl => a.infix("%", b),
            Real::Rem => {
                let name = format!("fmod_{ty}");
                Code::call(&self.helper((&name, ty), &pair, &[], "a - b * trunc(a / b)"), operands)
            }
            Real::Fma => {
                self.modern |= self.language == Glsl;
                self.built_in([name, name, "mad"], operands)
            }
            Real::Sqrt | Real::Call => Code::call(name, operands),
            Real::Div => a.infix("/", b),
            Real::Arithmetic(sign) => a.infix(sign, b),
        };
        self.rounded(ty, &result)
    }
}
