//! The three public forms of each function.

/// Takes the three names, the arguments, the meaning, and each type's kernel with its proved error.
///
/// Every form is generic or `#[inline]`, so a kernel is compiled only in a program that calls it.
macro_rules! function {
    (
        $slices:ident $in_place:ident $of:ident $arguments:tt $meaning:literal,
        $single:ident within $single_bound:literal, $double:ident within $double_bound:literal
    ) => {
        function! {
            @forms $slices $in_place $of $arguments $meaning, [T: $crate::Float] T,
            concat!(
                "The error is at most ", $single_bound, " ULP in `f32` and ", $double_bound,
                " ULP in `f64` (proved)."
            ),
            T::slices::<super::$single::Routine, super::$double::Routine, _>,
            T::once::<super::$single::Routine, super::$double::Routine, _>
        }
    };
    (
        $slices:ident $in_place:ident $of:ident $arguments:tt $meaning:literal,
        $single:ident within $bound:literal
    ) => {
        function! {
            @forms $slices $in_place $of $arguments $meaning, [] f32,
            concat!("It is correctly rounded, so the error is at most ", $bound, " ULP (proved)."),
            |inputs, output| $crate::lanes::apply::<super::$single::Routine, _, _, _>(inputs, [output]),
            |x| $crate::lanes::apply_once::<super::$single::Routine, _, _, _>(x)[0]
        }
    };
    (
        @forms $slices:ident $in_place:ident $of:ident ($first:ident $(, $second:ident)?)
        $meaning:literal, [$($generics:tt)*] $float:ty, $bound:expr, $apply:expr, $apply_once:expr
    ) => {
        #[doc = concat!("Writes ", $meaning, ", for each element.\n\n", $bound)]
        ///
        /// # Panics
        /// If the slices differ in length.
        #[inline]
        #[track_caller]
        pub fn $slices<$($generics)*>($first: &[$float], $($second: &[$float],)? output: &mut [$float]) {
            $apply([Some($first) $(, Some($second))?], output);
        }

        #[doc = concat!("As [`", stringify!($slices), "`], writing over `", stringify!($first), "`.\n\n", $bound)]
        #[inline]
        #[track_caller]
        pub fn $in_place<$($generics)*>($first: &mut [$float] $(, $second: &[$float])?) {
            $apply([None $(, Some($second))?], $first);
        }

        #[doc = concat!("As [`", stringify!($slices), "`], for one element.\n\n", $bound)]
        #[inline]
        #[must_use]
        pub fn $of<$($generics)*>($first: $float $(, $second: $float)?) -> $float {
            $apply_once([$first $(, $second)?])
        }
    };
}
