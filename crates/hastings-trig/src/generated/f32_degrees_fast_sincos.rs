// Approximates the sine and cosine of x degrees, in f32. Reduction by quarter turns (exact);
// polynomials of degrees 7 and 6 by Horner's rule.
// Written by Hastings 0.1.0:
//
//     hastings build --trig-kernels crates/hastings-trig/src/generated
//
// Valid for every f32 x.
// Example: f32_degrees_fast_sincos(45.0) -> 0.7071067, 0.70710677.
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
        const PER_QUARTER_TURN: f32 = 0.011111111;
        const MINUS_QUARTER_TURN: f32 = -90.0;
        const RADIAN: f32 = 0.017453292;
        const S3: f32 = -0.16666655;
        const S5: f32 = 0.008332187;
        const S7: f32 = -0.00019517897;
        const C2: f32 = -0.49999893;
        const C4: f32 = 0.04165616;
        const C6: f32 = -0.0013595929;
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
            let t1 = size.each(x.splat(360.0), x.splat_bits(0), |a, b, c| lanes::libm::fmodf(f32::from_bits(a as u32), f32::from_bits(b as u32)).to_bits().into());
            angle_left = x.splat(LARGE).lt(size).select(t1, angle_left);
        }

        // Count the quarter turns. Adding ROUNDER leaves no room for a fraction.
        let rounded = angle_left.mul_add(x.splat(PER_QUARTER_TURN), x.splat(ROUNDER));
        let k = rounded - x.splat(ROUNDER);
        let count = rounded;

        // Take them off.
        let r = k.mul_add(x.splat(MINUS_QUARTER_TURN), angle_left);
        let radians = r * x.splat(RADIAN);

        // The polynomials are in the square of the reduced angle.
        let z = radians * radians;
        let p = x.splat(S7).mul_add(z, x.splat(S5));
        let p_2 = p.mul_add(z, x.splat(S3));

        // Adding zero keeps the sign of a zero angle.
        let cube = radians.mul_add(z, x.splat(0.0));
        let sine = cube.mul_add(p_2, radians);
        let q = x.splat(C6).mul_add(z, x.splat(C4));
        let q_2 = q.mul_add(z, x.splat(C2));
        let cosine = z.mul_add(q_2, x.splat(1.0));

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
