//! The stages of a power that have one argument each. Each is proved on a slice of the program.

use super::super::datum::{Datum, half_place};
use super::super::error::Errors;
use super::classes::{self, Walker};
use super::cover::{Cell, Cover, halves_by_bits};
use super::{Bounds, Limit, larger};
use crate::bound::arithmetic::{Extended, Model};
use crate::bound::{Obstacle, Truth};
use crate::routine::{Program, Type, Value};

/// The most cuts within binades, in proving a split.
const MOST_CUTS: u32 = 256;

/// The ranges of e and m, where |x| = 2^e m exactly and e is whole.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Split {
    pub e: Cell,
    pub m: Cell,
}

/// Proves that a slice from x to e and m splits each x of these signs, from a magnitude `least` up.
pub(super) fn split(slice: &Program, least: f64, signs: &[f64]) -> Option<Split> {
    let (ty, walker, &[e, m]) = (slice.argument_type(), Walker::new(slice), slice.results()) else {
        return None;
    };
    let (mut all, mut cuts) = (Split { e: [0.0; 2], m: [1.0; 2] }, MOST_CUTS);
    for binade in libm::ilogb(least)..=ty.bias() as i32 {
        let [start, next] = [binade, binade + 1].map(|binade| libm::ldexp(1.0, binade));
        let end = ty.at_ordinal(ty.ordinal(next) - 1);
        let signed = |&sign: &f64| if sign < 0.0 { [-end, -start] } else { [start, end] };
        let mut cells: Vec<Cell> = signs.iter().map(signed).collect();
        while let Some(cell) = cells.pop() {
            let (x, line) = classes::variable(ty, cell);
            let size = if cell[0] < 0.0 { line.neg() } else { line };
            let parts = walker.paths(&x, &[], |walk| Ok((walk.float(e)?.range, walk.float(m)?)));
            let Some(parts) = parts else {
                // An integer may wrap round part of the way along.
                cuts = cuts.checked_sub(1)?;
                cells.extend(halves_by_bits(ty, cell)?);
                continue;
            };
            for (e, m) in parts {
                let is_whole = e[0] == e[1] && e[0].fract() == 0.0 && e[0].abs() < 2000.0;
                (is_whole && m.range[0] >= 0.5 && m.range[1] <= 2.0).then_some(())?;
                // Two floats that differ by less than this are equal.
                let gap = m.model.clone().scaled(e[0] as i64).sub(&size).mag();
                (gap <= Extended::from(start).scaled(-70)).then_some(())?;
                let join = |a: Cell, b: Cell| [a[0].min(b[0]), a[1].max(b[1])];
                all = Split { e: join(all.e, e), m: join(all.m, m.range) };
            }
        }
    }
    Some(all)
}

/// What is known of a pair h + l that stands for log2 m. At m = 1 both are zero, and h is not elsewhere.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Logarithm {
    /// |h + l - log2 m| is at most this times |h|.
    pub error: Extended,
    /// |l| is at most this times |h|.
    pub looseness: Extended,
    /// The least |h| but zero, and the greatest.
    pub sizes: [Extended; 2],
}

/// Bounds a slice from m to h and perhaps l, unless its error is above `limit`. `truth` is log2(1 + x).
pub(super) fn logarithm(
    slice: &Program,
    m: Cell,
    truth: &Truth,
    limit: Extended,
) -> Result<Logarithm, Obstacle> {
    let (ty, walker) = (slice.argument_type(), Walker::new(slice));
    let is_zero = |&bits: &u64| ty.to_f64(bits) == 0.0;
    if !slice.run(ty.nearest(1.0)).is_ok_and(|parts| parts.iter().all(is_zero)) {
        return Err(Obstacle::Special);
    }
    let bounds = |(): &(), cell: Cell| {
        let (m, line) = classes::variable(ty, cell);
        let paths = walker.paths(&m, &[], |walk| {
            slice.results().iter().map(|&part| walk.float(part)).collect::<Result<Vec<_>, _>>()
        })?;
        let truth = truth.model(&line.sub(&1.0.into()))?;
        paths.iter().try_fold([Extended::ZERO; 3], |all, parts| {
            (parts.iter().all(|part| part.is_finite()) && parts[0].mig() > 0.0).then_some(())?;
            let error = parts.iter().fold(truth.neg(), |sum, part| sum.add(&part.model));
            let error = error.polynomial_mag().add_up(error.uncertainty());
            let low = parts.get(1).map_or(0.0, |low| low.mag());
            let least = Extended::from(parts[0].mig());
            Some(larger(
                all,
                [error.div_up(least), Extended::from(low).div_up(least), Extended::ZERO],
            ))
        })
    };
    let beside = |way: i64| ty.at_ordinal(ty.ordinal(1.0) + way);
    let cases: Vec<_> = [((), [beside(1), m[1]]), ((), [m[0], beside(-1)])]
        .into_iter()
        .filter(|(_, m)| m[0] <= m[1])
        .collect();
    let cover =
        Cover { ty, by_bits: true, origin: 1.0, chosen: 0, limit, slack: 1.15, bounds: &bounds };
    let [error, looseness, _] = cover.run(&cases)?;

    // As log2 rises, |log2 m| is least beside 1 and greatest at an end; and it is within a known share of |h|.
    let doubt = Some(error.add_up(looseness))
        .filter(|&doubt| doubt < 0.5.into())
        .ok_or(Obstacle::TooLarge)?;
    let size = |m: f64| truth.model(&Model::from(m).sub(&1.0.into())).ok_or(Obstacle::Truth);
    let least =
        size(beside(-1))?.mig().min(size(beside(1))?.mig()).div_down(Extended::ONE.add_up(doubt));
    let most = size(m[0])?.mag().max(size(m[1])?.mag()).div_up(Extended::ONE.add_down(-doubt));
    Ok(Logarithm { error, looseness, sizes: [least, most] })
}

/// What the exponential is asked for: 2^(j/N + s), where r is within one rounding and `drift` of s.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Exponential {
    /// N.
    pub rows: u32,
    /// A bound on |r|.
    pub reach: f64,
    pub drift: Extended,
}

impl Exponential {
    /// Bounds a slice from r, and j if it is read, to a result from 1/2 to 4. `finish` turns the bounds
    /// on that into those on the whole power, and `truth` is 2^x.
    pub fn bounds(
        self,
        slice: &Program,
        truth: &Truth,
        limit: Limit,
        finish: &(dyn Fn(Bounds) -> Bounds + Sync),
    ) -> Result<Bounds, Obstacle> {
        let (ty, walker) = (slice.argument_type(), Walker::new(slice));
        let bounds = |&j: &u32, cell: Cell| {
            let (r, line) = classes::variable(ty, cell);
            let given = [(Value(1), Datum::Known(j.into()))];
            let paths = walker
                .paths(&r, &given[..slice.arity() - 1], |walk| walk.float(slice.results()[0]))?;
            let truth = truth.model(&line.add(&(f64::from(j) / f64::from(self.rows)).into()))?;
            // For |d| <= 1/2, |2^d - 1| <= |d| (ln 2 + |d|/2).
            let drift = self.drift.add_up(half_place(ty, cell[0].abs().max(cell[1].abs())));
            (drift <= 0.5.into()).then_some(())?;
            let share = drift.mul_up(drift.scaled(-1).add_up(0.693_148.into()));
            let truth = truth.clone().widened(truth.mag().mul_up(share)).into();
            paths.iter().try_fold([Extended::ZERO; 3], |all, digits| {
                (digits.range[0] >= 0.5 && digits.range[1] < 4.0).then_some(())?;
                Some(larger(all, finish(Errors::of(ty, Some(digits), &truth, false)?.whole)))
            })
        };
        let cases: Vec<_> = (0..self.rows).map(|j| (j, [-self.reach, self.reach])).collect();
        let (chosen, limit) = (limit.measure as usize, limit.size);
        Cover { ty, by_bits: false, origin: 0.0, chosen, limit, slack: 1.03, bounds: &bounds }
            .run(&cases)
    }
}

/// Tries every value of a counter, which is `rounder` + n for a multiple n of 1/`rows` within ±`reach`.
/// The `index` must be n `rows` modulo `rows`. The `factors` must be powers of two whose product is
/// 2^floor(n), and all but the last must keep a number from 1/2 to 4 among the normal numbers.
pub(super) fn check_scaling(
    ty: Type,
    (rounder, rows, reach): (f64, u32, i64),
    index: Option<&Program>,
    factors: &[Program],
) -> bool {
    let (rows, origin) = (i64::from(rows), ty.nearest(rounder) as i64);
    let counts: Vec<i64> = (-reach * rows..=reach * rows).collect();
    let counters: Vec<u64> = counts.iter().map(|count| (origin + count) as u64).collect();
    let results = |slice: &Program| slice.machine().map(0, &counters).into_iter().zip(&counts);
    let mut exponents = vec![0; counts.len()];
    for (n, factor) in factors.iter().enumerate() {
        for ((bits, count), exponent) in results(factor).zip(&mut exponents) {
            let field = (bits >> ty.fraction_bits()) as i64;
            *exponent += field - ty.bias();
            let is_right = match n + 1 == factors.len() {
                true => *exponent == count.div_euclid(rows),
                false => exponent.abs() < ty.bias() - 2,
            };
            if !is_right
                || bits.trailing_zeros() < ty.fraction_bits()
                || !(1..=2 * ty.bias()).contains(&field)
            {
                return false;
            }
        }
    }
    index.is_none_or(|index| results(index).all(|(j, count)| j == count.rem_euclid(rows) as u64))
        && !factors.is_empty()
}
