//! The best combination of any formulas.
//!
//! A linear program finds the best on a set of points, and the proof of its error shows which points
//! to add. No Haar condition is needed.

use super::climb::summits;
use super::conditions::{Family, HeldPoint, NEARLY_NOTE};
use super::linear::null_vector;
use super::orthonormal::Orthonormal;
use super::simplex::{Row, Simplex};
use super::{Request, piece};
use crate::approximation::{
    Approximation, Combination, Measure, Method, Piece, Polynomial, Problem,
};
use crate::expr::{Expr, Operator};
use crate::prove::{Prover, chebyshev_points};
use crate::real::vector::largest;
use crate::real::{Ball, Dense, Exact, Mag, Real};
use crate::watch::Stage;
use crate::{Error, Result};

const MOST_ROUNDS: u64 = 25;
/// The search stops when the proved error is within this share of the best on its points.
const LEVEL: f64 = 1e-7;
/// The working precisions, in turn. A formula that still cannot be told from the others is one too many.
const PRECISIONS: [u32; 2] = [256, 1024];
/// The bits that a column must keep after the others have been taken out of it.
const KEPT: i64 = 100;

struct Search<'a> {
    problem: &'a Problem,
    basis: &'a [Expr],
    /// Each formula and then the function, times the weight.
    weighted: Vec<Expr>,
    /// The value of each of those at each point.
    nodes: Vec<Vec<Ball>>,
    bits: u32,
    /// The size of the weighted function.
    scale: Mag,
}

/// The best multiples of a family's generators on the points so far.
struct Solution {
    multiples: Vec<Real>,
    /// The error there, or zero if it is lost in rounding.
    level: Mag,
    reference: Vec<usize>,
}

impl<'a> Search<'a> {
    /// A search on points that follow every formula, each of which is first shown to be bounded.
    fn new(problem: &'a Problem, basis: &'a [Expr]) -> Result<Self> {
        let weigh = |formula: &Expr| match &problem.measure {
            Measure::Relative => formula.combine(Operator::Div, &problem.function),
            Measure::Weighted(weight) => formula.combine(Operator::Mul, weight),
            Measure::Absolute => formula.clone(),
        };
        let cover = |formula: &Expr| {
            let mut prover = Prover::new(
                &Problem::new(formula.clone(), problem.interval.clone()),
                &Exact::ZERO,
                None,
            )?;
            Ok::<_, Error>(prover.cover(24, 0)?.1.clone())
        };
        let weighted: Vec<Expr> = basis.iter().chain([&problem.function]).map(weigh).collect();
        let mut covers = vec![cover(&problem.function)?];
        for formula in &weighted {
            covers.push(cover(formula).map_err(|error| match problem.measure {
                Measure::Relative => error.with_help("measure absolute error, or use formulas that are zero wherever the function is"),
                _ => error,
            })?);
        }
        let (start, end) =
            (problem.interval.start().value(1100), problem.interval.end().value(1100));
        let share = |t: f64| Real::from_f64(0.5 + 0.5 * INWARD * t);
        let mut places: Vec<Real> = chebyshev_points(6 * basis.len() + 11)
            .map(|t| start.mid() + (&end - &start).mid() * share(t))
            .collect();
        for patches in covers.iter().map(|cover| &cover.patches).filter(|patches| patches.len() > 1)
        {
            let spread = patches.iter().step_by(patches.len().div_ceil(400 / covers.len()));
            places.extend(spread.flat_map(|patch| [patch.x(-0.43), patch.x(0.61)]));
        }
        let scale = covers[covers.len() - 1].scale;
        let mut search = Self { problem, basis, weighted, nodes: Vec::new(), bits: 0, scale };
        for bits in PRECISIONS {
            (search.bits, search.nodes) = (bits, Vec::new());
            places.iter().for_each(|x| search.add(x));
            let novelty = search.orthonormal(&Family::free(0..basis.len())).novelty;
            match novelty.iter().position(|share| search.is_lost(*share)) {
                Some(index) if index < basis.len() && bits == PRECISIONS[1] => {
                    let message = format!(
                        "on {}, {} adds nothing to the formulas before it",
                        problem.interval, basis[index]
                    );
                    return Err(Error::bad_input(message).with_help("leave it out of --basis"));
                }
                Some(_) => {}
                None => break,
            }
        }
        Ok(search)
    }

    fn is_lost(&self, share: Mag) -> bool {
        share.exponent() < KEPT - i64::from(self.bits)
    }

    fn add(&mut self, x: &Real) {
        let x = x.to_exact();
        let values: Vec<Ball> = self
            .weighted
            .iter()
            .map(|formula| formula.value_at(&x, self.bits).with_bits(self.bits))
            .collect();
        self.nodes.extend(values.iter().all(Ball::is_finite).then_some(values));
    }

    /// At a point: what each generator adds to the error, and then the error of the offset.
    fn row(&self, family: &Family, node: &[Ball]) -> Vec<Ball> {
        let sum = |list: &Dense| {
            list.terms()
                .map(|(k, entry)| Ball::from_exact(entry, self.bits) * &node[k])
                .sum::<Ball>()
        };
        family
            .generators
            .iter()
            .map(sum)
            .chain([sum(&family.offset) - &node[self.basis.len()]])
            .collect()
    }

    fn orthonormal(&self, family: &Family) -> Orthonormal {
        let rows: Vec<Vec<Ball>> = self.nodes.iter().map(|node| self.row(family, node)).collect();
        let column = |j: usize| rows.iter().map(|row| row[j].mid().clone()).collect();
        Orthonormal::new((0..=family.generators.len()).map(column).collect())
    }

    /// The last column is the error of the least-squares fit, which the linear program corrects.
    fn solve(&self, family: &Family) -> Solution {
        let (basis, count) = (self.orthonormal(family), family.generators.len());
        let (columns, rest) = (&basis.columns[..count], &basis.columns[count]);
        let is_identity = self.is_lost(basis.novelty[count]);
        let mut simplex = Simplex::new(count, 4.0 * largest(rest));
        let row = |i: usize, sign: f64| Row {
            slope: columns.iter().map(|column| sign * column[i]).collect(),
            offset: sign * rest[i],
        };
        simplex.rows = (0..rest.len())
            .filter(|_| !is_identity)
            .flat_map(|i| [row(i, 1.0), row(i, -1.0)])
            .collect();
        simplex.solve(1e-12);
        let mut multiples = basis.combination(&[&simplex.solution[..], &[1.0]].concat());
        let unit = multiples.swap_remove(count);
        let level = Mag::from_f64(simplex.level / (rest.len() as f64).sqrt()) / unit.mig();
        Solution {
            multiples: multiples.iter().map(|multiple| multiple / &unit).collect(),
            level: if is_identity { Mag::ZERO } else { level },
            reference: simplex.reference().map(|row| row / 2).collect(),
        }
    }

    fn printed(&self, family: &Family, solution: &Solution, digits: Option<u32>) -> Combination {
        let effect =
            |k: usize| self.nodes.iter().map(|node| node[k].mag()).fold(Mag::ZERO, Mag::max);
        let effects: Vec<Mag> = (0..self.basis.len()).map(effect).collect();
        let level = if solution.level.is_zero() { self.scale.scaled(-44) } else { solution.level };
        let list = family.printed(&solution.multiples, &effects, [level, self.scale], digits);
        Combination::new(
            self.basis.to_vec(),
            (0..self.basis.len()).map(|k| list.coefficient(k)).collect(),
        )
    }

    /// The best on the whole interval.
    fn exchange(&mut self, family: &Family) -> Result<Solution> {
        let stage = Stage::begin("fitting");
        for round in 0..MOST_ROUNDS {
            stage.report(round, 0);
            let solution = self.solve(family);
            if solution.level.is_zero() {
                break;
            }
            let finer = Solution { level: solution.level.scaled(-16), ..solution };
            let error = self.printed(family, &finer, None).error_as_function(self.problem);
            let mut prover = Prover::new(&error, &Exact::ZERO, None)?;
            prover.cover(36, 36)?;
            let residual = prover.residual(&Dense::default(), None, 36)?;
            if residual.peak().lower <= solution.level * Mag::from_f64(1.0 + LEVEL) {
                return Ok(Solution { level: solution.level, ..finer });
            }
            for (cell, t) in summits(&residual, 0.0, 4 * self.basis.len() + 8) {
                self.add(residual.cells[cell].x(INWARD * t).mid());
            }
        }
        Ok(self.solve(family))
    }

    /// Multipliers that cancel every generator give a sum of errors that no member can change.
    fn best_possible(&self, family: &Family, solution: &Solution) -> Option<Mag> {
        let count = family.generators.len();
        if solution.level.is_zero() {
            return Some(Mag::ZERO);
        }
        // Where the best is not unique the reference is short, and any further points will do.
        let others =
            (0..self.nodes.len()).step_by(3).filter(|index| !solution.reference.contains(index));
        let places = solution.reference.iter().copied().chain(others).take(count + 1);
        let rows: Vec<Vec<Ball>> =
            places.map(|index| self.row(family, &self.nodes[index])).collect();
        let equation = |j: usize| rows.iter().map(|row| row[j].clone()).collect();
        let multipliers = null_vector::<Ball>(
            (0..count).map(equation).collect(),
            rows.get(count).map(|_| count + 1)?,
        )?;
        let sum: Ball =
            multipliers.iter().zip(&rows).map(|(multiplier, row)| multiplier * &row[count]).sum();
        Some((sum / multipliers.iter().map(Ball::abs).sum::<Ball>()).mig())
    }
}

/// Points are drawn in by this factor, so that they lie within the interval and on the right side of a jump.
const INWARD: f64 = 1.0 - 1e-15;

pub(super) fn fit(request: &Request, basis: &[Expr]) -> Result<Approximation> {
    let mut search = Search::new(&request.problem, basis)?;
    let (mut family, bits) = (Family::free(0..basis.len()), search.bits);
    for point in &request.exact {
        let at = |formula: &Expr| {
            HeldPoint::new(formula, point, bits).ok_or_else(|| request.no_value_at(point))
        };
        let (wanted, row) =
            (at(&request.problem.function)?, basis.iter().map(at).collect::<Result<Vec<_>>>()?);
        let is_exact = row.iter().chain([&wanted]).all(|held_point| held_point.is_rational);
        let row: Vec<Exact> = row.into_iter().map(|held_point| held_point.value).collect();
        if !family.impose(&row, &wanted.value, is_exact, bits) {
            return Err(request.too_few_terms());
        }
    }
    let mut solution = search.exchange(&family)?;
    let best_possible = search.best_possible(&family, &solution);
    let mut notes: Vec<String> =
        (!family.is_decimal()).then(|| NEARLY_NOTE.into()).into_iter().collect();
    // Each coefficient in turn is rounded to the format, and those still free make up for it.
    for (format, index) in request
        .format
        .into_iter()
        .flat_map(|format| (0..basis.len()).map(move |index| (format, index)))
    {
        let ideal = search.printed(&family, &solution, Some(40)).coefficients()[index].clone();
        let rounded = format.round(&ideal).ok_or_else(|| {
            Error::unmet(format!("the coefficient of {} is too large for {format}", basis[index]))
                .with_help("take a wider format, or rescale that formula")
        })?;
        family.impose(Dense::term(Exact::ONE, index).coefficients(), &rounded, true, bits);
        solution = search.solve(&family);
    }
    if request.digits.is_some_and(|digits| digits > 10) && !solution.level.is_zero() {
        notes.push(
            "with --basis, digits past about the tenth do not lower the error, and are uncertain"
                .into(),
        );
    }
    let mut fit =
        prove(&request.problem, search.printed(&family, &solution, request.digits), best_possible)?;
    fit.notes.extend(notes);
    Ok(Approximation { method: Some(Method::Minimax), format: request.format, ..fit })
}

/// Proves the error of given coefficients, and how small that of any others could be.
pub(super) fn check(problem: &Problem, combination: &Combination) -> Result<Approximation> {
    let family = Family::free(0..combination.formulas().len());
    let best_possible = Search::new(problem, combination.formulas()).ok().and_then(|mut search| {
        let solution = search.exchange(&family).ok()?;
        search.best_possible(&family, &solution)
    });
    prove(problem, combination.clone(), best_possible)
}

fn prove(
    problem: &Problem,
    combination: Combination,
    best_possible: Option<Mag>,
) -> Result<Approximation> {
    let mut prover = Prover::new(&combination.error_as_function(problem), &Exact::ZERO, None)?;
    let error = prover.largest_error(&Polynomial::default(), None)?;
    let best_possible =
        piece::lower_figure(best_possible).map(|bound| bound.min(error.lower.clone()));
    let (interval, numerator) = (problem.interval.clone(), Polynomial::default());
    let piece = Piece { interval, center: Exact::ZERO, numerator, denominator: None, error };
    Ok(Approximation {
        best_possible,
        notes: prover.doubt().into_iter().collect(),
        combination: Some(combination),
        ..Approximation::new(problem.clone(), vec![piece])
    })
}
