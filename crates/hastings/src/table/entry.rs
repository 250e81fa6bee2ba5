//! One value of a formula, correctly rounded.

use crate::expr::Expr;
use crate::format::Format;
use crate::real::{Ball, Exact, Mag, Real, Rounding, Symbolic, Tracked};
use crate::{Error, Result};

/// No value may reach 2 to this power, which is about 1e1000.
pub(super) const LARGEST: i64 = 3322;
/// The precision beyond the last place at which a first attempt gives up, and a second.
pub(super) const SPARE_BITS: [u32; 2] = [300, 10_000];

/// A point of a table.
#[derive(Clone)]
pub(super) enum Argument {
    Known(Symbolic),
    Formula(Expr),
}

/// A value rounded to some number of decimal places.
#[derive(Clone)]
pub(super) struct Entry {
    /// In units of the last place.
    pub units: Exact,
    pub rounded: Rounded,
}

/// Where the true value lies.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Rounded {
    /// Nearer to the entry than to any other.
    Surely,
    /// Exactly halfway to the next entry up, or down. The entry is even.
    Tie { down: bool },
    /// So nearly halfway that no precision tried could tell. It is taken for a tie.
    Doubtfully { down: bool },
}

impl Argument {
    pub fn ball(&self, bits: u32) -> Ball {
        match self {
            Self::Known(x) => x.to_ball(bits),
            Self::Formula(x) => x.value(bits),
        }
    }

    pub fn rational(&self) -> Option<&Exact> {
        match self {
            Self::Known(x) => x.rational(),
            Self::Formula(_) => None,
        }
    }

    fn exact_value(&self, function: &Expr) -> Option<Symbolic> {
        match self {
            Self::Known(x) => function.exact_at(x),
            Self::Formula(x) => function.substitute(x).symbolic(),
        }
    }

    /// An enclosure of the value, or of the limit at a 0/0.
    pub fn value(&self, function: &Expr, bits: u32) -> Ball {
        let value = function.eval_ball(&self.ball(bits), bits);
        match self {
            Self::Known(x) if !value.is_finite() => match function.exact_at(x) {
                Some(value) => value.to_ball(bits),
                None => function.limit_at(&Tracked::new(x.clone(), bits)),
            },
            _ => value,
        }
    }
}

impl Entry {
    /// Rounds to `places`, raising the precision until that is certain or `spare` bits are spent.
    pub fn new(function: &Expr, x: &Argument, places: i64, spare: u32) -> Result<Self> {
        let (scale, half) = (Exact::power_of_ten(places), Exact::ratio(1, 2));
        let mut needed = (places.max(0) as f64 * std::f64::consts::LOG2_10) as u32;
        let (mut extra, mut tried_exactly) = (30, false);
        loop {
            let bits = (needed + extra).next_multiple_of(64);
            let value = x.value(function, bits);
            if value.is_finite() && value.mig() >= Mag::power_of_two(LARGEST) {
                return Err(Error::limit(format!("{function} passes the limit of 1e1000"))
                    .with_help("tabulate its logarithm instead"));
            }
            let scaled = &value * &Ball::from_exact(&scale, bits);
            let narrow = scaled.is_finite() && scaled.rad() < Mag::power_of_two(-4);
            if narrow && scaled.mag() < Mag::power_of_two(-2) {
                return Ok(Self { units: Exact::ZERO, rounded: Rounded::Surely });
            }
            let middle = narrow.then(|| scaled.mid().to_exact());
            if let Some(units) = middle.as_ref().map(|middle| middle.round(Rounding::Nearest)) {
                let miss = &scaled - &Ball::from_exact(&units, bits);
                if (miss.abs() - Ball::from_f64(0.5)).is_negative() {
                    return Ok(Self { units, rounded: Rounded::Surely });
                }
            }
            if !std::mem::replace(&mut tried_exactly, true) {
                let exact = x.exact_value(function);
                if let Some(value) = exact.as_ref().and_then(Symbolic::rational) {
                    return Ok(Self::of_exact(&(value * &scale)));
                }
                if value.is_finite() {
                    needed += value.mig().exponent().clamp(0, LARGEST) as u32;
                }
            }
            if extra >= spare {
                let tie = middle.ok_or_else(|| no_value(function))?.floor() + half;
                let units = tie.round(Rounding::Nearest);
                return Ok(Self { rounded: Rounded::Doubtfully { down: tie < units }, units });
            }
            extra = spare.min(4 * extra);
        }
    }

    fn of_exact(scaled: &Exact) -> Self {
        let units = scaled.round(Rounding::Nearest);
        let is_tie = (scaled - &units).abs() == Exact::ratio(1, 2);
        let rounded = if is_tie { Rounded::Tie { down: *scaled < units } } else { Rounded::Surely };
        Self { units, rounded }
    }

    pub fn is_doubtful(&self) -> bool {
        matches!(self.rounded, Rounded::Doubtfully { .. })
    }

    /// Whether `units` is a correct rounding: at a tie, either neighbour is.
    pub fn admits(&self, units: &Exact) -> bool {
        *units == self.units
            || match self.rounded {
                Rounded::Surely => false,
                Rounded::Tie { down } | Rounded::Doubtfully { down } => {
                    units - &self.units == Exact::from(if down { -1 } else { 1 })
                }
            }
    }
}

pub(super) fn nearest(function: &Expr, value: &Exact, format: Format) -> Result<Exact> {
    format.round(value).ok_or_else(|| {
        Error::unmet(format!("{function} is too large for {format}"))
            .with_help("take a wider format, or a shorter range")
    })
}

/// The nearest number of a format to the value at `x`, and whether that is proved with `spare` bits.
pub(super) fn in_format(
    function: &Expr,
    x: &Argument,
    format: Format,
    spare: u32,
) -> Result<(Exact, bool)> {
    let round = |value: &Exact| nearest(function, value, format);
    // Far beyond the range of every format, an exact value would only cost time.
    let clamped = |end: Real| match end.mag().exponent() {
        _ if end.is_zero() => Exact::ZERO,
        size if size.abs() > 4 * LARGEST => Exact::power_of_two(size.signum() * 4 * LARGEST),
        _ => end.to_exact(),
    };
    let (mut bits, mut middle) = (128, None);
    while bits <= 1280 + spare {
        let value = x.value(function, bits);
        if value.is_finite() {
            let [low, high] = [value.lower(), value.upper()].map(|end| round(&clamped(end)));
            if low == high {
                return Ok((low?, true));
            }
            middle = (value.rad() < value.mig().scaled(-300)).then(|| clamped(value.mid().clone()));
        }
        if let Some(value) = x.exact_value(function).as_ref().and_then(Symbolic::rational) {
            return Ok((round(value)?, true));
        }
        bits *= 3;
    }
    // Without its last bits, a value that cannot be told from a tie is one.
    let tie = middle.ok_or_else(|| no_value(function))?.round_to_bits(290, Rounding::Nearest);
    Ok((round(&tie)?, false))
}

fn no_value(function: &Expr) -> Error {
    Error::bad_input(format!("{function} is undefined or too large"))
        .with_help("choose a range or a step that leaves this point out")
}

/// Makes entries on all cores, then spends more precision on those that are still open. After a
/// few have defeated that too, the rest are taken to be like them.
pub(super) fn settle(
    count: usize,
    make: &(dyn Fn(usize, u32) -> Result<Entry> + Sync),
) -> impl Iterator<Item = Result<Entry>> {
    use rayon::prelude::*;
    const BLOCK: usize = 2048;
    let mut defeats = 0;
    let stage = crate::watch::Stage::begin("tabulating");
    let block = move |start: usize| -> Vec<_> {
        stage.report(start as u64, count as u64);
        let rows = (start..count.min(start + BLOCK)).into_par_iter().with_min_len(64);
        rows.map(|row| make(row, SPARE_BITS[0])).collect()
    };
    (0..count).step_by(BLOCK).flat_map(block).enumerate().map(move |(row, entry)| {
        let is_open = |entry: &Result<Entry>| entry.as_ref().map_or(true, Entry::is_doubtful);
        if !is_open(&entry) || defeats >= 3 {
            return entry;
        }
        let entry = make(row, SPARE_BITS[1]);
        defeats += usize::from(is_open(&entry));
        entry
    })
}
