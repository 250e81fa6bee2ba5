//! Horner's rule in unsigned integers, with each partial sum scaled to fill its word.
//!
//! The terms of the sine and cosine alternate and shrink, so in `c0 - z (c1 - z (c2 - ...))` every
//! number is positive and no larger than its coefficient. That frees the sign bit.

use super::{Angle, Assembly};
use crate::build::sine::fits::{Curve, Fits, Peak};
use crate::real::Exact;
use crate::routine::{Type, Value};

/// The multiplication that a polynomial may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::build::sine) struct Multiplier {
    /// An unsigned type.
    pub ty: Type,
    /// Whether products have twice the type's bits.
    pub long: bool,
    /// Whether the angle's square is rounded to nearest, rather than down.
    pub rounds_square: bool,
}

impl Multiplier {
    /// The bits that each of two factors may have.
    pub(super) fn bits(self) -> u32 {
        if self.long { self.ty.width() } else { self.ty.width() / 2 }
    }
}

/// The largest n such that `size` times 2^n is safely below 2^`bits`.
fn room(size: &Exact, bits: u32) -> Option<i64> {
    Some(i64::from(bits) - 1 - (size * Exact::ratio(1001, 1000)).log2_floor()?)
}

impl Assembly<'_> {
    /// The sine or cosine of an angle, with the result's fractional bits.
    pub(super) fn horner(
        &self,
        angle: &Angle,
        cosine: bool,
        multiplier: Multiplier,
        terms: usize,
        peak: Peak,
        fits: &mut Fits,
    ) -> Option<Value> {
        let (b, Multiplier { ty, long, rounds_square }) = (self.b, multiplier);
        let width = ty.width();
        let turns = angle.most.scaled(-i64::from(angle.scale)).to_f64() / angle.unit.turn();
        let peak = if cosine { Peak::Free } else { peak };
        let curve = Curve {
            cosine,
            unit: angle.unit,
            turns,
            taylor: cosine.into(),
            terms,
            format: None,
            peak,
        };
        let sizes: Vec<Exact> = fits.coefficients(&curve)?.iter().map(Exact::abs).collect();
        let product = |x: Value, y: Value, shift: i64, nearest: bool| {
            let shift =
                u32::try_from(shift).ok().filter(|&shift| shift < width << u32::from(long))?;
            Some(match (long, nearest) {
                (true, true) => b.mul_round(x, y, shift),
                (true, false) => b.mul_shift(x, y, shift),
                (false, true) => self.shortened(b.mul(x, y), shift),
                (false, false) => b.shr(b.mul(x, y), shift),
            })
        };

        let gain = (i64::from(multiplier.bits()) - 1 - angle.most.log2_floor()?).min(0);
        let (a, a_most) =
            (b.name("a", self.rescaled(angle.value, ty, gain)?), angle.most.scaled(gain));
        let a_scale = i64::from(angle.scale) + gain;
        // A short product has room for a factor of exactly 2^(width / 2).
        let square = &a_most * &a_most * if long { Exact::ONE } else { Exact::ratio(99, 100) };
        let z_gain = room(&square, multiplier.bits())?.min(0);
        let (z_most, z_scale) = ((&a_most * &a_most).scaled(z_gain), 2 * a_scale + z_gain);
        b.note("Horner's rule in the square of the angle. Each step has its own binary point.");
        let z = b.name("z", product(a, a, -z_gain, rounds_square)?);

        // Each partial sum gets the most fractional bits that its product and its shift allow.
        let mut scales = Vec::new();
        for (term, size) in sizes.iter().enumerate() {
            let partner = if long || term == 0 && cosine {
                &Exact::ONE
            } else if term == 0 {
                &a_most
            } else {
                &z_most
            };
            let longest = scales.last().map_or(i64::MAX, |below| {
                below + i64::from(width << u32::from(long)) - 1 - z_scale
            });
            scales.push(room(&(size * partner.max(&Exact::ONE)), width)?.min(longest));
        }
        for term in (1..sizes.len()).rev() {
            scales[term - 1] = scales[term - 1].min(scales[term] + z_scale);
        }

        let mut sum = None;
        for (term, (size, &scale)) in sizes.iter().zip(&scales).enumerate().rev() {
            // What is subtracted has been rounded down, by a half on average.
            let bias = Exact::ratio(i64::from(sum.is_some()), 2);
            let coefficient =
                b.name(&curve.name(term), b.constant(ty, ty.encode(&(size.scaled(scale) - bias))?));
            sum = Some(match sum {
                None => coefficient,
                Some(sum) => b.name(
                    "p",
                    b.sub(coefficient, product(sum, z, scales[term + 1] + z_scale - scale, false)?),
                ),
            });
        }
        let surplus = scales[0] - i64::from(self.scale);
        if cosine {
            self.rescaled(sum?, ty, -surplus)
        } else {
            product(sum?, a, surplus + a_scale, true)
        }
    }
}
