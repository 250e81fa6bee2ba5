// Approximates sigmoid(x), in f64. Reduction by powers of two; a polynomial of degree 11; a
// division. It is the kernel of `hastings build sigmoid --format f64 --max-error 3.5ulp
// --target simd --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f64 x.
// Example: sigmoid(0.5) -> 0.6224593312018546.
//
// Error in ULP, rounding included: at most 3.393 (proved).
//   Error in ULP from the method and its constants: at most 1.002 (proved).
//   Error in ULP from rounding: at most 3.35 (proved).
// Absolute error, rounding included: at most 2.2900e-16 (proved).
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
        const SATURATION: f64 = -745.1332191019412;
        const SATURATION_2: f64 = 37.42994775023705;
        const ROUNDER: f64 = 6755399441056767.0;
        const PER_STEP: f64 = 1.4426950408889634;
        const MINUS_STEP: f64 = -0.6931471805599453;
        const MINUS_STEP_LOW: f64 = -2.3190468138462996e-17;
        const P1: f64 = 0.5000000000000012;
        const P2: f64 = 0.16666666666666485;
        const P3: f64 = 0.041666666666519504;
        const P4: f64 = 0.00833333333344994;
        const P5: f64 = 0.0013888888946027734;
        const P6: f64 = 0.00019841269600000074;
        const P7: f64 = 2.4801490887016845e-5;
        const P8: f64 = 2.755750480541327e-6;
        const P9: f64 = 2.7630968527058747e-7;
        const P10: f64 = 2.502544442663001e-8;

        let held = x.splat(SATURATION).max(x);
        let held_2 = x.splat(SATURATION_2).min(held);
        let falling = held_2.copysign(x.splat(-1.0));

        // The result is 2^n times that at r, where x = n*STEP + r and |r| <= STEP/2.
        let shifted = falling.mul_add(x.splat(PER_STEP), x.splat(ROUNDER));
        let n = shifted - x.splat(ROUNDER);
        let r = n.mul_add(x.splat(MINUS_STEP), falling);
        let r_2 = n.mul_add(x.splat(MINUS_STEP_LOW), r);
        let t1 = shifted;
        let p = x.splat(P10).mul_add(r_2, x.splat(P9));
        let p_2 = p.mul_add(r_2, x.splat(P8));
        let p_3 = p_2.mul_add(r_2, x.splat(P7));
        let p_4 = p_3.mul_add(r_2, x.splat(P6));
        let p_5 = p_4.mul_add(r_2, x.splat(P5));
        let p_6 = p_5.mul_add(r_2, x.splat(P4));
        let p_7 = p_6.mul_add(r_2, x.splat(P3));
        let p_8 = p_7.mul_add(r_2, x.splat(P2));
        let p_9 = p_8.mul_add(r_2, x.splat(P1));
        let p_10 = p_9.mul_add(r_2, x.splat(1.0));
        let t2 = r_2.mul_add(p_10, x.splat(1.0));
        let is_unusual = !x.splat(-707.0).le(x);

        // The arguments near the ends of the range, and any beyond it.
        let power = t1 << 52;
        let is_negative = held_2.lt(x.splat(0.0));
        let t5 = is_negative.select(t2, x.splat(1.0)) / (x.splat(1.0) + t2 * power);
        let y = t5 * is_negative.select(power, x.splat(1.0));
        let mut result = y;
        if is_unusual.any() {
            if !ALL {
                return None;
            }
            let t3 = t1.sub_bits(x.splat_bits(0x4337fffffffffc01));
            let t4 = t3 >> 1;

            // The power of two may be beyond the format, so it comes in two halves.
            let scaled = t2 * (t4 << 52) * (t3.sub_bits(t4) << 52);
            result = is_unusual.select(scaled, result);
        }
        Some([result])
    }
}
