// Approximates atan(x), in f32. A division above 1; a polynomial of degree 15. It is the
// kernel of `hastings build atan --format f32 --max-error 3.5ulp --target simd --fma --emit
// rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f32 x.
// Example: atan(0.5) -> 0.46364763.
//
// Error in ULP, rounding included: at most 3.423 (proved).
//   Error in ULP from the method and its constants: at most 2.164 (proved).
//   Error in ULP from rounding: at most 2.084 (proved).
// Absolute error, rounding included: at most 2.7840e-7 (proved).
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
        const P0: f32 = -0.3333239;
        const P1: f32 = 0.19974177;
        const P2: f32 = -0.14041087;
        const P3: f32 = 0.09967753;
        const P4: f32 = -0.06019217;
        const P5: f32 = 0.024725823;
        const P6: f32 = -0.0048201056;
        const QUARTER_TURN: f32 = 1.5707964;

        let size = x.abs();
        let z = x.splat(1.0).min(size) / x.splat(1.0).max(size);
        let z2 = z * z;
        let p = x.splat(P6).mul_add(z2, x.splat(P5));
        let p_2 = p.mul_add(z2, x.splat(P4));
        let p_3 = p_2.mul_add(z2, x.splat(P3));
        let p_4 = p_3.mul_add(z2, x.splat(P2));
        let p_5 = p_4.mul_add(z2, x.splat(P1));
        let p_6 = p_5.mul_add(z2, x.splat(P0));
        let t1 = (x.splat(1.0).lt(size) & x.splat(QUARTER_TURN)) - (z * z2).mul_add(p_6, z);
        Some([t1.copysign(x)])
    }
}
