//! The Burroughs 220.

pub(crate) mod float;
