//! The 205's paper tape: reading it, and making one that loads a program.

use std::fmt::Write;

use super::operand::add;
use super::{WORD_TIMES_A_SECOND, access, decode};
use crate::processor::{ADDRESSES, Flow, Phase};
use crate::reader::clean;
use crate::word::{TEN, last_digits};
use crate::{Error, Processor, Stop, Word};

/// The state of a read order, which lasts until a word on the tape ends it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Loading {
    pub reading: bool,
    /// The address last stored into, or else the first to be.
    address: u16,
    stored: bool,
}

pub(super) fn start_reading(cpu: &mut Processor, address: u16) -> u64 {
    cpu.loading = Loading { reading: true, address, stored: false };
    cpu.phase = Phase::Read;
    4
}

/// The time that some frames of tape take to pass the reader.
fn reading_time(cpu: &Processor, frames: usize) -> u64 {
    frames as u64 * WORD_TIMES_A_SECOND / if cpu.switches.slow_reader { 10 } else { 540 }
}

/// Takes the next word from the reader, and stores it or gives the op code and address to obey.
pub(super) fn read_word(cpu: &mut Processor) -> Flow<Option<(u8, u16)>> {
    // What is keyed is for the program, so it waits until the operator has started that.
    let keyboard = Some(&mut cpu.keyboard).filter(|_| cpu.start.is_none());
    let line = cpu.reader.line().or_else(|| keyboard?.line()).ok_or(Stop::EndOfTape)?;
    let word = Word::from_digits(last_digits(line));
    let frames = line.bytes().filter(u8::is_ascii_digit).count() + 1;
    cpu.clock += reading_time(cpu, frames);

    let Loading { address, stored, .. } = cpu.loading;
    let next = (address + 1) % ADDRESSES;
    let word = match word.sign() {
        4..=7 => {
            let (op, address) = decode(word, cpu.registers.b);
            cpu.registers.p = next;
            cpu.clock += 2;
            cpu.instructions += 1;
            cpu.latest = (None, word);
            cpu.loading = Loading { reading: word.sign() < 6, address, stored: false };
            return Ok(Some((op, address)));
        }
        2 | 3 => Word::new(word.parity(), word.magnitude() + u64::from(cpu.registers.b)),
        _ => word,
    };
    let address = if stored { next } else { address };
    cpu.loading = Loading { reading: true, address, stored: true };
    (cpu.registers.a, cpu.registers.p) = (word, address);
    cpu.clock += 3;
    let cell = access(cpu, address);
    cpu.memory[cell] = word;
    Ok(None)
}

/// Op 10, which adds the next digit of the input to A. Gives its time.
pub(super) fn add_digit(cpu: &mut Processor) -> Flow<u64> {
    let Some(digit) = cpu.reader.digit().or_else(|| cpu.keyboard.digit()) else {
        cpu.phase = Phase::Execute(Word::instruction(0, 0, 10, 0));
        return Err(Stop::EndOfTape);
    };
    Ok(reading_time(cpu, 1) + 14 + add(&mut cpu.registers, Word::pack(0, digit)))
}

/// The first line of a tape image on which a digit follows a letter.
pub(crate) fn suspect_line(image: &str) -> Option<Error> {
    clean(image).lines().zip(1..).find_map(|(line, number)| {
        let mut remark = line.chars().zip(1..).skip_while(|(c, _)| !c.is_alphabetic());
        let (_, column) = remark.find(|(c, _)| c.is_ascii_digit())?;
        let word = Word::from_digits(last_digits(line));
        let error = Error::new(format!("a digit follows a letter, so this word is read as {word}"));
        Some(
            error
                .with_help("mend the word, or keep digits out of its remark")
                .at(number, column..column + 1),
        )
    })
}

/// A self-loading tape image.
pub(crate) fn punch(words: &[(u16, Word)], start: Option<u16>) -> String {
    let obeyed = |op, address| Word::instruction(4, 0, op, address);
    let mut tape = Vec::new();
    let mut next = None;
    for &(address, word) in words {
        if next != Some(address) {
            tape.push(obeyed(0, address));
        }
        if (2..=7).contains(&word.sign()) {
            // The reader would relocate or obey this word, so orders on the tape piece it together
            // in A: the magnitude waits in R while the sign digit is circulated into place.
            let sign = Word::pack(0, u64::from(word.sign()) * TEN[9]);
            tape.extend([word.with_sign(0), obeyed(13, 10), obeyed(0, address), sign]);
            tape.extend([obeyed(1, 0), obeyed(14, 10), obeyed(12, address)]);
            next = None;
        } else {
            tape.push(word);
            next = Some(address + 1);
        }
    }
    tape.extend(start.map(|start| Word::instruction(6, 0, 20, start)));
    tape.iter().fold(String::new(), |mut image, word| {
        let _ = writeln!(image, "{word}");
        image
    })
}
