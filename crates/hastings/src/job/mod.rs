//! One request and one answer for each command. Every front end is a thin layer over these.
//!
//! A request has a field for each flag, which holds the flag's text. It takes text and bytes, never
//! paths, and it can be serialised.
//!
//! ```
//! use hastings::job::{Fit, Job, Report, Watch};
//!
//! let mut request = Fit::default();
//! request.function = Some("exp(x)".into());
//! request.on = Some("0:1".into());
//! request.degree = Some(3);
//! let answer = request.run(&Watch::default())?;
//! assert!(answer.value.text()?.contains("5.447916e-4 (proved)"));
//! assert_eq!(request.command_line(), "hastings fit 'exp(x)' --on 0:1 --degree 3");
//! # Ok::<(), hastings::Error>(())
//! ```

mod build;
mod build_curve;
mod build_formula;
mod build_two;
mod check;
mod compare;
mod data;
mod emit;
mod eval;
mod exact;
mod fit;
mod input;
mod integer;
mod kernels;
mod list;
mod loose;
mod options;
mod promise;
mod recover;
mod shown;
mod source;
mod spelling;
mod study;
mod table;
#[cfg(test)]
mod tests;

pub use build::{Build, Built};
pub use check::{Check, Checked};
pub use compare::{Compare, Compared};
pub use emit::{Code, Emit};
pub use eval::{Eval, Evaluated, Evaluator};
pub use fit::{Fit, Fitted};
pub use input::Input;
#[doc(hidden)]
pub use kernels::math_kernels;
pub use list::{List, Listed};
pub use recover::{Recover, Recovered};
use serde::Serialize;
use serde::de::DeserializeOwned;
pub use shown::columns::printable;
pub use spelling::{Mention, respell, shell_word};
pub use study::Study;
pub use table::{Table, Tabled};

pub use crate::watch::{Progress, Watch};
use crate::{Error, Result};

/// A request for the work of one command.
pub trait Job: Default + Serialize + DeserializeOwned + Sync {
    /// The name of the command.
    const NAME: &'static str;
    /// The fields that the command line takes without a flag, in their order.
    const POSITIONAL: &'static [&'static str];

    /// What the work gives.
    type Value: Report + Send;

    /// Reads a request from a JSON object with a member for each option, typed as loosely as a
    /// script or a form has them: a number may stand for its text and text for a count, `[0, 1]`
    /// for `0:1`, `[1, 3]` for `1,3`, `{"3": 0.5}` for `3=0.5`, and one value for a list of one.
    fn from_options(options: serde_json::Value) -> Result<Self> {
        loose::request(options)
    }

    /// Does the work, under whichever watch the caller is running.
    fn answer(&self) -> Result<Answer<Self::Value>>;

    /// Does the work under a watch.
    fn run(&self, watch: &Watch) -> Result<Answer<Self::Value>> {
        watch.run(|| self.answer())
    }

    /// The command that makes the same request, as it would be typed into a shell.
    fn command_line(&self) -> String {
        spelling::command_line(self)
    }
}

/// The outcome of a sound request.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Answer<T> {
    /// The result or, if the request was not met, the best there is.
    pub value: T,
    /// What the user should know besides.
    pub warnings: Vec<String>,
    /// Why the request was not met. The command then has exit status 1.
    pub shortfall: Option<Error>,
}

impl<T> Answer<T> {
    fn new(value: T) -> Self {
        Self { value, warnings: Vec::new(), shortfall: None }
    }

    /// The value, if it meets the request.
    pub fn met(self) -> Result<T> {
        self.shortfall.map_or(Ok(self.value), Err)
    }
}

/// The forms in which a result is shown. Each is made when it is asked for, since some take work.
pub trait Report {
    /// For a person, in a font of fixed width.
    fn text(&self) -> Result<String>;

    /// One JSON object, as `--json` prints it.
    fn json(&self) -> String;

    /// How many rows of a table were read and from where, for a line beside the warnings.
    fn origin(&self) -> Option<&str> {
        None
    }

    /// The code, if the request named a language.
    fn code(&self) -> Option<&Code> {
        None
    }

    /// An SVG picture of the error, if the result has one.
    fn plot(&self) -> Result<Option<String>> {
        Ok(None)
    }

    /// A whole HTML page, if the result has one.
    fn html(&self) -> Result<Option<String>> {
        Ok(None)
    }
}

/// One JSON object, and a line end.
fn json(value: &impl Serialize) -> String {
    serde_json::to_string_pretty(value).expect("every field has a JSON form") + "\n"
}
