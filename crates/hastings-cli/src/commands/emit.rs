use std::collections::HashMap;
use std::process::ExitCode;

use hastings::approximation::Approximation;
use hastings::emit::{self, Language};
use hastings::routine::Routine;
use hastings::{Error, Result, catalog};
use serde::de::IgnoredAny;
use serde_json::json;

use super::shared;
use super::shared::loaded;
use crate::output::Destination;

const EXAMPLES: &str = "Examples:
  hastings emit cordic-sin --to c
  hastings emit sine.json --to rust --name sine -o sine.rs
  hastings emit clevite-sin --to asm";

/// Write a routine or a saved fit as code
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A catalog name, a routine file, a saved fit, or - for standard input
    #[arg(value_name = "ROUTINE")]
    routine: String,
    /// c, rust, python, glsl or wgsl; or for a Datatron, asm or tape
    #[arg(long, value_name = "LANGUAGE")]
    to: String,
    /// The name of the function
    #[arg(long, value_name = "ID")]
    name: Option<String>,
    /// Print one JSON object, with the code as a string
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    destination: Destination,
}

impl Args {
    pub fn run(self) -> Result<ExitCode> {
        let language: Language = self.to.parse()?;
        let code = self.code(language)?;
        self.destination.write(if self.json { as_json(language, &code) } else { code })?;
        Ok(ExitCode::SUCCESS)
    }

    fn code(&self, language: Language) -> Result<String> {
        let (source, name) = (self.routine.as_str(), self.name.as_deref());
        if loaded::foreign(source).is_some() {
            return Err(Error::bad_input(format!(
                "{source} is a compiled function, and has no source here"
            ))
            .with_help("name a catalog entry or a routine file"));
        }
        let command = shared::command_line();
        let routine = match catalog::find(source) {
            Some(entry) => entry.routine()?,
            None => {
                let text = catalog::read(source)?;
                if serde_json::from_str::<HashMap<String, IgnoredAny>>(&text)
                    .is_ok_and(|fields| fields.contains_key("error_kind"))
                {
                    return emit::fit(
                        &Approximation::from_json(&text)?,
                        language,
                        name,
                        Some(&command),
                    );
                }
                Routine::from_json(&text)?
            }
        };
        loaded::warn_if_edited(source, &routine);
        let routine =
            if routine.command().is_none() { routine.with_command(command) } else { routine };
        emit::routine(&routine, language, name)
    }
}

/// The object that `--json` prints for code.
pub fn as_json(language: Language, code: &str) -> String {
    shared::json(&json!({"language": language.to_string(), "code": code}))
}
