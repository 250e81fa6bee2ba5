//! `compare` as an audit of compiled functions, and the files that `-o` must not destroy.

#![cfg(unix)]

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::{hastings, json};

const FUNCTIONS: &str = r#"
#include <math.h>
#include <stdint.h>
#include <stdlib.h>
float bad_logf(float x) { return x <= 0 ? 7 : (float)log(x); }
float bad_expf(float x) { float y = (float)exp(x); return isinf(y) && isfinite(x) ? -y : y; }
float good_expf(float x) { return (float)exp(x); }
float nan_sinf(float x) { return x * NAN; }
float crash_expf(float x) { return x == 1 ? *(volatile float *)0 : x; }
float exit_expf(float x) { if (x == 1) exit(0); return x; }
int16_t phase_sin(uint16_t x) { double y = rint(32768 * sin(x * M_PI / 32768)); return y > 32767 ? 32767 : y; }
uint8_t percent(uint16_t x) { return x > 1020 ? 255 : x / 4; }
"#;

fn compile(folder: &Path, library: &str, source: &str) {
    fs::write(folder.join("source.c"), source).unwrap();
    let arguments = ["-shared", "-fPIC", "source.c", "-o", library, "-lm"];
    assert!(Command::new("cc").args(arguments).current_dir(folder).status().unwrap().success());
}

fn message(folder: &Path, command: &str, status: i32) -> String {
    let output = hastings(folder, &command.split(' ').collect::<Vec<_>>());
    assert_eq!(output.status.code(), Some(status), "{command}: {output:?}");
    String::from_utf8(output.stderr).unwrap()
}

#[test]
fn an_audit_lists_wrong_special_values_and_names_a_crash() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    compile(folder, "f.so", FUNCTIONS);
    let audit = |rest: &str| {
        let words: Vec<&str> = ["compare", "--json"].into_iter().chain(rest.split(' ')).collect();
        let output = hastings(folder, &words);
        (json(&output)["routines"][0].clone(), output.status.code().unwrap())
    };
    let has = |found: &serde_json::Value, wrong: [&str; 2]| {
        let listed = found["wrong_special_values"].as_array().unwrap();
        listed.iter().any(|entry| entry["found"] == wrong[0] && entry["right"] == wrong[1])
    };
    let (log, status) = audit("f.so:bad_logf --format f32 --max-error 1ulp");
    assert!(has(&log, ["7.0", "nan"]) && has(&log, ["7.0", "-inf"]) && status == 1, "{log}");
    let (exp, status) = audit("f.so:bad_expf --format f32");
    assert!(has(&exp, ["-inf", "inf"]) && status == 0, "{exp}");
    assert_eq!(exp["properties"]["monotonic"]["holds"], false);
    let (exp, status) = audit("f.so:good_expf --format f32 --max-error 0.51ulp --worst 3");
    assert!(exp["wrong_special_values"] == serde_json::json!([]) && status == 0, "{exp}");
    assert!(exp["worst"][2]["hex"]["x"].as_str().unwrap().contains("0x1."), "{exp}");
    assert_eq!(audit("f.so:good_expf --format f32 --on 1:1.01 --relative --max-error 5e-8").1, 0);
    assert_eq!(audit("f.so:good_expf --format f32 --on 1:1.01 --relative --max-error 4e-8").1, 1);
    let (nan, _) = audit("f.so:nan_sinf --format f32 --on 1:1.01");
    assert_eq!(nan["properties"]["within_one"]["holds"], false);

    let (sine, status) = audit("f.so:phase_sin --in phase16 --out q15 --max-error 0.5lsb");
    assert!(sine["misrounded"] == 0 && sine["inputs"] == 65536 && status == 0, "{sine}");
    // Of the codes up to 1020, a quarter end in 3, and an eighth are ties that should round up.
    let (steps, _) = audit("f.so:percent --in u12:0.01 --out u8:0.04 --against x");
    assert_eq!(
        (&steps["misrounded"], &steps["ulp"]["upper"]),
        (&(255 + 127).into(), &"0.75".into())
    );

    let crash = message(folder, "compare f.so:crash_expf --format f32 --on 1:1.01", 2);
    assert!(crash.contains("crash_expf crashed") && crash.contains("x = 1.0"), "{crash}");
    assert!(
        message(folder, "compare f.so:exit_expf --format f32 --on 1:1.01", 2)
            .contains("called exit")
    );
    if cfg!(target_os = "linux") {
        compile(
            folder,
            "g.so",
            "float missing(float); float my_expf(float x) { return missing(x) + 1; }",
        );
        assert!(
            message(folder, "compare g.so:my_expf --format f32", 2).contains("symbol: missing")
        );
    }
}

#[test]
fn output_spares_a_file_that_is_read_or_read_only_or_open() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, log) = (folder.path(), folder.path().join("log"));
    compile(folder, "f.so", FUNCTIONS);
    assert!(message(folder, "compare ./f.so:good_expf --format f32 -o f.so", 2).contains("twice"));

    fs::write(&log, "kept\n").unwrap();
    for path in ["/dev/stdout", "log"] {
        let mut command = Command::new(env!("CARGO_BIN_EXE_hastings"));
        command.args(["eval", "maclaurin-sin", "0", "-o", path]).current_dir(folder);
        let status = command.stdout(fs::File::options().append(true).open(&log).unwrap()).status();
        assert!(status.unwrap().success());
    }
    let mut permissions = log.metadata().unwrap().permissions();
    permissions.set_readonly(true);
    fs::set_permissions(&log, permissions).unwrap();
    assert!(message(folder, "eval maclaurin-sin 0 -o log", 2).contains("read-only"));
    assert_eq!(fs::read_to_string(&log).unwrap(), "kept\n0.0\n0.0\n");
}
