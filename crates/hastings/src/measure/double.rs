//! Machine numbers as double-doubles.

use crate::real::Double;
use crate::routine::Port;

impl Double {
    /// The value of a machine number.
    pub(super) fn of(port: Port, bits: u64) -> Self {
        if port.integer.is_some_and(|integer| !integer.is_binary()) {
            return port.decode(bits).map_or(f64::NAN.into(), |value| Self::from_exact(&value));
        } else if port.ty.is_integer() {
            return Self::from_int(port.ty.to_int(bits)).scaled(port.to_f64(1));
        }
        let Some(parts) = port.ty.parts(bits) else { return port.to_f64(bits).into() };
        let digits = Self::from_int(parts.coefficient as i128);
        let power = Self::power_of_ten(parts.exponent.unsigned_abs());
        let size = if parts.exponent < 0 { digits.over(power) } else { digits * power };
        if parts.negative { -size } else { size }
    }

    fn power_of_ten(n: u32) -> Self {
        match 10_i128.checked_pow(n) {
            Some(power) => Self::from_int(power),
            None => Self::power_of_ten(38) * Self::power_of_ten(n - 38),
        }
    }
}
