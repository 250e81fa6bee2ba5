//! The 220's orders to magnetic tape, op codes 50 to 59. A unit finishes its work at once, and only
//! the clock shows how long it took.

mod drive;
mod reel;

pub(crate) use drive::Drive;
use drive::{Fault, check_length, is_control, is_end_of_tape};
use reel::LONGEST;
pub use reel::Reel;

use super::field::Field;
use super::{Order, cell, relocated};
use crate::processor::{ADDRESSES, Flow};
use crate::word::TEN;
use crate::{Processor, Registers, Stop, Word};

const SEARCH: u64 = 50;
const SCAN: u64 = 51;
const MRD: u64 = 52;
const MRR: u64 = 53;
const MIW: u64 = 54;
const MIR: u64 = 55;
const MOR: u64 = 57;
const INTERROGATE: u64 = 59;

const ORDER_TIME: u64 = 160;

/// One search can pass thousands of blocks, so a count of instructions alone would let an endless
/// loop run for hours. This is the length of ten thousand reels.
const SEARCH_LIMIT: u64 = 7_300_000_000;

/// Why an order ends early.
enum Trouble {
    Unit(Fault),
    Processor(Stop),
}

impl From<Fault> for Trouble {
    fn from(fault: Fault) -> Self {
        Self::Unit(fault)
    }
}

impl From<Stop> for Trouble {
    fn from(stop: Stop) -> Self {
        Self::Processor(stop)
    }
}

pub(super) fn execute(cpu: &mut Processor, order: Order) -> Flow {
    let number = (order.digit(1) as u8 + 9) % 10 + 1;
    let Processor { units, memory, registers, clock, latest, .. } = cpu;
    let is_equipped = !units.drives.is_empty();
    let drive = match units.drives.get_mut(&number) {
        Some(drive) if drive.locked_out => Err(Fault::LockedOut),
        drive => drive.ok_or(Fault::NoReel),
    };
    if order.op == INTERROGATE {
        // MIE asks for the physical end of a reel, which the head never reaches.
        let taken = drive.is_ok() && order.variant() != 1;
        registers.p = if taken { order.address } else { registers.p };
        *clock += if is_equipped { 140 + 20 * u64::from(taken) } else { 10 };
        return Ok(());
    }
    let outcome = drive.map_err(Trouble::from).and_then(|drive| {
        let mut transfer = Transfer { drive, memory, registers, order, address: order.address };
        let outcome = transfer.execute(latest.1.sign());
        let (spaces, time) = drive.take_cost();
        *clock += ORDER_TIME + time;
        units.spaces_searched += if order.op <= SCAN { spaces } else { 0 };
        outcome
    });
    match outcome {
        Ok(()) if units.spaces_searched > SEARCH_LIMIT => {
            units.spaces_searched = 0;
            Err(Stop::SearchLimit)
        }
        Ok(()) => Ok(()),
        Err(Trouble::Processor(stop)) => Err(stop),
        Err(Trouble::Unit(fault)) => {
            units.cause = Some(format!("tape unit {number} {fault}"));
            Err(Stop::MagneticTapeAlarm)
        }
    }
}

/// An order in progress, between a ready unit and the memory.
struct Transfer<'a> {
    drive: &'a mut Drive,
    memory: &'a mut [Word],
    registers: &'a mut Registers,
    order: Order,
    /// The address to use next.
    address: u16,
}

/// The length that two digits stand for.
fn length(digits: u64) -> Result<usize, Fault> {
    check_length(if digits == 0 { LONGEST } else { digits as usize })
}

impl Transfer<'_> {
    fn execute(&mut self, sign: u8) -> Result<(), Trouble> {
        let blocks = (self.order.digit(2) as usize + 9) % 10 + 1;
        match (self.order.op, self.order.variant()) {
            (SEARCH | SCAN, _) => self.seek(sign)?,
            (MRD | MRR, _) => self.read(blocks)?,
            (MIW..=MOR, _) => self.write(blocks)?,
            (_, 1) => self.drive.move_back(blocks),
            (_, 2) => self.drive.move_to_end(),
            _ => self.drive.move_forward(blocks)?,
        }
        Ok(())
    }

    fn next_cell(&mut self) -> Flow<&mut Word> {
        let address = self.address;
        self.address = (address + 1) % ADDRESSES;
        cell(self.memory, address)
    }

    /// Selects a lane, and then rewinds, searches or scans.
    fn seek(&mut self, sign: u8) -> Result<(), Trouble> {
        let sought = *self.next_cell()?;
        let (op, variant) = (self.order.op, self.order.variant());
        self.drive.select(self.order.digit(3) as usize % 2);
        if op == SEARCH && variant >= 4 {
            if variant >= 8 {
                self.drive.move_to(0);
                self.drive.locked_out = variant == 9;
            }
            return Ok(());
        }
        let by_field = (4..=7).contains(&sign);
        let field = Field::unsigned(if by_field { self.registers.b.into() } else { 0 })?;
        let rank = |word| field.get(word).cmp(&field.get(sought));
        if op == SEARCH {
            return Ok(self.drive.search(rank)?);
        }
        let index = (variant as usize + 9) % 10;
        Ok(self.drive.scan(|block| is_control(block) || rank(block[index]).is_eq())?)
    }

    fn read(&mut self, blocks: usize) -> Result<(), Trouble> {
        let variant = self.order.variant();
        for _ in 0..blocks {
            let block = self.drive.pass()?;
            if is_end_of_tape(&block) {
                return self.obey(block[0]);
            }
            let obeyed = is_control(&block) && variant.is_multiple_of(2);
            if self.order.op == MRR {
                let sign = if obeyed { 7 } else { 0 };
                *self.next_cell()? = Word::new(sign, block.len() as u64 * TEN[8]);
            }
            let stored = block.len() - usize::from(obeyed);
            for (index, &word) in block[..stored].iter().enumerate() {
                let word = if obeyed && index == 0 { word.with_sign(0) } else { word };
                *self.next_cell()? = relocated(word, self.order, self.registers.b);
            }
            if obeyed {
                return self.obey(block[stored]);
            }
        }
        Ok(())
    }

    fn write(&mut self, blocks: usize) -> Result<(), Trouble> {
        if self.drive.reel.protected {
            return Err(Fault::Protected.into());
        }
        let (initial, by_record) = (self.order.op <= MIR, matches!(self.order.op, MIR | MOR));
        let usual = length(self.order.control % 100)?;
        for _ in 0..blocks {
            let new = if by_record { length(self.next_cell()?.exponent())? } else { usual };
            let mut words = if initial {
                self.drive.check_blank()?;
                vec![Word::ZERO; new]
            } else {
                self.drive.ahead()?.to_vec()
            };
            if words.len() != new {
                if !is_end_of_tape(&words) {
                    return Err(Fault::OtherLength { old: words.len(), new }.into());
                }
                self.drive.pass()?;
                return self.obey(words[0]);
            }
            // The words before a storage alarm reach the tape, and the rest of the block stays.
            let fetched = (0..new).map_while(|_| self.next_cell().ok().copied());
            let count = words.iter_mut().zip(fetched).map(|(old, new)| *old = new).count();
            if count > 0 {
                self.drive.write(words.into())?;
            }
            if count < new {
                return Err(Stop::StorageAlarm.into());
            }
        }
        Ok(())
    }

    /// A control word `s xx aaaa bbbb` leaves in aaaa where the transfer and the program had got
    /// to, and calls bbbb.
    fn obey(&mut self, control: Word) -> Result<(), Trouble> {
        let link = cell(self.memory, (control.magnitude() / TEN[4] % TEN[4]) as u16)?;
        let reached = u64::from(self.address) * TEN[4] + u64::from(self.registers.p);
        *link = link.with_magnitude(link.exponent() * TEN[8] + reached);
        self.registers.p = Order::new(control, self.registers.b).address;
        Ok(())
    }
}
