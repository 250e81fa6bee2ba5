//! Proofs by the periodic law, which follow a sine or cosine over any number of turns at once.
//!
//! The program is run on cells of arguments, each step being an exact polynomial plus the roundings
//! so far (`quantity`). A reduction becomes a change of variable (`reduction`), the final polynomial
//! is held against the Taylor series of the sine (`sinusoid`), and the worst cells are split
//! (`refine`). Decimal, Datatron and fixed-point arithmetic are followed too.

mod cell;
mod floating;
mod ideal;
mod integer;
mod lemma;
mod quantity;
mod reduction;
mod refine;
mod region;
mod rounding;
mod sinusoid;
#[cfg(test)]
mod tests;
mod walk;

use cell::Analysis;
use lemma::Lemmas;
use refine::{Aim, refine};
use sinusoid::Sinusoid;
pub(crate) use sinusoid::{BITS, radians, sin_cos, turn};

use super::arithmetic::{Extended, Interval};
use super::axioms::Hints;
use super::{Accuracy, DIGITS, MOST_STEPS, MOST_ULPS, Obstacle, Unproved, ends, shortened};
use crate::expr;
use crate::real::{Exact, Rounding};
use crate::routine::{About, Function, Port, Program, Proved};

/// The bits beyond the format's own that the sine's series gets right. Fewer only loosen a bound.
const SERIES_GUARD_BITS: i64 = 24;

/// Proves bounds for programs that compute the same functions over the same range.
pub(crate) struct SineProver {
    sinusoid: Sinusoid,
    /// The quarter turns by which each result leads the sine.
    leads: Vec<i64>,
    range: Option<expr::Interval>,
    fixed_point: bool,
}

impl SineProver {
    /// There is none but for sines and cosines of one unit.
    pub(crate) fn new(about: &About) -> Option<Self> {
        let (Function::Sin(unit) | Function::Cos(unit)) = *about.functions.first()? else {
            return None;
        };
        let alike =
            about.functions.iter().all(|f| [Function::Sin(unit), Function::Cos(unit)].contains(f));
        let leads = about.functions.iter().map(|f| matches!(f, Function::Cos(_)).into()).collect();
        let layout = about.format.floating();
        let bits = layout.map_or(about.result_scale, |layout| {
            layout.digits * layout.radix.next_power_of_two().ilog2()
        });
        (alike && about.argument_scale == about.result_scale).then_some(Self {
            sinusoid: Sinusoid::new(
                unit,
                about.result_scale.into(),
                i64::from(bits) + SERIES_GUARD_BITS,
            )?,
            leads,
            range: about.range.clone(),
            fixed_point: layout.is_none(),
        })
    }

    /// Whether the program is proved to be this accurate.
    pub(crate) fn meets(&mut self, program: &Program, hints: &Hints, accuracy: &Accuracy) -> bool {
        let (ulps, goal) = self.goal(accuracy);
        self.search(program, hints, ulps, Aim::Decide(goal)).is_ok()
    }

    /// The bounds on a program, which keep within `accuracy` if they can. If there are any, it is
    /// also proved that no signed integer overflows outside the steps of a lemma.
    pub(crate) fn prove(
        &mut self,
        program: &Program,
        hints: &Hints,
        accuracy: Option<&Accuracy>,
    ) -> Result<Proved, Unproved> {
        let mut bound = |ulps: bool| {
            let goal = accuracy.map(|accuracy| self.goal(accuracy)).filter(|goal| goal.0 == ulps);
            self.search(program, hints, ulps, Aim::Sharpen(goal.map(|goal| goal.1)))
        };
        let units = bound(false)?;
        let ulps =
            if program.result_type().is_integer() { Some(units.clone()) } else { bound(true).ok() };
        let (absolute_limit, ulp_limit) = match accuracy {
            Some(Accuracy::Absolute(limit)) => (Some(limit), None),
            Some(Accuracy::Ulps(limit)) => (None, Some(limit)),
            Some(Accuracy::Relative(_)) | None => (None, None),
        };
        Ok(Proved {
            absolute: shortened(units.scaled(-self.sinusoid.scale), absolute_limit),
            ulp: ulps
                .filter(|ulps| *ulps < MOST_ULPS.into())
                .map(|ulps| shortened(ulps, ulp_limit)),
            relative: None,
            on: None,
        })
    }

    /// Whether an accuracy is in floating places, and its size in those or in the result's units.
    fn goal(&self, accuracy: &Accuracy) -> (bool, Extended) {
        match accuracy {
            Accuracy::Absolute(limit) => {
                (false, Interval::from(&limit.scaled(self.sinusoid.scale)).low)
            }
            // A last place is never more than the number itself.
            Accuracy::Ulps(limit) | Accuracy::Relative(limit) => {
                (!self.fixed_point, Interval::from(limit).low)
            }
        }
    }

    fn search(
        &mut self,
        program: &Program,
        hints: &Hints,
        ulps: bool,
        aim: Aim,
    ) -> Result<Exact, Unproved> {
        let beyond = || Unproved::from(Obstacle::Form);
        let regions =
            regions(program, self.range.as_ref(), self.sinusoid.scale as u32).ok_or_else(beyond)?;
        let lemmas = &Lemmas::recognised(program, hints);
        let mut worst = Extended::ZERO;
        (program.results().len() == self.leads.len()).then_some(()).ok_or_else(beyond)?;
        for (&result, &lead) in program.results().iter().zip(&self.leads) {
            let mut analysis =
                Analysis::new(program, lemmas, result, Some((&mut self.sinusoid, lead)), ulps);
            let added = regions.iter().try_for_each(|region| analysis.add(region.clone()));
            let bound = added.and_then(|()| refine(&mut analysis, aim));
            worst = worst.max(bound.ok_or_else(|| match analysis.obstacle {
                Some((step, x)) => Unproved::at(program, Some(step), x, Obstacle::Unbounded),
                None => Obstacle::TooLarge.into(),
            })?);
        }
        Ok(worst.to_exact())
    }
}

/// How near a number in `range`, which lacks zero, can come to a multiple of π/2.
pub(super) fn least_distance(layout: crate::format::Floating, range: Interval) -> Option<Extended> {
    Some(Sinusoid::new(crate::routine::Unit::Radians, 0, 0)?.least_distance(layout, range))
}

/// The regions of a range, whose ends are first rounded outward to arguments of the program.
fn regions(
    program: &Program,
    range: Option<&expr::Interval>,
    scale: u32,
) -> Option<Vec<region::Region>> {
    let port = Port::new(program.argument_type(), scale);
    let [mut low, mut high] = port.limits();
    if let Some(range) = range {
        let [start, end] = ends(range);
        low = port
            .format()
            .round_in(&start, Rounding::Down)
            .filter(|start| *start > low)
            .unwrap_or(low);
        high = port.format().round_in(&end, Rounding::Up).filter(|end| *end < high).unwrap_or(high);
    }
    let [low, high] = [low, high].map(|end| end.scaled(scale.into()));
    (program.steps().len() <= MOST_STEPS).then(|| region::regions(program, &low, &high))?
}

/// A bound on how far rounding takes a program's result from what exact arithmetic would give. If
/// there is one, it is also proved that no signed integer overflows.
pub(crate) fn rounding(program: &Program, about: &About) -> Option<Exact> {
    let lemmas = Lemmas::default();
    let mut analysis = Analysis::new(program, &lemmas, program.results()[0], None, false);
    let regions = regions(program, about.range.as_ref(), about.argument_scale)?;
    regions.into_iter().try_for_each(|region| analysis.add(region))?;
    let bound = refine(&mut analysis, Aim::Sharpen(None))?.to_exact();
    Some(bound.scaled(-i64::from(about.result_scale)).round_to_digits(DIGITS, Rounding::Up))
}
