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
    ("erfc", "200.1", "1.9713974974263877026435445235990377939609953529354e-17392"),
    ("sigmoid", "0.3", "0.5744425168116589871520712652346517650260806826119"),
    ("sigmoid", "-700.1", "8.9214042665253048343040974182027634239426002576504e-305"),
    ("softplus", "0.3", "0.85435524446852711881458843557567657197201952374557"),
    ("softplus", "-700.1", "8.9214042665253048343040974182027634239426002576504e-305"),
    ("softplus", "90", "90.000000000000000000000000000000000000000819401262"),
    ("gelu", "0.3", "0.18537342665668579119195868893642529441537244015437"),
    ("gelu", "-37.1", "-5.211481395012683078897037588531054658405649076898e-300"),
    ("gelu", "1e-300", "5.0e-301"),
    ("silu", "-0.3", "-0.12766724495650230385437862042960447049217579521643"),
    ("silu", "-700.1", "-6.2458751269943659144962986024837546731022144403811e-302"),
    ("erfcx", "0.3", "0.73459933456765514228567256480279051855834935801727"),
    ("erfcx", "-5.1", "395393449413.72648796543277802088954018869403896698"),
    ("erfcx", "9.1", "0.061631095600085458683283304988485953742758425777386"),
    ("erfcx", "30.1", "0.018733512895439709482674249642852841554568259588777"),
    ("erfcx", "1e30", "5.64189583547756286948079451560772585844050629329e-31"),
    ("erfinv", "0.3", "0.27246271472675435562195759858756581266755846463101"),
    ("erfinv", "-0.999999", "-3.4589107372795000221509276359575695199156698080429"),
    ("erfinv", "1e-400", "8.8622692545275801364908374167057259139877472806119e-401"),
    ("ndtr", "0.3", "0.61791142218895263730652896312141764805124146718123"),
    ("ndtr", "-100.1", "6.0660620544158746454884804064159000963097840657757e-2179"),
    ("ndtri", "0.3", "-0.52440051270804078403828932502512255432537803544998"),
    ("ndtri", "0.9", "1.2815515655446004669651033294487428186199078243526"),
    ("ndtri", "1e-4000", "-135.67985171756345255568985749540131404674614095521"),
    ("lambertw", "0.3", "0.23675531078855931687136699131310225298500760689428"),
    ("lambertw", "-0.367879", "-0.99845210378072725931829498030640227316856835774851"),
    ("lambertw", "1e-400", "1.0e-400"),
    ("lambertw", "1e400", "914.21597036265132525583096075576279134499903818991"),
    ("j0", "0.3", "0.9776262465382960875697461997223986721092287549407"),
    ("j0", "-50.1", "0.065258901067197444186691450468435802596142075851722"),
    ("j0", "1000.1", "0.024190840159719232907619962908824558156868794808761"),
    ("j1", "1e-30", "5.0e-31"),
    ("j1", "-50.1", "0.09126431466736009724430230599405601903238236088313"),
    ("j1", "1000.1", "0.0071786346845038688870250381487293133112888362595393"),
    ("i0", "0.3", "1.0226268793515969911199098026156213544932388690429"),
    ("i0", "-50.1", "323772054816200827255.3926366424784480242036180467"),
    ("i0", "600.1", "6.7921517607643798868827526571667322515344188250611e258"),
    ("i1", "1e-30", "5.0e-31"),
    ("i1", "-50.1", "-320524340427931411749.52011019666645469977959294106"),
    ("i1", "600.1", "6.7864902159552485121126036701628787902046583266438e258"),
];

#[test]
fn functions_match_mpmath() {
    for (name, x, value) in VALUES {
        let function = Function::NAMED.iter().find(|(known, _)| known == name).unwrap().1;
        let ball = function.of_ball(&Ball::from_exact(&exact(x), 200));
        let value = Ball::from_exact(&exact(value), 200);
        assert!(overlap(&ball, &value.clone().widened(value.mag().scaled(-160))), "{name}({x})");
        assert!(ball.rad() < value.mag().scaled(-170), "{name}({x}) is loose");
        let (rough, plain) = (exact(x).to_f64(), value.to_f64());
        if rough.is_normal() && plain.is_normal() {
            assert!((function.of_f64(rough) / plain - 1.0).abs() < 1e-10, "{name}({x}) in f64");
        }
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

#[test]
fn models_keep_their_relative_accuracy_in_the_tails() {
    for (name, x, _) in VALUES {
        let function = Function::NAMED.iter().find(|(known, _)| known == name).unwrap().1;
        let centre = Ball::from_exact(&exact(x), 160);
        let radius = Ball::from(1).scaled(centre.mag().exponent() - 26);
        let line = Model::line(centre.clone().into(), radius.clone().into(), 24);
        let model = line.apply(function, Sides::Both).unwrap_or_else(|| panic!("{name}({x})"));
        assert!(model.tail + model.rounding() < model.mig().scaled(-90), "{name}({x}) is loose");
        let at_end = function.of_ball(&(centre + radius));
        assert!(overlap(&model_at(&model, &Ball::from(1)), &at_end), "{name}({x})");
    }
}

#[test]
fn huge_arguments_have_enclosures() {
    use Function::*;
    let huge = Ball::from_f64(1e300).with_bits(128);
    for function in [Sigmoid, Softplus, Gelu, Silu, Ndtr] {
        assert!(function.of_ball(&-&huge).mag().exponent() < -10_000, "{function:?}");
        let value = function.of_ball(&huge);
        assert!(value.rad() < value.mig().scaled(-100), "{function:?}");
    }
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
