//! Each language's own rules, what is refused, and our own output read back.

use hastings::ErrorKind;
use hastings::job::{Build, Emit, Fit, Input, Job, Report};
use serde_json::json;

use super::results;

/// The values were worked out from each language's rules.
#[test]
fn each_language_has_its_own_arithmetic() {
    let cases: &[(&str, f64, &str)] = &[
        ("float f(float x) { return x * 0.1 - x * 0.1f; }", 1.0, "-1.4901161e-9"),
        ("float f(float x) { long i = *(long *)&x; i += 1 << 23; return *(float *)&i; }", 3.0, "6"),
        (
            "template <class T> constexpr T sq(T a) { return a * a; }\nnamespace n { float f(float x) \
          { const std::array<float, 2> c{1, 2}; auto s = 0.f; for (auto k : c) s += k * sq(x); \
          return std::bit_cast<float>(std::bit_cast<int>(s) ^ 0x80000000); } }",
            3.0,
            "-27",
        ),
        (
            "float f(float x) { vec2 v = vec2(x, 1.0) * 2.0; return fract(x) + mod(x, 2.0) + dot(v, v.yx); }",
            -0.25,
            "0.5",
        ),
        (
            "float f(float x) { return saturate(x) + asfloat(asuint(x) & 0x7fffffffu) + lerp(1, 3, 0.5); }",
            -4.0,
            "6",
        ),
        (
            "const C: [f32; 3] = [1.0, 2.0, 3.0];\nfn f(x: f32) -> f32 { let k = match x as i32 { 0 | 1 => 0.0, \
          n if n > 5 => 1.0, _ => 0.5 }; C.iter().rev().fold(0.0, |s, &c| s * x + c) + k + (x * 1e10) as u8 as f32 }",
            2.0,
            "272.5",
        ),
        (
            "def f(x):\n    n = int(x)\n    s = 0\n    for c in [1, 2, 3][::-1]:\n        s = s * x + c\n    \
          return s + n // 2 + n % 4 + 1 / 2 + round(2.5) + (n * 2**70 >> 69) - x**2\n",
            -3.0,
            "8.5",
        ),
        (
            "const f = x => { const a = new Float32Array(1), b = new Int32Array(a.buffer)\n a[0] = x\n b[0] += 1 << 23\n \
          return a[0] + Math.round(x) + (x | 0) + (-1 >>> 28) + 7 % -2 }",
            -2.5,
            "7",
        ),
        (
            "__m128 f(__m128 x) { __m128 m = _mm_cmplt_ps(x, _mm_setzero_ps()); \
          __m128i n = _mm_slli_epi32(_mm_add_epi32(_mm_cvtps_epi32(x), _mm_set1_epi32(127)), 23); \
          return _mm_add_ps(_mm_castsi128_ps(n), _mm_and_ps(m, _mm_set1_ps(10.0f))); }",
            -1.5,
            "10.25",
        ),
        (
            "float32x4_t f(float32x4_t x) { return vbslq_f32(vcgtq_f32(x, vdupq_n_f32(1)), vmulq_n_f32(x, 3), x); }",
            2.0,
            "6",
        ),
        (
            "void f(const float *in, float *out, size_t n) { for (size_t i = 0; i < n; i++) out[i] = 2 * in[i]; }",
            4.0,
            "8",
        ),
    ];
    for (text, x, expected) in cases {
        let found = results("-", text, &[*x]).unwrap_or_else(|error| panic!("{error}: {text}"));
        assert_eq!(found[0].parse::<f32>().unwrap(), expected.parse::<f32>().unwrap(), "{text}");
    }
}

#[test]
fn what_is_not_read_is_refused_with_its_line() {
    let deep = format!("float f(float x) {{\nreturn {}x{}; }}", "(".repeat(5000), ")".repeat(5000));
    let doubling: String = (0..40).map(|n| format!("#define M{} M{n} M{n}\n", n + 1)).collect();
    let cases = [
        ("float f(float x) {\n return g(x); }", "line 2: the function `g`"),
        (
            "float f(float x) {\n static float sum = 0;\n return sum += x; }",
            "line 3: this variable keeps a value",
        ),
        (
            "float f(float x) {\n float y;\n return y * x; }",
            "line 3: a value is used that was never given",
        ),
        ("float f(float x) {\n return x ^ 2; }", "line 2: an operator on bits is given a float"),
        (
            "float f(float x) {\n float c[2] = {1, 2};\n return x * c[2]; }",
            "line 3: an index is outside",
        ),
        (
            "float f(float x) {\n again: x *= 2;\n if (x < 9) goto again;\n return x; }",
            "line 3: a `goto`",
        ),
        ("long double f(long double x) { return x; }", "line 1: the type `long double`"),
        (
            "float f(float x) { return x; }\nfloat g(float x) { return -x; }",
            "several functions: f, g",
        ),
        (&deep, "line 2: the code is nested"),
    ];
    for (text, cause) in cases {
        let error = results("-", text, &[1.0]).unwrap_err().to_string();
        assert!(error.contains(cause), "{error}");
    }
    for endless in
        ["float f(float x) { for (;;); }", &format!("{doubling}float f(float x) {{ M40 }}")]
    {
        assert_eq!(results("-", endless, &[1.0]).unwrap_err().kind(), ErrorKind::Limit);
    }
}

#[test]
fn what_emit_prints_reads_back_to_the_same_bits() {
    let fit = |options| Fit::from_options(options).unwrap().answer().unwrap().value.json();
    let build = |options| Build::from_options(options).unwrap().answer().unwrap().value.json();
    let saved = [
        fit(json!({"function": "exp(x)", "on": "0:1", "degree": 2, "pieces": 3, "format": "q15"})),
        fit(json!({"function": "exp(x)", "on": "0:1", "degree": 3, "format": "q31"})),
        fit(json!({"function": "exp(x)", "on": "0:1", "degree": 2, "pieces": 3, "format": "f32"})),
        fit(json!({"function": "exp(x)", "on": "0:1", "rational": "2/2", "format": "f64"})),
        fit(json!({"function": "exp(x)", "on": "0:1", "degree": 2, "format": "f16"})),
        fit(json!({"function": "exp(x)", "on": "0:1", "degree": 2, "format": "bf16"})),
        hastings::catalog::load("cordic-sin").map_or_else(
            |_| build(json!({"function": "sin", "format": "q15"})),
            |one| one.to_json(),
        ),
    ];
    let (mut compared, mut faults) = (0, Vec::new());
    for file in &saved {
        let routine = hastings::routine::Routine::from_json(file).unwrap();
        let arguments = (0..=16).map(|at| routine.argument(&format!("{at}*0.061")).unwrap());
        let is_fixed = matches!(routine.format(), hastings::format::Format::Fixed(_));
        let arguments: Vec<f64> = arguments.map(|x| x.to_f64()).collect();
        let numbers = |lines: Vec<String>| {
            Vec::from_iter(lines.iter().map(|line| line.parse::<f64>().unwrap()))
        };
        let expected = numbers(results("saved.json", file, &arguments).unwrap());
        for language in ["c", "rust", "python", "numpy", "js", "glsl", "hlsl"] {
            let mut request = Emit::default();
            (request.routine, request.to) =
                (Input::from_text("saved.json", file), Some(language.into()));
            // A shader has no numbers of 64 bits.
            let Ok(answer) = request.answer() else { continue };
            let text = answer.value.text().unwrap();
            let narrow = |x: &f64| routine.argument(&format!("{x:?}")).unwrap().to_f64();
            let same = |found: &Vec<f64>| {
                is_fixed && *found == expected
                    || found.iter().map(narrow).eq(expected.iter().map(narrow))
            };
            match results("-", &text, &arguments).map(numbers) {
                Ok(found) if same(&found) => compared += 1,
                found => faults.push(format!("{language}, {}: {found:?}", routine.format())),
            }
        }
    }
    assert!(faults.is_empty() && compared >= 40, "{compared}\n{}", faults.join("\n"));
}
