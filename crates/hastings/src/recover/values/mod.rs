//! Knows a function by what it does: pasted code is run, and tables and rational functions are
//! compared with the library by their values.

mod curves;
mod functions;
mod identify;
mod kernel;
mod lists;
mod range;
mod rational;
mod table;

pub(super) use functions::of_code;
pub(super) use lists::rationals;
pub(super) use table::tables;
