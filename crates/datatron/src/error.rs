//! The one error type of the crate.

use std::ops::Range;

/// Input that could not be used: a number, a word, a setting, a tape or assembly source.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{message}", .place.as_ref().map_or(String::new(), Place::prefix))]
pub struct Error {
    message: String,
    help: Option<String>,
    place: Option<Place>,
}

/// The part of a source or tape that an [`Error`] is about.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The line, counted from 1.
    pub line: usize,
    /// The characters at fault within the line, counted from 1.
    pub columns: Range<usize>,
}

impl Place {
    fn prefix(&self) -> String {
        format!("line {}, column {}: ", self.line, self.columns.start)
    }
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), help: None, place: None }
    }

    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    pub(crate) fn at(mut self, line: usize, columns: Range<usize>) -> Self {
        self.place = Some(Place { line, columns });
        self
    }

    /// The user's text as a message shows it: in quotes, printable, and cut short if long.
    pub(crate) fn quote(text: &str) -> String {
        let printable = |c: char| if c.is_control() { char::REPLACEMENT_CHARACTER } else { c };
        let shown: String = text.chars().take(40).map(printable).collect();
        format!("`{shown}{}`", if text.chars().nth(40).is_some() { "..." } else { "" })
    }

    /// What to do about it.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }

    /// Where the fault lies.
    pub fn place(&self) -> Option<&Place> {
        self.place.as_ref()
    }
}
