//! Covering the arguments with cells, each narrow enough for its bound.

use std::rc::Rc;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicU64};

use super::datum::{Datum, Float};
use super::error::{Errors, Measure};
use super::question::Question;
use super::shape::Shape;
use super::walk::{MOST_ANSWERS, Paths, Stop, Walk, Walked};
use crate::bound::arithmetic::{Extended, Interval, Model};
use crate::bound::axioms::Fraction;
use crate::bound::truth::{Truth, Values};
use crate::bound::{Goal, Obstacle, Unproved};
use crate::function::Law;
use crate::routine::{Op, Program, Type, Value};
use crate::watch::Stage;

/// The most ways through a program that are followed for one cell.
const MOST_PATHS: usize = 64;
/// A split that leaves more than this share of a bound has not improved it.
const IMPROVEMENT: f64 = 0.97;
/// A cell of so few arguments is split down to single ones before its bound is given up on.
const FEW: u64 = 256;
/// Where an answer flickers at the ends of a cell, 2 to minus this power of it is cut off each.
const EDGE_BITS: u32 = 10;

/// Beyond this, the function's models may be too coarse for an absolute error.
const FAR: f64 = 64.0;

/// The first and the last ordinal of some arguments of one sign.
pub(super) type Cell = [i64; 2];

/// What is known of the cells that a cell was split from.
#[derive(Clone, Default)]
struct History {
    bound: Option<Extended>,
    /// How many splits in a row have not improved the bound.
    stalls: u32,
    /// A question of two answers, at whose change the last cut was made.
    settled: Option<Question>,
    forking: Vec<Question>,
}

/// Why a cell has no bound.
#[derive(Clone, Copy)]
pub(super) enum Gap {
    Stopped(Stop),
    Obstacle(Obstacle),
}

pub(super) struct Search<'a> {
    program: &'a Program,
    shape: Shape,
    truth: &'a Truth,
    goal: &'a Goal,
    /// The steps that reduce large angles, if the function repeats every turn.
    pub fraction: Option<Fraction>,
    pub measure: Measure,
    /// The largest error that is allowed.
    pub limit: Option<Extended>,
    /// A bound that is sharp enough.
    pub aim: Extended,
    cells: AtomicU64,
    /// Each proof that takes too long leaves less for the next, which is likely to go the same way.
    most_cells: u64,
    /// The work that the function had taken before this search.
    earlier_work: u64,
    has_failed: AtomicBool,
}

impl<'a> Search<'a> {
    pub fn new(program: &'a Program, truth: &'a Truth, goal: &'a Goal) -> Self {
        let law = truth.facts().and_then(|facts| facts.law);
        let repeats = matches!(law, Some(Law::Periodic { period: "pi" | "2*pi" }));
        let axiom = goal.hints.payne_hanek.as_ref().filter(|axiom| {
            repeats && matches!((axiom.divisions, axiom.shifted), (2, _) | (4, false))
        });
        let limit = goal.is_limit.then(|| Interval::from(goal.accuracy.size()).low);
        Self {
            program,
            shape: Shape::new(program),
            truth,
            goal,
            fraction: axiom.and_then(|axiom| axiom.recognise(program)),
            measure: (&goal.accuracy).into(),
            limit,
            aim: Extended::ZERO,
            cells: AtomicU64::new(0),
            most_cells: goal.most_cells
                >> if goal.is_limit { truth.abandoned.load(Relaxed).min(4) } else { 0 },
            earlier_work: truth.work(),
            has_failed: AtomicBool::new(false),
        }
    }

    fn ty(&self) -> Type {
        self.program.argument_type()
    }

    /// The type whose last places and limits count.
    pub fn result_type(&self) -> Type {
        if self.goal.is_unrounded { self.ty() } else { self.program.result_type() }
    }

    pub fn failure(&self, gap: Gap, x: f64) -> Unproved {
        let (step, obstacle) = match gap {
            Gap::Stopped(Stop::Unsupported(step)) => (Some(step), Obstacle::Operation),
            Gap::Stopped(Stop::Wide(step)) => (Some(step), Obstacle::Unbounded),
            Gap::Stopped(Stop::Varies(question, _)) => (Some(question.step()), Obstacle::Unbounded),
            Gap::Obstacle(obstacle) => (None, obstacle),
        };
        Unproved::at(self.program, step, x, obstacle)
    }

    /// The result on each path that an argument may take, with none for NaN. An axiom may have
    /// `given` the values of some steps.
    pub fn results(
        &self,
        argument: &Datum,
        given: &[(Value, Datum)],
        forking: Option<&[Question]>,
    ) -> Result<Vec<Option<Rc<Float>>>, Gap> {
        let (mut paths, mut results) = (Paths::default(), Vec::new());
        let result = self.program.results()[0];
        while results.len() < MOST_PATHS {
            let subject = (self.program, &self.shape);
            let mut walk =
                Walk::new(subject, self.goal.contracts, argument.clone(), forking, &mut paths);
            given.iter().for_each(|(step, datum)| walk.narrow(*step, datum.clone()));
            for &(condition, _) in self.program.exits() {
                if walk.known(condition).map_err(Gap::Stopped)? != Some(0) {
                    return Err(Gap::Obstacle(Obstacle::Class));
                }
            }
            results.push(number(&mut walk, result).map_err(Gap::Stopped)?);
            if !paths.advance() {
                return Ok(results);
            }
        }
        Err(Gap::Stopped(Stop::Wide(result)))
    }

    /// The errors over a cell of finite arguments.
    pub fn errors(&self, cell: Cell, forking: &[Question]) -> Result<Errors, Gap> {
        let (ty, is_single) = (self.ty(), cell[0] == cell[1]);
        let range = cell.map(|ordinal| ty.at_ordinal(ordinal));
        let x = Model::line(range[0], range[1]);
        let argument = Float::of_type(ty, range, x.clone()).into_datum(ty);
        let results = self.results(&argument, &[], (!is_single).then_some(forking))?;
        let against = |truth| self.against(&results, truth);
        if self.measure == Measure::Absolute
            && let [Some(result)] = &results[..]
            && result.range == range
            && self.gives_argument(&argument)
            && let Some(distance) = self.truth.distance_from_argument(range[0], range[1])
            && (distance <= self.aim || range[0].abs() > FAR)
            && let Some(errors) = Errors::apart(self.result_type(), result.mig(), distance)
        {
            return self.check_limits(&results).map(|()| errors);
        }
        // Where the result is constant the function is likely to be flat, and may have no model.
        let is_flat = results.iter().flatten().all(|result| result.range[0] == result.range[1]);
        let is_special = results
            .iter()
            .all(|result| result.as_ref().is_none_or(|y| !y.is_finite() || y.mag() == 0.0));
        let rough = (if is_single { is_special && range[0] != 0.0 } else { is_flat })
            .then(|| against(self.truth.roughly(range[0], range[1])));
        match rough {
            Some(Ok(errors)) if self.size(&errors) <= self.aim => Ok(errors),
            _ if is_single => against(self.truth.at(range[0])),
            // No model would show that a function has no value.
            Some(rough) if results.iter().all(Option::is_none) => rough,
            _ => match (self.truth.model(&x), rough) {
                (Some(model), Some(Ok(rough))) => {
                    let sharp = against(Some(model.into())).ok();
                    Ok(sharp.filter(|sharp| self.size(sharp) < self.size(&rough)).unwrap_or(rough))
                }
                (Some(model), _) => against(Some(model.into())),
                (None, Some(rough)) => rough,
                (None, None) => against(self.truth.roughly(range[0], range[1])),
            },
        }
    }

    /// Whether the result is the argument itself: passed on by choices, and by conversions to types
    /// that hold every number of its own.
    fn gives_argument(&self, argument: &Datum) -> bool {
        let (mut paths, subject) = (Paths::default(), (self.program, &self.shape));
        let mut walk =
            Walk::new(subject, self.goal.contracts, argument.clone(), Some(&[]), &mut paths);
        let holds_all =
            |ty: Type| ty == self.ty() || ty.is_float() && ty.width() > self.ty().width();
        let mut value = self.program.results()[0];
        while value != Program::ARGUMENT {
            let step = &self.program[value];
            value = match step.op {
                Op::Select | Op::Branch if let Ok(arm) = walk.arm(value) => arm,
                Op::Convert if holds_all(step.ty) => step.operands[0],
                _ => return false,
            };
        }
        true
    }

    /// Refuses results that may leave the range that was asked for.
    fn check_limits(&self, results: &[Option<Rc<Float>>]) -> Result<(), Gap> {
        if let Some([least, most]) = self.goal.within
            && results
                .iter()
                .flatten()
                .any(|result| result.range[0] < least || result.range[1] > most)
        {
            return Err(Gap::Obstacle(Obstacle::Outside));
        }
        Ok(())
    }

    /// The largest errors of the results of a cell.
    pub fn against(
        &self,
        results: &[Option<Rc<Float>>],
        truth: Option<Values>,
    ) -> Result<Errors, Gap> {
        self.check_limits(results)?;
        let truth = truth.ok_or(Gap::Obstacle(Obstacle::Truth))?;
        let errors = |result: &Option<Rc<Float>>| {
            Errors::of(self.result_type(), result.as_deref(), &truth, self.goal.is_unrounded)
        };
        let all = results.iter().map(errors).try_fold(Errors::NONE, |a, b| Some(a.max(b?)));
        all.ok_or(Gap::Obstacle(Obstacle::Class))
    }

    /// The bound in the measure of the goal.
    pub fn size(&self, errors: &Errors) -> Extended {
        errors.whole[self.measure as usize]
    }

    pub fn allows(&self, size: Extended) -> bool {
        self.limit.is_none_or(|limit| size <= limit)
    }

    /// The bound that splitting would come to near an argument, without leaving `cell`.
    pub fn probe(&self, ordinal: i64, cell: Cell) -> Result<Extended, Gap> {
        let width =
            ((1_i64 << self.ty().fraction_bits()) >> 17).min((cell[1] - cell[0]) >> 12).max(1);
        let first = ordinal.min(cell[1] - width).max(cell[0]);
        let narrow = self
            .errors([first, (first + width).min(cell[1])], &[])
            .map(|errors| self.size(&errors));
        match narrow {
            Err(gap @ Gap::Stopped(Stop::Unsupported(_))) => Err(gap),
            // Beside a zero or a pole even a narrow cell is too wide, and one argument says more.
            Ok(size) if self.limit.is_none_or(|limit| size <= limit.scaled(1)) => Ok(size),
            _ => self.errors([ordinal; 2], &[]).map(|errors| self.size(&errors)),
        }
    }

    /// The largest errors over some cells.
    pub fn cover(&self, cells: &[Cell]) -> Result<Errors, Unproved> {
        let stage = Stage::begin("proving");
        let cover =
            |errors: Errors, &cell| Ok(errors.max(self.split(cell, History::default(), &stage)?));
        cells.iter().try_fold(Errors::NONE, cover)
    }

    fn split(&self, cell: Cell, mut history: History, stage: &Stage) -> Result<Errors, Unproved> {
        let [first, last] = cell;
        let fail = |gap: Gap| {
            self.has_failed.store(true, Relaxed);
            Err(self.failure(gap, self.ty().at_ordinal(first.midpoint(last))))
        };
        let done = self.cells.fetch_add(1, Relaxed);
        if self.has_failed.load(Relaxed) {
            // Another cell has the failure to report.
            return Ok(Errors::NONE);
        } else if done.is_multiple_of(64) {
            if done + self.truth.work() - self.earlier_work > self.most_cells {
                return fail(Gap::Obstacle(Obstacle::Work));
            }
            stage.report(done, 0);
        }
        let count = last.abs_diff(first) + 1;
        let (settled, mut cuts) = (history.settled.take(), vec![self.middle(cell)]);
        match self.errors(cell, &history.forking) {
            Ok(errors) => {
                let size = self.size(&errors);
                let improves =
                    history.bound.is_none_or(|bound| size < bound.mul_down(IMPROVEMENT.into()));
                (history.bound, history.stalls) =
                    (Some(size), if improves { 0 } else { history.stalls + 1 });
                let is_final =
                    count == 1 || history.stalls >= 2 && self.is_level(size, cell, history.stalls);
                if size <= self.aim || is_final && self.allows(size) {
                    return Ok(errors);
                } else if is_final && (count == 1 || count > FEW && self.ty().width() > 16) {
                    return fail(Gap::Obstacle(Obstacle::TooLarge));
                }
            }
            Err(gap @ Gap::Stopped(Stop::Unsupported(_))) => return fail(gap),
            Err(gap) if count == 1 => return fail(gap),
            Err(Gap::Stopped(Stop::Varies(question, answers))) => {
                // An answer that varies again after its one change was cut is flickering.
                match question.change(self.program, cell).filter(|_| settled != Some(question)) {
                    Some(cut) => {
                        (cuts, history.settled) = (vec![cut], (answers <= 2).then_some(question))
                    }
                    None if answers <= MOST_ANSWERS => {
                        history.forking.push(question);
                        let edge = (count >> EDGE_BITS) as i64;
                        cuts = if edge > 0 { vec![first + edge, last - edge] } else { cuts };
                    }
                    None => {}
                }
            }
            Err(_) => {}
        }
        let part = |cell: Cell| self.split(cell, history.clone(), stage);
        let (left, right) = rayon::join(
            || part([first, cuts[0]]),
            || match cuts[..] {
                [near, far] => Ok(part([near + 1, far])?.max(part([far + 1, last])?)),
                _ => part([cuts[0] + 1, last]),
            },
        );
        Ok(left?.max(right?))
    }

    /// Whether a bound that splitting has stopped improving is as low as it will get. It may only
    /// seem so, where all the harm is at one point, and then narrow cells elsewhere do better.
    fn is_level(&self, size: Extended, cell: Cell, stalls: u32) -> bool {
        if self.limit.is_some_and(|limit| size <= limit) {
            return true;
        }
        let third = (cell[1] - cell[0]) / 3;
        let is_as_bad = |ordinal: i64| {
            let near = self.probe(ordinal, cell);
            near.is_ok_and(|near| self.limit.map_or(near.scaled(1) > size, |limit| near > limit))
        };
        stalls >= 3 && is_as_bad(cell[0] + third) && is_as_bad(cell[1] - third)
    }

    /// The last ordinal of the first half. A cell that spans binades is cut where one begins.
    fn middle(&self, [first, last]: Cell) -> i64 {
        let (middle, stored) =
            (first.midpoint(last).min(last - 1).max(first), self.ty().fraction_bits());
        let starts = [middle >> stored << stored, ((middle >> stored) + 1) << stored];
        let inside = starts.into_iter().filter(|&start| first < start && start <= last);
        inside.min_by_key(|start| start.abs_diff(middle)).map_or(middle, |start| start - 1)
    }
}

fn number(walk: &mut Walk, value: Value) -> Walked<Option<Rc<Float>>> {
    match walk.datum(value)? {
        Datum::Nan(_) => Ok(None),
        _ => walk.float(value).map(Some),
    }
}
