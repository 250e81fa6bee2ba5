//! Any function by polynomials: one for the whole range, or one for each piece of it.

use std::cell::RefCell;
use std::collections::HashMap;
use std::rc::Rc;

use super::fit::{MOST_TERMS, Point, Series, largest, nodes};
use super::rational::Ratio;
use super::{Care, Core, Kit, Pair, Plan, Target};
use crate::build::Method;
use crate::expr::Parity;
use crate::real::Double;
use crate::routine::{Builder, TableId, Type, Value};

/// The most terms of one piece among several, and the points at which it is fitted.
const MOST_PIECE_TERMS: usize = 14;
const PIECE_POINTS: usize = 22;
/// The points at which a lone polynomial is fitted.
const LONE_POINTS: usize = 72;
const MOST_PIECES: usize = 4096;
/// The most pieces that are indexed by the top bits of the argument.
const MOST_INDEXED: i64 = 512;
/// No more pieces are made once the function has taken this much work: some 12,000 of its models.
const MOST_WORK: u64 = 500_000;
/// How much more an argument that is to be exact counts in a fit.
const STRESS: f64 = 1e4;

/// The polynomial of a piece is in the distance from a centre.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Variable {
    /// From a zero of the function or its smallest end, or else from the middle.
    Centred,
    FromZero,
    /// The square of the argument. The polynomial of an odd function is multiplied by the argument.
    Squared(Parity),
}

/// A run of arguments, ready to be fitted.
pub(super) struct Piece {
    pub centre: f64,
    /// The powers of two by which the variable and the values have been divided.
    pub scales: [i32; 2],
    pub series: Series,
    /// About how many roundings' worth of error the terms after the first two add.
    condition: f64,
    /// The one result, if that is not finite.
    special: Option<f64>,
    /// The ratios that have been fitted to it, by their shape and the bits of their coefficients.
    pub ratios: RefCell<HashMap<([usize; 2], i32), Ratio>>,
}

impl Target {
    /// The piece from one float to another. There is none if only some of its values are finite.
    pub(super) fn piece(
        &self,
        range: [f64; 2],
        variable: Variable,
        is_lone: bool,
    ) -> Option<Rc<Piece>> {
        let kind = match variable {
            Variable::Centred => 0,
            Variable::FromZero => 2,
            Variable::Squared(_) => 4,
        };
        let key = [range[0].to_bits(), range[1].to_bits(), kind + u64::from(is_lone)];
        let make = || self.make_piece(range, variable, is_lone).map(Rc::new);
        self.pieces.borrow_mut().entry(key).or_insert_with(make).clone()
    }

    fn make_piece(&self, range: [f64; 2], variable: Variable, is_lone: bool) -> Option<Piece> {
        crate::watch::checkpoint();
        (self.truth.work() < MOST_WORK).then_some(())?;
        let (ty, [low, high]) = (self.ty, range);
        let [first, last] = range.map(|end| i128::from(ty.ordinal(end)));
        let by_ordinal = |count: i128| {
            (0..=count).map(move |n| ty.at_ordinal((first + (last - first) * n / count) as i64))
        };
        let count = if is_lone { LONE_POINTS } else { PIECE_POINTS };
        let mut xs: Vec<f64> = nodes(range, count).map(|x| ty.round(x)).collect();
        if last - first > 4 << ty.fraction_bits() {
            // Over many binades, points by value would miss all but the last few.
            xs.extend(by_ordinal(6));
            xs.extend((1..5).map(|n| {
                ty.round(libm::ldexp(high.abs().max(low.abs()), -5 * n).copysign(low + high))
            }));
        } else if last - first <= 2 * count as i128 {
            xs.extend(by_ordinal((last - first).max(1)));
        }
        xs.extend(self.exact.iter().copied().chain([0.0]));
        xs.retain(|x| (low..=high).contains(x));
        xs.sort_by(f64::total_cmp);
        xs.dedup();
        let mut samples: Vec<_> = xs.iter().map(|&x| (x, self.truth.sample(x))).collect();
        let values: Vec<f64> = samples.iter().map(|(_, y)| ty.round(y.to_f64())).collect();
        if !values.iter().all(|y| y.is_finite()) {
            let is_same = values
                .iter()
                .all(|y| y.to_bits() == values[0].to_bits() || y.is_nan() && values[0].is_nan());
            let series = Series::new(Vec::new(), 0, false);
            return is_same.then_some(Piece {
                centre: low,
                scales: [0; 2],
                series,
                condition: 0.0,
                special: Some(values[0]),
                ratios: RefCell::default(),
            });
        }

        let centre = if variable == Variable::Centred { self.centre(&xs, &values) } else { 0.0 };
        if variable == Variable::Centred && !xs.contains(&centre) {
            samples.push((centre, self.truth.sample(centre)));
        }
        let limit = ty.bias() as i32 - 1;
        let exponent =
            |x: f64| if x == 0.0 { 0 } else { (libm::ilogb(x) + 1).clamp(-limit, limit) };
        let reach = (high - centre).abs().max((low - centre).abs());
        let (inward, outward) =
            (exponent(reach), exponent(values.iter().fold(0.0, |most, y| y.abs().max(most))));
        let floor =
            libm::ldexp(if self.is_absolute { self.size() } else { ty.least_normal() }, -outward);
        let (is_odd, is_squared) =
            (variable == Variable::Squared(Parity::Odd), matches!(variable, Variable::Squared(_)));
        let vanishes = samples.iter().any(|(x, y)| *x == centre && y.digits.high == 0.0);
        let point = |&(x, y): &(f64, crate::bound::Sample)| {
            let (z, y) = (
                Double::sum(x, -centre).scaled(libm::ldexp(1.0, -inward)),
                y.scaled((-outward).into()),
            );
            let weight = 1.0 / if self.is_absolute { floor } else { y.high.abs().max(floor) };
            let (y, weight) = if is_odd { (y.over(z), weight * z.high.abs()) } else { (y, weight) };
            let stress = if self.exact.contains(&x) { STRESS } else { 1.0 };
            // A point so near a zero adds nothing, and its weight would overflow when squared.
            let is_usable = y.high.is_finite() && (weight < 1e100 || !vanishes);
            is_usable.then(|| Point {
                z: if is_squared { z * z } else { z },
                y,
                weight: weight.min(1e100),
                stress,
            })
        };
        let points: Vec<Point> =
            samples.iter().filter(|(x, _)| !vanishes || *x != centre).filter_map(point).collect();
        let order = if vanishes && (!self.is_absolute || self.exact.contains(&centre)) {
            self.order_of_zero(centre, range)
        } else {
            0
        };
        let order = if is_squared { order / 2 } else { order };
        let condition = if order > 1 { 0.0 } else { condition(&points, vanishes) };
        Some(Piece {
            centre,
            scales: [inward, outward],
            condition,
            series: Series::new(points, order, is_lone),
            special: None,
            ratios: RefCell::default(),
        })
    }

    /// A relative error can be small beside a zero only if the polynomial is centred on it.
    fn centre(&self, xs: &[f64], values: &[f64]) -> f64 {
        let (ty, last) = (self.ty, xs.len() - 1);
        let crossing = (0..last).find(|&n| {
            values[n] < 0.0 && values[n + 1] > 0.0 || values[n] > 0.0 && values[n + 1] < 0.0
        });
        let least = (0..=last)
            .min_by(|&a, &b| {
                values[a]
                    .abs()
                    .total_cmp(&values[b].abs())
                    .then(xs[a].abs().total_cmp(&xs[b].abs()))
            })
            .unwrap_or(0);
        let most = values.iter().fold(0.0, |most: f64, y| most.max(y.abs()));
        let middle = ty.round(xs[0] / 2.0 + xs[last] / 2.0);
        match crossing {
            _ if self.is_absolute => {
                self.exact.iter().copied().find(|x| xs.contains(x)).unwrap_or(middle)
            }
            Some(n) if values[least] != 0.0 => {
                let (mut near, mut far) = (ty.ordinal(xs[n]), ty.ordinal(xs[n + 1]));
                let value = |ordinal: i64| self.truth.sample(ty.at_ordinal(ordinal)).to_f64();
                while near.abs_diff(far) > 1 {
                    let between = near.midpoint(far);
                    *(if (value(between) < 0.0) == (values[n] < 0.0) {
                        &mut near
                    } else {
                        &mut far
                    }) = between;
                }
                ty.at_ordinal(if value(near).abs() <= value(far).abs() { near } else { far })
            }
            _ if values[least].abs() < most / 4.0 => xs[least],
            // The distance from the middle would be rounded, for arguments under half of it.
            _ if xs[0].abs().min(xs[last].abs()) < middle.abs() / 2.0 || xs[0] * xs[last] < 0.0 => {
                0.0
            }
            _ => middle,
        }
    }

    /// The power with which the function leaves a zero, from its values at two small distances.
    fn order_of_zero(&self, zero: f64, [low, high]: [f64; 2]) -> usize {
        let step = if high - zero > zero - low { high - zero } else { low - zero } / 1024.0;
        let [near, far] = [1.0, 2.0].map(|times| self.truth.sample(zero + times * step));
        let order = libm::log2(far.scaled(-near.scale).high / near.digits.high).round();
        if order.is_nan() { 1 } else { order.clamp(1.0, 8.0) as usize }
    }
}

/// Rounding errors follow the sizes of a polynomial's terms. They are large beside the value where
/// the first two terms cancel, or where the function strays from the line that those make.
fn condition(points: &[Point], vanishes: bool) -> f64 {
    let nearest = |is_wanted: fn(f64) -> bool| {
        points
            .iter()
            .filter(|point| is_wanted(point.z.high))
            .min_by(|a, b| a.z.high.abs().total_cmp(&b.z.high.abs()))
    };
    let start =
        nearest(|z| z == 0.0).filter(|_| !vanishes).map_or(Double::default(), |point| point.y);
    let Some(slope) = nearest(|z| z.abs() > 1e-4).map(|next| (next.y + -start).high / next.z.high)
    else {
        return 0.0;
    };
    largest(points.iter().map(|point| {
        let (line, y) = (slope * point.z.high, point.y.high);
        point.weight
            * ((start.high.abs() + line.abs() - y.abs()).max(0.0) / 2.0
                + 2.0 * (y - start.high - line).abs())
    }))
}

impl Piece {
    /// The error with so many terms, as a share of what is allowed. A piece on which rounding would
    /// take too much is over its share too.
    fn excess(&self, kit: &Kit, terms: usize) -> f64 {
        let spare = (kit.tolerance / kit.roundoff()).max(if kit.is_careful() { 0.3 } else { 1.0 });
        (self.series.error(terms) / kit.tolerance).max((self.condition / spare).min(2.0))
    }
}

pub(super) fn plans() -> Vec<Plan> {
    let lone = |name: &str, variable: fn(&Target) -> Option<Variable>| {
        Plan::new(name, move |kit, target, x| lone(kit, target, x, variable(target)?))
    };
    let slow = |plan: Plan| Plan { is_slow: true, ..plan.by(Method::Table) };
    vec![
        lone("symmetric-polynomial", |target| {
            Some(Variable::Squared(target.truth.formula().parity()?))
        }),
        lone("one-polynomial", |_| Some(Variable::FromZero)),
        lone("centred-polynomial", |_| Some(Variable::Centred)),
        slow(Plan::new("indexed-pieces", indexed)),
        slow(Plan::new("searched-pieces", searched)),
    ]
}

/// The arguments that a polynomial in this variable is fitted on.
pub(super) fn fitted_range(target: &Target, variable: Variable) -> [f64; 2] {
    let [low, high] = target.core;
    if matches!(variable, Variable::Squared(_)) {
        [low.max(-high).max(0.0), target.reach()]
    } else {
        target.core
    }
}

/// The operations of one term of a polynomial.
fn term_cost(kit: &Kit) -> f64 {
    if kit.fma { 1.0 } else { 2.0 }
}

/// How many of a polynomial's first steps are done in pairs.
fn careful_steps(kit: &Kit) -> usize {
    kit.care as usize
}

fn lone(kit: &Kit, target: &Target, x: Value, variable: Variable) -> Option<Core> {
    let piece = target.piece(fitted_range(target, variable), variable, true)?;
    let most = MOST_TERMS.min((kit.budget / term_cost(kit) + 2.0) as usize);
    (variable != Variable::Centred || piece.centre != 0.0).then_some(())?;
    let coefficients =
        piece.series.within(kit.tolerance, most, kit.digits(), careful_steps(kit))?;
    let (count, inward) = (coefficients.len(), piece.scales[0]);
    let Variable::Squared(parity) = variable else {
        kit.say(format!("a polynomial of degree {}", count - 1));
        return Some(evaluate(kit, x, &[(piece, coefficients)], None)?.into());
    };
    let is_odd = parity == Parity::Odd;
    kit.say(format!("a polynomial of degree {}", 2 * count - 2 + usize::from(is_odd)));
    let constant = |(n, c): (usize, &Double)| {
        let power = 2 * n as i32 + i32::from(is_odd);
        kit.constant(
            &format!("P{power}"),
            c.scaled(libm::ldexp(1.0, piece.scales[1] - inward * power)),
        )
    };
    let constants: Vec<Pair> = coefficients.iter().enumerate().map(constant).collect();
    let square = if kit.care == Care::Doubled {
        kit.mul(x.into(), x.into())
    } else {
        kit.b.name("z", kit.b.mul(x, x)).into()
    };
    let sum = kit.polynomial(square, &constants, careful_steps(kit), false)?;
    Some(kit.sum(if is_odd { kit.mul(sum, x.into()) } else { sum }).into())
}

/// The polynomial of the piece that `index` chooses.
fn evaluate(
    kit: &Kit,
    x: Value,
    pieces: &[(Rc<Piece>, Vec<Double>)],
    index: Option<Value>,
) -> Option<Value> {
    let (b, terms) = (kit.b, pieces.iter().map(|(_, coefficients)| coefficients.len()).max()?);
    // A column is left out if it changes nothing, and is no table if it is the same for all.
    let column = |name: &str, neutral: Option<f64>, entry: &dyn Fn(usize) -> f64| {
        let entries: Vec<f64> = (0..pieces.len()).map(entry).collect();
        match index {
            _ if entries.iter().all(|&entry| Some(entry) == neutral) => None,
            Some(index) if entries.iter().any(|entry| entry.to_bits() != entries[0].to_bits()) => {
                Some(kit.table(name, entries.into_iter(), index))
            }
            _ => Some(kit.named(name, entries[0])),
        }
    };
    // A piece keeps its scales where its coefficients would otherwise come near the format's limits.
    let room = kit.ty.bias() as i32 - kit.digits() - 8;
    let is_plain = |piece: &Piece| {
        [0, terms as i32 - 1]
            .iter()
            .all(|power| (piece.scales[1] - piece.scales[0] * power).abs() < room)
    };
    let scales = |n: usize| if is_plain(&pieces[n].0) { [0; 2] } else { pieces[n].0.scales };
    let coefficient = |n: usize, power: usize| {
        let ((piece, coefficients), kept) = (&pieces[n], scales(n));
        let shift = piece.scales[1] - kept[1] - (piece.scales[0] - kept[0]) * power as i32;
        let c = coefficients
            .get(power)
            .map_or(Double::default(), |c| c.scaled(libm::ldexp(1.0, shift)));
        match piece.special {
            Some(y) if power == 0 && kit.is_careful() => [0.0, y],
            Some(y) if power == 0 => [y, 0.0],
            _ => kit.halves(c),
        }
    };
    let centre = column("CENTRE", Some(0.0), &|n| pieces[n].0.centre);
    let distance = centre.map_or(x, |centre| b.sub(x, centre));
    let inward = column("INWARD", Some(1.0), &|n| libm::ldexp(1.0, -scales(n)[0]));
    let z = b.name("z", inward.map_or(distance, |inward| b.mul(distance, inward)));
    let constant = |power: usize| {
        let high = column(&format!("P{power}"), None, &|n| coefficient(n, power)[0])?;
        let has_low = power < careful_steps(kit);
        let low = has_low
            .then(|| column(&format!("P{power}_LOW"), Some(0.0), &|n| coefficient(n, power)[1]));
        Some(Pair { high, low: low.flatten(), is_loose: false })
    };
    let constants: Vec<Pair> = (0..terms).map(constant).collect::<Option<_>>()?;
    let is_falling = pieces.iter().all(|(piece, c)| {
        let linear =
            |point: &Point| c.get(1).map_or(0.0, |slope| (slope.high * point.z.high).abs());
        c[0].high == 0.0 || piece.series.points.iter().all(|point| linear(point) <= c[0].high.abs())
    });
    let y = match &constants[..] {
        [first, rest @ ..]
            if kit.literal(first.high) == Some(0.0) && first.low.is_none() && !rest.is_empty() =>
        {
            kit.mul(
                kit.polynomial(z.into(), rest, careful_steps(kit).saturating_sub(1), false)?,
                z.into(),
            )
        }
        _ => kit.polynomial(z.into(), &constants, careful_steps(kit), is_falling)?,
    };
    let outward = column("OUTWARD", Some(1.0), &|n| libm::ldexp(1.0, scales(n)[1]));
    Some(b.name("y", outward.map_or(kit.sum(y), |outward| b.mul(kit.sum(y), outward))))
}

/// About what so many pieces of so many terms cost, but for finding the piece.
fn cost(kit: &Kit, pieces: usize, terms: usize) -> f64 {
    let columns = terms + 1 + careful_steps(kit);
    let bytes = columns * pieces * kit.ty.width() as usize / 8;
    let care = [0.0, 1.0, 8.0][careful_steps(kit)];
    kit.tables.cost(columns, bytes) + terms as f64 * term_cost(kit) + care
}

fn fitted(kit: &Kit, pieces: Vec<Rc<Piece>>, terms: usize, x: Value, index: Value) -> Option<Core> {
    let fit = |piece: Rc<Piece>| {
        let coefficients = piece.series.fit(terms, kit.digits(), careful_steps(kit)).0;
        (piece, coefficients)
    };
    let pieces: Vec<_> = pieces.into_iter().map(fit).collect();
    Some(evaluate(kit, x, &pieces, Some(index))?.into())
}

/// Pieces that are found from the exponent and first fraction bits of x + `offset`.
#[derive(Clone, Copy)]
struct Grid {
    offset: f64,
    /// The low bits that do not count.
    dropped: u32,
    /// The first and last value of the others.
    fields: [i64; 2],
}

impl Grid {
    fn count(self) -> usize {
        (self.fields[1] - self.fields[0] + 1) as usize
    }

    fn piece(self, ty: Type, target: &Target, n: usize) -> Option<Rc<Piece>> {
        let edge = |field: i64| {
            target
                .ty
                .round(ty.at_ordinal(field << self.dropped) - self.offset)
                .clamp(target.core[0], target.core[1])
        };
        let field = self.fields[0] + n as i64;
        target.piece([edge(field), edge(field + 1)], Variable::Centred, false)
    }
}

fn indexed(kit: &Kit, target: &Target, x: Value) -> Option<Core> {
    let (b, ty, [low, high]) = (kit.b, kit.ty, target.core);
    let span = libm::ilogb(
        Some(high - low).filter(|span| span.is_normal() && *span < ty.largest() / 16.0)?,
    ) + 1;
    // The pieces are all equal, or grow away from the lower end, or from zero.
    let offsets = [0, 3, 6].map(|binades| {
        let unit = libm::ldexp(1.0, span - binades);
        unit - (low / unit * 8.0).floor() * unit / 8.0
    });
    let offsets = offsets.into_iter().chain((low > 0.0).then_some(0.0));
    let grids =
        offsets.flat_map(|offset| (1..=8).map(move |kept| (offset, ty.fraction_bits() - kept)));
    let grids = grids.map(|(offset, dropped)| Grid {
        offset,
        dropped,
        fields: [low, high].map(|end| ty.ordinal(end + offset) >> dropped),
    });
    let mut grids: Vec<Grid> = grids
        .filter(|grid| (1..MOST_INDEXED).contains(&(grid.fields[1] - grid.fields[0])))
        .collect();
    grids.sort_by_key(|grid| grid.count());

    let (mut best, mut budget) = (None, kit.budget - 4.0);
    for grid in grids {
        let count = grid.count();
        let Some(most) =
            (2..=MOST_PIECE_TERMS).rev().find(|&terms| cost(kit, count, terms) < budget)
        else {
            continue;
        };
        // The pieces at the ends are the likeliest to need too many terms.
        let order = [0, count - 1, count / 2].into_iter().chain(0..count);
        let mut needs = order.map(|n| {
            let piece = grid.piece(ty, target, n)?;
            (1..=most).find(|&terms| piece.excess(kit, terms) <= 1.0)
        });
        if let Some(terms) = needs.try_fold(2, |most, terms| Some(terms?.max(most))) {
            (best, budget) = (Some((grid, terms)), cost(kit, count, terms));
        }
    }
    let (grid, terms) = best?;
    kit.say(format!("{} pieces of degree {}, indexed by the top bits", grid.count(), terms - 1));
    b.note("The top bits choose a piece, which has a polynomial in the distance from its centre.");
    let raised = if grid.offset == 0.0 { x } else { b.add(x, kit.named("OFFSET", grid.offset)) };
    let index = b.name(
        "piece",
        b.sub(b.shr(kit.bits(raised), grid.dropped), kit.word(grid.fields[0].into())),
    );
    fitted(
        kit,
        (0..grid.count()).map(|n| grid.piece(ty, target, n)).collect::<Option<_>>()?,
        terms,
        x,
        index,
    )
}

/// The longest piece from the ordinal `start` that so many terms fit, near enough, and its last ordinal.
fn longest(
    kit: &Kit,
    target: &Target,
    [start, limit]: [i64; 2],
    guess: i64,
    terms: usize,
) -> Option<(Rc<Piece>, i64)> {
    let attempt = |end: i64| {
        let piece = target.piece(
            [start, end].map(|end| target.ty.at_ordinal(end)),
            Variable::Centred,
            false,
        );
        let excess = piece.as_ref().map_or(f64::INFINITY, |piece| piece.excess(kit, terms));
        (piece, excess)
    };
    let (mut good, mut bad) = (None::<(Rc<Piece>, i64)>, None::<(i64, f64)>);
    let mut end = start.saturating_add(guess).min(limit);
    loop {
        match attempt(end) {
            (Some(piece), excess) if excess <= 1.0 => good = Some((piece, end)),
            (_, excess) => bad = Some((end, excess)),
        }
        let reached = good.as_ref().map_or(start - 1, |(_, end)| *end);
        end = match bad {
            None if reached == limit => return good,
            None => reached.saturating_add((reached - start) / 2 + 1).min(limit),
            // An error that leaps marks a jump or a kink, which is worth finding exactly.
            Some((bad, excess))
                if bad - reached > 1
                    && (excess > 30.0 || bad - reached > (reached - start) / 6) =>
            {
                reached.midpoint(bad)
            }
            Some(_) => return good,
        };
    }
}

fn searched(kit: &Kit, target: &Target, x: Value) -> Option<Core> {
    let (b, ty) = (kit.b, target.ty);
    let [first, last] = target.core.map(|end| ty.ordinal(end));
    let whole_cost = |count: usize, terms: usize| {
        cost(kit, count, terms + 1) + 4.0 * f64::from(count.next_power_of_two().ilog2())
    };
    // About three bits a term suits pieces an eighth as wide as their distance from a pole.
    let usual = ((-libm::log2(kit.tolerance) / 4.0) as usize + 2).clamp(3, MOST_PIECE_TERMS);
    let (mut best, mut budget) = (None, kit.budget);
    for terms in [(usual + 2).min(MOST_PIECE_TERMS), usual - 1] {
        let (mut pieces, mut start, mut guess) = (Vec::new(), first, 1 << (ty.fraction_bits() - 2));
        while start <= last
            && pieces.len() < MOST_PIECES
            && whole_cost(pieces.len() + 1, terms) < budget
        {
            let (piece, end) = longest(
                kit,
                target,
                [start, if start < 0 { last.min(-2) } else { last }],
                guess,
                terms,
            )?;
            pieces.push((piece, ty.at_ordinal(start)));
            // Minus zero goes with plus zero, since no comparison tells them apart.
            (guess, start) = (end - start, if end == -2 { 0 } else { end + 1 });
        }
        if start <= last {
            break;
        }
        let is_many = pieces.len() > 64;
        (budget, best) = (whole_cost(pieces.len(), terms), Some((pieces, terms)));
        if is_many {
            break;
        }
    }
    let (pieces, terms) = best.filter(|(pieces, _)| pieces.len() > 1)?;
    kit.say(format!("{} pieces of degree {}, found by bisection", pieces.len(), terms - 1));
    b.note("Bisection finds the last piece that starts at or below x.");
    let starts =
        b.table("STARTS", kit.ty, pieces.iter().map(|(_, start)| kit.ty.nearest(*start)).collect());
    let index = bisection(b, starts, pieces.len(), x);
    fitted(kit, pieces.into_iter().map(|(piece, _)| piece).collect(), terms, x, index)
}

/// The index of the last entry at or below `x`, in a table of `count` rising floats; or else 0.
pub(in crate::build) fn bisection(b: &Builder, table: TableId, count: usize, x: Value) -> Value {
    let (mut index, mut left) = (b.int(Type::U32, 0), count);
    while left > 1 {
        let half = b.int(Type::U32, (left / 2) as i128);
        let next = if left == count { half } else { b.add(index, half) };
        index = b.name("index", b.select(b.less_equal(b.lookup(table, next), x), next, index));
        left -= left / 2;
    }
    index
}
