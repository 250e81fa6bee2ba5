//! Every number that one slip of the hand could have turned into this one.

use crate::recover::read::{Notation, Number, StoredFormat};
use crate::text::{Slip, mends};

/// The characters after the point, and those from the first significant digit on.
fn lengths(number: &Number) -> [usize; 2] {
    let mantissa = number.written.split(['e', 'p']).next().unwrap_or_default();
    let significant = mantissa.trim_start_matches(['-', '0', '.']).replace('.', "");
    [mantissa.split_once('.').map_or(0, |parts| parts.1.len()), significant.len()]
}

/// What the number may have been, the slip, and the bits that it takes to name both.
pub(in crate::recover) fn originals(
    number: &Number,
    fellows: &[&Number],
) -> Vec<(Number, Slip, f64)> {
    // Where the other numbers are all of one length, this one was too.
    let fellows: Vec<[usize; 2]> =
        fellows.iter().filter(|other| !other.is_round()).map(|other| lengths(other)).collect();
    let is_usual = |&(way, length): &(usize, usize)| {
        let alike = fellows.iter().filter(|own| own[way] == length).count();
        length > 0 && alike >= 2 && 4 * alike >= 3 * fellows.len()
    };
    let usual = [0, 1]
        .into_iter()
        .flat_map(|way| fellows.iter().map(move |own| (way, own[way])))
        .find(is_usual);
    let is_odd =
        |number: &Number| usual.is_some_and(|(way, length)| lengths(number)[way] != length);
    let written = number.written.as_str();
    let stored = matches!(number.notation, Notation::Stored(_));
    let hexadecimal = written.contains("0x")
        || (stored && number.notation != Notation::Stored(StoredFormat::BurroughsFloat));
    let digits = if hexadecimal { "0123456789ABCDEF" } else { "0123456789" };
    let start = written.find("0x").map_or(usize::from(written.starts_with('-')), |at| at + 2);
    let mark = if hexadecimal { 'p' } else { 'e' };
    let end = written.find(mark).filter(|_| !stored).unwrap_or(written.len());
    let (head, mantissa, tail) = (&written[..start], &written[start..end], &written[end..]);
    let mends = mends(mantissa, digits, 1);
    let among_digits = |(slip, cost): (Slip, f64)| {
        let own = mends.iter().filter(|mend| mend.slip == slip);
        let texts = own.map(|mend| format!("{head}{}{tail}", mend.parts(mantissa).concat()));
        (slip, cost, texts.collect())
    };

    let mut kinds: Vec<(Slip, f64, Vec<String>)> =
        [(Slip::DigitChanged, 2.5), (Slip::DigitsSwapped, 2.5)].map(among_digits).into();
    if !stored {
        let in_length =
            [(Slip::DigitDropped, 2.5), (Slip::DigitDoubled, 3.5), (Slip::DigitAdded, 5.0)];
        kinds.extend(in_length.map(among_digits));
        let flipped = written.strip_prefix('-').map_or(format!("-{written}"), str::to_owned);
        kinds.push((Slip::Sign, 2.5, vec![flipped]));
    }
    if let Ok(exponent) = tail.get(1..).unwrap_or("").parse::<i32>() {
        let others = [-10, -3, -2, -1, 1, 2, 3, 10]
            .map(|step| exponent + step)
            .into_iter()
            .chain([-exponent]);
        kinds.push((
            Slip::Exponent,
            2.0,
            others.map(|other| format!("{head}{mantissa}{mark}{other}")).collect(),
        ));
    } else if number.notation == Notation::Decimal && !number.is_integer() {
        kinds.push((
            Slip::Exponent,
            2.5,
            (-8..=3).map(|exponent| format!("{written}e{exponent}")).collect(),
        ));
    }

    let mut originals = Vec::new();
    for (slip, cost, texts) in kinds {
        let cost = cost + libm::log2(texts.len() as f64);
        let numbers = texts.iter().filter_map(|text| number.rewritten(text));
        for original in
            numbers.filter(|original| original.value != number.value && original.float != 0.0)
        {
            // In a stored number, the sign is one bit of a digit.
            let slip = if original.value == -&number.value { Slip::Sign } else { slip };
            let oddness = 3.0
                * (f64::from(u8::from(is_odd(&original))) - f64::from(u8::from(is_odd(number))));
            originals.push((original, slip, cost + oddness));
        }
    }
    originals
}
