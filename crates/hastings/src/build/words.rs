//! The choices of a request, to and from text.

use std::fmt;
use std::str::FromStr;

use super::{Method, Wave};
use crate::{Error, Result};

const WAVES: [(Wave, &str); 3] = [(Wave::Sin, "sin"), (Wave::Cos, "cos"), (Wave::SinCos, "sincos")];
const METHODS: [(Method, &str); 4] = [
    (Method::Polynomial, "polynomial"),
    (Method::Cordic, "cordic"),
    (Method::Table, "table"),
    (Method::Rational, "rational"),
];

fn choose<T: Copy, const N: usize>(choices: [(T, &str); N], text: &str) -> Option<T> {
    choices
        .iter()
        .find(|(_, name)| name.eq_ignore_ascii_case(text.trim()))
        .map(|&(choice, _)| choice)
}

impl FromStr for Wave {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        choose(WAVES, text.trim().trim_end_matches("(x)")).ok_or_else(|| {
            Error::bad_input(format!("cannot build `{text}`"))
                .with_help("this request takes sin, cos or sincos; `job::Build` takes any formula")
        })
    }
}

impl fmt::Display for Wave {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(WAVES[*self as usize].1)
    }
}

impl FromStr for Method {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        choose(METHODS, text).ok_or_else(|| {
            Error::bad_input(format!("`{text}` is not a method"))
                .with_help("use polynomial, rational, table or cordic")
        })
    }
}

impl fmt::Display for Method {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(METHODS[*self as usize].1)
    }
}
