//! The three functions of one element type, unit and accuracy.

use hastings_lanes::{Element, Kernel, Single, Slices};

use crate::float::Float;

/// One kernel, with `N` results, compiled for every backend.
pub(crate) struct Function<T, const N: usize> {
    pub(crate) slices: Slices<T, 1, N>,
    pub(crate) single: Single<T, 1, N>,
}

impl<T: Element, const N: usize> Function<T, N> {
    pub(crate) const fn of<K: Kernel<T, 1, N>>() -> Self {
        Self { slices: Slices::of::<K>(), single: Single::of::<K>() }
    }
}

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
            use hastings_lanes::Only;
            use $crate::{family::{Family, Function}, generated};

            static ONE_ULP: Family<$float> = Family {
                sin: Function::of::<Only<generated::$sin_cos::Routine, 0>>(),
                cos: Function::of::<Only<generated::$sin_cos::Routine, 1>>(),
                sin_cos: Function::of::<generated::$sin_cos::Routine>(),
            };
            static FAST: Family<$float> = Family {
                sin: Function::of::<generated::$fast_sin::Routine>(),
                cos: Function::of::<generated::$fast_cos::Routine>(),
                sin_cos: Function::of::<generated::$fast_sin_cos::Routine>(),
            };
            [&ONE_ULP, &FAST]
        }),*]
    };
}
pub(crate) use families;
