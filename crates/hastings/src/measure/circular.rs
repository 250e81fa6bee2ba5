//! Quick references for the sine and the cosine.

use std::sync::LazyLock;

use super::block::{Column, LANES};
use super::truth::{GUARD_BITS, Truth};
use crate::real::{Ball, Double, Exact};
use crate::routine::vector::vectorised;
use crate::routine::{Port, Unit};

const TWO_PI: Double = Double { high: std::f64::consts::TAU, low: 2.449_293_598_294_706_4e-16 };

/// The bits of 1/2π after the point, 32 to an entry: enough for the largest double.
static TURNS_PER_RADIAN: LazyLock<Vec<u32>> = LazyLock::new(|| {
    let mut rest = (Ball::from(1) / Ball::pi(1400).scaled(1)).mid().to_exact();
    let next = || {
        let whole = rest.scaled(32).floor();
        rest = rest.scaled(32) - &whole;
        whole.to_i64().unwrap_or(0) as u32
    };
    std::iter::repeat_with(next).take(42).collect()
});

/// The Maclaurin coefficients of cos r and of sin r / r, in powers of r².
static SERIES: LazyLock<[Vec<Double>; 2]> = LazyLock::new(|| {
    let (mut series, mut term) = ([Vec::new(), Vec::new()], Double::from(1.0));
    for n in 0..26_u8 {
        series[usize::from(n % 2)].push(if n % 4 < 2 { term } else { -term });
        term = term.over(f64::from(n + 1).into());
    }
    series
});

/// The fraction of a turn in `x` radians, in units of 2^-128 (Payne and Hanek).
fn turns(x: f64) -> u128 {
    if x == 0.0 {
        return 0;
    }
    let (fraction, exponent) = libm::frexp(x.abs());
    let (mantissa, skipped) = (u128::from((fraction * 2f64.powi(53)) as u64), exponent - 53);
    let table = &*TURNS_PER_RADIAN;
    let entry = |n: i32| usize::try_from(n).map_or(0, |n| u128::from(table[n]));
    let [first, second, third] = [0, 2, 4].map(|offset| {
        let n = skipped.div_euclid(32) + offset;
        let window = entry(n) << 64 | entry(n + 1) << 32 | entry(n + 2);
        mantissa * u128::from((window >> (32 - skipped.rem_euclid(32))) as u64)
    });
    let size = (first << 64).wrapping_add(second).wrapping_add(third >> 64);
    if x < 0.0 { size.wrapping_neg() } else { size }
}

/// `x` less whole turns, exactly.
fn within_turn(x: f64, turn: f64) -> f64 {
    // From 2^3 on, the powers of two repeat modulo 360 with a period of 12.
    let spare = libm::ilogb(x).saturating_sub(55).max(0);
    libm::scalbn(x, spare % 12 - spare) % turn
}

/// The sine or cosine of `x`, to about the precision of a double.
pub(crate) fn true_value(unit: Unit, cosine: bool, x: f64) -> f64 {
    Circular { unit, cosine, fine: false }.at_double(x)
}

/// A sine or cosine, to [`GUARD_BITS`] beyond a result's own precision.
#[derive(Clone, Copy)]
pub(super) struct Circular {
    pub(super) unit: Unit,
    pub(super) cosine: bool,
    /// Whether the result has over 32 bits, so that a double is not enough.
    pub(super) fine: bool,
}

impl Circular {
    /// The quarter turns in `x` and the radians left over, unless too many digits cancel.
    fn reduce(self, x: Double) -> Option<(u32, Double)> {
        // An argument with a low part may be a decimal, and so inexact.
        let mut doubt = if x.low == 0.0 { 0.0 } else { x.high.abs() * 2f64.powi(-98) };
        let (quarters, rest) = if self.unit != Unit::Radians {
            let (turn, quarter) = (self.unit.turn(), self.unit.turn() / 4.0);
            let x = Double::sum(within_turn(x.high, turn), within_turn(x.low, turn));
            let quarters = (x.high / quarter).round();
            let rest = Double::sum(x.high - quarters * quarter, x.low);
            if rest.high != 0.0 && rest.high.abs() < 1e-280 {
                return None;
            }
            (quarters as i32 as u32, rest.over(turn.into()) * TWO_PI)
        } else if x.high.abs() < 0.78 {
            (0, x)
        } else {
            let fraction = turns(x.high).wrapping_add(turns(x.low));
            let quarters = fraction.wrapping_add(1 << 125) >> 126;
            let rest = Double::from_int(fraction.wrapping_sub(quarters << 126) as i128);
            doubt += 2f64.powi(-123);
            (quarters as u32, rest.scaled(2f64.powi(-128)) * TWO_PI)
        };
        let wanted = GUARD_BITS as i32 + if self.fine { 56 } else { 32 };
        (doubt <= rest.high.abs() * 2f64.powi(-wanted)).then_some((quarters, rest))
    }

    /// The value at `x`, whose exact value `exact` gives if it is needed.
    pub(super) fn at(self, x: Double, exact: impl FnOnce() -> Option<Exact>) -> Double {
        let Some((quarters, r)) = self.reduce(x) else {
            let truth = Truth::Circular { unit: self.unit, cosine: self.cosine };
            return exact().map_or(f64::NAN.into(), |x| (&truth.enclose(&x, 256)).into());
        };
        let quadrant = quarters.wrapping_add(self.cosine.into());
        let mut size = match (quadrant.is_multiple_of(2), self.fine) {
            (true, true) => (r * r).horner(&SERIES[1]) * r,
            (false, true) => (r * r).horner(&SERIES[0]),
            (true, false) => libm::sin(r.high).into(),
            (false, false) => libm::cos(r.high).into(),
        };
        // A value just under 1 has a smaller unit in the last place than 1 has.
        if size == 1.0.into() && r.high != 0.0 {
            size.low = -f64::MIN_POSITIVE;
        }
        if quadrant & 2 == 0 { size } else { -size }
    }

    fn at_double(self, x: f64) -> f64 {
        self.at(x.into(), || Exact::from_f64(x)).high
    }

    pub(super) fn fill(self, port: Port, arguments: &[u64], out: &mut Column) {
        for (lane, &bits) in arguments.iter().enumerate() {
            out.set(lane, self.at(Double::of(port, bits), || port.decode(bits)));
        }
    }
}

/// The reference for evenly spaced arguments, at two multiplications each:
/// sin(a + kh) = sin a cos kh + cos a sin kh.
pub(super) struct Rotation {
    function: Circular,
    step: f64,
    /// The cosine and the sine of each multiple of the step.
    turned: [[f64; LANES]; 2],
}

impl Rotation {
    pub(super) fn new(function: Circular, step: f64) -> Self {
        let table = |cosine| {
            std::array::from_fn(|k| Circular { cosine, ..function }.at_double(k as f64 * step))
        };
        Self { function, step, turned: [table(true), table(false)] }
    }

    /// The values at `start`, and at each step after it.
    pub(super) fn fill(&self, start: f64, out: &mut [f64; LANES]) {
        let Self { function, step, turned: [cos, sin] } = self;
        let value = function.at_double(start);
        let other = Circular { cosine: !function.cosine, ..*function }.at_double(start);
        let slope = if function.cosine { -other } else { other };
        // Where the terms cancel, too few bits are left.
        let least = value.abs() / 256.0;
        let cancelled = vectorised!(rotate([value, slope], [cos, sin], least, out));
        let lanes = out.iter_mut().enumerate().filter(|(_, sum)| sum.abs() < least);
        for (k, sum) in lanes.take(cancelled as usize) {
            *sum = function.at_double(start + k as f64 * step);
        }
    }
}

/// Fills `out` with values just within ±1, and counts those smaller than `least`.
#[inline(always)]
fn rotate(
    [value, slope]: [f64; 2],
    [cos, sin]: [&[f64; LANES]; 2],
    least: f64,
    out: &mut [f64; LANES],
) -> u64 {
    const PEAK: f64 = 1f64.next_down();
    let mut count = 0;
    for k in 0..LANES {
        let sum = value * cos[k] + slope * sin[k];
        out[k] = sum.clamp(-PEAK, PEAK);
        count += u64::from(sum.abs() < least);
    }
    count
}
