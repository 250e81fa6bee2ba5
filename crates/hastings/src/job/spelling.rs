//! Requests and their options, as each front end writes them.

use serde_json::Value;

use super::Job;
use super::loose::flag;

/// An option that a message names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Mention<'a> {
    /// The flag without its dashes, as in `max-error`.
    pub option: &'a str,
    /// The value that the message gives it, without quotes. Capitals, as in `A:B`, stand for any.
    pub value: Option<&'a str>,
}

/// A message, with each option as a front end spells it.
///
/// The library's messages name an option by its flag. A whole command, in backquotes, is left as
/// it is, since it is for a shell.
///
/// ```
/// use hastings::job::{Mention, respell};
///
/// let keyword = |Mention { option, value, .. }: Mention| {
///     option.replace('-', "_") + &value.map_or(String::new(), |value| format!("={value:?}"))
/// };
/// let spelled = respell("ask for --max-error 2ulp, or allow --fma", keyword);
/// assert_eq!(spelled, r#"ask for max_error="2ulp", or allow fma"#);
/// ```
pub fn respell(message: &str, spell: impl Fn(Mention<'_>) -> String) -> String {
    let (mut spelled, mut rest) = (String::new(), message);
    while let Some(at) = rest.find("--") {
        spelled += &rest[..at];
        rest = &rest[at + 2..];
        let is_flag = (spelled.is_empty() || spelled.ends_with([' ', '(', '\n']))
            && rest.starts_with(|c: char| c.is_ascii_lowercase())
            && spelled.matches('`').count() % 2 == 0;
        let length = rest.find(|c: char| !c.is_ascii_lowercase() && c != '-').unwrap_or(rest.len());
        // In a formula, `--x` is x.
        if !is_flag || length < 2 {
            spelled += "--";
            continue;
        }
        let (option, after) = rest.split_at(length);
        let value = value_after(option, after);
        rest = value.map_or(after, |value| &after[1 + value.len()..]);
        spelled += &spell(Mention { option, value: value.map(|value| value.trim_matches('\'')) });
    }
    spelled + rest
}

/// The value that follows a flag in a sentence, unless the next word is more of the sentence.
fn value_after<'a>(option: &str, after: &'a str) -> Option<&'a str> {
    const TAKE_WORDS: [&str; 7] = ["method", "unit", "emit", "to", "target", "function", "columns"];
    const PROSE: [&str; 9] = ["and", "or", "if", "with", "is", "needs", "takes", "cannot", "to"];
    let next = after.strip_prefix([' ', '='])?;
    if let Some(quoted) = next.strip_prefix('\'') {
        return quoted.find('\'').map(|end| &next[..end + 2]);
    }
    let mut word = next.split_whitespace().next().filter(|word| next.starts_with(word))?;
    word = word.trim_end_matches([',', '.', ';', ':', '?']);
    if word.matches(')').count() > word.matches('(').count() {
        word = word.strip_suffix(')')?;
    }
    let is_value = !word.starts_with("--") && !word.bytes().all(|byte| byte.is_ascii_lowercase())
        || TAKE_WORDS.contains(&option) && !PROSE.contains(&word) && !word.starts_with("--");
    (is_value || after.starts_with('=')).then_some(word)
}

/// A word, quoted if a shell would change it.
pub fn shell_word(word: &str) -> String {
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-+_.,:/=".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        word.to_owned()
    } else {
        format!("'{}'", word.replace('\'', r"'\''"))
    }
}

pub(super) fn command_line<J: Job>(job: &J) -> String {
    let Ok(Value::Object(mut fields)) = serde_json::to_value(job) else {
        return format!("hastings {}", J::NAME);
    };
    fields.shift_remove("command");
    let mut words = vec!["hastings".to_owned(), J::NAME.to_owned()];
    for name in J::POSITIONAL {
        words.extend(fields.shift_remove(*name).iter().flat_map(values));
    }
    for (name, value) in &fields {
        let flag = flag(name);
        if value == true || value == "" {
            words.push(flag);
            continue;
        }
        for value in values(value) {
            // After a flag whose value may be left out, `-pi` would be taken for more flags.
            match name == "center" && value.starts_with('-') {
                true => words.push(format!("{flag}={value}")),
                false => words.extend([flag.clone(), value]),
            }
        }
    }
    words.iter().map(|word| shell_word(word)).collect::<Vec<_>>().join(" ")
}

/// The words that stand for a field's value. An input stands as its name.
fn values(value: &Value) -> Vec<String> {
    match value {
        Value::Null | Value::Bool(_) => Vec::new(),
        Value::Number(number) => vec![number.to_string()],
        Value::String(text) => vec![text.clone()],
        Value::Array(items) => items.iter().flat_map(values).collect(),
        Value::Object(input) => input.get("name").map_or(Vec::new(), values),
    }
}
