//! The best rational function under any linear conditions, by differential correction.
//!
//! The error need not alternate then, so Remez's exchange does not apply. Each step is a linear
//! program on a set of points (Cheney and Loeb), and the peaks of the error are added to the set until
//! it hides none. Any multiple of P and Q is the same function, so the steps range over every multiple
//! of the family, and the scale is put right at the end.

use super::form::{Form, grid};
use super::search::residual;
use super::{Job, Ratio};
use crate::Result;
use crate::expr::Parity;
use crate::fit::climb::summits;
use crate::fit::conditions::{Family, powers};
use crate::fit::linear::{dot, null_vector};
use crate::fit::orthonormal::Orthonormal;
use crate::fit::simplex::{Row, Simplex};
use crate::fit::space::Fixed;
use crate::prove::{Patch, Target};
use crate::real::{Ball, Dense, Exact, Mag, Real, horner};

const MOST_STEPS: usize = 150;
/// The search stops when the proved error is within this share of the best on its points.
const LEVEL: f64 = 1e-8;
/// A step aims this much above the error reached, so that its linear program never degenerates.
const SLACK: f64 = 1e-6;

/// The coefficients of P from its constant term upward, and from `split` on those of Q.
pub(super) struct Ratios {
    family: Family,
    split: usize,
    length: usize,
}

pub(super) struct Best {
    pub parts: [Dense; 2],
    pub largest: Mag,
    pub best_possible: Option<Mag>,
    pub is_nearly_held: bool,
}

/// A point, with what each generator and then the offset gives there for w (P - f Q), and for Q.
struct Node {
    x: Ball,
    weight: Ball,
    value: Ball,
    misses: Vec<Ball>,
    divisors: Vec<Ball>,
}

fn mids(balls: &[Ball]) -> impl Iterator<Item = &Real> {
    balls.iter().map(Ball::mid)
}

impl Node {
    fn divisor(&self, multiples: &[Real]) -> Real {
        dot(mids(&self.divisors), multiples)
    }

    fn error(&self, multiples: &[Real]) -> Real {
        dot(mids(&self.misses), multiples) / self.divisor(multiples)
    }
}

impl Job<'_> {
    /// The ratios that meet the request's conditions.
    pub(super) fn ratios(&self, form: &Form) -> Result<Ratios> {
        let (request, target): (_, &Target) = (self.request, form.target);
        let listed = self.listed();
        let [above, below] =
            listed.each_ref().map(|powers| powers.last().map_or(0, |&power| power as usize));
        let split = above.saturating_sub(target.factor.degree()) + 1;
        let length = split + below + 1;
        let (mut family, bits) =
            (Family::free(0..length), request.condition_bits(target, self.degree()));
        // Powers that the shape lacks, or that symmetry rules out, are held at zero.
        let held = |fixed: Vec<Fixed>, listed: &[u32], parity: Option<Parity>| {
            let is_free = |power: &u32| {
                listed.contains(power)
                    && parity.is_none_or(|parity| parity == Parity::of_power(*power as usize))
            };
            let absent =
                (0..listed.last().map_or(0, |last| last + 1)).filter(|power| !is_free(power));
            absent
                .map(|power| Fixed { power, value: Exact::ZERO, whole: true })
                .chain(fixed)
                .collect::<Vec<_>>()
        };
        let numerator = held(self.fixed.to_vec(), &listed[0], target.fold);
        let mut held =
            held(request.fixed_denominator(), &listed[1], target.fold.map(|_| Parity::Even));
        if held.iter().all(|term| term.value.is_zero()) {
            // The lowest term that may be other than zero sets the scale.
            let power =
                (0..).find(|power| held.iter().all(|term| term.power != *power)).unwrap_or(0);
            held.push(Fixed { power, value: Exact::ONE, whole: true });
        }
        let mut is_met = true;
        for term in held {
            let row = Dense::term(Exact::ONE, split + term.power as usize);
            is_met &= family.impose(row.coefficients(), &term.value, term.whole, bits);
        }
        for term in numerator {
            let share = |power: usize| {
                (term.power as usize).checked_sub(power).map(|rest| target.factor.coefficient(rest))
            };
            let row: Vec<Exact> =
                (0..split).map(|power| share(power).unwrap_or_default()).collect();
            is_met &= family.impose(&row, &term.value, term.whole, bits);
        }
        for held_point in request.held_points(target, bits)? {
            let below = powers(&held_point.x, length - split)
                .into_iter()
                .map(|power| -(power * &held_point.value));
            let row: Vec<Exact> = powers(&held_point.x, split).into_iter().chain(below).collect();
            is_met &= family.impose(&row, &Exact::ZERO, held_point.is_rational, bits);
        }
        if is_met { Ok(Ratios { family, split, length }) } else { Err(request.too_few_terms()) }
    }
}

struct Search<'a> {
    form: &'a Form<'a>,
    ratios: &'a Ratios,
    /// The generators and then the offset.
    members: Vec<Vec<Ball>>,
    nodes: Vec<Node>,
    bits: u32,
}

impl Search<'_> {
    fn add(&mut self, patch: &Patch, t: f64) {
        let (t, (centre, radius)) = (Ball::from_f64(t), patch.centre_and_radius(self.bits));
        let (x, (value, weight)) = (centre + radius * &t, patch.enclose(&t));
        self.nodes.push(self.node(x, value, weight));
    }

    fn node(&self, x: Ball, value: Ball, weight: Ball) -> Node {
        let (mut misses, mut divisors) = (Vec::new(), Vec::new());
        for member in &self.members {
            let (above, below) = member.split_at(self.ratios.split);
            let divisor = horner(below, &x);
            misses.push((horner(above, &x) - &value * &divisor) * &weight);
            divisors.push(divisor);
        }
        Node { x, weight, value, misses, divisors }
    }

    /// Adds a point, on both sides if the function jumps there.
    fn add_at(&mut self, x: &Real) {
        let cover = self.form.cover;
        let holds =
            |patch: &&Patch| (x - &patch.centre).mig() <= patch.radius.mag() + x.mag().scaled(-60);
        let is_in_parts = self.form.target.function.is_in_parts();
        let patches: Vec<_> = if is_in_parts {
            cover.patches.iter().filter(holds).take(3).collect()
        } else {
            vec![cover.patch_at(x)]
        };
        for patch in patches {
            let t = ((x - &patch.centre) / &patch.radius).to_f64();
            self.add(patch, if t.is_nan() { 0.0 } else { t.clamp(-1.0, 1.0) });
        }
    }

    fn level(&self, multiples: &[Real]) -> Mag {
        let size = |node: &Node| match node.divisor(multiples).is_positive() {
            true => node.error(multiples).mag(),
            false => Mag::INFINITY,
        };
        self.nodes.iter().map(size).fold(Mag::ZERO, Mag::max)
    }

    /// The ratio that makes the largest (|w (P - f Q)| / `level` - Q) / `divisors` least, and the
    /// points that hold it there.
    fn step(&self, divisors: &[Real], level: Mag) -> (Vec<Real>, Vec<(usize, bool)>) {
        let scales: Vec<[Real; 2]> = divisors
            .iter()
            .map(|divisor| {
                [divisor * Real::from(level), divisor.clone()].map(|size| Real::from(1) / size)
            })
            .collect();
        let column = |j: usize| {
            let pairs = self.nodes.iter().zip(&scales);
            pairs
                .flat_map(|(node, [a, b])| [node.misses[j].mid() * a, node.divisors[j].mid() * b])
                .collect()
        };
        let basis = Orthonormal::new((0..self.members.len()).map(column).collect());
        let row = |i: usize, sign: f64| Row {
            slope: basis
                .columns
                .iter()
                .map(|column| sign * column[2 * i] - column[2 * i + 1])
                .collect(),
            offset: 0.0,
        };
        let mut simplex = Simplex::new(self.members.len(), 1.0);
        simplex.rows = (0..self.nodes.len()).flat_map(|i| [row(i, 1.0), row(i, -1.0)]).collect();
        simplex.solve(1e-12);
        let reference = simplex.reference().map(|row| (row / 2, row % 2 == 1)).collect();
        (basis.combination(&simplex.solution), reference)
    }

    fn ratio(&self, multiples: &[Real]) -> Ratio {
        let entry = |k: usize| dot(self.members.iter().map(|member| member[k].mid()), multiples);
        [0..self.ratios.split, self.ratios.split..self.ratios.length]
            .map(|range| range.map(entry).collect())
    }

    /// A lower bound, if positive multipliers λ and μ give Σ λ (±w (P - f Q) - bound Q) = μ Q(x) for
    /// every member. With Q > 0, the error is then above the bound at one of the points.
    fn certify(&self, reference: &[(usize, bool)], level: Mag) -> Option<Mag> {
        let bound = Real::from(level) * Real::from_f64(1.0 - 30.0 * LEVEL);
        let reference = reference.get(..self.members.len())?;
        // The multipliers are found with the midpoints of f and w as if they were the true values,
        // and the difference is taken off the bound. As balls, the equations would magnify it.
        let nodes: Vec<Node> = reference
            .iter()
            .map(|&(i, _)| &self.nodes[i])
            .map(|node| self.node(node.x.clone(), node.value.centre(), node.weight.centre()))
            .collect();
        let equation = |j: usize| {
            let term = |(Node { misses, divisors, .. }, &(_, is_negative)): (&Node, _)| {
                (if is_negative { -&misses[j] } else { misses[j].clone() })
                    - &divisors[j] * Ball::from(bound.clone())
            };
            nodes.iter().zip(reference).map(term).chain([-&nodes[0].divisors[j]]).collect()
        };
        let multipliers =
            null_vector::<Ball>((0..nodes.len()).map(equation).collect(), nodes.len() + 1)?;
        let surely = |&(i, _): &(usize, bool)| {
            let Node { value, weight, .. } = &self.nodes[i];
            ((Ball::from(bound.clone()) / weight.centre()).widened(value.rad()) * weight).mig()
        };
        let agree =
            multipliers.iter().all(Ball::is_positive) || multipliers.iter().all(Ball::is_negative);
        (agree && self.form.cover.gap.is_none())
            .then(|| reference.iter().map(surely).fold(Mag::INFINITY, Mag::min))
    }
}

impl Ratios {
    /// The best ratio, searched for from the denominator and the error of a `start` that need not meet
    /// the conditions.
    pub fn best(
        &self,
        form: &Form,
        start: Option<(&[Real], Mag)>,
        digits: Option<u32>,
    ) -> Option<Best> {
        let (cover, bits) = (form.cover, form.bits + form.cover.accuracy + 32);
        let padded = |list: &Dense| {
            (0..self.length).map(|k| Ball::from_exact(&list.coefficient(k), bits)).collect()
        };
        let members =
            self.family.generators.iter().chain([&self.family.offset]).map(padded).collect();
        let mut search = Search { form, ratios: self, members, nodes: Vec::new(), bits };
        let count = search.members.len();
        let each = (200 / cover.patches.len()).clamp(1, count);
        grid(cover, 3 * count, |_| each).iter().for_each(|x| search.add_at(x));
        let first = |node: &Node| {
            start.map_or(Real::from(1), |(below, _)| horner(below, node.x.mid()).abs())
        };
        let floor = cover.tolerance().scaled(6);
        let mut aim = start.map_or(cover.scale, |(_, level)| level.scaled(2)).max(floor);
        let mut current: Option<Vec<Real>> = None;
        let mut best: Option<(Vec<Real>, Mag)> = None;
        let mut best_possible = None;
        for _ in 0..MOST_STEPS {
            let level = current.as_ref().map_or(Mag::INFINITY, |multiples| search.level(multiples));
            let divisors: Vec<Real> = match current.as_ref().filter(|_| level.is_finite()) {
                Some(multiples) => {
                    search.nodes.iter().map(|node| node.divisor(multiples)).collect()
                }
                None => search.nodes.iter().map(first).collect(),
            };
            let (next, reference) = search.step(
                &divisors,
                if level.is_finite() { level.max(floor) * Mag::from_f64(1.0 + SLACK) } else { aim },
            );
            let reached = search.level(&next);
            if !level.is_finite() && reached > aim {
                aim = aim.scaled(4);
                if aim > cover.scale.scaled(40) {
                    break;
                }
                continue;
            }
            let gain = 1.0 - (reached / level).to_f64();
            let multiples = current.take().filter(|_| reached >= level).unwrap_or(next);
            let reached = reached.min(level);
            current = Some(multiples.clone());
            if gain > 0.03 && reached > floor {
                continue;
            }
            match residual(cover, &search.ratio(&multiples)) {
                Ok(Some(residual)) => {
                    let largest = residual.peak().upper;
                    if best.as_ref().is_none_or(|best| largest < best.1) {
                        best = Some((multiples, largest));
                    }
                    let is_faithful = largest <= reached * Mag::from_f64(1.0 + LEVEL) + floor;
                    if is_faithful && gain < LEVEL || largest <= floor {
                        best_possible = search.certify(&reference, reached);
                        break;
                    } else if !is_faithful {
                        let peaks = summits(&residual, 0.7, 3 * count);
                        peaks
                            .iter()
                            .for_each(|(cell, t)| search.add_at(residual.cells[*cell].x(*t).mid()));
                    }
                }
                Ok(None) => break,
                Err(pole) => {
                    // The denominator dips below zero between two points.
                    let gap = search
                        .nodes
                        .iter()
                        .map(|node| (node.x.mid() - &pole).mag())
                        .fold(Mag::INFINITY, Mag::min);
                    let inside = |x: &Real| form.ends[0] <= *x && *x <= form.ends[1];
                    let beside = [-0.5, -0.01, 0.0, 0.01, 0.5]
                        .map(|share| &pole + Real::from(gap) * Real::from_f64(share));
                    beside.iter().filter(|x| inside(x)).for_each(|x| search.add_at(x));
                }
            }
        }
        let (multiples, largest) = best?;
        (!multiples[count - 1].is_zero())
            .then(|| self.printed(&search, &multiples, largest, best_possible, digits))
    }

    fn printed(
        &self,
        search: &Search,
        multiples: &[Real],
        largest: Mag,
        best_possible: Option<Mag>,
        digits: Option<u32>,
    ) -> Best {
        let (cover, unit) = (search.form.cover, &multiples[multiples.len() - 1]);
        let multiples: Vec<Real> = multiples.iter().map(|multiple| multiple / unit).collect();
        let effect = |k: usize| {
            let at = |node: &Node| {
                let factor = if k < self.split {
                    Mag::ONE
                } else {
                    node.value.mag() + largest / node.weight.mag()
                };
                let power = node.x.mag().powi(if k < self.split { k } else { k - self.split });
                (node.weight.mag() * factor * power / node.divisor(&multiples).mig()).scaled(2)
            };
            search.nodes.iter().map(at).filter(|size| size.is_finite()).fold(Mag::ZERO, Mag::max)
        };
        let effects: Vec<Mag> = (0..self.length).map(effect).collect();
        let is_visible = largest > cover.tolerance().scaled(8);
        let level = if is_visible { largest } else { cover.scale.scaled(-44) };
        let member = self.family.printed(
            &multiples[..multiples.len() - 1],
            &effects,
            [level, cover.scale],
            digits,
        );
        let parts = [0..self.split, self.split..self.length]
            .map(|range| Dense::new(range.map(|k| member.coefficient(k)).collect()));
        let best_possible = best_possible.or((!is_visible).then_some(Mag::ZERO));
        Best { parts, largest, best_possible, is_nearly_held: !self.family.is_decimal() }
    }
}
