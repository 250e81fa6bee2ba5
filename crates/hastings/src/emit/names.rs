//! The names of a function and of its results.

use super::languages::{c, verilog};
use super::{Language, Options, code};
use crate::routine::{Function, Routine};
use crate::{Error, Result};

/// The longest name of a function.
const MAX_NAME: usize = 200;

/// The routine's own name, as an identifier.
pub(super) fn usual(routine: &Routine) -> String {
    let mut name = code::identifier(routine.name()).to_lowercase();
    name.truncate(MAX_NAME);
    name
}

/// The name that was asked for, if the language allows it, or else one made from the routine's own.
pub(super) fn function(routine: &Routine, language: Language, options: &Options) -> Result<String> {
    let program = &routine.program;
    let is_taken = |name: &str| {
        let dialect = language.dialect(name, program, options);
        dialect.is_some_and(|dialect| dialect.is_reserved(name) || dialect.is_taken(name, program))
            || language == Language::Verilog && verilog::is_reserved(name)
    };
    let Some(name) = options.name.as_deref() else {
        let name = usual(routine);
        // A name that nobody asked for should not replace a function of the C library either.
        return Ok(if is_taken(&name) || c::is_in_library(&name) {
            format!("approximate_{name}_value").replace("__", "_")
        } else {
            name
        });
    };
    let shown: String = name.escape_debug().take(40).collect();
    let is_identifier = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && name.trim_start_matches('_').starts_with(|c: char| c.is_ascii_alphabetic());
    if !is_identifier || name.len() > MAX_NAME {
        Err(Error::bad_input(format!("`{shown}` cannot name a function")).with_help(format!(
            "use at most {MAX_NAME} ASCII letters, digits and underscores, a letter first"
        )))
    } else if is_taken(name) {
        Err(Error::bad_input(format!("`{shown}` already has a meaning in {language}"))
            .with_help(format!("choose another name, such as my_{shown}_fn")))
    } else {
        Ok(name.to_owned())
    }
}

/// What to call the results where they need names, if there are two.
pub(super) fn results(routine: &Routine) -> [&'static str; 2] {
    match routine.about.functions[..] {
        [Function::Sin(_), Function::Cos(_)] => ["sin_out", "cos_out"],
        _ => ["first", "second"],
    }
}
