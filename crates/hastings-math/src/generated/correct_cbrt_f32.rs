// Approximates cbrt(x), in f32. Reduction by the exponent; a polynomial of degree 12, all in
// f64. Where the rounding is in doubt, a closer kernel decides. Results stored as exceptions:
// 0. It is the kernel of `hastings build cbrt --format f32 --max-error 0.5ulp --target simd
// --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f32 x.
// Example: cbrt(0.5) -> 0.7937005.
//
// Error in ULP, rounding included: at most 0.5 (proved).
// Absolute error, rounding included: at most 2.6720e5 (proved).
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

        const P0: f64 = 1.1447142425524655;
        const P1: f64 = 0.25438094273803996;
        const P2: f64 = -0.056529098116974145;
        const P3: f64 = 0.020936708850661834;
        const P4: f64 = -0.009305216504279254;
        const P5: f64 = 0.004549027850680105;
        const P6: f64 = -0.0023585405976536728;
        const P7: f64 = 0.0012754786123600004;
        const P8: f64 = -0.0007102546755920227;
        const P9: f64 = 0.00038580289552867116;
        const P10: f64 = -0.0002170226681574828;
        const P11: f64 = 0.00018360679402570888;
        const P12: f64 = -0.00011665047607884669;
        const P0_2: f64 = 1.1447142425533314;
        const P1_2: f64 = 0.2543809427895886;
        const P2_2: f64 = -0.05652909839742267;
        const P3_2: f64 = 0.02093670311804465;
        const P4_2: f64 = -0.009305201408327293;
        const P5_2: f64 = 0.00454920913165036;
        const P6_2: f64 = -0.002358848453272527;
        const P7_2: f64 = 0.001273040609948135;
        const P8_2: f64 = -0.0007072562385605362;
        const P9_2: f64 = 0.0004015003720053292;
        const P10_2: f64 = -0.00023187999584685335;
        const P11_2: f64 = 0.00013699862670454993;
        const P12_2: f64 = -8.164842249637712e-5;
        const P13: f64 = 4.387798696666509e-5;
        const P14: f64 = -2.5322426889653576e-5;
        const P15: f64 = 2.6780691623819052e-5;
        const P16: f64 = -1.7510625488097386e-5;

        let wide = x.widen();
        let size = wide.abs();
        let is_unusual = !w.splat(1.401298464324817e-45).le(size);

        // The arguments near the ends of the range, and any beyond it.
        let t2 = size;

        // x = 8^q 2^j m, with 1 <= m < 2.
        let raised = t2.shr_signed(52).add_bits(w.splat_bits(0x7fe));
        let q = raised.mul_long_bits(w.splat_bits(0x5556)) >> 16;
        let j = raised.sub_bits(q.mul_long_bits(w.splat_bits(3)));
        let t3 = (t2 & w.splat_bits(0xfffffffffffff)) | w.splat_bits(0x3ff0000000000000);
        let m = t3 - w.splat(1.5);
        let t4 = j.eq_bits(w.splat_bits(1)).select(w.splat(1.2599210498948732), w.splat(1.5874010519681994));
        let p = w.splat(P12).mul_add(m, w.splat(P11));
        let p_2 = p.mul_add(m, w.splat(P10));
        let p_3 = p_2.mul_add(m, w.splat(P9));
        let p_4 = p_3.mul_add(m, w.splat(P8));
        let p_5 = p_4.mul_add(m, w.splat(P7));
        let p_6 = p_5.mul_add(m, w.splat(P6));
        let p_7 = p_6.mul_add(m, w.splat(P5));
        let p_8 = p_7.mul_add(m, w.splat(P4));
        let p_9 = p_8.mul_add(m, w.splat(P3));
        let p_10 = p_9.mul_add(m, w.splat(P2));
        let p_11 = p_10.mul_add(m, w.splat(P1));
        let p_12 = p_11.mul_add(m, w.splat(P0));
        let guess = p_12 * j.eq_bits(w.splat_bits(0)).select(w.splat(1.0), t4);
        let y = guess * (q << 52);
        let mut result = y;
        if is_unusual.any() {
            if !ALL {
                return None;
            }
            let t1 = size.le(w.splat(0.0)).select(w.splat(0.0).copysign(size), size + size);
            result = is_unusual.select(t1, result);
        }
        let t5 = result.copysign(wide);
        let inner = V::narrow(t5 * w.splat(0.9999999999890861));
        let outer = V::narrow(t5 * w.splat(1.000000000010914));
        let is_doubtful = inner.abs().lt(outer.abs());

        // A result too near halfway between two floats is worked out again, more closely.
        let mut rounded = inner;
        if is_doubtful.any() {
            if !ALL {
                return None;
            }
            let wide_2 = x.widen();
            let size_2 = wide_2.abs();
            let is_unusual_2 = !w.splat(1.401298464324817e-45).le(size_2);

            // The arguments near the ends of the range, and any beyond it.
            let t7 = size_2;

            // x = 8^q 2^j m, with 1 <= m < 2.
            let raised_2 = t7.shr_signed(52).add_bits(w.splat_bits(0x7fe));
            let q_2 = raised_2.mul_long_bits(w.splat_bits(0x5556)) >> 16;
            let j_2 = raised_2.sub_bits(q_2.mul_long_bits(w.splat_bits(3)));
            let t8 = (t7 & w.splat_bits(0xfffffffffffff)) | w.splat_bits(0x3ff0000000000000);
            let m_2 = t8 - w.splat(1.5);
            let t9 = j_2.eq_bits(w.splat_bits(1)).select(w.splat(1.2599210498948732), w.splat(1.5874010519681994));
            let p_13 = w.splat(P16).mul_add(m_2, w.splat(P15));
            let p_2_2 = p_13.mul_add(m_2, w.splat(P14));
            let p_3_2 = p_2_2.mul_add(m_2, w.splat(P13));
            let p_4_2 = p_3_2.mul_add(m_2, w.splat(P12_2));
            let p_5_2 = p_4_2.mul_add(m_2, w.splat(P11_2));
            let p_6_2 = p_5_2.mul_add(m_2, w.splat(P10_2));
            let p_7_2 = p_6_2.mul_add(m_2, w.splat(P9_2));
            let p_8_2 = p_7_2.mul_add(m_2, w.splat(P8_2));
            let p_9_2 = p_8_2.mul_add(m_2, w.splat(P7_2));
            let p_10_2 = p_9_2.mul_add(m_2, w.splat(P6_2));
            let p_11_2 = p_10_2.mul_add(m_2, w.splat(P5_2));
            let p_12_2 = p_11_2.mul_add(m_2, w.splat(P4_2));
            let p_13_2 = p_12_2.mul_add(m_2, w.splat(P3_2));
            let p_14 = p_13_2.mul_add(m_2, w.splat(P2_2));
            let p_15 = p_14.mul_add(m_2, w.splat(P1_2));
            let p_16 = p_15.mul_add(m_2, w.splat(P0_2));
            let guess_2 = p_16 * j_2.eq_bits(w.splat_bits(0)).select(w.splat(1.0), t9);
            let y_2 = guess_2 * (q_2 << 52);
            let mut result_2 = y_2;
            if is_unusual_2.any() {
                if !ALL {
                    return None;
                }
                let t6 = size_2.le(w.splat(0.0)).select(w.splat(0.0).copysign(size_2), size_2 + size_2);
                result_2 = is_unusual_2.select(t6, result_2);
            }
            rounded = is_doubtful.select(V::narrow(result_2.copysign(wide_2)), rounded);
        }
        Some([rounded])
    }
}
