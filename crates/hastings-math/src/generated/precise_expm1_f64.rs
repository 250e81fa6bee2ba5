// Approximates expm1(x), in f64. Reduction by powers of two; a polynomial of degree 11;
// rounding errors carried along. It is the kernel of `hastings build expm1 --format f64
// --max-error 1ulp --target simd --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f64 x.
// Example: expm1(0.5) -> 0.6487212707001282.
//
// Error in ULP, rounding included: at most 0.861 (proved).
//   Error in ULP from the method and its constants: at most 0.3965 (proved).
//   Error in ULP from rounding: at most 0.6157 (proved).
// Absolute error, rounding included: at most 1.3060e292 (proved).
// It gives NaN just where the function has no value, and infinity just where it overflows
// (proved).

use hastings_lanes as lanes;

pub(crate) struct Routine;

#[allow(clippy::all, clippy::pedantic, unused_parens, unused_variables)]
impl lanes::Kernel<f64, 1, 1> for Routine {
    const REGISTERS: usize = 4;
    const PASSES_NAN: bool = false;

    #[inline(always)]
    fn run<V: lanes::Lanes<Element = f64>, const ALL: bool>([x]: [V; 1]) -> Option<[V; 1]> {
        const SATURATION: f64 = -37.42994775023705;
        const ROUNDER: f64 = 6755399441056767.0;
        const PER_STEP: f64 = 1.4426950408889634;
        const MINUS_STEP: f64 = -0.6931471805599453;
        const MINUS_STEP_LOW: f64 = -2.3190468138462996e-17;
        const P0: f64 = 0.33333333333333204;
        const P1: f64 = 0.08333333333323956;
        const P2: f64 = 0.016666666666776745;
        const P3: f64 = 0.002777777784121245;
        const P4: f64 = 0.0003968253941893257;
        const P5: f64 = 4.960303241502869e-5;
        const P6: f64 = 5.511484962951268e-6;
        const P7: f64 = 5.524457952121011e-7;
        const P8: f64 = 5.009209116070798e-8;
        const ROUNDER_2: f64 = 6755399441056767.0;
        const PER_STEP_2: f64 = 1.4426950408889634;
        const MINUS_STEP_2: f64 = -0.6931471805599453;
        const MINUS_STEP_LOW_2: f64 = -2.3190468138462996e-17;
        const P0_2: f64 = 0.33333333333332865;
        const P1_2: f64 = 0.08333333333320704;
        const P2_2: f64 = 0.01666666666700072;
        const P3_2: f64 = 0.002777777785395878;
        const P4_2: f64 = 0.00039682538932015804;
        const P5_2: f64 = 4.960301688676714e-5;
        const P6_2: f64 = 5.511528110971585e-6;
        const P7_2: f64 = 5.525057144637257e-7;
        const P8_2: f64 = 4.9957295975146555e-8;

        let held = x.splat(SATURATION).max(x);
        let is_unusual = !x.le(x.splat(707.0));

        // The arguments near the ends of the range, and any beyond it.
        // The result is 2^n times that at r, where x = n*STEP + r and |r| <= STEP/2.
        let shifted = held.mul_add(x.splat(PER_STEP), x.splat(ROUNDER));
        let n = shifted - x.splat(ROUNDER);
        let r = n.mul_add(x.splat(MINUS_STEP), held);
        let r_low = n * x.splat(MINUS_STEP_LOW);
        let power = shifted << 52;
        let t11 = r + r_low;
        let t12 = r - t11 + r_low;
        let t13 = t11 * x.splat(0.5);
        let t14 = t11 * t13;
        let p = x.splat(P8).mul_add(t11, x.splat(P7));
        let p_2 = p.mul_add(t11, x.splat(P6));
        let p_3 = p_2.mul_add(t11, x.splat(P5));
        let p_4 = p_3.mul_add(t11, x.splat(P4));
        let p_5 = p_4.mul_add(t11, x.splat(P3));
        let p_6 = p_5.mul_add(t11, x.splat(P2));
        let p_7 = p_6.mul_add(t11, x.splat(P1));
        let p_8 = p_7.mul_add(t11, x.splat(P0));
        let t15 = (t14 * t11).mul_add(p_8, t12.mul_add(t11, t12) + t11.mul_add(t13, -t14));
        let t16 = t11 + t14;
        let t17 = power - x.splat(1.0);
        let t18 = t17 - power;
        let t19 = t16 * power;
        let t20 = t17 + t19;
        let t21 = (t11 - t16 + t14 + t15) * power + (power - (t17 - t18) + (x.splat(-1.0) - t18));
        let y = t20 + (t17 - t20 + t19 + t21);
        let mut result = y;
        if is_unusual.any() {
            if !ALL {
                return None;
            }
            // The result is 2^n times that at r, where x = n*STEP + r and |r| <= STEP/2.
            let shifted_2 = held.mul_add(x.splat(PER_STEP_2), x.splat(ROUNDER_2));
            let n_2 = shifted_2 - x.splat(ROUNDER_2);
            let r_2 = n_2.mul_add(x.splat(MINUS_STEP_2), held);
            let r_low_2 = n_2 * x.splat(MINUS_STEP_LOW_2);
            let t1 = r_2 + r_low_2;
            let t2 = r_2 - t1 + r_low_2;
            let t3 = t1 * x.splat(0.5);
            let t4 = t1 * t3;
            let p_9 = x.splat(P8_2).mul_add(t1, x.splat(P7_2));
            let p_10 = p_9.mul_add(t1, x.splat(P6_2));
            let p_11 = p_10.mul_add(t1, x.splat(P5_2));
            let p_12 = p_11.mul_add(t1, x.splat(P4_2));
            let p_13 = p_12.mul_add(t1, x.splat(P3_2));
            let p_14 = p_13.mul_add(t1, x.splat(P2_2));
            let p_15 = p_14.mul_add(t1, x.splat(P1_2));
            let p_16 = p_15.mul_add(t1, x.splat(P0_2));
            let t5 = (t4 * t1).mul_add(p_16, t2.mul_add(t1, t2) + t1.mul_add(t3, -t4));
            let t6 = t1 + t4;
            let t7 = x.splat(1.0) + t6;
            let digits = t7 + (x.splat(1.0) - t7 + t6 + (t1 - t6 + t4 + t5));
            let t8 = shifted_2.sub_bits(x.splat_bits(0x4337fffffffffc01));
            let t9 = t8 >> 1;

            // The power of two may be beyond the format, so it comes in two halves.
            let scaled = digits * (t9 << 52) * (t8.sub_bits(t9) << 52);
            let t10 = x.splat(709.7827128933841).le(x).select(x.splat(f64::INFINITY), scaled);
            result = is_unusual.select(t10, result);
        }
        let exact = x.eq(x.splat(-0.0)).select(x, result);
        Some([exact])
    }
}
