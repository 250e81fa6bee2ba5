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

/// A folder with a reel, and a deck whose one control word copies ten words of memory over it.
fn media() -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("a.tape"), "0,10,7\r\n1,10,8\r\n").unwrap();
    fs::write(folder.path().join("w.card"), format!("7\r\n6{:>79}\r\u{c}", "61110560100")).unwrap();
    fs::write(folder.path().join("bad.tape"), "0,10\n0,10,x\n").unwrap();
    fs::write(folder.path().join("bad.card"), "7\r\u{c}7\nX\n").unwrap();
    fs::write(folder.path().join("p.txt"), "finish;\n").unwrap();
    folder
}

fn command(folder: &tempfile::TempDir, line: &str) -> Output {
    hastings(folder.path(), &format!("datatron {line}").split(' ').collect::<Vec<_>>())
}

#[test]
fn a_reel_changes_only_where_it_is_saved() {
    let folder = media();
    let file = |name| fs::read_to_string(folder.path().join(name)).unwrap();
    let run = "run --machine 220 --deck w.card --reel 1=a.tape";
    let report = json(&command(&folder, &format!("{run} --save-reel 1=b.tape --json")));
    assert_eq!(report["halts"], serde_json::json!([{"c": "0000000000", "instructions": 2}]));
    assert_eq!([file("a.tape"), file("b.tape")], ["0,10,7\r\n1,10,8\r\n", "0,10\n1,10,8\n"]);

    let traced = command(&folder, &format!("{run} --save-reel 1=./a.tape --trace"));
    assert!(traced.stdout.starts_with(b"card  61110560100  MOW  6 0100,1,1,10"));
    assert_eq!(file("a.tape"), file("b.tape"));
}

#[test]
fn bad_media_and_options_that_would_lose_a_file_are_refused() {
    let folder = media();
    for (options, status, message) in [
        ("--deck w.card --reel 1=bad.tape", 2, "bad.tape: line 2, column 6"),
        ("--deck bad.card --reel 1=a.tape --save-reel 1=a.tape", 2, "bad.card: line 2, column 1"),
        ("--deck w.card --reel 1=a.tape --printer a.tape", 2, "named twice"),
        ("--deck w.card --reel 1=a.tape --save-reel 1=w.card", 2, "named twice"),
        ("--deck w.card --reel 1=a.tape --reel 2=blank --save-reel 2=a.tape", 2, "named twice"),
        ("--deck w.card --card-punch w.card", 2, "named twice"),
        ("--deck w.card --save-reel 1=b.tape", 2, "tape unit 1 has no reel"),
        ("--deck w.card --reel 1=blank --reel 1=a.tape", 2, "two reels"),
        ("--deck w.card --reel 11=blank", 2, "1 to 10"),
        ("--deck w.card --reel 1=a.tape --protect 1", 1, "protected reel"),
        ("--deck w.card --reel 1=formatted", 1, "10 words over a block of 100"),
    ] {
        let (code, said) = ending(&command(&folder, &format!("run --machine 220 {options}")));
        assert!(code == Some(status) && said.contains(message), "{options}: {code:?} {said}");
    }
    for (line, message) in [
        ("run --machine 205 --deck w.card", "only the 220"),
        ("balgol p.txt --compiler a.tape", "a.tape holds no sound BALGOL compiler"),
        ("balgol p.txt --compiler a.tape --save-reel 2=a.tape", "named twice"),
        ("balgol p.txt --compiler a.tape --data p.txt", "p.txt: line 1, column 1"),
    ] {
        let (code, said) = ending(&command(&folder, line));
        assert!(code == Some(2) && said.contains(message), "{line}: {code:?} {said}");
    }
    assert_eq!(fs::read(folder.path().join("a.tape")).unwrap(), b"0,10,7\r\n1,10,8\r\n");
}

#[test]
fn the_printer_and_the_punch_are_attached_only_on_request() {
    let source = "CWF B+28,12\nCWF B+28,11\nCWR T,12\nCWR T+1,11\nSPO T,1\nHLT\n\
                  T: CNST $PAPERCARD$\nB: CNST 31111111111";
    let report = json(&run("220", source, "", "--reel 1=blank --json"));
    assert_eq!([&report["printer"], &report["output"]], ["PAPER\n", "PAPER"]);
    assert_eq!(report["cards"], "CARD\n");
    assert_eq!(json(&run("220", "HLT", "", "--json")).get("printer"), None);
    assert_eq!(ending(&run("220", source, "", "")).0, Some(1));
}
