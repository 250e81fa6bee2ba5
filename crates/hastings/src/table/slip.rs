//! The likeliest way in which a wrong entry came about.

use crate::real::{Exact, Rounding};
use crate::text::{Slip, is_number, mends};

/// Letters that a scanner or a typist puts in place of a digit.
const LOOK_ALIKES: [(&str, char); 6] =
    [("OoQD", '0'), ("lI|i", '1'), ("Zz", '2'), ("Ss", '5'), ("Gb", '6'), ("B", '8')];

/// What is known of a wrong entry.
pub(super) struct Evidence<'a> {
    pub found: &'a Exact,
    /// The places that it was written with.
    pub found_places: i64,
    pub right: &'a Exact,
    pub places: i64,
    /// The value cut off after `places`.
    pub truncated: Option<&'a Exact>,
    /// The right values of the rows above and below.
    pub neighbours: [Option<&'a Exact>; 2],
}

/// Why a cell is not a number.
pub(super) fn unreadable(cell: &str) -> String {
    let alike = |letter| LOOK_ALIKES.iter().find(|(letters, _)| letters.contains(letter));
    let mended: String =
        cell.chars().map(|letter| alike(letter).map_or(letter, |alike| alike.1)).collect();
    let is_misread = cell.contains(|letter: char| letter.is_ascii_digit()) && is_number(&mended);
    match cell.chars().find_map(|letter| Some((letter, alike(letter)?.1))) {
        _ if cell.is_empty() => "left blank".to_owned(),
        Some((letter, digit)) if is_misread => format!("letter {letter} for the digit {digit}"),
        _ => "not a number".to_owned(),
    }
}

/// A miss of so many units of the last place, in words.
pub(super) fn off_by(units: &Exact) -> String {
    let side = if units.is_negative() { "low" } else { "high" };
    let size = units.abs().round_to_digits(6, Rounding::Nearest);
    let plural = if size == Exact::ONE { "" } else { "s" };
    format!("too {side} by {size} unit{plural} of the last place")
}

fn digits(value: &Exact, places: i64) -> String {
    value.abs().to_fixed(places.max(0) as u32, Rounding::Nearest).replace('.', "")
}

impl Evidence<'_> {
    pub fn slip(&self) -> String {
        let units = (self.found - self.right) * Exact::power_of_ten(self.places);
        self.in_the_whole().or_else(|| self.in_the_digits()).unwrap_or_else(|| off_by(&units))
    }

    fn in_the_whole(&self) -> Option<String> {
        let leading = |value: &Exact| Some(value * Exact::power_of_ten(-value.log10_floor()?));
        let slip = if *self.found == -self.right {
            "wrong sign"
        } else if leading(self.found) == leading(self.right) {
            "decimal point misplaced"
        } else if self.truncated == Some(self.found) && self.found_places == self.places {
            "cut off instead of rounded"
        } else {
            return None;
        };
        Some(slip.to_owned())
    }

    fn in_the_digits(&self) -> Option<String> {
        let (found, right) =
            (digits(self.found, self.found_places), digits(self.right, self.places));
        let is_right = |[before, meant, after]: [&str; 3]| {
            right.strip_prefix(before).and_then(|rest| rest.strip_suffix(after)) == Some(meant)
        };
        let mut mends = mends(&found, "0123456789", 2).into_iter();
        let mend = mends.find(|mend| found != right && is_right(mend.parts(&found)));
        let slip = mend.as_ref().map(|mend| (mend.slip, &found[mend.span.clone()], &mend.meant));
        let copied = self.neighbours.iter().position(|value| *value == Some(self.found));
        Some(match (slip, copied) {
            (Some((Slip::DigitsSwapped, written, meant)), _) => {
                format!("digits {} and {} transposed", &meant[..1], &written[..1])
            }
            (_, Some(side)) => format!("the value of the row {}", ["above", "below"][side]),
            (Some((Slip::DigitChanged, written, meant)), _) => {
                format!("digit {written} for {meant}")
            }
            (Some((Slip::DigitDropped, _, meant)), _) => format!("digit {meant} dropped"),
            (Some((Slip::DigitDoubled, written, _)), _) => format!("digit {written} doubled"),
            (Some((_, written, _)), _) => format!("digit {written} inserted"),
            (None, None) => return None,
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_slip_is_named() {
        let exact = |text: &str| text.parse::<Exact>().unwrap();
        let (right, truncated, above) = (exact("0.17365"), exact("0.17364"), exact("0.15643"));
        for (found, slip) in [
            ("-0.17365", "wrong sign"),
            ("1.7365", "decimal point misplaced"),
            ("0.17364", "cut off instead of rounded"),
            ("0.17635", "digits 3 and 6 transposed"),
            ("0.15643", "the value of the row above"),
            ("0.17865", "digit 8 for 3"),
            ("0.1765", "digit 3 dropped"),
            ("0.177365", "digit 7 doubled"),
            ("0.174365", "digit 4 inserted"),
            ("0.17358", "too low by 7 units of the last place"),
        ] {
            let evidence = Evidence {
                found: &exact(found),
                found_places: found.split_once('.').unwrap().1.len() as i64,
                right: &right,
                places: 5,
                truncated: Some(&truncated),
                neighbours: [Some(&above), None],
            };
            assert_eq!(evidence.slip(), slip);
        }
        assert_eq!(unreadable("0.1736S"), "letter S for the digit 5");
        assert_eq!(unreadable("#DIV/0!"), "not a number");
    }
}
