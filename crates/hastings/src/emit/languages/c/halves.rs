//! The 16-bit floats in C. Each is computed in a `float`, and rounded by a few integer operations.

use super::{C, cast};
use crate::emit::HalfType;
use crate::emit::code::{Binding, Code, shape};
use crate::routine::Type;

impl C {
    /// Rounds a `float` to a 16-bit float. Other types are left as they are.
    pub(super) fn narrowed(&mut self, ty: Type, code: Code) -> Code {
        let body = match ty {
            Type::F16 if self.half == HalfType::Native => "    return (float)(_Float16)v;",
            Type::F16 => self.with_bits(ROUND_F16),
            Type::Bf16 => self.with_bits(ROUND_BF16),
            _ => return code,
        };
        let note = format!("// The nearest {ty}, ties to even.\n");
        self.helper(&note, &ty.to_string(), "float @(float v)", body, &[&code])
    }

    /// Rounds a `double` to a 16-bit float.
    pub(super) fn narrowed_double(&mut self, ty: Type, code: &Code) -> Code {
        self.needs.doubles = true;
        let (note, body) = (ODD_NOTE.replace("VALUE", "v"), self.with_bits(FLOAT_TO_ODD));
        let odd = self.helper(&note, "float_to_odd", "float @(double v)", body, &[code]);
        self.narrowed(ty, odd)
    }

    pub(super) fn narrow_fma(&mut self, ty: Type, operands: &[&Code]) -> Code {
        let (note, signature) =
            (ODD_NOTE.replace("VALUE", "a * b + c"), "double @(double a, double b, double c)");
        let sum = self.helper(&note, "fma_to_odd", signature, FMA_TO_ODD, operands);
        self.narrowed_double(ty, &sum)
    }

    /// The `uint16_t` that has the bits of a 16-bit float.
    pub(super) fn half_to_bits(&mut self, ty: Type, a: &Code) -> Code {
        if ty == Type::Bf16 {
            let bits = self.pun(Type::F32, Type::U32, a);
            return cast(Type::U16, &bits.infix(">>", &Code::number("16")));
        }
        let body = self.with_bits(F16_TO_BITS);
        self.helper("", "f16_to_bits", "uint16_t @(float v)", body, &[a])
    }

    pub(super) fn half_from_bits(&mut self, ty: Type, bits: &Code) -> Code {
        if ty == Type::Bf16 {
            let moved = cast(Type::U32, bits).infix("<<", &Code::number("16"));
            return self.pun(Type::U32, Type::F32, &moved);
        }
        let body = self.with_bits(F16_FROM_BITS);
        self.helper("", "f16_from_bits", "float @(uint16_t v)", body, &[bits])
    }

    /// Defines the helpers that a body calls to take a `float` to its bits and back.
    fn with_bits(&mut self, body: &'static str) -> &'static str {
        self.pun(Type::F32, Type::U32, &Code::atom(""));
        self.pun(Type::U32, Type::F32, &Code::atom(""));
        body
    }

    /// The `float` for a 16-bit argument, as it is passed.
    pub(super) fn taken(&mut self, ty: Type, x: Code) -> Code {
        match (self.half, ty) {
            (HalfType::Float, _) => self.narrowed(ty, x),
            (HalfType::Bits, _) => self.half_from_bits(ty, &x),
            (HalfType::Native, Type::F16) => cast(Type::F32, &x),
            // Many compilers can store a `__bf16` but not convert it.
            (HalfType::Native, _) => {
                let bits = self.union("native_to_bits", ["__bf16", "uint16_t"], &x);
                self.half_from_bits(ty, &bits)
            }
        }
    }

    /// A result, as it is passed back.
    pub(super) fn given(&mut self, ty: Type, y: &Code) -> Code {
        match (self.half, ty) {
            _ if shape(ty).is_none() => y.clone(),
            (HalfType::Float, _) => y.clone(),
            (HalfType::Bits, _) => self.half_to_bits(ty, y),
            (HalfType::Native, Type::F16) => {
                Code::new(format!("(_Float16){}", y.within(Binding::Prefix)), Binding::Prefix)
            }
            (HalfType::Native, _) => {
                let bits = self.half_to_bits(ty, y);
                self.union("native_from_bits", ["uint16_t", "__bf16"], &bits)
            }
        }
    }
}

const ODD_NOTE: &str = "// VALUE, rounded to odd, so that rounding it again is harmless.\n";

const ROUND_BF16: &str = "    const uint32_t u = $to_bits(v);
    const uint32_t nearest = (u + 0x7fffu + ((u >> 16) & 1u)) & 0xffff0000u;
    return $from_bits((u & 0x7fffffffu) > 0x7f800000u ? 0x7fc00000u : nearest);";

const ROUND_F16: &str = "    const uint32_t u = $to_bits(v), size = u & 0x7fffffffu;
    // Adding a power of two with the right last place does the rounding.
    const uint32_t binade = size < 0x38800000u ? 0x38800000u : size & 0x7f800000u;
    const float shifter = $from_bits(binade + 0x06800000u);
    const uint32_t nearest = $to_bits(($from_bits(size) + shifter) - shifter);
    const uint32_t beyond = size > 0x7f800000u ? 0x7fc00000u : 0x7f800000u;
    return $from_bits((u - size) | (size < 0x477ff000u ? nearest : beyond));";

const FLOAT_TO_ODD: &str = "    const float nearest = (float)v;
    const uint32_t u = $to_bits(nearest);
    if (u % 2 == 1 || !((double)nearest < v || (double)nearest > v))
        return nearest;
    return $from_bits(((double)nearest < v) == (v > 0) ? u + 1 : u - 1);";

const FMA_TO_ODD: &str =
    "    const double product = a * b, sum = product + c, part = sum - product;
    const double lost = (product - (sum - part)) + (c - part);
    union { double real; uint64_t bits; } pun = { sum };
    if (pun.bits % 2 == 0 && (lost < 0 || lost > 0))
        pun.bits = (lost > 0) == (sum > 0) ? pun.bits + 1 : pun.bits - 1;
    return pun.real;";

const F16_TO_BITS: &str = "    const uint32_t u = $to_bits(v), size = u & 0x7fffffffu;
    const uint32_t subnormal = $to_bits($from_bits(size) + 0.5f) & 0x7ffu;
    const uint32_t beyond = size > 0x7f800000u ? 0x7e00u : 0x7c00u;
    const uint32_t normal = size < 0x7f800000u ? (size - 0x38000000u) >> 13 : beyond;
    return (uint16_t)((u - size) >> 16 | (size < 0x38800000u ? subnormal : normal));";

const F16_FROM_BITS: &str = "    const uint32_t size = v & 0x7fffu;
    const uint32_t subnormal = $to_bits($from_bits(size | 0x3f000000u) - 0.5f);
    const uint32_t normal = (size << 13) + (size < 0x7c00u ? 0x38000000u : 0x70000000u);
    return $from_bits((v - size) << 16 | (size < 0x400u ? subnormal : normal));";
