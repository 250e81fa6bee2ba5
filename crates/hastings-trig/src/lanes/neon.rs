//! NEON on 64-bit Arm.

use core::arch::aarch64::*;

use super::register::register;

register! {
    F32x4(float32x4_t) = [f32; 4];
    splat: vdupq_n_f32, add: vaddq_f32, sub: vsubq_f32, mul: vmulq_f32,
    mul_add: |a, b, c| vfmaq_f32(c, a, b),
    to_bits: vreinterpretq_u32_f32, from_bits: vreinterpretq_f32_u32,
    and: vandq_u32, xor: veorq_u32, add_bits: vaddq_u32,
    shl: |bits, places| vshlq_u32(bits, vdupq_n_s32(places as i32)),
    greater: |a, b| vmaxq_u32(a, b),
    any_reaches: |size, limit| vmaxvq_u32(vcgeq_u32(size, limit)) != 0,
    if_odd: |bits, odd, even| vbslq_f32(vtstq_u32(bits, vdupq_n_u32(1)), odd, even),
    load: vld1q_f32, store: vst1q_f32,
}

register! {
    F64x2(float64x2_t) = [f64; 2];
    splat: vdupq_n_f64, add: vaddq_f64, sub: vsubq_f64, mul: vmulq_f64,
    mul_add: |a, b, c| vfmaq_f64(c, a, b),
    to_bits: vreinterpretq_u64_f64, from_bits: vreinterpretq_f64_u64,
    and: vandq_u64, xor: veorq_u64, add_bits: vaddq_u64,
    shl: |bits, places| vshlq_u64(bits, vdupq_n_s64(places.into())),
    greater: |a, b|
        vreinterpretq_u64_u32(vmaxq_u32(vreinterpretq_u32_u64(a), vreinterpretq_u32_u64(b))),
    any_reaches: |size, limit| vmaxvq_u32(vreinterpretq_u32_u64(vcgeq_u64(size, limit))) != 0,
    if_odd: |bits, odd, even| vbslq_f64(vtstq_u64(bits, vdupq_n_u64(1)), odd, even),
    load: vld1q_f64, store: vst1q_f64,
}
