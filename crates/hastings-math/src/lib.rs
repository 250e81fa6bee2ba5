#![doc = include_str!("../README.md")]
#![no_std]

#[macro_use]
mod functions;

mod float;
#[rustfmt::skip]
mod generated;

pub use float::Float;
pub use generated::precise::*;
/// The vector types and loops, for the modules that `hastings build --target simd --emit rust` writes.
pub use hastings_lanes as lanes;
pub use hastings_lanes::Backend;

/// The same functions, faster: within 3.5 ULP, and `gelu` within 4.
///
/// ```
/// let mut activations = [-100.0_f32, 0.0, 100.0];
/// hastings_math::fast::tanh_in_place(&mut activations);
/// assert_eq!(activations, [-1.0, 0.0, 1.0]);
/// ```
pub mod fast {
    pub use crate::generated::fast::*;
}

/// The `f32` functions of one argument, correctly rounded: each result is the float nearest to the true
/// value, with ties to even.
///
/// ```
/// assert_eq!(hastings_math::correct::exp_of(1.0), core::f32::consts::E);
/// ```
pub mod correct {
    pub use crate::generated::correct::*;
}
