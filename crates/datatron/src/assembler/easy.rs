//! The cards of EASY, Donald Knuth's assembler for the 205.

use super::mnemonics;
use super::program::{Expression, Program, Recipe};
use super::statement::loop_digit;
use super::token::Token;
use crate::word::last_digits;
use crate::{Error, Word};

const COLUMNS: &str = "a card has its label in columns 7-11, digits in 13-23, mnemonic in 25-29, \
                       symbol in 31-35, relative address in 37-38 and loop in 40";

pub(super) fn add_card(program: &mut Program, line: &str, number: usize) -> Result<(), Error> {
    // A card punch shows a plus as an ampersand.
    let card = Token::line(&line.replace('&', "+"), number);
    let field = |first, last| card.columns(first, last).trimmed();
    for (column, text) in (12..=24).chain([36, 39]).map(|column| (column, field(column, column))) {
        let digit = (13..=23).contains(&column) && text.text.parse::<u8>().is_ok();
        if !text.is_empty() && !digit {
            return Err(text.error("{} does not belong in this column", COLUMNS));
        }
    }
    let mnemonic = field(25, 29);
    if mnemonic.text == "END" {
        program.end();
        return Ok(());
    }
    let mut word = Word::from_digits(last_digits(&card.columns(13, 23).text.replace(' ', "0")));
    let mut address = reference(program, &field(31, 35), &field(37, 38))?;
    if let Some(symbol) = program.unknown(&address).filter(|_| word.address() != 0) {
        return Err(
            symbol.error("{} lies ahead, and cannot take an offset", "give that word a label")
        );
    }
    address.add(Expression::number(word.address()), false);
    let in_loop = Some(field(40, 40)).filter(|digit| !digit.is_empty());
    let in_loop = in_loop.as_ref().map(loop_digit).transpose()?;
    if mnemonic.text == "START" {
        return program.move_to(&address, in_loop);
    }
    if !mnemonic.is_empty() {
        let op = mnemonics::find(program.machine, &mnemonic)?.op;
        let op = op.ok_or_else(|| mnemonic.error("{} is not for cards", COLUMNS))?;
        word = Word::instruction(word.sign(), word.control(), op, 0);
        program.note_instruction();
    }

    let here = Expression::number(program.location());
    let mut recipe = Recipe { operands: vec![(b'a', address)], in_loop, ..Recipe::word(word) };
    recipe.pattern[6..].fill(b'a');
    program.place(recipe, &mnemonic)?;

    let (local, label) = (field(5, 5), field(7, 11));
    match local.text.as_bytes() {
        [] | [b'0'] => {}
        [b'1'..=b'9'] => program.define_point(&local.text, here.clone()),
        _ => return Err(local.error("{} is not a local label", COLUMNS)),
    }
    if label.is_empty() { Ok(()) } else { program.define(&label, here) }
}

/// The symbolic address, or failing that the relative one.
fn reference(program: &mut Program, symbol: &Token, relative: &Token) -> Result<Expression, Error> {
    if !symbol.is_empty() {
        return Ok(program.label(symbol));
    }
    match *relative.text.as_bytes() {
        [] => Ok(Expression::number(0)),
        [digit @ b'0'..=b'9', sign @ (b'+' | b'-')] => {
            let mut address = Expression::number(program.location());
            address.add(Expression::number((digit - b'0').into()), sign == b'-');
            Ok(address)
        }
        [b'1'..=b'9', direction @ (b'F' | b'B')] => {
            program.point(&relative.text[..1], direction == b'F', relative)
        }
        _ => {
            Err(relative.error("{} is not a relative address", "write a digit, then F, B, + or -"))
        }
    }
}
