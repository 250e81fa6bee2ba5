//! Emitted code is compiled and run, and must give the interpreter's bits.

mod running;

pub(crate) use running::{Case, assert_faithful, run};
use running::{Setting, assert_faithful_in};

use super::{HalfType, Language, Options, Source};
use crate::format::Format;
use crate::routine::tests::{Bits, TYPES, every_operation, saved_fit, saved_fits};
use crate::routine::{About, Builder, Function, Program, Routine, Type, passes};

fn bare(program: Program) -> Routine {
    Routine::new(program, About::new("", Format::F32, Vec::new())).unwrap()
}

/// Every operation on every type that some language has, and programs of two arguments.
fn operations() -> Vec<Case> {
    let mut bits = Bits::new(3);
    let arguments: Vec<u64> =
        (0..200).map(|n| if n < 66 { n } else { bits.next() >> 32 }).collect();
    let programs = TYPES.into_iter().filter(|ty| !ty.is_word()).flat_map(every_operation);
    let programs = programs.filter(|program| !program.result_type().is_word());
    let mut cases: Vec<_> = programs.map(|program| (bare(program), arguments.clone())).collect();
    for ty in [Type::F16, Type::Bf16, Type::F32, Type::F64, Type::I8, Type::U32, Type::I64] {
        let (b, [y, x]) = Builder::of_two([("y", ty), ("x", ty)]);
        let results = [b.sub(y, b.mul(x, x)), b.like(x, 3.0)];
        for results in [&results[..], &results[1..]] {
            let routine = bare(b.clone().finish(results).unwrap());
            cases.push((routine, (0..200).map(|_| bits.value(ty)).collect()));
        }
    }
    cases
}

#[test]
fn every_operation_keeps_its_bits() {
    assert_faithful(&operations());
}

#[test]
#[ignore = "needs node, NumPy and clang: .ci/checks/languages runs it"]
fn every_operation_keeps_its_bits_elsewhere() {
    let settings = [Language::JavaScript, Language::NumPy].map(Setting::of);
    let clang = Setting { compiler: "clang -ffp-contract=fast", ..Setting::of(Language::C) };
    let options = Options { inline: true, ..Options::default() };
    let inline = Setting { options, compiler: "gcc -ffp-contract=off", ..Setting::of(Language::C) };
    assert_faithful_in(&operations(), &[&settings[..], &[clang, inline]].concat());
}

#[test]
fn every_16_bit_float_is_passed_as_its_bits_and_rounded_rightly() {
    let mut cases = Vec::new();
    for ty in [Type::F16, Type::Bf16] {
        let (b, x) = Builder::new(ty);
        let y = b.convert(ty, b.mul(b.convert(Type::F32, x), b.float(Type::F32, 1.5)));
        cases.push((bare(b.finish(&[y]).unwrap()), (0..1 << 16).collect()));
    }
    let options = Options { half_type: HalfType::Bits, ..Options::default() };
    assert_faithful_in(&cases, &[Setting { options, ..Setting::of(Language::C) }]);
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
    for name in ["", "2x", "a b", "int", "sin", "fmaf", "é", "signgam", "index", "printf", "PI"] {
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
    assert!(code.contains("its constants: at most 5.1710e-3 (proved)"), "{code}");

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
    let rewritten = passes::without_magic(&program).unwrap();
    assert_ne!(rewritten, program);
    // Beside an odd eighth of a turn, a product can round to a tie that the fused sum does not see.
    for eighths in (1..512).step_by(2) {
        let middle = Type::F32.nearest(f64::from(eighths) * std::f64::consts::FRAC_PI_4);
        for x in middle - 2..=middle + 2 {
            assert_eq!(rewritten.run(x), program.run(x), "at {}", Type::F32.show(x));
        }
    }
}

/// Compiles a self-test with some code, and tells whether it passes.
fn passes_self_test(test: &str, code: &str) -> bool {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in [("test.c", test), ("code.c", &format!("int nothing;\n{code}"))] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    run(
        folder.path(),
        "cc -std=c99 -O1 -Wall -Wextra -Wpedantic -Wshadow -Werror test.c code.c -o built",
    );
    let output = std::process::Command::new(folder.path().join("built")).output().unwrap();
    assert_eq!(output.status.success(), output.stdout == b"PASS\n");
    output.status.success()
}

#[test]
fn a_self_test_passes_the_code_and_fails_a_changed_one() {
    for (format, inline, right, wrong) in [
        ("f32", false, "0.75f", "0.7500001f"),
        ("f64", true, "0.75", "0.95"),
        ("bf16", false, "0.75f", "0.7578125f"),
        ("q15", false, "24576", "24577"),
    ] {
        let fit = saved_fit(format, "-0.5", &[("0.5", "0", &["0.5", "0.75", "0.25"], &[])]);
        let options = Options { inline, ..Options::default() };
        let source =
            Source::new(&Routine::from_json(&fit).unwrap(), Language::C, &options).unwrap();
        let (test, code) = (source.self_test().unwrap(), source.text());
        let changed =
            |text: &str| text.replace(&format!("C1 = {right};"), &format!("C1 = {wrong};"));
        if inline {
            assert!(passes_self_test(&test, "") && !code.contains("#pragma"), "{test}");
            assert!(!passes_self_test(&changed(&test).replace("C0 = 0.5;", "C0 = 9.0;"), ""));
        } else {
            assert!(passes_self_test(&test, &(source.header().unwrap() + code)), "{test}");
            assert!(!passes_self_test(&test, &changed(code)), "{code}");
        }
    }
}

#[test]
fn a_head_gives_the_version_an_example_and_what_fails() {
    let request = crate::build::Request::new(crate::build::Wave::Sin, Format::Fixed(15));
    let routine = request.unit(crate::routine::Unit::Turns).run().unwrap().routine;
    let head = super::head::of_function(&routine, "f", false).join("\n");
    assert!(head.contains("f(0x2000) -> 32767, which stands for 90 degrees"), "{head}");
    assert!(head.contains(env!("CARGO_PKG_VERSION")), "{head}");

    // 255.875 is the last f16 whose square is finite.
    let square =
        saved_fit("f16", "0", &[("70000", "0", &["0", "0", "1"], &[])]).replace("exp(x)", "x*x");
    let source =
        Source::new(&Routine::from_json(&square).unwrap(), Language::C, &Options::default());
    let source = source.unwrap();
    assert!(source.text().contains("every f16 x with 0 <= x <= 65504."), "{}", source.text());
    assert!(
        source.warnings()[1].starts_with("results overflow f16, first at x = 256.0"),
        "{source:?}"
    );
}

#[test]
fn arrays_and_mapped_fits_are_valid_shaders() {
    use crate::fit::{Data, Request, Shape};
    let data = Data::parse("1,2\n2,5\n4,7\n", None).unwrap();
    let data = data.mapped("log10(x)".parse().ok(), "1/(y+3)".parse().ok()).unwrap();
    let fit = Request::from_data(data, Shape::Degree(1)).unwrap().run().unwrap();
    let (function, on, step) =
        ("-x".parse().unwrap(), "0:1".parse().unwrap(), "1/4".parse().unwrap());
    for language in [Language::Glsl, Language::Wgsl] {
        running::assert_shader_passes(language, &super::fit(&fit, language, None, None).unwrap());
        for (places, format) in
            [(Some(3), None), (None, "f32".parse().ok()), (None, "q31".parse().ok())]
        {
            let stored = crate::table::Stored::new(&function, &on, &step, places, format).unwrap();
            running::assert_shader_passes(
                language,
                super::array(&stored, language, None, "").unwrap().text(),
            );
        }
    }
}
