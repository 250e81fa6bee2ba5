//! Code from `table --emit` and from a fit with maps, compiled and run.

use std::path::Path;
use std::process::Command;

fn run(folder: &Path, program: &str, arguments: &[&str]) -> String {
    let output = Command::new(program).args(arguments).current_dir(folder).output().unwrap();
    assert!(output.status.success(), "{program}: {}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

fn hastings(folder: &Path, command: &str) -> String {
    run(folder, env!("CARGO_BIN_EXE_hastings"), &command.split(' ').collect::<Vec<_>>())
}

/// The value of an expression after the code of a command, in C and in Python.
fn values(folder: &Path, command: &str, expression: &str) -> [f64; 2] {
    let c = hastings(folder, &format!("{command} --emit c --name t"));
    let main = format!(
        "#include <stdio.h>\nint main(void) {{ printf(\"%.17g\", (double){expression}); }}\n"
    );
    std::fs::write(folder.join("main.c"), c + &main).unwrap();
    run(folder, "cc", &["-std=c99", "-Wall", "-Wextra", "-Werror", "main.c", "-o", "main", "-lm"]);
    let python = hastings(folder, &format!("{command} --emit python --name t"))
        + &format!("print({expression})");
    let outputs = [
        run(folder, folder.join("main").to_str().unwrap(), &[]),
        run(folder, "python3", &["-c", &python]),
    ];
    outputs.map(|output| output.trim().parse().unwrap())
}

#[test]
fn an_array_holds_the_rounded_values_and_passes_its_audit() {
    let folder = tempfile::tempdir().unwrap();
    let (folder, table, sine) =
        (folder.path(), "table sin(x) --on 0:pi/2 --step pi/8", std::f64::consts::FRAC_PI_8.sin());
    for (option, entry, value) in [
        ("--format f32", "t[1]", f64::from(sine as f32)),
        ("--format q15", "(t[1] + t[4])", (sine * 32768.0).round() + 32767.0),
        ("--places 4", "t[1]", 0.3827),
    ] {
        let command = format!("{table} {option}");
        assert_eq!(values(folder, &command, entry), [value; 2], "{option}");
        for language in ["c", "rust", "numpy", "js", "glsl", "wgsl", "hlsl"] {
            hastings(folder, &format!("{command} --emit {language} -o array"));
            assert!(
                hastings(folder, &format!("{command} --audit array")).starts_with("All 5 entries")
            );
        }
        hastings(folder, "verify array");
    }
}

#[test]
fn the_code_of_a_mapped_fit_is_in_the_units_of_the_table() {
    let folder = tempfile::tempdir().unwrap();
    let table = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../docs/examples/resistance.csv");
    std::fs::copy(table, folder.path().join("ntc.csv")).unwrap();
    for shape in ["--powers 0,1,3", "--max-error 0.03 --format f32", "--degree 2 --pieces 3"] {
        let command = format!("fit --data ntc.csv --map-x log(x) --map-y 1/(y+273.15) {shape}");
        let found = values(folder.path(), &command, "t(10012.0)");
        assert!(found.iter().all(|celsius| (celsius - 25.0).abs() < 0.03), "{shape}: {found:?}");
    }
}

#[test]
fn a_routine_in_floating_point_keeps_its_tolerance_at_every_row() {
    let folder = tempfile::tempdir().unwrap();
    let rows: Vec<(f64, f64)> =
        (-20..=20).map(|n| f64::from(n) / 4.0).map(|x| (x, 2.0 + (x - 1.0).atan())).collect();
    let table: String = rows.iter().map(|(x, y)| format!("{x},{y:.9}\n")).collect();
    std::fs::write(folder.path().join("t.csv"), table).unwrap();
    for (tolerance, is_relative) in [("0.002", false), ("0.2%", true)] {
        let build = format!("build --data t.csv --format f32 --max-error {tolerance} -o t.json");
        assert!(hastings(folder.path(), &build).contains("fitted to the 41 points"));
        let xs: String = rows.iter().map(|(x, _)| format!(" {x}")).collect();
        let results = hastings(folder.path(), &format!("eval t.json{xs} 9"));
        let results: Vec<f64> = results.lines().map(|line| line.parse().unwrap()).collect();
        for ((x, y), result) in rows.iter().zip(&results) {
            assert!((result - y).abs() <= 0.002 * if is_relative { *y } else { 1.0 }, "at {x}");
        }
        assert_eq!(results[40], results[41]);
    }
}
