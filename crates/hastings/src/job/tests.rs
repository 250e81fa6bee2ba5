use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, OnceLock};

use serde_json::json;

use super::*;
use crate::ErrorKind;

#[test]
fn loose_options_become_the_text_of_flags() {
    let request = Fit::from_options(json!({
        "function": "sin(x)", "on": [0, "pi/2"], "powers": [1, 3, 5], "fix": {"1": 1, "3": "-1/6"},
        "digits": "9", "relative": true, "center": true, "weight": null,
    }));
    assert_eq!(
        request.unwrap().command_line(),
        "hastings fit 'sin(x)' --on 0:pi/2 --powers 1,3,5 --relative --fix 1=1 --fix 3=-1/6 \
         --digits 9 --center"
    );
    let request = Compare::from_options(json!({"routines": "balgol-sin", "on": [-1.5, 2]}));
    assert_eq!(request.unwrap().command_line(), "hastings compare balgol-sin --on -1.5:2");
}

#[test]
fn a_bad_option_is_named() {
    let refusal = |options| Fit::from_options(options).and_then(|fit| fit.answer()).unwrap_err();
    assert_eq!(refusal(json!({"degre": 3})).help(), Some("did you mean --degree?"));
    for (options, message) in [
        (json!({"degree": -3}), "--degree takes a whole number, zero or more, not -3"),
        (json!({"degree": 3, "powers": 1}), "--degree and --powers cannot be used together"),
        (json!({"function": "x", "on": "0:1"}), "the shape is missing"),
        (json!({"function": "x", "degree": 1}), "the interval is missing"),
    ] {
        assert_eq!(refusal(options).to_string(), message);
    }
}

#[test]
fn a_request_survives_json_and_reads_bytes() {
    let bytes: Vec<u8> =
        "\u{feff}0,1\r\n1,3\r\n2,5\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let request =
        Fit { data: Some(Input::from_bytes("t.csv", bytes)), degree: Some(1), ..Fit::default() };
    let copy: Fit = serde_json::from_str(&serde_json::to_string(&request).unwrap()).unwrap();
    let fit = copy.run(&Watch::default()).unwrap().value.fit;
    assert_eq!(fit.polynomial().coefficients(), [1.into(), 2.into()]);
}

#[test]
fn a_name_is_never_taken_for_a_path() {
    for name in ["Cargo.toml", "libm.so.6:sinf", "-"] {
        let request = Eval::from_options(json!({"routine": name, "arguments": 1})).unwrap();
        assert!(request.answer().unwrap_err().to_string().contains("in the catalog"));
    }
}

#[test]
fn options_are_found_in_sentences() {
    let marked =
        |message| respell(message, |m| format!("<{}|{}>", m.option, m.value.unwrap_or("")));
    for (message, expected) in [
        ("as in --on 0.5:1", "as in <on|0.5:1>"),
        (
            "try --method polynomial, or --pieces 4 --center.",
            "try <method|polynomial>, or <pieces|4> <center|>.",
        ),
        ("leave out --odd and --even, or", "leave out <odd|> and <even|>, or"),
        ("(as in --against 'sin(x) + 1')", "(as in <against|sin(x) + 1>)"),
        ("with --center=-1 and --emit", "with <center|-1> and <emit|>"),
        ("--columns needs two; --x is x", "<columns|> needs two; --x is x"),
        ("use `hastings fit --json` with --format", "use `hastings fit --json` with <format|>"),
    ] {
        assert_eq!(marked(message), expected);
    }
}

#[test]
fn a_sweep_reports_from_its_threads_and_stops_when_cancelled() {
    let (heard, itself) = (Arc::new(AtomicU64::new(0)), Arc::new(OnceLock::<Watch>::new()));
    let (furthest, handle) = (Arc::clone(&heard), Arc::clone(&itself));
    let watch = Watch::new(move |progress| {
        if progress.total > 1 << 30 {
            furthest.fetch_max(progress.done, Relaxed);
            handle.wait().cancel();
        }
    });
    itself.set(watch.clone()).unwrap();
    let sweep = json!({"function": "sin", "format": "f32", "unit": "turns", "exhaustive": true});
    let error = Build::from_options(sweep).unwrap().run(&watch).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Cancelled);
    assert!((1..1 << 30).contains(&heard.load(Relaxed)));
}
