//! One row of a table.

use std::ops::Range;

use super::cell::is_value;
use crate::text::excerpt;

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

    pub fn start(&mut self, line: usize, raw: &str) {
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
    pub fn settle(&mut self) -> bool {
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
