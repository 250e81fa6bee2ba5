//! Punched cards, and their `.card` image.

use crate::Error;
use crate::b220::code;
use crate::reader::clean;

pub(crate) const COLUMNS: usize = 80;
/// A card takes a hundred bytes, even if its line is empty.
const MOST_CARDS: usize = 500_000;

/// What a card's first column tells the reader to do with it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Select {
    /// Read it through one of the bands 1 to 6.
    Band(u8),
    /// Throw it out unread.
    Reject,
    Nothing,
}

/// What a character selects in column 1, and whether it has the extra 8 punch that holds the card.
pub(crate) fn select(character: char) -> (Select, bool) {
    let row = match character {
        '1'..='7' => character as u8 - b'0',
        '`' => 1,
        ':' => 2,
        '#' => 3,
        '@' => 4,
        '\'' | '|' => 5,
        '=' | '}' => 6,
        '"' | '~' => 7,
        _ => return (Select::Nothing, false),
    };
    (if row == 7 { Select::Reject } else { Select::Band(row) }, !character.is_ascii_digit())
}

/// The code of a character on a card: its zone digit, and then its numeric digit.
pub(crate) fn code_of(character: char) -> Option<u8> {
    match character {
        '{' => Some(40),
        '!' => Some(50),
        '`' => Some(81),
        ':' => Some(82),
        '|' => Some(85),
        '}' => Some(86),
        '"' | '~' => Some(87),
        _ if character.is_ascii_alphanumeric() || " .)<¤+&$;*-/,(%=#@'".contains(character) => {
            code::from_image(character).map(|code| code as u8)
        }
        _ => None,
    }
}

#[derive(Clone, Debug)]
pub(super) struct Card {
    pub codes: [u8; COLUMNS],
    /// The character in column 1.
    pub first: char,
    pub line: usize,
}

impl Card {
    /// The fault of a card that selects no band.
    pub fn damage(&self) -> Error {
        let first = match self.first {
            ' ' => "a blank".to_owned(),
            other => Error::quote(&other.to_string()),
        };
        Error::new(format!("this card has {first} in column 1, which selects no format band"))
            .with_help("start each card with its band, 1 to 6, or with 7 for a remark")
            .at(self.line, 1..2)
    }
}

/// Punched cards of 80 columns, for the 220's reader.
#[derive(Clone, Debug, Default)]
pub struct Deck {
    pub(super) cards: Vec<Card>,
    warnings: Vec<Error>,
}

impl Deck {
    /// Reads a `.card` image, which has a card on each line.
    ///
    /// Any line makes a card. One that selects no format band raises the Cardatron alarm, but only
    /// if a program reads it: see [`Processor::deck_damage`](crate::Processor::deck_damage).
    ///
    /// # Errors
    ///
    /// If there are more than 500,000 cards.
    pub fn from_image(image: &str) -> Result<Self, Error> {
        let mut deck = Self::default();
        let (mut strange, mut long) = (None, None);
        let mut cleaned = clean(&image.replace("\r\u{c}", "\u{c}"));
        if image.ends_with('\u{c}') {
            cleaned.pop();
        }
        // A form feed ends a card, but an editor does not count it as the end of a line.
        let mut next_line = 1;
        for ended in cleaned.split_inclusive(['\n', '\u{c}']) {
            let (text, line) = (&ended[..ended.len() - 1], next_line);
            next_line += usize::from(ended.ends_with('\n'));
            deck.push(text, line)?;
            if text.starts_with(|first| select(first).0 == Select::Reject) {
                continue;
            }
            strange = strange.or_else(|| strange_character(text, line));
            let length = text.trim_end().chars().count();
            if long.is_none() && length > COLUMNS {
                let error = Error::new("a card has 80 columns, so the rest is left out");
                long = Some(error.at(line, COLUMNS + 1..length + 1));
            }
        }
        deck.warnings = strange.into_iter().chain(long).collect();
        Ok(deck)
    }

    /// Punches a card for a line of a file.
    pub(crate) fn push(&mut self, text: &str, line: usize) -> Result<(), Error> {
        if self.cards.len() == MOST_CARDS {
            return Err(Error::new(format!(
                "the deck has more than the limit of {MOST_CARDS} cards"
            ))
            .with_help("is this the right file?")
            .at(line, 1..2));
        }
        let mut codes = [0; COLUMNS];
        for (code, character) in codes.iter_mut().zip(text.chars()) {
            *code = code_of(character).unwrap_or(0);
        }
        self.cards.push(Card { codes, first: text.chars().next().unwrap_or(' '), line });
        Ok(())
    }

    pub(crate) fn warn(&mut self, warning: Error) {
        self.warnings.push(warning);
    }

    /// The band that each card selects.
    pub(crate) fn bands(&self) -> impl Iterator<Item = Select> {
        self.cards.iter().map(|card| select(card.first).0)
    }

    /// Where the cards may not hold what was meant, such as a character that has no code or a line
    /// that is too long. Only the first of each kind is given.
    pub fn warnings(&self) -> &[Error] {
        &self.warnings
    }
}

/// The first character on a card that has no code.
pub(crate) fn strange_character(text: &str, line: usize) -> Option<Error> {
    let (character, column) = text.chars().zip(1..=COLUMNS).find(|&(c, _)| code_of(c).is_none())?;
    let name = match character {
        '\t' => "a tab".to_owned(),
        _ => Error::quote(&character.to_string()),
    };
    let error = Error::new(format!("{name} cannot be punched, and is read as one blank column"));
    Some(error.at(line, column..column + 1))
}
