//! The Datatron 205: its drum and its instruction cycle. Times are in word times.

mod flexowriter;
pub(crate) mod float;
mod operand;
mod orders;
pub(crate) mod tape;

pub(crate) use flexowriter::Flexowriter;
pub(crate) use tape::{Loading, suspect_line};

use crate::processor::{ADDRESSES, Flow, Phase};
use crate::word::TEN;
use crate::{Processor, Stop, Word};

/// The words of main memory. The four loops follow them in a processor's `memory`.
const MAIN: usize = 4000;
/// The words of a loop, and of a block transfer.
const LOOP: usize = 20;
pub(crate) const CELLS: usize = MAIN + 4 * LOOP;
/// The words that pass a head in one turn of the drum.
const TURN: u64 = 200;
pub(crate) const WORD_TIMES_A_SECOND: u64 = 11_900;

/// Where an address is in a processor's `memory`. Each cell of a loop has fifty addresses.
#[inline]
pub(crate) fn cell(address: u16) -> usize {
    let address = usize::from(address) % 8000;
    if address < MAIN { address } else { MAIN + (address - MAIN) / 1000 * LOOP + address % LOOP }
}

/// The word times until an address comes round, give or take whole turns.
#[inline]
fn ahead(cpu: &Processor, address: u16) -> u64 {
    // So many turns that no clock reaches them keep the difference positive.
    (TURN << 55) + u64::from(address) - cpu.clock
}

/// Waits for an address to come under its head, and gives its cell.
#[inline]
fn access(cpu: &mut Processor, address: u16) -> usize {
    let cell = cell(address);
    let ahead = ahead(cpu, address);
    cpu.clock += 3 + if cell < MAIN { ahead % TURN } else { ahead % LOOP as u64 };
    cell
}

/// The op code and address of an instruction, with B added to both if its sign is odd.
#[inline]
fn decode(word: Word, b: u16) -> (u8, u16) {
    let index = u64::from(word.parity()) * u64::from(b);
    let order = ((word.magnitude() + index) % TEN[6]) as u32;
    ((order / 10_000) as u8, (order % 10_000) as u16)
}

/// Fetches and executes until the count of instructions is `end`, or the phase changes.
pub(crate) fn run(cpu: &mut Processor, end: u64) -> Flow {
    let watched = cpu.switches.skip || cpu.switches.breakpoint != 0;
    while cpu.instructions < end && matches!(cpu.phase, Phase::Fetch) {
        let address = cpu.registers.p;
        let cell = access(cpu, address);
        let word = cpu.memory[cell];
        cpu.clock += 4;
        cpu.registers.p = if address + 1 == ADDRESSES { 0 } else { address + 1 };
        cpu.instructions += 1;
        cpu.latest = (Some(address), word);

        let digit = if watched { word.control() % 10 } else { 0 };
        if digit >= 8 && cpu.switches.skip {
            continue;
        }
        let (op, address) = decode(word, cpu.registers.b);
        obey(cpu, op, address)?;
        if digit & cpu.switches.breakpoint != 0 {
            return Err(Stop::Breakpoint);
        }
    }
    Ok(())
}

/// Takes one step of anything but fetching.
pub(crate) fn resume(cpu: &mut Processor) -> Flow {
    let (op, address) = match cpu.phase {
        Phase::Execute(word) => decode(word, 0),
        _ => match tape::read_word(cpu)? {
            Some(order) => order,
            None => return Ok(()),
        },
    };
    cpu.phase = if cpu.loading.reading { Phase::Read } else { Phase::Fetch };
    obey(cpu, op, address)
}

#[inline(always)]
fn obey(cpu: &mut Processor, op: u8, address: u16) -> Flow {
    if op == 8 || op == 9 {
        Err(Stop::Halt)
    } else if cpu.registers.overflow && op % 10 < 8 {
        Err(Stop::Overflow)
    } else if op >= 60 {
        operand::execute(cpu, op, address)
    } else {
        orders::execute(cpu, op, address)
    }
}
