// Approximates expm1(x), in f64. Reduction by powers of two; a polynomial of degree 11; a
// polynomial of degree 10. It is the kernel of `hastings build expm1 --format f64 --max-error
// 3.5ulp --target simd --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f64 x.
// Example: expm1(0.5) -> 0.6487212707001282.
//
// Error in ULP, rounding included: at most 3.007 (proved).
//   Error in ULP from the method and its constants: at most 1.942 (proved).
//   Error in ULP from rounding: at most 2.843 (proved).
// Absolute error, rounding included: at most 4.9810e292 (proved).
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
        const P0: f64 = 0.5000000000000006;
        const P1: f64 = 0.16666666666666605;
        const P2: f64 = 0.041666666666573655;
        const P3: f64 = 0.008333333333379229;
        const P4: f64 = 0.0013888888932379881;
        const P5: f64 = 0.0001984126974223677;
        const P6: f64 = 2.4801504425345107e-5;
        const P7: f64 = 2.755738611481126e-6;
        const P8: f64 = 2.762634267649784e-7;
        const P9: f64 = 2.5060748233465303e-8;
        const ROUNDER_2: f64 = 6755399441056767.0;
        const PER_STEP_2: f64 = 1.4426950408889634;
        const MINUS_STEP_2: f64 = -0.6931471805599453;
        const MINUS_STEP_LOW_2: f64 = -2.3190468138462996e-17;
        const P0_2: f64 = 1.0000000000000058;
        const P1_2: f64 = 0.4999999999999806;
        const P2_2: f64 = 0.16666666666562868;
        const P3_2: f64 = 0.04166666666814568;
        const P4_2: f64 = 0.00833333338343937;
        const P5_2: f64 = 0.001388888854257453;
        const P6_2: f64 = 0.00019841172540761574;
        const P7_2: f64 = 2.480188723626038e-5;
        const P8_2: f64 = 2.7639392800627106e-6;
        const P9_2: f64 = 2.749641553276971e-7;

        let held = x.splat(SATURATION).max(x);
        let is_unusual = !x.le(x.splat(707.0));

        // The arguments near the ends of the range, and any beyond it.
        // The result is 2^n times that at r, where x = n*STEP + r and |r| <= STEP/2.
        let shifted = held.mul_add(x.splat(PER_STEP), x.splat(ROUNDER));
        let n = shifted - x.splat(ROUNDER);
        let r = n.mul_add(x.splat(MINUS_STEP), held);
        let r_2 = n.mul_add(x.splat(MINUS_STEP_LOW), r);
        let power = shifted << 52;
        let p = x.splat(P9).mul_add(r_2, x.splat(P8));
        let p_2 = p.mul_add(r_2, x.splat(P7));
        let p_3 = p_2.mul_add(r_2, x.splat(P6));
        let p_4 = p_3.mul_add(r_2, x.splat(P5));
        let p_5 = p_4.mul_add(r_2, x.splat(P4));
        let p_6 = p_5.mul_add(r_2, x.splat(P3));
        let p_7 = p_6.mul_add(r_2, x.splat(P2));
        let p_8 = p_7.mul_add(r_2, x.splat(P1));
        let p_9 = p_8.mul_add(r_2, x.splat(P0));
        let y = power.mul_add((r_2 * r_2).mul_add(p_9, r_2), power - x.splat(1.0));
        let mut result = y;
        if is_unusual.any() {
            if !ALL {
                return None;
            }
            // The result is 2^n times that at r, where x = n*STEP + r and |r| <= STEP/2.
            let shifted_2 = held.mul_add(x.splat(PER_STEP_2), x.splat(ROUNDER_2));
            let n_2 = shifted_2 - x.splat(ROUNDER_2);
            let r_3 = n_2.mul_add(x.splat(MINUS_STEP_2), held);
            let r_4 = n_2.mul_add(x.splat(MINUS_STEP_LOW_2), r_3);
            let p_10 = x.splat(P9_2).mul_add(r_4, x.splat(P8_2));
            let p_11 = p_10.mul_add(r_4, x.splat(P7_2));
            let p_12 = p_11.mul_add(r_4, x.splat(P6_2));
            let p_13 = p_12.mul_add(r_4, x.splat(P5_2));
            let p_14 = p_13.mul_add(r_4, x.splat(P4_2));
            let p_15 = p_14.mul_add(r_4, x.splat(P3_2));
            let p_16 = p_15.mul_add(r_4, x.splat(P2_2));
            let p_17 = p_16.mul_add(r_4, x.splat(P1_2));
            let p_18 = p_17.mul_add(r_4, x.splat(P0_2));
            let digits = r_4.mul_add(p_18, x.splat(1.0));
            let t1 = shifted_2.sub_bits(x.splat_bits(0x4337fffffffffc01));
            let t2 = t1 >> 1;

            // The power of two may be beyond the format, so it comes in two halves.
            let scaled = digits * (t2 << 52) * (t1.sub_bits(t2) << 52);
            let t3 = x.splat(709.7827128933841).le(x).select(x.splat(f64::INFINITY), scaled);
            result = is_unusual.select(t3, result);
        }
        let exact = x.eq(x.splat(-0.0)).select(x, result);
        Some([exact])
    }
}
