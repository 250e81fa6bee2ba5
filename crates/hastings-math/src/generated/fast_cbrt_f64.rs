// Approximates cbrt(x), in f64. Reduction by the exponent; a polynomial of degree 5; a
// correction of order 2. It is the kernel of `hastings build cbrt --format f64 --max-error
// 3.5ulp --target simd --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f64 x.
// Example: cbrt(0.5) -> 0.7937005259840998.
//
// Error in ULP, rounding included: at most 1.249 (proved).
//   Error in ULP from the method and its constants: at most 0.7336 (proved).
//   Error in ULP from rounding: at most 1.172 (proved).
// Absolute error, rounding included: at most 9.3900e86 (proved).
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
        const P0: f64 = 1.1447129368930802;
        const P1: f64 = 0.2543870055033862;
        const P2: f64 = -0.05643589175205537;
        const P3: f64 = 0.020800352273970084;
        const P4: f64 = -0.010272917126131232;
        const P5: f64 = 0.005348377798661542;

        let size = x.abs();

        // x = 8^q 2^j m, with 1 <= m < 2.
        let is_unusual = x.splat_bits(0x7fdfffffffffffff).lt_unsigned(size.sub_bits(x.splat_bits(0x10000000000000)));

        // A subnormal number is scaled up, and its exponent put right.
        let mut bits = size;
        if size.sub_bits(x.splat_bits(0x10000000000000)).may_exceed(0x7fdfffffffffffff) {
            if !ALL {
                return None;
            }
            let t1 = (size * x.splat(4503599627370496.0)).sub_bits(x.splat_bits(0x340000000000000));
            bits = is_unusual.select(t1, bits);
        }
        let raised = bits.shr_signed(52).add_bits(x.splat_bits(0x7fe));
        let q = raised.mul_long_bits(x.splat_bits(0x5556)) >> 16;
        let j = raised.sub_bits(q.mul_long_bits(x.splat_bits(3)));
        let t2 = (bits & x.splat_bits(0xfffffffffffff)) | x.splat_bits(0x3ff0000000000000);
        let m = t2 - x.splat(1.5);
        let t3 = j.eq_bits(x.splat_bits(1)).select(x.splat(1.2599210498948732), x.splat(1.5874010519681994));
        let p = x.splat(P5).mul_add(m, x.splat(P4));
        let p_2 = p.mul_add(m, x.splat(P3));
        let p_3 = p_2.mul_add(m, x.splat(P2));
        let p_4 = p_3.mul_add(m, x.splat(P1));
        let p_5 = p_4.mul_add(m, x.splat(P0));
        let guess = p_5 * j.eq_bits(x.splat_bits(0)).select(x.splat(1.0), t3);
        let t4 = t2.add_bits(j << 52);
        let excess = (guess * guess * guess - t4) / t4;
        let p_6 = x.splat(0.2222222222222222).mul_add(excess, x.splat(-0.3333333333333333));
        let y = (guess * excess).mul_add(p_6, guess) * (q << 52);

        // The arguments near the ends of the range, and any beyond it.
        let mut result = y;
        if size.sub_bits(x.splat_bits(0x10000000000000)).may_exceed(0x7fdfffffffffffff) {
            if !ALL {
                return None;
            }
            let t5 = x.splat(f64::INFINITY).le(size).select(x.splat(f64::INFINITY), size.le(x.splat(0.0)).select(x.splat(0.0).copysign(size), y));
            result = is_unusual.select((!size.eq(size)).select(size + size, t5), result);
        }
        Some([result.copysign(x)])
    }
}
