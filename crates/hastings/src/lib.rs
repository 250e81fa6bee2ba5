//! A workbench for function approximation.

mod error;
pub mod format;
pub mod routine;
pub mod text;

pub use error::{Error, ErrorKind, Place, Result};
