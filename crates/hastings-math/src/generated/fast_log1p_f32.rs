// Approximates log1p(x), in f32. Reduction by the exponent; a polynomial of degree 8. It is
// the kernel of `hastings build log1p --format f32 --max-error 3.5ulp --target simd --fma
// --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f32 x.
// Example: log1p(0.5) -> 0.40546507.
//
// Error in ULP, rounding included: at most 3.473 (proved).
//   Error in ULP from the method and its constants: at most 3.377 (proved).
//   Error in ULP from rounding: at most 2.001 (proved).
// Absolute error, rounding included: at most 4.1800e-6 (proved).
// It gives NaN just where the function has no value, and infinity just where it overflows
// (proved).

use hastings_lanes as lanes;

pub(crate) struct Routine;

#[allow(clippy::all, clippy::pedantic, unused_parens, unused_variables)]
impl lanes::Kernel<f32, 1, 1> for Routine {
    const REGISTERS: usize = 4;
    const PASSES_NAN: bool = false;

    #[inline(always)]
    fn run<V: lanes::Lanes<Element = f32>, const ALL: bool>([x]: [V; 1]) -> Option<[V; 1]> {
        const P0: f32 = -0.5000033;
        const P1: f32 = 0.33334708;
        const P2: f32 = -0.24971005;
        const P3: f32 = 0.19907002;
        const P4: f32 = -0.17246117;
        const P5: f32 = 0.16180627;
        const P6: f32 = -0.100733764;
        const RISE: f32 = 0.6931472;

        let is_unusual = !(x.splat(-0.99999994).le(x) & x.le(x.splat(3.4028235e38)));

        // The arguments near the ends of the range, and any beyond it.
        let sum = x + x.splat(1.0);
        let t2 = sum;

        // x = 2^e (1 + f), with sqrt(1/2) <= 1 + f < sqrt(2).
        let above = t2.sub_bits(x.splat_bits(0x3f3504f3));
        let e = above.shr_signed(23).signed_to_float();
        let t3 = above & x.splat_bits(0xff800000);
        let f = t2.sub_bits(t3) - x.splat(1.0);
        let t4 = (x - (sum - x.splat(1.0))) * x.splat(0.25) * x.splat_bits(0x40800000).sub_bits(t3);
        let t5 = f + t4;
        let p = x.splat(P6).mul_add(t5, x.splat(P5));
        let p_2 = p.mul_add(t5, x.splat(P4));
        let p_3 = p_2.mul_add(t5, x.splat(P3));
        let p_4 = p_3.mul_add(t5, x.splat(P2));
        let p_5 = p_4.mul_add(t5, x.splat(P1));
        let p_6 = p_5.mul_add(t5, x.splat(P0));
        let y = e.mul_add(x.splat(RISE), (t5 * t5).mul_add(p_6, t5));
        let mut result = y;
        if is_unusual.any() {
            if !ALL {
                return None;
            }
            let t1 = x.le(x.splat(-1.0000001)).select(x.splat(f32::NAN), x.le(x.splat(-1.0)).select(x.splat(f32::NEG_INFINITY), x + x));
            result = is_unusual.select(x.splat(f32::INFINITY).le(x).select(x.splat(f32::INFINITY), t1), result);
        }
        let exact = x.eq(x.splat(-0.0)).select(x, result);
        Some([exact])
    }
}
