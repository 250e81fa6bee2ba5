//! Each entry against the formula.

use std::ops::Range;

use super::written::{Row, Written};
use super::{Finding, Standard};
use crate::approximation::Accuracy;
use crate::expr::{Expr, Interval};
use crate::format::Format;
use crate::real::{Ball, Exact, Rounding};
use crate::table::entry::{self, Argument, Entry, SPARE_BITS};
use crate::table::slip::{self, Evidence};
use crate::table::{fixed, stored};
use crate::text::Sheet;

/// A tolerance is tested against the true value to this many digits beyond it.
const GUARD_DIGITS: i64 = 20;

#[derive(Clone, Copy)]
pub(super) struct Auditor<'a> {
    pub function: &'a Expr,
    pub sheet: &'a Sheet,
    pub standard: &'a Standard,
    pub range: Option<&'a Interval>,
}

pub(super) struct Checked {
    pub entries: usize,
    pub wrong: Vec<Finding>,
}

/// The entries that share one written argument: a row of a grid, or else a single entry.
struct Group<'a> {
    rows: Range<usize>,
    label: Option<&'a Exact>,
}

impl Auditor<'_> {
    fn entry(&self, x: &Exact, places: i64) -> Option<Entry> {
        Entry::new(self.function, &Argument::Known(x.clone().into()), places, SPARE_BITS[0]).ok()
    }

    fn rounds_to(&self, x: &Exact, value: &Exact, places: i64) -> bool {
        self.entry(x, places)
            .is_some_and(|entry| entry.admits(&(value * Exact::power_of_ten(places))))
    }

    /// The number of the format that a value stands for. In fixed point it is written as its code.
    fn stored(&self, value: &Written, format: Format) -> Option<Exact> {
        match format {
            Format::Fixed(bits) if value.places == 0 => Some(value.value.scaled(-i64::from(bits))),
            _ => format.round(&value.value),
        }
    }

    fn right_in(&self, x: &Exact, format: Format) -> Option<Exact> {
        Some(
            entry::in_format(
                self.function,
                &Argument::Known(x.clone().into()),
                format,
                SPARE_BITS[0],
            )
            .ok()?
            .0,
        )
    }

    /// Whether a value is near enough to the true one. `entry` is that, if it is at hand.
    fn is_right(&self, x: &Exact, row: &Row, entry: Option<&Entry>) -> bool {
        let Some(written) = &row.value else { return false };
        let format = self.standard.format;
        let found =
            format.map_or(Some(written.value.clone()), |format| self.stored(written, format));
        let Some(found) = found else { return false };
        let Some(tolerance) = &self.standard.tolerance else {
            if let Some(format) = format {
                let right = self.right_in(x, format);
                return right.is_some_and(|right| {
                    found == right || found == stored::saturated(&right, format)
                });
            }
            let units = &found * Exact::power_of_ten(row.places);
            return entry.map_or_else(
                || self.rounds_to(x, &found, row.places),
                |entry| entry.admits(&units),
            ) || (written.places > row.places && self.rounds_to(x, &found, written.places));
        };
        let unit =
            format.map_or_else(|| Exact::power_of_ten(-row.places), |format| format.ulp(&found));
        let allowed = |truth: &Exact| match tolerance {
            Accuracy::Absolute(size) => size.clone(),
            Accuracy::Ulps(count) => count * &unit,
            Accuracy::Relative(share) => share * truth.abs(),
        };
        let finest = allowed(&found).log10_floor().map_or(row.places + 300, |size| -size);
        let places = (finest.max(row.places) + GUARD_DIGITS).min(2000);
        let truth = self.entry(x, places).map(|entry| entry.units * Exact::power_of_ten(-places));
        truth.is_some_and(|truth| (&found - &truth).abs() <= allowed(&truth))
    }

    fn is_in_range(&self, x: &Exact) -> bool {
        self.range.is_none_or(|range| {
            let beyond = |end: &Expr| Ball::from_exact(x, 256) - end.value(256);
            !beyond(range.start()).is_negative() && !beyond(range.end()).is_positive()
        })
    }

    fn groups<'a>(&self, rows: &'a [Row]) -> Vec<Group<'a>> {
        let mut groups: Vec<Group> = Vec::new();
        for (at, row) in rows.iter().enumerate() {
            let is_grid = self.sheet.offset(at).is_some();
            match groups.last_mut() {
                Some(last) if is_grid && self.sheet.line(at) == self.sheet.line(at - 1) => {
                    last.rows.end += 1
                }
                _ => {
                    groups.push(Group { rows: at..at + 1, label: row.x.as_ref().map(|x| &x.value) })
                }
            }
        }
        groups
    }

    fn argument(&self, label: &Exact, at: usize) -> Exact {
        self.sheet.offset(at).map_or_else(|| label.clone(), |offset| label + offset)
    }

    /// The label that would be in step with its neighbours, and makes most of a group right.
    fn meant(&self, groups: &[Group], index: usize, rows: &[Row]) -> Option<Exact> {
        let group = &groups[index];
        let explains = |meant: &Exact| {
            let is_right = |&at: &usize| self.is_right(&self.argument(meant, at), &rows[at], None);
            Some(meant) != group.label
                && 2 * group.rows.clone().filter(is_right).count() > group.rows.len()
        };
        in_step(groups, index).find(explains)
    }

    pub fn check(&self, rows: &[Row]) -> Checked {
        let groups = self.groups(rows);
        let mut arguments = Vec::with_capacity(rows.len());
        for (index, group) in groups.iter().enumerate() {
            let label = group
                .label
                .cloned()
                .or_else(|| self.meant(&groups, index, rows))
                .or_else(|| in_step(&groups, index).next());
            arguments.extend(group.rows.clone().map(|at| Some(self.argument(label.as_ref()?, at))));
        }
        let is_checked: Vec<_> =
            arguments.iter().map(|x| x.as_ref().is_none_or(|x| self.is_in_range(x))).collect();
        let chosen: Vec<_> =
            (0..rows.len()).filter(|&at| is_checked[at] && arguments[at].is_some()).collect();
        let make = |index: usize, spare| {
            let x = Argument::Known(arguments[chosen[index]].clone().unwrap_or_default().into());
            Entry::new(self.function, &x, rows[chosen[index]].places, spare)
        };
        let mut entries = vec![None; rows.len()];
        for (&at, entry) in chosen.iter().zip(entry::settle(chosen.len(), &make)) {
            entries[at] = entry.ok();
        }
        let mut wrong = Vec::new();
        for (index, group) in groups.iter().enumerate() {
            crate::watch::checkpoint();
            let checked = || group.rows.clone().filter(|&at| is_checked[at]);
            let Some(first) = checked().next() else { continue };
            // A dash or a sign of infinity is how a table shows that there is no value.
            let is_wrong = |at: usize, x: &Exact, entry: Option<&Entry>| match rows[at].value {
                None => entry.is_some(),
                Some(_) => !self.is_right(x, &rows[at], entry),
            };
            let fails = |&at: &usize| {
                arguments[at].as_ref().is_some_and(|x| is_wrong(at, x, entries[at].as_ref()))
            };
            let mut failed: Vec<_> = checked().filter(fails).collect();
            let label = self.sheet.cell(first, 0);
            let slip = if group.label.is_none() {
                failed.retain(|&at| at != first);
                Some(format!("in x, {}", slip::unreadable(label)))
            } else if let Some(meant) = (2 * failed.len() > checked().count())
                .then(|| self.meant(&groups, index, rows))
                .flatten()
            {
                failed.retain(|&at| !self.is_right(&self.argument(&meant, at), &rows[at], None));
                let subject =
                    if group.rows.len() > 1 { "these are the values" } else { "this is the value" };
                Some(format!("x is mistyped: {subject} at {meant}"))
            } else {
                None
            };
            let finding = |at: usize, x: String, slip: String| {
                let (line, found) = (self.sheet.line(at), self.sheet.cell(at, 1).to_owned());
                let right = match self.standard.format.zip(arguments[at].as_ref()) {
                    Some((format, x)) => {
                        self.right_in(x, format).map(|right| stored::literal(&right, format))
                    }
                    None => entries[at].as_ref().map(|entry| fixed(&entry.units, rows[at].places)),
                };
                Finding { line, x, found, right, slip }
            };
            wrong.extend(slip.map(|slip| finding(first, label.to_owned(), slip)));
            for at in failed {
                let slip =
                    self.slip(rows, &entries, at, &arguments[at].clone().unwrap_or_default());
                wrong.push(finding(at, self.sheet.argument(at), slip));
            }
        }
        Checked { entries: is_checked.iter().filter(|is_checked| **is_checked).count(), wrong }
    }

    /// How a wrong value most likely came about.
    fn slip(&self, rows: &[Row], entries: &[Option<Entry>], at: usize, x: &Exact) -> String {
        let right = |at: usize| {
            Some(&entries.get(at)?.as_ref()?.units * Exact::power_of_ten(-rows[at].places))
        };
        let Some(found) = &rows[at].value else { return slip::unreadable(self.sheet.cell(at, 1)) };
        let Some(rounded) = right(at) else { return "the formula has no value here".into() };
        if let Some(format) = self.standard.format {
            let both = self.stored(found, format).zip(self.right_in(x, format));
            return both.map_or_else(
                || format!("beyond the range of {format}"),
                |(found, right)| slip::off_by(&((found - &right) / format.ulp(&right))),
            );
        }
        let places = rows[at].places;
        let truncated = self.entry(x, places + 10).map(|finer| {
            let units = (finer.units * Exact::power_of_ten(-10)).round(Rounding::TowardZero);
            units * Exact::power_of_ten(-places)
        });
        let neighbours = [at.checked_sub(1).and_then(right), right(at + 1)];
        let evidence = Evidence {
            found: &found.value,
            found_places: found.places,
            right: &rounded,
            places,
            truncated: truncated.as_ref(),
            neighbours: neighbours.each_ref().map(Option::as_ref),
        };
        evidence.slip()
    }
}

/// The labels that would be in step with those on both sides of a group, or on one side.
fn in_step(groups: &[Group], index: usize) -> impl Iterator<Item = Exact> {
    let label = |by: isize| groups.get(index.checked_add_signed(by)?)?.label;
    let between = label(-1).zip(label(1)).map(|(before, after)| (before + after).scaled(-1));
    let beyond = |by: isize| Some(label(by)?.scaled(1) - label(2 * by)?);
    [between, beyond(-1), beyond(1)].into_iter().flatten()
}
