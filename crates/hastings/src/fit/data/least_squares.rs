//! Least squares on every row, by the Gauss-Newton method.
//!
//! In a frame that is orthonormal on the working set the normal equations are well conditioned, so
//! they are summed in `f64`. The errors are accurate to far more, and each step refines the last.

use rayon::prelude::*;

use super::frame::Frame;
use super::job::{Job, exact};
use super::points::{BLOCK, Point, Scan};
use crate::fit::linear::solve;
use crate::real::vector::{add_multiple, dot};
use crate::real::{Ball, Real};

/// The steps end when one moves the errors by less than this share of their root mean square.
const SETTLED: f64 = 1e-8;
/// A rational function starts from a minimax fit whose denominator keeps well away from zero.
const START_FLOOR: f64 = 0.1;

impl Job<'_> {
    pub fn least_squares(&mut self) {
        let noise = self.view.noise();
        if self.is_rational() {
            self.level_rational(&noise, START_FLOOR);
        }
        let (mut frame, mut scan) = (self.gradient_frame(), self.scan(&exact(&self.coefficients)));
        for _ in 0..40 {
            let unit = scan.worst().1;
            let Some(step) = self.step(&frame, &scan, unit).filter(|_| unit > noise.to_f64())
            else {
                return;
            };
            let before = scan.sum_of_squares(unit);
            let part = |halvings: i64| {
                let next =
                    frame.moved(&self.coefficients, &step, &Real::from_f64(unit).scaled(-halvings));
                let scan = (!self.has_pole(&exact(&next))).then(|| self.scan(&exact(&next)))?;
                (scan.sum_of_squares(unit) <= before * (1.0 + 1e-13)).then_some((next, scan))
            };
            let Some(better) = (0..8).find_map(part) else { return };
            (self.coefficients, scan) = better;
            if dot(&step, &step) * scan.errors.len() as f64 <= SETTLED * SETTLED * before {
                return;
            } else if self.is_rational() {
                frame = self.gradient_frame();
            }
        }
    }

    /// The numerator and the denominator with these coefficients, as Chebyshev series.
    fn series(&self, coefficients: &[Real]) -> [Vec<f64>; 2] {
        [false, true].map(|below| {
            let mut dense = Vec::new();
            for (term, value) in
                self.terms.iter().zip(coefficients).filter(|(term, _)| term.in_denominator == below)
            {
                dense.resize(term.power as usize, Ball::ZERO);
                dense.push(value.clone().into());
            }
            self.view.series(&dense).terms.iter().map(|term| term.high).collect()
        })
    }

    /// The combination of the frame that best cancels the errors, in units of `unit`.
    fn step(&self, frame: &Frame, scan: &Scan, unit: f64) -> Option<Vec<f64>> {
        let changes: Vec<_> = frame.0.iter().map(|change| self.series(change)).collect();
        let [above, below] = self.series(&self.coefficients);
        let (size, view) = (changes.len(), self.view);
        let block = |(points, errors): (&[Point], &[f64])| {
            let mut sums = vec![0.0; size * (size + 1)];
            let (mut chebyshev, mut row) =
                (vec![0.0; above.len().max(below.len())], vec![0.0; size + 1]);
            for (point, error) in points.iter().zip(errors) {
                let t = view.t(point).high;
                let (mut before, mut now) = (t, 1.0);
                for value in &mut chebyshev {
                    (*value, before, now) = (now, now, 2.0 * t * now - before);
                }
                let divisor = if below.is_empty() { 1.0 } else { dot(&below, &chebyshev) };
                let scale = if view.relative { point.y.high } else { 1.0 / point.weight };
                let (ratio, weight) = (point.y.high + error * scale, 1.0 / (scale * divisor));
                for (slope, [p, q]) in row.iter_mut().zip(&changes) {
                    *slope = weight * (dot(p, &chebyshev) - ratio * dot(q, &chebyshev));
                }
                row[size] = -error / unit;
                for (sum, slope) in sums.chunks_mut(size + 1).zip(&row) {
                    add_multiple(sum, *slope, &row);
                }
            }
            sums
        };
        let blocks = view.points.all.par_chunks(BLOCK).zip(scan.errors.par_chunks(BLOCK));
        let mut sums = vec![0.0; size * (size + 1)];
        // Added in order, so that the result does not depend on the threads.
        blocks
            .map(block)
            .collect::<Vec<_>>()
            .iter()
            .for_each(|part| add_multiple(&mut sums, 1.0, part));
        let equation = |row: &[f64]| row.iter().map(|&entry| Real::from_f64(entry)).collect();
        let step: Vec<_> = solve(sums.chunks(size + 1).map(equation).collect())?
            .iter()
            .map(Real::to_f64)
            .collect();
        step.iter().all(|entry| entry.is_finite()).then_some(step)
    }
}
