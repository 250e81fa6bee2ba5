//! Pairs of x and y, out of a table as it was published, saved or typed.
//!
//! The text is split into rows of cells (`rows`, `spaces`; `arrays` for a program; `workbook`).
//! One of three layouts (`grid`, `across`, `columns`) then picks the cells of each entry. The cells
//! stay text until they are asked for, so that an audit can show a slip as it was written. Whatever
//! is assumed or left out on the way goes into the [`Account`].

mod account;
mod across;
mod archive;
mod arrays;
mod blocks;
mod brackets;
mod cell;
mod columns;
mod grid;
mod headings;
mod numeral;
mod row;
mod rows;
mod spaces;
#[cfg(test)]
mod tests;
mod units;
mod workbook;

use std::borrow::Cow;
use std::path::Path;

use account::Account;
pub(crate) use account::list_of_lines;
pub(crate) use cell::commonest;
use numeral::Mark;
pub(crate) use numeral::{is_missing, is_number};
use row::Row;
use rows::Rows;
use units::Units;

use super::typography::plain_table;
use super::{MEGABYTE, encoding, excerpt};
use crate::real::{Exact, Rounding};
use crate::{Error, Result};

const MAX_BYTES: u64 = 250 * MEGABYTE;
const MAX_LINES: usize = 5_000_000;

/// Reads the text of a table: see [`read`](super::read). It may have up to 250 MB.
pub fn read_table(path: impl AsRef<Path>) -> Result<String> {
    super::read_at_most(path.as_ref(), MAX_BYTES)
}

/// Reads the bytes of a table, which may be a workbook. It may have up to 250 MB.
pub fn read_table_bytes(path: impl AsRef<Path>) -> Result<Vec<u8>> {
    super::bytes_at_most(path.as_ref(), MAX_BYTES)
}

/// Which part of a file holds the table. By default it is found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Choice {
    /// The columns, long rows or arrays of x and y, each by its name or by its number from 1.
    pub columns: Option<[String; 2]>,
    /// The sheet of a workbook, by its name or by its number from 1.
    pub sheet: Option<String>,
}

impl Choice {
    pub(crate) fn of_columns(columns: Option<[&str; 2]>) -> Self {
        Self { columns: columns.map(|names| names.map(str::to_owned)), sheet: None }
    }
}

/// What a table is read for. An audit takes the first two of several columns, where a fit asks.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    Fit,
    Audit,
}

struct Wanted<'a> {
    columns: Option<&'a [String; 2]>,
    purpose: Purpose,
}

/// A heading of a grid that is out of step with the others.
pub(crate) struct Misprint {
    pub line: usize,
    pub found: String,
    pub meant: Exact,
}

/// The entries of a table, called its rows. Column 0 is the argument, and column 1 the value.
#[derive(Default)]
pub(crate) struct Sheet {
    /// Every cell, one after the other.
    cells: String,
    /// Where each cell ends.
    ends: Vec<u32>,
    lines: Vec<u32>,
    /// In a grid, what each entry's heading adds to the label of its row, which is its cell.
    offsets: Vec<Exact>,
    /// Where the table starts, if that is above its first entry.
    first_line: Option<usize>,
    headings: [String; 2],
    /// `None` where a mark could stand before decimals or between thousands.
    marks: [Option<Mark>; 2],
    units: [Units; 2],
    /// Whether the headings of a grid add digits to the labels, which leaves the point in doubt.
    pub headings_are_digits: bool,
    pub misprints: Vec<Misprint>,
    pub account: Account,
}

fn no_table(rows: &[Row]) -> Error {
    let is_date = |cell: &str| {
        let parts: Vec<_> =
            cell.split([' ', 'T']).next().unwrap_or(cell).split(['-', '/', '.']).collect();
        numeral::is_month(cell)
            || parts.len() == 3
                && parts.iter().all(|part| !part.is_empty() && numeral::is_digits(part))
    };
    let dated = |row: &&Row| row.values() > 0;
    match rows
        .iter()
        .filter(dated)
        .find_map(|row| Some((row.line, row.cells().find(|cell| is_date(cell))?)))
    {
        Some((line, date)) => Error::bad_input(format!(
            "line {line}: `{}` is a date, and not a number",
            excerpt(date)
        ))
        .with_help("give a count of days or months in its place"),
        None => Error::bad_input("there are no two columns of numbers")
            .with_help("give x and y on each row, with a comma, semicolon, tab or space between"),
    }
}

impl Sheet {
    /// Reads a file, which may be a workbook or text in any encoding.
    pub fn read(file: &[u8], choice: &Choice, purpose: Purpose) -> Result<Self> {
        let is_clean = !file.iter().any(|byte| matches!(byte, 0 | b'\r' | 0x1a | 0xef));
        if let Some(text) =
            std::str::from_utf8(file).ok().filter(|text| is_clean && !text.starts_with("%PDF"))
        {
            return Self::parse(text, choice, purpose);
        } else if !workbook::is_workbook(file) {
            return Self::parse(
                &encoding::decode_named(file.to_vec(), "the table")?,
                choice,
                purpose,
            );
        }
        let (text, name, others) = workbook::read(file, choice.sheet.as_deref())?;
        let (text, mut sheet) = (plain_table(&text), Self::default());
        for other in others {
            sheet.account.note(format!(
                "the sheet `{other}` has numbers, but is left out: --sheet chooses it"
            ));
            sheet.account.unread.push(format!("the sheet `{other}`"));
        }
        let wanted = Wanted { columns: choice.columns.as_ref(), purpose };
        let mut sheet =
            sheet.filled(&Rows::Delimited { text: &text, separator: b'\t' }, &wanted, false)?;
        sheet.account.layout = format!("on the sheet `{name}`, {}", sheet.account.layout);
        Ok(sheet)
    }

    pub fn parse(text: &str, choice: &Choice, purpose: Purpose) -> Result<Self> {
        let lines = text.bytes().filter(|&byte| byte == b'\n').count();
        if lines > MAX_LINES + 1000 || text.len() as u64 > 3 * MAX_BYTES {
            return Err(too_many_rows());
        } else if choice.sheet.is_some() {
            return Err(Error::bad_input("the table is not a workbook, so it has no sheets")
                .with_help("leave out --sheet"));
        }
        let mut text = plain_table(text);
        // A quote only protects a comma if it starts its cell.
        for (found, clean) in [("\r\n", "\n"), (", \"", ",\"")] {
            if text.contains(found) {
                text = text.replace(found, clean).into();
            }
        }
        let (wanted, mut sheet) =
            (Wanted { columns: choice.columns.as_ref(), purpose }, Self::default());
        let rows = match arrays::read(&text, &wanted, &mut sheet.account)? {
            Some(rows) => Rows::Listed(rows),
            None => Rows::of(&text)?,
        };
        // Where commas part the cells, a point is a decimal point.
        let point_may_part_thousands = rows.separator().is_some_and(|separator| separator != b',');
        sheet.filled(&rows, &wanted, point_may_part_thousands)
    }

    fn filled(
        mut self,
        rows: &Rows,
        wanted: &Wanted,
        point_may_part_thousands: bool,
    ) -> Result<Self> {
        if let Rows::Spaced { groups, .. } = rows {
            groups.remark().into_iter().for_each(|remark| self.account.note(remark));
        }
        let (sample, is_whole) = rows.sample()?;
        let is_grid = wanted.columns.is_none() && grid::read(rows, &sample, &mut self)?;
        if !(is_grid || is_whole && across::read(&sample, wanted, &mut self)?) {
            columns::read(rows, &sample, wanted, &mut self)?;
        }
        if self.rows() == 0 {
            return Err(no_table(&sample));
        } else if self.rows() > MAX_LINES + 1000 || self.cells.len() > u32::MAX as usize {
            return Err(too_many_rows());
        }
        self.units = [0, 1].map(|column| Units::of(self.column(column), &self.headings[column]));
        self.marks = self.decimal_marks(rows.separator(), point_may_part_thousands);
        for (column, name) in ["x", "y"].into_iter().enumerate() {
            let is_fraction = |cell: &&str| cell.contains('/') && is_number(cell);
            let fraction = self
                .column(column)
                .find(is_fraction)
                .map(|cell| format!("has fractions, such as {}", excerpt(cell)));
            let is_grouped =
                |cell: &&str| self.marks[column] == Some(Mark::Comma) && is_doubtful(cell, '.');
            let grouped = self
                .column(column)
                .find(is_grouped)
                .map(|cell| format!("has a point between thousands, as in {cell}"));
            let is_decimal = |cell: &&str| {
                rows.separator() == Some(b';')
                    && self.marks[column] == Some(Mark::Point)
                    && is_doubtful(cell, '.')
            };
            let is_shown = || {
                (0..2).any(|column| {
                    self.column(column).any(|cell| numeral::evident_mark(cell).is_some())
                })
            };
            let decimal = self
                .column(column)
                .find(is_decimal)
                .filter(|_| !is_shown())
                .map(|cell| format!("is taken to have a decimal point in {cell}"));
            for remark in [self.units[column].remark.clone(), fraction, grouped, decimal]
                .into_iter()
                .flatten()
            {
                self.account.note(format!("{name} {remark}"));
            }
        }
        self.account.close();
        Ok(self)
    }

    fn push(&mut self, line: usize, x: &str, y: &str) {
        for cell in [x, y] {
            self.cells.push_str(cell);
            self.ends.push(self.cells.len() as u32);
        }
        self.lines.push(line as u32);
    }

    fn column(&self, column: usize) -> impl Iterator<Item = &str> {
        (0..self.rows()).map(move |row| self.cell(row, column))
    }

    /// The mark of each column, from the numbers that can be read in one way only.
    fn decimal_marks(
        &self,
        separator: Option<u8>,
        point_may_part_thousands: bool,
    ) -> [Option<Mark>; 2] {
        let numbers = |column: usize| {
            self.column(column).filter_map(move |cell| Some(self.units[column].strip(cell)?.0))
        };
        let evident = [0, 1].map(|column| numbers(column).find_map(numeral::evident_mark));
        [0, 1].map(|column| {
            // `1,250` alone has a decimal comma only where semicolons have taken the comma's place.
            // `1.250` alone has a decimal point, unless it stands among numbers like `950`.
            let is_hundreds = |cell: &str| {
                let size = cell.trim_start_matches('-');
                size.len() == 3 && numeral::is_digits(size)
            };
            let has_hundreds = || self.column(column).any(is_hundreds);
            let usual = || match numbers(column).find(|cell| cell.contains([',', '.'])) {
                Some(_) if numbers(column).any(|cell| cell.contains(',')) => {
                    (separator == Some(b';') && !has_hundreds()).then_some(Mark::Comma)
                }
                Some(_) if point_may_part_thousands && has_hundreds() => None,
                _ => Some(Mark::Point),
            };
            evident[column].or(evident[1 - column]).or_else(usual)
        })
    }

    pub fn rows(&self) -> usize {
        self.lines.len()
    }

    pub fn line(&self, row: usize) -> usize {
        self.lines[row] as usize
    }

    /// Where the entries were found, as in `lines 2 to 9: x is in column 1, and y in column 2`.
    pub fn origin(&self) -> String {
        let (first, last) = (self.lines.iter().min(), self.lines.iter().max());
        let [first, last] = [first, last].map(|line| line.map_or(0, |&line| line as usize));
        match self.first_line.unwrap_or(first) {
            first if first == last => format!("line {last}: {}", self.account.layout),
            first => format!("lines {first} to {last}: {}", self.account.layout),
        }
    }

    /// A cell as it was written. In a grid, that of x is the label of the row.
    pub fn cell(&self, row: usize, column: usize) -> &str {
        let index = 2 * row + column;
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.cells[start as usize..self.ends[index] as usize]
    }

    /// Refuses the faults of a grid that only an audit, with its formula, can see past.
    pub fn refuse_misprints(&self) -> Result<()> {
        if let Some(Misprint { line, found, meant }) = self.misprints.first() {
            let message = format!("line {line}: the heading `{}` is out of step", excerpt(found));
            return Err(Error::bad_input(message).with_help(format!("it should be {meant}")));
        }
        let is_padded =
            |cell: &str| cell.len() > 2 && cell.starts_with('0') && numeral::is_digits(cell);
        let padded = self.column(1).position(is_padded).filter(|_| self.offset(0).is_some());
        match padded.filter(|_| self.column(1).any(|cell| cell.contains(['.', ',']))) {
            Some(row) => {
                let error = Error::bad_input(format!(
                    "`{}` seems to be only the last digits of a value",
                    excerpt(self.cell(row, 1))
                ));
                Err(self.at(row, error.with_help("write every value out whole")))
            }
            None => Ok(()),
        }
    }

    /// Whether x is the index in an array.
    pub fn is_indexed(&self) -> bool {
        self.headings[0] == arrays::INDEX
    }

    /// In a grid, what is added to the cell of x.
    pub fn offset(&self, row: usize) -> Option<&Exact> {
        self.offsets.get(row)
    }

    /// The argument of an entry, for a message.
    pub fn argument(&self, row: usize) -> String {
        let label = self.cell(row, 0);
        let Some((offset, value)) = self.offset(row).zip(self.exact(row, 0).ok()) else {
            return label.to_owned();
        };
        let places = |offset: &Exact| offset.decimal_places().map(|places| places as i64);
        let near = &self.offsets[row.saturating_sub(1)..self.rows().min(row + 2)];
        match near.iter().map(places).collect::<Option<Vec<_>>>() {
            Some(places) => {
                let places = places.into_iter().fold(cell::places(label).max(0), i64::max);
                (value + offset).to_fixed(places as u32, Rounding::Nearest)
            }
            None => format!(
                "{}°{:0>2}′",
                label.trim_end_matches('°'),
                (offset.abs() * Exact::from(60)).to_string()
            ),
        }
    }

    /// A cell in the form `-1234.50e-6`.
    pub fn number(&self, row: usize, column: usize) -> Result<Cow<'_, str>> {
        let (cell, mark) = (self.cell(row, column), self.marks[column]);
        let number = self.units[column].strip(cell).and_then(|(number, power)| {
            let unmarked = || (!number.contains([',', '.'])).then_some(Mark::Point);
            let read = |mark| numeral::standard(number, mark);
            let usual = mark.or_else(unmarked).and_then(read);
            let standard = usual.or_else(|| read(numeral::evident_mark(number)?))?;
            if power == 0 {
                Some(standard)
            } else {
                numeral::shifted(&standard, power).map(Cow::from)
            }
        });
        number.ok_or_else(|| self.at(row, self.unreadable(row, column)))
    }

    fn unreadable(&self, row: usize, column: usize) -> Error {
        let cell = self.cell(row, column);
        let (shown, name) = (excerpt(cell), ["x", "y"][column]);
        let has_unit = units::split(cell).is_some_and(|(_, unit)| units::is_unit(unit));
        let (cause, cure) = match self.units[column].strip(cell) {
            Some((number, _)) if is_number(number) => {
                let mark = if number.contains(',') { "comma" } else { "point" };
                let cure = "save the table with no marks between thousands; or if there are none, write one number with a fourth decimal";
                (format!("the {mark} in `{shown}` could mark decimals or thousands"), cure)
            }
            _ if has_unit || is_number(cell) => (
                format!("`{shown}` may not be in the unit of the other values of {name}"),
                "give all the numbers of a column a unit, or none",
            ),
            _ if cell.is_empty() => (format!("{name} is missing"), "fill it in, or delete the row"),
            _ if numeral::is_month(cell) => (
                format!("`{shown}` is a date, and not a number"),
                "give a count of days or months in its place",
            ),
            _ => (
                format!("`{shown}` is not a number"),
                "write a bare number, or NA for one that is missing",
            ),
        };
        Error::bad_input(cause).with_help(cure)
    }

    /// The value of a cell, which may also be a fraction or an angle.
    pub fn exact(&self, row: usize, column: usize) -> Result<Exact> {
        match self.number(row, column) {
            Ok(number) => number.parse().map_err(|error| self.at(row, error)),
            Err(error) => numeral::compound(self.cell(row, column)).ok_or(error),
        }
    }

    /// The x or the y of an entry.
    pub fn value(&self, row: usize, column: usize) -> Result<Exact> {
        let value = self.exact(row, column)?;
        Ok(match self.offset(row).filter(|_| column == 0) {
            Some(offset) => value + offset,
            None => value,
        })
    }

    /// Whether a cell is a number that could be read in two ways.
    pub fn is_ambiguous(&self, row: usize, column: usize) -> bool {
        is_number(self.cell(row, column)) && self.exact(row, column).is_err()
    }

    /// The same error, said of a row.
    pub fn at(&self, row: usize, error: Error) -> Error {
        error.reworded(|cause| format!("line {}: {cause}", self.line(row)))
    }
}

/// Whether `mark` is in a number where it could stand before decimals or between thousands.
fn is_doubtful(cell: &str, mark: char) -> bool {
    cell.len() <= 8
        && cell.contains(mark)
        && is_number(cell)
        && numeral::evident_mark(cell).is_none()
}

fn too_many_rows() -> Error {
    Error::limit("the table has more than the limit of 5 million rows")
        .with_help("keep every tenth row, say")
}
