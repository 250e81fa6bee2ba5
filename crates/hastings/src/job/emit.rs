//! `emit`: a routine or a saved fit as code.

use std::collections::HashMap;
use std::sync::Arc;

use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use serde_json::json;

use super::options::{parsed, required};
use super::{Answer, Input, Job, Report};
use crate::Result;
use crate::approximation::Approximation;
use crate::emit::{Language, Options, Source};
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
    /// In C, a `static inline` function with no pragma, whose bound holds fused or not.
    pub inline: bool,
    /// In C, how a 16-bit float is passed: `float`, `native` or `bits`.
    pub half_type: Option<String>,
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
    source: Arc<Source>,
}

impl From<Source> for Code {
    fn from(source: Source) -> Self {
        Self {
            language: source.language(),
            text: source.text().to_owned(),
            source: Arc::new(source),
        }
    }
}

impl Code {
    /// What was written, from which a header and a self-test can be had too.
    pub fn source(&self) -> &Source {
        &self.source
    }
}

/// The options of the code, from those of a request.
pub(super) fn options(
    name: &Option<String>,
    inline: bool,
    half_type: &Option<String>,
) -> Result<Options> {
    let half_type = parsed(half_type)?.unwrap_or_default();
    Ok(Options { name: name.clone(), inline, half_type, lanes: false })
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
        let options = options(&self.name, self.inline, &self.half_type)?;
        let command = self.command.clone().unwrap_or_else(|| self.command_line());
        let mut warnings = Vec::new();
        let mut routine = match self.routine.entry() {
            Some(entry) => entry.routine()?,
            None => match self.routine.text()? {
                text if is_fit(&text) => match Approximation::from_json(&text)? {
                    fit if fit.maps().is_some() => {
                        let source = Source::of_fit(&fit, language, &options, Some(&command))?;
                        let warnings = source.warnings().to_vec();
                        return Ok(Answer { warnings, ..Answer::new(source.into()) });
                    }
                    fit => crate::bound::fitted::routine(&fit, language.usual_format())?,
                },
                text => match super::source::loaded(&self.routine, &mut warnings)? {
                    Some(routine) => routine,
                    None => Routine::from_json(&text)?,
                },
            },
        };
        warnings.extend(self.routine.warning_if_edited(&routine));
        // The head names the command that makes this very file, so that it can be verified.
        if let Some(earlier) =
            routine.about.command.replace(command).filter(|_| self.routine.entry().is_none())
        {
            routine.about.summary += &format!(" It was made by `{earlier}`.");
        }
        let source = Source::new(&routine, language, &options)?;
        warnings.extend_from_slice(source.warnings());
        Ok(Answer { warnings, ..Answer::new(source.into()) })
    }
}

fn is_fit(text: &str) -> bool {
    serde_json::from_str::<HashMap<String, IgnoredAny>>(text)
        .is_ok_and(|fields| fields.contains_key("error_kind"))
}
