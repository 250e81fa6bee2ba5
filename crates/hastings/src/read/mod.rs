//! Turns a pasted function into a program, with its own language's types, literals and promotions.
//!
//! Nothing is compiled or run natively. The text is cut into tokens (`lex`, `preprocess`), parsed
//! (`parse`), and followed with its argument unknown (`run`), which writes down the steps (`graph`).
//! `exact` gives the meaning of those steps without rounding, and `judge` their errors.
//!
//! The parser is our own. Tree-sitter, the one kept parser for all these languages, is written in C
//! and needs a C compiler for WebAssembly. The parsers in pure Rust serve one language each, so five
//! would be needed, with five trees to follow. And they want whole programs, where a paste lacks its
//! headers and so does not say which names are types.

mod exact;
mod graph;
mod head;
mod helpers;
mod judge;
mod language;
mod lex;
mod limits;
mod parse;
mod preprocess;
mod run;
mod source;
mod syntax;

pub(crate) use exact::Real;
pub(crate) use judge::{Figure, Verdict, judge, judge_formula};
pub(crate) use language::Language;
pub(crate) use run::Tolerance;
pub(crate) use source::{Source, formula};

use head::Meaning;

use crate::format::Format;
use crate::real::Exact;
use crate::routine::{About, Program, Routine};
use crate::{Error, Result};

/// A function that has been read.
#[derive(Clone, Debug)]
pub(crate) struct Code {
    pub name: String,
    pub line: usize,
    pub language: Language,
    pub program: Program,
    /// The same program, with an exit wherever the code has no defined result.
    pub guarded: Program,
    /// Its first result alone, which is NaN in the place of those exits. The prover reads this.
    poisoned: Program,
    /// Whatever had to be assumed, in words.
    pub assumptions: Vec<String>,
    /// The lines that are not read, with the reasons. An argument that reaches one gives NaN.
    pub unread: Vec<String>,
    /// Whether it is a function of two arguments, with one of them held fixed.
    pub is_slice: bool,
    /// Whether the text gives every type, so that the rounding is known.
    pub has_types: bool,
    /// The numbers that it uses, as they are written.
    pub literals: Vec<Literal>,
    /// What its argument and its result stand for, if they are integers and that is said.
    meanings: [Option<Meaning>; 2],
}

/// A number of the text.
#[derive(Clone, Debug)]
pub(crate) struct Literal {
    /// Its characters, without a sign or a suffix.
    pub written: String,
    pub value: Exact,
    /// Its place in bytes.
    pub at: usize,
    pub line: usize,
}

impl Code {
    /// How many of its numbers are long enough to say something.
    pub fn richness(&self) -> usize {
        self.literals.iter().filter(|literal| literal.value.size() > 8).count()
    }

    /// The routine, with its exits if it is to be `guarded`.
    pub fn routine(&self, guarded: bool) -> Result<Routine> {
        let program = if guarded { &self.guarded } else { &self.program };
        let mut about = About::new(&self.name, program.result_type().format(), Vec::new());
        about.summary = format!("It was read from {}.", self.language);
        let ports = [
            (program.argument_type(), &mut about.argument_type, &mut about.argument_scale),
            (program.result_type(), &mut about.result_type, &mut about.result_scale),
        ];
        for ((own, named, scale), meaning) in ports.into_iter().zip(self.meanings) {
            match meaning {
                Some(Meaning::Named(ty)) if !own.is_integer() || ty.bits() > own.width() => {
                    let error = Error::bad_input(format!(
                        "{ty} does not suit the {own} of `{}`",
                        self.name
                    ));
                    return Err(
                        error.with_help("name an integer type that is no wider than the code's")
                    );
                }
                Some(Meaning::Named(ty)) => (*named, *scale) = (Some(ty), ty.fractional_bits()),
                Some(Meaning::Scaled(bits)) => *scale = bits,
                None => {}
            }
        }
        if program.result_type().is_integer() {
            about.format = Format::Fixed(about.result_scale);
        }
        Routine::new(program.clone(), about)
    }
}

/// Why some code is not read.
#[derive(Clone, Debug)]
struct Refusal {
    /// The place in the text, in bytes.
    at: usize,
    message: String,
    is_limit: bool,
    /// Whether the cause may be that an undefined type was taken for a real number.
    needs_integer: bool,
    /// The name that has no meaning, if that is the cause.
    undefined: Option<syntax::Name>,
}

impl Refusal {
    fn new(at: usize, message: impl Into<String>) -> Self {
        Self { at, message: message.into(), is_limit: false, needs_integer: false, undefined: None }
    }

    fn limit(at: usize, message: impl Into<String>) -> Self {
        Self { is_limit: true, ..Self::new(at, message) }
    }
}
