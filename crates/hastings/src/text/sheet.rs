//! Two columns of numbers, out of a table as a spreadsheet or a typist leaves it.

use std::borrow::Cow;
use std::path::Path;

use super::layout::{self, Cells, Columns, Layout};
use super::numeral::{self, Mark};
use super::typography::plain_table;
use super::{MEGABYTE, excerpt};
use crate::real::Exact;
use crate::{Error, Result};

const MAX_BYTES: u64 = 250 * MEGABYTE;
const MAX_LINES: usize = 5_000_000;

/// Reads the text of a table: see [`read`](super::read). It may have up to 250 MB.
pub fn read_table(path: impl AsRef<Path>) -> Result<String> {
    super::read_at_most(path.as_ref(), MAX_BYTES)
}

/// The cells of the argument's column, 0, and of the value's, 1.
pub(crate) struct Sheet {
    /// Every cell, one after the other.
    cells: String,
    /// Where each cell starts, and where the last ends.
    starts: Vec<u32>,
    lines: Vec<u32>,
    marks: [Option<Mark>; 2],
    notes: Vec<String>,
}

impl Sheet {
    pub fn parse(text: &str, columns: &Columns) -> Result<Self> {
        let lines = text.bytes().filter(|&byte| byte == b'\n').count();
        if lines > MAX_LINES + 1000 || text.len() as u64 > 3 * MAX_BYTES {
            return Err(Error::limit("the table has more than the limit of 5 million rows")
                .with_help("keep every tenth row, say"));
        }
        let mut text = plain_table(text);
        // A quote only protects a comma if it starts its cell.
        if text.contains(", \"") {
            text = text.replace(", \"", ",\"").into();
        }
        let layout = Layout::of(&text, columns)?;
        let (cells, starts) = (String::new(), vec![0]);
        let mut sheet = Self { cells, starts, lines: vec![], marks: [None; 2], notes: vec![] };
        let mut too_wide = None;
        layout::each_row(&text, layout.separator, &mut |line, cells| {
            if line >= layout.first_line && !repeats_heading(cells, &layout) {
                for column in layout.columns {
                    sheet.cells.push_str(cells.get(column));
                    sheet.starts.push(sheet.cells.len() as u32);
                }
                sheet.lines.push(line as u32);
                if layout.separator == b',' && numeral::is_number(cells.get(layout.last_column + 1))
                {
                    too_wide = Some(line);
                }
            }
            too_wide.is_none()
        });
        if let Some(line) = too_wide {
            return Err(layout::too_wide(line));
        }
        sheet.drop_footer();
        sheet.marks = sheet.decimal_marks(layout.separator);
        Ok(sheet)
    }

    /// Drops totals and remarks from below the numbers.
    fn drop_footer(&mut self) {
        let is_words = |cell: &str| {
            let is_spoilt_number = cell.contains(|letter: char| letter.is_ascii_digit());
            !cell.is_empty() && !layout::is_missing(cell) && !is_spoilt_number
        };
        while let Some(row) = self.rows().checked_sub(1) {
            let (x, y) = (self.cell(row, 0), self.cell(row, 1));
            if is_words(x) && numeral::is_number(y) {
                let note = format!("line {} (`{}`) is left out", self.line(row), excerpt(x));
                self.notes.insert(0, note);
                self.notes.truncate(10);
            } else if numeral::is_number(y) || !(x.is_empty() || x.starts_with(char::is_alphabetic))
            {
                return;
            }
            self.lines.pop();
        }
    }

    /// The mark of each column, from the numbers that can be read in one way only.
    fn decimal_marks(&self, separator: u8) -> [Option<Mark>; 2] {
        let column = |column| (0..self.rows()).map(move |row| self.cell(row, column));
        let evident = [0, 1].map(|index| column(index).find_map(numeral::evident_mark));
        [0, 1].map(|index| {
            let has_comma = || column(index).any(|cell| cell.contains(','));
            // `1.250` alone has a decimal point; `1,250` alone has a decimal comma only where
            // semicolons have taken the comma's place.
            let usual = || match has_comma() {
                true => (separator == b';').then_some(Mark::Comma),
                false => Some(Mark::Point),
            };
            evident[index].or(evident[1 - index]).or_else(usual)
        })
    }

    pub fn rows(&self) -> usize {
        self.lines.len()
    }

    pub fn line(&self, row: usize) -> usize {
        self.lines[row] as usize
    }

    /// What was left out, for the user to check.
    pub fn notes(&self) -> &[String] {
        &self.notes
    }

    /// A cell as it was written.
    pub fn cell(&self, row: usize, column: usize) -> &str {
        let index = 2 * row + column;
        &self.cells[self.starts[index] as usize..self.starts[index + 1] as usize]
    }

    /// A cell in the form `-1234.50e-6`.
    pub fn number(&self, row: usize, column: usize) -> Result<Cow<'_, str>> {
        let (cell, mark) = (self.cell(row, column), self.marks[column]);
        let unmarked = || (!cell.contains(',')).then_some(Mark::Point);
        let read = |mark| numeral::standard(cell, mark);
        let usual = mark.or_else(unmarked).and_then(read);
        usual.or_else(|| read(numeral::evident_mark(cell)?)).ok_or_else(|| {
            let (shown, name) = (excerpt(cell), ["x", "y"][column]);
            let (cause, cure) = if numeral::is_number(cell) {
                (
                    format!("the comma in `{shown}` could mark decimals or thousands"),
                    "save the table with decimal points and no thousands marks",
                )
            } else if cell.is_empty() {
                (format!("{name} is missing"), "fill it in, or delete the row")
            } else {
                (format!("`{shown}` is not a number"), "write a bare number, or delete the row")
            };
            self.at(row, Error::bad_input(cause).with_help(cure))
        })
    }

    /// The value of a cell, which may also be a fraction or an angle.
    pub fn exact(&self, row: usize, column: usize) -> Result<Exact> {
        match self.number(row, column) {
            Ok(number) => number.parse().map_err(|error| self.at(row, error)),
            Err(error) => numeral::compound(self.cell(row, column)).ok_or(error),
        }
    }

    /// Whether a cell is a number that could be read in two ways.
    pub fn is_ambiguous(&self, row: usize, column: usize) -> bool {
        numeral::is_number(self.cell(row, column)) && self.exact(row, column).is_err()
    }

    /// The same error, said of a row.
    pub fn at(&self, row: usize, error: Error) -> Error {
        error.reworded(|cause| format!("line {}: {cause}", self.line(row)))
    }
}

/// Whether a row is a title or heading again, as on each page of a long table.
fn repeats_heading(cells: &Cells, layout: &Layout) -> bool {
    !cells.get(layout.columns[0]).starts_with(|letter: char| letter.is_ascii_digit())
        && layout.above.iter().take(4).any(|row| cells.iter().eq(row))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str, columns: &Columns) -> Result<Vec<[f64; 2]>> {
        let sheet = Sheet::parse(text, columns)?;
        let number = |row, column| sheet.exact(row, column).map(|value| value.to_f64());
        (0..sheet.rows()).map(|row| Ok([number(row, 0)?, number(row, 1)?])).collect()
    }

    #[test]
    fn every_layout_gives_the_same_points() {
        for text in [
            "0,-1.5\n2.5,1234.5",
            "Probe 7, 2024\nSerial,123\n\nx,y\nV,K\n0, -1.5\n,\n\"2.5\", \"1,234.5\"\n\n",
            "sep=;\nU;T\n0;−1,5\n2,5;1.234,5\n;\nTotal;1233\n",
            "# made today\n0\t(1,5)\tok\n2,5\t1\u{a0}234,5\tok\nEnd of run 2\n",
            "  x      y\n ---  ------\n  0   -1,5\n  x  y\n 2,5  1234,5\n",
            "```\n| x | y |\n|---|---|\n| 0 | -1.5 |\n| 2.5 | 1234.5 |\n```\n",
            "Y,when,X,n\n-1.5,2024-01-01 12:00,0,1\n1234.5,2024-01-01 12:01,2.5,2\n",
            "”a,b\n0,-1.5\n2.5,1234.5\n",
            ",volts,kelvin\n0,0,-1.5\n1,2.5,1.2345e3\n",
        ] {
            let points = read(text, &Columns::Evident);
            assert_eq!(points, Ok(vec![[0.0, -1.5], [2.5, 1234.5]]), "{text}");
        }
    }

    #[test]
    fn columns_are_chosen_by_heading_or_number() {
        let named = |x: &str, y: &str| Columns::Named([x.into(), y.into()]);
        assert_eq!(read("a,b,c\n1,2,3\n", &named("C", "1")), Ok(vec![[3.0, 1.0]]));
        assert_eq!(read("a,b,c\n1,2,3\n", &Columns::Leading), Ok(vec![[1.0, 2.0]]));
        assert!(read("a,b,c\n1,2,3\n", &named("a", "4")).is_err());
    }

    #[test]
    fn what_is_doubtful_is_refused_with_its_line() {
        for (text, cause) in [
            ("", "no two columns"),
            ("x,y\n", "no two columns"),
            ("1\n2\n", "no two columns"),
            ("a,b,c\n1,2,3\n", "1 (a), 2 (b), 3 (c)"),
            ("x,y\n\n1,about 2\n2,3\n3,4\n", "line 3: `about 2` is not"),
            ("x,y\nNaN,1\n2,3\n3,4\n", "line 2: `NaN` is not"),
            ("1,2\n2,3\n\n3,", "line 4: y is missing"),
            ("1,2\n#DIV/0!,3\n3,4\n", "line 2: `#DIV/0!` is not"),
            ("1\t1,250\n2\t950\n", "line 1: the comma in `1,250` could"),
            ("x,y\n0,5,1,5\n1,5,2,5\n", "line 2 has more numbers"),
            ("1,800\n2,900\n3,1,000\n", "line 3 has more numbers"),
        ] {
            let message = read(text, &Columns::Evident).unwrap_err().to_string();
            assert!(message.contains(cause), "{text}: {message}");
        }
    }
}
