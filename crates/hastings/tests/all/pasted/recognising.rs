//! `recover` on whole functions, rational functions and tables.

use hastings::approximation::Problem;
use hastings::fit::{Request, Shape};
use hastings::recover::{Hints, Kind, Match, Method, Pasted, recover};

pub(super) fn matches(text: &str) -> Vec<Match> {
    recover(&Pasted::read(text).unwrap(), &Hints::default()).unwrap()
}

/// The one match, which must accuse nothing.
pub(super) fn only(text: &str, function: &str, kind: Kind) -> Match {
    let mut all = matches(text);
    let found: Vec<_> =
        all.iter().map(|one| (one.problem.function.text(), one.kind, one.suspects.len())).collect();
    assert_eq!(found, [(function, kind, 0)], "{text}");
    assert!(all[0].build.as_ref().unwrap().starts_with("hastings build"));
    all.remove(0)
}

fn list(values: impl Iterator<Item = String>) -> String {
    format!("t[] = {{ {} }};", values.collect::<Vec<_>>().join(", "))
}

#[test]
fn routines_are_known_by_running_them() {
    let root = "float f(float x) { int i = *(int *)&x; i = 0x1fbd1df5 + (i >> 1); float y = *(float *)&i; return 0.5f * (y + x / y); }";
    let (low, high) = only(root, "sqrt(x)", Kind::Routine).problem.interval.to_f64();
    assert!(low < 1e-30 && high > 1e30);
    let power = "def f(x):\n    n = math.floor(x)\n    t = x - n\n    return math.ldexp(1 + t * (0.6958 + t * (0.2251 + t * 0.0791)), n)\n";
    only(power, "2^x", Kind::Routine);
}

#[test]
fn each_function_of_a_file_gets_an_answer_and_copies_count_once() {
    let sine = |name: &str| {
        format!(
            "double {name}(double x) {{ double z = x * x; return x * (1 - z / 6 * (1 - z / 20 * (1 - z / 42))); }}\n"
        )
    };
    let text = sine("a")
        + &sine("b")
        + "double c(double x) { return (120 + x * (60 + x * (12 + x))) / (120 - x * (60 - x * (12 - x))); }";
    let found: Vec<_> = matches(&text)
        .into_iter()
        .map(|one| (one.name.unwrap(), one.problem.function.to_string(), one.kind))
        .collect();
    assert_eq!(
        found,
        [
            ("a".into(), "sin(x)".into(), Kind::Polynomial),
            ("c".into(), "exp(x)".into(), Kind::Rational)
        ]
    );
}

#[test]
fn a_rational_function_is_found_in_code_and_in_lists_and_so_is_its_slip() {
    let fit = Request::new(Problem::parse("log(1+x)", "0:1").unwrap(), Shape::Rational(3, 3))
        .run()
        .unwrap();
    let piece = &fit.pieces[0];
    let [p, q] = [&piece.numerator, piece.denominator.as_ref().unwrap()].map(|terms| {
        Vec::from_iter(terms.coefficients().iter().map(|term| format!("{:.13e}", term.to_f64())))
    });
    let lists = format!("P = {{{}}};\nQ = {{{}}};\n", p.join(", "), q.join(", "));
    let found = only(&lists, "log(1+x)", Kind::Rational);
    assert_eq!(
        (found.problem.interval.to_string(), found.method),
        ("0:1".into(), Method::MinimaxAbsolute)
    );

    let horner = |terms: &[String]| {
        format!("({} + x * ({} + x * ({} + x * {})))", terms[0], terms[1], terms[2], terms[3])
    };
    let code = format!("double f(double x) {{ return {} / {}; }}", horner(&p), horner(&q));
    only(&code, "log(1+x)", Kind::Rational);
    let mut digits = q[1].clone().into_bytes();
    digits[5] = b'0' + (digits[5] - b'0' + 3) % 10;
    let found = matches(&code.replace(&q[1], std::str::from_utf8(&digits).unwrap())).remove(0);
    let [suspect] = &found.suspects[..] else { panic!("{:?}", found.suspects) };
    assert_eq!((suspect.power, suspect.in_denominator, &suspect.rewritten), (1, true, &q[1]));
}

#[test]
fn tables_give_their_step_their_scale_and_any_wrong_entry() {
    let sine = |at: usize| (32767.0 * (std::f64::consts::PI * at as f64 / 128.0).sin()).round();
    only(&list((0..65).map(|at| sine(at).to_string())), "32767*sin(pi*x/128)", Kind::Table);
    let spoilt =
        list((0..65).map(|at| (sine(at) + if at == 20 { 900.0 } else { 0.0 }).to_string()));
    let found = matches(&spoilt).remove(0);
    assert_eq!(
        Vec::from_iter(found.suspects.iter().map(|one| (one.power, one.suggested.to_f64()))),
        [(20, sine(20))]
    );
    let angles = list((0..14).map(|at| format!("{:.6}", 0.5f64.powi(at).atan().to_degrees())));
    assert_eq!(
        only(&angles, "180*atan(2^(-x))/pi", Kind::Table).known_as,
        Some("the angles of CORDIC")
    );
}

#[test]
fn each_arm_of_an_assemblers_conditional_is_a_table() {
    let fit = |degree| {
        Request::new(Problem::parse("exp(x)", "0:1").unwrap(), Shape::Degree(degree)).run().unwrap()
    };
    let rows = |degree, bytes: fn(f64) -> Vec<u8>| -> String {
        let row = |term: &hastings::real::Exact| {
            let bytes =
                Vec::from_iter(bytes(term.to_f64()).iter().map(|byte| format!("${byte:02X}")));
            format!("  .byte {}\n", bytes.join(","))
        };
        fit(degree).polynomial().coefficients().iter().map(row).collect()
    };
    let (short, long) =
        (rows(4, |x| (x as f32).to_be_bytes().into()), rows(6, |x| x.to_be_bytes().into()));
    let found = matches(&format!(".ifdef SHORT\n{short}.else\n{long}.endif\n"));
    let mut degrees = Vec::from_iter(
        found.iter().map(|one| (one.problem.function.text(), one.reading.polynomial.degree())),
    );
    degrees.sort_unstable();
    assert_eq!(degrees, [("exp(x)", 4), ("exp(x)", 6)]);
}

#[test]
fn masks_repeats_geometric_runs_and_other_code_are_no_evidence() {
    let texts = [
        list((1..20).map(|at| format!("{:#x}", (1u32 << at) - 1))),
        list((0..12).map(|at| format!("{:.9}", 0.7312 * 0.25f64.powi(at)))),
        list((0..9).map(|at| ["0.79781", "0.066974", "0.0093061"][at % 3].to_owned())),
        list((0..40).map(|at| (3 * at + 7).to_string())),
        "float f(float t) { return t * t * (3.0f - 2.0f * t); }".into(),
        "float f(float x) { return 31.7f + x * (0.8812f + x * (-0.0371f + x * 0.00523f)); }".into(),
        "unsigned f(unsigned x) { x ^= x >> 16; x *= 0x7feb352d; return x ^ x >> 15; }".into(),
    ];
    for text in texts {
        assert_eq!(
            Vec::from_iter(matches(&text).iter().map(|one| one.problem.function.to_string())),
            [""; 0],
            "{text}"
        );
    }
}

#[test]
fn a_range_is_where_the_routine_holds() {
    let ends = |text: &str, function| only(text, function, Kind::Routine).problem.interval.to_f64();
    let (low, high) = ends("float f(float x) { return exp2f(x * 1.442695041f); }", "exp(x)");
    assert!((-90.0..-60.0).contains(&low) && (60.0..89.0).contains(&high), "{low}:{high}");
    assert_eq!(
        ends("double f(double x) { return atan2(x, sqrt((1 - x) * (1 + x))); }", "asin(x)"),
        (-1.0, 1.0)
    );
    let found =
        only("float f(float x) { return sinf(x) / cosf(x + 1e-5f); }", "tan(x)", Kind::Routine);
    assert!(found.problem.interval.to_f64().1 < 1.571 && found.error.upper.to_f64() < 1e-2);
}

#[test]
fn scales_are_spelt_as_an_author_would() {
    only("int f(int x) { return sqrt(x * 65536.0) + 0.5; }", "256*sqrt(x)", Kind::Routine);
    let soft = "float f(float x) { x = fminf(fmaxf(x, -3), 3); return x * (27 + x * x) / (27 + 9 * x * x); }";
    only(soft, "tanh(x)", Kind::Routine);
}

#[test]
fn tails_poles_and_words_of_one_size_are_no_evidence() {
    let mut random = fastrand::Rng::with_seed(17);
    let mut texts = vec![list(
        (0..12).map(|at| format!("{:#x}", (1.0 + f64::from(at * at) / 300.0).to_bits())),
    )];
    for _ in 0..2 {
        texts.push(list((0..6).map(|_| format!("{:.7e}", 10f64.powf(4.0 * random.f64() - 2.0)))));
    }
    texts.push("double f(double x) { double z = x * x; return -1 / (x + x * z * (0.33333139 + z * (0.13339200 + z * (0.05337406 + z * 0.02456509)))); }".into());
    for (at, text) in texts.iter().enumerate() {
        for found in matches(text) {
            assert!(
                at == texts.len() - 1 && found.is_part && found.suspects.is_empty(),
                "{text}: {}",
                found.problem.function
            );
        }
    }
}

#[test]
fn neither_a_top_entry_nor_the_low_part_of_a_constant_is_a_slip() {
    let entry = |at: i32| (32768.0 * (std::f64::consts::PI * f64::from(at) / 64.0).sin()).round();
    only(&list((0..33).map(|at| entry(at).to_string())), "32768*sin(pi*x/64)", Kind::Table);
    let problem = Problem::parse("log(1+x)", "0:1/2").unwrap();
    let piece = Request::new(problem, Shape::Rational(7, 7)).run().unwrap().pieces.remove(0);
    let [p, q] = [&piece.numerator, piece.denominator.as_ref().unwrap()].map(|terms| {
        let terms = terms.coefficients().iter().rev();
        terms.fold("0".to_owned(), |sum, term| format!("({term} + x * {sum})"))
    });
    let found =
        matches(&format!("double f(double x) {{ return {p} / {q} + 2.319046813846299558e-17; }}"));
    assert_eq!((found[0].problem.function.text(), found[0].suspects.len()), ("log(1+x)", 0));
}

#[test]
fn floats_that_a_program_printed_are_weighed_in_their_last_places() {
    let problem = Problem::parse("2^x", "0:1").unwrap();
    let fit = Request::new(problem, Shape::Degree(6)).run().unwrap();
    for nudged in 1..4 {
        let float = |(at, term): (usize, &hastings::real::Exact)| {
            f32::from_bits((term.to_f64() as f32).to_bits() + 2 * u32::from(at == nudged))
        };
        let text = list(
            fit.polynomial()
                .coefficients()
                .iter()
                .enumerate()
                .map(float)
                .map(|term| format!("{:.16e}", f64::from(term))),
        );
        only(&text, "2^x", Kind::Polynomial);
    }
}
