//! The numbers of a format: rounding to them, and stepping among them.

use super::Format;
use crate::real::{Exact, Rounding};

/// The layout of a floating-point format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Floating {
    pub(crate) radix: u32,
    pub(crate) digits: u32,
    /// The least normal number is the radix to this power.
    pub(crate) least: i64,
    /// The power of the radix that the leading digit of the largest number counts.
    pub(crate) greatest: i64,
    /// Whether there are subnormal numbers.
    pub(crate) gradual: bool,
}

impl Floating {
    pub(crate) fn power(self, exponent: i64) -> Exact {
        if self.radix == 2 { Exact::power_of_two(exponent) } else { Exact::power_of_ten(exponent) }
    }

    /// The power of the radix that the leading digit of `x` counts, unless `x` is zero.
    pub(crate) fn leading(self, x: &Exact) -> Option<i64> {
        if self.radix == 2 { x.log2_floor() } else { x.log10_floor() }
    }

    /// The power of the radix that spaces the numbers whose leading digit counts `leading`.
    pub(crate) fn last_place(self, leading: i64) -> i64 {
        if leading < self.least && !self.gradual {
            return self.least;
        }
        leading.max(self.least) + 1 - i64::from(self.digits)
    }
}

impl Format {
    /// The layout of any format but fixed point.
    pub(crate) fn floating(self) -> Option<Floating> {
        let (radix, digits, least, greatest) = match self {
            Self::F16 => (2, 11, -14, 15),
            Self::Bf16 => (2, 8, -126, 127),
            Self::F32 => (2, 24, -126, 127),
            Self::F64 => (2, 53, -1022, 1023),
            Self::Decimal(digits) => (10, digits, -255, 255),
            Self::Datatron205 | Self::Datatron220 => (10, 8, -51, 48),
            Self::Fixed(_) => return None,
        };
        Some(Floating { radix, digits, least, greatest, gradual: !self.is_datatron() })
    }

    pub(crate) fn is_datatron(self) -> bool {
        matches!(self, Self::Datatron205 | Self::Datatron220)
    }

    /// The unit in the last place: the spacing of the format's numbers from |`x`| upward.
    pub fn ulp(self, x: &Exact) -> Exact {
        match (self, self.floating()) {
            (_, Some(layout)) => {
                layout.power(layout.last_place(layout.leading(x).unwrap_or(i64::MIN)))
            }
            (Self::Fixed(bits), None) => Exact::power_of_two(-i64::from(bits)),
            (_, None) => unreachable!("only fixed point has no floating layout"),
        }
    }

    /// The largest number. Fixed point has none.
    pub(crate) fn largest(self) -> Option<Exact> {
        let layout = self.floating()?;
        Some(layout.power(layout.greatest + 1) - layout.power(layout.last_place(layout.greatest)))
    }

    /// The nearest number of the format, with ties to even, or `None` if it overflows.
    ///
    /// ```
    /// let tenth = hastings::format::Format::F16.round(&"0.1".parse()?);
    /// assert_eq!(tenth, Some("0.0999755859375".parse()?));
    /// # Ok::<(), hastings::Error>(())
    /// ```
    pub fn round(self, x: &Exact) -> Option<Exact> {
        self.round_in(x, Rounding::Nearest)
    }

    /// Rounds in any direction. There is no result if it would pass the largest number.
    pub(crate) fn round_in(self, x: &Exact, rounding: Rounding) -> Option<Exact> {
        let rounded = x.round_to_multiple(&self.ulp(x), rounding);
        let fits = self.floating().is_none_or(|layout| {
            layout.leading(&rounded).is_none_or(|leading| leading <= layout.greatest)
        });
        fits.then_some(rounded)
    }

    /// Whether `x` is a number of the format.
    pub fn contains(self, x: &Exact) -> bool {
        self.round(x).as_ref() == Some(x)
    }

    /// The least number above `x`.
    pub(crate) fn next_up(self, x: &Exact) -> Option<Exact> {
        let above = self.round_in(x, Rounding::Up)?;
        if above != *x {
            return Some(above);
        }
        // Less than the spacing on either side of x, even at the edge of a binade.
        let nudge = self.ulp(x) * Exact::power_of_ten(-9);
        self.round_in(&(x + nudge), Rounding::Up)
    }

    /// The greatest number below `x`.
    pub(crate) fn next_down(self, x: &Exact) -> Option<Exact> {
        self.next_up(&-x).map(|above| -above)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn exact(text: &str) -> Exact {
        text.parse().unwrap()
    }

    #[test]
    fn binary_formats_round_and_step_as_the_hardware_does() {
        let mut state = 1_u64;
        for _ in 0..3000 {
            state = state.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
            // Few bits, so that ties and powers of two are common.
            let digits = (state >> 32 >> (state >> 8 & 31)) as i32;
            let x = libm::ldexp(digits.into(), (state >> 16 & 511) as i32 % 320 - 190);
            let (wide, single) = (Exact::from_f64(x).unwrap(), x as f32);
            let rounded = Format::F32.round(&wide);
            assert_eq!(rounded, Exact::from_f64(single.into()), "{x:e}");
            let up = rounded.and_then(|rounded| Format::F32.next_up(&rounded));
            if single.is_finite() {
                assert_eq!(up, Exact::from_f64(single.next_up().into()), "{x:e}");
            }
            assert_eq!(Format::F64.next_down(&wide), Exact::from_f64(x.next_down()), "{x:e}");
        }
    }

    #[test]
    fn the_other_formats_have_their_published_limits() {
        assert_eq!(Format::F16.largest(), Some(exact("65504")));
        assert_eq!(Format::F16.round(&exact("65520")), None);
        assert_eq!(Format::F16.ulp(&Exact::ZERO), exact("0x1p-24"));
        assert_eq!(Format::Bf16.round(&exact("3.14159")), Some(exact("3.140625")));
        assert_eq!(Format::Fixed(4).round(&exact("1000.53")), Some(exact("1000.5")));
        assert_eq!(Format::Decimal(3).round(&exact("-1.245")), Some(exact("-1.24")));
        assert_eq!(Format::Decimal(3).next_down(&Exact::ONE), Some(exact("0.999")));
        assert_eq!(Format::Datatron205.largest(), Some(exact("9.9999999e48")));
        assert_eq!(Format::Datatron220.next_up(&Exact::ZERO), Some(exact("1e-51")));
        assert_eq!(Format::Datatron220.next_up(&exact("-1e-51")), Some(Exact::ZERO));
        assert_eq!(Format::Datatron220.round(&exact("4e-52")), Some(Exact::ZERO));
    }
}
