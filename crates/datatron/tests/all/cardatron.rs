//! The 220's card reader, card punch and line printer.

use datatron::{Deck, Device, Processor, Stop, Typeface};

use crate::{loaded, numbers};

/// Assembly for a band at 0300 to 0328: its digits from the first, filled out with threes.
pub fn band(digits: &str) -> String {
    let backwards: Vec<char> = format!("{digits:3<319}").chars().rev().collect();
    let words = backwards.chunks(11).map(|word| format!("CNST {}\n", String::from_iter(word)));
    format!("\nLOCN 300\n{}", String::from_iter(words))
}

/// A band-6 card with these words at its right-hand end.
fn words_card(first: char, words: &str) -> String {
    format!("{first}{:>79}\n", words.replace(' ', ""))
}

fn reading(deck: &str, source: &str) -> (Processor, Stop) {
    let mut processor = loaded(source);
    processor.stack_deck(1, &Deck::from_image(deck).unwrap()).unwrap();
    let stop = processor.run(100);
    (processor, stop)
}

/// The two words that a band makes of a card which ends with this text.
fn through(digits: &str, text: &str) -> Vec<u64> {
    let (processor, stop) =
        reading(&format!("3{text:>79}"), &format!("CRF 328,31\nCNC 101,1\nHLT{}", band(digits)));
    assert_eq!(stop, Stop::Halt);
    numbers(&processor, 100, 2)
}

#[test]
fn a_band_makes_words_of_columns() {
    let text = "11111111112";
    assert_eq!(through(&format!("{text}{text}0"), "a.)+$*-/,("), [24103041013, 21420212324]);
    assert_eq!(through(&format!("{text}{text}0"), "=@{!`:|}~?"), [23334405081, 28285868700]);
    // The second word is lost unless a third has begun.
    assert_eq!(through(&format!("{text}{text}"), "ABCDEFGHIJ"), [0, 24647484951]);
    // A zone becomes a sign without its 4: J is 1 with a minus over it.
    let signed = "1300000000110";
    assert_eq!(through(signed, "J7")[1], 11000000007);
    assert_eq!(through(signed, "A7")[1], 1000000007);
    // Column 1 is taken again and again.
    assert_eq!(through(&format!("{}{text}0", "3".repeat(158)), "")[1], 28383838383);
}

#[test]
fn band_6_delivers_fourteen_words() {
    let card = format!("612{}", (1..=7).map(|n| n.to_string().repeat(11)).collect::<String>());
    let filled = format!("CNC 113,1\nHLT\nLOCN 99\nCNST {}", ["9"; 15].join(","));
    let words = numbers(&reading(&card, &filled).0, 99, 15);
    assert_eq!(words[..9], [9, 0, 0, 0, 0, 0, 0, 612, 11111111111]);
    assert_eq!(words[14], 77777777777);
}

#[test]
fn a_control_word_ends_the_card_and_is_executed() {
    let card = words_card('6', "00000000001 70000300040 90000000005");
    let (processor, _) = reading(&card, "LDB +2\nCRD 100,1,BMOD");
    assert_eq!(numbers(&processor, 98, 3), [0, 0, 10000000007]);
    assert_eq!((processor.registers().p, processor.instructions()), (43, 4));
}

#[test]
fn a_deck_boots_and_addresses_wrap_to_the_top_of_memory() {
    let deck = "7 a remark\n".to_owned()
        + &words_card('6', "61000600000")
        + &words_card('6', "60000304999 01234005678 00000000000");
    let mut processor = loaded("NOP");
    processor.stack_deck(1, &Deck::from_image(&deck).unwrap()).unwrap();
    processor.boot_from_cards(None);
    assert_eq!((processor.run(1), processor.latest_is_from_card()), (Stop::InstructionLimit, true));
    assert_eq!((processor.run(9), processor.halt_code()), (Stop::Halt, Some(1234005678)));
    assert_eq!((processor.instructions(), processor.latest_is_from_card()), (3, false));
}

#[test]
fn lockout_keeps_a_card_and_a_crf_can_throw_it_away() {
    for (first, orders, read) in [
        ('6', "CRD 100,1", 2),
        ('6', "CRD 100,1,RLO", 1),
        ('6', "CRF 328,11", 1),
        ('6', "CRF 328,11,RLO\nCRF 328,21", 2),
        ('=', "CRD 100,1", 1),
        ('=', "CRD 100,1\nCRD 100,1", 2),
        ('}', "CRF 328,11\nCRF 328,11", 2),
        ('7', "NOP", 2),
        ('"', "CRD 100,1", 2),
    ] {
        let deck = words_card(first, "1") + &words_card('6', "2") + &words_card('6', "3");
        let (processor, _) = reading(&deck, &format!("{orders}\nCRD 200,1\nHLT"));
        assert_eq!(numbers(&processor, 200, 1), [read], "{first} {orders}");
    }
}

#[test]
fn a_read_waits_for_cards_and_then_goes_on() {
    let (mut processor, stop) = reading("7", "LDB +5\nCRD - 100,1\nHLT");
    assert_eq!([stop, processor.run(9)], [Stop::EndOfCards; 2]);
    processor.stack_deck(1, &Deck::from_image(&words_card('6', "42")).unwrap()).unwrap();
    assert_eq!((processor.run(9), processor.instructions()), (Stop::Halt, 3));
    assert_eq!(numbers(&processor, 105, 1), [42]);
}

#[test]
fn interrogations_and_alarms() {
    for (deck, taken) in [("5", true), ("7\n`", true), ("", false), ("X", false)] {
        assert_eq!(reading(deck, "CRI 9,1").0.registers().p == 10, taken, "{deck}");
    }
    for order in ["CRD 0,2", "CRF 28,12", "CRI 0,0", "CWR 0,11", "CWF 28,11", "CWI 0,1"] {
        let (processor, stop) = reading("6", order);
        assert_eq!(stop, Stop::CardatronAlarm);
        assert!(processor.alarm_cause().unwrap().starts_with("nothing is attached"));
    }
    assert_eq!(reading("6", "CRD 5000,1").1, Stop::StorageAlarm);
    assert_eq!(reading("6", "CRF 5000,11").1, Stop::StorageAlarm);
    assert_eq!(written(Device::Printer, "CWI *+2,4\nHLT\nCWR 0,14", "", "0"), "\n");
}

#[test]
fn a_card_without_a_band_names_its_line() {
    for (deck, cards, line) in
        [("6\r\n7\r\n\r\n6", 1, 3), ("6\u{c}6\r\u{c}6\rx", 3, 2), ("6\u{c}\n", 1, 1)]
    {
        let (processor, stop) = reading(deck, "CRD 100,1\nBUN 0");
        assert_eq!((stop, processor.instructions()), (Stop::CardatronAlarm, 2 * cards + 1));
        assert_eq!(processor.deck_damage().unwrap().1.place().unwrap().line, line);
    }
    assert_eq!(reading("6\u{c}", "CRD 100,1\nBUN 0").1, Stop::EndOfCards);
}

#[test]
fn what_a_card_cannot_hold_gets_a_warning() {
    let deck = format!("7 free?\n2 {:100}\n2\tX\n2 [\n2{:>85}", "A", "B");
    let deck = Deck::from_image(&deck).unwrap();
    let places = deck.warnings().iter().map(|warning| warning.to_string()[..18].to_owned());
    assert_eq!(Vec::from_iter(places), ["line 3, column 2: ", "line 5, column 81:"]);
    assert!(Deck::from_image(&"\n".repeat(500_001)).is_err());
}

/// What some orders write on unit 4, through a band 2, from words that start at 0100.
fn written_in(
    typeface: Typeface,
    device: Device,
    orders: &str,
    digits: &str,
    words: &str,
) -> String {
    let mut processor =
        loaded(&format!("CWF 328,24\n{orders}\nHLT\nLOCN 100\nCNST {words}{}", band(digits)));
    processor.attach(4, device, typeface).unwrap();
    assert_eq!(processor.run(100), Stop::Halt);
    processor.take_lines(4)
}

fn written(device: Device, orders: &str, digits: &str, words: &str) -> String {
    written_in(Typeface::Algol, device, orders, digits, words)
}

#[test]
fn a_band_makes_columns_of_words() {
    let text = "11111111113".repeat(2);
    let line = |digits, words| written(Device::Printer, "CWR 101,24", digits, words);
    assert_eq!(line(&text, "$(A+B)=9.*$"), "(A+B)=9.*\n");
    let commercial =
        written_in(Typeface::Commercial, Device::Printer, "CWR 101,24", &text, "$(A+B)=$");
    assert_eq!(commercial, "%A&B¤#\n");
    assert_eq!(line("11111111113", "0,20116607599"), "A$0NR\n");
    // A zone from the band blanks a zero, and a 2 shows it.
    assert_eq!(line("101010", "0,105"), "1 5\n");
    assert_eq!(line("2200122", "0,90105"), "90 05\n");
    // The sign digit is the zone of the last digit here.
    let signed = "13333333331";
    let signs = |order, word| written(Device::Printer, order, signed, word);
    assert_eq!([signs("CWR 100,24", "-3"), signs("CWR 100,24", "-0")], ["L\n", "-\n"]);
    assert_eq!([signs("CWR 100,24", "3"), signs("CWR 100,24", "0")], ["3\n", "\n"]);
    assert_eq!([signs("CWR 100,24,0,1", "3"), signs("CWR 100,24,0,1", "0")], ["C\n", "+\n"]);
}

#[test]
fn a_line_keeps_120_positions_and_a_card_80() {
    let digits = "2".repeat(132);
    let words = "12345678901";
    let line = written(Device::Printer, "CWR 111,24", &digits, words);
    assert_eq!(line, format!("{words:0<120}\n"));
    let card = written(Device::CardPunch, "CWR 111,24,3", &digits, words);
    assert_eq!(card, format!("{words:0<80}\n"));
}

#[test]
fn the_carriage_control_moves_the_paper() {
    for (controls, paper) in [
        ("08", "1\n1\n"),
        ("442", "1\n\n1\n1\n"),
        ("2066", "1\n\n1\n\n1\n\n\n1\n"),
        ("3257", "^1\n1\n^1\n^1\n"),
        ("2191", "1\n1\n^1\n^1\n"),
        ("1394", "1\n^1\n1\n^\n1\n"),
    ] {
        let orders: Vec<_> = controls.chars().map(|c| format!("CWR 100,24,{c}")).collect();
        let printed = written(Device::Printer, &orders.join("\n"), "2", "1");
        assert_eq!(printed.replace('\u{c}', "^"), paper, "{controls}");
    }
}

#[test]
fn a_unit_works_while_the_processor_runs_on() {
    let mut processor = loaded("CWR 0,14\nNOP\nCWR 0,14\nHLT");
    processor.attach(4, Device::Printer, Typeface::Algol).unwrap();
    processor.run(9);
    assert_eq!(processor.clock(), 90 + 8000 + 400_000 + 8000 + 100);
    assert_eq!(reading("6\n6", "CRD 99,1\nCRD 99,1\nHLT").0.clock(), 2 * 258_000 + 100);
}

#[test]
fn endless_printing_meets_the_output_limit() {
    let mut processor = loaded(&format!("CWF 328,14\nCWR 100,14\nBUN 1{}", band(&"2".repeat(120))));
    processor.attach(4, Device::Printer, Typeface::Algol).unwrap();
    assert_eq!(processor.run(u64::MAX), Stop::OutputLimit);
}
