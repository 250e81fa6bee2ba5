//! The 220's magnetic tape: its orders, and the image of a reel.

use datatron::{Processor, Reel, Stop, Word};
use proptest::prelude::*;

use crate::{loaded, numbers, seeded};

/// Runs a program with a reel on unit 3.
fn run(image: &str, source: &str) -> (Processor, Stop) {
    let mut processor = loaded(source);
    processor.mount_reel(3, Reel::from_image(image).unwrap()).unwrap();
    let stop = processor.run(1000);
    (processor, stop)
}

fn halted(image: &str, source: &str) -> Processor {
    let (processor, stop) = run(image, source);
    assert_eq!(stop, Stop::Halt, "{source}: {:?}", processor.alarm_cause());
    processor
}

/// The key of the block that some orders leave the head before.
fn next_key(image: &str, orders: &str) -> u64 {
    numbers(&halted(image, &format!("{orders}\nMNC 100,3,1\nHLT")), 100, 1)[0]
}

fn image(processor: &Processor) -> String {
    processor.reel(3).unwrap().image()
}

const KEYS: &str = "0,10,10\n0,10,20,5\n0,10,10000000030,6,0,0,0,0,0,0,0,7\n0,10,40\n0,1,10000002000\n\
                    1,10,11\n1,10,21\n1,10,31";

#[test]
fn moving_and_choosing_a_lane() {
    for (orders, key) in [
        ("MPF 3,1", 20),
        ("MPF 3,5\nMPB 3,2", 40),
        ("MPF 3,1\nMPB 3,10", 10),
        ("MPE 3\nMPB 3,2", 40),
        ("MPF 3,2\nMLS 13", 31),
        ("MPF 3,1\nMLS 13\nMLS 23", 20),
        ("MPF 3,2\nMRW 13", 11),
        ("NOP\nF424 3107,58,0", 20),
    ] {
        assert_eq!(next_key(KEYS, orders), key, "{orders}");
    }
}

#[test]
fn a_change_of_lane_keeps_the_place_on_the_reel() {
    // Lane 0's blocks begin at spaces 0 and 36, and lane 1's at 0, 16, 32 and 48.
    let reel = "0,30,1\n0,30,2\n1,10,11\n1,1\n1,10,13\n1,10,14";
    assert_eq!(next_key(reel, "MPF 3,1\nMLS 13"), 14);
    assert_eq!(next_key(reel, "MPF 3,1\nMLS 13\nMLS 3"), 2);
    assert_eq!(next_key(reel, "MPF 3,1\nMLS 13\nMPB 3,1"), 13);
    assert_eq!(next_key(reel, "MLS 13\nMPF 3,1\nMLS 3"), 2);
}

#[test]
fn a_search_goes_either_way_and_ignores_signs() {
    for (orders, key) in [
        ("MTS +30,3", 10000000030),
        ("MTS -20,3", 20),
        ("MTS +25,3", 10000000030),
        ("MPF 3,3\nMTS +10,3", 10),
        ("MPF 3,3\nMTS +15,3", 20),
        ("MTS +99,3\nMPB 3,1", 40),
        ("MTS +21,13", 21),
        // The field 91 is the tens digit.
        ("LDB +9100\nMFS +29,3", 20),
        ("LDB +9100\nMTS +29,3", 10000000030),
        ("CLB\nMFS +29,3", 10000000030),
        ("LDB +1200\nMRW 4 3", 10),
    ] {
        assert_eq!(next_key(KEYS, orders), key, "{orders}");
    }
    assert_eq!(run(KEYS, "LDB +1200\nMFS +1,3").1, Stop::ProgramAlarm);
}

#[test]
fn a_scan_looks_at_any_of_ten_words() {
    assert_eq!(next_key(KEYS, "MTC +5,3,2"), 20);
    assert_eq!(next_key(KEYS, "MTC +7,3,10"), 10000000030);
    assert_eq!(next_key(KEYS, "LDB +100\nMFC +996,3,2"), 10000000030);
    assert_eq!(next_key(KEYS, "MPF 3,2\nMTC +5,3,2\nMPB 3,1"), 40);
    assert_eq!(next_key("0,10,1\n0,10,70000000002\n0,10,3", "MTC +3,3,1"), 70000000002);
}

#[test]
fn a_read_takes_its_lengths_from_the_tape_and_may_relocate() {
    let reel = "0,11,1,80000009999,90000000005\n0,10,2";
    let read = |order| numbers(&halted(reel, &format!("LDB +3\n{order}\nHLT")), 100, 14);
    assert_eq!(read("MRD 100,3,2"), [1, 80000009999, 90000000005, 0, 0, 0, 0, 0, 0, 0, 0, 2, 0, 0]);
    assert_eq!(read("MRD 100,3,1,BMOD")[..3], [1, 2, 10000000008]);
    assert_eq!(read("MNC 100,3,1,BMOD")[..3], [1, 2, 10000000008]);
    let records = read("MRR 100,3,2");
    assert_eq!([records[0], records[1], records[12], records[13]], [1100000000, 1, 1000000000, 2]);
    assert_eq!(numbers(&halted("0,100,9", "MRR 100,3,1\nHLT"), 100, 2), [0, 9]);
}

#[test]
fn a_control_word_on_tape_is_a_call() {
    // It leaves its link in 0050, and calls 0060 + B.
    let control = "0,10,70000000001,2,3,4,5,6,7,8,9,10000500060\n0,10,77";
    let program = |order| format!("LDB +2\n{order}\nHLT\nLOCN 50\nCNST 31299999999");
    for (reel, order, p, link, stored) in [
        (control, "MRD 100,3,2", 63, 31201090002, [1, 2, 0]),
        (control, "MNC 100,3,2", 3, 31299999999, [70000000001, 2, 10000500060]),
        (control, "MRR 100,3,2", 63, 31201100002, [71000000000, 1, 9]),
        (control, "MRR 100,3,1,1", 3, 31299999999, [1000000000, 70000000001, 9]),
        ("0,1,500060", "MNC 100,3,2", 61, 31201000002, [0; 3]),
        ("0,1,500060", "MRR 100,3,2", 61, 31201000002, [0; 3]),
        ("0,10\n0,1,500060", "MOW 100,3,5,10", 61, 31201100002, [0; 3]),
    ] {
        let processor = halted(reel, &program(order));
        let words = numbers(&processor, 100, 10);
        let found = (processor.registers().p, numbers(&processor, 50, 1)[0]);
        assert_eq!((found, [words[0], words[1], words[9]]), ((p, link), stored), "{order}");
    }
    let after = "MRD 100,3,2\nLOCN 60\nMRD 200,3,1\nHLT";
    assert_eq!(numbers(&halted(control, after), 200, 1), [77]);
}

#[test]
fn writes_add_blocks_or_replace_them() {
    let data = "\nHLT\nLOCN 100\nCNST 1000000007,5\nLOCN 111\nCNST 100000000,60000000009";
    for (before, orders, after) in [
        (
            "",
            "MIW 100,3,2,11\nMLS 13\nMIW 101,3,1,1",
            "0,11,1000000007,5\n0,11,100000000,60000000009\n1,1,5\n",
        ),
        ("0,10,1", "MPE 3\nMIW 200,3,10", "0,10,1\n10*0,100\n"),
        ("", "MIR 100,3,2", "0,10,5\n0,1,60000000009\n"),
        ("3*0,10,1", "MPF 3,1\nMOW 101,3,1,10", "0,10,1\n0,10,5\n0,10,1\n"),
        ("0,10,1\n0,1,1", "MOR 100,3,2", "0,10,5\n0,1,60000000009\n"),
    ] {
        assert_eq!(image(&halted(before, &format!("{orders}{data}"))), after, "{orders}");
    }
}

#[test]
fn a_unit_is_ready_until_it_is_locked_out() {
    for (orders, taken) in [
        ("MIB 9,3", true),
        ("MIB 9,4", false),
        ("MDA 3\nMIB 9,3", false),
        ("MPE 3\nMIE 9,3", false),
    ] {
        assert_eq!(halted(KEYS, orders).registers().p == 10, taken, "{orders}");
    }
    let mut processor = loaded("MIB 9,10");
    processor.mount_reel(10, Reel::blank()).unwrap();
    assert_eq!((processor.run(9), processor.registers().p), (Stop::Halt, 10));
    assert!(processor.mount_reel(11, Reel::blank()).is_err());
}

#[test]
fn each_alarm_has_its_cause() {
    for (reel, orders, cause) in [
        ("", "MRW 4", "tape unit 4 has no reel"),
        ("", "MDA 3\nMRW 3", "locked out"),
        ("", "MIW 0,3,1,9", "block of 9 words"),
        ("", "MIR 100,3,1,2", "block of 2 words"),
        ("", "MIR +500000000,3,1", "block of 5 words"),
        ("0,4", "MRD 100,3,1", "block of 4 words"),
        ("0,4\n0,10,9", "MPF 3,1\nMTS +5,3", "block of 4 words"),
        ("0,10", "MIW 0,3,1", "needs blank tape"),
        ("0,10", "MOW 0,3,1", "100 words over a block of 10"),
        ("0,10", "MOW 0,3,2,10", "blank tape"),
        ("0,10", "MRD 100,3,2", "blank tape"),
        ("0,10", "MPF 3,2", "blank tape"),
        ("0,10", "MTS +1,3", "blank tape"),
        ("0,10", "MTC +1,3,1", "blank tape"),
        ("0,10,2", "MTS +1,3", "past the start"),
        ("45572*0,10", "MPE 3\nMIW 0,3,1,1", "no room"),
    ] {
        let (processor, stop) = run(reel, orders);
        assert_eq!(stop, Stop::MagneticTapeAlarm, "{orders}");
        assert!(processor.alarm_cause().unwrap().contains(cause), "{orders}");
    }
    let mut processor = loaded("MRD 100,1,1\nMOW 100,1,1");
    processor.mount_reel(1, Reel::formatted().protected()).unwrap();
    assert_eq!((processor.run(9), processor.instructions()), (Stop::MagneticTapeAlarm, 2));
}

#[test]
fn the_words_before_a_storage_alarm_are_transferred() {
    let (processor, stop) = run("0,10,1,2,3", "MRD 4998,3,1");
    assert_eq!((stop, numbers(&processor, 4998, 2)), (Stop::StorageAlarm, vec![1, 2]));
    let (processor, stop) = run("0,10,1,2,3", "MOW 4998,3,1,10");
    assert_eq!((stop, image(&processor).as_str()), (Stop::StorageAlarm, "0,10,0,0,3\n"));
    assert_eq!(run("", "MLS 3,5000").1, Stop::StorageAlarm);
    assert_eq!(run("", "MPE 3,5000").1, Stop::Halt);
}

#[test]
fn the_clock_counts_spaces_and_lanes() {
    let time = |orders| halted("2*0,100", orders).clock() - 100;
    assert_eq!(time("MRD 100,3,2"), 90 + 160 + 2 * 50_880 + 20_000);
    assert_eq!(time("MLS 13"), 90 + 160 + 70_000);
    assert_eq!(time("MIE 9,3"), 90 + 140);
    let mut bare = loaded("MIB 9,3");
    assert_eq!((bare.run(9), bare.clock()), (Stop::Halt, 90 + 10 + 100));
}

#[test]
fn endless_searching_meets_a_limit() {
    let mut processor = loaded("MTS +1,1\nMRW 1\nBUN 0");
    processor.mount_reel(1, Reel::formatted()).unwrap();
    assert_eq!(processor.run(u64::MAX), Stop::SearchLimit);
}

#[test]
fn an_image_is_read_however_it_was_written() {
    for (written, saved) in [
        ("\u{feff} 2 * 3 , 10 , -5 ,, 007 \r\r\n0,0\r", "0,100\n2*1,10,10000000005,0,7\n"),
        (
            "0,101,-0,-30000000001,-20000000001,991234567890123",
            "0,100,0,30000000001,30000000001,34567890123\n",
        ),
        ("0,1,5,6\n\n0,1,5", "2*0,1,5\n"),
        ("", ""),
    ] {
        assert_eq!(Reel::from_image(written).unwrap().image(), saved);
    }
    assert_eq!(Reel::formatted().image(), "6832*0,100\n0,1,1\n6832*1,100\n1,1,1\n");
}

#[test]
fn a_damaged_image_names_its_line() {
    for (image, message) in [
        ("0,10\r\n\r\n0,10,1,2x", "line 3, column 8: `2x` is not a word"),
        ("0,10,-", "line 1, column 6: `-` is not a word"),
        ("0,10,1*2", "line 1, column 6: `1*2` is not a word"),
        ("0,1,1,é", "line 1, column 7: `é` is not a word"),
        ("0*0,10", "line 1, column 1: `0` is not a repeat count"),
        ("45573*0,10", "line 1, column 1: `45573` is not a repeat count"),
        ("2*x,10", "line 1, column 3: `x` is not a lane"),
        ("0,,1", "line 1, column 3: `` is not a length"),
        ("0", "line 1, column 1: `0` has no length"),
        ("6000*0,100\n6000*0,100", "line 2, column 1: this block runs past"),
    ] {
        let fault = Reel::from_image(image).unwrap_err().to_string();
        assert!(fault.starts_with(message), "{fault}");
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn what_is_written_survives_saving_and_reads_back(
        words in prop::collection::vec(prop_oneof![Just(0), 0..100_000_000_000_u64], 10..=100),
    ) {
        let mut writer = loaded(&format!("MIW 100,3,1,{}\nHLT", words.len()));
        for (address, &word) in (100..).zip(&words) {
            writer.write(address, Word::from_digits(word)).unwrap();
        }
        writer.mount_reel(3, Reel::blank()).unwrap();
        prop_assert_eq!(writer.run(9), Stop::Halt);
        let reader = halted(&image(&writer), "MNC 300,3,1\nHLT");
        prop_assert_eq!(numbers(&reader, 300, words.len() as u16), words);
    }

    #[test]
    fn a_search_agrees_with_a_sorted_list_from_anywhere(
        keys in prop::collection::btree_set(1..60_u64, 1..9), from in 0..9_usize, sought in 1..60_u64,
    ) {
        let keys: Vec<u64> = [0].into_iter().chain(keys).chain([60]).collect();
        let reel: String = keys.iter().map(|key| format!("0,10,{key}\n")).collect();
        let orders = format!("MPF 3,{}\nMTS +{sought},3", from % (keys.len() - 1) + 1);
        prop_assert_eq!(Some(next_key(&reel, &orders)), keys.into_iter().find(|&key| key >= sought));
    }
}
