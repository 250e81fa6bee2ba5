//! What was read from a table, what was assumed, and what was left out.

use super::cell::{is_like_number, is_word};
use super::row::Row;

/// So many rows that are left out are quoted, and so many runs of lines are listed.
const QUOTED: usize = 5;
const LISTED: usize = 30;

#[derive(Clone, Default)]
pub(crate) struct Account {
    /// Which cells hold x and y.
    pub layout: String,
    /// What was assumed or left out.
    pub notes: Vec<String>,
    /// The parts left out that may be entries of the table.
    pub unread: Vec<String>,
    /// Each row with numbers that is left out, and whether it may hold entries.
    rows: Vec<(usize, bool)>,
    quoted: Vec<String>,
}

/// `line 3`, or `lines 3, 7 to 9`. The lines ascend.
pub(crate) fn list_of_lines(lines: &[usize]) -> String {
    let run = |run: &[usize]| match (run[0], run[run.len() - 1]) {
        (first, last) if first == last => first.to_string(),
        (first, last) => format!("{first} to {last}"),
    };
    let mut runs = lines.chunk_by(|a, b| (*a..=a + 1).contains(b));
    let listed = runs.by_ref().take(LISTED).map(run).collect::<Vec<_>>().join(", ");
    match runs.map(<[usize]>::len).sum() {
        0 if lines.first() == lines.last() => format!("line {listed}"),
        0 => format!("lines {listed}"),
        more => format!("lines {listed} and {more} more"),
    }
}

impl Account {
    pub(super) fn note(&mut self, note: impl Into<String>) {
        let note = note.into();
        if self.notes.len() < LISTED && !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }

    /// Records a row that gives no entry, if it has numbers in it.
    pub(super) fn pass_over(&mut self, row: &Row) {
        let (values, written) = (row.values(), row.written().count());
        if row.is_ellipsis() {
            self.note(format!("line {} stands for rows that were not printed", row.line));
        } else if row.is_comment {
            if values >= 2 && values == written {
                self.leave_out(row, false);
            }
        } else if values > 0 {
            let is_text = |cell: &str| is_word(cell) && cell.chars().count() > 2;
            let numbers = row.cells().filter(|cell| is_like_number(cell)).count();
            self.leave_out(row, numbers >= 2 && !row.cells().any(is_text));
        }
    }

    pub(super) fn leave_out(&mut self, row: &Row, may_hold_entries: bool) {
        if self.rows.last().is_some_and(|(line, _)| *line == row.line) {
            return;
        } else if self.quoted.len() < QUOTED {
            self.quoted.push(format!("line {} (`{}`) is left out", row.line, row.excerpt()));
        }
        self.rows.push((row.line, may_hold_entries));
    }

    /// Puts the rows that were left out among the notes.
    pub(super) fn close(&mut self) {
        let rows = std::mem::take(&mut self.rows);
        let lines = |only_entries: bool| {
            let rows =
                rows.iter().filter(|(_, may_hold_entries)| *may_hold_entries || !only_entries);
            let mut lines: Vec<_> = rows.map(|(line, _)| *line).collect();
            lines.sort_unstable();
            lines
        };
        if rows.len() > QUOTED {
            self.notes
                .push(format!("{} have numbers, but are left out", list_of_lines(&lines(false))));
        } else {
            self.notes.append(&mut self.quoted);
        }
        self.unread.extend(
            Some(lines(true)).filter(|lines| !lines.is_empty()).map(|lines| list_of_lines(&lines)),
        );
    }
}
