// Approximates erf(x), in f32. One of 8 polynomials of degree 6. It is the kernel of `hastings
// build erf --format f32 --max-error 3.5ulp --target simd --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f32 x.
// Example: erf(0.5) -> 0.5204999.
//
// Error in ULP, rounding included: at most 3.224 (proved).
//   Error in ULP from the method and its constants: at most 2.651 (proved).
//   Error in ULP from rounding: at most 2.002 (proved).
// Absolute error, rounding included: at most 1.9220e-7 (proved).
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
        const TERM6S: [f32; 8] = [
            0.0, -0.04754459, 0.0, 0.015614308, 0.0, 0.0, 0.0, 0.0
        ];
        const TERM5S: [f32; 8] = [
            0.10501529, -0.0009955567, -0.06474919, -0.0056904145, 0.012238752, 0.0039024348, 0.0,
            0.0
        ];
        const TERM4S: [f32; 8] = [
            0.0024548313, 0.18346705, 0.048969634, -0.049162295, -0.026529096, -0.00499433,
            -0.00044312188, 0.0
        ];
        const TERM3S: [f32; 8] = [
            -0.37639394, -0.12357003, 0.15294056, 0.121051244, 0.033047434, 0.004249883,
            0.00031963544, 0.0
        ];
        const TERM2S: [f32; 8] = [
            9.833301e-6, -0.45204788, -0.38773116, -0.14182425, -0.026220657, -0.0025806287,
            -0.00013796226, -5.4658267e-6
        ];
        const VALUES: [f32; 8] = [
            0.0, 0.54752845, 0.8670583, 0.9757977, 0.997346, 0.9998277, 0.99999344, 0.9999999
        ];
        const SLOPES: [f32; 8] = [
            1.1283791, 0.8509142, 0.3649033, 0.0889875, 0.012340727, 0.0009732722, 4.298791e-5,
            1.6720019e-6
        ];
        const SATURATION: f32 = 3.919206;
        const ROUNDER: f32 = 12582912.0;
        const MINUS_STEP: f32 = -0.53125;

        let size = x.abs();
        let held = x.splat(SATURATION).min(size);

        // a = n*STEP + d, with |d| <= STEP/2.
        let shifted = held.mul_add(x.splat(1.882353), x.splat(ROUNDER));
        let n = shifted - x.splat(ROUNDER);
        let index = shifted & x.splat_bits(7);
        let d = n.mul_add(x.splat(MINUS_STEP), held);
        let term6 = index.look_up(&TERM6S);
        let term5 = index.look_up(&TERM5S);
        let p = term6.mul_add(d, term5);
        let term4 = index.look_up(&TERM4S);
        let p_2 = p.mul_add(d, term4);
        let term3 = index.look_up(&TERM3S);
        let p_3 = p_2.mul_add(d, term3);
        let term2 = index.look_up(&TERM2S);
        let p_4 = p_3.mul_add(d, term2);
        let value = index.look_up(&VALUES);
        let slope = index.look_up(&SLOPES);
        let y = p_4.mul_add(d, slope).mul_add(d, value);
        Some([y.copysign(x)])
    }
}
