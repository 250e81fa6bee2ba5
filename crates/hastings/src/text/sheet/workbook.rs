//! The sheets of a workbook, as text with a tab between cells and a line for each row.

use std::io::Cursor;

use calamine::{Data, Reader, Sheets};

use super::rows::Rows;
use super::{MAX_BYTES, MAX_LINES};
use crate::text::excerpt;
use crate::{Error, Result};

type Book<'a> = Sheets<Cursor<&'a [u8]>>;

/// Whether a file starts as a zip archive or an Office document does.
pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0")
}

fn unreadable(cause: impl std::fmt::Display) -> Error {
    let cause = excerpt(&cause.to_string());
    Error::bad_input(format!(
        "the file is an archive or a document, but no workbook that can be read ({cause})"
    ))
    .with_help("save the sheet as CSV; a workbook with a password cannot be read")
}

/// The text of one sheet, written a cell at a time in the order of the rows.
#[derive(Default)]
struct Writer {
    text: String,
    place: (u32, u32),
}

impl Writer {
    fn write(&mut self, (row, column): (u32, u32), value: &Data) -> Result<()> {
        let cell = match value {
            Data::Empty => return Ok(()),
            // A spreadsheet shows and keeps 15 digits: beyond them lies the rounding of its sums.
            Data::Float(number) => format!("{number:.14e}").parse().unwrap_or(*number).to_string(),
            Data::DateTime(date) => {
                let (year, month, day, hour, minute, ..) = date.to_ymd_hms_milli();
                format!("{year}-{month:02}-{day:02} {hour:02}:{minute:02}")
            }
            other => other.to_string().replace(['\t', '\n', '\r'], " ").replace('"', "'"),
        };
        if row as usize > MAX_LINES || column > 1 << 20 || self.text.len() as u64 > MAX_BYTES {
            return Err(Error::limit("the sheet passes the limit of 5 million rows, or of 250 MB")
                .with_help("copy the table to a workbook of its own"));
        } else if (row, column) < self.place {
            return Err(unreadable("its cells are out of order"));
        }
        let tabs = if row > self.place.0 { column } else { column - self.place.1 };
        self.text.extend((self.place.0..row).map(|_| '\n').chain((0..tabs).map(|_| '\t')));
        self.text += &cell;
        self.place = (row, column);
        Ok(())
    }
}

fn text(book: &mut Book, name: &str) -> Result<String> {
    let mut writer = Writer::default();
    if let Sheets::Xlsx(book) = book {
        // A cell at a time, since one stray cell far away would make the whole range enormous.
        let mut cells = book.worksheet_cells_reader(name).map_err(unreadable)?;
        while let Some(cell) = cells.next_cell().map_err(unreadable)? {
            writer.write(cell.get_position(), &cell.get_value().clone().into())?;
        }
    } else if let Sheets::Xlsb(book) = book {
        let mut cells = book.worksheet_cells_reader(name).map_err(unreadable)?;
        while let Some(cell) = cells.next_cell().map_err(unreadable)? {
            writer.write(cell.get_position(), &cell.get_value().clone().into())?;
        }
    } else {
        let range = book.worksheet_range(name).map_err(unreadable)?;
        let (top, left) = range.start().unwrap_or_default();
        for (row, column, value) in range.used_cells() {
            writer.write((top + row as u32, left + column as u32), value)?;
        }
    }
    Ok(writer.text)
}

/// The text of a sheet, its name, and the names of the other sheets that have a table.
///
/// It is the `wanted` one, by name or by number from 1; or else the first that has a table.
pub(super) fn read(bytes: &[u8], wanted: Option<&str>) -> Result<(String, String, Vec<String>)> {
    super::archive::check(bytes)?;
    let mut book = calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(unreadable)?;
    let is_cells = |sheet: &&calamine::Sheet| sheet.typ == calamine::SheetType::WorkSheet;
    let names: Vec<_> =
        book.sheets_metadata().iter().filter(is_cells).map(|sheet| sheet.name.clone()).collect();
    if let Some(wanted) = wanted {
        let numbered = || names.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
        let name = names.iter().find(|name| name.eq_ignore_ascii_case(wanted)).or_else(numbered);
        let name = name.ok_or_else(|| {
            let names: Vec<_> = names.iter().take(20).map(|name| excerpt(name)).collect();
            Error::bad_input(format!("there is no sheet `{}`", excerpt(wanted)))
                .with_help(format!("the sheets are {}", names.join(", ")))
        })?;
        return Ok((text(&mut book, name)?, excerpt(name), Vec::new()));
    }
    let (mut first, mut others) = (None, Vec::new());
    for name in names {
        let text = text(&mut book, &name)?;
        let rows = Rows::Delimited { text: &text, separator: b'\t' }.sample()?.0;
        if rows.iter().filter(|row| row.is_numeric()).nth(1).is_none() {
            continue;
        } else if first.is_none() {
            first = Some((text, excerpt(&name)));
        } else {
            others.push(excerpt(&name));
        }
    }
    let (text, name) = first.ok_or_else(|| {
        Error::bad_input("no sheet of the workbook has two columns of numbers")
            .with_help("if the cells are formulas, open the workbook and save it with their values")
    })?;
    Ok((text, name, others))
}
