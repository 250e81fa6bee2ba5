//! How code is to be written.

use std::str::FromStr;

use crate::{Error, Result};

/// What can be chosen about code, besides its language.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// The name of the function, in place of the routine's own.
    pub name: Option<String>,
    /// In C, a `static inline` function with no pragma, whose bound holds whether or not the compiler
    /// fuses a product with a sum.
    pub inline: bool,
    /// In C, the type in which a 16-bit float is passed.
    pub half_type: HalfType,
    /// In Rust, a module of functions on slices, which runs on the vector types of `hastings-math`.
    pub lanes: bool,
}

impl Options {
    pub(super) fn named(name: Option<&str>) -> Self {
        Self { name: name.map(str::to_owned), ..Self::default() }
    }
}

/// The C type in which an `f16` or a `bf16` is passed. It is always computed in a `float`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum HalfType {
    /// `float`. An argument is first rounded to 16 bits.
    #[default]
    Float,
    /// `_Float16` or `__bf16`.
    Native,
    /// `uint16_t`, which holds the bits.
    Bits,
}

impl FromStr for HalfType {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        match text.trim().to_ascii_lowercase().as_str() {
            "float" => Ok(Self::Float),
            "native" | "_float16" | "__bf16" => Ok(Self::Native),
            "bits" | "uint16_t" => Ok(Self::Bits),
            _ => Err(Error::bad_input(format!(
                "`{}` is not a way to pass a 16-bit float",
                text.escape_debug()
            ))
            .with_help("use float, native (_Float16 or __bf16) or bits (uint16_t)")),
        }
    }
}
