//! AVX2 with FMA, and AVX-512F. A mask of the second is spread over a register, and the compiler takes
//! that back out.

use core::arch::x86_64::*;

use super::Pair;
use super::register::{cast, low_half_to_double, register};

#[inline]
#[target_feature(enable = "sse2")]
fn count(places: u32) -> __m128i {
    _mm_cvtsi32_si128(places as i32)
}

#[inline]
#[target_feature(enable = "avx512f")]
fn upper(a: F32x16) -> __m256i {
    _mm512_extracti64x4_epi64::<1>(_mm512_castps_si512(a.0))
}

#[inline]
#[target_feature(enable = "avx512f")]
fn joined(lower: __m256i, upper: __m256i) -> __m512i {
    _mm512_inserti64x4::<1>(_mm512_castsi256_si512(lower), upper)
}

register! {
    F32x8(__m256) = [f32 as u32; 8] in ymm_reg with "avx";
    operators {
        Add add: _mm256_add_ps, Sub sub: _mm256_sub_ps, Mul mul: _mm256_mul_ps,
        Div div: _mm256_div_ps, BitAnd bitand: _mm256_and_si256, BitOr bitor: _mm256_or_si256,
        BitXor bitxor: _mm256_xor_si256,
    }
    plain {
        mul_add(factor, term): _mm256_fmadd_ps, sqrt(): _mm256_sqrt_ps,
        min(other): _mm256_min_ps, max(other): _mm256_max_ps,
        add_bits(other): _mm256_add_epi32, sub_bits(other): _mm256_sub_epi32,
        mul_low_bits(other): _mm256_mullo_epi32, shl_bits(counts): _mm256_sllv_epi32,
        signed_to_float(): _mm256_cvtepi32_ps,
        lt(other): _mm256_cmp_ps::<_CMP_LT_OQ>, le(other): _mm256_cmp_ps::<_CMP_LE_OQ>,
        eq(other): _mm256_cmp_ps::<_CMP_EQ_OQ>, eq_bits(other): _mm256_cmpeq_epi32,
    }
    written {
        select: |mask, a, b| _mm256_blendv_ps(b.0, a.0, mask.0),
        lt_signed: |a, b| _mm256_cmpgt_epi32(cast!(b), cast!(a)),
    }
    shifts: |a, n| [
        _mm256_sll_epi32(cast!(a), count(n)),
        _mm256_srl_epi32(cast!(a), count(n)),
        _mm256_sra_epi32(cast!(a), count(n))
    ],
    greater: _mm256_max_epu32,
    any: |mask| _mm256_movemask_ps(mask.0) != 0,
    look_up: |index, entries|
        _mm256_permutevar8x32_ps(cast!(entries), _mm256_min_epu32(cast!(index), cast!([7; 8]))),
    wide: Pair<F64x4> {
        widen: |a| [
            _mm256_cvtps_pd(_mm256_castps256_ps128(a.0)),
            _mm256_cvtps_pd(_mm256_extractf128_ps::<1>(a.0)),
        ],
        widen_bits: |a| [
            _mm256_cvtepu32_epi64(_mm256_castsi256_si128(cast!(a))),
            _mm256_cvtepu32_epi64(_mm256_extracti128_si256::<1>(cast!(a))),
        ],
        narrow: |Pair(a, b)| _mm256_set_m128(_mm256_cvtpd_ps(b.0), _mm256_cvtpd_ps(a.0)),
        narrow_bits: |Pair(a, b)|
            _mm256_permute4x64_pd::<0xd8>(cast!(_mm256_shuffle_ps::<0x88>(cast!(a), cast!(b)))),
    }
}

register! {
    F64x4(__m256d) = [f64 as u64; 4] in ymm_reg with "avx";
    operators {
        Add add: _mm256_add_pd, Sub sub: _mm256_sub_pd, Mul mul: _mm256_mul_pd,
        Div div: _mm256_div_pd, BitAnd bitand: _mm256_and_si256, BitOr bitor: _mm256_or_si256,
        BitXor bitxor: _mm256_xor_si256,
    }
    plain {
        mul_add(factor, term): _mm256_fmadd_pd, sqrt(): _mm256_sqrt_pd,
        min(other): _mm256_min_pd, max(other): _mm256_max_pd,
        add_bits(other): _mm256_add_epi64, sub_bits(other): _mm256_sub_epi64,
        mul_low_bits(other): _mm256_mul_epu32, shl_bits(counts): _mm256_sllv_epi64,
        lt(other): _mm256_cmp_pd::<_CMP_LT_OQ>, le(other): _mm256_cmp_pd::<_CMP_LE_OQ>,
        eq(other): _mm256_cmp_pd::<_CMP_EQ_OQ>, eq_bits(other): _mm256_cmpeq_epi64,
    }
    written {
        select: |mask, a, b| _mm256_blendv_pd(b.0, a.0, mask.0),
        lt_signed: |a, b| _mm256_cmpgt_epi64(cast!(b), cast!(a)),
        signed_to_float: |a| low_half_to_double(a),
    }
    shifts: |a, n| [
        _mm256_sll_epi64(cast!(a), count(n)),
        _mm256_srl_epi64(cast!(a), count(n)),
        {
            let sign = a.splat_bits(1 << 63 >> n);
            ((a >> n) ^ sign).sub_bits(sign)
        }
    ],
    greater: _mm256_max_epu32,
    any: |mask| _mm256_movemask_pd(mask.0) != 0,
    wide: F64x4 { widen: |a| a, widen_bits: |a| a, narrow: |a| a, narrow_bits: |a| a, }
}

register! {
    F32x16(__m512) = [f32 as u32; 16];
    operators {
        Add add: _mm512_add_ps, Sub sub: _mm512_sub_ps, Mul mul: _mm512_mul_ps,
        Div div: _mm512_div_ps, BitAnd bitand: _mm512_and_epi32, BitOr bitor: _mm512_or_epi32,
        BitXor bitxor: _mm512_xor_epi32,
    }
    plain {
        mul_add(factor, term): _mm512_fmadd_ps, sqrt(): _mm512_sqrt_ps,
        min(other): _mm512_min_ps, max(other): _mm512_max_ps,
        add_bits(other): _mm512_add_epi32, sub_bits(other): _mm512_sub_epi32,
        mul_low_bits(other): _mm512_mullo_epi32, shl_bits(counts): _mm512_sllv_epi32,
        signed_to_float(): _mm512_cvtepi32_ps,
    }
    written {
        lt: |a, b| _mm512_maskz_set1_epi32(_mm512_cmp_ps_mask::<_CMP_LT_OQ>(a.0, b.0), -1),
        le: |a, b| _mm512_maskz_set1_epi32(_mm512_cmp_ps_mask::<_CMP_LE_OQ>(a.0, b.0), -1),
        eq: |a, b| _mm512_maskz_set1_epi32(_mm512_cmp_ps_mask::<_CMP_EQ_OQ>(a.0, b.0), -1),
        eq_bits: |a, b| _mm512_maskz_set1_epi32(_mm512_cmpeq_epi32_mask(cast!(a), cast!(b)), -1),
        lt_signed: |a, b| _mm512_maskz_set1_epi32(_mm512_cmplt_epi32_mask(cast!(a), cast!(b)), -1),
        select: |mask, a, b|
            _mm512_mask_blend_ps(_mm512_test_epi32_mask(cast!(mask), cast!(mask)), b.0, a.0),
    }
    shifts: |a, n| [
        _mm512_sll_epi32(cast!(a), count(n)),
        _mm512_srl_epi32(cast!(a), count(n)),
        _mm512_sra_epi32(cast!(a), count(n))
    ],
    greater: _mm512_max_epu32,
    any: |mask| _mm512_test_epi32_mask(cast!(mask), cast!(mask)) != 0,
    look_up: |index, entries|
        _mm512_permutexvar_ps(_mm512_min_epu32(cast!(index), cast!([15_u32; 16])), cast!(entries)),
    wide: Pair<F64x8> {
        widen: |a| [_mm512_cvtps_pd(_mm512_castps512_ps256(a.0)), _mm512_cvtps_pd(cast!(upper(a)))],
        widen_bits: |a| [
            _mm512_cvtepu32_epi64(_mm512_castsi512_si256(cast!(a))),
            _mm512_cvtepu32_epi64(upper(a)),
        ],
        narrow: |Pair(a, b)| joined(cast!(_mm512_cvtpd_ps(a.0)), cast!(_mm512_cvtpd_ps(b.0))),
        narrow_bits: |Pair(a, b)|
            joined(_mm512_cvtepi64_epi32(cast!(a)), _mm512_cvtepi64_epi32(cast!(b))),
    }
}

register! {
    F64x8(__m512d) = [f64 as u64; 8];
    operators {
        Add add: _mm512_add_pd, Sub sub: _mm512_sub_pd, Mul mul: _mm512_mul_pd,
        Div div: _mm512_div_pd, BitAnd bitand: _mm512_and_epi64, BitOr bitor: _mm512_or_epi64,
        BitXor bitxor: _mm512_xor_epi64,
    }
    plain {
        mul_add(factor, term): _mm512_fmadd_pd, sqrt(): _mm512_sqrt_pd,
        min(other): _mm512_min_pd, max(other): _mm512_max_pd,
        add_bits(other): _mm512_add_epi64, sub_bits(other): _mm512_sub_epi64,
        mul_low_bits(other): _mm512_mul_epu32, shl_bits(counts): _mm512_sllv_epi64,
    }
    written {
        lt: |a, b| _mm512_maskz_set1_epi64(_mm512_cmp_pd_mask::<_CMP_LT_OQ>(a.0, b.0), -1),
        le: |a, b| _mm512_maskz_set1_epi64(_mm512_cmp_pd_mask::<_CMP_LE_OQ>(a.0, b.0), -1),
        eq: |a, b| _mm512_maskz_set1_epi64(_mm512_cmp_pd_mask::<_CMP_EQ_OQ>(a.0, b.0), -1),
        eq_bits: |a, b| _mm512_maskz_set1_epi64(_mm512_cmpeq_epi64_mask(cast!(a), cast!(b)), -1),
        lt_signed: |a, b| _mm512_maskz_set1_epi64(_mm512_cmplt_epi64_mask(cast!(a), cast!(b)), -1),
        select: |mask, a, b|
            _mm512_mask_blend_pd(_mm512_test_epi64_mask(cast!(mask), cast!(mask)), b.0, a.0),
        signed_to_float: |a| low_half_to_double(a),
    }
    shifts: |a, n| [
        _mm512_sll_epi64(cast!(a), count(n)),
        _mm512_srl_epi64(cast!(a), count(n)),
        _mm512_sra_epi64(cast!(a), count(n))
    ],
    greater: _mm512_max_epu32,
    any: |mask| _mm512_test_epi64_mask(cast!(mask), cast!(mask)) != 0,
    look_up: |index, entries|
        _mm512_permutexvar_pd(_mm512_min_epu64(cast!(index), cast!([7_u64; 8])), cast!(entries)),
    wide: F64x8 { widen: |a| a, widen_bits: |a| a, narrow: |a| a, narrow_bits: |a| a, }
}
