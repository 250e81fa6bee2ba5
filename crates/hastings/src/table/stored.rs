//! The values of a table as a program stores them.

use crate::format::Format;
use crate::real::{Exact, Rounding};

/// A value as an array of q7, q15 or q31 holds it: those have no 1, and take the number below.
pub(super) fn saturated(value: &Exact, format: Format) -> Exact {
    match format {
        Format::Fixed(7 | 15 | 31) if *value == Exact::ONE => value - format.ulp(value),
        _ => value.clone(),
    }
}

/// A number of the format as a program writes it: in fixed point its code, and in floating point
/// the fewest digits that give it back.
pub(super) fn literal(value: &Exact, format: Format) -> String {
    match format {
        Format::Fixed(bits) => value.scaled(bits.into()).to_fixed(0, Rounding::Nearest),
        Format::F64 => format!("{:?}", value.to_f64()),
        Format::F16 | Format::Bf16 | Format::F32 => format!("{:?}", value.to_f64() as f32),
        _ => value.to_string(),
    }
}
