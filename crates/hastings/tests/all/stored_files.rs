//! Files saved by a release must open, whole, in every later one. These are never regenerated.

use hastings::fit::check_again;
use hastings::routine::Routine;
use serde_json::Value;

use super::*;

fn stored(version: u32, prefix: &str) -> Vec<String> {
    let folder = format!("{}/tests/data/version-{version}", env!("CARGO_MANIFEST_DIR"));
    let folder = std::fs::read_dir(folder).unwrap();
    let files = folder
        .map(Result::unwrap)
        .filter(|file| file.file_name().to_string_lossy().starts_with(prefix));
    let texts: Vec<String> =
        files.map(|file| std::fs::read_to_string(file.path()).unwrap()).collect();
    assert!(!texts.is_empty());
    texts.iter().for_each(|text| assert_eq!(value(text)["format_version"], version));
    texts
}

fn value(text: &str) -> Value {
    serde_json::from_str(text).unwrap()
}

#[test]
fn fits_of_every_version_open_whole() {
    for text in [stored(1, "fit-"), stored(2, "fit-")].concat() {
        let fit = Approximation::from_json(&text).unwrap();
        assert_eq!(value(&fit.to_json()), value(&text));
        if fit.error.known == Known::Proved {
            let again = check_again(&fit.problem, &fit).unwrap();
            assert_close(&again.error.upper, &fit.error.upper.to_string(), 1e-6);
        }
    }
}

#[test]
fn routines_of_version_1_open_whole_and_still_compute_their_sine() {
    for text in stored(1, "routine-") {
        let routine = Routine::from_json(&text).unwrap();
        assert!(!routine.was_edited(), "{}", routine.name());
        assert_eq!(value(&routine.to_json()), value(&text));
        let result = routine.run(routine.argument("0.125").unwrap()).unwrap()[0].to_f64();
        let truth = problem(&routine.formulas()[0], "0:1").function.eval_f64(0.125);
        assert!((result - truth).abs() < 1e-3, "{}: {result}", routine.name());
    }
}

#[test]
fn routines_of_version_2_open_whole_and_still_compute_their_function() {
    let cases: [(&str, &[&str], f64); 6] = [
        ("root", &["0.75"], 0.75f64.acos()),
        ("relative", &["0.75"], 0.75f64.exp()),
        ("integer", &["0.25"], 0.5),
        ("mixed", &["0.75"], 1.75f64.log2()),
        ("two-arguments", &["0.5", "-0.5"], 0.375),
        ("two-floats", &["2.25", "-1.5"], 8.0 / 27.0),
    ];
    for (name, arguments, truth) in cases {
        let text = &stored(2, &format!("routine-{name}"))[0];
        let routine = Routine::from_json(text).unwrap();
        assert!(!routine.was_edited(), "{name}");
        assert_eq!(value(&routine.to_json()), value(text));
        let arguments: Vec<_> = arguments.iter().map(|x| routine.argument(x).unwrap()).collect();
        let result = routine.run_on(&arguments).unwrap()[0].to_f64();
        assert!((result - truth).abs() < 3e-4, "{name}: {result}");
    }
}

#[test]
fn files_of_a_later_version_are_refused() {
    let later =
        |prefix| stored(1, prefix)[0].replace("\"format_version\": 1", "\"format_version\": 99");
    for error in [
        Approximation::from_json(&later("fit-")).unwrap_err(),
        Routine::from_json(&later("routine-")).err().unwrap(),
    ] {
        assert!(error.to_string().contains("version 99"), "{error}");
    }
}
