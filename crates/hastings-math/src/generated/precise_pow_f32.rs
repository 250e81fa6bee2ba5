// Approximates pow(x, y), in f32. Exp2 of y log2(x), with a division; a polynomial of degree 3
// in the logarithm; a polynomial of degree 5 in the exponential; the logarithm carried as a
// pair of floats. It is the kernel of `hastings build pow --format f32 --max-error 1ulp
// --target simd --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f32 pair.
// Example: pow(0.5, 0.75) -> 0.59460354.
//
// Error in ULP, rounding included: at most 0.9593 (proved).
// Absolute error, rounding included: at most 1.9460e31 (proved).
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
        const L0_LOW: f32 = -6.531747e-10;
        const L0: f32 = 0.04003775;
        const L1: f32 = 0.002885463;
        const L2: f32 = 0.00024726085;
        const L3: f32 = 2.4543006e-5;
        const ROUNDER: f32 = 12583039.0;
        const E0_LOW: f32 = 2.044773e-8;
        const E1: f32 = 0.24022648;
        const E2: f32 = 0.055503324;
        const E3: f32 = 0.009618457;
        const E4: f32 = 0.0013398916;
        const E5: f32 = 0.00015348056;
        const REACH: f32 = 124.0;
        const K_2: f32 = 0.3465736;
        const E0_2: f32 = 0.6931472;
        const K_SLIP_2: f32 = -2.747835e-9;
        const L0_LOW_2: f32 = -6.531747e-10;
        const L0_2: f32 = 0.04003775;
        const L1_2: f32 = 0.002885463;
        const L2_2: f32 = 0.00024726085;
        const L3_2: f32 = 2.4543006e-5;
        const RARE_ROUNDER: f32 = 12583166.0;
        const E0_LOW_2: f32 = 2.044773e-8;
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
        let t1 = w22.mul_add(p_2, x.splat(L0));
        let log_high = w3.mul_add(t1, w2);
        let log = e + log_high;

        // y log2|x| = n + r, where n is a short number.
        let z = y * log;
        let t2 = x.splat_bits(0x7effffff).lt_unsigned(x.sub_bits(x.splat_bits(0x800000)));
        let is_unusual = t2 | !z.abs().le(x.splat(REACH));
        let t20 = below.mul_add(x.splat(K_SLIP), f.mul_add(x.splat(K), x.splat(E0) - below));
        let w_low = -w2.mul_add(t20, w2.mul_add(below, -f)) * inverse;
        let t21 = (w2 + w2).mul_add(w_low, w2.mul_add(w2, -w22));
        let t22 = t21.mul_add(p_2, w22.mul_add(p_2, x.splat(L0) - t1) + x.splat(L0_LOW));
        let t23 = t21.mul_add(w2, w22.mul_add(w_low, w22.mul_add(w2, -w3))).mul_add(t1, w3.mul_add(t1, w2 - log_high) + w_low);
        let log_low = w3.mul_add(t22, t23);
        let shifted = z + x.splat(ROUNDER);
        let n = shifted - x.splat(ROUNDER);
        let r = z - n + y.mul_add(e - log + log_high + log_low, y.mul_add(log, -z));
        let p_3 = x.splat(E5).mul_add(r, x.splat(E4));
        let p_4 = p_3.mul_add(r, x.splat(E3));
        let p_5 = p_4.mul_add(r, x.splat(E2));
        let p_6 = p_5.mul_add(r, x.splat(E1));
        let t24 = r.mul_add(x.splat(E0), x.splat(1.0));
        let t25 = r.mul_add(r.mul_add(p_6, x.splat(E0_LOW)), r.mul_add(x.splat(E0), x.splat(1.0) - t24));
        let digits = t24 + t25;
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
            let t3 = ((above_2 >> 23) | x.splat_bits(0x4b000000)) - x.splat(8388735.0);
            let offset_2 = above_2 & x.splat_bits(0x7fffff);
            let rare_e = t3 - (is_subnormal & x.splat(23.0));
            let rare_m = offset_2.add_bits(x.splat_bits(0x3f350000));
            let f_2 = rare_m - x.splat(1.0);
            let below_2 = f_2.mul_add(x.splat(K_2), x.splat(E0_2));
            let t4 = below_2.mul_add(x.splat(K_SLIP_2), f_2.mul_add(x.splat(K_2), x.splat(E0_2) - below_2));
            let inverse_2 = x.splat(1.0) / below_2;
            let w_2 = f_2 * inverse_2;
            let w_low_2 = -w_2.mul_add(t4, w_2.mul_add(below_2, -f_2)) * inverse_2;
            let w2_2 = w_2 * w_2;
            let w3_2 = w2_2 * w_2;
            let t5 = (w_2 + w_2).mul_add(w_low_2, w_2.mul_add(w_2, -w2_2));
            let p_7 = x.splat(L3_2).mul_add(w2_2, x.splat(L2_2));
            let p_8 = p_7.mul_add(w2_2, x.splat(L1_2));
            let t6 = w2_2.mul_add(p_8, x.splat(L0_2));
            let t7 = t5.mul_add(p_8, w2_2.mul_add(p_8, x.splat(L0_2) - t6) + x.splat(L0_LOW_2));
            let rare_log_high = w3_2.mul_add(t6, w_2);
            let t8 = t5.mul_add(w_2, w2_2.mul_add(w_low_2, w2_2.mul_add(w_2, -w3_2))).mul_add(t6, w3_2.mul_add(t6, w_2 - rare_log_high) + w_low_2);
            let rare_log_low = w3_2.mul_add(t7, t8);
            let log_2 = rare_e + rare_log_high;

            // y log2|x| = n + r, where n is a short number.
            let rare_z = y * log_2;
            let rare_shifted = rare_z + x.splat(RARE_ROUNDER);
            let n_2 = rare_shifted - x.splat(RARE_ROUNDER);
            let t9 = y.mul_add(rare_e - log_2 + rare_log_high + rare_log_low, y.mul_add(log_2, -rare_z));
            let rare_r = rare_z - n_2 + t9;
            let t10 = rare_shifted;
            let p_9 = x.splat(E5_2).mul_add(rare_r, x.splat(E4_2));
            let p_10 = p_9.mul_add(rare_r, x.splat(E3_2));
            let p_11 = p_10.mul_add(rare_r, x.splat(E2_2));
            let p_12 = p_11.mul_add(rare_r, x.splat(E1_2));
            let t11 = rare_r.mul_add(x.splat(E0_2), x.splat(1.0));
            let t12 = rare_r.mul_add(rare_r.mul_add(p_12, x.splat(E0_LOW_2)), rare_r.mul_add(x.splat(E0_2), x.splat(1.0) - t11));
            let rare_digits = t11 + t12;

            // The power of two may be beyond the format, so it comes in two halves.
            let half = t10 >> 1;
            let rare_power = rare_digits * (half << 23) * (t10.sub_bits(half) << 23);
            let t13 = x.splat(0.0).lt(size) & size.lt(x.splat(f32::INFINITY));
            let t14 = !(x.splat(1.0).lt(size) ^ x.splat(0.0).lt(y)) & x.splat(f32::INFINITY);
            let magnitude = (t13 & rare_z.abs().le(x.splat(RARE_REACH))).select(rare_power, size.eq(x.splat(1.0)).select(x.splat(1.0), t14));
            let t15 = y.each(x.splat_bits(0), x.splat_bits(0), |a, b, c| lanes::libm::floorf(f32::from_bits(a as u32)).to_bits().into());

            // A negative x needs a whole y, and the power is negative if that is odd.
            let is_whole = t15.eq(y);
            let half_y = y * x.splat(0.5);
            let t16 = half_y.each(x.splat_bits(0), x.splat_bits(0), |a, b, c| lanes::libm::floorf(f32::from_bits(a as u32)).to_bits().into());
            let t17 = x.splat(1.0).copysign(x).lt(x.splat(0.0)) & (is_whole & !t16.eq(half_y));
            let with_sign = t17.select(-magnitude, magnitude);
            let t18 = ((x.lt(x.splat(0.0)) & t13) & !is_whole).select(x.splat(f32::NAN), with_sign);
            let t19 = (x.eq(x.splat(1.0)) | y.eq(x.splat(0.0))).select(x.splat(1.0), (!x.eq(x) | !y.eq(y)).select(x + y, t18));
            result = is_unusual.select(t19, result);
        }
        Some([result])
    }
}
