//! The 205's stores, shifts, jumps and block transfers: op codes 00 to 59.

use super::operand::add;
use super::{LOOP, MAIN, TURN, access, ahead, flexowriter, tape};
use crate::processor::{ADDRESSES, Flow};
use crate::word::{TEN, length, long_rotate, long_shift, rotate};
use crate::{Processor, Registers, Stop, Word, peripherals};

#[inline(always)]
pub(super) fn execute(cpu: &mut Processor, op: u8, address: u16) -> Flow {
    let registers = &mut cpu.registers;
    let Registers { a, r, b, .. } = *registers;
    let places = usize::from(address % 20);
    let time = match op {
        12 | 2 => {
            cpu.clock += 4;
            let cell = access(cpu, address);
            cpu.memory[cell] = a;
            cpu.registers.a = if op == 2 { Word::ZERO } else { a };
            0
        }
        33 => {
            registers.r = Word::ZERO;
            4
        }
        23 => {
            let rounded = a.magnitude() + u64::from(r.magnitude() >= TEN[10] / 2);
            (registers.a, registers.r) = (Word::new(a.parity(), rounded), Word::ZERO);
            registers.overflow = rounded == TEN[10];
            10
        }
        6 => {
            registers.a =
                a.with_magnitude(a.magnitude() + (1 - a.magnitude() / TEN[9] % 2) * TEN[9]);
            4
        }
        13 => {
            set_long(registers, long_shift(a.magnitude(), r.magnitude(), places));
            if places < 12 { 6 } else { 7 }
        }
        14 => {
            set_long(registers, long_rotate(a.magnitude(), r.magnitude(), places));
            if places < 9 { 7 } else { 6 }
        }
        1 => {
            registers.a = circulate(a, places + 1);
            9 + places as u64
        }
        15 => {
            let zeros = 10 - length(a.magnitude());
            set_long(registers, long_rotate(a.magnitude(), r.magnitude(), zeros as usize));
            registers.special_counter = zeros as u8;
            12 + 2 * zeros + jump_if(registers, zeros == 10, address)
        }
        16 | 17 => match registers.special_counter {
            count @ 0..=9 => 10 + add(registers, Word::pack(op - 16, count.into())),
            _ => return Err(Stop::ForbiddenCombination),
        },
        11 => {
            registers.a = Word::pack(0, b.into());
            7
        }
        32 => {
            registers.b = (b + 1) % ADDRESSES;
            9
        }
        22 => {
            registers.b = b.checked_sub(1).unwrap_or(ADDRESSES - 1);
            9 + jump_if(registers, b != 0, address)
        }
        4 => 15 + add(registers, Word::ZERO) + jump_if(registers, a.magnitude() != 0, address),
        28 | 29 if !registers.overflow => 5,
        38 | 39 if !registers.overflow => 8,
        20 | 21 | 28..=31 | 38 | 39 => {
            transfer(cpu, op, address);
            0
        }
        24..=27 | 34..=37 => {
            cpu.clock += 4;
            move_block(cpu, address, usize::from(op % 10), op >= 30);
            0
        }
        0 => tape::start_reading(cpu, address),
        10 => tape::add_digit(cpu)?,
        3 | 7 => return flexowriter::write(cpu, op == 3, address),
        40 | 42 | 44 | 45 | 48 | 50 | 52 | 54 | 55 | 58 => return peripherals::obey_205(cpu),
        _ => 4,
    };
    cpu.clock += time;
    Ok(())
}

/// All eleven digits of a word, rotated left.
pub(super) fn circulate(word: Word, places: usize) -> Word {
    Word::from_digits(rotate(word.digits(), 11, places % 11))
}

#[inline]
fn set_long(registers: &mut Registers, (high, low): (u64, u64)) {
    (registers.a, registers.r) = (registers.a.with_magnitude(high), Word::pack(0, low));
}

/// Gives the time that the jump adds.
#[inline]
fn jump_if(registers: &mut Registers, taken: bool, address: u16) -> u64 {
    if taken {
        registers.p = address;
    }
    8 * u64::from(taken)
}

/// A change of control that is taken. An odd op code records the way back in R, and one in the
/// thirties brings the block at `address` into the 7000 loop to run there.
#[inline]
fn transfer(cpu: &mut Processor, op: u8, address: u16) {
    cpu.registers.overflow = false;
    if op % 2 == 1 {
        cpu.registers.r = Word::pack(0, u64::from(cpu.registers.p) * TEN[6]);
    }
    cpu.clock += 8;
    cpu.registers.p = address;
    if op >= 30 {
        move_block(cpu, address, 7, true);
        cpu.registers.p = 7000 + address % 100;
    }
}

/// Moves twenty words between main memory and the loop at `thousands` × 1000.
fn move_block(cpu: &mut Processor, address: u16, thousands: usize, to_loop: bool) {
    let (main, loops) = cpu.memory.split_at_mut(MAIN);
    let cells = &mut loops[(thousands - 4) * LOOP..][..LOOP];
    let zeroing = to_loop && address >= 8000;
    if zeroing {
        cells[1..].fill(Word::ZERO);
    } else {
        // Word x pairs with cell x mod 20, so the block fills the end of the loop, then its start.
        let first = usize::from(address) % MAIN;
        let (start, end) = cells.split_at_mut(first % LOOP);
        for (from, part) in [((first + end.len()) % MAIN, start), (first, end)] {
            let words = &mut main[from..from + part.len()];
            if to_loop { part.copy_from_slice(words) } else { words.copy_from_slice(part) }
        }
    }
    cpu.clock += 24 + ahead(cpu, if zeroing { address } else { address + LOOP as u16 }) % TURN;
}
