//! `build` for atan2, hypot and pow in floating point.

use std::path::Path;
use std::process::Output;

use super::{hastings, json};

fn run(folder: &Path, line: &str) -> Output {
    hastings(folder, &line.split(' ').collect::<Vec<_>>())
}

fn text(bytes: &[u8]) -> &str {
    std::str::from_utf8(bytes).unwrap()
}

fn number(value: &serde_json::Value) -> f64 {
    value.as_str().unwrap().parse().unwrap()
}

#[test]
fn each_function_keeps_its_bound_and_a_looser_one_is_cheaper() {
    for request in ["atan2 --format f64", "hypot --format f32", "pow --format f32 --target simd"] {
        let operations = [1.0, 4.0].map(|ulps| {
            let output =
                run(Path::new("."), &format!("build {request} --fma --max-error {ulps}ulp"));
            let routine = json(&output);
            let (bound, seen) = (&routine["proved"]["ulp"], &routine["measured"]["ulp"]["upper"]);
            assert!(
                output.status.success() && number(seen) <= number(bound) && number(bound) <= ulps
            );
            assert_eq!(routine["seen"]["wrong_special_values"], serde_json::json!([]));
            assert!(routine["tables"].is_null());
            let cost = text(&output.stderr).lines().find_map(|line| line.strip_prefix("cost"));
            cost.unwrap().split_whitespace().next().unwrap().parse::<u32>().unwrap()
        });
        assert!(operations[1] < operations[0], "{request}: {operations:?}");
    }
}

#[test]
fn a_saved_power_gives_the_values_of_annex_f() {
    let folder = tempfile::tempdir().unwrap();
    assert!(run(folder.path(), "build pow --format f16 -o pow.json").status.success());
    let cases = [
        ("2 10", "1024.0"),
        ("-2 3", "-8.0"),
        ("-2 0.5", "nan"),
        ("nan 0", "1.0"),
        ("1 nan", "1.0"),
        ("-1 inf", "1.0"),
        ("-0 -3", "-inf"),
        ("-inf -3", "-0.0"),
        ("0.5 -inf", "inf"),
        ("2 16", "inf"),
    ];
    let arguments = cases.map(|(pair, _)| pair).join(" ");
    let output = run(folder.path(), &format!("eval pow.json {arguments}"));
    let found = text(&output.stdout).to_lowercase();
    assert_eq!(found.lines().collect::<Vec<_>>(), cases.map(|(_, right)| right));
    assert!(run(folder.path(), "compare pow.json --max-error 1ulp").status.success());
}

#[test]
fn a_request_that_cannot_be_met_is_told_what_can() {
    let cases = [
        ("pow --format f32 --max-error 1e-3", 1, "--relative"),
        ("hypot --format f32 --wide --max-error 0.5ulp", 1, "--max-error 0.51ulp"),
        ("atan2 --format f32 --on 0:1", 2, "does not take --on"),
        ("atan2 --format f32 --unit degrees", 2, "radians"),
        ("pow --format f32 --design cordic", 2, "polynomial, quotient, table"),
    ];
    for (request, status, phrase) in cases {
        let output = run(Path::new("."), &format!("build {request}"));
        let said = text(&output.stderr);
        assert!(output.status.code() == Some(status) && said.contains(phrase), "{request}: {said}");
    }
}
