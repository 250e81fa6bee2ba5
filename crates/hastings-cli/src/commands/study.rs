use std::path::PathBuf;
use std::process::ExitCode;

use hastings::Result;
use hastings::report::Study;

use super::shared::progress::Bar;
use crate::output::{self, Destination};

const EXAMPLES: &str = "Examples:
  hastings study -o study.html
  hastings study
  hastings study --json

With -o it writes the whole study, as one HTML page. Without, it prints the three findings.";

/// The width of the text.
const COLUMNS: usize = 88;

/// Study two sine routines of 1960: their errors, their origins, and how to shorten them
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
        let bar = Bar::new("study");
        let study = Study::compute(&|done, total| bar.show(done, total))?;
        drop(bar);
        if let Some(folder) = &self.pictures {
            study.pictures().try_for_each(|(name, svg)| output::save(&folder.join(name), svg))?;
        }
        self.destination.write(match self.destination.output {
            _ if self.json || self.destination.is_json() => study.to_json(),
            Some(_) => study.to_html(),
            None => findings(&study),
        })?;
        Ok(ExitCode::SUCCESS)
    }
}

fn findings(study: &Study) -> String {
    let mut text = String::new();
    for (question, answer) in study.findings() {
        text += question;
        let mut used = COLUMNS;
        for word in answer.split(' ') {
            let width = word.chars().count() + 1;
            if used + width > COLUMNS {
                text += "\n ";
                used = 1;
            }
            text.extend([" ", word]);
            used += width;
        }
        text += "\n\n";
    }
    text + "For the whole study, with its charts: hastings study -o study.html\n"
}
