use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches, Parser};
use hastings::job::{Eval, Evaluated, Report};
use hastings::{Error, Result, text};

use super::shared::{self, input};
use crate::output::{self, Destination};

const EXAMPLES: &str = "Examples:
  hastings eval balgol-sin 126.44910 --trace
  hastings eval clevite-sin --words 05230000000
  hastings eval libm.so.6:sinf --format f32 -pi/6 1e22";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// A catalog name, a routine file, a saved fit with a format, or LIBRARY:SYMBOL
    #[arg(value_name = "ROUTINE")]
    routine: String,
    /// Numbers or constant formulas; with none, one a line is read from standard input
    #[arg(value_name = "X", allow_hyphen_values = true)]
    arguments: Vec<String>,
    #[command(flatten)]
    flags: Flags,
}

/// The flags that follow an argument, read again beside the routine.
#[derive(Parser)]
#[command(about = None, long_about = None)]
struct Late {
    #[arg(value_name = "ROUTINE")]
    routine: String,
    #[command(flatten)]
    flags: Flags,
}

#[derive(clap::Args)]
struct Flags {
    /// Show each step, the true value and the digits lost
    #[arg(long)]
    trace: bool,
    /// Arguments and results are 11-digit Datatron words
    #[arg(long)]
    words: bool,
    /// Arguments and results are integer codes, as the compiled function has them, and not values
    #[arg(long, alias = "codes")]
    raw: bool,
    /// The type of a C function: f32 or f64
    #[arg(long, value_name = "FORMAT")]
    format: Option<String>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    destination: Destination,
}

impl Args {
    /// An argument may start with a minus, so the flags after the first are taken for arguments.
    fn sort_out_flags(&mut self) -> Result<()> {
        let mut late = vec!["hastings eval".to_owned(), self.routine.clone()];
        for word in std::mem::take(&mut self.arguments) {
            let is_value = matches!(late[late.len() - 1].as_str(), "--format" | "--output" | "-o");
            let is_flag = is_value || word.starts_with("--") || word == "-h" || word == "-o";
            if is_flag { late.push(word) } else { self.arguments.push(word) }
        }
        let matches = Late::command().get_matches_from(late);
        crate::paths::check(&Late::command(), &matches)?;
        let late = Flags::from_arg_matches(&matches).unwrap_or_else(|error| error.exit());
        let flags = &mut self.flags;
        flags.trace |= late.trace;
        flags.words |= late.words;
        flags.raw |= late.raw;
        flags.json |= late.json;
        flags.format = late.format.or(flags.format.take());
        flags.destination.output = late.destination.output.or(flags.destination.output.take());
        Ok(())
    }

    pub fn run(mut self) -> Result<ExitCode> {
        self.sort_out_flags()?;
        if self.routine == "-" && self.arguments.is_empty() {
            return Err(Error::bad_input(
                "standard input cannot hold both the routine and its arguments",
            )
            .with_help("give the arguments after the -"));
        }
        let format = self.flags.format.as_deref().map(str::parse).transpose()?;
        let mut request = Eval::default();
        request.routine = input::routine(&self.routine, format)?;
        (request.trace, request.words) = (self.flags.trace, self.flags.words);
        request.raw = self.flags.raw;
        let mut evaluator = request.evaluator()?;
        let mut call = |arguments: &[String]| -> Result<Evaluated> {
            let answer = evaluator.call(arguments)?;
            answer.warnings.iter().for_each(|warning| shared::warn(warning));
            Ok(answer.value)
        };

        // Whoever waits on a pipe gets each result at once, unless the output is written whole.
        let is_whole = self.flags.json || self.flags.destination.output.is_some();
        let mut kept = call(&self.arguments)?;
        let lines = self.arguments.is_empty().then(text::input_lines).into_iter().flatten();
        for (index, line) in lines.enumerate() {
            let line = line?;
            if line.trim().is_empty() {
                continue;
            }
            let result = call(&[line]).map_err(|error| on_line(index + 1, error))?;
            if is_whole { kept.append(result) } else { output::print(result.text()?)? }
        }
        self.flags.destination.write(if self.flags.json { kept.json() } else { kept.text()? })?;
        Ok(ExitCode::SUCCESS)
    }
}

fn on_line(number: usize, error: Error) -> Error {
    let cure = error.help().map_or(String::new(), |help| format!(": {help}"));
    error.with_help(format!("see line {number} of the input{cure}"))
}
