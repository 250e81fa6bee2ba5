//! The 205's orders that read an operand: op codes 60 to 99.

use super::float::{self, Float, digit_sum};
use super::{MAIN, access};
use crate::processor::Flow;
use crate::sum::Sum;
use crate::word::{TEN, long_product, long_quotient, where_odd};
use crate::{Processor, Registers, Stop, Word};

#[inline(always)]
pub(super) fn execute(cpu: &mut Processor, op: u8, address: u16) -> Flow {
    let cell = access(cpu, address);
    let m = cpu.memory[cell];
    let registers = &mut cpu.registers;
    let Registers { a, r, .. } = *registers;
    cpu.clock += match op {
        64..=67 => {
            registers.a = signed(m, op - 64);
            7
        }
        74..=77 => 7 + add(registers, signed(m, op - 74)),
        60 => 14 + multiply(registers, m),
        70 => {
            let time = 16 + multiply(registers, m);
            let carry = u64::from(registers.r.magnitude() >= TEN[10] / 2);
            registers.a = registers.a.with_magnitude(registers.a.magnitude() + carry);
            time
        }
        61 => divide(registers, m),
        63 => {
            extract(registers, m);
            7
        }
        72 => {
            registers.b = m.address();
            7
        }
        73 => {
            registers.overflow = a.parity() != m.parity();
            6
        }
        71 => return external_control(cpu, m),
        80 | 81 | 90 | 91 => keep(registers, float::add(a, r, signed(m, op % 10 + op / 90 * 2))),
        82 | 92 => keep(registers, float::multiply(a, signed(m, op / 90 * 2))),
        83 | 93 => keep(registers, float::divide(a, r, signed(m, op / 90 * 2))),
        85 | 87 => search(cpu, op == 87, address),
        _ => 1,
    };
    Ok(())
}

/// The operand as it is, negated, made plus or made minus: the order of each family of op codes.
#[inline]
fn signed(m: Word, variant: u8) -> Word {
    let m = if variant & 2 == 0 { m } else { m.abs() };
    if variant & 1 == 0 { m } else { m.negated() }
}

/// Adds in fixed point, and gives the time that a reversal of sign adds.
#[inline]
pub(super) fn add(registers: &mut Registers, addend: Word) -> u64 {
    let (sum, overflow, reversed) = Sum::of_words(registers.a, addend);
    registers.a = sum;
    registers.overflow |= overflow;
    2 * u64::from(reversed)
}

/// Gives the part of the time that depends on the multiplier.
#[inline]
fn multiply(registers: &mut Registers, m: Word) -> u64 {
    let multiplier = registers.a;
    let (high, low) = long_product(multiplier.magnitude(), m.magnitude());
    registers.a = Word::pack(multiplier.parity() ^ m.parity(), high);
    registers.r = Word::pack(0, low);
    registers.special_counter = 9;
    2 * digit_sum(multiplier.magnitude())
}

fn divide(registers: &mut Registers, m: Word) -> u64 {
    let Registers { a, r, .. } = *registers;
    let fits = a.magnitude() < m.magnitude();
    let (quotient, remainder) =
        if fits { long_quotient(a.magnitude(), r.magnitude(), m.magnitude()) } else { (0, 0) };
    registers.a = Word::pack(a.parity() ^ m.parity(), quotient);
    registers.r = Word::pack(0, remainder);
    registers.overflow = !fits;
    registers.special_counter = if fits { 9 } else { 15 };
    if fits { 93 + 2 * digit_sum(quotient) } else { 25 }
}

/// The low bit of each digit of the mask selects A's digit, and the other bits are added to it.
fn extract(registers: &mut Registers, mask: Word) {
    let added = mask.magnitude() - where_odd(1_111_111_111, mask.magnitude());
    let sum = where_odd(registers.a.magnitude(), mask.magnitude()) + added;
    let carry = sum >= TEN[10];
    let sign = match mask.sign() {
        0 | 1 => registers.a.parity() & mask.sign(),
        _ => mask.abs().sign() + u8::from(carry),
    };
    registers.overflow = carry && mask.sign() < 2;
    registers.a = Word::new(sign, sum);
}

#[cold]
fn external_control(cpu: &mut Processor, m: Word) -> Flow {
    let switches = &mut cpu.registers.external_switches;
    for switch in 0..8 {
        match m.magnitude() / TEN[9 - switch] % 10 % 4 {
            1 => *switches &= !(1 << switch),
            2 => *switches |= 1 << switch,
            3 => *switches ^= 1 << switch,
            _ => {}
        }
    }
    cpu.clock += 1;
    if m.is_negative() { Err(Stop::Breakpoint) } else { Ok(()) }
}

#[inline]
fn keep(registers: &mut Registers, Float { outcome, counter, time }: Float) -> u64 {
    (registers.a, registers.r, registers.overflow) = (outcome.a, outcome.r, outcome.overflow);
    registers.special_counter = counter as u8;
    time
}

/// The table look-up that one customer had built in. It is charged a word time for each word.
#[cold]
fn search(cpu: &mut Processor, equal: bool, address: u16) -> u64 {
    let registers = &mut cpu.registers;
    let (first, key) = ((usize::from(address) % 8000).min(MAIN), registers.a.magnitude());
    let matches = |word: &Word| word.magnitude() == key || !equal && word.magnitude() > key;
    let Some(passed) = cpu.memory[first..MAIN].iter().position(matches) else {
        registers.overflow = true;
        return (MAIN - first) as u64 + 1;
    };
    registers.a = cpu.memory[first + passed];
    registers.r =
        Word::pack(0, (first + passed) as u64 * TEN[6] + registers.r.magnitude() % TEN[6]);
    passed as u64 + 1
}
