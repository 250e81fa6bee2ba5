//! Weighs the difference between a set and a refit.
//!
//! Two things part them when the recipe is right. Rounding moves each coefficient on its own, by
//! up to half a unit. Slack (an exchange stopped early, an interval a little different) moves the
//! polynomial by a small amount, though its coefficients may move a long way together. Both are
//! taken as Gaussian, with the slack at whatever size suits the recipe best. The evidence is the
//! likelihood of the coefficients, in bits, over that of numbers of the same size drawn by chance.

use crate::recover::tuning::{PADDING_COST, ROUNDINGS, SLACK_COST};
use std::f64::consts::{LOG2_E, PI, TAU};
use std::iter::successors;

use super::linear::{least_squares, orthogonalise};
use super::set::Set;
use crate::real::horner;
use crate::real::vector::dot;

const STRIDE: usize = 2;
const SLACK_STEP: f64 = 1.7;
/// The part of a refit's error by which it may itself be wrong.
const REFIT_ACCURACY: f64 = 4e-5;

/// Coordinates for polynomials in which both rounding and slack are independent on each axis.
pub(super) struct Frame {
    /// The arguments at which polynomials are compared.
    pub points: Vec<f64>,
    axes: Vec<Vec<f64>>,
    /// The effect of one unit of rounding on each axis, and the mix of units that has it.
    spreads: Vec<f64>,
    mixes: Vec<Vec<f64>>,
    pub units: Vec<f64>,
    /// The coordinates of each term's basis polynomial.
    pub columns: Vec<Vec<f64>>,
    /// By ascending slack.
    levels: Vec<Level>,
    /// Without slack, by ever coarser rounding.
    padded: Vec<Level>,
}

/// One assumption about rounding and slack.
struct Level {
    deviation: f64,
    slack: f64,
    /// The reciprocal of the standard deviation on each axis.
    weights: Vec<f64>,
    /// The evidence if set and refit agree exactly.
    peak: f64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Verdict {
    /// In bits.
    pub evidence: f64,
    /// The root mean square of the slack.
    pub slack: f64,
    /// The standard deviation of rounding, in units.
    pub rounding: f64,
    /// How much of each loose direction the difference holds, and the standard deviation of that.
    pub estimates: Vec<(f64, f64)>,
}

impl Frame {
    pub fn new(set: &Set, units: &[f64], [low, high]: [f64; 2]) -> Option<Self> {
        let count = set.terms.len();
        let all = if set.symmetric { 2 * count } else { count } + set.lowest() as usize;
        let node = |at: usize| {
            (low + high) / 2.0 + (high - low) / 2.0 * libm::cos(PI * (at as f64 + 0.5) / all as f64)
        };
        let mut points: Vec<f64> = (0..if set.symmetric { count } else { all }).map(node).collect();
        points.sort_by(|a, b| b.abs().total_cmp(&a.abs()));
        points.truncate(count);

        let norm = (count as f64).sqrt();
        let values: Vec<Vec<f64>> = (set.terms.iter().map(|term| set.basis.polynomial(term.power)))
            .map(|polynomial| points.iter().map(|x| horner(&polynomial, x)).collect())
            .collect();
        let scaled = |(column, unit): (&Vec<f64>, &f64)| {
            column.iter().map(|value| value * unit / norm).collect()
        };
        let mut axes: Vec<Vec<f64>> = values.iter().zip(units).map(scaled).collect();
        let mixes = orthogonalise(&mut axes);
        let spreads: Vec<f64> = axes.iter().map(|axis| dot(axis, axis).sqrt()).collect();
        if !spreads.iter().all(|spread| spread.is_normal()) {
            return None;
        }
        for (axis, spread) in axes.iter_mut().zip(&spreads) {
            axis.iter_mut().for_each(|entry| *entry /= spread * norm);
        }
        let mut frame = Self {
            points,
            axes,
            spreads,
            mixes,
            units: units.to_vec(),
            columns: Vec::new(),
            levels: Vec::new(),
            padded: Vec::new(),
        };
        let alone =
            |own: usize| Vec::from_iter((0..count).map(|at| f64::from(u8::from(at == own))));
        frame.columns = (0..count).map(|own| frame.of_terms(&alone(own))).collect();
        (frame.levels, frame.padded) = frame.levels(set);
        Some(frame)
    }

    fn levels(&self, set: &Set) -> (Vec<Level>, Vec<Level>) {
        let sizes: Vec<f64> = set
            .terms
            .iter()
            .zip(&self.units)
            .map(|(term, unit)| term.value().to_f64().abs().max(*unit))
            .collect();
        let norms: Vec<f64> =
            self.columns.iter().map(|column| dot(column, column).sqrt()).collect();
        let chance: f64 =
            sizes.iter().zip(&self.units).map(|(size, unit)| libm::log2(2.0 * size / unit)).sum();
        let common: Vec<_> = set
            .terms
            .iter()
            .enumerate()
            .filter_map(|(at, term)| Some((at, term.commonplace()?)))
            .collect();
        let level = |deviation: f64, slack: f64, cost: f64| {
            let weights: Vec<f64> = self
                .spreads
                .iter()
                .map(|spread| 1.0 / libm::hypot(deviation * spread, slack))
                .collect();
            let density: f64 = weights
                .iter()
                .zip(&self.spreads)
                .map(|(weight, spread)| libm::log2(weight * spread / TAU.sqrt()))
                .sum();
            // Such a number turns up by chance far more often than its digits suggest.
            let cheap = |&(at, (worth, distance)): &(usize, (f64, f64))| {
                let known_to =
                    libm::hypot(deviation * self.units[at], slack / norms[at]) * TAU.sqrt();
                (libm::log2(2.0 * sizes[at] / known_to.max(distance)) - worth).max(0.0)
            };
            Level {
                deviation,
                slack,
                weights,
                peak: chance + density - common.iter().map(cheap).sum::<f64>() - cost,
            }
        };
        let most = dot(&sizes, &norms);
        let least = (0.1 * self.finest_rounding()).max(1e-100 * most);
        let slacks = successors(Some(least), |slack| Some(slack * SLACK_STEP))
            .take_while(|&slack| slack < most);
        let levels = slacks
            .flat_map(|slack| ROUNDINGS.map(|(deviation, cost)| level(deviation, slack, cost)))
            .collect();

        // A copy that was rescaled may show more digits than its original had.
        let steps = sizes
            .iter()
            .zip(&self.units)
            .map(|(size, unit)| size / unit)
            .fold(f64::INFINITY, f64::min);
        let coarsest = if steps < 1e8 { 0.0 } else { 1e-5 * steps };
        let deviations = successors(Some(6.0), |deviation| Some(deviation * 3.0))
            .take_while(|&deviation| deviation < coarsest);
        let padded =
            deviations.take(60).map(|deviation| level(deviation, least, PADDING_COST)).collect();
        (levels, padded)
    }

    /// The coordinates of a polynomial with these values at the points.
    pub fn coordinates(&self, values: &[f64]) -> Vec<f64> {
        self.axes.iter().map(|axis| dot(axis, values)).collect()
    }

    /// The coordinates of a polynomial with these coefficients.
    pub fn of_terms(&self, coefficients: &[f64]) -> Vec<f64> {
        let steps: Vec<f64> =
            coefficients.iter().zip(&self.units).map(|(value, unit)| value / unit).collect();
        self.mixes
            .iter()
            .zip(&self.spreads)
            .map(|(mix, spread)| spread * dot(mix, &steps))
            .collect()
    }

    /// The coefficients of a polynomial with these coordinates, each in its own units.
    pub fn in_units(&self, coordinates: &[f64]) -> Vec<f64> {
        let along = |term: usize| {
            (0..coordinates.len())
                .map(|axis| self.mixes[axis][term] * coordinates[axis] / self.spreads[axis])
                .sum()
        };
        (0..self.units.len()).map(along).collect()
    }

    /// The slack that is lost in the rounding of the best-known direction.
    pub fn finest_rounding(&self) -> f64 {
        self.spreads.iter().copied().fold(f64::INFINITY, f64::min)
    }

    /// The slack at which the last coefficient would be uncertain by its own size.
    pub fn last_term_slack(&self, set: &Set) -> f64 {
        let last = set.terms.len() - 1;
        let per_slack = (0..=last)
            .map(|axis| (self.mixes[axis][last] / self.spreads[axis]).powi(2))
            .sum::<f64>()
            .sqrt();
        set.terms[last].value().to_f64().abs() / (self.units[last] * per_slack)
    }

    /// Weighs a difference from a refit whose own error is `error`. The difference may hold any
    /// amount of the `loose` directions, each scaled so that chance would give it about 1.
    pub fn weigh(&self, difference: &[f64], error: f64, loose: &[&[f64]]) -> Verdict {
        let count = difference.len();
        let first =
            self.levels.partition_point(|level| level.slack * SLACK_STEP < REFIT_ACCURACY * error);
        let first = first.min(self.levels.len().saturating_sub(ROUNDINGS.len()));
        let estimates = vec![(0.0, 1.0); loose.len()];
        let mut best =
            Verdict { evidence: f64::NEG_INFINITY, slack: f64::INFINITY, rounding: 1.0, estimates };
        // Each ladder of levels is climbed in strides, and then searched around the best of those.
        for (levels, free) in
            [(&self.levels[first..], ROUNDINGS.len()), (&self.padded[..], usize::MAX)]
        {
            let order = (0..levels.len()).step_by(STRIDE * ROUNDINGS.len());
            let mut leader = (f64::NEG_INFINITY, 0);
            let weigh = |rank: usize, best: &mut Verdict| {
                let level: &Level = &levels[rank];
                let peak = level.peak - if rank < free { 0.0 } else { SLACK_COST };
                if peak < best.evidence - 3.0 * count as f64 {
                    return f64::NEG_INFINITY;
                }
                let mut matrix = Vec::with_capacity(count * (loose.len() + 1));
                for column in loose.iter().chain([&difference]) {
                    matrix.extend(
                        column.iter().zip(&level.weights).map(|(entry, weight)| entry * weight),
                    );
                }
                let solution = least_squares(matrix, count);
                let spent: f64 = solution
                    .pivots
                    .iter()
                    .map(|pivot| libm::log2(pivot / TAU.sqrt()).max(0.0))
                    .sum();
                let evidence = peak - spent - 0.5 * LOG2_E * solution.misfit;
                if evidence > best.evidence {
                    let estimates = (0..loose.len())
                        .map(|at| (solution.unknowns[at], solution.deviation(at).min(1.0)));
                    let slack = if rank < free { 0.0 } else { level.slack };
                    *best = Verdict {
                        evidence,
                        slack,
                        rounding: level.deviation,
                        estimates: estimates.collect(),
                    };
                }
                evidence
            };
            for rank in order {
                let evidence = weigh(rank, &mut best);
                if evidence > leader.0 {
                    leader = (evidence, rank);
                }
            }
            let reach = STRIDE * ROUNDINGS.len();
            let around = leader.1.saturating_sub(reach)..(leader.1 + reach).min(levels.len());
            for rank in around
                .chain((1..levels.len()).take(1))
                .filter(|rank| rank % reach != 0 && leader.0.is_finite())
            {
                weigh(rank, &mut best);
            }
        }
        best
    }
}
