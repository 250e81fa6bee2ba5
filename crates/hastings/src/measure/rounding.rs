//! Which results are not the nearest number to the true value.
//!
//! The quick reference settles nearly every lane. The rest are decided by ball arithmetic, one at a
//! time or, where many midpoints lie on a line, all at once.

use super::Trial;
use super::block::{Block, LANES};
use super::scale::DOUBT;
use super::truth::Truth;
use crate::expr::{Expr, Operator};
use crate::real::{Ball, Double, Exact, Model, Span};
use crate::routine::Port;
use crate::routine::vector::vectorised;

/// The precisions that are tried. A value that the last cannot tell from a midpoint is taken for one.
const PRECISIONS: [u32; 3] = [160, 640, 2560];
/// A model of the distance from a line costs about as much as this many single values.
const FEWEST_ON_A_LINE: usize = 32;
/// Below this, a pair of doubles has too few digits for a reference.
const LEAST_REFERENCE: f64 = f64::MIN_POSITIVE * (1_u64 << 30) as f64;

/// A result that may be misrounded.
#[derive(Clone, Copy)]
pub(super) struct Doubt {
    pub(super) argument: u64,
    /// Which result, and its bits.
    pub(super) result: (usize, u64),
    /// Whether the result is above its reference.
    above: bool,
    /// Whether the reference is near the midpoint between the result and its neighbour.
    is_near_tie: bool,
    /// The size of the error. Below a power of two, half a unit passes the midpoint.
    error: f64,
}

impl Doubt {
    /// The same for the argument of the other sign, given the block that has it at the same lane.
    pub(super) fn mirrored(self, positive: &Block, negative: &Block) -> Self {
        let lane = positive.arguments.iter().position(|&x| x == self.argument).unwrap_or(0);
        let (argument, bits) = (negative.arguments[lane], negative.bits[lane]);
        let above = self.above == (bits == self.result.1);
        Self { argument, result: (self.result.0, bits), above, ..self }
    }
}

/// The bits of the number nearest to `x`. A float overflows to infinity, and an integer saturates.
fn nearest(port: Port, x: &Exact) -> u64 {
    match port.encode(x) {
        Some(0) if x.is_negative() && port.ty.is_float() => port.nearest(-0.0),
        bits => bits.unwrap_or_else(|| port.nearest(f64::INFINITY * f64::from(x.signum()))),
    }
}

impl Trial<'_> {
    /// Counts the lanes that are surely misrounded, and lists those in doubt. If the misrounded are
    /// to be listed too, they are all in doubt.
    pub(super) fn sort_lanes(
        &self,
        (result, block): (usize, &Block),
        ulps: &[f64; LANES],
        doubts: &mut Vec<Doubt>,
    ) -> u64 {
        let Block { results: y, reference: r, len, .. } = block;
        let (scale, is_float, lists) = (self.scale, self.result.ty.is_float(), self.is_listing());
        let (is_integer, is_double) = (self.result.ty.is_integer(), is_float && !scale.is_coarse());
        // Whether a lane is surely misrounded, and whether it is in doubt.
        let verdict = |lane: usize| {
            let (y, r, size) = (y.high[lane], r.high[lane], ulps[lane].abs());
            let is_wrong_zero = is_float & (y == 0.0) & ((y.to_bits() ^ r.to_bits()) >> 63 == 1);
            let has_sure_sign = block.vanishes | (size > DOUBT);
            let is_faint = is_double & (r.abs() < LEAST_REFERENCE) & !block.vanishes;
            let is_end = is_integer
                & ((r > y) & (y == scale.ends[1].high) | (r < y) & (y == scale.ends[0].high));
            let is_sure = (size > 0.5 + DOUBT) | size.is_nan() | is_wrong_zero & has_sure_sign;
            let is_open = (size >= 0.5 - DOUBT) | is_wrong_zero | is_faint | is_sure;
            let (is_sure, counts) = (is_sure & !is_faint & !lists, scale.counts(r) & !is_end);
            (is_sure & counts, is_open & !is_sure & counts)
        };
        let (sure, open) = vectorised!((0..LANES.min(*len)).fold((0, 0), |(sure, open), lane| {
            let verdict = verdict(lane);
            (sure + u64::from(verdict.0), open + u64::from(verdict.1))
        }));
        let doubt = |lane: usize| Doubt {
            argument: block.arguments[lane],
            result: (result, block.bits[lane]),
            above: ulps[lane] > 0.0,
            error: (y.high[lane] - r.high[lane]).abs(),
            is_near_tie: (ulps[lane].abs() - 0.5).abs() <= DOUBT,
        };
        doubts.extend((0..*len).filter(|&lane| verdict(lane).1).take(open as usize).map(doubt));
        sure
    }

    /// Decides the doubts, and calls `wrong` with each that is misrounded, and the right bits.
    pub(super) fn decide(&self, doubts: &[Doubt], wrong: &mut dyn FnMut(Doubt, u64)) {
        crate::watch::checkpoint();
        if doubts.len() < FEWEST_ON_A_LINE {
            for &doubt in doubts {
                let right = self.rounded(doubt.result.0, doubt.argument);
                right
                    .filter(|&right| !self.agree(doubt.result.1, right))
                    .inspect(|&r| wrong(doubt, r));
            }
        } else if let Some(rights) = self.along_a_line(doubts) {
            let pairs = doubts.iter().zip(rights).filter(|(doubt, right)| doubt.result.1 != *right);
            pairs.for_each(|(&doubt, right)| wrong(doubt, right));
        } else {
            let (first, second) = doubts.split_at(doubts.len() / 2);
            self.decide(first, wrong);
            self.decide(second, wrong);
        }
    }

    /// Whether two results are the same number. Only a binary float's zeros differ.
    fn agree(&self, a: u64, b: u64) -> bool {
        a == b || !self.result.ty.is_float() && self.result.decode(a) == self.result.decode(b)
    }

    /// The correctly rounded result. There is none where the function has no value, and a true zero
    /// may have either sign.
    pub(super) fn rounded(&self, result: usize, argument: u64) -> Option<u64> {
        let (truth, port, x) = (&self.truths[result], self.result, self.argument.decode(argument)?);
        let mut sides = None;
        for bits in PRECISIONS {
            let ball = truth.enclose(&x, bits);
            let sign = if ball.is_negative() { -1.0 } else { 1.0 };
            if !ball.is_finite() {
                let value = truth.beyond_balls(&x);
                return (!value.is_nan()).then(|| port.nearest(value));
            } else if ball.mig().exponent() > 1100 {
                return Some(port.nearest(sign * f64::INFINITY));
            } else if ball.mag().exponent() < -1200 {
                let is_signed = port.ty.is_float() && ball.contains_zero();
                return (!is_signed).then(|| port.nearest(sign * 0.0));
            } else if ball.mag().exponent() > 1200 {
                continue;
            }
            let [low, high] =
                [ball.lower(), ball.upper()].map(|end| nearest(port, &end.to_exact()));
            if low == high {
                return Some(low);
            } else if let Some(value) = truth.exact(&x) {
                return (!value.is_zero() || !port.ty.is_float()).then(|| nearest(port, &value));
            }
            sides = Some([low, high]);
        }
        let [low, high] = sides?.map(|side| port.decode(side));
        let middle = (low? + high?).scaled(-1);
        (!middle.is_zero()).then(|| nearest(port, &middle))
    }

    /// The right results, if the midpoints in question lie on a line, and the function keeps to one
    /// side of that line or is that line. Such ties come wholesale: x/2 + x²/4 has millions.
    fn along_a_line(&self, doubts: &[Doubt]) -> Option<Vec<u64>> {
        let Truth::Formula(formula, _) = &self.truths[doubts[0].result.0] else { return None };
        let (port, ty) = (self.result, self.result.ty);
        let is_plain =
            |port: Port| port.ty.width() <= 32 && port.integer.is_none_or(|i| i.is_binary());
        (is_plain(port) && is_plain(self.argument)).then_some(())?;
        // The numbers below and above each midpoint, one of which is the result.
        let sides = |doubt: &Doubt| {
            let (y, step) = (doubt.result.1, if doubt.above { -1 } else { 1 });
            let is_negative = port.to_f64(y).is_sign_negative();
            let other = match ty.is_float() {
                true if port.to_f64(y) == 0.0 => port.nearest(step as f64 * port.to_f64(1)),
                true if is_negative => ty.wrap(i128::from(y) - step),
                _ => ty.wrap(i128::from(y) + step),
            };
            if doubt.above { [other, y] } else { [y, other] }
        };
        let point = |doubt: &Doubt| {
            let [below, above] = sides(doubt).map(|side| port.to_f64(side));
            [self.argument.to_f64(doubt.argument), below / 2.0 + above / 2.0]
        };
        let (first, last) = (point(&doubts[0]), point(&doubts[doubts.len() - 1]));
        let offsets = |point: [f64; 2]| {
            let [dx, dy] = [0, 1].map(|n| Double::sum(point[n], -first[n]));
            (dx.low == 0.0 && dy.low == 0.0).then_some([dx, dy])
        };
        let ([run, rise], ends) = (offsets(last)?, [first[0].min(last[0]), first[0].max(last[0])]);
        let is_on_line = |doubt: &Doubt| {
            let point = point(doubt);
            doubt.is_near_tie
                && (ends[0]..=ends[1]).contains(&point[0])
                && (point[1] - port.to_f64(doubt.result.1)).abs() * 1.5 > doubt.error
                && doubt.result.0 == doubts[0].result.0
                && offsets(point).is_some_and(|[dx, dy]| dx * rise == dy * run)
        };
        (run.high != 0.0 && doubts.iter().all(is_on_line)).then_some(())?;

        let [x, y] = first.map(|v| Exact::from_f64(v).map(Expr::from));
        let slope = Expr::from(rise.to_exact() / run.to_exact());
        let line = Expr::variable().combine(Operator::Sub, &x?).combine(Operator::Mul, &slope);
        let gap = formula.combine(Operator::Sub, &line.combine(Operator::Add, &y?));
        let side = side_of_zero(&gap, ends, port.to_f64(1))?;
        let right = |doubt: &Doubt| {
            let [below, above] = sides(doubt);
            let right = if side > 0 || side == 0 && above % 2 == 0 { above } else { below };
            // A zero has the sign of the midpoint.
            if port.to_f64(right) == 0.0 { port.nearest(0.0 * point(doubt)[1]) } else { right }
        };
        Some(doubts.iter().map(right).collect())
    }
}

/// The sign that a formula has throughout an interval: zero if it is negligible beside `unit`.
fn side_of_zero(gap: &Expr, [start, end]: [f64; 2], unit: f64) -> Option<i32> {
    let bits = PRECISIONS[1];
    let [start, end] = [start, end].map(|end| Ball::from_f64(end).with_bits(bits));
    let (middle, radius) = ((&start + &end).scaled(-1), (&end - &start).scaled(-1));
    let span = Span { low: start.lower(), high: end.upper() };
    let model = gap.rough_model(&Model::line(middle.into(), radius.into(), 8), &span)?;
    if !model.mig().is_zero() {
        return Some(if model.terms[0].ball.is_negative() { -1 } else { 1 });
    }
    (model.mag().to_f64() <= libm::scalbn(unit, -400)).then_some(0)
}
