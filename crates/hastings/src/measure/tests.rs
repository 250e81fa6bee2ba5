use super::circular::Circular;
use super::ladder::Ladder;
use super::truth::Truth;
use super::*;
use crate::format::Format;
use crate::real::{Double, Exact};
use crate::routine::tests::TYPES;
use crate::routine::{About, Builder, Number, Port, Routine, Type, Unit, Value};

fn routine(
    ty: Type,
    function: &str,
    range: &str,
    make: impl Fn(&Builder, Value) -> Value,
) -> Routine {
    let (b, x) = Builder::new(ty);
    let y = make(&b, x);
    let format = if ty.is_integer() { Format::Fixed(ty.width() - 2) } else { ty.format() };
    let mut about = About::new("test", format, vec![function.to_owned().into()]);
    about.range = range.parse().ok();
    Routine::new(b.finish(&[y]).unwrap(), about).unwrap()
}

/// x − x³/6 + x⁵/120.
fn maclaurin(b: &Builder, x: Value) -> Value {
    let square = b.mul(x, x);
    let inner = b.add(b.mul(square, b.like(x, 1.0 / 120.0)), b.like(x, -1.0 / 6.0));
    b.add(x, b.mul(b.mul(x, square), inner))
}

fn found(routine: &Routine, effort: Effort) -> Measurement {
    measure(routine, &effort.into(), &|_, _| {}).unwrap()
}

fn fails_at(measurement: &Measurement, name: &str) -> Option<f64> {
    measurement.properties.iter().find(|p| p.name == name).unwrap().fails_at.map(Number::to_f64)
}

#[test]
fn a_sweep_finds_what_a_plain_loop_finds() {
    // The second formula is the same function, by way of Taylor models.
    for function in ["sin(x)", "2*sin(x/2)*cos(x/2)"] {
        for (start, end) in [(0.124f32, 0.126f32), (-3.15, -3.135), (1e5, 1.01e5)] {
            let range = format!(
                "{}:{}",
                Exact::from_f64(start.into()).unwrap(),
                Exact::from_f64(end.into()).unwrap()
            );
            let measured =
                found(&routine(Type::F32, function, &range, maclaurin), Effort::Exhaustive);
            let (mut absolute, mut ulp, mut count) = (0f64, 0f64, 0);
            for x in
                std::iter::successors(Some(start), |x| Some(x.next_up())).take_while(|&x| x <= end)
            {
                let y = x + x * (x * x) * (x * x * (1.0 / 120.0) - 1.0 / 6.0);
                let truth = pxfm::f_sin(x.into());
                let error = (f64::from(y) - truth).abs();
                absolute = absolute.max(error);
                ulp = ulp.max(libm::scalbn(error, 23 - libm::ilogb(truth)));
                count += 1;
            }
            assert_eq!((measured.inputs, measured.ulp.known), (count, Known::Exhaustive));
            assert!(
                (measured.absolute.to_f64() / absolute - 1.0).abs() < 1e-6,
                "{function} {range}"
            );
            assert!((measured.ulp.to_f64() / ulp - 1.0).abs() < 1e-6, "{function} {range}");
        }
    }
}

#[test]
fn the_quick_sine_agrees_with_balls() {
    let mut random = fastrand::Rng::with_seed(1);
    for n in 0..1500 {
        let unit = [Unit::Radians, Unit::Degrees, Unit::Turns][n % 3];
        let (cosine, fine) = (random.bool(), random.bool());
        let ty = [Type::F64, Type::F64, Type::Decimal(16), Type::Datatron205][random.usize(..4)];
        let exponent = if random.bool() { random.i32(-8..40) } else { random.i32(-150..150) };
        let exponent =
            if ty == Type::F64 && n % 5 == 0 { random.i32(..1023).max(-900) } else { exponent };
        let (port, bits) =
            (Port::new(ty, 0), ty.nearest(libm::scalbn(random.f64() - 0.5, exponent)));
        let quick =
            Circular { unit, cosine, fine }.at(Double::of(port, bits), || port.decode(bits));
        let truth = Truth::Circular { unit, cosine }.enclose(&port.decode(bits).unwrap(), 400);
        let truth = Double::from(&truth);
        let allowed = truth.high.abs() * if fine { 2f64.powi(-75) } else { 2f64.powi(-50) };
        assert!(
            (quick + -truth).high.abs() <= allowed,
            "{} {unit}: {quick:?} {truth:?}",
            ty.show(bits)
        );
    }
}

#[test]
fn a_sample_has_the_hardest_double() {
    // Kahan and McDonald's argument is within 4.7e-19 of a multiple of pi/2, and none is nearer.
    let measured =
        found(&routine(Type::F64, "cos(x)", "1e255:1e256", |b, x| b.like(x, 1.0)), Effort::Quick);
    let hardest = libm::scalbn(6_381_956_970_095_103.0, 797);
    assert_eq!((measured.ulp.argument.to_f64(), measured.ulp.known), (hardest, Known::Sampled));
}

#[test]
fn rungs_count_every_magnitude_once() {
    for ty in TYPES {
        let ladder = Ladder(Port::new(ty, 0));
        for x in [0.0, 1e-300, 1e-51, 0.999_999_99, 1.0, 9.999_999, 100.0] {
            let rung = ladder.nearest(x);
            let [here, next] = [rung, rung + 1].map(|rung| ty.decode(ladder.bits(rung, false)));
            assert_eq!(ladder.bits(rung, false), ty.nearest(x), "{ty} {x}");
            assert_eq!(ty.format().next_up(&here.unwrap()), next, "{ty} {x}");
        }
    }
    let count = |ty, range: &str| found(&routine(ty, "x", range, |_, x| x), Effort::Quick).inputs;
    assert_eq!(count(Type::F16, ""), 0x7c00 * 2);
    assert_eq!(count(Type::I16, ""), 1 << 16);
    assert_eq!(count(Type::I16, "-0.25:1"), (1 << 12) + 1 + (1 << 14));
    assert_eq!(count(Type::Decimal(3), "-100:-1"), 1801);
}

#[test]
fn each_broken_property_is_found() {
    let sound = found(&routine(Type::F16, "sin(x)", "-1/64:1/64", |_, x| x), Effort::Quick);
    assert!(
        sound.properties.iter().all(|p| p.fails_at.is_none() || p.name == "infinities"),
        "{sound}"
    );
    assert_eq!(fails_at(&sound, "infinities"), Some(f64::INFINITY));

    let with_flaw = |at: f64, y: f64| {
        let flawed = move |b: &Builder, x| b.select(b.equal(x, b.like(x, at)), b.like(x, y), x);
        found(&routine(Type::F16, "sin(x)", "-1:1", flawed), Effort::Quick)
    };
    assert_eq!(fails_at(&with_flaw(0.5, 1.5), "within_one"), Some(0.5));
    assert_eq!(fails_at(&with_flaw(0.5, 0.49), "symmetric"), Some(-0.5));
    assert_eq!(fails_at(&with_flaw(-0.5, -0.49), "monotonic"), Some(-0.5));
    assert_eq!(fails_at(&with_flaw(0.0, 0.0), "zero").map(f64::to_bits), Some(1 << 63));
    let broken = with_flaw(0.25, f64::NAN);
    assert_eq!((broken.absolute.size, broken.absolute.argument.to_f64()), (None, 0.25));
}

#[test]
fn a_formula_that_cancels_or_is_undefined_is_still_a_sound_reference() {
    // In doubles the formula is 0 or NaN here, and the true error is x²/24.
    let half = routine(Type::F64, "(1-cos(x))/x^2", "-1e-9:1e-9", |b, x| b.like(x, 0.5));
    assert!((found(&half, Effort::Quick).absolute.to_f64() * 24e18 - 1.0).abs() < 1e-9);
    let root = found(&routine(Type::F16, "sqrt(x)", "-1:1", |_, x| x), Effort::Quick);
    assert_eq!((root.undefined, root.absolute.to_f64()), (0x3c00, 0.25));
}

#[test]
fn curves_and_decades_follow_the_next_term() {
    for ty in [Type::F64, Type::Decimal(12), Type::Datatron220] {
        let sine = routine(ty, "sin(x)", "-1:0.5", maclaurin);
        let points = curve(&sine, &Options::default(), 300).unwrap();
        assert!((295..310).contains(&points.len()) && points.is_sorted_by(|a, b| a.x <= b.x));
        let next_terms = |x: f64| x.powi(7) / 5040.0 * (1.0 - x * x / 72.0);
        assert!(points.iter().all(|p| (p.error - next_terms(p.x)).abs() < 1e-7));
        let decades = by_decade(&sine, &Options::default()).unwrap();
        assert_eq!(decades.iter().map(|(n, _)| *n).collect::<Vec<_>>(), [-3, -2, -1, 0]);
        assert!((decades[2].1.absolute.to_f64() / next_terms(1.0) - 1.0).abs() < 1e-3);
    }
}

#[test]
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn the_c_library_is_within_a_unit() {
    for symbol in ["sinf", "cos", "expf", "log"] {
        // SAFETY: these are functions of the C library.
        let function = unsafe { Foreign::open("libm.so.6", symbol, None) }.unwrap();
        let options = Options { on: "-50:50".parse().ok(), ..Effort::Quick.into() };
        let measured = measure(&function, &options, &|_, _| {}).unwrap();
        assert!((0.45..1.0).contains(&measured.ulp.to_f64()), "{symbol}: {measured}");
    }
}

#[test]
fn a_sample_looks_closer_at_its_worst_arguments() {
    // Trying every word from 300 to 360 degrees finds 2.532e-6, at 359.12179.
    let knuth = found(&crate::catalog::load("clevite-sin").unwrap(), Effort::Standard);
    assert!((2.2e-6..2.532e-6).contains(&knuth.absolute.to_f64()), "{knuth}");
    assert!(!knuth.keeps_a_digit() && knuth.to_string().contains("no digit is right"), "{knuth}");
}

#[test]
fn a_proof_is_quoted_only_for_its_own_function() {
    let routine = crate::catalog::load("short220-sin").unwrap();
    let proved = |against: &str| {
        let options = Options {
            against: against.parse().ok(),
            on: "0:100".parse().ok(),
            ..Effort::Quick.into()
        };
        measure(&routine, &options, &|_, _| {}).unwrap().proved
    };
    assert_eq!(proved("sin(x)").unwrap().on.unwrap().to_string(), "-2*pi:2*pi");
    assert!(proved("cos(x)").is_none());
}

#[test]
fn misrounded_results_are_those_that_differ_from_a_correctly_rounded_library() {
    type Single = fn(f32) -> f32;
    let cases: [(&str, Single, Single, &str); 5] = [
        ("exp(x)", libm::expf, pxfm::f_expf, "88.5:89"),
        ("exp(x)", libm::expf, pxfm::f_expf, "-104.25:-103.75"),
        ("log(x)", libm::logf, pxfm::f_logf, "0.998046875:1.001953125"),
        ("sin(x)", |x| libm::sinf(x) * 1.000_000_1, pxfm::f_sinf, "-100.25:-100"),
        ("tan(x)", |x| libm::sinf(x) / libm::cosf(x), pxfm::f_tanf, "4194304:4210688"),
    ];
    for (formula, ours, right, range) in cases {
        let options = Options {
            against: formula.parse().ok(),
            on: range.parse().ok(),
            ..Effort::Exhaustive.into()
        };
        let (start, end) = options.on.as_ref().unwrap().to_f64();
        let all = std::iter::successors(Some(start as f32), |x| Some(x.next_up()));
        let all = all.take_while(|&x| x <= end as f32);
        let wrong = all.filter(|&x| ours(x).to_bits() != right(x).to_bits());
        let mut wrong: Vec<[u64; 2]> =
            wrong.map(|x| [x, right(x)].map(|v| v.to_bits().into())).collect();
        wrong.sort_unstable();
        let subject = Foreign::from_f32(formula, ours);
        assert_eq!(
            measure(&subject, &options, &|_, _| {}).unwrap().misrounded,
            wrong.len() as u64,
            "{formula}"
        );
        if wrong.len() < 3000 {
            let listed = misrounded(&subject, &options, wrong.len(), &|_, _| {}).unwrap();
            assert_eq!(Vec::from_iter(listed.iter().map(|w| [w.x.bits, w.right.bits])), wrong);
        } else {
            assert!(misrounded(&subject, &options, 100, &|_, _| {}).is_err());
        }
    }
}

#[test]
fn ties_that_come_wholesale_are_decided_exactly() {
    // For an odd subnormal x, x/2 is a tie and goes to even. x/2 + x^2 lies just above the tie.
    let count = |formula: &str| {
        let half = routine(Type::F32, formula, "-2^-135:2^-135", |b, x| b.mul(x, b.like(x, 0.5)));
        found(&half, Effort::Exhaustive).misrounded
    };
    assert_eq!((count("x/2"), count("x/2+x^2")), (0, 1 << 13));
    // A mirrored sine counts both signs: in f16, x is the nearest to sin(x) only up to about 0.045.
    let sine =
        |range| found(&routine(Type::F16, "sin(x)", range, |_, x| x), Effort::Quick).misrounded;
    assert!(sine("0:1") > 4000 && sine("-1:1") == 2 * sine("0:1"));
}

#[test]
fn doubles_are_a_good_enough_reference_for_every_named_function() {
    let (mut random, mut checked) = (fastrand::Rng::with_seed(2), 0);
    let port = Port::new(Type::F32, 0);
    for facts in crate::function::Facts::all() {
        let truth = Truth::new(&facts.formula().into()).unwrap();
        let formula: Expr = facts.formula().parse().unwrap();
        for n in 0..24 {
            let x = libm::scalbn(
                random.f64() - 0.5,
                if n < 16 { n / 2 } else { random.i32(-120..120) },
            );
            let x = f64::from(x as f32);
            let Some((value, ulp)) = truth.value(&Exact::from_f64(x).unwrap(), port) else {
                continue;
            };
            let error = (formula.eval_f64(x) - value.to_f64()).abs() / ulp.to_f64();
            assert!(
                error < 2e-6 || value.to_f64().abs() > 1e39,
                "{}({x:e}) is {error:e} ULP off",
                facts.name
            );
            checked += 1;
        }
    }
    assert!(checked > 500, "{checked}");
}

#[test]
fn a_pole_at_zero_has_the_sign_of_that_zero() {
    let wrong = |top: f64| {
        let inverse = move |b: &Builder, x| b.div(b.like(x, top), x);
        found(&routine(Type::F16, "1/x", "-2^-14:2^-14", inverse), Effort::Quick)
            .wrong_special_count
    };
    // Both zeros, and the 512 numbers up to 2^-16, whose inverses overflow.
    assert_eq!((wrong(1.0), wrong(-1.0)), (0, 514));
}
