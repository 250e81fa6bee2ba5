//! Correctly rounded tables of a formula, and audits of other people's tables.
//!
//! ```
//! use hastings::table::Table;
//!
//! let table = Table::new(&"log10(x)".parse()?, &"2:3".parse()?, &"1".parse()?, 7)?;
//! assert_eq!(table.to_csv(), "x,value\n2,0.3010300\n3,0.4771213\n");
//! # Ok::<(), hastings::Error>(())
//! ```

mod audit;
mod entry;
mod page;
mod print;
mod slip;
mod stored;
#[cfg(test)]
mod tests;

pub(crate) use audit::Standard;
pub use audit::{Audit, Finding};
use entry::{Argument, Entry, Rounded};
pub(crate) use stored::Stored;

use crate::expr::{Expr, Interval, Operator};
use crate::real::{Ball, Exact, Rounding, Symbolic};
use crate::{Error, Result};

const MOST_ROWS: usize = 1_000_001;
const MOST_PLACES: u32 = 1000;
/// The limit on the rows times the digits of each.
const MOST_DIGITS: usize = 50_000_000;
/// The rows from which the length of a table is estimated.
const SAMPLES: usize = 16;
/// An argument whose digits never end is shown to this many places more than the step needs,
/// besides the table's own.
const ARGUMENT_GUARD: u32 = 8;

/// The values of a formula at equal steps, each rounded to nearest, and a tie to even.
#[derive(Clone, Debug)]
pub struct Table {
    function: Expr,
    interval: Interval,
    step: Expr,
    places: u32,
    arguments: Vec<String>,
    /// Each value, in units of the last place.
    units: Vec<Exact>,
    ties: usize,
    /// The rows whose rounding is not proved.
    doubtful: Vec<usize>,
    in_degrees: bool,
}

fn check_places(places: i64) -> Result<()> {
    if places.abs() > i64::from(MOST_PLACES) {
        return Err(Error::limit(format!("a table may have at most {MOST_PLACES} places"))
            .with_help("take fewer places, or scale the formula"));
    }
    Ok(())
}

fn too_long() -> Error {
    Error::limit("the table would pass the limit of a million rows, or of 50 million digits")
        .with_help("take a larger step, a shorter range or fewer places")
}

/// The number of rows: the last is at the end of the interval, or less than a step before it.
fn rows(interval: &Interval, step: &Expr) -> Result<usize> {
    if !step.is_constant() || !step.value(64).is_positive() {
        return Err(Error::bad_input(format!("the step {step} is not a number above zero"))
            .with_help("give one like 0.01 or 1/60"));
    }
    let steps =
        interval.end().combine(Operator::Sub, interval.start()).combine(Operator::Div, step);
    let most = steps.value(256).upper();
    if !most.is_finite() || most.to_f64() >= MOST_ROWS as f64 {
        return Err(too_long());
    }
    let whole = steps.to_exact().unwrap_or_else(|| most.to_exact()).floor();
    Ok(whole.to_i64().unwrap_or(0) as usize + 1)
}

/// The arguments of a table.
struct Steps<'a> {
    start: &'a Expr,
    step: &'a Expr,
    /// The same two, if they are known exactly.
    known: Option<(Symbolic, Symbolic)>,
    count: usize,
}

impl<'a> Steps<'a> {
    fn new(interval: &'a Interval, step: &'a Expr) -> Result<Self> {
        let (start, count) = (interval.start(), rows(interval, step)?);
        Ok(Self { start, step, known: start.symbolic().zip(step.symbolic()), count })
    }

    fn argument(&self, row: usize) -> Argument {
        let steps = Exact::from(row);
        let sum = self
            .known
            .as_ref()
            .and_then(|(start, step)| start.add(&step.mul(&steps.clone().into())?));
        sum.map(Argument::Known).unwrap_or_else(|| {
            Argument::Formula(
                self.start.combine(Operator::Add, &self.step.combine(Operator::Mul, &steps.into())),
            )
        })
    }

    fn shown(&self, row: usize, places: u32) -> String {
        let x = self.argument(row);
        let value =
            x.rational().cloned().unwrap_or_else(|| x.ball(4 * places + 1100).mid().to_exact());
        value.to_fixed(places, Rounding::Nearest)
    }
}

impl Table {
    /// Tabulates `function` from the start of `interval`, in steps of the constant `step`.
    pub fn new(function: &Expr, interval: &Interval, step: &Expr, places: u32) -> Result<Self> {
        check_places(places.into())?;
        let steps = Steps::new(interval, step)?;
        let (start, count, argument) = (interval.start(), steps.count, |row| steps.argument(row));
        let argument_places = argument_places(start, step, places);
        // A few rows tell how many digits stand before the points.
        let whole_digits = |sample: usize| {
            let x = argument(sample * (count - 1) / (SAMPLES - 1));
            let sizes = [x.ball(64), x.value(function, 64)].into_iter().filter(Ball::is_finite);
            sizes
                .map(|size| size.mig().exponent().clamp(0, entry::LARGEST) as usize * 3 / 10)
                .sum::<usize>()
        };
        let whole = (0..SAMPLES).map(whole_digits).sum::<usize>() / SAMPLES;
        if count * (whole + (places + argument_places) as usize) > MOST_DIGITS {
            return Err(too_long());
        }
        let (function, interval, step) = (function.clone(), interval.clone(), step.clone());
        let (mut arguments, mut units, mut doubtful) = (Vec::new(), Vec::new(), Vec::new());
        let (mut ties, mut digits) = (0, 0);
        let make = |row, spare| Entry::new(&function, &argument(row), places.into(), spare);
        for (row, entry) in entry::settle(count, &make).enumerate() {
            let x = steps.shown(row, argument_places);
            let entry =
                entry.map_err(|error| error.reworded(|cause| format!("{cause} at x = {x}")))?;
            digits += entry.units.size() as usize * 3 / 10;
            if digits > MOST_DIGITS {
                return Err(too_long());
            }
            ties += usize::from(matches!(entry.rounded, Rounded::Tie { .. }));
            doubtful.extend(entry.is_doubtful().then_some(row));
            arguments.push(x);
            units.push(entry.units);
        }
        Ok(Self {
            function,
            interval,
            step,
            places,
            arguments,
            units,
            ties,
            doubtful,
            in_degrees: false,
        })
    }

    /// Shows x as degrees and minutes, and seconds if the steps need them.
    pub fn in_degrees(mut self) -> Result<Self> {
        let seconds = |value: &Expr| (value.to_exact()? * Exact::from(3600)).to_i64();
        let Some((start, step)) = seconds(self.interval.start()).zip(seconds(&self.step)) else {
            return Err(Error::bad_input("the arguments are not whole seconds of arc")
                .with_help("take x in degrees, with a step such as 1/60"));
        };
        for (row, argument) in self.arguments.iter_mut().enumerate() {
            let angle = i128::from(start) + row as i128 * i128::from(step);
            let (sign, size) = (if angle < 0 { "-" } else { "" }, angle.abs());
            *argument = format!("{sign}{}°{:02}′", size / 3600, size / 60 % 60);
            if start % 60 != 0 || step % 60 != 0 {
                *argument += &format!("{:02}″", size % 60);
            }
        }
        Ok(Self { in_degrees: true, ..self })
    }

    /// Each argument and its value, as they are printed.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = (&str, String)> {
        let value = |units| fixed(units, self.places.into());
        self.arguments.iter().map(String::as_str).zip(self.units.iter().map(value))
    }

    /// Why not every entry is proved, if that is so.
    pub fn doubt(&self) -> Option<String> {
        Some(doubt(&self.arguments[*self.doubtful.first()?], self.doubtful.len()))
    }
}

/// The places that show every argument exactly; or if none do, well enough to give the same table.
fn argument_places(start: &Expr, step: &Expr, places: u32) -> u32 {
    let own = |value: &Expr| value.to_exact()?.decimal_places().filter(|&own| own <= 1000);
    let ending = own(start).zip(own(step)).map(|(start, step)| start.max(step) as u32);
    let leading = || step.value(64).mid().to_exact().log10_floor().unwrap_or(0);
    ending.unwrap_or_else(|| places + ARGUMENT_GUARD + (-leading()).max(0) as u32)
}

/// That the rounding at `first`, and at others to make up `count`, is not proved.
fn doubt(first: &str, count: usize) -> String {
    let others = if count > 1 { format!(" and at {} more", count - 1) } else { String::new() };
    format!(
        "Not proved at x = {first}{others}: the value could not be told from a tie, and is rounded as one."
    )
}

/// The decimal text of so many units of the last place.
fn fixed(units: &Exact, places: i64) -> String {
    (units * Exact::power_of_ten(-places)).to_fixed(places.max(0) as u32, Rounding::Nearest)
}
