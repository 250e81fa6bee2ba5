// Approximates log(x), in f64. Reduction by the exponent; a division; a polynomial of degree
// 17; rounding errors carried along. It is the kernel of `hastings build log --format f64
// --max-error 1ulp --target simd --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f64 x.
// Example: log(0.5) -> -0.6931471805599453.
//
// Error in ULP, rounding included: at most 0.9951 (proved).
//   Error in ULP from the method and its constants: at most 0.4218 (proved).
//   Error in ULP from rounding: at most 0.995 (proved).
// Absolute error, rounding included: at most 5.6880e-14 (proved).
// It gives NaN just where the function has no value, and infinity just where it overflows
// (proved).

use hastings_lanes as lanes;

pub(crate) struct Routine;

#[allow(clippy::all, clippy::pedantic, unused_parens, unused_variables)]
impl lanes::Kernel<f64, 1, 1> for Routine {
    const REGISTERS: usize = 4;
    const PASSES_NAN: bool = false;

    #[inline(always)]
    fn run<V: lanes::Lanes<Element = f64>, const ALL: bool>([x]: [V; 1]) -> Option<[V; 1]> {
        const P0: f64 = 0.6666666666666666;
        const P1: f64 = 0.400000000000049;
        const P2: f64 = 0.2857142856942054;
        const P3: f64 = 0.22222222605636083;
        const P4: f64 = 0.18181778449083794;
        const P5: f64 = 0.1538698535933486;
        const P6: f64 = 0.13252213901035062;
        const P7: f64 = 0.1323428550926557;
        const RISE: f64 = 0.6931471805598903;
        const RISE_LOW: f64 = 5.497923018708371e-14;

        let is_unusual = x.splat_bits(0x7fdfffffffffffff).lt_unsigned(x.sub_bits(x.splat_bits(0x10000000000000)));

        // A subnormal number is scaled up, and its exponent put right.
        let mut bits = x;
        if x.sub_bits(x.splat_bits(0x10000000000000)).may_exceed(0x7fdfffffffffffff) {
            if !ALL {
                return None;
            }
            let t1 = (x * x.splat(4503599627370496.0)).sub_bits(x.splat_bits(0x340000000000000));
            bits = is_unusual.select(t1, bits);
        }

        // x = 2^e (1 + f), with sqrt(1/2) <= 1 + f < sqrt(2).
        let above = bits.sub_bits(x.splat_bits(0x3fe6a09e667f3bcd));
        let e = (above.shr_signed(52) & x.splat_bits(0xffffffff)).signed_to_float();
        let f = bits.sub_bits(above & x.splat_bits(0xfff0000000000000)) - x.splat(1.0);
        let t2 = f * (f * x.splat(-0.5));
        let s = f / (f + x.splat(2.0));
        let s2 = s * s;
        let p = x.splat(P7).mul_add(s2, x.splat(P6));
        let p_2 = p.mul_add(s2, x.splat(P5));
        let p_3 = p_2.mul_add(s2, x.splat(P4));
        let p_4 = p_3.mul_add(s2, x.splat(P3));
        let p_5 = p_4.mul_add(s2, x.splat(P2));
        let p_6 = p_5.mul_add(s2, x.splat(P1));
        let p_7 = p_6.mul_add(s2, x.splat(P0));
        let t3 = e * x.splat(RISE);
        let t4 = t3 + f;
        let t5 = t3 - t4 + f + (t2 + s * s2.mul_add(p_7, -t2) + e * x.splat(RISE_LOW));
        let y = t4 + t5;

        // The arguments near the ends of the range, and any beyond it.
        let mut result = y;
        if x.sub_bits(x.splat_bits(0x10000000000000)).may_exceed(0x7fdfffffffffffff) {
            if !ALL {
                return None;
            }
            let t6 = x.lt(x.splat(-0.0)).select(x.splat(f64::NAN), x.le(x.splat(0.0)).select(x.splat(f64::NEG_INFINITY), y));
            let t7 = (!x.eq(x)).select(x + x, x.splat(f64::INFINITY).le(x).select(x.splat(f64::INFINITY), t6));
            result = is_unusual.select(t7, result);
        }
        Some([result])
    }
}
