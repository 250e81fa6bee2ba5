//! `emit`: a routine or a saved fit as code.

use std::collections::HashMap;

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::options::required;
use super::{Answer, Input, Job, Report};
use crate::Result;
use crate::approximation::Approximation;
use crate::emit::{self, Language};
use crate::routine::Routine;

/// Writes a routine or a saved fit as code.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Emit {
    /// An entry of the catalog, a routine file or a saved fit.
    pub routine: Input,
    /// The language.
    pub to: Option<String>,
    /// The name of the function.
    pub name: Option<String>,
    /// The command that the head of the code names, in place of [`Job::command_line`].
    pub command: Option<String>,
}

/// Generated code.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Code {
    /// What it is written in.
    pub language: Language,
    /// The whole file.
    pub text: String,
}

impl Code {
    pub(super) fn new(language: Language, text: String) -> Self {
        Self { language, text }
    }
}

impl Report for Code {
    fn text(&self) -> Result<String> {
        Ok(self.text.clone())
    }

    fn json(&self) -> String {
        super::json(&json!({"language": self.language.to_string(), "code": self.text}))
    }

    fn code(&self) -> Option<&Code> {
        Some(self)
    }
}

impl Job for Emit {
    const NAME: &'static str = "emit";
    const POSITIONAL: &'static [&'static str] = &["routine"];
    type Value = Code;

    fn answer(&self) -> Result<Answer<Code>> {
        let language: Language = required(&self.to, "the language", "--to c")?.parse()?;
        let name = self.name.as_deref();
        let command = self.command.clone().unwrap_or_else(|| self.command_line());
        let routine = match self.routine.entry() {
            Some(entry) => entry.routine()?,
            None => {
                let text = self.routine.text()?;
                if is_fit(&text) {
                    let fit = Approximation::from_json(&text)?;
                    let code = emit::fit(&fit, language, name, Some(&command))?;
                    return Ok(Answer::new(Code::new(language, code)));
                }
                Routine::from_json(&text)?
            }
        };
        let warnings = Vec::from_iter(self.routine.warning_if_edited(&routine));
        let routine =
            if routine.command().is_none() { routine.with_command(command) } else { routine };
        let code = Code::new(language, emit::routine(&routine, language, name)?);
        Ok(Answer { warnings, ..Answer::new(code) })
    }
}

fn is_fit(text: &str) -> bool {
    serde_json::from_str::<HashMap<String, IgnoredAny>>(text)
        .is_ok_and(|fields| fields.contains_key("error_kind"))
}
