// Approximates tan(x), in f32. Reduction by multiples of pi/2; from 1024 up, by Payne and
// Hanek's method; a polynomial of degree 8; a division. It is the kernel of `hastings build
// tan --format f32 --max-error 3.5ulp --target simd --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f32 x.
// Example: tan(0.5) -> 0.5463025.
//
// Error in ULP, rounding included: at most 3.224 (proved).
//   Error in ULP from the method and its constants: at most 1.922 (proved).
//   Error in ULP from rounding: at most 3.102 (proved).
// Absolute error, rounding included: at most 64.21 (proved).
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
        use lanes::Lanes as _;
        let w = x.widen();

        static TURNS_PER_RADIAN: [u64; 23] = [
            0x145f306dc9c88, 0x145f306dc9c882a, 0x45f306dc9c882a53, 0xf306dc9c882a53f8,
            0x6dc9c882a53f84e, 0xdc9c882a53f84eaf, 0x9c882a53f84eafa3, 0x882a53f84eafa3ea,
            0x2a53f84eafa3ea69, 0x53f84eafa3ea69bb, 0xf84eafa3ea69bb81, 0x4eafa3ea69bb81b6,
            0xafa3ea69bb81b6c5, 0xa3ea69bb81b6c52b, 0xea69bb81b6c52b32, 0x69bb81b6c52b3278,
            0xbb81b6c52b327887, 0x81b6c52b32788720, 0xb6c52b3278872083, 0xc52b3278872083fc,
            0x2b3278872083fca2, 0x3278872083fca2c7, 0x78872083fca2c757
        ];
        const ROUNDER: f32 = 12582912.0;
        const PER_STEP: f32 = 0.63661975;
        const MINUS_STEP1: f32 = -1.5707964;
        const MINUS_STEP2: f32 = 4.371139e-8;
        const MINUS_STEP3: f32 = 1.7151245e-15;
        const STEP_LOW: f32 = -4.371139e-8;
        const STEP: f32 = 1.5707964;
        const P0: f32 = -0.33333305;
        const P1: f32 = -0.022226514;
        const P2: f32 = -0.0020963887;
        const P3: f32 = -0.00024807046;

        let is_unusual = !x.abs().le(x.splat(3.4028235e38));

        // The arguments near the ends of the range, and any beyond it.
        let is_far = x.splat(1024.0).le(x.abs());
        // x = n*pi/2 + r, with |r| at most half of that step.
        let shifted = x.mul_add(x.splat(PER_STEP), x.splat(ROUNDER));
        let n = shifted - x.splat(ROUNDER);
        let r = n.mul_add(x.splat(MINUS_STEP2), n.mul_add(x.splat(MINUS_STEP1), x));
        let r_2 = n.mul_add(x.splat(MINUS_STEP3), r);
        let mut t2 = r_2;
        let mut t3 = shifted;
        if x.abs().may_exceed(0x447fffff) {
            if !ALL {
                return None;
            }
            // A large angle is m 2^e. Only the bits of 2^e / 2pi after the point move it round the circle.
            let bits = x.widen_bits();
            let e = ((bits >> 23) & w.splat_bits(0xff)).sub_bits(w.splat_bits(137));
            let m = ((bits & w.splat_bits(0x7fffff)) | w.splat_bits(0x800000)).shl_bits((e & w.splat_bits(7)) & w.splat_bits(0x3f));
            let row = e >> 3;
            let t4 = row.each(w.splat_bits(0), w.splat_bits(0), |a, b, c| TURNS_PER_RADIAN[a.min(22) as usize]);
            let t5 = row.add_bits(w.splat_bits(8)).each(w.splat_bits(0), w.splat_bits(0), |a, b, c| TURNS_PER_RADIAN[a.min(22) as usize]);
            let high = m.mul_long_bits(t4).add_bits(m.mul_low_bits(t5 >> 32) >> 32);
            let far_count = high.add_bits(w.splat_bits(0x2000000000000000)) >> 62;

            // What is left of a step, in three pieces that convert exactly.
            let top = (high << 2).shr_signed(41);
            let middle = (high >> 16) & w.splat_bits(0x7fffff);
            let bottom = high & w.splat_bits(0xffff);
            let t6 = V::narrow_bits(top).signed_to_float() * x.splat(1.1920929e-7);
            let t7 = V::narrow_bits(middle).signed_to_float() * x.splat(1.4210855e-14);
            let t8 = V::narrow_bits(bottom).signed_to_float() * x.splat(2.1684043e-19);
            let t9 = t6 + t7;
            let t10 = t9 * x.splat(STEP);
            let t11 = (t6 - t9 + t7 + t8).mul_add(x.splat(STEP), x.splat(STEP_LOW).mul_add(t9, t9.mul_add(x.splat(STEP), -t10)));
            let t12 = t10 + t11;
            let direction = x.splat(1.0).copysign(x);
            t2 = is_far.select((t12 + (t10 - t12 + t11)) * direction, t2);
            t3 = is_far.select(V::narrow_bits(far_count), t3);
        }

        // c = r cot(r) = 1 + r^2 P(r^2).
        let r2 = t2 * t2;
        let p = x.splat(P3).mul_add(r2, x.splat(P2));
        let p_2 = p.mul_add(r2, x.splat(P1));
        let p_3 = p_2.mul_add(r2, x.splat(P0));
        let c = r2.mul_add(p_3, x.splat(1.0));
        let is_even = (t3 & x.splat_bits(1)).eq_bits(x.splat_bits(0));
        let y = is_even.select(t2, -c) / is_even.select(c, t2);
        let mut result = y;
        if x.abs().may_exceed(0x7f7fffff) {
            if !ALL {
                return None;
            }
            let t1 = x.le(x.splat(f32::NEG_INFINITY)).select(x.splat(f32::NAN), x + x);
            result = is_unusual.select(x.splat(f32::INFINITY).le(x).select(x.splat(f32::NAN), t1), result);
        }
        let exact = x.eq(x.splat(-0.0)).select(x, result);
        Some([exact])
    }
}
