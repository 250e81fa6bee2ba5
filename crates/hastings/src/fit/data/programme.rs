//! A linear programme in multiprecision: the least z that meets some constraints.
//!
//! Near a pole, a step toward the best rational function may gain 1e-20 in z and yet halve the
//! error. No programme in `f64` can tell that from no gain at all. This is the dual simplex method,
//! so z only rises, and a constraint can be added after a solution.

use crate::fit::linear::dot;
use crate::real::{Mag, Real};

/// A constraint is met if it is within 2 to this power.
const TOLERANCE: i64 = -110;

/// `normal` · (y, z) <= `limit`.
pub(super) struct Constraint {
    pub normal: Vec<Real>,
    pub limit: Real,
}

/// A constraint that holds as an equation at the present vertex.
struct Member {
    limit: Real,
    /// How the vertex moves with that limit: a column of the inverse of the members' normals.
    edge: Vec<Real>,
    multiplier: Real,
}

pub(super) struct Programme {
    pub constraints: Vec<Constraint>,
    members: Vec<Member>,
}

impl Programme {
    /// It starts from a corner of a box far larger than any solution. `bits` is the precision.
    pub fn new(constraints: Vec<Constraint>, bits: u32) -> Self {
        let size = constraints[0].normal.len();
        let wall = Real::from(1).with_bits(bits).scaled(i64::from(bits) / 3 + 30);
        let member = |at: usize| {
            let mut edge = vec![Real::ZERO; size];
            if at + 1 == size {
                edge[at] = Real::from(-1).with_bits(bits);
                return Member {
                    limit: wall.clone(),
                    edge,
                    multiplier: Real::from(1).with_bits(bits),
                };
            }
            let largest =
                constraints.iter().fold(Mag::ZERO, |most, row| most.max(row.normal[at].mag()));
            let scale = if largest > Mag::ZERO { -largest.exponent() } else { 0 };
            edge[at] = Real::from(1).with_bits(bits).scaled(scale);
            // A slight and uneven tilt of the objective rules out cycling.
            let tilt = Real::from_f64(1.0 + (at as f64 * 0.754_877_666).fract());
            Member { limit: wall.clone(), edge, multiplier: (tilt / &wall).scaled(TOLERANCE) }
        };
        let members = (0..size).map(member).collect();
        Self { constraints, members }
    }

    fn vertex(&self) -> Vec<Real> {
        let limits: Vec<_> = self.members.iter().map(|member| member.limit.clone()).collect();
        let part = |at: usize| dot(self.members.iter().map(|member| &member.edge[at]), &limits);
        (0..self.members.len()).map(part).collect()
    }

    /// Those of some constraints that the vertex does not meet, the worst first.
    fn broken(&self, among: impl Iterator<Item = usize>) -> Vec<usize> {
        let (vertex, tolerance) = (self.vertex(), Real::from(1).scaled(TOLERANCE));
        let excess = |at: usize| {
            (dot(&self.constraints[at].normal, &vertex) - &self.constraints[at].limit, at)
        };
        let mut broken: Vec<_> =
            among.map(excess).filter(|(excess, _)| *excess > tolerance).collect();
        broken.sort_by(|a, b| b.0.partial_cmp(&a.0).unwrap_or(std::cmp::Ordering::Equal));
        broken.into_iter().map(|(_, at)| at).collect()
    }

    /// Makes a constraint a member, in place of the one whose multiplier first falls to zero.
    fn enter(&mut self, at: usize) -> Option<()> {
        let Constraint { normal, limit } = &self.constraints[at];
        let rates: Vec<_> = self.members.iter().map(|member| dot(normal, &member.edge)).collect();
        let least = rates.iter().fold(Mag::ZERO, |most, rate| most.max(rate.mag()));
        let least = least.scaled(-2 * i64::from(limit.bits().max(256)) / 3);
        let able =
            (0..rates.len()).filter(|&at| rates[at].is_positive() && rates[at].mag() > least);
        let steps = able.map(|at| (&self.members[at].multiplier / &rates[at], at));
        let (step, leaving) = steps.reduce(|a, b| if b.0 < a.0 { b } else { a })?;
        let edge: Vec<_> =
            self.members[leaving].edge.iter().map(|part| part / &rates[leaving]).collect();
        for (member, rate) in self.members.iter_mut().zip(&rates) {
            member.multiplier = (&member.multiplier - &step * rate).abs();
            member.edge.iter_mut().zip(&edge).for_each(|(own, part)| *own = &*own - rate * part);
        }
        self.members[leaving] = Member { limit: limit.clone(), edge, multiplier: step };
        Some(())
    }

    /// The best y and then its z; or `None` if rounding defeats the search.
    pub fn solve(&mut self) -> Option<Vec<Real>> {
        let size = self.members.len();
        for _ in 0..20 * size {
            crate::watch::checkpoint();
            // Trying every constraint is the costly part, so each trial serves several exchanges.
            let mut broken = self.broken(0..self.constraints.len());
            if broken.is_empty() {
                return Some(self.vertex());
            }
            let stride = broken.len().div_ceil(3 * size);
            broken = broken.into_iter().step_by(stride).collect();
            while let Some((&worst, rest)) = broken.split_first() {
                self.enter(worst)?;
                broken = self.broken(rest.iter().copied());
            }
        }
        None
    }
}
