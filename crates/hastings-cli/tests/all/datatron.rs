//! `hastings datatron`.

use std::fs;
use std::process::Output;

use crate::{hastings, json};

/// Assembles a source, and runs its tape and then `data` with some options.
fn run(machine: &str, source: &str, data: &str, options: &str) -> Output {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("p.asm"), source).unwrap();
    fs::write(folder.path().join("data.pt"), data).unwrap();
    let command =
        |line: String| hastings(folder.path(), &line.split_whitespace().collect::<Vec<_>>());
    assert!(command(format!("datatron asm --machine {machine} p.asm -o p.pt")).status.success());
    command(format!("datatron run --machine {machine} p.pt data.pt {options}"))
}

fn ending(output: &Output) -> (Option<i32>, String) {
    (output.status.code(), String::from_utf8_lossy(&output.stderr).into_owned())
}

#[test]
fn the_operator_starts_keys_switches_and_continues() {
    let source = "HLT\nKAD\nHLT\nBCS *+2,3\nHLT\nSTA X\nSPO X,1\nHLT";
    let options = "--start 1 --keyboard -42 --continue 1 --switches 3,zero-suppress --json";
    let report = json(&run("220", source, "", options));
    assert_eq!((&report["output"], &report["stop"]), (&"-0000000042 ".into(), &"halt".into()));
    assert_eq!(
        (&report["instructions"], &report["registers"]["a"]),
        (&8.into(), &"10000000042".into())
    );
}

#[test]
fn each_ending_has_its_status_and_its_cure() {
    for (machine, source, data, options, status, message) in [
        ("205", "BUN 0", "", "--limit 50", 1, "instruction limit after 50 instructions"),
        ("205", "DAD", "", "", 0, "--keyboard"),
        ("205", "HLT\nFINI", "", "", 1, "--start"),
        ("205", "HLT", "", "--switches 3", 2, "the 205 has no switch `3`"),
        ("220", "PRB 9,1", "1\r\n2A!", "", 2, "data.pt: line 2, column 3"),
        ("220", "PRB 9,2", "", "", 1, "unit 1 and unit 10"),
        ("220", "CAD 7000\nHLT", "", "", 1, "--memory"),
        ("220", "CAD 7000\nHLT", "", "--memory 8000", 0, "halted"),
        ("220", "HLT", "", "--punch -", 2, "give --punch a file"),
    ] {
        let (code, said) = ending(&run(machine, source, data, options));
        assert!(code == Some(status) && said.contains(message), "{source}: {code:?} {said}");
    }
}

#[test]
fn json_stands_alone_on_standard_output() {
    assert_eq!(json(&run("205", "HLT", "", "--trace --json"))["instructions"], 3);

    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("p.asm"), "HLT 7").unwrap();
    let arguments = ["datatron", "asm", "--machine", "220", "p.asm", "--json", "-o", "-"];
    assert_eq!(json(&hastings(folder.path(), &arguments))["words"]["0000"], "00000000007");
}
