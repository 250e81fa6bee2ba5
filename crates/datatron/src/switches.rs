//! The switches and knobs of the consoles and their printers.

use crate::{Error, Machine};

/// What a printer puts after a number.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Separator {
    #[default]
    Space,
    Tab,
    NewLine,
}

/// Every setting, in its usual position by default.
#[derive(Clone, Debug, Default)]
pub(crate) struct Switches {
    /// 220: bit n is program switch n.
    pub program: u16,
    /// 205: the bit of the fourth control digit that stops the machine, or 0.
    pub breakpoint: u64,
    pub skip: bool,
    pub code_204: bool,
    pub suppress: bool,
    pub output_off: bool,
    /// 205: turns grouping on, if not 0.
    pub words_per_line: u32,
    pub lines_per_group: u32,
    pub map_memory: bool,
    /// 220: print `) + ( =` for the lozenge and `& % #`.
    pub algol: bool,
    pub zero_suppress: bool,
    pub separator: Separator,
    pub punch: bool,
    pub slow_reader: bool,
    /// Lines are as long as the printer's carriage, and no longer.
    pub carriage: bool,
}

const COMMON: &str = "zero-suppress, tab, carriage, punch, slow-reader";

impl Switches {
    pub fn set(&mut self, machine: Machine, name: &str) -> Result<(), Error> {
        use Machine::{Burroughs220, Datatron205};
        let lower = name.trim().to_ascii_lowercase().replace('_', "-");
        let (key, count) = match lower.split_once('=') {
            Some((key, count)) => (key, Some(count.parse::<u32>().unwrap_or(0))),
            None => (lower.as_str(), None),
        };
        match (machine, key, count) {
            (_, "zero-suppress", None) => self.zero_suppress = true,
            (_, "tab", None) => self.separator = Separator::Tab,
            (_, "carriage", None) => self.carriage = true,
            (_, "punch", None) => self.punch = true,
            (_, "slow-reader", None) => self.slow_reader = true,
            (Datatron205, "skip", None) => self.skip = true,
            (Datatron205, "code-204", None) => self.code_204 = true,
            (Datatron205, "suppress", None) => self.suppress = true,
            (Datatron205, "output-off", None) => self.output_off = true,
            (Datatron205, "breakpoint", Some(bit @ (1 | 2 | 4))) => self.breakpoint = bit.into(),
            (Datatron205, "words-per-line", Some(count @ 1..)) => self.words_per_line = count,
            (Datatron205, "lines-per-group", Some(count @ 1..)) => self.lines_per_group = count,
            (Burroughs220, "new-line", None) => self.separator = Separator::NewLine,
            (Burroughs220, "map-memory", None) => self.map_memory = true,
            (Burroughs220, "algol", None) => self.algol = true,
            (Burroughs220, _, None) if matches!(key.as_bytes(), [b'0'..=b'9']) => {
                self.program |= 1 << (key.as_bytes()[0] - b'0');
            }
            _ => return Err(unknown(machine, name)),
        }
        Ok(())
    }
}

fn unknown(machine: Machine, name: &str) -> Error {
    let own = match machine {
        Machine::Datatron205 => {
            "skip, code-204, breakpoint=1|2|4, suppress, output-off, words-per-line=N, \
             lines-per-group=N"
        }
        Machine::Burroughs220 => "0 to 9, new-line, map-memory, algol",
    };
    Error::new(format!("the {machine} has no switch {}", Error::quote(name)))
        .with_help(format!("its switches are {own}, {COMMON}"))
}
