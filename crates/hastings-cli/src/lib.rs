//! The `hastings` command. It is a library too, so that the Python package can install it.

mod commands;
#[cfg(unix)]
mod crash;
mod input;
mod output;
mod paths;

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches};

use commands::shared::WORDS;
use commands::{Cli, TO_TRY};

fn run(words: &[OsString]) -> hastings::Result<ExitCode> {
    let mut grammar = Cli::command();
    let matches = grammar.try_get_matches_from_mut(words).unwrap_or_else(|error| error.exit());
    paths::check(&grammar, &matches)?;
    match Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()).command {
        Some(command) => command.run(),
        None => output::print(format!("{TO_TRY}\n\n`hastings --help` lists every command.\n"))
            .map(|()| ExitCode::SUCCESS),
    }
}

/// Runs the command with these words. Call it once, as the whole of a process, which it may end.
pub fn main(words: Vec<OsString>) -> ExitCode {
    run(WORDS.get_or_init(|| words)).unwrap_or_else(|error| output::refuse(&error))
}
