//! The files that arguments name, read for a job.

use std::path::Path;

use hastings::format::Format;
use hastings::job::Input;
use hastings::measure::Foreign;
use hastings::{Result, catalog, text};

/// An entry of the catalog, a file, `FILE:NAME` for one function of a source file, or `-` for
/// standard input.
pub fn source(name: &str) -> Result<Input> {
    if let Some((file, function)) =
        file_and_name(name).filter(|(file, _)| Input::is_source_file(file))
    {
        return Ok(Input::from_text(file, text::read(file)?).with_function(function));
    }
    match catalog::find(name) {
        Some(_) => Ok(Input::catalog(name)),
        None => Ok(Input::from_text(name, catalog::read(name)?)),
    }
}

/// A [`source`], or a C function whose type is `format`.
pub fn routine(name: &str, format: Option<Format>) -> Result<Input> {
    let Some((library, symbol)) = foreign(name) else { return source(name) };
    watch_for_crashes();
    // SAFETY: the user names the library, and vouches for the function and its type.
    unsafe { Foreign::open(library, symbol, format) }.map(Input::foreign)
}

/// The same, for a C function whose argument and result each have a TYPE.
pub fn typed_routine(name: &str, argument: &str, result: &str) -> Result<Input> {
    let Some((library, symbol)) = foreign(name) else { return source(name) };
    watch_for_crashes();
    // SAFETY: likewise.
    unsafe { Foreign::open_typed(library, symbol, argument, result) }.map(Input::foreign)
}

fn watch_for_crashes() {
    #[cfg(unix)]
    crate::crash::watch();
}

/// A table of numbers, which may be larger than other files.
pub fn table(path: &Path) -> Result<Input> {
    Ok(Input::from_bytes(path.to_string_lossy(), text::read_table_bytes(path)?))
}

/// The library and the symbol, if `name` has the form `LIBRARY:SYMBOL` and is not a file.
pub fn foreign(name: &str) -> Option<(&str, &str)> {
    file_and_name(name).filter(|(file, _)| !Input::is_source_file(file))
}

fn file_and_name(name: &str) -> Option<(&str, &str)> {
    let is_symbol =
        |text: &str| !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || c == '_');
    let parts =
        name.rsplit_once(':').filter(|(library, symbol)| !library.is_empty() && is_symbol(symbol));
    parts.filter(|_| !Path::new(name).exists())
}
