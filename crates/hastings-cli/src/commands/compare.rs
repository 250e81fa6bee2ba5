use std::path::PathBuf;
use std::process::ExitCode;

use hastings::Result;
use hastings::job::Compare;
use serde::Serialize;

use super::shared::{self, input};
use crate::output::{self, Destination};

const EXAMPLES: &str = "Examples:
  hastings compare
  hastings compare --html sines.html
  hastings compare balgol-sin algol205-sin --on 0:pi/2
  hastings compare sine.json libm.so.6:sinf --format f32 --on -50:50 --exhaustive
  hastings compare ./libmine.so:my_expf --format f32 --max-error 1ulp --worst 5";

#[derive(clap::Args, Serialize)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Catalog names, routine files, saved fits with a format, or C functions as LIBRARY:SYMBOL;
    /// with none, the catalog's sines, over a turn each way
    #[arg(value_name = "ROUTINE")]
    #[serde(skip)]
    routines: Vec<String>,
    /// The true function, in place of each routine's own
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    against: Option<String>,
    /// The arguments to try, in place of each routine's own range; with no ROUTINE, in radians
    #[arg(long, value_name = "A:B", allow_hyphen_values = true)]
    on: Option<String>,
    /// Try every argument, if there are at most 2^32
    #[arg(long)]
    exhaustive: bool,
    /// Judge by relative error
    #[arg(long)]
    relative: bool,
    /// Exit with status 1 if an error is above this, as in 1e-6, 2ulp or 0.1%, or a special value is wrong
    #[arg(long, value_name = "TOLERANCE", allow_hyphen_values = true)]
    max_error: Option<String>,
    /// List this many of the worst arguments, as hexadecimal floats
    #[arg(long, value_name = "N")]
    worst: Option<u32>,
    /// The type of the C functions' argument: f32, f64, or an integer type such as q15 or phase16
    #[arg(long = "in", value_name = "TYPE", requires = "result_type", conflicts_with = "format")]
    #[serde(skip)]
    argument_type: Option<String>,
    /// That of their result
    #[arg(long = "out", value_name = "TYPE", requires = "argument_type")]
    #[serde(skip)]
    result_type: Option<String>,
    /// The type of the C functions: f32 or f64
    #[arg(long, value_name = "FORMAT")]
    #[serde(skip)]
    format: Option<String>,
    /// Draw the error curves in this SVG file
    #[arg(long, value_name = "FILE.svg")]
    #[serde(skip)]
    plot: Option<PathBuf>,
    /// Write one HTML page, with the curves, the costs and the code
    #[arg(long, value_name = "FILE")]
    #[serde(skip)]
    html: Option<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    #[serde(skip)]
    json: bool,
    #[command(flatten)]
    #[serde(skip)]
    destination: Destination,
}

impl Args {
    pub fn run(self) -> Result<ExitCode> {
        let mut request: Compare = shared::request(&self)?;
        let format = self.format.as_deref().map(str::parse).transpose()?;
        let routines =
            self.routines.iter().map(|name| match (&self.argument_type, &self.result_type) {
                (Some(argument), Some(result)) => input::typed_routine(name, argument, result),
                _ => input::routine(name, format),
            });
        request.routines = routines.collect::<Result<_>>()?;
        let answer = shared::run(&request)?;
        if self.plot.is_some() || self.html.is_some() {
            let comparison = shared::watched(|| answer.value.comparison())?;
            self.plot.iter().try_for_each(|path| output::save(path, comparison.to_svg()))?;
            self.html.iter().try_for_each(|path| output::save(path, comparison.to_html()))?;
        }
        self.destination.write(shared::shown(&answer.value, self.json)?)?;
        answer.met().map(|_| ExitCode::SUCCESS)
    }
}
