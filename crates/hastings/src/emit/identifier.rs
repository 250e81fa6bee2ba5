//! The name that a function can have in a given language.

use super::languages::{c, verilog};
use super::names::{MAX_NAME, usual};
use super::{Language, Options};
use crate::routine::Routine;
use crate::{Error, Result};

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
