// Approximates exp2(x), in f32. Reduction by powers of two; a polynomial of degree 5. It is
// the kernel of `hastings build exp2 --format f32 --max-error 3.5ulp --target simd --fma
// --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f32 x.
// Example: exp2(0.5) -> 1.4142134.
//
// Error in ULP, rounding included: at most 3.187 (proved).
//   Error in ULP from the method and its constants: at most 2.401 (proved).
//   Error in ULP from rounding: at most 1.067 (proved).
// Absolute error, rounding included: at most 4.2620e31 (proved).
// It gives NaN just where the function has no value, and infinity just where it overflows
// (proved).

use hastings_lanes as lanes;

pub(crate) struct Routine;

#[allow(clippy::all, clippy::pedantic, unused_parens, unused_variables)]
impl lanes::Kernel<f32, 1, 1> for Routine {
    const REGISTERS: usize = 4;
    const PASSES_NAN: bool = false;

    #[inline(always)]
    fn run<V: lanes::Lanes<Element = f32>, const ALL: bool>([x]: [V; 1]) -> Option<[V; 1]> {
        const SATURATION: f32 = -150.00002;
        const ROUNDER: f32 = 12583039.0;
        const P0: f32 = 0.693147;
        const P1: f32 = 0.24022241;
        const P2: f32 = 0.055507;
        const P3: f32 = 0.009671586;
        const P4: f32 = 0.0013274527;

        let held = x.splat(SATURATION).max(x);

        // The result is 2^n times that at r, where x = n*STEP + r and |r| <= STEP/2.
        let shifted = held + x.splat(ROUNDER);
        let n = shifted - x.splat(ROUNDER);
        let r = held - n;
        let t1 = shifted;
        let p = x.splat(P4).mul_add(r, x.splat(P3));
        let p_2 = p.mul_add(r, x.splat(P2));
        let p_3 = p_2.mul_add(r, x.splat(P1));
        let p_4 = p_3.mul_add(r, x.splat(P0));
        let digits = r.mul_add(p_4, x.splat(1.0));
        let is_unusual = !x.abs().le(x.splat(122.0));

        // The arguments near the ends of the range, and any beyond it.
        let power = t1 << 23;
        let y = digits * power;
        let mut result = y;
        if x.abs().may_exceed(0x42f40000) {
            if !ALL {
                return None;
            }
            let t2 = t1.sub_bits(x.splat_bits(0x4b3fff81));
            let t3 = t2 >> 1;

            // The power of two may be beyond the format, so it comes in two halves.
            let scaled = digits * (t3 << 23) * (t2.sub_bits(t3) << 23);
            result = is_unusual.select(x.splat(128.0).le(x).select(x.splat(f32::INFINITY), scaled), result);
        }
        Some([result])
    }
}
