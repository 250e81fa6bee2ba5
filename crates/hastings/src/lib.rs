//! A workbench for function approximation.

mod error;

pub use error::{Error, ErrorKind, Place, Result};
