//! The 16-bit floats, computed in doubles and rounded once.

use crate::real::Double;

/// A 16-bit binary floating-point format.
#[derive(Clone, Copy)]
pub(super) struct Narrow {
    fraction_bits: i32,
    /// The exponent of the least normal number.
    least_exponent: i32,
}

const SIGN: u64 = 0x8000;

impl Narrow {
    pub(super) const F16: Self = Self { fraction_bits: 10, least_exponent: -14 };
    pub(super) const BF16: Self = Self { fraction_bits: 7, least_exponent: -126 };

    fn infinity(self) -> u64 {
        (SIGN - 1) >> self.fraction_bits << self.fraction_bits
    }

    pub(super) fn widen(self, bits: u64) -> f64 {
        let size = bits & !SIGN;
        let magnitude = if size >= self.infinity() {
            if size == self.infinity() { f64::INFINITY } else { f64::NAN }
        } else {
            let binade = (size >> self.fraction_bits).saturating_sub(1);
            let units = size - (binade << self.fraction_bits);
            libm::scalbn(units as f64, binade as i32 + self.least_exponent - self.fraction_bits)
        };
        if bits & SIGN == 0 { magnitude } else { -magnitude }
    }

    /// Rounds to nearest, ties to even. The `half` crate rounds twice on the way from a double.
    pub(super) fn round(self, x: f64) -> u64 {
        let sign = if x.is_sign_negative() { SIGN } else { 0 };
        if x.is_nan() {
            return sign | self.infinity() | 1 << (self.fraction_bits - 1);
        }
        let exponent = libm::ilogb(x).clamp(self.least_exponent, 1024);
        let units = libm::scalbn(x.abs(), self.fraction_bits - exponent).round_ties_even() as u32;
        let binade = (exponent - self.least_exponent) as u64;
        sign | ((binade << self.fraction_bits) + u64::from(units)).min(self.infinity())
    }
}

/// `a * b + c` for 16-bit operands, rounded to odd, so that rounding it again is harmless
/// (Boldo and Melquiond).
pub(super) fn fma_to_odd(a: f64, b: f64, c: f64) -> f64 {
    let Double { high: sum, low: lost } = Double::sum(a * b, c);
    if !sum.is_finite() || lost == 0.0 || sum.to_bits() & 1 == 1 {
        sum
    } else if lost > 0.0 {
        sum.next_up()
    } else {
        sum.next_down()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn agrees_with_the_half_crate_on_floats() {
        for bits in (0..=u32::MAX).step_by(4096).flat_map(|bits| [bits, bits + 1]) {
            let x = f32::from_bits(bits);
            if !x.is_nan() {
                let (f16, bf16) = (half::f16::from_f32(x), half::bf16::from_f32(x));
                assert_eq!(Narrow::F16.round(x.into()), u64::from(f16.to_bits()), "{x:e}");
                assert_eq!(Narrow::BF16.round(x.into()), u64::from(bf16.to_bits()), "{x:e}");
                assert_eq!(Narrow::F16.widen(f16.to_bits().into()), f16.to_f64());
                assert_eq!(Narrow::BF16.widen(bf16.to_bits().into()), bf16.to_f64());
            }
        }
    }

    #[test]
    fn a_tiny_addend_breaks_a_tie() {
        // 17 * 17 = 289 lies midway between two bf16 numbers.
        let fma = |c| Narrow::BF16.widen(Narrow::BF16.round(fma_to_odd(17.0, 17.0, c)));
        assert_eq!([fma(-1e-30), fma(0.0), fma(1e-30)], [288.0, 288.0, 290.0]);
    }
}
