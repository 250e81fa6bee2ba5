//! The names of the columns, and the choice of x and y among them.

use super::row::Row;
use super::{Purpose, Wanted};
use crate::text::excerpt;
use crate::{Error, Result};

/// Columns, or long rows, with the names that the table gives them.
pub(super) struct Headings {
    /// `column` or `row`.
    pub kind: &'static str,
    /// The rows of headings, the nearest first, each with a cell for every column.
    pub rows: Vec<Row>,
}

/// Whether a heading is `name` with a unit or a remark after it, as in `X (s)`.
fn is_called(heading: &str, name: &str) -> bool {
    let heading = heading.to_lowercase();
    heading.strip_prefix(name).is_some_and(|rest| {
        rest.is_empty()
            || rest.trim_start().starts_with(['(', '[', '/', '_', ',', ':'])
            || rest.strip_prefix(' ').is_some_and(|rest| rest.starts_with(char::is_alphabetic))
    })
}

impl Headings {
    pub fn of(&self, at: usize) -> &str {
        self.rows.iter().map(|row| row.get(at)).find(|cell| !cell.is_empty()).unwrap_or_default()
    }

    /// `2 (volts)`, or just `2`.
    fn numbered(&self, at: usize) -> String {
        match self.of(at) {
            "" => (at + 1).to_string(),
            heading => format!("{} ({})", at + 1, excerpt(heading)),
        }
    }

    fn list(&self, all: &[usize]) -> String {
        const LISTED: usize = 24;
        let listed: Vec<_> = all.iter().take(LISTED).map(|&at| self.numbered(at)).collect();
        let more = (all.len() > LISTED).then(|| format!(" and {} more", all.len() - LISTED));
        listed.join(", ") + &more.unwrap_or_default()
    }

    /// `column 2 (volts)`, or `columns 2, 4`.
    pub fn name(&self, all: &[usize]) -> String {
        format!("{}{} {}", self.kind, if all.len() == 1 { "" } else { "s" }, self.list(all))
    }

    /// A note that these have numbers and were not read.
    pub fn left_out(&self, all: &[usize]) -> String {
        let verbs = if all.len() == 1 { "has numbers, but is" } else { "have numbers, but are" };
        format!("{} {verbs} left out", self.name(all))
    }

    fn find(&self, among: &[usize], is_wanted: impl Fn(&str) -> bool) -> Option<usize> {
        self.rows.iter().find_map(|row| among.iter().copied().find(|&at| is_wanted(row.get(at))))
    }

    /// The places of x and y. Those in `filled` have numbers in most rows.
    pub fn choose(&self, wanted: &Wanted, filled: &[usize], width: usize) -> Result<[usize; 2]> {
        let kind = self.kind;
        if let Some(names) = wanted.columns {
            let all: Vec<_> = (0..width).collect();
            let find = |name: &str| {
                let lower = name.trim().to_lowercase();
                let number = lower.parse::<usize>().ok().and_then(|number| number.checked_sub(1));
                let found = number.filter(|&at| at < width);
                found
                    .or_else(|| self.find(&all, |heading| heading.to_lowercase() == lower))
                    .or_else(|| self.find(filled, |heading| is_called(heading, &lower)))
                    .ok_or_else(|| {
                        Error::bad_input(format!("there is no {kind} `{}`", excerpt(name)))
                            .with_help(format!(
                                "the {kind}s with numbers are {}",
                                self.list(filled)
                            ))
                    })
            };
            return Ok([find(&names[0])?, find(&names[1])?]);
        }
        let exactly = |name: &str| self.find(filled, |heading| heading.eq_ignore_ascii_case(name));
        let loosely =
            |name: &str| exactly(name).or(self.find(filled, |cell| is_called(cell, name)));
        let y = ["y", "value", "f(x)"].into_iter().find_map(loosely);
        match (loosely("x"), y, filled) {
            (Some(x), Some(y), _) if x != y => Ok([x, y]),
            // `x (m)` after `t (s)` is a distance, and not the argument.
            (_, None, &[y, x]) if exactly("x") == Some(x) => Ok([x, y]),
            (_, _, &[x, y]) => Ok([x, y]),
            (_, _, &[x, y, ..]) if wanted.purpose == Purpose::Audit => Ok([x, y]),
            _ => Err(Error::bad_input(format!(
                "more than two {kind}s have numbers: {}",
                self.list(filled)
            ))
            .with_help("say which are x and y, as in --columns 1,2")),
        }
    }
}
