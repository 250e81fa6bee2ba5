//! `table`: a correctly rounded table of a formula, or the slips in someone else's.

use serde::{Deserialize, Serialize};

use super::options::{self, at_most_one, required};
use super::{Answer, Input, Job, Report, json};
use crate::expr::{Expr, Interval};
use crate::table::{self, Audit};
use crate::{Error, Result};

/// Makes a correctly rounded table of a formula, or finds the slips in someone else's.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Table {
    /// The formula.
    pub function: Option<String>,
    /// The first argument and the last, as in `1:2`.
    pub on: Option<String>,
    /// The step between arguments.
    pub step: Option<String>,
    /// Digits after the decimal point. An audit takes them from the table unless they are given.
    pub places: Option<u32>,
    /// Show x, which is in degrees, as degrees, minutes and seconds.
    pub dms: bool,
    /// Check this table. The request is not met if it has a wrong entry.
    pub audit: Option<Input>,
    /// The columns of the audited table that hold x and the value, by heading or by number.
    pub columns: Option<String>,
}

/// A table that was made, or the audit of one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Tabled {
    /// The table.
    Made(Box<table::Table>),
    /// The wrong entries.
    Audited(Audit),
}

impl Report for Tabled {
    fn text(&self) -> Result<String> {
        Ok(match self {
            Self::Made(table) => table.to_string(),
            Self::Audited(audit) => audit.to_string(),
        })
    }

    fn json(&self) -> String {
        match self {
            Self::Made(table) => json(table),
            Self::Audited(audit) => json(audit),
        }
    }

    fn html(&self) -> Result<Option<String>> {
        Ok(if let Self::Made(table) = self { Some(table.to_html()) } else { None })
    }
}

impl Job for Table {
    const NAME: &'static str = "table";
    const POSITIONAL: &'static [&'static str] = &["function"];
    type Value = Tabled;

    fn answer(&self) -> Result<Answer<Tabled>> {
        let function = Expr::parse(required(&self.function, "the function", "a formula in x")?)?;
        if let Some(table) = &self.audit {
            return self.audit(&function, table);
        }
        let interval = Interval::parse(required(&self.on, "the interval", "--on A:B")?)?;
        let step = Expr::parse_constant(required(&self.step, "the step", "--step H")?)?;
        let places =
            self.places.ok_or_else(|| options::missing("the number of places", "--places N"))?;
        let mut table = table::Table::new(&function, &interval, &step, places)?;
        if self.dms {
            table = table.in_degrees()?;
        }
        let warnings = Vec::from_iter(table.doubt());
        Ok(Answer { warnings, ..Answer::new(Tabled::Made(Box::new(table))) })
    }
}

impl Table {
    fn audit(&self, function: &Expr, table: &Input) -> Result<Answer<Tabled>> {
        at_most_one(&[
            ("--audit", true),
            ("--on", self.on.is_some()),
            ("--step", self.step.is_some()),
            ("--dms", self.dms),
        ])?;
        let columns = options::columns(self.columns.as_deref())?;
        let audit = Audit::new(function, &table.text()?, columns, self.places)?;
        let shortfall = (!audit.wrong.is_empty())
            .then(|| Error::unmet(format!("the table has wrong entries: {}", audit.wrong.len())));
        Ok(Answer { warnings: audit.notes.clone(), shortfall, value: Tabled::Audited(audit) })
    }
}
