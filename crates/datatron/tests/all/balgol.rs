//! The operator's work for BALGOL, with a stand-in for the compiler.

use datatron::balgol::{self, Ending, Job, Outcome};
use datatron::{Deck, Machine, Reel, assemble};

use crate::cardatron::band;

/// A reel that loads as the compiler's does. It lists as many cards as it is told to, and then obeys
/// some more code. Its subroutine ECHO reads a card and prints it.
fn stand_in(cards: usize, code: &str) -> Reel {
    let text = "11111111112".repeat(16);
    let print = band(&text.replace('2', "3")).replace("LOCN 300", "LOCN 330");
    let source = format!(
        "MRD 100,2,3\nCWF 358,12\nCRF 328,51,RLO\nCRF 328,21\nLDB +{cards}\n\
         LIST: DBB *+2,1\nBUN REST\nSTP ECHOED\nBUN ECHO\nBUN LIST\n\
         ECHO: CRD 215,1\nCWR 215,12\nECHOED: BUN 0\n\
         SAY: CNST $OOPS$\nREST: {code}{}{print}\nLOCN 150\nFINI",
        band(&(text + "0"))
    );
    let mut memory = [0; 400];
    for (address, word) in assemble(Machine::Burroughs220, &source).unwrap().words() {
        memory[usize::from(address)] = word.digits();
    }
    let block = |words: &[u64]| {
        format!("0,100{}\n", String::from_iter(words.iter().map(|w| format!(",{w}"))))
    };
    Reel::from_image(&String::from_iter(memory.chunks(100).map(block))).unwrap()
}

/// The cards as the 220 reads them.
fn listed(deck: Deck) -> Vec<String> {
    let mut outcome = Job::new(stand_in(999, "HLT"), deck).run().unwrap();
    assert_eq!(outcome.ending, Ending::Unfinished);
    outcome.processor.take_lines(balgol::PRINTER).lines().map(str::to_owned).collect()
}

fn cards(text: &str) -> Vec<String> {
    listed(balgol::source(text).unwrap())
}

fn refusal(text: &str) -> String {
    balgol::source(text).unwrap_err().to_string()
}

#[test]
fn plain_text_is_laid_out_however_it_was_saved() {
    let expected = ["2 X = 1$", "2", "2         FINISH$", "5 1.5 2", "5SENTINEL"];
    assert_eq!(cards("X = 1;\n\n        FINISH;\n1.5 2\nSENTINEL\n"), expected);
    assert_eq!(
        cards("\u{feff}x = 1;  \r\n\r\n\tfinish;\r\n\r\n 1.5 2 * why?\r\n sentinel"),
        expected
    );
    assert_eq!(
        cards("2.. X = 1;\nCOMMENT WHY? FINISH;\nFINISH;")[..2],
        ["2 2.. X = 1$", "2 COMMENT WHY  FINISH$"]
    );
}

#[test]
fn a_long_line_goes_on_over_further_cards() {
    let sum = format!("X = {}1;", "LONGNAME + ".repeat(12));
    let laid = cards(&sum);
    assert!(laid.len() == 2 && laid.iter().all(|card| card.len() <= 72));
    assert_eq!(String::from_iter(laid.iter().map(|card| &card[1..])).trim(), sum.replace(';', "$"));

    // Text is cut at column 72 exactly, so that it gains no blanks.
    let text = format!("F(*{}*)", "ABC ".repeat(20));
    assert_eq!(cards(&text), [format!("2 {}", &text[..70]), format!("2{}", &text[70..])]);

    let numbers = "1234567.8 ".repeat(9);
    let data = balgol::source(&format!("FINISH;\n{numbers}")).unwrap();
    assert!(data.warnings()[0].to_string().starts_with("line 2, column 71: this goes on"));
    assert_eq!(
        listed(data)[1..],
        [format!("5 {}", &numbers[..69]), format!("5 {}", &numbers[..19])]
    );
}

#[test]
fn a_deck_is_taken_as_it_is() {
    let numbered = format!("{:72}DECK0001", "2 X = 1;");
    let deck = format!("777 remark\n{numbered}\n\n{:80}* A NOTE\n2finish;\n5 5 1", "2 Y = 2;");
    assert_eq!(cards(&deck), [&numbered.replace(';', "$"), "2 Y = 2$", "2FINISH$", "5 5 1"]);
}

#[test]
fn data_is_a_deck_only_if_every_line_is_a_card() {
    let data = |text| {
        let mut job = Job::new(stand_in(999, "HLT"), balgol::source("FINISH;").unwrap());
        job.data = vec![balgol::data(text).unwrap()];
        job.run().unwrap().processor.take_lines(balgol::PRINTER).split_off("2 FINISH$\n".len())
    };
    assert_eq!(data("777 A\n5 1\n5 2"), "5 1\n5 2\n");
    assert_eq!(balgol::data("5 1").unwrap().warnings().len(), 1);
    assert!(balgol::data("5 3.14159265").unwrap().warnings()[1].to_string().contains("digits"));
    assert_eq!(data("5 1\n7 2"), "5 5 1\n5 7 2\n");
    assert_eq!(data("5\n777"), "5 5\n5 777\n");
    assert_eq!(data(" 5 1 ;a b;"), "5 5 1 $A B$\n");
}

#[test]
fn what_would_be_misread_is_refused_with_its_line() {
    for (text, message) in [
        ("X = 1;\n\tIF X < 2;", "line 2, column 7: BALGOL has no character `<`"),
        ("COMMENT X: Y; X := 1;", "line 1, column 17: BALGOL has no character `:`"),
        ("FINISH;\n1\n2e-3", "line 3, column 1: `2E-3` is not a number"),
        ("FINISH;\n1,5", "line 2, column 1: `1,5` is not a number"),
        ("FINISH;\n0.5, 1.0", "line 2, column 1: `0.5,` is not a number"),
        (
            "FINISH;\n-1234567890 0.00012345678 3.14159265",
            "line 2, column 27: `3.14159265` has too",
        ),
        ("FINISH;\n9.9,48 1.0,-51 0.0,60 10.0,48", "line 2, column 23: `10.0,48` is out of"),
        (&format!("FINISH;\n{}", "0".repeat(80)), "line 2, column 1: this value is too long"),
        ("2 X = 1;\nY = 2;\n2 FINISH;", "line 2, column 1: the other lines are cards"),
        (&format!("2 X = {}1;", "1 + ".repeat(18)), "line 1, column 73: this card is read only"),
        (&format!("2 FINISH;\n5{}", " 12".repeat(30)), "line 2, column 81: this card is read only"),
        (" \n", "the source is empty"),
    ] {
        assert!(refusal(text).starts_with(message), "{}", refusal(text));
    }
}

#[test]
fn a_constant_that_the_compiler_garbles_gets_a_warning() {
    for band in ["", "2"] {
        let text =
            format!("{band} Y = 0.0012345678 + A12345.6789 + 1234567890;\n{band} P = 3.14159265;");
        let deck = balgol::source(&text).unwrap();
        assert!(deck.warnings()[0].to_string().contains("`3.14159265` has over eight"));
    }
}

#[test]
fn each_way_to_end_is_told_apart() {
    let run = |code: &str, source, restarts| {
        let mut job = Job::new(stand_in(1, code), balgol::source(source).unwrap());
        (job.restarts, job.limit) = (restarts, 10_000);
        job.run().unwrap()
    };
    let (sound, finish, stop) = ("HLT 7250,757", "HLT 9669,9669", "HLT 7310,137");
    let with_data = "FINISH;\n1";
    for (code, source, restarts, ending) in [
        (format!("{sound}\n{finish}"), "FINISH;", 0, "finished"),
        (format!("CAD +757007250\nBCS *+1,4\n{finish}"), "FINISH;", 0, "finished"),
        (format!("{sound}\n{stop}\n{finish}"), "FINISH;", 0, "stopped"),
        (format!("{sound}\n{stop}\n{finish}"), "FINISH;", 1, "finished"),
        (format!("{sound}\nCRD 215,1\nBUN *-1"), with_data, 0, "end-of-data"),
        (format!("{sound}\nCRD 215,1"), "FINISH;", 0, "no-data"),
        (format!("{sound}\nBUN *"), "FINISH;", 0, "failed"),
        (format!("{sound}\nSPO *+2,3\n{finish}\nCNST $SEGMENT ERROR$"), "FINISH;", 0, "failed"),
        ("CAD 9999".to_owned(), "FINISH;", 0, "compiler-failed"),
        ("MRD 200,2,1".to_owned(), "FINISH;", 0, "bad-compiler"),
    ] {
        assert_eq!(run(&code, source, restarts).ending.name(), ending, "{code}");
    }

    let complain = "STP ECHOED\nBUN ECHO\nCLL 201\nCAD SAY\nSTA 200\nCWR 215,12\nHLT 5250,525";
    let Outcome { ending: Ending::Rejected(Some(complaint)), .. } =
        run(complain, "2 A\n7\n2 B\n2 C", 0)
    else {
        panic!("the program is rejected with a complaint")
    };
    assert_eq!((complaint.message.as_str(), complaint.line), ("OOPS", 3));
}

#[test]
fn the_memory_grows_until_the_compiler_loads() {
    let source = || balgol::source("FINISH;").unwrap();
    let mut job =
        Job::new(stand_in(0, "CAD 7999\nCRD 215,1\nHLT 7250,757\nHLT 9669,9669"), source());
    let Outcome { ending, processor, .. } = job.run().unwrap();
    assert_eq!((ending, processor.read(8000)), (Ending::Finished, None));
    job.memory = Some(5000);
    assert_eq!(job.run().unwrap().ending, Ending::BadReel);
    assert_eq!(Job::new(Reel::blank(), source()).run().unwrap().ending, Ending::BadReel);
}
