// Approximates the cosine of x degrees, in f32. Reduction by half turns (exact); a polynomial
// of degree 9 by Horner's rule.
// Written by Hastings 0.1.0:
//
//     hastings build --trig-kernels crates/hastings-trig/src/generated
//
// Valid for every f32 x.
// Example: f32_degrees_fast_cos(45.0) -> 0.70710677.
//
// The crate's public functions give the worst errors.

use hastings_lanes as lanes;

pub(crate) struct Routine;

#[allow(clippy::all, clippy::pedantic, unused_parens, unused_variables)]
impl lanes::Kernel<f32, 1, 1> for Routine {
    const REGISTERS: usize = 4;
    const PASSES_NAN: bool = false;

    #[inline(always)]
    fn run<V: lanes::Lanes<Element = f32>, const ALL: bool>([x]: [V; 1]) -> Option<[V; 1]> {
        const LARGE: f32 = 1048576.0;
        const ROUNDER: f32 = 12582912.0;
        const PER_HALF_TURN: f32 = 0.0055555557;
        const MINUS_HALF_TURN: f32 = -180.0;
        const RADIAN: f32 = 0.017453292;
        const S3: f32 = -0.16666657;
        const S5: f32 = 0.008332995;
        const S7: f32 = -0.00019804487;
        const S9: f32 = 2.5946738e-6;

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

        // Count the half turns. Adding ROUNDER leaves no room for a fraction.
        let rounded = angle_left.mul_add(x.splat(PER_HALF_TURN), x.splat(0.5)) + x.splat(ROUNDER);
        let k = rounded - x.splat(ROUNDER);
        let count = rounded;
        let k_less_half = k - x.splat(0.5);

        // Take them off.
        let r = k_less_half.mul_add(x.splat(MINUS_HALF_TURN), angle_left);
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
        Some([value])
    }
}
