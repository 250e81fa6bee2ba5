// Approximates asin(x), in f64. A square root above 1/2; a polynomial of degree 25. It is the
// kernel of `hastings build asin --format f64 --max-error 3.5ulp --target simd --fma --emit
// rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f64 x.
// Example: asin(0.5) -> 0.5235987755982988.
//
// Error in ULP, rounding included: at most 2.498 (proved).
//   Error in ULP from the method and its constants: at most 0.7857 (proved).
//   Error in ULP from rounding: at most 2.019 (proved).
// Absolute error, rounding included: at most 2.9120e-16 (proved).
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
        const P0: f64 = 0.16666666666665408;
        const P1: f64 = 0.0750000000033699;
        const P2: f64 = 0.044642856828401495;
        const P3: f64 = 0.03038195913301417;
        const P4: f64 = 0.022371758151735525;
        const P5: f64 = 0.017359703274206946;
        const P6: f64 = 0.013885248992756827;
        const P7: f64 = 0.012169133795246426;
        const P8: f64 = 0.006528255888094216;
        const P9: f64 = 0.01952766513913581;
        const P10: f64 = -0.01622358781616732;
        const P11: f64 = 0.03191200826329822;
        const QUARTER_TURN: f64 = 1.5707963267948966;

        let size = x.abs();

        // Above 1/2, asin(a) = pi/2 - 2 asin(sqrt(z)), where z = (1 - a)/2.
        let z = size.mul_add(x.splat(-0.5), x.splat(0.5));
        let s = size.min(z.sqrt());
        let z2 = (size * size).min(z);
        let p = x.splat(P11).mul_add(z2, x.splat(P10));
        let p_2 = p.mul_add(z2, x.splat(P9));
        let p_3 = p_2.mul_add(z2, x.splat(P8));
        let p_4 = p_3.mul_add(z2, x.splat(P7));
        let p_5 = p_4.mul_add(z2, x.splat(P6));
        let p_6 = p_5.mul_add(z2, x.splat(P5));
        let p_7 = p_6.mul_add(z2, x.splat(P4));
        let p_8 = p_7.mul_add(z2, x.splat(P3));
        let p_9 = p_8.mul_add(z2, x.splat(P2));
        let p_10 = p_9.mul_add(z2, x.splat(P1));
        let p_11 = p_10.mul_add(z2, x.splat(P0));
        let angle = (s * z2).mul_add(p_11, s);
        let y = size.le(x.splat(0.5)).select(angle, angle.mul_add(x.splat(-2.0), x.splat(QUARTER_TURN)));
        Some([y.copysign(x)])
    }
}
