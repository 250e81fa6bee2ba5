//! Both assemblers, in both layouts, and the tapes they make.

use datatron::Machine::{self, Burroughs220, Datatron205};
use datatron::{Stop, Word, assemble, disassemble};
use proptest::prelude::*;

use crate::{booted, printed, seeded};

fn words(machine: Machine, source: &str) -> String {
    let program = assemble(machine, source).unwrap_or_else(|error| panic!("{error}"));
    program.words().map(|(at, word)| format!("{at}:{word}")).collect::<Vec<_>>().join(" ")
}

fn fault(machine: Machine, source: &str) -> String {
    assemble(machine, source).unwrap_err().to_string()
}

/// Squares 1.5 three times.
const EASY: &str = "\
1                   380 START
1     /GO               CUB         1&
1                       LDB         2F 7
1                       CAD   X-0      7
1   1                   STA   T        7 REMARK
1                       FMU   T        7
1                       DBB         1B 7
1                   510 PTW
1               8    77 HLT
1   2                 2
1     X-0    5115
1     T
1           15 5      1       /GO
1                  3000 END
";

#[test]
fn easy_cards() {
    assert_eq!(
        words(Datatron205, EASY),
        "380:00000300381 381:00000727388 382:00000647389 383:00000127390 384:00000827390 \
         385:00000227383 386:00000030510 387:00008080077 388:00000000002 389:05115000000 \
         390:00000000000 391:15050000381"
    );
    assert_eq!(printed(Datatron205, &[], EASY), "\n+5225628906");
}

#[test]
fn a_local_label_is_defined_after_its_cards_address() {
    let cards =
        "1   1\n1   1                   BUN         1B\n1   1                   BUN         1F";
    assert_eq!(words(Datatron205, cards), "0:00000000000 1:00000200000 2:00000200002");
    let cards = "1   *A    NOP\n1   *A    BUN   A-\n1   *A    BUN   A++2\n1   A     BUN   A+2";
    assert_eq!(
        words(Burroughs220, cards),
        "0:00000010000 1:00000300000 2:00000300004 3:00000300005"
    );
}

#[test]
fn undefined_labels_then_literals_follow_the_program() {
    let cards = "\
1         HEAD  A TITLE
1         LOCN  10
1         CAD   +LATE+1             KEEPS ITS PLACE
1         ADD - -7
1         STA 8 WORK,04
1         CSA   $AB$,1230
1   ROOM  LOCN  *+6
1   LATE  F4248 1,RLO,0-1
1         SUB   +21                 THE SAME VALUE AS THE FIRST
1         LOCN  ROOM
1         FINI
";
    assert_eq!(
        words(Burroughs220, cards),
        "10:00000100015 11:10000120016 12:80410400014 13:01231110017 14:00000000000 \
         15:00000000021 16:10000000007 17:24142000000 20:80001019999 21:00000130015"
    );
    assert_eq!(assemble(Burroughs220, cards).unwrap().start(), None);
}

#[test]
fn constants_and_strings() {
    let cards =
        format!("1         CNST  -5,,60000000001,$A,B;$ X\n1{:15}${}\n1{:15}$,9", "", "Z", "");
    let blank: Vec<_> = (5..15).map(|at| format!("{at}:20000000000")).collect();
    assert_eq!(
        words(Burroughs220, &cards),
        format!(
            "0:10000000005 1:00000000000 2:60000000001 3:24123421300 4:26900000000 {} 15:00000000009",
            blank.join(" ")
        )
    );
}

#[test]
fn operands_go_to_their_control_digits() {
    for (line, word) in [
        ("FSA 5,3", "03001230005"),
        ("CFR 5", "00001180005"),
        ("STB 5,00", "00012400005"),
        ("DLB 5,62,123", "06223280005"),
        ("BZR 5,22", "02200370005"),
        ("RTF 5,17", "00170290005"),
        ("BMA 5", "00001330005"),
        ("BMA 5,3,987", "09873330005"),
        ("BMA 5,,987", "09871330005"),
        ("LSA 2", "00002430000"),
        ("PRB 5,1,8,23", "01238040005"),
        ("PRI 5,1,23,8", "01238050005"),
        ("SPO 5,12,0", "00121090005"),
        ("CWR 5,41,3", "01036610005"),
        ("F244 12,3456,7890", "01234567890"),
        ("CLT", "00007450000"),
    ] {
        assert_eq!(words(Burroughs220, line), format!("0:{word}"), "{line}");
    }
}

#[test]
fn the_free_layout_is_read_as_people_type_it() {
    let expected =
        words(Burroughs220, "1   GO    CAD - X\n1         DBB   GO,1\n1   X     CNST  5");
    for source in [
        "go: cad - x ; a remark\n\n  dbb go, 1\nx:\n  cnst 5",
        "GO\tCAD\t-\tX\n\tDBB\tGO,1\nX\tCNST\t5\n",
        "\u{feff}GO        CAD - X\r\n          DBB   GO,1\r\nX         CNST  5\r\n",
    ] {
        assert_eq!(words(Burroughs220, source), expected, "{source}");
    }
    let source = "START 20\n1: CAD - +1.5E-3@7\nDB 1B,8";
    assert_eq!(words(Datatron205, source), "20:10000647022 21:00008220020 22:04815000000");
}

#[test]
fn remarks_do_not_turn_cards_into_the_free_layout() {
    for cards in [
        "1   ***** REM   A BANNER\n1         NOP\n1         FINI",
        "          NOP\n          FINI\nTranscribed from: a listing",
    ] {
        assert_eq!(words(Burroughs220, cards), "0:00000010000", "{cards}");
    }
    let source = format!("1         CNST  ${:54}\n{:16};$\n1         FINI", "", "");
    assert!(words(Burroughs220, &source).ends_with(" 10:20000000013"));
}

#[test]
fn definitions_may_wait_on_later_ones_up_to_a_limit() {
    // Each link points the other way, so no order of trying them settles many at once.
    let chain = |links: usize| {
        let link = |n: usize| format!("L{n}: DEFN L{}+1\n", n + 1);
        let links_in_order = (0..links).step_by(2).chain((1..links).step_by(2));
        format!("NOP L0\n{}L{links}: DEFN 0", links_in_order.map(link).collect::<String>())
    };
    assert_eq!(words(Burroughs220, &chain(100)), "0:00000010100");
    assert!(fault(Burroughs220, &chain(300)).contains("limit of 100 definitions"));
}

#[test]
fn faults_have_their_line_and_column() {
    for (machine, source, message) in [
        (Burroughs220, "CLA\n  CAX 5", "line 2, column 3: the 220 has no mnemonic `CAX`"),
        (Burroughs220, "DBB 5", "line 1, column 1: `DBB` lacks an operand"),
        (Burroughs220, "CAD 5, 6, 7", "line 1, column 11: one operand too many"),
        (Burroughs220, "CAD 10000", "line 1, column 5: `10000` is not an address"),
        (Burroughs220, "A: NOP\nA: NOP", "line 2, column 1: `A` is defined twice"),
        (Burroughs220, "LOCN X\nX: NOP", "line 1, column 6: `X` is not defined"),
        (Burroughs220, "A: DEFN B\nB: DEFN A\nNOP", "is not defined"),
        (Burroughs220, "BUN A+", "line 1, column 5: `A+` is not defined"),
        (Burroughs220, "LOCN 9999\nCNST 1,2", "line 2, column 1: the program runs past"),
        (Burroughs220, "1         CNST  $OPEN", "line 1, column 17: this string is not closed"),
        (Burroughs220, "1         CAD X", "line 1, column 15: `X` is not a sign"),
        (Burroughs220, "1         HPW   5,1,1", "column 11: `HPW` is for equipment that this"),
        (Burroughs220, "1   BAND  FBGR  INPUT,T2Z1B4A", "`FBGR` is for equipment that this"),
        (Burroughs220, &"LOCN 0\nCNST ,,,,,,,,,\n".repeat(10_001), "limit of 100000 words"),
        (Datatron205, "CAD NOWHERE", "line 1, column 5: `NOWHERE` is not defined"),
        (Datatron205, &EASY.replace("5115", "51l5"), "line 11, column 16: `L` does not belong"),
        (Datatron205, &EASY.replace("    LDB", "  1 LDB"), "line 3, column 37: `2F` lies ahead"),
        (Datatron205, "", "the source makes no word"),
    ] {
        let fault = fault(machine, source);
        assert!(fault.contains(message), "{fault}");
    }
}

#[test]
fn a_listing_shows_each_word_beside_its_line() {
    let listing = assemble(Burroughs220, "; sum\nCAD +3\nCNST 1,2\nSTA X").unwrap().listing();
    let expected = "                       ; sum
0000  0 0000 10 0005   CAD +3
0001  0 0000 00 0001   CNST 1,2
0002  0 0000 00 0002
0003  0 0000 40 0004   STA X
0004  0 0000 00 0000   ; X, never defined
0005  0 0000 00 0003
";
    assert_eq!(listing, expected);
}

#[test]
fn orders_to_tape_and_cards_assemble_and_disassemble() {
    for (line, word) in [
        ("MTS  0091,145", "05140500091"),
        ("MFS  4 0091,2", "42000500091"),
        ("MLS  11", "01014500000"),
        ("MRW  4 2", "42008500000"),
        ("MDA  3,0007", "03009500007"),
        ("MTC  0005,166,9", "06169510005"),
        ("MFC  5 0005,1,0", "51000510005"),
        ("MRD  0100,1,3,8", "01308520100"),
        ("MNC  0000,2,0", "02001520000"),
        ("MRR  0100,1,3", "01300530100"),
        ("MIW  0100,1,2,34", "01234540100"),
        ("MIR  0100,1,2", "01200550100"),
        ("MOW  - 0100,1,2", "11200560100"),
        ("MOR  0100,1,2", "01200570100"),
        ("MPF  1,3", "01300580000"),
        ("MPB  2,1", "02101580000"),
        ("MPE  2", "02002580000"),
        ("MIB  0015,1", "01000590015"),
        ("MIE  0015,1", "01001590015"),
        ("CRD  0117,1", "01000600117"),
        ("CNC  0117,1,1", "01011600117"),
        ("CWR  0124,52,3,1", "02039610124"),
        ("CRF  0028,21,1", "01003620028"),
        ("CWF  0028,42", "02006630028"),
        ("CRI  0902,1", "01000640902"),
        ("CWI  0902,2", "02000650902"),
    ] {
        let (_, made) = assemble(Burroughs220, line).unwrap().words().next().unwrap();
        assert_eq!([&made.to_string(), &disassemble(Burroughs220, made)], [word, line]);
    }
    let by_field = assemble(Burroughs220, "MFS 1,2\nMFC - 1,2,3").unwrap();
    assert_eq!(Vec::from_iter(by_field.words().map(|(_, word)| word.sign())), [4, 5]);
}

fn any_word() -> impl Strategy<Value = Word> {
    let control = prop_oneof![0..10_000_u64, 0..10_u64, (0..100_u64).prop_map(|n| n * 100 + 10)];
    let address = prop_oneof![0..10_000_u64, Just(0)];
    (0..10_u8, control, 0..100_u64, address).prop_map(|(sign, control, op, address)| {
        Word::new(sign, (control * 100 + op) * 10_000 + address)
    })
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn a_disassembly_assembles_and_loads_as_the_same_words(all in prop::collection::vec(any_word(), 1..80)) {
        for machine in [Datatron205, Burroughs220] {
            let source: Vec<_> = all.iter().map(|&word| disassemble(machine, word)).collect();
            let program = assemble(machine, &(source.join("\n") + "\nFINI")).unwrap();
            prop_assert_eq!(&program.words().map(|(_, word)| word).collect::<Vec<_>>(), &all);

            let mut processor = booted(machine, &[], &program.tape());
            prop_assert_eq!(processor.run(10_000), Stop::EndOfTape);
            for address in 0..100 {
                let expected = all.get(usize::from(address)).copied().unwrap_or_default();
                prop_assert_eq!(processor.read(address), Some(expected));
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn no_text_makes_a_panic(pieces in prop::collection::vec(prop::sample::select(PIECES), 0..24)) {
        for machine in [Datatron205, Burroughs220] {
            let text = pieces.concat();
            if let Err(error) = assemble(machine, &text) {
                prop_assert!(error.help().is_some());
            }
            booted(machine, &["carriage"], &text).run(100);
        }
    }
}

const PIECES: &[&str] = &[
    "\n",
    "\r",
    " ",
    "    ",
    "1   ",
    "1         ",
    "CAD ",
    "CNST ",
    "LOCN ",
    "DEFN ",
    "FINI ",
    "START ",
    "A",
    "1F",
    ":",
    ";",
    ",",
    "+",
    "-",
    "*",
    "$",
    "@",
    "7",
    "2",
    "9999",
    ".",
    "é",
    "60000",
    "\t",
];
