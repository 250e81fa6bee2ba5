#![doc = include_str!("../README.md")]
#![no_std]

mod backend;
mod dispatch;
mod kernel;
mod lanes;

pub use backend::Backend;
pub use dispatch::{Single, Slices, apply, apply_once};
pub use kernel::{Kernel, Only};
pub use lanes::{Element, Lanes};
/// For the steps of a kernel that are done a lane at a time.
pub use libm;
