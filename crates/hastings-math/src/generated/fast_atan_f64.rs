// Approximates atan(x), in f64. A division that turns the angle back by 0, 45 or 90 degrees; a
// polynomial of degree 21. It is the kernel of `hastings build atan --format f64 --max-error
// 3.5ulp --target simd --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f64 x.
// Example: atan(0.5) -> 0.4636476090008061.
//
// Error in ULP, rounding included: at most 3.05 (proved).
//   Error in ULP from the method and its constants: at most 0.9175 (proved).
//   Error in ULP from rounding: at most 2.349 (proved).
// Absolute error, rounding included: at most 3.4990e-16 (proved).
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
        const P0: f64 = -0.3333333333332885;
        const P1: f64 = 0.1999999999876428;
        const P2: f64 = -0.14285714167489802;
        const P3: f64 = 0.11111105495500219;
        const P4: f64 = -0.09090755229551062;
        const P5: f64 = 0.07689684648216492;
        const P6: f64 = -0.06637798533962541;
        const P7: f64 = 0.0567526079390973;
        const P8: f64 = -0.0430960353426322;
        const P9: f64 = 0.020659843567644488;
        const EIGHTH_TURN: f64 = 0.7853981633974483;

        let size = x.abs();
        let is_turned = x.splat(0.421875).lt(size);
        let is_large = x.splat(2.3703703703703702).lt(size);
        let turned = is_turned & x.splat(1.0);
        let z = ((!is_large & size) - turned) / ((is_turned & size) + (!is_large & x.splat(1.0)));
        let z2 = z * z;
        let p = x.splat(P9).mul_add(z2, x.splat(P8));
        let p_2 = p.mul_add(z2, x.splat(P7));
        let p_3 = p_2.mul_add(z2, x.splat(P6));
        let p_4 = p_3.mul_add(z2, x.splat(P5));
        let p_5 = p_4.mul_add(z2, x.splat(P4));
        let p_6 = p_5.mul_add(z2, x.splat(P3));
        let p_7 = p_6.mul_add(z2, x.splat(P2));
        let p_8 = p_7.mul_add(z2, x.splat(P1));
        let p_9 = p_8.mul_add(z2, x.splat(P0));
        let eighths = turned + (is_large & x.splat(1.0));
        let t1 = eighths.mul_add(x.splat(EIGHTH_TURN), (z * z2).mul_add(p_9, z)).copysign(x);
        Some([t1])
    }
}
