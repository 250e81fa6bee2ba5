// Approximates expm1(x), in f32. Reduction by powers of two; a polynomial of degree 6; a
// polynomial of degree 5. It is the kernel of `hastings build expm1 --format f32 --max-error
// 3.5ulp --target simd --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f32 x.
// Example: expm1(0.5) -> 0.6487213.
//
// Error in ULP, rounding included: at most 2.515 (proved).
//   Error in ULP from the method and its constants: at most 1.306 (proved).
//   Error in ULP from rounding: at most 2.308 (proved).
// Absolute error, rounding included: at most 4.0730e31 (proved).
// It gives NaN just where the function has no value, and infinity just where it overflows
// (proved).

use hastings_lanes as lanes;

pub(crate) struct Routine;

#[allow(clippy::all, clippy::pedantic, unused_parens, unused_variables)]
impl lanes::Kernel<f32, 1, 1> for Routine {
    const REGISTERS: usize = 4;
    const PASSES_NAN: bool = false;

    #[inline(always)]
    fn run<V: lanes::Lanes<Element = f32>, const ALL: bool>([x]: [V; 1]) -> Option<[V; 1]> {
        const SATURATION: f32 = -17.32868;
        const ROUNDER: f32 = 12583039.0;
        const PER_STEP: f32 = 1.442695;
        const MINUS_STEP: f32 = -0.6931472;
        const MINUS_STEP_LOW: f32 = 1.9046542e-9;
        const P0: f32 = 0.49999997;
        const P1: f32 = 0.16666543;
        const P2: f32 = 0.04166751;
        const P3: f32 = 0.008366553;
        const P4: f32 = 0.0013863933;
        const ROUNDER_2: f32 = 12583039.0;
        const PER_STEP_2: f32 = 1.442695;
        const MINUS_STEP_2: f32 = -0.6931472;
        const MINUS_STEP_LOW_2: f32 = 1.9046542e-9;
        const P0_2: f32 = 0.9999997;
        const P1_2: f32 = 0.49999148;
        const P2_2: f32 = 0.1666765;
        const P3_2: f32 = 0.0418982;
        const P4_2: f32 = 0.008289522;

        let held = x.splat(SATURATION).max(x);
        let is_unusual = !x.le(x.splat(85.0));

        // The arguments near the ends of the range, and any beyond it.
        // The result is 2^n times that at r, where x = n*STEP + r and |r| <= STEP/2.
        let shifted = held.mul_add(x.splat(PER_STEP), x.splat(ROUNDER));
        let n = shifted - x.splat(ROUNDER);
        let r = n.mul_add(x.splat(MINUS_STEP), held);
        let r_2 = n.mul_add(x.splat(MINUS_STEP_LOW), r);
        let power = shifted << 23;
        let p = x.splat(P4).mul_add(r_2, x.splat(P3));
        let p_2 = p.mul_add(r_2, x.splat(P2));
        let p_3 = p_2.mul_add(r_2, x.splat(P1));
        let p_4 = p_3.mul_add(r_2, x.splat(P0));
        let y = power.mul_add((r_2 * r_2).mul_add(p_4, r_2), power - x.splat(1.0));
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
            let p_5 = x.splat(P4_2).mul_add(r_4, x.splat(P3_2));
            let p_6 = p_5.mul_add(r_4, x.splat(P2_2));
            let p_7 = p_6.mul_add(r_4, x.splat(P1_2));
            let p_8 = p_7.mul_add(r_4, x.splat(P0_2));
            let digits = r_4.mul_add(p_8, x.splat(1.0));
            let t1 = shifted_2.sub_bits(x.splat_bits(0x4b3fff81));
            let t2 = t1 >> 1;

            // The power of two may be beyond the format, so it comes in two halves.
            let scaled = digits * (t2 << 23) * (t1.sub_bits(t2) << 23);
            result = is_unusual.select(x.splat(88.72284).le(x).select(x.splat(f32::INFINITY), scaled), result);
        }
        let exact = x.eq(x.splat(-0.0)).select(x, result);
        Some([exact])
    }
}
