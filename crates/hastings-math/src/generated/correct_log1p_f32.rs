// Approximates log1p(x), in f32. Reduction by the exponent; a division; a polynomial of degree
// 9, all in f64. Where the rounding is in doubt, a closer kernel decides. Results stored as
// exceptions: 8. It is the kernel of `hastings build log1p --format f32 --max-error 0.5ulp
// --target simd --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f32 x.
// Example: log1p(0.5) -> 0.4054651.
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
        let t1 = w.splat(-0.9999999403953552).le(wide) & wide.le(w.splat(3.4028234663852886e38));
        let is_unusual = !t1;

        // The arguments near the ends of the range, and any beyond it.
        let sum = wide + w.splat(1.0);
        let t5 = sum;

        // x = 2^e (1 + f), with sqrt(1/2) <= 1 + f < sqrt(2).
        let above = t5.sub_bits(w.splat_bits(0x3fe6a09e667f3bcd));
        let e = V::narrow_bits(above.shr_signed(52)).widen_bits().signed_to_float();
        let t6 = above & w.splat_bits(0xfff0000000000000);
        let f = t5.sub_bits(t6) - w.splat(1.0);
        let t7 = (wide - (sum - w.splat(1.0))) * w.splat_bits(0x3ff0000000000000).sub_bits(t6);
        let t8 = f + t7;
        let s = t8 / (t8 + w.splat(2.0));
        let s2 = s * s;
        let p = w.splat(P3).mul_add(s2, w.splat(P2));
        let p_2 = p.mul_add(s2, w.splat(P1));
        let p_3 = p_2.mul_add(s2, w.splat(P0));
        let y = e.mul_add(w.splat(RISE), s.mul_add(s2.mul_add(p_3, -t8), t8));
        let mut result = y;
        if is_unusual.any() {
            if !ALL {
                return None;
            }
            let t2 = wide.le(w.splat(-1.0)).select(w.splat(f64::NEG_INFINITY), wide + wide);
            let t3 = wide.le(w.splat(-1.0000001192092896)).select(w.splat(f64::NAN), t2);
            let t4 = w.splat(f64::INFINITY).le(wide).select(w.splat(f64::INFINITY), t3);
            result = is_unusual.select(t4, result);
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
            let t9 = w.splat(-0.9999999403953552).le(wide_2) & wide_2.le(w.splat(3.4028234663852886e38));
            let is_unusual_2 = !t9;

            // The arguments near the ends of the range, and any beyond it.
            let sum_2 = wide_2 + w.splat(1.0);
            let t13 = sum_2;

            // x = 2^e (1 + f), with sqrt(1/2) <= 1 + f < sqrt(2).
            let above_2 = t13.sub_bits(w.splat_bits(0x3fe6a09e667f3bcd));
            let e_2 = V::narrow_bits(above_2.shr_signed(52)).widen_bits().signed_to_float();
            let t14 = above_2 & w.splat_bits(0xfff0000000000000);
            let f_2 = t13.sub_bits(t14) - w.splat(1.0);
            let t15 = (wide_2 - (sum_2 - w.splat(1.0))) * w.splat_bits(0x3ff0000000000000).sub_bits(t14);
            let t16 = f_2 + t15;
            let s_2 = t16 / (t16 + w.splat(2.0));
            let s2_2 = s_2 * s_2;
            let p_4 = w.splat(P5).mul_add(s2_2, w.splat(P4));
            let p_2_2 = p_4.mul_add(s2_2, w.splat(P3_2));
            let p_3_2 = p_2_2.mul_add(s2_2, w.splat(P2_2));
            let p_4_2 = p_3_2.mul_add(s2_2, w.splat(P1_2));
            let p_5 = p_4_2.mul_add(s2_2, w.splat(P0_2));
            let y_2 = e_2.mul_add(w.splat(RISE_2), s_2.mul_add(s2_2.mul_add(p_5, -t16), t16));
            let mut result_2 = y_2;
            if is_unusual_2.any() {
                if !ALL {
                    return None;
                }
                let t10 = wide_2.le(w.splat(-1.0)).select(w.splat(f64::NEG_INFINITY), wide_2 + wide_2);
                let t11 = wide_2.le(w.splat(-1.0000001192092896)).select(w.splat(f64::NAN), t10);
                let t12 = w.splat(f64::INFINITY).le(wide_2).select(w.splat(f64::INFINITY), t11);
                result_2 = is_unusual_2.select(t12, result_2);
            }
            let exact_2 = wide_2.eq(w.splat(-0.0)).select(wide_2, result_2);

            // These arguments would round the wrong way.
            let stored = x.eq(x.splat(-0.0021787146)).select(x.splat(-0.0021810916), V::narrow(exact_2));
            let stored_2 = x.eq(x.splat(-8.583044e-6)).select(x.splat(-8.583081e-6), stored);
            let stored_3 = x.eq(x.splat(-7.1525557e-7)).select(x.splat(-7.152558e-7), stored_2);
            let stored_4 = x.eq(x.splat(7.152559e-7)).select(x.splat(7.152557e-7), stored_3);
            let stored_5 = x.eq(x.splat(8.583093e-6)).select(x.splat(8.583057e-6), stored_4);
            let stored_6 = x.eq(x.splat(8.472636)).select(x.splat(2.2484071), stored_5);
            let stored_7 = x.eq(x.splat(1.2783784e23)).select(x.splat(53.20505), stored_6);
            let stored_8 = x.eq(x.splat(5.498306e28)).select(x.splat(66.17683), stored_7);
            rounded = is_doubtful.select(stored_8, rounded);
        }
        Some([rounded])
    }
}
