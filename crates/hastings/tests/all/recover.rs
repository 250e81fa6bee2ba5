//! Published sets, whose origin is known, and sets that we make ourselves.

#[path = "../../examples/round_trip/chance.rs"]
mod chance;
#[path = "../../examples/round_trip/paste.rs"]
mod paste;
#[path = "../../examples/round_trip/trip.rs"]
mod trip;

use hastings::approximation::{Known, Problem};
use hastings::fit::{Request, Shape};
use hastings::recover::{Hints, Match, Method, Pasted, Slip, recover};

/// Knuth's sine for the Datatron 205.
const KNUTH: [f64; 9] = [
    6.2831849,
    -41.341677,
    81.604783,
    -76.701934,
    42.040797,
    -15.046596,
    3.7414651,
    -0.64069755,
    0.060675276,
];

fn matches(text: &str) -> Vec<Match> {
    recover(&Pasted::read(text).unwrap(), &Hints::default()).unwrap()
}

fn list(numbers: impl IntoIterator<Item = f64>) -> String {
    numbers.into_iter().map(|number| format!("{number:e}\n")).collect()
}

fn summary(found: &Match) -> String {
    format!("{} on {}, {}", found.problem.function, found.problem.interval, found.method)
}

/// The best match, which must accuse nothing.
fn sound(text: &str, expected: &str) -> Match {
    let found = matches(text).remove(0);
    assert_eq!((summary(&found), &found.suspects[..]), (expected.into(), &[][..]));
    assert_eq!(found.error.known, Known::Proved);
    found
}

#[test]
fn knuths_sine_is_least_squares_in_any_order_and_at_any_scale() {
    let found = sound(&list(KNUTH), "sin(2*pi*x) on -1:1, least-squares");
    assert!((found.error.upper.to_f64() / 7.26e-7 - 1.0).abs() < 1e-3);
    assert!((found.best.unwrap().error.upper.to_f64() / 2.786979e-8 - 1.0).abs() < 1e-5);
    let scaled = KNUTH.map(|term| term * 0.37);
    let backwards: String = scaled.iter().rev().map(|term| format!("{term:.9e}\n")).collect();
    sound(&backwards, "0.37*sin(2*pi*x) on -1:1, least-squares");
    let in_degrees = KNUTH
        .iter()
        .zip((1..).step_by(2))
        .map(|(term, power)| format!("{:.15e}\n", term / 360f64.powi(power)));
    sound(&in_degrees.collect::<String>(), "sin(pi*x/180) on -360:360, least-squares");
}

/// Printed in their shortest form, some products have 10 digits and some 17, of which 8 are known.
#[test]
fn a_copy_with_unevenly_padded_digits_keeps_its_method() {
    let copy = list(KNUTH.map(|term| term * 0.37).into_iter().rev());
    sound(&copy, "0.37*sin(2*pi*x) on -1:1, least-squares");
    sound(&list(KNUTH.map(|term| term / 3.0)), "sin(2*pi*x)/3 on -1:1, least-squares");
}

/// Every coefficient of a minimax fit, with noise in place of each zero, as a solver in doubles leaves it.
fn noisy_fit(function: &str, interval: &str, degree: u32) -> String {
    let problem = Problem::parse(function, interval).unwrap();
    let fit = Request::new(problem, Shape::Degree(degree)).run().unwrap();
    let mut terms = vec![0.0; degree as usize + 1];
    fit.polynomial().terms().for_each(|(power, value)| terms[power as usize] = value.to_f64());
    let noise = [3.1742e-17, -1.4286e-16, 2.7391e-18].into_iter().cycle();
    terms.iter().zip(noise).map(|(term, noise)| format!("{:.8e}\n", term + noise)).collect()
}

#[test]
fn noise_in_place_of_zeros_counts_only_in_the_error() {
    let found = sound(&noisy_fit("tanh(x)", "-3:3", 7), "tanh(x) on -3:3, minimax-absolute");
    assert_eq!(found.reading.polynomial.powers(), [0, 1, 2, 3, 4, 5, 6, 7]);
    assert!(found.best.unwrap().command.ends_with("--powers 1,3,5,7"));
}

#[test]
fn crude_fits_are_found_far_from_their_series() {
    for (function, interval, degree) in
        [("x*(1+erf(x/sqrt(2)))/2", "-3:3", 6), ("1/(1+exp(-x))", "-8:8", 7), ("atan(x)", "1:2", 4)]
    {
        let expected = format!("{function} on {interval}, minimax-absolute");
        sound(&noisy_fit(function, interval, degree), &expected);
    }
}

/// Made by numpy's polyfit.
#[test]
fn least_squares_on_a_grid_keeps_its_interval() {
    for (text, points) in [
        ("0.06954372623 0.1398799177 0.5101491399 0.9986469072 1.00003003", "about 20 "),
        ("0.06948269828 0.1396674252 0.5105697161 0.9984528015 1.000052129", "about 100"),
    ] {
        let found = sound(text, "exp(x) on 0:1, least-squares");
        assert!(found.comparisons[0].recipe.contains(points), "{}", found.comparisons[0].recipe);
    }
}

#[test]
fn the_first_five_of_knuths_serve_for_a_quarter_turn() {
    let found = sound(&list(KNUTH[..5].iter().copied()), "sin(2*pi*x) on -1/4:1/4, unknown");
    assert!(found.possible_methods.is_empty() && !found.interval_is_determined);
    assert!((found.error.upper.to_f64() / 3.55e-6 - 1.0).abs() < 2e-3);
}

#[test]
fn balgols_sine_has_an_implied_x() {
    let text = "0.00015148419 -0.0046737656 0.079689679 -0.64596371 0.57079632";
    let found = sound(text, "sin(pi*x/2) on -1:1, minimax-relative");
    assert_eq!(found.reading.polynomial.coefficients()[0].to_string(), "1.57079632");
    assert!(found.known_as.unwrap().contains("sheet 16"));
}

/// The cosine kernel of fdlibm, whose error is far below the precision of `f64`.
#[test]
fn a_swap_is_found_in_a_double_precision_set() {
    let text =
        "4.16666666666666019037e-02, -1.38888888888741095749e-03, 2.48015872894767294178e-05,
        -2.75573143513906633035e-07, 2.08757232129817482790e-09, -1.13596475577881948265e-11";
    sound(text, "cos(x) on -pi/4:pi/4, minimax-absolute");
    let found = matches(&text.replace("14351390", "14315390")).remove(0);
    let [suspect] = &found.suspects[..] else { panic!("{:?}", found.suspects) };
    assert_eq!((suspect.power, suspect.slip), (10, Slip::DigitsSwapped));
    assert_eq!(suspect.rewritten, "-2.75573143513906633035e-07");
    assert!(found.corrected_error.unwrap().upper.to_f64() < 1e-18);
}

/// The single-precision sine and cosine of Cephes, with the constants of their reduction.
#[test]
fn two_tables_are_found_among_other_constants() {
    let text = "float FOPI = 1.27323954473516, DP1 = 0.78515625, DP2 = 2.4187564849853515625e-4;
        float s[] = { -1.9515295891E-4, 8.3321608736E-3, -1.6666654611E-1 };
        float c[] = { 2.443315711809948E-005, -1.388731625493765E-003, 4.166664568298827E-002 };";
    let found: Vec<String> = matches(text).iter().map(summary).collect();
    assert_eq!(
        found,
        ["cos(x) on -pi/4:pi/4, minimax-relative", "sin(x) on -pi/4:pi/4, minimax-relative"]
    );
}

/// The arctangent of the ZX Spectrum, and the seed of BALGOL's square root.
#[test]
fn chebyshev_series_and_intervals_away_from_zero_are_found() {
    let series = [
        -0.0000000002,
        0.000000001,
        -0.0000000066,
        0.0000000432,
        -0.000000285,
        0.0000019105,
        -0.0000131076,
        0.0000928715,
        -0.0006905975,
        0.005567921,
        -0.0529464623,
        0.881373587,
    ];
    sound(&series.map(|term: f64| format!("{term:.10}")).join(" "), "atan(x) on -1:1, chebyshev");
    let parabola = matches("1.27323954 * x - 0.405284735 * x * x").remove(0);
    assert!(summary(&parabola).starts_with("sin(x) on 0:pi,"));
    sound("-4916450338 +5041117101 +5062697923", "sqrt(x) on 1:10, minimax-relative");
}

#[test]
fn methods_that_the_digits_cannot_part_are_all_named() {
    // The Chebyshev series of cos on ±1/2, to six digits.
    let found = matches("1, -0.5, 0.0416647, -0.00137654").remove(0);
    assert_eq!((found.problem.function.text(), found.method), ("cos(x)", Method::Unknown));
    assert!(found.possible_methods.len() > 1);
}

/// Abramowitz and Stegun 9.4.1.
#[test]
fn bessels_function_is_in_the_library() {
    let text = "1, -2.2499997, 1.2656208, -0.3163866, 0.0444479, -0.0039444, 0.0002100";
    assert_eq!(matches(text)[0].problem.function.text(), "j0(3*x)");
}

/// Among them the polynomial of erf in 1/(1 + px), from Abramowitz and Stegun.
#[test]
fn what_is_not_in_the_library_is_not_matched() {
    let texts = [
        "0.254829592, -0.284496736, 1.421413741, -1.453152027, 1.061405429",
        // Two numbers suit some scales of any function; and π/2 times powers of two.
        "-0.156583 * x + 1.57079633",
        "1.57079633, 402.123860, 102943.708",
        "1 2 3 4 5 6",
        "0 0 0",
        "0.5",
    ];
    for text in texts {
        assert!(matches(text).is_empty(), "{text}");
    }
    assert_eq!((0..3).filter_map(trip::decoy).collect::<Vec<_>>(), [""; 0]);
}

#[test]
fn a_list_is_arranged_to_suit_its_function() {
    let problem = Problem::parse("sin(x)", "0:pi/4").unwrap();
    let read = |text| {
        let polynomial = Pasted::read(text).unwrap().read_against(&problem).unwrap().polynomial;
        polynomial
            .terms()
            .map(|(power, value)| format!("{value} x^{power}"))
            .collect::<Vec<_>>()
            .join(", ")
    };
    for text in
        ["1, -0.1666, 0.0081", "0.0081, -0.1666, 1", "-0.1666, 0.0081", "0 1 0 -0.1666 0 0.0081"]
    {
        assert_eq!(read(text), "1 x^1, -0.1666 x^3, 0.0081 x^5", "{text}");
    }
    // A wrong number is neither put right nor passed over.
    assert_eq!(
        read("-0.00198, 0.008333, -0.166667, 1"),
        "1 x^1, -0.166667 x^3, 0.008333 x^5, -0.00198 x^7"
    );
    assert_eq!(read("7, 8"), "7 x^0, 8 x^1");
}

#[test]
fn random_fits_come_back() {
    let mut named = 0;
    for trip in (10..22).map(trip::Trip::new) {
        let outcome = trip.run();
        assert_eq!(outcome.faults, [""; 0], "made {trip}, found {}\n{}", outcome.found, trip.text);
        named += usize::from(outcome.method_named);
    }
    assert!(named >= 9);
}

#[test]
fn the_table_of_a_range_reduction_is_passed_over() {
    let text = "const uint64_t BITS[5] = { 0xa2f9836e4e44u, 0xa2f9836e4e4415u, 0xa2f9836e4e441529u,
            0xf9836e4e441529fcu, 0x836e4e441529fc27u };
        const float S3 = -0.16666655f, S5 = 0.008332188f, S7 = -0.00019518095f;";
    assert!(summary(&matches(text)[0]).starts_with("sin(x) on -pi/4:pi/4"));
}

#[test]
fn a_rounder_before_the_table_is_not_its_constant_term() {
    let text = list([12_582_912.0].into_iter().chain(KNUTH));
    assert_eq!(matches(&text)[0].problem.function.text(), "sin(2*pi*x)");
}

/// A polynomial for f(x) on 0:b² is also one for f(x²) on -b:b, and 1/(1+x) is 1 − x/(1+x).
#[test]
fn of_two_equal_explanations_the_plainer_wins() {
    let horner = "return (((((((0.0358534002090 * x - 0.194117965669) * x + 0.484394052107) * x
        - 0.770506966356) * x + 0.934155240889) * x - 0.988835374552) * x + 0.999024713134) * x
        - 0.999966724305) * x + 0.999999812272;";
    sound(horner, "1/(1+x) on 0:1, minimax-absolute");
    let table = "0.351890408358078, -0.782866381286526, 0.966475521657074, -0.998104703237714,
        0.999982642504845";
    sound(table, "1/(1+x) on 0:1/2, minimax-absolute");
}

#[test]
fn an_offset_in_a_logarithm_is_no_slip() {
    for (function, interval) in
        [("log(3*x)", "1:2"), ("log2(x)-127", "1:2"), ("log2(x)+0.3", "1/2:1")]
    {
        let problem = Problem::parse(function, interval).unwrap();
        let fit = Request::new(problem.clone(), Shape::Powers((0..7).collect())).run().unwrap();
        let text: String =
            fit.polynomial().terms().map(|term| format!("{:.11e}\n", term.1.to_f64())).collect();
        let found = matches(&text).remove(0);
        assert_eq!(found.suspects, [], "{function}");
        let miss = found.problem.function.eval_f64(1.0) - problem.function.eval_f64(1.0);
        assert!(miss.abs() < 1e-8, "{function}: {}", summary(&found));
    }
}

#[test]
fn comments_give_the_powers_of_a_table() {
    let table = |labels: [&str; 5]| {
        let numbers = ["4.1666667e-2", "-1.6666667e-1", "0.5", "-1.0", "1.0"];
        let rows =
            numbers.iter().zip(labels).map(|(number, label)| format!("{number}, // {label}\n"));
        let text = format!("double c[] = {{\n{}}};", rows.collect::<String>());
        matches(&text).remove(0).problem.function.text().to_owned()
    };
    assert_eq!(table(["x^8", "x^6", "x^4", "x^2", "x^0"]), "exp(-x^2)");
    assert_eq!(table(["x**8 / 4!", "x**6 / 3!", "x**4 / 2!", "x**2", "1"]), "exp(-x^2)");
    assert_eq!(table(["x^4", "x^3", "x^2", "x", "constant"]), "exp(-x)");
    assert_eq!(table(["x^8", "", "x^4", "x^2", ""]), "exp(-x)");
}
