//! The `hastings` command.

mod commands;
mod output;
mod paths;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser};

// Multiprecision arithmetic allocates for every number.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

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

fn run() -> hastings::Result<ExitCode> {
    let mut grammar = Cli::command();
    let matches = grammar.get_matches_mut();
    paths::check(&grammar, &matches)?;
    match Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()).command {
        Some(command) => command.run(),
        None => output::print(format!("{TO_TRY}\n\n`hastings --help` lists every command.\n"))
            .map(|()| ExitCode::SUCCESS),
    }
}

fn main() -> ExitCode {
    run().unwrap_or_else(|error| output::refuse(&error))
}
