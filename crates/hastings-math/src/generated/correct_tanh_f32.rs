// Approximates tanh(x), in f32. Reduction by powers of two; a polynomial of degree 8; a
// division, all in f64. Where the rounding is in doubt, a closer kernel decides. Results
// stored as exceptions: 0. It is the kernel of `hastings build tanh --format f32 --max-error
// 0.5ulp --target simd --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f32 x.
// Example: tanh(0.5) -> 0.46211717.
//
// Error in ULP, rounding included: at most 0.5 (proved).
// Absolute error, rounding included: at most 5.9610e-8 (proved).
// Every result is correctly rounded, ties to even (proved).
// It gives NaN just where the function has no value, and infinity just where it overflows
// (proved).

use hastings_lanes as lanes;

pub(crate) struct Routine;

#[allow(clippy::all, clippy::pedantic, unused_parens, unused_variables)]
impl lanes::Kernel<f32, 1, 1> for Routine {
    const REGISTERS: usize = 2;
    const PASSES_NAN: bool = false;

    #[inline(always)]
    fn run<V: lanes::Lanes<Element = f32>, const ALL: bool>([x]: [V; 1]) -> Option<[V; 1]> {
        use lanes::Lanes as _;
        let w = x.widen();

        const ROUNDER: f64 = 6755399441056767.0;
        const PER_STEP: f64 = 1.4426950408889634;
        const MINUS_STEP: f64 = -0.6931471805599453;
        const P0: f64 = 0.9999999999955519;
        const P1: f64 = 0.500000000012126;
        const P2: f64 = 0.1666666678577176;
        const P3: f64 = 0.04166666594791638;
        const P4: f64 = 0.008333283634225926;
        const P5: f64 = 0.0013888978695004947;
        const P6: f64 = 0.00019907529473590165;
        const P7: f64 = 2.4801502539369525e-5;
        const ROUNDER_2: f64 = 6755399441056767.0;
        const PER_STEP_2: f64 = 1.4426950408889634;
        const MINUS_STEP_2: f64 = -0.6931471805599453;
        const MINUS_STEP_LOW: f64 = -2.3190468138462996e-17;
        const P0_2: f64 = 0.5000000000000006;
        const P1_2: f64 = 0.16666666666666605;
        const P2_2: f64 = 0.041666666666573655;
        const P3_2: f64 = 0.008333333333379229;
        const P4_2: f64 = 0.0013888888932379881;
        const P5_2: f64 = 0.0001984126974223677;
        const P6_2: f64 = 2.4801504425345107e-5;
        const P7_2: f64 = 2.755738611481126e-6;
        const P8: f64 = 2.762634267649784e-7;
        const P9: f64 = 2.5060748233465303e-8;

        let wide = x.widen();
        let size = wide.abs();
        let is_unusual = !size.le(w.splat(9.010912895202637));

        // The arguments near the ends of the range, and any beyond it.
        let t2 = size * w.splat(2.0);

        // The result is 2^n times that at r, where x = n*STEP + r and |r| <= STEP/2.
        let shifted = t2.mul_add(w.splat(PER_STEP), w.splat(ROUNDER));
        let n = shifted - w.splat(ROUNDER);
        let r = n.mul_add(w.splat(MINUS_STEP), t2);
        let power = shifted << 52;
        let p = w.splat(P7).mul_add(r, w.splat(P6));
        let p_2 = p.mul_add(r, w.splat(P5));
        let p_3 = p_2.mul_add(r, w.splat(P4));
        let p_4 = p_3.mul_add(r, w.splat(P3));
        let p_5 = p_4.mul_add(r, w.splat(P2));
        let p_6 = p_5.mul_add(r, w.splat(P1));
        let p_7 = p_6.mul_add(r, w.splat(P0));
        let t3 = power.mul_add(r * p_7, power - w.splat(1.0));
        let y = t3 / (t3 + w.splat(2.0));
        let mut result = y;
        if size.may_exceed(0x4022059660000000) {
            if !ALL {
                return None;
            }
            let t1 = w.splat(9.010913848876953).le(size).select(w.splat(1.0), size + size);
            result = is_unusual.select(t1, result);
        }
        let t4 = result.copysign(wide);
        let inner = V::narrow(t4 * w.splat(0.9999999999890861));
        let outer = V::narrow(t4 * w.splat(1.000000000010914));
        let is_doubtful = inner.abs().lt(outer.abs());

        // A result too near halfway between two floats is worked out again, more closely.
        let mut rounded = inner;
        if is_doubtful.any() {
            if !ALL {
                return None;
            }
            let wide_2 = x.widen();
            let size_2 = wide_2.abs();
            let is_unusual_2 = !size_2.le(w.splat(9.010912895202637));

            // The arguments near the ends of the range, and any beyond it.
            let t6 = size_2 * w.splat(2.0);

            // The result is 2^n times that at r, where x = n*STEP + r and |r| <= STEP/2.
            let shifted_2 = t6.mul_add(w.splat(PER_STEP_2), w.splat(ROUNDER_2));
            let n_2 = shifted_2 - w.splat(ROUNDER_2);
            let r_2 = n_2.mul_add(w.splat(MINUS_STEP_2), t6);
            let r_2_2 = n_2.mul_add(w.splat(MINUS_STEP_LOW), r_2);
            let power_2 = shifted_2 << 52;
            let p_8 = w.splat(P9).mul_add(r_2_2, w.splat(P8));
            let p_2_2 = p_8.mul_add(r_2_2, w.splat(P7_2));
            let p_3_2 = p_2_2.mul_add(r_2_2, w.splat(P6_2));
            let p_4_2 = p_3_2.mul_add(r_2_2, w.splat(P5_2));
            let p_5_2 = p_4_2.mul_add(r_2_2, w.splat(P4_2));
            let p_6_2 = p_5_2.mul_add(r_2_2, w.splat(P3_2));
            let p_7_2 = p_6_2.mul_add(r_2_2, w.splat(P2_2));
            let p_8_2 = p_7_2.mul_add(r_2_2, w.splat(P1_2));
            let p_9 = p_8_2.mul_add(r_2_2, w.splat(P0_2));
            let t7 = power_2.mul_add((r_2_2 * r_2_2).mul_add(p_9, r_2_2), power_2 - w.splat(1.0));
            let y_2 = t7 / (t7 + w.splat(2.0));
            let mut result_2 = y_2;
            if size_2.may_exceed(0x4022059660000000) {
                if !ALL {
                    return None;
                }
                let t5 = w.splat(9.010913848876953).le(size_2).select(w.splat(1.0), size_2 + size_2);
                result_2 = is_unusual_2.select(t5, result_2);
            }
            rounded = is_doubtful.select(V::narrow(result_2.copysign(wide_2)), rounded);
        }
        Some([rounded])
    }
}
