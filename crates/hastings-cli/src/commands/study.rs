use std::path::PathBuf;
use std::process::ExitCode;

use hastings::Result;
use hastings::job::{Report, Study};

use super::shared;
use crate::output::{self, Destination};

const EXAMPLES: &str = "Examples:
  hastings study -o study.html
  hastings study
  hastings study --json

With -o it writes the whole study, as one HTML page. Without, it prints the three findings.";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Also write the main pictures into this folder, as SVG
    #[arg(long, value_name = "FOLDER")]
    pictures: Option<PathBuf>,
    /// Print the figures as one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    destination: Destination,
}

impl Args {
    pub fn run(self) -> Result<ExitCode> {
        let study = shared::run(&Study::default())?.value;
        if let Some(folder) = &self.pictures {
            study.pictures().try_for_each(|(name, svg)| output::save(&folder.join(name), svg))?;
        }
        self.destination.write(match self.destination.output {
            _ if self.json || self.destination.is_json() => study.json(),
            Some(_) => shared::watched(|| Ok(study.to_html()))?,
            None => study.text()?,
        })?;
        Ok(ExitCode::SUCCESS)
    }
}
