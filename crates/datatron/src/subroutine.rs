//! Calling a subroutine on a processor, as a program of the time did.

use crate::{Assembly, Error, Machine, Processor, Stop, Word, assemble};

/// A call that takes more instructions than this is taken to be stuck.
const LONGEST_CALL: u64 = 100_000;
/// Where the 205's caller goes on: a block after the calling jump at address 0.
const RETURN_205: u16 = 20;
/// The words below this address belong to the caller.
const CALLER: u16 = 40;

/// The end of a source, from this label on, is shared by a library and belongs to no one routine.
const SHARED: &str = "SHARED";

macro_rules! source {
    ($($file:literal),+) => { concat!($(include_str!(concat!("../routines/", $file, ".asm"))),+) };
}

/// A function of one word, in assembly. Argument and result are in A.
///
/// On the 205 the caller puts its return address in B and block-jumps to the entry. On the 220 it
/// stores the return address with STP, and branches to the entry. The STP goes to the word
/// labelled `EXIT`, or if there is none to the entry word itself.
///
/// ```
/// use datatron::{Subroutine, Word};
///
/// let sine = Subroutine::historic("clevite-sin").expect("it is in the library");
/// let call = sine.call(Word::from_decimal("30")?);
/// assert_eq!(call.result.map(Word::to_decimal).as_deref(), Ok("0.49999998"));
/// # Ok::<(), datatron::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Subroutine {
    machine: Machine,
    source: String,
    assembly: Assembly,
    entry: u16,
}

/// What a call of a [`Subroutine`] gave, and what it cost.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Call {
    /// The result, or after an error exit what the machine printed or how it stopped.
    pub result: Result<Word, String>,
    /// The instructions obeyed. On the 205 they include the calling jump.
    pub instructions: u64,
    /// The original machine's time for them.
    pub seconds: f64,
}

impl Subroutine {
    /// Assembles a subroutine whose entry has the label `entry`.
    ///
    /// # Errors
    ///
    /// If the source has a fault, lacks the label, or puts a word below address 0040.
    pub fn new(machine: Machine, source: &str, entry: &str) -> Result<Self, Error> {
        let assembly = assemble(machine, source)?;
        let missing = || Error::new(format!("the source has no label {}", Error::quote(entry)));
        let entry = assembly.label(entry).ok_or_else(missing)?;
        if assembly.words().any(|(address, _)| address < CALLER) {
            return Err(Error::new("the subroutine lies where its caller does")
                .with_help("start it with LOCN 1000"));
        }
        Processor::new(machine).load(&assembly)?;
        Ok(Self { machine, source: source.to_owned(), assembly, entry })
    }

    /// One of nine routines, coded afresh to give the originals' results digit for digit.
    ///
    /// The name is `balgol` (the 220's compiler library), `clevite` (Donald Knuth's, for the 205)
    /// or `algol205` (Tom Sawyer's reconstruction), followed by `-sin`, `-cos` or `-sqrt`.
    pub fn historic(name: &str) -> Option<Self> {
        use Machine::{Burroughs220, Datatron205};
        let (library, function) = name.split_once('-')?;
        let (machine, source) = match (library, function) {
            ("balgol", "sin") => (Burroughs220, source!("balgol-sin", "balgol-error")),
            ("balgol", "cos") => {
                (Burroughs220, source!("balgol-sin", "balgol-cos", "balgol-error"))
            }
            ("balgol", "sqrt") => (Burroughs220, source!("balgol-sqrt", "balgol-error")),
            ("clevite", "sin" | "cos") => (Datatron205, source!("clevite-sin", "knuth-sin")),
            ("clevite", "sqrt") => (Datatron205, source!("clevite-sqrt", "knuth-sqrt")),
            ("algol205", "sin" | "cos") => (Datatron205, source!("algol205-sin", "knuth-sin")),
            ("algol205", "sqrt") => (Datatron205, source!("algol205-sqrt", "knuth-sqrt")),
            _ => return None,
        };
        Self::new(machine, source, function).ok()
    }

    /// The assembly source.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// The assembled program.
    pub fn assembly(&self) -> &Assembly {
        &self.assembly
    }

    /// The size in words: instructions, constants and work words. Scratch cells in the 205's loops
    /// are not counted, nor is anything from a label `SHARED` on.
    pub fn words(&self) -> usize {
        let end = self.assembly.label(SHARED).unwrap_or(u16::MAX);
        self.assembly.words().filter(|&(address, _)| address < end).count()
    }

    /// Runs the subroutine on a fresh machine.
    pub fn call(&self, argument: Word) -> Call {
        let mut cpu = Processor::new(self.machine);
        for (address, word) in self.assembly.words().chain(self.caller()) {
            // Every address was checked when the subroutine was made.
            let _ = cpu.write(address, word);
        }
        (cpu.registers.a, cpu.registers.b) = (argument, RETURN_205);
        let back = match self.machine {
            Machine::Datatron205 => Word::instruction(0, 0, 8, RETURN_205),
            Machine::Burroughs220 => {
                cpu.run(2);
                (cpu.instructions, cpu.clock) = (0, 0);
                Word::instruction(0, 0, 0, 2)
            }
        };
        // One instruction at a time, to leave the caller's halt out of the cost.
        let (stop, instructions, seconds) = loop {
            let (instructions, seconds) = (cpu.instructions, cpu.seconds());
            match cpu.run(1) {
                Stop::InstructionLimit if instructions < LONGEST_CALL => {}
                stop => break (stop, instructions, seconds),
            }
        };
        let printed = cpu.take_printed();
        let result = match (stop, cpu.latest.1) {
            _ if !printed.is_empty() => Err(printed.trim_end().to_owned()),
            (Stop::Halt, halt) if halt == back => Ok(cpu.registers.a),
            (Stop::Halt, halt) => Err(format!("the machine halts, showing {:04}", halt.address())),
            (Stop::EndOfTape, _) => {
                Err("the machine jumps to where there is no program".to_owned())
            }
            _ => Err(format!("the machine {stop}")),
        };
        Call { result, instructions, seconds }
    }

    /// A program that calls the subroutine, and halts showing the address it came back to.
    fn caller(&self) -> Vec<(u16, Word)> {
        let word = |op, address| Word::instruction(0, 0, op, address);
        match self.machine {
            Machine::Datatron205 => {
                vec![(0, word(30, self.entry)), (RETURN_205, word(8, RETURN_205))]
            }
            Machine::Burroughs220 => {
                let exit = self.assembly.label("EXIT").unwrap_or(self.entry);
                vec![(0, word(44, exit)), (1, word(30, self.entry)), (2, word(0, 2))]
            }
        }
    }
}
