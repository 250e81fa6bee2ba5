//! AVX2 with FMA, and AVX-512F.

use core::arch::x86_64::*;

use super::register::register;

register! {
    F32x8(__m256) = [f32; 8] in ymm_reg with "avx";
    splat: _mm256_set1_ps, add: _mm256_add_ps, sub: _mm256_sub_ps, mul: _mm256_mul_ps,
    mul_add: |a, b, c| _mm256_fmadd_ps(a, b, c),
    to_bits: _mm256_castps_si256, from_bits: _mm256_castsi256_ps,
    and: _mm256_and_si256, xor: _mm256_xor_si256, add_bits: _mm256_add_epi32,
    shl: |bits, places| _mm256_sll_epi32(bits, _mm_cvtsi32_si128(places as i32)),
    greater: |a, b| _mm256_max_epi32(a, b),
    any_reaches: |size, limit|
        _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpgt_epi32(limit, size))) != 0xff,
    if_odd: |bits, odd, even|
        _mm256_blendv_ps(even, odd, _mm256_castsi256_ps(_mm256_slli_epi32::<31>(bits))),
    load: _mm256_loadu_ps, store: _mm256_storeu_ps,
}

register! {
    F64x4(__m256d) = [f64; 4] in ymm_reg with "avx";
    splat: _mm256_set1_pd, add: _mm256_add_pd, sub: _mm256_sub_pd, mul: _mm256_mul_pd,
    mul_add: |a, b, c| _mm256_fmadd_pd(a, b, c),
    to_bits: _mm256_castpd_si256, from_bits: _mm256_castsi256_pd,
    and: _mm256_and_si256, xor: _mm256_xor_si256, add_bits: _mm256_add_epi64,
    shl: |bits, places| _mm256_sll_epi64(bits, _mm_cvtsi32_si128(places as i32)),
    greater: |a, b| _mm256_max_epi32(a, b),
    any_reaches: |size, limit|
        _mm256_movemask_pd(_mm256_castsi256_pd(_mm256_cmpgt_epi32(limit, size))) != 0xf,
    if_odd: |bits, odd, even|
        _mm256_blendv_pd(even, odd, _mm256_castsi256_pd(_mm256_slli_epi64::<63>(bits))),
    load: _mm256_loadu_pd, store: _mm256_storeu_pd,
}

register! {
    F32x16(__m512) = [f32; 16];
    splat: _mm512_set1_ps, add: _mm512_add_ps, sub: _mm512_sub_ps, mul: _mm512_mul_ps,
    mul_add: |a, b, c| _mm512_fmadd_ps(a, b, c),
    to_bits: _mm512_castps_si512, from_bits: _mm512_castsi512_ps,
    and: _mm512_and_epi32, xor: _mm512_xor_epi32, add_bits: _mm512_add_epi32,
    shl: |bits, places| _mm512_sll_epi32(bits, _mm_cvtsi32_si128(places as i32)),
    greater: |a, b| _mm512_max_epi32(a, b),
    any_reaches: |size, limit| _mm512_cmpge_epi32_mask(size, limit) != 0,
    if_odd: |bits, odd, even|
        _mm512_mask_blend_ps(_mm512_test_epi32_mask(bits, _mm512_set1_epi32(1)), even, odd),
    load: _mm512_loadu_ps, store: _mm512_storeu_ps,
}

register! {
    F64x8(__m512d) = [f64; 8];
    splat: _mm512_set1_pd, add: _mm512_add_pd, sub: _mm512_sub_pd, mul: _mm512_mul_pd,
    mul_add: |a, b, c| _mm512_fmadd_pd(a, b, c),
    to_bits: _mm512_castpd_si512, from_bits: _mm512_castsi512_pd,
    and: _mm512_and_epi64, xor: _mm512_xor_epi64, add_bits: _mm512_add_epi64,
    shl: |bits, places| _mm512_sll_epi64(bits, _mm_cvtsi32_si128(places as i32)),
    greater: |a, b| _mm512_max_epi64(a, b),
    any_reaches: |size, limit| _mm512_cmpge_epi64_mask(size, limit) != 0,
    if_odd: |bits, odd, even|
        _mm512_mask_blend_pd(_mm512_test_epi64_mask(bits, _mm512_set1_epi64(1)), even, odd),
    load: _mm512_loadu_pd, store: _mm512_storeu_pd,
}
