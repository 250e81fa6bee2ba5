//! Cutting an interval at the joins of formulas in parts.

use std::cmp::Ordering;

use super::signs::{Run, Signs};
use super::{Expr, Point};
use crate::real::Real;

/// The limit on the parts of one interval.
const MOST_PARTS: usize = 1000;

/// A stretch on which each formula is one of its branches.
///
/// A part holds its ends by its limits there, so the parts of an interval take every value that the
/// formulas take, and the limits beside each jump.
#[derive(Clone, Debug)]
pub(crate) struct Part {
    pub low: Point,
    pub high: Point,
    /// The formulas here. They keep a condition only on a vanishingly short part that defies it.
    pub formulas: Vec<Expr>,
    /// Whether this is a single point, whose value belongs to neither side.
    pub is_point: bool,
}

impl Part {
    pub fn whole(formulas: Vec<Expr>, low: Point, high: Point) -> Self {
        Self { low, high, formulas, is_point: false }
    }

    /// The parts in order, or else a place near which the joins are too many to be told apart.
    ///
    /// A join that is no simple number is found to `fineness` bits, and its two sides overlap by that.
    pub fn split(self, fineness: u32) -> Result<Vec<Self>, Real> {
        let (mut waiting, mut parts) = (vec![self], Vec::new());
        while let Some(part) = waiting.pop() {
            if parts.len() + waiting.len() > MOST_PARTS {
                return Err(part.low.ball(64).mid().clone());
            }
            let Some(gap) = part.formulas.iter().find_map(Expr::next_gap) else {
                parts.push(part);
                continue;
            };
            for (next, is_settled) in part.cut(&gap, fineness)?.into_iter().rev() {
                if is_settled { waiting.push(next) } else { parts.push(next) }
            }
        }
        parts.sort_by_cached_key(|part| {
            [&part.low, &part.high].map(|end| end.ball(2 * fineness + 1024).mid().to_exact())
        });
        let is_needed = |index: usize| {
            let beside = [index.wrapping_sub(1), index + 1].map(|index| parts.get(index));
            !beside.into_iter().flatten().any(|side| side.reaches(&parts[index]))
        };
        Ok((0..parts.len())
            .filter(|&index| is_needed(index))
            .map(|index| parts[index].clone())
            .collect())
    }

    /// Whether a neighbouring part is a single point at which this one has the same values.
    fn reaches(&self, other: &Self) -> bool {
        let agree = |(here, there): (&Expr, &Expr)| {
            let value = |formula: &Expr| formula.exact_at(other.low.symbolic()?);
            here == there
                || value(here)
                    .zip(value(there))
                    .and_then(|(a, b)| a.sub(&b))
                    .is_some_and(|gap| gap.is_zero())
        };
        let touches =
            [&self.low, &self.high].iter().any(|end| end.symbolic() == other.low.symbolic());
        other.is_point
            && !self.is_point
            && touches
            && self.formulas.iter().zip(&other.formulas).all(agree)
    }

    /// The parts by the sign of one gap, each with whether that sign is known.
    fn cut(&self, gap: &Expr, fineness: u32) -> Result<Vec<(Self, bool)>, Real> {
        let given =
            |sign| self.formulas.iter().map(|formula| formula.given(gap, sign)).collect::<Vec<_>>();
        let at = |point: &Point| {
            let x = point.symbolic()?;
            let (formulas, is_settled) = match gap.sign_at(x, 2 * fineness) {
                Some(sign) => (given(sign), true),
                // Where the condition has no value, the limits of the formula count.
                None if !gap.eval_ball(&x.to_ball(fineness), fineness).is_finite() => return None,
                None => (self.formulas.clone(), false),
            };
            Some((
                Self { low: point.clone(), high: point.clone(), formulas, is_point: true },
                is_settled,
            ))
        };
        if self.is_point {
            return Ok(at(&self.low).into_iter().collect());
        }
        let runs = Signs::new(gap, fineness).between(&self.low, &self.high)?;
        let sign_of = |index: usize| match runs.get(index) {
            Some(Run::Signed(_, _, sign)) => Some(*sign),
            _ => None,
        };
        // A crossing is a place that is no simple number, where the gap does change its sign.
        let crossing = |index: usize| match runs.get(index) {
            Some(Run::Unsure(low, high))
                if sign_of(index.wrapping_sub(1))? != sign_of(index + 1)? =>
            {
                Some((low, high))
            }
            _ => None,
        };
        let mut parts = Vec::new();
        for (index, run) in runs.iter().enumerate() {
            match run {
                Run::At(point) => parts.extend(at(point)),
                Run::Signed(low, high, sign) => {
                    let low = crossing(index.wrapping_sub(1)).map_or(low, |(low, _)| low);
                    let high = crossing(index + 1).map_or(high, |(_, high)| high);
                    parts.push((Self::whole(given(*sign), low.clone(), high.clone()), true));
                }
                Run::Unsure(low, high) if crossing(index).is_some() => {
                    let on_the_join = given(Ordering::Equal);
                    let sides = [index - 1, index + 1].map(|index| sign_of(index).map(given));
                    if !sides.iter().flatten().any(|side| *side == on_the_join) {
                        parts.push((Self::whole(on_the_join, low.clone(), high.clone()), true));
                    }
                }
                Run::Unsure(low, high) => {
                    parts.push((
                        Self::whole(self.formulas.clone(), low.clone(), high.clone()),
                        false,
                    ));
                }
            }
        }
        Ok(parts)
    }
}
