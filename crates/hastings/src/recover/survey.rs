//! Tries every layout against every function, and keeps the best leads.

use super::layout::{Basis, Layout, skip_cost};
use super::library::{LADDER, Shape, Target};
use super::linear::least_squares;
use super::profile::Profile;
use super::seeds::{self, Guess, Point, rough_log2};
use super::simple::Simple;
use crate::real::horner;
use crate::recover::tuning::{MOST_REPAIRED, MOST_SURVEYED};

/// A guess, with the interval on which it does best.
#[derive(Clone, Debug)]
pub(super) struct Lead<'a> {
    pub guess: Guess<'a>,
    /// The members of the layout that belong to the polynomial.
    pub length: usize,
    pub interval: [f64; 2],
    /// The largest error there, as a part of the function's largest value.
    pub error: f64,
    /// A member that seems wrong, and by how much it is too large.
    pub repair: Option<(usize, f64)>,
}

impl Lead<'_> {
    /// The bits that it takes to state the lead, but for its repair.
    pub fn cost(&self) -> f64 {
        self.guess.cost() + skip_cost(self.guess.layout.members.len() - self.length)
    }
}

/// What the search may assume.
#[derive(Clone, Copy)]
pub(super) struct Scope<'a> {
    pub shapes: &'a [Shape],
    pub interval: Option<[f64; 2]>,
    /// Whether the function is to be taken as it is.
    pub unscaled: bool,
}

/// The best leads for these layouts, the best first.
pub(super) fn survey<'a>(layouts: &'a [Layout<'a>], scope: Scope<'a>) -> Vec<Lead<'a>> {
    let by_score = |a: &Guess, b: &Guess| b.score.total_cmp(&a.score);
    let (mut seeded, mut swept) = (Vec::new(), Vec::new());
    let cheapest = layouts.iter().fold(f64::INFINITY, |least, layout| least.min(layout.cost));
    let mut sweeps = 0;
    for layout in layouts {
        let likely = layout.cost <= cheapest + 2.5;
        seeds::from_series(layout, scope.shapes, likely, &mut seeded);
        if likely && !scope.unscaled {
            sweep_with_slip(layout, scope, &mut swept);
        }
        seeds::with_own_points(layout, scope.shapes, &mut seeded);
        if scope.unscaled || (layout.cost <= cheapest + 5.5 && layout.lowest() <= 1 && sweeps < 120)
        {
            let known = swept.len();
            sweep(layout, scope, &mut swept);
            if likely && !scope.unscaled {
                for guess in by_ripples(layout, scope) {
                    let key = |Guess { target, .. }: &Guess| {
                        (std::ptr::from_ref(target.shape), target.argument, target.result)
                    };
                    match swept[known..].iter_mut().find(|old| key(old) == key(&guess)) {
                        Some(old) => *old = Guess { score: old.score.max(guess.score), ..guess },
                        None => swept.push(guess),
                    }
                }
            }
            sweeps += 1;
        }
        if seeded.len() > 20 * MOST_SURVEYED {
            seeded.sort_by(by_score);
            seeded.truncate(4 * MOST_SURVEYED);
        }
    }
    let mut leads = Vec::new();
    for mut guesses in [seeded, swept] {
        let as_given = |target: &Target| {
            [target.argument.value, target.result.value, 1.0 + target.shift.value] == [1.0; 3]
        };
        guesses.retain(|guess| !scope.unscaled || as_given(&guess.target));
        guesses.sort_by(by_score);
        guesses.dedup_by(|a, b| {
            a.score == b.score
                && a.target.text() == b.target.text()
                && std::ptr::eq(&*a.layout, &*b.layout)
        });
        for (rank, guess) in guesses.iter().take(MOST_SURVEYED).enumerate() {
            let repairs =
                if rank < MOST_REPAIRED / 5 { 6 } else { usize::from(rank < MOST_REPAIRED) };
            Profile::new(guess, scope).leads(repairs, &mut leads);
        }
    }
    leads.sort_by(|a, b| by_score(&a.guess, &b.guess));
    leads
}

/// Arguments, and the values of the shape at them, for this scale of the argument.
pub(super) fn samples(
    shape: &Shape,
    argument: f64,
    interval: Option<[f64; 2]>,
    positive: bool,
) -> (Vec<f64>, Vec<f64>) {
    let Some([low, high]) = interval else {
        let first = if positive { LADDER.len() / 2 } else { 0 };
        return (
            LADDER[first..].iter().map(|u| u / argument).collect(),
            shape.values[first..].to_vec(),
        );
    };
    let node = |at: i32| {
        (low + high) / 2.0
            - (high - low) / 2.0 * libm::cos((f64::from(at) + 0.5) * std::f64::consts::PI / 40.0)
    };
    (0..40).map(node).map(|x| (x, shape.formula.eval_f64(argument * x))).unzip()
}

/// Adds guesses at the commonest scales, by looking for a stretch on which the polynomial keeps a
/// steady ratio to the function. This finds what has no Maclaurin series, or is far from it.
fn sweep<'a>(layout: &'a Layout<'a>, scope: Scope<'a>, guesses: &mut Vec<Guess<'a>>) {
    if scope.unscaled {
        guesses.extend(scope.shapes.iter().map(|shape| {
            let guess =
                Guess::new(layout, Point::NONE, Target::scaled(shape, Simple::ONE, Simple::ONE));
            Guess { score: -guess.cost(), ..guess }
        }));
    }
    let (monomials, parity) = (layout.monomials(layout.members.len()), layout.parity());
    let arguments = if scope.unscaled { vec![Simple::ONE] } else { Simple::common(6.0) };
    for argument in arguments.into_iter().filter(|scale| scale.value > 0.0 || parity.is_none()) {
        let mut polynomial: Vec<f64> = Vec::new();
        for shape in scope.shapes.iter().filter(|shape| seeds::suits(layout, parity, shape)) {
            let sampled;
            let values = if scope.interval.is_some() || polynomial.is_empty() {
                sampled = samples(shape, argument.value, scope.interval, false);
                polynomial = sampled.0.iter().map(|x| horner(&monomials, x)).collect();
                &sampled.1
            } else {
                &shape.values
            };
            let Some((ratio, spread)) = steadiest(&polynomial, values, scope.interval.is_none())
            else {
                continue;
            };
            if -2.5 * rough_log2(spread) < layout.cost + shape.cost + argument.cost - 5.0 {
                continue;
            }
            for (point, result) in seeds::result_scales(ratio, layout, 0.08) {
                let distance = (result.value / point.scale() / ratio - 1.0).abs() + spread;
                let guess = Guess::new(layout, point, Target::scaled(shape, argument, result));
                let score = -2.5 * libm::log2(distance) - guess.cost();
                if score > -6.0 {
                    guesses.push(Guess { score, ..guess });
                }
            }
        }
    }
}

/// Guesses at functions that the polynomial crosses about as often as it has terms, never straying
/// far in between. This finds crude fits on wide intervals, whose ratio to the function is not steady.
fn by_ripples<'a>(layout: &'a Layout<'a>, scope: Scope<'a>) -> Vec<Guess<'a>> {
    let (count, parity) = (layout.members.len(), layout.parity());
    let mut guesses = Vec::new();
    if layout.integers || count > 16 {
        return guesses;
    }
    let (monomials, scales) = (layout.monomials(count), Simple::common(6.0));
    for &argument in scales.iter().filter(|scale| scale.value > 0.0 || parity.is_none()) {
        let results = if argument == Simple::ONE { &scales[..] } else { &[Simple::ONE] };
        let mut polynomial: Vec<f64> = Vec::new();
        for shape in scope.shapes.iter().filter(|shape| seeds::suits(layout, parity, shape)) {
            let (x, values) = samples(shape, argument.value, scope.interval, parity.is_some());
            if polynomial.is_empty() {
                polynomial = x.iter().map(|x| horner(&monomials, x)).collect();
            }
            // A constant beside odd terms makes no crossing.
            let free = count - usize::from(parity == Some(1) && layout.lowest() == 0);
            for &result in results {
                let ripple = least_ripple(&polynomial, &values, result.value, free.max(2) - 1);
                let guess =
                    Guess::new(layout, Point::NONE, Target::scaled(shape, argument, result));
                let crossings = 2.0 * free as f64;
                let score = crossings - 2.5 * libm::log2(ripple) - guess.cost();
                if ripple < 0.15 && score > -6.0 {
                    guesses.push(Guess { score, crossings, ..guess });
                }
            }
        }
    }
    guesses
}

/// The least that a polynomial strays from `scale` times a function over so many arches in a row, as
/// a part of the function's size there. An arch lies between two crossings.
fn least_ripple(polynomial: &[f64], function: &[f64], scale: f64, count: usize) -> f64 {
    let mut arches: Vec<[f64; 2]> = Vec::new();
    let (mut arch, mut last) = ([f64::INFINITY, 0.0], f64::NAN);
    for (own, value) in polynomial.iter().zip(function) {
        let error = own - scale * value;
        if error * last < 0.0 {
            arches.push(std::mem::take(&mut arch));
        }
        let height = if error.is_nan() { f64::INFINITY } else { error.abs() };
        (arch, last) = ([arch[0].max(height), arch[1].max((scale * value).abs())], error);
    }
    let ripple = |row: &[[f64; 2]]| {
        let [height, size] = [0, 1].map(|at| row.iter().fold(0.0, |most, arch| arch[at].max(most)));
        height / size
    };
    arches.windows(count).map(ripple).fold(f64::INFINITY, f64::min).max(1e-6)
}

/// Adds guesses at the functions without a series, for a polynomial with a slip in it. On some
/// stretch it is then a multiple of the function plus a multiple of one power.
fn sweep_with_slip<'a>(layout: &'a Layout<'a>, scope: Scope<'a>, guesses: &mut Vec<Guess<'a>>) {
    const SPAN: usize = 10;
    if layout.lowest() > 0
        || layout.basis != Basis::Monomial
        || layout.parity().is_some()
        || !(4..=16).contains(&layout.members.len())
    {
        return;
    }
    let monomials = layout.monomials(layout.members.len());
    for shape in scope.shapes.iter().filter(|shape| shape.series.is_empty()) {
        let (x, values) = samples(shape, 1.0, scope.interval, true);
        let polynomial: Vec<f64> = x.iter().map(|x| horner(&monomials, x)).collect();
        let mut best = (1e-3, 0.0);
        for member in &layout.members {
            let column: Vec<f64> = x.iter().map(|x| x.powi(member.power as i32)).collect();
            for first in (if scope.interval.is_some() { 0 } else { 36 }..x.len() - SPAN).step_by(4)
            {
                let [column, values, polynomial] =
                    [&column, &values, &polynomial].map(|row| &row[first..first + SPAN]);
                let solution = least_squares([column, values, polynomial].concat(), SPAN);
                let spread =
                    solution.misfit.sqrt() / (solution.pivots[1] * solution.unknowns[1]).abs();
                if spread < best.0 {
                    best = (spread, solution.unknowns[1]);
                }
            }
        }
        for (point, result) in seeds::result_scales(best.1, layout, 0.02) {
            let distance = (result.value / point.scale() / best.1 - 1.0).abs() + best.0;
            let guess = Guess::new(layout, point, Target::scaled(shape, Simple::ONE, result));
            guesses.push(Guess { score: -2.5 * libm::log2(distance) - guess.cost(), ..guess });
        }
    }
}

/// The ratio of two tables where it varies least, and by what part of itself it varies there.
fn steadiest(above: &[f64], below: &[f64], ladder: bool) -> Option<(f64, f64)> {
    let middle = LADDER.len() / 2;
    let mut best = (0.0, 0.12);
    // Near zero every ratio is steady.
    let stretches = if ladder {
        [middle - 125..middle - 45, middle + 46..middle + 136]
    } else {
        [0..above.len(), 0..0]
    };
    for stretch in stretches {
        let (mut a, mut b) = (f64::NAN, f64::NAN);
        let mut at = stretch.start;
        while at < stretch.end {
            let c = above[at] / below[at];
            let swing = (a - b).abs() + (c - b).abs();
            if swing < best.1 * b.abs() {
                best = ((a + b + c) / 3.0, swing / b.abs() + 1e-16);
            }
            (a, b, at) = (b, c, at + 3);
        }
    }
    (best.0 != 0.0).then_some(best)
}
