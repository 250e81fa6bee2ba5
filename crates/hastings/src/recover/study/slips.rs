//! Finds the coefficients that were mistyped, and what they should have been.

use crate::recover::tuning::{self, SLIP_COST, UNEXPLAINED_COST};
use std::rc::Rc;

use super::edits::originals;
use super::{Bench, Correction, Study, direction};
use crate::real::{Exact, Rounding};
use crate::recover::Slip;
use crate::recover::analysis::Analysis;
use crate::recover::read::Number;
use crate::recover::recipe::Criterion;
use crate::recover::simple::misfit;

impl<'a> Study<'a> {
    /// The study with up to two slips put right, starting from the survey's `repair` if it made one.
    pub(super) fn with_slips_mended(
        self,
        bench: &Bench<'a, '_>,
        repair: Option<(usize, f64)>,
    ) -> Self {
        let mut study = self;
        let mut doubts = repair.map_or_else(|| study.doubts(), |repair| vec![repair]);
        while study.corrections.len() < 2 {
            // A large slip can throw the search for the interval, so the one found so far is tried too.
            let usual = study
                .analysis
                .best()
                .range
                .clone()
                .filter(|range| range.is_usual() && bench.given.is_none());
            let on_usual = |doubt| {
                let (function, given) = (Rc::clone(&bench.function), Some(usual.as_ref()?));
                study
                    .mend(&Bench { function, start: given?.ends, error: bench.error, given }, doubt)
            };
            let mended = doubts
                .iter()
                .filter_map(|&doubt| study.mend(bench, doubt).or_else(|| on_usual(doubt)));
            let Some(better) = mended.max_by(|a, b| a.score().total_cmp(&b.score())) else { break };
            study = better;
            doubts = study.doubts();
        }
        study
    }

    /// The coefficients without which the rest agree far better with a refit, and by how much each is too large.
    fn doubts(&self) -> Vec<(usize, f64)> {
        let Analysis { frame, trials, .. } = &self.analysis;
        let mut doubts = Vec::new();
        for at in (0..self.set.terms.len())
            .filter(|&at| self.corrections.iter().all(|done| done.at != at))
        {
            let size = direction(&self.set, at).0;
            let column: Vec<f64> = frame.columns[at].iter().map(|entry| entry * size).collect();
            let taylor = trials.iter().filter(|trial| trial.recipe.criterion == Criterion::Taylor);
            let freed = trials.iter().take(24).chain(taylor).filter_map(|trial| {
                let verdict = self.analysis.weigh(trial, &trial.difference, Some(&column));
                let (excess, deviation) = *verdict.estimates.last()?;
                // If a slip explains the coefficient, its own digits count again.
                let regained = libm::log2(1.0 / (2.5 * deviation)).max(0.0);
                (excess.abs() > 4.0 * deviation)
                    .then_some((verdict.evidence + regained - trial.cost(), excess * size))
            });
            doubts.extend(
                freed.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(score, excess)| (score, at, excess)),
            );
        }
        doubts.retain(|doubt| doubt.0 > trials[0].score() + 9.0 && self.set.terms.len() >= 3);
        doubts.sort_by(|a, b| b.0.total_cmp(&a.0));
        doubts.into_iter().take(2).map(|(_, at, excess)| (at, excess)).collect()
    }

    /// The study with one coefficient put right, if the case against it is beyond fair doubt.
    fn mend(&self, bench: &Bench<'a, '_>, (at, excess): (usize, f64)) -> Option<Self> {
        // An implied 1 that a slip takes away again explains nothing.
        if self.set.plus_one && at == 0 && excess.abs() > 0.5 {
            return None;
        }
        let mut trial_set = self.set.mended(at, excess);
        let precise =
            Bench { function: Rc::clone(&bench.function), error: bench.error / 100.0, ..*bench };
        let (size, along) = direction(&trial_set, at);
        let (_, loose) = precise.analyse(&trial_set, &[along])?;
        let (excess, deviation) = loose.trials[0].verdict.estimates[0];

        // Each original is weighed against the best trials, with the coefficient held fast again.
        let (term, stand_in) = (&self.set.terms[at], trial_set.terms[at].value());
        let change = |number: &Number| (&number.value * &term.factor - &stand_in).to_f64();
        let fellows = self
            .set
            .terms
            .iter()
            .map(|other| &other.number)
            .filter(|other| other.place != term.number.place);
        let mut candidates = originals(&term.number, &fellows.collect::<Vec<_>>());
        let distance = |number: &Number| (change(number) / size + excess).abs() / deviation;
        candidates.retain(|(number, ..)| distance(number) < 300.0);
        candidates.sort_by_cached_key(|(number, _, cost)| {
            (16.0 * (cost + misfit(distance(number), 1.0))) as u64
        });
        let held = loose.held_fast();
        let weighed = candidates.into_iter().take(8).map(|(number, slip, cost)| {
            let scores = held.trials.iter().take(12).map(|trial| {
                let moved = trial
                    .difference
                    .iter()
                    .zip(&held.frame.columns[at])
                    .map(|(own, column)| own + change(&number) * column);
                held.weigh(trial, &moved.collect::<Vec<_>>(), None).evidence - trial.cost()
            });
            (scores.fold(f64::NEG_INFINITY, f64::max) - cost, number, slip, cost)
        });
        let explained = weighed
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .filter(|best| best.0 > held.trials[0].score() - UNEXPLAINED_COST);

        let (slip, cost) = if let Some((_, number, slip, cost)) = explained {
            trial_set = self.set.with_number(at, number);
            (slip, cost)
        } else {
            let step = libm::log10((deviation * size).max(held.frame.units[at])).floor();
            let likely = trial_set.mended(at, excess * size).terms[at].value();
            trial_set.terms[at].stand_in = Some(
                likely.round_to_multiple(&Exact::power_of_ten(step as i64), Rounding::Nearest),
            );
            (Slip::Unexplained, UNEXPLAINED_COST + libm::log2(1.0 / (2.5 * deviation)).max(0.0))
        };
        let (residual, analysis) = precise.analyse(&trial_set, &[])?;
        let mut corrections = self.corrections.clone();
        corrections.push(Correction {
            at,
            slip,
            cost: cost + SLIP_COST - 3.0 + libm::log2(self.set.terms.len() as f64),
        });
        let mended = Self {
            found: self.found.clone(),
            set: trial_set,
            corrections,
            residual,
            analysis,
            ..*self
        };
        self.stands_accused(&mended, at, slip).then_some(mended)
    }

    /// A false accusation is worse than a miss. People do nudge a coefficient on purpose, to make
    /// an end exact, say; but that never costs much accuracy, and no slip would explain the digits.
    fn stands_accused(&self, mended: &Self, at: usize, slip: Slip) -> bool {
        let Some((range, _)) = mended.range() else { return false };
        let error = |study: &Self| study.residual.extent(range.ends, self.set.symmetric).0;
        let (gain, harm) = (mended.score() - self.score(), error(self) / error(mended));
        let units = (self.set.terms[at].value() - mended.set.terms[at].value()).to_f64().abs()
            / mended.analysis.frame.units[at];
        let best = mended.analysis.best();
        let (matches, taylor) = (mended.matches(best), best.recipe.criterion == Criterion::Taylor);
        let last = at + 1 == self.set.terms.len();
        let passes = |[least_gain, least_harm]: [f64; 2]| gain > least_gain && harm > least_harm;
        let convincing = match slip {
            Slip::Unexplained => {
                let round = self.set.terms[at].is_round();
                passes(tuning::UNEXPLAINED_SLIP)
                    && mended.score() > tuning::SETTLED
                    && self.set.terms.len() >= 4
                    && !round
                    && !(taylor && last)
                    && (matches || harm > tuning::UNEXPLAINED_WITHOUT_METHOD)
            }
            _ if !self.corrections.is_empty() => passes(tuning::SECOND_SLIP),
            _ if taylor && matches => gain > tuning::SLIP_IN_SERIES,
            _ if matches => tuning::SLIP_IN_FIT.into_iter().any(passes),
            _ => passes(tuning::SLIP_WITHOUT_METHOD),
        };
        let (found, likely) = (&self.set.terms[at].number, &mended.set.terms[at].number);
        let merely_rounded = !found.is_round()
            && slip != Slip::Unexplained
            && (found.float - likely.float).abs() < 1.5 * found.unit;
        // A rescaled copy has more digits than it knows, so its digits are no witness. Only real harm is.
        let padded =
            mended.analysis.frame.in_units(&best.difference).iter().any(|miss| miss.abs() > 1000.0);
        // Numbers that a program printed from floats are weighed in a float's last places. A slip of
        // the hand would have taken the number off that grid, where its digits can show as much.
        let fitted =
            || self.set.terms.iter().map(|term| &term.number).filter(|one| !one.is_round());
        let are_floats = fitted().all(Number::is_float) && fitted().any(|one| one.bits() > 25.0);
        let is_near = (found.float - likely.float).abs()
            <= tuning::LEAST_SLIP * f64::from(f32::EPSILON) * found.float.abs();
        let was_printed = found.bits() > 32.0 && !matches!(slip, Slip::Sign | Slip::Unexplained);
        convincing
            && !(are_floats && (is_near || was_printed))
            && !merely_rounded
            && (!padded || harm > 10.0)
            && units > 4.0 * best.verdict.rounding.max(1.0)
            && mended.is_complete()
    }
}
