//! Runs the examples of the README and the docs. `scripts/check_docs.py` says how they are written.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

fn check_docs(arguments: &[&str]) -> Output {
    Command::new("python3")
        .arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("../../scripts/check_docs.py"))
        .args(["--binary", env!("CARGO_BIN_EXE_hastings")])
        .args(arguments)
        .output()
        .unwrap()
}

#[test]
fn examples_print_what_the_pages_say() {
    let output = check_docs(&[]);
    let [faults, errors] = [&output.stdout, &output.stderr].map(|b| String::from_utf8_lossy(b));
    assert!(output.status.success(), "{faults}{errors}");
}

#[test]
fn a_wrong_example_fails_and_can_be_rewritten() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("page.md");
    let page = path.to_str().unwrap();
    let passes = |comment: &str, shown: &str, flags: &[&str]| {
        let command = "hastings table 'x^2' --on 1:3 --step 1 --places 0 --csv";
        fs::write(page, format!("{comment}```console\n$ {command}\n{shown}```\n")).unwrap();
        check_docs(&[flags, &[page]].concat()).status.success()
    };
    assert!(passes("<!-- show 2, .. -->\n", "2,4\n3,9\n", &[]));
    assert!(!passes("", "2,4\n3,9\n", &[]));
    assert!(!passes("<!-- show 2, -->\n", "2,5\n", &[]));
    assert!(!passes("<!-- show 7, -->\n", "", &["--rewrite"]));
    assert!(!passes("<!-- exit 1 -->\n", "", &["--rewrite"]));
    assert!(passes("<!-- show x | 3, -->\n", "3,8\n", &["--rewrite"]));
    assert!(fs::read_to_string(page).unwrap().ends_with("--csv\nx,value\n3,9\n```\n"));
}
