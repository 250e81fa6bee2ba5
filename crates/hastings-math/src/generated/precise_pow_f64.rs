// Approximates pow(x, y), in f64. Exp2 of y log2(x), with a division; a polynomial of degree 7
// in the logarithm; a polynomial of degree 10 in the exponential; the logarithm carried as a
// pair of floats. It is the kernel of `hastings build pow --format f64 --max-error 1ulp
// --target simd --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f64 pair.
// Example: pow(0.5, 0.75) -> 0.5946035575013605.
//
// Error in ULP, rounding included: at most 0.9965 (proved).
// Absolute error, rounding included: at most 1.9890e292 (proved).
// At zeros, infinities and NaN it gives what C's Annex F does (proved).
// A true value that is within the error of overflowing may give either the largest numbers or
// infinity.

use hastings_lanes as lanes;

pub(crate) struct Routine;

#[allow(clippy::all, clippy::pedantic, unused_parens, unused_variables)]
impl lanes::Kernel<f64, 2, 1> for Routine {
    const REGISTERS: usize = 4;
    const PASSES_NAN: bool = true;

    #[inline(always)]
    fn run<V: lanes::Lanes<Element = f64>, const ALL: bool>([x, y]: [V; 2]) -> Option<[V; 1]> {
        const K: f64 = 0.34657359027997264;
        const E0: f64 = 0.6931471805599453;
        const K_SLIP: f64 = 3.3456773379254074e-17;
        const L0_LOW: f64 = -3.943405924889055e-19;
        const L0: f64 = 0.040037751159850116;
        const L1: f64 = 0.002885438732288996;
        const L2: f64 = 0.0002475567384446746;
        const L3: f64 = 2.3127102326213726e-5;
        const L4: f64 = 2.272798584199782e-6;
        const L5: f64 = 2.310320621555319e-7;
        const L6: f64 = 2.3895842491916413e-8;
        const L7: f64 = 2.870730901835896e-9;
        const ROUNDER: f64 = 6755399441056767.0;
        const E0_LOW: f64 = 3.971101117874992e-17;
        const E1: f64 = 0.2402265069591013;
        const E2: f64 = 0.055504108664820064;
        const E3: f64 = 0.009618129107594343;
        const E4: f64 = 0.0013333558146779855;
        const E5: f64 = 0.0001540353045690899;
        const E6: f64 = 1.5252733488035721e-5;
        const E7: f64 = 1.321543535538756e-6;
        const E8: f64 = 1.0178201642046159e-7;
        const E9: f64 = 7.073774453783213e-9;
        const E10: f64 = 4.434472822310862e-10;
        const REACH: f64 = 1020.0;
        const K_2: f64 = 0.34657359027997264;
        const E0_2: f64 = 0.6931471805599453;
        const K_SLIP_2: f64 = 3.3456773379254074e-17;
        const L0_LOW_2: f64 = -3.943405924889055e-19;
        const L0_2: f64 = 0.040037751159850116;
        const L1_2: f64 = 0.002885438732288996;
        const L2_2: f64 = 0.0002475567384446746;
        const L3_2: f64 = 2.3127102326213726e-5;
        const L4_2: f64 = 2.272798584199782e-6;
        const L5_2: f64 = 2.310320621555319e-7;
        const L6_2: f64 = 2.3895842491916413e-8;
        const L7_2: f64 = 2.870730901835896e-9;
        const RARE_ROUNDER: f64 = 6755399441057790.0;
        const E0_LOW_2: f64 = 3.971101117874992e-17;
        const E1_2: f64 = 0.2402265069591013;
        const E2_2: f64 = 0.055504108664820064;
        const E3_2: f64 = 0.009618129107594343;
        const E4_2: f64 = 0.0013333558146779855;
        const E5_2: f64 = 0.0001540353045690899;
        const E6_2: f64 = 1.5252733488035721e-5;
        const E7_2: f64 = 1.321543535538756e-6;
        const E8_2: f64 = 1.0178201642046159e-7;
        const E9_2: f64 = 7.073774453783213e-9;
        const E10_2: f64 = 4.434472822310862e-10;
        const RARE_REACH: f64 = 1079.0;

        // |x| = 2^e m, with 0.707 < m < 1.415.
        let above = x.add_bits(x.splat_bits(0x9600000000000));
        let e = ((above >> 52) | x.splat_bits(0x4330000000000000)) - x.splat(4503599627371519.0);
        let offset = above & x.splat_bits(0xfffffffffffff);
        let m = offset.add_bits(x.splat_bits(0x3fe6a00000000000));
        let f = m - x.splat(1.0);
        let below = f.mul_add(x.splat(K), x.splat(E0));
        let inverse = x.splat(1.0) / below;
        let w2 = f * inverse;
        let w22 = w2 * w2;
        let w3 = w22 * w2;
        let p = x.splat(L7).mul_add(w22, x.splat(L6));
        let p_2 = p.mul_add(w22, x.splat(L5));
        let p_3 = p_2.mul_add(w22, x.splat(L4));
        let p_4 = p_3.mul_add(w22, x.splat(L3));
        let p_5 = p_4.mul_add(w22, x.splat(L2));
        let p_6 = p_5.mul_add(w22, x.splat(L1));
        let t1 = w22.mul_add(p_6, x.splat(L0));
        let log_high = w3.mul_add(t1, w2);
        let log = e + log_high;

        // y log2|x| = n + r, where n is a short number.
        let z = y * log;
        let t2 = x.splat_bits(0x7fdfffffffffffff).lt_unsigned(x.sub_bits(x.splat_bits(0x10000000000000)));
        let is_unusual = t2 | !z.abs().le(x.splat(REACH));
        let t20 = below.mul_add(x.splat(K_SLIP), f.mul_add(x.splat(K), x.splat(E0) - below));
        let w_low = -w2.mul_add(t20, w2.mul_add(below, -f)) * inverse;
        let t21 = (w2 + w2).mul_add(w_low, w2.mul_add(w2, -w22));
        let t22 = t21.mul_add(p_6, w22.mul_add(p_6, x.splat(L0) - t1) + x.splat(L0_LOW));
        let t23 = t21.mul_add(w2, w22.mul_add(w_low, w22.mul_add(w2, -w3))).mul_add(t1, w3.mul_add(t1, w2 - log_high) + w_low);
        let log_low = w3.mul_add(t22, t23);
        let shifted = z + x.splat(ROUNDER);
        let n = shifted - x.splat(ROUNDER);
        let r = z - n + y.mul_add(e - log + log_high + log_low, y.mul_add(log, -z));
        let p_7 = x.splat(E10).mul_add(r, x.splat(E9));
        let p_8 = p_7.mul_add(r, x.splat(E8));
        let p_9 = p_8.mul_add(r, x.splat(E7));
        let p_10 = p_9.mul_add(r, x.splat(E6));
        let p_11 = p_10.mul_add(r, x.splat(E5));
        let p_12 = p_11.mul_add(r, x.splat(E4));
        let p_13 = p_12.mul_add(r, x.splat(E3));
        let p_14 = p_13.mul_add(r, x.splat(E2));
        let p_15 = p_14.mul_add(r, x.splat(E1));
        let t24 = r.mul_add(x.splat(E0), x.splat(1.0));
        let t25 = r.mul_add(r.mul_add(p_15, x.splat(E0_LOW)), r.mul_add(x.splat(E0), x.splat(1.0) - t24));
        let digits = t24 + t25;
        let power = digits * (shifted << 52);
        let mut result = power;
        if x.sub_bits(x.splat_bits(0x10000000000000)).may_exceed(0x7fdfffffffffffff) || z.abs().may_exceed(0x408fe00000000000) {
            if !ALL {
                return None;
            }
            let size = x.abs();
            let is_subnormal = size.lt(x.splat(2.2250738585072014e-308));

            // |x| = 2^e m, with 0.707 < m < 1.415.
            let above_2 = is_subnormal.select(size * x.splat(4503599627370496.0), size).add_bits(x.splat_bits(0x9600000000000));
            let t3 = ((above_2 >> 52) | x.splat_bits(0x4330000000000000)) - x.splat(4503599627371519.0);
            let offset_2 = above_2 & x.splat_bits(0xfffffffffffff);
            let rare_e = t3 - (is_subnormal & x.splat(52.0));
            let rare_m = offset_2.add_bits(x.splat_bits(0x3fe6a00000000000));
            let f_2 = rare_m - x.splat(1.0);
            let below_2 = f_2.mul_add(x.splat(K_2), x.splat(E0_2));
            let t4 = below_2.mul_add(x.splat(K_SLIP_2), f_2.mul_add(x.splat(K_2), x.splat(E0_2) - below_2));
            let inverse_2 = x.splat(1.0) / below_2;
            let w_2 = f_2 * inverse_2;
            let w_low_2 = -w_2.mul_add(t4, w_2.mul_add(below_2, -f_2)) * inverse_2;
            let w2_2 = w_2 * w_2;
            let w3_2 = w2_2 * w_2;
            let t5 = (w_2 + w_2).mul_add(w_low_2, w_2.mul_add(w_2, -w2_2));
            let p_16 = x.splat(L7_2).mul_add(w2_2, x.splat(L6_2));
            let p_17 = p_16.mul_add(w2_2, x.splat(L5_2));
            let p_18 = p_17.mul_add(w2_2, x.splat(L4_2));
            let p_19 = p_18.mul_add(w2_2, x.splat(L3_2));
            let p_20 = p_19.mul_add(w2_2, x.splat(L2_2));
            let p_21 = p_20.mul_add(w2_2, x.splat(L1_2));
            let t6 = w2_2.mul_add(p_21, x.splat(L0_2));
            let t7 = t5.mul_add(p_21, w2_2.mul_add(p_21, x.splat(L0_2) - t6) + x.splat(L0_LOW_2));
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
            let p_22 = x.splat(E10_2).mul_add(rare_r, x.splat(E9_2));
            let p_23 = p_22.mul_add(rare_r, x.splat(E8_2));
            let p_24 = p_23.mul_add(rare_r, x.splat(E7_2));
            let p_25 = p_24.mul_add(rare_r, x.splat(E6_2));
            let p_26 = p_25.mul_add(rare_r, x.splat(E5_2));
            let p_27 = p_26.mul_add(rare_r, x.splat(E4_2));
            let p_28 = p_27.mul_add(rare_r, x.splat(E3_2));
            let p_29 = p_28.mul_add(rare_r, x.splat(E2_2));
            let p_30 = p_29.mul_add(rare_r, x.splat(E1_2));
            let t11 = rare_r.mul_add(x.splat(E0_2), x.splat(1.0));
            let t12 = rare_r.mul_add(rare_r.mul_add(p_30, x.splat(E0_LOW_2)), rare_r.mul_add(x.splat(E0_2), x.splat(1.0) - t11));
            let rare_digits = t11 + t12;

            // The power of two may be beyond the format, so it comes in two halves.
            let half = t10 >> 1;
            let rare_power = rare_digits * (half << 52) * (t10.sub_bits(half) << 52);
            let t13 = x.splat(0.0).lt(size) & size.lt(x.splat(f64::INFINITY));
            let t14 = !(x.splat(1.0).lt(size) ^ x.splat(0.0).lt(y)) & x.splat(f64::INFINITY);
            let magnitude = (t13 & rare_z.abs().le(x.splat(RARE_REACH))).select(rare_power, size.eq(x.splat(1.0)).select(x.splat(1.0), t14));
            let t15 = y.each(x.splat_bits(0), x.splat_bits(0), |a, b, c| lanes::libm::floor(f64::from_bits(a as u64)).to_bits().into());

            // A negative x needs a whole y, and the power is negative if that is odd.
            let is_whole = t15.eq(y);
            let half_y = y * x.splat(0.5);
            let t16 = half_y.each(x.splat_bits(0), x.splat_bits(0), |a, b, c| lanes::libm::floor(f64::from_bits(a as u64)).to_bits().into());
            let t17 = x.splat(1.0).copysign(x).lt(x.splat(0.0)) & (is_whole & !t16.eq(half_y));
            let with_sign = t17.select(-magnitude, magnitude);
            let t18 = ((x.lt(x.splat(0.0)) & t13) & !is_whole).select(x.splat(f64::NAN), with_sign);
            let t19 = (x.eq(x.splat(1.0)) | y.eq(x.splat(0.0))).select(x.splat(1.0), (!x.eq(x) | !y.eq(y)).select(x + y, t18));
            result = is_unusual.select(t19, result);
        }
        Some([result])
    }
}
