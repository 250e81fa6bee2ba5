//! The word of both machines.

use std::fmt;
use std::str::FromStr;

use crate::Error;

/// The powers of ten that fit in 64 bits.
pub(crate) const TEN: [u64; 20] = {
    let mut powers = [1; 20];
    let mut i = 1;
    while i < powers.len() {
        powers[i] = powers[i - 1] * 10;
        i += 1;
    }
    powers
};

/// The sign digit is kept above this bit, the magnitude below it.
const SIGN_SHIFT: u32 = 40;

/// A sign digit and ten decimal digits.
///
/// An odd sign digit means minus. Words are equal when all eleven digits are, so the two zeros
/// differ. [`Display`](fmt::Display) and [`FromStr`] use the eleven digits.
///
/// In floating point the word `s ee mmmmmmmm` stands for ±0.mmmmmmmm × 10^(ee − 50):
///
/// ```
/// use datatron::Word;
///
/// let word = Word::from_decimal("-0.25")?;
/// assert_eq!(word.to_string(), "15025000000");
/// assert_eq!(word.to_f64(), -0.25);
/// # Ok::<(), datatron::Error>(())
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Word(u64);

impl Word {
    /// Plus zero, in fixed and in floating point.
    pub const ZERO: Self = Self(0);

    /// The word with this sign digit and magnitude. Digits that do not fit are lost from the
    /// left of each, as they are in the machines' registers.
    #[inline]
    pub const fn new(sign: u8, magnitude: u64) -> Self {
        Self::pack(sign % 10, magnitude % TEN[10])
    }

    /// The word made of the last eleven digits of a number, sign digit first.
    #[inline]
    pub const fn from_digits(digits: u64) -> Self {
        Self::pack((digits / TEN[10] % 10) as u8, digits % TEN[10])
    }

    /// [`new`](Self::new), for parts known to fit.
    #[inline]
    pub(crate) const fn pack(sign: u8, magnitude: u64) -> Self {
        debug_assert!(sign < 10 && magnitude < TEN[10]);
        Self((sign as u64) << SIGN_SHIFT | magnitude)
    }

    /// A floating-point word from its three fields.
    #[inline]
    pub(crate) const fn floating(sign: u8, exponent: u64, mantissa: u64) -> Self {
        Self::pack(sign, exponent * TEN[8] + mantissa)
    }

    /// All eleven digits as one number.
    #[inline]
    pub const fn digits(self) -> u64 {
        self.sign() as u64 * TEN[10] + self.magnitude()
    }

    /// The sign digit, 0 to 9.
    #[inline]
    pub const fn sign(self) -> u8 {
        (self.0 >> SIGN_SHIFT) as u8
    }

    /// The ten digits after the sign, as an integer.
    #[inline]
    pub const fn magnitude(self) -> u64 {
        self.0 & ((1 << SIGN_SHIFT) - 1)
    }

    /// The floating-point exponent field, 0 to 99.
    #[inline]
    pub const fn exponent(self) -> u64 {
        self.magnitude() / TEN[8]
    }

    /// The floating-point mantissa field, as an integer of up to eight digits.
    #[inline]
    pub const fn mantissa(self) -> u64 {
        self.magnitude() % TEN[8]
    }

    /// Whether the sign digit is odd. It is for minus zero.
    #[inline]
    pub const fn is_negative(self) -> bool {
        self.parity() == 1
    }

    /// Whether the mantissa starts with a digit other than zero.
    #[inline]
    pub const fn is_normalised(self) -> bool {
        self.mantissa() >= TEN[7]
    }

    /// The word with the low bit of its sign digit inverted, as "clear and subtract" loads it.
    #[inline]
    #[must_use]
    pub const fn negated(self) -> Self {
        Self(self.0 ^ 1 << SIGN_SHIFT)
    }

    /// The word with the low bit of its sign digit cleared, as "clear and add absolute" loads it.
    #[inline]
    #[must_use]
    pub const fn abs(self) -> Self {
        Self(self.0 & !(1 << SIGN_SHIFT))
    }

    /// The sign digit mod 2.
    #[inline]
    pub(crate) const fn parity(self) -> u8 {
        self.sign() & 1
    }

    #[inline]
    pub(crate) const fn with_sign(self, sign: u8) -> Self {
        Self::pack(sign, self.magnitude())
    }

    #[inline]
    pub(crate) const fn with_magnitude(self, magnitude: u64) -> Self {
        Self::pack(self.sign(), magnitude)
    }

    /// An instruction, `s cccc oo aaaa`, from its four fields.
    #[inline]
    pub(crate) const fn instruction(sign: u8, control: u64, op: u64, address: u16) -> Self {
        Self::pack(sign, control * TEN[6] + op * TEN[4] + address as u64)
    }

    /// An instruction's four control digits.
    #[inline]
    pub(crate) const fn control(self) -> u64 {
        self.magnitude() / TEN[6]
    }

    #[inline]
    pub(crate) const fn op(self) -> u64 {
        self.magnitude() / TEN[4] % 100
    }

    /// The last four digits.
    #[inline]
    pub(crate) const fn address(self) -> u16 {
        (self.magnitude() % TEN[4]) as u16
    }

    #[inline]
    pub(crate) const fn with_address(self, address: u16) -> Self {
        Self(self.0 - self.address() as u64 + address as u64)
    }
}

impl fmt::Display for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&format!("{:011}", self.digits()))
    }
}

impl fmt::Debug for Word {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Word({self})")
    }
}

impl FromStr for Word {
    type Err = Error;

    /// Reads exactly eleven digits, which may be grouped by spaces: `0 51 10000000`.
    fn from_str(text: &str) -> Result<Self, Error> {
        let digits = || text.bytes().filter(|byte| !byte.is_ascii_whitespace());
        if digits().count() != 11 || !digits().all(|byte| byte.is_ascii_digit()) {
            return Err(Error::new(format!("{} is not a word", Error::quote(text)))
                .with_help("write 11 digits, the sign digit first: 05110000000 is 1.0"));
        }
        Ok(Self::from_digits(last_digits(text)))
    }
}

/// How many digits a number has without leading zeros: none, for zero.
#[inline]
pub(crate) fn length(number: u64) -> u64 {
    number.checked_ilog10().map_or(0, |log| u64::from(log) + 1)
}

/// The product of two magnitudes, as its high and low ten digits.
#[inline]
pub(crate) fn long_product(x: u64, y: u64) -> (u64, u64) {
    // Splitting one factor keeps everything within 64 bits, where dividing by a constant is cheap.
    let (upper, lower) = (x / TEN[5] * y, x % TEN[5] * y);
    let low = upper % TEN[5] * TEN[5] + lower;
    (upper / TEN[5] + low / TEN[10], low % TEN[10])
}

/// Quotient and remainder of the twenty digits `high:low` by a magnitude greater than `high`.
#[inline]
pub(crate) fn long_quotient(high: u64, low: u64, divisor: u64) -> (u64, u64) {
    let first = high * TEN[5] + low / TEN[5];
    let second = first % divisor * TEN[5] + low % TEN[5];
    (first / divisor * TEN[5] + second / divisor, second % divisor)
}

/// The last `width` digits of a number, rotated left by `places`, which is at most `width`.
#[inline]
pub(crate) fn rotate(number: u64, width: usize, places: usize) -> u64 {
    number % TEN[width - places] * TEN[places] + number / TEN[width - places]
}

/// The twenty digits `high:low`, rotated left by fewer than twenty places.
#[inline]
pub(crate) fn long_rotate(high: u64, low: u64, places: usize) -> (u64, u64) {
    let (high, low, places) =
        if places < 10 { (high, low, places) } else { (low, high, places - 10) };
    let (kept, up) = (TEN[10 - places], TEN[places]);
    (high % kept * up + low / kept, low % kept * up + high / kept)
}

/// The twenty digits `high:low`, shifted right by fewer than twenty places.
#[inline]
pub(crate) fn long_shift(high: u64, low: u64, places: usize) -> (u64, u64) {
    if places >= 10 {
        return (0, high / TEN[places - 10]);
    }
    (high / TEN[places], high % TEN[places] * TEN[10 - places] + low / TEN[places])
}

/// The digits of `number` in those of the last ten places where `mask` has an odd digit.
pub(crate) fn where_odd(number: u64, mask: u64) -> u64 {
    (0..10).map(|place| mask / TEN[place] % 2 * (number / TEN[place] % 10) * TEN[place]).sum()
}

/// The number that the last eleven digits of some text make. Other characters are passed over.
pub(crate) fn last_digits(text: &str) -> u64 {
    let digits = text.bytes().filter(u8::is_ascii_digit);
    digits.fold(0, |number, digit| number % TEN[10] * 10 + u64::from(digit - b'0'))
}

/// A weight for each digit, tabulated four digits at a time.
pub(crate) struct Weights([u16; 10_000]);

impl Weights {
    pub const fn new(digit: [u16; 10]) -> Self {
        let mut table = [0; 10_000];
        let mut n = 0;
        while n < table.len() {
            table[n] = digit[n / 1000] + digit[n / 100 % 10] + digit[n / 10 % 10] + digit[n % 10];
            n += 1;
        }
        Self(table)
    }

    /// The weight of a magnitude written as twelve digits.
    #[inline]
    pub fn sum(&self, number: u64) -> u64 {
        let (high, low) = ((number / TEN[8]) as usize, (number % TEN[8]) as usize);
        u64::from(self.0[high] + self.0[low / 10_000] + self.0[low % 10_000])
    }
}
