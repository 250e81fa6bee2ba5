//! Code as people paste it: without its headers, inside its module, or with parts that are not read.

use hastings::ErrorKind;
use hastings::job::{Input, Job, Recover};
use hastings::recover::Kind;

use super::recognising::{matches, only};
use super::{json, request, results, upper};

const SINE: &str =
    "x * (0.99999661f + x * x * (-0.16664824f + x * x * (0.00830629f - x * x * 0.00018363f)))";

/// The values were worked out from what each name means by custom, and from each language's rules.
#[test]
fn customary_names_and_wrappings_are_read() {
    let cases: &[(&str, f64, f64)] = &[
        (
            "float f(float x) { my_uint32 i; GET_FLOAT_WORD(i, x); SET_FLOAT_WORD(x, i + (1 << 23)); return x; }",
            3.0,
            6.0,
        ),
        (
            "double f(double x) { int h; unsigned l; EXTRACT_WORDS(h, l, x); INSERT_WORDS(x, h + 0x100000, l); __HI(x) ^= 0x80000000; return x; }",
            0.1,
            -0.2,
        ),
        ("double f(double x) { SET_LOW_WORD(x, 0); return x; }", 1.0 + 1e-7, 1.0),
        (
            "double P[] = {2, 3, 4};\ndouble f(double x) { return polevl(x, P, 2) + 100 * p1evl(x, P, 3) + chbevl(x, P, 3) / 8; }",
            2.0,
            2618.0 + 0.875,
        ),
        (
            "float f(float x) { return MAX32(x, 1) + myAbsFloat(x) + CLAMP(-1, x, 1) + Math.Floor(x); }",
            -2.5,
            -0.5,
        ),
        (
            "float f(float x) { MY_ASSERT(x > 0); MY_PRAGMA(fp contract) return bitcast<int, float>(bitcast<int, float>(x) + (1 << 23)); }",
            3.0,
            6.0,
        ),
        (
            "extern float PIO2F;\ndouble f(double x) { return x * PIO2F - kTwoPi; }",
            4.0,
            4.0 * f64::from(std::f32::consts::FRAC_PI_2) - std::f64::consts::TAU,
        ),
        ("word16_t f(word16_t x) { return (word16_t)((word32_t)(x) * x >> 2); }", 400.0, -25536.0),
        (
            "float f(float x) { union { float y; int i; }; y = x; i += 1 << 23; return y; }",
            3.0,
            6.0,
        ),
        ("struct broken { int a;\nfloat f(float x) { return 2 * x; }", 3.0, 6.0),
        (
            "float f(float x) { if (0) { asm(\"nop\"); } return x < 0 ? -f(-x) : 2 * x; }",
            -3.0,
            -6.0,
        ),
        (
            "#[cfg_attr(test, inline)]\nfn f(x: &mut f32) { const T: [f32; 2] = [1.0, 5.0]; force_eval!(1.0); *x = x.abs() + i!(T, 1) }",
            -3.0,
            8.0,
        ),
        (
            "impl F32 { fn f(self) -> Self { Self(Self::from_bits(self.to_bits() + (1 << 23)).0) + Self::ONE } }",
            3.0,
            7.0,
        ),
        (
            "struct Pair { hi: f64, lo: f64 }\nstruct Turn(f64);\nfn f(x: Turn) -> Turn { let p = Pair { lo: 1.0, hi: x.0 }; Turn(p.hi - p.lo) }",
            3.0,
            2.0,
        ),
        (
            "(function (lib) {\nvar i = 7, abs = Math.abs;\ni++;\nlib.half = function (x) { var i; i = 2; return abs(x) / i };\nlib.f = function (x) { return lib.half(x) + 1 };\n})(this);",
            -3.0,
            2.5,
        ),
        (
            "class A {\n static twice(x) { return 2 * x }\n}\nconst B = {\n K: 5,\n f: function (x) { return A.twice(x) + B.K },\n};",
            3.0,
            11.0,
        ),
        (
            "def f(x):\n    try:\n        y = sum([1] + [x, x])\n    except OverflowError:\n        y = 0\n    return y\n",
            3.0,
            7.0,
        ),
    ];
    for &(text, x, expected) in cases {
        let found = results("-", text, &[x]).unwrap_or_else(|error| panic!("{error}: {text}"));
        assert_eq!(found[0].parse(), Ok(expected), "{text}");
    }
}

#[test]
fn the_texts_own_definition_comes_first_and_a_custom_is_said() {
    let own =
        "float MIN(float a, float b) { return a + b; }\nfloat f(float x) { return MIN(x, 1); }";
    assert_eq!(results("-", own, &[3.0]).unwrap(), ["4.0"]);
    let answer = request("float f(float x) { return MIN(x, 1); }", "x", "0:1").answer().unwrap();
    assert!(answer.warnings[0].contains("`MIN`, which the text does not define"));
    for unknown in ["soft_min(x, 1)", "fix16_sq(x)", "x * THREE_PI", "fast_exp(x)"] {
        assert!(
            results("-", &format!("float f(float x) {{ return {unknown}; }}"), &[1.0]).is_err()
        );
    }
    assert!(results("-", "fn f(x: f32) -> f32 { return fract(x); }", &[-0.25]).is_err());
}

#[test]
fn a_branch_that_is_not_read_matters_only_where_it_is_reached() {
    let text =
        format!("float f(float x) {{\n if (fabsf(x) < 1.5f) return {SINE};\n return far(x);\n}}");
    let inside = request(&text, "sin(x)", "0:1");
    assert!(upper(&json(&inside)["error"]) < 2e-6);
    assert!(inside.answer().unwrap().warnings.iter().any(|one| one.contains("line 3")));
    let beyond = request(&text, "sin(x)", "0:2").answer().unwrap_err().to_string();
    assert!(beyond.contains("line 3: the function `far`"), "{beyond}");
    assert!(results("-", &text, &[1.0]).is_err());
    assert!(only(&text, "sin(x)", Kind::Routine).problem.interval.to_f64().1 <= 1.5);

    // No sample falls in this branch.
    let narrow = "double f(double x) { if (x > 0.3 && x < 0.3 + 1e-13) return g(x); return x; }";
    assert!(request(narrow, "x", "0:1").answer().is_err());
    let hidden = "float f(float x) { switch ((int)x) { case 0: return x; case 1 ... 3: return 0; } return x; }";
    assert!(request(hidden, "x", "0:2").answer().is_err());
}

#[test]
fn only_recover_passes_over_guards_and_picks_a_configuration() {
    let guarded =
        format!("float f(float x) {{ trace(x); if (x > LIMIT) return 0; return {SINE}; }}");
    let assumed = only(&guarded, "sin(x)", Kind::Polynomial).reading.assumptions.join("; ");
    assert!(assumed.contains("the test on line 1") && assumed.contains("`trace`"), "{assumed}");
    assert!(request(&guarded, "sin(x)", "0:1").answer().is_err());

    let chosen =
        format!("#if defined(FAST) && BITS == 32\nfloat f(float x) {{ return {SINE}; }}\n#endif\n");
    assert_eq!(only(&chosen, "sin(x)", Kind::Polynomial).name.unwrap(), "f");
}

#[test]
fn the_numbers_of_code_that_is_not_read_are_only_a_part() {
    let mut request = Recover::default();
    request.source = Input::from_text(
        "-",
        format!("float f(float y) {{\n float x = fold(y);\n return {SINE}; }}"),
    );
    let answer = request.answer().unwrap();
    assert!(answer.value.matches[0].is_part);
    assert!(answer.warnings[0].contains("line 2: the function `fold`"));
}

#[test]
fn a_function_of_two_arguments_is_known_with_one_held() {
    let text = "float f(float y, float x) { float a = fminf(fabsf(x), fabsf(y)) / fmaxf(fabsf(x), fabsf(y)), s = a * a;\n\
        float r = a * (0.9992138f + s * (-0.3211750f + s * (0.1462645f - s * 0.0389865f)));\n\
        if (fabsf(y) > fabsf(x)) r = 1.5707964f - r; if (x < 0) r = 3.1415927f - r; return copysignf(r, y); }";
    let found = matches(text).remove(0);
    assert_eq!((found.problem.function.text(), found.is_part), ("atan(x)", false));
    assert!(found.reading.assumptions[0].contains("the second argument is 1"));
}

#[test]
fn a_bound_is_sharpened_toward_the_limit() {
    let mut request = request(&format!("float f(float x) {{ return -{SINE}; }}"), "sin(x)", "0:1");
    request.max_error = Some("1.69".into());
    assert!(request.answer().unwrap().shortfall.is_none());
    request.max_error = Some("1.68".into());
    assert!(request.answer().unwrap().shortfall.is_some());
}

#[test]
fn limits_are_named() {
    let doubling: String = (0..40).map(|n| format!("#define M{} M{n} M{n}\n", n + 1)).collect();
    let long = "float f(float x) { for (int i = 0; i < 30000; i++) x = x * 0.5f + 1; return x; }";
    for (text, cause) in
        [(&*format!("{doubling}float f(float x) {{ M40 }}"), "macros"), (long, "50000 steps")]
    {
        let error = request(text, "x", "0:1").answer().unwrap_err();
        assert!(error.kind() == ErrorKind::Limit && error.to_string().contains(cause), "{error}");
    }
}
