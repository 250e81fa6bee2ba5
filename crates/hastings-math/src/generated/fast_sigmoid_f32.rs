// Approximates sigmoid(x), in f32. Reduction by powers of two; a polynomial of degree 6; a
// division. It is the kernel of `hastings build sigmoid --format f32 --max-error 3.5ulp
// --target simd --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f32 x.
// Example: sigmoid(0.5) -> 0.62245935.
//
// Error in ULP, rounding included: at most 3.364 (proved).
//   Error in ULP from the method and its constants: at most 1.001 (proved).
//   Error in ULP from rounding: at most 3.329 (proved).
// Absolute error, rounding included: at most 1.1930e-7 (proved).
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
        const SATURATION: f32 = -103.972084;
        const SATURATION_2: f32 = 17.32868;
        const ROUNDER: f32 = 12583039.0;
        const PER_STEP: f32 = 1.442695;
        const MINUS_STEP: f32 = -0.6931472;
        const MINUS_STEP_LOW: f32 = 1.9046542e-9;
        const P1: f32 = 0.49999988;
        const P2: f32 = 0.16666517;
        const P3: f32 = 0.041669633;
        const P4: f32 = 0.008369122;
        const P5: f32 = 0.0013747169;

        let held = x.splat(SATURATION).max(x);
        let held_2 = x.splat(SATURATION_2).min(held);
        let falling = held_2.copysign(x.splat(-1.0));

        // The result is 2^n times that at r, where x = n*STEP + r and |r| <= STEP/2.
        let shifted = falling.mul_add(x.splat(PER_STEP), x.splat(ROUNDER));
        let n = shifted - x.splat(ROUNDER);
        let r = n.mul_add(x.splat(MINUS_STEP), falling);
        let r_2 = n.mul_add(x.splat(MINUS_STEP_LOW), r);
        let t1 = shifted;
        let p = x.splat(P5).mul_add(r_2, x.splat(P4));
        let p_2 = p.mul_add(r_2, x.splat(P3));
        let p_3 = p_2.mul_add(r_2, x.splat(P2));
        let p_4 = p_3.mul_add(r_2, x.splat(P1));
        let p_5 = p_4.mul_add(r_2, x.splat(1.0));
        let t2 = r_2.mul_add(p_5, x.splat(1.0));
        let is_unusual = !x.splat(-85.0).le(x);

        // The arguments near the ends of the range, and any beyond it.
        let power = t1 << 23;
        let is_negative = held_2.lt(x.splat(0.0));
        let t5 = is_negative.select(t2, x.splat(1.0)) / (x.splat(1.0) + t2 * power);
        let y = t5 * is_negative.select(power, x.splat(1.0));
        let mut result = y;
        if is_unusual.any() {
            if !ALL {
                return None;
            }
            let t3 = t1.sub_bits(x.splat_bits(0x4b3fff81));
            let t4 = t3 >> 1;

            // The power of two may be beyond the format, so it comes in two halves.
            let scaled = t2 * (t4 << 23) * (t3.sub_bits(t4) << 23);
            result = is_unusual.select(scaled, result);
        }
        Some([result])
    }
}
