//! One instruction with the state before it, as JSON, and the outcome that a processor gives.

use std::cmp::Ordering;
use std::error::Error;

use datatron::{Machine, Processor, Registers, Stop, Word};
use serde_json::{Map, Value, json};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const COMPARISONS: [(&str, Option<Ordering>); 4] = [
    ("none", None),
    ("low", Some(Ordering::Less)),
    ("equal", Some(Ordering::Equal)),
    ("high", Some(Ordering::Greater)),
];

/// Sets the outcome fields of a vector, whether or not it has them.
pub fn complete(machine: Machine, vector: &mut Value) -> Result<()> {
    let outcome = match machine {
        Machine::Datatron205 => outcome_205(vector)?,
        Machine::Burroughs220 => outcome_220(vector)?,
        _ => return Err(format!("the {machine} has no form of vector").into()),
    };
    for (name, value) in outcome {
        vector[name] = value;
    }
    Ok(())
}

fn text<'a>(object: &'a Value, name: &str) -> Result<&'a str> {
    Ok(object[name].as_str().ok_or_else(|| format!("the string `{name}` is missing"))?)
}

fn number(object: &Value, name: &str) -> Result<u64> {
    Ok(object[name].as_u64().ok_or_else(|| format!("the number `{name}` is missing"))?)
}

/// A processor with these registers and memory, and `instruction` next to be fetched.
fn prepare(
    machine: Machine,
    registers: Registers,
    memory: &Value,
    instruction: &str,
) -> Result<Processor> {
    let mut processor = Processor::new(machine);
    processor.set_registers(registers);
    for address in memory.as_object().into_iter().flat_map(Map::keys) {
        processor.write(address.parse()?, text(memory, address)?.parse()?)?;
    }
    processor.write(registers.p, instruction.parse()?)?;
    Ok(processor)
}

fn step(processor: &mut Processor) -> Option<&'static str> {
    Some(processor.run(1)).filter(|&stop| stop != Stop::InstructionLimit).map(Stop::name)
}

fn cells(processor: &Processor, addresses: impl Iterator<Item = u16>) -> Value {
    let cell = |address| Some((format!("{address:04}"), processor.read(address)?.to_string()));
    addresses.filter_map(cell).collect()
}

fn outcome_205(vector: &Value) -> Result<Vec<(&'static str, Value)>> {
    let state = &vector["pre"];
    let mut registers = Registers::default();
    registers.p = text(state, "pc")?.parse()?;
    registers.a = text(state, "A")?.parse()?;
    registers.r = Word::new(0, text(state, "R")?.parse()?);
    registers.b = text(state, "B")?.parse()?;
    registers.special_counter = number(state, "SC")?.try_into()?;
    registers.overflow = number(state, "ovf")? == 1;
    let mut before =
        prepare(Machine::Datatron205, registers, &vector["mem"], text(vector, "ins")?)?;
    before.set_clock(number(vector, "drum")?.try_into()?);

    let mut after = before.clone();
    let stop = step(&mut after);
    let registers = after.registers();
    let state = json!({
        "pc": format!("{:04}", registers.p),
        "A": registers.a.to_string(),
        "R": format!("{:010}", registers.r.magnitude()),
        "B": format!("{:04}", registers.b),
        "SC": registers.special_counter,
        "ovf": u8::from(registers.overflow),
    });
    let all = (0..4020).chain(5000..5020).chain(6000..6020).chain(7000..7020);
    let wrote = cells(&after, all.filter(|&address| after.read(address) != before.read(address)));
    let time = after.clock() - before.clock();
    Ok(vec![("post", state), ("wrote", wrote), ("stop", json!(stop)), ("wt", json!(time))])
}

fn outcome_220(vector: &Value) -> Result<Vec<(&'static str, Value)>> {
    let state = &vector["before"];
    let mut registers = Registers::default();
    registers.a = text(state, "a")?.parse()?;
    registers.r = text(state, "r")?.parse()?;
    registers.b = text(state, "b")?.parse()?;
    registers.p = text(state, "p")?.parse()?;
    registers.overflow = number(state, "overflow")? == 1;
    registers.repeat = number(state, "repeat")? == 1;
    registers.stop_on_overflow = number(state, "soh")? == 1;
    let compare = COMPARISONS.iter().find(|(name, _)| state["compare"] == *name);
    registers.compare = compare.ok_or("`compare` is not none, low, equal or high")?.1;
    let before = prepare(Machine::Burroughs220, registers, &state["mem"], text(vector, "word")?)?;

    let mut after = before.clone();
    for (switch, _) in text(vector, "switches")?.match_indices('1') {
        after.set_switch(&switch.to_string())?;
    }
    let stop = step(&mut after).unwrap_or_default();
    let registers = after.registers();
    let named =
        state["mem"].as_object().into_iter().flat_map(Map::keys).flat_map(|key| key.parse());
    let changed = (0..5000).filter(|&address| after.read(address) != before.read(address));
    let state = json!({
        "a": registers.a.to_string(),
        "r": registers.r.to_string(),
        "b": format!("{:04}", registers.b),
        "p": format!("{:04}", registers.p),
        "overflow": u8::from(registers.overflow),
        "repeat": u8::from(registers.repeat),
        "compare": COMPARISONS.iter().find(|(_, order)| *order == registers.compare).map(|c| c.0),
        "soh": u8::from(registers.stop_on_overflow),
        "mem": cells(&after, named.chain(changed)),
    });
    Ok(vec![("after", state), ("stop", json!(stop)), ("us", json!(after.clock()))])
}
