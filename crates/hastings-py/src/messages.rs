//! The library's messages and errors, in Python's terms.

use std::collections::HashSet;
use std::sync::LazyLock;

use hastings::job::{Build, Check, Compare, Emit, Fit, Mention, Table, respell};
use hastings::{Error, ErrorKind};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use serde_json::{Value, json};

pyo3::import_exception!(hastings._errors, Unmet);

/// The options that are on or off.
static SWITCHES: LazyLock<HashSet<String>> = LazyLock::new(|| {
    let requests = [
        json!(Fit::default()),
        json!(Build::default()),
        json!(Check::default()),
        json!(Compare::default()),
        json!(Emit::default()),
        json!(Table::default()),
    ];
    let fields = requests.iter().filter_map(Value::as_object).flatten();
    let switches = fields.filter(|(_, value)| value.is_boolean()).map(|(name, _)| name.clone());
    switches.chain(["center".to_owned()]).collect()
});

/// A value as Python would have it. One in capitals stands for any.
fn literal(text: &str) -> String {
    let is_placeholder = !text.contains(|c: char| c.is_ascii_lowercase() || c.is_ascii_digit());
    let is_number = text.parse::<f64>().is_ok_and(f64::is_finite);
    if is_number || is_placeholder { text.to_owned() } else { format!("{text:?}") }
}

fn keyword(Mention { option, value, .. }: Mention<'_>) -> String {
    let name = if option == "in" { "in_".to_owned() } else { option.replace('-', "_") };
    let Some(value) = value else {
        return if SWITCHES.contains(&name) { name + "=True" } else { name + "=" };
    };
    match value.split_once(':').filter(|_| matches!(option, "on" | "within")) {
        Some((start, end)) => format!("{name}=({}, {})", literal(start), literal(end)),
        None => format!("{name}={}", literal(value)),
    }
}

/// The call that stands for a command such as `hastings fit --format f32`, if there is one.
fn call(command: &str) -> Option<String> {
    let mut parts = command.strip_prefix("hastings ")?.split(" --");
    let name = match parts.next()?.split(' ').next()? {
        "list" => "catalog",
        name @ ("fit" | "build" | "check" | "recover" | "compare" | "table") => name,
        _ => return None,
    };
    let flags = parts.filter(|flag| *flag != "json");
    let options: Vec<_> = flags.map(|flag| respell(&format!("--{flag}"), keyword)).collect();
    Some(format!("hastings.{name}({})", options.join(", ")))
}

/// A message, naming Python's calls and arguments in place of commands and flags.
pub fn spelled(message: &str) -> String {
    let message = respell(message, keyword);
    let parts = message.split('`').enumerate().map(|(index, part)| {
        call(part).filter(|_| index % 2 == 1).unwrap_or_else(|| part.to_owned())
    });
    parts.collect::<Vec<_>>().join("`")
}

/// The cause, the place and the cure.
pub fn explained(error: &Error) -> String {
    const CONTEXT: usize = 60;
    let mut lines = vec![spelled(&error.to_string())];
    if let Some(place) = error.place() {
        let (before, rest) = place.text.split_at(place.span.start);
        let before = before.rsplit('\n').next().unwrap_or_default();
        let before = &before[before.ceil_char_boundary(before.len().saturating_sub(CONTEXT))..];
        let rest = rest.lines().next().unwrap_or_default();
        let rest = &rest[..rest.floor_char_boundary(CONTEXT)];
        let marked = rest[..place.span.len().min(rest.len())].chars().count().max(1);
        lines.push(format!("    {before}{rest}"));
        lines.push(format!("    {}{}", " ".repeat(before.chars().count()), "^".repeat(marked)));
    }
    lines.extend(error.help().map(|help| format!("help: {}", spelled(help))));
    lines.join("\n")
}

pub fn raise(error: Error) -> PyErr {
    match error.kind() {
        ErrorKind::Unmet => Unmet::new_err(explained(&error)),
        _ => PyValueError::new_err(explained(&error)),
    }
}
