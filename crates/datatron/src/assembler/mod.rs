//! The assemblers: EASY cards for the 205, BALGOL library cards for the 220, and one free layout
//! for both.

mod easy;
mod layout;
mod mnemonics;
mod operands;
mod program;
mod statement;
mod token;

use std::collections::BTreeMap;
use std::fmt::Write;

pub use mnemonics::disassemble;

use crate::reader::clean;
use crate::{Error, Machine, Word, b220, d205};

const LARGEST_SOURCE: usize = 4_000_000;

/// Assembles a program, from card images or in the free layout.
///
/// ```
/// use datatron::{Machine, assemble};
///
/// let program = assemble(Machine::Burroughs220, "LOCN 300\nGO: CAD +1.5\nHLT")?;
/// let words: Vec<String> = program.words().map(|(_, word)| word.to_string()).collect();
/// assert_eq!(words, ["00000100302", "00000000000", "05115000000"]);
/// assert_eq!(program.label("GO"), Some(300));
/// # Ok::<(), datatron::Error>(())
/// ```
///
/// # Errors
///
/// At the first fault in the source, with its line and column.
pub fn assemble(machine: Machine, source: &str) -> Result<Assembly, Error> {
    if source.len() > LARGEST_SOURCE {
        return Err(Error::new("the source is larger than the limit of 4 MB")
            .with_help("a program has at most 10000 words: is this the right file?"));
    }
    let source = clean(source);
    let mut program = program::Program::new(machine);
    let on_cards = layout::is_on_cards(machine, &source);
    // An empty card makes a word, but empty lines at the end of a file are not meant as cards.
    let mut lines = source.trim_end().lines().zip(1..);
    let mut titles = on_cards;
    while let Some((line, number)) = lines.next().filter(|_| !program.has_ended()) {
        titles &= layout::is_title(line);
        match machine {
            _ if !on_cards => layout::free(machine, line, number)?.add_to(&mut program)?,
            Machine::Datatron205 => easy::add_card(&mut program, line, number)?,
            Machine::Burroughs220 if titles => {}
            Machine::Burroughs220 => {
                layout::card(line, number, &mut lines)?.add_to(&mut program)?
            }
        }
    }
    program.finish(source)
}

/// A word of a program.
#[derive(Clone, Debug)]
struct Placed {
    address: u16,
    word: Word,
    origin: Origin,
}

/// Why a word is in a program.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Origin {
    Line(usize),
    Literal,
    /// 220: a label that is used and never defined gets a work word.
    Undefined(String),
}

/// An assembled program.
#[derive(Clone, Debug)]
pub struct Assembly {
    pub(crate) machine: Machine,
    source: String,
    placed: Vec<Placed>,
    labels: BTreeMap<String, u16>,
    start: Option<u16>,
}

impl Assembly {
    /// Each address that the program fills, in rising order, with the word last put there.
    pub fn words(&self) -> impl Iterator<Item = (u16, Word)> + use<> {
        let words = self.placed.iter().map(|placed| (placed.address, placed.word));
        words.collect::<BTreeMap<_, _>>().into_iter()
    }

    /// The value of a label.
    pub fn label(&self, name: &str) -> Option<u16> {
        self.labels.get(&name.to_ascii_uppercase()).copied()
    }

    /// Where the program starts: at the operand of `FINI`, nowhere if `FINI` has none, and
    /// otherwise at the first instruction.
    pub fn start(&self) -> Option<u16> {
        self.start
    }

    /// A `.pt` tape image that loads the program and branches to its start. Without a start, the
    /// tape runs on into the next one in the reader.
    pub fn tape(&self) -> String {
        let words: Vec<_> = self.words().collect();
        match self.machine {
            Machine::Datatron205 => d205::tape::punch(&words, self.start),
            Machine::Burroughs220 => b220::tape::punch(&words, self.start),
        }
    }

    /// The source, with the address and the word that each line made to its left.
    pub fn listing(&self) -> String {
        let mut listing = String::new();
        let mut row = |placed: Option<&Placed>, text: &str| {
            let made = placed.map_or(String::new(), |Placed { address, word, .. }| {
                let (sign, control) = (word.sign(), word.control());
                format!("{address:04}  {sign} {control:04} {:02} {:04}", word.op(), word.address())
            });
            let _ = writeln!(listing, "{}", format!("{made:23}{text}").trim_end());
        };
        let mut placed = self.placed.iter().peekable();
        for (text, number) in self.source.lines().zip(1..) {
            let line = Origin::Line(number);
            let mut made = std::iter::from_fn(|| placed.next_if(|word| word.origin == line));
            row(made.next(), text);
            made.for_each(|word| row(Some(word), ""));
        }
        for word in placed {
            match &word.origin {
                Origin::Undefined(name) => row(Some(word), &format!("; {name}, never defined")),
                _ => row(Some(word), ""),
            }
        }
        listing
    }
}
