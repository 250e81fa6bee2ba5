//! The sine and cosine, in every format.

pub(crate) mod datatron;
mod describe;
mod fits;
mod fixed;
mod float;
mod peak;
mod polish;
mod search;
mod table;
mod task;
#[cfg(test)]
mod tests;
pub(crate) mod trig;

use search::Search;
use task::Task;

use super::{Accuracy, Built, Method, cost, scheme};
use crate::expr::Interval;
use crate::format::Format;
use crate::real::{Exact, Rounding};
use crate::routine::{Routine, Unit};
use crate::{Error, Result};

/// What a routine computes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Wave {
    /// The sine.
    Sin,
    /// The cosine.
    Cos,
    /// Both, the sine first.
    SinCos,
}

/// The routine that is wanted.
#[derive(Clone, Debug)]
pub struct Request {
    wave: Wave,
    format: Format,
    unit: Unit,
    range: Option<Interval>,
    accuracy: Option<Accuracy>,
    method: Method,
    max_words: Option<u32>,
    fma: bool,
    wide: bool,
    long_integers: bool,
    latency: bool,
}

impl Request {
    /// A request in radians, by a polynomial. Unless set, the range is every number of a binary
    /// format and a turn each way in a decimal one, and the accuracy is one unit in the last place
    /// or as near to that as the method gets.
    pub fn new(wave: Wave, format: Format) -> Self {
        Self {
            wave,
            format,
            unit: Unit::Radians,
            range: None,
            accuracy: None,
            method: Method::Polynomial,
            max_words: None,
            fma: false,
            wide: false,
            long_integers: true,
            latency: false,
        }
    }

    /// Sets the unit of the argument.
    #[must_use]
    pub fn unit(self, unit: Unit) -> Self {
        Self { unit, ..self }
    }

    /// Sets the arguments that the routine must serve.
    #[must_use]
    pub fn on(self, range: Interval) -> Self {
        Self { range: Some(range), ..self }
    }

    /// Sets the largest error that is allowed.
    #[must_use]
    pub fn accuracy(self, accuracy: Accuracy) -> Self {
        Self { accuracy: Some(accuracy), ..self }
    }

    /// Sets the method.
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        Self { method, ..self }
    }

    /// Limits the size of a Datatron routine.
    #[must_use]
    pub fn max_words(self, words: u32) -> Self {
        Self { max_words: Some(words), ..self }
    }

    /// Allows the fused multiply-add.
    #[must_use]
    pub fn fma(self, fma: bool) -> Self {
        Self { fma, ..self }
    }

    /// Allows an `f32` routine to compute in `f64`. The 16-bit formats may then compute in `f32`
    /// when that is cheaper, and not only when they must.
    #[must_use]
    pub fn wide(self, wide: bool) -> Self {
        Self { wide, ..self }
    }

    /// Allows or forbids 64-bit integers, which shaders lack. Without them, the default range in
    /// floating point is 64 turns each way.
    #[must_use]
    pub fn long_integers(self, long_integers: bool) -> Self {
        Self { long_integers, ..self }
    }

    /// Prefers a short chain of operations, as Estrin's scheme gives, to few operations.
    #[must_use]
    pub fn low_latency(self, latency: bool) -> Self {
        Self { latency, ..self }
    }

    /// Finds the routine, and proves a bound on its error. In fixed point it is also proved that
    /// no step overflows within the range.
    pub fn run(&self) -> Result<Built> {
        self.check()?;
        if let Some(Accuracy::Relative(share)) = &self.accuracy {
            return self.run_relative(share);
        }
        let task = Task::new(self)?;
        if let Some(machine) = task.ty.datatron() {
            return datatron::run(self, &task, machine);
        }
        let wanted = self.accuracy.clone().unwrap_or_else(|| task.usual_accuracy());
        let out_of_reach = || {
            let help = if task.ty.is_integer() && !self.long_integers {
                "shaders have no 64-bit integers: try --unit turns, fewer fractional bits, or a shorter range"
            } else {
                "give a shorter range with --on, or use a format with more digits"
            };
            Error::unmet(format!("no routine in {} by this method covers the range", self.format))
                .with_help(help)
        };
        let mut search = Search::new(&task, self.wide).ok_or_else(out_of_reach)?;
        let (mut design, reached) = match search.cheapest(&wanted) {
            Some(design) => (design, wanted.clone()),
            None => search.best(&wanted).ok_or_else(out_of_reach)?,
        };
        let proved = search
            .conclude(&mut design, &reached)
            .map_err(|unproved| out_of_reach().reworded(|cause| format!("{cause}: {unproved}")))?;
        let mut routine = Routine::new(design.program, task.about.clone())?;
        routine.about.summary = design.summary;
        routine.claims.proved = Some(proved);
        routine.claims.no_overflow = task.ty.is_integer();
        let shortfall = self.accuracy.as_ref().filter(|&wanted| *wanted != reached).map(|wanted| {
            Error::unmet(format!(
                "an error of {wanted} is out of reach; the best within reach is {reached}"
            ))
            .with_help(self.cure(&reached))
        });
        Ok(Built { routine, shortfall })
    }

    /// A last place is at most `ulp(1)` of a normal number, so a limit in ULP is a relative one.
    fn run_relative(&self, share: &Exact) -> Result<Built> {
        if self.format.floating().is_none() {
            return Err(Error::bad_input("fixed point cannot keep a relative error near a zero")
                .with_help("give an absolute error, such as 1e-4 or 2lsb"));
        }
        let unit = self.format.ulp(&Exact::ONE);
        let mut built = self.clone().accuracy(Accuracy::Ulps(share / &unit)).run()?;
        if let Some(proved) = &mut built.routine.claims.proved {
            let relative = proved.ulp.as_ref().map(|ulps| ulps * &unit);
            let short = |bound: Exact| match bound.round_to_digits(4, Rounding::Up) {
                short if bound <= *share => short.min(share.clone()),
                short => short,
            };
            proved.relative = relative.map(short);
        }
        Ok(built)
    }

    fn check(&self) -> Result<()> {
        let refuse = |message: &str, help: &str| Err(Error::bad_input(message).with_help(help));
        let is_binary = self.format.floating().is_some_and(|layout| layout.radix == 2);
        match &self.accuracy {
            Some(accuracy) if accuracy.size().signum() <= 0 => {
                refuse("the largest error must be above zero", "give one such as 1e-6 or 2ulp")
            }
            _ if self.max_words.is_some() && !self.format.is_datatron() => refuse(
                "only a Datatron routine has a size in words",
                "use --format datatron205 or datatron220, or leave out --max-words",
            ),
            _ if self.method == Method::Rational => {
                refuse("no sine or cosine is built as a rational", "leave out --method")
            }
            _ if self.fma && !is_binary => {
                refuse("only binary floating point has a fused multiply-add", "leave out --fma")
            }
            _ => Ok(()),
        }
    }

    fn cure(&self, reached: &Accuracy) -> String {
        let other = match self.format {
            _ if self.method != Method::Polynomial => "try --method polynomial",
            Format::F32 if !self.wide && !self.fma => "allow --fma, or f64 inside with --wide",
            Format::F32 if !self.wide => "allow f64 inside with --wide",
            Format::F64 if !self.fma => "allow --fma",
            _ => "use a format with more digits",
        };
        format!("ask for --max-error {reached}, or {other}")
    }
}
