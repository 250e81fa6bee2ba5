// Approximates the cosine of x radians, in f64. Reduction by quarter turns (Cody-Waite, 3
// parts), or above 1099511627776 by Payne-Hanek; polynomials of degrees 13 and 12 by Horner's
// rule. It is the kernel of `hastings build cos --format f64 --max-error 3.5ulp --target simd
// --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f64 x.
// Example: cos(0.5) -> 0.8775825618903728.
//
// Error in ULP, rounding included: at most 3.082 (proved).
// Absolute error, rounding included: at most 1.9130e-16 (proved).

use hastings_lanes as lanes;

pub(crate) struct Routine;

#[allow(clippy::all, clippy::pedantic, unused_parens, unused_variables)]
impl lanes::Kernel<f64, 1, 1> for Routine {
    const REGISTERS: usize = 4;
    const PASSES_NAN: bool = false;

    #[inline(always)]
    fn run<V: lanes::Lanes<Element = f64>, const ALL: bool>([x]: [V; 1]) -> Option<[V; 1]> {
        static TURNS_PER_RADIAN: [u64; 140] = [
            0x28be60db93910, 0x28be60db9391054, 0x8be60db9391054a7, 0xe60db9391054a7f0,
            0xdb9391054a7f09d, 0xb9391054a7f09d5f, 0x391054a7f09d5f47, 0x1054a7f09d5f47d4,
            0x54a7f09d5f47d4d3, 0xa7f09d5f47d4d377, 0xf09d5f47d4d37703, 0x9d5f47d4d377036d,
            0x5f47d4d377036d8a, 0x47d4d377036d8a56, 0xd4d377036d8a5664, 0xd377036d8a5664f1,
            0x77036d8a5664f10e, 0x36d8a5664f10e41, 0x6d8a5664f10e4107, 0x8a5664f10e4107f9,
            0x5664f10e4107f945, 0x64f10e4107f9458e, 0xf10e4107f9458eaf, 0xe4107f9458eaf7a,
            0x4107f9458eaf7aef, 0x7f9458eaf7aef15, 0xf9458eaf7aef1586, 0x458eaf7aef1586dc,
            0x8eaf7aef1586dc91, 0xaf7aef1586dc91b8, 0x7aef1586dc91b8e9, 0xef1586dc91b8e909,
            0x1586dc91b8e90937, 0x86dc91b8e909374b, 0xdc91b8e909374b80, 0x91b8e909374b8019,
            0xb8e909374b801924, 0xe909374b801924bb, 0x9374b801924bba8, 0x374b801924bba827,
            0x4b801924bba82746, 0x801924bba8274648, 0x1924bba827464873, 0x24bba827464873f8,
            0xbba827464873f877, 0xa827464873f877ac, 0x27464873f877ac72, 0x464873f877ac72c4,
            0x4873f877ac72c4a6, 0x73f877ac72c4a69c, 0xf877ac72c4a69cfb, 0x77ac72c4a69cfba2,
            0xac72c4a69cfba208, 0x72c4a69cfba208d7, 0xc4a69cfba208d7d4, 0xa69cfba208d7d4ba,
            0x9cfba208d7d4baed, 0xfba208d7d4baed12, 0xa208d7d4baed1213, 0x8d7d4baed1213a6,
            0xd7d4baed1213a671, 0xd4baed1213a671c0, 0xbaed1213a671c09a, 0xed1213a671c09ad1,
            0x1213a671c09ad17d, 0x13a671c09ad17df9, 0xa671c09ad17df904, 0x71c09ad17df904e6,
            0xc09ad17df904e647, 0x9ad17df904e64758, 0xd17df904e64758e6, 0x7df904e64758e60d,
            0xf904e64758e60d4c, 0x4e64758e60d4ce7, 0xe64758e60d4ce7d2, 0x4758e60d4ce7d272,
            0x58e60d4ce7d27211, 0xe60d4ce7d272117e, 0xd4ce7d272117e2e, 0x4ce7d272117e2ef7,
            0xe7d272117e2ef7e4, 0xd272117e2ef7e4a0, 0x72117e2ef7e4a0ec, 0x117e2ef7e4a0ec7f,
            0x7e2ef7e4a0ec7fe2, 0x2ef7e4a0ec7fe25f, 0xf7e4a0ec7fe25fff, 0xe4a0ec7fe25fff78,
            0xa0ec7fe25fff7816, 0xec7fe25fff781660, 0x7fe25fff7816603f, 0xe25fff7816603fbc,
            0x5fff7816603fbcbc, 0xff7816603fbcbc46, 0x7816603fbcbc462d, 0x16603fbcbc462d68,
            0x603fbcbc462d6829, 0x3fbcbc462d6829b4, 0xbcbc462d6829b47d, 0xbc462d6829b47db4,
            0x462d6829b47db4d9, 0x2d6829b47db4d9fb, 0x6829b47db4d9fb3c, 0x29b47db4d9fb3c9f,
            0xb47db4d9fb3c9f2c, 0x7db4d9fb3c9f2c26, 0xb4d9fb3c9f2c26dd, 0xd9fb3c9f2c26dd3d,
            0xfb3c9f2c26dd3d18, 0x3c9f2c26dd3d18fd, 0x9f2c26dd3d18fd9a, 0x2c26dd3d18fd9a79,
            0x26dd3d18fd9a797f, 0xdd3d18fd9a797fa8, 0x3d18fd9a797fa8b5, 0x18fd9a797fa8b5d4,
            0xfd9a797fa8b5d49e, 0x9a797fa8b5d49eeb, 0x797fa8b5d49eeb1f, 0x7fa8b5d49eeb1faf,
            0xa8b5d49eeb1faf97, 0xb5d49eeb1faf97c5, 0xd49eeb1faf97c5ec, 0x9eeb1faf97c5ecf4,
            0xeb1faf97c5ecf41c, 0x1faf97c5ecf41ce7, 0xaf97c5ecf41ce7de, 0x97c5ecf41ce7de29,
            0xc5ecf41ce7de294a, 0xecf41ce7de294a4b, 0xf41ce7de294a4ba9, 0x1ce7de294a4ba9af,
            0xe7de294a4ba9afed, 0xde294a4ba9afed7e, 0x294a4ba9afed7ec4, 0x4a4ba9afed7ec47e,
            0x4ba9afed7ec47e35, 0xa9afed7ec47e3574, 0xafed7ec47e357421, 0xed7ec47e35742158
        ];
        const LARGE: f64 = 1099511627776.0;
        const ROUNDER: f64 = 6755399441055744.0;
        const PER_HALF_PI: f64 = 0.6366197723675814;
        const MINUS_HALF_PI_1: f64 = -1.5707963267948966;
        const MINUS_HALF_PI_2: f64 = -6.123233995736765e-17;
        const MINUS_HALF_PI_3: f64 = -1.082856673921914e-32;
        const HALF_PI_EXCESS: f64 = -6.123233995736766e-17;
        const HALF_PI: f64 = 1.5707963267948966;
        const S3: f64 = -0.16666666666666632;
        const S5: f64 = 0.008333333333322408;
        const S7: f64 = -0.00019841269829763662;
        const S9: f64 = 2.7557313669331836e-6;
        const S11: f64 = -2.505075392690179e-8;
        const S13: f64 = 1.5896530227388995e-10;
        const C2: f64 = -0.49999999999999484;
        const C4: f64 = 0.04166666666650343;
        const C6: f64 = -0.001388888887173025;
        const C8: f64 = 2.4801579014194167e-5;
        const C10: f64 = -2.7555295629543173e-7;
        const C12: f64 = 2.063352979048419e-9;
        const SIGN_BIT: u64 = 0x8000000000000000;

        let size = x.abs();
        // Count the quarter turns. Adding ROUNDER leaves no room for a fraction.
        let rounded = x.mul_add(x.splat(PER_HALF_PI), x.splat(ROUNDER));
        let k = rounded - x.splat(ROUNDER);
        let count = rounded;

        // Take them off, in 3 parts, so that the digits which cancel are exact.
        let r = k.mul_add(x.splat(MINUS_HALF_PI_1), x);
        let r_2 = k.mul_add(x.splat(MINUS_HALF_PI_2), r);
        let r_3 = k.mul_add(x.splat(MINUS_HALF_PI_3), r_2);
        let mut reduced = r_3;
        let mut steps = count;
        if size.may_exceed(0x4270000000000000) {
            if !ALL {
                return None;
            }
            // A large angle is m 2^e. Only the bits of 2^e / 2pi after the point move it round the circle.
            let bits = x;
            let e = ((bits >> 52) & x.splat_bits(0x7ff)).sub_bits(x.splat_bits(0x427));
            let t1 = (bits & x.splat_bits(0xfffffffffffff)) | x.splat_bits(0x10000000000000);
            let m = t1.shl_bits((e & x.splat_bits(7)) & x.splat_bits(0x3f));
            let row = e >> 3;
            let t2 = row.each(x.splat_bits(0), x.splat_bits(0), |a, b, c| TURNS_PER_RADIAN[a.min(139) as usize]);
            let window = row.add_bits(x.splat_bits(8)).each(x.splat_bits(0), x.splat_bits(0), |a, b, c| TURNS_PER_RADIAN[a.min(139) as usize]);
            let t3 = row.add_bits(x.splat_bits(16)).each(x.splat_bits(0), x.splat_bits(0), |a, b, c| TURNS_PER_RADIAN[a.min(139) as usize]);
            let below = m.mul_high_bits(t3);
            let low = m.mul_long_bits(window).add_bits(below);
            let high = m.mul_long_bits(t2).add_bits(m.mul_high_bits(window)).add_bits(low.lt_unsigned(below) & x.splat_bits(0x1));
            let far_count = high.add_bits(x.splat_bits(0x2000000000000000)) >> 62;

            // What is left of a step, in three pieces that convert exactly.
            let top = (high << 2).shr_signed(12);
            let middle = ((high << 42) | (low >> 22)) & x.splat_bits(0xfffffffffffff);
            let bottom = low & x.splat_bits(0x3fffff);
            let t4 = top.add_bits(x.splat_bits(0x4338000000000000)) - x.splat_bits(0x4338000000000000);
            let upper = t4 * x.splat(2.220446049250313e-16);
            let t5 = (middle | x.splat_bits(0x4330000000000000)) - x.splat_bits(0x4330000000000000);
            let lower = t5 * x.splat(4.930380657631324e-32);
            let steps_left = upper + lower;
            let t6 = (bottom | x.splat_bits(0x4330000000000000)) - x.splat_bits(0x4330000000000000);
            let steps_lost = upper - steps_left + lower + t6 * x.splat(1.1754943508222875e-38);
            let product = steps_left * x.splat(HALF_PI);
            let t7 = steps_left.mul_add(x.splat(HALF_PI_EXCESS), (-steps_left).mul_add(x.splat(HALF_PI), product));
            let excess = (-steps_lost).mul_add(x.splat(HALF_PI), t7);
            let direction = x.splat(1.0).copysign(x);
            let t8 = x.lt(x.splat(0.0)).select(x.splat_bits(0).sub_bits(far_count), far_count);
            reduced = x.splat(LARGE).lt(size).select((product - excess) * direction + (x - x), reduced);
            steps = x.splat(LARGE).lt(size).select(t8, steps);
        }

        // The polynomials are in the square of the reduced angle.
        let z = reduced * reduced;
        let p = x.splat(S13).mul_add(z, x.splat(S11));
        let p_2 = p.mul_add(z, x.splat(S9));
        let p_3 = p_2.mul_add(z, x.splat(S7));
        let p_4 = p_3.mul_add(z, x.splat(S5));
        let p_5 = p_4.mul_add(z, x.splat(S3));

        // Adding zero keeps the sign of a zero angle.
        let cube = reduced.mul_add(z, x.splat(0.0));
        let sine = cube.mul_add(p_5, reduced);
        let q = x.splat(C12).mul_add(z, x.splat(C10));
        let q_2 = q.mul_add(z, x.splat(C8));
        let q_3 = q_2.mul_add(z, x.splat(C6));
        let q_4 = q_3.mul_add(z, x.splat(C4));
        let q_5 = q_4.mul_add(z, x.splat(C2));
        let cosine = z.mul_add(q_5, x.splat(1.0));

        // Each quarter turn makes a cosine of the sine.
        let ahead = steps.add_bits(x.splat_bits(1));
        let value = (!(steps & x.splat_bits(1)).eq_bits(x.splat_bits(0))).select(sine, cosine);

        // Every other half turn is negative.
        let sign = (ahead << 62) & x.splat_bits(SIGN_BIT);
        let signed_value = value ^ sign;
        Some([signed_value])
    }
}
