// Approximates tanh(x), in f32. Reduction by powers of two; a polynomial of degree 6; a
// division; rounding errors carried along. It is the kernel of `hastings build tanh --format
// f32 --max-error 1ulp --target simd --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f32 x.
// Example: tanh(0.5) -> 0.46211717.
//
// Error in ULP, rounding included: at most 0.9721 (proved).
//   Error in ULP from the method and its constants: at most 0.3922 (proved).
//   Error in ULP from rounding: at most 0.9679 (proved).
// Absolute error, rounding included: at most 7.2740e-8 (proved).
// It gives NaN just where the function has no value, and infinity just where it overflows
// (proved).

use hastings_lanes as lanes;

pub(crate) struct Routine;

#[allow(clippy::all, clippy::pedantic, unused_parens, unused_variables)]
impl lanes::Kernel<f32, 1, 1> for Routine {
    const REGISTERS: usize = 4;
    const PASSES_NAN: bool = true;

    #[inline(always)]
    fn run<V: lanes::Lanes<Element = f32>, const ALL: bool>([x]: [V; 1]) -> Option<[V; 1]> {
        const SATURATION: f32 = 9.010914;
        const ROUNDER: f32 = 12583039.0;
        const PER_STEP: f32 = 1.442695;
        const MINUS_STEP: f32 = -0.6931472;
        const MINUS_STEP_LOW: f32 = 1.9046542e-9;
        const P0: f32 = 0.49999997;
        const P1: f32 = 0.16666543;
        const P2: f32 = 0.04166751;
        const P3: f32 = 0.008366553;
        const P4: f32 = 0.0013863933;

        let size = x.abs();
        let held = x.splat(SATURATION).min(size);
        let t1 = held * x.splat(2.0);

        // The result is 2^n times that at r, where x = n*STEP + r and |r| <= STEP/2.
        let shifted = t1.mul_add(x.splat(PER_STEP), x.splat(ROUNDER));
        let n = shifted - x.splat(ROUNDER);
        let r = n.mul_add(x.splat(MINUS_STEP), t1);
        let r_low = n * x.splat(MINUS_STEP_LOW);
        let power = shifted << 23;
        let r_2 = r + r_low;
        let p = x.splat(P4).mul_add(r_2, x.splat(P3));
        let p_2 = p.mul_add(r_2, x.splat(P2));
        let p_3 = p_2.mul_add(r_2, x.splat(P1));
        let p_4 = p_3.mul_add(r_2, x.splat(P0));
        let t2 = power - x.splat(1.0);
        let t3 = r * power;
        let t4 = t2 + t3;
        let t5 = (r_2 * r_2).mul_add(p_4, r_low) * power + (power - t2 - x.splat(1.0));
        let t6 = t2 - t4 + t3 + t5;
        let t7 = t4 + t6;
        let t8 = t4 - t7 + t6;
        let t9 = t7 + x.splat(2.0);
        let t10 = t9 - t7;
        let inverse = x.splat(1.0) / t9;
        let t11 = t7 * inverse;
        let t12 = t11.mul_add(t7 - (t9 - t10) + (x.splat(2.0) - t10) + t8, t11.mul_add(t9, -t7));
        let y = t11 + (t8 - t12) * inverse;
        Some([y.copysign(x)])
    }
}
