//! What a cell holds, as far as that shows before its column is known.

use std::collections::BTreeMap;

use super::numeral::{self, Mark, is_missing, is_number};
use super::units;
use crate::real::Exact;

/// Whether a cell is a number, with or without a unit.
pub(super) fn is_value(cell: &str) -> bool {
    is_number(cell) || units::split(cell).is_some()
}

/// Whether a cell is a number or was meant for one, as `2.4O` was.
pub(super) fn is_like_number(cell: &str) -> bool {
    if numeral::is_standard(cell) || matches!(cell, "O" | "o" | "l") {
        return true;
    }
    let letters = || cell.chars().filter(|letter| letter.is_alphanumeric());
    let digits = letters().filter(char::is_ascii_digit).count();
    let starts = letters().next().is_some_and(|c| c.is_ascii_digit() || "OolIZSGB".contains(c));
    let has_word = cell.split(|c: char| !c.is_alphabetic()).any(|word| word.chars().count() > 2);
    (digits > 0 && starts && !has_word) || is_value(cell)
}

pub(super) fn is_word(cell: &str) -> bool {
    !is_like_number(cell) && !is_missing(cell)
}

fn standard(cell: &str) -> Option<String> {
    let cell = units::split(cell).map_or(cell, |(number, _)| number);
    Some(numeral::standard(cell, numeral::evident_mark(cell).unwrap_or(Mark::Point))?.into_owned())
}

/// The likeliest value of a short cell: enough to tell the layout by.
pub(super) fn guess(cell: &str) -> Option<Exact> {
    let modest = |text: &String| text.len() < 60 && numeral::places(text).unsigned_abs() < 400;
    let decimal = standard(cell).filter(modest).and_then(|text| text.parse().ok());
    decimal.or_else(|| numeral::compound(cell))
}

/// The digits after the point.
pub(super) fn places(cell: &str) -> i64 {
    standard(cell).map_or(0, |text| numeral::places(&text).clamp(-400, 400))
}

/// The commonest item and its count; the larger if two are as common.
pub(crate) fn commonest<T: Ord>(items: impl IntoIterator<Item = T>) -> Option<(T, usize)> {
    let mut counts = BTreeMap::new();
    items.into_iter().for_each(|item| *counts.entry(item).or_insert(0) += 1);
    counts.into_iter().max_by_key(|(_, count)| *count)
}

/// Whether most of the steps from each number to the next are the same, and not zero.
pub(super) fn has_equal_steps(numbers: &[Exact]) -> bool {
    let steps = numbers.windows(2).map(|pair| &pair[1] - &pair[0]);
    commonest(steps.filter(|step| !step.is_zero()))
        .is_some_and(|(_, count)| count >= 2 && 2 * count >= numbers.len())
}

/// Whether the numbers only rise, or only fall.
pub(super) fn is_monotonic(numbers: &[Exact]) -> bool {
    numbers.is_sorted_by(|a, b| a < b) || numbers.is_sorted_by(|a, b| a > b)
}
