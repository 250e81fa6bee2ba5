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
  hastings compare sine.json libm.so.6:sinf --format f32 --on -50:50 --exhaustive";

/// Set routines side by side, on error and on cost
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
        let routines = self.routines.iter().map(|name| input::routine(name, format));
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
