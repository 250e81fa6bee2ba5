//! What a walk knows of one step, for all the arguments of a cell.

use std::rc::Rc;

use crate::bound::arithmetic::{Extended, Model};
use crate::routine::{Type, Value};

/// The quantum of zero, which is a multiple of everything.
const ANY_QUANTUM: i64 = 1 << 40;
/// The quantum of a number that is not known to be a multiple of anything.
pub(super) const NO_QUANTUM: i64 = -ANY_QUANTUM;
/// More significant bits than any type has.
pub(super) const MANY_DIGITS: u32 = 256;

#[derive(Clone)]
pub(super) enum Datum {
    /// These very bits, which are not those of a NaN.
    Known(u64),
    /// A finite float that varies.
    Float(Rc<Float>),
    /// An integer that varies.
    Integer(Rc<Integer>),
    /// A NaN, and whether its sign bit is set. Processors differ in the rest of its bits.
    Nan(Option<bool>),
}

#[derive(Clone)]
pub(super) struct Float {
    /// The least and the greatest value, in the order that has -0 below +0.
    pub range: [f64; 2],
    /// The value itself, if it is finite.
    pub model: Model,
    /// The value is a multiple of 2 to this power.
    pub quantum: i64,
    /// The value has at most this many significant bits.
    pub digits: u32,
    /// The real number of which the value is the nearest float, where that is worth keeping.
    pub unrounded: Option<Box<Model>>,
}

impl Float {
    pub fn constant(x: f64) -> Self {
        let (quantum, digits) = if x == 0.0 || !x.is_finite() {
            (ANY_QUANTUM, 0)
        } else {
            let (fraction, exponent) = libm::frexp(x);
            let spare = (fraction.to_bits() | 1 << 52).trailing_zeros();
            (i64::from(exponent) - 53 + i64::from(spare), 53 - spare)
        };
        let model = if x.is_finite() { x.into() } else { Model::ZERO };
        Self { range: [x; 2], model, quantum, digits, unrounded: None }
    }

    /// Any number of the type that is in `range` and that `model` allows.
    pub fn of_type(ty: Type, range: [f64; 2], model: Model) -> Self {
        let quantum = last_place(ty, least_magnitude(range));
        Self { range, model, quantum, digits: ty.fraction_bits() + 1, unrounded: None }
    }

    pub fn is_finite(&self) -> bool {
        self.range.iter().all(|end| end.is_finite())
    }

    /// The sign bit, if it is the same throughout.
    pub fn is_negative(&self) -> Option<bool> {
        let [low, high] = self.range.map(f64::is_sign_negative);
        (low == high).then_some(low)
    }

    pub fn mag(&self) -> f64 {
        greatest_magnitude(self.range)
    }

    pub fn mig(&self) -> f64 {
        least_magnitude(self.range)
    }

    pub fn neg(&self) -> Self {
        Self {
            range: [-self.range[1], -self.range[0]],
            model: self.model.neg(),
            unrounded: self.unrounded.as_ref().map(|model| Box::new(model.neg())),
            ..*self
        }
    }

    /// The same value, which is known to lie in `range`.
    pub fn narrowed(&self, range: [f64; 2]) -> Self {
        Self { range: meet(self.range, range), ..self.clone() }
    }

    pub fn into_datum(self, ty: Type) -> Datum {
        match self.range {
            [low, high] if low.to_bits() == high.to_bits() => Datum::Known(ty.nearest(low)),
            _ => Datum::Float(Rc::new(self)),
        }
    }
}

#[derive(Clone)]
pub(super) struct Integer {
    pub range: [i128; 2],
    pub form: Form,
}

/// How an integer depends on the argument.
#[derive(Clone)]
pub(super) enum Form {
    /// It is `offset` more than the bits of a float of one sign, which was read from `source`.
    Bits {
        float: Rc<Float>,
        source: Value,
        offset: i128,
    },
    Affine(Box<Model>),
    /// Only its range is known.
    Opaque,
}

impl Integer {
    pub fn plus(&self, constant: i128) -> Self {
        let form = match &self.form {
            Form::Bits { float, source, offset } => {
                Form::Bits { float: float.clone(), source: *source, offset: offset + constant }
            }
            Form::Affine(model) => Form::Affine(Box::new(model.add(&Model::integer(constant)))),
            Form::Opaque => Form::Opaque,
        };
        Self { range: self.range.map(|end| end + constant), form }
    }
}

pub(super) fn greatest_magnitude([low, high]: [f64; 2]) -> f64 {
    low.abs().max(high.abs())
}

pub(super) fn least_magnitude([low, high]: [f64; 2]) -> f64 {
    low.max(-high).max(0.0)
}

/// The power of two that spaces the floats of a type from a finite magnitude upward.
pub(super) fn last_place(ty: Type, magnitude: f64) -> i64 {
    let leading = (magnitude.abs().to_bits() >> 52) as i64 - 1023;
    leading.max(1 - ty.bias()) - i64::from(ty.fraction_bits())
}

/// The most that rounding to nearest changes a number whose result is within `magnitude`.
pub(super) fn half_place(ty: Type, magnitude: f64) -> Extended {
    Extended::power_of_two(last_place(ty, magnitude) - 1)
}

/// The least and the greatest of some numbers, with -0 below +0.
pub(super) fn extremes(values: impl IntoIterator<Item = f64>) -> [f64; 2] {
    values.into_iter().fold([f64::INFINITY, f64::NEG_INFINITY], |[low, high], x| {
        [std::cmp::min_by(low, x, f64::total_cmp), std::cmp::max_by(high, x, f64::total_cmp)]
    })
}

/// The common part of two ranges of one value. There is none only on a path that no argument takes,
/// and then either will do.
pub(super) fn meet(a: [f64; 2], b: [f64; 2]) -> [f64; 2] {
    let (low, high) = (extremes([a[0], b[0]])[1], extremes([a[1], b[1]])[0]);
    if low.total_cmp(&high).is_le() { [low, high] } else { a }
}
