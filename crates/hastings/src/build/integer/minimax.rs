//! The best polynomial on one piece, in doubles. A search fits thousands, and proves none of them.

use std::f64::consts::PI;

use super::section::Section;
use crate::bound::typed::horner;

/// A polynomial for the u from `first` to `last`, in a variable that goes from -1 to 1 over them.
#[derive(Clone, Debug)]
pub(super) struct Piece {
    pub(super) first: i64,
    pub(super) last: i64,
    pub(super) terms: Vec<f64>,
    /// Its largest error, as a share of the budget.
    pub(super) error: f64,
}

impl Piece {
    /// Remez's exchange on a sample of the piece. There is none if the error exceeds `share`.
    pub(super) fn fit(
        section: &Section,
        [first, last]: [i64; 2],
        degree: usize,
        share: f64,
    ) -> Option<Self> {
        let (count, width) = (6 * degree as i64 + 10, (last - first).max(1) as f64);
        let mut places: Vec<i64> = if last - first <= 2 * count {
            (first..=last).collect()
        } else {
            let node = |n: i64| (1.0 - libm::cos(PI * n as f64 / count as f64)) / 2.0;
            let nodes = (0..=count).map(|n| first + (width * node(n)).round() as i64);
            nodes.chain(section.marks(first, last)).collect()
        };
        places.sort_unstable();
        places.dedup();
        // Between the nodes an error curve rises a little higher.
        let allowance = if places.len() as i64 > last - first { 1.0 } else { 1.04 };
        let point = |u: i64| {
            let value = Some(section.value(u as f64)).filter(|value| !value.is_nan())?;
            Some([(2 * u - first - last) as f64 / width, value, section.budget_at(value)])
        };
        let points: Vec<[f64; 3]> = places.into_iter().filter_map(point).collect();
        let (mut terms, error) = if points.len() <= degree + 1 {
            (interpolate(points.iter().map(|&[x, y, _]| (x, y)).collect()), 0.0)
        } else {
            exchange(&points, degree, share)?
        };
        terms.resize(degree + 1, 0.0);
        (error * allowance <= share).then_some(Self {
            first,
            last,
            terms,
            error: error * allowance,
        })
    }

    /// The coefficients in a variable v, where u is `first + start + stride × v`.
    pub(super) fn in_terms_of(&self, start: f64, stride: f64) -> Vec<f64> {
        let width = (self.last - self.first) as f64;
        let (a, b) = ((2.0 * start - width) / width.max(1.0), 2.0 * stride / width.max(1.0));
        let mut terms = vec![0.0; self.terms.len()];
        self.terms.iter().rev().for_each(|&term| multiply_add(&mut terms, a, b, term));
        terms
    }
}

/// Replaces p(x) by `(a + b x) p(x) + c`. The last term of p must be zero.
pub(super) fn multiply_add(terms: &mut [f64], a: f64, b: f64, c: f64) {
    for power in (0..terms.len()).rev() {
        terms[power] = a * terms[power] + if power == 0 { c } else { b * terms[power - 1] };
    }
}

/// Turns the values at some points into Newton's divided differences.
fn differences(points: &mut [(f64, f64)]) {
    for order in 1..points.len() {
        for n in (order..points.len()).rev() {
            points[n].1 = (points[n].1 - points[n - 1].1) / (points[n].0 - points[n - order].0);
        }
    }
}

fn interpolate(mut points: Vec<(f64, f64)>) -> Vec<f64> {
    differences(&mut points);
    let mut terms = vec![0.0; points.len()];
    points.iter().rev().for_each(|&(x, difference)| multiply_add(&mut terms, -x, 1.0, difference));
    terms
}

/// Each point is x, y and the error allowed. The levelled error is a lower bound, so a fit that
/// cannot keep within `share` is given up at once.
fn exchange(points: &[[f64; 3]], degree: usize, share: f64) -> Option<(Vec<f64>, f64)> {
    let mut chosen: Vec<usize> = Vec::new();
    for n in 0..degree + 2 {
        let x = -libm::cos(PI * n as f64 / (degree + 1) as f64);
        let least = chosen.last().map_or(0, |last| last + 1);
        let place = points.partition_point(|point| point[0] < x - 1e-9);
        chosen.push(place.clamp(least, points.len() - (degree + 2 - n)));
    }
    let mut best: Option<(Vec<f64>, f64)> = None;
    for _ in 0..3 * degree + 6 {
        let sign = |n: usize| if n.is_multiple_of(2) { 1.0 } else { -1.0 };
        let row = |of_value: f64, of_budget: f64| -> Vec<(f64, f64)> {
            let entry = |(n, &place): (usize, &usize)| {
                let [x, y, budget] = points[place];
                (x, of_value * y + of_budget * sign(n) * budget)
            };
            chosen.iter().enumerate().map(entry).collect()
        };
        let [values, budgets] = [row(1.0, 0.0), row(0.0, 1.0)].map(|mut row| {
            differences(&mut row);
            row[degree + 1].1
        });
        let level = values / budgets;
        if level.abs() > share || level.is_nan() {
            return None;
        }
        let terms = interpolate(row(1.0, -level)[..=degree].to_vec());
        let errors = points.iter().map(|&[x, y, budget]| (y - horner(&terms, x)) / budget);
        let (place, error) = errors.enumerate().max_by(|a, b| a.1.abs().total_cmp(&b.1.abs()))?;
        if best.as_ref().is_none_or(|best| error.abs() < best.1) {
            best = Some((terms, error.abs()));
        }
        if error.abs() <= 1.02 * level.abs() + 1e-3 || chosen.contains(&place) {
            break;
        }
        // The worst point takes the place of a neighbour of its own sign, so the signs alternate.
        let after = chosen.partition_point(|&known| known < place);
        let matches = |n: usize| (sign(n) * level >= 0.0) == (error >= 0.0);
        match after {
            0 if !matches(0) => drop((chosen.pop(), chosen.insert(0, place))),
            0 => chosen[0] = place,
            _ if matches(after - 1) => chosen[after - 1] = place,
            _ if after < chosen.len() => chosen[after] = place,
            _ => drop((chosen.remove(0), chosen.push(place))),
        }
    }
    best
}
