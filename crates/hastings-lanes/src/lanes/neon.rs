//! NEON on 64-bit Arm.

use core::arch::aarch64::*;

use super::Pair;
use super::register::{cast, low_half_to_double, register};

register! {
    F32x4(float32x4_t) = [f32 as u32; 4];
    operators {
        Add add: vaddq_f32, Sub sub: vsubq_f32, Mul mul: vmulq_f32, Div div: vdivq_f32,
        BitAnd bitand: vandq_u32, BitOr bitor: vorrq_u32, BitXor bitxor: veorq_u32,
    }
    plain {
        sqrt(): vsqrtq_f32, lt(other): vcltq_f32, le(other): vcleq_f32, eq(other): vceqq_f32,
        select(then, otherwise): vbslq_f32, add_bits(other): vaddq_u32, sub_bits(other): vsubq_u32,
        shl_bits(counts): vshlq_u32, eq_bits(other): vceqq_u32, lt_signed(other): vcltq_s32,
        mul_low_bits(other): vmulq_u32, signed_to_float(): vcvtq_f32_s32,
    }
    written {
        mul_add: |a, b, c| vfmaq_f32(c.0, a.0, b.0),
        min: |a, b| a.lt(b).select(a, b),
        max: |a, b| b.lt(a).select(a, b),
    }
    shifts: |a, n| [
        vshlq_u32(cast!(a), vdupq_n_s32(n as i32)),
        vshlq_u32(cast!(a), vdupq_n_s32(-(n as i32))),
        vshlq_s32(cast!(a), vdupq_n_s32(-(n as i32)))
    ],
    greater: vmaxq_u32,
    any: |mask| vmaxvq_u32(cast!(mask)) != 0,
    wide: Pair<F64x2> {
        widen: |a| [vcvt_f64_f32(vget_low_f32(a.0)), vcvt_high_f64_f32(a.0)],
        widen_bits: |a| [vmovl_u32(vget_low_u32(cast!(a))), vmovl_high_u32(cast!(a))],
        narrow: |Pair(a, b)| vcvt_high_f32_f64(vcvt_f32_f64(a.0), b.0),
        narrow_bits: |Pair(a, b)| vmovn_high_u64(vmovn_u64(cast!(a)), cast!(b)),
    }
}

register! {
    F64x2(float64x2_t) = [f64 as u64; 2];
    operators {
        Add add: vaddq_f64, Sub sub: vsubq_f64, Mul mul: vmulq_f64, Div div: vdivq_f64,
        BitAnd bitand: vandq_u64, BitOr bitor: vorrq_u64, BitXor bitxor: veorq_u64,
    }
    plain {
        sqrt(): vsqrtq_f64, lt(other): vcltq_f64, le(other): vcleq_f64, eq(other): vceqq_f64,
        select(then, otherwise): vbslq_f64, add_bits(other): vaddq_u64, sub_bits(other): vsubq_u64,
        shl_bits(counts): vshlq_u64, eq_bits(other): vceqq_u64, lt_signed(other): vcltq_s64,
    }
    written {
        mul_add: |a, b, c| vfmaq_f64(c.0, a.0, b.0),
        min: |a, b| a.lt(b).select(a, b),
        max: |a, b| b.lt(a).select(a, b),
        mul_low_bits: |a, b| vmull_u32(vmovn_u64(cast!(a)), vmovn_u64(cast!(b))),
        signed_to_float: |a| low_half_to_double(a),
    }
    shifts: |a, n| [
        vshlq_u64(cast!(a), vdupq_n_s64(n as i64)),
        vshlq_u64(cast!(a), vdupq_n_s64(-(n as i64))),
        vshlq_s64(cast!(a), vdupq_n_s64(-(n as i64)))
    ],
    greater: vmaxq_u32,
    any: |mask| vmaxvq_u32(cast!(mask)) != 0,
    wide: F64x2 { widen: |a| a, widen_bits: |a| a, narrow: |a| a, narrow_bits: |a| a, }
}
