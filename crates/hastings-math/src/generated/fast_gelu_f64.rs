// Approximates gelu(x), in f64. Reduction by powers of two; a polynomial of degree 11; a
// division; a polynomial of degree 22; rounding errors carried along. It is the kernel of
// `hastings build gelu --format f64 --max-error 4ulp --target simd --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f64 x.
// Example: gelu(0.5) -> 0.34573123063700656.
//
// Error in ULP, rounding included: at most 4 (proved).
//   Error in ULP from the method and its constants: at most 3.192 (proved).
//   Error in ULP from rounding: at most 3.936 (proved).
// Absolute error, rounding included: at most 1.4860e270 (proved).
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
        const SATURATION: f64 = -38.580140223782365;
        const ROUNDER: f64 = 6755399441056767.0;
        const PER_STEP: f64 = 1.4426950408889634;
        const MINUS_STEP: f64 = -0.6931471805599453;
        const MINUS_STEP_LOW: f64 = -2.3190468138462996e-17;
        const P0: f64 = 0.5000000000000011;
        const P1: f64 = 0.16666666666666435;
        const P2: f64 = 0.04166666666652685;
        const P3: f64 = 0.008333333333480608;
        const P4: f64 = 0.0013888888944402296;
        const P5: f64 = 0.00019841269535596665;
        const P6: f64 = 2.4801492359591972e-5;
        const P7: f64 = 2.7557560974898208e-6;
        const P8: f64 = 2.763049790768063e-7;
        const P9: f64 = 2.500800722494747e-8;
        const Q0_LOW: f64 = -3.7234633001712153e-17;
        const Q0: f64 = 0.7552851304157515;
        const Q1_LOW: f64 = -2.62088378593292e-16;
        const Q1: f64 = 4.863173135775137;
        const Q2: f64 = 24.776793647502046;
        const Q3: f64 = 95.49919127534872;
        const Q4: f64 = 247.3843707521703;
        const Q5: f64 = 247.07691205200527;
        const Q6: f64 = -912.1804744432444;
        const Q7: f64 = -3420.074180732072;
        const Q8: f64 = 2237.1452616341016;
        const Q9: f64 = 31017.03279669342;
        const Q10: f64 = -2048.5326094735215;
        const Q11: f64 = -301889.50576030323;
        const Q12: f64 = 49132.89784401343;
        const Q13: f64 = 3254549.6480744933;
        const Q14: f64 = -2749796.0810940545;
        const Q15: f64 = -35951882.72881437;
        const Q16: f64 = 74352011.06085825;
        const Q17: f64 = 352485959.7993588;
        const Q18: f64 = -1390639777.9216206;
        const Q19: f64 = -2309824627.660044;
        const Q20: f64 = 16835183804.020998;
        const Q21: f64 = 3007316019.4388494;
        const Q22: f64 = -87781249989.30452;

        let held = x.splat(SATURATION).max(x);
        let size = held.abs();
        let t1 = size * x.splat(-0.5);
        let t2 = size * t1;

        // The result is 2^n times that at r, where x = n*STEP + r and |r| <= STEP/2.
        let shifted = t2.mul_add(x.splat(PER_STEP), x.splat(ROUNDER));
        let n = shifted - x.splat(ROUNDER);
        let r = n.mul_add(x.splat(MINUS_STEP), t2);
        let r_low = n.mul_add(x.splat(MINUS_STEP_LOW), size.mul_add(t1, -t2));
        let t3 = shifted;
        let r_2 = r + r_low;
        let p = x.splat(P9).mul_add(r_2, x.splat(P8));
        let p_2 = p.mul_add(r_2, x.splat(P7));
        let p_3 = p_2.mul_add(r_2, x.splat(P6));
        let p_4 = p_3.mul_add(r_2, x.splat(P5));
        let p_5 = p_4.mul_add(r_2, x.splat(P4));
        let p_6 = p_5.mul_add(r_2, x.splat(P3));
        let p_7 = p_6.mul_add(r_2, x.splat(P2));
        let p_8 = p_7.mul_add(r_2, x.splat(P1));
        let p_9 = p_8.mul_add(r_2, x.splat(P0));
        let t4 = x.splat(1.0) + r;
        let t5 = size + x.splat(4.0);
        let t6 = t5 - size;
        let inverse = x.splat(1.0) / t5;
        let t7 = inverse.mul_add(size - (t5 - t6) + (x.splat(4.0) - t6), inverse.mul_add(t5, x.splat(-1.0)));
        let t8 = -t7 * inverse;
        let t9 = inverse - x.splat(0.125);
        let t10 = inverse - t9 - x.splat(0.125) + t8;
        let p_10 = x.splat(Q22).mul_add(t9, x.splat(Q21));
        let p_11 = p_10.mul_add(t9, x.splat(Q20));
        let p_12 = p_11.mul_add(t9, x.splat(Q19));
        let p_13 = p_12.mul_add(t9, x.splat(Q18));
        let p_14 = p_13.mul_add(t9, x.splat(Q17));
        let p_15 = p_14.mul_add(t9, x.splat(Q16));
        let p_16 = p_15.mul_add(t9, x.splat(Q15));
        let p_17 = p_16.mul_add(t9, x.splat(Q14));
        let p_18 = p_17.mul_add(t9, x.splat(Q13));
        let p_19 = p_18.mul_add(t9, x.splat(Q12));
        let p_20 = p_19.mul_add(t9, x.splat(Q11));
        let p_21 = p_20.mul_add(t9, x.splat(Q10));
        let p_22 = p_21.mul_add(t9, x.splat(Q9));
        let p_23 = p_22.mul_add(t9, x.splat(Q8));
        let p_24 = p_23.mul_add(t9, x.splat(Q7));
        let p_25 = p_24.mul_add(t9, x.splat(Q6));
        let p_26 = p_25.mul_add(t9, x.splat(Q5));
        let p_27 = p_26.mul_add(t9, x.splat(Q4));
        let p_28 = p_27.mul_add(t9, x.splat(Q3));
        let p_29 = p_28.mul_add(t9, x.splat(Q2));
        let t11 = x.splat(Q1) * t9;
        let t12 = t9.mul_add(p_29, t10.mul_add(p_29, x.splat(Q1_LOW))).mul_add(t9, t10.mul_add(x.splat(Q1), x.splat(Q1).mul_add(t9, -t11)));
        let t13 = x.splat(Q0) + t11;
        let t14 = t13 - x.splat(Q0);
        let t15 = x.splat(Q0) - (t13 - t14) + (t11 - t14) + (t12 + x.splat(Q0_LOW));
        let t16 = t13 * inverse;
        let t17 = t15.mul_add(inverse, t8.mul_add(t13, t13.mul_add(inverse, -t16)));
        let t18 = t16 + t17;
        let t19 = t18 * t4;
        let t20 = (x.splat(1.0) - t4 + r + (r_2 * r_2).mul_add(p_9, r_low)).mul_add(t18, (t16 - t18 + t17).mul_add(t4, t18.mul_add(t4, -t19)));
        let t21 = t19 * held;
        let digits = t21 + t20.mul_add(held, t19.mul_add(held, -t21));
        let is_unusual = !(x.splat(-37.0).le(x) & x.le(x.splat(8.212686212430457)));

        // The arguments near the ends of the range, and any beyond it.
        let power = t3 << 52;
        let tail = digits * power;
        let y = held.lt(x.splat(0.0)).select(tail, held - tail);
        let mut result = y;
        if is_unusual.any() {
            if !ALL {
                return None;
            }
            let t22 = t3.sub_bits(x.splat_bits(0x4337fffffffffc01));
            let t23 = t22 >> 1;

            // The power of two may be beyond the format, so it comes in two halves.
            let scaled = digits * (t23 << 52) * (t22.sub_bits(t23) << 52);
            result = is_unusual.select(x.splat(8.212686212430459).le(x).select(x, scaled), result);
        }
        Some([result])
    }
}
