//! Options that several jobs take.

use std::str::FromStr;

use crate::approximation::Measure;
use crate::expr::Expr;
use crate::real::Exact;
use crate::text::Choice;
use crate::{Error, Result};

/// The value of an option, if it was given.
pub fn parsed<T: FromStr<Err = Error>>(text: &Option<String>) -> Result<Option<T>> {
    text.as_deref().map(str::parse).transpose()
}

/// The text of an option that must be given. `usage` shows it, as in `--on A:B`.
pub fn required<'a>(text: &'a Option<String>, what: &str, usage: &str) -> Result<&'a str> {
    text.as_deref().ok_or_else(|| missing(what, usage))
}

pub fn missing(what: &str, usage: &str) -> Error {
    Error::bad_input(format!("{what} is missing")).with_help(format!("add {usage}"))
}

/// Refuses more than one of these options. Each is a flag, and whether it was given.
pub fn at_most_one(options: &[(&str, bool)]) -> Result<()> {
    let mut given = options.iter().filter(|(_, is_given)| *is_given);
    match (given.next(), given.next()) {
        (Some((first, _)), Some((second, _))) => {
            Err(Error::bad_input(format!("{first} and {second} cannot be used together"))
                .with_help("leave out one of them"))
        }
        _ => Ok(()),
    }
}

/// The measure of `--relative` or `--weight`, if one was asked for.
pub fn measure(relative: bool, weight: &Option<String>) -> Result<Option<Measure>> {
    at_most_one(&[("--relative", relative), ("--weight", weight.is_some())])?;
    Ok(parsed(weight)?.map(Measure::Weighted).or(relative.then_some(Measure::Relative)))
}

/// A constant formula as a decimal: exact if its digits end, and else to 20 of them.
pub fn number(text: &str) -> Result<Exact> {
    Ok(Expr::parse_constant(text)?.to_decimal(20))
}

/// A list such as `1,3,5`.
pub fn powers(list: &str) -> Result<Vec<u32>> {
    let power = |word: &str| {
        word.parse().map_err(|_| {
            let start = word.as_ptr().addr() - list.as_ptr().addr();
            Error::bad_input("a power is a whole number, zero or more")
                .with_help("list the powers like 1,3,5")
                .with_place(list, start..start + word.len())
        })
    };
    list.split([',', ' ']).filter(|word| !word.is_empty()).map(power).collect()
}

/// The part of a file that `--columns` and `--sheet` choose.
pub fn choice(columns: &Option<String>, sheet: &Option<String>) -> Result<Choice> {
    let refusal = || {
        Error::bad_input("--columns needs two columns")
            .with_help("write it like 1,3 or volts,kelvin")
    };
    let names =
        columns.as_ref().map(|names| names.split_once(',').map(Into::into).ok_or_else(refusal));
    Ok(Choice { sheet: sheet.clone(), ..Choice::of_columns(names.transpose()?) })
}
