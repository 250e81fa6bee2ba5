//! Proved bounds on the whole error of a routine: reduction, approximation and rounding.
//!
//! A proof is of the program as it stands, not of the design that it came from. `cells` bounds any
//! program in binary floating point against any formula, by splitting its arguments until every
//! count, index and choice is constant. `periodic` follows a sine or cosine, in every format, over
//! more turns than could be listed.

mod arithmetic;
mod axioms;
mod cells;
pub(crate) mod fitted;
mod periodic;
mod truth;
pub(crate) mod typed;
mod unproved;

pub(crate) use axioms::{Cordic, Hints, PayneHanek};
pub(crate) use cells::{Goal, PairProver, Proof, Prover};
pub(crate) use periodic::{BITS, SineProver, radians, rounding, sin_cos, turn};
pub(crate) use truth::{Sample, Truth};
pub(crate) use unproved::{Obstacle, Unproved};

pub(crate) use crate::approximation::Accuracy;
use crate::expr::Interval;
use crate::real::{Exact, Rounding};
use crate::routine::{Proved, Routine, Type};

/// Longer programs are not analysed: a walk is recursive.
const MOST_STEPS: usize = 3000;
/// The significant digits kept of a bound.
const DIGITS: u32 = 4;
/// A bound of more units in the last place than this says nothing of use.
const MOST_ULPS: i64 = 1 << 16;

/// The ends of a range, rounded outward if they are irrational.
pub(crate) fn ends(range: &Interval) -> [Exact; 2] {
    let (start, end) = (range.start(), range.end());
    [
        start.to_exact().unwrap_or_else(|| start.value(BITS).lower().to_exact()),
        end.to_exact().unwrap_or_else(|| end.value(BITS).upper().to_exact()),
    ]
}

/// Bounds on a routine for one formula in binary floating point, which hold fused or not if it
/// `contracts`. They are sharp in the measure that was asked of it.
pub(crate) fn of_routine(routine: &Routine, contracts: bool) -> Result<Proved, Unproved> {
    let ([function], ty) = (&routine.about.functions[..], routine.program.argument_type()) else {
        return Err(Obstacle::Form.into());
    };
    let formula =
        function.to_string().parse().ok().filter(|_| ty.is_float()).ok_or(Obstacle::Form)?;
    let range = routine
        .range()
        .map_or([f64::NEG_INFINITY, f64::INFINITY], |range| floats(range, ty, OUTWARD));
    let digits = ty.fraction_bits() + 1;
    let truth = Truth::new(&formula, digits + 11, -ty.bias() - i64::from(digits) - 11);
    let accuracy = routine.claims.asked.clone().unwrap_or(Accuracy::Ulps(Exact::ONE));
    let goal = Goal { contracts, ..Goal::within(accuracy.clone()) };
    let mut prover = Prover::new(&truth, ty, range);
    let proof = prover
        .prove(&routine.program, &goal)
        .or_else(|_| prover.prove(&routine.program, &Goal { contracts, ..Goal::near(accuracy) }));
    Ok(proof?.proved)
}

/// The directions that round the ends of a range so that it grows.
pub(crate) const OUTWARD: [Rounding; 2] = [Rounding::Down, Rounding::Up];

/// The finite floats at the ends of a range, each rounded in its own direction.
pub(crate) fn floats(range: &Interval, ty: Type, ways: [Rounding; 2]) -> [f64; 2] {
    let ends = ends(range);
    [0, 1].map(|side| {
        let rounded = ty.format().round_in(&ends[side], ways[side]);
        rounded.map_or(ty.largest().copysign(ends[side].to_f64()), |end| end.to_f64())
    })
}

/// A bound rounded up for print, but not past a `limit` that it meets.
fn shortened(bound: Exact, limit: Option<&Exact>) -> Exact {
    let short = bound.round_to_digits(DIGITS, Rounding::Up);
    limit.filter(|&limit| bound <= *limit && *limit < short).cloned().unwrap_or(short)
}
