//! Approximates the cosine of x radians, in f32. Reduction by half turns (Cody-Waite, 3 parts),
//! or above 1048576 by Payne-Hanek; a polynomial of degree 9 by Horner's rule.
//! Written by Hastings 0.1.0:
//!
//! Written by `hastings build --trig-kernels crates/hastings-trig/src/generated`.
//!
//! Valid for every f32 x.
//! Example: f32_radians_fast_cos(0.5) -> 0.87758255.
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
const PER_PI: f32 = 0.31830987;
const MINUS_PI_1: f32 = -3.1415925;
const MINUS_PI_2: f32 = -1.5099579e-7;
const MINUS_PI_3: f32 = -1.0780606e-14;
const PI_EXCESS: f32 = 8.742278e-8;
const PI: f32 = 3.1415927;
const S3: f32 = -0.16666654;
const S5: f32 = 0.008332918;
const S7: f32 = -0.0001979898;
const S9: f32 = 2.5829113e-6;

pub(crate) struct Routine;

impl Kernel<f32, 2, 1> for Routine {
    const LIMIT: f32 = LARGE;

    #[inline(always)]
    fn reduce<V: Lanes<Element = f32>>(x: V) -> [V; 2] {
        let size = x.abs();

        // Count the half turns. Adding ROUNDER leaves no room for a fraction.
        let rounded = size.mul_add(x.splat(PER_PI), x.splat(0.5)) + x.splat(ROUNDER);
        let k = rounded - x.splat(ROUNDER);
        let count = rounded;
        let k_less_half = k - x.splat(0.5);

        // Take them off, in 3 parts, so that the digits which cancel are exact.
        let r = k_less_half.mul_add(x.splat(MINUS_PI_1), size);
        let r_2 = k_less_half.mul_add(x.splat(MINUS_PI_2), r);
        let r_3 = k_less_half.mul_add(x.splat(MINUS_PI_3), r_2);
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
        let high_2 = high.wrapping_add(0x4000000000000000);
        let far_count = high_2.wrapping_add(0x4000000000000000) >> 63;

        // What is left of a step, in three pieces that convert exactly.
        let top = ((high_2 << 1) as i64) >> 41;
        let middle = ((high_2 >> 17) & 0x7fffff) as i64;
        let bottom = (high_2 & 0x1ffff) as i64;
        let upper = top as f32 * 1.1920929e-7;
        let lower = middle as f32 * 1.4210855e-14;
        let steps_left = upper + lower;
        let steps_lost = upper - steps_left + lower + bottom as f32 * 1.0842022e-19;
        let product = steps_left * PI;
        let t4 = libm::fmaf(steps_left, PI_EXCESS, libm::fmaf(-steps_left, PI, product));
        let excess = libm::fmaf(-steps_lost, PI, t4);
        [product - excess + (x - x), f32::from_bits(far_count as u32)]
    }

    #[inline(always)]
    fn finish<V: Lanes<Element = f32>>(x: V, from_reduction: [V; 2]) -> [V; 1] {
        let [reduced, steps] = from_reduction;

        // The polynomials are in the square of the reduced angle.
        let z = reduced * reduced;
        let p = x.splat(S9).mul_add(z, x.splat(S7));
        let p_2 = p.mul_add(z, x.splat(S5));
        let p_3 = p_2.mul_add(z, x.splat(S3));

        // Adding zero keeps the sign of a zero angle.
        let cube = reduced.mul_add(z, x.splat(0.0));
        let sine = cube.mul_add(p_3, reduced);

        // Every other half turn is negative.
        let sign = steps << 31;
        let signed_value = sine ^ sign;
        [signed_value]
    }
}
