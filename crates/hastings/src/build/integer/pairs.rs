//! `atan2` and `hypot`. Each is brought to a function of one argument by steps that are exact, so
//! its bound is that of the one argument, which is proved, plus the little that is stated here.

use std::f64::consts::{SQRT_2, TAU};
use std::rc::Rc;

use super::circuit::{Circuit, Wire, bits};
use super::cordic::Vectoring;
use super::design::Design;
use super::search::Search;
use super::target::Target;
use super::{Method, digits};
use crate::Result;
use crate::bound::typed::Demand;
use crate::bound::typed::{Reference, Source};
use crate::expr::{Expr, Operator};
use crate::format::IntegerType;
use crate::real::Exact;
use crate::routine::Unit;

/// Covers the rounding of the doubles that the bounds are added up in.
const SAFETY: f64 = 1e-5;

pub(super) type WritePair = Rc<dyn Fn(&Circuit, Wire, Wire) -> Wire>;

/// A way to find the result for two arguments, not yet saturated, and a bound on its error in steps.
pub(super) struct PairDesign {
    pub(super) summary: String,
    pub(super) write: WritePair,
    pub(super) bound: f64,
}

/// The terms of a request for two arguments.
pub(super) struct Pairs {
    pub(super) argument: IntegerType,
    /// The least and the greatest code of each argument.
    pub(super) codes: (i64, i64),
    pub(super) result: IntegerType,
    pub(super) target: Target,
    pub(super) method: Option<Method>,
    /// The error that is allowed, in steps of the result.
    pub(super) allowed: f64,
    pub(super) lists: bool,
}

/// The smaller magnitude, the larger, and the tests that tell how they came about.
struct Octant {
    small: Wire,
    big: Wire,
    is_steep: crate::routine::Value,
    signs: [Option<crate::routine::Value>; 2],
}

impl Octant {
    fn new(c: &Circuit, y: Wire, x: Wire) -> Self {
        c.note("Fold the point into the first eighth of the circle.");
        let [(height, is_below), (width, is_left)] = [y, x].map(|side| c.magnitude(side));
        let (height, width) = (c.name("height", height), c.name("width", width));
        let is_steep = c.name_test("is_steep", c.less(width, height));
        let small = c.name("small", c.branch(is_steep, width, height));
        let big = c.name("big", c.branch(is_steep, height, width));
        Self { small, big, is_steep, signs: [is_below, is_left] }
    }

    /// The larger magnitude, but 1 at the origin, where the angle is then zero.
    fn divisor(&self, c: &Circuit) -> Wire {
        c.max(self.big, Wire::constant(1))
    }

    /// The angle of the point, from that within the eighth. It has `guard` bits to round off.
    fn unfold(&self, c: &Circuit, mut angle: Wire, quarter: f64, guard: u32) -> Wire {
        let quarters = |count: f64| {
            Wire::constant(libm::scalbn(count * quarter, guard as i32).round() as i128)
        };
        c.note("Unfold the angle.");
        angle = c.name("unfolded", c.select(self.is_steep, c.sub(quarters(1.0), angle), angle));
        if let Some(is_left) = self.signs[1] {
            angle = c.name("unfolded", c.select(is_left, c.sub(quarters(2.0), angle), angle));
        }
        angle = c.shr(c.add(angle, Wire::constant(1_i128 << guard >> 1)), guard);
        self.signs[0].map_or(angle, |is_below| c.select(is_below, c.neg(angle), angle))
    }
}

impl Pairs {
    fn allows(&self, method: Method) -> bool {
        self.method.is_none_or(|wanted| wanted == method)
    }

    fn size(&self) -> i128 {
        let (least, greatest) = self.codes;
        greatest.max(-least).into()
    }

    /// The designs that are proved for a formula of a whole number up to `last`, with their bounds.
    fn inner(
        &self,
        formula: Expr,
        last: i64,
        allowed: f64,
        root: Option<Exact>,
    ) -> Result<Vec<(Design, f64)>> {
        let size = formula.eval_f64(last as f64).min(2.0 * self.result.codes().1 as f64 * 64.0)
            + allowed
            + 2.0;
        let whole = |bits| IntegerType::new(bits, false, &Exact::ONE);
        let result = if root.is_some() {
            whole(bits(self.result.codes().1))?
        } else {
            whole(bits(size as i128))?
        };
        let reference =
            Reference::new(Source::Formula(formula), [whole(bits(last))?, result], (0, last))?;
        let demand = Demand::plain(allowed, result);
        let search = Search {
            root,
            lists: self.lists,
            ..Search::new(&reference, demand, self.target, self.method)
        };
        Ok(search.run().into_iter().map(|found| (found.design, found.bound)).collect())
    }

    /// The steps of the result in a quarter turn.
    pub(super) fn quarter(&self, unit: Unit) -> (f64, Expr) {
        let turn = match unit {
            Unit::Radians => "2*pi",
            Unit::Degrees => "360",
            Unit::Turns => "1",
        };
        let steps = (self.result.step() * Exact::from(4)).into();
        let quarter =
            Expr::parse(turn).map_or(Exact::ONE.into(), |turn| turn.combine(Operator::Div, &steps));
        (quarter.eval_f64(0.0), quarter)
    }

    pub(super) fn atan2(&self, unit: Unit) -> Result<Vec<PairDesign>> {
        let (quarter, exact_quarter) = self.quarter(unit);
        let mut designs = Vec::from_iter(
            self.allows(Method::Cordic).then(|| self.angle_by_cordic(quarter)).flatten(),
        );
        // Unless a quarter turn is a whole number, each of the two that are added is out by half of a
        // guard bit, and the guard bits must be rounded off.
        let is_whole = exact_quarter.to_exact().is_some_and(|quarter| quarter.is_integer());
        let guard =
            if is_whole { 0 } else { bits((3.0 / (self.allowed - 0.5).max(1e-3)) as i128).max(1) };
        let scale = libm::scalbn(1.0, guard as i32);
        let spent = SAFETY + if is_whole { 0.0 } else { 0.5 + 1.0 / scale };
        // The ratio is taken for the middle of its step, and the slope of atan is at most 1.
        let radian = 4.0 * quarter / TAU;
        let spare = self.allowed - spent - 0.5 / scale;
        let places = bits((1.5 * radian / spare) as i128).max(2);
        if self.method == Some(Method::Cordic) || spare <= 0.0 || places > 40 {
            return Ok(designs);
        }
        let spent = spent + libm::scalbn(radian, -1 - places as i32);
        let formula = Expr::parse(&format!("atan((x + 1/2)/2^{places}) * 2^{guard} * 2/pi"))?;
        let formula = formula.combine(Operator::Mul, &exact_quarter);
        for (design, bound) in
            self.inner(formula, 1 << places, (self.allowed - spent) * scale, None)?
        {
            let summary = format!(
                "Folding to an octant; a quotient of {places} bits; {}.",
                design.stages.join("; ")
            );
            let write = move |c: &Circuit, y: Wire, x: Wire| {
                let octant = Octant::new(c, y, x);
                let ratio = digits::fraction(c, octant.small, octant.divisor(c), places);
                octant.unfold(c, (design.write)(c, ratio), quarter, guard)
            };
            designs.push(PairDesign {
                summary,
                write: Rc::new(write),
                bound: bound / scale + spent,
            });
        }
        Ok(designs)
    }

    /// The angle by CORDIC, in steps of which `quarter` make a quarter turn.
    pub(super) fn angle_by_cordic(&self, quarter: f64) -> Option<PairDesign> {
        let budget = Some(self.allowed - 0.5 - SAFETY).filter(|&budget| budget > 0.0)?;
        let guard = bits((50.0 / budget) as i128);
        let unit = libm::scalbn(4.0 * quarter / TAU, guard as i32);
        let error =
            |vectoring: Vectoring| libm::scalbn(vectoring.angle_error(unit) + 1.0, -(guard as i32));
        let vectoring = Vectoring::least(bits(self.size()), |vectoring| error(vectoring) <= budget)
            .filter(|_| unit < 1e13)?;
        let write = move |c: &Circuit, y: Wire, x: Wire| {
            let octant = Octant::new(c, y, x);
            octant.unfold(
                c,
                vectoring.write(c, octant.small, octant.divisor(c), unit)[0],
                quarter,
                guard,
            )
        };
        let summary = format!(
            "Folding to an octant; CORDIC in vectoring mode, with {} steps.",
            vectoring.steps
        );
        Some(PairDesign { summary, write: Rc::new(write), bound: error(vectoring) + 0.5 + SAFETY })
    }

    pub(super) fn hypot(&self) -> Result<Vec<PairDesign>> {
        let ratio = self.argument.step() / self.result.step();
        let mut designs = Vec::from_iter(
            self.allows(Method::Cordic).then(|| self.length_by_cordic(ratio.to_f64())).flatten(),
        );
        let (last, square) = (2 * self.size() * self.size(), &ratio * &ratio);
        let roots = if self.method == Some(Method::Cordic) {
            Vec::new()
        } else if bits(last) <= 40 {
            let formula = Expr::parse("sqrt(x)")?.combine(Operator::Mul, &ratio.into());
            self.inner(formula, last as i64, self.allowed, Some(square))?
        } else {
            let design = digits::square_root(&square, last).filter(|_| self.allows(Method::Digits));
            design.map(|design| (design, 0.5)).into_iter().collect()
        };
        for (design, bound) in roots {
            let summary = format!("The exact sum of the squares; {}.", design.stages.join("; "));
            let write = move |c: &Circuit, x: Wire, y: Wire| {
                let square = |side: Wire| {
                    let side = if side.bits() > 16 { c.magnitude(side).0 } else { side };
                    c.product(side, side, 0).0.known(0, i128::MAX)
                };
                (design.write)(c, c.name("squares", c.add(square(x), square(y))))
            };
            designs.push(PairDesign { summary, write: Rc::new(write), bound });
        }
        Ok(designs)
    }

    /// The length by CORDIC. Beside the error of the vector, there is that of the factor that takes
    /// the gain off, and the product's four roundings.
    fn length_by_cordic(&self, ratio: f64) -> Option<PairDesign> {
        let budget = Some(self.allowed - 0.5 - SAFETY).filter(|&budget| budget > 0.0)?;
        let longest = SQRT_2 * self.size() as f64 * ratio;
        let (guard, places) = (bits((32.0 / budget) as i128), 29 - libm::ilogb(ratio));
        let error = |vectoring: Vectoring| {
            longest * (vectoring.length_error() + libm::scalbn(1.0, -29))
                + libm::scalbn(5.0, -(guard as i32))
        };
        let vectoring = Vectoring::least(bits(self.size()), |vectoring| {
            error(vectoring) <= budget && vectoring.fits_a_word()
        })?;
        let factor = libm::scalbn(ratio / vectoring.gain(), places).round() as i128;
        let write = move |c: &Circuit, x: Wire, y: Wire| {
            let octant = Octant::new(c, y, x);
            let [_, length, count] = vectoring.write(c, octant.small, octant.divisor(c), 0.0);
            c.note("Take off the gain of the steps, and shift back.");
            let length = c.name(
                "length",
                c.product(length, Wire::constant(factor), places - guard as i32 + count.low as i32)
                    .0,
            );
            let length = c.shr_by(length, c.sub(count, Wire::constant(count.low)));
            let rounded = c.shr(c.add(length, Wire::constant(1_i128 << guard >> 1)), guard);
            c.select(c.equal(octant.big, Wire::constant(0)), Wire::constant(0), rounded)
        };
        let summary = format!(
            "Folding to an octant; CORDIC in vectoring mode, with {} steps.",
            vectoring.steps
        );
        Some(PairDesign { summary, write: Rc::new(write), bound: error(vectoring) + 0.5 + SAFETY })
    }
}
