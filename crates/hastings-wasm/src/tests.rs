use std::cell::RefCell;

use serde_json::{Map, Value, json};

thread_local! {
    static HEARD: RefCell<Map<String, Value>> = RefCell::default();
}

/// The members of all the messages that a request brings.
fn ask(job: &str, options: Value) -> Value {
    let request = json!({"job": job, "options": options}).to_string();
    crate::serve(request.as_bytes(), |message| {
        let message: Map<_, _> = serde_json::from_str(message).unwrap();
        HEARD.with_borrow_mut(|heard| heard.extend(message));
    });
    HEARD.take().into()
}

#[test]
fn a_fit_has_its_command_its_bound_and_a_curve_in_true_size() {
    let heard = ask("fit", json!({"function": "exp(x)", "on": "0:1", "degree": "3", "emit": "c"}));
    let answer = &heard["answer"];
    assert_eq!(answer["command"], "hastings fit 'exp(x)' --on 0:1 --degree 3 --emit c");
    assert_eq!(answer["figures"][0]["label"], "absolute error as it runs");
    assert_eq!(answer["figures"][1]["value"], "5.448e-4");
    assert_eq!(answer["figures"][0]["known"], "proved");
    assert!(answer["code"].as_str().unwrap().contains("double x"));
    let text = answer["text"].as_str().unwrap();
    assert!(text.contains("5.447916e-4 (proved)") && !text.contains('┤'), "{text}");
    assert!(heard["charts"].as_str().unwrap().contains("[1.0,-0.0005448]"));
}

#[test]
fn a_mistake_comes_with_its_place_in_whole_characters() {
    let heard = ask("fit", json!({"function": "2*π + sine(x)", "on": "0:1", "degree": 3}));
    assert_eq!(heard["refusal"]["place"], json!(["2*π + ", "sine", "(x)"]));
    let heard = ask("fit", json!({"function": "x", "degree": 3}));
    assert_eq!(heard["refusal"]["advised"], json!([{"option": "on", "value": "A:B"}]));
}

#[test]
fn an_unmet_request_keeps_its_result() {
    let heard = ask(
        "check",
        json!({"source": "balgol-sin", "against": "sin(pi*x/2)", "on": "0:1", "max_error": "1e-12"}),
    );
    assert!(heard["answer"]["shortfall"]["message"].as_str().unwrap().contains("is above"));
    assert!(heard["charts"].as_str().unwrap().starts_with("<figure"));
}

#[test]
fn what_is_no_request_is_refused() {
    for (job, options) in [("fit", json!(3)), ("fit", json!({"degre": 3})), ("rm", json!({}))] {
        assert!(ask(job, options)["refusal"]["message"].is_string());
    }
}

#[test]
fn the_library_reads_every_entry_of_the_menus() {
    let menus = &ask("menus", Value::Null)["menus"];
    let names = |menu: &str| serde_json::from_value::<Vec<String>>(menus[menu].clone()).unwrap();
    let languages = names("languages");
    assert_eq!(languages.iter().filter(|name| *name == "c").count(), 1);
    assert!(languages.iter().all(|name| name.parse::<crate::Language>().is_ok()));
    assert!(names("formats").contains(&"f32".into()));
    assert!(names("formats").iter().all(|name| name.parse::<crate::Format>().is_ok()));
    assert_eq!(menus["options"]["fit"]["odd"], false);
}
