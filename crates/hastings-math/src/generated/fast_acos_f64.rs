// Approximates acos(x), in f64. A square root; a polynomial of degree 17. It is the kernel of
// `hastings build acos --format f64 --max-error 3.5ulp --target simd --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f64 x.
// Example: acos(0.5) -> 1.0471975511965979.
//
// Error in ULP, rounding included: at most 3.467 (proved).
//   Error in ULP from the method and its constants: at most 1.669 (proved).
//   Error in ULP from rounding: at most 2.576 (proved).
// Absolute error, rounding included: at most 8.0190e-16 (proved).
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
        const P0: f64 = 1.5707963267948966;
        const P1: f64 = -0.21460183660246698;
        const P2: f64 = 0.08904862253765321;
        const P3: f64 = -0.050792814062230976;
        const P4: f64 = 0.03368127575277968;
        const P5: f64 = -0.024374174115862936;
        const P6: f64 = 0.01867086661804098;
        const P7: f64 = -0.014876916225843025;
        const P8: f64 = 0.012172662543516132;
        const P9: f64 = -0.010070867765932072;
        const P10: f64 = 0.00820884325906585;
        const P11: f64 = -0.006325439496136582;
        const P12: f64 = 0.004363688843545524;
        const P13: f64 = -0.002533547963777979;
        const P14: f64 = 0.001156675565146338;
        const P15: f64 = -0.00038201677494338745;
        const P16: f64 = 8.018142832506793e-5;
        const P17: f64 = -7.967962680486275e-6;
        const HALF_TURN: f64 = 3.141592653589793;

        let size = x.abs();
        let p = x.splat(P17).mul_add(size, x.splat(P16));
        let p_2 = p.mul_add(size, x.splat(P15));
        let p_3 = p_2.mul_add(size, x.splat(P14));
        let p_4 = p_3.mul_add(size, x.splat(P13));
        let p_5 = p_4.mul_add(size, x.splat(P12));
        let p_6 = p_5.mul_add(size, x.splat(P11));
        let p_7 = p_6.mul_add(size, x.splat(P10));
        let p_8 = p_7.mul_add(size, x.splat(P9));
        let p_9 = p_8.mul_add(size, x.splat(P8));
        let p_10 = p_9.mul_add(size, x.splat(P7));
        let p_11 = p_10.mul_add(size, x.splat(P6));
        let p_12 = p_11.mul_add(size, x.splat(P5));
        let p_13 = p_12.mul_add(size, x.splat(P4));
        let p_14 = p_13.mul_add(size, x.splat(P3));
        let p_15 = p_14.mul_add(size, x.splat(P2));
        let p_16 = p_15.mul_add(size, x.splat(P1));
        let p_17 = p_16.mul_add(size, x.splat(P0));
        let angle = (x.splat(1.0) - size).sqrt() * p_17;
        Some([x.lt(x.splat(0.0)).select(x.splat(HALF_TURN) - angle, angle)])
    }
}
