//! Options that several commands take.

use std::path::PathBuf;

use hastings::Result;
use hastings::job::{Input, Report};
use serde::Serialize;

use super::{input, watched};
use crate::output;

#[derive(clap::Args, Serialize)]
pub struct MeasureArgs {
    /// Measure relative error, p/f - 1, instead of p - f
    #[arg(long, conflicts_with = "weight")]
    relative: bool,
    /// Measure the error p - f times this formula
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    weight: Option<String>,
}

/// The SOURCE argument, with the options that say how to read it.
#[derive(clap::Args, Serialize)]
pub struct Source {
    /// A file of pasted constants or code, a saved fit, a catalog name, or - for standard input
    #[arg(value_name = "SOURCE")]
    #[serde(skip)]
    name: String,
    /// The power of each number, in the order in which they stand, such as 9,7,5,3,1
    #[arg(long, value_name = "LIST", allow_hyphen_values = true)]
    powers: Option<String>,
    /// Read bytes in this format: mbf40, mbf32, mbf32-le, zx-packed, bbc-z80, atari-bcd,
    /// burroughs-float, f32, f32-le, f64 or f64-le
    #[arg(long, value_name = "STORED-FORMAT")]
    bytes: Option<String>,
}

impl Source {
    pub fn read(&self) -> Result<Input> {
        input::source(&self.name)
    }
}

/// The `--plot` option of a fit or a check.
#[derive(clap::Args)]
pub struct PlotArgs {
    /// Draw the error curve in this SVG file
    #[arg(long, value_name = "FILE.svg")]
    plot: Option<PathBuf>,
}

impl PlotArgs {
    pub fn draw(&self, result: &(impl Report + Sync)) -> Result<()> {
        let Some(path) = &self.plot else { return Ok(()) };
        watched(|| result.plot())?.map_or(Ok(()), |picture| output::save(path, picture))
    }
}
