//! Matches as JSON.

use serde_json::{Value, json};

use super::{Comparison, Entry, Match};

/// One JSON object, with the matches in its field `matches`. Real numbers are decimal strings.
pub fn to_json(matches: &[Match]) -> String {
    format!("{:#}", json!({ "matches": matches.iter().map(one).collect::<Vec<_>>() }))
}

fn one(found: &Match) -> Value {
    let entry = |entry: &Entry| json!({"power": entry.power, "written": entry.written, "line": entry.line, "value": entry.value, "in_denominator": entry.in_denominator});
    let comparison = |comparison: &Comparison| {
        let differences: Vec<String> =
            comparison.differences.iter().map(|units| format!("{units:.2e}")).collect();
        json!({
            "method": comparison.method,
            "recipe": comparison.recipe,
            "coefficients": comparison.coefficients,
            "differences": differences,
        })
    };
    json!({
        "function": found.problem.function,
        "kind": found.kind,
        "name": found.name,
        "line": found.line,
        "is_part": found.is_part,
        "interval": found.problem.interval,
        "powers": found.reading.polynomial.powers(),
        "coefficients": found.reading.polynomial.coefficients(),
        "denominator": found.denominator,
        "error_kind": found.problem.measure.to_string(),
        "error": found.error,
        "method": found.method,
        "suspects": found.suspects,
        "corrected_error": found.corrected_error,
        "best": found.best,
        "possible_methods": found.possible_methods,
        "interval_is_determined": found.interval_is_determined,
        "known_as": found.known_as,
        "evidence": format!("{:.0}", found.evidence),
        "read": found.reading.entries.iter().map(entry).collect::<Vec<_>>(),
        "assumptions": found.reading.assumptions,
        "comparisons": found.comparisons.iter().map(comparison).collect::<Vec<_>>(),
        "kernels": found.kernels.iter().map(one).collect::<Vec<_>>(),
        "build": found.build,
    })
}
