//! Checking a table that someone typed or scanned.

mod auditor;
mod readings;
#[cfg(test)]
mod tests;
mod written;

use std::fmt;

use auditor::Auditor;
use serde::Serialize;

use super::{MOST_DIGITS, MOST_ROWS, check_places, too_long};
use crate::approximation::Accuracy;
use crate::expr::{Expr, Interval, Operator};
use crate::format::Format;
use crate::text::{Choice, Purpose, Sheet, excerpt};
use crate::{Error, Result};

/// The outcome of checking a table against a formula.
///
/// ```
/// let typed = "x,log\n2,0.30103\n3,0.47721\n4,0.60206\n";
/// let audit = hastings::table::Audit::new(&"log10(x)".parse()?, typed, None, None)?;
/// assert_eq!(audit.wrong[0].slip, "digits 1 and 2 transposed");
/// # Ok::<(), hastings::Error>(())
/// ```
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Audit {
    /// The formula that the table claims to give.
    pub function: Expr,
    /// How many entries were checked.
    pub entries: usize,
    /// The wrong entries, in order.
    pub wrong: Vec<Finding>,
    /// What was assumed or left out.
    pub notes: Vec<String>,
    /// The parts of the file that may hold entries too, and were not checked.
    pub unchecked: Vec<String>,
    /// How many entries were read, and from where.
    #[serde(skip)]
    pub origin: String,
    /// What a right entry is, as in `correctly rounded values of`.
    #[serde(skip)]
    claim: String,
    #[serde(skip)]
    range: Option<String>,
}

/// A wrong entry.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// The line of the file, from 1.
    pub line: usize,
    /// The argument, as it was written.
    pub x: String,
    /// The value, as it was written.
    pub found: String,
    /// The correctly rounded value, if the argument has one.
    pub right: Option<String>,
    /// The likely slip, in words.
    pub slip: String,
}

/// Which entries are checked, and how near the truth they must be.
#[derive(Default)]
pub(crate) struct Standard {
    pub places: Option<u32>,
    pub on: Option<Interval>,
    /// For an array: its first entry is at the start of `on`, and the others follow at this step.
    pub step: Option<Expr>,
    pub tolerance: Option<Accuracy>,
    /// The entries stand for numbers of this format.
    pub format: Option<Format>,
}

impl Audit {
    /// Checks the text of a table. Its first two columns of numbers are x and the value, unless
    /// `columns` names others by heading or by number. Each entry must be right to `places`, or by
    /// default to as many as it and its neighbours show. At an exact tie, either rounding passes.
    pub fn new(
        function: &Expr,
        table: &str,
        columns: Option<[&str; 2]>,
        places: Option<u32>,
    ) -> Result<Self> {
        let sheet = Sheet::parse(table, &Choice::of_columns(columns), Purpose::Audit)?;
        Self::of_sheet(function, &sheet, &Standard { places, ..Standard::default() })
    }

    pub(crate) fn of_sheet(function: &Expr, sheet: &Sheet, standard: &Standard) -> Result<Self> {
        let places = standard.places.unwrap_or(0);
        check_places(places.into())?;
        if sheet.rows() > MOST_ROWS || sheet.rows().saturating_mul(places as usize) > MOST_DIGITS {
            return Err(too_long().with_help("audit it in parts"));
        }
        let mut notes = sheet.account.notes.clone();
        let (of_written, range) = match &standard.step {
            Some(step) => (of_index(function, sheet, standard, step, &mut notes)?, None),
            None => (function.clone(), standard.on.clone()),
        };
        let rows = written::rows(sheet, standard.places)?;
        let auditor = Auditor { function: &of_written, sheet, standard, range: range.as_ref() };
        let (checked, reading) = readings::best(&auditor, rows);
        if let (0, Some(range)) = (checked.entries, &range) {
            return Err(Error::bad_input(format!("no entry of the table has its x in {range}"))
                .with_help(format!("check the interval; the table is at {}", sheet.origin())));
        }
        notes.extend(reading);
        let mut wrong = checked.wrong;
        wrong.extend(sheet.misprints.iter().map(|misprint| Finding {
            line: misprint.line,
            x: misprint.found.clone(),
            found: misprint.found.clone(),
            right: Some(misprint.meant.to_string()),
            slip: "this heading is out of step".to_owned(),
        }));
        wrong.sort_by_key(|finding| finding.line);
        let claim = match (&standard.tolerance, standard.format) {
            (Some(tolerance), _) => format!("within {tolerance} of"),
            (None, Some(format)) => format!("correctly rounded {format} values of"),
            (None, None) => "correctly rounded values of".to_owned(),
        };
        Ok(Self {
            function: function.clone(),
            entries: checked.entries,
            wrong,
            notes,
            unchecked: sheet.account.unread.clone(),
            origin: format!("read {} entries from {}", sheet.rows(), sheet.origin()),
            claim,
            range: range.as_ref().map(Interval::to_string),
        })
    }

    /// Whether every entry was checked, and found right.
    pub fn passes(&self) -> bool {
        self.wrong.is_empty() && self.unchecked.is_empty()
    }
}

/// The function of the index of an array whose entries are `step` apart.
fn of_index(
    function: &Expr,
    sheet: &Sheet,
    standard: &Standard,
    step: &Expr,
    notes: &mut Vec<String>,
) -> Result<Expr> {
    let (true, Some(on)) = (sheet.is_indexed(), &standard.on) else {
        return Err(Error::bad_input("in an audit, --step goes with --on and an array of values")
            .with_help("a table that has its own arguments needs no step"));
    };
    let count = super::rows(on, step)?;
    if count != sheet.rows() {
        notes.push(format!(
            "{on} in steps of {step} has {count} entries, but the array has {}",
            sheet.rows()
        ));
    }
    let steps = step.combine(Operator::Mul, &Expr::variable());
    Ok(function.substitute(&on.start().combine(Operator::Add, &steps)))
}

/// A line for each wrong entry, and the count.
impl fmt::Display for Audit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { function, entries, claim, .. } = self;
        let range = self.range.as_ref().map(|range| format!(" on {range}")).unwrap_or_default();
        if self.passes() {
            return writeln!(out, "All {entries} entries{range} are {claim} {function}.");
        }
        let mut rows = vec![["line", "x", "found", "right", "likely slip"].map(str::to_owned)];
        for Finding { line, x, found, right, slip } in &self.wrong {
            let is_plain =
                found.bytes().all(|byte| matches!(byte, b' '..=b'~')) && found.len() < 2100;
            let found = if is_plain { found.clone() } else { excerpt(found) };
            let right = right.clone().unwrap_or_else(|| "none".to_owned());
            rows.push([line.to_string(), excerpt(x), found, right, slip.clone()]);
        }
        let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
        let [a, b, c, d] = [0, 1, 2, 3].map(|column| width(column).unwrap_or(0));
        if self.wrong.is_empty() {
            writeln!(
                out,
                "The {entries} entries{range} that were checked are {claim} {function}."
            )?;
        } else {
            for [line, x, found, right, slip] in &rows {
                writeln!(out, "{line:>a$}  {x:>b$}  {found:>c$}  {right:>d$}  {slip}")?;
            }
            let (count, verb) =
                (self.wrong.len(), if self.wrong.len() == 1 { "is" } else { "are" });
            writeln!(out, "\n{count} of {entries} entries{range} {verb} wrong.")?;
        }
        if !self.unchecked.is_empty() {
            let parts = self.unchecked.join("; ");
            writeln!(out, "The audit is not complete. It did not check the numbers in {parts}.")?;
        }
        Ok(())
    }
}
