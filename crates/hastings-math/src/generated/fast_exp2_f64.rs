// Approximates exp2(x), in f64. Reduction by powers of two; a polynomial of degree 10. It is
// the kernel of `hastings build exp2 --format f64 --max-error 3.5ulp --target simd --fma
// --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f64 x.
// Example: exp2(0.5) -> 1.4142135623730954.
//
// Error in ULP, rounding included: at most 3.336 (proved).
//   Error in ULP from the method and its constants: at most 2.678 (proved).
//   Error in ULP from rounding: at most 1.067 (proved).
// Absolute error, rounding included: at most 5.3940e292 (proved).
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
        const SATURATION: f64 = -1075.0;
        const ROUNDER: f64 = 6755399441056767.0;
        const P0: f64 = 0.6931471805599493;
        const P1: f64 = 0.2402265069590913;
        const P2: f64 = 0.05550410866447698;
        const P3: f64 = 0.009618129107973003;
        const P4: f64 = 0.0013333558226471113;
        const P5: f64 = 0.0001540353000582674;
        const P6: f64 = 1.5252659066284297e-5;
        const P7: f64 = 1.3215648175723282e-6;
        const P8: f64 = 1.0208389314439083e-7;
        const P9: f64 = 7.039072716839841e-9;

        let held = x.splat(SATURATION).max(x);

        // The result is 2^n times that at r, where x = n*STEP + r and |r| <= STEP/2.
        let shifted = held + x.splat(ROUNDER);
        let n = shifted - x.splat(ROUNDER);
        let r = held - n;
        let t1 = shifted;
        let p = x.splat(P9).mul_add(r, x.splat(P8));
        let p_2 = p.mul_add(r, x.splat(P7));
        let p_3 = p_2.mul_add(r, x.splat(P6));
        let p_4 = p_3.mul_add(r, x.splat(P5));
        let p_5 = p_4.mul_add(r, x.splat(P4));
        let p_6 = p_5.mul_add(r, x.splat(P3));
        let p_7 = p_6.mul_add(r, x.splat(P2));
        let p_8 = p_7.mul_add(r, x.splat(P1));
        let p_9 = p_8.mul_add(r, x.splat(P0));
        let digits = r.mul_add(p_9, x.splat(1.0));
        let is_unusual = !x.abs().le(x.splat(1019.0));

        // The arguments near the ends of the range, and any beyond it.
        let power = t1 << 52;
        let y = digits * power;
        let mut result = y;
        if x.abs().may_exceed(0x408fd80000000000) {
            if !ALL {
                return None;
            }
            let t2 = t1.sub_bits(x.splat_bits(0x4337fffffffffc01));
            let t3 = t2 >> 1;

            // The power of two may be beyond the format, so it comes in two halves.
            let scaled = digits * (t3 << 52) * (t2.sub_bits(t3) << 52);
            result = is_unusual.select(x.splat(1024.0).le(x).select(x.splat(f64::INFINITY), scaled), result);
        }
        Some([result])
    }
}
