// Approximates asin(x), in f32. A square root above 1/2; a polynomial of degree 11; rounding
// errors carried along. It is the kernel of `hastings build asin --format f32 --max-error 1ulp
// --target simd --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f32 x.
// Example: asin(0.5) -> 0.5235988.
//
// Error in ULP, rounding included: at most 0.7607 (proved).
//   Error in ULP from the method and its constants: at most 0.3671 (proved).
//   Error in ULP from rounding: at most 0.6251 (proved).
// Absolute error, rounding included: at most 6.4070e-8 (proved).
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
        const P0: f32 = 0.16666752;
        const P1: f32 = 0.074953094;
        const P2: f32 = 0.045469172;
        const P3: f32 = 0.024184532;
        const P4: f32 = 0.042158958;
        const QUARTER_TURN_LOW: f32 = -4.371139e-8;
        const QUARTER_TURN: f32 = 1.5707964;

        let size = x.abs();

        // Above 1/2, acos(a) = 2 asin(sqrt(z)), where z = (1 - a)/2.
        let is_small = size.le(x.splat(0.5));
        let t1 = size.mul_add(x.splat(-0.5), x.splat(0.5));
        let root = t1.sqrt();
        let t2 = root.mul_add(root, -t1) / root.mul_add(x.splat(-2.0), x.splat(-1.1754944e-38));
        let t3 = is_small.select(size, root);
        let z2 = is_small.select(size * size, t1);
        let p = x.splat(P4).mul_add(z2, x.splat(P3));
        let p_2 = p.mul_add(z2, x.splat(P2));
        let p_3 = p_2.mul_add(z2, x.splat(P1));
        let p_4 = p_3.mul_add(z2, x.splat(P0));
        let t4 = (t3 * z2).mul_add(p_4, (!is_small & t2) * z2.mul_add(x.splat(0.16666667), x.splat(1.0)));
        let t5 = !is_small & x.splat(QUARTER_TURN);
        let t6 = is_small.select(x.splat(1.0), x.splat(-2.0));
        let t7 = t3 * t6;
        let t8 = t5 + t7;
        let t9 = t5 - t8 + t7 + (t4 * t6 + (!is_small & x.splat(QUARTER_TURN_LOW)));
        let y = t8 + t9;
        Some([y.copysign(x)])
    }
}
