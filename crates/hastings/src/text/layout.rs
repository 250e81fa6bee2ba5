//! How a table is laid out: what separates its cells, where its numbers start, and in which columns.

use super::numeral::is_number;
use crate::{Error, Result};

/// The layout is judged from this many rows, or from the rows in this many bytes.
const SAMPLE_ROWS: usize = 2000;
const SAMPLE_BYTES: usize = 1 << 20;
/// In order of preference. A space stands for any run of white space.
const SEPARATORS: [u8; 5] = *b"\t;| ,";

/// Which two columns of a table hold the argument and the value.
#[derive(Clone, Debug)]
pub(crate) enum Columns {
    /// Those headed `x` and `y`, or else the only two with numbers.
    Evident,
    /// Those headed `x` and `y`, or else the first two with numbers.
    Leading,
    /// Each by its heading, or by its number from 1.
    Named([String; 2]),
}

impl Columns {
    pub fn named(names: Option<[&str; 2]>) -> Option<Self> {
        names.map(|names| Self::Named(names.map(str::to_owned)))
    }
}

pub(super) struct Layout {
    pub separator: u8,
    pub columns: [usize; 2],
    pub first_line: usize,
    /// The cells of the rows above the first line, the nearest first.
    pub above: Vec<Vec<String>>,
    /// The last column in which most rows have a number, or any has a heading.
    pub last_column: usize,
}

type Row = (usize, Vec<String>);

/// Gives `visit` the line number and cells of each row that holds anything, while it returns true.
pub(super) fn each_row(text: &str, separator: u8, visit: &mut dyn FnMut(usize, &Cells) -> bool) {
    let mut cells = Cells(csv::StringRecord::new());
    if separator == b' ' {
        for (index, line) in text.lines().enumerate() {
            cells.0.clear();
            cells.0.extend(line.split_ascii_whitespace());
            if cells.has_content() && !visit(index + 1, &cells) {
                return;
            }
        }
        return;
    }
    let mut builder = csv::ReaderBuilder::new();
    builder.delimiter(separator).has_headers(false).flexible(true);
    let mut reader = builder.from_reader(text.as_bytes());
    // Text in memory, with rows of any length, has no errors.
    while reader.read_record(&mut cells.0).unwrap_or(false) {
        let next = reader.position();
        let ended = text.as_bytes()[..next.byte() as usize].ends_with(b"\n");
        if cells.has_content() && !visit(next.line() as usize - usize::from(ended), &cells) {
            return;
        }
    }
}

/// The cells of one row.
pub(super) struct Cells(csv::StringRecord);

impl Cells {
    pub fn get(&self, column: usize) -> &str {
        self.0.get(column).map_or("", bare)
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(bare)
    }

    /// False for an empty row, a rule and a comment.
    fn has_content(&self) -> bool {
        let first = self.get(0);
        let is_error_value = first.starts_with("#N/A") || first.ends_with(['!', '?']);
        let is_comment =
            (first.starts_with(['#', '%']) && !is_error_value) || first.starts_with("//");
        !is_comment && self.0.as_slice().contains(char::is_alphanumeric)
    }
}

fn bare(cell: &str) -> &str {
    cell.trim_ascii().trim_matches('"').trim_ascii()
}

fn cell(row: &[String], column: usize) -> &str {
    row.get(column).map_or("", String::as_str)
}

fn is_numeric(row: &[String]) -> bool {
    row.iter().filter(|cell| is_number(cell)).nth(1).is_some()
}

impl Layout {
    pub fn of(text: &str, wanted: &Columns) -> Result<Self> {
        let (separator, rows) = sample(text)?;
        let numeric: Vec<_> = rows.iter().filter(|(_, row)| is_numeric(row)).collect();
        let mut counts = Vec::new();
        for (_, row) in &numeric {
            counts.resize(counts.len().max(row.len()), 0);
            counts
                .iter_mut()
                .zip(row)
                .for_each(|(count, cell)| *count += usize::from(is_number(cell)));
        }
        let filled: Vec<_> =
            (0..counts.len()).filter(|&at| 2 * counts[at] > numeric.len()).collect();
        let is_full = |row: &[String]| filled.iter().take(2).all(|&at| is_number(cell(row, at)));
        let full = rows.iter().position(|(_, row)| is_full(row));
        let full = full.filter(|_| filled.len() >= 2).ok_or_else(no_table)?;
        // A row with one bad cell is data too, to be complained of; but not `Serial number, 123`.
        let is_spoilt = |(_, row): &&Row| {
            let [x, y] = [0, 1].map(|index| cell(row, filled[index]));
            let has_digit = x.contains(|letter: char| letter.is_ascii_digit());
            row.len() > 1 && (is_number(x) || (is_number(y) && (has_digit || is_missing(x))))
        };
        let first = full - rows[..full].iter().rev().take_while(is_spoilt).count();
        let above: Vec<_> = rows[..first].iter().rev().map(|(_, row)| row.clone()).collect();
        let widest = above.iter().map(Vec::len).max().unwrap_or(0);
        let last = filled[filled.len() - 1];
        if separator == b',' && (2..=last).contains(&widest) && above[0].len() > 1 {
            return Err(too_wide(rows[full].0));
        }
        let columns = choose(wanted, &filled, &above, counts.len())?;
        let last_column = last.max(widest.saturating_sub(1)).max(columns[0]).max(columns[1]);
        Ok(Self { separator, columns, first_line: rows[first].0, above, last_column })
    }
}

/// Whether a cell stands where a number is lacking.
pub(super) fn is_missing(cell: &str) -> bool {
    let word = cell.trim_start_matches(['-', '+']).to_ascii_lowercase();
    word.starts_with('#') || ["", "nan", "na", "n/a", "null", "inf", "infinity"].contains(&&*word)
}

/// The separator that finds pairs of numbers in most rows, and the first rows as it splits them.
fn sample(text: &str) -> Result<(u8, Vec<Row>)> {
    let start = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
    let readings = SEPARATORS.map(|separator| {
        let mut rows: Vec<Row> = Vec::new();
        each_row(start, separator, &mut |line, cells| {
            rows.push((line, cells.iter().map(str::to_owned).collect()));
            rows.len() < SAMPLE_ROWS
        });
        (rows.iter().filter(|(_, row)| is_numeric(row)).count(), separator, rows)
    });
    let most = readings.iter().map(|reading| reading.0).max().unwrap_or(0);
    let chosen = readings.into_iter().find(|reading| 4 * reading.0 > 3 * most);
    chosen.map(|(_, separator, rows)| (separator, rows)).ok_or_else(no_table)
}

fn choose(
    wanted: &Columns,
    filled: &[usize],
    above: &[Vec<String>],
    width: usize,
) -> Result<[usize; 2]> {
    let headed = |name: &str| {
        let name = name.trim().to_lowercase();
        above.iter().find_map(|row| row.iter().position(|cell| cell.to_lowercase() == name))
    };
    let list = || {
        let heading = |at| above.iter().map(|row| cell(row, at)).find(|cell| !cell.is_empty());
        let named = |&at: &usize| match heading(at) {
            Some(heading) => format!("{} ({})", at + 1, super::excerpt(heading)),
            None => (at + 1).to_string(),
        };
        filled.iter().take(12).map(named).collect::<Vec<_>>().join(", ")
    };
    if let Columns::Named(names) = wanted {
        let find = |name: &String| {
            let numbered = || name.trim().parse::<usize>().ok()?.checked_sub(1);
            numbered().filter(|&at| at < width).or_else(|| headed(name)).ok_or_else(|| {
                Error::bad_input(format!("there is no column `{name}`"))
                    .with_help(format!("the columns with numbers are {}", list()))
            })
        };
        return Ok([find(&names[0])?, find(&names[1])?]);
    }
    let filled_and_headed = |name| headed(name).filter(|at| filled.contains(at));
    let y = ["y", "value", "f(x)"].into_iter().find_map(filled_and_headed);
    // Data frames are saved with their row numbers in a first column that has no heading.
    let unheaded = above.first().is_some_and(|row| row.len() > 2 && row[0].is_empty());
    match (filled_and_headed("x"), y, filled) {
        (Some(x), Some(y), _) => Ok([x, y]),
        (Some(x), None, &[y, other]) if other == x => Ok([x, y]),
        (_, _, &[x, y]) => Ok([x, y]),
        (_, _, &[0, x, y]) if unheaded => Ok([x, y]),
        _ if matches!(wanted, Columns::Leading) => Ok([filled[0], filled[1]]),
        _ => Err(Error::bad_input(format!("more than two columns have numbers: {}", list()))
            .with_help("say which are x and y, as in --columns 1,2")),
    }
}

fn no_table() -> Error {
    Error::bad_input("there are no two columns of numbers").with_help(
        "give x and y on each row, as bare numbers, with a comma, semicolon, tab or space between",
    )
}

pub(super) fn too_wide(line: usize) -> Error {
    Error::bad_input(format!("line {line} has more numbers than the table has columns"))
        .with_help("if a comma stands inside a number, save the table with semicolons or tabs")
}
