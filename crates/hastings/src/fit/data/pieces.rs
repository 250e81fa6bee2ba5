//! The whole fit to a table, in one piece or in several that join at rows.

use std::collections::HashMap;

use rayon::prelude::*;

use super::points::{Point, Points};
use super::shape::{self, Part};
use super::subject::Subject;
use crate::approximation::{Approximation, Method, Tabulated};
use crate::expr::Interval;
use crate::fit::{Request, Shape};
use crate::real::{Exact, Rounding};
use crate::{Error, Result};

/// A drawn error curve has the extremes of this many stretches.
const DRAWN: usize = 1000;
/// How often the mapped values are centred again on the error that was reached.
const CENTRINGS: usize = 8;

/// A fit, and how it swings between its rows if it does.
pub(super) struct Outcome {
    pub fit: Approximation,
    pub swing: Option<String>,
    pub is_settled: bool,
}

impl Subject<'_> {
    fn with<'a>(&'a self, all: &'a [Point]) -> Subject<'a> {
        Subject { data: self.data, points: Points { all, ..self.points } }
    }

    /// The fit, unless it is found on the way that its error must pass `limit`.
    pub fn fit(&self, request: &Request, shape: &Shape, limit: f64) -> Result<Option<Outcome>> {
        let starts: Vec<_> = self.points.distinct().chain([self.points.all.len()]).collect();
        let between = |first: usize, last: usize| {
            self.with(&self.points.all[starts[first]..starts[last + 1]])
        };
        let Some(joins) = Joins::find(request, shape, starts.len() - 2, limit, &|first, last| {
            shape::level(request, between(first, last), shape)
        })?
        else {
            return Ok(None);
        };
        let ends: Vec<_> = joins
            .iter()
            .map(|&join| self.end(starts[join], join == 0, join + 2 == starts.len()))
            .collect();
        let part = |at: usize| {
            let interval = Interval::between(ends[at].clone(), ends[at + 1].clone())?;
            between(joins[at], joins[at + 1]).part(request, shape, &interval, limit)
        };
        let parts: Vec<_> = (0..joins.len() - 1).into_par_iter().map(part).collect();
        let Some(parts) = parts.into_iter().collect::<Result<Option<Vec<_>>>>()? else {
            return Ok(None);
        };
        let firsts = joins.iter().map(|&join| starts[join]);
        Ok(Some(self.assemble(request, firsts.zip(parts).collect())))
    }

    /// Where a piece starts or ends. A mapped x has endless digits, and is rounded.
    fn end(&self, index: usize, is_first: bool, is_last: bool) -> Exact {
        let [x, _] = self.points.exact(index);
        let all = self.points.all;
        let near = &all[index.saturating_sub(1)..all.len().min(index + 2)];
        let is_crowded =
            near.windows(2).any(|pair| (pair[1].x + -pair[0].x).high < 1e-9 * pair[1].x.high.abs());
        let rounding =
            [(is_first, Rounding::Down), (is_last, Rounding::Up)].into_iter().find(|way| way.0);
        match self.points.is_mapped {
            true => x.round_to_digits(
                if is_crowded { 29 } else { 12 },
                rounding.map_or(Rounding::Nearest, |way| way.1),
            ),
            false => x,
        }
    }

    /// One piece. Under a map of y, minimax takes a few rounds, since the points depend on the error.
    fn part(
        &self,
        request: &Request,
        shape: &Shape,
        interval: &Interval,
        limit: f64,
    ) -> Result<Option<Part>> {
        let lens = &self.data.lens;
        if lens.map_y().is_none() || request.method != Method::Minimax {
            return shape::part(request, *self, shape, interval, limit);
        }
        let (mut level, mut centred) = (shape::level(request, *self, shape)?, None);
        for _ in 0..CENTRINGS {
            let all = centred.insert(lens.centred(self.points, level));
            let before =
                std::mem::replace(&mut level, shape::level(request, self.with(all), shape)?);
            if (level - before).abs() <= 1e-6 * level {
                break;
            }
        }
        shape::part(
            request,
            self.with(centred.as_deref().unwrap_or_default()),
            shape,
            interval,
            limit,
        )
    }

    /// Puts the parts together. Each comes with the index of its first point.
    fn assemble(&self, request: &Request, parts: Vec<(usize, Part)>) -> Outcome {
        let (sheet, lens) = (self.points.sheet, &self.data.lens);
        let largest = parts
            .iter()
            .map(|(_, part)| part.piece.error.upper.to_f64())
            .fold(f64::MIN_POSITIVE, f64::max);
        let interval = &request.problem.interval;
        let (start, width) =
            (interval.start().to_exact().unwrap_or_default(), interval.width().to_f64());
        let x = |at: usize| self.points.exact(at)[0].clone();
        let clearance = |(first, _): &(usize, Part)| {
            let next = (*first..self.points.all.len())
                .find(|&at| !self.points.all[at].has_same_x(&self.points.all[*first]));
            (x(*first) - x(first - 1)).min(x(next.unwrap_or(*first)) - x(*first))
        };
        let clearances = parts[1..].iter().map(clearance).collect();
        let is_settled = parts.iter().all(|(_, part)| part.is_settled);
        let (mut curve, mut notes, mut pieces) = (Vec::new(), Vec::new(), Vec::new());
        let swings = parts.iter().filter_map(|(first, part)| Some((first, part.swing.as_ref()?)));
        let swing = swings.max_by(|a, b| a.1.excess.total_cmp(&b.1.excess)).map(|(first, swing)| {
            let rows = swing.between.map(|at| self.points.all[first + at].row());
            let [a, b] = rows.map(|row| sheet.argument(row));
            let [reaches, chord] = [swing.reaches, swing.chord].map(|v| {
                match lens.map_y().map_or(v, |(_, inverse)| inverse.eval_f64(v)) {
                    y if !y.is_finite() => "no value".to_owned(),
                    y if (1e-4..1e7).contains(&y.abs()) => Exact::from_f64(y).unwrap_or_default().round_to_digits(5, Rounding::Nearest).to_string(),
                    y => format!("{y:.3e}"),
                }
            });
            format!("swings between x = {a} and {b}, to {reaches} where the table suggests {chord} (sampled)")
        });
        for (first, Part { piece, scan, notes: own, .. }) in parts {
            let count = scan.errors.len();
            let stretches = (DRAWN * count).div_ceil(self.points.all.len());
            for at in
                scan.extremes(&(0..stretches).map(|at| at * count / stretches).collect::<Vec<_>>())
            {
                let x = sheet.value(self.points.all[first + at].row(), 0).unwrap_or_default();
                let place = (x - &start).to_f64() / width;
                curve.push((place.clamp(0.0, 1.0), (scan.errors[at] / largest).clamp(-1.0, 1.0)));
            }
            notes.extend(own.into_iter().filter(|note| !notes.contains(note)).collect::<Vec<_>>());
            pieces.push(piece);
        }
        curve.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut table = Tabulated::new(self.points.all.len(), curve, &pieces, lens.maps.clone());
        (table.origin, table.clearances) = (Some(self.data.origin()), clearances);
        let fit = Approximation::of_table(&request.problem, pieces, table);
        Outcome {
            fit: Approximation {
                method: Some(request.method),
                format: request.format,
                notes,
                ..fit
            },
            swing,
            is_settled,
        }
    }
}

/// The least error of the shape from one row to another.
type Level<'a> = &'a dyn Fn(usize, usize) -> Result<f64>;

/// The search for the rows at which pieces join. Rows with the same x count as one.
///
/// To meet a given error, it is best to make each piece in turn as long as it can be. The joins
/// then only move on as the error is raised, so those found for two errors enclose those between.
struct Joins<'a> {
    level: Level<'a>,
    known: HashMap<(usize, usize), f64>,
    /// A piece spans at least this many gaps, so that its rows settle its coefficients.
    shortest: usize,
}

impl Joins<'_> {
    /// The first row, each join, and the last row.
    fn find(
        request: &Request,
        shape: &Shape,
        last: usize,
        limit: f64,
        level: Level,
    ) -> Result<Option<Vec<usize>>> {
        let (count, unknowns) = (request.pieces as usize, shape::unknowns(request, shape)?);
        let shortest = unknowns.max(2) - 1;
        if count == 1 {
            return Ok(Some(vec![0, last]));
        } else if count * shortest > last {
            let message = format!(
                "{} different values of x cannot settle {count} pieces of {unknowns} coefficients",
                last + 1
            );
            return Err(Error::bad_input(message)
                .with_help("use fewer pieces, a lower degree, or more points"));
        }
        let mut search = Joins { level, known: HashMap::new(), shortest };
        let mut early: Vec<_> = (0..count).map(|at| at * shortest).chain([last]).collect();
        let mut late: Vec<_> =
            [0].into_iter().chain((0..count).rev().map(|left| last - left * shortest)).collect();
        let mut best: Vec<_> = (0..=count).map(|at| at * last / count).collect();
        let (mut low, mut high) = (0.0, search.largest(&best)?);
        for _ in 0..60 {
            if low > limit {
                return Ok(None);
            } else if high <= 1.0001 * low || high == 0.0 {
                break;
            }
            let aim = if low > 0.0 { (low * high).sqrt() } else { high / 4.0 };
            let joins = search.longest(aim, &early, &late)?;
            let reached = search.largest(&joins)?;
            if reached < high {
                (high, best) = (reached, joins.clone());
            }
            if reached <= aim { late = joins } else { (low, early) = (aim, joins) }
        }
        Ok(Some(best))
    }

    fn level(&mut self, first: usize, last: usize) -> Result<f64> {
        if let Some(level) = self.known.get(&(first, last)) {
            return Ok(*level);
        }
        let level = (self.level)(first, last)?;
        self.known.insert((first, last), level);
        Ok(level)
    }

    fn largest(&mut self, joins: &[usize]) -> Result<f64> {
        joins
            .windows(2)
            .try_fold(0.0, |most: f64, pair| Ok(most.max(self.level(pair[0], pair[1])?)))
    }

    /// The joins, from `early` to `late`, that make each piece but the last as long as `aim` allows.
    fn longest(&mut self, aim: f64, early: &[usize], late: &[usize]) -> Result<Vec<usize>> {
        let mut joins = vec![0];
        for (&early, &late) in early.iter().zip(late).skip(1) {
            let first = joins[joins.len() - 1];
            let (mut low, mut high) = (early.max(first + self.shortest), late);
            while low < high {
                // No trial is more than a few times as long as the piece turns out to be.
                let middle = (low + high).div_ceil(2).min(first + 4 * (low - first));
                if self.level(first, middle)? <= aim { low = middle } else { high = middle - 1 }
            }
            joins.push(low);
        }
        Ok(joins)
    }
}
