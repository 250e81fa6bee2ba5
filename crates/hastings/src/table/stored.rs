//! The values of a table as a program stores them.

use super::entry::{self, Entry, Rounded};
use super::{Steps, Table};
use crate::expr::{Expr, Interval};
use crate::format::Format;
use crate::real::{Exact, Rounding};
use crate::{Error, Result};

/// The values of a table, each a number of a format or else a decimal of so many places.
pub(crate) struct Stored {
    pub values: Vec<Exact>,
    pub format: Option<Format>,
    places: u32,
    /// What the values are, in a sentence; and what else a reader must know to rely on them.
    pub caption: String,
    pub remarks: Vec<String>,
    /// Those of the remarks that tell of a fault.
    pub warnings: Vec<String>,
}

impl Stored {
    /// With both `places` and a `format`, the values are rounded to the first and then to the second.
    pub fn new(
        function: &Expr,
        interval: &Interval,
        step: &Expr,
        places: Option<u32>,
        format: Option<Format>,
    ) -> Result<Self> {
        if let Some(format) = format.filter(|format| {
            !matches!(
                format,
                Format::F16 | Format::Bf16 | Format::F32 | Format::F64 | Format::Fixed(..=64)
            )
        }) {
            return Err(Error::bad_input(format!("an array cannot hold {format}")).with_help(
                "use f16, bf16, f32, f64, or fixed point of up to 64 bits; for decimals, --places",
            ));
        }
        let (values, doubt, rounding) = match (places, format) {
            (None, Some(format)) => {
                let (values, doubt) = in_format(function, &Steps::new(interval, step)?, format)?;
                (values, doubt, format!("to {format}"))
            }
            _ => {
                let table = Table::new(function, interval, step, places.unwrap_or(0))?;
                let value = |units: &Exact| {
                    let decimal = units * Exact::power_of_ten(-i64::from(table.places));
                    format.map_or(Ok(decimal.clone()), |format| {
                        entry::nearest(function, &decimal, format)
                    })
                };
                let then =
                    format.map(|format| format!(", and then to {format}")).unwrap_or_default();
                (
                    table.units.iter().map(value).collect::<Result<_>>()?,
                    table.doubt(),
                    format!("to {} places{then}", table.places),
                )
            }
        };
        let (start, end, last) = (interval.start(), interval.end(), values.len() - 1);
        let caption = format!(
            "{function} on {start}:{end}. Entry i, from 0 to {last}, is its value at x = {start} + i * ({step})."
        );
        let proof = if doubt.is_some() { "" } else { " (proved)" };
        let mut remarks = vec![format!("Each is correctly rounded{proof} {rounding}.")];
        let mut warnings = Vec::from_iter(doubt);
        let mut stored = values;
        if let Some(format @ Format::Fixed(bits)) = format {
            remarks.push(format!("The values are scaled by 2^{bits}."));
            let fits = stored.iter().all(|value| value.abs() <= Exact::ONE);
            if fits && stored.contains(&Exact::ONE) && saturated(&Exact::ONE, format) != Exact::ONE
            {
                stored.iter_mut().for_each(|value| *value = saturated(value, format));
                warnings
                    .push(format!("q{bits} has no 1, so its largest number stands in for that"));
            }
        }
        remarks.extend(
            warnings.iter().map(|warning| format!("WARNING: {}.", warning.trim_end_matches('.'))),
        );
        Ok(Self { values: stored, format, places: places.unwrap_or(0), caption, remarks, warnings })
    }

    /// The whole numbers that are stored, unless the values are floating-point numbers.
    pub fn integers(&self) -> Option<Vec<Exact>> {
        match self.format {
            Some(Format::Fixed(bits)) => {
                Some(self.values.iter().map(|value| value.scaled(bits.into())).collect())
            }
            None if self.places == 0 => Some(self.values.clone()),
            _ => None,
        }
    }

    pub fn literals(&self) -> impl Iterator<Item = String> {
        self.values.iter().map(|value| match self.format {
            Some(format) => literal(value, format),
            None => value.to_fixed(self.places, Rounding::Nearest),
        })
    }
}

/// The nearest number of a format to each value, and why not all are proved to be, if that is so.
fn in_format(
    function: &Expr,
    steps: &Steps,
    format: Format,
) -> Result<(Vec<Exact>, Option<String>)> {
    let make = |row: usize, spare| {
        let (value, is_proved) = entry::in_format(function, &steps.argument(row), format, spare)?;
        Ok(Entry {
            units: value,
            rounded: if is_proved { Rounded::Surely } else { Rounded::Doubtfully { down: false } },
        })
    };
    let (mut values, mut doubtful) = (Vec::new(), Vec::new());
    for (row, entry) in entry::settle(steps.count, &make).enumerate() {
        let entry = entry.map_err(|error| {
            error.reworded(|cause| format!("{cause} at x = {}", steps.shown(row, 6)))
        })?;
        doubtful.extend(entry.is_doubtful().then_some(row));
        values.push(entry.units);
    }
    Ok((
        values,
        doubtful.first().map(|&first| super::doubt(&steps.shown(first, 6), doubtful.len())),
    ))
}

/// A value as an array of q7, q15 or q31 holds it: those have no 1, and take the number below.
pub(super) fn saturated(value: &Exact, format: Format) -> Exact {
    match format {
        Format::Fixed(7 | 15 | 31) if *value == Exact::ONE => value - format.ulp(value),
        _ => value.clone(),
    }
}

/// A number of the format as a program writes it: in fixed point its code, and in floating point
/// the fewest digits that give it back.
pub(super) fn literal(value: &Exact, format: Format) -> String {
    match format {
        Format::Fixed(bits) => value.scaled(bits.into()).to_fixed(0, Rounding::Nearest),
        Format::F64 => format!("{:?}", value.to_f64()),
        Format::F16 | Format::Bf16 | Format::F32 => format!("{:?}", value.to_f64() as f32),
        _ => value.to_string(),
    }
}
