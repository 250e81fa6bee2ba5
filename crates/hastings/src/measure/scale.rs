//! The size of each error of a block, in each of the three measures.

use super::block::{Block, LANES};
use crate::real::Double;
use crate::routine::Port;

/// An estimate within this many units in the last place of a half does not tell on which side of it
/// the error lies. It is eight times the error of a reference.
pub(super) const DOUBT: f64 = 8.0 / (1_u64 << super::truth::GUARD_BITS) as f64;

const EXPONENT: u64 = 0x7ff << 52;

/// The signed error of each lane in each measure, in the order of [`super::Metric`].
pub(super) type Errors = [[f64; LANES]; 3];

/// How to express an error for one type of result.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    port: Port,
    /// A true value of this size or more overflows, and has no error to speak of.
    pub(super) overflow: f64,
    /// The units in the least number of a binade or decade, or in 1 for an integer.
    units: f64,
    /// The least normal number, or zero for an integer.
    pub(super) least: f64,
    /// The least and the greatest value of an integer.
    pub(super) ends: [Double; 2],
}

impl Scale {
    pub(super) fn new(port: Port) -> Self {
        let (limits, format) = (port.limits(), port.format());
        let ends = limits.each_ref().map(Double::from_exact);
        let Some(layout) = format.floating() else {
            let units = 1.0 / port.to_f64(1);
            return Self { port, overflow: f64::INFINITY, units, least: 0.0, ends };
        };
        Self {
            port,
            overflow: ends[1].high + format.ulp(&limits[1]).to_f64() / 2.0,
            units: layout.power(i64::from(layout.digits) - 1).to_f64(),
            least: layout.power(layout.least).to_f64(),
            ends,
        }
    }

    /// Whether the results are binary floats that a double holds with 29 bits to spare.
    pub(super) fn is_coarse(self) -> bool {
        self.port.ty.is_float() && self.port.ty.width() <= 32
    }

    /// Whether a lane with this reference has an error.
    #[inline(always)]
    pub(super) fn counts(self, reference: f64) -> bool {
        reference.abs() < self.overflow
    }

    /// For a whole block of coarse results: how many are misrounded, unless some lane needs a closer
    /// look. That is one whose error is above a `record`, or near half a unit, or is no number.
    #[inline(always)]
    pub(super) fn glance(self, block: &Block, records: [f64; 3]) -> Option<u64> {
        let (mut misrounded, mut notable) = (0, 0);
        let (half, doubt) = (0.5 / self.units, DOUBT / self.units);
        let (ulps, relative) = (records[1] / self.units, records[2]);
        for (&y, &r) in block.results.high.iter().zip(&block.reference.high) {
            let error = (y - r).abs();
            let size = if r.abs() > self.least { r.abs() } else { self.least };
            let binade = f64::from_bits(size.to_bits() & EXPONENT);
            let excess = error - half * binade;
            let is_dull = (error <= records[0])
                & (error <= ulps * binade)
                & (error <= relative * size)
                & (excess.abs() > doubt * binade)
                & (r.abs() < self.overflow)
                // A zero may have the wrong sign.
                & ((y.to_bits() ^ r.to_bits()) >> 63 == 0);
            notable |= u64::from(!is_dull);
            misrounded += u64::from(excess > 0.0);
        }
        (notable == 0).then_some(misrounded)
    }

    /// The errors of a block. They are zero where the reference does not count.
    #[inline(always)]
    pub(super) fn errors(self, block: &Block, [absolute, ulps, relative]: &mut Errors) {
        let Block { results: y, reference: r, .. } = block;
        for (lane, absolute) in absolute.iter_mut().enumerate() {
            let error = (y.high[lane] - r.high[lane]) + (y.low[lane] - r.low[lane]);
            *absolute = if self.counts(r.high[lane]) { error } else { 0.0 };
        }
        // The magnitude, truncated: a value just under a power of two is in the binade below.
        let size = |lane: usize| {
            let (high, low) = (r.high[lane], r.low[lane]);
            let is_under = (low != 0.0) & ((high.to_bits() ^ low.to_bits()) >> 63 == 1);
            let size = f64::from_bits(high.abs().to_bits().wrapping_sub(is_under.into()));
            if size > self.least { size } else { self.least }
        };
        for lane in 0..LANES {
            relative[lane] = if absolute[lane] == 0.0 { 0.0 } else { absolute[lane] / size(lane) };
        }
        if self.port.ty.is_float() {
            for lane in 0..LANES {
                let inverse = f64::from_bits(EXPONENT - (size(lane).to_bits() & EXPONENT));
                ulps[lane] = absolute[lane] * inverse * (self.units / 2.0);
            }
        } else if self.port.ty.is_integer() {
            ulps.iter_mut().zip(absolute).for_each(|(ulps, error)| *ulps = *error * self.units);
        } else {
            for lane in 0..block.len {
                ulps[lane] =
                    absolute[lane] * self.units / libm::exp10(libm::log10(size(lane)).floor());
            }
        }
    }
}
