//! Follows up one lead: settles its scales, finds its recipe and interval, and looks for slips.

mod edits;
mod slips;

use crate::recover::tuning::{BENEFIT_OF_DOUBT, CLOSE, EVIDENCE_NOISE, MATCHING_SLACK};
use std::collections::BTreeSet;
use std::rc::Rc;

pub(super) use edits::originals;

use super::Slip;
use super::analysis::{Analysis, Subject, Trial};
use super::library::Target;
use super::ranges::Range;
use super::recipe::Criterion;
use super::residual::{Function, Residual};
use super::set::Set;
use super::simple::Simple;
use super::survey::Lead;
use crate::real::Exact;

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
        crate::watch::checkpoint();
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
        let study = Self { found, set, corrections, residual, analysis, level, fitted_scale, cost };
        let study = study.with_slips_mended(&bench, lead.repair);
        let study = (lead.repair.is_none() || !study.corrections.is_empty()).then_some(study)?;
        let offset = study.as_offset(&lead).and_then(|lead| Self::new(&lead, given, functions));
        let is_fair = |offset: &Self| {
            offset.corrections.len() < study.corrections.len()
                && offset.score() > study.score() - BENEFIT_OF_DOUBT
        };
        Some(offset.filter(is_fair).unwrap_or(study))
    }

    /// The lead in which a constant term that no slip explains is meant, as in log(3x) or
    /// log2(x) − 127. Functions with a series get their offsets from the survey.
    fn as_offset(&self, lead: &Lead<'a>) -> Option<Lead<'a>> {
        let target = lead.guess.target;
        let unexplained = |done: &Correction| done.at == 0 && done.slip == Slip::Unexplained;
        let applies = target.shape.series.is_empty()
            && target.shift.value == 0.0
            && self.found.lowest() == 0
            && self.corrections.iter().any(unexplained);
        applies.then(|| {
            let offset = self.found.terms[0].value() - self.set.terms[0].value();
            let mut lead =
                Lead { repair: lead.repair.filter(|repair| repair.0 != 0), ..lead.clone() };
            lead.guess.target.shift = Simple::free(offset.to_f64());
            lead
        })
    }

    /// Whether `other` tells the same agreement far more simply. A polynomial in x is one in x² as
    /// well, and where both match to hundreds of bits, noise must not choose between them.
    pub fn is_outdone_by(&self, other: &Self) -> bool {
        let evidence = |study: &Self| study.analysis.best().verdict.evidence;
        let price = |study: &Self| evidence(study) - study.score();
        let places = |study: &Self| BTreeSet::from_iter(study.found.numbers().map(|one| one.place));
        price(other) < price(self) - CLOSE
            && evidence(other) > (1.0 - EVIDENCE_NOISE) * evidence(self)
            && other.corrections.len() == self.corrections.len()
            && places(other) == places(self)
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
