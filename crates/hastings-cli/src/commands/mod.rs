//! One file a command: its arguments and its printing.

use std::process::ExitCode;

use clap::Subcommand;
use hastings::Result;

mod completions;

#[derive(Subcommand)]
pub enum Command {
    Completions(completions::Args),
}

impl Command {
    pub fn run(self) -> Result<ExitCode> {
        match self {
            Self::Completions(args) => args.run(),
        }
    }
}
