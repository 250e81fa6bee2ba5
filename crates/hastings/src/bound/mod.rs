//! Proved bounds on the whole error of a routine: reduction, approximation and rounding.
//!
//! The proof is of the program as it stands, not of the design that it came from. It is run on
//! cells of arguments, each step being an exact polynomial plus the roundings so far (`quantity`).
//! A reduction becomes a change of variable (`reduction`), the final polynomial is held against
//! the Taylor series of the sine (`wave`), and the worst cells are split (`refine`).

mod cell;
pub(crate) mod fitted;
mod floating;
mod hull;
mod ideal;
mod integer;
mod lemma;
mod quantity;
mod reduction;
mod refine;
mod region;
mod rounding;
#[cfg(test)]
mod tests;
mod walk;
mod wave;

use cell::Analysis;
use hull::Hull;
use refine::{Aim, refine};
use wave::Wave;

pub(crate) use crate::approximation::Accuracy;
use crate::expr::Interval;
use crate::real::{Exact, Rounding};
use crate::routine::{About, Function, Port, Program, Proved};

pub(crate) use lemma::{Fraction, Lemmas, Rotation};
pub(crate) use wave::{BITS, radians, sin_cos, turn};

/// Longer programs are not analysed: the walk is recursive.
const MOST_STEPS: usize = 3000;
/// The significant digits kept of a bound.
const DIGITS: u32 = 4;
/// A bound of more units in the last place than this says nothing of use.
const MOST_ULPS: i64 = 1 << 16;

/// Proves bounds for programs that compute the same functions over the same range.
pub(crate) struct Prover {
    wave: Wave,
    /// The quarter turns by which each result leads the sine.
    leads: Vec<i64>,
    range: Option<Interval>,
    fixed_point: bool,
}

impl Prover {
    /// There is none but for sines and cosines of one unit.
    pub(crate) fn new(about: &About) -> Option<Self> {
        let unit = about.functions.first()?.unit()?;
        let alike = about.functions.iter().all(|function| function.unit() == Some(unit));
        let leads = about.functions.iter().map(|f| matches!(f, Function::Cos(_)).into()).collect();
        let layout = about.format.floating();
        let bits = layout.map_or(about.result_scale, |layout| {
            layout.digits * layout.radix.next_power_of_two().ilog2()
        });
        (alike && about.argument_scale == about.result_scale).then(|| Self {
            wave: Wave::new(unit, about.result_scale.into(), i64::from(bits) + 24),
            leads,
            range: about.range.clone(),
            fixed_point: layout.is_none(),
        })
    }

    /// Whether the program is proved to be this accurate.
    pub(crate) fn meets(
        &mut self,
        program: &Program,
        lemmas: &Lemmas,
        accuracy: &Accuracy,
    ) -> bool {
        let (ulps, goal) = self.goal(accuracy);
        self.search(program, lemmas, ulps, Aim::Decide(goal)).is_some()
    }

    /// The bounds on a program, which keep within `accuracy` if they can. If there are any, it is
    /// also proved that no signed integer overflows outside the steps of a lemma.
    pub(crate) fn prove(
        &mut self,
        program: &Program,
        lemmas: &Lemmas,
        accuracy: Option<&Accuracy>,
    ) -> Option<Proved> {
        let mut bound = |ulps: bool| {
            let goal = accuracy.map(|accuracy| self.goal(accuracy)).filter(|goal| goal.0 == ulps);
            self.search(program, lemmas, ulps, Aim::Sharpen(goal.map(|goal| goal.1)))
        };
        let units = bound(false)?;
        let ulps =
            if program.result_type().is_integer() { Some(units.clone()) } else { bound(true) };
        // Rounding a bound for print must not take it past the accuracy that it meets.
        let shortened = |bound: Exact, limit: Option<&Exact>| {
            let short = bound.round_to_digits(DIGITS, Rounding::Up);
            limit.filter(|&limit| bound <= *limit && *limit < short).cloned().unwrap_or(short)
        };
        let (absolute_limit, ulp_limit) = match accuracy {
            Some(Accuracy::Absolute(limit)) => (Some(limit), None),
            Some(Accuracy::Ulps(limit)) => (None, Some(limit)),
            Some(Accuracy::Relative(_)) | None => (None, None),
        };
        Some(Proved {
            absolute: shortened(units.scaled(-self.wave.scale), absolute_limit),
            ulp: ulps
                .filter(|ulps| *ulps < MOST_ULPS.into())
                .map(|ulps| shortened(ulps, ulp_limit)),
            relative: None,
            on: None,
        })
    }

    /// Whether an accuracy is in floating places, and its size in those or in the result's units.
    fn goal(&self, accuracy: &Accuracy) -> (bool, hull::Wide) {
        match accuracy {
            Accuracy::Absolute(limit) => (false, Hull::from(&limit.scaled(self.wave.scale)).low),
            // A last place is never more than the number itself.
            Accuracy::Ulps(limit) | Accuracy::Relative(limit) => {
                (!self.fixed_point, Hull::from(limit).low)
            }
        }
    }

    fn search(
        &mut self,
        program: &Program,
        lemmas: &Lemmas,
        ulps: bool,
        aim: Aim,
    ) -> Option<Exact> {
        let regions = regions(program, self.range.as_ref(), self.wave.scale as u32)?;
        let mut worst = hull::Wide::ZERO;
        (program.results().len() == self.leads.len()).then_some(())?;
        for (&result, &lead) in program.results().iter().zip(&self.leads) {
            let mut analysis =
                Analysis::new(program, lemmas, result, Some((&mut self.wave, lead)), ulps);
            regions.iter().try_for_each(|region| analysis.add(region.clone()))?;
            worst = worst.max(refine(&mut analysis, aim)?);
        }
        Some(worst.to_exact())
    }
}

/// The regions of a range, whose ends are first rounded outward to arguments of the program.
fn regions(program: &Program, range: Option<&Interval>, scale: u32) -> Option<Vec<region::Region>> {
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

/// The ends of a range, rounded outward if they are irrational.
pub(crate) fn ends(range: &Interval) -> [Exact; 2] {
    let (start, end) = (range.start(), range.end());
    [
        start.to_exact().unwrap_or_else(|| start.value(BITS).lower().to_exact()),
        end.to_exact().unwrap_or_else(|| end.value(BITS).upper().to_exact()),
    ]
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
