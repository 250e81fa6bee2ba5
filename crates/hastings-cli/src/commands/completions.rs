use std::process::ExitCode;

use clap::CommandFactory;
use hastings::Result;

use crate::output::Destination;

#[derive(clap::Args)]
#[command(after_help = "Example:\n  hastings completions bash -o hastings.bash")]
pub struct Args {
    shell: clap_complete::Shell,
    #[command(flatten)]
    destination: Destination,
}

impl Args {
    pub fn run(self) -> Result<ExitCode> {
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut super::Cli::command(), "hastings", &mut script);
        self.destination.write(script)?;
        Ok(ExitCode::SUCCESS)
    }
}
