//! One file a command: its arguments and its printing.

use std::process::ExitCode;

use clap::Subcommand;
use hastings::Result;

mod completions;
mod datatron;
mod table;

#[derive(Subcommand)]
pub enum Command {
    Datatron(datatron::Args),
    Table(table::Args),
    Completions(completions::Args),
}

impl Command {
    pub fn run(self) -> Result<ExitCode> {
        match self {
            Self::Datatron(args) => args.run(),
            Self::Table(args) => args.run(),
            Self::Completions(args) => args.run(),
        }
    }
}
