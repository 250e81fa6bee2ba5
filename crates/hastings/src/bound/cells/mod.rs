//! Proofs for any program in binary floating point, against any formula.
//!
//! A cell is a run of consecutive arguments. A `walk` follows the program over a whole cell at once,
//! with a Taylor model for each step that varies. Where a count, an index, an exponent or a choice
//! is not constant, the `search` cuts the cell at the argument where it changes. So a reduction
//! needs no rule of its own: within a cell, its k is a constant like any other. The result's model
//! less the function's is the `error`, and a cell whose bound is too wide is halved.

mod datum;
mod error;
mod far;
mod float;
mod integer;
mod products;
mod question;
mod search;
mod shape;
#[cfg(test)]
mod tests;
mod two;
mod walk;

use datum::Datum;
use error::Measure;
use search::{Cell, Gap, Search};
pub(crate) use two::PairProver;

use super::arithmetic::{Extended, Interval};
use super::{Accuracy, Hints, MOST_STEPS, MOST_ULPS, Obstacle, Truth, Unproved, shortened};
use crate::real::Exact;
use crate::routine::{Program, Proved, Type};

/// A bound may be this much above the largest on a narrow cell, to save splitting further.
const SLACK: f64 = 1.12;
/// A bound of this share of the error that is wanted is sharp enough in any case.
const SHARP_SHARE: f64 = 1.0 / 16.0;
/// The narrow cells that are tried first, of each of three kinds.
const PROBES: usize = 96;

/// What is to be proved.
#[derive(Clone, Debug)]
pub(crate) struct Goal {
    /// The measure in which the bound is to be sharp, and the size of error that matters.
    pub(crate) accuracy: Accuracy,
    /// Whether the proof fails if the bound is above that.
    pub(crate) is_limit: bool,
    /// A range that no result may leave.
    pub(crate) within: Option<[f64; 2]>,
    /// Whether the proof must hold whichever products a compiler fuses with the sums that use them.
    pub(crate) contracts: bool,
    /// Whether the result is yet to be rounded to the argument's type. It then overflows as that
    /// does, and has no error where it is already the nearest number of that type.
    pub(crate) is_unrounded: bool,
    pub(crate) hints: Hints,
    /// The most cells to try. Each takes some microseconds.
    pub(crate) most_cells: u64,
}

impl Goal {
    /// The error is within `accuracy`.
    pub(crate) fn within(accuracy: Accuracy) -> Self {
        Self {
            accuracy,
            is_limit: true,
            within: None,
            contracts: false,
            is_unrounded: false,
            hints: Hints::default(),
            most_cells: 1 << 20,
        }
    }

    /// Any bound, and a sharp one in the measure of `accuracy` unless it is far below that.
    pub(crate) fn near(accuracy: Accuracy) -> Self {
        Self { is_limit: false, most_cells: 1 << 17, ..Self::within(accuracy) }
    }
}

/// The bounds on a program. It is also proved that its result is NaN just where the function has no
/// value, infinite just where that value overflows, and exact at each of the function's special
/// arguments.
#[derive(Clone, Debug, serde::Serialize, serde::Deserialize)]
pub(crate) struct Proof {
    pub(crate) proved: Proved,
    /// In the measure of the goal, bounds on the error of the method and on that of rounding.
    pub(crate) approximation: Exact,
    pub(crate) rounding: Exact,
}

/// Proves bounds for programs that compute one function over one range.
pub(crate) struct Prover<'a> {
    truth: &'a Truth,
    ty: Type,
    /// The least and the greatest argument. If either is infinite, NaN is an argument too.
    range: [f64; 2],
    /// Arguments at which earlier programs failed. The next is likely to fail there too.
    suspects: Vec<f64>,
}

impl<'a> Prover<'a> {
    /// The ends of `range` are floats of the type `ty`.
    pub(crate) fn new(truth: &'a Truth, ty: Type, range: [f64; 2]) -> Self {
        // A range that ends at zero has both zeros.
        Self { truth, ty, range: [-(-range[0] + 0.0), range[1] + 0.0], suspects: Vec::new() }
    }

    /// The size of the bound that a proof is likely to reach, from some narrow cells. It is quick,
    /// and it is no bound.
    pub(crate) fn estimate(&mut self, program: &Program, goal: &Goal) -> Result<f64, Unproved> {
        let estimate = self.search(program, goal).and_then(|search| self.probe(&search));
        self.remember(estimate).map(Extended::to_f64)
    }

    pub(crate) fn prove(&mut self, program: &Program, goal: &Goal) -> Result<Proof, Unproved> {
        let proof = self.search(program, goal).and_then(|search| self.complete(search, goal));
        if proof.as_ref().is_err_and(|unproved| matches!(unproved.obstacle, Obstacle::Work)) {
            self.truth.abandoned.fetch_add(1, std::sync::atomic::Ordering::Relaxed);
        }
        self.remember(proof)
    }

    pub(crate) fn remember<T>(&mut self, outcome: Result<T, Unproved>) -> Result<T, Unproved> {
        let near = outcome.as_ref().err().and_then(|unproved| unproved.near);
        self.suspects.extend(near.filter(|x| x.is_finite() && !self.suspects.contains(x)));
        outcome
    }

    fn complete(&self, mut search: Search, goal: &Goal) -> Result<Proof, Unproved> {
        let wanted = Interval::from(goal.accuracy.size()).low;
        let aim =
            self.probe(&search)?.mul_up(SLACK.into()).max(wanted.mul_down(SHARP_SHARE.into()));
        search.aim = search.limit.map_or(aim, |limit| aim.min(limit));
        let mut errors = error::Errors::NONE;
        if let Some(fraction) = &search.fraction {
            let (start, largest) = (libm::ldexp(1.0, fraction.first as i32), self.ty.largest());
            let [low, high] = self.range.map(|end| end.clamp(-largest, largest));
            for range in [[low, high.min(-start)], [low.max(start), high]]
                .into_iter()
                .filter(|[low, high]| low <= high)
            {
                errors = errors.max(far::cover(&search, self.truth, fraction, self.ty, range)?);
            }
        }
        let errors = errors.max(search.cover(&self.cells(&search))?);
        let bound = |measure: Measure| {
            let limit = (measure == search.measure).then(|| goal.accuracy.size());
            shortened(errors.whole[measure as usize].to_exact(), limit)
        };
        let part =
            |parts: [Extended; 3]| shortened(parts[search.measure as usize].to_exact(), None);
        let is_asked = |measure: Measure| goal.is_limit && measure == search.measure;
        let ulp = Some(bound(Measure::Ulps))
            .filter(|ulps| is_asked(Measure::Ulps) || *ulps < MOST_ULPS.into());
        let relative = Some(bound(Measure::Relative))
            .filter(|share| is_asked(Measure::Relative) || *share < Exact::ONE);
        Ok(Proof {
            proved: Proved { absolute: bound(Measure::Absolute), ulp, relative, on: None },
            approximation: part(errors.approximation),
            rounding: part(errors.rounding),
        })
    }

    /// A search for a program of a kind that can be followed, and that is right where it must be exact.
    fn search<'b>(&self, program: &'b Program, goal: &'b Goal) -> Result<Search<'b>, Unproved>
    where
        'a: 'b,
    {
        let is_binary =
            program.steps().iter().all(|step| !step.ty.is_decimal() && !step.ty.is_word());
        let has_ports = program.argument_type() == self.ty
            && self.ty.is_float()
            && program.result_type().is_float();
        let is_single = program.arity() == 1 && program.results().len() == 1;
        if !is_binary || !has_ports || !is_single || program.steps().len() > MOST_STEPS {
            return Err(Obstacle::Form.into());
        }
        let search = Search::new(program, self.truth, goal);
        for (x, right) in self.specials() {
            let argument =
                if x.is_nan() { Datum::Nan(None) } else { Datum::Known(self.ty.nearest(x)) };
            let right = (!right.is_nan()).then(|| [search.result_type().round(right).to_bits(); 2]);
            let results =
                search.results(&argument, &[], None).map_err(|gap| search.failure(gap, x))?;
            if results.iter().any(|y| {
                y.as_ref().map(|y| y.range.map(|end| search.result_type().round(end).to_bits()))
                    != right
            }) {
                return Err(search.failure(Gap::Obstacle(Obstacle::Special), x));
            }
        }
        Ok(search)
    }

    /// The arguments that have just one right result, each with that result. On a bounded range
    /// only the error is promised, so those with a finite result are left out.
    pub(crate) fn specials(&self) -> Vec<(f64, f64)> {
        let [low, high] = self.range;
        let is_unbounded = low.is_infinite() || high.is_infinite();
        let listed = self
            .truth
            .facts()
            .iter()
            .flat_map(|facts| facts.special)
            .map(|&(x, _)| x)
            .collect::<Vec<_>>();
        let arguments = listed.into_iter().chain([f64::NEG_INFINITY, f64::INFINITY]);
        let arguments =
            arguments.filter(|x| (low..=high).contains(x)).chain(is_unbounded.then_some(f64::NAN));
        let pairs = arguments.filter_map(|x| Some((x, self.truth.special_value(x)?)));
        pairs.filter(|(_, y)| is_unbounded || !y.is_finite()).collect()
    }

    /// The finite arguments that are not left to an axiom, with each zero by itself.
    fn cells(&self, search: &Search) -> Vec<Cell> {
        let start =
            search.fraction.as_ref().map(|fraction| libm::ldexp(1.0, fraction.first as i32));
        let largest = self.ty.ordinal(start.unwrap_or(f64::INFINITY)) - 1;
        let [first, last] = self.range.map(|end| self.ty.ordinal(end));
        let parts = [[!largest, -2], [-1, -1], [0, 0], [1, largest]];
        let parts = parts.into_iter().map(|[start, end]| [start.max(first), end.min(last)]);
        parts.filter(|[start, end]| start <= end).collect()
    }

    /// The largest bound on narrow cells that are spread evenly in three ways: by ordinal, by value
    /// and, among everyday magnitudes, by logarithm.
    fn probe(&self, search: &Search) -> Result<Extended, Unproved> {
        let (ty, cells) = (self.ty, self.cells(search));
        let [low, high] = self.range.map(|end| end.clamp(-ty.largest(), ty.largest()));
        let [first, last] = [low, high].map(|end| ty.ordinal(end) as f64);
        let mut random = fastrand::Rng::with_seed(0);
        let spread = (0..3 * PROBES).map(|n| match (n % 3, random.f64()) {
            (0, share) if high - low < 1e4 => low + (high - low) * share,
            (1, share) => ty.at_ordinal((first + (last - first) * share) as i64),
            (_, share) => {
                libm::exp2(14.0 * share - 6.0)
                    * if random.bool() && low < 0.0 || high <= 0.0 { -1.0 } else { 1.0 }
            }
        });
        let mut sizes = vec![Extended::ZERO];
        for x in self.suspects.iter().rev().take(PROBES).copied().chain([low, high]).chain(spread) {
            let ordinal = ty.ordinal(x);
            let Some(&cell) = cells.iter().find(|[start, end]| (*start..=*end).contains(&ordinal))
            else {
                continue;
            };
            let size = search.probe(ordinal, cell).map_err(|gap| search.failure(gap, x))?;
            // A narrow cell may straddle a binade, which doubles its bound, but not on both sides.
            let apart =
                || ordinal.saturating_sub(1 << ty.fraction_bits().saturating_sub(14)).max(cell[0]);
            if search.allows(size) {
                sizes.push(size);
            } else if ty.width() > 16
                && search.probe(apart(), cell).is_ok_and(|size| !search.allows(size))
                || search
                    .errors([ordinal; 2], &[])
                    .is_ok_and(|errors| !search.allows(search.size(&errors)))
            {
                return Err(search.failure(Gap::Obstacle(Obstacle::TooLarge), x));
            }
        }
        // The few largest are likely to be of cells that were not narrow enough.
        sizes.sort();
        Ok(sizes[sizes.len() - 1 - sizes.len() / 64])
    }
}
