// Approximates cbrt(x), in f32. Reduction by the exponent; a polynomial of degree 7. It is the
// kernel of `hastings build cbrt --format f32 --max-error 3.5ulp --target simd --fma --emit
// rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f32 x.
// Example: cbrt(0.5) -> 0.7937005.
//
// Error in ULP, rounding included: at most 2.815 (proved).
//   Error in ULP from the method and its constants: at most 0.9884 (proved).
//   Error in ULP from rounding: at most 1.852 (proved).
// Absolute error, rounding included: at most 1.0750e6 (proved).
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
        const P0: f32 = 1.1447142;
        const P1: f32 = 0.25438082;
        const P2: f32 = -0.0565314;
        const P3: f32 = 0.020942038;
        const P4: f32 = -0.009248147;
        const P5: f32 = 0.0044843936;
        const P6: f32 = -0.0027406851;
        const P7: f32 = 0.0015644059;

        let size = x.abs();

        // x = 8^q 2^j m, with 1 <= m < 2.
        let is_unusual = x.splat_bits(0x7effffff).lt_unsigned(size.sub_bits(x.splat_bits(0x800000)));

        // A subnormal number is scaled up, and its exponent put right.
        let mut bits = size;
        if size.sub_bits(x.splat_bits(0x800000)).may_exceed(0x7effffff) {
            if !ALL {
                return None;
            }
            bits = is_unusual.select((size * x.splat(8388608.0)).sub_bits(x.splat_bits(0xb800000)), bits);
        }
        let raised = bits.shr_signed(23).add_bits(x.splat_bits(254));
        let q = raised.mul_low_bits(x.splat_bits(0x5556)) >> 16;
        let j = raised.sub_bits(q.mul_low_bits(x.splat_bits(3)));
        let m = ((bits & x.splat_bits(0x7fffff)) | x.splat_bits(0x3f800000)) - x.splat(1.5);
        let t1 = j.eq_bits(x.splat_bits(1)).select(x.splat(1.2599211), x.splat(1.587401));
        let p = x.splat(P7).mul_add(m, x.splat(P6));
        let p_2 = p.mul_add(m, x.splat(P5));
        let p_3 = p_2.mul_add(m, x.splat(P4));
        let p_4 = p_3.mul_add(m, x.splat(P3));
        let p_5 = p_4.mul_add(m, x.splat(P2));
        let p_6 = p_5.mul_add(m, x.splat(P1));
        let p_7 = p_6.mul_add(m, x.splat(P0));
        let guess = p_7 * j.eq_bits(x.splat_bits(0)).select(x.splat(1.0), t1);
        let y = guess * (q << 23);

        // The arguments near the ends of the range, and any beyond it.
        let mut result = y;
        if size.sub_bits(x.splat_bits(0x800000)).may_exceed(0x7effffff) {
            if !ALL {
                return None;
            }
            let t2 = x.splat(f32::INFINITY).le(size).select(x.splat(f32::INFINITY), size.le(x.splat(0.0)).select(x.splat(0.0).copysign(size), y));
            result = is_unusual.select((!size.eq(size)).select(size + size, t2), result);
        }
        Some([result.copysign(x)])
    }
}
