//! `table`: a correctly rounded table of a formula, or the slips in someone else's.

use serde::{Deserialize, Serialize};

use super::options::{self, at_most_one, parsed, required};
use super::{Answer, Code, Input, Job, Report, json};
use crate::approximation::Accuracy;
use crate::emit::{self, Language};
use crate::expr::{Expr, Interval};
use crate::table::{self, Audit, Standard, Stored};
use crate::text::{Purpose, Sheet};
use crate::{Error, Result};

/// Makes a correctly rounded table of a formula, or finds the slips in someone else's.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Table {
    /// The formula.
    pub function: Option<String>,
    /// The first argument and the last, as in `1:2`; or the part of a table to audit.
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
    /// The sheet of the audited workbook, by name or by number.
    pub sheet: Option<String>,
    /// The error that an audited entry may have, in place of being correctly rounded.
    pub max_error: Option<String>,
    /// That error is relative.
    pub relative: bool,
    /// The machine format that the values are rounded to.
    pub format: Option<String>,
    /// Write the values as an array in this language.
    pub emit: Option<String>,
    /// The name of the array.
    pub name: Option<String>,
    /// The command that the head of the code names, in place of [`Job::command_line`].
    pub command: Option<String>,
}

/// A table that was made, or the audit of one.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Tabled {
    /// The table.
    Made(Box<table::Table>),
    /// The wrong entries.
    Audited(Audit),
    /// The values as an array.
    Emitted(Code),
}

impl Report for Tabled {
    fn text(&self) -> Result<String> {
        Ok(match self {
            Self::Made(table) => table.to_string(),
            Self::Audited(audit) => audit.to_string(),
            Self::Emitted(code) => code.text.clone(),
        })
    }

    fn json(&self) -> String {
        match self {
            Self::Made(table) => json(table),
            Self::Audited(audit) => json(audit),
            Self::Emitted(code) => code.json(),
        }
    }

    fn origin(&self) -> Option<&str> {
        if let Self::Audited(audit) = self { Some(&audit.origin) } else { None }
    }

    fn code(&self) -> Option<&Code> {
        if let Self::Emitted(code) = self { Some(code) } else { None }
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
        let for_audits = [
            ("--columns", &self.columns),
            ("--sheet", &self.sheet),
            ("--max-error", &self.max_error),
        ];
        if let Some((flag, _)) = for_audits.iter().find(|(_, value)| value.is_some()) {
            return Err(Error::bad_input(format!("{flag} is for an audit"))
                .with_help("give the table with --audit"));
        } else if let Some(language) = parsed(&self.emit)? {
            return self.array(&function, &interval, &step, language);
        } else if self.format.is_some() {
            return Err(Error::bad_input("--format is for an array or an audit")
                .with_help("add --emit c, or use --places"));
        }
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
    fn array(
        &self,
        function: &Expr,
        interval: &Interval,
        step: &Expr,
        language: Language,
    ) -> Result<Answer<Tabled>> {
        at_most_one(&[("--emit", true), ("--dms", self.dms)])?;
        let format =
            parsed(&self.format)?.or(self.places.is_none().then(|| language.usual_format()));
        let stored = Stored::new(function, interval, step, self.places, format)?;
        let command = self.command.clone().unwrap_or_else(|| self.command_line());
        let source = emit::array(&stored, language, self.name.as_deref(), &command)?;
        Ok(Answer { warnings: stored.warnings, ..Answer::new(Tabled::Emitted(source.into())) })
    }

    fn audit(&self, function: &Expr, table: &Input) -> Result<Answer<Tabled>> {
        at_most_one(&[("--audit", true), ("--dms", self.dms), ("--emit", self.emit.is_some())])?;
        let tolerance = self.max_error.as_ref().map(|text| Accuracy::parse(text, self.relative));
        if tolerance.as_ref().is_some_and(|tolerance| {
            tolerance.as_ref().is_ok_and(|limit| limit.size().is_negative())
        }) {
            return Err(Error::bad_input("the largest error allowed is below zero")
                .with_help("give one such as 1e-6 or 1ulp"));
        }
        let standard = Standard {
            places: self.places,
            on: parsed(&self.on)?,
            step: self.step.as_deref().map(Expr::parse_constant).transpose()?,
            tolerance: tolerance.transpose()?,
            format: parsed(&self.format)?,
        };
        let choice = options::choice(&self.columns, &self.sheet)?;
        let sheet = Sheet::read(table.bytes()?, &choice, Purpose::Audit)?;
        let audit = Audit::of_sheet(function, &sheet, &standard)?;
        let shortfall = (!audit.passes()).then(|| match audit.wrong.len() {
            0 => Error::unmet(format!("the audit did not check {}", audit.unchecked.join("; "))),
            count => Error::unmet(format!("the table has wrong entries: {count}")),
        });
        let mut warnings = audit.notes.clone();
        if audit
            .unchecked
            .iter()
            .any(|part| part.starts_with("column") || part.starts_with("the array"))
        {
            warnings
                .push("to audit only a part of the file, name its x and y with --columns".into());
        }
        Ok(Answer { warnings, shortfall, value: Tabled::Audited(audit) })
    }
}
