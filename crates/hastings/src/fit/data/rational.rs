//! The best rational function on the working set, by differential correction (Cheney and Loeb).
//!
//! If the error e has the level E and the denominator q grows by the share h, the level falls
//! provided that ±e (1 + h) < E (1 + h) at every row; and that is linear in the coefficients. So
//! each step is a linear programme. The functions with no pole in the range make a convex set of
//! coefficients, on which a programme with no solution shows that the best has been reached.
//!
//! The rows alone do not keep q from vanishing between them. Wherever a step would let it dip, that
//! place becomes a guard, and the programme is solved again.

use super::job::{Ending, Job, LEVELLED, exact};
use super::points::Scan;
use super::programme::{Constraint, Programme};
use crate::fit::linear::dot;
use crate::fit::machine::terms::{Node, Sample};
use crate::real::Real;

const MOST_STEPS: usize = 80;
const MOST_GUARD_ROUNDS: usize = 25;

/// The denominator at a place: its value, and the share by which each free coefficient adds to it.
struct Divisor {
    x: Real,
    value: Real,
    growth: Vec<Real>,
}

fn value(coefficients: &[Real], x: &Real) -> Real {
    coefficients.iter().rev().fold(Real::ZERO, |sum, coefficient| sum * x + coefficient)
}

/// The places between `low` and `high` at which a polynomial turns, in order.
pub(super) fn turning_points(coefficients: &[Real], low: &Real, high: &Real) -> Vec<Real> {
    if coefficients.len() < 3 {
        return Vec::new();
    }
    let slope: Vec<_> =
        (1..).zip(&coefficients[1..]).map(|(power, term)| term * Real::from(power)).collect();
    let ends = [vec![low.clone()], turning_points(&slope, low, high), vec![high.clone()]].concat();
    let falls = |x: &Real| value(&slope, x).is_negative();
    let root = |ends: &[Real]| {
        let (mut left, mut right, first) = (ends[0].clone(), ends[1].clone(), falls(&ends[0]));
        // Enough to place it among rows that span a dozen powers of ten.
        for _ in 0..70 {
            let middle = (&left + &right).scaled(-1);
            if falls(&middle) == first { left = middle } else { right = middle }
        }
        left
    };
    ends.windows(2).filter(|ends| falls(&ends[0]) != falls(&ends[1])).map(root).collect()
}

/// The constraints of one step. The unknowns are the changes of the free coefficients, and z: the
/// most by which ±e (1 + h) / E passes 1 + h.
struct Step<'a> {
    job: &'a Job<'a>,
    denominator: Vec<Real>,
    /// At each different x of the working set.
    rows: Vec<Divisor>,
    floor: f64,
}

/// `slopes` · changes + `constant` <= `share` z.
fn constraint(slopes: impl Iterator<Item = Real>, constant: Real, share: i64) -> Constraint {
    Constraint { normal: slopes.chain([Real::from(-share)]).collect(), limit: -constant }
}

impl<'a> Step<'a> {
    fn new(job: &'a Job<'a>, floor: f64) -> Self {
        let mut step =
            Self { job, denominator: job.denominator(&job.coefficients), rows: Vec::new(), floor };
        for x in job.set.values().map(|node| &node.sample.x) {
            if step.rows.last().is_none_or(|last| last.x < *x) {
                step.rows.push(step.divisor(x));
            }
        }
        step
    }

    fn divisor(&self, x: &Real) -> Divisor {
        let Job { terms, coefficients, .. } = self.job;
        let node = Node::new(Sample { x: x.clone(), value: Real::ZERO, weight: Real::ZERO }, terms);
        let drift = node.drift(terms, coefficients).map(|drift| drift.gradient).unwrap_or_default();
        let growth = self.job.free().map(|at| drift[at].clone()).collect();
        Divisor { x: x.clone(), value: value(&self.denominator, x), growth }
    }

    /// That the error falls below `level` at every row, while q keeps about its size.
    fn at_rows(&self, level: &Real) -> Vec<Constraint> {
        let (job, mut constraints) = (self.job, Vec::new());
        for node in job.set.values() {
            let error = node.linear_error(&job.terms, &job.coefficients);
            let growth = &self.rows[self.rows.partition_point(|row| row.x < node.sample.x)].growth;
            for unit in [level.clone(), -level] {
                let excess = &error.value / &unit - Real::from(1);
                let slopes = job
                    .free()
                    .zip(growth)
                    .map(|(at, growth)| &error.gradient[at] / &unit + &excess * growth);
                constraints.push(constraint(slopes, excess.clone(), 1));
            }
        }
        let count = Real::from(self.rows.len() as i64);
        let mean = |at: usize| {
            self.rows.iter().fold(Real::ZERO, |sum, row| sum + &row.growth[at]) / &count
        };
        let unknowns = || 0..self.rows[0].growth.len();
        constraints.push(constraint(unknowns().map(mean), Real::from(-1), 0));
        constraints.push(constraint(unknowns().map(|at| -mean(at)), Real::from_f64(-0.5), 0));
        constraints
    }

    /// That q at a place stays above the floor, or at least sinks no further if it is below.
    ///
    /// The nearest row may be in the dip itself, so q is compared with the rows on each side of that.
    /// Where x grows manyfold from one to the other so may each power of x, and the floor is lower.
    fn above_floor(&self, place: &Divisor) -> Constraint {
        let last = self.rows.len() - 1;
        let next = self.rows.partition_point(|row| row.x < place.x).clamp(1, last);
        let is_nearer = &self.rows[next].x - &place.x < &place.x - &self.rows[next - 1].x;
        let nearest = next - usize::from(!is_nearer);
        let sides = [nearest.saturating_sub(1), (nearest + 1).min(last)].map(|at| &self.rows[at]);
        let [a, b] = sides.map(|row| row.x.to_f64() + self.job.view.center.to_f64());
        let ratio = if a * b > 0.0 { (a / b).min(b / a) } else { 1.0 };
        let floor =
            Real::from_f64(0.5 * self.floor * ratio.powi(self.job.denominator_degree() as i32));
        let mut shares = sides.map(|row| &floor * &row.value / &place.value);
        let sum = &shares[0] + &shares[1];
        if sum > Real::from(1) {
            shares = shares.map(|share| share / &sum);
        }
        let slope = |at: usize| dot(sides.map(|row| &row.growth[at]), &shares) - &place.growth[at];
        constraint((0..place.growth.len()).map(slope), &shares[0] + &shares[1] - Real::from(1), 0)
    }

    /// The constraints for a place between rows: it has no error, and q keeps above the floor there.
    fn guard(&self, x: &Real) -> [Constraint; 2] {
        let place = self.divisor(x);
        [
            constraint(place.growth.iter().map(|growth| -growth), Real::from(-1), 1),
            self.above_floor(&place),
        ]
    }

    fn turns(&self, denominator: &[Real]) -> Vec<Real> {
        turning_points(denominator, &self.rows[0].x, &self.rows[self.rows.len() - 1].x)
    }

    /// The floors at both ends, and wherever q turns.
    fn floors(&self) -> Vec<Constraint> {
        let ends = [0, self.rows.len() - 1].map(|end| self.above_floor(&self.rows[end]));
        let turns = self.turns(&self.denominator);
        turns.iter().map(|x| self.above_floor(&self.divisor(x))).chain(ends).collect()
    }

    /// Coefficients with an error below `level` and no pole; or else why there are none.
    fn below(&self, level: &Real, guards: &mut Vec<Real>) -> Result<Vec<Real>, Ending> {
        let (job, floors) = (self.job, self.floors());
        let is_held = floors.iter().any(|floor| floor.limit < Real::from_f64(0.9));
        let mut constraints = self.at_rows(level);
        constraints.extend(floors.into_iter().chain(guards.iter().flat_map(|x| self.guard(x))));
        let mut programme = Programme::new(constraints, job.view.bits);
        for _ in 0..MOST_GUARD_ROUNDS {
            let solution = programme.solve().ok_or(Ending::Stalled)?;
            let (z, changes) = (&solution[solution.len() - 1], &solution[..solution.len() - 1]);
            if !z.is_negative() {
                return Err(if is_held { Ending::HeldOffPole } else { Ending::Best });
            }
            let mut next = job.coefficients.clone();
            job.free().zip(changes).for_each(|(at, change)| next[at] = &next[at] + change);
            let dips = |x: &Real| {
                let [margin, floor] = self.guard(x);
                let share = Real::from(1) - dot(&margin.normal[..changes.len()], changes);
                share < -z.scaled(-1)
                    || dot(&floor.normal, &solution) - &floor.limit > share.scaled(-2)
            };
            let new: Vec<_> =
                self.turns(&job.denominator(&next)).into_iter().filter(dips).collect();
            if new.is_empty() {
                return Ok(next);
            }
            programme.constraints.extend(new.iter().flat_map(|x| self.guard(x)));
            guards.extend(new);
        }
        Err(Ending::Stalled)
    }
}

impl Job<'_> {
    fn denominator_degree(&self) -> u32 {
        self.terms
            .iter()
            .filter(|term| term.in_denominator)
            .map(|term| term.power)
            .max()
            .unwrap_or(0)
    }

    /// The coefficient of every power of the denominator.
    pub fn denominator(&self, coefficients: &[Real]) -> Vec<Real> {
        let mut dense = vec![Real::ZERO; self.denominator_degree() as usize + 1];
        for (term, value) in
            self.terms.iter().zip(coefficients).filter(|(term, _)| term.in_denominator)
        {
            dense[term.power as usize] = value.clone();
        }
        dense
    }

    /// Lowers the level on the working set as far as it goes, with q kept above `floor`.
    pub fn level_rational(&mut self, noise: &Real, floor: f64) -> Real {
        let (mut level, mut guards) = (self.level(&self.coefficients), Vec::new());
        self.ending = Ending::Stalled;
        for _ in 0..MOST_STEPS {
            if self.is_exact(&level, noise) {
                break;
            }
            guards.drain(..guards.len().saturating_sub(3 * self.terms.len()));
            let aim = &level * Real::from_f64(1.0 - LEVELLED);
            let next = Step::new(self, floor).below(&aim, &mut guards);
            match next.map(|next| (self.level(&next), next)) {
                Ok((lower, next)) if lower < level => (level, self.coefficients) = (lower, next),
                outcome => {
                    self.ending = outcome.err().unwrap_or(Ending::Stalled);
                    break;
                }
            }
        }
        if level < *noise {
            self.ending = Ending::Best;
        }
        level
    }

    /// If the rows lie exactly on a function of a lower type, any common factor fits them as well.
    /// So the highest terms are held at zero for as long as the fit stays exact.
    pub fn drop_common_factors(&mut self) {
        let is_exact = |job: &Self| job.level(&job.coefficients) < job.view.noise();
        while is_exact(self) {
            let highest = |below| {
                self.free()
                    .filter(|&at| {
                        self.terms[at].in_denominator == below && self.terms[at].power > 0
                    })
                    .last()
            };
            let (Some(above), Some(below)) = (highest(false), highest(true)) else { return };
            let (is_free, ending) = (self.is_free.clone(), self.ending);
            let start = self
                .terms
                .iter()
                .map(|term| Real::from_exact(&term.ideal, self.view.bits))
                .collect();
            let before = std::mem::replace(&mut self.coefficients, start);
            (self.is_free[above], self.is_free[below]) = (false, false);
            if !(self.minimax(self.view.noise().to_f64()) && is_exact(self)) {
                (self.is_free, self.ending, self.coefficients) = (is_free, ending, before);
                return;
            }
        }
    }

    /// Whether the error all but reaches its largest size, with alternating signs, at more rows than
    /// there are coefficients to choose. Then no function of the type does better (de la Vallée Poussin).
    fn alternates(&self, scan: &Scan) -> bool {
        let (points, large) = (self.view.points.all, 0.9999 * scan.worst().1);
        let is_high =
            |at: usize| (scan.errors[at] > 0.0) != (self.view.relative && points[at].y.high < 0.0);
        let peaks: Vec<_> =
            (0..points.len()).filter(|&at| scan.errors[at].abs() >= large).collect();
        let mut turns = peaks.windows(2).filter(|pair| is_high(pair[0]) != is_high(pair[1]));
        let degrees = self.denominator_degree()
            + self
                .terms
                .iter()
                .filter(|term| !term.in_denominator)
                .map(|term| term.power)
                .max()
                .unwrap_or(0);
        // No function is nearer than half their difference to two values at one x.
        turns.clone().count() > degrees as usize
            || turns.any(|pair| points[pair[0]].has_same_x(&points[pair[1]]))
    }

    /// Why a rational function may not be the best of its type, if it may not.
    pub fn doubt(&self) -> Option<String> {
        let doubt = match self.ending {
            Ending::Best => return None,
            Ending::HeldOffPole => {
                "this is the best fit that was found without a pole among the rows, and it comes close to having one; lower degrees will behave better"
            }
            Ending::Stalled => {
                "the search stopped before it could show that this is the best fit of its type"
            }
        };
        (!self.alternates(&self.scan(&exact(&self.coefficients)))).then(|| doubt.to_owned())
    }
}
