//! The characters that word processors and web pages put in place of ASCII.

use std::borrow::Cow;

/// Replaces typeset characters by the ASCII that they stand for.
///
/// Minus signs and dashes become `-`, special spaces a space, curly quotes straight ones, and
/// full-width forms plain ones. Invisible characters are dropped.
///
/// ```
/// assert_eq!(hastings::text::plain("−1.５\u{a0}"), "-1.5 ");
/// ```
pub fn plain(text: &str) -> Cow<'_, str> {
    if text.is_ascii() { text.into() } else { text.chars().filter_map(plain_letter).collect() }
}

/// The same for a table, where a straight quote would open a cell that runs on over the rows.
pub(super) fn plain_table(text: &str) -> Cow<'_, str> {
    if text.is_ascii() {
        return text.into();
    }
    let mut all = String::with_capacity(text.len());
    for line in text.split_inclusive('\n') {
        if line.is_ascii() {
            all += line
        } else {
            all += &plain(&line.replace(['“', '”'], "'"))
        }
    }
    all.into()
}

fn plain_letter(letter: char) -> Option<char> {
    match letter {
        '\u{2010}'..='\u{2015}' | '\u{2212}' | '\u{fe63}' => Some('-'),
        '\u{a0}' | '\u{2000}'..='\u{200a}' | '\u{202f}' | '\u{205f}' | '\u{3000}' => Some(' '),
        '\u{85}' | '\u{2028}' | '\u{2029}' => Some('\n'),
        '│' | '┃' | '┆' | '║' => Some('|'),
        '‘' | '’' | '′' => Some('\''),
        '“' | '”' | '″' => Some('"'),
        '\u{ff01}'..='\u{ff5e}' => char::from_u32(u32::from(letter) - 0xfee0),
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{202a}'..='\u{202e}' | '\u{2060}' | '\u{feff}' => {
            None
        }
        _ => Some(letter),
    }
}
