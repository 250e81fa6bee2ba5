//! Measuring a routine that has been built, and saying what is known of it.

use std::fmt;

use crate::Result;
use crate::measure::{self, Effort, Measurement};
use crate::routine::{Routine, figure};

/// The most steps, over all arguments, of a sweep that is made without being asked for.
const MOST_WORK: f64 = 8e11;

/// What is known of a routine. Displayed, it is a few lines for a person.
#[derive(Clone, Debug)]
pub struct Report {
    routine: Routine,
    measurement: Measurement,
    /// Whether a sweep of every argument was left out for its length.
    skipped: bool,
}

impl Report {
    /// The errors that were seen, and the properties that held.
    pub fn measurement(&self) -> &Measurement {
        &self.measurement
    }
}

/// Measures a routine over its range, and records the errors in it.
///
/// With no `effort` given, a format of up to 32 bits is swept unless that would take minutes. `progress` is told how many arguments are done, and how many there are.
pub fn certify(
    routine: &mut Routine,
    effort: Option<Effort>,
    progress: &(dyn Fn(u64, u64) + Sync),
) -> Result<Report> {
    let port = routine.argument_port();
    let can_sweep = port.ty.width() <= 32;
    let share = match routine.range().map(crate::expr::Interval::to_f64) {
        Some((start, end)) if port.ty.is_integer() => {
            ((end - start) / port.to_f64(1)).min(port.ty.mask() as f64)
        }
        _ => port.ty.mask() as f64,
    };
    let is_long = can_sweep && share * routine.program.steps().len() as f64 > MOST_WORK;
    let usual = if is_long || port.ty.is_decimal() || port.ty.is_word() {
        Effort::Standard
    } else {
        Effort::Exhaustive
    };
    let measurement = measure::measure(&*routine, &effort.unwrap_or(usual).into(), progress)?;
    routine.claims.measured = measurement.claim();
    Ok(Report { routine: routine.clone(), measurement, skipped: is_long && effort.is_none() })
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let routine = &self.routine;
        write!(out, "computes    {} in {}", routine.formulas().join(" and "), routine.format())?;
        let ty = routine.program.argument_type();
        if ty.is_integer() {
            write!(out, " ({ty})")?;
        }
        match routine.range() {
            Some(range) => writeln!(out, ", on {range}")?,
            None => writeln!(out, ", for every argument")?,
        }
        writeln!(out, "method      {}", routine.summary())?;
        let cost = routine.cost();
        let counts = [
            (cost.operations, "operations"),
            (cost.multiplications, "multiplications"),
            (cost.constants, "constants"),
            (cost.words, "words"),
        ];
        let counts: Vec<String> =
            counts.iter().filter_map(|&(count, what)| Some(format!("{} {what}", count?))).collect();
        writeln!(out, "cost        {}", counts.join(", "))?;
        if let Some(proved) = &routine.claims.proved {
            write!(out, "proved      error at most {}", figure(&proved.absolute, 4))?;
            if let Some(ulps) = &proved.ulp {
                write!(out, ", and at most {} ULP", figure(ulps, 4))?;
            }
            writeln!(
                out,
                "{}",
                if routine.claims.no_overflow { "; nothing overflows" } else { "" }
            )?;
        }
        write!(out, "{}", self.measurement)?;
        if self.skipped {
            write!(out, "\nnote        --exhaustive tries every argument, which takes longer")?;
        }
        Ok(())
    }
}
