//! Every enclosure must hold the true value.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;

fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1955),
        failure_persistence: None,
        ..Default::default()
    }
}

fn exact(text: &str) -> Exact {
    text.parse().unwrap()
}

fn holds(ball: &Ball, value: &Exact) -> bool {
    !ball.is_finite() || ball.lower().to_exact() <= *value && *value <= ball.upper().to_exact()
}

fn overlap(a: &Ball, b: &Ball) -> bool {
    a.lower() <= b.upper() && b.lower() <= a.upper()
}

/// A ball, and a point in it that is often at its very edge.
fn ball_and_point() -> impl Strategy<Value = (Ball, Exact)> {
    let place = prop_oneof![Just(-1.0), Just(1.0), -1.0..1.0];
    (-4.0..4.0f64, prop_oneof![Just(0), -70..12i64], -80..2i64, place).prop_map(
        |(mid, scale, width, place)| {
            let ball = Ball::from_f64(mid).scaled(scale).widened(Mag::power_of_two(scale + width));
            let point =
                ball.mid().to_exact() + Exact::from_f64(place).unwrap().scaled(scale + width);
            (ball, point)
        },
    )
}

/// From mpmath, at 50 digits.
const VALUES: &[(&str, &str, &str)] = &[
    ("sqrt", "0.3", "0.54772255750516611345696978280080213395274469499798"),
    ("cbrt", "0.3", "0.6694329500821695218826593246399307933034176871953"),
    ("exp", "0.3", "1.3498588075760031039837443133280073303782996973594"),
    ("exp2", "0.3", "1.2311444133449162844993930691677431098761377611008"),
    ("exp10", "0.3", "1.9952623149688796013524553967395355579862743154053"),
    ("expm1", "0.3", "0.34985880757600310398374431332800733037829969735937"),
    ("log", "0.3", "-1.203972804325935992622746217761838502953610930806"),
    ("log2", "0.3", "-1.7369655941662061664165804855415736671050169853321"),
    ("log10", "0.3", "-0.5228787452803375627049720967448846907998711358093"),
    ("log1p", "0.3", "0.26236426446749105203549598688095439720416645613143"),
    ("sin", "0.3", "0.29552020666133957510532074568502737367783211174262"),
    ("cos", "0.3", "0.95533648912560601964231022756804989824421408263204"),
    ("tan", "0.3", "0.30933624960962323303530367969829466725781590680046"),
    ("asin", "0.3", "0.30469265401539750797200296122752916695456003170678"),
    ("acos", "0.3", "1.2661036727794991112593187304122222751440246679808"),
    ("atan", "0.3", "0.29145679447786709199560462143289119350316759901207"),
    ("sinh", "0.3", "0.30452029344714261895843526700509522909802423268018"),
    ("cosh", "0.3", "1.0453385141288604850253090463229121012802754646792"),
    ("tanh", "0.3", "0.29131261245159090581822127282376592815359680491761"),
    ("asinh", "0.3", "0.29567304756342243910271052973351708245138101183537"),
    ("acosh", "1.7", "1.1232309825872958895311457962279854072130811849927"),
    ("atanh", "0.3", "0.30951960420311171547406734906106943758409160758917"),
    ("erf", "0.3", "0.32862675945912742763891404786675655116991809626268"),
    ("erfc", "0.3", "0.67137324054087257236108595213324344883008190373732"),
    ("gamma", "0.3", "2.9915689876875906283125165159049177911128060249217"),
    ("lgamma", "0.3", "1.0957979948180755216771681423701072784451484507642"),
    ("erf", "-4", "-0.99999998458274209971998114784032651311595142785475"),
    ("erfc", "6", "2.1519736712498913116593350399187384630477514061689e-17"),
    ("erfc", "30", "2.5646562037561116000333972775014471465488897227786e-393"),
    ("erfc", "-2", "1.9953222650189527341620692563672529286108917970401"),
    ("gamma", "-2.5", "-0.94530872048294188122568932444861076415869304326527"),
    ("gamma", "170.1", "7.1328471100620356725894807897053824032766388593486e+304"),
    ("lgamma", "-7.25", "-7.5418834434757500244225136304964217190766748723777"),
    ("lgamma", "1e6", "12815504.569147611659976971785017113153687975196215"),
    ("asinh", "-1e-20", "-9.9999999999999999999999999999999999999998333333333e-21"),
    ("tanh", "-9", "-0.99999996954004097447930211118358239752536037274914"),
    ("acos", "-0.9", "2.6905658417935308059179987474851510579937468860909"),
];

#[test]
fn functions_match_mpmath() {
    for (name, x, value) in VALUES {
        let function = Function::NAMED.iter().find(|(known, _)| known == name).unwrap().1;
        let ball = function.of_ball(&Ball::from_exact(&exact(x), 200));
        let value = Ball::from_exact(&exact(value), 200);
        assert!(overlap(&ball, &value.clone().widened(value.mag().scaled(-160))), "{name}({x})");
        assert!(ball.rad() < value.mag().scaled(-170), "{name}({x}) is loose");
    }
}

#[test]
fn text_is_exact_both_ways() {
    for text in ["0", "-0.5", "12500", "0.00012", "1.5e-9", "-1e30", "1/3"] {
        assert_eq!(exact(text).to_string(), text);
    }
    assert_eq!(exact("0x1.8p-3"), exact("0.1875"));
    assert_eq!(exact("9.9996").to_scientific(4, Rounding::Up), "1.000e1");
    assert_eq!(exact("-0.0125").to_fixed(3, Rounding::Nearest), "-0.012");
    assert_eq!(exact("0").to_fixed(2, Rounding::Nearest), "0.00");
    for text in ["", ".", "1e", "1/0", "0x", "1e99999999999999999999", "--1"] {
        assert!(text.parse::<Exact>().is_err(), "{text}");
    }
}

#[test]
fn exact_values_are_recognised() {
    let sixth = Symbolic::times_pi(Exact::ratio(-5, 6));
    assert_eq!(sixth.apply(Function::Sin).unwrap().rational(), Some(&exact("-0.5")));
    let root = Symbolic::from(exact("2")).apply(Function::Sqrt).unwrap();
    assert_eq!(root.mul(&root).unwrap().rational(), Some(&exact("2")));
    assert_eq!(
        Symbolic::from(exact("1")).apply(Function::Atan),
        Some(Symbolic::times_pi(exact("0.25")))
    );
    assert_eq!(Symbolic::from(exact("1")).apply(Function::Sin), None);
}

/// The values that `model` allows at `t`, its remainder included.
fn model_at(model: &Model, t: &Ball) -> Ball {
    let sum = model.terms.iter().rev().fold(Ball::ZERO, |sum, term| sum * t + &term.ball);
    sum.widened(model.tail * t.mag().powi(model.len()))
}

proptest! {
    #![proptest_config(config(300))]

    #[test]
    fn arithmetic_contains_the_exact_result((a, x) in ball_and_point(), (b, y) in ball_and_point(), power in -5..9i64) {
        prop_assume!(!x.is_zero() && !y.is_zero());
        prop_assert!(holds(&(&a + &b), &(&x + &y)));
        prop_assert!(holds(&(&a - &b), &(&x - &y)));
        prop_assert!(holds(&(&a * &b), &(&x * &y)));
        prop_assert!(holds(&(&a / &b), &(&x / &y)));
        prop_assert!(holds(&a.max(&b), (&x).max(&y)));
        prop_assert!(holds(&a.powi(power), &x.powi(power)));
        prop_assert!(holds(&a.scaled(power), &x.scaled(power)));
        prop_assert!(holds(&Ball::from_exact(&(&x / &y), 64), &(&x / &y)));
        prop_assert!(Real::from(a.mig()).to_exact() <= x.abs() && x.abs() <= Real::from(a.mag()).to_exact());
        let (s, t) = (Span::from(&a), Span::from(&b));
        prop_assert!(holds(&s.sub(&t).to_ball(), &(&x - &y)));
        prop_assert!(holds(&s.max(&t).to_ball(), (&x).max(&y)));
        prop_assert!(holds(&s.mul(&t).to_ball(), &(&x * &y)));
        prop_assert!(holds(&s.div(&t).unwrap().to_ball(), &(&x / &y)));
        prop_assert!(holds(&s.powi(power).unwrap().to_ball(), &x.powi(power)));
    }

    #[test]
    fn every_function_contains_its_values((ball, x) in ball_and_point()) {
        let point = Ball::from_exact(&x, 256);
        for (name, function) in Function::NAMED {
            let value = function.of_ball(&point);
            prop_assert!(overlap(&function.of_ball(&ball), &value), "{name} on a ball");
            if let Ok(span) = Span::from(&ball).apply(function) {
                prop_assert!(span.low <= value.upper() && value.lower() <= span.high, "{name} on a span");
            }
        }
        prop_assert!(overlap(&ball.pow(&ball), &point.pow(&point)));
    }

    #[test]
    fn every_model_contains_its_function(
        inner in proptest::array::uniform3(-1.0..1.0f64), centre in -3.0..3.0f64, width in -6..1i64,
        length in 2..9usize, t in prop_oneof![Just(-1.0), Just(1.0), -1.0..1.0],
    ) {
        // The argument is c + 2^width (a t + b t² + h t^n), with the last term in the remainder.
        let number = |value: f64| Ball::from_f64(value).with_bits(128);
        let [a, b, h] = inner.map(|value| number(value).scaled(width));
        let mut argument = Model::line(number(centre).into(), a.clone().into(), length + 1);
        (argument.terms[2], argument.tail) = (b.clone().into(), h.mag());
        let t = number(t);
        let x = number(centre) + &a * &t + b * t.powi(2) + h * t.powi(length as i64 + 1);
        let agrees = |model: Option<Model>, value: Ball| model.is_none_or(|model| {
            value.is_finite() && overlap(&model_at(&model, &t), &value)
        });
        for (name, function) in Function::NAMED {
            prop_assert!(agrees(argument.apply(function, Sides::Both), function.of_ball(&x)), "{name}");
        }
        let square = argument.mul(&argument).unwrap();
        prop_assert!(agrees(argument.max(&square, Sides::Both), x.max(&(&x * &x))));
        prop_assert!(agrees(argument.powi(-3), x.powi(-3)));
        prop_assert!(agrees(argument.pow(&argument), x.pow(&x)));
    }

    #[test]
    fn a_high_power_of_a_line_holds_the_exact_value(
        centre in -64..64i64, radius in -64..64i64, width in -9..1i64, power in 2..200i64,
        length in 2..12usize, t in prop_oneof![Just(-8), Just(8), -8..8i64],
    ) {
        let [a, b, t] = [Exact::ratio(centre, 31), Exact::ratio(radius, 31 << -width), Exact::ratio(t, 8)];
        let x = &a + &b * &t;
        let value = (0..power).fold(Exact::ONE, |product, _| product * &x);
        let [a, b, t] = [a, b, t].map(|value| Symbolic::from(value).to_ball(128));
        let model = Model::line(a.into(), b.into(), length).powi(power).unwrap();
        prop_assert_eq!(model.len(), length);
        prop_assert!(holds(&model_at(&model, &t), &value));
    }
}
