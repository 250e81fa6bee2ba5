//! The Burroughs 220: its instruction cycle. Times are in microseconds.

mod arithmetic;
pub(crate) mod cardatron;
pub(crate) mod code;
mod field;
pub(crate) mod float;
pub(crate) mod magnetic;
mod printer;
pub(crate) mod tape;

use std::cmp::Ordering;

use crate::processor::{ADDRESSES, Flow, Phase};
use crate::word::{TEN, last_digits, long_rotate, long_shift, rotate};
use crate::{Processor, Registers, Stop, Word};

const FETCH_TIME: u64 = 90;
/// Branch on overflow: the one op code that an overflow does not stop.
const BOF: u64 = 31;

/// An instruction in the control register: its address has had B added.
#[derive(Clone, Copy)]
struct Order {
    control: u64,
    op: u64,
    address: u16,
}

impl Order {
    #[inline]
    fn new(word: Word, b: u16) -> Self {
        let sum = word.address() + u16::from(word.parity()) * b;
        let address = if sum < ADDRESSES { sum } else { sum - ADDRESSES };
        Self { control: word.control(), op: word.op(), address }
    }

    /// Control digit 1, 2, 3 or 4, from the left.
    #[inline]
    fn digit(self, place: usize) -> u64 {
        self.control / TEN[4 - place] % 10
    }

    #[inline]
    fn variant(self) -> u64 {
        self.digit(4)
    }

    /// The number of words to move.
    fn count(self) -> u16 {
        (self.control / 10 + 99) as u16 % 100 + 1
    }

    /// The addresses from this one upward, without end.
    fn addresses(self) -> impl Iterator<Item = u16> {
        (self.address..ADDRESSES).chain((0..ADDRESSES).cycle())
    }
}

#[inline]
fn cell(memory: &mut [Word], address: u16) -> Flow<&mut Word> {
    memory.get_mut(usize::from(address)).ok_or(Stop::StorageAlarm)
}

/// A word as a read stores it. Variants 8 and 9 add B to the address of one with sign 8 or 9.
fn relocated(word: Word, order: Order, b: u16) -> Word {
    if word.sign() < 8 || order.variant() < 8 {
        return word;
    }
    word.with_sign(word.parity()).with_address((word.address() + b) % ADDRESSES)
}

/// The digits that the console shows in C: those of the latest instruction, with B added.
pub(crate) fn control_register(cpu: &Processor) -> u64 {
    let (_, word) = cpu.latest;
    word.with_address(Order::new(word, cpu.registers.b).address).magnitude()
}

/// Fetches and executes until the count of instructions is `end`, or the phase changes.
pub(crate) fn run(cpu: &mut Processor, end: u64) -> Flow {
    while cpu.instructions < end && matches!(cpu.phase, Phase::Fetch) {
        let address = cpu.registers.p;
        cpu.clock += FETCH_TIME;
        let word = *cell(&mut cpu.memory, address)?;
        cpu.registers.p = if address + 1 == ADDRESSES { 0 } else { address + 1 };
        let order = accept(cpu, Some(address), word)?;
        execute(cpu, order)?;
    }
    Ok(())
}

/// Takes one step of anything but fetching.
pub(crate) fn resume(cpu: &mut Processor) -> Flow {
    let order = match std::mem::replace(&mut cpu.phase, Phase::Fetch) {
        Phase::Execute(word) => Order::new(word, 0),
        phase @ (Phase::Obey(word) | Phase::ObeyCard(word)) => {
            if phase == Phase::ObeyCard(word) {
                cpu.units.control_word = Some(cpu.instructions + 1);
            }
            cpu.clock += FETCH_TIME;
            accept(cpu, None, word)?
        }
        _ => {
            // Start, with nothing keyed, just runs on.
            add_keyed_word(cpu);
            return Ok(());
        }
    };
    execute(cpu, order)
}

/// Takes an instruction into the control register, where an overflow may leave it waiting.
#[inline]
fn accept(cpu: &mut Processor, from: Option<u16>, word: Word) -> Flow<Order> {
    cpu.instructions += 1;
    cpu.latest = (from, word);
    let order = Order::new(word, cpu.registers.b);
    if cpu.registers.overflow && cpu.registers.stop_on_overflow && order.op != BOF {
        cpu.phase = Phase::Execute(word.with_address(order.address));
        return Err(Stop::Overflow);
    }
    Ok(order)
}

/// Says whether there was a word to add.
fn add_keyed_word(cpu: &mut Processor) -> bool {
    let Some(line) = cpu.keyboard.line() else { return false };
    let word = Word::from_digits(last_digits(line));
    cpu.clock += arithmetic::add(&mut cpu.registers, word);
    true
}

#[inline(always)]
fn execute(cpu: &mut Processor, order: Order) -> Flow {
    let Order { control, op, address } = order;
    let Processor { registers, memory, clock, .. } = cpu;
    let variant = order.variant();
    let mut branch = |registers: &mut Registers, taken: bool, time: u64| {
        registers.p = if taken { address } else { registers.p };
        *clock += time + 20 * u64::from(taken);
    };
    match op {
        10..=17 | 19 | 22..=25 => return arithmetic::execute(cpu, order),
        18 | 26..=28 | 36 | 37 | 40 => return field::execute(cpu, order),
        20 => {
            let sum = registers.b + control as u16;
            registers.b = sum % ADDRESSES;
            branch(registers, sum < ADDRESSES, 40);
        }
        21 => {
            let difference = registers.b + ADDRESSES - control as u16;
            registers.b = difference % ADDRESSES;
            branch(registers, difference >= ADDRESSES, 40);
        }
        30 => branch(registers, true, 15),
        BOF => {
            let taken = std::mem::take(&mut registers.overflow);
            branch(registers, taken, 15);
        }
        32 => {
            let taken = std::mem::take(&mut registers.repeat);
            branch(registers, taken, 15);
        }
        33 => branch(registers, u64::from(registers.a.sign()) == variant, 85),
        34 | 35 => {
            let taken = registers.compare.map(|compare| match (op, variant) {
                (34, 1) => compare == Ordering::Less,
                (34, _) => compare == Ordering::Greater,
                _ => (compare == Ordering::Equal) != (variant == 1),
            });
            branch(registers, taken == Some(true), 15);
            taken.ok_or(Stop::ProgramAlarm)?;
        }
        38 => branch(registers, cpu.switches.program >> order.digit(1) & 1 == 1, 15),
        39 if variant & 2 != 0 => branch(registers, registers.stop_on_overflow, 15),
        39 => {
            *clock += 15;
            registers.stop_on_overflow = variant & 1 == 1;
            if registers.stop_on_overflow && registers.overflow {
                return Err(Stop::Overflow);
            }
        }
        41 => {
            *clock += 85;
            registers.r = *cell(memory, address)?;
        }
        42 => {
            *clock += 90;
            let b = cell(memory, address)?.address();
            registers.b = if variant == 1 { (ADDRESSES - b) % ADDRESSES } else { b };
        }
        43 => {
            *clock += 15;
            registers.a = registers.a.with_sign(variant as u8);
        }
        44 => {
            *clock += 95;
            let m = cell(memory, address)?;
            *m = m.with_address((registers.p + 1) % ADDRESSES);
        }
        45 => {
            *clock += 10;
            registers.a = if variant & 1 == 0 { registers.a } else { Word::ZERO };
            registers.r = if variant & 2 == 0 { registers.r } else { Word::ZERO };
            registers.b = if variant & 4 == 0 { registers.b } else { 0 };
        }
        46 => {
            *clock += 25;
            *cell(memory, address)? = Word::ZERO;
        }
        48 | 49 => *clock += shift(registers, order),
        29 => return record_transfer(cpu, order),
        0 => {
            *clock += 10;
            return Err(Stop::Halt);
        }
        1 => *clock += 10,
        8 => {
            *clock += 5;
            if !add_keyed_word(cpu) {
                cpu.phase = Phase::Keyboard;
                return Err(Stop::Keyboard);
            }
        }
        3..=5 => return tape::read(cpu, order),
        6 | 9 => return printer::write(cpu, order),
        // Every output unit is ready.
        7 => branch(registers, true, 15),
        50..=65 => return peripheral(cpu, order),
        _ => return Err(Stop::ProgramAlarm),
    }
    Ok(())
}

/// Magnetic tape and the Cardatron. This stays out of line, where it does not slow the other orders.
#[cold]
#[inline(never)]
fn peripheral(cpu: &mut Processor, order: Order) -> Flow {
    if order.op < 60 { magnetic::execute(cpu, order) } else { cardatron::execute(cpu, order) }
}

/// Shifts right or rotates left, and gives the time.
#[inline]
fn shift(registers: &mut Registers, order: Order) -> u64 {
    let Registers { a, r, .. } = *registers;
    let n = usize::from(order.address % 20);
    let long = |sign, (high, low)| (Word::pack(sign, high), Word::pack(sign, low));
    (registers.a, registers.r) = match (order.op, order.variant()) {
        (48, 1) => long(a.sign(), long_shift(a.magnitude(), r.magnitude(), n)),
        (48, 2) => (Word::from_digits(a.digits() / TEN[n]), r),
        (48, _) => (a.with_magnitude(a.magnitude() / TEN[n]), r),
        (_, 1) => long(r.sign(), long_rotate(a.magnitude(), r.magnitude(), n)),
        (_, 2) => (Word::from_digits(rotate(a.digits(), 11, n % 11)), r),
        _ => (a.with_magnitude(rotate(a.magnitude(), 10, n % 10)), r),
    };
    let n = n as u64;
    match (order.op, order.variant()) {
        (48, _) => 20 + 5 * n,
        (_, 1) if n < 10 => 210 - 5 * n,
        (_, 1) => 180 - 5 * n,
        _ => 160 - 5 * (n % 10),
    }
}

fn record_transfer(cpu: &mut Processor, order: Order) -> Flow {
    cpu.clock += 40;
    for source in order.addresses().take(order.count().into()) {
        let word = *cell(&mut cpu.memory, source)?;
        let destination = cpu.registers.b;
        cpu.registers.b = (destination + 1) % ADDRESSES;
        cpu.clock += 60;
        *cell(&mut cpu.memory, destination)? = word;
    }
    Ok(())
}
