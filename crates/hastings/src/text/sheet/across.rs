//! A table in long rows: the arguments in one, and the values under them.

use super::cell::{guess, has_equal_steps, is_like_number, is_monotonic, is_word};
use super::headings::Headings;
use super::row::Row;
use super::{Sheet, Wanted};
use crate::{Error, Result};

const MOST_SERIES: usize = 12;
/// Two rows with more numbers than this are not the top of a wide table.
const LONG: usize = 6;

/// A row, and where its numbers start after its label.
struct Long<'a> {
    row: &'a Row,
    first: usize,
}

impl<'a> Long<'a> {
    fn new(row: &'a Row) -> Self {
        let label = |cell: &&str| is_word(cell) || (cell.is_empty());
        let first = row.cells().take_while(label).count();
        // An empty cell after the label is a missing value.
        let last_word = (0..first).rfind(|&at| !row.get(at).is_empty());
        Self { row, first: last_word.map_or(first, |at| at + 1) }
    }

    fn label(&self) -> String {
        let words: Vec<_> = self.row.cells().take(self.first).collect();
        words.join(" ").trim().trim_end_matches([':', '=']).trim().to_owned()
    }

    fn cells(&self) -> impl Iterator<Item = &'a str> + use<'a> {
        self.row.cells().skip(self.first)
    }

    fn is_numbers(&self) -> bool {
        let count = self.cells().filter(|cell| is_like_number(cell)).count();
        !self.row.is_comment
            && count > 0
            && 4 * self.cells().filter(|cell| is_word(cell)).count() <= count
    }
}

/// How many rows there are before the pattern starts again further along, if the table is in rows.
fn series(rows: &[Long], heading: Option<&Row>, wanted: &Wanted) -> Option<usize> {
    let length = rows.first()?.cells().filter(|cell| is_like_number(cell)).count();
    // R and pandas have no heading over the first column.
    let (width, least) = (rows[0].row.written().count(), usize::from(rows[0].label().is_empty()));
    let is_headed =
        heading.is_some_and(|row| (width - least..=width).contains(&row.written().count()));
    if length < 3 || rows.len() < 2 || (is_headed && length <= LONG) {
        return None;
    }
    let arguments = |step: usize| -> Vec<_> {
        rows.iter().step_by(step).flat_map(Long::cells).filter_map(guess).collect()
    };
    let labels: Vec<_> = rows.iter().map(Long::label).collect();
    if labels.iter().all(|label| !label.is_empty()) {
        let count = 1 + labels[1..].iter().take_while(|label| **label != labels[0]).count();
        let repeats = labels.iter().zip(&labels[count..]).all(|(a, b)| a == b);
        let fits =
            (2..=MOST_SERIES.min(length)).contains(&count) && rows.len().is_multiple_of(count);
        return (fits && repeats).then_some(count);
    }
    let is_run = has_equal_steps(&arguments(2)) || is_monotonic(&arguments(2));
    let is_pairs = match rows.len() {
        2 => length > LONG || (is_run && wanted.columns.is_none()),
        count => {
            count.is_multiple_of(2)
                && length > 3
                && has_equal_steps(&arguments(2))
                && !has_equal_steps(&arguments(1))
                && !is_headed
                && wanted.columns.is_none()
                && {
                    // Under a row of arguments, blocks side by side would have more arguments.
                    let firsts: Vec<_> =
                        rows.iter().filter_map(|row| guess(row.cells().next()?)).collect();
                    !has_equal_steps(&firsts)
                }
        }
    };
    (is_pairs && labels.iter().all(String::is_empty)).then_some(2)
}

/// Reads `all` the rows of a table into `sheet`; or returns false if it is not in long rows.
pub(super) fn read(all: &[Row], wanted: &Wanted, sheet: &mut Sheet) -> Result<bool> {
    let Some(start) = all.iter().position(|row| row.is_numeric() && Long::new(row).is_numbers())
    else {
        return Ok(false);
    };
    if all[start..].iter().all(|row| row.values() < 3) {
        return Ok(false);
    }
    let mut rows: Vec<_> = all[start..].iter().map(Long::new).filter(Long::is_numbers).collect();
    // A label that comes once, over a number or two, is a footer.
    let labels: Vec<_> = rows.iter().map(Long::label).collect();
    let is_lone = |label: String| labels.iter().filter(|other| **other == label).count() == 1;
    rows.retain(|long| long.row.values() > 2 || !is_lone(long.label()));
    let heading = all[..start].last().filter(|row| !row.is_comment);
    let Some(count) = series(&rows, heading, wanted) else { return Ok(false) };
    let labels: Vec<_> = rows[..count].iter().map(Long::label).collect();
    let headings =
        Headings { kind: "row", rows: vec![Row::new(0, labels.iter().map(String::as_str))] };
    let every: Vec<_> = (0..count).collect();
    let [x, y] = headings.choose(wanted, &every, count)?;
    for part in rows.chunks(count) {
        let (above, below) = (&part[x], &part[y]);
        let [xs, ys] = [above, below].map(|row| row.cells().count());
        if !above.row.spans.is_empty() && xs != ys {
            let (first, second) = (above.row.line, below.row.line);
            let message = format!("line {first} has {xs} numbers, but line {second} has {ys}");
            return Err(Error::bad_input(message).with_help("write NA for a value that is missing"));
        }
        // Where a separator parts the cells, they stand one above the other.
        let [first_x, first_y] = match above.row.spans.is_empty() {
            true => [above.first.min(below.first); 2],
            false => [above.first, below.first],
        };
        for at in 0..xs.max(ys) + above.first.abs_diff(below.first) {
            let (x, y) = (above.row.get(first_x + at), below.row.get(first_y + at));
            if !x.is_empty() || !y.is_empty() {
                sheet.push(below.row.line, x, y);
            }
        }
    }
    let is_read = |row: &&Row| rows.iter().any(|long| std::ptr::eq(long.row, *row));
    all.iter().filter(|row| !is_read(row)).for_each(|row| sheet.account.pass_over(row));
    let others: Vec<_> = every.into_iter().filter(|at| ![x, y].contains(at)).collect();
    if !others.is_empty() {
        sheet.account.note(headings.left_out(&others));
    }
    sheet.headings = [x, y].map(|at| labels[at].clone());
    sheet.account.layout =
        format!("x runs along {}, and y along {}", headings.name(&[x]), headings.name(&[y]));
    sheet.first_line = Some(rows[0].row.line);
    Ok(true)
}
