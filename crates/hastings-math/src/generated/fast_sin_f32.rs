// Approximates the sine of x radians, in f32. Reduction by half turns (Cody-Waite, 3 parts),
// or above 1048576 by Payne-Hanek; a polynomial of degree 9 by Horner's rule. It is the kernel
// of `hastings build sin --format f32 --max-error 3.5ulp --target simd --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f32 x.
// Example: sin(0.5) -> 0.47942555.
//
// Error in ULP, rounding included: at most 3.026 (proved).
// Absolute error, rounding included: at most 1.6510e-7 (proved).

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
        const PER_PI: f32 = 0.31830987;
        const MINUS_PI_1: f32 = -3.1415925;
        const MINUS_PI_2: f32 = -1.5099579e-7;
        const MINUS_PI_3: f32 = -1.0780606e-14;
        const PI_EXCESS: f32 = 8.742278e-8;
        const PI: f32 = 3.1415927;
        const S3: f32 = -0.16666657;
        const S5: f32 = 0.008332991;
        const S7: f32 = -0.00019804052;
        const S9: f32 = 2.5935224e-6;

        let size = x.abs();
        // Count the half turns. Adding ROUNDER leaves no room for a fraction.
        let rounded = x.mul_add(x.splat(PER_PI), x.splat(ROUNDER));
        let k = rounded - x.splat(ROUNDER);
        let count = rounded;

        // Take them off, in 3 parts, so that the digits which cancel are exact.
        let r = k.mul_add(x.splat(MINUS_PI_1), x);
        let r_2 = k.mul_add(x.splat(MINUS_PI_2), r);
        let r_3 = k.mul_add(x.splat(MINUS_PI_3), r_2);
        let mut reduced = r_3;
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
            let far_count = high.add_bits(w.splat_bits(0x4000000000000000)) >> 63;

            // What is left of a step, in three pieces that convert exactly.
            let top = (high << 1).shr_signed(41);
            let middle = (high >> 17) & w.splat_bits(0x7fffff);
            let bottom = high & w.splat_bits(0x1ffff);
            let upper = V::narrow_bits(top).signed_to_float() * x.splat(1.1920929e-7);
            let lower = V::narrow_bits(middle).signed_to_float() * x.splat(1.4210855e-14);
            let steps_left = upper + lower;
            let t3 = V::narrow_bits(bottom).signed_to_float() * x.splat(1.0842022e-19);
            let steps_lost = upper - steps_left + lower + t3;
            let product = steps_left * x.splat(PI);
            let t4 = steps_left.mul_add(x.splat(PI_EXCESS), (-steps_left).mul_add(x.splat(PI), product));
            let excess = (-steps_lost).mul_add(x.splat(PI), t4);
            let t5 = V::narrow_bits(far_count);
            let direction = x.splat(1.0).copysign(x);
            reduced = x.splat(LARGE).lt(size).select((product - excess) * direction + (x - x), reduced);
            steps = x.splat(LARGE).lt(size).select(x.lt(x.splat(0.0)).select(x.splat_bits(0).sub_bits(t5), t5), steps);
        }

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
        Some([signed_value])
    }
}
