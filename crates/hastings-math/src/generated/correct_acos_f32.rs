// Approximates acos(x), in f32. A square root; a polynomial of degree 11, all in f64. Where
// the rounding is in doubt, a closer kernel decides. Results stored as exceptions: 2. It is
// the kernel of `hastings build acos --format f32 --max-error 0.5ulp --target simd --fma
// --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f32 x.
// Example: acos(0.5) -> 1.0471976.
//
// Error in ULP, rounding included: at most 0.5 (proved).
// Absolute error, rounding included: at most 1.1980e-7 (proved).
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

        const P0: f64 = 1.570796326784181;
        const P1: f64 = -0.2146018332852063;
        const P2: f64 = 0.08904845522539287;
        const P3: f64 = -0.050789496789055866;
        const P4: f64 = 0.033646973733712573;
        const P5: f64 = -0.02416162194961373;
        const P6: f64 = 0.017815385338731792;
        const P7: f64 = -0.012521676920132552;
        const P8: f64 = 0.007569105677196374;
        const P9: f64 = -0.003473542313521412;
        const P10: f64 = 0.0010293985426869487;
        const P11: f64 = -0.00014391168073717134;
        const HALF_TURN: f64 = 3.141592653589793;
        const P0_2: f64 = 1.5707963267948957;
        const P1_2: f64 = -0.2146018366019671;
        const P2_2: f64 = 0.08904862248953442;
        const P3_2: f64 = -0.05079281222261721;
        const P4_2: f64 = 0.033681238718801715;
        const P5_2: f64 = -0.024373721904222094;
        const P6_2: f64 = 0.018667227263625723;
        const P7_2: f64 = -0.01485656749722864;
        const P8_2: f64 = 0.012090850801336124;
        const P9_2: f64 = -0.009829109333615653;
        const P10_2: f64 = 0.007677215783921702;
        const P11_2: f64 = -0.005452007232558002;
        const P12: f64 = 0.003296426235831738;
        const P13: f64 = -0.0015779385938715217;
        const P14: f64 = 0.000547996536452195;
        const P15: f64 = -0.00012097817258784631;
        const P16: f64 = 1.2629307364668064e-5;
        const HALF_TURN_2: f64 = 3.141592653589793;

        let wide = x.widen();
        let size = wide.abs();
        let p = w.splat(P11).mul_add(size, w.splat(P10));
        let p_2 = p.mul_add(size, w.splat(P9));
        let p_3 = p_2.mul_add(size, w.splat(P8));
        let p_4 = p_3.mul_add(size, w.splat(P7));
        let p_5 = p_4.mul_add(size, w.splat(P6));
        let p_6 = p_5.mul_add(size, w.splat(P5));
        let p_7 = p_6.mul_add(size, w.splat(P4));
        let p_8 = p_7.mul_add(size, w.splat(P3));
        let p_9 = p_8.mul_add(size, w.splat(P2));
        let p_10 = p_9.mul_add(size, w.splat(P1));
        let p_11 = p_10.mul_add(size, w.splat(P0));
        let angle = (w.splat(1.0) - size).sqrt() * p_11;
        let t1 = wide.lt(w.splat(0.0)).select(w.splat(HALF_TURN) - angle, angle);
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
            let p_12 = w.splat(P16).mul_add(size_2, w.splat(P15));
            let p_2_2 = p_12.mul_add(size_2, w.splat(P14));
            let p_3_2 = p_2_2.mul_add(size_2, w.splat(P13));
            let p_4_2 = p_3_2.mul_add(size_2, w.splat(P12));
            let p_5_2 = p_4_2.mul_add(size_2, w.splat(P11_2));
            let p_6_2 = p_5_2.mul_add(size_2, w.splat(P10_2));
            let p_7_2 = p_6_2.mul_add(size_2, w.splat(P9_2));
            let p_8_2 = p_7_2.mul_add(size_2, w.splat(P8_2));
            let p_9_2 = p_8_2.mul_add(size_2, w.splat(P7_2));
            let p_10_2 = p_9_2.mul_add(size_2, w.splat(P6_2));
            let p_11_2 = p_10_2.mul_add(size_2, w.splat(P5_2));
            let p_12_2 = p_11_2.mul_add(size_2, w.splat(P4_2));
            let p_13 = p_12_2.mul_add(size_2, w.splat(P3_2));
            let p_14 = p_13.mul_add(size_2, w.splat(P2_2));
            let p_15 = p_14.mul_add(size_2, w.splat(P1_2));
            let p_16 = p_15.mul_add(size_2, w.splat(P0_2));
            let angle_2 = (w.splat(1.0) - size_2).sqrt() * p_16;
            let t2 = wide_2.lt(w.splat(0.0)).select(w.splat(HALF_TURN_2) - angle_2, angle_2);

            // These arguments would round the wrong way.
            let stored = x.eq(x.splat(1.5893255e-8)).select(x.splat(1.5707964), V::narrow(t2));
            let stored_2 = x.eq(x.splat(0.00024868647)).select(x.splat(1.5705477), stored);
            rounded = is_doubtful.select(stored_2, rounded);
        }
        Some([rounded])
    }
}
