//! Units that stand in the cells: `900 mV`, `32k`, `20 °C`.

use std::collections::BTreeMap;

use super::numeral::is_number;

const BASES: [&str; 44] = [
    "V", "A", "Ω", "Hz", "F", "H", "W", "Wh", "Ah", "s", "min", "h", "m", "g", "Pa", "bar", "psi",
    "atm", "mmHg", "Torr", "K", "C", "°C", "°F", "degC", "degF", "°", "deg", "rad", "%", "%RH",
    "ppm", "N", "Nm", "J", "eV", "dB", "dBm", "lx", "rpm", "T", "L", "l", "mol",
];
const PREFIXES: [(char, i64); 11] = [
    ('p', -12),
    ('n', -9),
    ('u', -6),
    ('µ', -6),
    ('μ', -6),
    ('m', -3),
    ('c', -2),
    ('h', 2),
    ('k', 3),
    ('M', 6),
    ('G', 9),
];
/// Beside bare numbers, each of these may as well be a factor or a misread digit.
const DOUBTFUL: [&str; 5] = ["%", "K", "m", "s", "l"];

/// A unit as a power of ten times a base. That of a bare `k` or `M` is empty.
fn parts(unit: &str) -> Option<(i64, &'static str)> {
    let base = |name: &str| match name {
        "ohm" | "ohms" | "Ohm" | "Ohms" | "\u{2126}" => Some("Ω"),
        "℃" | "ºC" => Some("°C"),
        _ => BASES.iter().copied().find(|base| *base == name),
    };
    let prefixed = |&(prefix, power): &(char, i64)| match unit.strip_prefix(prefix)? {
        "" => matches!(prefix, 'k' | 'M').then_some((power, "")),
        rest => Some((power, base(rest)?)),
    };
    base(unit).map(|base| (0, base)).or_else(|| PREFIXES.iter().find_map(prefixed))
}

pub(super) fn is_unit(word: &str) -> bool {
    parts(word).is_some()
}

/// The number and the unit, if the cell has both.
pub(super) fn split(cell: &str) -> Option<(&str, &str)> {
    let is_currency = |letter: char| "$€£¥".contains(letter);
    let (number, unit) = match cell.strip_prefix(is_currency) {
        Some(number) => (number, &cell[..cell.len() - number.len()]),
        None => {
            let of_unit = |c: char| c.is_alphabetic() || is_currency(c) || "°%℃/²³".contains(c);
            let number = cell.trim_end_matches(of_unit);
            (number, &cell[number.len()..])
        }
    };
    (!unit.is_empty() && !is_number(cell) && is_number(number.trim()))
        .then(|| (number.trim(), unit))
}

/// How the cells of one column are brought to the same unit.
#[derive(Clone, Default)]
pub(super) struct Units {
    /// Each unit that is understood, and the power of ten that it stands for.
    powers: Vec<(String, i64)>,
    /// Whether a number with no unit could be in any of several.
    needs_unit: bool,
    /// What was done, to follow the name of the column.
    pub remark: Option<String>,
}

impl Units {
    pub fn of<'a>(cells: impl Iterator<Item = &'a str>, heading: &str) -> Self {
        let (mut counts, mut bare) = (BTreeMap::new(), 0);
        for cell in cells {
            let is_bare = cell.starts_with(|c: char| c.is_ascii())
                && !cell.starts_with('$')
                && cell.ends_with(|c: char| c.is_ascii_digit());
            match if is_bare { None } else { split(cell) } {
                Some((_, unit)) => *counts.entry(unit).or_insert(0) += 1,
                None => bare += usize::from(is_bare),
            }
        }
        let Some((&usual, &count)) = counts.iter().max_by_key(|(_, count)| **count) else {
            return Self::default();
        };
        let (power, base) = parts(usual).unwrap_or((0, "?"));
        let is_resistance = |base: &str| matches!(base, "" | "Ω");
        let is_akin = |other: &str| other == base || is_resistance(other) && is_resistance(base);
        let akin = |unit: &&str| {
            parts(unit)
                .filter(|(_, base)| is_akin(base))
                .map(|(power, _)| (unit.to_string(), power))
        };
        let powers: Vec<_> = counts.keys().filter_map(akin).collect();
        if base.is_empty() || powers.iter().any(|(_, other)| *other != power) {
            let written: Vec<_> = powers.iter().map(|(unit, _)| unit.as_str()).collect();
            let goal = if base.is_empty() { "plain numbers" } else { base };
            let remark = format!("is converted from {} to {goal}", written.join(", "));
            return Self { powers, needs_unit: !is_resistance(base), remark: Some(remark) };
        }
        let in_heading = heading.split(|c: char| " ()[]/,_".contains(c)).any(|word| word == usual);
        let is_plain = in_heading || (is_unit(usual) && power == 0 && !DOUBTFUL.contains(&usual));
        if !is_plain && count <= bare {
            return Self::default();
        }
        let alike = powers.into_iter().map(|(unit, _)| unit).chain([usual.to_owned()]);
        Self {
            powers: alike.map(|unit| (unit, 0)).collect(),
            needs_unit: !is_plain,
            remark: Some(format!("is taken in {}, as it is written", crate::text::excerpt(usual))),
        }
    }

    /// The number in a cell and the power of ten to multiply it by; `None` if it lacks its unit.
    pub fn strip<'a>(&self, cell: &'a str) -> Option<(&'a str, i64)> {
        if self.powers.is_empty() {
            return Some((cell, 0));
        }
        let Some((number, unit)) = split(cell) else {
            let is_zero = !cell.contains(|c| matches!(c, '1'..='9'));
            return (!self.needs_unit || is_zero).then_some((cell, 0));
        };
        self.powers.iter().find(|(known, _)| known == unit).map(|(_, power)| (number, *power))
    }
}
