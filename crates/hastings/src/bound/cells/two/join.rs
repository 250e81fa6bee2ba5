//! The steps that join the logarithm of a power to its exponential: from e, h, l and y to n and r.

use super::super::datum::last_place;
use super::algebra::Algebra;
use super::power::Arm;
use super::roundoff;
use super::stages::{Exponential, Logarithm, Split};
use crate::bound::arithmetic::{Extended, Interval};
use crate::routine::Type;

/// The floats of magnitude up to `most`: the top `count` binades of each sign, and then all the rest.
fn binades(ty: Type, most: Extended, count: i64) -> Vec<Interval> {
    let (mut ranges, mut high) = (Vec::new(), most);
    for exponent in most.log2_floor().into_iter().flat_map(|top| (top + 1 - count..=top).rev()) {
        let range = Interval { low: Extended::power_of_two(exponent), high };
        ranges.extend([range, -range]);
        // No float lies between this and the power of two.
        high = range.low.mul_up(Extended::ONE.add_up(-roundoff(ty)));
    }
    ranges.push(Interval::within(high));
    ranges
}

/// Ranges of e and h that cover every |x| but 1.
fn boxes(ty: Type, split: Split, log: Logarithm) -> Option<Vec<[Interval; 2]>> {
    let [least, most] = log.sizes;
    let mut near = binades(ty, most, most.log2_floor()? - least.log2_floor()? + 1);
    near.pop();
    let mut boxes: Vec<_> = near.into_iter().map(|h| [Interval::ZERO, h]).collect();
    let mut first = 1.0_f64;
    while first <= split.e[1].max(-split.e[0]) {
        let (last, count) = ((first * 1.1).floor(), (32.0 / (first * first)).ceil());
        // The first and the last share are exactly -1 and 1.
        let at = |n: u32| {
            Interval::point(most) * Interval::point((2.0 * f64::from(n) / count - 1.0).into())
        };
        for n in 0..count as u32 {
            let h = Interval { low: at(n).low, high: at(n + 1).high };
            boxes.extend([[Interval::new(first, last), h], [Interval::new(-last, -first), h]]);
        }
        first = last + 1.0;
    }
    Some(boxes)
}

impl Arm<'_> {
    /// What the exponential is asked for wherever z is within reach, a bound on |n| there, and a
    /// bound on how far z's factor is from log2 |x|, as a share of that factor.
    pub fn join(&self, split: Split, log: Logarithm) -> Option<(Exponential, i64, Extended)> {
        let (work, within) = (self.work, Interval::within);
        let index_bits = (-last_place(work, self.rounder)).try_into().ok()?;
        let rows = 1_u32.checked_shl(index_bits).filter(|&rows| rows <= 1024)?;
        // If z is within its reach, then the product that was rounded is within this.
        let reach =
            Extended::from(self.reach).mul_up(Extended::ONE.add_up(roundoff(work).scaled(1)));
        // The halves of a short float are not small, so it matters which of their products are exact.
        let top = if work != Type::F64 && self.log.len() > 1 { 3 } else { 0 };
        let [mut drift, mut rest, mut count, mut doubt] = [Extended::ZERO; 4];
        for [e, h] in boxes(work, split, log)? {
            let mut algebra = Algebra::new(self.program, work);
            let (e, high) = (algebra.give(self.e, e, true), algebra.give(self.log[0], h, false));
            let mut sum = e.add(&high);
            if let Some(&low) = self.log.get(1) {
                sum = sum.add(&algebra.give(low, within(log.looseness.mul_up(h.mag())), false));
            }
            // The factor is found before y is given, so it does not depend on that.
            let factor = algebra.follow(self.factor)?;
            let least = Some(factor.range.mig()).filter(|&least| least > Extended::ZERO)?;
            let miss =
                algebra.range(&factor.value.sub(&sum)).mag().add_up(log.error.mul_up(h.mag()));
            doubt = doubt.max(miss.div_up(least));
            let apart = algebra.range(&high.sub(&factor.value)).mag();

            algebra.assumed = Some((self.z, within(self.reach.into())));
            let rounder = algebra.variable(Interval::new(self.rounder, self.rounder));
            for range in binades(work, reach.div_up(least).min(work.largest().into()), top) {
                let mut algebra = algebra.clone();
                let y = algebra.give(self.y, range, false);
                let [z, shifted, r] =
                    [self.z, self.shifted, self.r].map(|step| algebra.follow(step));
                let (n, r) = (shifted?.value.sub(&rounder), r?);
                count = count.max(algebra.range(&n.sub(&z?.value)).mag().add_up(self.reach.into()));
                rest = rest.max(r.range.mag());
                // |y h| <= |y factor| + |y (h - factor)|
                let product =
                    range.mag().mul_up(h.mag()).min(reach.add_up(range.mag().mul_up(apart)));
                let joined = algebra.range(&n.add(&r.unrounded).sub(&y.mul(&sum))).mag();
                drift = drift.max(joined.add_up(product.mul_up(log.error)));
            }
        }
        let count = (count < 2000.0.into()).then(|| count.to_f64().ceil())?;
        // Throughout, the counter stays in the binade of its rounder, where floats are 1/rows apart.
        let is_alike =
            |end: f64| end > 0.0 && last_place(work, end) == last_place(work, self.rounder);
        let is_even = is_alike(self.rounder - count) && is_alike(self.rounder + count);
        let reach =
            (rest < 2.0.into()).then(|| work.at_ordinal(work.ordinal(rest.to_f64()) + 1))?;
        is_even.then_some((Exponential { rows, reach, drift }, count as i64, doubt))
    }
}
