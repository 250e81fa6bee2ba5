//! The 220's arithmetic instructions, fixed and floating.

use super::float::{self, Float, alternating_sum, multiplier_time};
use super::{Order, cell};
use crate::processor::Flow;
use crate::sum::Sum;
use crate::word::{TEN, long_product, long_quotient, where_odd};
use crate::{Processor, Registers, Stop, Word};

#[inline(always)]
pub(super) fn execute(cpu: &mut Processor, order: Order) -> Flow {
    let registers = &mut cpu.registers;
    let Registers { a, r, .. } = *registers;
    if order.op == 16 {
        cpu.clock += round(registers);
        return Ok(());
    }
    let Ok(operand) = cell(&mut cpu.memory, order.address) else {
        cpu.clock += without_operand(registers, order.op);
        return Err(Stop::StorageAlarm);
    };
    let m = *operand;
    // In the loads and sums, variant 1 takes the absolute value and an odd op code negates.
    let signed = if order.variant() == 1 { m.abs() } else { m };
    let signed = if order.op % 2 == 1 { signed.negated() } else { signed };
    cpu.clock += match order.op {
        10 | 11 => {
            registers.a = signed;
            95
        }
        12 | 13 => add(registers, signed),
        19 => {
            let time = add(registers, m);
            *operand = std::mem::replace(&mut registers.a, a.with_sign(a.parity()));
            time + 700
        }
        14 => {
            let (high, low) = long_product(a.magnitude(), m.magnitude());
            let sign = a.parity() ^ m.parity();
            (registers.a, registers.r) = (Word::pack(sign, high), Word::pack(sign, low));
            90 + multiplier_time(a.magnitude(), 10)
        }
        15 => divide(registers, m),
        17 => {
            registers.a =
                Word::pack(a.sign() * m.parity(), where_odd(a.magnitude(), m.magnitude()));
            145
        }
        24 => keep(registers, &float::multiply(a, m)),
        25 => keep(registers, &float::divide(a, r, m)),
        _ => {
            let sum = float::add(a, r, signed);
            if order.digit(1) != 0 && sum.shifts > order.digit(1) {
                cpu.clock += keep(registers, &sum);
                return Err(Stop::NormalisationLimit);
            }
            keep(registers, &sum)
        }
    };
    Ok(())
}

/// Adds in fixed point, and gives the time.
#[inline]
pub(super) fn add(registers: &mut Registers, addend: Word) -> u64 {
    let (sum, overflow, reversed) = Sum::of_words(registers.a, addend);
    registers.a = if sum.magnitude() == 0 { Word::pack(registers.a.parity(), 0) } else { sum };
    registers.overflow |= overflow;
    95 + 60 * u64::from(reversed)
}

fn divide(registers: &mut Registers, m: Word) -> u64 {
    let Registers { a, r, .. } = *registers;
    if a.magnitude() >= m.magnitude() {
        (registers.a, registers.overflow) = (a.with_sign(a.parity()), true);
        return 90;
    }
    let (quotient, remainder) = long_quotient(a.magnitude(), r.magnitude(), m.magnitude());
    registers.a = Word::pack(a.parity() ^ m.parity(), quotient);
    registers.r = Word::pack(a.parity(), remainder);
    (3805 + 60 * alternating_sum(quotient)) as u64
}

fn round(registers: &mut Registers) -> u64 {
    if std::mem::take(&mut registers.r).magnitude() < TEN[10] / 2 {
        return 15;
    }
    registers.a = Word::new(registers.a.sign(), registers.a.magnitude() + 1);
    registers.overflow |= registers.a.magnitude() == 0;
    75
}

#[inline]
fn keep(registers: &mut Registers, Float { outcome, time, .. }: &Float) -> u64 {
    (registers.a, registers.r) = (outcome.a, outcome.r);
    registers.overflow |= outcome.overflow;
    *time
}

/// What an instruction has done by the time its operand proves to be beyond the memory.
#[cold]
fn without_operand(registers: &mut Registers, op: u64) -> u64 {
    let Registers { a, r, .. } = *registers;
    let time;
    (registers.a, registers.r, time) = match op {
        10 | 11 => (Word::ZERO, r, 95),
        12 | 13 => (a.with_sign(0), r, 0),
        19 => (a.with_sign(0), r, 700),
        14 => (a.with_sign(0), Word::ZERO, 0),
        15 => (a.with_sign(0), r.with_sign(a.parity()), 0),
        _ => (a, r, 0),
    };
    time
}
