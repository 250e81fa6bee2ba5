//! What several commands have in common.

pub mod options;
mod progress;

use std::ffi::OsString;
use std::io::Write;
use std::process::ExitCode;
use std::sync::OnceLock;

use hastings::Result;
use hastings::job::{Answer, Job, Report, printable, shell_word};
pub use progress::watched;
use serde::Serialize;

pub(crate) use crate::input;

/// The words of the command that is running, the program's name first.
pub static WORDS: OnceLock<Vec<OsString>> = OnceLock::new();

/// The request whose fields are the arguments of the same names. An argument that is a path, or
/// that says how to print, is marked `#[serde(skip)]`.
pub fn request<J: Job>(arguments: &impl Serialize) -> Result<J> {
    J::from_options(serde_json::json!(arguments))
}

/// Does a job, showing its progress and then its warnings.
pub fn run<J: Job>(request: &J) -> Result<Answer<J::Value>> {
    let answer = watched(|| request.answer())?;
    answer.value.origin().into_iter().for_each(|origin| say("note", origin));
    answer.warnings.iter().for_each(|warning| warn(warning));
    Ok(answer)
}

/// A result as JSON, or else for a person.
pub fn shown(value: &(impl Report + Sync), as_json: bool) -> Result<String> {
    watched(|| if as_json { Ok(value.json()) } else { value.text() })
}

/// The exit status of an answer whose text already says how it falls short.
pub fn status<T>(answer: &Answer<T>) -> ExitCode {
    ExitCode::from(u8::from(answer.shortfall.is_some()))
}

pub fn warn(message: &str) {
    say("warning", message);
}

fn say(kind: &str, message: &str) {
    // There is nowhere to report a failure to warn.
    let _ = writeln!(std::io::stderr(), "{kind}: {}", printable(message));
}

/// What a job makes, in silence, whether or not that meets the request.
pub fn made<J: Job>(request: &J) -> Result<J::Value> {
    Ok(watched(|| request.answer())?.value)
}

/// The command that is running, as it would be typed into a shell, without the options that say only
/// where its output goes and in what form.
pub fn command_line() -> String {
    const DESTINATIONS: [&str; 5] = ["-o", "--output", "--header", "--self-test", "--plot"];
    let mut given = WORDS.get().into_iter().flatten().skip(1).map(|word| word.to_string_lossy());
    let mut words = vec!["hastings".to_owned()];
    while let Some(word) = given.next() {
        let flag = word.split_once('=').map_or(&*word, |(flag, _)| flag);
        if DESTINATIONS.contains(&&*word) {
            given.next();
        } else if !DESTINATIONS.contains(&flag) && !word.starts_with("-o") && word != "--json" {
            words.push(shell_word(&word));
        }
    }
    words.join(" ")
}
