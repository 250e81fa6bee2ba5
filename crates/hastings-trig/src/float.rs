//! The two element types.

use crate::family::{Families, families};

/// `f32` or `f64`. The trait is sealed.
pub trait Float: Element {}

impl Float for f32 {}
impl Float for f64 {}

/// What the loops need of an element. Other crates cannot name this trait, which seals [`Float`].
pub trait Element: Copy + PartialOrd + 'static {
    #[doc(hidden)]
    const ZERO: Self;
    /// The one NaN that is ever returned. Processors differ in the NaNs that they make.
    #[doc(hidden)]
    const QUIET_NAN: Self;
    #[doc(hidden)]
    const FAMILIES: Families<Self>;
    #[doc(hidden)]
    fn size(self) -> Self;
    #[doc(hidden)]
    fn is_finite(self) -> bool;
}

macro_rules! element {
    ($float:ident, $nan:literal, $($kernels:tt)*) => {
        impl Element for $float {
            const ZERO: Self = 0.0;
            const QUIET_NAN: Self = Self::from_bits($nan);
            const FAMILIES: Families<Self> = families!($float: $($kernels)*);

            #[inline(always)]
            fn size(self) -> Self {
                self.abs()
            }

            #[inline(always)]
            fn is_finite(self) -> bool {
                $float::is_finite(self)
            }
        }
    };
}

element! {
    f32, 0x7fc0_0000,
    [f32_radians_sincos, f32_radians_fast_sin, f32_radians_fast_cos, f32_radians_fast_sincos]
    [f32_degrees_sincos, f32_degrees_fast_sin, f32_degrees_fast_cos, f32_degrees_fast_sincos]
    [f32_turns_sincos, f32_turns_fast_sin, f32_turns_fast_cos, f32_turns_fast_sincos]
}

element! {
    f64, 0x7ff8_0000_0000_0000,
    [f64_radians_sincos, f64_radians_fast_sin, f64_radians_fast_cos, f64_radians_fast_sincos]
    [f64_degrees_sincos, f64_degrees_fast_sin, f64_degrees_fast_cos, f64_degrees_fast_sincos]
    [f64_turns_sincos, f64_turns_fast_sin, f64_turns_fast_cos, f64_turns_fast_sincos]
}
