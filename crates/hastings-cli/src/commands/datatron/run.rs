use std::fmt::Write as _;
use std::path::PathBuf;
use std::process::ExitCode;

use datatron::{Machine, Processor, Stop};
use hastings::{Error, Result, text};
use serde_json::{Value, json};

use super::devices::Devices;
use super::{LIMIT, in_file, remark, report, warn};
use crate::commands::shared::watched;
use crate::output::{print, save};

const TRACED_LIMIT: u64 = 100_000;
const HALTS_NOTED: usize = 1000;

/// Load paper tapes or cards, run the program, and print what the machine types and prints
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  hastings datatron run --machine 220 primes.pt --switches zero-suppress"
)]
pub struct Args {
    /// 205 or 220
    #[arg(long)]
    machine: Machine,
    /// Tape images, strung together in one reader; - for standard input
    #[arg(required_unless_present = "decks", value_name = "TAPE.pt")]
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
    #[command(flatten)]
    devices: Devices,
}

impl Args {
    pub fn run(self) -> Result<ExitCode> {
        let tapes = self.tapes.iter().map(|tape| (tape.as_path(), false));
        let punch = self.punch.as_deref().map(|punch| (punch, true));
        let mut processor = self.processor()?;
        if self.devices.are_attached() {
            self.devices.check(&tapes.chain(punch).collect::<Vec<_>>())?;
        }
        let decks = self.devices.attach(&mut processor)?;
        let tapes = self.tapes.iter().map(text::read).collect::<Result<Vec<_>>>()?;
        for (path, tape) in self.tapes.iter().zip(&tapes) {
            processor.mount(tape).inspect(|doubt| warn(path, doubt));
        }
        if tapes.is_empty() {
            processor.boot_from_cards(self.start);
        } else {
            processor.boot(self.start);
        }

        // A trace is its own sign of progress.
        let mut operate = || self.operate(&mut processor);
        let (stop, halts) = if self.trace { operate() } else { watched(operate) }?;
        if let Some(path) = &self.punch {
            save(path, processor.take_punched())?;
        }
        let damage = match (processor.damage(), processor.deck_damage()) {
            (Some((tape, fault)), _) => Some(in_file(&self.tapes[tape], &tapes[tape], fault)),
            (_, Some((deck, fault))) => {
                Some(in_file(&self.devices.decks[deck], &decks[deck], fault))
            }
            _ => None,
        };
        // A run that bad input cut short leaves the reels' files as they were.
        if damage.is_none() {
            self.devices.products.save_reels(&processor)?;
        }
        self.report(&mut processor, stop, halts)?;
        damage.map_or_else(|| self.conclude(&processor, stop), Err)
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

    /// Does the operator's job: presses Start as often as asked, and notes the first halts.
    fn operate(&self, processor: &mut Processor) -> Result<(Stop, Vec<Value>)> {
        let limit = self.limit.unwrap_or(if self.trace { TRACED_LIMIT } else { LIMIT });
        let (mut restarts, mut halts) = (self.restarts, Vec::new());
        loop {
            let left = limit - processor.instructions();
            let stop = if self.trace { self.traced(processor, left)? } else { processor.run(left) };
            if let Some(code) = processor.halt_code().filter(|_| stop == Stop::Halt)
                && halts.len() < HALTS_NOTED
            {
                let c = format!("{code:010}");
                halts.push(json!({"c": c, "instructions": processor.instructions()}));
            }
            match stop {
                Stop::Halt | Stop::Breakpoint | Stop::NormalisationLimit if restarts > 0 => {
                    restarts -= 1
                }
                _ => return Ok((stop, halts)),
            }
        }
    }

    fn traced(&self, processor: &mut Processor, limit: u64) -> Result<Stop> {
        let (mut lines, mut stop) = (String::new(), Stop::InstructionLimit);
        for step in 1..=limit {
            let before = processor.instructions();
            stop = processor.run(1);
            if processor.instructions() > before {
                let [a, r, b] = report::registers(self.machine, processor);
                let latest = report::latest(self.machine, processor);
                let flag = if processor.registers().overflow { "  overflow" } else { "" };
                let _ = writeln!(lines, "{latest:38}  A {a}  R {r}  B {b}{flag}");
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

    fn report(&self, processor: &mut Processor, stop: Stop, halts: Vec<Value>) -> Result<()> {
        let products = &self.devices.products;
        let lines = products.take_lines(processor)?;
        if !self.json {
            return report::print_text(products.unsaved(&lines), &processor.take_printed());
        }
        let is_equipped = self.devices.are_attached();
        let mut object =
            report::object(self.machine, processor, stop, is_equipped.then_some(lines));
        if is_equipped {
            object["halts"] = halts.into();
        }
        print(format!("{object:#}\n"))
    }

    /// Says how the run ended. A stop that a sound program may come to is a success.
    fn conclude(&self, processor: &Processor, stop: Stop) -> Result<ExitCode> {
        let message =
            format!("the {} {}", self.machine, report::stopped(self.machine, processor, stop));
        let help = match stop {
            Stop::Halt | Stop::Breakpoint | Stop::NormalisationLimit | Stop::Keyboard => None,
            Stop::EndOfTape | Stop::EndOfCards if processor.latest_instruction().0.is_some() => {
                None
            }
            Stop::EndOfCards => {
                Some("if the deck does not start its program, give --start ADDRESS")
            }
            Stop::EndOfTape => Some("if the tape does not start its program, give --start ADDRESS"),
            Stop::InstructionLimit => Some("if the program should end, raise --limit"),
            Stop::OutputLimit => Some("end the run sooner with --limit"),
            Stop::PaperTapeAlarm => Some("the one reader answers only as unit 1 and unit 10"),
            Stop::MagneticTapeAlarm => Some(
                "mount each reel with --reel: formatted to overwrite, blank for initial writes",
            ),
            Stop::CardatronAlarm => Some(
                "--deck attaches input unit 1, --card-punch output unit 1 and --printer unit 2",
            ),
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
