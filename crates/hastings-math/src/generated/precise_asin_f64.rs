// Approximates asin(x), in f64. A square root above 1/2; a polynomial of degree 25; rounding
// errors carried along. It is the kernel of `hastings build asin --format f64 --max-error 1ulp
// --target simd --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f64 x.
// Example: asin(0.5) -> 0.5235987755982988.
//
// Error in ULP, rounding included: at most 0.8128 (proved).
//   Error in ULP from the method and its constants: at most 0.5172 (proved).
//   Error in ULP from rounding: at most 0.6247 (proved).
// Absolute error, rounding included: at most 1.2390e-16 (proved).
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
        const QUARTER_TURN_LOW: f64 = 6.123233995736765e-17;
        const QUARTER_TURN: f64 = 1.5707963267948966;

        let size = x.abs();

        // Above 1/2, acos(a) = 2 asin(sqrt(z)), where z = (1 - a)/2.
        let is_small = size.le(x.splat(0.5));
        let t1 = size.mul_add(x.splat(-0.5), x.splat(0.5));
        let root = t1.sqrt();
        let t2 = root.mul_add(root, -t1) / root.mul_add(x.splat(-2.0), x.splat(-2.2250738585072014e-308));
        let t3 = is_small.select(size, root);
        let z2 = is_small.select(size * size, t1);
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
        let t4 = (!is_small & t2) * z2.mul_add(x.splat(0.16666666666666666), x.splat(1.0));
        let t5 = !is_small & x.splat(QUARTER_TURN);
        let t6 = is_small.select(x.splat(1.0), x.splat(-2.0));
        let t7 = t3 * t6;
        let t8 = t5 + t7;
        let t9 = (t3 * z2).mul_add(p_11, t4) * t6 + (!is_small & x.splat(QUARTER_TURN_LOW));
        let y = t8 + (t5 - t8 + t7 + t9);
        Some([y.copysign(x)])
    }
}
