use std::fmt::Write as _;
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use datatron::{Machine, Processor, Stop, disassemble};
use hastings::{Error, Result, text};
use serde_json::json;

use super::in_file;
use crate::output::{print, save};

const LIMIT: u64 = 100_000_000;
const TRACED_LIMIT: u64 = 100_000;

/// Load paper tapes, run the program, and print what the machine types
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  hastings datatron run --machine 220 primes.pt --switches zero-suppress"
)]
pub struct Args {
    /// 205 or 220
    #[arg(long)]
    machine: Machine,
    /// Tape images, strung together in one reader; - for standard input
    #[arg(required = true, value_name = "TAPE.pt")]
    tapes: Vec<PathBuf>,
    /// Switches to turn on, with commas between. Both machines: zero-suppress, tab, carriage,
    /// slow-reader. 205: skip, code-204, breakpoint=N, suppress, output-off, words-per-line=N,
    /// lines-per-group=N. 220: 0 to 9, new-line, map-memory, algol
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    switches: Vec<String>,
    /// Digits to key in when the program asks, with commas between words
    #[arg(long, value_name = "DIGITS", allow_hyphen_values = true)]
    keyboard: Vec<String>,
    /// Start here once the tape has loaded, however the tape ends
    #[arg(long, value_name = "ADDRESS", value_parser = clap::value_parser!(u16).range(..10_000))]
    start: Option<u16>,
    /// Press Start after each of the first N halts
    #[arg(long = "continue", value_name = "N", default_value_t = 0)]
    restarts: u64,
    /// Give up after this many instructions [default: 100000000, or 100000 with --trace]
    #[arg(long, value_name = "INSTRUCTIONS")]
    limit: Option<u64>,
    /// The size of the 220's memory, up to 10000 [default: 5000]
    #[arg(long, value_name = "WORDS")]
    memory: Option<usize>,
    /// Punch the 205's output, or what the 220 writes with PWR, into this file
    #[arg(long, value_name = "FILE")]
    punch: Option<PathBuf>,
    /// Show each instruction, and the registers after it
    #[arg(long)]
    trace: bool,
    /// Print the output, the stop, the cost and the registers as a JSON object
    #[arg(long)]
    json: bool,
}

/// Writes to standard error, where a failure has nowhere to be reported.
fn remark(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

impl Args {
    pub fn run(self) -> Result<ExitCode> {
        let mut processor = self.processor()?;
        let tapes = self.tapes.iter().map(text::read).collect::<Result<Vec<_>>>()?;
        for (path, tape) in self.tapes.iter().zip(&tapes) {
            if let Some(doubt) = processor.mount(tape) {
                remark(&format!("warning: {}: {doubt}\n", path.display()));
            }
        }
        processor.boot(self.start);
        let stop = self.operate(&mut processor)?;
        if let Some(path) = &self.punch {
            save(path, processor.take_punched())?;
        }
        self.report(&mut processor, stop)?;
        match processor.damage() {
            Some((tape, fault)) => Err(in_file(&self.tapes[tape], &tapes[tape], fault)),
            None => self.conclude(&processor, stop),
        }
    }

    fn processor(&self) -> Result<Processor> {
        let mut processor = Processor::new(self.machine);
        if let Some(words) = self.memory {
            processor.set_memory_size(words)?;
        }
        for name in self.switches.iter().flat_map(|list| list.split_whitespace()) {
            if name.eq_ignore_ascii_case("punch") {
                return Err(
                    Error::bad_input("the punch needs a file").with_help("give --punch FILE")
                );
            }
            processor.set_switch(name)?;
        }
        if let Some(path) = &self.punch {
            if path == "-" {
                return Err(Error::bad_input("standard output is the printer's, not the punch's")
                    .with_help("give --punch a file"));
            }
            processor.set_switch("punch")?;
        }
        self.keyboard.iter().try_for_each(|digits| processor.key(digits))?;
        Ok(processor)
    }

    /// Does the operator's job: presses Start as often as asked.
    fn operate(&self, processor: &mut Processor) -> Result<Stop> {
        let limit = self.limit.unwrap_or(if self.trace { TRACED_LIMIT } else { LIMIT });
        let mut restarts = self.restarts;
        loop {
            let left = limit - processor.instructions();
            let stop = if self.trace { self.traced(processor, left)? } else { processor.run(left) };
            match stop {
                Stop::Halt | Stop::Breakpoint | Stop::NormalisationLimit if restarts > 0 => {
                    restarts -= 1
                }
                _ => return Ok(stop),
            }
        }
    }

    fn traced(&self, processor: &mut Processor, limit: u64) -> Result<Stop> {
        let (mut lines, mut stop) = (String::new(), Stop::InstructionLimit);
        for step in 1..=limit {
            let before = processor.instructions();
            stop = processor.run(1);
            if processor.instructions() > before {
                let [a, r, b] = self.registers(processor);
                let flag = if processor.registers().overflow { "  overflow" } else { "" };
                let _ = writeln!(lines, "{:38}  A {a}  R {r}  B {b}{flag}", self.latest(processor));
            }
            let last = stop != Stop::InstructionLimit || step == limit;
            if last || lines.len() > 1 << 15 {
                let lines = std::mem::take(&mut lines);
                if self.json { remark(&lines) } else { print(lines)? }
            }
            if last {
                break;
            }
        }
        Ok(stop)
    }

    /// The last instruction: its address, its word and its meaning.
    fn latest(&self, processor: &Processor) -> String {
        let (address, word) = processor.latest_instruction();
        let from = address.map_or("tape".to_owned(), |address| format!("{address:04}"));
        format!("{from}  {word}  {}", disassemble(self.machine, word))
    }

    /// A, R and B. The 205's R has no sign digit.
    fn registers(&self, processor: &Processor) -> [String; 3] {
        let registers = processor.registers();
        let r =
            registers.r.to_string().split_off(usize::from(self.machine == Machine::Datatron205));
        [registers.a.to_string(), r, format!("{:04}", registers.b)]
    }

    fn report(&self, processor: &mut Processor, stop: Stop) -> Result<()> {
        let output = processor.take_printed();
        if !self.json {
            print(&output)?;
            if io::stdout().is_terminal() && !output.is_empty() && !output.ends_with('\n') {
                print("\n")?;
            }
            return Ok(());
        }
        let [a, r, b] = self.registers(processor);
        let object = json!({
            "output": output,
            "stop": stop.name(),
            "instructions": processor.instructions(),
            "seconds": format!("{:.6}", processor.seconds()),
            "registers": {"a": a, "r": r, "b": b, "p": format!("{:04}", processor.registers().p)},
        });
        print(format!("{object:#}\n"))
    }

    /// Says how the run ended. A stop that a sound program may come to is a success.
    fn conclude(&self, processor: &Processor, stop: Stop) -> Result<ExitCode> {
        let (count, seconds) = (processor.instructions(), processor.seconds());
        let mut message =
            format!("the {} {stop} after {count} instructions and {seconds:.3} s", self.machine);
        if count > 0 {
            message += &format!(", at {}", self.latest(processor).replace("  ", " "));
        }
        let help = match stop {
            Stop::Halt | Stop::Breakpoint | Stop::NormalisationLimit | Stop::Keyboard => None,
            Stop::EndOfTape if processor.latest_instruction().0.is_some() => None,
            Stop::EndOfTape => Some("if the tape does not start its program, give --start ADDRESS"),
            Stop::InstructionLimit => Some("if the program should end, raise --limit"),
            Stop::OutputLimit => Some("end the run sooner with --limit"),
            Stop::PaperTapeAlarm => Some("the one reader answers only as unit 1 and unit 10"),
            Stop::MagneticTapeAlarm | Stop::CardatronAlarm => {
                Some("no such unit is attached: use paper tape and the printer")
            }
            Stop::StorageAlarm => Some("if the program needs more words, raise --memory"),
            _ => Some("see what led to it with --trace"),
        };
        if let Some(help) = help {
            return Err(Error::unmet(message).with_help(help));
        }
        if !self.json {
            remark(&format!("{message}\n"));
            let waits = stop == Stop::EndOfTape && self.machine == Machine::Datatron205;
            if waits || stop == Stop::Keyboard {
                remark("help: key in what it asks for with --keyboard DIGITS\n");
            }
        }
        Ok(ExitCode::SUCCESS)
    }
}
