//! The points of `--exact`, when the coefficients are machine numbers.
//!
//! At x = 0 the constant term is simply held. At a power of two, an equation on the lattice holds the
//! rounded value exactly, at little cost. Elsewhere an equation would use up most of the bits, so the
//! point is given a weight that brings it within half a last place.

use super::terms::{Node, Sample, Term, Zero};
use crate::Result;
use crate::fit::Request;
use crate::format::Format;
use crate::prove::Prover;
use crate::real::{Exact, Mag, Real, horner};

const BITS: u32 = 256;

struct Point {
    x: Exact,
    value: Exact,
    rounded: Exact,
    /// The last place of the value; or if that is zero, of the function's size.
    last_place: Exact,
    /// What the difference from the function is multiplied by to give the error.
    weight: Mag,
}

pub(super) struct Held(Vec<Point>);

impl Point {
    fn sample(&self, weight: Mag) -> Sample {
        let [x, value] = [&self.x, &self.value].map(|number| Real::from_exact(number, BITS));
        Sample { x, value, weight: weight.into() }
    }
}

impl Held {
    pub fn new(
        request: &Request,
        prover: &mut Prover,
        format: Format,
        terms: &mut [Term],
    ) -> Result<Self> {
        let (target, cover) = prover.cover(0, 0)?;
        let size = cover.patches.iter().map(|patch| patch.function.mag()).fold(Mag::ZERO, Mag::max);
        let unit = terms
            .iter()
            .find(|term| term.in_denominator)
            .map_or(Exact::ONE, |term| term.ideal.clone());
        let mut points = Vec::new();
        for held in request.held_points(target, BITS)? {
            let factor = horner(target.factor.coefficients(), &held.x);
            let value = held.value * &factor;
            let rounded = format.round(&value).unwrap_or_else(|| value.clone());
            if held.x.is_zero() && terms[0].power == 0 && unit == Exact::ONE {
                (terms[0].ideal, terms[0].format) = (terms[0].nearest(&value), None);
                continue;
            }
            let last_place = format.ulp(&if value.is_zero() {
                Real::from(size).to_exact()
            } else {
                value.clone()
            });
            let weight = (cover.at(&Real::from_exact(&held.x, BITS)).1
                / Real::from_exact(&factor, 64))
            .mag();
            points.push(Point { x: held.x, value, rounded, last_place, weight });
        }
        Ok(Self(points))
    }

    /// The equations and the weighted points for each search in turn, if the best error is `level`.
    pub fn attempts(&self, level: Mag) -> Vec<(Vec<Zero>, Vec<Sample>)> {
        let is_simple = |point: &&Point| {
            point.x.log2_floor().is_none_or(|power| point.x.abs() == Exact::power_of_two(power))
        };
        let attempt = |has_equations: bool, boost: i64| {
            let (strict, loose): (Vec<_>, Vec<_>) =
                self.0.iter().partition(|point| has_equations && is_simple(point));
            let equation = |point: &Point| Zero {
                x: point.x.clone(),
                derivative: 0,
                value: point.rounded.clone(),
            };
            let weighted = |point: &Point| {
                let needed = level / Real::from_exact(&point.last_place, 64).mag();
                point.sample(needed.max(point.weight).scaled(boost))
            };
            (strict.into_iter().map(equation).collect(), loose.into_iter().map(weighted).collect())
        };
        let count = if self.0.is_empty() { 1 } else { 4 };
        [(true, 2), (false, 3), (false, 8), (false, 16)][..count]
            .iter()
            .map(|&(strict, boost)| attempt(strict, boost))
            .collect()
    }

    /// Whether the value at each point is within half a last place of the function's.
    pub fn is_kept(&self, terms: &[Term], coefficients: &[Exact]) -> bool {
        let coefficients: Vec<Real> =
            coefficients.iter().map(|value| Real::from_exact(value, BITS)).collect();
        self.0.iter().all(|point| {
            let miss = Node::new(point.sample(Mag::ONE), terms).error(terms, &coefficients);
            miss.is_finite() && miss.to_exact().abs() <= point.last_place.scaled(-1)
        })
    }
}
