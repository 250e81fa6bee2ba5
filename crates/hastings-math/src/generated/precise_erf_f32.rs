// Approximates erf(x), in f32. One of 8 polynomials of degree 7; rounding errors carried
// along. It is the kernel of `hastings build erf --format f32 --max-error 1ulp --target simd
// --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f32 x.
// Example: erf(0.5) -> 0.5204999.
//
// Error in ULP, rounding included: at most 0.7501 (proved).
//   Error in ULP from the method and its constants: at most 0.6608 (proved).
//   Error in ULP from rounding: at most 0.7501 (proved).
// Absolute error, rounding included: at most 6.8680e-8 (proved).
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
        const TERM7S: [f32; 8] = [
            0.0, 0.0068268217, 0.012429707, -0.0057447953, 0.0, 0.0, 0.0, 0.0
        ];
        const TERM6S: [f32; 8] = [
            -0.020604065, -0.047331527, 0.009936288, 0.015607893, -0.0016083479, -0.0020970018, 0.0,
            0.0
        ];
        const TERM5S: [f32; 8] = [
            0.118879884, -0.0018377465, -0.066279545, -0.004976702, 0.012262967, 0.0038939682,
            0.00045740535, 0.0
        ];
        const TERM4S: [f32; 8] = [
            -0.00082301174, 0.18344577, 0.047989387, -0.049161647, -0.026371144, -0.0047874646,
            -0.00043664532, -1.9846268e-5
        ];
        const TERM3S: [f32; 8] = [
            -0.37607554, -0.12354051, 0.15299325, 0.1210259, 0.033045523, 0.004250547,
            0.00027991756, 1.194887e-5
        ];
        const TERM2S: [f32; 8] = [
            -1.1501841e-6, -0.4520474, -0.38770968, -0.14182426, -0.026224094, -0.002585163,
            -0.00013835143, -4.0596215e-6
        ];
        const VALUES: [f32; 8] = [
            0.0, 0.54752845, 0.8670583, 0.9757977, 0.997346, 0.9998277, 0.99999344, 0.9999999
        ];
        const VALUES_LOW: [f32; 8] = [
            0.0, -3.2112796e-10, -7.695174e-9, 7.787205e-9, -1.3341569e-8, 1.40427305e-8,
            6.3601493e-9, -2.5547603e-8
        ];
        const SLOPES: [f32; 8] = [
            1.1283792, 0.85091394, 0.36490288, 0.08898772, 0.0123407515, 0.00097326393,
            4.3658278e-5, 1.0780676e-6
        ];
        const SLOPES_LOW: [f32; 8] = [
            -5.4442115e-8, -1.5288853e-8, 5.972533e-9, 1.8465136e-9, 3.1790587e-10, 2.6956024e-11,
            1.0879221e-12, -2.9769546e-14
        ];
        const SATURATION: f32 = 3.919206;
        const ROUNDER: f32 = 12582912.0;
        const MINUS_STEP: f32 = -0.53125;
        const SLOPE_LOW: f32 = -5.8635383e-8;
        const SLOPE_2: f32 = 1.1283792;

        let size = x.abs();
        let is_tiny = size.abs().lt(x.splat(1.0842022e-19));
        let held = x.splat(SATURATION).min(size);

        // a = n*STEP + d, with |d| <= STEP/2.
        let shifted = held.mul_add(x.splat(1.882353), x.splat(ROUNDER));
        let n = shifted - x.splat(ROUNDER);
        let index = shifted & x.splat_bits(7);
        let d = n.mul_add(x.splat(MINUS_STEP), held);
        let term7 = index.look_up(&TERM7S);
        let term6 = index.look_up(&TERM6S);
        let p = term7.mul_add(d, term6);
        let term5 = index.look_up(&TERM5S);
        let p_2 = p.mul_add(d, term5);
        let term4 = index.look_up(&TERM4S);
        let p_3 = p_2.mul_add(d, term4);
        let term3 = index.look_up(&TERM3S);
        let p_4 = p_3.mul_add(d, term3);
        let term2 = index.look_up(&TERM2S);
        let p_5 = p_4.mul_add(d, term2);
        let value = index.look_up(&VALUES);
        let slope = index.look_up(&SLOPES);
        let line = slope.mul_add(d, value);
        let t5 = index.look_up(&SLOPES_LOW).mul_add(d, index.look_up(&VALUES_LOW));
        let y = line + (d * d).mul_add(p_5, slope.mul_add(d, value - line) + t5);
        let mut t1 = y;
        if is_tiny.any() {
            if !ALL {
                return None;
            }
            let t2 = size * x.splat(281474980000000.0);
            let t3 = t2 * x.splat(SLOPE_2);
            let t4 = x.splat(SLOPE_LOW).mul_add(t2, t2.mul_add(x.splat(SLOPE_2), -t3));
            t1 = is_tiny.select((t3 + t4) * x.splat(3.5527137e-15), t1);
        }
        Some([t1.copysign(x)])
    }
}
