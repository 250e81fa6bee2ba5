//! Finding the fields of a line: on a 220 card, or in the free layout.

use super::mnemonics;
use super::operands::is_name;
use super::statement::Statement;
use super::token::Token;
use crate::{Error, Machine};

/// The lines that decide the layout.
const LINES_LOOKED_AT: usize = 20_000;
/// The longest line in the free layout.
const LONGEST_LINE: usize = 1000;
/// The most characters that a string may run to over several cards: enough to fill the memory.
const LONGEST_STRING: usize = 50_000;

/// Whether a source is card images. It is if most lines start with the card reader's format digit.
/// Otherwise a colon after a first word, a remark or a name in column 1 shows the free layout; and
/// failing those, most lines decide, so that one card out of line is reported as such.
pub(super) fn is_on_cards(machine: Machine, source: &str) -> bool {
    let (first, last, end) = match machine {
        Machine::Datatron205 => (25, 29, "END"),
        Machine::Burroughs220 => (11, 14, "FINI"),
    };
    let known = |word: &str| mnemonics::is_known(machine, &word.to_ascii_uppercase());
    let (mut lead, mut digit_lead, mut free) = (0_isize, 0_isize, false);
    for line in source.lines().take(LINES_LOOKED_AT) {
        let mut words = line.split_whitespace();
        let Some(word) = words.next() else { continue };
        let at_margin = line.starts_with(|c: char| c.is_alphabetic() || c == '*');
        let before_remarks = line.chars().take(16).any(|c| c != ' ');
        free |= at_margin || word.starts_with(';') || word.ends_with(':') && before_remarks;
        let card = Token::line(line, 0);
        let has_digit = card.columns(1, 4).text == "1   ";
        digit_lead += if has_digit { 1 } else { -1 };
        let mnemonic = card.columns(first, last).text;
        let in_place = known(mnemonic.trim_end())
            && matches!(card.columns(last + 1, last + 2).text.as_bytes(), [b' '..=b'9', _])
            && (machine == Machine::Datatron205 || card.columns(16, 16).text == " ");
        if in_place || has_digit {
            lead += 1;
        } else if known(word) || words.next().is_some_and(known) {
            lead -= 1;
        }
        if in_place && mnemonic.trim_end() == end {
            break;
        }
    }
    digit_lead > 0 || !free && lead >= 0
}

pub(super) fn is_title(line: &str) -> bool {
    matches!(Token::line(line, 0).columns(11, 15).text.trim_end(), "ASMBL" | "HEAD" | "REORD")
}

/// A test for characters that holds inside `$` strings, and outside them unless `ends` does.
pub(super) fn until(ends: impl Fn(char) -> bool) -> impl FnMut(char) -> bool {
    let mut in_string = false;
    move |c| {
        in_string ^= c == '$';
        in_string || !ends(c)
    }
}

fn sign_digit(text: &str) -> Option<u8> {
    match text.as_bytes() {
        b" " | b"+" => Some(0),
        b"-" => Some(1),
        [digit @ b'0'..=b'9'] => Some(digit - b'0'),
        _ => None,
    }
}

/// Reads a 220 card, and from `rest` the cards on which a string of it goes on.
pub(super) fn card<'a>(
    line: &str,
    number: usize,
    rest: &mut impl Iterator<Item = (&'a str, usize)>,
) -> Result<Statement, Error> {
    let card = Token::line(line, number);
    let (mut label, mnemonic) = (card.columns(5, 9).trimmed(), card.columns(11, 14).trimmed());
    if mnemonic.text == "REM" {
        // What is no label here is part of the remark.
        if !is_name(label.text.strip_prefix('*').unwrap_or(&label.text)) {
            label.text.clear();
        }
        return Ok(Statement { label, mnemonic, sign: 0, operands: card.columns(17, 16) });
    }
    let constant = mnemonic.is_empty() || mnemonic.text == "CNST";
    let column = card.columns(15, 15);
    let sign = sign_digit(&column.text).or(constant.then_some(0)).ok_or_else(|| {
        column.error("{} is not a sign", "column 15 takes a digit, + or -; operands start in 17")
    })?;
    let mut field = card.columns(17, 71);
    let is_open =
        |text: &str| text.chars().all(until(|c| c == ' ')) && text.matches('$').count() % 2 == 1;
    while is_open(&field.text) && field.text.len() < LONGEST_STRING {
        let next = rest.next().map(|(line, number)| Token::line(line, number));
        let Some(next) = next.filter(|next| next.columns(11, 14).trimmed().is_empty()) else {
            break;
        };
        field.text += &next.columns(17, 71).text;
    }
    Ok(Statement { label, mnemonic, sign, operands: field.take_while(until(|c| c == ' ')) })
}

/// Reads `label: MNEMONIC sign operands ; remark`, in which any part may be missing.
pub(super) fn free(machine: Machine, line: &str, number: usize) -> Result<Statement, Error> {
    let mut rest = Token::line(line, number).take_while(until(|c| c == ';')).trimmed();
    if rest.text.len() > LONGEST_LINE {
        let message = format!("the line is longer than the limit of {LONGEST_LINE} characters");
        return Err(rest.take(0).error(&message, "split it"));
    }
    let known = |word: &str| mnemonics::is_known(machine, word);
    let words: Vec<&str> = rest.text.split_whitespace().collect();
    let label = match words[..] {
        [first, ..] if first.contains(':') => {
            let label = rest.take_while(|c| c != ':');
            rest.take(1);
            label
        }
        [first, second, ..] if !known(first) && known(second) => rest.take_word(),
        _ => rest.take(0),
    };
    let mut mnemonic = rest.take_word();
    if mnemonic.is_empty() {
        mnemonic.text = "REM".to_owned();
    }
    let mut after_sign = rest.clone();
    let word = after_sign.take_word();
    let alone = after_sign.is_empty() && word.text != "-" || after_sign.text.starts_with(',');
    Ok(match sign_digit(&word.text).filter(|_| !alone && mnemonic.text != "CNST") {
        Some(sign) => Statement { label, mnemonic, sign, operands: after_sign },
        None => Statement { label, mnemonic, sign: 0, operands: rest },
    })
}
