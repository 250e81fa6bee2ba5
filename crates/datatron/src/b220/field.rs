//! The 220's instructions on part of a word: stores, comparisons, counts and branches.

use std::cmp::Ordering;

use super::{Order, cell};
use crate::processor::Flow;
use crate::word::TEN;
use crate::{Processor, Registers, Stop, Word};

/// The digits that the control digits `sL` name: L of them, ending at digit s.
#[derive(Clone, Copy)]
pub(super) struct Field {
    /// The digits of the word to the right of the field.
    below: usize,
    length: usize,
    /// L reached past the sign digit, and `length` is what there is.
    clipped: bool,
}

impl Field {
    const WHOLE: Self = Self { below: 0, length: 11, clipped: false };

    #[inline]
    fn of(order: Order) -> Self {
        let [end, length] = [1, 2].map(|place| (order.digit(place) as usize + 9) % 10 + 1);
        Self { below: 10 - end, length: length.min(end + 1), clipped: length > end + 1 }
    }

    /// The field that the first two of four digits name in a search of tape. It may not reach the sign.
    pub fn unsigned(control: u64) -> Flow<Self> {
        let field = Self::of(Order { control, op: 0, address: 0 });
        if field.below + field.length > 10 { Err(Stop::ProgramAlarm) } else { Ok(field) }
    }

    /// In stores and comparisons, only an odd third control digit asks for a field.
    #[inline]
    fn if_partial(order: Order) -> Option<Self> {
        (order.digit(3) % 2 == 1).then(|| Self::of(order))
    }

    #[inline]
    pub fn get(self, word: Word) -> u64 {
        word.digits() / TEN[self.below] % TEN[self.length]
    }

    /// The program alarm, if the field runs off the word.
    #[inline]
    fn check(self) -> Flow {
        if self.clipped { Err(Stop::ProgramAlarm) } else { Ok(()) }
    }

    #[inline]
    fn set(self, word: &mut Word, value: u64) -> Flow {
        self.check()?;
        let others = word.digits() - self.get(*word) * TEN[self.below];
        *word = Word::from_digits(others + value * TEN[self.below]);
        Ok(())
    }

    #[inline]
    fn compare(self, register: Word, m: Word) -> Ordering {
        /// Where each sign digit stands in the collating order 3 2 1 0 7 6 5 4 8 9.
        const RANK: [u8; 10] = [3, 2, 1, 0, 7, 6, 5, 4, 8, 9];
        let unsigned = self.get(register).cmp(&self.get(m));
        if self.below + self.length < 11 {
            return unsigned;
        }
        let rank = |word: Word| RANK[usize::from(word.sign())];
        let descending = (1..=3).contains(&m.sign());
        rank(register).cmp(&rank(m)).then(if descending { unsigned.reverse() } else { unsigned })
    }
}

#[inline(always)]
pub(super) fn execute(cpu: &mut Processor, order: Order) -> Flow {
    let Processor { registers, memory, clock, .. } = cpu;
    let Registers { a, r, b, .. } = *registers;
    match order.op {
        40 => {
            *clock += 100;
            let m = cell(memory, order.address)?;
            let register = match order.variant() {
                1 => r,
                2 => Word::pack(0, b.into()),
                _ => a,
            };
            match Field::if_partial(order) {
                Some(field) => field.set(m, field.get(register))?,
                None => *m = register,
            }
            Ok(())
        }
        18 => {
            *clock += 150;
            registers.compare = None;
            let m = *cell(memory, order.address)?;
            let field = Field::if_partial(order).unwrap_or(Field::WHOLE);
            registers.compare = Some(field.compare(if order.variant() == 1 { r } else { a }, m));
            field.check()
        }
        36 | 37 => {
            let field = Field::of(order);
            let pattern = order.control % 100 * 101_010_101 % TEN[field.length];
            *clock += 75;
            if field.get(if order.op == 36 { a } else { r }) == pattern {
                *clock += 20;
                registers.p = order.address;
            }
            field.check()
        }
        _ => {
            *clock += 160;
            count(registers, cell(memory, order.address), order)
        }
    }
}

/// IFL, DFL and DLB.
#[inline]
fn count(registers: &mut Registers, m: Flow<&mut Word>, order: Order) -> Flow {
    const IFL: u64 = 26;
    const DLB: u64 = 28;
    // What is cleared here stays so after a storage alarm.
    registers.repeat &= order.op == IFL;
    registers.b = if order.op == DLB { 0 } else { registers.b };
    let m = m?;
    let field = Field::of(order);
    let modulus = TEN[field.length];
    let (value, step) = (field.get(*m), order.control % 100 % modulus);
    if order.op == IFL {
        registers.overflow |= value + step >= modulus;
        return field.set(m, (value + step) % modulus);
    }
    registers.repeat = value >= step;
    let value = if registers.repeat { value - step } else { value + modulus - step };
    if order.op == DLB {
        registers.b = (value * TEN[4] / modulus) as u16;
    }
    field.set(m, value)
}
