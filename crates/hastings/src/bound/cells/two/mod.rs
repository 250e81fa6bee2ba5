//! Proofs for atan2, hypot and pow in binary floating point, for every pair of arguments.
//!
//! The pairs are divided into `classes`, by sign, by size and by being zero, infinite or NaN. Where
//! the function has one exact value on a class, a walk must find just that. For the rest, atan2 and
//! hypot depend only on a `ratio`, up to a scale that `graded` values keep track of. A `power` is cut
//! into `stages` of one argument, and the few steps that join them are followed by `algebra`.
//!
//! One convention holds throughout. The error is that of the result as it would be if the format had
//! no largest exponent, so a result may overflow where the true value only nearly does.

mod algebra;
mod classes;
mod cover;
mod frame;
mod graded;
mod join;
mod power;
mod ratio;
mod rules;
mod stages;
mod term;

use super::error::Measure;
use crate::bound::arithmetic::{Extended, Interval};
use crate::bound::{Accuracy, MOST_STEPS, MOST_ULPS, Obstacle, Truth, Unproved, shortened};
use crate::measure::Binary;
use crate::real::Exact;
use crate::routine::{Program, Proved, Type, Unit, Value};

/// The bits to which the functions of one argument are known.
const TRUTH_BITS: u32 = 76;

/// Upper bounds on an error, by [`Measure`].
type Bounds = [Extended; 3];

/// The measure in which a bound is to be sharp, and the most that it may be.
#[derive(Clone, Copy, PartialEq)]
struct Limit {
    measure: Measure,
    size: Extended,
}

/// Proves bounds for programs that compute one function. It remembers the stages that they share.
pub(crate) struct PairProver {
    function: Binary,
    /// atan(x)/x, or log2(1 + x).
    truth: Truth,
    memory: power::Memory,
}

fn truth(formula: &str) -> Truth {
    Truth::new(&formula.parse().expect("it is a formula"), TRUTH_BITS, -2000)
}

/// The most relative error of one rounding.
fn roundoff(ty: Type) -> Extended {
    Extended::power_of_two(-i64::from(ty.fraction_bits()) - 1)
}

fn larger(a: Bounds, b: Bounds) -> Bounds {
    [0, 1, 2].map(|n| a[n].max(b[n]))
}

impl PairProver {
    pub(crate) fn new(function: Binary) -> Self {
        let formula = if function == Binary::Pow { "log1p(x)/log(2)" } else { "atan(x)/x" };
        Self { function, truth: truth(formula), memory: power::Memory::new() }
    }

    /// Bounds that are within `accuracy`. It is also proved that each special value is right.
    pub(crate) fn prove(
        &mut self,
        program: &Program,
        accuracy: &Accuracy,
    ) -> Result<Proved, Unproved> {
        let (steps, ty) = (program.steps(), program.argument_type());
        let has_form = program.arity() == 2
            && ty.is_float()
            && [program[Value(1)].ty, program.result_type()] == [ty; 2]
            && program.outputs().count() == 1
            && steps.len() <= MOST_STEPS
            && steps.iter().all(|step| !step.ty.is_decimal() && !step.ty.is_word());
        let limit = Limit { measure: accuracy.into(), size: Interval::from(accuracy.size()).low };
        let bounds = match self.function {
            _ if !has_form => Err(Obstacle::Form.into()),
            Binary::Atan2(Unit::Radians) => ratio::prove(program, Some(&self.truth), limit),
            Binary::Atan2(_) => Err(Obstacle::Form.into()),
            Binary::Hypot => ratio::prove(program, None, limit),
            Binary::Pow => power::prove(program, &self.truth, &mut self.memory, limit),
        }?;
        if bounds[limit.measure as usize] > limit.size {
            return Err(Obstacle::TooLarge.into());
        }
        let bound = |measure: Measure| {
            let limit = (measure == limit.measure).then(|| accuracy.size());
            shortened(bounds[measure as usize].to_exact(), limit)
        };
        let is_asked = |measure: Measure| measure == limit.measure;
        Ok(Proved {
            absolute: bound(Measure::Absolute),
            ulp: Some(bound(Measure::Ulps))
                .filter(|ulps| is_asked(Measure::Ulps) || *ulps < MOST_ULPS.into()),
            relative: Some(bound(Measure::Relative))
                .filter(|share| is_asked(Measure::Relative) || *share < Exact::ONE),
            on: None,
        })
    }
}
