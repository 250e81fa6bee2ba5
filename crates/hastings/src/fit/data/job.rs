//! One shape fitted to a table.
//!
//! The coefficients are found on a small working set of rows, in multiprecision. A scan of all the
//! rows then adds the worst to the set, until none is worse than those in it.

use std::collections::BTreeMap;

use super::frame::Frame;
use super::points::{Scan, View};
use crate::approximation::Problem;
use crate::expr::Interval;
use crate::fit::machine::relaxation::{Budget, Relaxation, Slab};
use crate::fit::machine::terms::{Curve, Node, Sample, Term, polynomials};
use crate::prove::largest_error;
use crate::real::vector::add_multiple;
use crate::real::{Exact, Real};

/// The exchange stops when no row is worse than the working set by this share.
pub(super) const LEVELLED: f64 = 1e-7;
/// The best fit to rough numbers often has a pole that a zero all but cancels. So q may fall to no
/// less than this share of what it is at the rows next by. The error rises by about this share.
pub(super) const FLOOR: f64 = 1e-5;

/// How the search for a rational function ended.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Ending {
    Best,
    /// Only a pole at or between the rows would do better.
    HeldOffPole,
    Stalled,
}

pub(super) struct Job<'a> {
    pub view: &'a View<'a>,
    /// The range of x less the centre.
    range: Interval,
    pub terms: Vec<Term>,
    pub is_free: Vec<bool>,
    pub coefficients: Vec<Real>,
    /// The working set, by the index of each point.
    pub set: BTreeMap<usize, Node>,
    /// The first working set: it divides the rows into stretches that each hold about one peak.
    stretches: Vec<usize>,
    /// Set to approximate the terms' ideal coefficients, in place of the points.
    pub imitates: bool,
    pub ending: Ending,
}

impl<'a> Job<'a> {
    /// Starts from the terms' ideal coefficients, whose denominator has no zero in the range.
    pub fn new(
        view: &'a View<'a>,
        interval: &Interval,
        terms: Vec<Term>,
        is_free: Vec<bool>,
    ) -> Self {
        let coefficients =
            terms.iter().map(|term| Real::from_exact(&term.ideal, view.bits)).collect();
        let stretches: Vec<_> = view.spread(6 * terms.len() + 24).into_iter().collect();
        let (range, set) = (interval.shifted(&view.center), BTreeMap::new());
        let mut job = Self {
            view,
            range,
            terms,
            is_free,
            coefficients,
            set,
            stretches,
            imitates: false,
            ending: Ending::Best,
        };
        job.set = job.stretches.iter().map(|&index| (index, job.node(index))).collect();
        job
    }

    fn node(&self, index: usize) -> Node {
        let [x, y] = self.view.points.exact(index);
        let [x, value] =
            [x - &self.view.center, y].map(|value| Real::from_exact(&value, self.view.bits));
        let weight = match self.view.relative {
            true => Real::from(1) / &value,
            false => Real::from_f64(self.view.points.all[index].weight),
        };
        Node::new(Sample { x, value, weight }, &self.terms)
    }

    pub fn is_rational(&self) -> bool {
        self.terms.iter().any(|term| term.in_denominator)
    }

    pub fn free(&self) -> impl Iterator<Item = usize> {
        (0..self.terms.len()).filter(|&at| self.is_free[at])
    }

    /// The largest error in the working set.
    pub fn level(&self, coefficients: &[Real]) -> Real {
        let sizes = self.set.values().map(|node| node.error(&self.terms, coefficients).abs());
        sizes.fold(Real::ZERO, |most, size| if size <= most { most } else { size })
    }

    /// Whether the error is so small that even the coefficients of far-off powers are settled.
    pub fn is_exact(&self, level: &Real, noise: &Real) -> bool {
        *level < noise.scaled(64 - i64::from(self.view.bits / 2))
    }

    pub fn has_pole(&self, coefficients: &[Exact]) -> bool {
        let (_, Some(denominator)) = polynomials(&self.terms, coefficients) else { return false };
        let problem = Problem::new(Exact::ONE.into(), self.range.clone());
        largest_error(&problem, &Default::default(), Some(&denominator)).is_err()
    }

    pub fn scan(&self, coefficients: &[Exact]) -> Scan {
        let (numerator, denominator) = polynomials(&self.terms, coefficients);
        self.view.scan(&numerator, denominator.as_ref())
    }

    /// The worst points of a scan, if their errors are above `floor`.
    fn worst(&self, scan: &Scan, floor: f64) -> Vec<usize> {
        let mut worst = scan.extremes(&self.stretches);
        worst.retain(|&at| scan.errors[at].abs() > floor && !self.set.contains_key(&at));
        worst.sort_by(|a, b| scan.errors[*b].abs().total_cmp(&scan.errors[*a].abs()));
        worst.truncate(4 * self.terms.len() + 8);
        worst
    }

    pub fn gradient_frame(&self) -> Frame {
        let gradient = |node: &Node| node.linear_error(&self.terms, &self.coefficients).gradient;
        Frame::new(
            &self.set.values().map(gradient).collect::<Vec<_>>(),
            self.free(),
            self.view.bits,
        )
    }

    /// Minimax on all the rows. It gives up, returning false, once the error must pass `limit`.
    pub fn minimax(&mut self, limit: f64) -> bool {
        let frame = (!self.is_rational()).then(|| self.gradient_frame());
        let mut slopes = BTreeMap::new();
        let noise = self.view.noise();
        for _ in 0..30 {
            let level = match &frame {
                Some(frame) => self.level_polynomial(frame, &mut slopes, &noise),
                None => self.level_rational(&noise, FLOOR),
            };
            if level.to_f64() > limit * (1.0 + 10.0 * LEVELLED) {
                return false;
            }
            let floor = level.to_f64() * (1.0 + LEVELLED) + noise.to_f64();
            let worst = self.worst(&self.scan(&exact(&self.coefficients)), floor);
            if worst.is_empty() {
                return true;
            }
            for index in worst {
                self.set.insert(index, self.node(index));
            }
        }
        self.ending = Ending::Stalled;
        true
    }

    /// Minimax on the working set. Each pass gains about seven digits.
    fn level_polynomial(
        &mut self,
        frame: &Frame,
        slopes: &mut BTreeMap<usize, Vec<f64>>,
        noise: &Real,
    ) -> Real {
        let mut projects = slopes.is_empty();
        for (index, node) in &self.set {
            let gradient = || node.linear_error(&self.terms, &self.coefficients).gradient;
            slopes.entry(*index).or_insert_with(|| frame.slopes(&gradient()));
        }
        let mut level = self.level(&self.coefficients);
        for _ in 0..20 {
            if self.is_exact(&level, noise) {
                break;
            }
            let error =
                |node: &Node| (node.error(&self.terms, &self.coefficients) / &level).to_f64();
            let rows = self.set.values().map(error).zip(slopes.values());
            // Where the best is not unique, a start from least squares leads to the most natural.
            let step = if projects {
                let mut sum = vec![0.0; frame.0.len()];
                rows.for_each(|(error, slopes)| {
                    add_multiple(&mut sum, -error / self.set.len() as f64, slopes)
                });
                Some(sum)
            } else {
                let slab = |(error, slopes): (f64, &Vec<_>)| Slab {
                    normal: slopes.clone(),
                    low: -error,
                    high: -error,
                    soft: true,
                };
                solve(&rows.map(slab).collect::<Vec<_>>())
            };
            let Some(step) = step else { break };
            self.coefficients = frame.moved(&self.coefficients, &step, &level);
            let before = std::mem::replace(&mut level, self.level(&self.coefficients));
            let share = (&level / before).to_f64();
            if !projects && share > 0.99 {
                break;
            }
            projects &= share < 1e-6;
        }
        level
    }
}

fn solve(slabs: &[Slab]) -> Option<Vec<f64>> {
    let start = Relaxation::new(slabs.first()?.normal.len());
    Some(start.solve(slabs, f64::INFINITY, &mut Budget(0))?.y().to_vec())
}

pub(super) fn exact(values: &[Real]) -> Vec<Exact> {
    values.iter().map(Real::to_exact).collect()
}

impl Curve for Job<'_> {
    fn grid(&mut self, terms: &[Term]) -> Vec<Sample> {
        let sample = |node: &Node| match self.imitates {
            true => {
                Sample { value: node.ratio(terms, &self.coefficients).0, ..node.sample.clone() }
            }
            false => node.sample.clone(),
        };
        self.set.values().map(sample).collect()
    }

    fn peaks(&mut self, _: &[Term], coefficients: &[Exact]) -> Option<Vec<Sample>> {
        if self.has_pole(coefficients) {
            return None;
        } else if self.imitates || self.set.len() == self.view.points.all.len() {
            return Some(Vec::new());
        }
        let scan = self.scan(coefficients);
        let worst = self.worst(&scan, 0.9 * scan.worst().1);
        Some(worst.into_iter().map(|index| self.node(index).sample).collect())
    }
}
