//! Follows up one lead: settles its scales, finds its recipe and interval, and looks for slips.

use std::rc::Rc;

use super::Slip;
use super::analysis::{Analysis, Subject, Trial};
use super::edits::originals;

use super::library::Target;
use super::ranges::Range;
use super::read::Number;
use super::recipe::Criterion;
use super::residual::{Function, Residual};
use super::set::Set;
use super::simple::Simple;
use super::survey::{Lead, SLIP_COST};
use crate::real::{Exact, Rounding};

/// A refit is the set's own if the slack is below this part of its error.
const MATCHING_SLACK: f64 = 0.45;
/// The cost of a wrong coefficient that no one slip explains.
const UNEXPLAINED_COST: f64 = 8.0;

/// A coefficient that was put right.
#[derive(Clone, Debug)]
pub(super) struct Correction {
    pub at: usize,
    pub slip: Slip,
    pub cost: f64,
}

pub(super) struct Study<'a> {
    /// The set as it was pasted.
    pub found: Set,
    /// The set with its slips put right; what follows is about this one.
    pub set: Set,
    pub corrections: Vec<Correction>,
    pub residual: Residual<'a>,
    pub analysis: Analysis,
    /// The stretch on which the error is level.
    pub level: [f64; 2],
    /// Whether a scale had to be read off the coefficients.
    pub fitted_scale: bool,
    cost: f64,
}

/// What stays the same while a set is altered and analysed again.
struct Bench<'a, 'b> {
    function: Rc<Function<'a>>,
    start: [f64; 2],
    error: f64,
    given: Option<&'b Range>,
}

/// The functions worked out so far, as several leads often share one.
#[derive(Default)]
pub(super) struct Functions<'a>(Vec<Rc<Function<'a>>>);

impl<'a> Functions<'a> {
    fn get(&mut self, target: Target<'a>, set: &Set) -> Option<Rc<Function<'a>>> {
        let text = target.text();
        if let Some(known) =
            self.0.iter().find(|known| known.formula.text() == text && known.serves(set))
        {
            return Some(Rc::clone(known));
        }
        self.0.push(Rc::new(Function::new(target, set)?));
        self.0.last().cloned()
    }
}

impl<'a> Bench<'a, '_> {
    fn analyse(&self, set: &Set, loose: &[Vec<f64>]) -> Option<(Residual<'a>, Analysis)> {
        let residual = Residual::new(set, &self.function, self.start, self.error);
        let analysis = Analysis::new(Subject {
            set,
            residual: &residual,
            start: self.start,
            given: self.given,
            loose,
        })?;
        Some((residual, analysis))
    }
}

/// The direction in which a set moves when one coefficient changes by twice its size.
fn direction(set: &Set, at: usize) -> (f64, Vec<f64>) {
    let size = 2.0 * set.terms[at].value().to_f64().abs();
    (size, (0..set.terms.len()).map(|other| if other == at { size } else { 0.0 }).collect())
}

impl<'a> Study<'a> {
    pub fn new(
        lead: &Lead<'a>,
        given: Option<&Range>,
        functions: &mut Functions<'a>,
    ) -> Option<Self> {
        let found = Set::of(lead);
        let mut lead = lead.clone();
        let bench = |lead: &Lead<'a>, functions: &mut Functions<'a>| {
            let function = functions.get(lead.guess.target, &found)?;
            Some(Bench { function, start: lead.interval, error: lead.error, given })
        };
        let target = lead.guess.target;
        let fitted_scale =
            [target.argument, target.result, target.shift].iter().any(Simple::is_free);
        if fitted_scale {
            for last in [false, false, true] {
                lead.guess.target =
                    settle_scales(&bench(&lead, functions)?, &found, lead.repair, last)?;
                lead.error /= 100.0;
            }
        }
        let bench = bench(&lead, functions)?;
        let (residual, analysis) = bench.analyse(&found, &[])?;
        let (set, corrections, level, cost) =
            (found.clone(), Vec::new(), lead.interval, lead.cost());
        let mut study =
            Self { found, set, corrections, residual, analysis, level, fitted_scale, cost };

        let mut doubts = lead.repair.map_or_else(|| study.doubts(), |repair| vec![repair]);
        while study.corrections.len() < 2 {
            // A large slip can throw the search for the interval, so the one found so far is tried too.
            let usual = study
                .analysis
                .best()
                .range
                .clone()
                .filter(|range| range.is_usual() && given.is_none());
            let on_usual = |doubt| {
                let (function, given) = (Rc::clone(&bench.function), Some(usual.as_ref()?));
                study
                    .mend(&Bench { function, start: given?.ends, error: bench.error, given }, doubt)
            };
            let mended = doubts
                .iter()
                .filter_map(|&doubt| study.mend(&bench, doubt).or_else(|| on_usual(doubt)));
            let Some(better) = mended.max_by(|a, b| a.score().total_cmp(&b.score())) else { break };
            study = better;
            doubts = study.doubts();
        }
        (lead.repair.is_none() || !study.corrections.is_empty()).then_some(study)
    }

    /// The evidence in bits, less all costs.
    pub fn score(&self) -> f64 {
        self.analysis.score()
            - self.cost
            - self.corrections.iter().map(|correction| correction.cost).sum::<f64>()
    }

    /// Whether a trial gives back the set, as nearly as rounding and a little slack allow.
    pub fn matches(&self, trial: &Trial) -> bool {
        let finest = self.analysis.frame.finest_rounding();
        trial.verdict.slack <= (MATCHING_SLACK * trial.error).max(finest)
    }

    /// Whether the function accounts for every coefficient, and not only for the first few.
    pub fn is_complete(&self) -> bool {
        let (best, frame) = (self.analysis.best(), &self.analysis.frame);
        let differences = frame.in_units(&best.difference).into_iter().zip(&frame.units);
        let mut parts = differences
            .zip(&self.set.terms)
            .map(|((units, unit), term)| units * unit / term.value().to_f64());
        best.verdict.slack < 0.5 * frame.last_term_slack(&self.set)
            || parts.all(|part| part.abs() < 0.1)
    }

    /// The interval, and whether the coefficients themselves fix it.
    pub fn range(&self) -> Option<(Range, bool)> {
        let best = self.analysis.best();
        // However much slack there is, the last coefficient is very sensitive to the interval.
        let last = |trial: &Trial| {
            self.analysis.frame.in_units(&trial.difference).pop().map_or(0.0, f64::abs)
        };
        let taylor =
            self.analysis.trials.iter().find(|trial| trial.recipe.criterion == Criterion::Taylor);
        let marks = |range: &Range| {
            range.is_usual() && taylor.is_some_and(|taylor| last(best) < 0.3 * last(taylor))
        };
        match &best.range {
            Some(range) if best.verdict.slack <= 3.0 * best.error || marks(range) => {
                Some((range.clone(), true))
            }
            _ => {
                let taylor = best.recipe.criterion == Criterion::Taylor && self.matches(best);
                let range =
                    Range::past_take_off(self.level, &self.residual, self.set.symmetric, taylor);
                range.or_else(|| best.range.clone()).map(|range| (range, false))
            }
        }
    }

    /// Every recipe on one interval, the nearest first.
    pub fn trials_on(&self, ends: [f64; 2]) -> Vec<Trial> {
        self.analysis.all_on(Subject {
            set: &self.set,
            residual: &self.residual,
            start: ends,
            given: None,
            loose: &[],
        })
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
                let regained = (1.0 / (2.5 * deviation)).log2().max(0.0);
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
            (16.0 * (cost + super::simple::misfit(distance(number), 1.0))) as u64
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
            let step = (deviation * size).max(held.frame.units[at]).log10().floor();
            let likely = trial_set.mended(at, excess * size).terms[at].value();
            trial_set.terms[at].stand_in = Some(
                likely.round_to_multiple(&Exact::power_of_ten(step as i64), Rounding::Nearest),
            );
            (Slip::Unexplained, UNEXPLAINED_COST + (1.0 / (2.5 * deviation)).log2().max(0.0))
        };
        let (residual, analysis) = precise.analyse(&trial_set, &[])?;
        let mut corrections = self.corrections.clone();
        corrections.push(Correction {
            at,
            slip,
            cost: cost + SLIP_COST - 3.0 + (self.set.terms.len() as f64).log2(),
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
        let convincing = match slip {
            Slip::Unexplained => {
                let round = self.set.terms[at].is_round();
                gain > 15.0
                    && mended.score() > 20.0
                    && harm > 30.0
                    && self.set.terms.len() >= 4
                    && !round
                    && !(taylor && last)
                    && (matches || harm > 1000.0)
            }
            _ if !self.corrections.is_empty() => gain > 8.0 && harm > 30.0,
            _ if taylor && matches => gain > 5.0,
            _ if matches => (gain > 2.0 && harm > 3.0) || (gain > 12.0 && harm > 1.3),
            _ => gain > 4.0 && harm > 10.0,
        };
        let (found, likely) = (&self.set.terms[at].number, &mended.set.terms[at].number);
        let merely_rounded = !found.is_round()
            && slip != Slip::Unexplained
            && (found.float - likely.float).abs() < 1.5 * found.unit;
        // A rescaled copy has more digits than it knows, so its digits are no witness. Only real harm is.
        let padded =
            mended.analysis.frame.in_units(&best.difference).iter().any(|miss| miss.abs() > 1000.0);
        convincing
            && !merely_rounded
            && (!padded || harm > 10.0)
            && units > 4.0 * best.verdict.rounding.max(1.0)
            && mended.is_complete()
    }
}

/// Improves the scales that were read off the coefficients; on the `last` round, names them.
fn settle_scales<'a>(
    bench: &Bench<'a, '_>,
    found: &Set,
    repair: Option<(usize, f64)>,
    last: bool,
) -> Option<Target<'a>> {
    let mut target = bench.function.target;
    let set = repair.map_or_else(|| found.clone(), |(at, excess)| found.mended(at, excess));
    let mut polynomial: Vec<f64> = set.monomials(&[]).iter().map(Exact::to_f64).collect();
    polynomial[0] -= target.shift.value;
    let slope: Vec<f64> =
        polynomial.iter().zip(0..).map(|(term, power)| term * f64::from(power)).collect();
    let lift = vec![target.shift.value];
    let mut scales = vec![
        (&mut target.argument, slope),
        (&mut target.result, polynomial),
        (&mut target.shift, lift),
    ];
    scales.retain(|scale| scale.0.is_free());
    let doubt = repair.map(|(at, _)| direction(&set, at).1);
    let loose: Vec<Vec<f64>> =
        scales.iter().map(|scale| set.in_own_basis(&scale.1)).chain(doubt).collect();
    let (_, analysis) = bench.analyse(&set, &loose)?;
    let verdict = &analysis.best().verdict;
    for ((scale, _), &(change, deviation)) in scales.into_iter().zip(&verdict.estimates) {
        let value = scale.value * (1.0 + change.clamp(-0.2, 0.2));
        let deviation = deviation.max(2e-16);
        *scale = if last {
            Simple::likeliest(value, value.abs() * deviation)
        } else {
            Simple::free(value)
        };
    }
    (target.argument.value != 0.0 && target.result.value != 0.0).then_some(target)
}
