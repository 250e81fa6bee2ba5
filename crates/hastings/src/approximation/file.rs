//! The JSON form of an approximation.

use serde::{Deserialize, Serialize, Serializer};

use super::{Approximation, ErrorBound, Measure, Method, Piece, Polynomial, Problem, Tabulated};
use crate::expr::{Expr, Interval};
use crate::format::Format;
use crate::real::Exact;
use crate::{Error, Result};

const FORMAT_VERSION: u64 = 1;

#[derive(Serialize, Deserialize)]
struct File {
    format_version: u64,
    /// Null for a fit to a table, which has `points` instead.
    function: Option<Expr>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    points: Option<usize>,
    interval: Interval,
    error_kind: String,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    weight: Option<Expr>,
    method: Option<Method>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    format: Option<Format>,
    /// Empty if there are several pieces.
    #[serde(flatten)]
    terms: Terms,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pieces: Vec<Part>,
    error: ErrorBound,
    best_possible: Option<Exact>,
}

#[derive(Default, Serialize, Deserialize)]
struct Terms {
    #[serde(default, skip_serializing_if = "Exact::is_zero")]
    center: Exact,
    #[serde(flatten)]
    numerator: Polynomial,
    denominator: Option<Polynomial>,
}

#[derive(Serialize, Deserialize)]
struct Part {
    interval: Interval,
    #[serde(flatten)]
    terms: Terms,
    error: ErrorBound,
}

impl From<Piece> for Part {
    fn from(Piece { interval, center, numerator, denominator, error }: Piece) -> Self {
        Self { interval, terms: Terms { center, numerator, denominator }, error }
    }
}

impl From<Part> for Piece {
    fn from(
        Part { interval, terms: Terms { center, numerator, denominator }, error }: Part,
    ) -> Self {
        Self { interval, center, numerator, denominator, error }
    }
}

impl Serialize for Approximation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Self { problem, method, format, pieces, error, best_possible, .. } = self.clone();
        let mut pieces: Vec<Part> = pieces.into_iter().map(Part::from).collect();
        let terms = if pieces.len() == 1 { pieces.remove(0).terms } else { Terms::default() };
        let Problem { function, interval, measure: error_kind } = problem;
        let weight =
            if let Measure::Weighted(weight) = &error_kind { Some(weight.clone()) } else { None };
        let (format_version, error_kind) = (FORMAT_VERSION, error_kind.to_string());
        let file = File {
            format_version,
            function: self.table.is_none().then_some(function),
            points: self.points(),
            interval,
            error_kind,
            weight,
            method,
            format,
            terms,
            pieces,
            error,
            best_possible,
        };
        self.vouched(serde_json::json!(file)).serialize(serializer)
    }
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::bad_input(format!("this is not a whole saved fit: {cause}"))
        .with_help("save it again with `hastings fit ... --json`")
}

impl Approximation {
    /// The saved form: one JSON object, with real numbers as decimal strings.
    pub fn to_json(&self) -> String {
        serde_json::to_string_pretty(self).expect("every field has a JSON form") + "\n"
    }

    /// Reads the saved form. The error figures are taken as they stand, not proved again.
    pub fn from_json(text: &str) -> Result<Self> {
        let value: serde_json::Value = serde_json::from_str(text).map_err(damaged)?;
        if let Some(version) =
            value["format_version"].as_u64().filter(|&version| version > FORMAT_VERSION)
        {
            let message = format!(
                "this fit has format version {version}, from a later Hastings; this one reads version {FORMAT_VERSION}"
            );
            return Err(Error::bad_input(message).with_help("upgrade Hastings to open it"));
        }
        let quoted = super::Quoted::of(&value);
        let file: File = serde_json::from_value(value).map_err(damaged)?;
        let error_kind = match (file.error_kind.as_str(), file.weight) {
            ("absolute", None) => Measure::Absolute,
            ("relative", None) => Measure::Relative,
            ("weighted", Some(weight)) => Measure::Weighted(weight),
            _ => {
                return Err(damaged(
                    "error_kind must be absolute, relative, or weighted with a weight",
                ));
            }
        };
        let mut parts = file.pieces;
        if parts.is_empty() {
            parts.push(Part {
                interval: file.interval.clone(),
                terms: file.terms,
                error: file.error.clone(),
            });
        }
        let pieces: Vec<Piece> = parts.into_iter().map(Piece::from).collect();
        let starts = pieces.iter().map(|piece| piece.interval.start()).chain([file.interval.end()]);
        if !starts.eq([file.interval.start()]
            .into_iter()
            .chain(pieces.iter().map(|piece| piece.interval.end())))
        {
            return Err(damaged("its pieces do not join up to make its interval"));
        } else if pieces.iter().any(|piece| piece.numerator.powers().is_empty()) {
            return Err(damaged("it has no coefficients"));
        }
        let table = file.points.map(|points| Tabulated::new(points, Vec::new(), &pieces[0]));
        let function = match (file.function, &table, &pieces[..]) {
            (Some(function), None, _) => function,
            (None, Some(table), [_]) => table.function(),
            _ => return Err(damaged("it needs either a function, or points and one piece")),
        };
        let problem = Problem::new(function, file.interval).with_measure(error_kind);
        Ok(Self {
            problem,
            method: file.method,
            format: file.format,
            pieces,
            error: file.error,
            best_possible: file.best_possible,
            notes: Vec::new(),
            table: table.map(|table| Tabulated { quoted, ..table }),
        })
    }
}
