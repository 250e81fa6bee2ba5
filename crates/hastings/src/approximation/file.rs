//! The JSON form of an approximation.

use serde::{Deserialize, Serialize, Serializer};

use super::{
    Approximation, Combination, ErrorBound, Maps, Measure, Method, Piece, Polynomial, Problem,
    Tabulated, tabulated,
};
use crate::expr::{Expr, Interval};
use crate::format::Format;
use crate::real::Exact;
use crate::{Error, Result};

/// The latest version. A file is written in the earliest that can hold it.
const FORMAT_VERSION: u64 = 2;

#[derive(Serialize, Deserialize)]
struct File {
    format_version: u64,
    /// Null for a fit to a table, which has `points` instead.
    function: Option<Expr>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    points: Option<usize>,
    interval: Interval,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    map_x: Option<Expr>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    map_y: Option<Expr>,
    /// What the pieces cover, if there are maps.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    mapped_interval: Option<Interval>,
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
        let maps = self.maps();
        let is_new = maps.is_some() || (self.table.is_some() && self.pieces.len() > 1);
        let (format_version, error_kind) = (if is_new { 2 } else { 1 }, error_kind.to_string());
        let file = File {
            format_version,
            function: self.table.is_none().then_some(function),
            points: self.points(),
            interval,
            map_x: maps.and_then(|maps| maps.x.clone()),
            map_y: maps.and_then(|maps| maps.y.clone()),
            mapped_interval: maps.and_then(|_| tabulated::span(&self.pieces).ok()),
            error_kind,
            weight,
            method,
            format,
            terms,
            pieces,
            error,
            best_possible,
        };
        let Some(sum) = &self.combination else {
            return self.vouched(serde_json::json!(file)).serialize(serializer);
        };
        let serde_json::Value::Object(fields) = serde_json::json!(file) else {
            unreachable!("a file is an object")
        };
        let field = |(name, value): (String, serde_json::Value)| match name.as_str() {
            "format_version" => (name, 2.into()),
            "powers" => ("basis".into(), serde_json::json!(sum.formulas())),
            "coefficients" => (name, serde_json::json!(sum.coefficients())),
            _ => (name, value),
        };
        serializer.collect_map(fields.into_iter().map(field))
    }
}

/// Takes the terms of a fit to a basis out of its saved form, and leaves a polynomial with none.
fn take_combination(value: &mut serde_json::Value) -> Result<Option<Combination>> {
    let Some(basis) = value.get_mut("basis").map(serde_json::Value::take) else { return Ok(None) };
    let formulas: Vec<Expr> = serde_json::from_value(basis).map_err(damaged)?;
    let coefficients: Vec<Exact> =
        serde_json::from_value(value["coefficients"].take()).map_err(damaged)?;
    let has_more = ["powers", "denominator", "center", "pieces", "points"]
        .iter()
        .any(|name| !value[name].is_null());
    if has_more
        || formulas.len() != coefficients.len()
        || !(1..=Combination::MOST_FORMULAS).contains(&formulas.len())
    {
        return Err(damaged("a basis has one coefficient for each formula, and no other terms"));
    }
    (value["powers"], value["coefficients"]) = (serde_json::json!([]), serde_json::json!([]));
    Ok(Some(Combination::new(formulas, coefficients)))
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
        let mut value: serde_json::Value = serde_json::from_str(text).map_err(damaged)?;
        if let Some(version) =
            value["format_version"].as_u64().filter(|&version| version > FORMAT_VERSION)
        {
            let message = format!(
                "this fit has format version {version}, from a later Hastings; this one reads up to version {FORMAT_VERSION}"
            );
            return Err(Error::bad_input(message).with_help("upgrade Hastings to open it"));
        }
        let quoted = super::Quoted::of(&value);
        let combination = take_combination(&mut value)?;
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
        let maps = Maps::new(file.map_x, file.map_y)?;
        if maps.is_some() != file.mapped_interval.is_some()
            || maps.is_some() && file.points.is_none()
        {
            return Err(damaged("maps go with points and a mapped_interval"));
        }
        let covered = file.mapped_interval.as_ref().unwrap_or(&file.interval);
        let mut parts = file.pieces;
        if parts.is_empty() {
            parts.push(Part {
                interval: covered.clone(),
                terms: file.terms,
                error: file.error.clone(),
            });
        }
        let mut pieces: Vec<Piece> = parts.into_iter().map(Piece::from).collect();
        for piece in pieces.iter_mut().rev().skip(1) {
            piece.interval = piece.interval.clone().without_end();
        }
        let starts = pieces.iter().map(|piece| piece.interval.start()).chain([covered.end()]);
        if !starts.eq([covered.start()]
            .into_iter()
            .chain(pieces.iter().map(|piece| piece.interval.end())))
        {
            return Err(damaged("its pieces do not join up to make its interval"));
        } else if combination.is_none()
            && pieces.iter().any(|piece| piece.numerator.powers().is_empty())
        {
            return Err(damaged("it has no coefficients"));
        }
        let table = file.points.map(|points| Tabulated::new(points, Vec::new(), &pieces, maps));
        let function = match (file.function, &table) {
            (Some(function), None) => function,
            (None, Some(table)) => table.function(),
            _ => return Err(damaged("it needs either a function or points")),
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
            combination,
        })
    }
}
