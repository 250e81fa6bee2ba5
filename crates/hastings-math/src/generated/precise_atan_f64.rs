// Approximates atan(x), in f64. A division that turns the angle back by 0, 45 or 90 degrees; a
// polynomial of degree 25; rounding errors carried along. It is the kernel of `hastings build
// atan --format f64 --max-error 1ulp --target simd --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f64 x.
// Example: atan(0.5) -> 0.4636476090008061.
//
// Error in ULP, rounding included: at most 0.7796 (proved).
//   Error in ULP from the method and its constants: at most 0.4511 (proved).
//   Error in ULP from rounding: at most 0.7029 (proved).
// Absolute error, rounding included: at most 1.3360e-16 (proved).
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
        const SATURATION: f64 = 5805358775541311.0;
        const P0: f64 = -0.3333333333333298;
        const P1: f64 = 0.1999999999990303;
        const P2: f64 = -0.14285714276375563;
        const P3: f64 = 0.11111110659114395;
        const P4: f64 = -0.09090896230604954;
        const P5: f64 = 0.07692073681580641;
        const P6: f64 = -0.06663808201616751;
        const P7: f64 = 0.05858282370423873;
        const P8: f64 = -0.05121931853911332;
        const P9: f64 = 0.041862966461140176;
        const P10: f64 = -0.02743162109921544;
        const P11: f64 = 0.010114525549257137;
        const QUARTER_TURN_LOW: f64 = 6.123233995736765e-17;
        const QUARTER_TURN: f64 = 1.5707963267948966;
        const EIGHTH_TURN_LOW: f64 = 3.0616169978683824e-17;
        const EIGHTH_TURN: f64 = 0.7853981633974483;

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
        let t6 = -t5.mul_add(t2 - t4 + t3, t5.mul_add(t4, -t1)) * inverse * z2.mul_add(x.splat(-0.8400000000000001), x.splat(1.0));
        let t7 = is_large.select(x.splat(QUARTER_TURN_LOW), x.splat(EIGHTH_TURN_LOW));
        let t8 = !is_small & is_large.select(x.splat(QUARTER_TURN), x.splat(EIGHTH_TURN));
        let t9 = t8 + t5;
        let y = t9 + (t8 - t9 + t5 + ((t5 * z2).mul_add(p_11, t6) + (!is_small & t7)));
        Some([y.copysign(x)])
    }
}
