//! Whether results rise and fall with the function.

use super::Trial;
use super::block::{Block, Column, LANES};
use super::ladder::Ladder;
use crate::real::{Ball, Double};
use crate::routine::vector::vectorised;

/// The most steps against the reference's direction that a job looks into.
const MAX_INQUIRIES: u32 = 16;

/// A lane of a block: its argument, its result and its reference.
pub(super) type Lane = (u64, Double, Double);

/// A search for two neighbouring arguments whose results are in the wrong order.
#[derive(Default)]
pub(super) struct Order {
    /// The last lane seen, for each result and sign.
    pub(super) last: [[Option<Lane>; 2]; 2],
    inquiries: u32,
    pub(super) broken_at: Option<u64>,
}

impl Trial<'_> {
    /// Whether the results at two arguments are in the wrong order, where the function is monotone.
    fn is_disordered(&self, result: usize, from: Lane, to: Lane, negative: bool) -> Option<bool> {
        let ladder = Ladder(self.argument);
        let (first, second) = (ladder.rung(from.0), ladder.rung(to.0));
        let mut values: Vec<Ball> = Vec::new();
        for rung in [first.checked_sub(1)?, first, second, second.checked_add(1)?] {
            let x = self.argument.decode(ladder.bits(rung, negative))?;
            values.push(self.truths[result].enclose(&x, 320));
        }
        let rises = (to.1 + -from.1).high > 0.0;
        let opposes = |step: Ball| if rises { step.is_negative() } else { step.is_positive() };
        Some(values.windows(2).all(|pair| opposes(&pair[1] - &pair[0])))
    }
}

/// Whether results that differ by `rise` may be out of order, if the references differ by `slope`.
#[inline(always)]
fn suspect(rise: f64, slope: f64) -> bool {
    (rise > 0.0) & (slope <= 0.0) | (rise < 0.0) & (slope >= 0.0)
}

impl Order {
    pub(super) fn check(&mut self, trial: &Trial<'_>, result: usize, block: &Block) {
        let Block { results: y, reference: r, len, .. } = block;
        let lane = |lane: usize| (block.arguments[lane], y.get(lane), r.get(lane));
        let before = self.last[result][usize::from(block.negative)].replace(lane(len - 1));
        let x = |bits| trial.argument.to_f64(bits);
        // Past this spacing, neighbours say nothing about a sine's direction.
        let reach = trial.period(result).map_or(f64::INFINITY, |turn| turn / 16.0);
        let is_sparse = *len > 1
            && (x(block.arguments[len - 1]) - x(block.arguments[0])).abs() > reach * 4096.0;
        if self.broken_at.is_some() || self.inquiries >= MAX_INQUIRIES || is_sparse {
            return;
        }
        #[inline(always)]
        fn count(len: usize, step: impl Fn(&Column, usize) -> f64, y: &Column, r: &Column) -> u64 {
            (1..LANES.min(len)).map(|n| u64::from(suspect(step(y, n), step(r, n)))).sum()
        }
        let high = |v: &Column, n: usize| v.high[n] - v.high[n - 1];
        let suspects = match trial.scale.is_coarse() {
            true => vectorised!(count(*len, high, y, r)),
            false => vectorised!(count(*len, |v, n| high(v, n) + (v.low[n] - v.low[n - 1]), y, r)),
        };
        let inner = (1..if suspects > 0 { *len } else { 0 }).map(|n| (lane(n - 1), lane(n)));
        for (from, to) in before.map(|before| (before, lane(0))).into_iter().chain(inner) {
            if suspect((to.1 + -from.1).high, (to.2 + -from.2).high)
                && (x(to.0) - x(from.0)).abs() <= reach
                && self.inquiries < MAX_INQUIRIES
            {
                self.inquiries += 1;
                if trial.is_disordered(result, from, to, block.negative) == Some(true) {
                    self.broken_at = Some(to.0);
                    return;
                }
            }
        }
    }
}
