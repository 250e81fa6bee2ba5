//! Options that several commands take.

use std::path::PathBuf;

use hastings::approximation::{Approximation, Measure};
use hastings::expr::Expr;
use hastings::real::Exact;
use hastings::{Error, Result, report};

use crate::output;

#[derive(clap::Args)]
pub struct MeasureArgs {
    /// Measure relative error, p/f - 1, instead of p - f
    #[arg(long, conflicts_with = "weight")]
    relative: bool,
    /// Measure the error p - f times this formula
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    weight: Option<String>,
}

impl MeasureArgs {
    /// The measure, if one was asked for.
    pub fn measure(&self) -> Result<Option<Measure>> {
        let weighted = self.weight.as_deref().map(str::parse).transpose()?.map(Measure::Weighted);
        Ok(weighted.or(self.relative.then_some(Measure::Relative)))
    }
}

/// A constant formula as a decimal: exact if its digits end, and else to 20 of them.
pub fn number(text: &str) -> Result<Exact> {
    Ok(Expr::parse_constant(text)?.to_decimal(20))
}

/// A list such as `1,3,5`.
pub fn powers(list: &str) -> Result<Vec<u32>> {
    let power = |word: &str| {
        word.parse().map_err(|_| {
            let start = word.as_ptr().addr() - list.as_ptr().addr();
            Error::bad_input("a power is a whole number, zero or more")
                .with_help("list the powers like 1,3,5")
                .with_place(list, start..start + word.len())
        })
    };
    list.split([',', ' ']).filter(|word| !word.is_empty()).map(power).collect()
}

/// Splits the value of `--columns`.
pub fn columns(names: Option<&str>) -> Result<Option<[&str; 2]>> {
    let refusal = || {
        Error::bad_input("--columns needs two columns")
            .with_help("write it like 1,3 or volts,kelvin")
    };
    names.map(|names| names.split_once(',').map(Into::into).ok_or_else(refusal)).transpose()
}

/// The `--plot` option of a fit or a check.
#[derive(clap::Args)]
pub struct PlotArgs {
    /// Draw the error curve in this SVG file
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

impl PlotArgs {
    pub fn draw(&self, fit: &Approximation) -> Result<()> {
        self.plot.as_ref().map_or(Ok(()), |path| output::save(path, report::plot(fit)?))
    }
}
