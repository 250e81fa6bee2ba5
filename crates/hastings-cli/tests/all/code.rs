//! What is promised of generated code, and the files of a project that keeps it.

use std::fs;
use std::path::Path;
use std::process::{Command, Output};

use crate::hastings;

fn run(folder: &Path, command: &str) -> Output {
    hastings(folder, &command.split(' ').collect::<Vec<_>>())
}

fn text(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).into_owned()
}

/// Each formula, the same in C, and the range that its intervals are drawn from.
const FUNCTIONS: [(&str, &str, [i32; 2]); 7] = [
    ("exp(x)", "expl(x)", [-12, 12]),
    ("log(x)", "logl(x)", [2, 12]),
    ("sqrt(x)", "sqrtl(x)", [1, 16]),
    ("sin(x)", "sinl(x)", [-6, 6]),
    ("atan(x)", "atanl(x)", [0, 8]),
    ("1/x", "1/x", [4, 24]),
    ("10^(x/20)", "powl(10,x/20)", [-160, 40]),
];

/// Each format, its C type, the value of the integer 1, its digits, and its least normal exponent.
const FORMATS: [(&str, &str, f64, i32, i32); 5] = [
    ("f32", "float", 1.0, 24, -126),
    ("f32", "float", 1.0, 24, -126),
    ("f64", "double", 1.0, 53, -1022),
    ("f16", "float", 1.0, 11, -14),
    ("fixed:20", "long long", 1.0 / 1_048_576.0, 20, 0),
];

/// Whenever `fit --max-error --emit c` exits 0, the compiled code keeps the limit against `long double`.
#[test]
fn no_fit_that_succeeds_breaks_its_promise() {
    let folder = tempfile::tempdir().unwrap();
    let mut random = fastrand::Rng::with_seed(13);
    let (mut program, mut checks, mut kept, mut refused) = (String::new(), String::new(), 0, 0);
    let draws = std::env::var("HASTINGS_DRAWS").map_or(24, |count| count.parse().unwrap());
    for n in 0..draws {
        let (formula, in_c, [least, greatest]) = FUNCTIONS[random.usize(..FUNCTIONS.len())];
        let (format, c_type, unit, digits, exponent) = FORMATS[random.usize(..FORMATS.len())];
        let start = random.i32(least..greatest);
        let end = random.i32(start + 1..=greatest.min(start + (greatest - least) / 3));
        let [start, end] = [start, end].map(|quarters| f64::from(quarters) / 4.0);
        // Near zero an f32 has a billion arguments, and a close call is settled by trying them all.
        let is_dense = format == "f32" && start <= 0.0 && end >= 0.0;
        let (start, end) = if is_dense { (end + 0.5, 2.0 * end + 1.0) } else { (start, end) };
        // Limits of a few units to some hundreds are those at which rounding decides.
        let units = 1.5 * 2_f64.powi(random.i32(0..8));
        let (size, normal) = (units * 0.5_f64.powi(digits), format!("ldexpl(1, {exponent})"));
        let (limit, allowed) = match random.usize(..3) {
            0 => (format!("{size:e}"), format!("{size:e}")),
            _ if unit < 1.0 => (format!("{units}lsb"), format!("{size:e}")),
            1 => (format!("{size:e} --relative"), format!("{size:e} * fmaxl(fabsl(f), {normal})")),
            _ => (
                format!("{units}ulp"),
                format!("ldexpl({units}, ilogbl(fmaxl(fabsl(f), {normal})) + 1 - {digits})"),
            ),
        };
        let inline = if random.bool() { " --inline" } else { "" };
        let command = format!(
            "fit {formula} --on {start}:{end} --format {format} --max-error {limit} --emit c --name f{n}{inline}"
        );
        let output = run(folder.path(), &command);
        if !output.status.success() {
            let names_build = text(&output.stderr).contains("hastings build");
            assert!(output.status.code() == Some(1) && names_build, "{command}: {output:?}");
            refused += 1;
            continue;
        }
        kept += 1;
        program += &text(&output.stdout);
        let held = if format == "f16" { "half".into() } else { format!("({c_type})") };
        checks += &format!(
            "for (int i = 0; i <= 30011; i++) {{
                const {c_type} given = {held}(({start:?}L + ({end:?}L - {start:?}L) * i / 30011) / {unit:e});
                const long double x = given * (long double){unit:e}, f = {in_c};
                if (!(fabsl(f{n}(given) * (long double){unit:e} - f) <= {allowed} + fabsl(f) * 2 * LDBL_EPSILON)) {{
                    printf(\"{command} at %La\\n\", x);
                    break;
                }}
            }}\n"
        );
    }
    assert!(kept >= draws / 2 && refused > 0, "{kept} were kept and {refused} refused");
    let includes = "#include <float.h>\n#include <math.h>\n#include <stdio.h>\n\
        float half(float x) { int e = ilogbf(fmaxf(fabsf(x), 0x1p-14f)) - 10; return ldexpf(rintf(ldexpf(x, -e)), e); }\n";
    fs::write(
        folder.path().join("main.c"),
        format!("{program}{includes}int main(void) {{\n{checks}}}\n"),
    )
    .unwrap();
    let native = if cfg!(target_arch = "x86_64") { "-march=native" } else { "-Wall" };
    let compiled = Command::new("cc")
        .args(["-O2", native, "main.c", "-o", "main", "-lm"])
        .current_dir(&folder)
        .output()
        .unwrap();
    assert!(compiled.status.success(), "{}", text(&compiled.stderr));
    let broken = Command::new(folder.path().join("main")).output().unwrap();
    assert_eq!((text(&broken.stdout).as_str(), broken.status.code()), ("", Some(0)));
}

#[test]
fn without_code_a_fit_is_as_before_but_warns() {
    let fit = "fit sqrt(x) --on 0.25:1 --max-error 2^-15 --format q15";
    let output = run(Path::new("."), fit);
    assert!(
        output.status.success() && text(&output.stderr).contains("with rounding"),
        "{output:?}"
    );
}

#[test]
fn kept_files_are_verified_wherever_they_were_written() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let fit = "fit exp(x) --on 0:1 --degree 3 --format f32 --emit c --name f";
    assert!(run(folder, &format!("{fit} -o f.c --header=f.h --self-test test.c")).status.success());
    let code = fs::read_to_string(folder.join("f.c")).unwrap();
    assert_eq!(code, text(&run(folder, fit).stdout));
    fs::write(folder.join("windows.c"), code.replace('\n', "\r\n")).unwrap();
    fs::write(folder.join("old.c"), code.replace(env!("CARGO_PKG_VERSION"), "0.0.9")).unwrap();
    let output = run(folder, "verify f.c f.h test.c windows.c old.c");
    assert!(output.status.success(), "{output:?}");

    fs::write(folder.join("edited.c"), code.replace("* x +", "* x -")).unwrap();
    let output = run(folder, "verify f.h edited.c");
    assert!(output.status.code() == Some(1) && text(&output.stdout).contains("edited.c differs"));

    // A head is a request and no more: it cannot make `verify` write.
    fs::write(
        folder.join("writes.c"),
        code.replace("--name f", "--name f -o made.c --header made.h"),
    )
    .unwrap();
    run(folder, "verify writes.c");
    assert!(!folder.join("made.c").exists() && !folder.join("made.h").exists());
    fs::write(folder.join("loads.c"), "//     hastings compare libm.so.6:expf\n").unwrap();
    assert_eq!(run(folder, "verify loads.c").status.code(), Some(2));
}

#[test]
fn an_edited_fit_to_a_table_loses_its_claim() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    fs::write(folder.join("t.csv"), "x,y\n0,1\n1,2.1\n2,2.9\n3,4.2\n").unwrap();
    assert!(run(folder, "fit --data t.csv --degree 1 --format f32 -o t.json").status.success());
    assert!(text(&run(folder, "emit t.json --to c").stdout).contains("exhaustive"));
    let mut fit: serde_json::Value =
        serde_json::from_slice(&fs::read(folder.join("t.json")).unwrap()).unwrap();
    fit["coefficients"][0] = "5".into();
    fs::write(folder.join("t.json"), fit.to_string()).unwrap();
    let output = run(folder, "emit t.json --to c");
    assert!(
        !text(&output.stdout).contains("exhaustive") && text(&output.stderr).contains("changed"),
        "{output:?}"
    );
}
