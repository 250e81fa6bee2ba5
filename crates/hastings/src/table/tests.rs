use super::*;
use crate::ErrorKind;

fn table(function: &str, interval: &str, step: &str, places: u32) -> Result<Table> {
    Table::new(&function.parse()?, &interval.parse()?, &step.parse()?, places)
}

fn values(function: &str, interval: &str, step: &str, places: u32) -> Vec<String> {
    table(function, interval, step, places).unwrap().rows().map(|(_, value)| value).collect()
}

fn audit(function: &str, text: &str) -> Vec<(usize, String)> {
    let audit = Audit::new(&function.parse().unwrap(), text, None, None).unwrap();
    audit.wrong.into_iter().map(|finding| (finding.line, finding.slip)).collect()
}

/// Compares with the C library, whose error is too small to decide any of these roundings.
fn assert_agrees(table: &Table, rows: usize, reference: impl Fn(f64) -> f64) {
    assert_eq!(table.rows().len(), rows);
    for (row, (x, value)) in table.rows().enumerate() {
        let [low, high] = [-1e-14, 1e-14].map(|doubt| (reference(row as f64) + doubt).abs());
        let [low, high] = [low, high].map(|end| format!("{end:.*}", table.places as usize));
        assert!(value == low && value == high, "at {x}: {value}, not {low}");
    }
}

#[test]
fn sines_for_every_minute_agree_with_the_c_library() {
    let sines = table("sin(x*pi/180)", "0:90", "1/60", 5).unwrap();
    assert_agrees(&sines, 5401, |minutes| (minutes / 60.0).to_radians().sin());
    let in_radians = table("sin(x)", "0:pi/2", "pi/10800", 5).unwrap();
    assert_eq!(sines.units, in_radians.units);
}

#[test]
fn seven_place_logarithms_agree_with_the_c_library() {
    let logarithms = table("log10(x)", "1:10", "0.001", 7).unwrap();
    assert_agrees(&logarithms, 9001, |row| (1.0 + row / 1000.0).log10());
}

#[test]
fn ties_go_to_even_and_near_ties_do_not() {
    assert_eq!(values("x", "-0.15:0.25", "0.1", 1), ["-0.2", "0.0", "0.0", "0.2", "0.2"]);
    assert_eq!(values("sin(x)+1", "pi/6:1", "1", 0), ["2"]);
    assert_eq!(values("sqrt(x)", "0.0225:0.0625", "0.04", 1), ["0.2", "0.2"]);
    assert_eq!(values("x+exp(-1000)", "0.5:1.5", "1", 0), ["1", "2"]);
    assert_eq!(values("x-1e-80", "0.5:1.5", "1", 0), ["0", "1"]);
}

#[test]
fn a_tie_that_cannot_be_shown_is_not_called_proved() {
    let table = table("exp(log(x))", "0.5:1", "0.5", 0).unwrap();
    assert_eq!(table.to_csv(), "x,value\n0.5,0\n1.0,1\n");
    assert!(table.doubt().is_some() && !table.to_string().contains("(proved)"));
}

#[test]
fn limits_cancellation_and_large_values_come_out_right() {
    assert_eq!(values("sin(x)/x", "0:1", "1", 4), ["1.0000", "0.8415"]);
    assert_eq!(values("(exp(x)-1-x)/x^2", "1e-60:1", "2", 3), ["0.500"]);
    assert_eq!(
        values("exp(x)", "100:101", "2", 1),
        ["26881171418161354484126255515800135873611118.8"]
    );
    assert_eq!(values("exp(x)", "0:log(8)", "log(2)", 2), ["1.00", "2.00", "4.00", "8.00"]);
}

#[test]
fn what_cannot_be_tabulated_is_refused() {
    let pole = table("tan(x*pi/180)", "0:90", "30", 3).unwrap_err();
    assert_eq!(pole.to_string(), "tan(x*pi/180) is undefined or too large at x = 90");
    assert_eq!(table("x", "0:1", "0", 3).unwrap_err().kind(), ErrorKind::BadInput);
    for (function, step, places) in [("x", "1e-9", 3), ("x", "1", 1001), ("exp(1e5*x)", "1", 0)] {
        assert_eq!(table(function, "0:1", step, places).unwrap_err().kind(), ErrorKind::Limit);
    }
}

#[test]
fn the_limit_on_digits_counts_long_values_and_audits() {
    assert_eq!(table("exp(x)", "1000:2000", "0.001", 0).unwrap_err().kind(), ErrorKind::Limit);
    let audit = Audit::new(&"x".parse().unwrap(), &"1,1\n".repeat(50_001), None, Some(1000));
    assert_eq!(audit.unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn an_audit_passes_each_of_our_own_forms() {
    let sines = table("sin(x*pi/180)", "-1:2", "1/60", 7).unwrap();
    let in_degrees = sines.clone().in_degrees().unwrap();
    for text in [sines.to_csv(), sines.to_string(), in_degrees.to_csv(), in_degrees.to_string()] {
        let audit = Audit::new(&sines.function, &text, None, None).unwrap();
        assert_eq!((audit.entries, audit.wrong), (181, vec![]));
    }
}

#[test]
fn an_audit_finds_planted_slips_and_nothing_else() {
    let mut text = table("sin(x*pi/180)", "0:90", "1", 5).unwrap().to_csv();
    let planted = [
        (12, "10,0.17365", "10,0.17635", "digits 3 and 6 transposed"),
        (22, "20,0.34202", "20,0.342O2", "letter O for the digit 0"),
        (27, "25,0.42262", "52,0.42262", "x is mistyped: this is the value at 25"),
        (42, "40,0.64279", "40,0.64278", "cut off instead of rounded"),
        (47, "45,0.70711", "45,0.7071", "digit 1 dropped"),
        (52, "50,0.76604", "5O,0.76604", "in x, letter O for the digit 0"),
        (92, "90,1.00000", "90,", "left blank"),
    ];
    for (_, right, wrong, _) in planted {
        text = text.replace(right, wrong);
    }
    let expected = planted.map(|(line, .., slip)| (line, slip.to_owned()));
    assert_eq!(audit("sin(x*pi/180)", &text.replace("0.50000", "0.5")), expected);
}

#[test]
fn an_audit_allows_for_other_habits() {
    assert_eq!(audit("x/2", "0.1,0.1\n0.3,0.1\n0.5,0.3\n"), []);
    assert_eq!(audit("exp(x)", "-3,0.04979\n0,1.000\n3,20.09\n6,403.4\n9,8.103e3\n"), []);
    assert_eq!(audit("log(x)", "x;ln\n0;-inf\n2;0,693\nPage 2\n3;1,099\n4;1,386\n"), []);
    let minutes = "0,0.00000\n0.02,0.01667\n0.03,0.03333\n0.05,0.05000\n0.07,0.06667\n0.08,0.08333\n0.1,0.10000\n";
    assert_eq!(audit("x", minutes), []);
}

#[test]
fn the_page_has_every_row_and_its_differences() {
    let page = table("x^3", "-1:59", "1", 8).unwrap().to_html();
    assert_eq!(page.matches("<tr><th>").count(), 61 + page.matches("<table>").count());
    assert!(page.contains("<td><span>−1.00000</span><span>000</span></td><td>100000000</td>"));
}
