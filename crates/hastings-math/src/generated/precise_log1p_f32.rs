// Approximates log1p(x), in f32. Reduction by the exponent; a polynomial of degree 11;
// rounding errors carried along. It is the kernel of `hastings build log1p --format f32
// --max-error 1ulp --target simd --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f32 x.
// Example: log1p(0.5) -> 0.4054651.
//
// Error in ULP, rounding included: at most 0.9999 (proved).
//   Error in ULP from the method and its constants: at most 0.4957 (proved).
//   Error in ULP from rounding: at most 0.9846 (proved).
// Absolute error, rounding included: at most 3.8340e-6 (proved).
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
        const P0: f32 = -0.5;
        const P1: f32 = 0.3333331;
        const P2: f32 = -0.25000003;
        const P3: f32 = 0.20002231;
        const P4: f32 = -0.16668372;
        const P5: f32 = 0.14217867;
        const P6: f32 = -0.12398851;
        const P7: f32 = 0.118930474;
        const P8: f32 = -0.11713978;
        const P9: f32 = 0.06780971;
        const RISE: f32 = 0.69314575;
        const RISE_LOW: f32 = 1.4286068e-6;

        let is_unusual = !(x.splat(-0.99999994).le(x) & x.le(x.splat(3.4028235e38)));

        // The arguments near the ends of the range, and any beyond it.
        let is_tiny = x.abs().lt(x.splat(1.0842022e-19));
        let sum = x + x.splat(1.0);
        let t3 = sum;

        // x = 2^e (1 + f), with sqrt(1/2) <= 1 + f < sqrt(2).
        let above = t3.sub_bits(x.splat_bits(0x3f3504f3));
        let e = above.shr_signed(23).signed_to_float();
        let t4 = above & x.splat_bits(0xff800000);
        let f = t3.sub_bits(t4) - x.splat(1.0);
        let t5 = (x - (sum - x.splat(1.0))) * x.splat(0.25) * x.splat_bits(0x40800000).sub_bits(t4);
        let t6 = f + t5;
        let t7 = f - t6 + t5;
        let p = x.splat(P9).mul_add(t6, x.splat(P8));
        let p_2 = p.mul_add(t6, x.splat(P7));
        let p_3 = p_2.mul_add(t6, x.splat(P6));
        let p_4 = p_3.mul_add(t6, x.splat(P5));
        let p_5 = p_4.mul_add(t6, x.splat(P4));
        let p_6 = p_5.mul_add(t6, x.splat(P3));
        let p_7 = p_6.mul_add(t6, x.splat(P2));
        let p_8 = p_7.mul_add(t6, x.splat(P1));
        let p_9 = p_8.mul_add(t6, x.splat(P0));
        let t8 = e * x.splat(RISE);
        let t9 = t8 + t6;
        let t10 = t8 - t9 + t6 + ((t6 * t6).mul_add(p_9, t7 - t7 * t6) + e * x.splat(RISE_LOW));
        let y = t9 + t10;
        let mut t2 = y;
        if is_tiny.any() {
            if !ALL {
                return None;
            }
            t2 = is_tiny.select(x, t2);
        }
        let mut result = t2;
        if is_unusual.any() {
            if !ALL {
                return None;
            }
            let t1 = x.le(x.splat(-1.0000001)).select(x.splat(f32::NAN), x.le(x.splat(-1.0)).select(x.splat(f32::NEG_INFINITY), x + x));
            result = is_unusual.select(x.splat(f32::INFINITY).le(x).select(x.splat(f32::INFINITY), t1), result);
        }
        Some([result])
    }
}
