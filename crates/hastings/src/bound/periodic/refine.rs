//! Branch and bound: cells are split until the worst of them stops improving.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::cell::{Analysis, Cell};
use crate::bound::arithmetic::{Extended, Interval};

/// The search ends once the bound is within this factor of what splitting could reach.
const TOLERANCE: f64 = 1.03;
/// The most cells that are bounded, beyond a few for each at the start. The bound holds when they run out, but is less sharp.
const MOST_CELLS: usize = 60_000;

/// What is asked of the search.
#[derive(Clone, Copy)]
pub(super) enum Aim {
    /// Only whether the error is within this.
    Decide(Extended),
    /// A sharp bound, and one within this if there is one.
    Sharpen(Option<Extended>),
}

#[derive(Clone, Copy)]
struct Bounded {
    cell: Cell,
    /// None stands for no bound at all.
    bound: Option<Extended>,
    /// Whether the split that made this cell left the bound much as it was.
    stalled: bool,
}

impl Bounded {
    fn within(&self, limit: Extended) -> bool {
        self.bound.is_some_and(|bound| bound <= limit)
    }

    fn improves_on(&self, other: &Self, factor: f64) -> bool {
        other.bound.map_or(self.bound.is_some(), |bound| self.within(bound.mul_down(factor.into())))
    }
}

impl Ord for Bounded {
    fn cmp(&self, other: &Self) -> Ordering {
        (self.bound.is_none(), self.bound).cmp(&(other.bound.is_none(), other.bound))
    }
}

impl PartialOrd for Bounded {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Bounded {
    fn eq(&self, other: &Self) -> bool {
        self.bound == other.bound
    }
}

impl Eq for Bounded {}

struct Search<'a, 'b> {
    analysis: &'a mut Analysis<'b>,
    cells: usize,
}

/// A bound on the error over all regions. When deciding, there is none unless it meets the aim.
pub(super) fn refine(analysis: &mut Analysis, aim: Aim) -> Option<Extended> {
    let mut search = Search { analysis, cells: 0 };
    let cells = search.analysis.cells();
    let most_cells = MOST_CELLS + 8 * cells.len();
    let mut open = BinaryHeap::new();
    // No splitting will bring the bound below this.
    let mut floor = Extended::ZERO;
    let enough = |floor: Extended| match aim {
        Aim::Decide(goal) => goal,
        Aim::Sharpen(goal) => {
            let near = floor.mul_up(TOLERANCE.into());
            goal.filter(|&goal| floor <= goal).map_or(near, |goal| goal.min(near))
        }
    };
    // Each cell is first followed down its worst side, which soon shows a routine to be too poor.
    let mut fresh = cells.into_iter();
    loop {
        let mut worst = match fresh.next() {
            Some(cell) => match search.bounded(cell, None) {
                Some(bounded) => bounded,
                None => continue,
            },
            None => match open.pop() {
                Some(worst)
                    if search.cells < most_cells && !Bounded::within(&worst, enough(floor)) =>
                {
                    worst
                }
                worst => {
                    let bound = worst.map_or(Some(floor), |worst| worst.bound)?.max(floor);
                    return Some(bound)
                        .filter(|&bound| !matches!(aim, Aim::Decide(goal) if bound > goal));
                }
            },
        };
        loop {
            if worst.within(enough(floor)) || search.cells >= most_cells {
                open.push(worst);
                break;
            }
            let Some(halves) = search.split(&worst) else {
                floor = floor.max(worst.bound?);
                break;
            };
            let [a, b] = halves.map(|cell| search.bounded(cell, Some(&worst)));
            open.extend(a.min(b));
            match a.max(b) {
                Some(worse) => worst = worse,
                None => break,
            }
        }
        if matches!(aim, Aim::Decide(goal) if floor > goal) {
            return None;
        }
    }
}

impl Search<'_, '_> {
    /// The cell with its bound, unless it has no arguments.
    fn bounded(&mut self, cell: Cell, parent: Option<&Bounded>) -> Option<Bounded> {
        crate::watch::checkpoint();
        self.cells += 1;
        let cell = self.analysis.trimmed(cell)?;
        let mut new = Bounded { cell, bound: self.analysis.bound(&cell), stalled: false };
        if let Some(parent) = parent {
            new.bound = new.min(*parent).bound;
            new.stalled = new.bound.is_some() && !new.improves_on(parent, 0.996);
        }
        Some(new)
    }

    /// The halves of a cell, unless it is too small to gain by being split.
    fn split(&mut self, whole: &Bounded) -> Option<[Cell; 2]> {
        // Over several binades of r, any k would seem to gain by its own least r.
        let Interval { low, high } = whole.cell.rest;
        let is_wide = whole.cell.vanishing && high.add_down(-low) > whole.cell.rest.mig();
        let first = if is_wide && whole.bound.is_some() { self.split_rest(whole) } else { None };
        first.or_else(|| self.split_count(whole)).or_else(|| self.split_rest(whole))
    }

    /// Splits the range of k, if a single k does notably better than all of them.
    fn split_count(&mut self, whole: &Bounded) -> Option<[Cell; 2]> {
        let (cell, (first, last)) = (whole.cell, whole.cell.twice_k);
        let stride = 2 * self.analysis.regions[cell.region].reduction.as_ref()?.divisions;
        let (near, far) = if first.abs() < last.abs() { (first, last) } else { (last, first) };
        if last - first <= near.abs() / 8 {
            return None;
        }
        let probe = self.bounded(Cell { twice_k: (far, far), ..cell }, None);
        if probe.is_some_and(|probe| !probe.improves_on(whole, 0.98)) {
            return None;
        }
        let middle = (near.abs() as f64 * far.abs() as f64).sqrt() as i64 * far.signum();
        let middle = first + (middle.clamp(first, last - stride) - first) / stride * stride;
        Some([(first, middle), (middle + stride, last)].map(|twice_k| Cell { twice_k, ..cell }))
    }

    fn split_rest(&self, whole: &Bounded) -> Option<[Cell; 2]> {
        let (cell, Interval { low, high }) = (whole.cell, whole.cell.rest);
        let region = &self.analysis.regions[cell.region];
        let all = region.reduction.as_ref().map_or(region.range, |reduction| reduction.rest);
        let size = if cell.vanishing { cell.rest.mag() } else { all.high.add_up(-all.low) };
        let depth = match whole.bound {
            Some(_) if whole.stalled => 6,
            Some(_) => 60,
            None => 16,
        };
        let finest = size.mul_up(Extended::power_of_two(-depth));
        if high.add_up(-low) <= finest {
            return None;
        }
        let mut middle = low.add_up(high).mul_up(0.5.into());
        if let (Some(least), Some(most)) =
            (cell.rest.mig().log2_floor(), cell.rest.mag().log2_floor())
            && cell.vanishing
            && most > least + 1
        {
            let power = Extended::power_of_two(least.midpoint(most).clamp(least + 1, most - 1));
            middle = if low > Extended::ZERO { power } else { -power };
        }
        let halves = [Interval { low, high: middle }, Interval { low: middle, high }];
        (low < middle && middle < high).then(|| halves.map(|rest| Cell { rest, ..cell }))
    }
}
