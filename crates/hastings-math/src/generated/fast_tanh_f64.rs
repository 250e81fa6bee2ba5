// Approximates tanh(x), in f64. Reduction by powers of two; a polynomial of degree 11; a
// division. It is the kernel of `hastings build tanh --format f64 --max-error 3.5ulp --target
// simd --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f64 x.
// Example: tanh(0.5) -> 0.46211715726000974.
//
// Error in ULP, rounding included: at most 3.5 (proved).
//   Error in ULP from the method and its constants: at most 1.004 (proved).
//   Error in ULP from rounding: at most 3.379 (proved).
// Absolute error, rounding included: at most 3.0290e-16 (proved).
// It gives NaN just where the function has no value, and infinity just where it overflows
// (proved).

use hastings_lanes as lanes;

pub(crate) struct Routine;

#[allow(clippy::all, clippy::pedantic, unused_parens, unused_variables)]
impl lanes::Kernel<f64, 1, 1> for Routine {
    const REGISTERS: usize = 4;
    const PASSES_NAN: bool = true;

    #[inline(always)]
    fn run<V: lanes::Lanes<Element = f64>, const ALL: bool>([x]: [V; 1]) -> Option<[V; 1]> {
        const SATURATION: f64 = 19.061547465398498;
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

        let size = x.abs();
        let held = x.splat(SATURATION).min(size);
        let t1 = held * x.splat(2.0);

        // The result is 2^n times that at r, where x = n*STEP + r and |r| <= STEP/2.
        let shifted = t1.mul_add(x.splat(PER_STEP), x.splat(ROUNDER));
        let n = shifted - x.splat(ROUNDER);
        let r = n.mul_add(x.splat(MINUS_STEP), t1);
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
        let t2 = power.mul_add((r_2 * r_2).mul_add(p_9, r_2), power - x.splat(1.0));
        let y = t2 / (t2 + x.splat(2.0));
        Some([y.copysign(x)])
    }
}
