//! From text to rows of cells.

use super::cell::commonest;
use super::row::Row;
use super::spaces::{self, Groups};
use crate::{Error, Result};

/// The layout is judged from this many rows, and the separator from those in this many bytes.
const SAMPLE_ROWS: usize = 2000;
pub(super) const SAMPLE_BYTES: usize = 1 << 20;
/// The limits on the width of a table, which keep a row and the sample within memory.
const MOST_ROW_BYTES: usize = 10_000_000;
const MOST_SAMPLE_CELLS: usize = 4_000_000;
/// In order of preference. A space stands for any run of white space.
const SEPARATORS: [u8; 6] = *b"\t;|& ,";

/// The rows of a table, which can be gone through any number of times.
pub(super) enum Rows<'a> {
    Delimited {
        text: &'a str,
        separator: u8,
    },
    Spaced {
        text: &'a str,
        groups: Groups,
    },
    /// From the arrays of a program, where every row is data and every mark a decimal point.
    Listed(Vec<Row>),
}

impl<'a> Rows<'a> {
    /// Splits the text by the separator that finds pairs of numbers in most rows.
    pub fn of(text: &'a str) -> Result<Self> {
        let start = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
        // A line at a time, so that a quote which is never closed hides nothing.
        let split = |separator: u8| -> Vec<Row> {
            let split = |(index, line): (usize, &str)| {
                let mut row = Row::new(index + 1, []);
                match separator {
                    b' ' => spaces::split(line, &Groups::default(), &mut row).ok()?,
                    _ => line.split(char::from(separator)).for_each(|cell| row.push(cell)),
                }
                row.settle().then_some(row)
            };
            start.lines().enumerate().filter_map(split).take(SAMPLE_ROWS).collect()
        };
        let readings = SEPARATORS.map(|separator| {
            let rows =
                if start.contains(char::from(separator)) { split(separator) } else { vec![] };
            (rows.iter().filter(|row| row.is_numeric()).count(), separator, rows)
        });
        let most = readings.iter().map(|reading| reading.0).max().unwrap_or(0);
        let [.., spaced, commas] = &readings;
        let (_, separator, rows) = match readings.iter().find(|reading| 4 * reading.0 > 3 * most) {
            // In `10,1 050` either could be the separator.
            Some((count, b' ', _)) if commas.0 > *count => commas,
            Some((count, b' ', rows)) if commas.0 == *count && heading_has_commas(rows) => commas,
            Some((_, b'\t', rows)) if tabs_only_align(rows) && spaced.0 == 0 => {
                return Ok(Self::Spaced { text, groups: Groups::default() });
            }
            Some((_, b'\t', rows)) if tabs_only_align(rows) => spaced,
            Some(reading) => reading,
            None => return Err(super::no_table(&commas.2)),
        };
        Ok(match separator {
            b' ' => Self::Spaced { text, groups: Groups::of(rows) },
            &separator => Self::Delimited { text, separator },
        })
    }

    pub fn separator(&self) -> Option<u8> {
        match self {
            Self::Delimited { separator, .. } => Some(*separator),
            Self::Spaced { .. } => Some(b' '),
            Self::Listed(_) => None,
        }
    }

    /// The first rows, and whether they are all.
    pub fn sample(&self) -> Result<(Vec<Row>, bool)> {
        if let Self::Delimited { text, .. } | Self::Spaced { text, .. } = self
            && let Some(index) = text.lines().position(|line| line.len() > MOST_ROW_BYTES)
        {
            return Err(too_wide(format!("line {} is longer than the limit of 10 MB", index + 1)));
        }
        let (mut rows, mut cells) = (Vec::new(), 0);
        self.each(&mut |row| {
            cells += row.len();
            if cells > MOST_SAMPLE_CELLS {
                let rows = format!("the first {SAMPLE_ROWS} rows");
                return Err(too_wide(format!(
                    "{rows} have more than the limit of 4 million cells"
                )));
            }
            rows.push(row.clone());
            Ok(rows.len() < SAMPLE_ROWS)
        })?;
        let is_whole = rows.len() < SAMPLE_ROWS;
        Ok((rows, is_whole))
    }

    /// Gives `visit` each row that holds anything, while it returns true.
    pub fn each(&self, visit: &mut dyn FnMut(&Row) -> Result<bool>) -> Result<()> {
        let mut row = Row::default();
        match self {
            Self::Listed(rows) => {
                for row in rows {
                    if !visit(row)? {
                        break;
                    }
                }
            }
            Self::Spaced { text, groups } => {
                for (index, line) in text.lines().enumerate() {
                    row.start(index + 1, line);
                    spaces::split(line, groups, &mut row)?;
                    if row.settle() && !visit(&row)? {
                        break;
                    }
                }
            }
            Self::Delimited { text, separator } => {
                let mut builder = csv::ReaderBuilder::new();
                builder.delimiter(*separator).has_headers(false).flexible(true);
                let mut reader = builder.from_reader(text.as_bytes());
                let (mut record, mut line, mut start) = (csv::StringRecord::new(), 1, 0);
                // Text in memory, with rows of any length, has no errors.
                while reader.read_record(&mut record).unwrap_or(false) {
                    let end = reader.position().byte() as usize;
                    let all = text.get(start..end).unwrap_or_default();
                    let raw = all.trim_start_matches('\n');
                    row.start(line + all.len() - raw.len(), raw);
                    (line, start) = (reader.position().line() as usize, end);
                    if record.as_slice().contains('\n') {
                        refuse_swallowed_rows(raw, *separator, row.line)?;
                    }
                    record.iter().for_each(|cell| row.push(cell));
                    if row.settle() && !visit(&row)? {
                        break;
                    }
                }
            }
        }
        Ok(())
    }
}

fn too_wide(message: String) -> Error {
    Error::limit(message).with_help("save only x and y, as two columns")
}

fn heading_has_commas(rows: &[Row]) -> bool {
    let heading = rows.iter().take_while(|row| !row.is_numeric()).last();
    let is_parted = |cell: &str| cell.trim_end_matches(',').contains(',');
    heading.is_some_and(|row| row.cells().any(is_parted))
}

/// Whether a typist has put in as many tabs as it took to line up the columns.
fn tabs_only_align(rows: &[Row]) -> bool {
    let numeric = || rows.iter().filter(|row| row.is_numeric());
    let is_constant = |measure: &dyn Fn(&Row) -> usize| {
        commonest(numeric().map(measure)).is_some_and(|(_, count)| count == numeric().count())
    };
    let last = |row: &Row| (0..row.len()).rfind(|&at| !row.get(at).is_empty()).unwrap_or(0);
    is_constant(&|row| row.written().count())
        && !is_constant(&last)
        && !is_constant(&Row::len)
        && numeric().all(|row| row.written().all(|cell| !cell.contains(' ')))
}

/// A quoted cell may run over several lines, but not over rows of the table.
fn refuse_swallowed_rows(record: &str, separator: u8, line: usize) -> Result<()> {
    let is_row = |line: &str| Row::new(0, line.split(char::from(separator))).is_numeric();
    let is_open = record.matches('"').count() % 2 == 1;
    let mut rest = record.split_once('\n').unwrap_or_default().1.lines();
    // A heading of several lines may end on a line that goes on with numbers.
    let last =
        rest.next_back().filter(|last| is_open || last.split('"').next().is_some_and(is_row));
    if rest.chain(last).any(is_row) {
        let message =
            format!("line {line}: a quotation mark is not closed, and hides the rows below");
        return Err(Error::bad_input(message).with_help("close it, or take it out"));
    }
    Ok(())
}
