//! Numbers as spreadsheets and printers write them.

use std::borrow::Cow;

use crate::real::Exact;

/// Which of `.` and `,` starts the fraction. The other may stand between thousands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Mark {
    Point,
    Comma,
}

/// Whether `cell` is a number with either mark.
pub(crate) fn is_number(cell: &str) -> bool {
    if cell.is_empty() {
        return false;
    }
    standard(cell, Mark::Point).or_else(|| standard(cell, Mark::Comma)).is_some()
        || compound(cell).is_some()
}

/// Whether a cell stands where a number is lacking.
pub(crate) fn is_missing(cell: &str) -> bool {
    const WORDS: [&str; 15] = [
        "", "nan", "na", "n/a", "n.a", "<na>", "null", "none", "nil", "missing", "inf", "infinity",
        "∞", "?", "*",
    ];
    let word = cell.trim_matches(['-', '+', '.', '…']);
    word.starts_with('#') || WORDS.iter().any(|known| known.eq_ignore_ascii_case(word))
}

/// Whether a cell is a month, as in `2024/01`, which could be taken for a fraction.
pub(super) fn is_month(cell: &str) -> bool {
    let Some((first, second)) = cell.split_once('/') else { return false };
    let (Ok(a), Ok(b)) = (first.parse::<u32>(), second.parse::<u32>()) else { return false };
    let is_padded = [first, second].iter().any(|part| part.len() > 1 && part.starts_with('0'));
    // 2048 is a likelier denominator than a year.
    let has_year = (1800..=2100).contains(&a.max(b)) && ![2000, 2048].contains(&b);
    is_padded || (has_year && a.min(b) <= 12)
}

/// The digits after the point of a number in the standard form, less its exponent.
pub(super) fn places(standard: &str) -> i64 {
    let (mantissa, exponent) = standard.split_once(['e', 'E']).unwrap_or((standard, "0"));
    let fraction = mantissa.split_once('.').map_or(0, |(_, fraction)| fraction.len() as i64);
    fraction.saturating_sub(exponent.parse().unwrap_or(0))
}

/// A number in the standard form, times a power of ten.
pub(super) fn shifted(standard: &str, power: i64) -> Option<String> {
    let (mantissa, exponent) = standard.split_once(['e', 'E']).unwrap_or((standard, "0"));
    Some(format!("{mantissa}e{}", exponent.parse::<i64>().ok()?.checked_add(power)?))
}

/// The value of a fraction such as `1/60`, or in degrees of an angle such as `12°30'15"`.
pub(super) fn compound(cell: &str) -> Option<Exact> {
    let size = cell.strip_prefix('-').unwrap_or(cell);
    let whole = |text: &str| text.trim().parse::<u64>().ok().map(Exact::from);
    let value = if let Some((above, below)) = size.split_once('/') {
        whole(above)? / whole(below).filter(|below| !below.is_zero() && !is_month(size))?
    } else {
        let (degrees, rest) = size.split_once(['°', 'º'])?;
        let (minutes, seconds) = rest.split_once('\'').unwrap_or((rest, ""));
        let part = |text: &str| if text.is_empty() { Some(Exact::ZERO) } else { whole(text) };
        let minutes =
            part(minutes)? + part(seconds.trim_end_matches(['"', '\'']))? / Exact::from(60);
        whole(degrees)? + minutes / Exact::from(60)
    };
    Some(if size.len() < cell.len() { -value } else { value })
}

/// The mark that `cell` must have, if it is a number with one of them only.
pub(super) fn evident_mark(cell: &str) -> Option<Mark> {
    if !cell.contains(['.', ',']) {
        return None;
    }
    match (standard(cell, Mark::Point), standard(cell, Mark::Comma)) {
        (Some(_), None) => Some(Mark::Point),
        (None, Some(_)) => Some(Mark::Comma),
        _ => None,
    }
}

/// The number in the form `-1234.50e-6`, with every digit that was written.
pub(super) fn standard(cell: &str, mark: Mark) -> Option<Cow<'_, str>> {
    if is_standard(cell) && (mark == Mark::Point || !cell.contains('.')) {
        return Some(cell.into());
    }
    if let Some((mantissa, power)) = with_power_of_ten(cell) {
        return Some(shifted(&standard(mantissa, mark)?, power)?.into());
    }
    let bracketed = || cell.strip_prefix('(')?.strip_suffix(')');
    let negative = cell.strip_prefix('-').or_else(|| cell.strip_suffix('-')).or_else(bracketed);
    let size = negative.or_else(|| cell.strip_prefix('+')).unwrap_or(cell).trim();
    let (mantissa, exponent) = match size.split_once(['e', 'E', 'd', 'D']) {
        Some((mantissa, exponent)) => (mantissa, Some(exponent)),
        None => (size, None),
    };
    let (point, thousands) = if mark == Mark::Point { ('.', ',') } else { (',', '.') };
    let (whole, fraction) = match mantissa.split_once([point, '·']) {
        Some((_, "")) if mark == Mark::Comma => return None,
        parts => parts.unwrap_or((mantissa, "")),
    };
    let mut text = String::with_capacity(cell.len() + 1);
    text.extend(negative.map(|_| '-'));
    let grouped = whole.contains([thousands, ' ', '\'']);
    for (index, group) in whole.split([thousands, ' ', '\'']).enumerate() {
        let leads = (1..=3).contains(&group.len()) && !group.starts_with('0');
        let fits = !grouped || if index == 0 { leads } else { group.len() == 3 };
        text.push_str(Some(group).filter(|_| fits && is_digits(group))?);
    }
    if !fraction.is_empty() {
        text.push('.');
        text.extend(fraction.split(' '));
    }
    if let Some(exponent) = exponent {
        text.extend(["e", exponent]);
    }
    is_standard(&text).then_some(text.into())
}

/// The parts of `1.5×10^-3`, and of `(-3)1.5` as handbooks print it.
fn with_power_of_ten(cell: &str) -> Option<(&str, i64)> {
    let leading = || cell.strip_prefix('(')?.split_once(')').map(|(power, rest)| (rest, power));
    let trailing = || {
        let (mantissa, rest) = cell.split_once(['×', 'x', '*'])?;
        Some((mantissa, rest.trim_start().strip_prefix("10^")?))
    };
    let (mantissa, power) = leading().or_else(trailing)?;
    let is_plain = !mantissa.is_empty() && !mantissa.contains(['(', '^']);
    is_plain.then_some((mantissa.trim(), power.trim().parse().ok()?))
}

pub(super) fn is_standard(text: &str) -> bool {
    let text = text.strip_prefix('-').unwrap_or(text);
    let skip = |text: &'_ str| text.bytes().take_while(u8::is_ascii_digit).count();
    let whole = skip(text);
    let (fraction, rest) = match text[whole..].strip_prefix('.') {
        Some(rest) => (skip(rest), &rest[skip(rest)..]),
        None => (0, &text[whole..]),
    };
    let is_exponent = |text: &str| {
        let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
        !digits.is_empty() && is_digits(digits)
    };
    whole + fraction > 0
        && (rest.is_empty() || rest.strip_prefix(['e', 'E']).is_some_and(is_exponent))
}

pub(super) fn is_digits(text: &str) -> bool {
    text.bytes().all(|byte| byte.is_ascii_digit())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_gives_the_standard_one() {
        for (cell, mark, expected) in [
            ("-1.50E+03", Mark::Point, "-1.50E+03"),
            ("+.5", Mark::Point, ".5"),
            ("1,234,567.5", Mark::Point, "1234567.5"),
            ("1.234,5", Mark::Comma, "1234.5"),
            ("1 234,5e-2", Mark::Comma, "1234.5e-2"),
            ("1'234", Mark::Point, "1234"),
            ("(2.5)", Mark::Point, "-2.5"),
            ("2,5-", Mark::Comma, "-2.5"),
            ("0·17364 81777", Mark::Point, "0.1736481777"),
            ("1.5D-3", Mark::Point, "1.5e-3"),
            ("1,5 × 10^-3", Mark::Comma, "1.5e-3"),
            ("(-2)9.98334 17", Mark::Point, "9.9833417e-2"),
        ] {
            assert_eq!(standard(cell, mark).as_deref(), Some(expected));
        }
    }

    #[test]
    fn other_text_is_not_a_number() {
        for cell in ["", "-", ".", "1,", "NaN", "inf", "1e", "1 2", "--1", "1.2.3", "2024-01-02"] {
            assert!(!is_number(cell), "{cell}");
        }
    }

    #[test]
    fn fractions_and_angles_are_exact() {
        assert_eq!(compound("-7/60"), Some(Exact::ratio(-7, 60)));
        assert_eq!(compound("-0°07'"), Some(Exact::ratio(-7, 60)));
        assert_eq!(compound("12° 30' 36"), Some(Exact::ratio(1251, 100)));
        assert_eq!([compound("1/0"), compound("1/2/2024"), compound("20°C")], [None, None, None]);
        assert_eq!(
            [compound("2024/01"), compound("2024/12"), compound("3/2024")],
            [None, None, None]
        );
        assert_eq!(compound("3/2048"), Some(Exact::ratio(3, 2048)));
    }

    #[test]
    fn three_digits_after_a_mark_leave_it_in_doubt() {
        assert_eq!(evident_mark("1,234"), None);
        assert_eq!(evident_mark("0,234"), Some(Mark::Comma));
        assert_eq!(evident_mark("1.23"), Some(Mark::Point));
        assert_eq!(evident_mark("1.234.567"), Some(Mark::Comma));
    }
}
