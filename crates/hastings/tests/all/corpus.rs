//! Problems whose best error is known from an exchange solver in mpmath, and from Sollya.

use hastings::expr::Expr;
use serde_json::Value;

use super::*;

#[test]
fn every_problem_reaches_its_best_error() {
    for line in include_str!("../data/minimax.jsonl").lines() {
        let row: Value = serde_json::from_str(line).unwrap();
        let (text, count) = (
            |value: &Value| value.as_str().unwrap().to_owned(),
            |value: &Value| value.as_u64().unwrap() as u32,
        );
        let plain = problem(
            &text(&row["function"]),
            &format!("{}:{}", text(&row["interval"][0]), text(&row["interval"][1])),
        );
        let shape = match row["powers"].as_array() {
            Some(powers) => Shape::Powers(powers.iter().map(count).collect()),
            None => {
                Shape::Rational(count(&row["numerator_degree"]), count(&row["denominator_degree"]))
            }
        };
        let mut request =
            Request::new(if row["error"] == "relative" { plain.relative() } else { plain }, shape);
        for (power, value) in row["fixed"].as_object().into_iter().flatten() {
            request = request.fix(power.parse().unwrap(), Expr::parse(&text(value)).unwrap());
        }
        let fit = request.run().unwrap();
        assert_best(&fit);
        match row["best"].as_f64().unwrap() {
            0.0 => assert!(fit.error.upper.is_zero()),
            best => {
                assert_close(&fit.error.upper, &format!("{best:e}"), 1e-6);
                assert!(
                    fit.best_possible.unwrap().to_f64() <= best * (1.0 + 1e-11),
                    "{}",
                    row["id"]
                );
            }
        }
    }
}
