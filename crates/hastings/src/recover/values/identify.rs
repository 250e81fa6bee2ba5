//! Finds the function, and its scales, that some values belong to.
//!
//! Each function of the library is compared with the values on each window, at each of many scales
//! of the argument. The most promising have their scales refined, and then named.

use super::curves::{CURVES, Curve, NODES, Profile, Sample, Values, WINDOWS};
use crate::real::vector::dot;
use crate::recover::library::{Shape, Target};
use crate::recover::simple::Simple;
use crate::recover::tuning;

/// A function of one number, which is given many arguments at once. It is NaN where it has no value.
pub(super) type Function<'f> = dyn FnMut(&[f64]) -> Vec<f64> + 'f;

/// What is known of the function beforehand.
#[derive(Clone, Copy, Default)]
pub(super) struct Prior<'a> {
    /// The one function to try.
    pub given: Option<&'a Shape>,
    /// The name that the code has for it.
    pub name: &'a str,
    /// Whether its argument is an integer, and whether its result is. Those are usually scaled.
    pub integers: [bool; 2],
    /// Whether to try only the commonest scales.
    pub is_brief: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Identity<'a> {
    pub target: Target<'a>,
    /// The arguments on which the evidence is greatest.
    pub core: [f64; 2],
    /// The widest stretch around those on which the evidence suffices.
    pub widest: [f64; 2],
    /// The evidence, less all costs.
    pub score: f64,
}

impl Identity<'_> {
    /// Whether the evidence suffices. A scale that has no name could have been fitted to anything.
    pub fn is_sure(&self) -> bool {
        let scales = [self.target.argument, self.target.result, self.target.shift];
        let unusual = scales.iter().filter(|scale| scale.cost > tuning::USUAL_SCALE).count();
        self.score >= tuning::ENOUGH + tuning::MORE_FOR_UNUSUAL_SCALE * unusual as f64
    }
}

/// A function and a window at which to look more closely.
#[derive(Clone, Copy)]
struct Lead {
    promise: f64,
    curve: usize,
    window: usize,
    argument: Simple,
}

fn sample(function: &mut Function, window: usize, argument: f64) -> Option<Sample> {
    Sample::new(function(&WINDOWS[window].nodes.map(|u| u / argument)).try_into().ok()?)
}

/// The scale and the shift that fit best, and the part of the spread that is left.
fn fitted(own: &Sample, profile: &Profile) -> ([f64; 2], f64) {
    let along = dot(&own.direction, &profile.sample.direction);
    let scale = along * own.spread / profile.sample.spread;
    let left =
        own.direction.iter().zip(&profile.sample.direction).map(|(a, b)| (a - along * b).powi(2));
    ([scale, own.mean - scale * profile.sample.mean], left.sum::<f64>().sqrt())
}

impl Prior<'_> {
    fn cost(&self, target: &Target) -> f64 {
        let stem = target
            .shape
            .text
            .strip_suffix("(x)")
            .filter(|stem| stem.chars().all(char::is_alphanumeric));
        let is_named = stem.is_some_and(|stem| self.name.to_lowercase().contains(stem));
        let credit = if is_named { tuning::NAME_CREDIT.min(target.shape.cost) } else { 0.0 };
        let lacks = |words: &str| !words.split(' ').any(|word| target.shape.text.contains(word));
        let is_foreign = !target.shape.is_given()
            && ((target.argument.has("log") || target.result.has("log")) && lacks("log exp ^x")
                || target.argument.has("pi") && lacks("sin cos tan erf x^2 j0 j1"));
        let is_unbinary = self.integers[0] && !target.argument.is_binary();
        let surcharge = f64::from(is_foreign) * tuning::FOREIGN_COST
            + f64::from(is_unbinary) * tuning::UNBINARY_COST;
        target.cost() + surcharge + tuning::WINDOW_COST - credit - self.credit_for_scales(target)
    }

    /// The part of the cost of its scales that is to be expected of integers.
    pub fn credit_for_scales(&self, target: &Target) -> f64 {
        let scales = [target.argument, target.result].into_iter().zip(self.integers);
        let expected = |(scale, is_integer): (Simple, bool)| match is_integer {
            true => (scale.cost - Simple::ONE.cost).min(tuning::INTEGER_SCALE_CREDIT),
            false => 0.0,
        };
        scales.map(expected).sum()
    }

    /// The scales of the argument to begin from: those with names, and a ladder between them.
    fn scales(&self) -> Vec<Simple> {
        let mut scales = Simple::common(if self.is_brief {
            tuning::BRIEF_SCALES
        } else {
            tuning::SURVEYED_SCALES
        });
        if !self.is_brief {
            let rungs = if self.integers[0] { -3 * 33..0 } else { -3 * 9..3 * 5 };
            let ladder = rungs.map(|rung| libm::exp2(f64::from(rung) / 3.0));
            scales.extend(ladder.flat_map(|size| [size, -size]).map(Simple::free));
        }
        if self.integers[0] {
            let units = [1.0, std::f64::consts::PI];
            let binary = (0..34).flat_map(|bits| units.map(|unit| unit / 2f64.powi(bits)));
            scales.extend(binary.filter_map(Simple::exactly));
        }
        scales
    }

    fn score(&self, target: &Target, profile: &Profile, values: &Values) -> f64 {
        let plain = (target.argument.value * target.result.value).abs() == 1.0;
        profile.evidence(values, [target.result.value, target.shift.value], plain)
            - self.cost(target)
    }
}

/// The likeliest explanations, the best first. Not all of them need be sure.
pub(super) fn identify<'a>(function: &mut Function, prior: Prior<'a>) -> Vec<Identity<'a>> {
    crate::watch::checkpoint();
    let own = prior.given.map(|shape| [Curve::new(shape)]);
    let curves: &[Curve<'a>] = own.as_ref().map_or_else(|| &CURVES[..], |own| &own[..]);
    let mut leads = survey(function, curves, prior);
    leads.sort_by(|a, b| b.promise.total_cmp(&a.promise));
    let (free, named): (Vec<Lead>, Vec<Lead>) =
        leads.into_iter().partition(|lead| lead.argument.is_free());
    let most = if prior.is_brief { 2 } else { tuning::MOST_LEADS };
    let mut found: Vec<Identity> = Vec::new();
    for lead in named.iter().take(most).chain(free.iter().take(2 * most)) {
        let is_settled = found.iter().any(|identity| {
            identity.score > tuning::SETTLED && identity.target.cost() < tuning::PLAIN
        });
        if lead.argument.is_free() && is_settled {
            break;
        }
        found.extend(follow(function, &curves[lead.curve], lead, prior));
    }
    found.sort_by(|a, b| b.score.total_cmp(&a.score));
    // Of the spellings of one function, the plainest is given.
    if let Some(&best) = found.first() {
        let is_same = |other: &&Identity| {
            let points =
                [0.31, 0.58, 0.83].map(|part| best.core[0] + part * (best.core[1] - best.core[0]));
            points.iter().all(|&x| (other.target.at(x) / best.target.at(x) - 1.0).abs() < 1e-9)
        };
        let plainest =
            found.iter().filter(is_same).min_by(|a, b| a.target.cost().total_cmp(&b.target.cost()));
        found[0] = plainest.map_or(best, |plainest| Identity { score: best.score, ..*plainest });
        found[0].target = simplified(function, &found[0]);
    }
    found
}

/// The same function with a plain argument, if it is a power of x, or is odd or even and has -x.
/// A scale that differs from a plainer one by less than the misfit gives way to it.
fn simplified<'a>(function: &mut Function, identity: &Identity<'a>) -> Target<'a> {
    let Identity { target, core: [low, high], .. } = *identity;
    let at = |x: f64| target.shape.formula.eval_f64(x);
    let factor = at(0.31 * target.argument.value) / at(0.31);
    let is_same = |x: f64| (at(x * target.argument.value) / at(x) / factor - 1.0).abs() < 1e-12;
    if !(is_same(0.58) && is_same(0.83)) {
        return target;
    }
    let points =
        Vec::from_iter((0..NODES).map(|at| low + (high - low) * (at as f64 + 0.37) / NODES as f64));
    let pairs = function(&points).into_iter().zip(points).map(|(own, x)| [own - target.at(x), own]);
    let [misfit, size] =
        pairs.fold([0.0; 2], |most, own| [0, 1].map(|at| own[at].abs().max(most[at])));
    let slack = if target.shift.value == 0.0 { 2.0 * misfit / size } else { 0.0 };
    let names = Simple::near(target.result.value * factor, slack.clamp(4e-15, 0.02), 6);
    let plain = names.first().map(|&result| Target { argument: Simple::ONE, result, ..target });
    plain.filter(|plain| plain.cost() < target.cost()).unwrap_or(target)
}

/// For each function, its most promising window: unscaled, at a scale with a name, and at one without.
fn survey(function: &mut Function, curves: &[Curve], prior: Prior) -> Vec<Lead> {
    let mut best: Vec<[Option<Lead>; 3]> = vec![[None; 3]; curves.len()];
    for argument in prior.scales() {
        let points: Vec<f64> =
            WINDOWS.iter().flat_map(|window| window.nodes.map(|u| u / argument.value)).collect();
        for (window, values) in function(&points).chunks_exact(NODES).enumerate() {
            let Some(own) = values.try_into().ok().and_then(Sample::new) else { continue };
            let bend = if WINDOWS[window].is_wide { 0.1 } else { own.bend() };
            for (curve, Curve { shape, profiles }) in
                curves.iter().enumerate().filter(|_| bend > 1e-9)
            {
                let Some(profile) = &profiles[window] else { continue };
                let along = dot(&own.direction, &profile.sample.direction);
                if 1.0 - along * along > tuning::MOST_BEND_LEFT * bend {
                    continue;
                }
                let ([scale, shift], _) = fitted(&own, profile);
                let target = Target::scaled(shape, argument, Simple::ONE);
                let is_shifted = shift.abs() > 0.02 * own.spread;
                let unnamed = tuning::UNNAMED_SCALE * (1.0 + f64::from(u8::from(is_shifted)));
                let loose = profile.evidence(&own.values, [scale, shift], true)
                    - prior.cost(&target)
                    - unnamed;
                let promise = match (scale - 1.0).abs() < 0.1 {
                    true => loose.max(prior.score(&target, profile, &own.values)),
                    false => loose,
                };
                let kept = &mut best[curve]
                    [usize::from(argument != Simple::ONE) + usize::from(argument.is_free())];
                if kept.is_none_or(|kept| promise > kept.promise) {
                    *kept = Some(Lead { promise, curve, window, argument });
                }
            }
        }
    }
    best.into_iter().flatten().flatten().collect()
}

/// The best explanation that a lead gives, with names for its scales.
fn follow<'a>(
    function: &mut Function,
    curve: &Curve<'a>,
    lead: &Lead,
    prior: Prior,
) -> Option<Identity<'a>> {
    let profile = curve.profiles[lead.window].as_ref()?;
    let mut arguments = vec![lead.argument];
    if lead.argument.is_free() {
        let mut left = |octaves: f64| {
            let own = sample(function, lead.window, lead.argument.value * libm::exp2(octaves));
            own.map_or(f64::INFINITY, |own| fitted(&own, profile).1)
        };
        let value = lead.argument.value * libm::exp2(least(&mut left, [-0.35, 0.35]));
        arguments = Simple::near(value, 0.02, 7);
    }
    let mut best: Option<(f64, Target)> = None;
    for argument in arguments {
        let Some(own) = sample(function, lead.window, argument.value) else { continue };
        let ([scale, shift], _) = fitted(&own, profile);
        let values = &profile.sample.values;
        // Where the values span many octaves, least squares would see only the largest.
        let unshifted = match WINDOWS[lead.window].is_wide && values[0] > 0.0 {
            true => {
                own.values.iter().zip(values).map(|(own, value)| own / value).sum::<f64>()
                    / NODES as f64
            }
            false => dot(&own.values, values) / dot(values, values),
        };
        let mut scales: Vec<[Simple; 2]> =
            Simple::near(unshifted, 0.1, 8).into_iter().map(|b| [b, Simple::ZERO]).collect();
        for result in
            Simple::near(scale, 0.05, 6).into_iter().filter(|_| shift.abs() > 1e-4 * own.spread)
        {
            let shifts = Simple::near(own.mean - result.value * profile.sample.mean, 0.05, 7);
            scales.extend(shifts.into_iter().map(|shift| [result, shift]));
        }
        for [result, shift] in scales {
            let target = Target { shape: curve.shape, argument, result, shift };
            let score = prior.score(&target, profile, &own.values);
            if best.is_none_or(|best| score > best.0) {
                best = Some((score, target));
            }
        }
    }
    let (_, target) = best?;
    let mut on_window = |(window, profile): (usize, &Option<Profile>)| {
        let (profile, own) = (profile.as_ref()?, sample(function, window, target.argument.value)?);
        let [low, high] = WINDOWS[window].ends.map(|end| end / target.argument.value);
        Some(Identity {
            target,
            core: [low.min(high), low.max(high)],
            widest: [low.min(high), low.max(high)],
            score: prior.score(&target, profile, &own.values),
        })
    };
    let all = Vec::from_iter(
        curve
            .profiles
            .iter()
            .enumerate()
            .filter_map(|one| Some((on_window(one)?, WINDOWS[one.0].is_wide))),
    );
    let best_of = |suits: &dyn Fn(&Identity, bool) -> bool| {
        let suited = all.iter().filter(|(one, is_wide)| suits(one, *is_wide));
        suited.map(|one| one.0).max_by(|a, b| a.score.total_cmp(&b.score))
    };
    let best = best_of(&|_, _| true)?;
    // The range grows from where a law holds, or else from zero if the function has a series there.
    let by_law = best_of(&|one, is_wide| is_wide && one.is_sure());
    let at_zero = best_of(&|one, _| {
        one.core[0] * one.core[1] <= 0.0 && one.is_sure() && !target.shape.series.is_empty()
    });
    let core = by_law.or(at_zero).unwrap_or(best).core;
    let covers = |own: &[f64; 2]| own[0] <= core[0] && core[1] <= own[1];
    let sure = all.iter().filter(|one| one.0.is_sure()).map(|one| one.0.core).filter(covers);
    let widest = sure.max_by(|a, b| (a[1] - a[0]).total_cmp(&(b[1] - b[0]))).unwrap_or(core);
    Some(Identity { core, widest, ..best })
}

/// Where a function with one valley is least, by golden sections.
pub(super) fn least(function: &mut dyn FnMut(f64) -> f64, [mut low, mut high]: [f64; 2]) -> f64 {
    const PART: f64 = 0.381_966_011_250_105;
    let mut middle = low + PART * (high - low);
    let mut lowest = function(middle);
    for _ in 0..44 {
        let far = if high - middle > middle - low { high } else { low };
        let probe = middle + PART * (far - middle);
        let value = function(probe);
        let (kept, dropped) = if value < lowest { (probe, middle) } else { (middle, probe) };
        *(if dropped < kept { &mut low } else { &mut high }) = dropped;
        (middle, lowest) = (kept, value.min(lowest));
    }
    middle
}
