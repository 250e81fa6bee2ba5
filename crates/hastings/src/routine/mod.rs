//! Routines: short straight-line programs over machine numbers, and their bit-exact interpreter.
//!
//! One definition is evaluated, traced, measured, bounded and turned into code, so what was
//! measured is what the user pastes.
//!
//! ```
//! use hastings::routine::Routine;
//!
//! let file = hastings::catalog::load("clevite-sin")?.to_json();
//! let routine = Routine::from_json(&file)?;
//! let results = routine.run(routine.argument("30")?).expect("it has no error exit");
//! assert!((results[0].to_f64() - 0.5).abs() < 1e-7);
//! # Ok::<(), hastings::Error>(())
//! ```

mod about;
pub(crate) mod assembly;
mod builder;
mod call;
mod cost;
mod decimal;
mod doubles;
mod file;
mod horner;
mod kernels;
mod machine;
mod narrow;
mod number;
mod op;
mod ordinal;
pub(crate) mod passes;
mod plan;
mod program;
mod scalar;
#[cfg(test)]
pub(crate) mod tests;
mod trace;
mod types;
pub(crate) mod vector;
mod word;

pub(crate) use about::{About, Claims, ErrorParts, Function, Measured, Seen, figure};
pub use about::{Proved, Unit};
pub(crate) use assembly::{Line, Listing};
pub(crate) use builder::{Builder, TableId};
pub(crate) use call::Call;
pub use cost::Cost;
pub(crate) use decimal::{Decimal, Parts};
pub(crate) use machine::Machine;
pub use number::Number;
pub(crate) use number::Port;
pub(crate) use op::Op;
pub(crate) use plan::{Branch, Node};
pub(crate) use program::{MAX_STEPS, Program, Step, Table, Value};
pub(crate) use scalar::compare;
pub(crate) use scalar::fold;
pub use trace::TraceLine;
pub(crate) use types::Type;
pub(crate) use word::WordOp;

use crate::approximation::Approximation;
use crate::expr::Interval;
use crate::format::{Format, IntegerType};
use crate::{Error, Result};

/// The remark of a routine that clamps its argument.
pub(crate) const CLAMPS: &str = "An argument outside the range counts as the nearer end.";

/// The most fractional bits of an argument or a result.
const MAX_SCALE: u32 = 126;

/// A program of one argument, with what it approximates and what is known of its error.
#[derive(Clone, Debug)]
pub struct Routine {
    pub(crate) program: Program,
    pub(crate) about: About,
    pub(crate) claims: Claims,
    /// The fit that the program evaluates, if it came from one. Its error figures are unchecked.
    pub(crate) fit: Option<Box<Approximation>>,
    edited: bool,
}

impl Routine {
    /// A routine of which nothing is claimed yet.
    pub(crate) fn new(program: Program, about: About) -> Result<Self> {
        if ![0, program.results().len()].contains(&about.functions.len()) {
            return Err(Error::bad_input("a routine must name one function for each result"));
        }
        if about.argument_scale.max(about.result_scale) > MAX_SCALE {
            return Err(Error::limit(format!(
                "a routine may have at most {MAX_SCALE} fractional bits"
            )));
        }
        let held = [program.argument_type(), program.result_type()];
        for (named, held) in [about.argument_type, about.result_type].into_iter().zip(held) {
            if let Some(named) = named.filter(|&named| Port::from(named).ty != held) {
                return Err(Error::bad_input(format!("{named} is not held in {held}")));
            }
        }
        Ok(Self { program, about, claims: Claims::default(), fit: None, edited: false })
    }

    /// The name in reports.
    pub fn name(&self) -> &str {
        &self.about.name
    }

    /// The same routine under another name.
    #[must_use]
    pub fn with_name(mut self, name: impl Into<String>) -> Self {
        self.about.name = name.into();
        self
    }

    /// The same routine, recording the command that made it.
    #[must_use]
    pub fn with_command(mut self, command: impl Into<String>) -> Self {
        self.about.command = Some(command.into());
        self
    }

    /// The command that made the routine, if that is recorded.
    pub fn command(&self) -> Option<&str> {
        self.about.command.as_deref()
    }

    /// One sentence on the method.
    pub fn summary(&self) -> &str {
        &self.about.summary
    }

    /// The format of the argument and the results.
    pub fn format(&self) -> Format {
        self.about.format
    }

    /// The type of the arguments, if the routine was built for an integer type.
    pub fn argument_type(&self) -> Option<IntegerType> {
        self.about.argument_type
    }

    /// The type of the results, likewise.
    pub fn result_type(&self) -> Option<IntegerType> {
        self.about.result_type
    }

    /// The width of the argument in bits, if it is binary. Fixed point may have 16, 32 or 64.
    pub fn width(&self) -> Option<u32> {
        let ty = self.program.argument_type();
        (ty.is_float() || ty.is_integer()).then(|| ty.width())
    }

    /// The formula that each result approximates. A fit to data has none.
    pub fn formulas(&self) -> Vec<String> {
        self.about.functions.iter().map(Function::to_string).collect()
    }

    /// The unit of the argument, if the routine is a sine or a cosine.
    pub fn unit(&self) -> Option<Unit> {
        self.about.functions.first()?.unit()
    }

    /// The arguments that the routine is meant for, unless it is meant for all.
    pub fn range(&self) -> Option<&Interval> {
        self.about.range.as_ref()
    }

    /// The bounds that are proved on its error.
    pub fn proved(&self) -> Option<&Proved> {
        self.claims.proved.as_ref()
    }

    /// Whether an argument outside the range counts as the nearer end.
    pub(crate) fn clamps(&self) -> bool {
        self.claims.remarks.iter().any(|remark| remark == CLAMPS)
    }

    /// Whether the routine's file claimed something, and had been changed since it was written.
    pub fn was_edited(&self) -> bool {
        self.edited
    }

    pub(crate) fn argument_port(&self) -> Port {
        let ty = self.program.argument_type();
        let plain = Port::new(ty, if ty.is_integer() { self.about.argument_scale } else { 0 });
        self.about.argument_type.map_or(plain, Port::from)
    }

    pub(crate) fn result_port(&self) -> Port {
        let ty = self.program.result_type();
        let plain = Port::new(ty, if ty.is_integer() { self.about.result_scale } else { 0 });
        self.about.result_type.map_or(plain, Port::from)
    }

    /// The argument nearest to a number or a constant formula, such as `0.5` or `pi/4`.
    pub fn argument(&self, text: &str) -> Result<Number> {
        self.argument_port().parse(text)
    }

    /// The argument that is the Datatron word with these eleven digits.
    pub fn argument_word(&self, digits: &str) -> Result<Number> {
        let port = self.argument_port();
        if !port.ty.is_word() {
            let message = format!("{} takes {}, not Datatron words", self.name(), self.format());
            return Err(Error::bad_input(message).with_help("give the argument as a number"));
        }
        Ok(Number { port, bits: number::word(digits)? })
    }

    /// The results, bit for bit, or the message of the error exit that the routine takes.
    pub fn run(&self, argument: Number) -> Result<Vec<Number>, &str> {
        self.run_on(&[argument])
    }

    /// The same, for as many arguments as the routine takes. One that is left out is zero.
    pub fn run_on(&self, arguments: &[Number]) -> Result<Vec<Number>, &str> {
        let port = self.result_port();
        let results = self.program.run_on(&self.bits_of(arguments))?;
        Ok(results.into_iter().map(|bits| Number { port, bits }).collect())
    }

    /// The number of arguments: one or two.
    pub fn arity(&self) -> usize {
        self.program.arity()
    }

    fn bits_of(&self, arguments: &[Number]) -> Vec<u64> {
        arguments.iter().map(|argument| argument.bits_for(self.argument_port())).collect()
    }
}
