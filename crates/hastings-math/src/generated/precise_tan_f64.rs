// Approximates tan(x), in f64. Reduction by multiples of pi/2; from 128 up, by Payne and
// Hanek's method; a polynomial of degree 18; a division; rounding errors carried along. It is
// the kernel of `hastings build tan --format f64 --max-error 1ulp --target simd --fma --emit
// rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f64 x.
// Example: tan(0.5) -> 0.5463024898437905.
//
// Error in ULP, rounding included: at most 0.8297 (proved).
//   Error in ULP from the method and its constants: at most 0.4995 (proved).
//   Error in ULP from rounding: at most 0.7736 (proved).
// Absolute error, rounding included: at most 133.7 (proved).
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
        static TURNS_PER_RADIAN: [u64; 144] = [
            0x145f3, 0x145f306, 0x145f306dc, 0x145f306dc9c, 0x145f306dc9c88, 0x145f306dc9c882a,
            0x45f306dc9c882a53, 0xf306dc9c882a53f8, 0x6dc9c882a53f84e, 0xdc9c882a53f84eaf,
            0x9c882a53f84eafa3, 0x882a53f84eafa3ea, 0x2a53f84eafa3ea69, 0x53f84eafa3ea69bb,
            0xf84eafa3ea69bb81, 0x4eafa3ea69bb81b6, 0xafa3ea69bb81b6c5, 0xa3ea69bb81b6c52b,
            0xea69bb81b6c52b32, 0x69bb81b6c52b3278, 0xbb81b6c52b327887, 0x81b6c52b32788720,
            0xb6c52b3278872083, 0xc52b3278872083fc, 0x2b3278872083fca2, 0x3278872083fca2c7,
            0x78872083fca2c757, 0x872083fca2c757bd, 0x2083fca2c757bd77, 0x83fca2c757bd778a,
            0xfca2c757bd778ac3, 0xa2c757bd778ac36e, 0xc757bd778ac36e48, 0x57bd778ac36e48dc,
            0xbd778ac36e48dc74, 0x778ac36e48dc7484, 0x8ac36e48dc74849b, 0xc36e48dc74849ba5,
            0x6e48dc74849ba5c0, 0x48dc74849ba5c00c, 0xdc74849ba5c00c92, 0x74849ba5c00c925d,
            0x849ba5c00c925dd4, 0x9ba5c00c925dd413, 0xa5c00c925dd413a3, 0xc00c925dd413a324,
            0xc925dd413a32439, 0x925dd413a32439fc, 0x5dd413a32439fc3b, 0xd413a32439fc3bd6,
            0x13a32439fc3bd639, 0xa32439fc3bd63962, 0x2439fc3bd6396253, 0x39fc3bd63962534e,
            0xfc3bd63962534e7d, 0x3bd63962534e7dd1, 0xd63962534e7dd104, 0x3962534e7dd1046b,
            0x62534e7dd1046bea, 0x534e7dd1046bea5d, 0x4e7dd1046bea5d76, 0x7dd1046bea5d7689,
            0xd1046bea5d768909, 0x46bea5d768909d3, 0x6bea5d768909d338, 0xea5d768909d338e0,
            0x5d768909d338e04d, 0x768909d338e04d68, 0x8909d338e04d68be, 0x9d338e04d68befc,
            0xd338e04d68befc82, 0x38e04d68befc8273, 0xe04d68befc827323, 0x4d68befc827323ac,
            0x68befc827323ac73, 0xbefc827323ac7306, 0xfc827323ac7306a6, 0x827323ac7306a673,
            0x7323ac7306a673e9, 0x23ac7306a673e939, 0xac7306a673e93908, 0x7306a673e93908bf,
            0x6a673e93908bf17, 0xa673e93908bf177b, 0x73e93908bf177bf2, 0xe93908bf177bf250,
            0x3908bf177bf25076, 0x8bf177bf250763f, 0xbf177bf250763ff1, 0x177bf250763ff12f,
            0x7bf250763ff12fff, 0xf250763ff12fffbc, 0x50763ff12fffbc0b, 0x763ff12fffbc0b30,
            0x3ff12fffbc0b301f, 0xf12fffbc0b301fde, 0x2fffbc0b301fde5e, 0xffbc0b301fde5e23,
            0xbc0b301fde5e2316, 0xb301fde5e2316b4, 0x301fde5e2316b414, 0x1fde5e2316b414da,
            0xde5e2316b414da3e, 0x5e2316b414da3eda, 0x2316b414da3eda6c, 0x16b414da3eda6cfd,
            0xb414da3eda6cfd9e, 0x14da3eda6cfd9e4f, 0xda3eda6cfd9e4f96, 0x3eda6cfd9e4f9613,
            0xda6cfd9e4f96136e, 0x6cfd9e4f96136e9e, 0xfd9e4f96136e9e8c, 0x9e4f96136e9e8c7e,
            0x4f96136e9e8c7ecd, 0x96136e9e8c7ecd3c, 0x136e9e8c7ecd3cbf, 0x6e9e8c7ecd3cbfd4,
            0x9e8c7ecd3cbfd45a, 0x8c7ecd3cbfd45aea, 0x7ecd3cbfd45aea4f, 0xcd3cbfd45aea4f75,
            0x3cbfd45aea4f758f, 0xbfd45aea4f758fd7, 0xd45aea4f758fd7cb, 0x5aea4f758fd7cbe2,
            0xea4f758fd7cbe2f6, 0x4f758fd7cbe2f67a, 0x758fd7cbe2f67a0e, 0x8fd7cbe2f67a0e73,
            0xd7cbe2f67a0e73ef, 0xcbe2f67a0e73ef14, 0xe2f67a0e73ef14a5, 0xf67a0e73ef14a525,
            0x7a0e73ef14a525d4, 0xe73ef14a525d4d7, 0x73ef14a525d4d7f6, 0xef14a525d4d7f6bf,
            0x14a525d4d7f6bf62, 0xa525d4d7f6bf623f, 0x25d4d7f6bf623f1a, 0xd4d7f6bf623f1aba,
            0xd7f6bf623f1aba10, 0xf6bf623f1aba10ac
        ];
        const ROUNDER: f64 = 6755399441055744.0;
        const PER_STEP: f64 = 0.6366197723675814;
        const MINUS_STEP1: f64 = -1.5707963267948966;
        const MINUS_STEP2: f64 = -6.123233995736766e-17;
        const MINUS_STEP3: f64 = 1.4973849048591698e-33;
        const STEP_LOW: f64 = 6.123233995736765e-17;
        const STEP: f64 = 1.5707963267948966;
        const P0: f64 = -0.33333333333333454;
        const P1: f64 = -0.02222222222214601;
        const P2: f64 = -0.0021164021180684446;
        const P3: f64 = -0.00021164019376172113;
        const P4: f64 = -2.1377907637004006e-5;
        const P5: f64 = -2.16400751060557e-6;
        const P6: f64 = -2.2014920227129995e-7;
        const P7: f64 = -2.1025564871339566e-8;
        const P8: f64 = -3.1034633225536797e-9;

        let is_unusual = !x.abs().le(x.splat(1.7976931348623157e308));

        // The arguments near the ends of the range, and any beyond it.
        let is_far = x.splat(128.0).le(x.abs());
        // x = n*pi/2 + r, with |r| at most half of that step.
        let shifted = x.mul_add(x.splat(PER_STEP), x.splat(ROUNDER));
        let n = shifted - x.splat(ROUNDER);
        let t17 = n.mul_add(x.splat(MINUS_STEP1), x);
        let r = t17 + n * x.splat(MINUS_STEP2);
        let r_low = n.mul_add(x.splat(MINUS_STEP3), n.mul_add(x.splat(MINUS_STEP2), t17 - r));
        let mut t2 = r_low;
        let mut t3 = r;
        let mut t4 = shifted;
        if x.abs().may_exceed(0x405fffffffffffff) {
            if !ALL {
                return None;
            }
            // A large angle is m 2^e. Only the bits of 2^e / 2pi after the point move it round the circle.
            let bits = x;
            let e = ((bits >> 52) & x.splat_bits(0x7ff)).sub_bits(x.splat_bits(0x406));
            let t5 = (bits & x.splat_bits(0xfffffffffffff)) | x.splat_bits(0x10000000000000);
            let m = t5.shl_bits((e & x.splat_bits(7)) & x.splat_bits(0x3f));
            let row = e >> 3;
            let t6 = row.each(x.splat_bits(0), x.splat_bits(0), |a, b, c| TURNS_PER_RADIAN[a.min(143) as usize]);
            let window = row.add_bits(x.splat_bits(8)).each(x.splat_bits(0), x.splat_bits(0), |a, b, c| TURNS_PER_RADIAN[a.min(143) as usize]);
            let t7 = row.add_bits(x.splat_bits(16)).each(x.splat_bits(0), x.splat_bits(0), |a, b, c| TURNS_PER_RADIAN[a.min(143) as usize]);
            let below = m.mul_high_bits(t7);
            let low = m.mul_long_bits(window).add_bits(below);
            let high = m.mul_long_bits(t6).add_bits(m.mul_high_bits(window)).add_bits(low.lt_unsigned(below) & x.splat_bits(0x1));
            let far_count = high.add_bits(x.splat_bits(0x2000000000000000)) >> 62;

            // What is left of a step, in three pieces that convert exactly.
            let top = (high << 2).shr_signed(12);
            let middle = ((high << 42) | (low >> 22)) & x.splat_bits(0xfffffffffffff);
            let bottom = low & x.splat_bits(0x3fffff);
            let t8 = top.add_bits(x.splat_bits(0x4338000000000000)) - x.splat_bits(0x4338000000000000);
            let t9 = t8 * x.splat(2.220446049250313e-16);
            let t10 = (middle | x.splat_bits(0x4330000000000000)) - x.splat_bits(0x4330000000000000);
            let t11 = t10 * x.splat(4.930380657631324e-32);
            let t12 = (bottom | x.splat_bits(0x4330000000000000)) - x.splat_bits(0x4330000000000000);
            let t13 = t9 + t11;
            let t14 = t13 * x.splat(STEP);
            let t15 = (t9 - t13 + t11 + t12 * x.splat(1.1754943508222875e-38)).mul_add(x.splat(STEP), x.splat(STEP_LOW).mul_add(t13, t13.mul_add(x.splat(STEP), -t14)));
            let t16 = t14 + t15;
            let direction = x.splat(1.0).copysign(x);
            t2 = is_far.select((t14 - t16 + t15) * direction, t2);
            t3 = is_far.select(t16 * direction, t3);
            t4 = is_far.select(far_count, t4);
        }

        // c = r cot(r) = 1 + r^2 P(r^2).
        let r2 = t3 * t3;
        let p = x.splat(P8).mul_add(r2, x.splat(P7));
        let p_2 = p.mul_add(r2, x.splat(P6));
        let p_3 = p_2.mul_add(r2, x.splat(P5));
        let p_4 = p_3.mul_add(r2, x.splat(P4));
        let p_5 = p_4.mul_add(r2, x.splat(P3));
        let p_6 = p_5.mul_add(r2, x.splat(P2));
        let p_7 = p_6.mul_add(r2, x.splat(P1));
        let p_8 = p_7.mul_add(r2, x.splat(P0));
        let c = r2.mul_add(p_8, x.splat(1.0));
        let c_low = (t3 + t3).mul_add(t2, t3.mul_add(t3, -r2)).mul_add(x.splat(-0.359375), r2.mul_add(p_8, x.splat(1.0) - c));
        let is_even = (t4 & x.splat_bits(1)).eq_bits(x.splat_bits(0));
        let t18 = is_even.select(t3, -c);
        let t19 = is_even.select(c, t3);
        let inverse = x.splat(1.0) / t19;
        let t20 = t18 * inverse;
        let t21 = is_even.select(t2, -c_low) - t20.mul_add(is_even.select(c_low, t2), t20.mul_add(t19, -t18));
        let y = t20 + t21 * inverse;
        let mut result = y;
        if x.abs().may_exceed(0x7fefffffffffffff) {
            if !ALL {
                return None;
            }
            let t1 = x.le(x.splat(f64::NEG_INFINITY)).select(x.splat(f64::NAN), x + x);
            result = is_unusual.select(x.splat(f64::INFINITY).le(x).select(x.splat(f64::NAN), t1), result);
        }
        let exact = x.eq(x.splat(-0.0)).select(x, result);
        Some([exact])
    }
}
