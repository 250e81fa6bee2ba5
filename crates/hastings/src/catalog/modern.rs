//! The entries that are not programs of 1960.

use super::Entry;
use crate::Result;
use crate::approximation::{Approximation, Piece, Problem};
use crate::build::{Method, Request, Wave};
use crate::format::Format;
use crate::prove;
use crate::real::Exact;
use crate::routine::Routine;

pub(super) const ENTRIES: &[Entry] = &[
    PUBLISHED,
    MACLAURIN,
    Entry {
        name: "minimax-sin",
        summary: "Half turns taken off, then five minimax terms, in f64",
        make: || built("f64", Method::Polynomial, "4e-9"),
        terms: &[],
    },
    Entry {
        name: "cordic-sin",
        summary: "Volder's CORDIC to seven places, by shifts and adds on 32-bit integers",
        make: || built("fixed:28", Method::Cordic, "1e-7"),
        terms: &[],
    },
    Entry {
        name: "table-sin",
        summary: "Interpolation in a table to five places, in f32",
        make: || built("f32", Method::Table, "5e-6"),
        terms: &[],
    },
];

const PUBLISHED: Entry = Entry {
    name: "balgol-published",
    summary: "The five coefficients that the post prints as BALGOL's, in turns, with no reduction",
    make: || bare(&PUBLISHED, "sin(2*pi*x)", "-0.25:0.25", Format::Datatron220),
    terms: &[
        (1, "6.2831849"),
        (3, "-41.341677"),
        (5, "81.604783"),
        (7, "-76.701934"),
        (9, "42.040797"),
    ],
};

const MACLAURIN: Entry = Entry {
    name: "maclaurin-sin",
    summary: "Five terms of the Maclaurin series, in f64, with no reduction",
    make: || bare(&MACLAURIN, "sin(x)", "-pi/2:pi/2", Format::F64),
    terms: &[(1, "1"), (3, "-1/6"), (5, "1/120"), (7, "-1/5040"), (9, "1/362880")],
};

/// An entry's polynomial and nothing more.
fn bare(entry: &Entry, function: &str, interval: &str, format: Format) -> Result<Routine> {
    let (problem, numerator) = (Problem::parse(function, interval)?, entry.polynomial()?);
    let error = prove::largest_error(&problem, &numerator, None)?;
    let piece = Piece {
        interval: problem.interval.clone(),
        center: Exact::ZERO,
        numerator,
        denominator: None,
        error,
    };
    let pieces = crate::bound::fitted::rounded(&[piece], format)?;
    Routine::from_fit(&Approximation {
        format: Some(format),
        ..Approximation::new(problem, pieces)
    })
}

/// What the builder makes for a turn each way.
fn built(format: &str, method: Method, max_error: &str) -> Result<Routine> {
    let request = Request::new(Wave::Sin, format.parse()?).method(method);
    let built = request.on("-2*pi:2*pi".parse()?).accuracy(max_error.parse()?).run()?;
    built.shortfall.map_or(Ok(built.routine), Err)
}
