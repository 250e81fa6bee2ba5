//! The kernels. Do not edit them: they are written by `hastings build --trig-kernels
//! crates/hastings-trig/src/generated`.

pub(crate) mod f32_radians_sincos;
pub(crate) mod f32_radians_fast_sin;
pub(crate) mod f32_radians_fast_cos;
pub(crate) mod f32_radians_fast_sincos;
pub(crate) mod f32_degrees_sincos;
pub(crate) mod f32_degrees_fast_sin;
pub(crate) mod f32_degrees_fast_cos;
pub(crate) mod f32_degrees_fast_sincos;
pub(crate) mod f32_turns_sincos;
pub(crate) mod f32_turns_fast_sin;
pub(crate) mod f32_turns_fast_cos;
pub(crate) mod f32_turns_fast_sincos;
pub(crate) mod f64_radians_sincos;
pub(crate) mod f64_radians_fast_sin;
pub(crate) mod f64_radians_fast_cos;
pub(crate) mod f64_radians_fast_sincos;
pub(crate) mod f64_degrees_sincos;
pub(crate) mod f64_degrees_fast_sin;
pub(crate) mod f64_degrees_fast_cos;
pub(crate) mod f64_degrees_fast_sincos;
pub(crate) mod f64_turns_sincos;
pub(crate) mod f64_turns_fast_sin;
pub(crate) mod f64_turns_fast_cos;
pub(crate) mod f64_turns_fast_sincos;
