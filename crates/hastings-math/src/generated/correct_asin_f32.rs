// Approximates asin(x), in f32. A square root above 1/2; a polynomial of degree 17, all in
// f64. Where the rounding is in doubt, a closer kernel decides. Results stored as exceptions:
// 2. It is the kernel of `hastings build asin --format f32 --max-error 0.5ulp --target simd
// --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f32 x.
// Example: asin(0.5) -> 0.5235988.
//
// Error in ULP, rounding included: at most 0.5 (proved).
// Absolute error, rounding included: at most 5.9770e-8 (proved).
// Every result is correctly rounded, ties to even (proved).
// It gives NaN just where the function has no value, and infinity just where it overflows
// (proved).

use hastings_lanes as lanes;

pub(crate) struct Routine;

#[allow(clippy::all, clippy::pedantic, unused_parens, unused_variables)]
impl lanes::Kernel<f32, 1, 1> for Routine {
    const REGISTERS: usize = 2;
    const PASSES_NAN: bool = true;

    #[inline(always)]
    fn run<V: lanes::Lanes<Element = f32>, const ALL: bool>([x]: [V; 1]) -> Option<[V; 1]> {
        use lanes::Lanes as _;
        let w = x.widen();

        const P0: f64 = 1.000000000000897;
        const P1: f64 = 0.166666666089826;
        const P2: f64 = 0.07500006029658784;
        const P3: f64 = 0.04464044279637495;
        const P4: f64 = 0.030430059141042413;
        const P5: f64 = 0.021839025260002323;
        const P6: f64 = 0.020760979276455205;
        const P7: f64 = 0.001718237986056391;
        const P8: f64 = 0.03315610861999314;
        const QUARTER_TURN: f64 = 1.5707963267948966;
        const P0_2: f64 = 0.16666666666683502;
        const P1_2: f64 = 0.07499999996167535;
        const P2_2: f64 = 0.044642860172067846;
        const P3_2: f64 = 0.030381825316034335;
        const P4_2: f64 = 0.02237487134708198;
        const P5_2: f64 = 0.01731414236105478;
        const P6_2: f64 = 0.014322203181070947;
        const P7_2: f64 = 0.009381508734336989;
        const P8_2: f64 = 0.018252619278779306;
        const P9: f64 = -0.011702791405629076;
        const P10: f64 = 0.03152095099150276;
        const QUARTER_TURN_2: f64 = 1.5707963267948966;

        let wide = x.widen();
        let size = wide.abs();

        // Above 1/2, asin(a) = pi/2 - 2 asin(sqrt(z)), where z = (1 - a)/2.
        let z = size.mul_add(w.splat(-0.5), w.splat(0.5));
        let s = size.min(z.sqrt());
        let z2 = (size * size).min(z);
        let p = w.splat(P8).mul_add(z2, w.splat(P7));
        let p_2 = p.mul_add(z2, w.splat(P6));
        let p_3 = p_2.mul_add(z2, w.splat(P5));
        let p_4 = p_3.mul_add(z2, w.splat(P4));
        let p_5 = p_4.mul_add(z2, w.splat(P3));
        let p_6 = p_5.mul_add(z2, w.splat(P2));
        let p_7 = p_6.mul_add(z2, w.splat(P1));
        let p_8 = p_7.mul_add(z2, w.splat(P0));
        let angle = s * p_8;
        let y = size.le(w.splat(0.5)).select(angle, angle.mul_add(w.splat(-2.0), w.splat(QUARTER_TURN)));
        let t1 = y.copysign(wide);
        let inner = V::narrow(t1 * w.splat(0.9999999999890861));
        let outer = V::narrow(t1 * w.splat(1.000000000010914));
        let is_doubtful = inner.abs().lt(outer.abs());

        // A result too near halfway between two floats is worked out again, more closely.
        let mut rounded = inner;
        if is_doubtful.any() {
            if !ALL {
                return None;
            }
            let wide_2 = x.widen();
            let size_2 = wide_2.abs();

            // Above 1/2, asin(a) = pi/2 - 2 asin(sqrt(z)), where z = (1 - a)/2.
            let z_2 = size_2.mul_add(w.splat(-0.5), w.splat(0.5));
            let s_2 = size_2.min(z_2.sqrt());
            let z2_2 = (size_2 * size_2).min(z_2);
            let p_9 = w.splat(P10).mul_add(z2_2, w.splat(P9));
            let p_2_2 = p_9.mul_add(z2_2, w.splat(P8_2));
            let p_3_2 = p_2_2.mul_add(z2_2, w.splat(P7_2));
            let p_4_2 = p_3_2.mul_add(z2_2, w.splat(P6_2));
            let p_5_2 = p_4_2.mul_add(z2_2, w.splat(P5_2));
            let p_6_2 = p_5_2.mul_add(z2_2, w.splat(P4_2));
            let p_7_2 = p_6_2.mul_add(z2_2, w.splat(P3_2));
            let p_8_2 = p_7_2.mul_add(z2_2, w.splat(P2_2));
            let p_9_2 = p_8_2.mul_add(z2_2, w.splat(P1_2));
            let p_10 = p_9_2.mul_add(z2_2, w.splat(P0_2));
            let angle_2 = (s_2 * z2_2).mul_add(p_10, s_2);
            let y_2 = size_2.le(w.splat(0.5)).select(angle_2, angle_2.mul_add(w.splat(-2.0), w.splat(QUARTER_TURN_2)));

            // These arguments would round the wrong way.
            let stored = x.eq(x.splat(-0.53213656)).select(x.splat(-0.56112206), V::narrow(y_2.copysign(wide_2)));
            let stored_2 = x.eq(x.splat(0.53213656)).select(x.splat(0.56112206), stored);
            rounded = is_doubtful.select(stored_2, rounded);
        }
        Some([rounded])
    }
}
