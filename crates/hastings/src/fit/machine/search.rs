//! The local search over exponents, with an exchange of points inside each cell.

use std::collections::{HashSet, VecDeque};

use super::cell::{Cell, Exponents, Setting};
use super::closest::GAP;
use super::moves;
use super::relaxation::Budget;
use super::terms::{Curve, Node, Term, Zero};
use crate::real::{Exact, Real};

/// A term that adds less than 2^-this of the error is held at its rounded value.
const NEGLIGIBLE: i64 = 30;
/// Other exponents are tried only if they might lower the error to this much of itself.
const WORTHWHILE: f64 = 1.0 - 1e-4;
/// How many times in a row all the exponents may drift without a gain.
const PATIENCE: u32 = 3;
const MOST_CELLS: usize = 200;

pub(super) struct Search<'a> {
    terms: &'a [Term],
    zeros: &'a [Zero],
    curve: &'a mut dyn Curve,
    grid: Vec<Node>,
    /// Peaks off the grid that have undone a candidate.
    cuts: Vec<Node>,
    effects: Vec<i64>,
    ideal: Vec<Exact>,
    ideal_error: Real,
    held: Vec<Exact>,
    best: Option<(Vec<Exact>, Real)>,
    budget: Budget,
    /// The next move is the last.
    moves: VecDeque<Move>,
    tried: HashSet<Exponents>,
}

/// Exponents to try, and how many more may follow from them if they bring nothing.
struct Move(Exponents, u32);

impl<'a> Search<'a> {
    pub fn new(terms: &'a [Term], zeros: &'a [Zero], curve: &'a mut dyn Curve) -> Option<Self> {
        let grid: Vec<_> = curve.grid(terms).into_iter().map(|at| Node::new(at, terms)).collect();
        let bits = grid.first()?.sample.x.bits();
        let ideal: Vec<_> = terms.iter().map(|term| term.ideal.clone()).collect();
        let reals: Vec<_> = ideal.iter().map(|value| Real::from_exact(value, bits)).collect();
        Some(Self {
            ideal_error: grid
                .iter()
                .map(|node| node.error(terms, &reals).abs())
                .fold(Real::ZERO, larger),
            held: terms.iter().map(|term| term.nearest(&term.ideal)).collect(),
            effects: effects(terms, &grid, &reals),
            cuts: Vec::new(),
            best: None,
            budget: Budget(0),
            moves: VecDeque::new(),
            tried: HashSet::new(),
            terms,
            zeros,
            curve,
            grid,
            ideal,
        })
    }

    /// The best coefficients found with about `work` multiplications.
    pub fn run(mut self, work: usize) -> Option<Vec<Exact>> {
        self.budget = Budget(work);
        self.offer(self.held.clone(), &Real::ZERO);
        let vanishing = self.terms.iter().zip(&self.held).map(|(term, held)| match term.format {
            Some(_) if !term.in_denominator => Exact::ZERO,
            _ => held.clone(),
        });
        self.offer(vanishing.collect(), &Real::ZERO);
        let first = self.first_exponents();
        // Long leaps come before the small steps. Unless the terms cancel, the first is no leap.
        // If rounding is no better than nothing, it is one to coefficients that are sure to do.
        let opening = if self.scale() + 2 < self.size() { 4 } else { -8 };
        for (spare, share) in
            [(opening, work / 10), (0, work / 40), (6, work / 40), (16, work / 40)]
        {
            let capped = moves::capped(&self.setting(&self.ideal), &first, self.size(), spare);
            self.explore(Move(capped, 1), share);
        }
        for spare in [-10, -2] {
            let raised = moves::raised(&self.setting(&self.ideal), &first, spare);
            self.explore(Move(raised, 1), work / 40);
        }
        while let Some(next) = self.moves.pop_back().filter(|_| self.goes_on()) {
            crate::watch::checkpoint();
            self.explore(next, work / 40);
        }
        self.best.map(|(coefficients, _)| coefficients)
    }

    fn goes_on(&self) -> bool {
        let has_means = !self.budget.is_spent() || self.best.is_none() || self.tried.len() < 2;
        !self.is_settled() && has_means && self.tried.len() < MOST_CELLS
    }

    fn error(&self) -> Option<&Real> {
        self.best.as_ref().map(|(_, error)| error)
    }

    fn is_settled(&self) -> bool {
        let floor = &self.ideal_error * Real::from_f64(1.0 + GAP);
        self.error().is_some_and(|error| *error <= floor)
    }

    /// The binary exponent of the weighted function.
    fn size(&self) -> i64 {
        let size = |node: &Node| (&node.sample.value * &node.sample.weight).abs();
        exponent(&self.grid.iter().map(size).fold(Real::ZERO, larger))
    }

    /// The binary exponent of the error to beat; or with none yet, that of the function.
    fn scale(&self) -> i64 {
        self.error().map_or_else(|| self.size(), exponent)
    }

    fn first_exponents(&mut self) -> Exponents {
        let floor =
            if self.ideal_error.is_zero() { i64::MIN } else { self.ideal_error.mag().exponent() };
        let mut exponents = Vec::new();
        for (index, term) in self.terms.iter().enumerate() {
            let effect =
                term.ideal.log2_floor().map(|size| size + self.effects[index] + NEGLIGIBLE);
            let matters = effect.is_some_and(|effect| effect > floor);
            exponents.push(term.exponent_for(&term.ideal).filter(|_| matters));
            if term.format.is_some() && !matters && !self.zeros.is_empty() {
                self.held[index] = Exact::ZERO;
            }
        }
        exponents
    }

    /// The largest error, and the peaks with theirs; unless it is no lower than the best.
    fn measure(&mut self, coefficients: &[Exact]) -> Option<(Real, Vec<(Node, Real)>)> {
        let terms = self.terms;
        let reals: Vec<_> =
            coefficients.iter().map(|value| Real::from_exact(value, self.bits())).collect();
        let size = |node: &Node| Some(node.error(terms, &reals).abs()).filter(Real::is_finite);
        let best = self.error().cloned();
        let raise = |most: Real, error: Real| {
            Some(larger(most, error)).filter(|most| best.as_ref().is_none_or(|best| most < best))
        };
        self.budget.spend(terms.len() * (self.grid.len() * 300 + 30_000));
        let seen = self.grid.iter().try_fold(Real::ZERO, |most, node| raise(most, size(node)?))?;
        let nodes =
            self.curve.peaks(terms, coefficients)?.into_iter().map(|at| Node::new(at, terms));
        let peaks: Vec<_> =
            nodes.filter_map(|node| size(&node).map(|error| (node, error))).collect();
        Some((peaks.iter().map(|(_, error)| error.clone()).fold(seen, larger), peaks))
    }

    /// Keeps the coefficients if they are the best yet. Gives the peaks that pass `expected`.
    fn offer(&mut self, coefficients: Vec<Exact>, expected: &Real) -> Vec<Node> {
        let keeps_zeros =
            self.zeros.iter().all(|zero| zero.miss(self.terms, &coefficients).is_zero());
        let Some((error, peaks)) = keeps_zeros.then(|| self.measure(&coefficients)).flatten()
        else {
            return Vec::new();
        };
        if self.error().is_none_or(|best| error < *best) {
            self.best = Some((coefficients, error));
        }
        peaks.into_iter().filter(|(_, error)| error > expected).map(|(node, _)| node).collect()
    }

    fn bits(&self) -> u32 {
        self.grid[0].sample.x.bits()
    }

    fn setting<'b>(&'b self, centre: &'b [Exact]) -> Setting<'b> {
        let Self { terms, zeros, effects, held, .. } = self;
        Setting { terms, zeros, effects, centre, held, bits: self.bits(), scale: self.scale() }
    }

    /// Searches one cell with `share` of the work, and lists the moves from it.
    fn explore(&mut self, Move(exponents, patience): Move, share: usize) {
        let (exponents, first) = (&exponents, self.tried.is_empty());
        if !self.goes_on() || !self.tried.insert(exponents.clone()) {
            return;
        }
        let before = self.error().cloned();
        let (mut centre, mut trust) = (self.ideal.clone(), 0.5);
        let mut last = None;
        for _ in 0..8 {
            let (scale, mut budget) = (self.scale(), self.budget);
            let cell = Cell::new(&self.setting(&centre), exponents, &self.grid, trust, &mut budget);
            self.budget = budget;
            let Some(mut cell) = cell else { break };
            let sound = self.exchange(&mut cell, scale, share);
            last = Some((cell, scale));
            if self.is_settled() {
                return;
            }
            // Lengths were measured against an error that is now out of date.
            if self.scale() < scale - 2 {
                continue;
            }
            match &self.best {
                Some((best, _)) if !sound && trust > 0.01 && self.error() != before.as_ref() => {
                    (centre, trust) = (best.clone(), trust / 16.0);
                }
                _ => break,
            }
        }
        let gained = match (before, self.error()) {
            (Some(before), Some(now)) => *now < before * Real::from_f64(WORTHWHILE),
            (_, now) => now.is_some(),
        };
        let patience = if gained || first || self.best.is_none() { PATIENCE } else { patience };
        if patience == 0 {
            return;
        }
        let (mut budget, mut moves) = (self.budget, Vec::new());
        let setting = self.setting(&self.ideal);
        let drift = |exponents| Move(exponents, patience - 1);
        if let Some((mut cell, scale)) = last {
            if gained || first {
                let level = self.error().map_or(f64::INFINITY, |error| error.to_f64_scaled(-scale));
                let across = moves::across_walls(
                    self.terms,
                    &mut cell,
                    exponents,
                    level * WORTHWHILE,
                    &mut budget,
                );
                moves.extend(across.map(|exponents| Move(exponents, 0)));
            }
            moves.extend(moves::drifts(&setting, &cell, exponents).map(drift));
            moves.extend(
                self.best
                    .as_ref()
                    .map(|(best, _)| drift(moves::fitting(self.terms, exponents, best))),
            );
        } else {
            moves.push(drift(moves::grown(&setting, exponents, |_| true)));
        }
        self.budget = budget;
        for next in moves {
            if gained || first { self.moves.push_back(next) } else { self.moves.push_front(next) }
        }
    }

    /// Searches a cell, adding the peaks that its answers show, until the points tell the truth.
    /// Returns false if they never did, as when a denominator has moved far.
    fn exchange(&mut self, cell: &mut Cell, scale: i64, share: usize) -> bool {
        self.offer(cell.rounded(), &Real::from(1).scaled(scale + 2));
        self.cuts.iter().for_each(|node| cell.add(node));
        for _ in 0..8 {
            let cutoff = self.error().map_or(f64::INFINITY, |error| error.to_f64_scaled(-scale));
            let mut budget = Budget(share.min(self.budget.0));
            let allowed = budget.0;
            let point = cell.region.closest(cutoff, 1.0 / 16.0, &mut budget);
            self.budget.spend(allowed - budget.0);
            let Some(point) = point else { return true };
            let expected = Real::from_f64(point.level * (1.0 + GAP)).scaled(scale);
            let cuts = self.offer(cell.coefficients(&point), &expected);
            if self.scale() < scale - 2 {
                return true;
            }
            if cuts.is_empty() {
                return self.error().is_some_and(|error| *error <= expected);
            }
            cuts.iter().for_each(|node| cell.add(node));
            self.cuts.extend(cuts);
            // The oldest were found for coefficients that have long been beaten.
            self.cuts.drain(..self.cuts.len().saturating_sub(5 * self.terms.len() + 10));
        }
        false
    }
}

/// The binary exponent of what a coefficient of 1 in each term adds to the error. The largest
/// tenth of the nodes is passed over: near a zero of the function, huge effects must cancel.
fn effects(terms: &[Term], grid: &[Node], ideal: &[Real]) -> Vec<i64> {
    let slopes: Vec<_> = grid.iter().map(|node| node.linear_error(terms, ideal).gradient).collect();
    let effect = |term: usize| {
        let live = slopes.iter().map(|row| &row[term]).filter(|slope| !slope.is_zero());
        let mut sizes: Vec<_> = live.map(|slope| slope.mag().exponent()).collect();
        sizes.sort_unstable();
        sizes.get(sizes.len() * 9 / 10).copied().unwrap_or(0)
    };
    (0..terms.len()).map(effect).collect()
}

fn larger(a: Real, b: Real) -> Real {
    if b > a { b } else { a }
}

fn exponent(size: &Real) -> i64 {
    if size.is_zero() { 0 } else { size.mag().exponent() }
}
