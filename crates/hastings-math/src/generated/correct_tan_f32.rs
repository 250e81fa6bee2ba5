// Approximates tan(x), in f32. Reduction by multiples of pi/2; from 1024 up, by Payne and
// Hanek's method; a polynomial of degree 12; a division, all in f64. Where the rounding is in
// doubt, a closer kernel decides. Results stored as exceptions: 4. It is the kernel of
// `hastings build tan --format f32 --max-error 0.5ulp --target simd --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f32 x.
// Example: tan(0.5) -> 0.5463025.
//
// Error in ULP, rounding included: at most 0.5 (proved).
// Absolute error, rounding included: at most 32.01 (proved).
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

        static TURNS_PER_RADIAN: [u64; 143] = [
            0xa2f98, 0xa2f9836, 0xa2f9836e4, 0xa2f9836e4e4, 0xa2f9836e4e441, 0xa2f9836e4e44152,
            0x2f9836e4e441529f, 0x9836e4e441529fc2, 0x36e4e441529fc275, 0xe4e441529fc2757d,
            0xe441529fc2757d1f, 0x41529fc2757d1f53, 0x529fc2757d1f534d, 0x9fc2757d1f534ddc,
            0xc2757d1f534ddc0d, 0x757d1f534ddc0db6, 0x7d1f534ddc0db629, 0x1f534ddc0db62959,
            0x534ddc0db6295993, 0x4ddc0db6295993c4, 0xdc0db6295993c439, 0xdb6295993c43904,
            0xb6295993c439041f, 0x295993c439041fe5, 0x5993c439041fe516, 0x93c439041fe5163a,
            0xc439041fe5163abd, 0x39041fe5163abdeb, 0x41fe5163abdebbc, 0x1fe5163abdebbc56,
            0xe5163abdebbc561b, 0x163abdebbc561b72, 0x3abdebbc561b7246, 0xbdebbc561b7246e3,
            0xebbc561b7246e3a4, 0xbc561b7246e3a424, 0x561b7246e3a424dd, 0x1b7246e3a424dd2e,
            0x7246e3a424dd2e00, 0x46e3a424dd2e0064, 0xe3a424dd2e006492, 0xa424dd2e006492ee,
            0x24dd2e006492eea0, 0xdd2e006492eea09d, 0x2e006492eea09d19, 0x6492eea09d1921,
            0x6492eea09d1921cf, 0x92eea09d1921cfe1, 0xeea09d1921cfe1de, 0xa09d1921cfe1deb1,
            0x9d1921cfe1deb1cb, 0x1921cfe1deb1cb12, 0x21cfe1deb1cb129a, 0xcfe1deb1cb129a73,
            0xe1deb1cb129a73ee, 0xdeb1cb129a73ee88, 0xb1cb129a73ee8823, 0xcb129a73ee88235f,
            0x129a73ee88235f52, 0x9a73ee88235f52eb, 0x73ee88235f52ebb4, 0xee88235f52ebb448,
            0x88235f52ebb4484e, 0x235f52ebb4484e99, 0x5f52ebb4484e99c7, 0x52ebb4484e99c702,
            0xebb4484e99c7026b, 0xb4484e99c7026b45, 0x484e99c7026b45f7, 0x4e99c7026b45f7e4,
            0x99c7026b45f7e413, 0xc7026b45f7e41399, 0x26b45f7e413991d, 0x6b45f7e413991d63,
            0x45f7e413991d6398, 0xf7e413991d639835, 0xe413991d63983533, 0x13991d639835339f,
            0x991d639835339f49, 0x1d639835339f49c8, 0x639835339f49c845, 0x9835339f49c845f8,
            0x35339f49c845f8bb, 0x339f49c845f8bbdf, 0x9f49c845f8bbdf92, 0x49c845f8bbdf9283,
            0xc845f8bbdf9283b1, 0x45f8bbdf9283b1ff, 0xf8bbdf9283b1ff89, 0xbbdf9283b1ff897f,
            0xdf9283b1ff897ffd, 0x9283b1ff897ffde0, 0x83b1ff897ffde059, 0xb1ff897ffde05980,
            0xff897ffde05980fe, 0x897ffde05980fef2, 0x7ffde05980fef2f1, 0xfde05980fef2f118,
            0xe05980fef2f118b5, 0x5980fef2f118b5a0, 0x80fef2f118b5a0a6, 0xfef2f118b5a0a6d1,
            0xf2f118b5a0a6d1f6, 0xf118b5a0a6d1f6d3, 0x18b5a0a6d1f6d367, 0xb5a0a6d1f6d367ec,
            0xa0a6d1f6d367ecf2, 0xa6d1f6d367ecf27c, 0xd1f6d367ecf27cb0, 0xf6d367ecf27cb09b,
            0xd367ecf27cb09b74, 0x67ecf27cb09b74f4, 0xecf27cb09b74f463, 0xf27cb09b74f463f6,
            0x7cb09b74f463f669, 0xb09b74f463f669e5, 0x9b74f463f669e5fe, 0x74f463f669e5fea2,
            0xf463f669e5fea2d7, 0x63f669e5fea2d752, 0xf669e5fea2d7527b, 0x69e5fea2d7527bac,
            0xe5fea2d7527bac7e, 0xfea2d7527bac7ebe, 0xa2d7527bac7ebe5f, 0xd7527bac7ebe5f17,
            0x527bac7ebe5f17b3, 0x7bac7ebe5f17b3d0, 0xac7ebe5f17b3d073, 0x7ebe5f17b3d0739f,
            0xbe5f17b3d0739f78, 0x5f17b3d0739f78a5, 0x17b3d0739f78a529, 0xb3d0739f78a5292e,
            0xd0739f78a5292ea6, 0x739f78a5292ea6bf, 0x9f78a5292ea6bfb5, 0x78a5292ea6bfb5fb,
            0xa5292ea6bfb5fb11, 0x292ea6bfb5fb11f8, 0x2ea6bfb5fb11f8d5, 0xa6bfb5fb11f8d5d0,
            0xbfb5fb11f8d5d085
        ];
        static TURNS_PER_RADIAN_2: [u64; 143] = [
            0xa2f98, 0xa2f9836, 0xa2f9836e4, 0xa2f9836e4e4, 0xa2f9836e4e441, 0xa2f9836e4e44152,
            0x2f9836e4e441529f, 0x9836e4e441529fc2, 0x36e4e441529fc275, 0xe4e441529fc2757d,
            0xe441529fc2757d1f, 0x41529fc2757d1f53, 0x529fc2757d1f534d, 0x9fc2757d1f534ddc,
            0xc2757d1f534ddc0d, 0x757d1f534ddc0db6, 0x7d1f534ddc0db629, 0x1f534ddc0db62959,
            0x534ddc0db6295993, 0x4ddc0db6295993c4, 0xdc0db6295993c439, 0xdb6295993c43904,
            0xb6295993c439041f, 0x295993c439041fe5, 0x5993c439041fe516, 0x93c439041fe5163a,
            0xc439041fe5163abd, 0x39041fe5163abdeb, 0x41fe5163abdebbc, 0x1fe5163abdebbc56,
            0xe5163abdebbc561b, 0x163abdebbc561b72, 0x3abdebbc561b7246, 0xbdebbc561b7246e3,
            0xebbc561b7246e3a4, 0xbc561b7246e3a424, 0x561b7246e3a424dd, 0x1b7246e3a424dd2e,
            0x7246e3a424dd2e00, 0x46e3a424dd2e0064, 0xe3a424dd2e006492, 0xa424dd2e006492ee,
            0x24dd2e006492eea0, 0xdd2e006492eea09d, 0x2e006492eea09d19, 0x6492eea09d1921,
            0x6492eea09d1921cf, 0x92eea09d1921cfe1, 0xeea09d1921cfe1de, 0xa09d1921cfe1deb1,
            0x9d1921cfe1deb1cb, 0x1921cfe1deb1cb12, 0x21cfe1deb1cb129a, 0xcfe1deb1cb129a73,
            0xe1deb1cb129a73ee, 0xdeb1cb129a73ee88, 0xb1cb129a73ee8823, 0xcb129a73ee88235f,
            0x129a73ee88235f52, 0x9a73ee88235f52eb, 0x73ee88235f52ebb4, 0xee88235f52ebb448,
            0x88235f52ebb4484e, 0x235f52ebb4484e99, 0x5f52ebb4484e99c7, 0x52ebb4484e99c702,
            0xebb4484e99c7026b, 0xb4484e99c7026b45, 0x484e99c7026b45f7, 0x4e99c7026b45f7e4,
            0x99c7026b45f7e413, 0xc7026b45f7e41399, 0x26b45f7e413991d, 0x6b45f7e413991d63,
            0x45f7e413991d6398, 0xf7e413991d639835, 0xe413991d63983533, 0x13991d639835339f,
            0x991d639835339f49, 0x1d639835339f49c8, 0x639835339f49c845, 0x9835339f49c845f8,
            0x35339f49c845f8bb, 0x339f49c845f8bbdf, 0x9f49c845f8bbdf92, 0x49c845f8bbdf9283,
            0xc845f8bbdf9283b1, 0x45f8bbdf9283b1ff, 0xf8bbdf9283b1ff89, 0xbbdf9283b1ff897f,
            0xdf9283b1ff897ffd, 0x9283b1ff897ffde0, 0x83b1ff897ffde059, 0xb1ff897ffde05980,
            0xff897ffde05980fe, 0x897ffde05980fef2, 0x7ffde05980fef2f1, 0xfde05980fef2f118,
            0xe05980fef2f118b5, 0x5980fef2f118b5a0, 0x80fef2f118b5a0a6, 0xfef2f118b5a0a6d1,
            0xf2f118b5a0a6d1f6, 0xf118b5a0a6d1f6d3, 0x18b5a0a6d1f6d367, 0xb5a0a6d1f6d367ec,
            0xa0a6d1f6d367ecf2, 0xa6d1f6d367ecf27c, 0xd1f6d367ecf27cb0, 0xf6d367ecf27cb09b,
            0xd367ecf27cb09b74, 0x67ecf27cb09b74f4, 0xecf27cb09b74f463, 0xf27cb09b74f463f6,
            0x7cb09b74f463f669, 0xb09b74f463f669e5, 0x9b74f463f669e5fe, 0x74f463f669e5fea2,
            0xf463f669e5fea2d7, 0x63f669e5fea2d752, 0xf669e5fea2d7527b, 0x69e5fea2d7527bac,
            0xe5fea2d7527bac7e, 0xfea2d7527bac7ebe, 0xa2d7527bac7ebe5f, 0xd7527bac7ebe5f17,
            0x527bac7ebe5f17b3, 0x7bac7ebe5f17b3d0, 0xac7ebe5f17b3d073, 0x7ebe5f17b3d0739f,
            0xbe5f17b3d0739f78, 0x5f17b3d0739f78a5, 0x17b3d0739f78a529, 0xb3d0739f78a5292e,
            0xd0739f78a5292ea6, 0x739f78a5292ea6bf, 0x9f78a5292ea6bfb5, 0x78a5292ea6bfb5fb,
            0xa5292ea6bfb5fb11, 0x292ea6bfb5fb11f8, 0x2ea6bfb5fb11f8d5, 0xa6bfb5fb11f8d5d0,
            0xbfb5fb11f8d5d085
        ];
        const ROUNDER: f64 = 6755399441055744.0;
        const PER_STEP: f64 = 0.6366197723675814;
        const MINUS_STEP1: f64 = -1.5707963267948966;
        const MINUS_STEP2: f64 = -6.123233995736766e-17;
        const STEP_LOW: f64 = 6.123233995736765e-17;
        const STEP: f64 = 1.5707963267948966;
        const P0: f64 = -0.3333333331919888;
        const P1: f64 = -0.02222222652606514;
        const P2: f64 = -0.002116358348770675;
        const P3: f64 = -0.00021184473508535724;
        const P4: f64 = -2.0897516033827482e-5;
        const P5: f64 = -2.708082159001313e-6;
        const ROUNDER_2: f64 = 6755399441055744.0;
        const PER_STEP_2: f64 = 0.6366197723675814;
        const MINUS_STEP1_2: f64 = -1.5707963267948966;
        const MINUS_STEP2_2: f64 = -6.123233995736766e-17;
        const STEP_LOW_2: f64 = 6.123233995736765e-17;
        const STEP_2: f64 = 1.5707963267948966;
        const P0_2: f64 = -0.33333333333327275;
        const P1_2: f64 = -0.022222222225314787;
        const P2_2: f64 = -0.002116402062298614;
        const P3_2: f64 = -0.00021164066983239108;
        const P4_2: f64 = -2.137565434664098e-5;
        const P5_2: f64 = -2.1702332612224756e-6;
        const P6: f64 = -2.1015721765858957e-7;
        const P7: f64 = -2.9657225087439285e-8;

        let wide = x.widen();
        let is_unusual = !wide.abs().le(w.splat(3.4028234663852886e38));

        // The arguments near the ends of the range, and any beyond it.
        let is_far = w.splat(1024.0).le(wide.abs());
        // x = n*pi/2 + r, with |r| at most half of that step.
        let shifted = wide.mul_add(w.splat(PER_STEP), w.splat(ROUNDER));
        let n = shifted - w.splat(ROUNDER);
        let r = n.mul_add(w.splat(MINUS_STEP2), n.mul_add(w.splat(MINUS_STEP1), wide));
        let mut t2 = r;
        let mut t3 = shifted;
        if wide.abs().may_exceed(0x408fffffffffffff) {
            if !ALL {
                return None;
            }
            // A large angle is m 2^e. Only the bits of 2^e / 2pi after the point move it round the circle.
            let bits = x.widen();
            let e = ((bits >> 52) & w.splat_bits(0x7ff)).sub_bits(w.splat_bits(0x409));
            let t4 = (bits & w.splat_bits(0xfffffffffffff)) | w.splat_bits(0x10000000000000);
            let m = t4.shl_bits((e & w.splat_bits(7)) & w.splat_bits(0x3f));
            let row = e >> 3;
            let t5 = row.each(w.splat_bits(0), w.splat_bits(0), |a, b, c| TURNS_PER_RADIAN[a.min(142) as usize]);
            let window = row.add_bits(w.splat_bits(8)).each(w.splat_bits(0), w.splat_bits(0), |a, b, c| TURNS_PER_RADIAN[a.min(142) as usize]);
            let t6 = row.add_bits(w.splat_bits(16)).each(w.splat_bits(0), w.splat_bits(0), |a, b, c| TURNS_PER_RADIAN[a.min(142) as usize]);
            let below = m.mul_high_bits(t6);
            let low = m.mul_long_bits(window).add_bits(below);
            let high = m.mul_long_bits(t5).add_bits(m.mul_high_bits(window)).add_bits(low.lt_unsigned(below) & w.splat_bits(0x1));
            let far_count = high.add_bits(w.splat_bits(0x2000000000000000)) >> 62;

            // What is left of a step, in three pieces that convert exactly.
            let top = (high << 2).shr_signed(12);
            let middle = ((high << 42) | (low >> 22)) & w.splat_bits(0xfffffffffffff);
            let bottom = low & w.splat_bits(0x3fffff);
            let t7 = top.add_bits(w.splat_bits(0x4338000000000000)) - w.splat_bits(0x4338000000000000);
            let t8 = t7 * w.splat(2.220446049250313e-16);
            let t9 = (middle | w.splat_bits(0x4330000000000000)) - w.splat_bits(0x4330000000000000);
            let t10 = t9 * w.splat(4.930380657631324e-32);
            let t11 = (bottom | w.splat_bits(0x4330000000000000)) - w.splat_bits(0x4330000000000000);
            let t12 = t8 + t10;
            let t13 = t12 * w.splat(STEP);
            let t14 = (t8 - t12 + t10 + t11 * w.splat(1.1754943508222875e-38)).mul_add(w.splat(STEP), w.splat(STEP_LOW).mul_add(t12, t12.mul_add(w.splat(STEP), -t13)));
            let t15 = t13 + t14;
            let direction = w.splat(1.0).copysign(wide);
            t2 = is_far.select((t15 + (t13 - t15 + t14)) * direction, t2);
            t3 = is_far.select(far_count, t3);
        }

        // c = r cot(r) = 1 + r^2 P(r^2).
        let r2 = t2 * t2;
        let p = w.splat(P5).mul_add(r2, w.splat(P4));
        let p_2 = p.mul_add(r2, w.splat(P3));
        let p_3 = p_2.mul_add(r2, w.splat(P2));
        let p_4 = p_3.mul_add(r2, w.splat(P1));
        let p_5 = p_4.mul_add(r2, w.splat(P0));
        let c = r2.mul_add(p_5, w.splat(1.0));
        let is_even = (t3 & w.splat_bits(1)).eq_bits(w.splat_bits(0));
        let y = is_even.select(t2, -c) / is_even.select(c, t2);
        let mut result = y;
        if wide.abs().may_exceed(0x47efffffe0000000) {
            if !ALL {
                return None;
            }
            let t1 = wide.le(w.splat(f64::NEG_INFINITY)).select(w.splat(f64::NAN), wide + wide);
            result = is_unusual.select(w.splat(f64::INFINITY).le(wide).select(w.splat(f64::NAN), t1), result);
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
            let is_unusual_2 = !wide_2.abs().le(w.splat(3.4028234663852886e38));

            // The arguments near the ends of the range, and any beyond it.
            let is_far_2 = w.splat(1024.0).le(wide_2.abs());
            // x = n*pi/2 + r, with |r| at most half of that step.
            let shifted_2 = wide_2.mul_add(w.splat(PER_STEP_2), w.splat(ROUNDER_2));
            let n_2 = shifted_2 - w.splat(ROUNDER_2);
            let r_2 = n_2.mul_add(w.splat(MINUS_STEP2_2), n_2.mul_add(w.splat(MINUS_STEP1_2), wide_2));
            let mut t17 = r_2;
            let mut t18 = shifted_2;
            if wide_2.abs().may_exceed(0x408fffffffffffff) {
                if !ALL {
                    return None;
                }
                // A large angle is m 2^e. Only the bits of 2^e / 2pi after the point move it round the circle.
                let bits_2 = x.widen();
                let e_2 = ((bits_2 >> 52) & w.splat_bits(0x7ff)).sub_bits(w.splat_bits(0x409));
                let t19 = (bits_2 & w.splat_bits(0xfffffffffffff)) | w.splat_bits(0x10000000000000);
                let m_2 = t19.shl_bits((e_2 & w.splat_bits(7)) & w.splat_bits(0x3f));
                let row_2 = e_2 >> 3;
                let t20 = row_2.each(w.splat_bits(0), w.splat_bits(0), |a, b, c| TURNS_PER_RADIAN_2[a.min(142) as usize]);
                let window_2 = row_2.add_bits(w.splat_bits(8)).each(w.splat_bits(0), w.splat_bits(0), |a, b, c| TURNS_PER_RADIAN_2[a.min(142) as usize]);
                let t21 = row_2.add_bits(w.splat_bits(16)).each(w.splat_bits(0), w.splat_bits(0), |a, b, c| TURNS_PER_RADIAN_2[a.min(142) as usize]);
                let below_2 = m_2.mul_high_bits(t21);
                let low_2 = m_2.mul_long_bits(window_2).add_bits(below_2);
                let high_2 = m_2.mul_long_bits(t20).add_bits(m_2.mul_high_bits(window_2)).add_bits(low_2.lt_unsigned(below_2) & w.splat_bits(0x1));
                let far_count_2 = high_2.add_bits(w.splat_bits(0x2000000000000000)) >> 62;

                // What is left of a step, in three pieces that convert exactly.
                let top_2 = (high_2 << 2).shr_signed(12);
                let middle_2 = ((high_2 << 42) | (low_2 >> 22)) & w.splat_bits(0xfffffffffffff);
                let bottom_2 = low_2 & w.splat_bits(0x3fffff);
                let t22 = top_2.add_bits(w.splat_bits(0x4338000000000000)) - w.splat_bits(0x4338000000000000);
                let t23 = t22 * w.splat(2.220446049250313e-16);
                let t24 = (middle_2 | w.splat_bits(0x4330000000000000)) - w.splat_bits(0x4330000000000000);
                let t25 = t24 * w.splat(4.930380657631324e-32);
                let t26 = (bottom_2 | w.splat_bits(0x4330000000000000)) - w.splat_bits(0x4330000000000000);
                let t27 = t23 + t25;
                let t28 = t27 * w.splat(STEP_2);
                let t29 = w.splat(STEP_LOW_2).mul_add(t27, t27.mul_add(w.splat(STEP_2), -t28));
                let t30 = (t23 - t27 + t25 + t26 * w.splat(1.1754943508222875e-38)).mul_add(w.splat(STEP_2), t29);
                let t31 = t28 + t30;
                let direction_2 = w.splat(1.0).copysign(wide_2);
                t17 = is_far_2.select((t31 + (t28 - t31 + t30)) * direction_2, t17);
                t18 = is_far_2.select(far_count_2, t18);
            }

            // c = r cot(r) = 1 + r^2 P(r^2).
            let r2_2 = t17 * t17;
            let p_6 = w.splat(P7).mul_add(r2_2, w.splat(P6));
            let p_2_2 = p_6.mul_add(r2_2, w.splat(P5_2));
            let p_3_2 = p_2_2.mul_add(r2_2, w.splat(P4_2));
            let p_4_2 = p_3_2.mul_add(r2_2, w.splat(P3_2));
            let p_5_2 = p_4_2.mul_add(r2_2, w.splat(P2_2));
            let p_6_2 = p_5_2.mul_add(r2_2, w.splat(P1_2));
            let p_7 = p_6_2.mul_add(r2_2, w.splat(P0_2));
            let c_2 = r2_2.mul_add(p_7, w.splat(1.0));
            let is_even_2 = (t18 & w.splat_bits(1)).eq_bits(w.splat_bits(0));
            let y_2 = is_even_2.select(t17, -c_2) / is_even_2.select(c_2, t17);
            let mut result_2 = y_2;
            if wide_2.abs().may_exceed(0x47efffffe0000000) {
                if !ALL {
                    return None;
                }
                let t16 = wide_2.le(w.splat(f64::NEG_INFINITY)).select(w.splat(f64::NAN), wide_2 + wide_2);
                result_2 = is_unusual_2.select(w.splat(f64::INFINITY).le(wide_2).select(w.splat(f64::NAN), t16), result_2);
            }

            // These arguments would round the wrong way.
            let stored = x.eq(x.splat(-2.8986094e37)).select(x.splat(-0.7920968), V::narrow(result_2));
            let stored_2 = x.eq(x.splat(-9.748126e17)).select(x.splat(-0.32568303), stored);
            let stored_3 = x.eq(x.splat(9.748126e17)).select(x.splat(0.32568303), stored_2);
            let stored_4 = x.eq(x.splat(2.8986094e37)).select(x.splat(0.7920968), stored_3);
            rounded = is_doubtful.select(stored_4, rounded);
        }
        Some([rounded])
    }
}
