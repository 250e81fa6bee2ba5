//! The values of the steps that an axiom speaks of, as quantities of a walk.

use super::ideal::{Id, Ideals};
use super::quantity::{Algebra, Quantity};
use super::sinusoid::series;
use crate::bound::arithmetic::{Extended, Interval};
use crate::bound::axioms::{Fraction, Hints, Rotation};
use crate::real::{Ball, Exact, Rounding};
use crate::routine::Program;

/// The bits kept of an irrational coefficient. What is lost is added to the error.
const KEPT_BITS: u32 = 160;
/// On ±2 the Taylor series of sine and cosine are within 2^-77 after this many terms.
const ROTATION_TERMS: usize = 30;

/// The axioms that hold of one program, with the steps that they speak of.
#[derive(Default)]
pub(super) struct Lemmas {
    pub fraction: Option<Fraction>,
    pub rotations: Vec<Rotation>,
}

impl Lemmas {
    /// Finds the steps of each axiom that is hinted at. One that is not there as written is left out.
    pub fn recognised(program: &Program, hints: &Hints) -> Self {
        Self {
            fraction: hints.payne_hanek.as_ref().and_then(|axiom| axiom.recognise(program)),
            rotations: hints.cordic.iter().flat_map(|axiom| axiom.recognise(program)).collect(),
        }
    }
}

impl Fraction {
    /// The ideal value of `w`, for steps of this signed size.
    pub(super) fn ideal(&self, ideals: &mut Ideals, step: &Exact) -> Id {
        let scale = Exact::power_of_two(self.bits.into()) / step;
        ideals.insert(
            vec![Exact::ZERO, scale.round_to_bits(KEPT_BITS, Rounding::Nearest)],
            Exact::ZERO,
        )
    }

    /// How far `w` may be from its ideal value.
    pub(super) fn slack(&self) -> Interval {
        Interval::within((f64::from(self.error) + 1.0 / 1024.0).into())
    }

    /// The value of each field.
    pub(super) fn values(&self, algebra: &mut Algebra, ideal: Id) -> Vec<Quantity> {
        let w = algebra.exactly(ideal);
        let w = algebra.perturbed(w, self.slack());
        let mut above: Option<(Quantity, u32)> = None;
        let mut values = Vec::new();
        for &(_, place) in &self.fields {
            let mut floor = algebra.shifted(&w, -i64::from(place));
            if place > 0 {
                floor = algebra.perturbed(floor, Interval::new(-1.0, 0.0));
            }
            let field = match above.replace((floor.clone(), place)) {
                None => floor,
                Some((above, above_place)) => {
                    let width = i64::from(above_place - place);
                    let above = algebra.shifted(&above, width);
                    let above = algebra.negative(&above);
                    let range =
                        Interval { low: Extended::ZERO, high: Extended::power_of_two(width) };
                    algebra.sum(&floor, &above).narrowed(range)
                }
            };
            values.push(field.with_quantum(0));
        }
        values
    }
}

impl Rotation {
    /// The Taylor coefficients of the step `sine` or `cosine`.
    pub(super) fn coefficients(&self, ideals: &mut Ideals) -> Vec<Id> {
        let cosine = self.cosine;
        let start = [Ball::from(i64::from(cosine)), Ball::from(i64::from(!cosine))];
        let exact = |term: &Ball| term.mid().to_exact().round_to_bits(KEPT_BITS, Rounding::Nearest);
        let terms = series(start, &self.radians, ROTATION_TERMS);
        terms.iter().map(|term| ideals.constant(exact(term) * &self.amplitude)).collect()
    }

    /// The value of the step with these coefficients, if the angle is within reach.
    pub(super) fn value(
        &self,
        algebra: &mut Algebra,
        angle: &Quantity,
        coefficients: &[Id],
    ) -> Option<Quantity> {
        let radians = angle.range * Interval::of_ball(&self.radians)?;
        if angle.range.mag() > Interval::from(&self.reach).low || radians.mag() > 2.0.into() {
            return None;
        }
        let amplitude = Interval::from(&self.amplitude);
        let error = Interval::from(&self.error) + amplitude.scaled(-76);
        let mut series = algebra.polynomial(angle, coefficients);
        series = series.narrowed(Interval::new(-1.001, 1.001) * amplitude);
        Some(algebra.perturbed(series, Interval::within(error.high)).with_quantum(0))
    }
}
