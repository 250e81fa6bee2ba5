//! Words and arithmetic, against big integers.

use datatron::{Machine, Processor, Registers, Word, assemble};
use malachite_nz::integer::Integer;
use proptest::prelude::*;

use crate::seeded;

const MACHINES: [Machine; 2] = [Machine::Datatron205, Machine::Burroughs220];

fn ten_to(power: u64) -> Integer {
    (0..power).map(|_| Integer::from(10)).product()
}

/// The value of a word, in units of 10^-58.
fn value(word: Word) -> Integer {
    Integer::from(word.to_scaled().0) * ten_to(word.exponent())
}

/// A number with all but its first eight digits made zero.
fn chopped(number: Integer) -> Integer {
    let digits = number.to_string().trim_start_matches('-').len() as u64;
    let unit = ten_to(digits.saturating_sub(8));
    number / &unit * unit
}

fn normalised(exponents: std::ops::Range<u64>) -> impl Strategy<Value = Word> {
    let mantissa =
        prop_oneof![10_000_000..100_000_000_u64, 10_000_000..10_000_009_u64, Just(99_999_999)];
    (0..2_u8, exponents, mantissa).prop_map(|(sign, e, m)| Word::new(sign, e * 100_000_000 + m))
}

/// A and R as one number, after an instruction on the operand at address 1.
fn long_result(machine: Machine, line: &str, [a, r, m]: [u64; 3]) -> (Integer, Integer) {
    let mut processor = Processor::new(machine);
    processor.load(&assemble(machine, &format!("{line}\nCNST {m}")).unwrap()).unwrap();
    let mut registers = Registers::default();
    (registers.a, registers.r) = (Word::new(0, a), Word::new(0, r));
    processor.set_registers(registers);
    processor.run(1);
    let Registers { a, r, .. } = processor.registers();
    (a.magnitude().into(), r.magnitude().into())
}

proptest! {
    #![proptest_config(seeded(1000))]

    #[test]
    fn a_sum_is_chopped_before_and_after(a in normalised(45..56), m in normalised(45..56)) {
        let unit = ten_to(a.exponent().max(m.exponent()));
        let aligned = |word| value(word) / &unit * &unit;
        for machine in MACHINES {
            prop_assert_eq!(value(machine.add(a, m).a), chopped(aligned(a) + aligned(m)));
            prop_assert_eq!(value(machine.subtract(a, m).a), chopped(aligned(a) - aligned(m)));
        }
    }

    #[test]
    fn a_product_is_chopped_or_out_of_range(a in normalised(0..100), m in normalised(0..100)) {
        let exact = value(a) * value(m) / ten_to(58);
        let underflows = exact.to_string().trim_start_matches('-').len() < 8;
        for outcome in MACHINES.map(|machine| machine.multiply(a, m)) {
            prop_assert_eq!(outcome.overflow, a.exponent() + m.exponent() >= 150);
            if !outcome.overflow {
                let expected = if underflows { Integer::from(0) } else { chopped(exact.clone()) };
                prop_assert_eq!(value(outcome.a), expected);
            }
        }
    }

    #[test]
    fn a_quotient_is_chopped(a in normalised(30..70), m in normalised(30..70)) {
        for machine in MACHINES {
            let quotient = machine.divide(a, Word::ZERO, m).a;
            prop_assert_eq!(value(quotient), chopped(value(a) * ten_to(58) / value(m)));
        }
    }

    #[test]
    fn text_converts_exactly(word in normalised(0..100)) {
        prop_assert_eq!(Word::from_decimal(&word.to_decimal()), Ok(word));
        prop_assert_eq!(word.to_string().parse(), Ok(word));
        prop_assert_eq!(Ok(word.to_f64()), word.to_decimal().parse());
        prop_assert_eq!(Word::from_f64(word.to_f64()), Some(word));
    }

    #[test]
    fn a_double_rounds_to_the_nearest_word(x in -1e3..1e3_f64, power in -30..30) {
        let x = x * 10_f64.powi(power);
        prop_assert_eq!(Word::from_f64(x), Word::from_decimal(&format!("{x:.7e}")).ok());
    }
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn fixed_point_is_exact(words in prop::array::uniform3(1..10_000_000_000_u64), places in 0..20_u64) {
        let [a, r, m] = words.map(Integer::from);
        let split = |n: Integer| (&n / ten_to(10), n % ten_to(10));
        let long = &a * ten_to(10) + r;
        for machine in MACHINES {
            prop_assert_eq!(long_result(machine, "MUL 1", words), split(&a * &m));
            let shifted = long_result(machine, &format!("SRT {places}"), words);
            prop_assert_eq!(shifted, split(&long / ten_to(places)));
            let (high, low) = (&long / ten_to(20 - places), &long % ten_to(20 - places));
            let rotated = long_result(machine, &format!("SLT {places}"), words);
            prop_assert_eq!(rotated, split(low * ten_to(places) + high));
            if a < m {
                prop_assert_eq!(long_result(machine, "DIV 1", words), (&long / &m, &long % &m));
            }
        }
    }
}

#[test]
fn decimal_text_is_taken_exactly_or_refused() {
    for (text, word, back) in [
        ("1", "05110000000", "1"),
        ("-.25", "15025000000", "-0.25"),
        ("126.44910000", "05312644910", "126.4491"),
        ("1200E+3", "05712000000", "1200000"),
        ("−5e−1", "15050000000", "-0.5"),
        ("-0.0", "10000000000", "-0"),
        ("1e-51", "00010000000", "1e-51"),
        ("9.9999999e48", "09999999999", "9.9999999e48"),
    ] {
        let read = Word::from_decimal(text).unwrap();
        assert_eq!((read.to_string().as_str(), read.to_decimal().as_str()), (word, back));
    }
    for text in
        ["", ".", "1e", "1.23456789", "1e49", "9e-52", "1e9223372036854775807", "0x1", "--1"]
    {
        assert!(Word::from_decimal(text).is_err(), "{text}");
    }
    for x in [f64::NAN, f64::INFINITY, 1e49] {
        assert_eq!(Word::from_f64(x), None);
    }
}
