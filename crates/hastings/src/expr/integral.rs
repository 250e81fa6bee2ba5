//! `integral(F, A)`: the integral of F from A to the argument.
//!
//! The way from A is cut into cells whose lengths are powers of two, and the Taylor model of F on
//! each is integrated. The least certain cell is halved until the sum is sharp. Cells are kept, so
//! later values cost little, and a cell depends only on its place and precision.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Mutex, PoisonError};

use super::Expr;
use super::point::Point;
use crate::real::{Ball, Exact, Mag, Model, Outside, Real, Sides, Span, Symbolic, Tracked, horner};

/// The limits on the cells of one value, and on those kept.
const MOST_CELLS: usize = 4000;
const MOST_KEPT: usize = 40_000;
/// A cell that still has no enclosure after this many halvings holds a pole.
const DEEPEST_UNKNOWN: u32 = 90;

/// The distances from A at which a cell begins and ends, with the sign of its side.
type Place = [Exact; 2];

/// The integral of F on a cell from `origin` to `origin` + `step` s, as a polynomial in s.
#[derive(Debug)]
struct Primitive {
    origin: Ball,
    step: Ball,
    terms: Vec<Ball>,
    tail: Mag,
}

impl Primitive {
    fn at(&self, distance: &Ball) -> Ball {
        let s = (distance - &self.origin) / &self.step;
        horner(&self.terms, &s).widened(self.tail * s.mag().powi(self.terms.len()))
    }

    /// Whether halving the cell would gain nothing.
    fn is_sharp(&self) -> bool {
        self.tail <= self.terms.iter().map(Ball::rad).sum()
    }
}

#[derive(Debug)]
struct Cell {
    primitive: Option<Primitive>,
    whole: Ball,
}

#[derive(Debug)]
pub(super) struct Integral {
    pub body: Expr,
    pub from: Expr,
    start: Point,
    cells: Mutex<HashMap<(Place, u32), Arc<Cell>>>,
}

impl Integral {
    pub fn new(body: Expr, from: Expr) -> Self {
        Self { start: Point::from(&from), body, from, cells: Mutex::default() }
    }

    /// The point at this distance from A, if some part of F is singular there.
    fn singular(&self, distance: &Exact, bits: u32) -> Option<Tracked> {
        let x = self.start.symbolic()?.add(&distance.clone().into())?;
        self.body.is_singular_at(&x).then(|| Tracked::new(x, bits))
    }

    fn primitive(&self, [near, far]: &Place, bits: u32) -> Option<Primitive> {
        let length = bits as usize / 3 + 8;
        let (origin, step, centre, sides) =
            match (self.singular(near, bits), self.singular(far, bits)) {
                (Some(x), _) => (near.clone(), far - near, Some(x), Sides::Right),
                (_, Some(x)) => (far.clone(), near - far, Some(x), Sides::Right),
                _ => ((near + far).scaled(-1), (far - near).scaled(-1), None, Sides::Both),
            };
        let [origin, step] = [origin, step].map(|value| Ball::from_exact(&value, bits));
        let centre = centre.unwrap_or_else(|| (self.start.ball(bits) + &origin).into());
        let model = |length| {
            self.body.model(&Model::line(centre.clone(), step.clone().into(), length), sides)
        };
        // A short model shows cheaply that a cell is much too long.
        let probe = model(12)?;
        let is_done = probe.tail <= probe.rounding();
        let model =
            if is_done || probe.tail > probe.mag().scaled(-14) { probe } else { model(length)? };
        let raised =
            model.terms.iter().zip(1..).map(|(term, k)| &term.ball * &step / Ball::from(k));
        let terms = std::iter::once(Ball::ZERO).chain(raised).collect();
        Some(Primitive { origin, tail: model.tail * step.mag(), step, terms })
    }

    /// The integral from one distance to another without a model: by plain intervals, or by the
    /// leading power beside a singular point.
    fn roughly(&self, near: &Exact, far: &Exact, bits: u32) -> Ball {
        let [from, to] = [near, far].map(|distance| Ball::from_exact(distance, bits));
        let start = self.start.ball(bits);
        let stretch = Span::from(&(&start + &from)).hull(&Span::from(&(&start + &to)));
        let plain =
            self.body.eval_span(&stretch, bits).map(|range| range.to_ball() * (&to - &from));
        if let Some(plain) = plain.ok().filter(Ball::is_finite) {
            return plain;
        }
        let offset = self.start.symbolic().and_then(Symbolic::rational);
        let simplest = offset.map(|offset| {
            Exact::simplest_between(&(near.min(far) + offset), &(near.max(far) + offset)) - offset
        });
        let about = |distance: &Exact| {
            let point = self.singular(distance, bits)?;
            let up_to = |end: &Exact| match Ball::from_exact(&(end - distance), bits) {
                step if step.is_zero() => step,
                step => self.body.mean_beside(&point, &step) * step,
            };
            Some(up_to(far) - up_to(near))
        };
        [near, far].into_iter().chain(&simplest).find_map(about).unwrap_or(Ball::UNKNOWN)
    }

    /// The integral on a cell from its near end to `far`.
    fn portion(&self, primitive: Option<&Primitive>, near: &Exact, far: &Exact, bits: u32) -> Ball {
        let at = |primitive: &Primitive, distance| primitive.at(&Ball::from_exact(distance, bits));
        let smooth =
            primitive.map_or(Ball::UNKNOWN, |primitive| at(primitive, far) - at(primitive, near));
        if smooth.rad() <= smooth.mig().scaled(-8) {
            return smooth;
        }
        Some(self.roughly(near, far, bits))
            .filter(|rough| rough.rad() < smooth.rad())
            .unwrap_or(smooth)
    }

    fn cell(&self, place: &Place, bits: u32) -> Arc<Cell> {
        let kept = || self.cells.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (place.clone(), bits);
        if let Some(cell) = kept().get(&key) {
            return cell.clone();
        }
        let primitive = self.primitive(place, bits);
        let whole = self.portion(primitive.as_ref(), &place[0], &place[1], bits);
        let (cell, mut kept) = (Arc::new(Cell { primitive, whole }), kept());
        if kept.len() >= MOST_KEPT {
            kept.clear();
        }
        kept.insert(key, cell.clone());
        cell
    }

    /// The integral up to an exact distance from A.
    fn up_to(&self, distance: &Exact, wanted: u32) -> Ball {
        let Some(size) = distance.log2_floor() else { return Ball::ZERO.with_bits(wanted) };
        let bits = (wanted + 16).next_multiple_of(64);
        let (mut open, mut settled) = (BTreeMap::new(), Ball::ZERO);
        let (mut scale, mut serial) = (Mag::ZERO, 0);
        let mut fresh = vec![([Exact::ZERO, Exact::from(distance.signum()).scaled(size + 1)], 0)];
        loop {
            for (place, depth) in
                fresh.drain(..).filter(|(place, _)| place[0].abs() < distance.abs())
            {
                let cell = self.cell(&place, bits);
                let value = match place[1].abs() <= distance.abs() {
                    true => cell.whole.clone(),
                    false => self.portion(cell.primitive.as_ref(), &place[0], distance, bits),
                };
                (scale, serial) = (scale.max(value.mig()), serial + 1);
                if !value.is_finite() && depth > DEEPEST_UNKNOWN {
                    return Ball::UNKNOWN;
                } else if cell.primitive.as_ref().is_some_and(Primitive::is_sharp)
                    || depth > 4 * bits
                {
                    settled = settled + value;
                } else {
                    open.insert((value.rad().exponent(), serial), (place, depth, value));
                }
            }
            let allowed = scale.scaled(-i64::from(wanted) - 6).max(settled.rad().scaled(-6));
            let worst = open
                .last_entry()
                .filter(|worst| worst.get().2.rad() > allowed && serial < MOST_CELLS);
            let Some(([near, far], depth, _)) = worst.map(|worst| worst.remove()) else { break };
            let middle = (&near + &far).scaled(-1);
            fresh.extend([([near, middle.clone()], depth + 1), ([middle, far], depth + 1)]);
        }
        open.into_values().fold(settled, |sum, (_, _, value)| sum + value).with_bits(wanted)
    }

    pub fn of_ball(&self, x: &Ball) -> Ball {
        let distance = x - self.start.ball(x.bits() + 64);
        if !distance.is_finite()
            || !distance.mid().is_zero() && distance.mag().exponent().abs() > 1 << 16
        {
            return Ball::UNKNOWN;
        }
        let middle = distance.mid().to_exact();
        let value = self.up_to(&middle, x.bits());
        if distance.is_exact() {
            return value;
        }
        let around = Span::from(&(self.start.ball(x.bits() + 64) + &distance));
        let slope =
            self.body.eval_span(&around, x.bits()).map_or(Mag::INFINITY, |slope| slope.mag());
        value.widened(slope * distance.rad())
    }

    pub fn of_span(&self, x: &Span) -> Result<Span, Outside> {
        let bits = x.low.bits().max(x.high.bits());
        let at = |end: &Real| {
            Some(self.of_ball(&end.clone().with_bits(bits).into()))
                .filter(Ball::is_finite)
                .ok_or(Outside::Perhaps)
        };
        let slope = self.body.eval_span(x, bits);
        let is_monotonic = |slope: &Span| !slope.low.is_negative() || !slope.high.is_positive();
        match slope {
            // F may be 0/0 at a single point.
            _ if x.low == x.high => {
                at(&x.low).map(|value| Span::from(&value)).or(slope.and(Err(Outside::Perhaps)))
            }
            Ok(slope) if is_monotonic(&slope) => {
                Ok(Span::from(&at(&x.low)?).hull(&Span::from(&at(&x.high)?)))
            }
            slope => {
                let low = Span { low: x.low.clone(), high: x.low.clone() };
                Ok(Span::from(&at(&x.low)?).add(&slope?.mul(&x.sub(&low))))
            }
        }
    }

    pub fn of_model(&self, x: &Model, sides: Sides) -> Option<Model> {
        let slope = if x.is_constant() { x.one() } else { self.body.model(x, sides)? };
        let exact = x.terms[0].exact().and_then(|x| self.exactly(&x));
        let value = match exact {
            Some(zero) if x.terms[0].is_tracked() => Tracked::new(zero, x.bits()),
            Some(zero) => zero.to_ball(x.bits()).into(),
            None => self.of_ball(&x.terms[0].ball.clone().with_bits(x.bits())).into(),
        };
        x.integral(value, &slope).filter(|model| model.mag().is_finite())
    }

    /// Zero, at A.
    pub fn exactly(&self, x: &Symbolic) -> Option<Symbolic> {
        self.start.symbolic()?.sub(x).filter(Symbolic::is_zero)
    }
}
