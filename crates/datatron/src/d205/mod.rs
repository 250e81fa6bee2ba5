//! The Datatron 205.

pub(crate) mod float;
