//! A table that is printed in blocks side by side: x, y, x, y.

use super::cell::{commonest, guess, has_equal_steps, is_monotonic};
use super::headings::Headings;
use super::row::Row;
use crate::real::Exact;

const MOST_COLUMNS: usize = 200;

pub(super) enum Blocks {
    /// Each block has this many of the columns.
    Of(usize),
    /// The numbers run on from block to block, but the headings differ.
    Doubtful,
    None,
}

/// How `columns`, which are all those with numbers, fall into blocks.
pub(super) fn find(columns: &[usize], rows: &[&Row], headings: &Headings) -> Blocks {
    let count = columns.len();
    let sizes =
        || (2..=count / 2).filter(|size| count <= MOST_COLUMNS && count.is_multiple_of(*size));
    let names: Vec<_> = columns.iter().map(|&at| headings.of(at).to_lowercase()).collect();
    let repeats =
        |names: &[String], size: usize| names.iter().zip(&names[size..]).all(|(a, b)| a == b);
    let are_named = |size: usize| names[0] != names[1] && repeats(&names, size);
    if let Some(size) = sizes().find(|&size| are_named(size)) {
        return Blocks::Of(size);
    }
    // A data frame tells repeated headings apart by numbering them: `x.1`.
    let stem = |name: &String| name.replace(|c: char| c.is_ascii_digit() || "._ ".contains(c), "");
    let stems: Vec<_> = names.iter().map(stem).collect();
    let joined = |size: usize, offset: usize| -> Vec<Exact> {
        let column = |&at: &usize| rows.iter().filter_map(move |row| guess(row.get(at)));
        columns.iter().skip(offset).step_by(size).flat_map(column).collect()
    };
    let is_smooth =
        |size: usize| rows.len() > 2 && (0..2).all(|offset| is_monotonic(&joined(size, offset)));
    for size in sizes() {
        // Words that do not repeat at all may be a title; but `x, sin, x, cos` are two tables.
        let is_regular = fill_equal_steps(joined(size, 0), count / size, rows.len());
        if repeats(&stems, size) && (is_regular || is_smooth(size))
            || is_regular && stems[0] != stems[size]
        {
            return Blocks::Of(size);
        } else if is_regular || is_smooth(size) {
            return Blocks::Doubtful;
        }
    }
    Blocks::None
}

/// Whether the arguments of all the blocks together make one run at equal steps.
fn fill_equal_steps(mut arguments: Vec<Exact>, blocks: usize, rows: usize) -> bool {
    let count = arguments.len();
    arguments.sort();
    arguments.dedup();
    if arguments.len() + blocks + count / 8 <= count {
        return false;
    }
    let steps = arguments.windows(2).map(|pair| &pair[1] - &pair[0]);
    let regular = commonest(steps).map_or(0, |(_, count)| count);
    // A slip, or an argument that ends one block and starts the next, spoils a few of the steps.
    has_equal_steps(&arguments) && regular + 3 + blocks + count / 10 >= count && regular >= rows
}
