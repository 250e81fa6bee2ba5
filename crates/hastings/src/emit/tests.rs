//! Emitted code is compiled and run, and must give the interpreter's bits.

use std::fmt::Write;
use std::process::Command;

use super::Language;
use crate::format::Format;
use crate::routine::tests::{Bits, TYPES, every_operation, same, saved_fit, saved_fits};
use crate::routine::{About, Builder, Function, Routine, Type};

/// A routine, and the bits of the arguments to try it on.
pub(crate) type Case = (Routine, Vec<u64>);

/// Checks every routine in each language that has its types: C, Rust and Python for the same bits,
/// and the shaders for passing naga. Each language's compiler runs once.
pub(crate) fn assert_faithful(cases: &[Case]) {
    let folder = tempfile::tempdir().unwrap();
    let run = |command: &str| {
        let mut words = command.split(' ');
        let program = words.next().unwrap();
        let program = if program == "built" { folder.path().join(program) } else { program.into() };
        let output = Command::new(program).args(words).current_dir(&folder).output().unwrap();
        assert!(output.status.success(), "{command}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    };
    let save = |name: &str, text: String| std::fs::write(folder.path().join(name), text).unwrap();

    for language in [Language::C, Language::Rust, Language::Python] {
        let (mut code, mut calls, mut tried) = (String::new(), String::new(), Vec::new());
        let mut arguments = String::new();
        for (n, (routine, inputs)) in cases.iter().enumerate() {
            let name = format!("routine{n}");
            let Some(text) = emitted(routine, language, &name) else { continue };
            code += &text;
            calls += &call(routine, language, &name, inputs.len());
            let ty = routine.program.argument_type();
            inputs.iter().for_each(|&x| writeln!(arguments, "{}", passed(ty, x)).unwrap());
            tried.push((routine, inputs, text));
        }
        save("arguments", arguments);
        let output = match language {
            Language::C => {
                save("main.c", format!("{code}{C_DRIVER}{calls}}}\n"));
                let fused = if cfg!(target_arch = "x86_64") { "-march=native" } else { "-Wall" };
                let warnings = "-Wall -Wextra -Wpedantic -Wshadow -Werror";
                run(&format!("cc -std=gnu99 -O2 {fused} {warnings} main.c -o built -lm"));
                run("built")
            }
            Language::Rust => {
                save("code.rs", format!("#![no_std]\n{code}"));
                save("main.rs", format!("{RUST_DRIVER}{calls}}}\n"));
                run("rustc --edition 2021 -D warnings --crate-type rlib code.rs");
                run("rustc --edition 2024 --extern code=libcode.rlib main.rs -o built");
                run("built")
            }
            _ => {
                save("main.py", format!("{code}{PYTHON_DRIVER}{calls}"));
                run("python3 main.py")
            }
        };
        let mut results = output.split_whitespace();
        for (routine, inputs, text) in tried {
            let ty = routine.program.result_type();
            for &x in inputs {
                for wanted in routine.program.run(x).unwrap() {
                    let got = returned(ty, results.next().unwrap());
                    let (x, shown) = (routine.program.argument_type().show(x), ty.show(wanted));
                    assert!(same(ty, got, wanted), "{text}\nat {x}: {}, not {shown}", ty.show(got));
                }
            }
        }
    }
    cases.iter().for_each(|(routine, _)| assert_shaders_pass(routine));
}

fn emitted(routine: &Routine, language: Language, name: &str) -> Option<String> {
    let code = super::write(routine, language, Some(name), true);
    code.inspect_err(|error| assert!(error.to_string().ends_with("lacks"), "{error}")).ok()
}

fn assert_shaders_pass(routine: &Routine) {
    use naga::valid::{Capabilities, ValidationFlags, Validator};
    for language in [Language::Glsl, Language::Wgsl] {
        let Some(code) = emitted(routine, language, "routine") else { continue };
        let module = if language == Language::Wgsl {
            naga::front::wgsl::parse_str(&code).map_err(|error| error.emit_to_string(&code))
        } else {
            let shader = format!("#version 450\n{code}\nvoid main() {{}}\n");
            let parsed = naga::front::glsl::Frontend::default()
                .parse(&naga::ShaderStage::Fragment.into(), &shader);
            parsed.map_err(|error| error.emit_to_string(&shader))
        };
        let module = module.unwrap_or_else(|error| panic!("{code}\n{error}"));
        let checked = Validator::new(ValidationFlags::all(), Capabilities::all()).validate(&module);
        checked.unwrap_or_else(|error| panic!("{code}\n{error:?}"));
    }
}

/// Binary floats cross as the bits of a double, integers as their own, and decimals as text.
fn passed(ty: Type, bits: u64) -> String {
    match ty {
        _ if ty.is_float() => ty.to_f64(bits).to_bits().to_string(),
        _ if ty.is_integer() => bits.to_string(),
        _ => ty.show(bits),
    }
}

fn returned(ty: Type, text: &str) -> u64 {
    if ty.is_decimal() {
        return ty.read(text.replace("-NaN", "NaN").as_str()).unwrap();
    }
    let n: i128 = text.parse().unwrap();
    if ty.is_integer() {
        assert!(n >= ty.limits().0 && (n <= ty.limits().1 || n >> 63 == 1), "{n} is no {ty}");
        return ty.wrap(n);
    }
    let x = f64::from_bits(n as u64);
    assert!(x.is_nan() || ty.to_f64(ty.nearest(x)) == x, "{x} is no {ty}");
    ty.nearest(x)
}

fn call(routine: &Routine, language: Language, name: &str, count: usize) -> String {
    let (from, to) = (routine.program.argument_type(), routine.program.result_type());
    let two = routine.program.results().len() == 2;
    let kind = |ty: Type| if ty.is_float() { "real" } else { "whole" };
    let (get, put) = (format!("get_{}()", kind(from)), format!("put_{}", kind(to)));
    match language {
        Language::C if two => format!(
            "for (int i = 0; i < {count}; i++) {{ {} a, b; {name}({get}, &a, &b); {put}(a); {put}(b); }}\n",
            super::c::type_name(to)
        ),
        Language::C => format!("for (int i = 0; i < {count}; i++) {put}({name}({get}));\n"),
        Language::Rust => {
            let puts = if two {
                format!("{put}(y.0 as _); {put}(y.1 as _);")
            } else {
                format!("{put}(y as _);")
            };
            format!("for _ in 0..{count} {{ let y = code::{name}({get} as _); {puts} }}\n")
        }
        _ => format!("drive({name}, {count}, '{from}')\n"),
    }
}

const C_DRIVER: &str = r#"
#include <stdio.h>
static FILE *file;
typedef union { double real; unsigned long long whole; } pun;
unsigned long long get_whole(void) { unsigned long long n; return fscanf(file, "%llu", &n) == 1 ? n : 0; }
double get_real(void) { return (pun){ .whole = get_whole() }.real; }
void put_whole(unsigned long long n) { printf("%llu\n", n); }
void put_real(double x) { put_whole((pun){ .real = x }.whole); }
int main(void) {
file = fopen("arguments", "r");
"#;

const RUST_DRIVER: &str = r#"
fn main() {
let text = std::fs::read_to_string("arguments").unwrap();
let lines = std::cell::RefCell::new(text.lines());
let get_whole = || lines.borrow_mut().next().unwrap().parse::<u64>().unwrap();
let get_real = || f64::from_bits(get_whole());
fn put_whole(n: i128) { print!("{n} "); }
fn put_real(x: f64) { put_whole(x.to_bits().into()); }
"#;

const PYTHON_DRIVER: &str = r#"
import decimal, struct
lines = open("arguments")
def drive(routine, count, kind):
    for _ in range(count):
        x = next(lines)
        if kind[0] in "iu":
            x = int(x) - (kind[0] == "i") * (int(x) >> (int(kind[1:]) - 1) << int(kind[1:]))
        else:
            x = decimal.Decimal(x) if kind[0] == "d" else struct.unpack("d", struct.pack("Q", int(x)))[0]
        results = routine(x)
        for y in results if isinstance(results, tuple) else [results]:
            print(struct.unpack("Q", struct.pack("d", y))[0] if isinstance(y, float) else y)
"#;

#[test]
fn every_operation_keeps_its_bits() {
    let mut bits = Bits::new(3);
    let arguments: Vec<u64> =
        (0..200).map(|n| if n < 66 { n } else { bits.next() >> 32 }).collect();
    let programs = TYPES.into_iter().filter(|ty| !ty.is_word()).flat_map(every_operation);
    let programs = programs.filter(|program| !program.result_type().is_word());
    let routines =
        programs.map(|p| Routine::new(p, About::new("", Format::F32, Vec::new())).unwrap());
    assert_faithful(&routines.map(|routine| (routine, arguments.clone())).collect::<Vec<_>>());
}

#[test]
fn names_and_notes_stay_text() {
    let (b, x) = Builder::new(Type::F32);
    b.note("ends */ early\nint y; ??/");
    let square = b.name("float", b.mul(x, b.name("M_PI", b.like(x, 3.0))));
    b.note("joins the next line \\");
    let sum = b.name("fn", b.add(b.mul(square, x), b.name("1 <script>", b.like(x, 0.1))));
    let twice = b.name("routine0", b.fma(sum, sum, b.name("fmaf", b.neg(x))));
    let function = Function::Formula("coding: utf-7 \u{202e} ``` \\".into());
    let mut about = About::new("</script>", Format::F32, vec![function; 2]);
    about.command = Some("hastings \r\n#error\n".into());
    let routine = Routine::new(b.finish(&[twice, sum]).unwrap(), about).unwrap();
    assert!(super::routine(&routine, Language::C, None).unwrap().contains("\nvoid script(float x"));
    for name in ["", "2x", "a b", "int", "sin", "fmaf", "é"] {
        assert!(super::routine(&routine, Language::C, Some(name)).is_err(), "{name}");
    }
    let mut bits = Bits::new(4);
    assert_faithful(&[(routine, (0..200).map(|_| bits.value(Type::F32)).collect())]);
}

/// Arguments for a routine: most within its range, and if it has floats, some of every kind.
pub(crate) fn case(routine: Routine) -> Case {
    let (port, mut bits) = (routine.argument_port(), Bits::new(6));
    let (start, end) = routine.range().map_or((-1e4, 1e4), |range| range.to_f64());
    let within = |n: u32| port.nearest(start + (end - start) * (f64::from(n) / 299.0));
    let mut arguments: Vec<u64> = (0..300).map(within).collect();
    if !port.ty.is_integer() {
        arguments.extend((0..200).map(|_| bits.value(port.ty)));
    }
    (routine, arguments)
}

#[test]
fn fits_keep_their_bits() {
    let formats = ["f16", "bf16", "f32", "f64", "q15", "fixed:28", "decimal:9"];
    let mut fits: Vec<String> = formats.into_iter().flat_map(saved_fits).collect();
    fits.extend([
        saved_fits("fixed:60")[2].clone(),
        saved_fit("f32", "0", &[("1", "0", &["2"], &[])]),
    ]);
    assert_faithful(
        &fits.iter().map(|fit| case(Routine::from_json(fit).unwrap())).collect::<Vec<_>>(),
    );
}

#[test]
fn the_head_has_the_error_of_the_coefficients_in_the_code() {
    // The saved error is false. The true one is e^0.1 - 1.1, for these digits and for the doubles.
    let text = saved_fit("f64", "0", &[("0.1", "0", &["1", "1"], &[])]);
    let code = super::routine(&Routine::from_json(&text).unwrap(), Language::C, None).unwrap();
    assert!(code.contains("in exact arithmetic: 5.1710e-3 (proved)"), "{code}");

    // The double nearest to e is 1.4456e-16 short of it.
    let e = "2.71828182845904523536028747";
    let text = saved_fit("f64", "1", &[("1+1e-25", "0", &[e], &[])]).replace("\"f64\"", "null");
    let fit = crate::approximation::Approximation::from_json(&text).unwrap();
    let code = super::fit(&fit, Language::Python, None, Some("hastings fit")).unwrap();
    assert!(
        code.contains("1.4457e-16 (proved)") && code.contains("more than the fit reported"),
        "{code}"
    );
}

#[test]
fn a_shader_takes_off_the_quarter_turns_that_it_counts() {
    let request = crate::build::Request::new(crate::build::Wave::Sin, Format::F32);
    let program = request.fma(true).long_integers(false).run().unwrap().routine.program;
    let rewritten = super::guard::without_magic(&program).unwrap();
    assert_ne!(rewritten, program);
    // Beside an odd eighth of a turn, a product can round to a tie that the fused sum does not see.
    for eighths in (1..512).step_by(2) {
        let middle = Type::F32.nearest(f64::from(eighths) * std::f64::consts::FRAC_PI_4);
        for x in middle - 2..=middle + 2 {
            assert_eq!(rewritten.run(x), program.run(x), "at {}", Type::F32.show(x));
        }
    }
}

#[test]
fn the_bound_in_the_head_of_a_fit_holds_and_is_close() {
    use crate::fit::{Request, Shape};
    use crate::measure::{Effort, measure};

    // The degrees are so high that rounding is most of the error.
    for (function, interval, degree, pieces, format) in [
        ("exp(x)", "-1:1", 5, 1, "f16"),
        ("log(x)", "1:2", 3, 3, "bf16"),
        ("exp(x)", "0:1", 7, 1, "f32"),
        ("atan(x)", "0:0.9", 6, 1, "q15"),
        ("sqrt(x)", "1:4", 4, 4, "fixed:13"),
        ("cos(x)", "0.1:2", 5, 1, "decimal:4"),
        ("exp(x)", "0:1", 7, 1, "datatron205"),
    ] {
        let problem = crate::approximation::Problem::parse(function, interval).unwrap();
        let request = Request::new(problem, Shape::Degree(degree)).format(format.parse().unwrap());
        let fit = if pieces > 1 { request.pieces(pieces) } else { request }.run().unwrap();
        let mut routine = Routine::from_fit(&fit).unwrap();
        super::fit::describe(&mut routine);
        let bound = routine.proved().expect(format).absolute.to_f64();
        let seen = measure(&routine, &Effort::Quick.into(), &|_, _| {}).unwrap().absolute.to_f64();
        assert!(fit.error.upper.to_f64() < seen, "{format}: rounding adds nothing");
        assert!(seen <= bound && bound < 4.0 * seen, "{format}: {seen:e}, and {bound:e} proved");
    }
}
