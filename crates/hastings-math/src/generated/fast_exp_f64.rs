// Approximates exp(x), in f64. Reduction by powers of two; a polynomial of degree 10. It is
// the kernel of `hastings build exp --format f64 --max-error 3.5ulp --target simd --fma --emit
// rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f64 x.
// Example: exp(0.5) -> 1.6487212707001282.
//
// Error in ULP, rounding included: at most 3.376 (proved).
//   Error in ULP from the method and its constants: at most 2.486 (proved).
//   Error in ULP from rounding: at most 1.159 (proved).
// Absolute error, rounding included: at most 5.3680e292 (proved).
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
        const SATURATION: f64 = -745.1332191019412;
        const ROUNDER: f64 = 6755399441056767.0;
        const PER_STEP: f64 = 1.4426950408889634;
        const MINUS_STEP: f64 = -0.6931471805599453;
        const MINUS_STEP_LOW: f64 = -2.3190468138462996e-17;
        const P0: f64 = 1.0000000000000058;
        const P1: f64 = 0.4999999999999806;
        const P2: f64 = 0.16666666666562868;
        const P3: f64 = 0.04166666666814568;
        const P4: f64 = 0.00833333338343937;
        const P5: f64 = 0.001388888854257453;
        const P6: f64 = 0.00019841172540761574;
        const P7: f64 = 2.480188723626038e-5;
        const P8: f64 = 2.7639392800627106e-6;
        const P9: f64 = 2.749641553276971e-7;

        let held = x.splat(SATURATION).max(x);

        // The result is 2^n times that at r, where x = n*STEP + r and |r| <= STEP/2.
        let shifted = held.mul_add(x.splat(PER_STEP), x.splat(ROUNDER));
        let n = shifted - x.splat(ROUNDER);
        let r = n.mul_add(x.splat(MINUS_STEP), held);
        let r_2 = n.mul_add(x.splat(MINUS_STEP_LOW), r);
        let t1 = shifted;
        let p = x.splat(P9).mul_add(r_2, x.splat(P8));
        let p_2 = p.mul_add(r_2, x.splat(P7));
        let p_3 = p_2.mul_add(r_2, x.splat(P6));
        let p_4 = p_3.mul_add(r_2, x.splat(P5));
        let p_5 = p_4.mul_add(r_2, x.splat(P4));
        let p_6 = p_5.mul_add(r_2, x.splat(P3));
        let p_7 = p_6.mul_add(r_2, x.splat(P2));
        let p_8 = p_7.mul_add(r_2, x.splat(P1));
        let p_9 = p_8.mul_add(r_2, x.splat(P0));
        let digits = r_2.mul_add(p_9, x.splat(1.0));
        let is_unusual = !x.abs().le(x.splat(707.0));

        // The arguments near the ends of the range, and any beyond it.
        let power = t1 << 52;
        let y = digits * power;
        let mut result = y;
        if x.abs().may_exceed(0x4086180000000000) {
            if !ALL {
                return None;
            }
            let t2 = t1.sub_bits(x.splat_bits(0x4337fffffffffc01));
            let t3 = t2 >> 1;

            // The power of two may be beyond the format, so it comes in two halves.
            let scaled = digits * (t3 << 52) * (t2.sub_bits(t3) << 52);
            let t4 = x.splat(709.7827128933841).le(x).select(x.splat(f64::INFINITY), scaled);
            result = is_unusual.select(t4, result);
        }
        Some([result])
    }
}
