//! What is asked of an integer routine, and the test of it on arguments that are simply run.

use super::reference::{Reference, Segment};
use crate::format::IntegerType;
use crate::real::Exact;
use crate::routine::{Machine, Program};

/// What every result must keep to. Sizes are in steps of the result.
#[derive(Clone, Debug)]
pub(crate) struct Demand {
    /// The error that is allowed anywhere. A half asks for correct rounding, ties to even.
    pub(crate) floor: f64,
    /// The least that is allowed where the function is not zero. It only guides the search.
    pub(crate) units: f64,
    /// The share of the true value that is allowed, where that is more.
    pub(crate) relative: f64,
    /// The least and the greatest result.
    pub(crate) within: (i64, i64),
    /// Whether the results may never move against the function.
    pub(crate) monotonic: bool,
    /// Arguments whose results must be correctly rounded.
    pub(crate) exact: Vec<i64>,
}

impl Demand {
    /// No more than an error of so many units, with results anywhere in a type.
    pub(crate) fn plain(units: f64, result: IntegerType) -> Self {
        let within = result.codes();
        Self { floor: units, units, relative: 0.0, within, monotonic: false, exact: Vec::new() }
    }

    pub(crate) fn allowed(&self, value: f64) -> f64 {
        self.floor.max(self.relative * value.abs())
    }
}

/// Why a program is not known to meet a demand.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Fault {
    /// These arguments give results that are not allowed. There may be others.
    Wrong(Vec<i64>),
    /// The result moves against the function at this argument.
    Disordered(i64),
    /// The proof gave up.
    Unproved,
}

/// Holds one result of a program to a reference.
#[derive(Clone, Copy)]
pub(crate) struct Judge<'a> {
    pub(crate) program: &'a Program,
    pub(crate) result: usize,
    pub(crate) reference: &'a Reference,
    pub(crate) demand: &'a Demand,
    /// Whether the function rises throughout or falls throughout, if it does either.
    pub(crate) rises: Option<bool>,
}

impl Judge<'_> {
    /// A search stops at so many wrong results.
    pub(crate) const MOST_WRONG: usize = 8;

    pub(super) fn run(&self, machine: &mut Machine, codes: &[i64]) -> Vec<i64> {
        let (from, to) = (self.program.argument_type(), self.program.result_type());
        let arguments: Vec<u64> = codes.iter().map(|&code| from.wrap(code.into())).collect();
        machine
            .map(self.result, &arguments)
            .into_iter()
            .map(|bits| to.to_int(bits) as i64)
            .collect()
    }

    /// The best result that is allowed for an argument.
    pub(crate) fn best(&self, code: i64) -> Option<i64> {
        let nearest = self.reference.nearest(code, self.reference.enclose(code)?);
        let (least, greatest) = self.demand.within;
        Some(match self.reference.result.is_phase() {
            true => nearest & greatest,
            false => nearest.clamp(least, greatest),
        })
    }

    /// A bound on the error of a result, if it is allowed. An error of exactly the allowance passes
    /// only if no result is better, so that one unit means faithful rounding.
    fn error(&self, code: i64, result: i64, (value, error): (f64, f64)) -> Option<f64> {
        let (least, greatest) = self.demand.within;
        let unwrapped = self.reference.unwrapped(result, value);
        let distance = (unwrapped as f64 - value).abs();
        let (bound, allowed) =
            (distance + error, self.demand.allowed((value.abs() - error).max(0.0)));
        let is_best = || self.best(code) == Some(result);
        let passes = if bound < allowed {
            !self.demand.exact.contains(&code) || is_best()
        } else {
            let is_near = || {
                let distance = (self.reference.precise(code)? - Exact::from(unwrapped)).abs();
                Some(distance <= Exact::from_f64(allowed)?)
            };
            distance - error <= allowed && is_best() && is_near() == Some(true)
        };
        (passes && (least..=greatest).contains(&result)).then_some(bound.min(allowed))
    }

    /// Runs some arguments, in rising order, and gives a bound on their errors.
    pub(super) fn try_codes(&self, machine: &mut Machine, codes: &[i64]) -> Result<f64, Fault> {
        let (mut bound, mut wrong, mut disordered) = (0.0_f64, Vec::new(), None);
        let mut segment: &Segment = self.reference.segment(i64::MIN);
        let mut before: Option<(i64, f64, i64)> = None;
        for (&code, result) in codes.iter().zip(self.run(machine, codes)) {
            if code > segment.last {
                segment = self.reference.segment(code);
            }
            let Some((value, error)) = self.reference.enclose_in(segment, code) else {
                let (least, greatest) = self.demand.within;
                if !(least..=greatest).contains(&result) {
                    return Err(Fault::Unproved);
                }
                continue;
            };
            match self.error(code, result, (value, error)) {
                Some(error) => bound = bound.max(error),
                None if wrong.len() > Self::MOST_WRONG => break,
                None => wrong.push(code),
            }
            let result = self.reference.unwrapped(result, value);
            if let Some((earlier, was, gave)) = before.replace((code, value, result))
                && self.demand.monotonic
                && result != gave
            {
                let is_clear = earlier + 1 == code && value != was;
                let rises = self.rises.or(is_clear.then_some(value > was));
                if rises.is_some_and(|rises| rises != (result > gave)) {
                    disordered = Some(code);
                }
            }
        }
        match disordered {
            _ if !wrong.is_empty() => Err(Fault::Wrong(wrong)),
            Some(code) => Err(Fault::Disordered(code)),
            None => Ok(bound),
        }
    }
}
