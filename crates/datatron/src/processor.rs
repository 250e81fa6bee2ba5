//! A machine as its operator sees it. The instructions are in `d205` and `b220`.

use std::cmp::Ordering;

use crate::paper::Paper;
use crate::peripherals::Units;
use crate::reader::Reader;
use crate::switches::Switches;
use crate::word::TEN;
use crate::{Assembly, Error, Machine, Stop, Word, b220, d205};

/// Addresses have four digits.
pub(crate) const ADDRESSES: u16 = 10_000;
const OUTPUT_LIMIT: usize = 16 << 20;

/// Carries on, or stops.
pub(crate) type Flow<T = ()> = Result<T, Stop>;

/// The registers and indicators. Each machine leaves the other's alone.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Registers {
    /// The accumulator.
    pub a: Word,
    /// Its extension to the right. On the 205 it has no sign, and the sign digit stays 0.
    pub r: Word,
    /// The index register, four digits.
    pub b: u16,
    /// The address of the next instruction, four digits.
    pub p: u16,
    /// The overflow indicator.
    pub overflow: bool,
    /// 205: the special counter, which counts the shifts of a normalisation.
    pub special_counter: u8,
    /// 205: the eight external switches. Bit 0 is the first, and 1 is closed.
    pub external_switches: u8,
    /// 220: the repeat indicator.
    pub repeat: bool,
    /// 220: how the register stood to memory in the last comparison.
    pub compare: Option<Ordering>,
    /// 220: whether an overflow stops the machine.
    pub stop_on_overflow: bool,
}

/// What a processor does next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Phase {
    Fetch,
    /// Executes an instruction that is already in the control register.
    Execute(Word),
    /// 220: obeys a control word from paper tape.
    Obey(Word),
    /// 220: obeys a control word from a card.
    ObeyCard(Word),
    /// 220: adds a word from the keyboard, if one has been keyed.
    Keyboard,
    /// 205: reads tape.
    Read,
}

/// A 205 or a 220, with a paper tape reader, a keyboard, a printer and a punch. A 220 can be given
/// magnetic tape, card equipment and line printers as well.
///
/// ```
/// use datatron::{Machine, Processor, Stop};
///
/// let mut processor = Processor::new(Machine::Burroughs220);
/// processor.mount("61000040100\n10090102\n0\n2HELLO\n60000300100");
/// processor.boot(None);
/// assert_eq!(processor.run(1000), Stop::Halt);
/// assert_eq!(processor.take_printed(), "HELLO");
/// ```
#[derive(Clone, Debug)]
pub struct Processor {
    machine: Machine,
    pub(crate) registers: Registers,
    pub(crate) memory: Vec<Word>,
    pub(crate) phase: Phase,
    /// Word times on the 205, microseconds on the 220.
    pub(crate) clock: u64,
    pub(crate) instructions: u64,
    pub(crate) latest: (Option<u16>, Word),
    alarm: Option<Stop>,
    /// Where to start once the tape has loaded.
    pub(crate) start: Option<u16>,
    pub(crate) switches: Switches,
    pub(crate) reader: Reader,
    pub(crate) keyboard: Reader,
    pub(crate) damage: Option<(usize, Error)>,
    pub(crate) paper: Paper,
    pub(crate) punched: String,
    pub(crate) loading: d205::Loading,
    pub(crate) flexowriter: d205::Flexowriter,
    pub(crate) units: Box<Units>,
}

impl Processor {
    /// A cleared machine, about to fetch from address 0. The 220 has 5,000 words of memory.
    pub fn new(machine: Machine) -> Self {
        let words = match machine {
            Machine::Datatron205 => d205::CELLS,
            Machine::Burroughs220 => 5000,
        };
        Self {
            machine,
            registers: Registers::default(),
            memory: vec![Word::ZERO; words],
            phase: Phase::Fetch,
            clock: 0,
            instructions: 0,
            latest: (None, Word::ZERO),
            alarm: None,
            start: None,
            switches: Switches::default(),
            reader: Reader::default(),
            keyboard: Reader::default(),
            damage: None,
            paper: Paper::default(),
            punched: String::new(),
            loading: d205::Loading::default(),
            flexowriter: d205::Flexowriter::default(),
            units: Box::default(),
        }
    }

    pub(crate) fn machine(&self) -> Machine {
        self.machine
    }

    /// Gives a 220 another size of memory.
    ///
    /// # Errors
    ///
    /// On a 205, or for a size outside 1 to 10,000 words.
    pub fn set_memory_size(&mut self, words: usize) -> Result<(), Error> {
        if self.machine == Machine::Datatron205 || !(1..=ADDRESSES.into()).contains(&words) {
            return Err(Error::new(format!("a {} cannot have {words} words", self.machine))
                .with_help("the 205's drum is fixed, and a 220 has up to 10000 words"));
        }
        self.memory.resize(words, Word::ZERO);
        Ok(())
    }

    /// Moves a switch or knob from its usual position.
    ///
    /// | Machine | Names |
    /// |---|---|
    /// | both | `zero-suppress`, `tab`, `carriage`, `punch`, `slow-reader` |
    /// | 205 | `skip`, `code-204`, `breakpoint=N`, `suppress`, `output-off`, `words-per-line=N`, `lines-per-group=N` |
    /// | 220 | `0` to `9`, `new-line`, `map-memory`, `algol` |
    ///
    /// # Errors
    ///
    /// If this machine has no such switch.
    pub fn set_switch(&mut self, name: &str) -> Result<(), Error> {
        self.switches.set(self.machine, name)
    }

    /// The registers and indicators.
    pub fn registers(&self) -> Registers {
        self.registers
    }

    /// Sets the registers by hand, resets any alarm, and makes the machine fetch from `p` next.
    /// Digits that a register does not have are dropped.
    pub fn set_registers(&mut self, registers: Registers) {
        let Registers { r, b, p, .. } = registers;
        let r = if self.machine == Machine::Datatron205 { r.with_sign(0) } else { r };
        self.registers = Registers { r, b: b % ADDRESSES, p: p % ADDRESSES, ..registers };
        (self.phase, self.alarm, self.start) = (Phase::Fetch, None, None);
        self.loading = d205::Loading::default();
        (self.units.cause, self.units.damage) = (None, None);
    }

    /// Presses the button that resets the overflow indicator. Unlike
    /// [`set_registers`](Self::set_registers), this leaves a read or a waiting instruction to go on.
    pub fn reset_overflow(&mut self) {
        self.registers.overflow = false;
    }

    fn cell(&self, address: u16) -> usize {
        match self.machine {
            Machine::Datatron205 if address < ADDRESSES => d205::cell(address),
            _ => address.into(),
        }
    }

    /// The word at an address, unless that is beyond the memory.
    pub fn read(&self, address: u16) -> Option<Word> {
        self.memory.get(self.cell(address)).copied()
    }

    /// Stores a word.
    ///
    /// # Errors
    ///
    /// If the address is beyond the memory.
    pub fn write(&mut self, address: u16, word: Word) -> Result<(), Error> {
        let cell = self.cell(address);
        let beyond = || {
            Error::new(format!("address {address:04} is beyond the memory"))
                .with_help("addresses end at 9999, and on a 220 at 4999 unless it is given more")
        };
        *self.memory.get_mut(cell).ok_or_else(beyond)? = word;
        Ok(())
    }

    /// Puts an assembled program in memory, without a tape, and moves to its start if it has one.
    ///
    /// # Errors
    ///
    /// If the program is for the other machine, or a word lies beyond the memory.
    pub fn load(&mut self, program: &Assembly) -> Result<(), Error> {
        if program.machine != self.machine {
            return Err(Error::new(format!("the program is for the {}", program.machine))
                .with_help(format!("assemble it for the {}", self.machine)));
        }
        program.words().try_for_each(|(address, word)| self.write(address, word))?;
        let p = program.start().unwrap_or(self.registers.p);
        self.set_registers(Registers { p, ..self.registers });
        Ok(())
    }

    /// Splices a `.pt` tape image to the end of what the reader holds.
    ///
    /// The 220 finds damage when it reads that far, as an alarm. What is returned here is a warning
    /// of the first line that the reader will take but may misread: on the 205 one with a digit in
    /// its remark, and on the 220 a number that ends in a space.
    pub fn mount(&mut self, image: &str) -> Option<Error> {
        match self.machine {
            Machine::Datatron205 => {
                // Without a digit, what follows the last line end is no word.
                let tail = |c: char| !c.is_ascii_digit() && c != '\n' && c != '\r';
                self.reader.mount(image.trim_end_matches(tail));
                d205::suspect_line(image)
            }
            Machine::Burroughs220 => {
                self.reader.mount(image);
                b220::tape::suspect_line(image)
            }
        }
    }

    /// Keys in digits, for the program to take when it asks. Commas or spaces part the words, and
    /// a minus before a word makes its sign digit 1. The 205 takes them once its tape has run out.
    ///
    /// # Errors
    ///
    /// If the text has anything else in it.
    pub fn key(&mut self, digits: &str) -> Result<(), Error> {
        let mut lines = String::new();
        for word in digits.split([',', ' ', '\t', '\r', '\n']).filter(|word| !word.is_empty()) {
            let unsigned = word.strip_prefix(['+', '-']).unwrap_or(word);
            let fits = unsigned == word || (1..=10).contains(&unsigned.len());
            if !fits || !unsigned.bytes().all(|byte| byte.is_ascii_digit()) {
                return Err(Error::new(format!("{} cannot be keyed", Error::quote(word)))
                    .with_help("give digits, with commas between words: 05110000000,42"));
            }
            let negative = word.starts_with('-');
            lines += &if negative { format!("1{unsigned:0>10}") } else { unsigned.to_owned() };
            lines.push('\n');
        }
        self.keyboard.mount(&lines);
        Ok(())
    }

    /// Presses Clear and sets the machine to load from its reader, as an operator did.
    ///
    /// With `start`, the program begins at that address, whether the tape ends by branching, by
    /// halting or by running out.
    pub fn boot(&mut self, start: Option<u16>) {
        self.set_registers(Registers::default());
        self.start = start;
        self.phase = Phase::Execute(match self.machine {
            Machine::Datatron205 => Word::ZERO,
            Machine::Burroughs220 => b220::tape::BOOTSTRAP,
        });
    }

    /// Presses Start, and runs until the machine stops or has obeyed `limit` more instructions.
    pub fn run(&mut self, limit: u64) -> Stop {
        if let Some(alarm) = self.alarm {
            return alarm;
        }
        let end = self.instructions.saturating_add(limit);
        let stop = loop {
            if self.instructions >= end {
                break Stop::InstructionLimit;
            }
            let flow = match (self.phase, self.machine) {
                (Phase::Fetch, _) if self.start.is_some() => self.finish_loading(),
                (Phase::Fetch, Machine::Datatron205) => d205::run(self, end),
                (Phase::Fetch, Machine::Burroughs220) => b220::run(self, end),
                (_, Machine::Datatron205) => d205::resume(self),
                (_, Machine::Burroughs220) => b220::resume(self),
            };
            match (flow, self.start) {
                (Ok(()), _) => {}
                // A halt that leaves the 205 reading is only a pause in its tape.
                (Err(Stop::Halt), Some(_)) if self.phase == Phase::Read => {}
                (Err(Stop::Halt | Stop::EndOfTape | Stop::EndOfCards), Some(p)) => {
                    self.set_registers(Registers { p, ..self.registers });
                }
                (Err(stop), _) => break stop,
            }
        };
        let out_of_tape = stop == Stop::EndOfTape && self.machine == Machine::Burroughs220;
        self.alarm = Some(stop).filter(|stop| stop.is_alarm() || out_of_tape);
        stop
    }

    /// Stops a tape from starting its program, but lets its loader run.
    fn finish_loading(&mut self) -> Flow {
        if self.machine == Machine::Burroughs220 && b220::tape::is_loading(self) {
            return b220::run(self, self.instructions + 1);
        }
        Err(Stop::Halt)
    }

    /// The instructions fetched from memory or obeyed from tape or cards so far, halts included.
    pub fn instructions(&self) -> u64 {
        self.instructions
    }

    /// The last of those, with its address unless it came from tape or a card.
    pub fn latest_instruction(&self) -> (Option<u16>, Word) {
        self.latest
    }

    /// The ten digits by which a 220's halt is known: those of its C register. None on a 205, or
    /// unless the latest instruction was a halt.
    pub fn halt_code(&self) -> Option<u64> {
        let halted = self.machine == Machine::Burroughs220 && self.latest.1.op() == 0;
        (halted && self.instructions > 0).then(|| b220::control_register(self))
    }

    /// The original machine's time so far: word times on the 205, microseconds on the 220.
    pub fn clock(&self) -> u64 {
        self.clock
    }

    /// Sets the clock, and with it the position of the 205's drum, which turns in 200 word times.
    pub fn set_clock(&mut self, time: u32) {
        self.clock = time.into();
    }

    /// The clock in seconds.
    pub fn seconds(&self) -> f64 {
        let rate = match self.machine {
            Machine::Datatron205 => d205::WORD_TIMES_A_SECOND,
            Machine::Burroughs220 => TEN[6],
        };
        self.clock as f64 / rate as f64
    }

    /// Tears off what has been printed.
    pub fn take_printed(&mut self) -> String {
        self.paper.tear_off()
    }

    /// Tears off what has been punched, as a `.pt` image.
    pub fn take_punched(&mut self) -> String {
        std::mem::take(&mut self.punched)
    }

    /// The damage that raised the paper tape alarm: which tape, counted from 0, and where.
    pub fn damage(&self) -> Option<(usize, &Error)> {
        self.damage.as_ref().map(|(tape, error)| (*tape, error))
    }

    /// Stops a program that would fill the memory of the host with its output.
    pub(crate) fn check_output(&self) -> Flow {
        let lines: usize = self.units.outputs.values().map(|output| output.text.len()).sum();
        let full = self.paper.text.len() + self.punched.len() + lines > OUTPUT_LIMIT;
        if full { Err(Stop::OutputLimit) } else { Ok(()) }
    }
}
