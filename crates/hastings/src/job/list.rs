//! `list`: the catalog of routines.

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::shown::columns;
use super::{Answer, Job, Report};
use crate::Result;
use crate::catalog::{self, Entry};

/// Shows the catalog of routines.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct List {}

/// The catalog.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Listed {
    /// Every entry, the historic ones first.
    pub entries: Vec<&'static Entry>,
}

impl Report for Listed {
    fn text(&self) -> Result<String> {
        let rows =
            self.entries.iter().map(|entry| vec![entry.name().into(), entry.summary().into()]);
        Ok(columns::align(&rows.collect::<Vec<_>>(), 0).join("\n") + "\n")
    }

    fn json(&self) -> String {
        let entries =
            self.entries.iter().map(|e| json!({"name": e.name(), "summary": e.summary()}));
        super::json(&json!({"routines": entries.collect::<Vec<_>>()}))
    }
}

impl Job for List {
    const NAME: &'static str = "list";
    const POSITIONAL: &'static [&'static str] = &[];
    type Value = Listed;

    fn answer(&self) -> Result<Answer<Listed>> {
        Ok(Answer::new(Listed { entries: catalog::entries().collect() }))
    }
}
