//! The usual table: x in one column and y in another, perhaps in several blocks side by side.

use std::collections::BTreeSet;

use super::blocks::{self, Blocks};
use super::cell::{self, commonest, is_like_number, is_value, is_word};
use super::headings::Headings;
use super::numeral::{is_digits, is_missing, is_number};
use super::row::Row;
use super::rows::Rows;
use super::{Sheet, Wanted, no_table, spaces};
use crate::{Error, Result};

/// The start of a row that sums up those above it, or numbers the page.
const SUMMARIES: [&str; 9] =
    ["page", "total", "sum", "mean", "average", "avg", "min", "max", "std"];

struct Layout {
    separator: Option<u8>,
    first_line: usize,
    /// The rows above the first line, the nearest first.
    above: Vec<Row>,
    headings: Headings,
    /// The columns of x and y in each block.
    pairs: Vec<[usize; 2]>,
    has_row_names: bool,
    /// Whether other columns may hold more of the same table.
    may_run_on: bool,
    /// The columns up to the last in which most rows have a number, or any has a heading.
    width: usize,
    /// A row with every cell, if spaces line the rows up under it.
    full: Option<Row>,
}

/// A row that has a cell in every column, if all such rows stand in line.
fn full_row(rows: &[Row]) -> Option<Row> {
    let is_data = |row: &&Row| row.is_numeric() && !row.cells().any(is_word);
    let width = rows.iter().filter(is_data).map(Row::len).max()?;
    let mut full = rows.iter().filter(is_data).filter(|row| row.len() == width);
    let first = full.next()?;
    full.chain([first]).all(|row| row.aligned_with(first).is_some()).then(|| first.clone())
}

/// A short row with its cells in the columns that they stand in.
fn placed(row: &Row, full: Option<&Row>) -> Option<Row> {
    let full = full.filter(|full| row.len() < full.len() && !row.cells().any(is_word))?;
    row.aligned_with(full)
}

/// Whether a row is `0, 1, ...`, as a data frame heads columns that have no names.
fn is_default_heading(row: &Row, next: &Row) -> bool {
    let counts = row.written().enumerate().all(|(at, cell)| cell == at.to_string());
    counts && row.is_numeric() && row.written().count() + 1 == next.len() && next.get(0) == "0"
}

impl Layout {
    fn of(sample: &[Row], separator: Option<u8>, wanted: &Wanted) -> Result<Self> {
        let full = full_row(sample);
        let is_heading = |at: usize| {
            sample.get(at + 1).is_some_and(|next| is_default_heading(&sample[at], next))
        };
        let skipped = sample.iter().position(Row::is_numeric).filter(|&at| is_heading(at));
        let place = |(at, row): (usize, &Row)| match skipped {
            Some(heading) if at == heading => row.clone(),
            _ => placed(row, full.as_ref()).unwrap_or_else(|| row.clone()),
        };
        let rows: Vec<_> = sample.iter().enumerate().map(place).collect();
        let start = skipped.map_or(0, |heading| heading + 1);
        let numeric: Vec<_> = rows[start..].iter().filter(|row| row.is_numeric()).collect();
        let filled = columns_with(&numeric, numeric.len() / 2);
        let [x, y, ..] = filled[..] else { return Err(no_table(sample)) };
        let is_full = |row: &Row| !row.is_comment && is_value(row.get(x)) && is_value(row.get(y));
        let first_full =
            start + rows[start..].iter().position(is_full).ok_or_else(|| no_table(sample))?;
        // A row with a bad cell is data too, to be complained of; but not `T1, S2` or `Serial, 123`.
        let is_spoilt = |row: &&Row| {
            let is_mostly_digits = |cell: &str| {
                cell.matches(char::is_numeric).count() > cell.matches(char::is_alphabetic).count()
            };
            let (x, y) = (row.get(x), row.get(y));
            let has_number =
                [x, y].iter().any(|cell| is_like_number(cell) && is_mostly_digits(cell));
            let is_dated = y.is_empty() && !is_number(x);
            !row.is_comment
                && row.len() > 1
                && (!is_word(x) || has_words_and_number(x, y))
                && has_number
                && !is_dated
                && !is_prose(row, y)
        };
        let first = first_full - rows[start..first_full].iter().rev().take_while(is_spoilt).count();
        let above: Vec<_> = rows[..first].iter().rev().cloned().collect();
        let data: Vec<_> = rows[first..].iter().filter(|row| row.is_numeric()).collect();
        let data: Vec<_> =
            data.into_iter().filter(|row| !row.cells().take(y + 1).skip(x).any(is_word)).collect();
        let (mut headings, has_row_names) = headings(&above, &data, separator);
        let named = headings.rows.iter().map(Row::len).max().unwrap_or(0);
        let last = filled[filled.len() - 1];
        let is_kept = |at: &usize| *at > 0 || !has_row_names;
        let filled: Vec<_> = filled.into_iter().filter(is_kept).collect();
        let used: Vec<_> = columns_with(&data, 0).into_iter().filter(is_kept).collect();
        let widest = data.iter().map(|row| row.len()).max().unwrap_or(0).max(last + 1);
        let is_numbered = |names: &[String; 2]| names.iter().any(|name| is_digits(name.trim()));
        // With too few headings and no points, the further cells may be decimals after a comma.
        let is_too_wide = separator == Some(b',') && (2..=last).contains(&named);
        let has_points = || data.iter().any(|row| row.cells().any(|cell| cell.contains('.')));
        let blocks = match wanted.columns.is_some_and(is_numbered) || is_too_wide && !has_points() {
            true => Blocks::None,
            false => blocks::find(&used, &data, &headings),
        };
        let pairs = if let Blocks::Of(size) = blocks {
            headings.rows.retain(|row| {
                row.get(used[0]).chars().next() == row.get(used[size]).chars().next()
            });
            let chosen = headings.choose(wanted, &used[..size], widest)?;
            match chosen.map(|at| used[..size].iter().position(|&other| other == at)) {
                [Some(x), Some(y)] => used.chunks(size).map(|block| [block[x], block[y]]).collect(),
                _ => vec![chosen],
            }
        } else if is_too_wide {
            return Err(too_wide(rows[first_full].line));
        } else if filled.len() < 2 {
            return Err(no_table(sample));
        } else {
            vec![headings.choose(wanted, &filled, widest)?]
        };
        let width = pairs.iter().flatten().fold(named.max(last + 1), |most, at| most.max(at + 1));
        let (first_line, may_run_on) = (rows[first].line, matches!(blocks, Blocks::Doubtful));
        Ok(Self {
            separator,
            first_line,
            above,
            headings,
            pairs,
            has_row_names,
            may_run_on,
            width,
            full,
        })
    }

    /// Whether a row is a title or heading again, as on each page of a long table.
    fn repeats_heading(&self, row: &Row) -> bool {
        self.above.iter().take(6).any(|above| row.written().eq(above.written()))
    }
}

/// The columns in which more than `least` rows have a number, or a mark for a missing one.
fn columns_with(rows: &[&Row], least: usize) -> Vec<usize> {
    let mut counts = Vec::new();
    for row in rows {
        counts.resize(counts.len().max(row.len()), [0; 2]);
        for ([values, marks], cell) in counts.iter_mut().zip(row.cells()) {
            *values += usize::from(is_value(cell));
            *marks += usize::from(!cell.is_empty() && is_missing(cell));
        }
    }
    (0..counts.len())
        .filter(|&at| counts[at][0] > 0 && counts[at][0] + counts[at][1] > least)
        .collect()
}

/// Whether a row that starts with a number is a sentence, such as `5 place logarithms`.
fn is_prose(row: &Row, y: &str) -> bool {
    !row.spans.is_empty() && is_word(y) && row.cells().filter(|cell| is_word(cell)).count() > 1
}

/// The headings, each over its own column; and whether the first column only names the rows.
fn headings(above: &[Row], data: &[&Row], separator: Option<u8>) -> (Headings, bool) {
    let is_spaced = separator == Some(b' ');
    let usual = commonest(data.iter().map(|row| row.len())).map_or(0, |(width, _)| width);
    let width = if is_spaced { data.first().map_or(0, |row| row.len()).max(usual) } else { usual };
    let widest = data.iter().map(|row| row.len()).max().unwrap_or(0);
    let names: Vec<_> = data.iter().map(|row| row.get(0)).collect();
    let counts_from =
        |first: usize| names.iter().zip(first..).all(|(name, at)| *name == at.to_string());
    let are_names =
        names.iter().all(|name| is_digits(name) || is_word(name) || name.ends_with(':'))
            && names.iter().collect::<BTreeSet<_>>().len() == names.len();
    // R and pandas put no heading over the names of the rows.
    let lacks_corner = |row: &Row| {
        let is_indented = row.spans.first().zip(data.first().and_then(|row| row.spans.first()));
        let has_points = || data.iter().any(|row| row.cells().any(|cell| cell.contains('.')));
        are_names
            && row.len() + 1 == width
            && (data.iter().all(|row| row.starts_with_quote)
                || is_indented.is_some_and(|(heading, name)| heading.start > name.end)
                || (counts_from(1) && (separator != Some(b',') || has_points())))
    };
    let (mut rows, mut has_row_names) = (Vec::new(), false);
    for row in above.iter().take(6).filter(|row| row.len() > 1 && row.written().next().is_some()) {
        let is_title = row.written().count() == 1 && !row.get(0).is_empty();
        let fits = |row: &Row| row.len() == width || row.len() == widest;
        let phrases = spaces::phrases(row);
        let row =
            if is_spaced && (fits(&phrases) || lacks_corner(&phrases)) { &phrases } else { row };
        if is_title || (row.is_comment && !(rows.is_empty() && fits(row) && !row.is_numeric())) {
            continue;
        } else if rows.is_empty() && !row.is_comment && lacks_corner(row) {
            has_row_names = true;
            rows.push(Row::new(row.line, [""].into_iter().chain(row.cells())));
        } else if !is_spaced || fits(row) {
            rows.push(row.clone());
        }
    }
    let headings = Headings { kind: "column", rows };
    let corner = headings.rows.first().map(|row| row.get(0).to_lowercase());
    let is_index = |corner: &str| ["index", "unnamed: 0", "row", "no."].contains(&corner);
    has_row_names |= columns_with(data, data.len() / 2).len() > 2
        && corner.is_some_and(|corner| {
            (corner.is_empty() && are_names)
                || (is_index(&corner) && (counts_from(0) || counts_from(1)))
        });
    (headings, has_row_names)
}

fn too_wide(line: usize) -> Error {
    Error::bad_input(format!("line {line} has more numbers than the table has columns"))
        .with_help("if a comma stands inside a number, save the table with semicolons or tabs")
}

fn is_summary(label: &str) -> bool {
    let label = label.to_lowercase();
    SUMMARIES.iter().any(|word| label.starts_with(word))
}

/// Whether x is a number with words around it, such as `about 2`, beside a value.
fn has_words_and_number(x: &str, y: &str) -> bool {
    is_value(y) && x.split_whitespace().any(is_value) && !is_summary(x)
}

/// Whether two cells of a row were meant for an x and its y, however badly they are written.
fn is_entry(row: &Row, x: &str, y: &str) -> bool {
    if is_number(x) && is_number(y) {
        true
    } else if row.written().nth(1).is_none() && !is_number(x) && !is_number(y) {
        // A date or a count of rows may stand alone; so may a row with the wrong separator.
        let cell = if x.is_empty() { y } else { x };
        is_like_number(cell)
            && !cell.contains([':', '/'])
            && !cell.contains(char::is_alphabetic)
            && cell.matches('-').count() < 2
    } else {
        let is_marked = |cell: &str| cell.starts_with('#');
        (!is_word(x) || has_words_and_number(x, y))
            && !is_prose(row, y)
            && (is_like_number(x) || is_like_number(y) || is_marked(x))
    }
}

pub(super) fn read(rows: &Rows, sample: &[Row], wanted: &Wanted, sheet: &mut Sheet) -> Result<()> {
    let layout = Layout::of(sample, rows.separator(), wanted)?;
    let Layout { pairs, headings, separator, .. } = &layout;
    let is_chosen = |at: usize| pairs.iter().any(|pair| pair.contains(&at));
    let mut others = BTreeSet::new();
    // Block after block, so that the neighbours of an entry are those above and below it.
    for (block, &[x, y]) in pairs.iter().enumerate() {
        rows.each(&mut |row| {
            let aligned = placed(row, layout.full.as_ref());
            let is_data = row.line >= layout.first_line && !row.is_comment;
            let (written, row) = (row, aligned.as_ref().unwrap_or(row));
            let holds_entry =
                |&[x, y]: &[usize; 2]| separator.is_none() || is_entry(row, row.get(x), row.get(y));
            let is_heading = |row: &Row| !is_number(row.get(x)) && layout.repeats_heading(row);
            if is_data && !is_heading(written) && holds_entry(&[x, y]) {
                sheet.push(row.line, row.get(x), row.get(y));
                if *separator == Some(b',') && is_number(row.get(layout.width)) {
                    return Err(too_wide(row.line));
                }
                for at in (0..row.len()).filter(|&at| !is_chosen(at)) {
                    if !others.contains(&at) && is_like_number(row.get(at)) {
                        others.insert(at);
                    }
                }
                let is_short = row.spans.len() > 1 && row.len() <= x.max(y).max(layout.width - 1);
                if is_short && pairs.len() == 1 && layout.width > 2 && row.line != layout.first_line
                {
                    sheet
                        .account
                        .note(format!("line {} is short, and is read from the left", row.line));
                }
            } else if block == 0 && !is_data {
                let is_heading =
                    headings.rows.first().is_some_and(|heading| heading.line == row.line);
                // The row just above the data may be the first of them, with a word in it.
                if row.values() >= 2
                    && !row.is_comment
                    && !is_heading
                    && layout.above.first().is_some_and(|above| above.line == row.line)
                {
                    pass_over(row, [x, y], &layout, sheet);
                } else if !is_heading {
                    sheet.account.pass_over(row);
                }
            } else if block == 0 && !is_heading(written) && !pairs.iter().any(holds_entry) {
                pass_over(row, [x, y], &layout, sheet);
            }
            Ok(true)
        })?;
    }
    let [xs, ys] = [0, 1].map(|side| pairs.iter().map(|pair| pair[side]).collect::<Vec<_>>());
    sheet.headings = [xs[0], ys[0]].map(|at| headings.of(at).to_owned());
    sheet.account.layout =
        format!("x is in {}, and y in {}", headings.name(&xs), headings.name(&ys));
    if separator.is_none() && sheet.is_indexed() {
        sheet.account.layout =
            format!("x is the index, from 0, in the array {}", sheet.headings[1])
                .trim_end()
                .to_owned();
    } else if layout.has_row_names && others.remove(&0) {
        sheet.account.layout += "; column 1 only names the rows";
    }
    let others: Vec<_> = others.into_iter().collect();
    if !others.is_empty() {
        sheet.account.note(headings.left_out(&others));
    }
    // A column with a name of its own holds another quantity.
    let has_values =
        |at: usize| at >= layout.width || sample.iter().any(|row| is_value(row.get(at)));
    let is_unnamed =
        |&at: &usize| layout.may_run_on || (has_values(at) && !is_word(headings.of(at)));
    let unnamed: Vec<_> = others.into_iter().filter(is_unnamed).collect();
    if !unnamed.is_empty() && wanted.columns.is_none() {
        sheet.account.unread.push(headings.name(&unnamed));
    }
    Ok(())
}

/// Accounts for a row among the data that gives no entry.
fn pass_over(row: &Row, [x, y]: [usize; 2], layout: &Layout, sheet: &mut Sheet) {
    let before = sheet.rows().checked_sub(1).map(|last| cell::places(sheet.cell(last, 1)));
    let is_like_others = is_value(row.get(y)) && before == Some(cell::places(row.get(y)));
    let has_pair = row.values() >= 2 && row.cells().filter(|cell| is_word(cell)).count() <= 1;
    let is_heading = |heading: &Row| heading.written().count() == row.written().count();
    if (is_like_others || has_pair) && !is_summary(row.get(x)) {
        sheet.account.leave_out(row, true);
    } else if row.written().all(is_word)
        && layout.headings.rows.first().is_some_and(is_heading)
        && row.spans.is_empty()
    {
        sheet.account.note(format!(
            "line {} (`{}`) is passed over, and does not end the table",
            row.line,
            row.excerpt()
        ));
    } else {
        sheet.account.pass_over(row);
    }
}
