//! Refits a set by every recipe, each on the interval that suits it best, and ranks them.

use super::evidence::{Frame, Verdict};
use super::layout::Basis;
use super::ranges::Range;
use super::recipe::{Criterion, Divisor, Recipe, recipes};
use super::refit::refit;
use super::residual::Residual;
use super::set::Set;
use crate::recover::tuning::BEHIND;
use crate::recover::tuning::UNNAMED_COST;

/// One recipe on one interval.
#[derive(Clone, Debug)]
pub(super) struct Trial {
    pub recipe: Recipe,
    pub ends: [f64; 2],
    /// None for Taylor's recipe, and while the interval is an estimate.
    pub range: Option<Range>,
    /// The set less the refit, in the frame's coordinates.
    pub difference: Vec<f64>,
    /// The root mean square error of the refit.
    pub error: f64,
    /// How the difference changes with an interval that is still an estimate.
    pub slopes: Vec<Vec<f64>>,
    pub verdict: Verdict,
}

impl Trial {
    pub fn cost(&self) -> f64 {
        let unnamed = UNNAMED_COST * self.slopes.len() as f64;
        self.recipe.cost + self.range.as_ref().map_or(unnamed, |range| range.cost)
    }

    pub fn score(&self) -> f64 {
        self.verdict.evidence - self.cost()
    }

    pub fn is_settled(&self) -> bool {
        self.slopes.is_empty()
    }
}

pub(super) struct Analysis {
    pub frame: Frame,
    /// Directions in which the set may be off, each scaled so that chance would give it about 1.
    pub loose: Vec<Vec<f64>>,
    /// The best first; one at least is settled.
    pub trials: Vec<Trial>,
    best: usize,
}

/// What is being analysed.
#[derive(Clone, Copy)]
pub(super) struct Subject<'a> {
    pub set: &'a Set,
    pub residual: &'a Residual<'a>,
    /// Where the error is level.
    pub start: [f64; 2],
    pub given: Option<&'a Range>,
    /// Coefficients of which the set may hold any multiple.
    pub loose: &'a [Vec<f64>],
}

impl Subject<'_> {
    /// The interval, with its mirror image if the set has parity.
    fn folded(&self) -> [f64; 2] {
        let [low, high] = self.start;
        if self.set.symmetric { [-high.max(-low), high.max(-low)] } else { [low, high] }
    }
}

impl Analysis {
    /// None if no recipe can be tried.
    pub fn new(subject: Subject) -> Option<Self> {
        let Subject { set, residual, .. } = subject;
        let units = set.units();
        let recipes = recipes(set, residual, &units);
        let mut analysis;
        if let Some(given) = subject.given {
            let subject = Subject { start: given.ends, ..subject };
            analysis = Self::empty(subject, &units, subject.folded())?;
            analysis.trials = analysis.all_on(subject);
        } else {
            let start = Self::empty(subject, &units, subject.start)?.locate(subject, &recipes[0]);
            analysis = Self::empty(subject, &units, start)?;
            analysis.trials.extend(analysis.trial(subject, &Recipe::TAYLOR, start, None));
            analysis.search(subject, &recipes, start);
        }
        analysis.trials.sort_by(|a, b| b.score().total_cmp(&a.score()));
        analysis.best = analysis.trials.iter().position(Trial::is_settled)?;
        Some(analysis)
    }

    fn empty(subject: Subject, units: &[f64], ends: [f64; 2]) -> Option<Self> {
        let frame = Frame::new(subject.set, units, ends)?;
        let loose = subject.loose.iter().map(|direction| frame.of_terms(direction)).collect();
        Some(Self { frame, loose, trials: Vec::new(), best: 0 })
    }

    /// The evidence of all settled trials together, less their costs.
    pub fn score(&self) -> f64 {
        let best = self.best().score();
        let odds = self
            .trials
            .iter()
            .filter(|trial| trial.is_settled())
            .map(|trial| libm::exp2(trial.score() - best));
        best + libm::log2(odds.sum::<f64>())
    }

    /// Taylor's recipe and all others on the subject's own interval, the best first.
    pub fn all_on(&self, subject: Subject) -> Vec<Trial> {
        let ends = subject.folded();
        let recipes = recipes(subject.set, subject.residual, &self.frame.units).into_iter();
        let found = self.trials.get(self.best).map(|best| best.recipe);
        let recipes = recipes.chain(found.filter(|recipe| recipe.grid.is_some()));
        let others =
            recipes.filter_map(|recipe| self.trial(subject, &recipe, ends, subject.given.cloned()));
        let mut trials: Vec<Trial> =
            self.trial(subject, &Recipe::TAYLOR, ends, None).into_iter().chain(others).collect();
        trials.sort_by(|a, b| b.score().total_cmp(&a.score()));
        trials
    }

    /// The same trials, to be weighed from now on without the loose directions.
    pub fn held_fast(self) -> Self {
        Self { loose: Vec::new(), ..self }
    }

    /// The best trial whose interval has a name.
    pub fn best(&self) -> &Trial {
        &self.trials[self.best]
    }

    /// Weighs a difference with the freedom of a trial, and perhaps one direction more, which comes last.
    pub fn weigh(&self, trial: &Trial, difference: &[f64], more: Option<&[f64]>) -> Verdict {
        let loose = self.loose.iter().chain(&trial.slopes).map(Vec::as_slice).chain(more);
        self.frame.weigh(difference, trial.error, &loose.collect::<Vec<_>>())
    }

    fn difference(
        &self,
        subject: Subject,
        recipe: &Recipe,
        ends: [f64; 2],
    ) -> Option<(Vec<f64>, f64)> {
        let Subject { set, residual, .. } = subject;
        let from_series = || {
            let terms =
                set.terms.iter().map(|term| residual.series.get(term.power as usize).copied());
            Some(self.frame.of_terms(&terms.collect::<Option<Vec<_>>>()?))
        };
        if recipe.criterion == Criterion::Taylor && set.basis == Basis::Monomial {
            return Some((from_series()?, 0.0));
        }
        let refit = refit(
            set,
            residual.tail.as_deref().unwrap_or(residual),
            recipe,
            ends,
            &self.frame.points,
        )?;
        let mut difference = self.frame.coordinates(&refit.difference);
        if residual.tail.is_some() {
            difference.iter_mut().zip(from_series()?).for_each(|(sum, own)| *sum += own);
        }
        Some((difference, refit.error))
    }

    fn trial(
        &self,
        subject: Subject,
        recipe: &Recipe,
        ends: [f64; 2],
        range: Option<Range>,
    ) -> Option<Trial> {
        let (difference, error) = self.difference(subject, recipe, ends)?;
        let verdict = Verdict::default();
        let mut trial =
            Trial { recipe: *recipe, ends, range, difference, error, slopes: Vec::new(), verdict };
        trial.verdict = self.weigh(&trial, &trial.difference, None);
        trial.verdict.evidence.is_finite().then_some(trial)
    }

    /// A rough interval. Rounding hides the true one inside the stretch of level error, at times deep inside.
    fn locate(&self, subject: Subject, recipe: &Recipe) -> [f64; 2] {
        let [low, high] = subject.start;
        let touches_zero = low * high <= 0.0 || low.abs().min(high.abs()) < 0.15 * (high - low);
        let centre = if touches_zero { 0.0 } else { (low + high) / 2.0 };
        let mut outlines = vec![[low, high]];
        if !subject.set.symmetric && touches_zero {
            let half = high.min(-low);
            outlines.extend([[0.0, high], [low, 0.0], [-half, half]]);
            outlines.retain(|ends| ends[1] - ends[0] > 0.2 * (high - low));
        }
        let customary = Range::customary(&subject.residual.function.target, subject.set.symmetric);
        let mut candidates = Vec::from_iter(subject.set.basis.interval());
        for scale in (-1..12).map(|step| 0.86f64.powi(step)) {
            candidates.extend(
                outlines.iter().map(|ends| ends.map(|end| centre + scale * (end - centre))),
            );
        }
        // A slip can make the level stretch far too short.
        candidates.extend(customary.iter().map(|range| range.ends));
        let trials =
            candidates.into_iter().filter_map(|ends| self.trial(subject, recipe, ends, None));
        let best = trials
            .reduce(|best, trial| if trial.score() > best.score() + 0.1 { trial } else { best });
        match best.and_then(|best| self.estimate(subject, recipe, best.ends)) {
            Some(trial) if trial.ends[1] - trial.ends[0] > 0.1 * (high - low) => trial.ends,
            _ => subject.start,
        }
    }

    fn search(&mut self, subject: Subject, recipes: &[Recipe], start: [f64; 2]) {
        let (set, target) = (subject.set, &subject.residual.function.target);
        let is_near = |range: &Range| {
            (0..2).all(|side| (range.ends[side] - start[side]).abs() < 0.35 * (start[1] - start[0]))
        };
        let mut customary = Range::customary(target, set.symmetric);
        if let Some(ends) = set.basis.interval() {
            customary.extend(
                Range::near(ends.map(|end| (end, 0.0)), target, set.symmetric).into_iter().take(1),
            );
        }
        customary.retain(is_near);
        customary
            .sort_by(|a, b| a.ends[1].total_cmp(&b.ends[1]).then(a.ends[0].total_cmp(&b.ends[0])));
        customary.dedup_by_key(|range| range.ends);
        for recipe in recipes {
            for range in &customary {
                self.trials.extend(self.trial(subject, recipe, range.ends, Some(range.clone())));
            }
        }
        let estimates: Vec<Trial> =
            recipes.iter().filter_map(|recipe| self.estimate(subject, recipe, start)).collect();
        let hope = |trial: &Trial| trial.score() + 12.0 * trial.slopes.len() as f64;
        let leader = estimates.iter().map(hope).fold(f64::NEG_INFINITY, f64::max);
        for estimate in estimates.iter().filter(|estimate| hope(estimate) > leader - BEHIND) {
            let on_grids = self.on_grids(subject, estimate, &customary);
            self.trials.extend(on_grids);
            let width = estimate.ends[1] - estimate.ends[0];
            let deviations = &estimate.verdict.estimates[self.loose.len()..];
            let deviation =
                width * deviations.iter().fold(0.0, |most, estimate| estimate.1.max(most)).min(0.1);
            for range in
                Range::near(estimate.ends.map(|end| (end, deviation)), target, set.symmetric)
            {
                let tried = |known: &Range| {
                    (0..2).all(|side| (known.ends[side] - range.ends[side]).abs() < 1e-12 * width)
                };
                if !customary.iter().any(tried) {
                    self.trials.extend(self.trial(
                        subject,
                        &estimate.recipe,
                        range.ends,
                        Some(range),
                    ));
                }
            }
        }
        self.trials.extend(estimates);
    }

    /// Least squares at equally spaced points, on the intervals just inside that of an estimate.
    fn on_grids(&self, subject: Subject, estimate: &Trial, customary: &[Range]) -> Vec<Trial> {
        let (Trial { recipe, ends, .. }, set) = (estimate, subject.set);
        let mut trials = Vec::new();
        if (recipe.criterion, recipe.divisor) != (Criterion::LeastSquares, Divisor::Power(0)) {
            return trials;
        }
        let target = &subject.residual.function.target;
        let near =
            Range::near(ends.map(|end| (end, 0.01 * (ends[1] - ends[0]))), target, set.symmetric);
        for range in customary.iter().chain(&near) {
            let (below, above) = (range.ends[0] - ends[0], ends[1] - range.ends[1]);
            let is_new = trials.iter().all(|trial: &Trial| trial.ends != range.ends);
            if is_new && (below - above).abs() < 0.5 * (below + above) {
                let grids = recipe.on_grids((below + above) / (range.ends[1] - range.ends[0]));
                let trial = |grid| self.trial(subject, grid, range.ends, Some(range.clone()));
                trials.extend(grids.iter().filter_map(trial));
            }
        }
        trials
    }

    /// The interval on which a recipe comes nearest to the set, by Gauss–Newton steps.
    fn estimate(&self, subject: Subject, recipe: &Recipe, start: [f64; 2]) -> Option<Trial> {
        const STEP: f64 = 3e-4;
        // Each move is inward, where the function is sure to be defined.
        let moves: &[[f64; 2]] =
            if subject.set.symmetric { &[[1.0, -1.0]] } else { &[[1.0, 0.0], [0.0, -1.0]] };
        let moved = |ends: [f64; 2], amounts: &[f64]| {
            [0, 1].map(|side| {
                ends[side]
                    + (ends[1] - ends[0])
                        * moves
                            .iter()
                            .zip(amounts)
                            .map(|(way, amount)| way[side] * amount)
                            .sum::<f64>()
            })
        };
        let mut trial = self.trial(subject, recipe, start, None)?;
        for round in 0.. {
            let mut slopes = Vec::new();
            for amounts in &[[STEP, 0.0], [0.0, STEP]][..moves.len()] {
                let (near, _) = self.difference(subject, recipe, moved(trial.ends, amounts))?;
                slopes.push(
                    near.iter()
                        .zip(&trial.difference)
                        .map(|(near, own)| (own - near) / STEP)
                        .collect(),
                );
            }
            let fixed = trial.verdict.evidence;
            trial.slopes = slopes;
            trial.verdict = self.weigh(&trial, &trial.difference, None);
            let steps = &trial.verdict.estimates[self.loose.len()..];
            if round == 7
                || steps.iter().all(|(step, deviation)| step.abs() < 0.3 * deviation + 1e-8)
            {
                break;
            }
            let damping =
                (0.08 / steps.iter().fold(0.0, |most, step| step.0.abs().max(most))).min(1.0);
            let next = [1.0, 0.3].into_iter().find_map(|part| {
                let amounts: Vec<f64> = steps.iter().map(|step| step.0 * damping * part).collect();
                self.trial(subject, recipe, moved(trial.ends, &amounts), None)
                    .filter(|next| next.verdict.evidence > fixed)
            });
            let Some(next) = next else { break };
            trial = next;
        }
        Some(trial)
    }
}
