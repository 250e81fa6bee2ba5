use std::path::PathBuf;
use std::process::ExitCode;

use datatron::Machine;
use hastings::{Result, text};
use serde_json::json;

use crate::output::{Destination, print};

/// Assemble a program into a self-loading paper tape
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  hastings datatron asm --machine 220 primes.asm -o primes.pt --listing"
)]
pub struct Args {
    /// 205 or 220
    #[arg(long)]
    machine: Machine,
    /// The source, as card images or in the free layout; - for standard input
    file: PathBuf,
    #[command(flatten)]
    destination: Destination,
    /// Print each line with its address and word. The tape then goes only to -o
    #[arg(long, conflicts_with = "json")]
    listing: bool,
    /// Print the words, the start address and the tape as a JSON object
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self) -> Result<ExitCode> {
        let source = text::read(&self.file)?;
        let source = text::plain(&source);
        let program = datatron::assemble(self.machine, &source)
            .map_err(|fault| super::in_file(&self.file, &source, &fault))?;
        let to_file = self.destination.output.as_ref().is_some_and(|path| path != "-");
        if to_file || !(self.listing || self.json) {
            self.destination.write(program.tape())?;
        }
        if self.listing {
            print(program.listing())?;
        } else if self.json {
            let words = program.words().map(|(at, word)| (format!("{at:04}"), word.to_string()));
            let object = json!({
                "words": words.collect::<serde_json::Value>(),
                "start": program.start().map(|start| format!("{start:04}")),
                "tape": program.tape(),
            });
            print(format!("{object:#}\n"))?;
        }
        Ok(ExitCode::SUCCESS)
    }
}
