//! The entries that are not programs of 1960.

use super::Entry;
use crate::Result;
use crate::approximation::{Approximation, Piece, Problem};
use crate::format::Format;
use crate::prove;
use crate::real::Exact;
use crate::routine::Routine;

pub(super) const ENTRIES: &[Entry] = &[PUBLISHED];

const PUBLISHED: Entry = Entry {
    name: "balgol-published",
    summary: "The five coefficients that the post prints as BALGOL's, in turns, with no reduction",
    make: published,
    terms: &[
        (1, "6.2831849"),
        (3, "-41.341677"),
        (5, "81.604783"),
        (7, "-76.701934"),
        (9, "42.040797"),
    ],
};

fn published() -> Result<Routine> {
    let (problem, numerator) =
        (Problem::parse("sin(2*pi*x)", "-0.25:0.25")?, PUBLISHED.polynomial()?);
    let error = prove::largest_error(&problem, &numerator, None)?;
    let piece = Piece {
        interval: problem.interval.clone(),
        center: Exact::ZERO,
        numerator,
        denominator: None,
        error,
    };
    Routine::from_fit(&Approximation {
        format: Some(Format::Datatron220),
        ..Approximation::new(problem, vec![piece])
    })
}
