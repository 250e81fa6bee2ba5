//! A basis of the space that is orthonormal under the problem's own weight, so that `f64` suffices.
//!
//! With v a linear function of x^stride, Stieltjes's procedure gives a three-term recurrence in v.
//! Its `f64` coefficients define exact polynomials, which multiprecision turns back into powers of x.

use std::f64::consts::PI;

use super::linear::dot as long_dot;
use super::space::{Ladder, Space};
use crate::prove::{Cover, Target, chebyshev_points};
use crate::real::vector::{add_multiple, dot};
use crate::real::{Mag, Real};

/// Grid points between two peaks of the error of a good fit.
const DENSITY: f64 = 5.0;

/// The points of one patch.
pub(super) struct Stretch {
    pub places: Vec<f64>,
    /// Where its points start among those of all patches.
    pub first: usize,
    /// x over the reach, and v, as polynomials in t.
    x: [f64; 2],
    v: [f64; 3],
    /// Takes the patch's weight to the common unit.
    factor: f64,
}

pub(super) struct Basis<'a> {
    cover: &'a Cover,
    ladder: Ladder,
    pub stretches: Vec<Stretch>,
    /// The share of the interval that each grid point stands for.
    shares: Vec<f64>,
    /// ψ(j+1) = ((v - a(j)) ψ(j) - b(j) ψ(j-1)) / b(j+1), from ψ(0) = 1 / b(0).
    recurrence: Vec<(f64, f64)>,
    /// Each rung's function at each grid point, weight included.
    columns: Vec<Vec<f64>>,
    /// v = (x^stride - `shift`) / `width`.
    shift: Real,
    width: Real,
    /// The functions are weight (x / reach)^lowest ψ(v) / 2^exponent; this undoes all but ψ.
    unit: Real,
    /// For a space that is not the whole ladder: its basis in terms of ψ, and of its generators.
    subspace: Option<Subspace>,
}

type Subspace = (Vec<Vec<f64>>, Vec<Vec<Real>>);

impl<'a> Basis<'a> {
    /// A basis for the whole of a ladder.
    pub fn of_ladder(target: &Target, cover: &'a Cover, ladder: Ladder, bits: u32) -> Self {
        let [start, end] = [&target.start, &target.end].map(|end| end.ball(bits).mid().clone());
        let (near, far) = if start.abs() < end.abs() { (&start, &end) } else { (&end, &start) };
        let reach = far.abs();
        let (shift, width) = match ladder.stride {
            2 if target.reaches_zero() => (Real::ZERO, far * far),
            2 => (near * near, far * far - near * near),
            _ => (near.clone(), far - near),
        };
        let exponent = cover.patches.iter().map(|patch| patch.weight_at(0.0).1).max().unwrap_or(0);
        let (mut stretches, mut shares) = (Vec::new(), Vec::new());
        for patch in &cover.patches {
            let (centre, radius) = (&patch.centre, &patch.radius);
            let v = match ladder.stride {
                2 => [centre * centre - &shift, (centre * radius).scaled(1), radius * radius],
                _ => [centre - &shift, radius.clone(), Real::ZERO],
            };
            let mut stretch = Stretch {
                places: Vec::new(),
                first: shares.len(),
                x: [centre, radius].map(|part| (part / &reach).to_f64()),
                v: v.map(|part| (part / &width).to_f64()),
                factor: libm::ldexp(1.0, (patch.weight_at(0.0).1 - exponent).max(-2000) as i32),
            };
            // The angle in which the peaks of a polynomial are evenly spaced.
            let angle = |t: f64| 2.0 * libm::asin(stretch.v(t).clamp(0.0, 1.0).sqrt());
            let turned = if stretch.x[0].abs() < stretch.x[1] && ladder.stride == 2 {
                angle(-1.0) + angle(1.0)
            } else {
                angle(-1.0) - angle(1.0)
            };
            let gaps = (DENSITY * 1.3 * (ladder.rungs + ladder.lowest) as f64 * turned.abs() / PI)
                as usize
                + patch.degree().min(400)
                + 4;
            let places: Vec<f64> = chebyshev_points(gaps).collect();
            let angles: Vec<f64> = places.iter().map(|&t| angle(t)).collect();
            let gap = |a: usize, b: usize| (angles[a] - angles[b]).abs();
            shares.extend((0..=gaps).map(|i| {
                (gap(i, i.saturating_sub(1)) + gap(i, gaps.min(i + 1))) / (2.0 * PI) + 1e-30
            }));
            stretch.places = places;
            stretches.push(stretch);
        }
        let unit = Real::from(1).scaled(-exponent) / reach.powi(ladder.lowest as u32);
        let mut basis = Self {
            cover,
            ladder,
            stretches,
            shares,
            recurrence: Vec::new(),
            columns: Vec::new(),
            shift,
            width,
            unit,
            subspace: None,
        };
        basis.orthogonalise();
        basis
    }

    pub fn new(target: &Target, cover: &'a Cover, space: &Space, bits: u32) -> Self {
        let mut basis = Self::of_ladder(target, cover, space.ladder, bits);
        basis.subspace = (!space.is_ladder()).then(|| basis.restrict(space, bits));
        basis
    }

    /// Each grid point, as its patch and its place there.
    pub fn grid(&self) -> impl Iterator<Item = (usize, f64)> {
        self.stretches
            .iter()
            .enumerate()
            .flat_map(|(patch, stretch)| stretch.places.iter().map(move |&t| (patch, t)))
    }

    fn lead(&self, patch: usize, t: f64) -> f64 {
        let stretch = &self.stretches[patch];
        let x = stretch.x[0] + stretch.x[1] * t;
        self.cover.patches[patch].weight_at(t).0
            * stretch.factor
            * (0..self.ladder.lowest).fold(1.0, |power, _| power * x)
    }

    fn orthogonalise(&mut self) {
        let v: Vec<f64> = self.grid().map(|(patch, t)| self.stretches[patch].v(t)).collect();
        let mut next: Vec<f64> = self.grid().map(|(patch, t)| self.lead(patch, t)).collect();
        let mut before = vec![0.0; v.len()];
        for _ in 0..self.ladder.rungs {
            let weighted: Vec<f64> =
                next.iter().zip(&self.shares).map(|(value, share)| value * value * share).collect();
            let square = weighted.iter().sum::<f64>().max(1e-280);
            let (a, b) = (dot(&weighted, &v) / square, square.sqrt());
            let column: Vec<f64> = next.iter().map(|value| value / b).collect();
            for (i, value) in next.iter_mut().enumerate() {
                *value = (v[i] - a) * column[i] - b * before[i];
            }
            before.clone_from(&column);
            self.recurrence.push((a, b));
            self.columns.push(column);
        }
    }

    /// Gram-Schmidt on the generators, written in terms of ψ.
    fn restrict(&self, space: &Space, bits: u32) -> Subspace {
        let Ladder { lowest, stride, rungs } = self.ladder;
        let number = |value: f64| Real::from_f64(value).with_bits(bits);
        let mut powers = vec![vec![number(self.recurrence[0].1)]];
        for _ in 1..rungs {
            // x^stride = shift + width v, and v ψ(j) = b(j+1) ψ(j+1) + a(j) ψ(j) + b(j) ψ(j-1).
            let last = &powers[powers.len() - 1];
            let at = |j: usize, factor: f64| {
                last.get(j).map_or(Real::ZERO, |value| value * number(factor))
            };
            let times_v = |j: usize| {
                let (a, b) = self.recurrence[j];
                at(j, a)
                    + at(j.wrapping_sub(1), b)
                    + at(j + 1, self.recurrence.get(j + 1).map_or(0.0, |next| next.1))
            };
            powers.push(
                (0..=last.len())
                    .map(|j| times_v(j) * &self.width + at(j, 1.0) * &self.shift)
                    .collect(),
            );
        }
        let (mut vectors, mut makeups): (Vec<Vec<Real>>, Vec<Vec<Real>>) = (Vec::new(), Vec::new());
        let add = |sum: &mut [Real], factor: &Real, term: &[Real]| {
            sum.iter_mut().zip(term).for_each(|(sum, term)| *sum = &*sum + factor * term)
        };
        for (index, generator) in space.generators.iter().enumerate() {
            let mut vector = vec![Real::ZERO; (generator.degree() - lowest) / stride + 1];
            for (power, value) in generator.terms() {
                add(
                    &mut vector,
                    &Real::from_exact(value, bits),
                    &powers[(power - lowest) / stride],
                );
            }
            let mut makeup: Vec<Real> =
                (0..=index).map(|i| Real::from(i64::from(i == index))).collect();
            for (earlier, its_makeup) in vectors.iter().zip(&makeups) {
                let overlap = -long_dot(&vector, earlier);
                add(&mut vector, &overlap, earlier);
                add(&mut makeup, &overlap, its_makeup);
            }
            let length = long_dot(&vector, &vector).sqrt();
            vectors.push(vector.iter().map(|entry| entry / &length).collect());
            makeups.push(makeup.iter().map(|entry| entry / &length).collect());
        }
        (vectors.iter().map(|vector| vector.iter().map(Real::to_f64).collect()).collect(), makeups)
    }

    fn to_subspace(&self, along_ladder: Vec<f64>) -> Vec<f64> {
        match &self.subspace {
            Some((vectors, _)) => vectors.iter().map(|vector| dot(vector, &along_ladder)).collect(),
            None => along_ladder,
        }
    }

    /// A combination of the basis, as one of the ladder's ψ.
    pub fn to_ladder(&self, combination: &[f64]) -> Vec<f64> {
        let Some((vectors, _)) = &self.subspace else { return combination.to_vec() };
        let mut sum = vec![0.0; self.ladder.rungs];
        vectors
            .iter()
            .zip(combination)
            .for_each(|(vector, factor)| add_multiple(&mut sum, *factor, vector));
        sum
    }

    fn rungs_at(&self, patch: usize, t: f64) -> impl Iterator<Item = f64> {
        let v = self.stretches[patch].v(t);
        self.recurrence.iter().scan((self.lead(patch, t), 0.0), move |(next, before), &(a, b)| {
            let value = *next * (1.0 / b);
            (*next, *before) = ((v - a) * value - b * *before, value);
            Some(value)
        })
    }

    /// The value of each basis function.
    pub fn at(&self, patch: usize, t: f64) -> Vec<f64> {
        self.to_subspace(self.rungs_at(patch, t).collect())
    }

    /// The value of a combination given by [`Self::to_ladder`].
    pub fn sum_at(&self, along_ladder: &[f64], patch: usize, t: f64) -> f64 {
        self.rungs_at(patch, t).zip(along_ladder).map(|(value, factor)| value * factor).sum()
    }

    /// Adds the same to values on the grid.
    pub fn add_on_grid(&self, values: &mut [f64], along_ladder: &[f64]) {
        self.columns
            .iter()
            .zip(along_ladder)
            .for_each(|(column, factor)| add_multiple(values, *factor, column));
    }

    /// The combination that cancels values on the grid best, in the mean square.
    pub fn cancel(&self, values: &[f64]) -> Vec<f64> {
        let weighted: Vec<f64> =
            values.iter().zip(&self.shares).map(|(value, share)| -value * share).collect();
        self.to_subspace(self.columns.iter().map(|column| dot(column, &weighted)).collect())
    }

    /// The mean of a function of values on the grid.
    pub fn mean(&self, values: &[f64], function: impl Fn(f64) -> f64) -> f64 {
        let terms = values.iter().zip(&self.shares).map(|(&value, share)| function(value) * share);
        terms.sum::<f64>() / self.shares.iter().sum::<f64>()
    }

    /// The coefficients of the generators in a combination times 2^`exponent`.
    pub fn coefficients(&self, combination: &[f64], exponent: i64) -> Vec<Real> {
        let unit = self.unit.scaled(exponent);
        let number = |value: f64| {
            Real::from_f64(if value.is_finite() { value } else { 0.0 }).with_bits(unit.bits())
        };
        let factors: Vec<Real> = combination.iter().map(|&factor| number(factor) * &unit).collect();
        if let Some((_, makeups)) = &self.subspace {
            return (0..factors.len())
                .map(|i| long_dot(makeups[i..].iter().map(|makeup| &makeup[i]), &factors[i..]))
                .collect();
        }
        // Clenshaw's recurrence, on polynomials in x^stride.
        let (mut last, mut before): (Vec<Real>, Vec<Real>) = (Vec::new(), Vec::new());
        let mut b_next = Real::ZERO;
        for (factor, &(a, b)) in factors.iter().zip(&self.recurrence).rev() {
            let slope = Real::from(1) / (&self.width * number(b));
            let (constant, back) =
                (-(&self.shift + &self.width * number(a)) * &slope, &b_next / number(b));
            let mut sum = vec![factor / number(b)];
            for (k, term) in last.iter().enumerate() {
                sum[k] = &sum[k] + term * &constant;
                sum.push(term * &slope);
            }
            sum.iter_mut().zip(&before).for_each(|(sum, term)| *sum = &*sum - term * &back);
            (before, b_next) = (std::mem::replace(&mut last, sum), number(b));
        }
        last
    }
}

impl Stretch {
    fn v(&self, t: f64) -> f64 {
        self.v[0] + t * (self.v[1] + t * self.v[2])
    }
}

/// The bits by which the powers of x, up to `degree`, may cancel on the interval.
pub(super) fn cancellation(target: &Target, degree: usize) -> u32 {
    let ratio: Mag = target.reach() / target.centre_and_radius(64).1.mag();
    (degree as f64 * (ratio.log2() + 1.6)) as u32
}
