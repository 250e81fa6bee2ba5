// Approximates log1p(x), in f64. Reduction by the exponent; a division; a polynomial of degree
// 13. It is the kernel of `hastings build log1p --format f64 --max-error 3.5ulp --target simd
// --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f64 x.
// Example: log1p(0.5) -> 0.40546510810816433.
//
// Error in ULP, rounding included: at most 3.127 (proved).
//   Error in ULP from the method and its constants: at most 2.293 (proved).
//   Error in ULP from rounding: at most 2.532 (proved).
// Absolute error, rounding included: at most 8.0770e-14 (proved).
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
        const RISE: f64 = 0.6931471805599453;

        let t1 = x.splat(-0.9999999999999999).le(x) & x.le(x.splat(1.7976931348623157e308));
        let is_unusual = !t1;

        // The arguments near the ends of the range, and any beyond it.
        let sum = x + x.splat(1.0);
        let t3 = sum;

        // x = 2^e (1 + f), with sqrt(1/2) <= 1 + f < sqrt(2).
        let above = t3.sub_bits(x.splat_bits(0x3fe6a09e667f3bcd));
        let e = (above.shr_signed(52) & x.splat_bits(0xffffffff)).signed_to_float();
        let t4 = above & x.splat_bits(0xfff0000000000000);
        let f = t3.sub_bits(t4) - x.splat(1.0);
        let t5 = (x - (sum - x.splat(1.0))) * x.splat(0.25) * x.splat_bits(0x4010000000000000).sub_bits(t4);
        let t6 = f + t5;
        let s = t6 / (t6 + x.splat(2.0));
        let s2 = s * s;
        let p = x.splat(P5).mul_add(s2, x.splat(P4));
        let p_2 = p.mul_add(s2, x.splat(P3));
        let p_3 = p_2.mul_add(s2, x.splat(P2));
        let p_4 = p_3.mul_add(s2, x.splat(P1));
        let p_5 = p_4.mul_add(s2, x.splat(P0));
        let y = e.mul_add(x.splat(RISE), s.mul_add(s2.mul_add(p_5, -t6), t6));
        let mut result = y;
        if is_unusual.any() {
            if !ALL {
                return None;
            }
            let t2 = x.le(x.splat(-1.0000000000000002)).select(x.splat(f64::NAN), x.le(x.splat(-1.0)).select(x.splat(f64::NEG_INFINITY), x + x));
            result = is_unusual.select(x.splat(f64::INFINITY).le(x).select(x.splat(f64::INFINITY), t2), result);
        }
        let exact = x.eq(x.splat(-0.0)).select(x, result);
        Some([exact])
    }
}
