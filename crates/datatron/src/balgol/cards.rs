//! Laying out on cards what a person has typed in an editor.

use super::line::{LAST_SOURCE_COLUMN, Line, foreign, is_balgol, lines};
use super::values::{self, SENTINEL};
use crate::b220::cardatron::deck::{COLUMNS, Select, strange_character};
use crate::{Deck, Error};

fn is_blank(text: &[char]) -> bool {
    text.iter().all(|&character| character == ' ')
}

fn most<'a>(lines: impl IntoIterator<Item = &'a Line>, test: impl Fn(&Line) -> bool) -> bool {
    let vote = |line: &Line| if test(line) { 1 } else { -1 };
    lines.into_iter().filter(|line| !line.text.is_empty()).map(vote).sum::<i64>() > 0
}

/// Makes the cards for a program, which may be plain text or a deck already.
///
/// It is a deck if most lines up to `FINISH` start with the digit of a source, machine-language or
/// remark card. In plain text, a long line goes on over further cards, and the lines after `FINISH`
/// are data.
///
/// # Errors
///
/// At the first line that the compiler would not read as it is written.
pub fn source(text: &str) -> Result<Deck, Error> {
    let mut lines = lines(text)?;
    if lines.iter().all(|line| line.text.is_empty()) {
        return Err(Error::new("the source is empty").with_help("the least program is FINISH;"));
    }
    let first_finish = lines.iter().position(Line::has_finish).map_or(lines.len(), |at| at + 1);
    let mut deck = Deck::default();
    let is_card = |line: &Line| matches!(line.band(), Select::Band(2 | 6) | Select::Reject);
    if most(&lines[..first_finish], is_card) {
        copy_cards(&lines, &mut deck)?;
        let mut source = lines.iter().filter(|line| line.band() == Select::Band(2));
        source.find_map(values::long_constant).into_iter().for_each(|warning| deck.warn(warning));
        return Ok(deck);
    }
    // An earlier FINISH may be the last word of a comment.
    let end = lines.iter().rposition(Line::has_finish).map_or(lines.len(), |at| at + 1);
    let (program, data) = lines.split_at_mut(end);
    let mut in_comment = false;
    for line in program.iter_mut() {
        check_characters(line, &mut in_comment, &mut deck)?;
        lay_out_source(line, &mut deck)?;
    }
    program
        .iter()
        .find_map(values::long_constant)
        .into_iter()
        .for_each(|warning| deck.warn(warning));
    add_data(data, &mut deck)?;
    Ok(deck)
}

/// Makes the cards for a program's data, which may be plain text or a deck already.
///
/// It is a deck if every line starts with a 5 and a blank, or is a remark that starts with `777`.
///
/// # Errors
///
/// At the first line that the library would not read as it is written.
pub fn data(text: &str) -> Result<Deck, Error> {
    let mut deck = Deck::default();
    add_data(&lines(text)?, &mut deck)?;
    Ok(deck)
}

fn add_data(lines: &[Line], deck: &mut Deck) -> Result<(), Error> {
    let filled = || lines.iter().filter(|line| !line.text.is_empty());
    let is_card = |line: &Line| {
        let text = line.string();
        text.starts_with("5 ") || text.strip_prefix('5').is_some_and(|t| t.starts_with(SENTINEL))
    };
    let is_remark = |line: &Line| line.text.starts_with(&['7'; 3]);
    match filled().find(|line| is_card(line)) {
        Some(first) if filled().all(|line| is_card(line) || is_remark(line)) => {
            let note = "the data is read as cards, so the 5 that starts each line is not a value";
            let help = "if it is a value, put a space before it";
            deck.warn(first.at(0, Error::new(note).with_help(help)));
            copy_cards(lines, deck)
        }
        _ => filled().try_for_each(|line| values::lay_out(line, deck)),
    }
}

/// Takes lines that are cards already. Empty lines are passed over.
fn copy_cards(lines: &[Line], deck: &mut Deck) -> Result<(), Error> {
    let source_cards = lines.iter().filter(|line| line.band() == Select::Band(2));
    let numbered = most(source_cards, |line| !is_blank(line.identification()));
    let (mut strange, mut left_out, mut misread) = (None, None, None);
    for line in lines.iter().filter(|line| !line.text.is_empty()) {
        let last = match line.band() {
            Select::Reject => continue,
            Select::Band(2) => LAST_SOURCE_COLUMN,
            Select::Band(_) => COLUMNS,
            Select::Nothing => {
                let help = "in a deck, start each card of the program with 2, and of data with 5";
                let error = Error::new("the other lines are cards, but this one has no band");
                return Err(line.at(0, error.with_help(help)));
            }
        };
        if line.text.len() > last && !is_sequence_number(line, numbered) {
            let message = format!("this card is read only as far as column {last}");
            if !is_remark(line, last) {
                let help = "move the rest to a card of its own";
                return Err(line.from(last, Error::new(message).with_help(help)));
            }
            let note = Error::new(format!("{message}, so the rest is taken for a remark"));
            left_out = left_out.or(Some(line.from(last, note)));
        }
        let read: String = line.text.iter().take(last).collect();
        strange = strange.or_else(|| strange_character(&read, line.number));
        if line.band() == Select::Band(5) && !read.contains(SENTINEL) {
            misread = misread.or_else(|| values::check(line, 1).err());
        }
        deck.push(&line.string(), line.number)?;
    }
    strange.into_iter().chain(left_out).chain(misread).for_each(|warning| deck.warn(warning));
    Ok(())
}

/// Whether what a source card has after column 72 is its number or the name of its deck.
fn is_sequence_number(line: &Line, all_are_numbered: bool) -> bool {
    let field = line.identification();
    let is_number = line.text.len() == COLUMNS && field.last().is_some_and(char::is_ascii_digit);
    line.band() == Select::Band(2)
        && line.text.len() <= COLUMNS
        && !field.iter().any(|&character| ";$(),=+".contains(character))
        && (is_number || all_are_numbered)
}

/// Whether what a card has after its `last` column is clearly no part of the program or its data:
/// it follows an asterisk, or lies off the card altogether after a gap.
fn is_remark(line: &Line, last: usize) -> bool {
    let (read, rest) = line.text.split_at(last);
    if line.band() != Select::Band(2) {
        return read.contains(&'*') || rest.iter().find(|&&c| c != ' ') == Some(&'*');
    }
    let gap = rest.iter().take_while(|&&character| character == ' ').count();
    let has_number = line.identification().last().is_some_and(char::is_ascii_digit);
    let ends_statement = matches!(rest.last(), Some(';' | '$'));
    (gap > 0 || read[last - 1] == ' ') && rest[gap] == '*' && !ends_statement
        || gap >= COLUMNS - last
        || has_number
            && line.text.get(COLUMNS).is_some_and(|&c| " *".contains(c))
            && !ends_statement
}

/// Refuses a character that BALGOL lacks, but in a comment, where a blank will do.
fn check_characters(line: &mut Line, in_comment: &mut bool, deck: &mut Deck) -> Result<(), Error> {
    for index in 0..line.text.len() {
        *in_comment |= line.has_word_at(index, "COMMENT");
        match line.text[index] {
            ';' | '$' => *in_comment = false,
            character if is_balgol(character) => {}
            _ if !*in_comment => return Err(foreign(line, index)),
            character => {
                if deck.warnings().is_empty() {
                    let name = Error::quote(&character.to_string());
                    let note = format!("in comments, {name} and its like are listed as blanks");
                    deck.warn(line.at(index, Error::new(note)));
                }
                line.text[index] = ' ';
            }
        }
    }
    Ok(())
}

/// The compiler reads on from column 72 of one card to column 2 of the next, so a line can be cut
/// anywhere. A cut at a blank reads better, but would put more blanks into text between asterisks.
fn lay_out_source(line: &Line, deck: &mut Deck) -> Result<(), Error> {
    let text = &line.text;
    let is_star = |&character: &char| character == '*';
    let starred =
        text.iter().position(is_star).unwrap_or(0)..text.iter().rposition(is_star).unwrap_or(0);
    let (mut start, mut head) = (0, "2 ");
    loop {
        let full = start + LAST_SOURCE_COLUMN - head.len();
        let is_gap = |index: &usize| text[*index] == ' ' && !starred.contains(index);
        let end = if full >= text.len() {
            text.len()
        } else {
            (start + 1..=full).rev().find(is_gap).unwrap_or(full)
        };
        deck.push(
            &head.chars().chain(text[start..end].iter().copied()).collect::<String>(),
            line.number,
        )?;
        if end == text.len() {
            return Ok(());
        }
        (start, head) = (end, "2");
    }
}
