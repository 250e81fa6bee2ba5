//! The contract of `fit` and `check`: JSON fields, files and exit statuses.

use serde_json::json;

use super::{hastings, json};

#[test]
fn a_saved_fit_has_the_promised_fields_and_can_be_checked() {
    let folder = tempfile::tempdir().unwrap();
    let run = |line: &str| hastings(folder.path(), &line.split(' ').collect::<Vec<_>>());
    let fit = json(&run("fit -sin(x) --on -pi/4:pi/4 --powers 3,5 --fix 1=-1 --relative --json"));
    for (field, value) in [
        ("format_version", json!(1)),
        ("function", json!("-sin(x)")),
        ("interval", json!(["-pi/4", "pi/4"])),
        ("error_kind", json!("relative")),
        ("method", json!("minimax")),
        ("powers", json!([1, 3, 5])),
        ("denominator", json!(null)),
    ] {
        assert_eq!(fit.get(field), Some(&value), "{field}");
    }
    assert_eq!((&fit["coefficients"][0], &fit["error"]["known"]), (&json!("-1"), &json!("proved")));
    std::fs::write(folder.path().join("fit.json"), fit.to_string()).unwrap();
    assert_eq!(json(&run("check fit.json --json"))["coefficients"], fit["coefficients"]);
    assert_eq!(run("check fit.json --max-error 1e-5").status.code(), Some(0));
    assert_eq!(run("check fit.json --max-error 1e-6").status.code(), Some(1));
}

#[test]
fn a_refusal_leaves_the_old_file_alone() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("kept"), "old").unwrap();
    for (line, status) in [
        ("fit log(x) --on 0:1 --degree 3", 2),
        ("fit x --on 0:1 --degree 501", 2),
        ("fit abs(x) --on -1:1 --max-error 1e-9", 1),
    ] {
        let output =
            hastings(folder.path(), &line.split(' ').chain(["-o", "kept"]).collect::<Vec<_>>());
        assert_eq!(output.status.code(), Some(status), "{line}");
        assert!(
            output.stdout.is_empty() && String::from_utf8_lossy(&output.stderr).contains("help: "),
            "{line}"
        );
    }
    assert_eq!(std::fs::read_to_string(folder.path().join("kept")).unwrap(), "old");
    assert_eq!(std::fs::read_dir(folder.path()).unwrap().count(), 1);
}

#[test]
fn white_stays_white_as_the_code_runs() {
    let folder = tempfile::tempdir().unwrap();
    let run = |line: &str| hastings(folder.path(), &line.split(' ').collect::<Vec<_>>());
    for (request, white) in [
        ("x<=0.04045?x/12.92:((x+0.055)/1.055)^2.4 --on 0:1 --rational 3/2 --exact 0,1", "1"),
        ("(x/255)^2.2 --on 0:255 --degree 5 --exact 0,255", "255"),
        ("sin(pi*x/2) --on 0:1 --odd --degree 9 --exact 0,1", "1"),
    ] {
        assert!(
            run(&format!("fit {request} --format f32 -o fit.json")).status.success(),
            "{request}"
        );
        let results = String::from_utf8(run(&format!("eval fit.json 0 {white}")).stdout).unwrap();
        let results: Vec<f64> = results.lines().map(|line| line.parse().unwrap()).collect();
        assert_eq!(results, [0.0, 1.0], "{request}");
    }
}
