// Approximates atan(x), in f32. A division that turns the angle back by 0, 45 or 90 degrees; a
// polynomial of degree 15, all in f64. Where the rounding is in doubt, a closer kernel
// decides. Results stored as exceptions: 0. It is the kernel of `hastings build atan --format
// f32 --max-error 0.5ulp --target simd --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f32 x.
// Example: atan(0.5) -> 0.4636476.
//
// Error in ULP, rounding included: at most 0.5 (proved).
// Absolute error, rounding included: at most 5.9970e-8 (proved).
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

        const P0: f64 = 0.9999999999990608;
        const P1: f64 = -0.33333333264356774;
        const P2: f64 = 0.19999991728617444;
        const P3: f64 = -0.14285335236748342;
        const P4: f64 = 0.11102523591606005;
        const P5: f64 = -0.0898393204613506;
        const P6: f64 = 0.06935049783637832;
        const P7: f64 = -0.036961643922749345;
        const EIGHTH_TURN: f64 = 0.7853981633974483;
        const P0_2: f64 = -0.33333333333233744;
        const P1_2: f64 = 0.19999999977314317;
        const P2_2: f64 = -0.14285712501740253;
        const P3_2: f64 = 0.11111042085596591;
        const P4_2: f64 = -0.09089390005608464;
        const P5_2: f64 = 0.07671935816815484;
        const P6_2: f64 = -0.06495678049586245;
        const P7_2: f64 = 0.049897093960362904;
        const P8: f64 = -0.02482681932471795;
        const EIGHTH_TURN_2: f64 = 0.7853981633974483;

        let wide = x.widen();
        let size = wide.abs();
        let is_turned = w.splat(0.421875).lt(size);
        let is_large = w.splat(2.3703703703703702).lt(size);
        let turned = is_turned & w.splat(1.0);
        let z = ((!is_large & size) - turned) / ((is_turned & size) + (!is_large & w.splat(1.0)));
        let z2 = z * z;
        let p = w.splat(P7).mul_add(z2, w.splat(P6));
        let p_2 = p.mul_add(z2, w.splat(P5));
        let p_3 = p_2.mul_add(z2, w.splat(P4));
        let p_4 = p_3.mul_add(z2, w.splat(P3));
        let p_5 = p_4.mul_add(z2, w.splat(P2));
        let p_6 = p_5.mul_add(z2, w.splat(P1));
        let p_7 = p_6.mul_add(z2, w.splat(P0));
        let eighths = turned + (is_large & w.splat(1.0));
        let t1 = eighths.mul_add(w.splat(EIGHTH_TURN), z * p_7).copysign(wide);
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
            let is_turned_2 = w.splat(0.421875).lt(size_2);
            let is_large_2 = w.splat(2.3703703703703702).lt(size_2);
            let turned_2 = is_turned_2 & w.splat(1.0);
            let z_2 = ((!is_large_2 & size_2) - turned_2) / ((is_turned_2 & size_2) + (!is_large_2 & w.splat(1.0)));
            let z2_2 = z_2 * z_2;
            let p_8 = w.splat(P8).mul_add(z2_2, w.splat(P7_2));
            let p_2_2 = p_8.mul_add(z2_2, w.splat(P6_2));
            let p_3_2 = p_2_2.mul_add(z2_2, w.splat(P5_2));
            let p_4_2 = p_3_2.mul_add(z2_2, w.splat(P4_2));
            let p_5_2 = p_4_2.mul_add(z2_2, w.splat(P3_2));
            let p_6_2 = p_5_2.mul_add(z2_2, w.splat(P2_2));
            let p_7_2 = p_6_2.mul_add(z2_2, w.splat(P1_2));
            let p_8_2 = p_7_2.mul_add(z2_2, w.splat(P0_2));
            let eighths_2 = turned_2 + (is_large_2 & w.splat(1.0));
            let t2 = eighths_2.mul_add(w.splat(EIGHTH_TURN_2), (z_2 * z2_2).mul_add(p_8_2, z_2));
            rounded = is_doubtful.select(V::narrow(t2.copysign(wide_2)), rounded);
        }
        Some([rounded])
    }
}
