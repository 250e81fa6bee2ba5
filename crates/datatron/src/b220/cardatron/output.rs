//! A line printer or a card punch: the way from words to columns, and the motion of the paper.

use super::deck::COLUMNS;
use super::{Band, Bands, WORD_DIGITS};
use crate::Word;
use crate::processor::Flow;
use crate::word::TEN;

const PRINT_POSITIONS: usize = 120;
const LINE_TIME: u64 = 400_000;
const CARD_TIME: u64 = 600_000;

/// The character for each zone digit (the row) and numeric digit. Where a pair is no character's
/// code, this is what the wiring happens to give.
const CHARACTERS: [&str; 10] = [
    " A9.¤¤.¤8I",
    "&JI$**$*HR",
    "-/R,%%,%QZ",
    "-1R#@@#@Q9",
    "&ABCDEFGHI",
    "-JKLMNOPQR",
    "0&STUVWXYZ",
    "-JKLMNOPQR",
    "0123456789",
    "&JBLMNOPHR",
];
const PLUS: usize = 4;
const MINUS: usize = 5;
const DIGITS: usize = 8;

/// A machine on one of the Cardatron's output units.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Device {
    /// A line printer of 120 positions.
    Printer,
    /// A card punch. Its output is a `.card` image.
    CardPunch,
}

/// The four characters that differ between sets of type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Typeface {
    /// `¤ & % #`
    Commercial,
    /// `) + ( =`, with which all BALGOL listings were printed.
    Algol,
}

/// The motion that a printer makes after a line, which its text shows only before the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Owed {
    /// Nothing has been printed yet.
    FirstLine,
    Nothing,
    EmptyLine,
    FormFeed,
}

#[derive(Clone, Debug)]
pub(crate) struct Output {
    device: Device,
    typeface: Typeface,
    pub(super) bands: Bands,
    pub text: String,
    owed: Owed,
    /// When the line or card in progress will be done.
    pub(super) ready_at: u64,
}

impl Output {
    pub fn new(device: Device, typeface: Typeface) -> Self {
        let (bands, text) = Default::default();
        Self { device, typeface, bands, text, owed: Owed::FirstLine, ready_at: 0 }
    }

    /// Prints or punches columns that were built from right to left.
    pub(super) fn write(&mut self, columns: &[char], carriage: u64, now: u64) {
        let (width, time) = match self.device {
            Device::Printer => {
                self.move_paper(carriage);
                (PRINT_POSITIONS, LINE_TIME)
            }
            Device::CardPunch => (COLUMNS, CARD_TIME),
        };
        let cast = |&character: &char| match (self.typeface, character) {
            (Typeface::Algol, '¤') => ')',
            (Typeface::Algol, '&') => '+',
            (Typeface::Algol, '%') => '(',
            (Typeface::Algol, '#') => '=',
            _ => character,
        };
        let line: String = columns.iter().rev().take(width).map(cast).collect();
        self.text.extend([line.trim_end(), "\n"]);
        self.ready_at = now + time;
    }

    fn move_paper(&mut self, carriage: u64) {
        if self.owed == Owed::FormFeed || matches!(carriage, 3 | 5 | 7) {
            self.text.push('\u{c}');
        }
        if self.owed == Owed::EmptyLine && carriage.is_multiple_of(2) {
            self.text.push('\n');
        }
        if self.owed != Owed::FirstLine && matches!(carriage, 4 | 6) {
            self.text.push('\n');
        }
        self.owed = match carriage {
            2 | 6 => Owed::EmptyLine,
            1 | 9 => Owed::FormFeed,
            _ => Owed::Nothing,
        };
    }
}

/// The columns that a band makes of words, from right to left.
pub(super) fn columns(
    band: &Band,
    show_plus: bool,
    mut next_word: impl FnMut() -> Flow<Word>,
) -> Flow<Vec<char>> {
    let character = |zone: usize, digit| CHARACTERS[zone].chars().nth(digit).unwrap_or(' ');
    let mut columns = Vec::new();
    let (mut word, mut place) = (Word::ZERO, WORD_DIGITS);
    let mut numeric_half = None;
    for &action in band {
        let mut digit = 0;
        if action != 0 {
            if place == WORD_DIGITS {
                (word, place) = (next_word()?, 0);
            }
            digit = (word.digits() / TEN[place] % 10) as usize;
            place += 1;
        }
        if action == 3 {
            continue;
        }
        let is_sign = place == WORD_DIGITS;
        match (action, numeric_half.take()) {
            (2, _) => columns.push(character(DIGITS, digit)),
            (_, None) => numeric_half = Some(digit),
            (1, Some(n)) if !is_sign => columns.push(character(digit, n)),
            (1, Some(n)) if word.is_negative() => columns.push(character(MINUS, n)),
            (1, Some(n)) if show_plus => columns.push(character(PLUS, n)),
            (_, Some(0)) => columns.push(' '),
            (_, Some(n)) => columns.push(character(DIGITS, n)),
        }
    }
    Ok(columns)
}
