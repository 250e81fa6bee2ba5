//! What a design is to compute: a function over a range, less the zones at its ends where the
//! result needs no computing.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use super::fit::nodes;
use super::pieces::Piece;
use crate::bound::{Sample, Truth};
use crate::expr::Parity;
use crate::real::Double;
use crate::routine::Type;

/// The arguments that are tried on the way in from an end, before the edge of a zone is bisected.
const SCAN: i64 = 128;
/// A constant result is worth a test of its own if it serves this share of the range.
const WORTHY_SHARE: f64 = 1.0 / 8.0;

/// The error that a result may have: `absolute`, plus `relative` times its size.
#[derive(Clone, Copy, Debug)]
pub(in crate::build) struct Allowed {
    pub absolute: f64,
    pub relative: f64,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Outcome {
    Constant(f64),
    /// The argument times this sign.
    Argument(f64),
}

/// Arguments at one end of a range that all have one outcome.
#[derive(Clone, Copy, Debug)]
pub(super) struct Zone {
    /// The outermost and the innermost of them.
    pub ends: [f64; 2],
    pub outcome: Outcome,
}

pub(in crate::build) struct Target {
    pub truth: Rc<Truth>,
    /// The type of the arguments and the results.
    pub ty: Type,
    pub range: [f64; 2],
    /// The zones at each end, outermost first.
    pub(super) zones: [Vec<Zone>; 2],
    /// The arguments between the zones.
    pub core: [f64; 2],
    /// The least and the greatest finite value that was seen there.
    pub values: [f64; 2],
    /// Whether errors are absolute, and so count as shares of the largest value.
    pub is_absolute: bool,
    /// Arguments at which a fit should be exact.
    pub(super) exact: Vec<f64>,
    pub(super) pieces: RefCell<HashMap<[u64; 3], Option<Rc<Piece>>>>,
}

/// A function to be computed, as it stands and, if it has a symmetry, over the magnitudes.
pub(in crate::build) struct Subject {
    pub whole: Target,
    pub folded: Option<(Target, Parity)>,
}

impl Subject {
    pub fn new(
        truth: Rc<Truth>,
        ty: Type,
        range: [f64; 2],
        allowed: Allowed,
        exact: &[f64],
    ) -> Self {
        let [low, high] = range;
        let folded = truth.formula().parity().map(|parity| {
            let range = [low.max(-high).max(0.0), high.max(-low)];
            let exact: Vec<f64> = exact.iter().map(|x| x.abs()).collect();
            (Target::new(truth.clone(), ty, range, allowed, &exact), parity)
        });
        Self { whole: Target::new(truth, ty, range, allowed, exact), folded }
    }
}

impl Target {
    fn new(truth: Rc<Truth>, ty: Type, range: [f64; 2], allowed: Allowed, exact: &[f64]) -> Self {
        let mut target = Self {
            truth,
            ty,
            range,
            zones: Default::default(),
            core: range,
            values: [0.0; 2],
            is_absolute: allowed.absolute > 0.0,
            exact: exact.to_vec(),
            pieces: RefCell::default(),
        };
        // The lower zero is left to the upper unless the range goes on below it.
        let mut ends = [ty.ordinal(range[0] + 0.0), ty.ordinal(range[1] + 0.0)];
        for side in [1, 0] {
            while let Some((zone, inner)) = target.zone(ends[side], ends[1 - side], allowed) {
                target.zones[side].push(zone);
                ends[side] = inner + ends[1 - side].cmp(&inner) as i64;
            }
        }
        target.core = ends.map(|end| ty.at_ordinal(end).clamp(-ty.largest(), ty.largest()) + 0.0);
        let values = target.samples(48).into_iter().map(|x| target.truth.lone_sample(x).to_f64());
        let finite = values.filter(|y| y.abs() <= ty.largest());
        target.values =
            finite.fold([f64::MAX, f64::MIN], |[low, high], y| [low.min(y), high.max(y)]);
        target
    }

    /// Arguments in order all over the core: about `count` by their values, and as many by their ordinals.
    pub fn samples(&self, count: usize) -> Vec<f64> {
        let [first, last] = self.core.map(|end| i128::from(self.ty.ordinal(end)));
        let by_ordinal = (1..count as i128)
            .map(|n| self.ty.at_ordinal((first + (last - first) * n / count as i128) as i64));
        let everyday = (-8..24)
            .flat_map(|n| [1.0, -1.0].map(|sign| sign * libm::exp2(f64::from(n) / 4.0)))
            .chain([0.0]);
        let mut samples: Vec<f64> = nodes(self.core, count)
            .chain(by_ordinal)
            .chain(everyday)
            .map(|x| self.ty.round(x))
            .collect();
        samples.retain(|x| (self.core[0]..=self.core[1]).contains(x));
        samples.sort_by(f64::total_cmp);
        samples.dedup();
        samples
    }

    /// Whether the function turns so often that no table of pieces could follow it.
    pub fn oscillates(&self) -> bool {
        let [low, high] = self.core;
        let step = libm::ldexp(high / 2.0 - low / 2.0, -14);
        let bends = |x: &f64| {
            let [before, here, after] =
                [-step, 0.0, step].map(|offset| self.truth.lone_sample(x + offset).to_f64());
            (before - 2.0 * here + after).abs()
                > before.abs().max(here.abs()).max(after.abs()) / 2.0
        };
        nodes([low + step, high - step], 16).filter(bends).count() > 4
    }

    /// The largest magnitude of a value.
    pub fn size(&self) -> f64 {
        self.values[1].max(-self.values[0]).max(self.ty.least_normal())
    }

    /// The largest magnitude of an argument in the core.
    pub fn reach(&self) -> f64 {
        self.core[1].max(-self.core[0])
    }

    /// The zone that starts at the ordinal `end`, if there is one, and its innermost ordinal.
    fn zone(&self, end: i64, other: i64, allowed: Allowed) -> Option<(Zone, i64)> {
        let ty = self.ty;
        let (x, way) = (ty.at_ordinal(end), other.cmp(&end) as i64);
        let value = |ordinal: i64| self.truth.lone_sample(ty.at_ordinal(ordinal));
        let is_near = |sample: Sample, y: f64| {
            let (truth, rounded) = (sample.scaled(0), ty.round(sample.to_f64()));
            let gap = (truth + Double::from(-y)).high.abs();
            let most =
                allowed.absolute + allowed.relative * truth.high.abs().max(ty.least_normal());
            // Half the least number is a tie, as 2^-150 is, and no bound can show that 0 is its nearest.
            let is_tie = y == 0.0 && most == 0.0 && 2.0 * gap == ty.to_f64(1);
            rounded == y && !is_tie
                || y.is_nan() && rounded.is_nan()
                || rounded.is_finite() && gap <= most
        };
        (way != 0).then_some(())?;
        let y = ty.round(value(end).to_f64());
        let next = ty.at_ordinal(end + way * i64::from(x.is_infinite()));
        let follows = [1.0, -1.0].into_iter().find(|sign| {
            next.abs() == ty.largest()
                && sign * x == y
                && ty.round(value(ty.ordinal(next)).to_f64()) == sign * next
        });
        let outcome = follows.map_or(Outcome::Constant(y), Outcome::Argument);
        let holds = |ordinal: i64| {
            let x = ty.at_ordinal(ordinal);
            let y = follows.map_or(y, |sign| sign * x);
            // An argument that is to be exact is never merely near.
            let passes = |exact: &f64| {
                ty.ordinal(*exact).cmp(&ordinal) as i64 != way
                    && ty.round(value(ty.ordinal(*exact)).to_f64()) != y
            };
            is_near(value(ordinal), y) && (follows.is_some() || !self.exact.iter().any(passes))
        };
        let is_special =
            !y.is_finite() || x.is_infinite() || x == 0.0 && !self.truth.is_smooth_at(0.0);
        let is_flat = || {
            y == 0.0 && x != 0.0 && holds(end + way)
                || holds(ty.ordinal(x + (ty.at_ordinal(other) - x) * WORTHY_SHARE))
        };
        (is_special || self.zones[usize::from(way < 0)].is_empty() && is_flat()).then_some(())?;

        let stride = ((i128::from(other) - i128::from(end)) / i128::from(SCAN)) as i64;
        let steps = [1, 2].map(|n| end + way * n).into_iter().chain(
            (1..SCAN).map(|n| (i128::from(end) + i128::from(stride) * i128::from(n)) as i64),
        );
        let (mut inside, mut outside) = (end, other);
        for ordinal in steps.filter(|ordinal| {
            (end.min(other)..=end.max(other)).contains(ordinal) && *ordinal != other
        }) {
            if !holds(ordinal) {
                outside = ordinal;
                break;
            }
            inside = ordinal;
        }
        while inside.abs_diff(outside) > 1 {
            let between = inside.midpoint(outside);
            *(if holds(between) { &mut inside } else { &mut outside }) = between;
        }
        Some((Zone { ends: [x, ty.at_ordinal(inside)], outcome }, inside))
    }
}
