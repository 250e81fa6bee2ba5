// Approximates pow(x, y), in f32. Exp2 of y log2(x), with a division; a polynomial of degree 3
// in the logarithm; a polynomial of degree 5 in the exponential; the logarithm carried as a
// pair of floats. It is the kernel of `hastings build pow --format f32 --max-error 3.5ulp
// --target simd --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f32 pair.
// Example: pow(0.5, 0.75) -> 0.59460354.
//
// Error in ULP, rounding included: at most 3.317 (proved).
// Absolute error, rounding included: at most 6.7280e31 (proved).
// At zeros, infinities and NaN it gives what C's Annex F does (proved).
// A true value that is within the error of overflowing may give either the largest numbers or
// infinity.

use hastings_lanes as lanes;

pub(crate) struct Routine;

#[allow(clippy::all, clippy::pedantic, unused_parens, unused_variables)]
impl lanes::Kernel<f32, 2, 1> for Routine {
    const REGISTERS: usize = 4;
    const PASSES_NAN: bool = true;

    #[inline(always)]
    fn run<V: lanes::Lanes<Element = f32>, const ALL: bool>([x, y]: [V; 2]) -> Option<[V; 1]> {
        const K: f32 = 0.3465736;
        const E0: f32 = 0.6931472;
        const K_SLIP: f32 = -2.747835e-9;
        const L0: f32 = 0.04003775;
        const L1: f32 = 0.0028854492;
        const L2: f32 = 0.00024734804;
        const L3: f32 = 2.4370707e-5;
        const ROUNDER: f32 = 12583039.0;
        const E1: f32 = 0.24022645;
        const E2: f32 = 0.05550359;
        const E3: f32 = 0.0096188355;
        const E4: f32 = 0.0013391337;
        const E5: f32 = 0.00015240787;
        const REACH: f32 = 124.0;
        const K_2: f32 = 0.3465736;
        const E0_2: f32 = 0.6931472;
        const K_SLIP_2: f32 = -2.747835e-9;
        const L0_LOW: f32 = -6.531747e-10;
        const L0_2: f32 = 0.04003775;
        const L1_2: f32 = 0.002885463;
        const L2_2: f32 = 0.00024726085;
        const L3_2: f32 = 2.4543006e-5;
        const RARE_ROUNDER: f32 = 12583166.0;
        const E0_LOW: f32 = 2.044773e-8;
        const E1_2: f32 = 0.24022648;
        const E2_2: f32 = 0.055503324;
        const E3_2: f32 = 0.009618457;
        const E4_2: f32 = 0.0013398916;
        const E5_2: f32 = 0.00015348056;
        const RARE_REACH: f32 = 154.0;

        // |x| = 2^e m, with 0.707 < m < 1.415.
        let above = x.add_bits(x.splat_bits(0x4b0000));
        let e = ((above >> 23) | x.splat_bits(0x4b000000)) - x.splat(8388735.0);
        let offset = above & x.splat_bits(0x7fffff);
        let m = offset.add_bits(x.splat_bits(0x3f350000));
        let f = m - x.splat(1.0);
        let below = f.mul_add(x.splat(K), x.splat(E0));
        let inverse = x.splat(1.0) / below;
        let w2 = f * inverse;
        let w22 = w2 * w2;
        let w3 = w22 * w2;
        let p = x.splat(L3).mul_add(w22, x.splat(L2));
        let p_2 = p.mul_add(w22, x.splat(L1));
        let p_3 = p_2.mul_add(w22, x.splat(L0));
        let log_high = w3.mul_add(p_3, w2);
        let log = e + log_high;

        // y log2|x| = n + r, where n is a short number.
        let z = y * log;
        let t1 = x.splat_bits(0x7effffff).lt_unsigned(x.sub_bits(x.splat_bits(0x800000)));
        let is_unusual = t1 | !z.abs().le(x.splat(REACH));
        let t19 = below.mul_add(x.splat(K_SLIP), f.mul_add(x.splat(K), x.splat(E0) - below));
        let w_low = -w2.mul_add(t19, w2.mul_add(below, -f)) * inverse;
        let log_low = w_low.mul_add(w22.mul_add(x.splat(0.12011325), x.splat(1.0)), w3.mul_add(p_3, w2 - log_high));
        let shifted = y.mul_add(log, x.splat(ROUNDER));
        let n = shifted - x.splat(ROUNDER);
        let r = y.mul_add(e - log + log_high + log_low, y.mul_add(log, -n));
        let p_4 = x.splat(E5).mul_add(r, x.splat(E4));
        let p_5 = p_4.mul_add(r, x.splat(E3));
        let p_6 = p_5.mul_add(r, x.splat(E2));
        let p_7 = p_6.mul_add(r, x.splat(E1));
        let p_8 = p_7.mul_add(r, x.splat(E0));
        let digits = r.mul_add(p_8, x.splat(1.0));
        let power = digits * (shifted << 23);
        let mut result = power;
        if x.sub_bits(x.splat_bits(0x800000)).may_exceed(0x7effffff) || z.abs().may_exceed(0x42f80000) {
            if !ALL {
                return None;
            }
            let size = x.abs();
            let is_subnormal = size.lt(x.splat(1.1754944e-38));

            // |x| = 2^e m, with 0.707 < m < 1.415.
            let above_2 = is_subnormal.select(size * x.splat(8388608.0), size).add_bits(x.splat_bits(0x4b0000));
            let t2 = ((above_2 >> 23) | x.splat_bits(0x4b000000)) - x.splat(8388735.0);
            let offset_2 = above_2 & x.splat_bits(0x7fffff);
            let rare_e = t2 - (is_subnormal & x.splat(23.0));
            let rare_m = offset_2.add_bits(x.splat_bits(0x3f350000));
            let f_2 = rare_m - x.splat(1.0);
            let below_2 = f_2.mul_add(x.splat(K_2), x.splat(E0_2));
            let t3 = below_2.mul_add(x.splat(K_SLIP_2), f_2.mul_add(x.splat(K_2), x.splat(E0_2) - below_2));
            let inverse_2 = x.splat(1.0) / below_2;
            let w_2 = f_2 * inverse_2;
            let w_low_2 = -w_2.mul_add(t3, w_2.mul_add(below_2, -f_2)) * inverse_2;
            let w2_2 = w_2 * w_2;
            let w3_2 = w2_2 * w_2;
            let t4 = (w_2 + w_2).mul_add(w_low_2, w_2.mul_add(w_2, -w2_2));
            let p_9 = x.splat(L3_2).mul_add(w2_2, x.splat(L2_2));
            let p_10 = p_9.mul_add(w2_2, x.splat(L1_2));
            let t5 = w2_2.mul_add(p_10, x.splat(L0_2));
            let t6 = t4.mul_add(p_10, w2_2.mul_add(p_10, x.splat(L0_2) - t5) + x.splat(L0_LOW));
            let rare_log_high = w3_2.mul_add(t5, w_2);
            let t7 = t4.mul_add(w_2, w2_2.mul_add(w_low_2, w2_2.mul_add(w_2, -w3_2))).mul_add(t5, w3_2.mul_add(t5, w_2 - rare_log_high) + w_low_2);
            let rare_log_low = w3_2.mul_add(t6, t7);
            let log_2 = rare_e + rare_log_high;

            // y log2|x| = n + r, where n is a short number.
            let rare_z = y * log_2;
            let rare_shifted = rare_z + x.splat(RARE_ROUNDER);
            let n_2 = rare_shifted - x.splat(RARE_ROUNDER);
            let t8 = y.mul_add(rare_e - log_2 + rare_log_high + rare_log_low, y.mul_add(log_2, -rare_z));
            let rare_r = rare_z - n_2 + t8;
            let t9 = rare_shifted;
            let p_11 = x.splat(E5_2).mul_add(rare_r, x.splat(E4_2));
            let p_12 = p_11.mul_add(rare_r, x.splat(E3_2));
            let p_13 = p_12.mul_add(rare_r, x.splat(E2_2));
            let p_14 = p_13.mul_add(rare_r, x.splat(E1_2));
            let t10 = rare_r.mul_add(x.splat(E0_2), x.splat(1.0));
            let t11 = rare_r.mul_add(rare_r.mul_add(p_14, x.splat(E0_LOW)), rare_r.mul_add(x.splat(E0_2), x.splat(1.0) - t10));
            let rare_digits = t10 + t11;

            // The power of two may be beyond the format, so it comes in two halves.
            let half = t9 >> 1;
            let rare_power = rare_digits * (half << 23) * (t9.sub_bits(half) << 23);
            let t12 = x.splat(0.0).lt(size) & size.lt(x.splat(f32::INFINITY));
            let t13 = !(x.splat(1.0).lt(size) ^ x.splat(0.0).lt(y)) & x.splat(f32::INFINITY);
            let magnitude = (t12 & rare_z.abs().le(x.splat(RARE_REACH))).select(rare_power, size.eq(x.splat(1.0)).select(x.splat(1.0), t13));
            let t14 = y.each(x.splat_bits(0), x.splat_bits(0), |a, b, c| lanes::libm::floorf(f32::from_bits(a as u32)).to_bits().into());

            // A negative x needs a whole y, and the power is negative if that is odd.
            let is_whole = t14.eq(y);
            let half_y = y * x.splat(0.5);
            let t15 = half_y.each(x.splat_bits(0), x.splat_bits(0), |a, b, c| lanes::libm::floorf(f32::from_bits(a as u32)).to_bits().into());
            let t16 = x.splat(1.0).copysign(x).lt(x.splat(0.0)) & (is_whole & !t15.eq(half_y));
            let with_sign = t16.select(-magnitude, magnitude);
            let t17 = ((x.lt(x.splat(0.0)) & t12) & !is_whole).select(x.splat(f32::NAN), with_sign);
            let t18 = (x.eq(x.splat(1.0)) | y.eq(x.splat(0.0))).select(x.splat(1.0), (!x.eq(x) | !y.eq(y)).select(x + y, t17));
            result = is_unusual.select(t18, result);
        }
        Some([result])
    }
}
