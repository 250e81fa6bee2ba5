use std::process::ExitCode;

use hastings::Result;
use hastings::recover::{Hints, Pasted, recover, to_json};

use crate::commands::shared::source::{Content, Source};
use crate::output::Destination;

mod account;

const EXAMPLES: &str = "Examples:
  echo '6.2831853, -41.341676, 81.602232, -76.574978, 39.710672' | hastings recover -
  hastings recover k_sin.c
  hastings recover rom.asm --bytes mbf40";

/// Say what a set of constants computes, how it was made, and whether one is mistyped
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    source: Source,
    /// Try this function, at any scale, instead of those that are built in
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    against: Option<String>,
    /// The interval, if you know it
    #[arg(long, value_name = "A:B", allow_hyphen_values = true)]
    on: Option<String>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    destination: Destination,
}

impl Args {
    pub fn run(self) -> Result<ExitCode> {
        let mut hints = Hints::default();
        if let Some(function) = &self.against {
            hints = hints.function(function.parse()?);
        }
        if let Some(interval) = &self.on {
            hints = hints.interval(interval.parse()?);
        }
        let pasted = match self.source.read()? {
            Content::Fit(fit) => Pasted::from_fit(&fit)?,
            Content::Pasted(pasted) => pasted,
        };
        let matches = recover(&pasted, &hints)?;
        self.destination.write(if self.json || self.destination.is_json() {
            to_json(&matches) + "\n"
        } else if matches.is_empty() {
            account::of_failure(&pasted, self.against.is_some())
        } else {
            matches.iter().map(account::of).collect::<Vec<_>>().join("\n----\n\n")
        })?;
        Ok(ExitCode::from(u8::from(matches.is_empty())))
    }
}
