// Approximates the sine and cosine of x turns, in f64. Reduction by quarter turns (exact);
// polynomials of degrees 13 and 12 by Horner's rule.
// Written by Hastings 0.1.0:
//
//     hastings build --trig-kernels crates/hastings-trig/src/generated
//
// Valid for every f64 x.
// Example: f64_turns_fast_sincos(0.125) -> 0.7071067811865475, 0.7071067811865476.
//
// The crate's public functions give the worst errors.

use hastings_lanes as lanes;

pub(crate) struct Routine;

#[allow(clippy::all, clippy::pedantic, unused_parens, unused_variables)]
impl lanes::Kernel<f64, 1, 2> for Routine {
    const REGISTERS: usize = 4;
    const PASSES_NAN: bool = false;

    #[inline(always)]
    fn run<V: lanes::Lanes<Element = f64>, const ALL: bool>([x]: [V; 1]) -> Option<[V; 2]> {
        const LARGE: f64 = 1099511627776.0;
        const ROUNDER: f64 = 6755399441055744.0;
        const PER_QUARTER_TURN: f64 = 4.0;
        const MINUS_QUARTER_TURN: f64 = -0.25;
        const RADIAN: f64 = 6.283185307179586;
        const S3: f64 = -0.1666666666666663;
        const S5: f64 = 0.00833333333332184;
        const S7: f64 = -0.00019841269829358528;
        const S9: f64 = 2.7557313538514234e-6;
        const S11: f64 = -2.5050734389257543e-8;
        const S13: f64 = 1.5895433289345187e-10;
        const C2: f64 = -0.4999999999999948;
        const C4: f64 = 0.04166666666650232;
        const C6: f64 = -0.001388888887165223;
        const C8: f64 = 2.4801578989315536e-5;
        const C10: f64 = -2.7555291950992374e-7;
        const C12: f64 = 2.0633324963534695e-9;
        const SIGN_BIT: u64 = 0x8000000000000000;
        const SIGN_BIT_2: u64 = 0x8000000000000000;
        const SIGN_BIT_3: u64 = 0x8000000000000000;

        let size = x.abs();

        // A large angle first loses its whole turns. The remainder is exact.
        let mut angle_left = size;
        if size.may_exceed(0x4270000000000000) {
            if !ALL {
                return None;
            }
            let t1 = size.each(x.splat(1.0), x.splat_bits(0), |a, b, c| lanes::libm::fmod(f64::from_bits(a as u64), f64::from_bits(b as u64)).to_bits().into());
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
        let p = x.splat(S13).mul_add(z, x.splat(S11));
        let p_2 = p.mul_add(z, x.splat(S9));
        let p_3 = p_2.mul_add(z, x.splat(S7));
        let p_4 = p_3.mul_add(z, x.splat(S5));
        let p_5 = p_4.mul_add(z, x.splat(S3));

        // Adding zero keeps the sign of a zero angle.
        let cube = radians.mul_add(z, x.splat(0.0));
        let sine = cube.mul_add(p_5, radians);
        let q = x.splat(C12).mul_add(z, x.splat(C10));
        let q_2 = q.mul_add(z, x.splat(C8));
        let q_3 = q_2.mul_add(z, x.splat(C6));
        let q_4 = q_3.mul_add(z, x.splat(C4));
        let q_5 = q_4.mul_add(z, x.splat(C2));
        let cosine = z.mul_add(q_5, x.splat(1.0));

        // Each quarter turn makes a cosine of the sine.
        let value = (!(count & x.splat_bits(1)).eq_bits(x.splat_bits(0))).select(cosine, sine);

        // Every other half turn is negative.
        let sign = (count << 62) & x.splat_bits(SIGN_BIT);
        let signed_value = value ^ sign;

        // Each quarter turn makes a cosine of the sine.
        let ahead = count.add_bits(x.splat_bits(1));
        let value_2 = (!(count & x.splat_bits(1)).eq_bits(x.splat_bits(0))).select(sine, cosine);

        // Every other half turn is negative.
        let sign_2 = (ahead << 62) & x.splat_bits(SIGN_BIT_2);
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
