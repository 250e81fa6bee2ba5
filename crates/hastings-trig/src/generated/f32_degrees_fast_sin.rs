//! Approximates the sine of x degrees, in f32. Reduction by half turns (exact); a polynomial of
//! degree 9 by Horner's rule.
//! Written by Hastings 0.1.0:
//!
//! Written by `hastings build --trig-kernels crates/hastings-trig/src/generated`.
//!
//! Valid for every f32 x.
//! Example: f32_degrees_fast_sin(45.0) -> 0.70710677.
//!
//! The crate's public functions give the worst errors.

use crate::kernel::Kernel;
use crate::lanes::Lanes;

const LARGE: f32 = 1048576.0;
const ROUNDER: f32 = 12582912.0;
const PER_HALF_TURN: f32 = 0.0055555557;
const MINUS_HALF_TURN: f32 = -180.0;
const RADIAN: f32 = 0.017453292;
const S3: f32 = -0.16666657;
const S5: f32 = 0.008332995;
const S7: f32 = -0.00019804487;
const S9: f32 = 2.5946738e-6;
const SIGN_BIT: u32 = 0x80000000;

pub(crate) struct Routine;

impl Kernel<f32, 1, 1> for Routine {
    const LIMIT: f32 = LARGE;

    #[inline(always)]
    fn reduce<V: Lanes<Element = f32>>(x: V) -> [V; 1] {
        let size = x.abs();
        [size]
    }

    fn reduce_huge(x: f32) -> [f32; 1] {
        let size = x.abs();
        [libm::fmodf(size, 360.0)]
    }

    #[inline(always)]
    fn finish<V: Lanes<Element = f32>>(x: V, from_reduction: [V; 1]) -> [V; 1] {
        let [angle_left] = from_reduction;

        // Count the half turns. Adding ROUNDER leaves no room for a fraction.
        let rounded = angle_left.mul_add(x.splat(PER_HALF_TURN), x.splat(ROUNDER));
        let k = rounded - x.splat(ROUNDER);
        let count = rounded;

        // Take them off.
        let r = k.mul_add(x.splat(MINUS_HALF_TURN), angle_left);
        let radians = r * x.splat(RADIAN);

        // The polynomials are in the square of the reduced angle.
        let z = radians * radians;
        let p = x.splat(S9).mul_add(z, x.splat(S7));
        let p_2 = p.mul_add(z, x.splat(S5));
        let p_3 = p_2.mul_add(z, x.splat(S3));

        // Adding zero keeps the sign of a zero angle.
        let cube = radians.mul_add(z, x.splat(0.0));
        let sine = cube.mul_add(p_3, radians);

        // Every other half turn is negative.
        let sign = count << 31;
        let signed_value = sine ^ sign;

        // Adding zero turns a negative zero into a positive one.
        let value = signed_value + x.splat(0.0);

        // The sine is odd.
        let value_2 = value ^ (x & x.splat(f32::from_bits(SIGN_BIT)));
        [value_2]
    }
}
