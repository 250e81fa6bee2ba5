//! One lane, on any processor. Where there is no fused multiply-add, `libm` does it in software.

use core::convert::identity;
use core::ptr::{read, write};

use super::register::register;

macro_rules! one_lane {
    ($name:ident, $float:ident, $bits:ident, $fma:path) => {
        register! {
            $name($float) = [$float; 1];
            splat: identity, add: $float::add, sub: $float::sub, mul: $float::mul,
            mul_add: |a, b, c| $fma(a, b, c),
            to_bits: $float::to_bits, from_bits: $float::from_bits,
            and: $bits::bitand, xor: $bits::bitxor, add_bits: $bits::wrapping_add,
            shl: |bits, places| bits << places,
            greater: |a, b| a.max(b),
            any_reaches: |size, limit| size >= limit,
            if_odd: |bits, odd, even| if bits & 1 == 1 { odd } else { even },
            load: read, store: write,
        }
    };
}

one_lane!(F32x1, f32, u32, libm::fmaf);
one_lane!(F64x1, f64, u64, libm::fma);
