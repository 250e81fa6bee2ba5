// Approximates gelu(x), in f32. Reduction by powers of two; a polynomial of degree 8; a
// division; a polynomial of degree 13, all in f64. Where the rounding is in doubt, a closer
// kernel decides. Results stored as exceptions: 8. It is the kernel of `hastings build gelu
// --format f32 --max-error 0.5ulp --target simd --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f32 x.
// Example: gelu(0.5) -> 0.34573123.
//
// Error in ULP, rounding included: at most 0.5 (proved).
// Absolute error, rounding included: at most 2.654 (proved).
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
        const PER_STEP: f64 = 1.4426950408889634;
        const MINUS_STEP: f64 = -0.6931471805599453;
        const P0: f64 = 0.9999999999829519;
        const P1: f64 = 0.5000000000458921;
        const P2: f64 = 0.1666666687415251;
        const P3: f64 = 0.04166666453648518;
        const P4: f64 = 0.008333268598827518;
        const P5: f64 = 0.0013889154606014716;
        const P6: f64 = 0.00019914764861068135;
        const P7: f64 = 2.4733328972121935e-5;
        const Q0: f64 = 0.7552851304198211;
        const Q1: f64 = 4.8631731359349715;
        const Q2: f64 = 24.776793600625627;
        const Q3: f64 = 95.49919061508496;
        const Q4: f64 = 247.38446021034875;
        const Q5: f64 = 247.07745180133665;
        const Q6: f64 = -912.2453189643891;
        const Q7: f64 = -3420.1149313307874;
        const Q8: f64 = 2259.1682820109227;
        const Q9: f64 = 30938.462935534873;
        const Q10: f64 = -5561.233762180741;
        const Q11: f64 = -276720.19835871586;
        const Q12: f64 = 249027.19214963436;
        const Q13: f64 = 852052.4830982945;
        const ROUNDER_2: f64 = 6755399441056767.0;
        const PER_STEP_2: f64 = 1.4426950408889634;
        const MINUS_STEP_2: f64 = -0.6931471805599453;
        const MINUS_STEP_LOW: f64 = -2.3190468138462996e-17;
        const P0_2: f64 = 1.0000000000000058;
        const P1_2: f64 = 0.4999999999999806;
        const P2_2: f64 = 0.16666666666562868;
        const P3_2: f64 = 0.04166666666814568;
        const P4_2: f64 = 0.00833333338343937;
        const P5_2: f64 = 0.001388888854257453;
        const P6_2: f64 = 0.00019841172540761574;
        const P7_2: f64 = 2.480188723626038e-5;
        const P8: f64 = 2.7639392800627106e-6;
        const P9: f64 = 2.749641553276971e-7;
        const Q0_2: f64 = 0.755285130415752;
        const Q1_2: f64 = 4.863173135775147;
        const Q2_2: f64 = 24.776793647492582;
        const Q3_2: f64 = 95.49919127526505;
        const Q4_2: f64 = 247.3843707847786;
        const Q5_2: f64 = 247.07691216220624;
        const Q6_2: f64 = -912.1805183380736;
        const Q7_2: f64 = -3420.0741470159096;
        const Q8_2: f64 = 2237.174838181493;
        const Q9_2: f64 = 31016.90406507844;
        const Q10_2: f64 = -2059.4252227260367;
        const Q11_2: f64 = -301805.7547398324;
        const Q12_2: f64 = 51301.4524799863;
        const Q13_2: f64 = 3229865.288865148;
        const Q14: f64 = -2945904.4281371194;
        const Q15: f64 = -32392790.917795032;
        const Q16: f64 = 74705840.74483684;
        const Q17: f64 = 135724345.6198461;
        const Q18: f64 = -503881356.7412221;

        let wide = x.widen();
        let t1 = w.splat(-14.356067657470703).le(wide) & wide.le(w.splat(5.347515106201172));
        let is_unusual = !t1;

        // The arguments near the ends of the range, and any beyond it.
        let size = wide.abs();
        let t3 = size * (size * w.splat(-0.5));

        // The result is 2^n times that at r, where x = n*STEP + r and |r| <= STEP/2.
        let shifted = t3.mul_add(w.splat(PER_STEP), w.splat(ROUNDER));
        let n = shifted - w.splat(ROUNDER);
        let r = n.mul_add(w.splat(MINUS_STEP), t3);
        let p = w.splat(P7).mul_add(r, w.splat(P6));
        let p_2 = p.mul_add(r, w.splat(P5));
        let p_3 = p_2.mul_add(r, w.splat(P4));
        let p_4 = p_3.mul_add(r, w.splat(P3));
        let p_5 = p_4.mul_add(r, w.splat(P2));
        let p_6 = p_5.mul_add(r, w.splat(P1));
        let p_7 = p_6.mul_add(r, w.splat(P0));
        let t4 = w.splat(1.0) / (size + w.splat(4.0));
        let t5 = t4 - w.splat(0.125);
        let p_8 = w.splat(Q13).mul_add(t5, w.splat(Q12));
        let p_9 = p_8.mul_add(t5, w.splat(Q11));
        let p_10 = p_9.mul_add(t5, w.splat(Q10));
        let p_11 = p_10.mul_add(t5, w.splat(Q9));
        let p_12 = p_11.mul_add(t5, w.splat(Q8));
        let p_13 = p_12.mul_add(t5, w.splat(Q7));
        let p_14 = p_13.mul_add(t5, w.splat(Q6));
        let p_15 = p_14.mul_add(t5, w.splat(Q5));
        let p_16 = p_15.mul_add(t5, w.splat(Q4));
        let p_17 = p_16.mul_add(t5, w.splat(Q3));
        let p_18 = p_17.mul_add(t5, w.splat(Q2));
        let p_19 = p_18.mul_add(t5, w.splat(Q1));
        let p_20 = p_19.mul_add(t5, w.splat(Q0));
        let power = shifted << 52;
        let digits = p_20 * t4 * r.mul_add(p_7, w.splat(1.0)) * wide;
        let tail = digits * power;
        let y = wide.lt(w.splat(0.0)).select(tail, wide - tail);
        let mut result = y;
        if is_unusual.any() {
            if !ALL {
                return None;
            }
            let t2 = wide.le(w.splat(-14.35606861114502)).select(w.splat(-0.0), wide + wide);
            result = is_unusual.select(w.splat(5.34751558303833).le(wide).select(wide, t2), result);
        }
        let exact = wide.eq(w.splat(-0.0)).select(wide, result);
        let inner = V::narrow(exact * w.splat(0.9999999999890861));
        let outer = V::narrow(exact * w.splat(1.000000000010914));
        let is_doubtful = inner.abs().lt(outer.abs());

        // A result too near halfway between two floats is worked out again, more closely.
        let mut rounded = inner;
        if is_doubtful.any() {
            if !ALL {
                return None;
            }
            let wide_2 = x.widen();
            let t6 = w.splat(-14.356067657470703).le(wide_2) & wide_2.le(w.splat(5.347515106201172));
            let is_unusual_2 = !t6;

            // The arguments near the ends of the range, and any beyond it.
            let size_2 = wide_2.abs();
            let t8 = size_2 * (size_2 * w.splat(-0.5));

            // The result is 2^n times that at r, where x = n*STEP + r and |r| <= STEP/2.
            let shifted_2 = t8.mul_add(w.splat(PER_STEP_2), w.splat(ROUNDER_2));
            let n_2 = shifted_2 - w.splat(ROUNDER_2);
            let r_2 = n_2.mul_add(w.splat(MINUS_STEP_2), t8);
            let r_2_2 = n_2.mul_add(w.splat(MINUS_STEP_LOW), r_2);
            let p_21 = w.splat(P9).mul_add(r_2_2, w.splat(P8));
            let p_2_2 = p_21.mul_add(r_2_2, w.splat(P7_2));
            let p_3_2 = p_2_2.mul_add(r_2_2, w.splat(P6_2));
            let p_4_2 = p_3_2.mul_add(r_2_2, w.splat(P5_2));
            let p_5_2 = p_4_2.mul_add(r_2_2, w.splat(P4_2));
            let p_6_2 = p_5_2.mul_add(r_2_2, w.splat(P3_2));
            let p_7_2 = p_6_2.mul_add(r_2_2, w.splat(P2_2));
            let p_8_2 = p_7_2.mul_add(r_2_2, w.splat(P1_2));
            let p_9_2 = p_8_2.mul_add(r_2_2, w.splat(P0_2));
            let t9 = w.splat(1.0) / (size_2 + w.splat(4.0));
            let t10 = t9 - w.splat(0.125);
            let p_10_2 = w.splat(Q18).mul_add(t10, w.splat(Q17));
            let p_11_2 = p_10_2.mul_add(t10, w.splat(Q16));
            let p_12_2 = p_11_2.mul_add(t10, w.splat(Q15));
            let p_13_2 = p_12_2.mul_add(t10, w.splat(Q14));
            let p_14_2 = p_13_2.mul_add(t10, w.splat(Q13_2));
            let p_15_2 = p_14_2.mul_add(t10, w.splat(Q12_2));
            let p_16_2 = p_15_2.mul_add(t10, w.splat(Q11_2));
            let p_17_2 = p_16_2.mul_add(t10, w.splat(Q10_2));
            let p_18_2 = p_17_2.mul_add(t10, w.splat(Q9_2));
            let p_19_2 = p_18_2.mul_add(t10, w.splat(Q8_2));
            let p_20_2 = p_19_2.mul_add(t10, w.splat(Q7_2));
            let p_21_2 = p_20_2.mul_add(t10, w.splat(Q6_2));
            let p_22 = p_21_2.mul_add(t10, w.splat(Q5_2));
            let p_23 = p_22.mul_add(t10, w.splat(Q4_2));
            let p_24 = p_23.mul_add(t10, w.splat(Q3_2));
            let p_25 = p_24.mul_add(t10, w.splat(Q2_2));
            let p_26 = p_25.mul_add(t10, w.splat(Q1_2));
            let p_27 = p_26.mul_add(t10, w.splat(Q0_2));
            let power_2 = shifted_2 << 52;
            let digits_2 = p_27 * t9 * r_2_2.mul_add(p_9_2, w.splat(1.0)) * wide_2;
            let tail_2 = digits_2 * power_2;
            let y_2 = wide_2.lt(w.splat(0.0)).select(tail_2, wide_2 - tail_2);
            let mut result_2 = y_2;
            if is_unusual_2.any() {
                if !ALL {
                    return None;
                }
                let t7 = wide_2.le(w.splat(-14.35606861114502)).select(w.splat(-0.0), wide_2 + wide_2);
                result_2 = is_unusual_2.select(w.splat(5.34751558303833).le(wide_2).select(wide_2, t7), result_2);
            }
            let exact_2 = wide_2.eq(w.splat(-0.0)).select(wide_2, result_2);
            let t11 = x.widen();
            let t12 = t11.lt(w.splat(0.0)).select(w.splat(0.4999999995343387), w.splat(0.5000000004656613));

            // Here the first term may lie halfway between two floats, and the next says which is nearer.
            let is_tiny = t11.abs().le(w.splat(2.2737367544323206e-13));
            let t13 = V::narrow_bits(is_tiny).select(V::narrow(t11 * t12), V::narrow(exact_2));

            // These arguments would round the wrong way.
            let stored = x.eq(x.splat(-9.637304e-5)).select(x.splat(-4.8182817e-5), t13);
            let stored_2 = x.eq(x.splat(-2.9297296e-5)).select(x.splat(-1.4648306e-5), stored);
            let stored_3 = x.eq(x.splat(-2.1057405e-5)).select(x.splat(-1.0528526e-5), stored_2);
            let stored_4 = x.eq(x.splat(-4.7184034e-8)).select(x.splat(-2.3592017e-8), stored_3);
            let stored_5 = x.eq(x.splat(4.7184034e-8)).select(x.splat(2.3592017e-8), stored_4);
            let stored_6 = x.eq(x.splat(2.1057405e-5)).select(x.splat(1.0528879e-5), stored_5);
            let stored_7 = x.eq(x.splat(2.9297296e-5)).select(x.splat(1.464899e-5), stored_6);
            let stored_8 = x.eq(x.splat(9.637304e-5)).select(x.splat(4.8190224e-5), stored_7);
            rounded = is_doubtful.select(stored_8, rounded);
        }
        Some([rounded])
    }
}
