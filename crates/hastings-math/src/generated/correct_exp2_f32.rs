// Approximates exp2(x), in f32. Reduction by powers of two; a polynomial of degree 8, all in
// f64. Where the rounding is in doubt, a closer kernel decides. Results stored as exceptions:
// 2. It is the kernel of `hastings build exp2 --format f32 --max-error 0.5ulp --target simd
// --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f32 x.
// Example: exp2(0.5) -> 1.4142135.
//
// Error in ULP, rounding included: at most 0.5 (proved).
// Absolute error, rounding included: at most 1.0170e31 (proved).
// Every result is correctly rounded, ties to even (proved).
// It gives NaN just where the function has no value, and infinity just where it overflows
// (proved).

use hastings_lanes as lanes;

pub(crate) struct Routine;

#[allow(clippy::all, clippy::pedantic, unused_parens, unused_variables)]
impl lanes::Kernel<f32, 1, 1> for Routine {
    const REGISTERS: usize = 2;
    const PASSES_NAN: bool = false;

    #[inline(always)]
    fn run<V: lanes::Lanes<Element = f32>, const ALL: bool>([x]: [V; 1]) -> Option<[V; 1]> {
        use lanes::Lanes as _;
        let w = x.widen();

        const ROUNDER: f64 = 6755399441056767.0;
        const P0: f64 = 0.6931471805481284;
        const P1: f64 = 0.2402265069811496;
        const P2: f64 = 0.05550410935580139;
        const P3: f64 = 0.009618128615909643;
        const P4: f64 = 0.0013333454569417825;
        const P5: f64 = 0.00015403825086886087;
        const P6: f64 = 1.5309232214095492e-5;
        const P7: f64 = 1.3179115684783063e-6;
        const ROUNDER_2: f64 = 6755399441056767.0;
        const P0_2: f64 = 0.6931471805599493;
        const P1_2: f64 = 0.2402265069590913;
        const P2_2: f64 = 0.05550410866447698;
        const P3_2: f64 = 0.009618129107973003;
        const P4_2: f64 = 0.0013333558226471113;
        const P5_2: f64 = 0.0001540353000582674;
        const P6_2: f64 = 1.5252659066284297e-5;
        const P7_2: f64 = 1.3215648175723282e-6;
        const P8: f64 = 1.0208389314439083e-7;
        const P9: f64 = 7.039072716839841e-9;

        let wide = x.widen();
        let is_unusual = !(w.splat(-150.0).le(wide) & wide.le(w.splat(127.99999237060547)));

        // The arguments near the ends of the range, and any beyond it.
        // The result is 2^n times that at r, where x = n*STEP + r and |r| <= STEP/2.
        let shifted = wide + w.splat(ROUNDER);
        let n = shifted - w.splat(ROUNDER);
        let r = wide - n;
        let p = w.splat(P7).mul_add(r, w.splat(P6));
        let p_2 = p.mul_add(r, w.splat(P5));
        let p_3 = p_2.mul_add(r, w.splat(P4));
        let p_4 = p_3.mul_add(r, w.splat(P3));
        let p_5 = p_4.mul_add(r, w.splat(P2));
        let p_6 = p_5.mul_add(r, w.splat(P1));
        let p_7 = p_6.mul_add(r, w.splat(P0));
        let digits = r.mul_add(p_7, w.splat(1.0));
        let power = shifted << 52;
        let y = digits * power;
        let mut result = y;
        if is_unusual.any() {
            if !ALL {
                return None;
            }
            let t1 = w.splat(128.0).le(wide).select(w.splat(f64::INFINITY), !wide.le(w.splat(-150.00001525878906)) & (wide + wide));
            result = is_unusual.select(t1, result);
        }
        let inner = V::narrow(result * w.splat(0.9999999999890861));
        let outer = V::narrow(result * w.splat(1.000000000010914));
        let is_doubtful = inner.abs().lt(outer.abs());

        // A result too near halfway between two floats is worked out again, more closely.
        let mut rounded = inner;
        if is_doubtful.any() {
            if !ALL {
                return None;
            }
            let wide_2 = x.widen();
            let t2 = w.splat(-150.0).le(wide_2) & wide_2.le(w.splat(127.99999237060547));
            let is_unusual_2 = !t2;

            // The arguments near the ends of the range, and any beyond it.
            // The result is 2^n times that at r, where x = n*STEP + r and |r| <= STEP/2.
            let shifted_2 = wide_2 + w.splat(ROUNDER_2);
            let n_2 = shifted_2 - w.splat(ROUNDER_2);
            let r_2 = wide_2 - n_2;
            let p_8 = w.splat(P9).mul_add(r_2, w.splat(P8));
            let p_2_2 = p_8.mul_add(r_2, w.splat(P7_2));
            let p_3_2 = p_2_2.mul_add(r_2, w.splat(P6_2));
            let p_4_2 = p_3_2.mul_add(r_2, w.splat(P5_2));
            let p_5_2 = p_4_2.mul_add(r_2, w.splat(P4_2));
            let p_6_2 = p_5_2.mul_add(r_2, w.splat(P3_2));
            let p_7_2 = p_6_2.mul_add(r_2, w.splat(P2_2));
            let p_8_2 = p_7_2.mul_add(r_2, w.splat(P1_2));
            let p_9 = p_8_2.mul_add(r_2, w.splat(P0_2));
            let digits_2 = r_2.mul_add(p_9, w.splat(1.0));
            let power_2 = shifted_2 << 52;
            let y_2 = digits_2 * power_2;
            let mut result_2 = y_2;
            if is_unusual_2.any() {
                if !ALL {
                    return None;
                }
                let t3 = w.splat(128.0).le(wide_2).select(w.splat(f64::INFINITY), !wide_2.le(w.splat(-150.00001525878906)) & (wide_2 + wide_2));
                result_2 = is_unusual_2.select(t3, result_2);
            }

            // These arguments would round the wrong way.
            let stored = x.eq(x.splat(-0.029743774)).select(x.splat(0.9795943), V::narrow(result_2));
            let stored_2 = x.eq(x.splat(0.0029695758)).select(x.splat(1.0020605), stored);
            rounded = is_doubtful.select(stored_2, rounded);
        }
        Some([rounded])
    }
}
