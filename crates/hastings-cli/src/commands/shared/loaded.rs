//! What a ROUTINE argument stands for.

use std::path::Path;

use hastings::format::Format;
use hastings::measure::{Foreign, Subject};
use hastings::routine::Routine;
use hastings::{Result, catalog};

pub enum Loaded {
    Routine(Box<Routine>),
    Foreign(Foreign),
}

/// The library and the symbol, if `name` has the form `LIBRARY:SYMBOL` and is not a file.
pub fn foreign(name: &str) -> Option<(&str, &str)> {
    let is_symbol =
        |text: &str| !text.is_empty() && text.chars().all(|c| c.is_alphanumeric() || c == '_');
    let parts =
        name.rsplit_once(':').filter(|(library, symbol)| !library.is_empty() && is_symbol(symbol));
    parts.filter(|_| !Path::new(name).exists())
}

/// Warns if a routine's file has lost its claims.
pub fn warn_if_edited(name: &str, routine: &Routine) {
    if routine.was_edited() {
        super::warn(&format!(
            "{name} was changed after it was written, so what it says of its error is ignored"
        ));
    }
}

impl Loaded {
    /// `format` is the type of a C function.
    pub fn open(name: &str, format: Option<Format>) -> Result<Self> {
        if let Some((library, symbol)) = foreign(name) {
            // SAFETY: the user names the library, and vouches for the function and its type.
            return unsafe { Foreign::open(library, symbol, format) }.map(Self::Foreign);
        }
        let mut routine = catalog::load(name)?;
        warn_if_edited(name, &routine);
        // Two files may hold routines of one name.
        if catalog::find(name).is_none() && name != "-" {
            routine = routine.with_name(name);
        }
        Ok(Self::Routine(Box::new(routine)))
    }

    pub fn subject(&self) -> Subject<'_> {
        match self {
            Self::Routine(routine) => Subject::Routine(routine),
            Self::Foreign(foreign) => Subject::Foreign(foreign),
        }
    }

    pub fn routine(&self) -> Option<&Routine> {
        if let Self::Routine(routine) = self { Some(routine) } else { None }
    }
}
