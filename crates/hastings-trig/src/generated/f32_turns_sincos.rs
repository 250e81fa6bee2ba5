// Approximates the sine and cosine of x turns, in f32. Reduction by quarter turns (exact);
// polynomials of degrees 7 and 8 by Horner's rule, with rounding errors carried along.
// Written by Hastings 0.1.0:
//
//     hastings build --trig-kernels crates/hastings-trig/src/generated
//
// Valid for every f32 x.
// Example: f32_turns_sincos(0.125) -> 0.70710677, 0.70710677.
//
// The crate's public functions give the worst errors.

use hastings_lanes as lanes;

pub(crate) struct Routine;

#[allow(clippy::all, clippy::pedantic, unused_parens, unused_variables)]
impl lanes::Kernel<f32, 1, 2> for Routine {
    const REGISTERS: usize = 4;
    const PASSES_NAN: bool = false;

    #[inline(always)]
    fn run<V: lanes::Lanes<Element = f32>, const ALL: bool>([x]: [V; 1]) -> Option<[V; 2]> {
        const LARGE: f32 = 1048576.0;
        const ROUNDER: f32 = 12582912.0;
        const PER_QUARTER_TURN: f32 = 4.0;
        const MINUS_QUARTER_TURN: f32 = -0.25;
        const RADIAN_EXCESS: f32 = 1.7484555e-7;
        const RADIAN: f32 = 6.2831855;
        const S3: f32 = -0.16666655;
        const S5: f32 = 0.008332188;
        const S7: f32 = -0.00019518095;
        const C4: f32 = 0.041666646;
        const C6: f32 = -0.0013887301;
        const C8: f32 = 2.443067e-5;
        const SIGN_BIT: u64 = 0x80000000;
        const SIGN_BIT_2: u64 = 0x80000000;
        const SIGN_BIT_3: u64 = 0x80000000;

        let size = x.abs();

        // A large angle first loses its whole turns. The remainder is exact.
        let mut angle_left = size;
        if size.may_exceed(0x49800000) {
            if !ALL {
                return None;
            }
            let t1 = size.each(x.splat(1.0), x.splat_bits(0), |a, b, c| lanes::libm::fmodf(f32::from_bits(a as u32), f32::from_bits(b as u32)).to_bits().into());
            angle_left = x.splat(LARGE).lt(size).select(t1, angle_left);
        }

        // Count the quarter turns. Adding ROUNDER leaves no room for a fraction.
        let rounded = angle_left.mul_add(x.splat(PER_QUARTER_TURN), x.splat(ROUNDER));
        let k = rounded - x.splat(ROUNDER);
        let count = rounded;

        // Take them off.
        let r = k.mul_add(x.splat(MINUS_QUARTER_TURN), angle_left);

        // Change to radians, and keep the rounding error.
        let product = r * x.splat(RADIAN);
        let excess = r.mul_add(x.splat(RADIAN_EXCESS), (-r).mul_add(x.splat(RADIAN), product));

        // The polynomials are in the square of the reduced angle.
        let z = product.mul_add(product, -((product + product) * excess));
        let p = x.splat(S7).mul_add(z, x.splat(S5));
        let p_2 = p.mul_add(z, x.splat(S3));
        let cube = product * z;
        let sine = product - (-cube).mul_add(p_2, excess);
        let q = x.splat(C8).mul_add(z, x.splat(C6));
        let q_2 = q.mul_add(z, x.splat(C4));
        let cosine = z.mul_add(z.mul_add(q_2, x.splat(-0.5)), x.splat(1.0));

        // Each quarter turn makes a cosine of the sine.
        let value = (!(count & x.splat_bits(1)).eq_bits(x.splat_bits(0))).select(cosine, sine);

        // Every other half turn is negative.
        let sign = (count << 30) & x.splat_bits(SIGN_BIT);
        let signed_value = value ^ sign;

        // Each quarter turn makes a cosine of the sine.
        let ahead = count.add_bits(x.splat_bits(1));
        let value_2 = (!(count & x.splat_bits(1)).eq_bits(x.splat_bits(0))).select(sine, cosine);

        // Every other half turn is negative.
        let sign_2 = (ahead << 30) & x.splat_bits(SIGN_BIT_2);
        let signed_value_2 = value_2 ^ sign_2;

        // Adding zero turns a negative zero into a positive one.
        let value_3 = signed_value + x.splat(0.0);

        // The sine is odd.
        let value_4 = value_3 ^ (x & x.splat_bits(SIGN_BIT_3));

        // Adding zero turns a negative zero into a positive one.
        let value_5 = signed_value_2 + x.splat(0.0);
        Some([value_4, value_5])
    }
}
