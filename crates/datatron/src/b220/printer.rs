//! The 220's output: the supervisory printer, and output units that print or punch.

use super::code::{self, END_OF_WORD, TEXT};
use super::tape::START_TIME;
use super::{Order, cell};
use crate::processor::Flow;
use crate::switches::Separator;
use crate::{Processor, Word};

const SPO: u64 = 9;
const CARRIAGE: usize = 72;
const CHARACTER_TIME: u64 = 100_000;
const NEW_LINE_TIME: u64 = 200_000;
const PUNCH_TIME: u64 = 1_000_000 / 60;

/// SPO and PWR. Unless they are set to punch, all output units print on the same paper.
#[cold]
pub(super) fn write(cpu: &mut Processor, order: Order) -> Flow {
    cpu.clock += START_TIME;
    let decimals = if order.op == SPO && order.variant() == 1 { order.digit(1) } else { 0 };
    for address in order.addresses().take(order.count().into()) {
        let word = *cell(&mut cpu.memory, address)?;
        if order.op != SPO && cpu.switches.punch {
            punch(cpu, word);
        } else if word.sign() == TEXT {
            print_text(cpu, word);
        } else {
            print_number(cpu, word, decimals as usize);
        }
    }
    cpu.check_output()
}

fn punch(cpu: &mut Processor, word: Word) {
    let line = if word.sign() == TEXT {
        let text = code::codes(word).map(|code| match code {
            END_OF_WORD => '\n',
            _ => code::to_image(code).unwrap_or('?'),
        });
        std::iter::once('2').chain(text).collect()
    } else {
        word.to_string()
    };
    cpu.clock += (line.len() as u64 + 1) * PUNCH_TIME;
    cpu.punched.extend([&line, "\n"]);
}

fn print_text(cpu: &mut Processor, word: Word) {
    for code in code::codes(word) {
        match code::printed(code, cpu.switches.algol) {
            Some(character) => print(cpu, character),
            None if code == END_OF_WORD => separate(cpu),
            None => cpu.clock += CHARACTER_TIME,
        }
    }
}

fn print_number(cpu: &mut Processor, word: Word, decimals: usize) {
    let sign = match word.is_negative() {
        _ if cpu.switches.map_memory => char::from(b'0' + word.sign()),
        true => '-',
        false => ' ',
    };
    print(cpu, sign);
    let mut digits = format!("{:010}", word.magnitude());
    if decimals > 0 {
        digits.insert(10 - decimals, '.');
    }
    let mut leading = cpu.switches.zero_suppress && word.sign() == 0;
    for digit in digits.chars() {
        leading &= digit == '0';
        print(cpu, if leading { ' ' } else { digit });
    }
    separate(cpu);
}

fn separate(cpu: &mut Processor) {
    let separator = match cpu.switches.separator {
        Separator::Space => ' ',
        Separator::Tab => '\t',
        Separator::NewLine => '\n',
    };
    print(cpu, separator);
}

fn print(cpu: &mut Processor, character: char) {
    cpu.clock += if character == '\n' { NEW_LINE_TIME } else { CHARACTER_TIME };
    let width = if cpu.switches.carriage { CARRIAGE } else { usize::MAX };
    let paper = &mut cpu.paper;
    match character {
        '\n' => paper.new_line(),
        // A form feed leaves the carriage where it is.
        '\u{c}' => paper.text.push(character),
        '\t' if paper.column() + paper.to_tab_stop() >= width => paper.new_line(),
        '\t' => (0..paper.to_tab_stop()).for_each(|_| paper.put(' ')),
        _ => {
            if paper.column() == width {
                paper.new_line();
            }
            paper.put(character);
        }
    }
}
