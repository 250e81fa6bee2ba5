// Approximates log(x), in f32. Reduction by the exponent; a polynomial of degree 8. It is the
// kernel of `hastings build log --format f32 --max-error 3.5ulp --target simd --fma --emit
// rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f32 x.
// Example: log(0.5) -> -0.6931472.
//
// Error in ULP, rounding included: at most 3.436 (proved).
//   Error in ULP from the method and its constants: at most 3.376 (proved).
//   Error in ULP from rounding: at most 1.33 (proved).
// Absolute error, rounding included: at most 4.1920e-6 (proved).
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

        let is_unusual = x.splat_bits(0x7effffff).lt_unsigned(x.sub_bits(x.splat_bits(0x800000)));

        // A subnormal number is scaled up, and its exponent put right.
        let mut bits = x;
        if x.sub_bits(x.splat_bits(0x800000)).may_exceed(0x7effffff) {
            if !ALL {
                return None;
            }
            bits = is_unusual.select((x * x.splat(8388608.0)).sub_bits(x.splat_bits(0xb800000)), bits);
        }

        // x = 2^e (1 + f), with sqrt(1/2) <= 1 + f < sqrt(2).
        let above = bits.sub_bits(x.splat_bits(0x3f3504f3));
        let e = above.shr_signed(23).signed_to_float();
        let f = bits.sub_bits(above & x.splat_bits(0xff800000)) - x.splat(1.0);
        let p = x.splat(P6).mul_add(f, x.splat(P5));
        let p_2 = p.mul_add(f, x.splat(P4));
        let p_3 = p_2.mul_add(f, x.splat(P3));
        let p_4 = p_3.mul_add(f, x.splat(P2));
        let p_5 = p_4.mul_add(f, x.splat(P1));
        let p_6 = p_5.mul_add(f, x.splat(P0));
        let y = e.mul_add(x.splat(RISE), (f * f).mul_add(p_6, f));

        // The arguments near the ends of the range, and any beyond it.
        let mut result = y;
        if x.sub_bits(x.splat_bits(0x800000)).may_exceed(0x7effffff) {
            if !ALL {
                return None;
            }
            let t1 = x.lt(x.splat(-0.0)).select(x.splat(f32::NAN), x.le(x.splat(0.0)).select(x.splat(f32::NEG_INFINITY), y));
            let t2 = (!x.eq(x)).select(x + x, x.splat(f32::INFINITY).le(x).select(x.splat(f32::INFINITY), t1));
            result = is_unusual.select(t2, result);
        }
        Some([result])
    }
}
