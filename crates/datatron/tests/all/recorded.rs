//! Against results recorded from Paul Kimpel's emulators.

#[path = "../../examples/steps/vector.rs"]
mod vector;

use datatron::{Machine, Subroutine, Word};
use serde_json::Value;

fn check_steps(machine: Machine, lines: &str, outcome: &[&str]) {
    for line in lines.lines() {
        let recorded: Value = serde_json::from_str(line).unwrap();
        let mut computed = recorded.clone();
        for field in outcome {
            computed.as_object_mut().unwrap().remove(*field).unwrap();
        }
        vector::complete(machine, &mut computed).unwrap();
        assert_eq!(computed, recorded);
    }
}

#[test]
fn the_205_matches_in_state_and_time() {
    let lines = include_str!("../data/steps-205.jsonl");
    check_steps(Machine::Datatron205, lines, &["post", "wrote", "stop", "wt"]);
}

#[test]
fn the_220_matches_in_state_and_time() {
    let lines = include_str!("../data/steps-220.jsonl");
    check_steps(Machine::Burroughs220, lines, &["after", "stop", "us"]);
}

#[test]
fn the_routines_give_the_originals_words() {
    for line in include_str!("../data/calls.csv").lines().skip(1) {
        let [name, input, output] = line.split(',').collect::<Vec<_>>()[..] else { panic!() };
        let call = Subroutine::historic(name).unwrap().call(input.parse().unwrap());
        assert_eq!(call.result.ok(), output.parse().ok(), "{line}");
    }
}

#[test]
fn the_routines_are_no_larger_than_the_originals() {
    let words = |name| Subroutine::historic(name).unwrap().words();
    assert!(words("balgol-sin") <= 56 && words("balgol-cos") <= 66 && words("balgol-sqrt") <= 45);
    assert!(words("clevite-cos") <= 31 && words("algol205-cos") <= 31);
    assert!(words("clevite-sqrt") <= 27 && words("algol205-sqrt") <= 27);
}

#[test]
fn error_exits_say_what_the_machine_did() {
    let call = |name, x| Subroutine::historic(name).unwrap().call(Word::from_decimal(x).unwrap());
    assert!(call("balgol-sin", "31415926").result.is_ok());
    for (name, x, message) in [
        ("balgol-sin", "31415927", "RESULT ILL-DEFINED FOR   SIN"),
        ("balgol-cos", "-4e7", "RESULT ILL-DEFINED FOR   COS"),
        ("balgol-sqrt", "-1", "RESULT UNDEFINED FOR     SQRT"),
        ("clevite-sqrt", "-1", "the machine halts, showing 8888"),
        ("algol205-sqrt", "-1", "the machine jumps to where there is no program"),
    ] {
        assert_eq!(call(name, x).result, Err(message.to_owned()));
    }
}
