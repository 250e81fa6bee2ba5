//! Facts about two kinds of steps that affine arithmetic cannot follow.
//!
//! Whoever writes such steps proves the fact beside them, and the rest of the program is analysed
//! as usual.

use super::hull::{Hull, Wide};
use super::ideal::{Id, Ideals};
use super::quantity::{Algebra, Quantity};
use super::wave::series;
use crate::real::{Ball, Exact, Rounding};
use crate::routine::{Program, Value};

/// The bits kept of an irrational coefficient. What is lost is added to the error.
const KEPT_BITS: u32 = 160;
/// On ±2 the Taylor series of sine and cosine are within 2^-77 after this many terms.
const ROTATION_TERMS: usize = 30;

/// The facts that hold of one program. Steps go by their names.
#[derive(Clone, Debug, Default)]
pub(crate) struct Lemmas {
    pub(crate) fraction: Option<Fraction>,
    pub(crate) rotation: Option<Rotation>,
}

/// Payne and Hanek's reduction, of the magnitude of the argument.
///
/// Measured in steps of a turn over `divisions`, and up to whole turns, the magnitude is
/// `count + w / 2^bits`, less a half if `shifted`. The integer `w`, of at most `2^(bits - 1)`, is
/// wrong by no more than `error`.
#[derive(Clone, Debug)]
pub(crate) struct Fraction {
    pub(crate) divisions: u32,
    pub(crate) shifted: bool,
    pub(crate) count: &'static str,
    /// The bit fields of `w`, each with the place of its lowest bit. The first is signed.
    pub(crate) fields: Vec<(&'static str, u32)>,
    pub(crate) bits: u32,
    pub(crate) error: u32,
}

/// CORDIC: for an `angle` of at most `reach`, the steps `sine` and `cosine` are within `error` of
/// those functions times `amplitude`, and nothing between overflows.
#[derive(Clone, Debug)]
pub(crate) struct Rotation {
    pub(crate) angle: &'static str,
    pub(crate) sine: &'static str,
    pub(crate) cosine: &'static str,
    /// The radians in one unit of the angle.
    pub(crate) radians: Ball,
    pub(crate) reach: Exact,
    pub(crate) amplitude: Exact,
    pub(crate) error: Exact,
}

pub(super) fn named(program: &Program, name: &str) -> Option<Value> {
    program.steps().iter().position(|step| step.name.as_deref() == Some(name)).map(Value)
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
    pub(super) fn slack(&self) -> Hull {
        Hull::within((f64::from(self.error) + 1.0 / 1024.0).into())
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
                floor = algebra.perturbed(floor, Hull::new(-1.0, 0.0));
            }
            let field = match above.replace((floor.clone(), place)) {
                None => floor,
                Some((above, above_place)) => {
                    let width = i64::from(above_place - place);
                    let above = algebra.shifted(&above, width);
                    let above = algebra.negative(&above);
                    let range = Hull { low: Wide::ZERO, high: Wide::power_of_two(width) };
                    algebra.sum(&floor, &above).narrowed(range)
                }
            };
            values.push(field.with_grain(0));
        }
        values
    }
}

impl Rotation {
    /// The Taylor coefficients of the step `sine` or `cosine`.
    pub(super) fn coefficients(&self, ideals: &mut Ideals, cosine: bool) -> Vec<Id> {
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
        let radians = angle.range * Hull::from(&self.radians);
        if angle.range.mag() > Hull::from(&self.reach).low || radians.mag() > 2.0.into() {
            return None;
        }
        let amplitude = Hull::from(&self.amplitude);
        let error = Hull::from(&self.error) + amplitude.scaled(-76);
        let mut series = algebra.polynomial(angle, coefficients);
        series = series.narrowed(Hull::new(-1.001, 1.001) * amplitude);
        Some(algebra.perturbed(series, Hull::within(error.high)).with_grain(0))
    }
}
