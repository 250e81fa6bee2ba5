//! A workbench for function approximation.

mod error;
pub mod format;

pub use error::{Error, ErrorKind, Place, Result};
