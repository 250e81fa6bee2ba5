//! The one error type of the crate.

/// Text that could not be read: a number, a word, a tape or assembly source.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    message: String,
    help: Option<String>,
}

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Self { message: message.into(), help: None }
    }

    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// The user's text as a message shows it: in quotes, printable, and cut short if long.
    pub(crate) fn quote(text: &str) -> String {
        let shown: String = text.chars().take(40).flat_map(char::escape_debug).collect();
        format!("`{shown}{}`", if text.chars().nth(40).is_some() { "..." } else { "" })
    }

    /// What to do about it.
    pub fn help(&self) -> Option<&str> {
        self.help.as_deref()
    }
}
