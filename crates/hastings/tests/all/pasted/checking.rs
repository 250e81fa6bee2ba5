//! `check` takes code as it is written. The true errors were worked out by hand, at the ends.

use hastings::job::{Fit, Job, Report};
use serde_json::json;

use super::{json, request, upper};

#[test]
fn a_bug_is_never_mended() {
    let sine = 1f64.sin();
    let function = |body: &str| format!("double f(double x) {{ double z = x * x; {body} }}");
    let cases = [
        ("x - 0.1666*x^2 + 0.008*x^5".to_owned(), 0.024, 0.03),
        (
            function("return -x * (1 - z / 6 + z * z / 120);"),
            1.0 - 1.0 / 6.0 + 1.0 / 120.0 + sine,
            1e-9,
        ),
        (function("return 1 - z / 6 + z * z / 120;"), 1.0, 1e-9),
        (function("if (x > 0.5) return 0; return x - x * z / 6;"), sine, 1e-9),
        (function("if (x == 0.25) return 7; return x - x * z / 6;"), 7.0 - 0.25f64.sin(), 1e-9),
        (function("return x - 1 / 6 * x * z;"), 1.0 - sine, 1e-9),
    ];
    for (text, expected, slack) in cases {
        let error = &json(&request(&text, "sin(x)", "0:1"))["error"];
        assert!((upper(error) / expected - 1.0).abs() < slack, "{text}: {error}");
        assert_eq!(error["known"], "proved");
    }
}

#[test]
fn the_head_of_our_own_output_is_confirmed() {
    for shape in [
        json!({"degree": 4}),
        json!({"degree": 3, "center": "0.5"}),
        json!({"rational": "2/2"}),
        json!({"degree": 2, "pieces": 3}),
    ] {
        let mut options = json!({"function": "exp(x)", "on": "0:1", "format": "f32", "emit": "c"});
        options.as_object_mut().unwrap().extend(shape.as_object().unwrap().clone());
        let fitted = Fit::from_options(options).unwrap().answer().unwrap().value;
        let checked = json(&request(&fitted.code().unwrap().text().unwrap(), "exp(x)", "0:1"));
        let own = fitted.fit.error.upper.to_f64();
        assert!((upper(&checked["error"]) / own - 1.0).abs() < 1e-4, "{shape}");
        assert!((own * 0.9..own * 1.15 + 1e-6).contains(&upper(&checked["as_run"])), "{shape}");
    }
}

#[test]
fn calls_and_reductions_have_an_exact_error_and_bit_tricks_have_none() {
    let tail = "double f(double x) { double t = exp(-fabs(x)); return x < 0 ? t / (1 + t) : 1.001 / (1 + t); }";
    let error = &json(&request(tail, "1/(1+exp(-x))", "-2:3"))["error"];
    assert!(
        (upper(error) * (1.0 + (-3f64).exp()) - 1e-3).abs() < 1e-9 && error["known"] == "proved"
    );

    let folded = "float f(float x) { int n = (int)floorf(x); return (1 << n) * (1 + x - n); }";
    let mut relative = request(folded, "2^x", "0:5");
    relative.relative = true;
    let peak = 2.0 / (std::f64::consts::E * 2f64.ln()) - 1.0;
    assert!((upper(&json(&relative)["error"]) - peak).abs() < 1e-8);

    for trick in [
        "union { float f; int i; } u = { x }; u.i += 1; return u.f;",
        "return (x + 12582912.0f) - 12582912.0f;",
    ] {
        let found = json(&request(&format!("float f(float x) {{ {trick} }}"), "x", "1:2"));
        assert!(found["error"] == found["as_run"] && upper(&found["error"]) > 1e-7, "{found}");
    }
}

#[test]
fn the_limit_holds_for_the_error_as_run_too() {
    let mut check = request("float f(float x) { return (x + 1000.0f) - 1000.0f; }", "x", "0:1");
    check.max_error = Some("1e-6".into());
    let answer = check.answer().unwrap();
    assert!(answer.value.error.unwrap().upper.is_zero());
    assert!(answer.shortfall.unwrap().to_string().contains("as run"));
}

#[test]
fn undefined_behaviour_in_the_range_is_refused() {
    let table = "float f(float x) {\nstatic const float t[4] = {0, 0.25f, 0.5f, 0.75f};\nreturn t[(int)(4 * x)]; }";
    assert!(request(table, "x", "0:0.99").answer().is_ok());
    let error = request(table, "x", "0:1").answer().unwrap_err().to_string();
    assert!(error.starts_with("line 3: an index is outside its array, at x = 1"), "{error}");
}

#[test]
fn only_a_bare_list_is_searched_and_that_is_said() {
    let list = request("0.0081, -0.1666, 1", "sin(x)", "0:1").answer().unwrap();
    assert!(list.warnings[0].contains("bare list"));
    let fortran =
        "      Z = X*X\n      IF (X .GT. 0.5) RETURN\n      F = X*(1.0 - Z*(0.1666 - 0.0081*Z))\n";
    assert!(request(fortran, "sin(x)", "0:1").answer().is_err());
}
