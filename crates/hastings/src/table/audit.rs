//! Checking a table that someone typed or scanned.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

use super::entry::{self, Argument, Entry, SPARE_BITS};
use super::slip::{self, Evidence};
use super::{MOST_DIGITS, MOST_ROWS, check_places, fixed, too_long};
use crate::expr::Expr;
use crate::real::{Exact, Rounding};
use crate::text::{Columns, Sheet, excerpt};
use crate::{ErrorKind, Result};

/// An entry's places are judged by this many rows on each side.
const NEIGHBOURHOOD: usize = 3;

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

/// A number, and how it was written.
#[derive(Clone)]
struct Written {
    value: Exact,
    places: i64,
    significant: i64,
}

struct Row {
    /// The row of the sheet.
    index: usize,
    x: Option<Written>,
    value: Option<Written>,
    /// The places to which the value must be right.
    places: i64,
}

struct Auditor<'a> {
    function: &'a Expr,
    sheet: &'a Sheet,
    rows: Vec<Row>,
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
        let sheet = Sheet::parse(table, &Columns::named(columns).unwrap_or(Columns::Leading))?;
        check_places(places.unwrap_or(0).into())?;
        let wanted = sheet.rows().saturating_mul(places.unwrap_or(0) as usize);
        if sheet.rows() > MOST_ROWS || wanted > MOST_DIGITS {
            return Err(too_long().with_help("audit it in parts"));
        }
        let auditor = Auditor { function, sheet: &sheet, rows: rows(&sheet, places)? };
        let mut notes = sheet.notes().to_vec();
        let written: Vec<_> =
            auditor.rows.iter().map(|row| Some(row.x.as_ref()?.value.clone())).collect();
        let mut wrong = auditor.findings(&written);
        for (step, meant) in [false, true].into_iter().filter_map(|ends| auditor.equal_steps(ends))
        {
            let fewer = if wrong.is_empty() { break } else { auditor.findings(&meant) };
            if fewer.len() < wrong.len().div_ceil(2) {
                notes.push(format!("the arguments are read as rounded from equal steps of {step}"));
                wrong = fewer;
                break;
            }
        }
        Ok(Self { function: function.clone(), entries: auditor.rows.len(), wrong, notes })
    }
}

impl Written {
    fn read(sheet: &Sheet, row: usize, column: usize) -> Result<Option<Self>> {
        let value = match sheet.exact(row, column) {
            Err(error) if error.kind() == ErrorKind::Limit || sheet.is_ambiguous(row, column) => {
                return Err(error);
            }
            Err(_) => return Ok(None),
            Ok(value) => value,
        };
        let text = sheet.number(row, column).unwrap_or_default();
        let (mantissa, exponent) = text.split_once(['e', 'E']).unwrap_or((&text, "0"));
        let fraction = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len() as i64);
        let places = fraction - exponent.parse::<i64>().unwrap_or(0);
        check_places(places).map_err(|error| sheet.at(row, error))?;
        let figures =
            mantissa.trim_start_matches(['-', '0', '.']).bytes().filter(u8::is_ascii_digit);
        Ok(Some(Self { value, places, significant: figures.count() as i64 }))
    }
}

/// The commonest value and its count; the larger if two are as common.
fn commonest(values: impl Iterator<Item = i64>) -> (i64, usize) {
    let mut counts = BTreeMap::new();
    values.for_each(|value| *counts.entry(value).or_insert(0) += 1);
    counts.into_iter().max_by_key(|&(_, count)| count).unwrap_or((0, 0))
}

fn rows(sheet: &Sheet, places: Option<u32>) -> Result<Vec<Row>> {
    let (mut rows, mut digits) = (Vec::new(), 0);
    for index in 0..sheet.rows() {
        let (x, value) = (Written::read(sheet, index, 0)?, Written::read(sheet, index, 1)?);
        digits += value.as_ref().map_or(0, |value| value.places.unsigned_abs() as usize);
        if digits > MOST_DIGITS {
            return Err(too_long().with_help("audit it in parts"));
        }
        // Words between the rows are headings, such as `Page 2`.
        let is_words =
            sheet.cell(index, 0).chars().filter(|letter| letter.is_alphabetic()).count() > 2;
        let has_value = sheet.cell(index, 1).contains(['.', ',']) && value.is_some();
        if x.is_some() || has_value || (value.is_some() && !is_words) {
            rows.push(Row { index, x, value, places: 0 });
        }
    }
    let values = || rows.iter().filter_map(|row| row.value.as_ref());
    let (significant, count) = commonest(values().map(|value| value.significant));
    let (usual, as_usual) = commonest(values().map(|value| value.places));
    let by_figures = count > as_usual && 2 * count > rows.len();
    let wanted = |at: usize| {
        let around =
            &rows[at.saturating_sub(NEIGHBOURHOOD)..rows.len().min(at + NEIGHBOURHOOD + 1)];
        let (local, count) =
            commonest(around.iter().filter_map(|row| Some(row.value.as_ref()?.places)));
        match (&rows[at].value, places) {
            (_, Some(places)) => places.into(),
            (Some(value), _) if by_figures && value.significant == significant => value.places,
            (Some(value), _) if 2 * count <= around.len() => value.places,
            _ if count == 0 => usual,
            _ => local,
        }
    };
    let wanted: Vec<_> = (0..rows.len()).map(wanted).collect();
    rows.iter_mut().zip(wanted).for_each(|(row, places)| row.places = places);
    Ok(rows)
}

impl Auditor<'_> {
    fn entry(&self, x: &Exact, places: i64, spare: u32) -> Result<Entry> {
        Entry::new(self.function, &Argument::Known(x.clone().into()), places, spare)
    }

    fn is_right(&self, x: &Exact, value: &Exact, places: i64) -> bool {
        let units = value * Exact::power_of_ten(places);
        self.entry(x, places, SPARE_BITS[0]).is_ok_and(|entry| entry.admits(&units))
    }

    fn findings(&self, arguments: &[Option<Exact>]) -> Vec<Finding> {
        // An unreadable argument is most likely halfway between its neighbours.
        let between = |at: usize| {
            let [before, after] =
                [at.checked_sub(1)?, at + 1].map(|at| arguments.get(at)?.as_ref());
            Some((before? + after?).scaled(-1))
        };
        let argument = |at: usize| arguments[at].clone().or_else(|| between(at));
        let make = |at: usize, spare| {
            self.entry(&argument(at).unwrap_or_default(), self.rows[at].places, spare)
        };
        let mut entries = Vec::new();
        for (at, entry) in entry::settle(self.rows.len(), &make).enumerate() {
            entries.push(entry.ok().filter(|_| argument(at).is_some()));
        }
        let right = |at: usize| {
            Some(&entries.get(at)?.as_ref()?.units * Exact::power_of_ten(-self.rows[at].places))
        };
        let slip = |at: usize| -> Option<String> {
            let row = &self.rows[at];
            let Some(x) = &arguments[at] else {
                return Some(format!("in x, {}", slip::unreadable(self.sheet.cell(row.index, 0))));
            };
            // A dash or a sign of infinity is how a table shows that there is no value.
            let Some(found) = &row.value else {
                return entries[at]
                    .as_ref()
                    .map(|_| slip::unreadable(self.sheet.cell(row.index, 1)));
            };
            let units = &found.value * Exact::power_of_ten(row.places);
            if entries[at].as_ref().is_some_and(|entry| entry.admits(&units))
                || (found.places > row.places && self.is_right(x, &found.value, found.places))
            {
                return None;
            }
            if let Some(meant) = between(at)
                .filter(|meant| meant != x && self.is_right(meant, &found.value, row.places))
            {
                return Some(format!("x is mistyped: this is the value at {meant}"));
            }
            let Some(rounded) = right(at) else {
                return Some("the formula has no value here".into());
            };
            let finer = self.entry(x, row.places + 10, SPARE_BITS[0]).ok();
            let truncated = finer.map(|finer| {
                let units = (finer.units * Exact::power_of_ten(-10)).round(Rounding::TowardZero);
                units * Exact::power_of_ten(-row.places)
            });
            let neighbours = [at.checked_sub(1).and_then(right), right(at + 1)];
            let evidence = Evidence {
                found: &found.value,
                found_places: found.places,
                right: &rounded,
                places: row.places,
                truncated: truncated.as_ref(),
                neighbours: neighbours.each_ref().map(Option::as_ref),
            };
            Some(evidence.slip())
        };
        let finding = |(at, row): (usize, &Row)| {
            let slip = slip(at)?;
            let [x, found] = [0, 1].map(|column| self.sheet.cell(row.index, column).to_owned());
            let right = entries[at].as_ref().map(|entry| fixed(&entry.units, row.places));
            Some(Finding { line: self.sheet.line(row.index), x, found, right, slip })
        };
        self.rows.iter().enumerate().filter_map(finding).collect()
    }

    /// The step and the arguments, if those written are rounded from equal steps such as 1/60.
    fn equal_steps(&self, ends_rounded: bool) -> Option<(Exact, Vec<Option<Exact>>)> {
        let (first, last) = (self.rows.first()?.x.as_ref()?, self.rows.last()?.x.as_ref()?);
        let places = self.rows.iter().filter_map(|row| Some(row.x.as_ref()?.places)).max()?;
        let (unit, gaps) = (Exact::power_of_ten(-places), Exact::from(self.rows.len().max(2) - 1));
        let span = &last.value - &first.value;
        let doubt = if ends_rounded { unit.clone() } else { Exact::ZERO };
        let step =
            Exact::simplest_between(&((&span - &doubt) / &gaps), &((&span + &doubt) / &gaps));
        let start =
            first.value.round_to_multiple(&(Exact::ONE / step.denominator()), Rounding::Nearest);
        let meant: Vec<_> =
            (0..self.rows.len()).map(|at| &start + &step * Exact::from(at)).collect();
        let fits = |(row, meant): (&Row, &Exact)| {
            row.x.as_ref().is_none_or(|x| (&x.value - meant).abs() < unit)
        };
        let is_rounded = !(&step / &unit).is_integer() && self.rows.iter().zip(&meant).all(fits);
        let readable =
            self.rows.iter().zip(meant).map(|(row, meant)| row.x.as_ref().map(|_| meant));
        is_rounded.then(|| (step, readable.collect()))
    }
}

/// A line for each wrong entry, and the count.
impl fmt::Display for Audit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (count, entries) = (self.wrong.len(), self.entries);
        if count == 0 {
            return writeln!(
                out,
                "All {entries} entries are correctly rounded values of {}.",
                self.function
            );
        }
        let mut rows = vec![["line", "x", "found", "right", "likely slip"].map(str::to_owned)];
        for Finding { line, x, found, right, slip } in &self.wrong {
            let is_number = found.bytes().all(|byte| byte.is_ascii_graphic()) && found.len() < 2100;
            let found = if is_number { found.clone() } else { excerpt(found) };
            let right = right.clone().unwrap_or_else(|| "none".to_owned());
            rows.push([line.to_string(), excerpt(x), found, right, slip.clone()]);
        }
        let width = |column: usize| rows.iter().map(|row| row[column].chars().count()).max();
        let [a, b, c, d] = [0, 1, 2, 3].map(|column| width(column).unwrap_or(0));
        for [line, x, found, right, slip] in &rows {
            writeln!(out, "{line:>a$}  {x:>b$}  {found:>c$}  {right:>d$}  {slip}")?;
        }
        writeln!(
            out,
            "\n{count} of {entries} entries {} wrong.",
            if count == 1 { "is" } else { "are" }
        )
    }
}
