//! Sine and cosine to about 2^-63, sharing nothing with the kernels: pi from Machin's formula,
//! reduction in 192-bit integers, and Maclaurin series in pairs of `f64`.

use std::ops::{Add, Mul, Neg};
use std::sync::LazyLock;

use num_bigint::BigUint;

use super::Real;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unit {
    Radians,
    Degrees,
    Turns,
}

impl Unit {
    pub const ALL: [Self; 3] = [Self::Radians, Self::Degrees, Self::Turns];

    /// A quarter turn, to the nearest `f64`.
    pub fn quarter(self) -> f64 {
        match self {
            Self::Radians => std::f64::consts::FRAC_PI_2,
            Self::Degrees => 90.0,
            Self::Turns => 0.25,
        }
    }
}

/// Bits after the point in the big fixed-point numbers.
pub const POINT: i32 = 1400;

static HALF_PI: LazyLock<BigUint> = LazyLock::new(|| {
    let arccot = |n: u32| {
        let mut sums = [BigUint::ZERO, BigUint::ZERO];
        let mut power = (BigUint::from(1u8) << POINT) / n;
        for k in 0..POINT as usize / 4 {
            sums[k % 2] += &power / (2 * k + 1);
            power /= n * n;
        }
        &sums[0] - &sums[1]
    };
    arccot(5) * 8u8 - arccot(239) * 2u8
});

/// The quarter turns in 2^`exponent` radians, with [`POINT`] bits after the point.
pub fn quarters_in_power_of_two(exponent: i32) -> BigUint {
    (BigUint::from(1u8) << (2 * POINT + exponent)) / &*HALF_PI
}

/// The exponent of the last place of an `f64` in [1/2, 1).
const FIRST_WINDOW: i32 = -53;

/// For each exponent, those quarter turns modulo 4, in three words.
static WINDOWS: LazyLock<Vec<[u64; 3]>> = LazyLock::new(|| {
    let window = |exponent| {
        let words = (quarters_in_power_of_two(exponent) >> (POINT - 190)).to_u64_digits();
        [0, 1, 2].map(|place| words.get(place).copied().unwrap_or(0))
    };
    (FIRST_WINDOW..=971).map(window).collect()
});

static QUARTER_TURN: LazyLock<Pair> =
    LazyLock::new(|| Pair::fixed((&*HALF_PI >> (POINT - 125)).try_into().unwrap(), 125));

/// 1/k!
static SERIES: LazyLock<[Pair; 24]> = LazyLock::new(|| {
    std::array::from_fn(|k| Pair::fixed((1 << 126) / (1..=k as i128).product::<i128>(), 126))
});

/// An unevaluated sum, greater term first.
#[derive(Clone, Copy, Debug)]
struct Pair(f64, f64);

impl Pair {
    fn sum(a: f64, b: f64) -> Self {
        let sum = a + b;
        let b_part = sum - a;
        Self(sum, (a - (sum - b_part)) + (b - b_part))
    }

    /// `value` / 2^`point`
    fn fixed(value: i128, point: i32) -> Self {
        let (head, scale) = (value as f64, 2f64.powi(-point));
        Self(head * scale, (value - head as i128) as f64 * scale)
    }
}

impl Add for Pair {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        let heads = Self::sum(self.0, other.0);
        Self::sum(heads.0, heads.1 + self.1 + other.1)
    }
}

impl Mul for Pair {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        let head = self.0 * other.0;
        Self::sum(head, self.0.mul_add(other.0, -head) + self.0 * other.1 + self.1 * other.0)
    }
}

impl Neg for Pair {
    type Output = Self;
    fn neg(self) -> Self {
        Self(-self.0, -self.1)
    }
}

/// A true value, held times `scale` so that it does not underflow.
#[derive(Clone, Copy, Debug)]
pub struct Truth {
    value: Pair,
    scale: f64,
}

impl Truth {
    /// The error of `result` in units of the last place of the true value.
    pub fn ulp_error<T: Real>(&self, result: T) -> f64 {
        let result: f64 = result.into();
        if !(-1.0..=1.0).contains(&result) {
            return f64::INFINITY;
        }
        let Pair(head, tail) = self.value;
        let toward_zero = if tail * head.signum() < 0.0 { head.abs().next_down() } else { head };
        let binade = power_of_two_in(toward_zero).max(2f64.powi(T::LEAST_EXPONENT) * self.scale);
        (result * self.scale - head - tail).abs() / binade * 2f64.powi(T::DIGITS - 1)
    }
}

/// The greatest power of two that does not exceed a normal number's magnitude.
pub fn power_of_two_in(value: f64) -> f64 {
    f64::from_bits(value.to_bits() & f64::INFINITY.to_bits())
}

/// The sine and cosine of a finite angle.
pub fn sin_cos(x: f64, unit: Unit) -> [Truth; 2] {
    // Scaled up or not, so small an angle is its own sine, and has cosine 1, to 600 bits.
    let scale = if x.abs() < 2f64.powi(-700) { 2f64.powi(400) } else { 1.0 };
    let (quarters, r) = reduce(x.abs() * scale, unit);
    let (sin, cos) = (r * series(r, 1), series(r, 0));
    let turned = |quarters: u32| [sin, cos, -sin, -cos][quarters as usize % 4];
    let sine = if x < 0.0 { -turned(quarters) } else { turned(quarters) };
    [Truth { value: sine, scale }, Truth { value: turned(quarters + 1), scale: 1.0 }]
}

/// The nearest count of quarter turns, and the remainder in radians.
fn reduce(x: f64, unit: Unit) -> (u32, Pair) {
    let quarter = unit.quarter();
    let (quarters, fraction) = if unit != Unit::Radians {
        let in_turn = x % (4.0 * quarter);
        let quarters = (in_turn / quarter).round();
        let rest = in_turn - quarters * quarter;
        let head = rest / quarter;
        (quarters as u32, Pair(head, head.mul_add(-quarter, rest) / quarter))
    } else if x < 0.5 {
        return (0, Pair(x, 0.0));
    } else {
        let significand = u128::from(x.to_bits() & ((1 << 52) - 1) | 1 << 52);
        let exponent = (x.to_bits() >> 52) as i32 - 1075;
        let [low, middle, high] = WINDOWS[(exponent - FIRST_WINDOW) as usize].map(u128::from);
        let product =
            significand.wrapping_mul(high << 64 | middle).wrapping_add((significand * low) >> 64);
        let quarters = product.wrapping_add(1 << 125) >> 126;
        (quarters as u32, Pair::fixed(product.wrapping_sub(quarters << 126) as i128, 126))
    };
    (quarters, fraction * *QUARTER_TURN)
}

/// The sum of (-r²)^k / (2k + `first`)!, in pairs for the four terms that need it.
fn series(r: Pair, first: usize) -> Pair {
    let square = -(r * r);
    let (large, small) = SERIES[first..first + 22].split_at(8);
    let rest = small.iter().step_by(2).rfold(0.0, |sum, term| sum * square.0 + term.0);
    large.iter().step_by(2).rfold(Pair(rest, 0.0), |sum, &term| sum * square + term)
}
