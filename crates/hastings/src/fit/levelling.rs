//! Break points that make the errors of the pieces equal.
//!
//! Places are shares of the interval, from 0 to 1, and errors are given by their binary logarithms.

use crate::Result;

/// The search stops when the errors are within this ratio, or when it has made about this many fits.
const LEVEL: f64 = 1.005;
const MOST_FITS: usize = 12_000;

pub(super) struct Leveller<'a> {
    /// The error of each piece between these places.
    pub errors: &'a dyn Fn(&[f64]) -> Result<Vec<f64>>,
    pub count: usize,
    /// The error of a short piece goes as its length to this power.
    pub order: f64,
    /// Whether no part of a piece has a larger error than the whole.
    pub is_monotonic: bool,
}

fn highest(errors: &[f64]) -> f64 {
    errors.iter().copied().fold(f64::MIN, f64::max)
}

fn spread(errors: &[f64]) -> f64 {
    highest(errors) - errors.iter().copied().fold(f64::MAX, f64::min)
}

impl Leveller<'_> {
    pub fn level(&self) -> Result<Vec<f64>> {
        let count = self.count;
        let mut shares: Vec<f64> = (0..=count).map(|k| k as f64 / count as f64).collect();
        let mut errors = (self.errors)(&shares)?;
        let mut best = (shares.clone(), errors.clone());
        let measured = |next: Vec<f64>| Some(((self.errors)(&next).ok()?, next));
        let (mut stride, mut is_slow, mut newton_failures) = (1.0f64, false, 0);
        for _ in 0..(MOST_FITS / count).min(60) {
            if spread(&errors) <= libm::log2(LEVEL) || stride < 1e-3 {
                break;
            }
            if is_slow && newton_failures < 5 {
                match self.newton(&shares, &errors).and_then(measured) {
                    Some(next) if highest(&next.0) < highest(&errors) => (errors, shares) = next,
                    _ => (is_slow, newton_failures) = (false, newton_failures + 1),
                }
            } else if let Some(next) = measured(self.equidistribute(&shares, &errors, stride)) {
                let gained = highest(&next.0) < highest(&errors);
                stride = if gained { (stride * 1.2).min(1.0) } else { stride / 2.0 };
                is_slow = spread(&next.0) > spread(&errors) / 2.0;
                (errors, shares) = next;
            } else {
                stride /= 2.0;
            }
            if highest(&errors) < highest(&best.1) {
                best = (shares.clone(), errors.clone());
            }
        }
        let (shares, errors) = best;
        let marches = self.is_monotonic && count <= 24 && spread(&errors) > 0.03;
        let marched = marches.then(|| self.march(highest(&errors), spread(&errors))).flatten();
        let better = marched.and_then(measured).filter(|next| highest(&next.0) < highest(&errors));
        Ok(better.map_or(shares, |(_, shares)| shares))
    }

    /// De Boor's rule: gives each new piece an equal share of the root of the error.
    fn equidistribute(&self, shares: &[f64], errors: &[f64], stride: f64) -> Vec<f64> {
        let top = highest(errors);
        let masses: Vec<f64> = errors
            .iter()
            .map(|error| libm::exp2(((error - top) / self.order).max(-6.0) * stride))
            .collect();
        let each = masses.iter().sum::<f64>() / masses.len() as f64;
        let (mut next, mut piece, mut passed) = (vec![0.0], 0, 0.0);
        for k in 1..masses.len() {
            while piece + 1 < masses.len() && passed + masses[piece] < each * k as f64 {
                (passed, piece) = (passed + masses[piece], piece + 1);
            }
            next.push(
                shares[piece]
                    + (shares[piece + 1] - shares[piece]) * (each * k as f64 - passed)
                        / masses[piece],
            );
        }
        next.push(1.0);
        next
    }

    /// A step of Newton's method, in the logarithms of the lengths. Beside a singular point it takes
    /// a few steps where de Boor's rule takes hundreds.
    fn newton(&self, shares: &[f64], errors: &[f64]) -> Option<Vec<f64>> {
        let length = |piece: usize| shares[piece + 1] - shares[piece];
        let nudge = |at: usize| length(at - 1).min(length(at)) / 32.0;
        // Moving every other break point at once gives each piece's slope in one of its ends.
        let nudged = |parity: usize| {
            let mut moved = shares.to_vec();
            (1..self.count).filter(|at| at % 2 == parity).for_each(|at| moved[at] += nudge(at));
            (self.errors)(&moved).ok()
        };
        let nudged = [nudged(0)?, nudged(1)?];
        let slope = |piece: usize, at: usize| (nudged[at % 2][piece] - errors[piece]) / nudge(at);

        // Each break point moves by a + b L for the level L, which the last piece settles.
        let mut moves = vec![(0.0, 0.0)];
        let mut level = 0.0;
        for (piece, error) in errors.iter().enumerate() {
            let ((a, b), left) = (moves[piece], if piece == 0 { 0.0 } else { slope(piece, piece) });
            let (a, b) = (-error - left * a, 1.0 - left * b);
            if piece + 1 == self.count {
                level = -a / b;
                moves.push((0.0, 0.0));
            } else {
                let right = Some(slope(piece, piece + 1)).filter(|&slope| slope > 0.0)?;
                moves.push((a / right, b / right));
            }
        }
        let shift = |at: usize| moves[at].0 + moves[at].1 * level;
        let mut next = vec![0.0];
        for piece in 0..self.count {
            let growth = (shift(piece + 1) - shift(piece)) / length(piece);
            next.push(next[piece] + length(piece) * libm::exp(growth.clamp(-4.0, 2.0)));
        }
        let total = Some(next[self.count]).filter(|total| total.is_finite())?;
        Some(next.iter().map(|share| share / total).collect())
    }

    /// Where errors do not follow the power law, as at a kink: bisects on the level, making each
    /// piece as long as that level allows.
    fn march(&self, highest: f64, spread: f64) -> Option<Vec<f64>> {
        let (mut low, mut high, mut best) = (highest - spread.min(24.0), highest, None);
        while high - low > libm::log2(LEVEL) {
            let level = (low + high) / 2.0;
            let meets = |from: f64, to: f64| {
                (self.errors)(&[from, to]).is_ok_and(|errors| errors[0] <= level)
            };
            let mut shares = vec![0.0];
            for _ in 1..self.count {
                let from = shares[shares.len() - 1];
                let (mut near, mut far) = (from, 1.0);
                while far - near > (near - from) * 1e-4 && far - from > 1e-12 {
                    let middle = (near + far) / 2.0;
                    (near, far) = if meets(from, middle) { (middle, far) } else { (near, middle) };
                }
                // A piece that could reach the end leaves room for those still to come.
                shares.push(if far == 1.0 { (from + 1.0) / 2.0 } else { near });
            }
            if meets(shares[shares.len() - 1], 1.0) {
                shares.push(1.0);
                (high, best) = (level, Some(shares));
            } else {
                low = level;
            }
        }
        best
    }
}
