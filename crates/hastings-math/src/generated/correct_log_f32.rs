// Approximates log(x), in f32. Reduction by the exponent; a division; a polynomial of degree
// 9, all in f64. Where the rounding is in doubt, a closer kernel decides. Results stored as
// exceptions: 5. It is the kernel of `hastings build log --format f32 --max-error 0.5ulp
// --target simd --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f32 x.
// Example: log(0.5) -> -0.6931472.
//
// Error in ULP, rounding included: at most 0.5 (proved).
// Absolute error, rounding included: at most 3.8150e-6 (proved).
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

        const P0: f64 = 0.6666666564322226;
        const P1: f64 = 0.4000033573970476;
        const P2: f64 = 0.2853727117797379;
        const P3: f64 = 0.23582904288029233;
        const RISE: f64 = 0.6931471805599453;
        const P0_2: f64 = 0.6666666666658694;
        const P1_2: f64 = 0.40000000052420215;
        const P2_2: f64 = 0.28571417104304425;
        const P3_2: f64 = 0.22223373601269591;
        const P4: f64 = 0.1812357756962557;
        const P5: f64 = 0.16820635577461643;
        const RISE_2: f64 = 0.6931471805599453;

        let wide = x.widen();
        let is_unusual = w.splat_bits(0x114fffffe0000000).lt_unsigned(wide.sub_bits(w.splat_bits(0x36a0000000000000)));

        // The arguments near the ends of the range, and any beyond it.
        let t3 = wide;

        // x = 2^e (1 + f), with sqrt(1/2) <= 1 + f < sqrt(2).
        let above = t3.sub_bits(w.splat_bits(0x3fe6a09e667f3bcd));
        let e = V::narrow_bits(above.shr_signed(52)).widen_bits().signed_to_float();
        let f = t3.sub_bits(above & w.splat_bits(0xfff0000000000000)) - w.splat(1.0);
        let s = f / (f + w.splat(2.0));
        let s2 = s * s;
        let p = w.splat(P3).mul_add(s2, w.splat(P2));
        let p_2 = p.mul_add(s2, w.splat(P1));
        let p_3 = p_2.mul_add(s2, w.splat(P0));
        let y = e.mul_add(w.splat(RISE), s.mul_add(s2.mul_add(p_3, -f), f));
        let mut result = y;
        if wide.sub_bits(w.splat_bits(0x36a0000000000000)).may_exceed(0x114fffffe0000000) {
            if !ALL {
                return None;
            }
            let t1 = wide.le(w.splat(0.0)).select(w.splat(f64::NEG_INFINITY), wide + wide);
            let t2 = w.splat(f64::INFINITY).le(wide).select(w.splat(f64::INFINITY), wide.lt(w.splat(-0.0)).select(w.splat(f64::NAN), t1));
            result = is_unusual.select(t2, result);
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
            let is_unusual_2 = w.splat_bits(0x114fffffe0000000).lt_unsigned(wide_2.sub_bits(w.splat_bits(0x36a0000000000000)));

            // The arguments near the ends of the range, and any beyond it.
            let t6 = wide_2;

            // x = 2^e (1 + f), with sqrt(1/2) <= 1 + f < sqrt(2).
            let above_2 = t6.sub_bits(w.splat_bits(0x3fe6a09e667f3bcd));
            let e_2 = V::narrow_bits(above_2.shr_signed(52)).widen_bits().signed_to_float();
            let f_2 = t6.sub_bits(above_2 & w.splat_bits(0xfff0000000000000)) - w.splat(1.0);
            let s_2 = f_2 / (f_2 + w.splat(2.0));
            let s2_2 = s_2 * s_2;
            let p_4 = w.splat(P5).mul_add(s2_2, w.splat(P4));
            let p_2_2 = p_4.mul_add(s2_2, w.splat(P3_2));
            let p_3_2 = p_2_2.mul_add(s2_2, w.splat(P2_2));
            let p_4_2 = p_3_2.mul_add(s2_2, w.splat(P1_2));
            let p_5 = p_4_2.mul_add(s2_2, w.splat(P0_2));
            let y_2 = e_2.mul_add(w.splat(RISE_2), s_2.mul_add(s2_2.mul_add(p_5, -f_2), f_2));
            let mut result_2 = y_2;
            if wide_2.sub_bits(w.splat_bits(0x36a0000000000000)).may_exceed(0x114fffffe0000000) {
                if !ALL {
                    return None;
                }
                let t4 = wide_2.le(w.splat(0.0)).select(w.splat(f64::NEG_INFINITY), wide_2 + wide_2);
                let t5 = w.splat(f64::INFINITY).le(wide_2).select(w.splat(f64::INFINITY), wide_2.lt(w.splat(-0.0)).select(w.splat(f64::NAN), t4));
                result_2 = is_unusual_2.select(t5, result_2);
            }

            // These arguments would round the wrong way.
            let stored = x.eq(x.splat(0.011794383)).select(x.splat(-4.4401317), V::narrow(result_2));
            let stored_2 = x.eq(x.splat(9.472636)).select(x.splat(2.2484071), stored);
            let stored_3 = x.eq(x.splat(58037908.0)).select(x.splat(17.876608), stored_2);
            let stored_4 = x.eq(x.splat(1.2783784e23)).select(x.splat(53.20505), stored_3);
            let stored_5 = x.eq(x.splat(5.498306e28)).select(x.splat(66.17683), stored_4);
            rounded = is_doubtful.select(stored_5, rounded);
        }
        Some([rounded])
    }
}
