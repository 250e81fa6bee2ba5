//! The crate's tests, through its public interface.

mod arithmetic;
mod assembler;
mod balgol;
mod cardatron;
mod console_205;
mod console_220;
mod magnetic_tape;
mod recorded;

use datatron::{Machine, Processor, assemble};
use proptest::test_runner::{Config, RngSeed};

/// The same cases on every run.
fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1960), failure_persistence: None, ..Config::default() }
}

/// A processor about to load a tape.
fn booted(machine: Machine, switches: &[&str], tape: &str) -> Processor {
    let mut processor = Processor::new(machine);
    switches.iter().for_each(|name| processor.set_switch(name).unwrap());
    processor.mount(tape);
    processor.boot(None);
    processor
}

/// A processor about to load the tape that a source makes.
fn assembled(machine: Machine, switches: &[&str], source: &str) -> Processor {
    booted(machine, switches, &assemble(machine, source).unwrap().tape())
}

/// What a program prints before it halts.
fn printed(machine: Machine, switches: &[&str], source: &str) -> String {
    let mut processor = assembled(machine, switches, source);
    assert_eq!(processor.run(10_000), datatron::Stop::Halt);
    processor.take_printed()
}

/// The words from an address on, parted by spaces.
fn memory(processor: &Processor, first: u16, count: u16) -> String {
    let words = (first..first + count).map(|address| processor.read(address).unwrap().to_string());
    words.collect::<Vec<_>>().join(" ")
}

/// A 220 with a program in its memory.
fn loaded(source: &str) -> Processor {
    let mut processor = Processor::new(Machine::Burroughs220);
    processor.load(&assemble(Machine::Burroughs220, source).unwrap()).unwrap();
    processor
}

/// The words from an address on, as numbers.
fn numbers(processor: &Processor, first: u16, count: u16) -> Vec<u64> {
    (first..first + count).map(|address| processor.read(address).unwrap().digits()).collect()
}
