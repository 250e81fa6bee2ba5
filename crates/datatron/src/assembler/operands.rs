//! Expressions, literals and constants.

use super::layout::until;
use super::program::{Expression, Program};
use super::token::Token;
use crate::b220::code;
use crate::word::last_digits;
use crate::{Error, Machine, Word};

/// What a string may hold besides letters and digits. Anything else becomes a space.
const PUNCTUATION: &str = ".)<+&*-/,(%=#@';_^|~";

fn in_name(c: char) -> bool {
    c.is_ascii_alphanumeric() || c == '_'
}

pub(super) fn is_name(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_alphabetic()) && text.chars().all(in_name)
}

/// The items of a list, some of which may be empty.
pub(super) fn split(mut list: Token) -> Vec<Token> {
    let mut items = Vec::new();
    let mut more = !list.is_empty();
    while more {
        items.push(list.take_while(until(|c| c == ',')).trimmed());
        more = list.take_one_of(",").is_some();
    }
    items
}

/// The words that one item of a `CNST` makes.
pub(super) fn constant(machine: Machine, mut item: Token) -> Result<Vec<Word>, Error> {
    let words = match item.text.as_bytes() {
        [] => vec![Word::ZERO],
        [b'$', ..] => string(machine, &mut item)?.chunks(5).map(code::text_word).collect(),
        all if all.len() == 11 && all.iter().all(u8::is_ascii_digit) => {
            vec![Word::from_digits(last_digits(&item.take(11).text))]
        }
        _ => {
            let negative = item.take_one_of("+-") == Some('-');
            vec![number(&mut item)?.with_sign(negative.into())]
        }
    };
    finished(&item).map(|()| words)
}

fn finished(rest: &Token) -> Result<(), Error> {
    if rest.is_empty() {
        return Ok(());
    }
    let help = "part operands with commas, and off cards start a remark with a semicolon";
    Err(rest.clone().trimmed().error("{} is not expected here", help))
}

/// Takes `$TEXT$`, and gives its character codes.
fn string(machine: Machine, rest: &mut Token) -> Result<Vec<u64>, Error> {
    let opening = rest.take(1);
    if machine == Machine::Datatron205 {
        return Err(
            opening.error("the 205 has no strings", "write the pairs of digits as a number")
        );
    }
    let text = rest.take_while(|c| c != '$').text;
    if rest.take_one_of("$").is_none() {
        return Err(opening.error("this string is not closed", "end it with a $"));
    }
    let allowed = |c: &char| c.is_ascii_alphanumeric() || PUNCTUATION.contains(*c);
    Ok(text
        .chars()
        .map(|c| Some(c).filter(allowed).and_then(code::from_image).unwrap_or(0))
        .collect())
}

/// Takes up to ten digits, or a floating-point number, which has a decimal point.
fn number(rest: &mut Token) -> Result<Word, Error> {
    let mut previous = ' ';
    let number = rest.take_while(|c| {
        let in_exponent = std::mem::replace(&mut previous, c) == 'E' && "+-".contains(c);
        in_name(c) || c == '.' || in_exponent
    });
    if number.text.contains('.') {
        return Word::from_decimal(&number.text)
            .map_err(|error| number.error(&error.to_string(), error.help().unwrap_or_default()));
    }
    match number.text.parse() {
        Ok(magnitude) if number.text.len() <= 10 => Ok(Word::new(0, magnitude)),
        _ => Err(number.error(
            "{} is not a constant",
            "write up to ten digits, or for floating point a number with a decimal point",
        )),
    }
}

pub(super) fn expression(program: &mut Program, mut rest: Token) -> Result<Expression, Error> {
    let value = sum(program, &mut rest, true)?;
    finished(&rest).map(|()| value)
}

fn sum(program: &mut Program, rest: &mut Token, literals: bool) -> Result<Expression, Error> {
    let mut value = term(program, rest, literals)?;
    while let Some(sign) = rest.take_one_of("+-") {
        value.add(term(program, rest, literals)?, sign == '-');
    }
    Ok(value)
}

fn term(program: &mut Program, rest: &mut Token, literals: bool) -> Result<Expression, Error> {
    if rest.take_one_of("*").is_some() {
        return Ok(Expression::number(program.location()));
    }
    if literals && rest.text.starts_with(['+', '-', '$']) {
        return literal(program, rest);
    }
    let mut name = rest.take_while(in_name);
    match name.text.as_bytes() {
        [b'1'..=b'9', direction @ (b'F' | b'B')] => {
            program.point(&name.text[..1], *direction == b'F', &name)
        }
        [b'0'..=b'9', ..] => match name.text.parse::<u16>() {
            Ok(number @ ..=9999) => Ok(Expression::number(number)),
            _ => Err(name.error("{} is not an address", "it is 0 to 9999; a literal has a sign")),
        },
        [b'A'..=b'Z', ..] => match rest.text.as_bytes() {
            [sign @ (b'+' | b'-')] | [sign @ (b'+' | b'-'), b'+' | b'-', ..] => {
                let forward = *sign == b'+';
                let point = name.text.clone();
                name.text += &rest.take(1).text;
                program.point(&point, forward, &name)
            }
            _ => Ok(program.label(&name)),
        },
        _ => {
            name.text += &rest.text;
            Err(name.error("a term is missing here", "write a number, a label, * or a literal"))
        }
    }
}

/// Takes a literal, and gives its address.
fn literal(program: &mut Program, rest: &mut Token) -> Result<Expression, Error> {
    let place = rest.clone().take(1);
    let Some(sign) = rest.take_one_of("+-") else {
        let codes = string(program.machine, rest)?;
        if codes.len() > 5 {
            return Err(place.error("this literal is too long", "a word holds five characters"));
        }
        let word = code::text_word(&codes);
        return Ok(program.literal(word.sign(), Expression::magnitude(word), place));
    };
    let value = if rest.text.starts_with(|c: char| c.is_ascii_digit() || c == '.') {
        Expression::magnitude(number(rest)?)
    } else {
        sum(program, rest, false)?
    };
    Ok(program.literal((sign == '-').into(), value, place))
}
