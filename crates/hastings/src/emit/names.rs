//! The usual names of a function and of its results, in any language.

use super::code;
use crate::routine::{Function, Routine};

/// The longest name of a function.
pub(super) const MAX_NAME: usize = 200;

/// The routine's own name, as an identifier.
pub(super) fn usual(routine: &Routine) -> String {
    let mut name = code::identifier(routine.name()).to_lowercase();
    name.truncate(MAX_NAME);
    name
}

/// What to call the results where they need names, if there are two.
pub(super) fn results(routine: &Routine) -> [&'static str; 2] {
    match routine.about.functions[..] {
        [Function::Sin(_), Function::Cos(_)] => ["sin_out", "cos_out"],
        _ => ["first", "second"],
    }
}
