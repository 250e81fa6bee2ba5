//! A piece of source that knows where it stands.

use crate::Error;

/// Text from one line of the source.
#[derive(Clone, Debug)]
pub(super) struct Token {
    pub text: String,
    pub line: usize,
    /// The column of the first character, counted from 1.
    pub column: usize,
}

impl Token {
    /// A whole line. Names are in upper case, however they are typed.
    pub fn line(text: &str, line: usize) -> Self {
        Self { text: text.to_ascii_uppercase(), line, column: 1 }
    }

    /// Columns `first` to `last` of a card, filled out with spaces.
    pub fn columns(&self, first: usize, last: usize) -> Self {
        let filled = self.text.chars().chain(std::iter::repeat(' '));
        Self { text: filled.take(last).skip(first - 1).collect(), line: self.line, column: first }
    }

    /// Removes the first `bytes` of the text, and gives them.
    pub fn take(&mut self, bytes: usize) -> Self {
        let taken = Self { text: self.text.drain(..bytes).collect(), ..*self };
        self.column += taken.text.chars().count();
        taken
    }

    /// Removes the characters that pass a test from the start, and gives them.
    pub fn take_while(&mut self, mut test: impl FnMut(char) -> bool) -> Self {
        self.take(self.text.find(|c| !test(c)).unwrap_or(self.text.len()))
    }

    /// Removes one of some characters from the start, if it is there.
    pub fn take_one_of(&mut self, characters: &str) -> Option<char> {
        let first = self.text.chars().next().filter(|&first| characters.contains(first))?;
        self.take(first.len_utf8());
        Some(first)
    }

    /// Removes the next run of characters other than spaces, with the spaces around it.
    pub fn take_word(&mut self) -> Self {
        self.take_while(char::is_whitespace);
        let word = self.take_while(|c| !c.is_whitespace());
        self.take_while(char::is_whitespace);
        word
    }

    pub fn trimmed(mut self) -> Self {
        self.take_while(char::is_whitespace);
        self.text.truncate(self.text.trim_end().len());
        self
    }

    pub fn is_empty(&self) -> bool {
        self.text.is_empty()
    }

    /// An error at this place. A `{}` in the message stands for the text.
    pub fn error(&self, message: &str, help: &str) -> Error {
        let columns = self.column..self.column + self.text.chars().count().max(1);
        let message = message.replace("{}", &Error::quote(&self.text));
        Error::new(message).with_help(help).at(self.line, columns)
    }
}
