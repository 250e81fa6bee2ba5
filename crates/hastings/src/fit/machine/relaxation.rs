//! The least largest error when some coordinates are fixed and the rest may be any real numbers.
//!
//! This is a linear programme, and a very degenerate one whenever a single point decides the
//! error. So it is posed as the least `level² + (TIE_BREAK |y|)²`, which has the same level to six
//! digits and picks the solution nearest the least-squares one, `y = 0`. The method is the dual
//! active-set method of Goldfarb and Idnani: it can go on from a solution after a constraint is
//! added, and its objective only rises, so it can stop at a cutoff.

use crate::real::vector::{add_multiple, dot, length, rotated, rotation};

const TIE_BREAK: f64 = 2e-4;
const TOLERANCE: f64 = 1e-8;

/// The constraint `low <= normal · y <= high`; a soft one is widened by the level on each side.
#[derive(Clone)]
pub(crate) struct Slab {
    pub normal: Vec<f64>,
    pub low: f64,
    pub high: f64,
    pub soft: bool,
}

/// A count of the multiplications that may still be spent, which makes the search repeatable.
#[derive(Clone, Copy)]
pub(crate) struct Budget(pub usize);

impl Budget {
    pub fn spend(&mut self, work: usize) {
        self.0 = self.0.saturating_sub(work);
    }

    pub fn is_spent(&self) -> bool {
        self.0 == 0
    }
}

/// The shortest vector `(y, level / TIE_BREAK)` that meets the constraints added so far.
#[derive(Clone)]
pub(crate) struct Relaxation {
    point: Vec<f64>,
    /// An orthonormal frame, row after row. The first rows span the active normals.
    frame: Vec<f64>,
    /// The active normals in that frame, row after row: a lower triangle.
    active: Vec<f64>,
    /// The multiplier of each active constraint. It is infinite for an equation, which stays.
    multipliers: Vec<f64>,
}

impl Relaxation {
    pub fn new(dimension: usize) -> Self {
        let size = dimension + 1;
        let frame = (0..size * size).map(|index| f64::from(index % (size + 1) == 0)).collect();
        Self { point: vec![0.0; size], frame, active: Vec::new(), multipliers: Vec::new() }
    }

    pub fn y(&self) -> &[f64] {
        &self.point[..self.point.len() - 1]
    }

    pub fn level(&self) -> f64 {
        self.point[self.point.len() - 1] * TIE_BREAK
    }

    /// The root of the objective: a shade more than the level.
    pub fn bound(&self) -> f64 {
        length(&self.point) * TIE_BREAK
    }

    /// Adds the equation `y[index] = value`.
    pub fn fix(mut self, index: usize, value: f64) -> Option<Self> {
        let gap = value - self.point[index];
        let mut normal = vec![0.0; self.point.len()];
        normal[index] = gap.signum();
        self.enter(&normal, gap.abs(), f64::INFINITY)?;
        Some(self)
    }

    /// Meets every slab; or gives `None` if that cannot be done with a bound below `cutoff`.
    pub fn solve(mut self, slabs: &[Slab], cutoff: f64, budget: &mut Budget) -> Option<Self> {
        let size = self.point.len();
        for _ in 0..50 * size {
            if self.bound() >= cutoff || self.bound().is_nan() {
                return None;
            }
            budget.spend((slabs.len() + 8 * size) * (size + 4));
            let (y, level) = (self.y(), self.level());
            let (mut worst, mut gap) = (None, TOLERANCE);
            for slab in slabs {
                let (value, slack) = (dot(&slab.normal, y), if slab.soft { level } else { 0.0 });
                let (below, above) = (slab.low - value, value - slab.high);
                if below - slack > gap || above - slack > gap {
                    gap = below.max(above) - slack;
                    worst = Some((slab, if below > above { 1.0 } else { -1.0 }));
                }
            }
            let Some((slab, sign)) = worst else { return Some(self) };
            let slope = if slab.soft { TIE_BREAK } else { 0.0 };
            let normal: Vec<_> = slab.normal.iter().map(|a| sign * a).chain([slope]).collect();
            self.enter(&normal, gap, 0.0)?;
        }
        None
    }

    /// Raises `normal · point` by `gap`, releasing the constraints that no longer press.
    fn enter(&mut self, normal: &[f64], mut gap: f64, mut multiplier: f64) -> Option<()> {
        let size = self.point.len();
        loop {
            crate::watch::checkpoint();
            let count = self.multipliers.len();
            let mut parts: Vec<_> = self.frame.chunks(size).map(|row| dot(row, normal)).collect();
            let mut rates = parts[..count].to_vec();
            for (index, row) in self.active.chunks(size).enumerate().rev() {
                rates[index] /= row[index];
                let rate = rates[index];
                add_multiple(&mut rates[..index], -rate, row);
            }
            let release = (0..count)
                .filter(|&index| rates[index] > 0.0)
                .map(|index| (self.multipliers[index].max(0.0) / rates[index], index))
                .min_by(|a, b| a.0.total_cmp(&b.0));
            let freedom = dot(&parts[count..], &parts[count..]);
            let whole = if freedom > 1e-22 { gap / freedom } else { f64::INFINITY };
            let release = release.filter(|(step, _)| *step < whole);
            let step = Some(release.map_or(whole, |(step, _)| step)).filter(|s| s.is_finite())?;
            for (part, row) in parts.iter().zip(self.frame.chunks(size)).skip(count) {
                add_multiple(&mut self.point, step * part, row);
            }
            add_multiple(&mut self.multipliers, -step, &rates);
            (multiplier, gap) = (multiplier + step, gap - step * freedom);
            if let Some((_, index)) = release {
                self.release(index);
                continue;
            }
            for index in (count + 1..size).rev() {
                let (cos, sin) = rotation(parts[index - 1], parts[index]);
                parts[index - 1] = rotated(parts[index - 1], parts[index], cos, sin).0;
                parts[index] = 0.0;
                self.turn_frame(index - 1, cos, sin);
            }
            self.active.extend(parts);
            self.multipliers.push(multiplier);
            return Some(());
        }
    }

    fn release(&mut self, first: usize) {
        let size = self.point.len();
        self.multipliers.remove(first);
        self.active.drain(first * size..(first + 1) * size);
        for index in first..self.multipliers.len() {
            let diagonal = index * (size + 1);
            let (cos, sin) = rotation(self.active[diagonal], self.active[diagonal + 1]);
            for row in self.active.chunks_mut(size).skip(index) {
                (row[index], row[index + 1]) = rotated(row[index], row[index + 1], cos, sin);
            }
            self.turn_frame(index, cos, sin);
        }
    }

    /// Rotates rows `index` and `index + 1` of the frame.
    fn turn_frame(&mut self, index: usize, cos: f64, sin: f64) {
        let size = self.point.len();
        let (first, second) = self.frame[index * size..][..2 * size].split_at_mut(size);
        for (a, b) in first.iter_mut().zip(second) {
            (*a, *b) = rotated(*a, *b, cos, sin);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The error of `y[0] + y[1] x` against `x²`, at points of [0, 1].
    fn parabola() -> Vec<Slab> {
        let slab = |x: f64| Slab { normal: vec![1.0, x], low: x * x, high: x * x, soft: true };
        (0..=20).map(|index| slab(f64::from(index) / 20.0)).collect()
    }

    fn solve(start: Relaxation, slabs: &[Slab]) -> Option<Relaxation> {
        start.solve(slabs, f64::INFINITY, &mut Budget(0))
    }

    #[test]
    fn it_finds_the_best_line_and_goes_on_from_it() {
        let free = solve(Relaxation::new(2), &parabola()).unwrap();
        assert!((free.level() - 0.125).abs() < 1e-7 && (free.y()[1] - 1.0).abs() < 1e-7);
        let flat = solve(free.fix(1, 0.0).unwrap(), &parabola()).unwrap();
        assert!((flat.level() - 0.5).abs() < 1e-7 && (flat.y()[0] - 0.5).abs() < 1e-7);
    }

    #[test]
    fn a_hard_slab_does_not_give_way() {
        let mut slabs = parabola();
        slabs.push(Slab { normal: vec![1.0, 0.0], low: 0.25, high: 1.0, soft: false });
        let held = solve(Relaxation::new(2), &slabs).unwrap();
        assert!(held.y()[0] > 0.25 - 1e-7 && held.level() > 0.25);
        assert!(held.fix(0, 0.0).and_then(|fixed| solve(fixed, &slabs)).is_none());
    }
}
