//! Pasted code: read as its compiler reads it, checked as written, and known by what it does.

mod checking;
mod incomplete;
mod languages;
mod random_c;
mod recognising;

use hastings::Result;
use hastings::job::{Check, Eval, Input, Job, Report};
use serde_json::Value;

/// What a source file gives for each argument.
fn results(file: &str, text: &str, arguments: &[f64]) -> Result<Vec<String>> {
    let mut request = Eval::default();
    request.routine = Input::from_text(file, text);
    request.arguments = arguments.iter().map(|x| format!("{x:?}")).collect();
    Ok(request.answer()?.value.text()?.lines().map(String::from).collect())
}

fn request(text: &str, against: &str, on: &str) -> Check {
    let mut request = Check::default();
    request.source = Input::from_text("-", text);
    (request.against, request.on) = (Some(against.into()), Some(on.into()));
    request
}

fn json(request: &Check) -> Value {
    request.answer().unwrap().value.json().parse().unwrap()
}

fn upper(error: &Value) -> f64 {
    error["upper"].as_str().unwrap().parse().unwrap()
}
