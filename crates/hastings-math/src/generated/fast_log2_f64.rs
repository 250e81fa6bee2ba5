// Approximates log2(x), in f64. Reduction by the exponent; a division; a polynomial of degree
// 13. It is the kernel of `hastings build log2 --format f64 --max-error 3.5ulp --target simd
// --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f64 x.
// Example: log2(0.5) -> -1.0.
//
// Error in ULP, rounding included: at most 3.364 (proved).
//   Error in ULP from the method and its constants: at most 1.734 (proved).
//   Error in ULP from rounding: at most 1.93 (proved).
// Absolute error, rounding included: at most 1.1400e-13 (proved).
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
        const P0: f64 = 0.6666666666658694;
        const P1: f64 = 0.40000000052420215;
        const P2: f64 = 0.28571417104304425;
        const P3: f64 = 0.22223373601269591;
        const P4: f64 = 0.1812357756962557;
        const P5: f64 = 0.16820635577461643;
        const RATE: f64 = 1.4426950408889634;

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
        let s = f / (f + x.splat(2.0));
        let s2 = s * s;
        let p = x.splat(P5).mul_add(s2, x.splat(P4));
        let p_2 = p.mul_add(s2, x.splat(P3));
        let p_3 = p_2.mul_add(s2, x.splat(P2));
        let p_4 = p_3.mul_add(s2, x.splat(P1));
        let p_5 = p_4.mul_add(s2, x.splat(P0));
        let y = e + s.mul_add(s2.mul_add(p_5, -f), f) * x.splat(RATE);

        // The arguments near the ends of the range, and any beyond it.
        let mut result = y;
        if x.sub_bits(x.splat_bits(0x10000000000000)).may_exceed(0x7fdfffffffffffff) {
            if !ALL {
                return None;
            }
            let t2 = x.lt(x.splat(-0.0)).select(x.splat(f64::NAN), x.le(x.splat(0.0)).select(x.splat(f64::NEG_INFINITY), y));
            let t3 = (!x.eq(x)).select(x + x, x.splat(f64::INFINITY).le(x).select(x.splat(f64::INFINITY), t2));
            result = is_unusual.select(t3, result);
        }
        Some([result])
    }
}
