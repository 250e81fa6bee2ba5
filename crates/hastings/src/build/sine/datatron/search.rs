//! Coefficients chosen against the error of the routine as the machine really computes it.
//!
//! Truncation is one-sided, so the best words are not the nearest to the minimax polynomial. The
//! search samples the true error, keeps its upper and lower envelope along the reduced angle, and
//! moves the polynomial by Chebyshev shapes to centre that band. It is seeded, and so repeatable.

use datatron::Word;

use super::design::{Design, series};
use super::proof::Probe;
use crate::Result;
use crate::routine::Function;

const SAMPLES: u32 = 30_000;
const BANDS: usize = 96;
const ROUNDS: usize = 3;
const MOVES: usize = 2500;
/// Terms of the Maclaurin series that leave nothing over half a turn.
const SERIES: usize = 14;

/// Odd polynomials in the reduced angle as a share of its largest value, lowest power first.
type Shape = [f64; SERIES];

/// A design, with the reduced angle of many arguments and what its polynomial should give there.
pub(super) struct Search {
    pub design: Design,
    samples: Vec<(Word, f64)>,
    /// The largest reduced angle.
    reach: f64,
    chebyshev: Vec<Shape>,
}

/// The Maclaurin coefficients of sin(`angle` t), for the odd powers of t.
pub(super) fn maclaurin(angle: f64) -> Shape {
    let mut term = -1.0 / angle;
    std::array::from_fn(|k| {
        term *= -angle * angle / (2 * k * (2 * k + 1)).max(1) as f64;
        term
    })
}

pub(super) fn evaluate(shape: &[f64], t: f64) -> f64 {
    t * shape.iter().rev().fold(0.0, |sum, coefficient| sum * t * t + coefficient)
}

/// T1, T3, T5 and so on, by T(n + 2) = (4t² − 2) T(n) − T(n − 2).
fn odd_chebyshev() -> Vec<Shape> {
    let first: Shape = std::array::from_fn(|k| f64::from(k == 0));
    let next = |&(before, last): &(Shape, Shape)| {
        let raised = |k: usize| k.checked_sub(1).map_or(0.0, |below| 4.0 * last[below]);
        Some((last, std::array::from_fn(|k| raised(k) - 2.0 * last[k] - before[k])))
    };
    std::iter::successors(Some((first, first)), next).map(|(_, t)| t).take(SERIES).collect()
}

impl Search {
    pub fn new(design: Design, (start, end): (f64, f64)) -> Result<Self> {
        let mut samples = Vec::new();
        for function in &design.functions {
            let probe = Probe::new(&design, function)?;
            let spread = (1..SAMPLES / design.functions.len() as u32)
                .map(|n| start + (end - start) * (f64::from(n) * 0.618_033_988_749_895).fract());
            for x in spread.chain([start, end]).filter_map(Word::from_f64) {
                let (y, sign) = probe.reduced(&probe.values(x));
                let angle = design.radians(x.to_f64());
                let cosine = matches!(function, Function::Cos(_));
                let truth = sign * if cosine { libm::cos(angle) } else { libm::sin(angle) };
                // The arithmetic is symmetrical about zero.
                samples.push((y.abs(), if y.is_negative() { -truth } else { truth }));
            }
        }
        let reach = samples.iter().map(|(y, _)| y.to_f64()).fold(1e-3, f64::max);
        Ok(Self { design, samples, reach, chebyshev: odd_chebyshev() })
    }

    /// The largest reduced angle, in radians.
    pub fn reach(&self) -> f64 {
        self.design.radians(self.reach)
    }

    /// About the least error that so many terms can have, in exact arithmetic.
    pub fn floor(&self, terms: usize) -> f64 {
        let mut shape = maclaurin(self.reach());
        (terms + 1..SERIES).rev().for_each(|k| self.replace(&mut shape, k, 0.0));
        (shape[terms] / self.chebyshev[terms][terms]).abs()
    }

    /// Sets one coefficient, and has the lower ones make up for the change as far as they can.
    fn replace(&self, shape: &mut Shape, k: usize, value: f64) {
        let excess = (shape[k] - value) / self.chebyshev[k][k];
        (0..=k).for_each(|j| shape[j] -= excess * self.chebyshev[k][j]);
    }

    /// The words for a shape, and the shape that they really have.
    fn rounded(&self, mut shape: Shape, terms: usize) -> (Vec<Word>, Shape) {
        let scale = self.design.scale().map_or(1.0, Word::to_f64);
        let mut words = vec![Word::ZERO; terms];
        for k in (0..terms).rev() {
            let weight = (0..=2 * k).fold(scale, |weight, _| weight * self.reach);
            words[k] = Word::from_f64(shape[k] / weight).unwrap_or_default();
            self.replace(&mut shape, k, words[k].to_f64() * weight);
        }
        (words, shape)
    }

    /// The least and the greatest error in each band of the reduced angle, each with its place.
    fn envelope(&self, words: &[Word]) -> Vec<(f64, f64)> {
        let machine = self.design.machine;
        let (multiply, scale) = (|a, m| machine.multiply(a, m).a, self.design.scale());
        let mut bands = [[(0.0, f64::INFINITY), (0.0, f64::NEG_INFINITY)]; BANDS + 1];
        for &(y, truth) in &self.samples {
            let p = series(y, words, multiply, |p, c, _| machine.add(p, c).a);
            let error = scale.map_or(p, |scale| multiply(p, scale)).to_f64() - truth;
            let t = y.to_f64() / self.reach;
            let [least, greatest] = &mut bands[(t * BANDS as f64) as usize];
            *least = if error < least.1 { (t, error) } else { *least };
            *greatest = if error > greatest.1 { (t, error) } else { *greatest };
        }
        bands.into_iter().flatten().filter(|(_, error)| error.is_finite()).collect()
    }

    /// The best coefficients found, and their largest error among the samples.
    pub fn run(&self, terms: usize) -> (Vec<Word>, f64) {
        let mut shape = maclaurin(self.reach());
        (terms..SERIES).rev().for_each(|k| self.replace(&mut shape, k, 0.0));
        let mut random = fastrand::Rng::with_seed(1960);
        let mut best = (Vec::new(), f64::INFINITY);
        for round in 0..=ROUNDS {
            crate::watch::checkpoint();
            let (words, sampled) = self.rounded(shape, terms);
            let envelope = self.envelope(&words);
            let largest = envelope.iter().map(|(_, error)| error.abs()).fold(1e-60, f64::max);
            if largest < best.1 {
                best = (words, largest);
            }
            // A high power of the errors, which unlike their maximum feels every peak.
            let badness = |shape: Shape| {
                let (_, tried) = self.rounded(shape, terms);
                let change: Shape = std::array::from_fn(|k| tried[k] - sampled[k]);
                let share =
                    |&(t, error): &(f64, f64)| (error + evaluate(&change[..terms], t)) / largest;
                envelope.iter().map(|point| (0..6).fold(share(point), |x, _| x * x)).sum::<f64>()
            };
            let mut least = badness(shape);
            for _ in (0..MOVES).filter(|_| round < ROUNDS) {
                let (size, mut moved) = (largest / f64::from(2 << random.u8(..7)), shape);
                for direction in &self.chebyshev[..terms] {
                    let step = size * (random.f64() - 0.5);
                    (0..terms).for_each(|k| moved[k] += step * direction[k]);
                }
                let found = badness(moved);
                if found < least {
                    (shape, least) = (moved, found);
                }
            }
        }
        best
    }
}
