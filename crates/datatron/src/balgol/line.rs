//! The lines of a typed file, and the characters that BALGOL has.

use crate::Error;
use crate::b220::cardatron::deck::{COLUMNS, Select, select};
use crate::reader::clean;

/// The compiler reads a source card as far as this column. The rest is for a sequence number.
pub(super) const LAST_SOURCE_COLUMN: usize = 72;
const TAB: usize = 8;
/// What BALGOL has besides letters and digits. A card takes `% # & <` too, but as `( = + )`.
const PUNCTUATION: &str = " .,;$()+-*/='@";

/// A line in capitals, with spaces for its tabs and without those at its end.
pub(super) struct Line {
    pub text: Vec<char>,
    /// For each character, its column in the file.
    columns: Vec<usize>,
    pub number: usize,
}

impl Line {
    fn new(line: &str, number: usize) -> Self {
        let (mut text, mut columns) = (Vec::new(), Vec::new());
        for (character, column) in line.trim_end().chars().zip(1..) {
            let width = if character == '\t' { TAB - text.len() % TAB } else { 1 };
            let plain = if character.is_whitespace() { ' ' } else { character };
            text.extend(std::iter::repeat_n(plain.to_ascii_uppercase(), width));
            columns.resize(text.len(), column);
        }
        Self { text, columns, number }
    }

    pub fn string(&self) -> String {
        self.text.iter().collect()
    }

    /// An error that is about one character.
    pub fn at(&self, index: usize, error: Error) -> Error {
        error.at(self.number, self.columns[index]..self.columns[index] + 1)
    }

    /// An error that is about the line from one character on.
    pub fn from(&self, index: usize, error: Error) -> Error {
        error.at(self.number, self.columns[index]..self.columns[self.text.len() - 1] + 1)
    }

    pub fn has_word_at(&self, index: usize, word: &str) -> bool {
        let is_boundary = |index| !self.text.get(index).is_some_and(char::is_ascii_alphanumeric);
        // The digit of a band may stand right before the word.
        let starts = index == 0 || is_boundary(index - 1) || index == 1 && self.text[0] == '2';
        starts
            && self.text[index..].iter().copied().take(word.len()).eq(word.chars())
            && is_boundary(index + word.len())
    }

    pub fn has_finish(&self) -> bool {
        (0..self.text.len()).any(|index| {
            let mut after = self.text.iter().skip(index + "FINISH".len()).filter(|&&c| c != ' ');
            self.has_word_at(index, "FINISH") && matches!(after.next(), Some(';' | '$'))
        })
    }

    pub fn band(&self) -> Select {
        self.text.first().map_or(Select::Nothing, |&first| select(first).0)
    }

    /// The columns of a source card that the compiler passes over.
    pub fn identification(&self) -> &[char] {
        let card = &self.text[..self.text.len().min(COLUMNS)];
        card.get(LAST_SOURCE_COLUMN..).unwrap_or_default()
    }
}

pub(super) fn lines(text: &str) -> Result<Vec<Line>, Error> {
    const LARGEST: usize = 4_000_000;
    if text.len() > LARGEST {
        return Err(Error::new("the text is larger than the limit of 4 MB")
            .with_help("is this the right file?"));
    }
    // A form feed ends a card, but stays on its line of the file.
    let text = clean(text);
    let parts = text
        .lines()
        .zip(1..)
        .flat_map(|(line, number)| line.split('\u{c}').map(move |part| Line::new(part, number)));
    Ok(parts.collect())
}

pub(super) fn is_balgol(character: char) -> bool {
    character.is_ascii_alphanumeric() || PUNCTUATION.contains(character)
}

pub(super) fn foreign(line: &Line, index: usize) -> Error {
    let help = match line.text[index] {
        '[' | ']' | '{' | '}' => "subscripts go in ( ), and statements between BEGIN and END",
        '<' | '>' | '≤' | '≥' | '≠' => "the comparisons are LSS, LEQ, EQL, NEQ, GEQ and GTR",
        ':' => "assign with =, and put .. after a label",
        '^' => "a power is X*2, and a product X.Y",
        '"' => "text in a FORMAT goes between asterisks",
        _ => "it has letters, digits and . , ; $ ( ) + - * / = @",
    };
    let message =
        format!("BALGOL has no character {}", Error::quote(&line.text[index].to_string()));
    line.at(index, Error::new(message).with_help(help))
}
