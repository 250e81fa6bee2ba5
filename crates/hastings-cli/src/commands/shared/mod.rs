//! What several commands have in common.

pub mod columns;
pub mod loaded;
pub mod options;
pub mod progress;
pub mod source;
pub mod summary;

use std::io::Write;

/// One JSON object, and a line end.
pub fn json(value: &impl serde::Serialize) -> String {
    serde_json::to_string_pretty(value).expect("every field has a JSON form") + "\n"
}

pub fn warn(message: &str) {
    // There is nowhere to report a failure to warn.
    let _ = writeln!(std::io::stderr(), "warning: {}", columns::printable(message));
}

/// The command that is running, as it would be typed into a shell.
pub fn command_line() -> String {
    let quoted = |word: std::ffi::OsString| {
        let word = word.to_string_lossy();
        let is_plain = |c: char| c.is_ascii_alphanumeric() || "-+_.,:/=".contains(c);
        if !word.is_empty() && word.chars().all(is_plain) {
            format!(" {word}")
        } else {
            format!(" '{}'", word.replace('\'', r"'\''"))
        }
    };
    "hastings".to_owned() + &std::env::args_os().skip(1).map(quoted).collect::<String>()
}
