//! Angles too large to be taken turn by turn, in a program that reduces them by Payne and Hanek's steps.
//!
//! The axiom says that the magnitude of such an angle is n + u steps, up to whole turns, where the
//! program has n and the bits of u. By the periodic law the function depends only on those. So a cell
//! here is one sign, one n and a range of u.

use std::f64::consts::TAU;
use std::rc::Rc;

use super::datum::{Datum, Float, Form, Integer};
use super::error::Errors;
use super::search::{Gap, Search};
use crate::bound::arithmetic::{Extended, Interval, Model};
use crate::bound::axioms::Fraction;
use crate::bound::periodic::least_distance;
use crate::bound::{Obstacle, Truth, Unproved};
use crate::routine::{Type, Value};

/// A cell is not split below this share of its distance from zero.
const FINEST: f64 = 1.0 / 4096.0;
/// Where the first field of u has at most this many values, each is followed by itself. What a model
/// loses of that field's rounding, 2^-49 of a unit, is too much beside a small u.
const FEW_VALUES: i128 = 4;

struct Far<'a> {
    search: &'a Search<'a>,
    fraction: &'a Fraction,
    /// The argument, of which only the range is known.
    argument: Datum,
    sign: i64,
    count: u32,
    truth: &'a Truth,
    /// π/2.
    quarter: Model,
}

/// The largest errors for the arguments in `range`, which has one sign and is beyond the axiom's start.
pub(super) fn cover(
    search: &Search,
    truth: &Truth,
    fraction: &Fraction,
    ty: Type,
    range: [f64; 2],
) -> Result<Errors, Unproved> {
    let unknown = || Unproved::from(Obstacle::Truth);
    let sign = if range[0] < 0.0 { -1 } else { 1 };
    let layout = ty.format().floating().ok_or_else(unknown)?;
    // Each step is one or more quarter turns from the next, and no float comes nearer to one than this.
    let least = least_distance(layout, Interval::new(range[0], range[1])).ok_or_else(unknown)?;
    let least = least.to_f64() * f64::from(fraction.divisions) / TAU * 0.999;
    let argument = Float::of_type(ty, range, Model::ZERO.widened(range[1].max(-range[0]).into()))
        .into_datum(ty);
    let quarter = Model::of_ball(&crate::real::Ball::pi(128).scaled(-1)).ok_or_else(unknown)?;
    let mut errors = Errors::NONE;
    for count in 0..fraction.divisions {
        let far = Far {
            search,
            fraction,
            argument: argument.clone(),
            count,
            sign,
            truth,
            quarter: quarter.clone(),
        };
        for cell in [[-0.5001, -least], [least, 0.5001]] {
            errors =
                errors.max(far.split(cell, None).map_err(|gap| search.failure(gap, range[0]))?);
        }
    }
    Ok(errors)
}

impl Far<'_> {
    /// Each field's value, for a w between `ends`. The field at a place is floor(w / 2^place), less what
    /// the fields above it hold.
    fn fields(&self, ends: [i128; 2], u: &Model) -> Vec<(Value, Datum)> {
        let Fraction { bits, error, fields, count, .. } = *self.fraction;
        let mut w = u.clone().scaled(bits.into()).widened(f64::from(error).into());
        w.name_remainder(0);
        let mut given = Vec::from_iter(count.map(|count| (count, Datum::Known(self.count.into()))));
        let mut above: Option<(Model, [i128; 2], u32)> = None;
        for (n, (step, place)) in fields.into_iter().enumerate() {
            let range = ends.map(|end| end >> place);
            let mut floor = match place {
                0 => w.clone(),
                _ if range[0] == range[1] => Model::integer(range[0]),
                _ => w.clone().scaled(-i64::from(place)).sub(&0.5.into()).widened(0.5.into()),
            };
            floor.name_remainder(n + 1);
            let (model, range) = match above.replace((floor.clone(), range, place)) {
                None => (floor, range),
                Some((above, [first, last], higher)) => {
                    let width = higher - place;
                    let range = if first == last {
                        range.map(|end| end - (first << width))
                    } else {
                        [0, (1 << width) - 1]
                    };
                    (floor.sub(&above.scaled(width.into())), range)
                }
            };
            let integer = Integer { range, form: Form::Affine(Box::new(model)) };
            given.push((
                step,
                if range[0] == range[1] {
                    Datum::Known(range[0] as u64)
                } else {
                    Datum::Integer(Rc::new(integer))
                },
            ));
        }
        given
    }

    fn errors(&self, cell: [f64; 2]) -> Result<Errors, Gap> {
        let u = Model::line(cell[0], cell[1]);
        let Fraction { bits, error, divisions, shifted, fields: [(_, place), ..], .. } =
            *self.fraction;
        let end = |end: f64, way: i128| {
            libm::ldexp(end, bits as i32) as i128 + way * (i128::from(error) + 1)
        };
        let (low, high) = (end(cell[0], -1), end(cell[1], 1));
        let each = |top: i128| [low.max(top << place), high.min(((top + 1) << place) - 1)];
        let is_few = (high >> place) - (low >> place) < FEW_VALUES;
        let ranges = if is_few {
            (low >> place..=high >> place).map(each).collect()
        } else {
            vec![[low, high]]
        };
        let mut results = Vec::new();
        for ends in ranges {
            results.extend(self.search.results(&self.argument, &self.fields(ends, &u), None)?);
        }
        // A step is two quarter turns, or one that is not shifted.
        let size = i64::from(4 / divisions);
        let quarters = size * i64::from(self.count) - if shifted { size / 2 } else { 0 };
        let rest = u.mul(&self.quarter).mul(&((self.sign * size) as f64).into());
        self.search
            .against(&results, self.truth.turned(self.sign * quarters, &rest).map(Into::into))
    }

    fn split(&self, cell: [f64; 2], earlier: Option<Extended>) -> Result<Errors, Gap> {
        crate::watch::checkpoint();
        let ([low, high], search) = (cell, self.search);
        let (near, far) = (low.abs().min(high.abs()), low.abs().max(high.abs()));
        let middle = if far > 4.0 * near {
            (near.sqrt() * far.sqrt()).copysign(low)
        } else {
            low.midpoint(high)
        };
        let (errors, is_finest) = (self.errors(cell), high - low < near * FINEST / 16.0);
        let size = errors.as_ref().ok().map(|errors| search.size(errors));
        let is_level =
            size.zip(earlier).is_some_and(|(size, earlier)| size > earlier.mul_down(0.97.into()))
                && far < 2.0 * near;
        match size {
            Some(size) if size <= search.aim || is_level && search.allows(size) => errors,
            Some(_) if is_finest || is_level && high - low < near * FINEST => {
                Err(Gap::Obstacle(Obstacle::TooLarge))
            }
            None if is_finest => errors,
            _ => Ok(self.split([low, middle], size)?.max(self.split([middle, high], size)?)),
        }
    }
}
