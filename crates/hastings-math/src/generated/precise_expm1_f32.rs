// Approximates expm1(x), in f32. Reduction by powers of two; a polynomial of degree 7; a
// polynomial of degree 6; rounding errors carried along. It is the kernel of `hastings build
// expm1 --format f32 --max-error 1ulp --target simd --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f32 x.
// Example: expm1(0.5) -> 0.6487213.
//
// Error in ULP, rounding included: at most 0.9285 (proved).
//   Error in ULP from the method and its constants: at most 0.3965 (proved).
//   Error in ULP from rounding: at most 0.9185 (proved).
// Absolute error, rounding included: at most 1.5180e31 (proved).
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
        const P0: f32 = 0.5;
        const P1: f32 = 0.16666666;
        const P2: f32 = 0.041666478;
        const P3: f32 = 0.008333568;
        const P4: f32 = 0.0013933736;
        const P5: f32 = 0.00019741946;
        const ROUNDER_2: f32 = 12583039.0;
        const PER_STEP_2: f32 = 1.442695;
        const MINUS_STEP_2: f32 = -0.6931472;
        const MINUS_STEP_LOW_2: f32 = 1.9046542e-9;
        const P0_2: f32 = 0.49999994;
        const P1_2: f32 = 0.1666652;
        const P2_2: f32 = 0.041668236;
        const P3_2: f32 = 0.00836882;
        const P4_2: f32 = 0.0013823534;

        let held = x.splat(SATURATION).max(x);
        let is_unusual = !x.le(x.splat(85.0));

        // The arguments near the ends of the range, and any beyond it.
        // The result is 2^n times that at r, where x = n*STEP + r and |r| <= STEP/2.
        let shifted = held.mul_add(x.splat(PER_STEP), x.splat(ROUNDER));
        let n = shifted - x.splat(ROUNDER);
        let r = n.mul_add(x.splat(MINUS_STEP), held);
        let r_low = n * x.splat(MINUS_STEP_LOW);
        let power = shifted << 23;
        let r_2 = r + r_low;
        let p = x.splat(P5).mul_add(r_2, x.splat(P4));
        let p_2 = p.mul_add(r_2, x.splat(P3));
        let p_3 = p_2.mul_add(r_2, x.splat(P2));
        let p_4 = p_3.mul_add(r_2, x.splat(P1));
        let p_5 = p_4.mul_add(r_2, x.splat(P0));
        let t4 = power - x.splat(1.0);
        let t5 = t4 - power;
        let t6 = r * power;
        let t7 = t4 + t6;
        let t8 = (r_2 * r_2).mul_add(p_5, r_low) * power + (power - (t4 - t5) + (x.splat(-1.0) - t5));
        let y = t7 + (t4 - t7 + t6 + t8);
        let mut result = y;
        if is_unusual.any() {
            if !ALL {
                return None;
            }
            // The result is 2^n times that at r, where x = n*STEP + r and |r| <= STEP/2.
            let shifted_2 = held.mul_add(x.splat(PER_STEP_2), x.splat(ROUNDER_2));
            let n_2 = shifted_2 - x.splat(ROUNDER_2);
            let r_3 = n_2.mul_add(x.splat(MINUS_STEP_2), held);
            let r_low_2 = n_2 * x.splat(MINUS_STEP_LOW_2);
            let r_4 = r_3 + r_low_2;
            let p_6 = x.splat(P4_2).mul_add(r_4, x.splat(P3_2));
            let p_7 = p_6.mul_add(r_4, x.splat(P2_2));
            let p_8 = p_7.mul_add(r_4, x.splat(P1_2));
            let p_9 = p_8.mul_add(r_4, x.splat(P0_2));
            let t1 = x.splat(1.0) + r_3;
            let digits = t1 + (x.splat(1.0) - t1 + r_3 + (r_4 * r_4).mul_add(p_9, r_low_2));
            let t2 = shifted_2.sub_bits(x.splat_bits(0x4b3fff81));
            let t3 = t2 >> 1;

            // The power of two may be beyond the format, so it comes in two halves.
            let scaled = digits * (t3 << 23) * (t2.sub_bits(t3) << 23);
            result = is_unusual.select(x.splat(88.72284).le(x).select(x.splat(f32::INFINITY), scaled), result);
        }
        let exact = x.eq(x.splat(-0.0)).select(x, result);
        Some([exact])
    }
}
