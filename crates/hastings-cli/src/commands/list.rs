use std::process::ExitCode;

use hastings::{Result, catalog};
use serde_json::json;

use super::shared;
use super::shared::columns;
use crate::output::Destination;

/// Show the catalog of routines
#[derive(clap::Args)]
#[command(after_help = "Example:\n  hastings list")]
pub struct Args {
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    destination: Destination,
}

impl Args {
    pub fn run(self) -> Result<ExitCode> {
        let text = if self.json {
            let entries =
                catalog::entries().map(|e| json!({"name": e.name(), "summary": e.summary()}));
            shared::json(&json!({"routines": entries.collect::<Vec<_>>()}))
        } else {
            let rows =
                catalog::entries().map(|entry| vec![entry.name().into(), entry.summary().into()]);
            columns::align(&rows.collect::<Vec<_>>(), 0).join("\n") + "\n"
        };
        self.destination.write(text)?;
        Ok(ExitCode::SUCCESS)
    }
}
