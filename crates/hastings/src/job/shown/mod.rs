//! Results, set out for a person.

pub mod columns;
pub mod summary;
