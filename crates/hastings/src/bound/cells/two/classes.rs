//! Classes of floats, and walks over a program in which some steps are only known by their class.

use super::super::datum::{Datum, Float, greatest_magnitude};
use super::super::shape::Shape;
use super::super::walk::{Paths, Walk, Walked};
use super::cover::Cell;
use crate::bound::arithmetic::Model;
use crate::routine::{Program, Type, Value};

/// The most ways through a program that are followed for one class.
const MOST_PATHS: usize = 256;

/// The floats between two of one sign, or else one infinity or NaN, given twice.
pub(super) type Class = Cell;

pub(super) const NAN: Class = [f64::NAN; 2];

/// The finite positive floats, cut before each of `starts`.
pub(super) fn pieces(ty: Type, starts: impl IntoIterator<Item = i64>) -> Vec<Class> {
    let end = ty.ordinal(f64::INFINITY);
    let mut starts: Vec<i64> =
        starts.into_iter().filter(|start| (1..end).contains(start)).chain([1, end]).collect();
    starts.sort_unstable();
    starts.dedup();
    starts.windows(2).map(|pair| [ty.at_ordinal(pair[0]), ty.at_ordinal(pair[1] - 1)]).collect()
}

/// Every float: the positive pieces, zero and infinity, each of those with the other sign, and NaN.
pub(super) fn all(pieces: &[Class]) -> Vec<Class> {
    let positive = pieces.iter().copied().chain([[0.0; 2], [f64::INFINITY; 2]]);
    positive.flat_map(|[low, high]| [[low, high], [-high, -low]]).chain([NAN]).collect()
}

/// Whether a class is of finite numbers other than zero.
pub(super) fn is_ordinary([low, _]: Class) -> bool {
    low.is_finite() && low != 0.0
}

/// Any float of a range.
pub(super) fn any(ty: Type, range: Cell) -> Datum {
    match range {
        [low, _] if low.is_nan() => Datum::Nan(None),
        [low, _] if low.is_infinite() => Datum::Known(ty.nearest(low)),
        _ => Float::of_type(ty, range, Model::ZERO.widened(greatest_magnitude(range).into()))
            .into_datum(ty),
    }
}

/// The variable of a cell, and its model.
pub(super) fn variable(ty: Type, cell: Cell) -> (Datum, Model) {
    let line = Model::line(cell[0], cell[1]);
    (Float::of_type(ty, cell, line.clone()).into_datum(ty), line)
}

/// A program that is ready for many walks.
pub(super) struct Walker<'a>(&'a Program, Shape);

impl<'a> Walker<'a> {
    pub fn new(program: &'a Program) -> Self {
        let mut shape = Shape::new(program);
        // The error of one result may be taken back by the other.
        program.results().iter().for_each(|result| shape.is_shared[result.0] = true);
        Self(program, shape)
    }

    /// What `visit` finds on each path, for this first argument and these other steps.
    pub fn paths<T>(
        &self,
        argument: &Datum,
        given: &[(Value, Datum)],
        visit: impl Fn(&mut Walk) -> Walked<T>,
    ) -> Option<Vec<T>> {
        let (mut paths, mut found) = (Paths::default(), Vec::new());
        while found.len() < MOST_PATHS {
            let mut walk = Walk::new((self.0, &self.1), false, argument.clone(), None, &mut paths);
            given.iter().for_each(|(step, datum)| walk.narrow(*step, datum.clone()));
            found.push(visit(&mut walk).ok()?);
            if !paths.advance() {
                return Some(found);
            }
        }
        None
    }
}

/// Whether a step is just this number of a type, or NaN if that is.
pub(super) fn is_exactly(datum: &Datum, ty: Type, right: f64) -> bool {
    match datum {
        Datum::Nan(_) => right.is_nan(),
        Datum::Known(bits) => !right.is_nan() && *bits == ty.nearest(right),
        _ => false,
    }
}
