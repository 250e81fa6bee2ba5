//! Enclosing a formula on one stretch of the interval.

use std::rc::Rc;

use super::local::Local;
use crate::expr::{Expr, Part, Point, centre_and_radius, shortened};
use crate::real::{Ball, Mag, Model, Outside, Sides, Span, Tracked};

/// A first model this short shows how long the real one must be.
const PROBE: usize = 10;
/// Precision is raised no further than this.
const MOST_BITS: u32 = 1 << 14;

/// How a formula is expanded at an end of the stretch where some part of it is singular.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Anchor {
    /// It is analytic, and ball arithmetic finds the zeros that cancel, which use up so many terms.
    Plain(usize),
    /// It is analytic, but only exact arithmetic finds them.
    Tracked(usize),
    /// It is not analytic; shorter and shorter stretches close in on the point.
    Rough,
}

#[derive(Clone, Debug)]
pub(super) struct End {
    pub point: Point,
    /// For the function and for the weight.
    pub anchors: [Option<Anchor>; 2],
}

#[derive(Clone, Debug)]
pub(super) struct Stretch {
    /// The part between two joins in which it lies.
    pub part: Rc<Part>,
    pub low: End,
    pub high: End,
    pub depth: u32,
    pub bits: u32,
}

/// What a model must achieve.
pub(super) struct Demand<'a> {
    /// The uncertainty allowed, given the model.
    pub allowed: &'a dyn Fn(&Model) -> Mag,
    pub longest: usize,
    /// Terms that cancelling zeros will use up.
    pub spare: usize,
}

impl Anchor {
    /// How to treat `formula` beside `point`, toward the side that has the sign of `step`.
    pub fn choose(formula: &Expr, point: &Point, step: &Ball, spare: usize) -> Self {
        // A 0/0 of high order comes from a high power in a divisor.
        let order = formula.highest_power_below(&point.ball(128)).clamp(4, 64) as usize;
        let length = 2 * PROBE + spare + 2 * (order - 4);
        let works = |anchor: fn(usize) -> Self| {
            let model = anchor(0).model(formula, point, step, length)?;
            Some(anchor(length.saturating_sub(model.len())))
        };
        works(Self::Plain).or_else(|| works(Self::Tracked)).unwrap_or(Self::Rough)
    }

    fn model(self, formula: &Expr, point: &Point, step: &Ball, length: usize) -> Option<Model> {
        let bits = step.bits();
        let centre = match self {
            Self::Plain(_) => point.ball(bits).into(),
            _ => point.tracked(bits),
        };
        formula.model(&Model::line(centre, step.clone().into(), length), Sides::Right)
    }
}

/// Lengthens a model, and raises its precision, until it meets the demand or plainly will not.
fn refine(
    bits: &mut u32,
    demand: &Demand,
    mut attempt: impl FnMut(usize, u32) -> Option<Model>,
) -> Option<Model> {
    let mut length = PROBE.min(demand.longest);
    loop {
        let model = attempt(length, *bits)?;
        let allowed = (demand.allowed)(&model).scaled(-1);
        let (tail, rounding) = (model.tail, model.rounding());
        if rounding > allowed && rounding > tail && *bits < MOST_BITS && !allowed.is_zero() {
            *bits += ((rounding / allowed).exponent() + 24).clamp(32, (*bits).into()) as u32;
            continue;
        }
        if tail <= allowed || length == demand.longest {
            return Some(model);
        }
        // Suppose that the terms fall geometrically from the middle one on.
        let (count, middle) = (model.len(), model.len() / 2);
        let size = model.terms[middle..].iter().map(|term| term.ball.mag()).sum::<Mag>() + tail;
        let overall = (model.mag() / tail).log2() / count as f64;
        let rate = ((size / tail).log2() / (count - middle) as f64).max(overall.min(2.0));
        let wanted = match model.mag() <= tail.scaled(1) && tail.exponent() < -8 {
            // The terms have all cancelled, and say nothing of the rate.
            true => (2 * length).min(demand.longest) as f64,
            false => length as f64 + (tail / allowed).log2() / rate.max(1e-3) + 1.0,
        };
        // Entire functions converge faster than that, the more so the longer the model.
        if wanted
            > demand.longest as f64
                * (1.0 + libm::log2(demand.longest as f64 / length as f64) / 2.0)
        {
            return Some(model);
        }
        length = (wanted.ceil() as usize).min(4 * length).min(demand.longest);
    }
}

impl Stretch {
    pub fn centre_and_radius(&self) -> (Ball, Ball) {
        centre_and_radius(&self.low.point, &self.high.point, self.bits)
    }

    pub fn span(&self) -> Span {
        Span {
            low: self.low.point.ball(self.bits).lower(),
            high: self.high.point.ball(self.bits).upper(),
        }
    }

    /// The best enclosure of the function if `which` is 0, and else of the weight.
    /// With it comes whether the formula is known to be analytic inside the stretch.
    pub fn enclose(&mut self, which: usize, demand: &Demand) -> (Option<Local>, bool) {
        let formula = &self.part.formulas[which].clone();
        if let Some(x) = self.low.point.symbolic().filter(|_| self.part.is_point) {
            let value =
                |_, bits| Some(Model::constant(formula.value_at_symbolic(x, bits).into(), 2));
            let model =
                refine(&mut self.bits, demand, value).filter(|model| model.mag().is_finite());
            return (model.map(Local::from), false);
        }
        let (low, high) = (self.low.anchors[which], self.high.anchors[which]);
        for (anchor, from_low) in [(low, true), (high, false)] {
            let local =
                anchor.and_then(|anchor| self.expand_at_end(formula, anchor, from_low, demand));
            if local.is_some() {
                return (local, true);
            }
        }
        if low.is_none() && high.is_none() {
            return self.enclose_plain(formula, demand);
        }
        let is_rough = |anchor| anchor == Some(Anchor::Rough);
        if !matches!((low, high), (Some(Anchor::Rough), None) | (None, Some(Anchor::Rough))) {
            // Every point may be singular, as where the argument of sqrt(max(x, 0)) stays at zero.
            let plain = self.enclose_plain(formula, demand).0;
            if plain.is_some() || is_rough(low) == is_rough(high) {
                return (plain, false);
            }
        }
        let (from, to) = match is_rough(low) {
            true => (&self.low.point, &self.high.point),
            false => (&self.high.point, &self.low.point),
        };
        let range = beside(formula, from, &(to.ball(self.bits) - from.ball(self.bits))).ok();
        let value = range.map(|range| range.to_ball()).filter(Ball::is_finite);
        (value.map(|value| Local { terms: vec![value], slack: Mag::ZERO }), false)
    }

    /// A model about one end, where a part of the formula is singular but the whole is analytic.
    fn expand_at_end(
        &mut self,
        formula: &Expr,
        anchor: Anchor,
        from_low: bool,
        demand: &Demand,
    ) -> Option<Local> {
        let (Anchor::Plain(lost) | Anchor::Tracked(lost)) = anchor else { return None };
        let (low, high) = (&self.low.point, &self.high.point);
        let (from, to) = if from_low { (low, high) } else { (high, low) };
        let step = |bits| to.ball(bits) - from.ball(bits);
        let model = refine(&mut self.bits, demand, |length, bits| {
            anchor.model(formula, from, &shortened(&step(bits)), length + demand.spare.max(lost))
        })?;
        let negligible = (demand.allowed)(&model).scaled(-4);
        let step = step(self.bits);
        let middle = (&step / shortened(&step)).scaled(-1);
        let local = Local::from(model).part(&middle, &middle, negligible);
        Some(if from_low { local } else { local.reversed() })
    }

    fn enclose_plain(&mut self, formula: &Expr, demand: &Demand) -> (Option<Local>, bool) {
        let (low, high) = (self.low.point.clone(), self.high.point.clone());
        let line = |length, bits| {
            let (centre, radius) = centre_and_radius(&low, &high, bits);
            Model::line(Tracked::from(centre), radius.into(), length)
        };
        let smooth = refine(&mut self.bits, demand, |length, bits| {
            formula.model(&line(length, bits), Sides::Both)
        });
        let uncertainty = |model: &Model| model.tail + model.rounding();
        let is_fair = |model: &Model| {
            model.tail <= (demand.allowed)(model).max(model.terms[0].ball.mig().scaled(-3))
        };
        let analytic = smooth.is_some();
        if self.depth < 4 || smooth.as_ref().is_some_and(is_fair) {
            return (smooth.map(Local::from), analytic);
        }
        // Its roughness shows as rounding, which more precision would not cure.
        let span = self.span();
        let rough = |length| formula.rough_model(&line(length, self.bits), &span);
        let rough = rough(PROBE).and_then(|probe| {
            let allowed = (demand.allowed)(&probe);
            if probe.rounding() < allowed && probe.tail > allowed {
                rough(demand.longest)
            } else {
                Some(probe)
            }
        });
        let best = smooth
            .into_iter()
            .chain(rough)
            .reduce(|a, b| if uncertainty(&b) < uncertainty(&a) { b } else { a });
        (best.map(Local::from), analytic)
    }
}

/// The values of `formula` from just beside `point` to `point` + `step`.
pub(super) fn beside(formula: &Expr, point: &Point, step: &Ball) -> Result<Span, Outside> {
    formula.enclose_beside(&point.tracked(step.bits()), &shortened(step))
}
