//! The values on data cards, as the library's READ takes them. It checks nothing, and makes 141.59265
//! of 3.14159265, so what it would misread is caught here. The compiler treats constants no better.

use super::line::{Line, foreign, is_balgol};
use crate::b220::cardatron::deck::COLUMNS;
use crate::{Deck, Error};

/// The library knows this card, which can end the data, only if the word starts in column 2.
pub(super) const SENTINEL: &str = "SENTINEL";
/// Said of a line of data that is too long for one card.
const CONTINUED: &str =
    "this goes on a further card, which the next READ takes if this one does not";
const HEAD: &str = "5 ";

/// Checks the values on a line from one index on, and gives the indices at which it can be cut. The
/// last is where the values end: an asterisk starts a remark. Text stands between semicolons.
pub(super) fn check(line: &Line, from: usize) -> Result<Vec<usize>, Error> {
    let (mut cuts, mut index, mut in_text) = (Vec::new(), from, false);
    while let Some(&character) = line.text.get(index) {
        match character {
            ';' | '$' => in_text = !in_text,
            _ if !is_balgol(character) => return Err(foreign(line, index)),
            _ if in_text => {}
            '*' => break,
            ' ' => cuts.push(index),
            _ => {
                let number: String =
                    line.text[index..].iter().take_while(|&&c| !" ;$*".contains(c)).collect();
                check_number(&number).map_err(|(fault, help)| {
                    let error = Error::new(format!("{} {fault}", Error::quote(&number)));
                    line.at(index, error.with_help(help))
                })?;
                index += number.len() - 1;
            }
        }
        index += 1;
    }
    cuts.push(index);
    Ok(cuts)
}

/// What is wrong with a number, and the cure.
fn check_number(number: &str) -> Result<(), (&'static str, &'static str)> {
    fn unsigned(number: &str) -> &str {
        number.strip_prefix(['+', '-']).unwrap_or(number)
    }
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let (mantissa, scale) = unsigned(number).split_once(',').unwrap_or((unsigned(number), "0"));
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    let digits = [whole, fraction].concat();
    let is_integer = !mantissa.contains('.');
    if !is_digits(&digits) || !is_digits(unsigned(scale)) || is_integer && number.contains(',') {
        return Err((
            "is not a number that READ knows",
            "part numbers with blanks; write 1.5,-3 for 0.0015, and text between semicolons",
        ));
    }
    let significant = digits.trim_start_matches('0').len();
    if significant > if is_integer { 10 } else { 8 } {
        return Err((
            "has too many digits, and READ would lose the first ones",
            "round it to eight significant digits, or to ten for an integer",
        ));
    }
    let exponent =
        scale.parse::<i8>().map(|s| i64::from(s) + significant as i64 - fraction.len() as i64);
    if !exponent.is_ok_and(|exponent| significant == 0 || (-50..50).contains(&exponent)) {
        return Err((
            "is out of the 220's range",
            "keep its size between 1.0,-51 and 9.9999999,48",
        ));
    }
    Ok(())
}

/// A warning of the first real constant on a line of source that has more digits than a word holds.
pub(super) fn long_constant(line: &Line) -> Option<Error> {
    // A point is also the sign of multiplication, so the digits before it may end a name.
    let mut start = 0;
    for term in line.text.split(|&c| !c.is_ascii_alphanumeric() && c != '.') {
        let text = String::from_iter(term);
        let digits = text.replacen('.', "", 1);
        let is_real = digits.len() < text.len() && digits.bytes().all(|byte| byte.is_ascii_digit());
        if is_real && digits.trim_start_matches('0').len() > 8 {
            let fault = "has over eight digits, and the compiler garbles such a constant";
            return Some(line.at(start, Error::new(format!("{} {fault}", Error::quote(&text)))));
        }
        start += term.len() + 1;
    }
    None
}

/// Puts a typed line on one card, or on several if it is long.
pub(super) fn lay_out(line: &Line, deck: &mut Deck) -> Result<(), Error> {
    if line.string().trim_start().starts_with(SENTINEL) {
        return deck.push(&format!("5{SENTINEL}"), line.number);
    }
    let cuts = check(line, 0)?;
    let values = &line.text[..cuts[cuts.len() - 1]];
    let (mut start, mut cards) = (0, 0);
    while let Some(blanks) = values[start..].iter().position(|&c| c != ' ') {
        start += blanks;
        // The last column stays blank, to end the last number.
        let fitting = cuts.partition_point(|&cut| cut < start + COLUMNS - HEAD.len());
        let Some(&end) = cuts[..fitting].last().filter(|&&end| end > start) else {
            let error = Error::new("this value is too long for a card");
            return Err(line.from(start, error.with_help("part it with blanks")));
        };
        let is_said = |warning: &Error| warning.to_string().ends_with(CONTINUED);
        if cards == 1 && !deck.warnings().iter().any(is_said) {
            deck.warn(line.from(start, Error::new(CONTINUED)));
        }
        deck.push(&[HEAD, &String::from_iter(&values[start..end])].concat(), line.number)?;
        (start, cards) = (end, cards + 1);
    }
    Ok(())
}
