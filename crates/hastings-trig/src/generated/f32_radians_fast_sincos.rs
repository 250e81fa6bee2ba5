//! Approximates the sine and cosine of x radians, in f32. Reduction by quarter turns
//! (Cody-Waite, 3 parts), or above 1048576 by Payne-Hanek; polynomials of degrees 7 and 6 by
//! Horner's rule.
//! Written by Hastings 0.1.0:
//!
//! Written by `hastings build --trig-kernels crates/hastings-trig/src/generated`.
//!
//! Valid for every f32 x.
//! Example: f32_radians_fast_sincos(0.5) -> 0.47942555, 0.87758255.
//!
//! The crate's public functions give the worst errors.

use crate::kernel::Kernel;
use crate::lanes::Lanes;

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
const MINUS_HALF_PI_2: f32 = -7.5497894e-8;
const MINUS_HALF_PI_3: f32 = -5.390303e-15;
const HALF_PI_EXCESS: f32 = 4.371139e-8;
const HALF_PI: f32 = 1.5707964;
const S3: f32 = -0.16666651;
const S5: f32 = 0.008331912;
const S7: f32 = -0.0001948161;
const C2: f32 = -0.49999857;
const C4: f32 = 0.041653916;
const C6: f32 = -0.0013566113;
const SIGN_BIT: u32 = 0x80000000;
const SIGN_BIT_2: u32 = 0x80000000;

pub(crate) struct Routine;

impl Kernel<f32, 2, 2> for Routine {
    const LIMIT: f32 = LARGE;

    #[inline(always)]
    fn reduce<V: Lanes<Element = f32>>(x: V) -> [V; 2] {
        // Count the quarter turns. Adding ROUNDER leaves no room for a fraction.
        let rounded = x.mul_add(x.splat(PER_HALF_PI), x.splat(ROUNDER));
        let k = rounded - x.splat(ROUNDER);
        let count = rounded;

        // Take them off, in 3 parts, so that the digits which cancel are exact.
        let r = k.mul_add(x.splat(MINUS_HALF_PI_1), x);
        let r_2 = k.mul_add(x.splat(MINUS_HALF_PI_2), r);
        let r_3 = k.mul_add(x.splat(MINUS_HALF_PI_3), r_2);
        [r_3, count]
    }

    fn reduce_huge(x: f32) -> [f32; 2] {
        // A large angle is m 2^e. Only the bits of 2^e / 2pi after the point move it round the circle.
        let bits = u64::from(x.to_bits());
        let e = ((bits >> 23) & 0xff).wrapping_sub(147);
        let m = ((bits & 0x7fffff) | 0x800000) << (e & 7);
        let row = e >> 3;
        let t1 = m.wrapping_mul(TURNS_PER_RADIAN[(if row < 21 { row } else { 21 }) as usize]);
        let t2 = row + 8;
        let t3 = m * (TURNS_PER_RADIAN[(if t2 < 21 { t2 } else { 21 }) as usize] >> 32);
        let high = t1.wrapping_add(t3 >> 32);
        let far_count = high.wrapping_add(0x2000000000000000) >> 62;

        // What is left of a step, in three pieces that convert exactly.
        let top = ((high << 2) as i64) >> 41;
        let middle = ((high >> 16) & 0x7fffff) as i64;
        let bottom = (high & 0xffff) as i64;
        let upper = top as f32 * 1.1920929e-7;
        let lower = middle as f32 * 1.4210855e-14;
        let steps_left = upper + lower;
        let steps_lost = upper - steps_left + lower + bottom as f32 * 2.1684043e-19;
        let product = steps_left * HALF_PI;
        let t4 = libm::fmaf(steps_left, HALF_PI_EXCESS, libm::fmaf(-steps_left, HALF_PI, product));
        let excess = libm::fmaf(-steps_lost, HALF_PI, t4);
        let t5 = far_count as u32;
        let direction = 1.0_f32.copysign(x);
        [
            (product - excess) * direction + (x - x),
            f32::from_bits(if x < 0.0 { 0_u32.wrapping_sub(t5) } else { t5 }),
        ]
    }

    #[inline(always)]
    fn finish<V: Lanes<Element = f32>>(x: V, from_reduction: [V; 2]) -> [V; 2] {
        let [reduced, steps] = from_reduction;

        // The polynomials are in the square of the reduced angle.
        let z = reduced * reduced;
        let p = x.splat(S7).mul_add(z, x.splat(S5));
        let p_2 = p.mul_add(z, x.splat(S3));

        // Adding zero keeps the sign of a zero angle.
        let cube = reduced.mul_add(z, x.splat(0.0));
        let sine = cube.mul_add(p_2, reduced);
        let q = x.splat(C6).mul_add(z, x.splat(C4));
        let q_2 = q.mul_add(z, x.splat(C2));
        let cosine = z.mul_add(q_2, x.splat(1.0));

        // Each quarter turn makes a cosine of the sine.
        let value = (steps & x.splat(f32::from_bits(1))).if_odd(cosine, sine);

        // Every other half turn is negative.
        let sign = (steps << 30) & x.splat(f32::from_bits(SIGN_BIT));
        let signed_value = value ^ sign;

        // Each quarter turn makes a cosine of the sine.
        let ahead = steps.add_bits(x.splat(f32::from_bits(1)));
        let value_2 = (steps & x.splat(f32::from_bits(1))).if_odd(sine, cosine);

        // Every other half turn is negative.
        let sign_2 = (ahead << 30) & x.splat(f32::from_bits(SIGN_BIT_2));
        let signed_value_2 = value_2 ^ sign_2;
        [signed_value, signed_value_2]
    }
}
