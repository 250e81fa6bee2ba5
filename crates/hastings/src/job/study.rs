//! `study`: the two sines of 1960.

use serde::{Deserialize, Serialize};

use super::{Answer, Job, Report};
use crate::text::fill;
use crate::watch::Stage;
use crate::{Result, report};

/// The width of the text.
const COLUMNS: usize = 88;

/// Studies two sine routines of 1960: their errors, their origins, and how to shorten them.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Study {}

impl Job for Study {
    const NAME: &'static str = "study";
    const POSITIONAL: &'static [&'static str] = &[];
    type Value = report::Study;

    fn answer(&self) -> Result<Answer<report::Study>> {
        let stage = Stage::begin("study");
        report::Study::compute(&|done, total| stage.report(done, total)).map(Answer::new)
    }
}

impl Report for report::Study {
    fn text(&self) -> Result<String> {
        Ok(findings(self))
    }

    fn json(&self) -> String {
        self.to_json()
    }

    fn html(&self) -> Result<Option<String>> {
        Ok(Some(self.to_html()))
    }
}

fn findings(study: &report::Study) -> String {
    let mut text = String::new();
    for (question, answer) in study.findings() {
        let lines = fill(answer.split(' '), COLUMNS - 2);
        text += &format!("{question}\n  {}\n\n", lines.join("\n  "));
    }
    text + "For the whole study, with its charts: hastings study -o study.html\n"
}
