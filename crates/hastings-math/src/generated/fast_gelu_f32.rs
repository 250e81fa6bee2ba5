// Approximates gelu(x), in f32. Reduction by powers of two; a polynomial of degree 5; a
// division; a polynomial of degree 9; rounding errors carried along. It is the kernel of
// `hastings build gelu --format f32 --max-error 4ulp --target simd --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f32 x.
// Example: gelu(0.5) -> 0.34573126.
//
// Error in ULP, rounding included: at most 3.992 (proved).
//   Error in ULP from the method and its constants: at most 3.136 (proved).
//   Error in ULP from rounding: at most 2.084 (proved).
// Absolute error, rounding included: at most 2.654 (proved).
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
        const SATURATION: f32 = -14.356069;
        const ROUNDER: f32 = 12583039.0;
        const PER_STEP: f32 = 1.442695;
        const MINUS_STEP: f32 = -0.6931472;
        const MINUS_STEP_LOW: f32 = 1.9046542e-9;
        const P0: f32 = 0.4999923;
        const P1: f32 = 0.16667119;
        const P2: f32 = 0.04189026;
        const P3: f32 = 0.008312203;
        const Q0_LOW: f32 = -2.1412674e-8;
        const Q0: f32 = 0.672408;
        const Q1_LOW: f32 = -2.7432637e-8;
        const Q1: f32 = 1.3256172;
        const Q2: f32 = 0.46080297;
        const Q3: f32 = -2.3497517;
        const Q4: f32 = -0.12836778;
        const Q5: f32 = 6.87099;
        const Q6: f32 = -7.456506;
        const Q7: f32 = -12.972702;
        const Q8: f32 = 39.620575;
        const Q9: f32 = -25.783937;

        let held = x.splat(SATURATION).max(x);
        let size = held.abs();
        let t1 = size * x.splat(-0.5);
        let t2 = size * t1;

        // The result is 2^n times that at r, where x = n*STEP + r and |r| <= STEP/2.
        let shifted = t2.mul_add(x.splat(PER_STEP), x.splat(ROUNDER));
        let n = shifted - x.splat(ROUNDER);
        let r = n.mul_add(x.splat(MINUS_STEP), t2);
        let r_low = n.mul_add(x.splat(MINUS_STEP_LOW), size.mul_add(t1, -t2));
        let t3 = shifted;
        let r_2 = r + r_low;
        let p = x.splat(P3).mul_add(r_2, x.splat(P2));
        let p_2 = p.mul_add(r_2, x.splat(P1));
        let p_3 = p_2.mul_add(r_2, x.splat(P0));
        let t4 = x.splat(1.0) + r;
        let t5 = size + x.splat(2.0);
        let t6 = t5 - size;
        let inverse = x.splat(1.0) / t5;
        let t7 = inverse.mul_add(size - (t5 - t6) + (x.splat(2.0) - t6), inverse.mul_add(t5, x.splat(-1.0)));
        let t8 = -t7 * inverse;
        let t9 = inverse - x.splat(0.25);
        let t10 = inverse - t9 - x.splat(0.25) + t8;
        let p_4 = x.splat(Q9).mul_add(t9, x.splat(Q8));
        let p_5 = p_4.mul_add(t9, x.splat(Q7));
        let p_6 = p_5.mul_add(t9, x.splat(Q6));
        let p_7 = p_6.mul_add(t9, x.splat(Q5));
        let p_8 = p_7.mul_add(t9, x.splat(Q4));
        let p_9 = p_8.mul_add(t9, x.splat(Q3));
        let p_10 = p_9.mul_add(t9, x.splat(Q2));
        let t11 = x.splat(Q1) * t9;
        let t12 = t9.mul_add(p_10, t10.mul_add(p_10, x.splat(Q1_LOW))).mul_add(t9, t10.mul_add(x.splat(Q1), x.splat(Q1).mul_add(t9, -t11)));
        let t13 = x.splat(Q0) + t11;
        let t14 = t13 - x.splat(Q0);
        let t15 = x.splat(Q0) - (t13 - t14) + (t11 - t14) + (t12 + x.splat(Q0_LOW));
        let t16 = t13 * inverse;
        let t17 = t15.mul_add(inverse, t8.mul_add(t13, t13.mul_add(inverse, -t16)));
        let t18 = t16 + t17;
        let t19 = t18 * t4;
        let t20 = (x.splat(1.0) - t4 + r + (r_2 * r_2).mul_add(p_3, r_low)).mul_add(t18, (t16 - t18 + t17).mul_add(t4, t18.mul_add(t4, -t19)));
        let t21 = t19 * held;
        let digits = t21 + t20.mul_add(held, t19.mul_add(held, -t21));
        let is_unusual = !(x.splat(-13.0).le(x) & x.le(x.splat(5.347515)));

        // The arguments near the ends of the range, and any beyond it.
        let power = t3 << 23;
        let tail = digits * power;
        let y = held.lt(x.splat(0.0)).select(tail, held - tail);
        let mut result = y;
        if is_unusual.any() {
            if !ALL {
                return None;
            }
            let t22 = t3.sub_bits(x.splat_bits(0x4b3fff81));
            let t23 = t22 >> 1;

            // The power of two may be beyond the format, so it comes in two halves.
            let scaled = digits * (t23 << 23) * (t22.sub_bits(t23) << 23);
            result = is_unusual.select(x.splat(5.3475156).le(x).select(x, scaled), result);
        }
        Some([result])
    }
}
