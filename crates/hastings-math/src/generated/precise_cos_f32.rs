// Approximates the cosine of x radians, in f32. Reduction by quarter turns (Cody-Waite, 3
// parts), or above 1048576 by Payne-Hanek; polynomials of degrees 7 and 8 by Horner's rule,
// with rounding errors carried along. It is the kernel of `hastings build cos --format f32
// --max-error 1ulp --target simd --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f32 x.
// Example: cos(0.5) -> 0.87758255.
//
// Error in ULP, rounding included: at most 0.9242 (proved).
// Absolute error, rounding included: at most 5.5090e-8 (proved).

use hastings_lanes as lanes;

pub(crate) struct Routine;

#[allow(clippy::all, clippy::pedantic, unused_parens, unused_variables)]
impl lanes::Kernel<f32, 1, 1> for Routine {
    const REGISTERS: usize = 4;
    const PASSES_NAN: bool = false;

    #[inline(always)]
    fn run<V: lanes::Lanes<Element = f32>, const ALL: bool>([x]: [V; 1]) -> Option<[V; 1]> {
        use lanes::Lanes as _;
        let w = x.widen();

        static TURNS_PER_RADIAN: [u64; 22] = [
            0x517cc1b727220a9, 0x17cc1b727220a94f, 0xcc1b727220a94fe1, 0x1b727220a94fe13a,
            0x727220a94fe13abe, 0x7220a94fe13abe8f, 0x20a94fe13abe8fa9, 0xa94fe13abe8fa9a6,
            0x4fe13abe8fa9a6ee, 0xe13abe8fa9a6ee06, 0x3abe8fa9a6ee06db, 0xbe8fa9a6ee06db14,
            0x8fa9a6ee06db14ac, 0xa9a6ee06db14acc9, 0xa6ee06db14acc9e2, 0xee06db14acc9e21c,
            0x6db14acc9e21c82, 0xdb14acc9e21c820f, 0x14acc9e21c820ff2, 0xacc9e21c820ff28b,
            0xc9e21c820ff28b1d, 0xe21c820ff28b1d5e
        ];
        const LARGE: f32 = 1048576.0;
        const ROUNDER: f32 = 12582912.0;
        const PER_HALF_PI: f32 = 0.63661975;
        const MINUS_HALF_PI_1: f32 = -1.5707963;
        const HALF_PI_2: f32 = 7.5497894e-8;
        const HALF_PI_3: f32 = 5.390303e-15;
        const HALF_PI_EXCESS: f32 = 4.371139e-8;
        const HALF_PI: f32 = 1.5707964;
        const S3: f32 = -0.16666651;
        const S5: f32 = 0.008331912;
        const S7: f32 = -0.0001948161;
        const C4: f32 = 0.041666638;
        const C6: f32 = -0.0013886947;
        const C8: f32 = 2.4391515e-5;
        const SIGN_BIT: u64 = 0x80000000;

        let size = x.abs();
        // Count the quarter turns. Adding ROUNDER leaves no room for a fraction.
        let rounded = x.mul_add(x.splat(PER_HALF_PI), x.splat(ROUNDER));
        let k = rounded - x.splat(ROUNDER);
        let count = rounded;

        // Take them off, in 3 parts, so that the digits which cancel are exact.
        let r = k.mul_add(x.splat(MINUS_HALF_PI_1), x);
        let taken = k * x.splat(HALF_PI_2);
        let r_2 = r - taken;

        // Rounding has left r too large by this much.
        let excess = k.mul_add(x.splat(HALF_PI_2), r_2 - r);
        let excess_2 = k.mul_add(x.splat(HALF_PI_3), excess);
        let mut reduced = r_2;
        let mut reduced_excess = excess_2;
        let mut steps = count;
        if size.may_exceed(0x49800000) {
            if !ALL {
                return None;
            }
            // A large angle is m 2^e. Only the bits of 2^e / 2pi after the point move it round the circle.
            let bits = x.widen_bits();
            let e = ((bits >> 23) & w.splat_bits(0xff)).sub_bits(w.splat_bits(147));
            let m = ((bits & w.splat_bits(0x7fffff)) | w.splat_bits(0x800000)).shl_bits((e & w.splat_bits(7)) & w.splat_bits(0x3f));
            let row = e >> 3;
            let t1 = row.each(w.splat_bits(0), w.splat_bits(0), |a, b, c| TURNS_PER_RADIAN[a.min(21) as usize]);
            let t2 = row.add_bits(w.splat_bits(8)).each(w.splat_bits(0), w.splat_bits(0), |a, b, c| TURNS_PER_RADIAN[a.min(21) as usize]);
            let high = m.mul_long_bits(t1).add_bits(m.mul_low_bits(t2 >> 32) >> 32);
            let far_count = high.add_bits(w.splat_bits(0x2000000000000000)) >> 62;

            // What is left of a step, in three pieces that convert exactly.
            let top = (high << 2).shr_signed(41);
            let middle = (high >> 16) & w.splat_bits(0x7fffff);
            let bottom = high & w.splat_bits(0xffff);
            let upper = V::narrow_bits(top).signed_to_float() * x.splat(1.1920929e-7);
            let lower = V::narrow_bits(middle).signed_to_float() * x.splat(1.4210855e-14);
            let steps_left = upper + lower;
            let t3 = V::narrow_bits(bottom).signed_to_float() * x.splat(2.1684043e-19);
            let steps_lost = upper - steps_left + lower + t3;
            let product = steps_left * x.splat(HALF_PI);
            let t4 = steps_left.mul_add(x.splat(HALF_PI_EXCESS), (-steps_left).mul_add(x.splat(HALF_PI), product));
            let excess_3 = (-steps_lost).mul_add(x.splat(HALF_PI), t4);
            let t5 = V::narrow_bits(far_count);
            let direction = x.splat(1.0).copysign(x);
            reduced = x.splat(LARGE).lt(size).select(product * direction + (x - x), reduced);
            reduced_excess = x.splat(LARGE).lt(size).select(excess_3 * direction, reduced_excess);
            steps = x.splat(LARGE).lt(size).select(x.lt(x.splat(0.0)).select(x.splat_bits(0).sub_bits(t5), t5), steps);
        }

        // The polynomials are in the square of the reduced angle.
        let z = reduced.mul_add(reduced, -((reduced + reduced) * reduced_excess));
        let p = x.splat(S7).mul_add(z, x.splat(S5));
        let p_2 = p.mul_add(z, x.splat(S3));
        let cube = reduced * z;
        let sine = reduced - (-cube).mul_add(p_2, reduced_excess);
        let q = x.splat(C8).mul_add(z, x.splat(C6));
        let q_2 = q.mul_add(z, x.splat(C4));
        let cosine = z.mul_add(z.mul_add(q_2, x.splat(-0.5)), x.splat(1.0));

        // Each quarter turn makes a cosine of the sine.
        let ahead = steps.add_bits(x.splat_bits(1));
        let value = (!(steps & x.splat_bits(1)).eq_bits(x.splat_bits(0))).select(sine, cosine);

        // Every other half turn is negative.
        let sign = (ahead << 30) & x.splat_bits(SIGN_BIT);
        let signed_value = value ^ sign;
        Some([signed_value])
    }
}
