//! The two element types.

use crate::family::{Families, families};

/// `f32` or `f64`. The trait is sealed, and has no methods: it only lets generic code call the
/// functions.
///
/// ```
/// fn waves<T: hastings_trig::Float>(phases: &mut [T]) {
///     hastings_trig::turns::sin_in_place(phases);
/// }
///
/// let mut phases = [0.25_f32, 0.75];
/// waves(&mut phases);
/// assert_eq!(phases, [1.0, -1.0]);
/// ```
#[expect(private_bounds, reason = "a private trait's names cannot clash with a user's")]
pub trait Float: Copy + Element {}

impl Float for f32 {}
impl Float for f64 {}

/// The kernels of an element.
pub(crate) trait Element: Copy + PartialOrd + 'static {
    const FAMILIES: Families<Self>;
}

macro_rules! element {
    ($float:ident, $($kernels:tt)*) => {
        impl Element for $float {
            const FAMILIES: Families<Self> = families!($float: $($kernels)*);
        }
    };
}

element! {
    f32,
    [f32_radians_sincos, f32_radians_fast_sin, f32_radians_fast_cos, f32_radians_fast_sincos]
    [f32_degrees_sincos, f32_degrees_fast_sin, f32_degrees_fast_cos, f32_degrees_fast_sincos]
    [f32_turns_sincos, f32_turns_fast_sin, f32_turns_fast_cos, f32_turns_fast_sincos]
}

element! {
    f64,
    [f64_radians_sincos, f64_radians_fast_sin, f64_radians_fast_cos, f64_radians_fast_sincos]
    [f64_degrees_sincos, f64_degrees_fast_sin, f64_degrees_fast_cos, f64_degrees_fast_sincos]
    [f64_turns_sincos, f64_turns_fast_sin, f64_turns_fast_cos, f64_turns_fast_sincos]
}
