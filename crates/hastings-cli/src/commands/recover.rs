use std::process::ExitCode;

use hastings::Result;
use hastings::job::Recover;
use serde::Serialize;

use super::shared::{self, options};
use crate::output::Destination;

const EXAMPLES: &str = "Examples:
  echo '6.2831853, -41.341676, 81.602232, -76.574978, 39.710672' | hastings recover -
  hastings recover k_sin.c
  hastings recover rom.asm --bytes mbf40";

#[derive(clap::Args, Serialize)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    #[serde(flatten)]
    source: options::Source,
    /// Try this function, at any scale, instead of those that are built in
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    against: Option<String>,
    /// The interval, if you know it
    #[arg(long, value_name = "A:B", allow_hyphen_values = true)]
    on: Option<String>,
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
        let mut request: Recover = shared::request(&self)?;
        request.source = self.source.read()?;
        let answer = shared::run(&request)?;
        let as_json = self.json || self.destination.is_json();
        self.destination.write(shared::shown(&answer.value, as_json)?)?;
        Ok(shared::status(&answer))
    }
}
