//! The 220's character code: two digits to a character, five characters to a word of sign 2.

use crate::Word;
use crate::word::TEN;

/// The sign digit of a word of text.
pub(crate) const TEXT: u8 = 2;
pub(super) const END_OF_WORD: u64 = 35;

/// The character for each code in a tape image. A `!` marks a code that has none.
const IMAGE: &str = concat!(
    " !_.<>\\!!!",
    "&!]$*^|?!!",
    "-/{,%}~:!!",
    "!![#@!\"`!!",
    "!ABCDEFGHI",
    "!JKLMNOPQR",
    "!!STUVWXYZ",
    "!!!!!!!!!!",
    "0123456789",
);

/// How a code is written in a tape image.
pub(super) fn to_image(code: u64) -> Option<char> {
    IMAGE.as_bytes().get(code as usize).map(|&byte| char::from(byte)).filter(|&c| c != '!')
}

/// The code of a character in a tape image.
pub(crate) fn from_image(character: char) -> Option<u64> {
    let usual = match character {
        ')' | '¤' => '<',
        '+' => '&',
        ';' => '$',
        '\u{c}' => '^',
        '(' => '%',
        '\t' => '~',
        '=' => '#',
        '\'' => '@',
        '!' => return None,
        _ => character.to_ascii_uppercase(),
    };
    IMAGE.find(usual).map(|code| code as u64)
}

/// What a code prints, with control characters for the motions of the carriage.
pub(super) fn printed(code: u64, algol: bool) -> Option<char> {
    match code {
        4 if algol => Some(')'),
        10 if algol => Some('+'),
        24 if algol => Some('('),
        33 if algol => Some('='),
        4 => Some('¤'),
        15 => Some('\u{c}'),
        16 => Some('\n'),
        26 => Some('\t'),
        2 | 5 | 6 | 12 | 17 | 22 | 25 | 27 | 32 | 36 | 37 => None,
        _ => to_image(code),
    }
}

/// The five codes of a word, from the left.
pub(super) fn codes(word: Word) -> impl Iterator<Item = u64> {
    (0..5).rev().map(move |pair| word.magnitude() / TEN[2 * pair] % 100)
}

/// The word that a sign 2 and these codes make. Fewer than five are filled out with spaces, and
/// more push the first digits out.
pub(crate) fn text_word(codes: &[u64]) -> Word {
    let filled = codes.iter().copied().chain(std::iter::repeat(0)).take(codes.len().max(5));
    Word::from_digits(filled.fold(TEXT.into(), |digits, code| digits % TEN[9] * 100 + code))
}
