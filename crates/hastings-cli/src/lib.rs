//! The `hastings` command. It is a library too, so that the Python package can install it.

mod commands;
#[cfg(unix)]
mod crash;
mod output;
mod paths;

use std::ffi::OsString;
use std::process::ExitCode;
use std::sync::OnceLock;

use clap::{CommandFactory, FromArgMatches, Parser};

/// The words of the command that is running, the program's name first.
static WORDS: OnceLock<Vec<OsString>> = OnceLock::new();

const TO_TRY: &str = "Three things to try:
  hastings fit 'sin(x)' --on 0:pi/2 --odd --degree 9     the best coefficients, with a proved error
  hastings build sin --format q15 --unit turns --emit c  a whole routine, ready to paste
  hastings recover balgol-published                      what some magic constants compute";

/// Best approximations to any function, with proved error bounds and code to paste.
#[derive(Parser)]
#[command(name = "hastings", version, after_help = TO_TRY)]
struct Cli {
    #[command(subcommand)]
    command: Option<commands::Command>,
}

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
