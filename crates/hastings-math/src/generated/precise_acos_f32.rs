// Approximates acos(x), in f32. A square root above 1/2; a polynomial of degree 11; rounding
// errors carried along. It is the kernel of `hastings build acos --format f32 --max-error 1ulp
// --target simd --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f32 x.
// Example: acos(0.5) -> 1.0471976.
//
// Error in ULP, rounding included: at most 0.6677 (proved).
//   Error in ULP from the method and its constants: at most 0.4787 (proved).
//   Error in ULP from rounding: at most 0.5883 (proved).
// Absolute error, rounding included: at most 1.3900e-7 (proved).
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
        const HALF_TURN_LOW: f32 = -8.742278e-8;
        const HALF_TURN: f32 = 3.1415927;

        let size = x.abs();
        let t1 = x.lt(x.splat(0.0));

        // Above 1/2, acos(a) = 2 asin(sqrt(z)), where z = (1 - a)/2.
        let is_small = size.le(x.splat(0.5));
        let t2 = size.mul_add(x.splat(-0.5), x.splat(0.5));
        let root = t2.sqrt();
        let t3 = root.mul_add(root, -t2) / root.mul_add(x.splat(-2.0), x.splat(-1.1754944e-38));
        let t4 = is_small.select(size, root);
        let z2 = is_small.select(size * size, t2);
        let p = x.splat(P4).mul_add(z2, x.splat(P3));
        let p_2 = p.mul_add(z2, x.splat(P2));
        let p_3 = p_2.mul_add(z2, x.splat(P1));
        let p_4 = p_3.mul_add(z2, x.splat(P0));
        let t5 = (t4 * z2).mul_add(p_4, (!is_small & t3) * z2.mul_add(x.splat(0.16666667), x.splat(1.0)));
        let t6 = is_small.select(x.splat(-1.0), x.splat(2.0));
        let t7 = t1.select(-t6, t6);
        let t8 = is_small.select(x.splat(QUARTER_TURN), t1 & x.splat(HALF_TURN));
        let t9 = is_small.select(x.splat(QUARTER_TURN_LOW), t1 & x.splat(HALF_TURN_LOW));
        let t10 = t4 * t7;
        let t11 = t8 + t10;
        let y = t11 + (t8 - t11 + t10 + (t5 * t7 + t9));
        Some([y])
    }
}
