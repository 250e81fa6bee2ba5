//! The rows are held to the platform's maths library, which follows Annex F.

use super::*;

fn platform(name: &str) -> Option<fn(f64) -> f64> {
    Some(match name {
        "sin" => f64::sin,
        "cos" => f64::cos,
        "tan" => f64::tan,
        "exp" => f64::exp,
        "exp2" => f64::exp2,
        "exp10" => |x| 10_f64.powf(x),
        "expm1" => f64::exp_m1,
        "log" => f64::ln,
        "log2" => f64::log2,
        "log10" => f64::log10,
        "log1p" => f64::ln_1p,
        "sqrt" => f64::sqrt,
        "rsqrt" => |x| 1.0 / x.sqrt(),
        "cbrt" => f64::cbrt,
        "asin" => f64::asin,
        "acos" => f64::acos,
        "atan" => f64::atan,
        "sinh" => f64::sinh,
        "cosh" => f64::cosh,
        "tanh" => f64::tanh,
        "asinh" => f64::asinh,
        "acosh" => f64::acosh,
        "atanh" => f64::atanh,
        "erf" => libm::erf,
        "erfc" => libm::erfc,
        "sigmoid" => |x| 1.0 / (1.0 + (-x).exp()),
        _ => return None,
    })
}

#[test]
fn special_values_ranges_and_laws_agree_with_the_platform() {
    let mut checked = 0;
    for facts in Facts::all() {
        let Some(f) = platform(facts.name) else { continue };
        let sizes = [0.0, 0.3, 1.0, 1.7, 40.0, f64::INFINITY];
        for x in sizes.into_iter().flat_map(|x| [x, -x]) {
            let (y, name) = (f(x), facts.name);
            match facts.special_value(x) {
                Some(right) if right.is_nan() => assert!(y.is_nan(), "{name}({x})"),
                Some(right) => assert_eq!(right.to_bits(), y.to_bits(), "{name}({x})"),
                None => assert!(facts.range[0] <= y && y <= facts.range[1], "{name}({x})"),
            }
        }
        let value = |text: &str| Expr::parse_constant(text).unwrap().eval_f64(0.0);
        let (left, right) = match facts.law {
            Some(Law::Exponential { step }) => (f(0.3 + value(step)), 2.0 * f(0.3)),
            Some(Law::Logarithmic { rise }) => (f(0.6), f(0.3) + value(rise)),
            Some(Law::Homogeneous { power, root }) => {
                (f(0.3 * 2_f64.powi(root)), 2_f64.powi(power) * f(0.3))
            }
            Some(Law::Periodic { period }) => (f(0.3 + value(period)), f(0.3)),
            Some(Law::Quantile { .. }) | None => (0.0, 0.0),
        };
        assert!((left - right).abs() < 1e-14, "{}", facts.name);
        checked += 1;
    }
    assert_eq!(checked, 26);
}

#[test]
fn each_other_way_to_write_a_function_is_the_same_function() {
    let others =
        Facts::all().iter().filter_map(|facts| Some([facts.formula(), facts.asymptotic?.into()]));
    let gaps = others
        .map(|texts| texts.map(|text| Expr::parse(&text).unwrap().eval_f64(1.3)))
        .map(|[a, b]| a - b);
    assert_eq!(gaps.filter(|gap| gap.abs() < 1e-15).count(), 3);
}

#[test]
fn the_normal_quantile_is_its_formula_of_the_logarithm() {
    let Some(Law::Quantile { of_logarithm }) = Facts::named("ndtri").unwrap().law else { panic!() };
    // The point with 1e-9 below it, from Abramowitz and Stegun's table 26.6.
    assert!((Expr::parse(of_logarithm).unwrap().eval_f64(1e-9_f64.ln()) + 5.99781).abs() < 1e-5);
}

#[test]
fn a_formula_is_known_however_it_is_spelt() {
    let name = |text: &str| Facts::of(&text.parse().unwrap()).map(|facts| facts.name);
    assert_eq!((name("e^t"), name("ln(x)"), name("exp(2*x)")), (Some("exp"), Some("log"), None));
    assert_eq!(Facts::named("cbrt").map(Facts::formula).as_deref(), Some("cbrt(x)"));
}
