//! The largest of a bound over the range of one variable, by halving cells until it is sharp.

use rayon::prelude::*;

use super::{Bounds, larger};
use crate::bound::Obstacle;
use crate::bound::arithmetic::Extended;
use crate::routine::Type;

/// The narrow cells that are tried first, in all.
const PROBES: usize = 24;
/// A narrow cell has this share of the width of the cell that it stands for.
const NARROW: f64 = 1.0 / 8192.0;
/// No cell is cut below this width.
const FINEST: f64 = 1e-21;
/// The most cells for one case.
const MOST_CELLS: u32 = 20_000;

/// The first and the last value of a variable.
pub(super) type Cell = [f64; 2];

pub(super) struct Cover<'a, Case> {
    /// The type of the ends of cells.
    pub ty: Type,
    /// Whether the variable is a positive float, whose bits may matter. Cells are then cut where
    /// those carry, and otherwise in the middle.
    pub by_bits: bool,
    /// The point near which cells may have to be much narrower.
    pub origin: f64,
    /// Which of the bounds is to be sharp, and the most that it may be.
    pub chosen: usize,
    pub limit: Extended,
    /// A bound may be this many times the largest on a narrow cell, to save cutting further.
    pub slack: f64,
    /// The bounds over a cell, if any are found.
    pub bounds: &'a (dyn Fn(&Case, Cell) -> Option<Bounds> + Sync),
}

/// A cell of several floats of one sign, cut where the highest bit that differs changes.
pub(super) fn halves_by_bits(ty: Type, [low, high]: Cell) -> Option<[Cell; 2]> {
    let [first, last] = [low, high].map(|end| ty.ordinal(end));
    let place = (first ^ last).checked_ilog2()?;
    let cut = last >> place << place;
    Some([[low, ty.at_ordinal(cut - 1)], [ty.at_ordinal(cut), high]])
}

/// How far one case has got.
struct Progress {
    /// The largest bound on a narrow cell.
    floor: Extended,
    cells: u32,
}

impl<Case: Sync> Cover<'_, Case> {
    /// The largest bounds over the range of each case.
    pub fn run(&self, cases: &[(Case, Cell)]) -> Result<Bounds, Obstacle> {
        let mut floor = Extended::ZERO;
        for n in 0..PROBES.min(8 * cases.len()) {
            let (case, cell) = &cases[n * 7 % cases.len()];
            floor = floor.max(self.probe(case, *cell, (0.999 + 0.618 * n as f64).fract())?);
        }
        let each = |(case, cell): &(Case, Cell)| {
            self.split(case, *cell, &mut Progress { floor, cells: 0 })
        };
        // A few at a time, so that a failure ends the work soon, and is always the same failure.
        cases.chunks(8).try_fold([Extended::ZERO; 3], |all, some| {
            let found: Vec<_> = some.par_iter().map(each).collect();
            found.into_iter().try_fold(all, |all, bounds| Ok(larger(all, bounds?)))
        })
    }

    /// The bound on a narrow cell, this share of the way along a wide one.
    fn probe(&self, case: &Case, [low, high]: Cell, share: f64) -> Result<Extended, Obstacle> {
        let at = |share: f64| self.ty.round(low + (high - low) * share).clamp(low, high);
        let start = at(share);
        let width = (high - low).min((start - self.origin).abs()) * NARROW;
        let size = |cell| (self.bounds)(case, cell).map(|bounds| bounds[self.chosen]);
        match size([start, self.ty.round(start + width).min(high)]) {
            // A narrow cell may straddle a change of path or of binade, but not on both sides.
            Some(found) if found > self.limit => {
                let other = at(share * (1.0 - 8.0 * NARROW));
                match size([other, self.ty.round(other + width / 16.0).min(high)]) {
                    Some(found) if found > self.limit => Err(Obstacle::TooLarge),
                    found => Ok(found.unwrap_or(Extended::ZERO)),
                }
            }
            found => Ok(found.unwrap_or(Extended::ZERO)),
        }
    }

    fn halves(&self, [low, high]: Cell) -> Option<[Cell; 2]> {
        let ty = self.ty;
        if self.by_bits {
            return halves_by_bits(ty, [low, high]);
        }
        let middle = ty.round(low.midpoint(high));
        (low < middle && middle < high && high - low > FINEST)
            .then_some([[low, middle], [middle, high]])
    }

    fn split(&self, case: &Case, cell: Cell, progress: &mut Progress) -> Result<Bounds, Obstacle> {
        crate::watch::checkpoint();
        progress.cells += 1;
        if progress.cells > MOST_CELLS {
            return Err(Obstacle::Work);
        }
        let halves = self.halves(cell);
        if let Some(bounds) = (self.bounds)(case, cell) {
            let size = bounds[self.chosen];
            let is_sharp =
                |floor: Extended| size <= floor.mul_down(self.slack.into()).min(self.limit);
            let is_narrow = cell[1] - cell[0] < (cell[0] - self.origin).abs() * NARROW;
            if is_narrow || halves.is_none() {
                progress.floor = progress.floor.max(size);
                return (size <= self.limit).then_some(bounds).ok_or(Obstacle::TooLarge);
            } else if !is_sharp(progress.floor) {
                progress.floor = progress.floor.max(self.probe(case, cell, 0.53)?);
            }
            if is_sharp(progress.floor) {
                return Ok(bounds);
            }
        }
        let [first, second] = halves.ok_or(Obstacle::Unbounded)?;
        Ok(larger(self.split(case, second, progress)?, self.split(case, first, progress)?))
    }
}
