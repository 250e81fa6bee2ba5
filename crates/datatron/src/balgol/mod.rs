//! The operator's work for BALGOL, the Burroughs Algebraic Compiler.
//!
//! The compiler itself is not part of this crate. Paul Kimpel keeps its tape in his retro-220, as
//! `software/BALGOL/BAC-220-Compiler.tape`.
//!
//! ```no_run
//! use datatron::{Reel, balgol};
//!
//! let compiler = Reel::from_image(&std::fs::read_to_string("BAC-220-Compiler.tape")?)?;
//! let source = balgol::source("OUTPUT Y(SIN(0.5)); FORMAT F(X12.8,W0); WRITE(;; Y, F); FINISH;")?;
//! let mut outcome = balgol::Job::new(compiler, source).run()?;
//! assert_eq!(outcome.ending, balgol::Ending::Finished);
//! print!("{}", outcome.processor.take_lines(balgol::PRINTER));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod cards;
mod line;
mod values;

pub use cards::{data, source};

use crate::b220::cardatron::deck::Select;
use crate::{Deck, Device, Error, Machine, Processor, Reel, Stop, Typeface, Word};

/// The output unit of the line printer, which takes the listing and the results.
pub const PRINTER: u8 = 2;
/// The output unit of the card punch.
pub const PUNCH: u8 = 1;
/// The input unit of the card reader.
pub const READER: u8 = 1;
/// The tape units: that which takes the compiled program, and the compiler's.
pub const TAPES: [u8; 2] = [SCRATCH_TAPE, COMPILER_TAPE];
const SCRATCH_TAPE: u8 = 1;
const COMPILER_TAPE: u8 = 2;

/// The compiler's halts, and those of the programs that it makes, by their digits in C.
const COMPILED: u64 = 757_007_250;
const REJECTED: u64 = 525_005_250;
/// Also the halt after a message about a faulty tape.
const FINISHED: u64 = 9_669_009_669;
const STOPPED: u64 = 137_007_310;
const TAPE_FAULTS: [&str; 3] = ["CHECK SUM ERROR", "SEARCH ERROR", "SEGMENT ERROR"];
/// The lines that close every listing.
const SUMMARY: [&str; 2] = ["COMPILED PROGRAM ENDS", "PROGRAM VARIABLES BEGIN"];

/// How a job ended.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The program ran to its `FINISH`.
    Finished,
    /// The program executed a `STOP`.
    Stopped,
    /// The program read all of its data, and asks for more.
    EndOfData,
    /// The program reads, and has no data at all.
    NoData,
    /// The program came to some other stop.
    Failed,
    /// The compiler found errors, so the program was not run.
    Rejected(Option<Complaint>),
    /// The compiler read the whole source, and waits for its `FINISH`.
    Unfinished,
    /// The compiler came to some other stop.
    CompilerFailed(Option<Complaint>),
    /// The compiler's reel holds no compiler that loads in this memory, or a damaged one.
    BadReel,
}

impl Ending {
    /// A short name in lower case, such as `finished` or `errors`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Finished => "finished",
            Self::Stopped => "stopped",
            Self::EndOfData => "end-of-data",
            Self::NoData => "no-data",
            Self::Failed => "failed",
            Self::Rejected(_) => "errors",
            Self::Unfinished => "no-finish",
            Self::CompilerFailed(_) => "compiler-failed",
            Self::BadReel => "bad-compiler",
        }
    }
}

/// A job that has been run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Outcome {
    /// How it ended.
    pub ending: Ending,
    /// The machine's last stop.
    pub stop: Stop,
    /// The machine, which holds all that was printed, typed, punched and written on tape.
    pub processor: Processor,
}

/// The first error message in a listing.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Complaint {
    /// The compiler's words.
    pub message: String,
    /// The line of the source that it had reached, counted from 1.
    pub line: usize,
}

/// A program to compile and run.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Job {
    /// The compiler and its library.
    pub compiler: Reel,
    /// The cards that [`source`] makes.
    pub source: Deck,
    /// The decks that [`data`] makes, which follow them.
    pub data: Vec<Deck>,
    /// Names for [`Processor::set_switch`].
    pub switches: Vec<String>,
    /// The words of memory. Unless set, the fewest thousands, from 5,000 up, in which the compiler
    /// loads: a compiler's tape is made for one size.
    pub memory: Option<usize>,
    /// How many times to press Start after a `STOP`.
    pub restarts: u64,
    /// The most instructions to spend, on compiling and running together.
    pub limit: u64,
}

/// One card loads the compiler. Its control word reads the tape's first block, the compiler's own
/// loader, to address 0000, where the cleared machine goes on. The `=` is band 6 with reloading
/// locked out: the first source card must wait until the compiler has loaded a band for it.
fn bootstrap() -> Result<Deck, Error> {
    const MRD: u64 = 52;
    let read_one_block = Word::instruction(6, u64::from(COMPILER_TAPE) * 1000 + 100, MRD, 0);
    Deck::from_image(&format!("={read_one_block:>79}"))
}

impl Job {
    /// A job with no data, no switches on, and a limit of 100 million instructions.
    pub fn new(compiler: Reel, source: Deck) -> Self {
        let (data, switches) = Default::default();
        Self { compiler, source, data, switches, memory: None, restarts: 0, limit: 100_000_000 }
    }

    /// Compiles the program and, if it has no errors, runs it.
    ///
    /// # Errors
    ///
    /// For a switch or a size of memory that the 220 does not have.
    pub fn run(&self) -> Result<Outcome, Error> {
        let mut words = self.memory.unwrap_or(5000);
        loop {
            let mut processor = self.prepare(words)?;
            let compiled = self.compile(&mut processor);
            let (ending, stop) = compiled.err().unwrap_or_else(|| self.execute(&mut processor));
            let too_small = ending == Ending::BadReel && stop == Stop::StorageAlarm;
            if !too_small || self.memory.is_some() || words == 10_000 {
                return Ok(Outcome { ending, stop, processor });
            }
            words += 1000;
        }
    }

    fn prepare(&self, words: usize) -> Result<Processor, Error> {
        let mut cpu = Processor::new(Machine::Burroughs220);
        cpu.set_memory_size(words)?;
        cpu.set_switch("algol")?;
        self.switches.iter().try_for_each(|name| cpu.set_switch(name))?;
        cpu.mount_reel(SCRATCH_TAPE, Reel::formatted())?;
        cpu.mount_reel(COMPILER_TAPE, self.compiler.clone().protected())?;
        cpu.attach(PRINTER, Device::Printer, Typeface::Algol)?;
        cpu.attach(PUNCH, Device::CardPunch, Typeface::Algol)?;
        // A deck that starts with machine language brings its own way to call the compiler.
        let loads_itself = self.source.bands().next() == Some(Select::Band(6));
        let bootstrap = if loads_itself { Deck::default() } else { bootstrap()? };
        for deck in [&bootstrap, &self.source].into_iter().chain(&self.data) {
            cpu.stack_deck(READER, deck)?;
        }
        cpu.boot_from_cards(None);
        Ok(cpu)
    }

    /// Runs the compiler one instruction at a time, to see on which card it first complains.
    fn compile(&self, cpu: &mut Processor) -> Result<(), (Ending, Stop)> {
        let (mut complaint, mut seen, mut line) = (None, 0, None);
        let stop = loop {
            let stop = cpu.run(u64::from(cpu.instructions < self.limit));
            match cpu.units.inputs[&READER].latest {
                Some((Select::Band(2), number)) => line = Some(number),
                Some((Select::Band(6), number)) => line = line.and(Some(number)),
                _ => {}
            }
            let listing = &cpu.units.outputs[&PRINTER].text;
            let printed = listing[seen..].trim_start_matches(['\n', '\u{c}']).trim_end();
            seen = listing.len();
            if complaint.is_none() && is_complaint(printed) {
                complaint = line.map(|line| Complaint { message: printed.to_owned(), line });
            }
            if has_compiled(cpu) {
                return Ok(());
            }
            if stop != Stop::InstructionLimit || cpu.instructions >= self.limit {
                break stop;
            }
        };
        let ending = match (stop, cpu.halt_code()) {
            (Stop::Halt, Some(REJECTED)) => Ending::Rejected(complaint),
            (Stop::EndOfCards, _) => Ending::Unfinished,
            (Stop::InstructionLimit, _) => Ending::CompilerFailed(complaint),
            _ if line.is_none() || complaint.is_none() && blames_reel(cpu, stop) => Ending::BadReel,
            _ => Ending::CompilerFailed(complaint),
        };
        Err((ending, stop))
    }

    fn execute(&self, cpu: &mut Processor) -> (Ending, Stop) {
        let mut decks = std::iter::once(&self.source).chain(&self.data);
        let has_data = decks.any(|deck| deck.bands().any(|band| band == Select::Band(5)));
        let mut restarts = self.restarts;
        loop {
            let stop = cpu.run(self.limit - cpu.instructions);
            let ending = match (stop, cpu.halt_code()) {
                (Stop::Halt, Some(COMPILED)) => continue,
                (Stop::Halt, Some(STOPPED)) if restarts > 0 => {
                    restarts -= 1;
                    continue;
                }
                (Stop::Halt, Some(STOPPED)) => Ending::Stopped,
                (Stop::Halt, Some(FINISHED)) if !blames_reel(cpu, stop) => Ending::Finished,
                (Stop::EndOfCards, _) if has_data => Ending::EndOfData,
                (Stop::EndOfCards, _) => Ending::NoData,
                _ => Ending::Failed,
            };
            return (ending, stop);
        }
    }
}

/// Whether a line of the listing is an error message. Source and code start with a digit or a blank.
fn is_complaint(line: &str) -> bool {
    line.starts_with(|first: char| first.is_ascii_alphabetic())
        && !SUMMARY.iter().any(|start| line.starts_with(start))
}

/// Whether the compiler has come to its halt for a sound program. Switch 4 leaves that halt out, so
/// the test of the switch counts too, which the compiler makes with the halt's word in A.
fn has_compiled(cpu: &Processor) -> bool {
    const BCS: u64 = 38;
    cpu.latest.1.op() == BCS && cpu.registers.a.magnitude() == COMPILED
        || cpu.halt_code() == Some(COMPILED)
}

/// Whether a stop is the fault of a tape, and not of the program.
fn blames_reel(cpu: &Processor, stop: Stop) -> bool {
    match stop {
        Stop::MagneticTapeAlarm => cpu.latest.1.control() / 1000 == COMPILER_TAPE.into(),
        Stop::Halt => TAPE_FAULTS.iter().any(|fault| cpu.paper.text.trim_end().ends_with(fault)),
        _ => false,
    }
}
