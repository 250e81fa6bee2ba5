//! The 205's output: the Flexowriter and the punch.

use super::WORD_TIMES_A_SECOND;
use super::orders::circulate;
use crate::processor::Flow;
use crate::switches::Separator;
use crate::{Processor, Stop};

const CARRIAGE: usize = 120;
const DIGIT_TIME: u64 = WORD_TIMES_A_SECOND * 70 / 1000;
const LETTER_TIME: u64 = WORD_TIMES_A_SECOND * 120 / 1000;
const END_OF_WORD_TIME: u64 = WORD_TIMES_A_SECOND * 140 / 1000;
const PUNCH_TIME: u64 = WORD_TIMES_A_SECOND / 60;

/// How the next word is to be typed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Mode {
    #[default]
    Signed,
    Point,
    Unsigned,
    Text,
}

/// What the typewriter control remembers from one order to the next.
#[derive(Clone, Debug, Default)]
pub(crate) struct Flexowriter {
    mode: Mode,
    upper_case: bool,
    words_in_line: u32,
    lines_in_group: u32,
}

/// Op 03, which writes digits of A, or else op 07, which only takes the format action.
#[cold]
pub(super) fn write(cpu: &mut Processor, from_a: bool, address: u16) -> Flow {
    cpu.clock += 4;
    if cpu.switches.suppress {
        return Ok(());
    }
    if cpu.switches.output_off {
        return Err(Stop::OutputOff);
    }
    let (action, count) = (address / 100 % 10, usize::from(address % 20));
    let mut digits = Vec::new();
    if from_a {
        let a = cpu.registers.a;
        digits.extend((0..=count).map(|place| circulate(a, place).sign()).filter(|_| count > 0));
        cpu.registers.a = circulate(a, count + 1);
    }
    if cpu.switches.punch {
        punch(cpu, action, &digits);
    } else {
        format(cpu, action);
        if let [sign, digits @ ..] = &digits[..] {
            type_word(cpu, *sign, digits);
            if cpu.switches.words_per_line > 0 && address < 8000 {
                group(cpu);
            }
        }
    }
    cpu.check_output()
}

fn punch(cpu: &mut Processor, action: u16, digits: &[u8]) {
    let before = cpu.punched.len();
    cpu.punched.extend((action == 1).then_some(' '));
    cpu.punched.extend(digits.iter().map(|digit| char::from(b'0' + digit)));
    cpu.punched.extend((!digits.is_empty()).then_some('\n'));
    cpu.clock += (cpu.punched.len() - before) as u64 * PUNCH_TIME;
}

fn format(cpu: &mut Processor, action: u16) {
    match action {
        2 => cpu.flexowriter.mode = Mode::Point,
        3 => cpu.flexowriter.mode = Mode::Unsigned,
        4 => cpu.flexowriter.mode = Mode::Text,
        5 => strike(cpu, '\n', DIGIT_TIME),
        6 => strike(cpu, '\t', DIGIT_TIME),
        8 => strike(cpu, ' ', DIGIT_TIME),
        // Action 7 holds the typewriter for the operator, who here resets it at once.
        _ => {}
    }
}

fn type_word(cpu: &mut Processor, sign: u8, digits: &[u8]) {
    let mode = std::mem::take(&mut cpu.flexowriter.mode);
    cpu.clock += END_OF_WORD_TIME;
    let first = match mode {
        Mode::Signed if sign % 2 == 1 => '-',
        Mode::Signed => '+',
        Mode::Point => '.',
        Mode::Unsigned => ' ',
        Mode::Text => {
            return digits.chunks_exact(2).for_each(|pair| letter(cpu, pair[0] * 10 + pair[1]));
        }
    };
    strike(cpu, first, DIGIT_TIME);
    let mut leading = cpu.switches.zero_suppress && mode != Mode::Point;
    for &digit in digits {
        leading &= digit == 0;
        strike(cpu, if leading { ' ' } else { char::from(b'0' + digit) }, DIGIT_TIME);
    }
}

fn group(cpu: &mut Processor) {
    cpu.flexowriter.words_in_line += 1;
    if cpu.flexowriter.words_in_line < cpu.switches.words_per_line {
        let tab = cpu.switches.separator == Separator::Tab;
        return strike(cpu, if tab { '\t' } else { ' ' }, DIGIT_TIME);
    }
    strike(cpu, '\n', DIGIT_TIME);
    cpu.flexowriter.words_in_line = 0;
    cpu.flexowriter.lines_in_group += 1;
    if cpu.flexowriter.lines_in_group == cpu.switches.lines_per_group {
        strike(cpu, '\n', DIGIT_TIME);
        cpu.flexowriter.lines_in_group = 0;
    }
}

fn letter(cpu: &mut Processor, pair: u8) {
    let character = match pair {
        _ if !cpu.switches.code_204 => code_205(pair),
        27 | 30 => {
            cpu.flexowriter.upper_case = pair == 30;
            None
        }
        _ => code_204(pair, cpu.flexowriter.upper_case),
    };
    match character {
        Some(character) => strike(cpu, character, LETTER_TIME),
        None => cpu.clock += LETTER_TIME,
    }
}

fn code_205(pair: u8) -> Option<char> {
    Some(char::from(match pair {
        0 => b' ',
        3 => b'.',
        10 | 14 | 18 => b'&',
        13 | 17 => b'$',
        20 => b'-',
        21 => b'/',
        23 => b',',
        24 => b'%',
        34 => b'\t',
        35 => b'\n',
        41..=49 => b'A' + (pair - 41),
        51..=59 => b'J' + (pair - 51),
        62..=69 => b'S' + (pair - 62),
        70..=99 => b'0' + pair % 10,
        _ => return None,
    }))
}

/// The code of the 203 and 204. Pair 35 changes the ribbon's colour, which text cannot show.
fn code_204(pair: u8, upper_case: bool) -> Option<char> {
    let (first, lower, upper) = match pair {
        1 => return Some('\u{8}'),
        4 => return Some('\t'),
        5 => return Some('\n'),
        34 => return Some(' '),
        20..=26 => (20, "arst+-;", "ARST=_:"),
        31..=33 => (31, ",.'", ",.\""),
        36 => (36, "l", "L"),
        40..=47 => (40, "01234567", ")#&/$%?!"),
        50..=57 => (50, "89uvwxyz", "*(UVWXYZ"),
        61..=67 => (61, "bcdefgh", "BCDEFGH"),
        70..=77 => (70, "ijkmnopq", "IJKMNOPQ"),
        _ => return None,
    };
    if upper_case { upper } else { lower }.chars().nth(usize::from(pair - first))
}

fn strike(cpu: &mut Processor, character: char, time: u64) {
    cpu.clock += time;
    let paper = &mut cpu.paper;
    let (character, count) = match character {
        '\n' => return paper.new_line(),
        '\u{8}' => return paper.backspace(),
        '\t' => (' ', paper.to_tab_stop()),
        _ => (character, 1),
    };
    for _ in 0..count {
        // The carriage never returns by itself, so characters pile up in its last column.
        if cpu.switches.carriage && paper.column() == CARRIAGE {
            paper.backspace();
        }
        paper.put(character);
    }
}
