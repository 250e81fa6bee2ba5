//! The polynomial at the heart of a plan: fitting it to a formula, and evaluating it.

use std::rc::Rc;

use super::fit::{MOST_TERMS, Point, Series, nodes};
use super::{Care, Kit, Pair};
use crate::expr::Expr;
use crate::real::{Double, Exact};
use crate::routine::Value;

/// The points at which a kernel is fitted: enough for two between each pair of its error's zeros.
const POINTS: usize = 72;
/// A kernel's formula may lose half of these bits to cancelling near zero.
const BITS: u32 = 256;

/// What a polynomial is to approximate.
#[derive(Clone, Copy)]
pub(in crate::build) struct Kernel<'a> {
    pub formula: &'a str,
    /// The formula that turns an error of the polynomial into a relative error of the result.
    pub weight: &'a str,
    pub range: [f64; 2],
}

impl Kernel<'_> {
    /// The power of two that brings the variable within ±1.
    fn scale(&self) -> i32 {
        libm::ilogb(self.range[0].abs().max(self.range[1].abs())) + 1
    }

    fn series(&self) -> Option<Series> {
        let (formula, weight) = (Expr::parse(self.formula).ok()?, Expr::parse(self.weight).ok()?);
        // An end at zero is moved in a little, since the formulas are often 0/0 there.
        let inside = |x: f64| if x == 0.0 { (self.range[0] + self.range[1]) * 1e-5 } else { x };
        let point = |x: f64| {
            let y = Double::from(&formula.value_at(&Exact::from_f64(x)?, BITS));
            let (z, weight) = (libm::ldexp(x, -self.scale()).into(), weight.eval_f64(x).abs());
            (y.high.is_finite() && weight.is_finite()).then_some(Point {
                z,
                y,
                weight,
                stress: 1.0,
            })
        };
        Some(Series::new(
            nodes(self.range, POINTS).map(inside).map(point).collect::<Option<_>>()?,
            0,
            true,
        ))
    }
}

impl Kit<'_> {
    /// The coefficients of the shortest polynomial within `tolerance`, of which the first `pairs`
    /// have two parts. They are called `name` and their power.
    pub fn fit(
        &self,
        name: &str,
        kernel: Kernel,
        tolerance: f64,
        pairs: usize,
    ) -> Option<Vec<Pair>> {
        let key = format!("{} by {} on {:?}", kernel.formula, kernel.weight, kernel.range);
        let series = self
            .cache
            .kernels
            .borrow_mut()
            .entry(key)
            .or_insert_with(|| kernel.series().map(Rc::new))
            .clone()?;
        let coefficients = series.within(tolerance, MOST_TERMS, self.digits(), pairs)?;
        let constant = |(power, c): (usize, Double)| {
            let c = c.scaled(libm::ldexp(1.0, -kernel.scale() * power as i32));
            let c = if power < pairs { c } else { self.ty.round(c.high).into() };
            self.constant(&format!("{name}{power}"), c)
        };
        Some(coefficients.into_iter().enumerate().map(constant).collect())
    }

    /// The kernel at `z`, in plain arithmetic. The result's polynomial has the degree
    /// `degree(terms)`.
    pub fn kernel(
        &self,
        kernel: Kernel,
        z: Value,
        degree: impl Fn(usize) -> usize,
    ) -> Option<Value> {
        let coefficients = self.fit("P", kernel, self.tolerance, 0)?;
        self.say(format!("a polynomial of degree {}", degree(coefficients.len())));
        self.horner(z, &coefficients)
    }

    pub fn horner(&self, z: Value, coefficients: &[Pair]) -> Option<Value> {
        let coefficients: Vec<Value> = coefficients.iter().map(|c| c.high).collect();
        self.writer().polynomial(self.scheme, "p", z, &coefficients)
    }

    /// A polynomial whose last `careful` steps are done in pairs. If it `is_falling`, each of those
    /// coefficients outweighs what is added to it.
    pub fn polynomial(
        &self,
        z: Pair,
        coefficients: &[Pair],
        careful: usize,
        is_falling: bool,
    ) -> Option<Pair> {
        let (first, rest) = coefficients.split_at(careful.min(coefficients.len() - 1));
        let Some((last, first)) = first.split_last() else {
            return Some(if rest.len() == 1 {
                rest[0]
            } else {
                self.horner(self.sum(z), rest)?.into()
            });
        };
        let z = self.normal(z);
        let rest = self.horner(z.high, rest)?;
        let small = match z.low {
            Some(low) => Some(
                last.low.map_or_else(|| self.b.mul(low, rest), |own| self.mul_add(low, rest, own)),
            ),
            None => last.low,
        };
        let tail = small
            .map_or_else(|| self.b.mul(z.high, rest), |small| self.mul_add(z.high, rest, small));
        Some(first.iter().rev().fold(Pair::loose(last.high, tail), |sum, &coefficient| {
            let product = self.mul(sum, z);
            if is_falling {
                self.add_small(coefficient, product)
            } else {
                self.add(coefficient, product)
            }
        }))
    }

    /// An odd `function` whose series starts z + `third` z³, for |z| up to `reach`. Its square is
    /// `square`, if that is at hand.
    pub fn odd(
        &self,
        function: &str,
        third: f64,
        z: Pair,
        square: Option<Value>,
        reach: f64,
    ) -> Option<Pair> {
        let (b, z) = (self.b, self.normal(z));
        let ratio = format!("({function}(sqrt(x))/sqrt(x))");
        let (range, degree) = ([0.0, reach * reach], |terms: usize| 2 * terms + 1);
        if !self.is_careful() && self.tolerance > 64.0 * self.roundoff() {
            let s = b.name("z2", square.unwrap_or_else(|| b.mul(z.high, z.high)));
            let kernel = Kernel { formula: &ratio, weight: &format!("1/{ratio}"), range };
            return Some(b.mul(z.high, self.kernel(kernel, s, |terms| 2 * terms - 1)?).into());
        }
        let kernel =
            Kernel { formula: &format!("({ratio}-1)/x"), weight: &format!("x/{ratio}"), range };
        if self.care == Care::Doubled {
            let s = square.map_or_else(|| self.mul(z, z), Pair::from);
            let coefficients = self.fit("P", kernel, self.tolerance, 1)?;
            self.say(format!("a polynomial of degree {}", degree(coefficients.len())));
            let tail = self.mul(self.polynomial(s, &coefficients, 1, true)?, self.mul(z, s));
            return Some(self.add_small(z, tail));
        }
        let s = b.name("z2", square.unwrap_or_else(|| b.mul(z.high, z.high)));
        let (cube, p) = (b.mul(z.high, s), self.kernel(kernel, s, degree)?);
        Some(match z.low {
            // The slope is 1 + 3 third z², near enough. A square that is given has no error to follow.
            Some(low) => {
                let share = if square.is_some() { third } else { 3.0 * third };
                let slope = self.mul_add(s, self.number(share), self.number(1.0));
                Pair::loose(z.high, self.mul_add(cube, p, b.mul(low, slope)))
            }
            None if self.is_careful() => Pair::loose(z.high, b.mul(cube, p)),
            None => self.mul_add(cube, p, z.high).into(),
        })
    }
}
