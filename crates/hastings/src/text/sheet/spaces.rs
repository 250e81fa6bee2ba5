//! Rows whose cells are parted by spaces, which may also stand inside a cell: `0.30102 99957`,
//! `1 050`, `900 mV`, `T (K)`.

use std::ops::Range;

use super::cell::{commonest, guess, has_equal_steps, is_like_number};
use super::numeral::{is_digits, is_number};
use super::row::Row;
use super::units::is_unit;
use crate::{Error, Result};

/// How the digits of a table are grouped.
#[derive(Clone, Copy, Default)]
pub(super) struct Groups {
    /// The digits in a group of decimals, and how many groups follow the first.
    decimals: Option<(usize, usize)>,
    thousands: Option<Thousands>,
}

/// Some rows have more than `width` cells, as they would with spaces between thousands.
#[derive(Clone, Copy)]
struct Thousands {
    width: usize,
    is_sure: bool,
}

fn is_close(row: &Row, at: usize) -> bool {
    (1..row.spans.len()).contains(&at) && row.spans[at].start == row.spans[at - 1].end + 1
}

/// The digits after the point, if they end the cell.
fn decimals(cell: &str) -> Option<&str> {
    cell.rsplit_once(['.', ',', '·']).map(|(_, decimals)| decimals)
}

/// The cells after `first` that could be its further groups of decimals, and the size of a group.
fn tail(row: &Row, first: usize) -> Option<(usize, usize)> {
    let size = decimals(row.get(first)).filter(|digits| is_digits(digits))?.len();
    let follows = |&at: &usize| {
        let is_after_full = at == first + 1 || row.get(at - 1).len() == size;
        is_close(row, at) && is_after_full && is_digits(row.get(at)) && row.get(at).len() <= size
    };
    let count = (first + 1..row.len()).take_while(follows).count();
    ((3..=5).contains(&size) && count > 0).then_some((size, count))
}

/// Whether a cell could be the thousands of the one before it.
fn continues(row: &Row, at: usize) -> bool {
    let before = row.get(at.saturating_sub(1)).trim_start_matches(['-', '+']);
    let whole = row.get(at).split(['.', ',', ' ']).next().unwrap_or_default();
    let leads = before.len() == 3 || (1..3).contains(&before.len()) && !before.starts_with('0');
    is_close(row, at) && leads && is_digits(before) && whole.len() == 3 && is_digits(whole)
}

/// Whether the gaps before the cells that `is_part` are narrower than all the others.
fn gaps_show(row: &Row, is_part: impl Fn(usize) -> bool) -> bool {
    let mut others = (1..row.len()).filter(|&at| !is_part(at)).peekable();
    others.peek().is_some() && others.all(|at| !is_close(row, at))
}

impl Groups {
    pub fn of(rows: &[Row]) -> Self {
        let heading = rows.iter().take_while(|row| !row.is_numeric()).last();
        let heading = heading
            .map(|row| Some(phrases(row).len()).filter(|count| *count > 1).unwrap_or(row.len()));
        let numeric: Vec<_> = rows.iter().filter(|row| row.is_numeric()).collect();
        let decimals = Self::decimals(&numeric, heading);
        let thousands = Self::thousands(&numeric, heading).filter(|_| decimals.is_none());
        Self { decimals, thousands }
    }

    fn decimals(rows: &[&Row], heading: Option<usize>) -> Option<(usize, usize)> {
        // The x of the next block can lengthen a tail, so the last in the row is the surest.
        let last = |row: &&Row| (0..row.len()).rev().find_map(|at| Some((at, tail(row, at)?)));
        let tails: Vec<_> = rows.iter().filter_map(|row| Some((*row, last(row)?))).collect();
        let (shape, count) = commonest(tails.iter().map(|(_, (_, shape))| *shape))?;
        let usual = || tails.iter().filter(|(_, (first, other))| *other == shape && *first > 0);
        let seconds: Vec<_> = usual().map(|(row, (first, _))| row.get(first + 1)).collect();
        let numbers: Vec<_> = seconds.iter().filter_map(|cell| guess(cell)).collect();
        let (_, alike) = commonest(seconds.iter().map(|cell| cell.len()))?;
        if 2 * count < rows.len() || 2 * alike <= seconds.len() {
            return None;
        }
        let has_zero = seconds.iter().any(|cell| cell.len() > 1 && cell.starts_with('0'));
        let is_smooth = has_equal_steps(&numbers)
            || numbers.len() > 4 && (numbers.is_sorted() || numbers.is_sorted_by(|a, b| a >= b));
        let (row, _) = usual().next()?;
        let is_part = |at: usize| decimals(row.get(at)).is_none() && is_close(row, at);
        let is_whole_group = seconds.iter().any(|cell| cell.len() == shape.0);
        let is_likely = match heading {
            Some(width) if width == row.len() => is_whole_group && shape.0 == 5 && !is_smooth,
            Some(width) if width < row.len() => !has_equal_steps(&numbers),
            _ => !is_smooth && (is_whole_group || gaps_show(row, is_part)),
        };
        (has_zero || is_likely).then_some(shape)
    }

    fn thousands(rows: &[&Row], heading: Option<usize>) -> Option<Thousands> {
        let rows: Vec<_> = rows.iter().filter(|row| row.cells().all(is_like_number)).collect();
        let joins = |row: &Row| (1..row.len()).filter(|&at| continues(row, at)).count();
        let least = rows.iter().map(|row| row.len()).min()?;
        let has_zero = rows
            .iter()
            .any(|row| (1..row.len()).any(|at| continues(row, at) && row.get(at).starts_with('0')));
        let wide = || rows.iter().filter(|row| joins(row) > 0);
        let gaps =
            wide().next().is_some() && wide().all(|row| gaps_show(row, |at| continues(row, at)));
        let is_sure = has_zero || gaps || heading == Some(2) && least == 2;
        let joined = rows.iter().map(|row| row.len() - joins(row)).max()?.max(2);
        let width = match heading {
            Some(width) if (joined..=least).contains(&width) => width,
            _ if is_sure => joined,
            _ => least,
        };
        let is_possible = joined <= width && width <= least && wide().any(|row| row.len() > width);
        (is_possible && (is_sure || width == 2)).then_some(Thousands { width, is_sure })
    }

    pub fn remark(&self) -> Option<&'static str> {
        let thousands =
            self.thousands.map(|_| "a space before three digits is read as parting thousands");
        self.decimals.map(|_| "decimals in groups are read as one number").or(thousands)
    }
}

/// The cells of `row`, with those for which `is_part` holds joined to the one before.
fn join(row: &mut Row, is_part: &[bool]) {
    let (mut cells, mut spans): (Vec<String>, Vec<Range<usize>>) = (Vec::new(), Vec::new());
    for ((cell, span), is_part) in row.cells().zip(&row.spans).zip(is_part) {
        match cells.last_mut().zip(spans.last_mut()).filter(|_| *is_part) {
            Some((last, its_span)) => {
                last.extend([" ", cell]);
                its_span.end = span.end;
            }
            None => {
                cells.push(cell.to_owned());
                spans.push(span.clone());
            }
        }
    }
    let mut joined = Row::new(row.line, cells.iter().map(String::as_str));
    (joined.spans, joined.starts_with_quote) = (spans, row.starts_with_quote);
    *row = joined;
}

/// A row of headings, with the words that one space parts taken together.
pub(super) fn phrases(row: &Row) -> Row {
    let mut phrases = row.clone();
    if !row.spans.is_empty() {
        join(&mut phrases, &(0..row.len()).map(|at| is_close(row, at)).collect::<Vec<_>>());
    }
    phrases
}

/// Puts the cells of a line into an empty row.
pub(super) fn split(line: &str, groups: &Groups, row: &mut Row) -> Result<()> {
    let (mut rest, mut column) = (line, 0);
    loop {
        let word = rest.trim_ascii_start();
        for space in rest[..rest.len() - word.len()].bytes() {
            column = if space == b'\t' { (column + 9) / 8 * 8 } else { column + 1 };
        }
        let quoted = word.strip_prefix('"').and_then(|inside| inside.find('"')).unwrap_or(0);
        let end = word[quoted..].find([' ', '\t', '\x0c']).map_or(word.len(), |end| quoted + end);
        if end == 0 {
            break;
        }
        let width = word[..end].chars().count();
        row.push(&word[..end]);
        row.spans.push(column..column + width);
        (rest, column) = (&word[end..], column + width);
    }
    let belongs = |at: usize| {
        let (before, cell) = (row.get(at.saturating_sub(1)), row.get(at));
        if !is_close(row, at) || cell.ends_with(|letter: char| letter.is_ascii_digit()) {
            return false;
        }
        let is_aside = cell.starts_with(['(', '[']) && !is_number(cell) && !is_number(before);
        let is_minutes = before.ends_with('°') && cell.ends_with('\'');
        is_aside || is_minutes || (is_unit(cell) && is_like_number(before))
    };
    if (1..row.len()).any(belongs) {
        let is_part: Vec<_> = (0..row.len()).map(belongs).collect();
        join(row, &is_part);
    }
    if let Some((size, count)) = groups.decimals {
        // A slip may have changed the length of a group, or put a letter in it.
        let mut left = 0;
        let is_part = |at: usize| {
            let (cell, digits) = (row.get(at), decimals(row.get(at)));
            let is_part = left > 0 && is_close(row, at) && digits.is_none() && is_like_number(cell);
            let leads = at > 0 && digits.is_some_and(|digits| digits.len() + 1 >= size);
            left = if is_part { left - 1 } else { usize::from(leads) * count };
            is_part
        };
        let is_part: Vec<_> = (0..row.len()).map(is_part).collect();
        join(row, &is_part);
    } else if let Some(Thousands { width, is_sure }) = groups.thousands
        && row.len() > width
        && row.cells().all(is_like_number)
    {
        let mut is_part: Vec<_> = (0..row.len()).map(|at| continues(row, at)).collect();
        let count = |is_part: &[bool]| is_part.iter().filter(|part| **part).count();
        if count(&is_part) > row.len() - width {
            // No number starts with a zero, so those groups at least belong to the one before.
            (0..row.len()).for_each(|at| is_part[at] &= row.get(at).starts_with('0'));
        }
        if !is_sure || count(&is_part) != row.len() - width {
            let (line, shown) = (row.line, row.excerpt());
            let message =
                format!("line {line}: a space in `{shown}` could part thousands or columns");
            return Err(Error::bad_input(message).with_help(
                "put a comma or a tab between the columns, or no space in the numbers",
            ));
        }
        join(row, &is_part);
    }
    Ok(())
}
