//! `recover`: what a set of constants computes.

mod account;

use serde::{Deserialize, Serialize};

use super::source::{self, Content};
use super::{Answer, Input, Job, Report};
use crate::recover::{Hints, Match, Pasted, search, to_json};
use crate::{Error, Result};

const REASONS_SHOWN: usize = 3;

/// Says what a set of constants computes, how it was made, and whether one is mistyped.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Recover {
    /// Pasted constants or code, a saved fit, or an entry of the catalog.
    pub source: Input,
    /// The power of each number, in the order in which they stand, as in `9,7,5,3,1`.
    pub powers: Option<String>,
    /// Read bytes in this stored format.
    pub bytes: Option<String>,
    /// Try this function, at any scale, instead of those that are built in.
    pub against: Option<String>,
    /// The interval, if it is known.
    pub on: Option<String>,
}

/// What was recognised.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Recovered {
    /// The best first. There are none if the request was not met.
    pub matches: Vec<Match>,
    pasted: Pasted,
    function_given: bool,
}

impl Report for Recovered {
    fn text(&self) -> Result<String> {
        if self.matches.is_empty() {
            return Ok(account::of_failure(&self.pasted, self.function_given));
        }
        Ok(self.matches.iter().map(account::of).collect::<Vec<_>>().join("\n----\n\n"))
    }

    fn json(&self) -> String {
        to_json(&self.matches) + "\n"
    }
}

impl Job for Recover {
    const NAME: &'static str = "recover";
    const POSITIONAL: &'static [&'static str] = &["source"];
    type Value = Recovered;

    fn answer(&self) -> Result<Answer<Recovered>> {
        let mut hints = Hints::default();
        if let Some(function) = &self.against {
            hints = hints.function(function.parse()?);
        }
        if let Some(interval) = &self.on {
            hints = hints.interval(interval.parse()?);
        }
        let pasted = match source::read(&self.source, &self.powers, &self.bytes)? {
            Content::Fit(fit) => Pasted::from_fit(&fit)?,
            Content::Pasted(pasted) => pasted,
        };
        let (matches, mut unread) = search(&pasted, &hints)?;
        // A long file has many functions that are of no interest.
        let is_answered = matches.iter().any(|found| !found.is_part);
        unread.dedup();
        unread.truncate(if is_answered { 0 } else { REASONS_SHOWN });
        let warnings = unread.iter().map(|why| format!("not read as code: {why}")).collect();
        let shortfall = matches.is_empty().then(|| {
            Error::unmet("not recognised").with_help("if you have a guess, give it with --against")
        });
        let value = Recovered { matches, pasted, function_given: self.against.is_some() };
        Ok(Answer { value, warnings, shortfall })
    }
}
