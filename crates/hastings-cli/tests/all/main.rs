//! Tests of the `hastings` binary.

mod audit;
mod code;
mod datatron;
mod documents;
mod fit;
mod product;
mod recover;
mod release_1;
mod routines;
mod tables;
mod two_arguments;

use std::path::Path;
use std::process::{Command, Output};

/// Runs the binary in a folder.
fn hastings(folder: &Path, arguments: &[&str]) -> Output {
    Command::new(env!("CARGO_BIN_EXE_hastings"))
        .current_dir(folder)
        .args(arguments)
        .output()
        .unwrap()
}

fn json(output: &Output) -> serde_json::Value {
    serde_json::from_slice(&output.stdout).unwrap_or_else(|_| panic!("{output:?}"))
}
