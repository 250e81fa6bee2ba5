//! From text to rows of cells.

use std::ops::Range;

use super::cell::{commonest, is_value};
use super::spaces::{self, Groups};
use crate::text::excerpt;
use crate::{Error, Result};

/// The layout is judged from this many rows, and the separator from those in this many bytes.
const SAMPLE_ROWS: usize = 2000;
pub(super) const SAMPLE_BYTES: usize = 1 << 20;
/// In order of preference. A space stands for any run of white space.
const SEPARATORS: [u8; 6] = *b"\t;|& ,";

/// The cells of one row.
#[derive(Clone, Default)]
pub(super) struct Row {
    pub line: usize,
    text: String,
    ends: Vec<usize>,
    /// Where spaces part the cells: the characters of the line that each takes up.
    pub spans: Vec<Range<usize>>,
    /// The mark that makes it a comment is not among the cells.
    pub is_comment: bool,
    pub starts_with_quote: bool,
}

impl Row {
    pub fn new<'a>(line: usize, cells: impl IntoIterator<Item = &'a str>) -> Self {
        let mut row = Self { line, ..Self::default() };
        cells.into_iter().for_each(|cell| row.push(cell));
        row
    }

    fn start(&mut self, line: usize, raw: &str) {
        self.text.clear();
        self.ends.clear();
        self.spans.clear();
        (self.line, self.is_comment) = (line, false);
        self.starts_with_quote = raw.trim_ascii_start().starts_with('"');
    }

    pub fn push(&mut self, cell: &str) {
        // A row of LaTeX ends in two backslashes.
        let cell = cell
            .find('\\')
            .filter(|&at| cell[at..].starts_with("\\\\"))
            .map_or(cell, |at| &cell[..at]);
        self.text.push_str(cell.trim_ascii().trim_matches('"').trim_ascii());
        self.ends.push(self.text.len());
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn get(&self, column: usize) -> &str {
        let start = column.checked_sub(1).map_or(Some(&0), |before| self.ends.get(before));
        start.zip(self.ends.get(column)).map_or("", |(&start, &end)| &self.text[start..end])
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|column| self.get(column))
    }

    pub fn written(&self) -> impl Iterator<Item = &str> {
        self.cells().filter(|cell| !cell.is_empty())
    }

    /// How many cells are numbers.
    pub fn values(&self) -> usize {
        self.cells().filter(|cell| is_value(cell)).count()
    }

    pub fn is_numeric(&self) -> bool {
        !self.is_comment && self.cells().filter(|cell| is_value(cell)).nth(1).is_some()
    }

    pub fn excerpt(&self) -> String {
        excerpt(&self.written().take(20).collect::<Vec<_>>().join(" "))
    }

    /// This row with each cell in the column of `full` that it stands under, if each has one.
    pub fn aligned_with(&self, full: &Self) -> Option<Self> {
        let (mut aligned, mut rest) = (Self::new(self.line, []), &full.spans[..]);
        for (cell, span) in self.cells().zip(&self.spans) {
            let before = rest.iter().take_while(|other| other.end <= span.start).count();
            let under = rest[before..].iter().take_while(|other| other.start < span.end).count();
            if under != 1 {
                return None;
            }
            (0..before).for_each(|_| aligned.push(""));
            aligned.push(cell);
            rest = &rest[before + 1..];
        }
        full.spans.windows(2).any(|pair| pair[1].start > pair[0].end + 1).then_some(aligned)
    }

    /// Takes off the mark of a comment. False for an empty row and a rule.
    fn settle(&mut self) -> bool {
        let first = self.get(0);
        if first.starts_with(['#', '%']) || first.starts_with("//") {
            // A spreadsheet shows an error, or a number too wide for its cell, with these signs.
            let is_overflow = first.len() > 2
                && first.bytes().all(|byte| byte == b'#')
                && self.cells().skip(1).all(|cell| cell.is_empty() || is_value(cell));
            if !(is_overflow || first.starts_with("#N/A") || first.ends_with(['!', '?'])) {
                let first = first.trim_start_matches(['#', '%', '/']);
                let kept = Some(first).filter(|first| !first.is_empty() || self.spans.is_empty());
                let rest = Self::new(self.line, kept.into_iter().chain(self.cells().skip(1)));
                *self = Self { is_comment: true, ..rest };
            }
        }
        self.text.contains(char::is_alphanumeric) || self.is_ellipsis() || self.text.contains('#')
    }

    /// Whether the row stands for rows that were not printed.
    pub fn is_ellipsis(&self) -> bool {
        let is_dots = |cell: &str| matches!(cell, ".." | "..." | "…" | "⋮");
        self.written().next().is_some() && self.written().all(is_dots)
    }
}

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
        let mut rows = Vec::new();
        self.each(&mut |row| {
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
