// Approximates sigmoid(x), in f32. Reduction by powers of two; a polynomial of degree 8; a
// division, all in f64. Where the rounding is in doubt, a closer kernel decides. Results
// stored as exceptions: 78. It is the kernel of `hastings build sigmoid --format f32
// --max-error 0.5ulp --target simd --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f32 x.
// Example: sigmoid(0.5) -> 0.62245935.
//
// Error in ULP, rounding included: at most 0.5 (proved).
// Absolute error, rounding included: at most 2.9830e-8 (proved).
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

        static HARD_ARGUMENTS: [f32; 78] = [
            -1.4483929e-5, -1.090765e-5, -1.0669231e-5, -1.0430813e-5, -1.0192394e-5, -9.953976e-6,
            -9.715557e-6, -9.4771385e-6, -9.23872e-6, -9.000301e-6, -8.761883e-6, -8.523464e-6,
            -8.285046e-6, -8.046627e-6, -7.8082085e-6, -7.56979e-6, -7.4505806e-6, -7.3313713e-6,
            -7.212162e-6, -7.0929527e-6, -6.9737434e-6, -6.854534e-6, -6.6161156e-6, -6.377697e-6,
            -6.1392784e-6, -5.90086e-6, -5.6624413e-6, -5.4240227e-6, -5.185604e-6, -4.9471855e-6,
            -4.708767e-6, -4.4703484e-6, -4.23193e-6, -3.993511e-6, -3.7550926e-6, -3.516674e-6,
            -3.2782555e-6, -3.0398369e-6, -2.8014183e-6, -2.5629997e-6, -2.3245811e-6,
            -2.0861626e-6, -1.847744e-6, -1.6093254e-6, -1.3709068e-6, -1.1324883e-6, -8.940697e-7,
            -6.556511e-7, -4.172325e-7, -1.7881393e-7, 3.5762787e-7, 8.34465e-7, 1.3113022e-6,
            1.7881393e-6, 2.2649765e-6, 2.7418137e-6, 3.2186508e-6, 3.695488e-6, 4.172325e-6,
            4.6491623e-6, 5.1259995e-6, 5.6028366e-6, 6.0796738e-6, 6.556511e-6, 7.033348e-6,
            7.5101852e-6, 7.987022e-6, 8.46386e-6, 8.940697e-6, 9.417534e-6, 1.0371208e-5,
            1.0848045e-5, 1.13248825e-5, 1.180172e-5, 1.2278557e-5, 1.2755394e-5, 1.3232231e-5,
            1.3709068e-5
        ];
        static HARD_RESULTS: [f32; 78] = [
            0.4999964, 0.4999973, 0.49999735, 0.4999974, 0.49999747, 0.49999753, 0.4999976,
            0.49999765, 0.4999977, 0.49999776, 0.49999782, 0.49999788, 0.49999794, 0.499998,
            0.49999806, 0.49999812, 0.49999815, 0.49999818, 0.4999982, 0.49999824, 0.49999827,
            0.4999983, 0.49999836, 0.49999842, 0.49999848, 0.49999854, 0.4999986, 0.49999866,
            0.49999872, 0.49999878, 0.49999884, 0.4999989, 0.49999896, 0.49999902, 0.49999908,
            0.49999914, 0.4999992, 0.49999925, 0.4999993, 0.49999937, 0.49999943, 0.4999995,
            0.49999955, 0.4999996, 0.49999967, 0.49999973, 0.4999998, 0.49999985, 0.4999999,
            0.49999997, 0.50000006, 0.5000002, 0.5000003, 0.5000004, 0.50000054, 0.50000066,
            0.5000008, 0.5000009, 0.500001, 0.50000113, 0.50000125, 0.5000014, 0.5000015, 0.5000016,
            0.5000017, 0.50000185, 0.50000197, 0.5000021, 0.5000022, 0.5000023, 0.50000256,
            0.5000027, 0.5000028, 0.5000029, 0.50000304, 0.50000316, 0.5000033, 0.5000034
        ];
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

        let wide = x.widen();
        let t1 = w.splat(-103.97207641601563).le(wide) & wide.le(w.splat(17.328678131103516));
        let is_unusual = !t1;

        // The arguments near the ends of the range, and any beyond it.
        let falling = wide.copysign(w.splat(-1.0));

        // The result is 2^n times that at r, where x = n*STEP + r and |r| <= STEP/2.
        let shifted = falling.mul_add(w.splat(PER_STEP), w.splat(ROUNDER));
        let n = shifted - w.splat(ROUNDER);
        let r = n.mul_add(w.splat(MINUS_STEP), falling);
        let p = w.splat(P7).mul_add(r, w.splat(P6));
        let p_2 = p.mul_add(r, w.splat(P5));
        let p_3 = p_2.mul_add(r, w.splat(P4));
        let p_4 = p_3.mul_add(r, w.splat(P3));
        let p_5 = p_4.mul_add(r, w.splat(P2));
        let p_6 = p_5.mul_add(r, w.splat(P1));
        let p_7 = p_6.mul_add(r, w.splat(P0));
        let t3 = r.mul_add(p_7, w.splat(1.0));
        let power = shifted << 52;
        let is_negative = wide.lt(w.splat(0.0));
        let t4 = is_negative.select(t3, w.splat(1.0)) / (w.splat(1.0) + t3 * power);
        let y = t4 * is_negative.select(power, w.splat(1.0));
        let mut result = y;
        if is_unusual.any() {
            if !ALL {
                return None;
            }
            let t2 = w.splat(17.32868003845215).le(wide).select(w.splat(1.0), !wide.le(w.splat(-103.97208404541016)) & (wide + wide));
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
            let t5 = w.splat(-103.97207641601563).le(wide_2) & wide_2.le(w.splat(17.328678131103516));
            let is_unusual_2 = !t5;

            // The arguments near the ends of the range, and any beyond it.
            let falling_2 = wide_2.copysign(w.splat(-1.0));

            // The result is 2^n times that at r, where x = n*STEP + r and |r| <= STEP/2.
            let shifted_2 = falling_2.mul_add(w.splat(PER_STEP_2), w.splat(ROUNDER_2));
            let n_2 = shifted_2 - w.splat(ROUNDER_2);
            let r_2 = n_2.mul_add(w.splat(MINUS_STEP_2), falling_2);
            let r_2_2 = n_2.mul_add(w.splat(MINUS_STEP_LOW), r_2);
            let p_8 = w.splat(P9).mul_add(r_2_2, w.splat(P8));
            let p_2_2 = p_8.mul_add(r_2_2, w.splat(P7_2));
            let p_3_2 = p_2_2.mul_add(r_2_2, w.splat(P6_2));
            let p_4_2 = p_3_2.mul_add(r_2_2, w.splat(P5_2));
            let p_5_2 = p_4_2.mul_add(r_2_2, w.splat(P4_2));
            let p_6_2 = p_5_2.mul_add(r_2_2, w.splat(P3_2));
            let p_7_2 = p_6_2.mul_add(r_2_2, w.splat(P2_2));
            let p_8_2 = p_7_2.mul_add(r_2_2, w.splat(P1_2));
            let p_9 = p_8_2.mul_add(r_2_2, w.splat(P0_2));
            let t7 = r_2_2.mul_add(p_9, w.splat(1.0));
            let power_2 = shifted_2 << 52;
            let is_negative_2 = wide_2.lt(w.splat(0.0));
            let t8 = is_negative_2.select(t7, w.splat(1.0)) / (w.splat(1.0) + t7 * power_2);
            let y_2 = t8 * is_negative_2.select(power_2, w.splat(1.0));
            let mut result_2 = y_2;
            if is_unusual_2.any() {
                if !ALL {
                    return None;
                }
                let t6 = w.splat(17.32868003845215).le(wide_2).select(w.splat(1.0), !wide_2.le(w.splat(-103.97208404541016)) & (wide_2 + wide_2));
                result_2 = is_unusual_2.select(t6, result_2);
            }

            // These arguments would round the wrong way.
            let index = x.splat_bits(39).look_up(&HARD_ARGUMENTS).le(x) & x.splat_bits(39);
            let t9 = index.add_bits(x.splat_bits(19));
            let index_2 = t9.look_up(&HARD_ARGUMENTS).le(x).select(t9, index);
            let t10 = index_2.add_bits(x.splat_bits(10));
            let index_3 = t10.look_up(&HARD_ARGUMENTS).le(x).select(t10, index_2);
            let t11 = index_3.add_bits(x.splat_bits(5));
            let index_4 = t11.look_up(&HARD_ARGUMENTS).le(x).select(t11, index_3);
            let t12 = index_4.add_bits(x.splat_bits(2));
            let index_5 = t12.look_up(&HARD_ARGUMENTS).le(x).select(t12, index_4);
            let t13 = index_5.add_bits(x.splat_bits(1));
            let index_6 = t13.look_up(&HARD_ARGUMENTS).le(x).select(t13, index_5);
            let t14 = index_6.add_bits(x.splat_bits(1));
            let index_7 = t14.look_up(&HARD_ARGUMENTS).le(x).select(t14, index_6);
            let stored = x.eq(index_7.look_up(&HARD_ARGUMENTS)).select(index_7.look_up(&HARD_RESULTS), V::narrow(result_2));
            rounded = is_doubtful.select(stored, rounded);
        }
        Some([rounded])
    }
}
