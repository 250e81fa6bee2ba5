//! Routines from one integer type to another, for microcontrollers and for logic.
//!
//! A `section` of the function is cut down by `reduce` and `laws`, and what is left is given to
//! polynomials on `pieces` or to `tables`. Each `design` writes itself into a `circuit`, and the
//! `search` has the cheapest of them proved by `bound::typed`, which reads only the program.

mod circuit;
mod cordic;
mod design;
mod digits;
mod estimate;
mod horner;
mod laws;
mod minimax;
mod mixed;
mod multipartite;
mod one;
mod pairs;
mod pieces;
mod reduce;
mod search;
mod section;
mod tables;
mod target;
mod task;
#[cfg(test)]
mod tests;
mod two;

use std::str::FromStr;

use circuit::{Circuit, Wire};
pub(crate) use estimate::Estimate;
pub(crate) use target::Target;
pub(crate) use task::bare_name;

use crate::approximation::Accuracy;
use crate::bound::typed::Reference;
use crate::expr::{Expr, Interval};
use crate::format::{Format, IntegerType};
use crate::real::{Exact, Rounding};
use crate::routine::{About, Function, Program, Proved, Routine, Unit};
use crate::{Error, Result};

/// The most bits of a result. The search and the proof work in doubles, which must have more.
const MOST_RESULT_BITS: u32 = 32;

/// A family of designs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Method {
    Polynomial,
    Table,
    Cordic,
    Newton,
    Digits,
}

/// Each method, its name, and the functions that it serves.
const METHODS: [(Method, &str, &str); 5] = [
    (Method::Polynomial, "polynomial", "any function"),
    (Method::Table, "table", "any function"),
    (Method::Cordic, "cordic", "sin, cos, sincos, atan, atan2 and hypot"),
    (Method::Newton, "newton", "1/x, sqrt(x) and 1/sqrt(x), to about 26 bits"),
    (Method::Digits, "digits", "sqrt and hypot"),
];

impl FromStr for Method {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let found = METHODS.iter().find(|(_, name, _)| name.eq_ignore_ascii_case(text.trim()));
        found.map(|&(method, ..)| method).ok_or_else(|| {
            Error::bad_input(format!("`{text}` is not a method for integers"))
                .with_help("use polynomial, table, cordic, newton or digits, or leave out --method")
        })
    }
}

/// What is to be computed.
#[derive(Clone, Debug)]
pub(crate) enum Subject {
    /// A name or a formula.
    Function(String),
    Points(Vec<[f64; 2]>),
}

/// The routine that is wanted.
#[derive(Clone, Debug)]
pub(crate) struct Request {
    pub(crate) subject: Subject,
    pub(crate) argument: IntegerType,
    pub(crate) result: IntegerType,
    pub(crate) unit: Option<Unit>,
    /// The ends of the range, where they are finite.
    pub(crate) on: [Option<Expr>; 2],
    /// If there is none, it is one step of the result.
    pub(crate) accuracy: Option<Accuracy>,
    pub(crate) method: Option<Method>,
    pub(crate) target: Target,
    pub(crate) clamp: bool,
    pub(crate) monotonic: bool,
    pub(crate) within: Option<Interval>,
    pub(crate) exact: Vec<Expr>,
    /// Whether to list the other designs.
    pub(crate) lists: bool,
    /// The place in that list, from 1, of the design to use.
    pub(crate) design: Option<usize>,
}

/// A design that meets the request.
#[derive(Clone, Debug)]
pub(crate) struct Listed {
    pub(crate) summary: String,
    pub(crate) estimate: Estimate,
    /// A bound on its error, in steps of the result.
    pub(crate) bound: f64,
    /// Whether that comes from running every argument, and not from a proof.
    pub(crate) is_swept: bool,
}

pub(crate) struct Built {
    /// The cheapest routine that meets the request or, if none does, one that comes near.
    pub(crate) routine: Routine,
    /// Its design, and then the others if they were asked for.
    pub(crate) designs: Vec<Listed>,
    /// For a table of points, the curve that the routine follows.
    pub(crate) curve: Option<Reference>,
    pub(crate) warnings: Vec<String>,
    pub(crate) shortfall: Option<Error>,
}

impl Request {
    /// A request for one step of error over the whole type, by any method.
    pub(crate) fn new(subject: Subject, argument: IntegerType, result: IntegerType) -> Self {
        Self {
            subject,
            argument,
            result,
            unit: None,
            on: [None, None],
            accuracy: None,
            method: None,
            target: Target::default(),
            clamp: false,
            monotonic: false,
            within: None,
            exact: Vec::new(),
            lists: false,
            design: None,
        }
    }

    pub(crate) fn run(&self) -> Result<Built> {
        if self.result.bits() > MOST_RESULT_BITS {
            return Err(Error::limit(format!(
                "an integer result may have at most {MOST_RESULT_BITS} bits"
            ))
            .with_help("give --out a narrower type"));
        } else if self.accuracy.as_ref().is_some_and(|accuracy| accuracy.size().signum() <= 0) {
            return Err(Error::bad_input("the largest error must be above zero")
                .with_help("give one such as 1lsb or 0.05"));
        }
        match &self.subject {
            Subject::Function(text) if ["atan2", "hypot"].contains(&&*task::bare_name(text)) => {
                self.of_two(task::bare_name(text) == "atan2")
            }
            _ => self.of_one(),
        }
    }

    /// Keeps only the design that was asked for by its number, if one was.
    fn choose<T>(&self, designs: &mut Vec<T>) -> Result<()> {
        let Some(number) = self.design else { return Ok(()) };
        if !(1..=designs.len()).contains(&number) {
            return Err(Error::bad_input(format!("there is no design {number}"))
                .with_help("--designs lists them"));
        }
        *designs = vec![designs.swap_remove(number - 1)];
        Ok(())
    }

    /// An argument, which is brought into the range if that is asked for.
    fn served(&self, c: &Circuit, argument: Wire, codes: (i64, i64), clamps: bool) -> Wire {
        let (least, greatest) = self.argument.codes();
        // In logic the port has just the bits of the type, but in C it may have more.
        let argument = if self.target == Target::Fpga {
            c.narrowed(argument, least.into(), greatest.into())
        } else {
            argument
        };
        match clamps {
            true if self.argument.is_phase() => {
                c.name("clamped", c.clamp(c.low_bits(argument, self.argument.bits()), codes))
            }
            true => c.name("clamped", c.clamp(argument, codes)),
            // The bits above a phase count whole turns.
            false if self.argument.is_phase() => c.narrowed(
                c.low_bits(argument, self.argument.bits()),
                codes.0.into(),
                codes.1.into(),
            ),
            false => c.narrowed(argument, codes.0.into(), codes.1.into()),
        }
    }

    fn routine(
        &self,
        program: Program,
        functions: Vec<Function>,
        range: Option<Interval>,
        design: &Listed,
    ) -> Result<Routine> {
        let (argument_scale, result_scale) =
            (self.argument.fractional_bits(), self.result.fractional_bits());
        let about = About {
            summary: design.summary.clone(),
            range,
            argument_scale,
            argument_type: Some(self.argument),
            result_type: Some(self.result),
            ..About::new(self.name(), Format::Fixed(result_scale), functions)
        };
        let mut routine = Routine::new(program, about)?;
        let estimate = design.estimate.describe(self.target);
        routine.claims.remarks.push(format!("Estimated for {}: {estimate}.", self.target));
        Ok(routine)
    }

    /// A bound in steps as a claim, rounded for print but not past the tolerance that it meets.
    fn proved(&self, bound: f64) -> Proved {
        let bound = Exact::from_f64(bound).unwrap_or_default();
        let limit = self.units().filter(|limit| bound <= *limit);
        let units = limit.into_iter().fold(bound.round_to_digits(4, Rounding::Up), Exact::min);
        let digits = |size: Exact| {
            if size.decimal_places().is_some() {
                size
            } else {
                size.round_to_digits(12, Rounding::Up)
            }
        };
        Proved {
            absolute: digits(&units * self.result.step()),
            ulp: Some(digits(units)),
            relative: None,
            on: None,
        }
    }

    /// Why nothing was found, if that is for want of a method.
    fn no_design(&self) -> Error {
        match METHODS.iter().find(|(method, ..)| Some(*method) == self.method) {
            Some((_, name, serves)) => {
                Error::unmet(format!("no design by --method {name} was found: it serves {serves}"))
                    .with_help("leave out --method")
            }
            None => {
                Error::unmet("no design was found that follows this function over the whole range")
                    .with_help("give a shorter range with --on, or allow a larger error")
            }
        }
    }

    /// The shortfall of a routine that was built for a looser demand than the request's.
    fn out_of_reach(&self, bound: f64, cause: &str) -> Error {
        let wanted = self.accuracy.clone().unwrap_or(Accuracy::Ulps(Exact::ONE));
        let reached = Exact::from_f64(bound).unwrap_or_default().round_to_digits(3, Rounding::Up);
        Error::unmet(format!(
            "an error of {wanted} is out of reach{cause}; this routine is within {reached}ulp"
        ))
        .with_help(format!("ask for --max-error {reached}ulp, or give --out a finer step"))
    }
}
