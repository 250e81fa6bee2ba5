use std::process::ExitCode;

use hastings::Result;
use hastings::job::Check;
use serde::Serialize;

use super::shared::{self, options};
use crate::output::Destination;

const EXAMPLES: &str = "Examples:
  hastings check fast_math.c --function fast_exp --against 'exp(x)' --on -10:10 --relative
  hastings check sine.txt --against 'sin(x)' --on 0:pi/2 --powers 1,3,5
  hastings check kernel.c --against 'cos(x)' --on -pi/4:pi/4 --relative
  hastings check saved.json --max-error 1e-6";

#[derive(clap::Args, Serialize)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    #[serde(flatten)]
    source: options::Source,
    /// The function of the code that is meant, if it has several
    #[arg(long, value_name = "NAME")]
    function: Option<String>,
    /// The function [default: that of a saved fit]
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    against: Option<String>,
    /// The interval [default: that of a saved fit]
    #[arg(long, value_name = "A:B", allow_hyphen_values = true)]
    on: Option<String>,
    /// What an integer argument stands for, such as q15 [default: a whole number]
    #[arg(long = "in", value_name = "TYPE")]
    #[serde(rename = "in")]
    in_: Option<String>,
    /// What an integer result stands for
    #[arg(long, value_name = "TYPE")]
    out: Option<String>,
    /// Where the error with rounding is not proved, try every argument of up to 32 bits
    #[arg(long)]
    exhaustive: bool,

    #[command(flatten)]
    #[serde(flatten)]
    measure: options::MeasureArgs,
    /// Exit with status 1 unless the error is at most this, with rounding and without
    #[arg(long, value_name = "TOLERANCE", allow_hyphen_values = true)]
    max_error: Option<String>,
    #[command(flatten)]
    #[serde(skip)]
    plot: options::PlotArgs,
    /// Print one JSON object, as `fit` does
    #[arg(long)]
    #[serde(skip)]
    json: bool,
    #[command(flatten)]
    #[serde(skip)]
    destination: Destination,
}

impl Args {
    pub fn run(self) -> Result<ExitCode> {
        let mut request: Check = shared::request(&self)?;
        request.source = self.source.read()?;
        let answer = shared::run(&request)?;
        self.plot.draw(&answer.value)?;
        let as_json = self.json || self.destination.is_json();
        self.destination.write(shared::shown(&answer.value, as_json)?)?;
        answer.met().map(|_| ExitCode::SUCCESS)
    }
}
