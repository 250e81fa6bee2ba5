//! The slips of the hand by which a number is mistyped.

use std::borrow::Cow;
use std::fmt;
use std::ops::Range;

use serde::Serialize;

/// What went wrong in copying a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize)]
#[serde(rename_all = "kebab-case")]
#[non_exhaustive]
pub enum Slip {
    /// A digit is missing.
    DigitDropped,
    /// A digit stands twice.
    DigitDoubled,
    /// A stray digit has crept in.
    DigitAdded,
    /// One digit is wrong.
    DigitChanged,
    /// Two neighbours have changed places.
    DigitsSwapped,
    /// The sign is wrong.
    Sign,
    /// The exponent is wrong, or the point misplaced.
    Exponent,
    /// The number is far out, but no one slip accounts for it.
    Unexplained,
}

impl fmt::Display for Slip {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(match self {
            Self::DigitDropped => "a digit dropped",
            Self::DigitDoubled => "a digit doubled",
            Self::DigitAdded => "a stray digit",
            Self::DigitChanged => "a digit changed",
            Self::DigitsSwapped => "two digits swapped",
            Self::Sign => "the wrong sign, unless the code subtracts it",
            Self::Exponent => "the wrong exponent",
            Self::Unexplained => "far from the fit, though no one slip explains it",
        })
    }
}

/// The undoing of one slip: the text in `span` should have been `meant`.
pub(crate) struct Mend {
    pub slip: Slip,
    pub span: Range<usize>,
    pub meant: Cow<'static, str>,
}

impl Mend {
    /// The mended text, in three parts.
    pub fn parts<'a>(&'a self, written: &'a str) -> [&'a str; 3] {
        [&written[..self.span.start], &self.meant, &written[self.span.end..]]
    }
}

/// Every way to undo one slip among the digits of `written`, which is in ASCII. `alphabet` has the
/// digits of its radix, and two that were swapped may be up to `reach` digits apart.
pub(crate) fn mends(written: &str, alphabet: &'static str, reach: usize) -> Vec<Mend> {
    let letters = written.as_bytes();
    let places: Vec<usize> =
        (0..letters.len()).filter(|&at| letters[at].is_ascii_hexdigit()).collect();
    let pairs = |gap: usize| places.windows(gap + 1).map(move |run| (run[0], run[gap]));
    let any_digit = |slip: Slip, span: Range<usize>| {
        let digits = (0..alphabet.len()).map(|at| &alphabet[at..=at]);
        digits.map(move |digit| Mend { slip, span: span.clone(), meant: digit.into() })
    };
    let no_digit = |slip: Slip, at: usize| Mend { slip, span: at..at + 1, meant: "".into() };

    let changed = places.iter().flat_map(|&at| any_digit(Slip::DigitChanged, at..at + 1));
    let swapped = (1..=reach).flat_map(pairs).map(|(a, b)| {
        let meant = [&written[b..=b], &written[a + 1..b], &written[a..=a]].concat();
        Mend { slip: Slip::DigitsSwapped, span: a..b + 1, meant: meant.into() }
    });
    let dropped = (0..=letters.len()).flat_map(|at| any_digit(Slip::DigitDropped, at..at));
    let doubled = pairs(1)
        .filter(|&(a, b)| letters[a] == letters[b])
        .map(|(_, b)| no_digit(Slip::DigitDoubled, b));
    let added = places.iter().map(|&at| no_digit(Slip::DigitAdded, at));
    changed.chain(swapped).chain(dropped).chain(doubled).chain(added).collect()
}
