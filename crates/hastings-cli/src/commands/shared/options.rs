//! Options that several commands take.

use std::path::PathBuf;

use hastings::job::{Code, Input, Report};
use hastings::{Error, Result};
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

/// The options of generated code, and the files that can go with it.
#[derive(clap::Args, Serialize)]
pub struct CodeArgs {
    /// In C: static inline, with no pragma, and a bound that holds whether or not the compiler fuses
    #[arg(long)]
    inline: bool,
    /// In C, pass f16 and bf16 as float, native (_Float16, __bf16) or bits (uint16_t) [default: float]
    #[arg(long, value_name = "HOW")]
    half_type: Option<String>,
    /// Write a C header that declares the function
    #[arg(long, value_name = "FILE")]
    #[serde(skip)]
    header: Option<PathBuf>,
    /// Write a program that checks the compiled function where it will run
    #[arg(long, value_name = "FILE")]
    #[serde(skip)]
    self_test: Option<PathBuf>,
}

impl CodeArgs {
    /// Refuses these options where no language is named.
    pub fn check(&self, language: &Option<String>) -> Result<()> {
        let is_given = self.inline
            || self.half_type.is_some()
            || self.header.is_some()
            || self.self_test.is_some();
        if is_given && language.is_none() {
            return Err(Error::bad_input(
                "--inline, --half-type, --header and --self-test are about code",
            )
            .with_help("add --emit c"));
        }
        Ok(())
    }

    /// Writes the header and the self-test, unless either cannot be made.
    pub fn write(&self, code: Option<&Code>) -> Result<()> {
        let Some(source) = code.map(Code::source) else { return Ok(()) };
        let header = self.header.iter().map(|path| Ok((path, source.header()?)));
        let test = self.self_test.iter().map(|path| Ok((path, watched(|| source.self_test())?)));
        let files: Vec<(&PathBuf, String)> = header.chain(test).collect::<Result<_>>()?;
        files.into_iter().try_for_each(|(path, text)| output::save(path, text))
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
        let none = || {
            hastings::Error::bad_input("only a polynomial or a rational function is plotted here")
                .with_help("plot other code with `hastings compare --plot`")
        };
        output::save(path, watched(|| result.plot())?.ok_or_else(none)?)
    }
}
