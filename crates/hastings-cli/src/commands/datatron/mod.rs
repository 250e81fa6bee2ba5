mod asm;
mod balgol;
mod devices;
mod report;
mod run;

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use hastings::{Error, Result};

/// The instructions after which a run gives up, unless `--limit` says otherwise.
const LIMIT: u64 = 100_000_000;

#[derive(clap::Args)]
#[command(after_help = "Example:
  hastings datatron asm --machine 220 primes.asm -o primes.pt
  hastings datatron run --machine 220 primes.pt")]
pub struct Args {
    #[command(subcommand)]
    command: Command,
}

#[derive(clap::Subcommand)]
enum Command {
    Asm(asm::Args),
    Run(run::Args),
    Balgol(balgol::Args),
}

impl Args {
    pub fn run(self) -> Result<ExitCode> {
        match self.command {
            Command::Asm(args) => args.run(),
            Command::Run(args) => args.run(),
            Command::Balgol(args) => args.run(),
        }
    }
}

/// Writes to standard error, where a failure has nowhere to be reported.
fn remark(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Tells of something in a file that may not be read as it was meant.
fn warn(path: &Path, doubt: &datatron::Error) {
    remark(&format!("warning: {}: {doubt}\n", path.display()));
}

/// A fault in a file, shown in its line.
fn in_file(path: &Path, text: &str, fault: &datatron::Error) -> Error {
    let error = Error::bad_input(format!("{}: {fault}", path.display()));
    let error = fault.help().into_iter().fold(error, Error::with_help);
    let Some(place) = fault.place() else { return error };
    let before: usize = text.split_inclusive('\n').take(place.line - 1).map(str::len).sum();
    let line = text[before..].lines().next().unwrap_or_default();
    let offset =
        |column: usize| line.char_indices().nth(column - 1).map_or(line.len(), |(at, _)| at);
    error.with_place(text, before + offset(place.columns.start)..before + offset(place.columns.end))
}
