//! Covering the interval with Taylor models of the function and its weight.
//!
//! The stretch with the largest uncertainty is always split first. That reaches a pole or a narrow
//! spike before any effort is spent elsewhere.

use std::cmp::Ordering;
use std::collections::BinaryHeap;
use std::rc::Rc;

use super::local::Local;
use super::stretch::{Anchor, Demand, End, Stretch, beside};
use super::target::Target;
use super::trouble::Finding;
use super::{Cover, Patch};
use crate::approximation::Measure;
use crate::expr::{Expr, Part, Point, simple_points};
use crate::real::{Ball, Exact, Mag, Model, Real, Rounding, Symbolic};
use crate::{Error, Result};

/// The limits on stretches: those tried, those of any one length, and those taken on trust.
/// A singular point needs a few of each length, and an oscillation about one in all.
const MOST_TRIALS: usize = 10_000;
const MOST_ABREAST: usize = 1_024;
const MOST_GAPS: usize = 40;
/// The depth at which it pays to ask whether closing in on a singular point can succeed.
const LOOK_AHEAD: u32 = 160;
/// The limit on the binary exponent of the function's size: about 1e±4900.
const LARGEST_EXPONENT: i64 = 1 << 14;

/// Why a cover was abandoned.
enum Stop {
    /// This zero must first be divided out.
    Zero(Exact),
    Refused(Error),
}

impl From<Error> for Stop {
    fn from(error: Error) -> Self {
        Self::Refused(error)
    }
}

struct Trial {
    stretch: Stretch,
    function: Option<Local>,
    weight: Option<Local>,
    analytic: bool,
    /// The uncertainty that this stretch puts into the error.
    excess: Mag,
    serial: usize,
}

impl PartialEq for Trial {
    fn eq(&self, other: &Self) -> bool {
        self.serial == other.serial
    }
}

impl Eq for Trial {}

impl PartialOrd for Trial {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Trial {
    fn cmp(&self, other: &Self) -> Ordering {
        let key = |trial: &Self| (trial.excess.exponent(), trial.serial);
        key(self).cmp(&key(other))
    }
}

struct Builder<'a> {
    target: &'a Target,
    accuracy: u32,
    longest: usize,
    /// The largest weighted value of the function, and the largest weight, seen so far.
    scale: Mag,
    weight_scale: Mag,
    width: Mag,
    trials: usize,
    /// The trials at each depth.
    abreast: Vec<usize>,
    gaps: Vec<Real>,
    queue: BinaryHeap<Trial>,
}

impl Cover {
    /// Models the target to `accuracy` bits of its size, for use with polynomials of about `degree`.
    /// Zeros that the approximation must keep are divided out of the target as they are found.
    pub fn new(target: &mut Target, accuracy: u32, degree: usize) -> Result<Self> {
        // A zero that comes of cancelling constants shows once `min`, `max` and `abs` are taken apart.
        if let Some(function) =
            target.function.with_kinks_as_joins().filter(|_| !target.zeros.is_empty())
        {
            let mut apart = target.clone();
            apart.function = function;
            if let Ok(cover) = Self::dividing_out(&mut apart, accuracy, degree) {
                *target = apart;
                return Ok(cover);
            }
        }
        Self::dividing_out(target, accuracy, degree)
    }

    fn dividing_out(target: &mut Target, accuracy: u32, degree: usize) -> Result<Self> {
        loop {
            match Builder::new(target, accuracy, degree).run() {
                Ok(cover) => return Ok(cover),
                Err(Stop::Zero(zero)) => target.divide_out(&zero)?,
                Err(Stop::Refused(error)) => return Err(error),
            }
        }
    }
}

impl<'a> Builder<'a> {
    fn new(target: &'a Target, accuracy: u32, degree: usize) -> Self {
        Self {
            target,
            accuracy,
            longest: (accuracy as usize / 2).max(degree * 3 / 2).min(accuracy as usize) + 6,
            scale: if target.measure == Measure::Relative { Mag::ONE } else { Mag::ZERO },
            weight_scale: Mag::ZERO,
            width: target.centre_and_radius(64).1.mag(),
            trials: 0,
            abreast: Vec::new(),
            gaps: Vec::new(),
            queue: BinaryHeap::new(),
        }
    }

    fn is_relative(&self) -> bool {
        self.target.measure == Measure::Relative
    }

    fn share(&self, of: Mag) -> Mag {
        of.scaled(-i64::from(self.accuracy))
    }

    fn run(mut self) -> Result<Cover, Stop> {
        let bits = self.accuracy + self.target.bits - 32;
        for part in self.target.parts(self.accuracy)?.into_iter().map(Rc::new) {
            let (low, high) = (self.end(&part, &part.low, 1)?, self.end(&part, &part.high, -1)?);
            // A part may be far shorter than the interval, and its ends must be told apart.
            let bits = if self.target.function.is_in_parts() { bits + 96 } else { bits };
            // One that still has a condition is vanishingly short, and plain intervals must do for it.
            let depth = if part.formulas.iter().any(Expr::is_in_parts) { 4 } else { 0 };
            self.try_stretch(Stretch { part, low, high, depth, bits });
        }
        while self.queue.peek().is_some_and(|worst| worst.excess > self.share(self.scale).scaled(1))
        {
            if let Some(worst) = self.queue.pop() {
                self.improve(worst)?;
            }
            let underflows = |worst: &Trial| {
                !worst.excess.is_zero() && worst.excess < Mag::power_of_two(-64 * LARGEST_EXPONENT)
            };
            if self.scale.is_zero()
                && (self.trials > 400 || self.queue.peek().is_some_and(underflows))
            {
                // The function cannot be told from zero, so there is no size to be relative to.
                self.scale = Mag::power_of_two(-64);
            }
        }
        if self.scale.exponent() > LARGEST_EXPONENT {
            return Err(self
                .target
                .too_large(&self.target.function, self.target.end.ball(64).mid())
                .into());
        }
        let tolerance = self.share(self.scale);
        let mut patches = Vec::with_capacity(self.queue.len());
        for Trial { stretch, function, weight, .. } in std::mem::take(&mut self.queue) {
            patches.extend(function.map(|function| {
                Patch::new(&stretch, function, weight, tolerance, self.is_relative())
            }));
        }
        patches.sort_by(|a, b| a.centre.partial_cmp(&b.centre).unwrap_or(Ordering::Equal));
        Ok(Cover::from_patches(self.target, patches, self.scale, self.accuracy, self.gaps.pop()))
    }

    /// An end of a stretch that lies to this `side` of `point`.
    fn end(&self, part: &Part, point: &Point, side: i64) -> Result<End, Stop> {
        let mut anchors = [None, None];
        for (which, formula) in part.formulas.iter().enumerate() {
            if part.is_point || !point.symbolic().is_some_and(|x| formula.is_singular_at(x)) {
                continue;
            }
            let bits = self.accuracy + self.target.bits;
            let step = Ball::from(3 * side).with_bits(bits).scaled(self.width.exponent() - 1200);
            let anchor = Anchor::choose(formula, point, &step, self.target.zeros.len());
            if anchor == Anchor::Rough
                && !beside(formula, point, &step).is_ok_and(|range| range.is_bounded())
            {
                let at = point.ball(bits + 128).mid().clone();
                if let Finding::Unbounded = self.target.examine(part, which, &at, self.width)? {
                    return Err(self.unbounded(part, which, point.symbolic(), &at));
                }
            }
            anchors[which] = Some(anchor);
        }
        Ok(End { point: point.clone(), anchors })
    }

    /// A pole of the weight is no fault if the function is zero there.
    fn unbounded(&self, part: &Part, which: usize, point: Option<&Symbolic>, at: &Real) -> Stop {
        match point.and_then(Symbolic::rational) {
            Some(zero) if which == 1 && self.target.vanishes_at(&part.formulas[0], zero) => {
                Stop::Zero(zero.clone())
            }
            _ => self.target.unbounded(&part.formulas[which], at).into(),
        }
    }

    fn try_stretch(&mut self, mut stretch: Stretch) {
        crate::watch::checkpoint();
        self.trials += 1;
        self.abreast.resize(self.abreast.len().max(stretch.depth as usize + 1), 0);
        self.abreast[stretch.depth as usize] += 1;
        let (longest, spare) = (self.longest, self.target.zeros.len().min(25) + 2);
        let (weight, weight_analytic) = match self.target.measure {
            Measure::Weighted(_) => {
                let allowed = |model: &Model| {
                    self.share(model.terms[0].ball.mag().max(self.share(self.weight_scale)))
                        .scaled(-2)
                };
                stretch.enclose(1, &Demand { allowed: &allowed, longest, spare })
            }
            _ => (None, true),
        };
        let weight_size = weight.as_ref().map_or(Mag::ONE, Local::mag);
        let allowed = |model: &Model| {
            let value = &model.terms[0].ball;
            match self.is_relative() {
                true => self.share(model.mig().max(value.mag().scaled(-3))),
                false => self.share(
                    (self.scale / weight_size).max(value.mig()).min(Mag::power_of_two(1 << 30)),
                ),
            }
        };
        let (function, analytic) =
            stretch.enclose(0, &Demand { allowed: &allowed, longest, spare });
        let value = |local: &Local| local.terms[0].mig().sub_down(local.slack);
        let excess = match (&function, &weight) {
            (Some(function), _) if self.is_relative() && function.is_tame() => {
                function.uncertainty() / function.mig()
            }
            (Some(function), Some(weight)) => {
                self.scale = self.scale.max(value(function) * value(weight));
                self.weight_scale = self.weight_scale.max(value(weight));
                let reach = function.mag()
                    + (self.scale / self.weight_scale.max(weight.mag()))
                        .min(Mag::power_of_two(1 << 30));
                function.uncertainty() * weight_size + weight.uncertainty() * reach
            }
            (Some(function), None) if self.target.measure == Measure::Absolute => {
                self.scale = self.scale.max(value(function));
                function.uncertainty()
            }
            _ => Mag::INFINITY,
        };
        let analytic = analytic && weight_analytic;
        self.queue.push(Trial { stretch, function, weight, analytic, excess, serial: self.trials });
    }

    /// Splits a stretch, or finds that splitting will never do.
    fn improve(&mut self, trial: Trial) -> Result<(), Stop> {
        let Stretch { part, low, high, depth, bits } = &trial.stretch;
        let (centre, radius) = trial.stretch.centre_and_radius();
        self.check_limits(&trial, centre.mid())?;
        let enclosed = trial.excess.is_finite();
        let is_undefined = |formula: &Expr| self.target.is_undefined_at(formula, centre.mid());
        if part.formulas.iter().any(Expr::is_in_parts) {
            return Err(self.target.tangled_joins(centre.mid()).into());
        } else if part.is_point {
            return Err(match &trial.function {
                Some(_) if self.is_relative() => {
                    match self.look_for_zero(part, low.point.symbolic().into_iter()) {
                        Ok(()) => self.target.unfollowable_zero(centre.mid()).into(),
                        Err(stop) => stop,
                    }
                }
                function => self
                    .target
                    .undefined(
                        part,
                        usize::from(function.is_some() && part.formulas.len() > 1),
                        centre.mid(),
                    )
                    .into(),
            });
        } else if !enclosed
            && *depth >= 4
            && let Some(which) = part.formulas.iter().position(is_undefined)
        {
            return Err(self.target.undefined(part, which, centre.mid()).into());
        }
        let simple =
            if enclosed && trial.analytic { Vec::new() } else { simple_points(&centre, &radius) };
        if self.is_relative() && !enclosed && trial.function.is_some() {
            let ends = [low, high].into_iter().filter_map(|end| end.point.symbolic());
            self.look_for_zero(part, ends.chain(&simple))?;
        }
        let distance = self.width.min(centre.mag().max(self.width.scaled(-1100)));
        if !enclosed && radius.mag() < distance.scaled(-100) {
            return self.give_up_on(trial, centre.mid(), distance);
        }
        let is_singular =
            |x: &Symbolic| part.formulas.iter().any(|formula| formula.is_singular_at(x));
        let step = Exact::power_of_two(radius.mag().exponent() - 2);
        let half = centre.mid().to_exact().round_to_multiple(&step, Rounding::Nearest);
        // Where every point is singular, the simplest alone would creep toward 0 by 1/2, 1/3, 1/4.
        let must_halve = depth % 2 == 1 && is_singular(&half.clone().into());
        let singular = simple.into_iter().filter(|_| !must_halve).find(is_singular);
        let middle = singular.map_or_else(|| half.into(), Point::from);
        // The ends must be told apart, and a formula often cancels twice as many bits as its argument.
        let closeness = (centre.mag().exponent().max(0) - radius.mag().exponent()).clamp(0, 128);
        let resolution = (centre.mag().exponent() - radius.mag().exponent()).max(0);
        let (depth, bits) = (
            depth + 1,
            (*bits).max(self.accuracy + 32 + (closeness + closeness.max(resolution)) as u32),
        );
        let halves = [
            (low.clone(), self.end(part, &middle, -1)?),
            (self.end(part, &middle, 1)?, high.clone()),
        ];
        for (low, high) in halves {
            self.try_stretch(Stretch { part: part.clone(), low, high, depth, bits });
        }
        Ok(())
    }

    fn check_limits(&self, trial: &Trial, at: &Real) -> Result<()> {
        let (function, interval) = (&self.target.function, &self.target.problem.interval);
        let least = trial.function.as_ref().map_or(Mag::ZERO, |function| function.terms[0].mig());
        let most = trial.function.as_ref().map_or(Mag::ZERO, Local::mag);
        let is_tiny = |size: Mag| !size.is_zero() && size.exponent() < -LARGEST_EXPONENT;
        if least.exponent() > LARGEST_EXPONENT
            || self.is_relative() && (is_tiny(least) || is_tiny(most))
        {
            return Err(self.target.too_large(function, at));
        } else if let Some(end) = self.unsettled_end(trial) {
            let place = self.target.place(end.point.ball(self.target.bits).mid());
            let message = format!(
                "{function} has no limit at {place}, or nears it too slowly to be modelled"
            );
            return Err(Error::limit(message).with_help("keep the interval clear of that point"));
        }
        let limit = if self.abreast[trial.stretch.depth as usize] > MOST_ABREAST {
            "about 1000 oscillations or kinks".into()
        } else if self.trials > MOST_TRIALS || self.gaps.len() > MOST_GAPS {
            format!("{MOST_TRIALS} stretches")
        } else {
            return Ok(());
        };
        let place = self.target.place(at);
        let message = format!(
            "{function} is too wild near {place} to be modelled on {interval} within the limit of {limit}"
        );
        Err(Error::limit(message)
            .with_help("take a shorter interval, or keep it clear of that point"))
    }

    /// A singular end beside which a stretch would still be too coarse after every halving allowed.
    fn unsettled_end<'b>(&self, Trial { stretch, excess, .. }: &'b Trial) -> Option<&'b End> {
        if stretch.depth != LOOK_AHEAD || !excess.is_finite() || stretch.part.formulas.len() > 1 {
            return None;
        }
        let is_hopeless = |&(end, side): &(&End, i64)| {
            let step =
                (stretch.centre_and_radius().1 * Ball::from(2 * side)).with_bits(4 * stretch.bits);
            let [now, last] = [0, MOST_TRIALS as i64 / 2].map(|halvings| {
                let range = beside(&stretch.part.formulas[0], &end.point, &step.scaled(-halvings));
                range.map_or(Mag::INFINITY, |range| range.to_ball().rad())
            });
            last.is_finite() && *excess * last > now * self.share(self.scale).scaled(1)
        };
        let ends = [(&stretch.low, 1), (&stretch.high, -1)].into_iter();
        Some(ends.filter(|(end, _)| end.anchors[0] == Some(Anchor::Rough)).find(is_hopeless)?.0)
    }

    fn look_for_zero<'b>(
        &self,
        part: &Part,
        points: impl Iterator<Item = &'b Symbolic>,
    ) -> Result<(), Stop> {
        for point in points {
            match point.rational() {
                Some(zero) if self.target.vanishes_at(&part.formulas[0], zero) => {
                    return Err(Stop::Zero(zero.clone()));
                }
                None if part.formulas[0].exact_at(point).is_some_and(|value| value.is_zero()) => {
                    return Err(self
                        .target
                        .irrational_zero(point.to_ball(self.target.bits).mid())
                        .into());
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// Refuses the problem, or else takes a vanishingly short stretch on trust.
    fn give_up_on(&mut self, mut trial: Trial, at: &Real, distance: Mag) -> Result<(), Stop> {
        if self.is_relative() && trial.function.is_some() {
            return Err(self.target.irrational_zero(at).into());
        }
        let part = &trial.stretch.part;
        for (which, local) in [&mut trial.function, &mut trial.weight]
            .into_iter()
            .enumerate()
            .take(part.formulas.len())
        {
            match self.target.examine(part, which, at, distance)? {
                Finding::Settles(value) => {
                    *local = Some(Local { terms: vec![value.centre()], slack: Mag::ZERO })
                }
                Finding::Unbounded => return Err(self.unbounded(part, which, None, at)),
            }
        }
        if self.is_relative() && !trial.function.as_ref().is_some_and(Local::is_tame) {
            return Err(self.target.irrational_zero(at).into());
        }
        self.gaps.push(at.clone());
        self.queue.push(Trial { excess: Mag::ZERO, ..trial });
        Ok(())
    }
}
