//! A bound on the error of the polynomial as the machine evaluates it, piece by piece.

use datatron::Word;

use super::design::{Design, series};
use super::search::{evaluate, maclaurin};

const PIECES: usize = 2048;
/// The largest angle for which the Maclaurin terms that are left out are below [`NOISE`].
pub(super) const LONGEST_REACH: f64 = 3.3;
/// Exceeds all that the `f64` arithmetic here can lose, as a share of the values concerned.
const NOISE: f64 = 1e-13;

#[derive(Clone, Copy)]
struct Span(f64, f64);

const ZERO: Span = Span(0.0, 0.0);

impl Span {
    fn plus(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1).widened()
    }

    fn times(self, other: Self) -> Self {
        let corners = [self.0 * other.0, self.0 * other.1, self.1 * other.0, self.1 * other.1];
        let [least, greatest] =
            [f64::min, f64::max].map(|pick| corners.into_iter().fold(corners[0], pick));
        Self(least, greatest).widened()
    }

    fn widened(self) -> Self {
        Self(self.0 - self.0.abs() * NOISE, self.1 + self.1.abs() * NOISE)
    }

    fn largest(self) -> f64 {
        self.0.abs().max(self.1.abs())
    }

    fn least(self) -> f64 {
        self.0.max(-self.1).max(0.0)
    }

    /// What chopping one of these numbers by less than `unit` can add.
    fn losing(self, unit: f64) -> Self {
        let unit = unit * (1.0 + 1e-6) + 1e-50;
        Self(if self.1 > 0.0 { -unit } else { 0.0 }, if self.0 < 0.0 { unit } else { 0.0 })
    }

    /// The same for chopping to eight digits, if none of the numbers exceeds `size`. One that is
    /// just past a power of ten is chopped no further than to that power.
    fn chopping(self, size: f64) -> Self {
        let power = decade(size);
        self.losing((size * (1.0 + NOISE) - power).max(power * 1e-8).min(power * 1e-7))
    }
}

/// The power of ten of the first digit of any number up to `size`, at most.
fn decade(size: f64) -> f64 {
    libm::pow(10.0, libm::log10(size * (1.0 + NOISE)).floor())
}

/// What the machine may have, and how far that may be above what exact arithmetic gives.
#[derive(Clone, Copy)]
struct Computed {
    value: Span,
    error: Span,
    /// For a product, the error before it was chopped.
    inherited: Span,
}

impl Computed {
    fn exactly(least: f64, greatest: f64) -> Self {
        Self { value: Span(least, greatest).widened(), error: ZERO, inherited: ZERO }
    }

    /// The product with a number that has no error.
    fn times(self, factor: Self) -> Self {
        let product = self.value.times(factor.value);
        let chopped = product.chopping(product.largest());
        let inherited = self.error.times(factor.value);
        Self { value: product.plus(chopped), error: inherited.plus(chopped), inherited }
    }

    /// The sum with a number that has no error. It is the smaller operand that loses digits; if
    /// the sum does too, both have its sign.
    fn plus(self, term: Self) -> Self {
        let (a, b) = (self.value, term.value);
        let smaller = match () {
            () if a.largest() <= b.least() => a,
            () if b.largest() <= a.least() => b,
            () => Span(-1.0, 1.0),
        };
        let chopped =
            smaller.losing(decade(a.largest().max(b.largest()).max(a.plus(b).largest())) * 1e-7);
        Self { value: a.plus(b).plus(chopped), error: self.error.plus(chopped), inherited: ZERO }
    }
}

/// For each piece of the reduced angle's range, bounds on the error and on the sine's slope.
pub(super) struct Kernel {
    width: f64,
    pieces: Vec<(f64, f64)>,
}

impl Kernel {
    /// For reduced angles up to `reach`. The arithmetic treats negative ones alike.
    pub fn new(design: &Design, coefficients: &[Word], reach: f64) -> Option<Self> {
        let reach = reach.max(1e-30) * (1.0 + 1e-9);
        let angle = Some(design.radians(reach)).filter(|&angle| angle <= LONGEST_REACH)?;
        let exact = |word: &Word| Computed::exactly(word.to_f64(), word.to_f64());
        let words: Vec<_> = coefficients.iter().map(exact).collect();
        let factor = design.scale().map_or(1.0, Word::to_f64);
        let is_exact = design.scale().is_none_or(|scale| scale.mantissa() == 10_000_000);
        let w = Span(factor, factor).widened();

        // The polynomial less the sine, in t = y / reach. Between two points it strays from the
        // chord by at most an eighth of the step squared times its second derivative.
        let mut difference = maclaurin(angle).map(|coefficient| -coefficient);
        let mut weight = factor * reach;
        for (sum, word) in difference.iter_mut().zip(coefficients) {
            *sum += word.to_f64() * weight;
            weight *= reach * reach;
        }
        let bend = (difference.iter().zip((1..).step_by(2)))
            .map(|(coefficient, power)| coefficient.abs() * f64::from(power * (power - 1)));
        let step = 1.0 / PIECES as f64;
        let stray = bend.sum::<f64>() * step * step / 8.0 + 10.0 * NOISE * angle;

        let piece = |index: usize| {
            let [t0, t1] = [index, index + 1].map(|index| index as f64 * step);
            let y = Computed::exactly(t0 * reach, t1 * reach);
            let p = series(y, &words, Computed::times, |p, c, _| p.plus(c));
            let [e0, e1] = [t0, t1].map(|t| evaluate(&difference, t));
            let unchopped = Span(e0.min(e1) - stray, e0.max(e1) + stray).plus(p.inherited.times(w));
            // The last products are known to be near the sine, which matters where that is near 1.
            let sine = (libm::sin(t0 * angle).abs() + step * angle).min(1.0);
            let size = sine + unchopped.1.max(0.0);
            let size = if p.value.0 < 0.0 { sine + unchopped.largest() } else { size };
            let last = p.value.chopping(size / factor).times(w);
            let scaling = if is_exact { ZERO } else { p.value.chopping(size) };
            let error = unchopped.plus(last).plus(scaling);
            (error.largest(), libm::cos(t0 * angle).abs() + step * angle)
        };
        Some(Self { width: reach * step, pieces: (0..PIECES).map(piece).collect() })
    }

    /// The largest error for reduced angles of these sizes, which may be off by `slip` radians.
    pub fn error(&self, least: f64, greatest: f64, slip: f64) -> f64 {
        let [first, last] = [least, greatest].map(|y| (y / self.width) as usize);
        let pieces = self.pieces[first..=last].iter();
        pieces.map(|(error, slope)| error + slip * (slope + slip).min(1.0)).fold(0.0, f64::max)
    }
}
