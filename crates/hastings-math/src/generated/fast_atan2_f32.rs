// Approximates atan2(y, x), in f32. A division that turns the point back by a multiple of 45
// degrees; a polynomial of degree 11. It is the kernel of `hastings build atan2 --format f32
// --max-error 3.5ulp --target simd --fma --emit rust`.
// Written by Hastings 0.1.0:
//
//     hastings build --math-kernels crates/hastings-math/src/generated
//
// Valid for every f32 pair.
// Example: atan2(0.5, 0.75) -> 0.5880026.
//
// Error in ULP, rounding included: at most 3.425 (proved).
// Absolute error, rounding included: at most 2.6100e-7 (proved).
// At zeros, infinities and NaN it gives what C's Annex F does (proved).

use hastings_lanes as lanes;

pub(crate) struct Routine;

#[allow(clippy::all, clippy::pedantic, unused_parens, unused_variables)]
impl lanes::Kernel<f32, 2, 1> for Routine {
    const REGISTERS: usize = 4;
    const PASSES_NAN: bool = true;

    #[inline(always)]
    fn run<V: lanes::Lanes<Element = f32>, const ALL: bool>([y, x]: [V; 2]) -> Option<[V; 1]> {
        const P0: f32 = -0.33333215;
        const P1: f32 = 0.19993372;
        const P2: f32 = -0.14163432;
        const P3: f32 = 0.10099155;
        const P4: f32 = -0.050237045;
        const EIGHTH_TURN: f32 = 0.7853982;
        const P0_2: f32 = -0.33333215;
        const P1_2: f32 = 0.19993372;
        const P2_2: f32 = -0.14163432;
        const P3_2: f32 = 0.10099155;
        const P4_2: f32 = -0.050237045;
        const EIGHTH_TURN_2: f32 = 0.7853982;

        let across = x.abs();
        let up = y.abs();
        let low = across.min(up);
        let high = up.max(across);
        let is_steep = across.lt(up);
        let t1 = y.splat(8.881784e-16).le(low) & high.le(y.splat(1125899900000000.0));
        let is_unusual = !t1;
        let is_diagonal = (high * y.splat(0.51)).lt(low);
        let side = y.splat(1.0).copysign(x);
        let t10 = is_diagonal.select(y.splat(1.0), !is_steep & y.splat(2.0)).copysign(x);
        let eighths = y.splat(2.0) - t10;
        let way = is_steep.select(-side, side);
        let above = (low - (is_diagonal & high)) * way;
        let t11 = above / (high + (is_diagonal & low));
        let z2 = t11 * t11;
        let p = y.splat(P4).mul_add(z2, y.splat(P3));
        let p_2 = p.mul_add(z2, y.splat(P2));
        let p_3 = p_2.mul_add(z2, y.splat(P1));
        let p_4 = p_3.mul_add(z2, y.splat(P0));
        let angle = eighths.mul_add(y.splat(EIGHTH_TURN), (t11 * z2).mul_add(p_4, t11));
        let mut t2 = angle;
        if is_unusual.any() {
            if !ALL {
                return None;
            }
            // A point that is very near or very far is scaled, which leaves its angle as it is.
            let scale = y.splat(1125899900000000.0).lt(high).select(y.splat(8.6736174e-19), y.splat(1.1529215e18));
            let t3 = low * scale;
            let t4 = high * scale;
            let is_diagonal_2 = (t4 * y.splat(0.51)).lt(t3);
            let side_2 = y.splat(1.0).copysign(x);
            let t5 = is_diagonal_2.select(y.splat(1.0), !is_steep & y.splat(2.0)).copysign(x);
            let eighths_2 = y.splat(2.0) - t5;
            let way_2 = is_steep.select(-side_2, side_2);
            let above_2 = (t3 - (is_diagonal_2 & t4)) * way_2;
            let t6 = above_2 / (t4 + (is_diagonal_2 & t3));
            let z2_2 = t6 * t6;
            let p_5 = y.splat(P4_2).mul_add(z2_2, y.splat(P3_2));
            let p_6 = p_5.mul_add(z2_2, y.splat(P2_2));
            let p_7 = p_6.mul_add(z2_2, y.splat(P1_2));
            let p_8 = p_7.mul_add(z2_2, y.splat(P0_2));
            let angle_2 = eighths_2.mul_add(y.splat(EIGHTH_TURN_2), (t6 * z2_2).mul_add(p_8, t6));
            let tangent = low / high;
            let t7 = tangent.lt(y.splat(3.0517578e-5)) & (y.splat(0.0).lt(x) & !is_steep);
            let t8 = low.eq(y.splat(f32::INFINITY)).select(y.splat(1.0), !is_steep & y.splat(2.0));
            let eighths_3 = y.splat(2.0) - t8.copysign(x);
            let edge = eighths_3 * y.splat(0.7853982);
            let t9 = (low.eq(y.splat(0.0)) | high.eq(y.splat(f32::INFINITY))).select(edge, t7.select(tangent, angle_2));
            t2 = is_unusual.select((!x.eq(x) | !y.eq(y)).select(x + y, t9), t2);
        }
        let result = t2.copysign(y);
        Some([result])
    }
}
