//! `check`: the error of coefficients that the user brings.

use serde::{Deserialize, Serialize};

use super::options::{self, parsed};
use super::source::{self, Content};
use super::{Answer, Fitted, Input, Job};
use crate::approximation::{Approximation, Problem};
use crate::{Error, Result, fit};

/// Proves the error of given coefficients, and says how far from the best they are.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Check {
    /// Pasted constants or code, a saved fit, or an entry of the catalog.
    pub source: Input,
    /// The power of each number, in the order in which they stand, as in `9,7,5,3,1`.
    pub powers: Option<String>,
    /// Read bytes in this stored format.
    pub bytes: Option<String>,
    /// The function, if not that of a saved fit.
    pub against: Option<String>,
    /// The interval, if not that of a saved fit.
    pub on: Option<String>,
    /// Measure relative error.
    pub relative: bool,
    /// Measure the error times this formula.
    pub weight: Option<String>,
    /// The request is not met unless the error is at most this.
    pub max_error: Option<String>,
}

impl Job for Check {
    const NAME: &'static str = "check";
    const POSITIONAL: &'static [&'static str] = &["source"];
    type Value = Fitted;

    fn answer(&self) -> Result<Answer<Fitted>> {
        let limit = self.max_error.as_deref().map(options::number).transpose()?;
        let checked = self.check()?;
        let shortfall = limit.filter(|limit| checked.error.upper > *limit).map(|limit| {
            Error::unmet(format!("the error, {}, is above {limit}", checked.error))
                .with_help("find coefficients that meet it with `hastings fit --max-error`")
        });
        Ok(Answer { warnings: checked.notes.clone(), shortfall, value: checked.into() })
    }
}

impl Check {
    /// The problem given by the options, and where they are silent by a saved fit.
    fn problem(&self, saved: Option<&Problem>) -> Result<Problem> {
        let missing = |what: &str, option: &str| {
            Error::bad_input(format!("{} does not say {what}", self.source.name()))
                .with_help(format!("add {option}"))
        };
        let function = parsed(&self.against)?.or(saved.map(|saved| saved.function.clone()));
        let interval = parsed(&self.on)?.or(saved.map(|saved| saved.interval.clone()));
        let problem = Problem::new(
            function.ok_or_else(|| missing("which function it approximates", "--against EXPR"))?,
            interval.ok_or_else(|| missing("on which interval", "--on A:B"))?,
        );
        // With both --against and --on, the options state the whole problem.
        let inherited = saved
            .filter(|_| self.against.is_none() || self.on.is_none())
            .map(|saved| saved.measure.clone());
        Ok(problem.with_measure(
            options::measure(self.relative, &self.weight)?.or(inherited).unwrap_or_default(),
        ))
    }

    fn check(&self) -> Result<Approximation> {
        match source::read(&self.source, &self.powers, &self.bytes)? {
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
