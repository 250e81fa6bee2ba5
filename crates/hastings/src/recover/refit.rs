//! Fits a residual by each recipe, in some microseconds: the search needs thousands of fits.

use std::f64::consts::PI;

use super::linear::least_squares;
use super::recipe::{Criterion, Divisor, Recipe};
use super::residual::Residual;
use super::set::Set;
use crate::real::horner;
use crate::real::vector::dot;

/// A sum over more points than this is taken as an integral that reaches half a step further.
const MOST_SUMMED: u32 = 300;

/// How a set differs from what a recipe makes.
pub(super) struct Refit {
    /// The set's polynomial less the recipe's, at the points asked for.
    pub difference: Vec<f64>,
    /// The root mean square of the recipe's own error.
    pub error: f64,
}

/// A weighted fit in the free powers. With s the lowest of them, the unknowns multiply
/// xˢ Tⱼ(t), where t runs from −1 to 1 as x, or x² for a set with parity, crosses the interval.
struct Problem<'a> {
    residual: &'a Residual<'a>,
    recipe: &'a Recipe,
    interval: [f64; 2],
    symmetric: bool,
    lowest: i32,
    /// The free powers less the lowest, if there are gaps between them.
    gapped: Option<Vec<i32>>,
    count: usize,
    /// The part of the difference that is known beforehand, in monomials.
    known: Vec<f64>,
    /// The residual's series less that part.
    series: Vec<f64>,
    /// The terms that the weight is taken from, less that part.
    divisor: Vec<f64>,
}

/// The weighted basis and residual at some points, a row a point.
#[derive(Default)]
struct Rows {
    entries: Vec<f64>,
    weights: Vec<f64>,
    /// The sign of the function, where that is the divisor.
    signs: Vec<bool>,
}

pub(super) fn refit(
    set: &Set,
    residual: &Residual,
    recipe: &Recipe,
    interval: [f64; 2],
    points: &[f64],
) -> Option<Refit> {
    if recipe.criterion == Criterion::Taylor {
        let series = residual.series.get(..=set.degree() as usize)?;
        return Some(Refit {
            difference: points.iter().map(|x| horner(series, x)).collect(),
            error: 0.0,
        });
    }
    let summed = recipe.grid.filter(|&points| points <= MOST_SUMMED);
    let overhang = match (recipe.grid, summed) {
        (Some(points), None) => (interval[1] - interval[0]) / f64::from(2 * (points - 1)),
        _ => 0.0,
    };
    let interval = [interval[0] - overhang, interval[1] + overhang];
    let problem = Problem::new(set, residual, recipe, interval)?;
    let size = 3 * problem.count + problem.lowest as usize + 10;
    let (rows, unknowns) = match recipe.criterion {
        Criterion::Minimax => problem.minimax(2 * size - 8)?,
        criterion => {
            let rows =
                problem.rows((0..size).map(|node| PI * (node as f64 + 0.5) / size as f64))?;
            let unknowns = match (criterion, summed) {
                (Criterion::Interpolation { nodes, extrema }, _) => {
                    problem.interpolate(nodes, extrema)?
                }
                (_, Some(points)) => problem.on_grid(points)?,
                (Criterion::LeastSquares, _) => {
                    problem.solve(&rows, &fejer_roots(size, set.symmetric))
                }
                _ => problem.solve(&rows, &vec![1.0; size]),
            };
            (rows, unknowns)
        }
    };
    let errors = problem.errors(&rows, &unknowns);
    let squares = errors.iter().zip(&rows.weights).map(|(error, weight)| (error / weight).powi(2));
    let error = (squares.sum::<f64>() / errors.len() as f64).sqrt();
    let mut basis = Vec::new();
    let difference = points.iter().map(|&x| {
        basis.clear();
        problem.basis(x, x.powi(problem.lowest), &mut basis);
        horner(&problem.known, &x) + dot(&basis, &unknowns)
    });
    Some(Refit { difference: difference.collect(), error }).filter(|refit| refit.error.is_finite())
}

/// The square roots of the weights of Fejér's rule for an integral over Chebyshev nodes.
fn fejer_roots(count: usize, half: bool) -> Vec<f64> {
    let all = if half { 2 * count } else { count };
    let weight = |node: usize| {
        let turn = libm::cos(2.0 * PI * (node as f64 + 0.5) / all as f64);
        let (mut last, mut this, mut sum) = (1.0, turn, 1.0);
        for k in 1..=all / 2 {
            sum -= 2.0 * this / (4 * k * k - 1) as f64;
            (last, this) = (this, 2.0 * turn * this - last);
        }
        sum.sqrt()
    };
    (0..count).map(weight).collect()
}

impl<'a> Problem<'a> {
    fn new(
        set: &Set,
        residual: &'a Residual<'a>,
        recipe: &'a Recipe,
        interval: [f64; 2],
    ) -> Option<Self> {
        let free = &set.terms[recipe.pinned..];
        let lowest = free[0].power as i32;
        let step = if set.symmetric { 2 } else { 1 };
        let above: Vec<i32> = free.iter().map(|term| term.power as i32 - lowest).collect();
        let gapped = (above[free.len() - 1] != step * (free.len() as i32 - 1)).then_some(above);
        let mut known = vec![0.0; lowest as usize + 1];
        for term in &set.terms[..recipe.pinned] {
            known[term.power as usize] = *residual.series.get(term.power as usize)?;
        }
        if recipe.exact_end {
            let end = interval[1];
            known[lowest as usize] = (residual.at(end) - horner(&known, &end)) / end.powi(lowest);
        }
        let less_known = |terms: &[f64]| -> Vec<f64> {
            terms
                .iter()
                .zip(known.iter().chain(std::iter::repeat(&0.0)))
                .map(|(term, known)| term - known)
                .collect()
        };
        let (series, mut divisor) =
            (less_known(&residual.series), less_known(&residual.polynomial));
        if recipe.divisor == Divisor::Remainder {
            divisor[..lowest as usize].fill(0.0);
        }
        let count = free.len() - usize::from(recipe.exact_end);
        let sound = interval[0] < interval[1] && !(recipe.exact_end && gapped.is_some());
        sound.then_some(Self {
            residual,
            recipe,
            interval,
            symmetric: set.symmetric,
            lowest,
            gapped,
            count,
            known,
            series,
            divisor,
        })
    }

    /// The argument at which t is the cosine of `angle`, but never quite 0, where weights have poles.
    fn argument(&self, angle: f64) -> f64 {
        let [low, high] = self.interval;
        if self.symmetric {
            return high * libm::cos(angle / 2.0).max(1e-6);
        }
        let x = (low + high) / 2.0 + (high - low) / 2.0 * libm::cos(angle);
        let least = 1e-11 * (high - low);
        let x = x.clamp(low, high);
        if x.abs() >= least { x } else { least.copysign(low + high) }
    }

    fn basis(&self, x: f64, factor: f64, row: &mut Vec<f64>) {
        let [low, high] = self.interval;
        if let Some(powers) = &self.gapped {
            return row.extend(
                powers.iter().map(|&power| factor * (x / low.abs().max(high.abs())).powi(power)),
            );
        }
        let t = if self.symmetric {
            2.0 * (x / high).powi(2) - 1.0
        } else {
            (2.0 * x - low - high) / (high - low)
        };
        let (mut this, mut next) = (1.0, t);
        for _ in 0..self.count {
            row.push(factor * if self.recipe.exact_end { 1.0 - next } else { this });
            (this, next) = (next, 2.0 * t * next - this);
        }
    }

    fn rows(&self, angles: impl Iterator<Item = f64>) -> Option<Rows> {
        let mut rows = Rows::default();
        for x in angles.map(|angle| self.argument(angle)) {
            let residual = if self.residual.is_in_core(x) {
                horner(&self.series, &x)
            } else {
                self.residual.at(x) - horner(&self.known, &x)
            };
            let power = x.powi(self.lowest);
            let divisor = match self.recipe.divisor {
                Divisor::Power(power) => x.powi(power as i32),
                _ => horner(&self.divisor, &x) - residual,
            };
            // With the sign of xˢ taken out, the basis is a Haar system even across 0.
            let weight = power.signum() / divisor.abs();
            self.basis(x, weight * power, &mut rows.entries);
            rows.entries.push(weight * residual);
            rows.weights.push(weight);
            if x > 0.0 || self.interval[1] <= 0.0 {
                rows.signs.push(divisor > 0.0);
            }
        }
        // Relative error means nothing across a zero of the function.
        let crosses = rows.signs.windows(2).any(|pair| pair[0] != pair[1]);
        (!crosses && rows.entries.iter().all(|entry| entry.is_finite())).then_some(rows)
    }

    fn errors(&self, rows: &Rows, unknowns: &[f64]) -> Vec<f64> {
        rows.entries
            .chunks_exact(self.count + 1)
            .map(|row| row[self.count] - dot(row, unknowns))
            .collect()
    }

    fn solve(&self, rows: &Rows, scales: &[f64]) -> Vec<f64> {
        let width = self.count + 1;
        let mut matrix = Vec::with_capacity(rows.entries.len());
        for column in 0..width {
            matrix.extend(
                scales
                    .iter()
                    .enumerate()
                    .map(|(row, scale)| scale * rows.entries[row * width + column]),
            );
        }
        least_squares(matrix, scales.len()).unknowns
    }

    /// Least squares at equally spaced points.
    fn on_grid(&self, points: u32) -> Option<Vec<f64>> {
        let angle = |point: u32| {
            let t = 2.0 * f64::from(point) / f64::from(points - 1) - 1.0;
            if self.symmetric { 2.0 * libm::acos(t.abs()) } else { libm::acos(t) }
        };
        Some(self.solve(&self.rows((0..points).map(angle))?, &vec![1.0; points as usize]))
    }

    fn interpolate(&self, nodes: usize, extrema: bool) -> Option<Vec<f64>> {
        let fold = if self.symmetric { 2.0 } else { 1.0 };
        let (offset, parts) = if extrema { (0.0, nodes - 1) } else { (0.5, nodes) };
        let mut angles: Vec<f64> =
            (0..nodes).map(|node| fold * PI * (node as f64 + offset) / parts as f64).collect();
        if !self.symmetric {
            angles.sort_by(|&a, &b| self.argument(b).abs().total_cmp(&self.argument(a).abs()));
        }
        angles.truncate(self.count);
        Some(self.solve(&self.rows(angles.iter().copied())?, &vec![1.0; angles.len()]))
    }

    /// Remez's exchange, started from the truncated Chebyshev series.
    fn minimax(&self, size: usize) -> Option<(Rows, Vec<f64>)> {
        let spacing = PI / size as f64;
        let grid = self.rows((0..=size).map(|node| spacing * node as f64))?;
        let mut unknowns = self.solve(&grid, &vec![1.0; size + 1]);
        let mut level = 0.0;
        for _ in 0..10 {
            let peaks = alternating_peaks(&self.errors(&grid, &unknowns), self.count + 1);
            if peaks.len() <= self.count {
                break;
            }
            let reference = self.rows(peaks.iter().map(|peak| spacing * peak.0))?;
            let width = self.count + 1;
            let entry = |row: usize, column: usize| reference.entries[row * width + column];
            let mut matrix: Vec<f64> =
                (0..self.count * width).map(|at| entry(at % width, at / width)).collect();
            matrix.extend(peaks.iter().map(|peak| peak.1.signum()));
            matrix.extend((0..width).map(|row| entry(row, self.count)));
            unknowns = least_squares(matrix, width).unknowns;
            let last = std::mem::replace(&mut level, unknowns.pop()?.abs());
            if (level - last).abs() <= 1e-4 * level {
                break;
            }
        }
        Some((grid, unknowns))
    }
}

/// The places, between the samples, and the heights of at most `wanted` peaks of alternating sign.
fn alternating_peaks(errors: &[f64], wanted: usize) -> Vec<(f64, f64)> {
    let mut peaks: Vec<(usize, f64)> = Vec::new();
    for (at, &error) in errors.iter().enumerate().filter(|(_, error)| **error != 0.0) {
        match peaks.last_mut() {
            Some(last) if (last.1 > 0.0) == (error > 0.0) => {
                *last = if error.abs() > last.1.abs() { (at, error) } else { *last }
            }
            _ => peaks.push((at, error)),
        }
    }
    while peaks.len() > wanted {
        let height = |at: usize| peaks[at].1.abs();
        let last = peaks.len() - 1;
        let lowest = (0..=last).min_by(|&a, &b| height(a).total_cmp(&height(b))).unwrap_or(0);
        let doomed = if last == wanted || lowest == 0 || lowest == last {
            let end = if height(0) < height(last) { 0 } else { last };
            end..end + 1
        } else if height(lowest - 1) < height(lowest + 1) {
            lowest - 1..lowest + 1
        } else {
            lowest..lowest + 2
        };
        peaks.drain(doomed);
    }
    // The error is nearly a cosine of the angle, so a cosine is laid through each peak's samples.
    let vertex = |(at, height): (usize, f64)| {
        let offset = errors.get(at.wrapping_sub(1)).zip(errors.get(at + 1)).map(|(left, right)| {
            let step = libm::acos((left + right) / (2.0 * height));
            libm::atan((right - left) / (2.0 * height * libm::sin(step))) / step
        });
        (at as f64 + offset.filter(|offset| offset.abs() < 1.0).unwrap_or(0.0), height)
    };
    peaks.into_iter().map(vertex).collect()
}
