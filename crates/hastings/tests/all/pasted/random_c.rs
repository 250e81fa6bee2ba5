//! Random functions in many styles, with the bugs that people make, against a real compiler.

use std::fmt::Write;
use std::process::Command;

const FUNCTIONS: u64 = 200;
const ARGUMENTS: [f64; 12] =
    [-7.25, -2.5, -1.0, -0.4375, -0.0078125, 0.0, 0.0625, 0.3125, 0.5, 1.0, 1.90625, 6.5];

/// Each piece changes `y` or `n`, or leaves early. `@T` is the type, `@F` the suffix of its
/// functions, `@C` a coefficient, `@K` a small count, `@E` an expression, and `@N` a new name.
const PIECES: &[&str] = &[
    "y = ((@C * x + @C) * x + @C) * x + @C;",
    "y = y * (@C + x * x * (@C - x * x * @C)) / (1 + x * x);",
    "y += @E;",
    "y *= @E; y -= @C;",
    "y = fma@F(y, x, @C);",
    "if (@E < @E) y = @E; else y = -y;",
    "if (x > @C) return @E;",
    "if (x < 0 && y > @C || !(n & 1)) y += @C;",
    "y = x >= @C ? y * @C : x < -1 ? @K : y;",
    "{ static const @T c[] = {@C, @C, @C, @C}; @T s = c[3]; for (int i = 2; i >= 0; --i) s = s * x + c[i]; y += s; }",
    "{ const @T c[5] = {@C, @C, @C}, *p = c; int k = sizeof c / sizeof *c; @T s = 0; do s = s * x + *p++; while (--k); y -= s; }",
    "{ static const float t[2][4] = {{@C, @C, @C, @C}, {@C, @C}}; y += t[x < 0][(int)(fabs(x) * 3) % 4]; }",
    "{ @T term = x; for (int i = 1; i < 4; i++) { term *= -x * x / ((2 * i) * (2 * i + 1)); if (i == @K) continue; y += term; } }",
    "{ @T r = x; while (r > 1.5) r -= 2; while (r < -1.5) { r += 2; n++; } y += r; }",
    "for (int i = 0; i < 6; i++) { if (y > @C) break; y += 0.25; }",
    "{ union { float f; uint32_t u; } v = { (float)x }; v.u = 0x5f3759df - ((v.u & UINT32_C(0x7fffffff)) >> 1); y += v.f < 100 ? v.f : 0; }",
    "{ float f = x; int32_t i; memcpy(&i, &f, sizeof i); n += ((i >> 23) & 255) - 127; i = (i & 0x807fffff) | 0x3f800000; memcpy(&f, &i, 4); y += f; }",
    "{ double d = y; n ^= *(1 + (int *)&d) >> 20; *(int *)&d = 0; y = d; }",
    "{ union { double d; struct { uint32_t lo, hi; } w; } v; v.w.lo = 0; v.w.hi = (1023u + (n & 3)) << 20; y *= v.d; }",
    "{ int e; y = frexp@F(y, &e); y = ldexp@F(y, e % 3); }",
    "n = (int)(x * @C * 100) / @K + n % 7; y += n;",
    "n += (short)(n * 20000 + (int)(x * 9000)) >> @K; y += (unsigned char)n * @C;",
    "y += (int64_t)(x * 65536) * 40503 >> 28;",
    "y += floor@F(x * @C + 0.5) - round(y) + ceil@F(x) * rint(x) + trunc@F(y);",
    "y = fmin@F(fmax@F(y, -@K), @E) + copysign@F(@C, x) + fmod@F(x, 0.75);",
    "y = sqrt@F(fabs@F(y) + @K) * helper_@I(x, @K);",
    "split_@I(x, &y, &n);",
    "switch ((int)floor(x) & 3) { case 0: y += @C; break; case 1: case 2: y = -y; break; default: return y + 1; }",
    "if (x < @C) goto @N; y *= @C; @L: y += 1;",
    "y += POLY(x, @C, @C) + SCALE;",
    "\n#if defined(SCALE) && ORDER > 1\ny += @C;\n#elif ORDER\ny -= @C;\n#else\ny = 0;\n#endif\n",
    // The rest are bugs.
    "y += 1 / 2 * x + @K / 3 + x * (1 / 6);",
    "y += SQUARE(x + 1);",
    "if (x > 0) if (y > @C) y = 1; else y = -1;",
    "if (x > @C); y += 1;",
    "switch (n & 1) { case 0: y += 1; case 1: y *= 2; }",
    "if (-1 < 1u) y = 0; y += (n - 3u) / 2 > 100;",
    "if (n = @K) y += n;",
    "y += 0 < x < 1;",
    "y += (n & 1 == 0) + (1 << @K + 1) + (n ^ 2) + 010;",
    "{ int whole = y > 1000 || y < -1000 || y != y ? 0 : y; y = whole; }",
    "y = (1 ? @K : 2.5) / 2 * y + (x, @C);",
    "{ @T y = @C; n += y > 0; }",
];

struct Writer {
    random: fastrand::Rng,
    number: u64,
    labels: usize,
    is_single: bool,
}

impl Writer {
    fn coefficient(&mut self) -> String {
        let value = (self.random.f64() - 0.4) * 3.0;
        let suffix =
            if self.random.u8(..4) < if self.is_single { 3 } else { 1 } { "f" } else { "" };
        match self.random.u8(..8) {
            0 => format!("({}.0{suffix} / {})", self.random.u8(1..4), self.random.u8(3..200)),
            1 => format!("0x1.{:x}p-{}{suffix}", self.random.u32(..), self.random.u8(..4)),
            2 => format!("({value:.17e}{suffix})"),
            3 => format!("(@T){value:.9}"),
            _ => format!("({value:.*}{suffix})", self.random.usize(1..12)),
        }
    }

    fn expression(&mut self, depth: u8) -> String {
        if depth == 0 {
            return self
                .random
                .choice(["x", "x", "y", "n", "@C", "@K", "-x", "(float)y"])
                .unwrap()
                .into();
        }
        let (a, b) = (self.expression(depth - 1), self.expression(depth - 1));
        match self.random.u8(..6) {
            0 => format!("({a} + {b})"),
            1 => format!("{a} - {b}"),
            2 => format!("({a}) / (2 + fabs@F({b}))"),
            3 => format!("({a} > {b})"),
            _ => format!("{a} * {b}"),
        }
    }

    fn filled(&mut self, template: &str) -> String {
        let Some((before, after)) = template.split_once('@') else { return template.into() };
        let own = match &after[..1] {
            "T" => if self.is_single { "float" } else { "double" }.into(),
            "F" => if self.is_single && self.random.u8(..5) > 0 { "f" } else { "" }.into(),
            "C" => self.coefficient(),
            "K" => self.random.u8(1..5).to_string(),
            "E" => self.expression(2),
            "I" => self.number.to_string(),
            letter => {
                self.labels += usize::from(letter == "N");
                format!("label_{}", self.labels)
            }
        };
        format!("{before}{}{}", self.filled(&own), self.filled(&after[1..]))
    }
}

fn function(number: u64) -> (String, bool) {
    let mut random = fastrand::Rng::with_seed(number);
    let is_single = random.bool();
    let heads =
        ["@T f_@I(@T x)", "static inline @T f_@I(const @T x)", "real_@I\nf_@I(x)\nreal_@I x;"];
    let head = random.choice(if is_single { &heads[..2] } else { &heads[..] }).unwrap();
    let body: Vec<&str> = (0..random.u8(2..7)).map(|_| *random.choice(PIECES).unwrap()).collect();
    let template = format!(
        "#define SCALE @C\n#define ORDER {}\n#define SQUARE(a) a * a\n\
         #define POLY(t, a, b) ((a) + (t) * (b))\ntypedef @T real_@I;\n\
         static @T helper_@I(@T t, int k) {{ return k > 1 ? t * helper_@I(t, k - 1) : @C; }}\n\
         static void split_@I(@T t, @T *rest, int *whole) {{ *whole = t; *rest += t - *whole; }}\n\
         {head}\n{{\n@T y = x; int n = @K;\nif (0) split_@I(helper_@I(x, 1), &y, &n);\n{}\nreturn y + n;\n}}\n\
         #undef SCALE\n#undef ORDER\n",
        random.u8(..3),
        body.join("\n")
    );
    (Writer { random, number, labels: 0, is_single }.filled(&template), is_single)
}

#[test]
fn random_functions_give_the_compilers_bits() {
    let functions: Vec<(String, bool)> = (0..FUNCTIONS).map(function).collect();
    let mut program =
        "#include <math.h>\n#include <stdint.h>\n#include <stdio.h>\n#include <string.h>\n"
            .to_owned();
    program.extend(functions.iter().map(|function| function.0.as_str()));
    let arguments = format!("{ARGUMENTS:?}").replace('[', "{").replace(']', "}");
    writeln!(program, "int main(void) {{ volatile double x[] = {arguments};").unwrap();
    for number in 0..FUNCTIONS {
        let count = ARGUMENTS.len();
        writeln!(
            program,
            "for (int i = 0; i < {count}; i++) printf(\"%.17g\\n\", (double)f_{number}(x[i]));"
        )
        .unwrap();
    }
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("all.c"), program + "}\n").unwrap();
    let flags = "-std=gnu11 -w -ffp-contract=off -fwrapv -fno-strict-aliasing all.c -o all -lm";
    assert!(
        Command::new("cc").args(flags.split(' ')).current_dir(&folder).status().unwrap().success()
    );
    let printed =
        String::from_utf8(Command::new(folder.path().join("all")).output().unwrap().stdout)
            .unwrap();
    let expected: Vec<f64> = printed.lines().map(|line| line.parse().unwrap()).collect();

    let mut refusals = Vec::new();
    for ((text, is_single), expected) in functions.iter().zip(expected.chunks(ARGUMENTS.len())) {
        let found = match super::results("random.c", text, &ARGUMENTS) {
            Ok(found) => found,
            Err(error) => {
                refusals.push(format!("{error}\n{text}"));
                continue;
            }
        };
        for ((found, expected), x) in found.iter().zip(expected).zip(ARGUMENTS) {
            let found = if *is_single {
                found.parse::<f32>().unwrap().into()
            } else {
                found.parse::<f64>().unwrap()
            };
            let same = found.to_bits() == expected.to_bits() || found.is_nan() && expected.is_nan();
            assert!(same, "at {x}, {found:?} and not {expected:?}:\n{text}");
        }
    }
    assert_eq!(expected.len(), functions.len() * ARGUMENTS.len());
    println!("{} of {FUNCTIONS} were refused", refusals.len());
    assert!(refusals.len() * 20 <= functions.len(), "{}", refusals.join("\n"));
}
