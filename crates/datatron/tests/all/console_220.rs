//! The 220's tape, keyboard, printer and alarms.

use datatron::Machine::Burroughs220;
use datatron::{Processor, Stop, assemble};

use crate::{assembled, booted, memory, printed};

/// A processor that has run a program, with this much more tape after it.
fn after_reading(source: &str, data: &str) -> (Processor, Stop) {
    let mut processor = assembled(Burroughs220, &[], source);
    processor.mount(data);
    let stop = processor.run(100);
    (processor, stop)
}

#[test]
fn a_tape_loads_however_it_was_saved() {
    let tape = "60000040400\n30090402\n\n2Sin(x\n2)=\n1        7\n60000300400";
    for tape in
        [tape, &tape.replace('\n', "\r"), &format!("\u{feff}{}\r\n", tape.replace('\n', "\r\n"))]
    {
        let mut processor = booted(Burroughs220, &["algol"], tape);
        assert_eq!(processor.run(100), Stop::Halt);
        assert_eq!(processor.take_printed(), "SIN(X)=    1000000007 ");
        assert_eq!(processor.instructions(), 4);
    }
}

#[test]
fn only_some_reads_obey_and_relocate() {
    let data = "90000009999\n2ABCDEF\n60000000000\n";
    let (processor, _) = after_reading("LDB +2\nPRD 50,1,3,9\nHLT", data);
    assert_eq!(memory(&processor, 50, 3), "10000000001 14243444546 60000000000");
    let (processor, stop) = after_reading("PRD 50,1,9,1\nNOP", data);
    assert_eq!((stop, processor.registers().p), (Stop::Halt, 1));
    assert_eq!(memory(&processor, 50, 3), "90000009999 14243444546 00000000000");
    let (processor, _) = after_reading("LDB +2\nPRI 50,1,9", "2051\n00004200507\n");
    assert_eq!((memory(&processor, 50, 1).as_str(), processor.registers().b), ("10000000205", 0));
}

#[test]
fn a_damaged_tape_names_its_line() {
    for (order, data, message) in [
        ("PRB 50,1", "1\r\n12x4\r\n", "line 2, column 3: `x` is not a digit"),
        ("PRB 50,1", "2A!", "line 1, column 3: `!` has no 220 code"),
        ("PRI 50,1,2", "0\n12", "line 2, column 2: a word read in inverse format"),
    ] {
        let (mut processor, stop) = after_reading(order, data);
        let (tape, error) = processor.damage().unwrap();
        assert!(tape == 1 && error.to_string().starts_with(message), "{error}");
        assert_eq!([stop, processor.run(1)], [Stop::PaperTapeAlarm; 2]);
    }
}

#[test]
fn a_space_after_a_number_gets_a_warning() {
    assert_eq!(Processor::new(Burroughs220).mount("2AB \n1  5\n"), None);
    let warning = Processor::new(Burroughs220).mount("1\n15 \r\n").unwrap();
    assert!(warning.to_string().starts_with("line 2, column 3"));
}

#[test]
fn alarms() {
    for (source, stop) in [
        ("PRB 50,1", Stop::EndOfTape),
        ("PRB 50,2", Stop::PaperTapeAlarm),
        ("SPO 4999,2", Stop::StorageAlarm),
        ("BUN 5000", Stop::StorageAlarm),
        ("NOP\nF424 0,52,0", Stop::MagneticTapeAlarm),
        ("NOP\nF424 0,59,0\nCWR 0,1", Stop::CardatronAlarm),
        ("NOP\nF424 0,66,0", Stop::ProgramAlarm),
    ] {
        assert_eq!(after_reading(source, "").1, stop, "{source}");
    }
    let mut processor = assembled(Burroughs220, &[], "SPO 0,0\nBUN 0");
    assert_eq!(processor.run(u64::MAX), Stop::OutputLimit);
}

#[test]
fn an_instruction_waits_through_an_overflow_stop() {
    let (mut processor, stop) = after_reading("SOH\nDIV +0\nLDB +7\nBOF 9\nLOCN 9\nHLT", "");
    assert_eq!((stop, processor.registers().b), (Stop::Overflow, 0));
    assert_eq!((processor.run(100), processor.registers().b), (Stop::Halt, 7));
}

#[test]
fn resetting_the_overflow_leaves_the_instruction_waiting() {
    let (mut processor, stop) = after_reading("SOH\nDIV +0\nLDB +7\nHLT", "");
    processor.reset_overflow();
    assert_eq!([stop, processor.run(100)], [Stop::Overflow, Stop::Halt]);
    assert_eq!(processor.registers().b, 7);
}

/// Such a word is read by instructions in memory, which must not pass for the program's start.
#[test]
fn a_word_with_a_control_sign_loads_after_another_tape_and_before_a_start_address() {
    let mut processor = assembled(Burroughs220, &[], "CNST 1,2\nFINI");
    let source = "LOCN 100\nHLT\nSPO 0,2\nSPO X,1\nHLT\nX: CNST 70000000003";
    processor.mount(&assemble(Burroughs220, source).unwrap().tape());
    processor.boot(Some(101));
    assert_eq!(processor.run(100), Stop::Halt);
    assert_eq!(processor.take_printed(), " 0000000001  0000000002 -0000000003 ");
}

#[test]
fn keyed_words_are_added() {
    let mut processor = assembled(Burroughs220, &[], "KAD\nKAD\nHLT");
    processor.key("+50").unwrap();
    assert_eq!(processor.run(100), Stop::Keyboard);
    processor.key("-8").unwrap();
    assert_eq!((processor.run(100), processor.registers().a.digits()), (Stop::Halt, 42));
    assert!(processor.key("1.5").is_err());
}

#[test]
fn numbers_and_the_printers_switches() {
    let source = "SPO X,2\nSPO X,1,3\nHLT\nX: CNST 42,30000000007";
    for (switches, expected) in [
        (&[][..], " 0000000042 -0000000007  0000000.042 "),
        (&["zero-suppress"], "         42 -0000000007         .042 "),
        (&["map-memory", "new-line"], "00000000042\n30000000007\n00000000.042\n"),
        (&["tab"], " 0000000042     -0000000007      0000000.042    "),
    ] {
        assert_eq!(printed(Burroughs220, switches, source), expected);
    }
    let wide = printed(Burroughs220, &["carriage"], "SPO 100,7\nHLT");
    assert_eq!(wide.lines().map(str::len).collect::<Vec<_>>(), [72, 12]);
}

#[test]
fn output_units_print_or_punch() {
    let source = "PWI *+2,3\nHLT\nPWR X,3,3\nHLT\nX: CNST $A^~B|$,20105020400,-1";
    assert_eq!(printed(Burroughs220, &[], source), "A\u{c}       B\n¤ -0000000001 ");
    let mut processor = Processor::new(Burroughs220);
    processor.set_switch("punch").unwrap();
    processor.load(&assemble(Burroughs220, source).unwrap()).unwrap();
    processor.run(100);
    assert_eq!(processor.take_punched(), "2A^~B|\n2?>_< \n10000000001\n");

    let mut processor = assembled(Burroughs220, &["punch"], "PWR 2,1,1\nHLT\nCNST 24135818283");
    processor.run(100);
    assert_eq!(processor.take_punched(), "2A\n123\n");
}
