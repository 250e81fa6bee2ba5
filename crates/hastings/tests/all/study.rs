//! The study is held to figures found without this library: those of polynomials by mpmath, and
//! those of the routines by sampling the original programs on Paul Kimpel's emulators.

use std::sync::LazyLock;

use serde_json::Value;

use hastings::report::Study;

static STUDY: LazyLock<Study> = LazyLock::new(|| Study::compute(&|_, _| {}).unwrap());
static FIGURES: LazyLock<Value> = LazyLock::new(|| STUDY.to_json().parse().unwrap());

fn figure(path: &str) -> &'static Value {
    FIGURES.pointer(&format!("/sections/{path}")).unwrap_or_else(|| panic!("there is no {path}"))
}

fn number(path: &str) -> f64 {
    figure(path).as_str().unwrap().parse().unwrap()
}

fn assert_near(path: &str, expected: f64, tolerance: f64) {
    assert!((number(path) / expected - 1.0).abs() <= tolerance, "{path} is {:e}", number(path));
}

/// A sample is a lower bound, and ours looks closer at its worst arguments: trying every word shows
/// Knuth's routines to be up to 27% worse than the emulators' samples.
fn assert_like_sample(path: &str, sampled: f64) {
    assert!((0.85..1.3).contains(&(number(path) / sampled)), "{path} is {:e}", number(path));
}

#[test]
fn the_polynomials_have_their_known_errors() {
    for (path, expected) in [
        ("maclaurin/terms_5", "3.54e-6"),
        ("maclaurin/terms_6", "5.63e-8"),
        ("maclaurin/terms_7", "6.63e-10"),
        ("maclaurin/terms_5_to_45", "1.75e-9"),
        ("balgol/error", "7.59e-9"),
        ("criteria/minimax", "3.33811e-9"),
        ("criteria/minimax_relative", "5.31399e-9"),
        ("digits/sine_absolute_9/error", "3.33811e-9"),
        ("whole_turn/maclaurin_to_180", "2.24e-8"),
        ("whole_turn/maclaurin_to_360", "1.10e-2"),
        ("whole_turn/minimax_to_360", "2.786979e-8"),
        ("whole_turn/knuth_to_90", "2.1e-8"),
        ("whole_turn/knuth_to_180", "2.75e-8"),
        ("whole_turn/knuth_to_270", "1.05e-7"),
        ("whole_turn/knuth_to_360", "7.26e-7"),
        ("differences/published_error", "3.55e-6"),
    ] {
        let places = expected.find('e').unwrap() - 2;
        assert_eq!(format!("{:.places$e}", number(&format!("{path}/lower"))), expected, "{path}");
        assert_eq!(figure(path)["known"], "proved", "{path}");
    }
    assert_eq!(
        [figure("maclaurin/terms_for_7_places"), figure("maclaurin/terms_for_8_places")],
        [6, 7]
    );
    assert_near("remez/round_4/levelled", 3.33811e-9, 2e-4);
    assert_near("remez/round_4/largest", 3.33811e-9, 2e-4);
}

#[test]
fn the_routines_have_the_errors_of_the_originals() {
    for (name, errors) in [
        ("balgol-sin", [3.4e-8, 1.2e-7, 1.2e-7]),
        ("balgol-cos", [2.5e-7; 3]),
        ("clevite-sin", [7.1e-8, 1.8e-7, 2.1e-6]),
        ("clevite-cos", [3.1e-7, 3.9e-7, 2.0e-6]),
    ] {
        for (degrees, expected) in [90, 180, 360].into_iter().zip(errors) {
            assert_like_sample(&format!("accuracy/{name}_to_{degrees}/upper"), expected);
        }
    }
    for (name, errors) in [
        ("balgol-sin", [3.4e-8, 1.2e-7, 1.2e-6, 1.2e-5, 1.2e-4, 1.2e-3, 0.012, 0.12]),
        ("algol205-sin", [8.7e-8, 2.2e-6, 8.8e-6, 8.1e-5, 8.1e-4, 8.1e-3, 0.081, 0.77]),
        ("clevite-sin", [2.5e-9, 2.5e-8, 7.1e-8, 2.1e-6, 6.2e-6, 5.6e-5, 5.6e-4, 5.6e-3]),
    ] {
        for (decade, expected) in (-1..).zip(errors) {
            assert_like_sample(&format!("decades/{name}_from_1e{decade}/upper"), expected);
        }
    }
    assert_eq!(figure("differences/first_refused"), "31415927");
    assert_near("time/clevite-sin/seconds", 0.240, 0.1);
    assert_near("time/clevite-sqrt/seconds", 0.288, 0.1);
}

#[test]
fn knuth_used_least_squares() {
    assert_eq!(
        [figure("knuth/function"), figure("knuth/method")],
        ["sin(2*pi*x)", "least-squares"]
    );
    let units = |term: usize| number(&format!("knuth/units_from_least-squares/{term}")).abs();
    assert!((0..7).all(|term| units(term) <= 0.5));
    assert_eq!([units(7), units(8)], [2.1, 4.8]);
    assert_near("knuth/units_from_minimax-absolute/8", 887_000.0, 1e-3);
}

#[test]
fn what_the_prose_takes_for_granted_holds() {
    assert!(number("time/clevite-sin/seconds") < number("time/clevite-sqrt/seconds"));
    assert_eq!(figure("cordic/cordic_to_1e-7/cost/multiplications"), 0);
    assert_eq!([figure("tables/entries"), figure("tables/wrong_in_doubles")], [5401, 0]);
    let audited: Vec<_> =
        figure("tables/audit").as_array().unwrap().iter().map(|wrong| &wrong["x"]).collect();
    assert_eq!(audited, ["37", "62"]);
    assert_eq!(figure("differences/published_shared_with_knuth"), 5);
    for way in [
        "narrower/half205-sin",
        "narrower/quarter205-sin",
        "short/short205-sin",
        "short/short205-cos",
    ] {
        assert!(number(&format!("{way}/absolute/upper")) < 1e-6, "{way}");
    }
    for (name, original) in [("short205-sin", "clevite-sin"), ("short220-sin", "balgol-sin")] {
        let [time, before] =
            [name, original].map(|name| number(&format!("short/{name}/cost/seconds")));
        assert!(time > before);
        assert!(figure(&format!("short/{name}/cost/words")).as_u64().unwrap() <= 30);
    }
    assert_eq!(STUDY.findings().count(), 3);
    assert_eq!(STUDY.to_html().matches("<h2").count(), 16);
}
