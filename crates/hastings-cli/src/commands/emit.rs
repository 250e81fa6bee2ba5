use std::process::ExitCode;

use hastings::job::Emit;
use hastings::{Error, Result};
use serde::Serialize;

use super::shared::{self, input, options};
use crate::output::Destination;

const EXAMPLES: &str = "Examples:
  hastings emit cordic-sin --to c
  hastings emit sine.json --to rust --name sine -o sine.rs
  hastings emit clevite-sin --to asm";

#[derive(clap::Args, Serialize)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A catalog name, a routine file, a saved fit, or - for standard input
    #[arg(value_name = "ROUTINE")]
    #[serde(skip)]
    routine: String,
    /// c, rust, python, numpy, js, glsl, wgsl, hlsl or verilog; or for a Datatron, asm or tape
    #[arg(long, value_name = "LANGUAGE")]
    to: String,
    /// The name of the function
    #[arg(long, value_name = "ID")]
    name: Option<String>,
    #[command(flatten)]
    #[serde(flatten)]
    code: options::CodeArgs,
    /// Print one JSON object, with the code as a string
    #[arg(long)]
    #[serde(skip)]
    json: bool,
    #[command(flatten)]
    #[serde(skip)]
    destination: Destination,
}

impl Args {
    pub fn request(&self, command: &str) -> Result<Emit> {
        let source = &self.routine;
        if input::foreign(source).is_some() {
            return Err(Error::bad_input(format!(
                "{source} is a compiled function, and has no source here"
            ))
            .with_help("name a catalog entry or a routine file"));
        }
        let mut request: Emit = shared::request(self)?;
        request.routine = input::source(source)?;
        request.command = Some(command.into());
        Ok(request)
    }

    pub fn run(self) -> Result<ExitCode> {
        let code = shared::run(&self.request(&shared::command_line())?)?.value;
        self.code.write(Some(&code))?;
        self.destination.write(shared::shown(&code, self.json)?)?;
        Ok(ExitCode::SUCCESS)
    }
}
