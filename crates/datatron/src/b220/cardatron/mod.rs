//! The Cardatron, which joins the 220 to card readers, line printers and card punches: op codes 60
//! to 65. Everything runs backwards: addresses fall, a word goes from its last digit to its sign,
//! and a card or a line from right to left.

pub(crate) mod deck;
mod input;
mod output;

pub(crate) use input::Input;
pub(crate) use output::Output;
pub use output::{Device, Typeface};

use super::tape::is_control;
use super::{Order, cell, relocated};
use crate::processor::{Flow, Phase};
use crate::word::TEN;
use crate::{Processor, Stop, Word};

const CRD: u64 = 60;
const CRF: u64 = 62;
const CWF: u64 = 63;
const CRI: u64 = 64;
const CWI: u64 = 65;

/// What the operator keys in to load a deck: read a card from unit 1.
pub(crate) const BOOTSTRAP: Word = Word::instruction(0, 1000, CRD, 0);

const TRANSFER_TIME: u64 = 8000;
const WORD_DIGITS: usize = 11;
const BAND_DIGITS: usize = 29 * WORD_DIGITS;

/// A format band: digits from 0 to 3, which say how columns and the digits of words correspond.
type Band = [u8; BAND_DIGITS];

/// The five bands of a unit that a program loads.
#[derive(Clone, Debug)]
struct Bands([Band; 5]);

impl Default for Bands {
    fn default() -> Self {
        Self([[0; BAND_DIGITS]; 5])
    }
}

impl Bands {
    fn named(&mut self, order: Order) -> &mut Band {
        &mut self.0[order.variant() as usize / 2]
    }

    fn load(&mut self, order: Order, mut cells: Falling) -> Flow {
        for digits in self.named(order).chunks_mut(WORD_DIGITS) {
            let word = cells.next()?.digits();
            digits
                .iter_mut()
                .zip(TEN)
                .for_each(|(digit, ten)| *digit = (word / ten % 10 % 4) as u8);
        }
        Ok(())
    }
}

/// The cells from an address downward. Below the first comes the last word of the memory.
struct Falling<'a> {
    memory: &'a mut [Word],
    address: u16,
}

impl Falling<'_> {
    fn next(&mut self) -> Flow<&mut Word> {
        let address = self.address;
        self.address = address.checked_sub(1).unwrap_or(self.memory.len() as u16 - 1);
        cell(self.memory, address)
    }
}

pub(super) fn execute(cpu: &mut Processor, order: Order) -> Flow {
    let number = order.digit(1) as u8;
    let is_input = order.op.is_multiple_of(2);
    let outcome =
        if is_input { to_input(cpu, order, number) } else { to_output(cpu, order, number) };
    outcome.unwrap_or_else(|| {
        let kind = if is_input { "input" } else { "output" };
        cpu.units.cause = Some(format!("nothing is attached to {kind} unit {number}"));
        Err(Stop::CardatronAlarm)
    })
}

fn interrogate(cpu: &mut Processor, order: Order, is_ready: bool) -> Flow {
    cpu.registers.p = if is_ready { order.address } else { cpu.registers.p };
    cpu.clock += 265 + 20 * u64::from(is_ready);
    Ok(())
}

/// CRD, CRF and CRI, if the unit is attached.
fn to_input(cpu: &mut Processor, order: Order, number: u8) -> Option<Flow> {
    let input = cpu.units.inputs.get_mut(&number)?;
    let lock = order.variant() % 2 == 1;
    let mut cells = Falling { memory: &mut cpu.memory, address: order.address };
    if order.op == CRI {
        let is_ready = input.ready().is_some();
        return Some(interrogate(cpu, order, is_ready));
    }
    if order.op == CRF {
        cpu.clock += TRANSFER_TIME;
        return Some(input.bands.load(order, cells).map(|()| input.finish(false, lock, cpu.clock)));
    }
    let Some((deck, card)) = &input.buffer else {
        cpu.phase = Phase::Execute(Word::instruction(0, order.control, CRD, order.address));
        return Some(Err(Stop::EndOfCards));
    };
    let Some((_, band)) = input.ready() else {
        cpu.units.damage = Some((*deck, card.damage()));
        cpu.units.cause = Some(format!("the card in input unit {number} selects no format band"));
        return Some(Err(Stop::CardatronAlarm));
    };
    let words = input::words(card, band);
    input.latest = Some((deck::select(card.first).0, card.line));
    cpu.clock = cpu.clock.max(input.ready_at) + TRANSFER_TIME;
    for word in words {
        if is_control(word) && order.digit(3).is_multiple_of(2) {
            cpu.phase = Phase::ObeyCard(word);
            break;
        }
        match cells.next() {
            Ok(cell) => *cell = relocated(word, order, cpu.registers.b),
            Err(alarm) => return Some(Err(alarm)),
        }
    }
    input.finish(true, lock, cpu.clock);
    Some(Ok(()))
}

/// CWR, CWF and CWI, if the unit is attached.
fn to_output(cpu: &mut Processor, order: Order, number: u8) -> Option<Flow> {
    let output = cpu.units.outputs.get_mut(&number)?;
    let mut cells = Falling { memory: &mut cpu.memory, address: order.address };
    Some(match order.op {
        CWI => interrogate(cpu, order, true),
        CWF => {
            cpu.clock += TRANSFER_TIME;
            output.bands.load(order, cells)
        }
        _ => {
            cpu.clock = cpu.clock.max(output.ready_at) + TRANSFER_TIME;
            let show_plus = order.variant() % 2 == 1;
            output::columns(output.bands.named(order), show_plus, || cells.next().copied())
                .map(|columns| output.write(&columns, order.digit(3), cpu.clock))
                .and_then(|()| cpu.check_output())
        }
    })
}
