// Approximates the sine of x turns, in f64. Reduction by half turns (exact); a polynomial of
// degree 15 by Horner's rule.
// Written by Hastings 0.1.0:
//
//     hastings build --trig-kernels crates/hastings-trig/src/generated
//
// Valid for every f64 x.
// Example: f64_turns_fast_sin(0.125) -> 0.7071067811865476.
//
// The crate's public functions give the worst errors.

use hastings_lanes as lanes;

pub(crate) struct Routine;

#[allow(clippy::all, clippy::pedantic, unused_parens, unused_variables)]
impl lanes::Kernel<f64, 1, 1> for Routine {
    const REGISTERS: usize = 4;
    const PASSES_NAN: bool = false;

    #[inline(always)]
    fn run<V: lanes::Lanes<Element = f64>, const ALL: bool>([x]: [V; 1]) -> Option<[V; 1]> {
        const LARGE: f64 = 1099511627776.0;
        const ROUNDER: f64 = 6755399441055744.0;
        const PER_HALF_TURN: f64 = 2.0;
        const MINUS_HALF_TURN: f64 = -0.5;
        const RADIAN: f64 = 6.283185307179586;
        const S3: f64 = -0.16666666666666152;
        const S5: f64 = 0.008333333333282658;
        const S7: f64 = -0.00019841269824247924;
        const S9: f64 = 2.7557316496773782e-6;
        const S11: f64 = -2.505187356343615e-8;
        const S13: f64 = 1.6047882714467226e-10;
        const S15: f64 = -7.370717507419993e-13;
        const SIGN_BIT: u64 = 0x8000000000000000;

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

        // Count the half turns. Adding ROUNDER leaves no room for a fraction.
        let rounded = angle_left.mul_add(x.splat(PER_HALF_TURN), x.splat(ROUNDER));
        let k = rounded - x.splat(ROUNDER);
        let count = rounded;

        // Take them off.
        let r = k.mul_add(x.splat(MINUS_HALF_TURN), angle_left);
        let radians = r * x.splat(RADIAN);

        // The polynomials are in the square of the reduced angle.
        let z = radians * radians;
        let p = x.splat(S15).mul_add(z, x.splat(S13));
        let p_2 = p.mul_add(z, x.splat(S11));
        let p_3 = p_2.mul_add(z, x.splat(S9));
        let p_4 = p_3.mul_add(z, x.splat(S7));
        let p_5 = p_4.mul_add(z, x.splat(S5));
        let p_6 = p_5.mul_add(z, x.splat(S3));

        // Adding zero keeps the sign of a zero angle.
        let cube = radians.mul_add(z, x.splat(0.0));
        let sine = cube.mul_add(p_6, radians);

        // Every other half turn is negative.
        let sign = count << 63;
        let signed_value = sine ^ sign;

        // Adding zero turns a negative zero into a positive one.
        let value = signed_value + x.splat(0.0);

        // The sine is odd.
        let value_2 = value ^ (x & x.splat_bits(SIGN_BIT));
        Some([value_2])
    }
}
