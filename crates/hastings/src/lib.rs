#![doc = include_str!("../README.md")]
#![cfg_attr(not(test), deny(clippy::disallowed_methods))]

pub mod approximation;
mod bound;
pub mod build;
pub mod catalog;
pub mod emit;
mod error;
pub mod expr;
pub mod fit;
pub mod format;
mod function;
pub mod job;
pub mod measure;
pub mod prove;
mod read;
pub mod real;
pub mod recover;
pub mod report;
pub mod routine;
pub mod table;
pub mod text;
mod watch;

#[doc(no_inline)]
pub use self::{
    approximation::{Approximation, ErrorBound, Known, Problem},
    emit::Language,
    expr::{Expr, Interval},
    fit::{Data, Shape},
    format::Format,
    real::Exact,
    routine::Routine,
};
pub use error::{Error, ErrorKind, Place, Result};

#[cfg(doctest)]
#[doc = include_str!("../../../docs/library.md")]
struct Manual;
