//! What the tests and the accuracy command share.

pub mod arguments;
pub mod modules;
pub mod reference;

/// `f32` or `f64`, seen through `f64`.
pub trait Real:
    hastings_trig::Float + Into<f64> + Default + Send + Sync + std::fmt::LowerExp
{
    const NAME: &str;
    /// Bits in the significand.
    const DIGITS: i32;
    /// The least normal number is 2 to this power.
    const LEAST_EXPONENT: i32;
    /// The greatest power of two is 2 to this power.
    const GREATEST_EXPONENT: i32;
    /// The error that `fast` promises, in ULP.
    const FAST_BOUND: f64;

    fn nearest(value: f64) -> Self;
    fn bits(self) -> u64;
    /// From the low bits.
    fn with_bits(bits: u64) -> Self;
}

macro_rules! real {
    ($float:ident, $fast_bound:literal) => {
        impl Real for $float {
            const NAME: &str = stringify!($float);
            const DIGITS: i32 = Self::MANTISSA_DIGITS as i32;
            const LEAST_EXPONENT: i32 = Self::MIN_EXP - 1;
            const GREATEST_EXPONENT: i32 = Self::MAX_EXP - 1;
            const FAST_BOUND: f64 = $fast_bound;

            fn nearest(value: f64) -> Self {
                value as _
            }
            fn bits(self) -> u64 {
                self.to_bits().into()
            }
            fn with_bits(bits: u64) -> Self {
                Self::from_bits(bits as _)
            }
        }
    };
}

real!(f32, 2.5);
real!(f64, 3.5);
