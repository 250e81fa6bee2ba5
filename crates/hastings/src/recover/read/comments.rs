//! Separates code from comments, and spells typeset mathematics in ASCII.
//!
//! The language of a paste is unknown, so a mark opens a comment wherever it could not well be
//! anything else.

use super::bytes;
use crate::text;

/// A text twice over, with the same length and lines: once with its comments blanked, and once
/// with all else blanked.
pub(super) struct Parted {
    pub code: String,
    pub comments: String,
}

pub(super) fn part(source: &str) -> Parted {
    let ascii = ascii(source);
    let fortran = ascii.lines().any(|line| {
        line.starts_with("      ") && line.trim_start().to_ascii_uppercase().starts_with("DATA")
    });
    // Otherwise `(* a b)` is a product in Lisp.
    let pascal = ascii.contains("*)");
    let mut parted = Parted { code: String::new(), comments: String::new() };
    let mut closer = None;
    for line in ascii.lines() {
        let assembler = line.trim_start().starts_with(';') || bytes::has_directive(line);
        let mut to_end = false;
        let mut closing = 0;
        for (column, letter) in line.char_indices() {
            if closer.is_none() && closing == 0 && !to_end {
                let (before, rest) = line.split_at(column);
                closer = block_closer(rest).filter(|&mark| mark != "*)" || pascal);
                to_end = closer.is_none() && opens_remark(before, rest, assembler);
            } else if closer.is_some_and(|mark| line[column..].starts_with(mark)) {
                (closer, closing) = (None, 2);
            }
            let continuation = fortran && column == 5 && line.starts_with("     ");
            let letter =
                if continuation || matches!(letter, '"' | '\\' | '`') { ' ' } else { letter };
            let comment = to_end || closer.is_some() || closing > 0;
            parted.code.push(if comment { ' ' } else { letter });
            parted.comments.push(if comment { letter } else { ' ' });
            closing -= usize::from(closing > 0);
        }
        parted.code.push('\n');
        parted.comments.push('\n');
    }
    parted
}

fn block_closer(rest: &str) -> Option<&'static str> {
    [("/*", "*/"), ("(* ", "*)")]
        .iter()
        .find(|(open, _)| rest.starts_with(open))
        .map(|marks| marks.1)
}

/// Whether `rest` is a comment that runs to the end of the line.
fn opens_remark(before: &str, rest: &str, assembler: bool) -> bool {
    let apart = before.is_empty() || before.ends_with([' ', '\t', ',']);
    let after = &rest[1..];
    let starts = |word: &str| after.get(..word.len()).is_some_and(|s| s.eq_ignore_ascii_case(word));
    match rest.as_bytes()[0] {
        b'/' => starts("/"),
        b';' => assembler,
        b'#' => {
            let operand = after.starts_with(|next: char| next == '$' || next.is_ascii_digit());
            let suffix = before.ends_with(|last: char| last.is_ascii_digit());
            !operand && !suffix && !after.trim_start().starts_with("define")
        }
        b'!' => apart && !starts("=") && !starts("by") && !starts("wo"),
        b'%' | b'@' => apart && starts(" "),
        b'-' => apart && starts("- "),
        b'\'' => apart && starts(" "),
        b'R' => apart && after.starts_with("EM "),
        b'C' | b'c' => {
            before.is_empty()
                && starts(" ")
                && after.trim_start().starts_with(|next: char| next.is_ascii_alphabetic())
        }
        _ => false,
    }
}

fn ascii(source: &str) -> String {
    const RAISED: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻";
    const LOWERED: &str = "₀₁₂₃₄₅₆₇₈₉₊₋";
    let level = |row: &str, letter| {
        row.chars().position(|other| other == letter).map(|at| char::from(b"0123456789+-"[at]))
    };
    let mut ascii = String::with_capacity(source.len());
    let mut was_raised = false;
    let plain = text::plain(source).replace("\r\n", "\n");
    let mut letters = plain.chars().peekable();
    while let Some(letter) = letters.next() {
        let raised = if letter.is_ascii() { None } else { level(RAISED, letter) };
        if raised.is_some() && !was_raised {
            ascii.push('^');
        }
        was_raised = raised.is_some();
        match letter {
            '\r' => ascii.push('\n'),
            _ if letter.is_ascii() => ascii.push(letter),
            // Older British books raise the decimal point.
            '·' if letters.peek().is_some_and(char::is_ascii_digit) && ends_in_whole(&ascii) => {
                ascii.push('.');
            }
            '×' | '·' | '⋅' | '∗' => ascii.push('*'),
            'π' => ascii.push_str("pi"),
            '≈' | '≃' | '≅' | '←' => ascii.push('='),
            _ if letter.is_alphabetic() => ascii.push('t'),
            _ => ascii.push(raised.or_else(|| level(LOWERED, letter)).unwrap_or(' ')),
        }
    }
    ascii
}

/// Whether the text ends in an integer of one or two digits that stands alone.
fn ends_in_whole(text: &str) -> bool {
    let tail = text.bytes().rev().take(3).take_while(u8::is_ascii_digit).count();
    let stem = &text[..text.len() - tail];
    (1..3).contains(&tail) && !stem.ends_with(|last: char| last == '.' || last.is_alphabetic())
}
