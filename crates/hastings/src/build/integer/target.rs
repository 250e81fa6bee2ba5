//! The processors that a routine can be made for, and what each can do.

use std::fmt;
use std::str::FromStr;

use super::estimate::Estimate;
use crate::{Error, Result};

/// On a processor, so many bytes are held to be as dear as a cycle.
const BYTES_TO_A_CYCLE: f64 = 4.0;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Target {
    /// 32 bits, with no long product, no division and no count of leading zeros.
    CortexM0,
    /// 32 bits, with all three. Larger processors are enough like it.
    #[default]
    CortexM4,
    /// 8 bits.
    Avr,
    /// Logic, in which every bit costs and a constant shift is free.
    Fpga,
}

const NAMES: [(Target, &str); 12] = [
    (Target::CortexM0, "cortex-m0"),
    (Target::CortexM4, "cortex-m4"),
    (Target::Avr, "avr"),
    (Target::Fpga, "fpga"),
    (Target::CortexM0, "cortex-m0+"),
    (Target::CortexM0, "cortex-m0plus"),
    (Target::CortexM0, "cortex-m1"),
    (Target::CortexM4, "cortex-m3"),
    (Target::CortexM4, "cortex-m7"),
    (Target::CortexM4, "cortex-m33"),
    (Target::CortexM4, "simd"),
    (Target::Fpga, "asic"),
];

impl FromStr for Target {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let found = NAMES.iter().find(|(_, name)| name.eq_ignore_ascii_case(text.trim()));
        found.map(|&(target, _)| target).ok_or_else(|| {
            Error::bad_input(format!("`{text}` is not a target"))
                .with_help("use cortex-m0, cortex-m4, avr or fpga")
        })
    }
}

impl fmt::Display for Target {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(NAMES[*self as usize].1)
    }
}

impl Target {
    /// The narrowest type that is worth computing in.
    pub(super) fn word(self) -> u32 {
        if self == Self::Avr { 8 } else { 32 }
    }

    pub(super) fn has_long_product(self) -> bool {
        matches!(self, Self::CortexM4 | Self::Fpga)
    }

    /// The widths of product to plan for, the cheapest first.
    pub(super) fn products(self) -> &'static [u32] {
        match self {
            Self::CortexM0 => &[32, 48, 63],
            Self::CortexM4 => &[32, 63],
            Self::Avr => &[16, 32, 48, 63],
            Self::Fpga => &[63],
        }
    }

    /// The largest factor of a product.
    pub(super) fn largest_factor(self) -> f64 {
        if self == Self::Fpga { 1e13 } else { i32::MAX.into() }
    }

    /// What the search makes least.
    pub(super) fn price(self, estimate: &Estimate) -> f64 {
        match self {
            Self::Fpga => (estimate.table_bits + estimate.logic) as f64,
            _ => estimate.cycles as f64 + estimate.bytes as f64 / BYTES_TO_A_CYCLE,
        }
    }

    pub(super) fn price_of_table(self, bytes: usize) -> f64 {
        self.price(&Estimate {
            bytes: bytes as u64,
            table_bits: 8 * bytes as u64,
            ..Estimate::default()
        })
    }
}
