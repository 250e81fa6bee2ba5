// Approximates atan(x), in f32. A division that turns the angle back by 0, 45 or 90 degrees; a
// polynomial of degree 11; rounding errors carried along. It is the kernel of `hastings build
// atan --format f32 --max-error 1ulp --target simd --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f32 x.
// Example: atan(0.5) -> 0.4636476.
//
// Error in ULP, rounding included: at most 0.7803 (proved).
//   Error in ULP from the method and its constants: at most 0.5667 (proved).
//   Error in ULP from rounding: at most 0.7023 (proved).
// Absolute error, rounding included: at most 7.7660e-8 (proved).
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
        const SATURATION: f32 = 62919776.0;
        const P0: f32 = -0.33333233;
        const P1: f32 = 0.19994172;
        const P2: f32 = -0.14174324;
        const P3: f32 = 0.10156618;
        const P4: f32 = -0.051268257;
        const QUARTER_TURN_LOW: f32 = -4.371139e-8;
        const QUARTER_TURN: f32 = 1.5707964;
        const EIGHTH_TURN_LOW: f32 = -2.1855694e-8;
        const EIGHTH_TURN: f32 = 0.7853982;

        let size = x.abs();
        let held = x.splat(SATURATION).min(size);
        let is_small = held.lt(x.splat(0.5));
        let is_large = x.splat(2.0).le(held);
        let t1 = is_small.select(held, is_large.select(x.splat(-1.0), held - x.splat(1.0)));
        let t2 = !is_large & x.splat(1.0);
        let t3 = !is_small & held;
        let t4 = t2 + t3;
        let inverse = x.splat(1.0) / t4;
        let t5 = t1 * inverse;
        let z2 = t5 * t5;
        let p = x.splat(P4).mul_add(z2, x.splat(P3));
        let p_2 = p.mul_add(z2, x.splat(P2));
        let p_3 = p_2.mul_add(z2, x.splat(P1));
        let p_4 = p_3.mul_add(z2, x.splat(P0));
        let t6 = -t5.mul_add(t2 - t4 + t3, t5.mul_add(t4, -t1)) * inverse * z2.mul_add(x.splat(-0.84), x.splat(1.0));
        let t7 = is_large.select(x.splat(QUARTER_TURN_LOW), x.splat(EIGHTH_TURN_LOW));
        let t8 = !is_small & is_large.select(x.splat(QUARTER_TURN), x.splat(EIGHTH_TURN));
        let t9 = t8 + t5;
        let y = t9 + (t8 - t9 + t5 + ((t5 * z2).mul_add(p_4, t6) + (!is_small & t7)));
        let exact = x.eq(x.splat(f32::NEG_INFINITY)).select(x.splat(-1.5707964), y.copysign(x));
        let exact_2 = x.eq(x.splat(f32::INFINITY)).select(x.splat(1.5707964), exact);
        Some([exact_2])
    }
}
