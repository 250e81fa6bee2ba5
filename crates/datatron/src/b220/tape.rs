//! The 220's paper tape: reading it, and making one that loads a program.

use std::collections::BTreeSet;

use super::code::{self, TEXT};
use super::{Order, cell, relocated};
use crate::processor::{ADDRESSES, Flow, Phase};
use crate::reader::clean;
use crate::word::{TEN, rotate};
use crate::{Error, Processor, Stop, Word};

const PRD: u64 = 3;
const PRB: u64 = 4;
const PRI: u64 = 5;
const BUN: u64 = 30;

/// What the operator keys in to load a tape: read from unit 1 until a control word comes.
pub(crate) const BOOTSTRAP: Word = Word::instruction(0, 1000, PRB, 0);

/// The processor's part of the time of any input or output.
pub(super) const START_TIME: u64 = 185;

pub(super) fn is_control(word: Word) -> bool {
    word.sign() == 6 || word.sign() == 7
}

/// PRD, PRB and PRI. The one reader answers as unit 1 and as unit 10.
#[cold]
pub(super) fn read(cpu: &mut Processor, order: Order) -> Flow {
    cpu.clock += START_TIME;
    if order.digit(1) > 1 {
        return Err(Stop::PaperTapeAlarm);
    }
    let count = if order.op == PRB { usize::MAX } else { order.count().into() };
    for address in order.addresses().take(count) {
        let line = cpu.reader.line().ok_or(Stop::EndOfTape)?;
        let frames = line.chars().count() as u64 + 1;
        cpu.clock += frames * if cpu.switches.slow_reader { 2000 } else { 1000 };
        let word = parse(line, order.op == PRI).map_err(|(error, column)| {
            let (tape, line) = cpu.reader.place();
            cpu.damage = Some((tape, error.at(line, column..column + 1)));
            Stop::PaperTapeAlarm
        })?;
        if is_control(word) && (order.op != PRD || order.variant() == 1) {
            cpu.phase = Phase::Obey(word);
            break;
        }
        *cell(&mut cpu.memory, address)? = relocated(word, order, cpu.registers.b);
    }
    Ok(())
}

/// The word on a line of a tape image, or what is wrong and in which column.
fn parse(line: &str, inverse: bool) -> Result<Word, (Error, usize)> {
    let bad = |character: char, column, fault| {
        let error = Error::new(format!("{} {fault}", Error::quote(&character.to_string())));
        let help = "a line of a 220 tape is up to 11 digits, or a 2 and five characters";
        (error.with_help(help), column)
    };
    if let Some(text) = line.strip_prefix('2').filter(|_| !inverse) {
        let codes = text.chars().zip(2..).map(|(character, column)| {
            code::from_image(character).ok_or_else(|| bad(character, column, "has no 220 code"))
        });
        return Ok(code::text_word(&codes.collect::<Result<Vec<_>, _>>()?));
    }
    let mut digits = 0;
    for (character, column) in line.chars().zip(1..) {
        let digit = if character == ' ' { Some(0) } else { character.to_digit(10) };
        let digit = digit.ok_or_else(|| bad(character, column, "is not a digit"))?;
        digits = digits % TEN[10] * 10 + u64::from(digit);
    }
    let word = Word::from_digits(if inverse { rotate(digits, 11, 10) } else { digits });
    if inverse && word.sign() == TEXT {
        let error = Error::new("a word read in inverse format has the sign 2 of text");
        return Err((error.with_help("in this format the last digit is the sign"), line.len()));
    }
    Ok(word)
}

/// The first number on a tape image that ends in a space, which an editor may have left there.
pub(crate) fn suspect_line(image: &str) -> Option<Error> {
    let padded = |line: &str| line.ends_with(' ') && !line.starts_with('2') && line.trim() != "";
    clean(image).lines().zip(1..).find(|(line, _)| padded(line)).map(|(line, number)| {
        let column = line.chars().count();
        Error::new("a space after a number is read as a further digit 0")
            .with_help("remove spaces from the ends of lines")
            .at(number, column..column + 1)
    })
}

/// A word as a line that reads back as the same word.
fn line(word: Word) -> String {
    if word.sign() != TEXT {
        return format!("{word}\n");
    }
    match code::codes(word).map(code::to_image).collect::<Option<String>>() {
        Some(text) => format!("2{text}\n"),
        // A twelfth digit makes the line numeric, and falls off when it is read.
        None => format!("0{word}\n"),
    }
}

/// Whether the next instructions in memory hand control back to the tape, as [`punch`]'s do.
pub(crate) fn is_loading(cpu: &Processor) -> bool {
    let p = cpu.registers.p;
    match cpu.read(p) {
        Some(word) if word.op() == PRD => cpu.read(p + 1) == Some(BOOTSTRAP),
        word => word == Some(BOOTSTRAP),
    }
}

/// A self-loading tape image.
pub(crate) fn punch(words: &[(u16, Word)], start: Option<u16>) -> String {
    let load_at = |address| BOOTSTRAP.with_sign(6).with_address(address);
    let branch_to = |address| Word::instruction(6, 0, BUN, address);
    let mut tape = Vec::new();

    // The loader would obey a word with the sign of a control word. Two instructions in memory
    // read each such word as data, and are wiped before the rest of the program arrives. They
    // borrow two of the program's own cells if they can, to spare what another tape has loaded.
    let (awkward, plain): (Vec<_>, Vec<(u16, Word)>) =
        words.iter().partition(|(_, word)| is_control(*word));
    let taken: BTreeSet<u16> = awkward.iter().map(|&(address, _)| address).collect();
    let own = plain.windows(2).filter(|pair| pair[0].0 + 1 == pair[1].0).map(|pair| pair[0].0);
    let is_free = |&at: &u16| taken.range(at..=at + 1).next().is_none();
    let stub = own.chain(0..ADDRESSES - 1).find(is_free).unwrap_or(0);
    for &(address, word) in &awkward {
        let read_one = Word::instruction(0, 1010, PRD, address);
        tape.extend([load_at(stub), read_one, BOOTSTRAP, branch_to(stub), word]);
    }
    if !awkward.is_empty() {
        tape.extend([load_at(stub), Word::ZERO, Word::ZERO]);
    }

    let mut next = None;
    for (address, word) in plain {
        tape.extend((next != Some(address)).then(|| load_at(address)));
        tape.push(word);
        next = Some(address + 1);
    }
    tape.extend(start.map(branch_to));
    tape.into_iter().map(line).collect()
}
