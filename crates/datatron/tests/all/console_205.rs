//! The 205's tape, keyboard, typewriter and switches.

use datatron::Machine::{Burroughs220, Datatron205};
use datatron::{Processor, Stop, Word, assemble};

use crate::{assembled, booted, memory, printed};

#[test]
fn a_tape_loads_however_it_was_saved() {
    let tape = "40000000200\n640203 fetch it\n30510\n80007\n77\n60000200200";
    for tape in [
        tape,
        &tape.replace('\n', "\r"),
        &format!("\u{feff}{}\r\n\u{1a}", tape.replace('\n', "\r\n")),
    ] {
        let mut processor = booted(Datatron205, &[], tape);
        assert_eq!(processor.run(100), Stop::Halt);
        assert_eq!(
            (processor.take_printed().as_str(), processor.instructions()),
            ("\n+0000000077", 5)
        );
    }
    let warning = Processor::new(Datatron205).mount("1\n64O203\n").unwrap();
    assert!(warning.to_string().starts_with("line 2, column 4"));
}

#[test]
fn sign_digits_relocate_and_execute() {
    // B becomes 100, so the read order with sign 5 loads from 0120.
    let tape = "100\n40000720000\n50000000020\n29999999950\n\n30000000001\n999912345678901\n40000080000\n5";
    let mut processor = booted(Datatron205, &[], tape);
    assert_eq!(processor.run(100), Stop::Halt);
    assert_eq!(memory(&processor, 120, 4), "00000000050 00000000000 10000000101 12345678901");
    assert_eq!((processor.registers().p, processor.registers().a.digits()), (124, 12_345_678_901));
    // Reading was still on, and the halt's address is where it goes on.
    assert_eq!(processor.run(100), Stop::EndOfTape);
    assert_eq!(memory(&processor, 0, 1), "00000000005");
}

#[test]
fn keyed_digits_follow_the_tape() {
    let mut processor = assembled(Datatron205, &[], "STC 50\nDAD\nDAD\nSTA 50\nPTR 51\nCNST 0");
    processor.key("4").unwrap();
    let first = processor.run(100);
    processor.key("58,60000080000").unwrap();
    assert_eq!((first, processor.run(100)), (Stop::EndOfTape, Stop::Halt));
    // The tape left its last word, a zero, in A.
    assert_eq!(memory(&processor, 50, 2), "00000000009 00000000008");
}

#[test]
fn a_start_address_overrides_the_tapes_ending() {
    for ending in ["", "60000080000", "60000200300"] {
        let mut processor =
            booted(Datatron205, &[], &format!("40000000300\n80001\n100000\n80002\n{ending}"));
        processor.key("3").unwrap();
        processor.boot(Some(301));
        assert_eq!(processor.run(100), Stop::Halt);
        assert_eq!((processor.registers().p, processor.registers().a.digits()), (303, 80_005));
    }
}

#[test]
fn a_start_address_waits_through_a_pause_in_the_tape() {
    let mut processor = booted(Datatron205, &[], "40000000300\n640301\n40000080301\n80007");
    processor.boot(Some(300));
    assert_eq!((processor.run(100), processor.registers().a.digits()), (Stop::Halt, 80_007));
}

#[test]
fn only_the_machines_own_addresses_and_programs_are_taken() {
    let mut processor = Processor::new(Datatron205);
    assert_eq!((processor.read(9999), processor.read(10_000)), (Some(Word::ZERO), None));
    let refusal = processor.load(&assemble(Burroughs220, "HLT").unwrap()).unwrap_err();
    assert_eq!(refusal.to_string(), "the program is for the 220");
}

#[test]
fn format_actions() {
    let typed = |switches: &[&str], orders: &str| {
        printed(Datatron205, switches, &format!("CAD -0041423503\n{orders}\nHLT"))
    };
    assert_eq!(typed(&[], "PTW 10\nPTW 803\nPTW 602"), "-0041423503 -004        -42");
    assert_eq!(typed(&[], "PTW 13"), "-0041423503100");
    assert_eq!(typed(&[], "PTWF 400\nPTW 510\nPTW 409"), "\n AB\n. AB\n");
    assert_eq!(typed(&[], "PTW 200\nPTW 2"), ".04");
    assert_eq!(typed(&["zero-suppress"], "PTW 310\nPTW 210\nPTW 2"), "   41423503.0041423503-  ");
    assert_eq!(typed(&["suppress"], "PTW 510"), "");
    let grouped = ["words-per-line=2", "lines-per-group=1"];
    assert_eq!(typed(&grouped, "PTW 10\nPTW 8010\nPTW 1"), "-0041423503 -0041423503-0\n\n");
}

#[test]
fn the_older_code_has_two_cases_and_a_backspace() {
    let source = "CAD +3067277040\nPTW 410\nCAD +0130403420\nPTW 410\nHLT";
    assert_eq!(printed(Datatron205, &["code-204"], source), "Hi) A");
}

#[test]
fn what_is_torn_off_is_not_struck_over() {
    let source = "CAD +4142430101\nPTW 410\nHLT\nCAD +0144454647\nPTW 410\nHLT";
    let mut processor = assembled(Datatron205, &["code-204"], source);
    for expected in ["123", "4567"] {
        processor.run(100);
        assert_eq!(processor.take_printed(), expected);
    }
}

#[test]
fn characters_pile_up_at_the_end_of_the_carriage() {
    let source = "CAD +1234567899\nLDB +12\nL: PTW 10\nDBB L\nPTW 4\nHLT";
    assert_eq!(printed(Datatron205, &[], source).len(), 148);
    let line = printed(Datatron205, &["carriage"], source);
    assert_eq!((line.len(), &line[110..]), (120, "+123456784"));
}

#[test]
fn the_punch_makes_a_tape_image() {
    let mut processor = assembled(Datatron205, &["punch"], "CAD -42\nPTW 510\nPTW 102\nHLT");
    processor.run(100);
    assert_eq!(processor.take_punched(), "10000000042\n 100\n");
}

#[test]
fn switches_and_stops() {
    let stop = |switches: &[&str], source| {
        let mut processor = assembled(Datatron205, switches, source);
        (processor.run(100), processor.registers().p)
    };
    assert_eq!(stop(&[], "HLT 0,8\nHLT"), (Stop::Halt, 1));
    assert_eq!(stop(&["skip"], "HLT 0,8\nHLT"), (Stop::Halt, 2));
    assert_eq!(stop(&["breakpoint=2"], "CLR 0,5\nCLR 0,6\nHLT"), (Stop::Breakpoint, 2));
    assert_eq!(stop(&["output-off"], "PTWF 0"), (Stop::OutputOff, 1));
    assert_eq!(stop(&[], "CRD\nCRI 9\nMRW\nHLT"), (Stop::Halt, 4));
    assert_eq!(stop(&[], "STC 9\nNOR 2\nASC"), (Stop::ForbiddenCombination, 3));
    assert_eq!(stop(&[], "BUN 0"), (Stop::InstructionLimit, 0));
}

#[test]
fn searches_and_external_switches() {
    let source = "CAD +5\nMSH T\nEXC +2213000000\nEXC +3000000000\nHLT\nT: CNST 4,-6,5";
    let mut processor = assembled(Datatron205, &[], source);
    processor.run(100);
    let registers = processor.registers();
    assert_eq!((registers.a.digits(), registers.r.digits()), (10_000_000_006, 6_000_000));
    assert_eq!(registers.external_switches, 0b1010);
}
