// Approximates log2(x), in f32. Reduction by the exponent; a polynomial of degree 14, all in
// f64. Where the rounding is in doubt, a closer kernel decides. Results stored as exceptions:
// 0. It is the kernel of `hastings build log2 --format f32 --max-error 0.5ulp --target simd
// --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f32 x.
// Example: log2(0.5) -> -1.0.
//
// Error in ULP, rounding included: at most 0.5 (proved).
// Absolute error, rounding included: at most 7.6300e-6 (proved).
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

        const P0: f64 = 1.44269504088653;
        const P1: f64 = -0.7213475203275761;
        const P2: f64 = 0.48089834883308946;
        const P3: f64 = -0.36067379315063414;
        const P4: f64 = 0.2885387924318864;
        const P5: f64 = -0.24044643051372186;
        const P6: f64 = 0.20610725280708053;
        const P7: f64 = -0.18043692031927044;
        const P8: f64 = 0.1602144068626056;
        const P9: f64 = -0.1424949926259556;
        const P10: f64 = 0.1302931059630566;
        const P11: f64 = -0.1346616385503787;
        const P12: f64 = 0.1324646697002777;
        const P13: f64 = -0.06964401746846105;
        const P0_2: f64 = 0.6666666666658694;
        const P1_2: f64 = 0.40000000052420215;
        const P2_2: f64 = 0.28571417104304425;
        const P3_2: f64 = 0.22223373601269591;
        const P4_2: f64 = 0.1812357756962557;
        const P5_2: f64 = 0.16820635577461643;
        const RATE: f64 = 1.4426950408889634;

        let wide = x.widen();
        let is_unusual = w.splat_bits(0x114fffffe0000000).lt_unsigned(wide.sub_bits(w.splat_bits(0x36a0000000000000)));

        // The arguments near the ends of the range, and any beyond it.
        let t3 = wide;

        // x = 2^e (1 + f), with sqrt(1/2) <= 1 + f < sqrt(2).
        let above = t3.sub_bits(w.splat_bits(0x3fe6a09e667f3bcd));
        let e = V::narrow_bits(above.shr_signed(52)).widen_bits().signed_to_float();
        let f = t3.sub_bits(above & w.splat_bits(0xfff0000000000000)) - w.splat(1.0);
        let p = w.splat(P13).mul_add(f, w.splat(P12));
        let p_2 = p.mul_add(f, w.splat(P11));
        let p_3 = p_2.mul_add(f, w.splat(P10));
        let p_4 = p_3.mul_add(f, w.splat(P9));
        let p_5 = p_4.mul_add(f, w.splat(P8));
        let p_6 = p_5.mul_add(f, w.splat(P7));
        let p_7 = p_6.mul_add(f, w.splat(P6));
        let p_8 = p_7.mul_add(f, w.splat(P5));
        let p_9 = p_8.mul_add(f, w.splat(P4));
        let p_10 = p_9.mul_add(f, w.splat(P3));
        let p_11 = p_10.mul_add(f, w.splat(P2));
        let p_12 = p_11.mul_add(f, w.splat(P1));
        let p_13 = p_12.mul_add(f, w.splat(P0));
        let y = f.mul_add(p_13, e);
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
            let s = f_2 / (f_2 + w.splat(2.0));
            let s2 = s * s;
            let p_14 = w.splat(P5_2).mul_add(s2, w.splat(P4_2));
            let p_2_2 = p_14.mul_add(s2, w.splat(P3_2));
            let p_3_2 = p_2_2.mul_add(s2, w.splat(P2_2));
            let p_4_2 = p_3_2.mul_add(s2, w.splat(P1_2));
            let p_5_2 = p_4_2.mul_add(s2, w.splat(P0_2));
            let y_2 = e_2 + s.mul_add(s2.mul_add(p_5_2, -f_2), f_2) * w.splat(RATE);
            let mut result_2 = y_2;
            if wide_2.sub_bits(w.splat_bits(0x36a0000000000000)).may_exceed(0x114fffffe0000000) {
                if !ALL {
                    return None;
                }
                let t4 = wide_2.le(w.splat(0.0)).select(w.splat(f64::NEG_INFINITY), wide_2 + wide_2);
                let t5 = w.splat(f64::INFINITY).le(wide_2).select(w.splat(f64::INFINITY), wide_2.lt(w.splat(-0.0)).select(w.splat(f64::NAN), t4));
                result_2 = is_unusual_2.select(t5, result_2);
            }
            rounded = is_doubtful.select(V::narrow(result_2), rounded);
        }
        Some([rounded])
    }
}
