//! The bound over one cell: a range of k, within one residue, and a range of r.

use std::collections::HashMap;
use std::rc::Rc;

use super::ideal::{Id, Ideals};
use super::lemma::Lemmas;
use super::quantity::{Algebra, Quantity};
use super::region::{Reduced, Region};
use super::rounding::Spacing;
use super::sinusoid::{Residual, Sinusoid};
use super::walk::{Constants, Stop, Subject, Walk, Walked};
use crate::bound::arithmetic::{Extended, Interval};
use crate::real::Exact;
use crate::routine::{Program, Value};

/// The most ways through a program that are followed for one cell.
const MOST_PATHS: usize = 64;

#[derive(Clone, Copy, Debug)]
pub(super) struct Cell {
    pub region: usize,
    /// The first and last 2k. They are whole turns apart.
    pub twice_k: (i64, i64),
    pub rest: Interval,
    /// Whether the true value vanishes with r, and the error counts relative to it.
    pub vanishing: bool,
}

/// The analysis of one result of one program.
pub(super) struct Analysis<'a> {
    subject: Subject<'a>,
    result: Value,
    /// The true function and the quarter turns by which it leads the sine. Without it, the ideal
    /// value is taken for true.
    sinusoid: Option<(&'a mut Sinusoid, i64)>,
    /// The format whose last place measures the error, unless that is absolute.
    ulps: Option<Spacing>,
    pub regions: Vec<Region>,
    /// The step at which a walk last failed, and an argument near there.
    pub obstacle: Option<(Value, f64)>,
    ideals: Ideals,
    constants: Constants,
    residuals: HashMap<(Id, (i64, i64), i64), Option<Residual>>,
}

impl<'a> Analysis<'a> {
    pub fn new(
        program: &'a Program,
        lemmas: &'a Lemmas,
        result: Value,
        sinusoid: Option<(&'a mut Sinusoid, i64)>,
        ulps: bool,
    ) -> Self {
        let mut ideals = Ideals::default();
        let rest = ideals.insert(vec![Exact::ZERO, Exact::ONE], Exact::ZERO);
        let expansions =
            lemmas.rotations.iter().map(|lemma| lemma.coefficients(&mut ideals)).collect();
        Self {
            subject: Subject { program, lemmas, rest, expansions },
            result,
            sinusoid,
            ulps: program.result_type().format().floating().filter(|_| ulps).map(Spacing),
            regions: Vec::new(),
            obstacle: None,
            ideals,
            constants: Constants::new(),
            residuals: HashMap::new(),
        }
    }

    /// Takes on a region, and finds how the program reduces it.
    pub fn add(&mut self, mut region: Region) -> Option<()> {
        let whole = Cell {
            region: self.regions.len(),
            twice_k: (0, 0),
            rest: region.range,
            vanishing: false,
        };
        self.regions.push(region.clone());
        let mut choices = Vec::new();
        let walked = self.walk(&whole, region.range, &mut choices, true, |_, _| ());
        self.regions.pop();
        match walked {
            // A reduction found by guessing would not hold for the whole region.
            Err(Stop::Reduces(reduction)) if choices.is_empty() => {
                region.reduction = Some(*reduction)
            }
            Err(Stop::Wraps(step, negated, range)) => {
                region.remainder = choices.is_empty().then_some(Some((step, negated)))?;
                let range = if region.negative { -range } else { range };
                self.add(Region { range: Interval::ZERO, ..region.clone() })?;
                return self.add(Region { range, ..region });
            }
            _ => {}
        }
        self.regions.push(region);
        Some(())
    }

    fn walk<T>(
        &mut self,
        cell: &Cell,
        range: Interval,
        choices: &mut Vec<bool>,
        seeking: bool,
        read: impl FnOnce(&Algebra, Rc<Quantity>) -> T,
    ) -> Walked<T> {
        let mut walk = Walk {
            subject: &self.subject,
            program: self.subject.program,
            sinusoid: self.sinusoid.as_ref().map(|(sinusoid, _)| &**sinusoid),
            region: &self.regions[cell.region],
            twice_k: cell.twice_k,
            range,
            seeking,
            algebra: Algebra::new(&mut self.ideals, count(cell), cell.rest),
            constants: &mut self.constants,
            choices,
            answers: Vec::new(),
            data: vec![None; self.subject.program.steps().len()],
        };
        let result = walk.result(self.result)?;
        Ok(read(&walk.algebra, result))
    }

    /// The phase of the true sine at r = 0, as a fraction of a turn.
    fn phase(&self, cell: &Cell) -> (i64, i64) {
        let divisions = self.regions[cell.region].reduction.as_ref().map_or(1, |r| r.divisions);
        let lead = self.sinusoid.as_ref().map_or(0, |&(_, quarters)| quarters);
        ((2 * cell.twice_k.0 + lead * divisions).rem_euclid(4 * divisions), 4 * divisions)
    }

    /// Cells that cover every region.
    pub fn cells(&self) -> Vec<Cell> {
        let mut cells = Vec::new();
        for (index, region) in self.regions.iter().enumerate() {
            let ((first, last), stride, rest) = match &region.reduction {
                Some(reduction) => (reduction.twice_k, 2 * reduction.divisions, reduction.rest),
                None => ((0, 0), 2, region.range),
            };
            for start in (first..=last.min(first + stride - 2)).step_by(2) {
                let end = last - (last - start) % stride;
                let counts = if start % stride == 0 {
                    vec![
                        (start, end.min(-stride)),
                        (start.max(0), end.min(0)),
                        (start.max(stride), end),
                    ]
                } else {
                    vec![(start, end)]
                };
                for twice_k in counts.into_iter().filter(|(start, end)| start <= end) {
                    let mut cell = Cell { region: index, twice_k, rest, vanishing: false };
                    let (parts, whole) = self.phase(&cell);
                    cell.vanishing = self.ulps.is_some() && 2 * parts % whole == 0;
                    let reach = Interval { low: Extended::ZERO, high: rest.mag() };
                    let hit = cell.vanishing && (twice_k == (0, 0) || self.is_rational());
                    let sides = [Some(reach), Some(-reach), hit.then_some(Interval::ZERO)];
                    let sides = sides.into_iter().flatten().filter_map(|side| side.meet(rest));
                    cells.extend(sides.map(|rest| Cell { rest, ..cell }));
                }
            }
        }
        cells
    }

    fn is_rational(&self) -> bool {
        self.sinusoid.as_ref().is_some_and(|(sinusoid, _)| sinusoid.is_rational())
    }

    /// The range of x in a cell, if it has any arguments.
    pub fn arguments(&self, cell: &Cell) -> Option<Interval> {
        let region = &self.regions[cell.region];
        match &region.reduction {
            Some(reduction) if matches!(reduction.ideal, Reduced::Far { .. }) => Some(region.range),
            Some(reduction) => (count(cell) * reduction.step + cell.rest).meet(region.range),
            None => cell.rest.meet(region.range),
        }
    }

    /// The part of a cell where there can be arguments, if there is one.
    pub fn trimmed(&mut self, mut cell: Cell) -> Option<Cell> {
        let (range, region) = (self.arguments(&cell)?, &self.regions[cell.region]);
        let far = region.reduction.as_ref().is_some_and(|r| matches!(r.ideal, Reduced::Far { .. }));
        if !far {
            let step = region.reduction.as_ref().map_or(Interval::ZERO, |reduction| reduction.step);
            cell.rest = cell.rest.meet(region.range - count(&cell) * step)?;
        }
        if let (Some((sinusoid, _)), Some(spacing)) = (&mut self.sinusoid, self.ulps)
            && cell.vanishing
            && cell.twice_k != (0, 0)
            && !(cell.rest.is_zero() && sinusoid.is_rational())
        {
            let away =
                Interval { low: sinusoid.least_distance(spacing.0, range), high: cell.rest.mag() };
            cell.rest =
                cell.rest.meet(if cell.rest.high > Extended::ZERO { away } else { -away })?;
        }
        Some(cell)
    }

    /// A bound on the error over a cell, if there is one.
    pub fn bound(&mut self, cell: &Cell) -> Option<Extended> {
        let Some(range) = self.arguments(cell) else { return Some(Extended::ZERO) };
        let (mut choices, mut worst) = (Vec::new(), Extended::ZERO);
        for _ in 0..MOST_PATHS {
            let read = |algebra: &Algebra, result: Rc<Quantity>| {
                let before_last = result.last.map(|last| algebra.deviation(&result, Some(last)));
                (algebra.deviation(&result, None), before_last, result)
            };
            let (deviation, before_last, result) = self
                .walk(cell, range, &mut choices, false, read)
                .map_err(|stop| {
                    if let Stop::UnprovedAt(step) = stop {
                        self.obstacle = Some((step, range.low.to_f64()));
                    }
                })
                .ok()?;
            worst = worst.max(self.error(cell, &result, deviation, before_last)?);
            while choices.pop_if(|choice| *choice).is_some() {}
            match choices.last_mut() {
                Some(choice) => *choice = true,
                None => return Some(worst),
            }
        }
        None
    }

    fn error(
        &mut self,
        cell: &Cell,
        result: &Quantity,
        deviation: Interval,
        before_last: Option<Interval>,
    ) -> Option<Extended> {
        let phase = self.phase(cell);
        let Some((sinusoid, _)) = &self.sinusoid else { return Some(deviation.mag()) };
        let region = &self.regions[cell.region];
        let reach =
            region.reduction.as_ref().map_or(region.range, |reduction| reduction.rest).mag();
        // One series serves all regions whose r have the same size.
        let size = reach.log2_floor().unwrap_or(-99).max(-99) + 1;
        let (id, all) = (result.ideal?, Interval::within(Extended::power_of_two(size)));
        let residual = self.residuals.entry((id, phase, size));
        let residual =
            residual.or_insert_with(|| sinusoid.residual(&self.ideals[id], phase, all)).as_ref()?;
        let residual = residual.over(cell.rest) + Interval::within(sinusoid.drift(count(cell)));

        let shortfall = result.ceiling.as_ref().map_or(Extended::ZERO, |ceiling| {
            Interval::from(&(Exact::power_of_two(sinusoid.scale) - ceiling)).high
        });
        let error = (residual + deviation).mag().max(shortfall);
        let Some(spacing) = self.ulps else { return Some(error) };
        let ulp = spacing
            .power(spacing.0.last_place(spacing.leading_at_least((result.exact - residual).mig())))
            .low;
        let ulps = error.div_up(ulp);
        // Within one place of the true value, the last rounding adds at most half of that place,
        // even if the value to be rounded has crossed into the next binade.
        let before = before_last.map(|before| (residual + before).mag().div_up(ulp));
        let sharper =
            before.filter(|&before| before < Extended::ONE && shortfall <= Extended::ZERO);
        Some(sharper.map_or(ulps, |before| ulps.min(before.add_up(0.5.into()))))
    }
}

/// The range of k.
fn count(cell: &Cell) -> Interval {
    Interval::new(cell.twice_k.0 as f64 / 2.0, cell.twice_k.1 as f64 / 2.0)
}
