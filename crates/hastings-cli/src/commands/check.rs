use std::process::ExitCode;

use hastings::approximation::{Approximation, Problem};
use hastings::{Error, Result, fit};

use super::shared::source::{Content, Source};
use super::shared::{self, options, summary};
use crate::output::Destination;

const EXAMPLES: &str = "Examples:
  hastings check sine.txt --against 'sin(x)' --on 0:pi/2 --powers 1,3,5
  hastings check kernel.c --against 'cos(x)' --on -pi/4:pi/4 --relative
  hastings check saved.json --max-error 1e-6";

/// Prove the error of coefficients that you bring, and say how far from the best they are
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    source: Source,
    /// The function [default: that of a saved fit]
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true)]
    against: Option<String>,
    /// The interval [default: that of a saved fit]
    #[arg(long, value_name = "A:B", allow_hyphen_values = true)]
    on: Option<String>,

    #[command(flatten)]
    measure: options::MeasureArgs,
    /// Exit with status 1 unless the error is at most this
    #[arg(long, value_name = "E", allow_hyphen_values = true)]
    max_error: Option<String>,
    #[command(flatten)]
    plot: options::PlotArgs,
    /// Print one JSON object, as `fit` does
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    destination: Destination,
}

impl Args {
    pub fn run(self) -> Result<ExitCode> {
        let limit = self.max_error.as_deref().map(options::number).transpose()?;
        let checked = self.check()?;
        checked.notes.iter().for_each(|note| shared::warn(note));
        self.plot.draw(&checked)?;
        let as_json = self.json || self.destination.is_json();
        self.destination.write(if as_json {
            checked.to_json()
        } else {
            summary::describe(&checked)?
        })?;
        match limit {
            Some(limit) if checked.error.upper > limit => {
                let message = format!("the error, {}, is above {limit}", checked.error);
                Err(Error::unmet(message)
                    .with_help("find coefficients that meet it with `hastings fit --max-error`"))
            }
            _ => Ok(ExitCode::SUCCESS),
        }
    }

    /// The problem given by the options, and where they are silent by a saved fit.
    fn problem(&self, saved: Option<&Problem>) -> Result<Problem> {
        let missing = |what: &str, option: &str| {
            Error::bad_input(format!("{} does not say {what}", self.source.name))
                .with_help(format!("add {option}"))
        };
        let function = self
            .against
            .as_deref()
            .map(str::parse)
            .transpose()?
            .or(saved.map(|saved| saved.function.clone()));
        let interval = self
            .on
            .as_deref()
            .map(str::parse)
            .transpose()?
            .or(saved.map(|saved| saved.interval.clone()));
        let problem = Problem::new(
            function.ok_or_else(|| missing("which function it approximates", "--against EXPR"))?,
            interval.ok_or_else(|| missing("on which interval", "--on A:B"))?,
        );
        // With both --against and --on, the options state the whole problem.
        let inherited = saved
            .filter(|_| self.against.is_none() || self.on.is_none())
            .map(|saved| saved.measure.clone());
        Ok(problem.with_measure(self.measure.measure()?.or(inherited).unwrap_or_default()))
    }

    fn check(&self) -> Result<Approximation> {
        match self.source.read()? {
            Content::Fit(saved) => fit::check_again(&self.problem(Some(&saved.problem))?, &saved),
            Content::Pasted(pasted) => {
                let problem = self.problem(None)?;
                let reading = pasted.read_against(&problem)?;
                let mut checked = fit::check(&problem, &reading.polynomial, None)?;
                checked
                    .notes
                    .extend(reading.assumptions.iter().map(|what| format!("assumed: {what}")));
                Ok(checked)
            }
        }
    }
}
