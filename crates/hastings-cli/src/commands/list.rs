use std::process::ExitCode;

use hastings::Result;
use hastings::job::List;

use super::shared;
use crate::output::Destination;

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
        let catalog = shared::run(&List::default())?.value;
        self.destination.write(shared::shown(&catalog, self.json)?)?;
        Ok(ExitCode::SUCCESS)
    }
}
