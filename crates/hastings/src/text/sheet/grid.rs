//! A grid: x is the label of a row, plus what the heading of a column adds to it.
//!
//! Thermocouple tables have the degrees across the top, tables of the normal distribution the
//! hundredths, tables of logarithms one more digit, and tables of sines the minutes of arc.

use super::cell::{self, commonest, guess, is_like_number, is_value, is_word};
use super::row::Row;
use super::rows::Rows;
use super::{Misprint, Sheet};
use crate::real::Exact;
use crate::{Error, Result};

const MOST_COLUMNS: usize = 200;

/// A row of headings at equal steps.
#[derive(Clone)]
struct Heading {
    row: Row,
    /// The cell of the first number.
    first: usize,
    numbers: Vec<Exact>,
    step: Exact,
    is_minutes: bool,
    /// The one number that is out of step.
    misprint: Option<usize>,
}

/// A heading, and the rows under it with their labels.
struct Section {
    heading: Heading,
    rows: Vec<(Row, Option<Exact>)>,
}

impl Heading {
    fn of(row: &Row, next: Option<&Row>) -> Option<Self> {
        let first = row.cells().take(8).position(is_like_number).filter(|_| !row.is_comment)?;
        // With nothing in the corner, only the length tells a heading from a row of the table.
        if first == 0 && next.is_none_or(|next| next.len() != row.len() + 1) {
            return None;
        }
        let cells: Vec<_> = row
            .cells()
            .skip(first)
            .take(MOST_COLUMNS)
            .take_while(|cell| is_like_number(cell))
            .collect();
        let written: Vec<_> = cells.iter().map(|cell| guess(cell.trim_end_matches('\''))).collect();
        let steps = written
            .windows(2)
            .take(9)
            .filter_map(|pair| Some(pair[1].as_ref()? - pair[0].as_ref()?));
        let (step, _) = commonest(steps).filter(|(step, _)| !step.is_zero())?;
        let starts = (0_usize..)
            .zip(&written)
            .take(9)
            .filter_map(|(at, number)| Some(number.as_ref()? - &step * Exact::from(at)));
        let (start, _) = commonest(starts)?;
        let number = |at: usize| &start + &step * Exact::from(at);
        let fits = |at: usize| written.get(at).is_some_and(|found| *found == Some(number(at)));
        let gap = (0..).find(|&at| !fits(at))?;
        let is_misprint = cells.len() >= 5 && (fits(gap + 1) || gap + 1 == cells.len());
        let count = if is_misprint { (gap + 1..).find(|&at| !fits(at))? } else { gap };
        let numbers: Vec<_> = (0..count).map(number).collect();
        let has_zero = count >= 2
            && (start.is_zero() || numbers[count - 1].is_zero() || (start == step && count >= 5));
        let is_minutes = cells.iter().any(|cell| cell.ends_with('\''));
        let misprint = is_misprint.then_some(gap);
        has_zero.then(|| Self { row: row.clone(), first, numbers, step, is_minutes, misprint })
    }

    /// The columns of the label and of the first value.
    fn columns(&self) -> (usize, usize) {
        let first = if self.row.spans.is_empty() { self.first.max(1) } else { 1 };
        (first - 1, first)
    }

    /// What a heading of 1 adds to x, where the rows are `step` apart and have labels of `places`.
    fn unit(&self, step: &Exact, places: i64) -> Option<Exact> {
        let count = self.numbers.len();
        let spans = |unit: &Exact| {
            let columns = step / (self.step.abs() * unit);
            columns == Exact::from(count) || (columns == Exact::from(count - 1) && count > 2)
        };
        let minute = Exact::ratio(1, 60);
        if self.is_minutes {
            return Some(minute);
        }
        let digit = Exact::power_of_ten(-places - 1);
        let units = [Exact::ONE, digit.clone(), Exact::power_of_ten(-places - 2), minute];
        // Rows may be missing from an excerpt, but ten columns are no chance.
        let is_excerpt = |unit: &Exact| {
            count >= 10 && (step / (self.step.abs() * unit * Exact::from(10))).is_integer()
        };
        units.into_iter().find(spans).or_else(|| [Exact::ONE, digit].into_iter().find(is_excerpt))
    }
}

fn sections(rows: &[Row], first: &Heading, mut stray: impl FnMut(&Row)) -> Vec<Section> {
    let mut sections: Vec<Section> = Vec::new();
    for (at, row) in rows.iter().enumerate() {
        let repeats = || row.cells().eq(first.row.cells()).then(|| first.clone());
        let is_alike = |heading: &Heading| {
            heading.step.abs() == first.step.abs()
                && heading.numbers.len() + 1 >= first.numbers.len()
        };
        let heading = Heading::of(row, rows.get(at + 1)).filter(is_alike).or_else(repeats);
        let (label, values) = sections.last().map_or((0, 1), |section| section.heading.columns());
        let is_data = !row.is_comment
            && (is_like_number(row.get(label))
                || (row.get(label).chars().count() < 3 && row.values() > 2)
                || (matches!(row.get(label), "S" | "I" | "Z" | "B" | "G") && row.values() > 0))
            && 2 * row.cells().skip(values).filter(|cell| is_word(cell)).count()
                < row.len().saturating_sub(values);
        match (heading, sections.last_mut()) {
            (Some(heading), _) => sections.push(Section { heading, rows: Vec::new() }),
            (None, Some(section)) if is_data => {
                section.rows.push((row.clone(), guess(row.get(label))))
            }
            _ => stray(row),
        }
    }
    sections
}

/// The step from row to row, and what a heading of 1 adds to x.
fn scale(sections: &[Section]) -> Option<(Exact, Exact)> {
    let heading = &sections.first()?.heading;
    let rows: Vec<_> = sections.iter().flat_map(|section| &section.rows).collect();
    let (places, _) =
        commonest(rows.iter().map(|(row, _)| cell::places(row.get(heading.columns().0))))?;
    let steps =
        rows.windows(2).filter_map(|pair| Some((pair[1].1.as_ref()? - pair[0].1.as_ref()?).abs()));
    let mut steps: Vec<_> = steps.filter(|step| !step.is_zero()).map(std::cmp::Reverse).collect();
    if steps.is_empty() && heading.numbers.len() >= 10 {
        let is_decade = places == 0 && (rows[0].1.as_ref()? / Exact::from(10)).is_integer();
        steps.push(std::cmp::Reverse(Exact::power_of_ten(i64::from(is_decade) - places)));
    }
    let (std::cmp::Reverse(step), _) = commonest(steps)?;
    let is_wide = rows.iter().any(|(row, _)| row.values() > heading.numbers.len());
    let unit = heading.unit(&step, places).filter(|_| is_wide)?;
    Some((step, unit))
}

impl Section {
    fn beside(&self, at: usize) -> impl Iterator<Item = &(Row, Option<Exact>)> {
        [at.checked_sub(1), Some(at + 1)].into_iter().filter_map(|at| self.rows.get(at?))
    }

    /// How many of the rows above and below a row are one step from it.
    fn neighbours(&self, at: usize, step: &Exact) -> usize {
        let labels =
            self.beside(at).filter_map(|(_, label)| label.as_ref().zip(self.rows[at].1.as_ref()));
        labels.filter(|(a, b)| (*a - *b).abs() == *step).count()
    }

    /// The cell under each heading, and those beyond. `None` if the row is no part of the grid.
    fn cells(&self, at: usize, step: &Exact) -> Result<Option<Vec<String>>> {
        let (row, count) = (&self.rows[at].0, self.heading.numbers.len());
        let from = |row: &Row| {
            row.cells().skip(self.heading.columns().1).map(str::to_owned).collect::<Vec<_>>()
        };
        let has_second_label =
            row.len() > 2 && row.get(row.len() - 1) == row.get(0) && self.has_second_labels();
        if row.spans.is_empty() || row.len() > count + usize::from(has_second_label) {
            return Ok(Some(from(row)));
        }
        // Next to a full row, a short one belongs to the grid even if a label is mistyped.
        let adjoins = self
            .beside(at)
            .any(|(other, _)| other.len() > count && other.line.abs_diff(row.line) == 1);
        let full = self.beside(at).map(|(row, _)| row).find(|row| row.len() > count);
        if let Some(aligned) = full.and_then(|full| row.aligned_with(full)) {
            return Ok(Some(from(&aligned)));
        } else if self.rows.len() > 1 && self.neighbours(at, step) == 0 && !adjoins {
            return Ok(None);
        } else if self.neighbours(at, step) == 2 {
            let message =
                format!("line {} has {} values under {count} headings", row.line, row.len() - 1);
            return Err(Error::bad_input(message).with_help("write NA for a value that is missing"));
        }
        // A table that ends within a row fills it from the column headed 0.
        let mut cells = from(row);
        cells.truncate(cells.len() - usize::from(has_second_label));
        if self.heading.numbers[count - 1].is_zero() {
            cells.splice(0..0, vec![String::new(); count - cells.len()]);
        }
        Ok(Some(cells))
    }

    /// Whether the labels are printed again at the right.
    fn has_second_labels(&self) -> bool {
        let width = self.heading.numbers.len() + 2;
        self.rows
            .iter()
            .take(3)
            .any(|(row, _)| row.len() == width && row.get(width - 1) == row.get(0))
    }

    /// Whether the values of a row go along it as they go down to the rows with greater labels.
    fn adds(&self, at: usize) -> Option<bool> {
        let first = self.heading.columns().1;
        let last = first + self.heading.numbers.len() - 1;
        let (row, label) = &self.rows[at];
        let along = guess(row.get(last))? - guess(row.get(first))?;
        let slope = |other: usize| {
            let (other, its_label) = self.rows.get(other)?;
            let run = Some(its_label.as_ref()? - label.as_ref()?).filter(|run| !run.is_zero())?;
            Some((guess(other.get(first))? - guess(row.get(first))?) / run)
        };
        let product = at.checked_sub(1).and_then(slope).or_else(|| slope(at + 1))?
            * along
            * &self.heading.step;
        (!product.is_zero()).then(|| !product.is_negative())
    }

    /// Whether the headings have no sign, so that under a negative label they may go either way.
    fn is_unsigned(&self) -> bool {
        !self.heading.numbers.iter().any(Exact::is_negative)
    }
}

/// Whether the headings lead away from zero in the rows with negative labels, if there are any.
fn leads_away(sections: &[Section]) -> Option<bool> {
    let mut votes = None;
    for section in sections.iter().filter(|section| section.is_unsigned()) {
        for (at, (row, _)) in section.rows.iter().enumerate() {
            if row.get(section.heading.columns().0).starts_with('-') {
                *votes.get_or_insert(0) +=
                    section.adds(at).map_or(0, |adds| if adds { -1 } else { 1 });
            }
        }
    }
    votes.map(|votes: i64| votes >= 0)
}

/// Reads a grid into `sheet`; or returns false if the table is not one.
pub(super) fn read(rows: &Rows, sample: &[Row], sheet: &mut Sheet) -> Result<bool> {
    let is_data = |row: &Row| row.is_numeric() && !row.cells().any(is_word);
    let before = sample.iter().position(is_data).map_or(0, |at| at + 1);
    let heading = (0..before).find_map(|at| Heading::of(&sample[at], sample.get(at + 1)));
    let Some(first) = heading.filter(|first| scale(&sections(sample, first, |_| {})).is_some())
    else {
        return Ok(false);
    };
    let mut all = Vec::new();
    rows.each(&mut |row| {
        all.push(row.clone());
        Ok(true)
    })?;
    let sections = sections(&all, &first, |row| sheet.account.pass_over(row));
    let Some((step, unit)) = scale(&sections) else { return Ok(false) };
    let away = leads_away(&sections);
    for section in &sections {
        let Heading { numbers, misprint, row: top, first, .. } = &section.heading;
        if let Some(at) = *misprint {
            let found = top.get(first + at).to_owned();
            sheet.misprints.push(Misprint { line: top.line, found, meant: numbers[at].clone() });
        }
        for (at, (row, label)) in section.rows.iter().enumerate() {
            let Some(cells) = section.cells(at, &step)? else {
                sheet.account.leave_out(row, row.len() > 1);
                continue;
            };
            let written = row.get(section.heading.columns().0);
            let is_zero = label.as_ref().is_some_and(Exact::is_zero);
            let is_negative =
                written.starts_with('-') || (is_zero && section.adds(at) == Some(false));
            let goes_down = away == Some(true) && is_negative && section.is_unsigned();
            let (inside, beyond) = cells.split_at(numbers.len().min(cells.len()));
            // The first row may start late, and the last end early.
            let is_end = section.neighbours(at, &step) < 2;
            let is_written = |cell: &String| !cell.is_empty();
            let start = inside.iter().position(is_written).filter(|_| is_end).unwrap_or(0);
            let end = inside
                .iter()
                .rposition(is_written)
                .filter(|_| is_end)
                .map_or(numbers.len(), |at| at + 1);
            for (column, number) in numbers.iter().enumerate().take(end).skip(start) {
                let offset = number * &unit;
                sheet.push(row.line, written, inside.get(column).map_or("", String::as_str));
                sheet.offsets.push(if goes_down { -offset } else { offset });
            }
            if beyond.iter().any(|cell| is_value(cell) && cell != written) {
                if top.cells().skip(first + numbers.len()).any(|cell| !cell.is_empty())
                    && beyond.len() + first + numbers.len() <= top.len() + 1
                {
                    sheet.account.note("the columns to the right of the grid, such as mean differences, are left out");
                } else {
                    sheet.account.note(format!(
                        "line {} has numbers beyond the last heading, which are left out",
                        row.line
                    ));
                    if sheet.account.unread.len() < 5 {
                        sheet.account.unread.push(format!("the end of line {}", row.line));
                    }
                }
            }
        }
    }
    let (adds, is_digit) = match &unit {
        unit if *unit == Exact::ONE => (String::new(), false),
        unit if *unit == Exact::ratio(1, 60) => (", in minutes of arc".to_owned(), false),
        unit => (format!(" times {unit}"), true),
    };
    sheet.headings_are_digits = is_digit;
    sheet.first_line = Some(first.row.line);
    sheet.account.layout =
        format!("a grid, in which x is the row's label plus the column's heading{adds}");
    match away {
        Some(true) => sheet
            .account
            .note("in a row with a negative label, the headings are taken to lead away from zero"),
        Some(false) => sheet
            .account
            .note("in a row with a negative label, the headings are taken to lead toward zero"),
        None => {}
    }
    Ok(true)
}
