//! `build`, `emit`, `eval`, `compare` and `list`.

use std::io::Write;
use std::path::Path;
use std::process::{Command, Output, Stdio};

use super::{hastings, json};

fn run(folder: &Path, line: &str) -> Output {
    hastings(folder, &line.split(' ').collect::<Vec<_>>())
}

fn here(line: &str) -> Output {
    run(Path::new("."), line)
}

fn text(bytes: &[u8]) -> &str {
    std::str::from_utf8(bytes).unwrap()
}

fn number(value: &serde_json::Value) -> f64 {
    value.as_str().unwrap().parse().unwrap()
}

#[test]
fn eval_takes_negative_arguments_and_flags_in_any_order() {
    let output = json(&here("eval maclaurin-sin -1e-9 -pi/6 --json -0"));
    let values: Vec<f64> = (0..3).map(|n| number(&output["results"][n]["value"])).collect();
    assert!(values[0] == -1e-9 && (values[1] + 0.5).abs() < 1e-10 && values[2].is_sign_negative());
    assert_eq!(text(&here("eval balgol-published 05010000000 --words").stdout), "05058778524\n");
    assert_eq!(here("eval maclaurin-sin 1 --words").status.code(), Some(2));
    assert!(text(&here("eval maclaurin-sin 2").stderr).contains("2.0 is outside -pi/2:pi/2"));
}

#[test]
fn eval_reads_lines_as_people_save_them() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_hastings"));
    command.args(["eval", "balgol-published"]);
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = piped.spawn().unwrap();
    child.stdin.take().unwrap().write_all("\u{feff}0.1\r\n\r\n −0.1 \r\nten".as_bytes()).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!(
        (text(&output.stdout), output.status.code()),
        ("0.58778524\n-0.58778524\n", Some(2))
    );
    assert!(text(&output.stderr).contains("line 4"));
}

#[test]
fn eval_writes_a_file_whole_or_not_at_all() {
    let folder = tempfile::tempdir().unwrap();
    let output = run(folder.path(), "eval balgol-published 0.1 -o sines.txt -0.1");
    assert!(output.status.success() && output.stdout.is_empty());
    assert!(!run(folder.path(), "eval balgol-published 0.2 ten -o sines.txt").status.success());
    let written = std::fs::read_to_string(folder.path().join("sines.txt")).unwrap();
    assert_eq!(written, "0.58778524\n-0.58778524\n");
    let over_input = run(folder.path(), "eval sines.txt 0.1 -o sines.txt");
    assert!(text(&over_input.stderr).contains("named twice"), "{over_input:?}");
}

#[test]
fn build_says_when_it_does_less_than_was_expected() {
    let long = here("build sin --format q31 --method cordic --max-error 1e-8 --emit c");
    assert!(text(&long.stdout).contains("(proved") && text(&long.stdout).contains("(sampled"));
    let vast = here("build sin --format fixed:40 --on 0:1 --max-error 1e-3 --exhaustive");
    assert!(text(&vast.stderr).contains("too many arguments"), "{vast:?}");
    let unbounded = here("build sin --format decimal:5 --on -inf:inf");
    assert!(unbounded.status.code() == Some(1) && unbounded.stdout.is_empty(), "{unbounded:?}");
}

#[test]
fn a_saved_fit_is_a_routine() {
    let folder = tempfile::tempdir().unwrap();
    let fit = run(folder.path(), "fit exp(x) --on 0.5:1 --degree 3 --format f32 --json");
    std::fs::write(folder.path().join("fit.json"), &fit.stdout).unwrap();
    let compared = json(&run(folder.path(), "compare fit.json --on 0.99:1 --json"));
    let row = &compared["routines"][0];
    assert_eq!((&row["name"], &row["ulp"]["known"]), (&"fit.json".into(), &"exhaustive".into()));
    assert_eq!((&row["inputs"], &row["cost"]["operations"]), (&167_773.into(), &6.into()));
    // The error of a minimax fit peaks at the end, and rounding adds a few units to it.
    let added = number(&row["absolute"]["upper"]) - number(&json(&fit)["error"]["upper"]);
    assert!(added.abs() < 1e-6, "{added}");
    let code = run(folder.path(), "emit fit.json --to c --name cubic");
    assert!(text(&code.stdout).contains("\nfloat cubic(float x)\n"));
}

#[test]
fn every_listed_sine_is_compared() {
    let names = |output: &Output| -> Vec<String> {
        let rows = json(output)["routines"].as_array().unwrap().clone();
        rows.iter().map(|row| row["name"].as_str().unwrap().to_owned()).collect()
    };
    let mut sines = names(&here("list --json"));
    sines.retain(|name| name.ends_with("-sin") || name == "balgol-published");
    let compared = here("compare --on 1:1.0001 --json");
    assert_eq!(names(&compared), sines);
    for row in json(&compared)["routines"].as_array().unwrap() {
        assert!(number(&row["absolute"]["upper"]) < 5e-6, "{row}");
    }
}

#[test]
fn what_cannot_be_done_is_refused_with_a_cure() {
    let refusals = [
        ("emit balgol-published --to c", "asm or tape"),
        ("emit maclaurin-sin --to cobol", "use c, rust"),
        ("emit maclaurin-sin --to c --name double", "choose another name"),
        ("eval nothing.so:f 1 --format f32", "name a shared library"),
        ("compare maclaurin-sin --against log(x) --on -2:-1", "another range"),
    ];
    for (line, cure) in refusals {
        let output = here(line);
        assert!(
            output.status.code() == Some(2) && text(&output.stderr).contains(cure),
            "{output:?}"
        );
    }
}
