//! The nine public functions of each module.

/// The part of a function's documentation that gives its worst errors.
macro_rules! worst_errors {
    ($($result:literal: [$ulp32:literal at $x32:literal, $ulp64:literal at $x64:literal]),*) => {
        concat!(
            "| result | type | worst error, ULP | at | known |\n|---|---|---|---|---|\n",
            $(
                "| ", $result, " | `f32` | ", stringify!($ulp32), " | ", stringify!($x32),
                " | exhaustive |\n",
                "| ", $result, " | `f64` | ", stringify!($ulp64), " | ", stringify!($x64),
                " | sampled |\n",
            )*
        )
    };
}

/// Each list in brackets is the worst error and its argument in `f32`, then in `f64`, as
/// `examples/accuracy.rs` prints them. A test holds them to the kernels.
macro_rules! functions {
    (
        $accuracy:ident, $unit:ident, $unit_name:literal;
        sin: $sin:tt, cos: $cos:tt, sin_cos: $paired_sin:tt $paired_cos:tt,
    ) => {
        #[inline(always)]
        fn family<T: $crate::Float>() -> &'static $crate::family::Family<T> {
            $crate::family::family($crate::family::Accuracy::$accuracy, $crate::family::Unit::$unit)
        }

        functions!(@one sin, sin_in_place, sin_of, "sine", $unit_name, $sin);
        functions!(@one cos, cos_in_place, cos_of, "cosine", $unit_name, $cos);

        #[doc = concat!("Writes the sine and the cosine of each angle, in ", $unit_name, ".")]
        ///
        #[doc = worst_errors!("sine": $paired_sin, "cosine": $paired_cos)]
        ///
        /// # Panics
        /// If the slices differ in length.
        #[inline]
        #[track_caller]
        pub fn sin_cos<T: $crate::Float>(input: &[T], sines: &mut [T], cosines: &mut [T]) {
            family().sin_cos.slices.run([Some(input)], [sines, cosines]);
        }

        /// As [`sin_cos`], with the sines written over the angles.
        ///
        #[doc = worst_errors!("sine": $paired_sin, "cosine": $paired_cos)]
        ///
        /// # Panics
        /// If the slices differ in length.
        #[inline]
        #[track_caller]
        pub fn sin_cos_in_place<T: $crate::Float>(values: &mut [T], cosines: &mut [T]) {
            family().sin_cos.slices.run([None], [values, cosines]);
        }

        /// As [`sin_cos`], for one angle.
        ///
        #[doc = worst_errors!("sine": $paired_sin, "cosine": $paired_cos)]
        #[inline]
        #[must_use]
        pub fn sin_cos_of<T: $crate::Float>(angle: T) -> (T, T) {
            family().sin_cos.single.run([angle]).into()
        }
    };
    (
        @one $function:ident, $in_place:ident, $of:ident,
        $result:literal, $unit_name:literal, $worst:tt
    ) => {
        #[doc = concat!("Writes the ", $result, " of each angle, in ", $unit_name, ".")]
        ///
        #[doc = worst_errors!($result: $worst)]
        ///
        /// # Panics
        /// If the slices differ in length.
        #[inline]
        #[track_caller]
        pub fn $function<T: $crate::Float>(input: &[T], output: &mut [T]) {
            family().$function.slices.run([Some(input)], [output]);
        }

        #[doc = concat!("As [`", stringify!($function), "`], writing over the angles.")]
        ///
        #[doc = worst_errors!($result: $worst)]
        #[inline]
        pub fn $in_place<T: $crate::Float>(values: &mut [T]) {
            family().$function.slices.run([None], [values]);
        }

        #[doc = concat!("As [`", stringify!($function), "`], for one angle.")]
        ///
        #[doc = worst_errors!($result: $worst)]
        #[inline]
        #[must_use]
        pub fn $of<T: $crate::Float>(angle: T) -> T {
            family().$function.single.run([angle])[0]
        }
    };
}
