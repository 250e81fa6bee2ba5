//! Integer arithmetic in shaders, where every integer has 32 bits.

use super::Shader;
use crate::emit::Language::{Glsl, Hlsl, Wgsl};
use crate::emit::action::Whole;
use crate::emit::code::Code;
use crate::emit::printer::{Dialect, Operation, Overflow};
use crate::routine::Type;

impl Shader {
    /// `floor(a * b / 2^shift)`.
    fn product(&mut self, ty: Type, a: &Code, b: &Code, shift: u8) -> Code {
        let n = Code::atom(format!("{shift}u"));
        if ty.width() <= 16 {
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

    /// The leading zeros of 32 bits.
    fn leading_zeros(&mut self, a: &Code) -> Code {
        match self.language {
            Wgsl => Code::call("countLeadingZeros", &[a]),
            Hlsl => Code::atom("31u").infix("-", &Code::call("firstbithigh", &[a])),
            // GLSL ES 3.00 has no `findMSB`. A float holds 16 bits exactly, and has their length
            // in its exponent.
            _ => {
                let locals =
                    [("part", "v > 0xffffu ? v >> 16u : v"), ("passed", "v > 0xffffu ? 0u : 16u")];
                let value = "v == 0u ? 32u : passed + 142u - (floatBitsToUint(float(part)) >> 23u)";
                let (name, v) = (("leading_zeros", Type::U32), ("v", Type::U32));
                Code::call(&self.helper(name, &[v], &locals, value), &[a])
            }
        }
    }

    pub(super) fn integer(&mut self, op: Whole, operation: &Operation) -> Code {
        let (&Operation { ty, last, overflow, .. }, (a, b)) = (operation, operation.ends());
        let pair = [("a", ty), ("b", ty)];
        let exact = match op {
            Whole::Product { shift, rounds: false } => self.product(ty, a, b, shift),
            Whole::Product { shift, rounds: true } => {
                let [a2, b2] = ["a", "b"].map(Code::atom);
                let half = self.product(ty, &a2, &b2, shift - 1).infix("&", &self.literal(ty, 1));
                let value = self.product(ty, &a2, &b2, shift).infix("+", &half);
                let name = format!("mul_round{shift}_{ty}");
                Code::call(&self.helper((&name, ty), &pair, &[], &value.text), &[a, b])
            }
            Whole::LeadingZeros => match (self.leading_zeros(a), 32 - ty.width()) {
                (zeros, 0) => zeros,
                (zeros, spare) => zeros.infix("-", &Code::atom(format!("{spare}u"))),
            },
            Whole::Abs => Code::call("abs", &[a]),
            Whole::Neg if !ty.is_signed() => self.literal(ty, 0).infix("-", a),
            Whole::Neg => a.prefixed("-"),
            Whole::Not => a.prefixed("~"),
            Whole::Shl | Whole::Shr => {
                let count = match b.literal {
                    true => Code::atom(format!("{b}u")),
                    false => self.cast(last, Type::U32, b),
                };
                a.infix(if op == Whole::Shl { "<<" } else { ">>" }, &count)
            }
            // GLSL leaves the remainder of negative numbers undefined.
            Whole::Rem if ty.is_signed() && self.language == Glsl => {
                let name = format!("rest_{ty}");
                Code::call(&self.helper((&name, ty), &pair, &[], "a - b * (a / b)"), &[a, b])
            }
            Whole::Rem => a.infix("%", b),
            Whole::Div => a.infix("/", b),
            Whole::Arithmetic(sign) | Whole::Bitwise(sign) => a.infix(sign, b),
        };
        if overflow == Overflow::Possible { self.fitted(ty, &exact) } else { exact }
    }
}
