//! The contract of `recover` and `table`: sources, files and exit statuses.

use super::{hastings, json};

#[test]
fn a_saved_fit_is_known_inside_a_fence_or_after_a_remark() {
    let folder = tempfile::tempdir().unwrap();
    let run = |line: &str| hastings(folder.path(), &line.split(' ').collect::<Vec<_>>());
    let fit = json(&run("fit exp(x) --on 0:1 --degree 3 --json"));
    for text in [format!("```json\n{fit:#}\n```\n"), format!("// e^{{x}}, made today\n{fit}")] {
        std::fs::write(folder.path().join("pasted"), text).unwrap();
        assert_eq!(json(&run("check pasted --json"))["coefficients"], fit["coefficients"]);
    }
    let found = json(&run("recover pasted --against Exp(2t) --json"));
    assert_eq!(found["matches"][0]["function"], "Exp(2(x/2))");
    let unmatched = run("recover pasted --against gamma(x) --json");
    assert_eq!((unmatched.status.code(), json(&unmatched)["matches"].get(0)), (Some(1), None));
}

#[test]
fn a_table_saved_under_the_name_of_json_is_json() {
    let folder = tempfile::tempdir().unwrap();
    let line = "table sqrt(x) --on 2:3 --step 1 --places 4 -o roots.json";
    assert!(hastings(folder.path(), &line.split(' ').collect::<Vec<_>>()).status.success());
    let saved = std::fs::read_to_string(folder.path().join("roots.json")).unwrap();
    assert_eq!(saved.parse::<serde_json::Value>().unwrap()["rows"][1]["value"], "1.7321");
}
