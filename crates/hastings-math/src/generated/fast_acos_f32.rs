// Approximates acos(x), in f32. A square root; a polynomial of degree 7. It is the kernel of
// `hastings build acos --format f32 --max-error 3.5ulp --target simd --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f32 x.
// Example: acos(0.5) -> 1.0471976.
//
// Error in ULP, rounding included: at most 3.291 (proved).
//   Error in ULP from the method and its constants: at most 1.367 (proved).
//   Error in ULP from rounding: at most 2.56 (proved).
// Absolute error, rounding included: at most 4.0470e-7 (proved).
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
        const P0: f32 = 1.5707963;
        const P1: f32 = -0.21459655;
        const P2: f32 = 0.0889527;
        const P3: f32 = -0.050041344;
        const P4: f32 = 0.030551167;
        const P5: f32 = -0.016624805;
        const P6: f32 = 0.006351355;
        const P7: f32 = -0.001175219;
        const HALF_TURN: f32 = 3.1415927;

        let size = x.abs();
        let p = x.splat(P7).mul_add(size, x.splat(P6));
        let p_2 = p.mul_add(size, x.splat(P5));
        let p_3 = p_2.mul_add(size, x.splat(P4));
        let p_4 = p_3.mul_add(size, x.splat(P3));
        let p_5 = p_4.mul_add(size, x.splat(P2));
        let p_6 = p_5.mul_add(size, x.splat(P1));
        let p_7 = p_6.mul_add(size, x.splat(P0));
        let angle = (x.splat(1.0) - size).sqrt() * p_7;
        Some([x.lt(x.splat(0.0)).select(x.splat(HALF_TURN) - angle, angle)])
    }
}
