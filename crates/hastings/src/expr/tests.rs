use super::*;
use crate::ErrorKind;
use crate::real::Ball;

fn parse(text: &str) -> Expr {
    Expr::parse(text).unwrap_or_else(|error| panic!("{text}: {error}"))
}

#[test]
fn formulas_are_read_as_people_type_them() {
    for (typed, plain) in [
        ("2x", "2*x"),
        ("2*PI", "2*pi"),
        ("2πx", "2*pi*x"),
        ("Sin(x)", "sin(x)"),
        ("x²", "x^2"),
        ("x⁻¹", "x^-1"),
        ("math.sin(x)", "sin(x)"),
        ("std::sinf(0.5f*x)", "sin(0.5*x)"),
        ("pow(x,2)", "x**2"),
        ("exp(-t)", "e^-x"),
        ("sin(θ)", "sin(x)"),
        ("-2^2", "-4"),
        ("2^3^2", "512"),
        ("2^-1", "0.5"),
        ("y = |x| − 1", "abs(x)-1"),
        ("f(u) = u*(1+u)", "x*(1+x)"),
        ("2e^x", "2*exp(x)"),
        ("0x1.8p1", "3"),
        ("Sin[x]", "sin(x)"),
        ("√x", "sqrt(x)"),
    ] {
        assert_eq!(parse(typed), parse(plain), "{typed}");
    }
}

#[test]
fn a_slip_gets_a_place_and_a_cure() {
    for (text, marked, help) in [
        ("1+sni(x)", "sni", "sin"),
        ("sinx", "sinx", "sin(x)"),
        ("sin x", "sin", "sin(x)"),
        ("2*(x+1", "(", ")"),
        ("1/2x", "x", "a/(b*c)"),
        ("a*x", "a", "number"),
        ("0,5*x", ",", "point"),
        ("x!", "!", "gamma"),
        ("relu(x)", "relu", "max(x,0)"),
        ("pix", "pix", "*"),
    ] {
        let error = Expr::parse(text).unwrap_err();
        assert_eq!(&text[error.place().unwrap().span.clone()], marked, "{text}");
        assert!(error.help().unwrap().contains(help), "{text}: {:?}", error.help());
    }
}

#[test]
fn limits_are_named() {
    for text in
        ["(".repeat(500) + "x", "-".repeat(500) + "x", "x+".repeat(6000) + "x", "1e999999".into()]
    {
        assert_eq!(Expr::parse(&text).unwrap_err().kind(), ErrorKind::Limit);
    }
    assert!(Expr::parse_constant("9^9^9^9").is_err());
}

#[test]
fn limits_are_taken_where_a_formula_is_indeterminate() {
    for (text, at, limit) in [
        ("sin(x)/x", "0", 1.0),
        ("sin(pi*x)/(1-x)", "1", std::f64::consts::PI),
        ("x*log(x)", "0", 0.0),
        ("x^x", "0", 1.0),
        ("acos(x)/sqrt(1-x)", "1", 2f64.sqrt()),
        ("1/x-1/expm1(x)", "0", 0.5),
        ("x*gamma(x)", "0", 1.0),
        ("(exp(x)-1-x-x^2/2-x^3/6)/x^4", "0", 1.0 / 24.0),
        ("(1-cos(sqrt(x)))/x", "0", 0.5),
        ("exp(-1/x^2)", "0", 0.0),
        ("2+exp(-1/x^2)/x^6", "0", 2.0),
        ("1+x*lgamma(x)", "0", 1.0),
        ("x+atanh(x)*(1-x)", "1", 1.0),
        ("max(sin(x)/x,1+x)", "0", 1.0),
    ] {
        let value = parse(text).value_at(&at.parse().unwrap(), 128);
        assert!(
            (value.to_f64() - limit).abs() < 1e-15 && value.rad().exponent() < -100,
            "{text}: {value:?}"
        );
    }
    for text in ["1/x", "log(x)", "sqrt(x-1)"] {
        assert!(!parse(text).value_at(&Exact::ZERO, 128).is_finite(), "{text}");
    }
}

#[test]
fn intervals_are_checked() {
    assert!(Interval::parse("-log(2)/2:log(2)/2").unwrap().is_symmetric());
    assert!(!Interval::parse("-1:1+1e-100").unwrap().is_symmetric());
    assert!(Interval::parse("1:1+2^-200").is_ok());
    for text in ["1:0", "1:1", "0", "0:1:2", "0:x", "0:1/0", "0:inf", "0:1e400", ":"] {
        assert!(Interval::parse(text).is_err(), "{text}");
    }
}

#[test]
fn only_a_divisor_that_may_be_zero_has_an_order() {
    let order = |text: &str, x: i64| parse(text).highest_power_below(&Ball::from(x).with_bits(64));
    assert_eq!([0, 1].map(|x| order("0^x^-50", x)), [50, 0]);
    assert_eq!([0, 1, 2].map(|x| order("x^90/sin(x)^30/(x-1)^7", x)), [30, 7, 0]);
}
