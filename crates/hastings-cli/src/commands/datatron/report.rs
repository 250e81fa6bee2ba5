//! What a run printed, and the state in which it left the machine.

use std::io::{self, IsTerminal};

use datatron::{Machine, Processor, Stop, disassemble};
use hastings::Result;
use serde_json::{Value, json};

use super::devices::Lines;
use crate::output::print;

/// The last instruction: its address, its word and its meaning.
pub fn latest(machine: Machine, processor: &Processor) -> String {
    let (address, word) = processor.latest_instruction();
    let medium = if processor.latest_is_from_card() { "card" } else { "tape" };
    let from = address.map_or(medium.to_owned(), |address| format!("{address:04}"));
    format!("{from}  {word}  {}", disassemble(machine, word))
}

/// A, R and B. The 205's R has no sign digit.
pub fn registers(machine: Machine, processor: &Processor) -> [String; 3] {
    let registers = processor.registers();
    let r = registers.r.to_string().split_off(usize::from(machine == Machine::Datatron205));
    [registers.a.to_string(), r, format!("{:04}", registers.b)]
}

/// How and where the machine stopped, in words.
pub fn stopped(machine: Machine, processor: &Processor, stop: Stop) -> String {
    let (count, seconds) = (processor.instructions(), processor.seconds());
    let mut message = format!("{stop} after {count} instructions and {seconds:.3} s");
    if count > 0 {
        message += &format!(", at {}", latest(machine, processor).replace("  ", " "));
    }
    message.extend(processor.alarm_cause().map(|cause| format!(": {cause}")));
    message
}

/// Shows the line printer's paper, and then the typewriter's.
pub fn print_text(printed: &str, typed: &str) -> Result<()> {
    print([printed, typed].concat())?;
    if io::stdout().is_terminal() && !typed.is_empty() && !typed.ends_with('\n') {
        print("\n")?;
    }
    Ok(())
}

/// The JSON object. `lines` are those of a 220 that has its line printer and card punch.
pub fn object(
    machine: Machine,
    processor: &mut Processor,
    stop: Stop,
    lines: Option<Lines>,
) -> Value {
    let [a, r, b] = registers(machine, processor);
    let mut object = json!({
        "output": processor.take_printed(),
        "stop": stop.name(),
        "instructions": processor.instructions(),
        "seconds": format!("{:.6}", processor.seconds()),
        "registers": {"a": a, "r": r, "b": b, "p": format!("{:04}", processor.registers().p)},
    });
    if let Some(Lines { printer, cards }) = lines {
        object["printer"] = printer.into();
        object["cards"] = cards.into();
        if let Some(code) = processor.halt_code() {
            object["registers"]["c"] = format!("{code:010}").into();
        }
    }
    object
}
