//! The three functions of one element type, unit and accuracy.

use crate::dispatch::Function;
use crate::float::Float;

pub(crate) enum Unit {
    Radians,
    Degrees,
    Turns,
}

pub(crate) enum Accuracy {
    OneUlp,
    Fast,
}

pub(crate) struct Family<T> {
    pub(crate) sin: Function<T, 1>,
    pub(crate) cos: Function<T, 1>,
    pub(crate) sin_cos: Function<T, 2>,
}

/// Indexed by [`Unit`], then by [`Accuracy`].
pub(crate) type Families<T> = [[&'static Family<T>; 2]; 3];

#[inline(always)]
pub(crate) fn family<T: Float>(accuracy: Accuracy, unit: Unit) -> &'static Family<T> {
    T::FAMILIES[unit as usize][accuracy as usize]
}

/// The [`Families`] of a type, from the generated modules of each unit. Each family is a `static`,
/// so that its kernels are compiled once, in this crate, and linked only if they are used.
macro_rules! families {
    ($float:ty: $([$sin_cos:ident, $fast_sin:ident, $fast_cos:ident, $fast_sin_cos:ident])*) => {
        [$({
            use $crate::{dispatch::Function, family::Family, generated, kernel::Only};

            static ONE_ULP: Family<$float> = Family {
                sin: Function::of::<Only<generated::$sin_cos::Routine, 0>, _>(),
                cos: Function::of::<Only<generated::$sin_cos::Routine, 1>, _>(),
                sin_cos: Function::of::<generated::$sin_cos::Routine, _>(),
            };
            static FAST: Family<$float> = Family {
                sin: Function::of::<generated::$fast_sin::Routine, _>(),
                cos: Function::of::<generated::$fast_cos::Routine, _>(),
                sin_cos: Function::of::<generated::$fast_sin_cos::Routine, _>(),
            };
            [&ONE_ULP, &FAST]
        }),*]
    };
}
pub(crate) use families;
