// Approximates cbrt(x), in f32. Reduction by the exponent; a polynomial of degree 2; a
// correction of order 2. It is the kernel of `hastings build cbrt --format f32 --max-error
// 1ulp --target simd --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f32 x.
// Example: cbrt(0.5) -> 0.7937005.
//
// Error in ULP, rounding included: at most 0.9997 (proved).
//   Error in ULP from the method and its constants: at most 0.5918 (proved).
//   Error in ULP from rounding: at most 0.9832 (proved).
// Absolute error, rounding included: at most 5.0580e5 (proved).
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
        const P0: f32 = 1.1449579;
        const P1: f32 = 0.25848675;
        const P2: f32 = -0.06031989;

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
        let t1 = (bits & x.splat_bits(0x7fffff)) | x.splat_bits(0x3f800000);
        let m = t1 - x.splat(1.5);
        let t2 = j.eq_bits(x.splat_bits(1)).select(x.splat(1.2599211), x.splat(1.587401));
        let p = x.splat(P2).mul_add(m, x.splat(P1));
        let p_2 = p.mul_add(m, x.splat(P0));
        let guess = p_2 * j.eq_bits(x.splat_bits(0)).select(x.splat(1.0), t2);
        let t3 = t1.add_bits(j << 23);
        let excess = (guess * guess * guess - t3) / t3;
        let p_3 = x.splat(0.22222222).mul_add(excess, x.splat(-0.33333334));
        let y = (guess * excess).mul_add(p_3, guess) * (q << 23);

        // The arguments near the ends of the range, and any beyond it.
        let mut result = y;
        if size.sub_bits(x.splat_bits(0x800000)).may_exceed(0x7effffff) {
            if !ALL {
                return None;
            }
            let t4 = x.splat(f32::INFINITY).le(size).select(x.splat(f32::INFINITY), size.le(x.splat(0.0)).select(x.splat(0.0).copysign(size), y));
            result = is_unusual.select((!size.eq(size)).select(size + size, t4), result);
        }
        Some([result.copysign(x)])
    }
}
