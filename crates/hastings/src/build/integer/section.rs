//! The part of a function that is left to approximate once the argument has been reduced.

use crate::bound::typed::Demand;
use crate::bound::typed::Reference;

/// The most places at which a function may have a kink that one piece looks at.
const MOST_MARKS: usize = 96;

/// `gain` times the true result at the code `origin + stride × u`, for each u from `first` to `last`.
#[derive(Clone, Copy)]
pub(super) struct Section<'a> {
    pub(super) reference: &'a Reference,
    pub(super) demand: &'a Demand,
    pub(super) origin: f64,
    pub(super) stride: f64,
    pub(super) gain: f64,
    pub(super) first: i64,
    pub(super) last: i64,
    /// The values beyond which the result saturates.
    pub(super) limits: (f64, f64),
    /// The error that the steps before the last rounding may make where the demand is strictest.
    pub(super) budget: f64,
    /// The budget for a larger value is at least `growth` times the value, less `offset`.
    pub(super) growth: f64,
    pub(super) offset: f64,
    /// Whether the value is rounded to the result as it is, and so can have the half added to it.
    pub(super) is_final: bool,
}

impl<'a> Section<'a> {
    /// The whole function, with a budget of `budget` where the least error is allowed.
    pub(super) fn whole(reference: &'a Reference, demand: &'a Demand, budget: f64) -> Self {
        let (least, greatest) = demand.within;
        let share =
            if demand.relative > 0.0 { budget / (demand.units - 0.5).max(budget) } else { 0.0 };
        Self {
            reference,
            demand,
            origin: 0.0,
            stride: 1.0,
            gain: 1.0,
            first: reference.codes.0,
            last: reference.codes.1,
            limits: match reference.result.is_phase() {
                true => reference.limits(),
                false => (least as f64, greatest as f64),
            },
            budget,
            growth: share * demand.relative,
            offset: share / 2.0,
            is_final: true,
        }
    }

    /// The greatest u, less the least.
    pub(super) fn span(&self) -> i64 {
        self.last - self.first
    }

    /// The same function of v from 0 to `last`, where u is `origin + stride × v`.
    pub(super) fn moved(&self, origin: f64, stride: f64, last: i64) -> Self {
        let origin = self.origin + self.stride * origin;
        Self { origin, stride: self.stride * stride, first: 0, last, ..*self }
    }

    /// The same with a share of the budget left, the rest being spent elsewhere.
    pub(super) fn keeping(&self, share: f64) -> Self {
        Self {
            budget: self.budget * share,
            growth: self.growth * share,
            offset: self.offset * share,
            ..*self
        }
    }

    /// The value, which may be infinite or NaN.
    pub(super) fn raw(&self, u: f64) -> f64 {
        self.gain * self.reference.estimate(self.origin + self.stride * u)
    }

    /// How far past a limit a value may go before it is cut off. A peak that just passes a limit,
    /// as a sine does, is thus left smooth.
    pub(super) fn margin(&self) -> f64 {
        let size = self.limits.1.max(-self.limits.0);
        2.0 * self.demand.allowed(if size.is_finite() { size } else { 0.0 }) + 2.0
    }

    /// The value to approximate, or NaN where any will do.
    pub(super) fn value(&self, u: f64) -> f64 {
        let value = self.raw(u).clamp(self.limits.0 - self.margin(), self.limits.1 + self.margin());
        if value.is_finite() { value } else { f64::NAN }
    }

    /// The error that is allowed before the last rounding, at a value.
    pub(super) fn budget_at(&self, value: f64) -> f64 {
        self.budget.max(self.growth * value.abs() - self.offset)
    }

    /// Each u from `first` to `last` beside which the function may have a kink or a jump.
    pub(super) fn marks(&self, first: i64, last: i64) -> Vec<i64> {
        let [a, b] = [first, last].map(|u| self.origin + self.stride * u as f64);
        let segments = &self.reference.segments;
        let [start, end] =
            [a.min(b), a.max(b)].map(|code| segments.partition_point(|s| s.first as f64 <= code));
        let chosen = segments[start..end].iter().step_by((end - start).div_ceil(MOST_MARKS).max(1));
        let codes = chosen.flat_map(|segment| [segment.first - 1, segment.first]);
        codes
            .map(|code| {
                (((code as f64 - self.origin) / self.stride).round() as i64).clamp(first, last)
            })
            .collect()
    }

    /// About `count` values of u from `first` to `last`, rising: evenly spread, and at the marks.
    pub(super) fn grid(&self, first: i64, last: i64, count: i64) -> Vec<i64> {
        if last - first <= count {
            return (first..=last).collect();
        }
        let mut grid = self.marks(first, last);
        grid.extend((0..=count).map(|n| {
            first + (i128::from(last - first) * i128::from(n) / i128::from(count)) as i64
        }));
        grid.sort_unstable();
        grid.dedup();
        grid
    }

    /// The least and the greatest value, as far as a sample shows.
    pub(super) fn extremes(&self) -> (f64, f64) {
        let grid = self.grid(self.first, self.last, 512);
        let highest = |sign: f64| {
            let height = |u: i64| (sign * self.value(u as f64)).max(f64::MIN);
            let place =
                (0..grid.len()).max_by(|&a, &b| height(grid[a]).total_cmp(&height(grid[b])));
            let place = place.unwrap_or(0);
            let closer = self.grid(
                grid[place.saturating_sub(1)],
                grid[(place + 1).min(grid.len() - 1)],
                256,
            );
            sign * closer.into_iter().map(height).fold(height(grid[place]), f64::max)
        };
        Some((highest(-1.0), highest(1.0))).filter(|ends| ends.0 <= ends.1).unwrap_or((0.0, 0.0))
    }

    /// The steepest slope, as far as a sample shows.
    pub(super) fn steepness(&self) -> f64 {
        let grid = self.grid(self.first, self.last, 512);
        let slope = |pair: &[i64]| {
            ((self.value(pair[1] as f64) - self.value(pair[0] as f64)) / (pair[1] - pair[0]) as f64)
                .abs()
        };
        grid.windows(2).map(slope).fold(0.0, f64::max)
    }

    /// Whether `left` and `right` agree, far within the budget, at scattered places from 0 to 1.
    pub(super) fn agree(&self, sides: impl Fn(f64) -> (f64, f64)) -> bool {
        let mut compared = 0;
        for n in 1..=24 {
            let (left, right) = sides((f64::from(n) * 0.618_033_988_749_895).fract());
            if left.is_finite() && right.is_finite() {
                if (left - right).abs() > self.budget.min(1.0) / 64.0 + 1e-11 * left.abs() {
                    return false;
                }
                compared += 1;
            }
        }
        compared >= 12
    }
}
