//! Finding out what is wrong where a formula cannot be enclosed, and saying so.

use super::target::Target;
use crate::expr::{Expr, Part};
use crate::real::{Ball, Mag, Outside, Real, Span};
use crate::{Error, Result};

/// Enough for the cancellation beside a 0/0 of moderate order.
const SPARE_BITS: u32 = 768;

pub(super) enum Finding {
    /// The values settle down to this, although no enclosure shows it.
    Settles(Ball),
    Unbounded,
}

impl Target {
    pub(super) fn is_undefined_at(&self, formula: &Expr, x: &Real) -> bool {
        let span = Span { low: x.clone(), high: x.clone() };
        matches!(formula.eval_span(&span, x.bits()), Err(Outside::Wholly))
    }

    /// Watches the values of a formula of `part` while closing in on `point` from within `distance`.
    pub(super) fn examine(
        &self,
        part: &Part,
        which: usize,
        point: &Real,
        distance: Mag,
    ) -> Result<Finding> {
        let (formula, bits) = (&part.formulas[which], point.bits() + SPARE_BITS);
        let (start, end) = (part.low.ball(bits), part.high.ball(bits));
        let approach = |side: i64| {
            let step = Real::from(distance).with_bits(bits) * Real::from(side);
            Some([-64, -80, -96].map(|shift| point + step.scaled(shift)))
                .filter(|[far, ..]| start.mid() <= far && far <= end.mid())
        };
        let sides: Vec<[Real; 3]> = [1, -1].into_iter().filter_map(approach).collect();
        if let Some(x) = sides.iter().flatten().find(|x| self.is_undefined_at(formula, x)) {
            return Err(self.undefined(part, which, x));
        }
        let mut finding = Finding::Unbounded;
        for places in sides {
            let [far, near, nearest] = places.map(|x| formula.eval_ball(&x.into(), bits));
            if !far.is_finite() && self.zeros.is_empty() {
                let is_huge = formula.eval_f64(point.to_f64()).is_infinite();
                return Err(if is_huge {
                    self.too_large(formula, point)
                } else {
                    self.overflow(formula, point)
                });
            }
            let (early, late) = ((&near - &far).mag(), (&nearest - &near).mag());
            if !late.is_finite() || late.scaled(1) > early && (&nearest - &near).mig() > Mag::ZERO {
                return Ok(Finding::Unbounded);
            }
            finding = Finding::Settles(nearest);
        }
        Ok(finding)
    }

    pub(super) fn unbounded(&self, formula: &Expr, at: &Real) -> Error {
        let at_exact = at.to_exact();
        let zero = self
            .zeros
            .iter()
            .any(|zero| (zero - &at_exact).log2_floor().is_none_or(|gap| gap < -60));
        if zero {
            return self.unfollowable_zero(at);
        }
        let (x, interval) = (self.argument(at, 8), &self.problem.interval);
        let (start, end) = interval.to_f64();
        let near = |edge: f64| (x.to_f64() - edge).abs() <= 1e-6 * (end - start);
        let help = if near(start) {
            format!(
                "start the interval above {x}, as in --on {}:{}",
                short(start + (end - start) / 10.0),
                interval.end()
            )
        } else if near(end) {
            format!(
                "end the interval below {x}, as in --on {}:{}",
                interval.start(),
                short(end - (end - start) / 10.0)
            )
        } else {
            format!("take an interval on one side of {x}")
        };
        Error::bad_input(format!("{formula} is unbounded at x = {x}, inside {interval}"))
            .with_help(help)
    }

    /// The refusal of a formula that is undefined at `x`, with the extent of the gap.
    pub(super) fn undefined(&self, part: &Part, which: usize, x: &Real) -> Error {
        let (formula, bits) = (&part.formulas[which], self.bits + 64);
        let edge = |limit: Ball| {
            let (mut outside, limit) = (x.clone(), limit.mid().clone());
            for sixteenth in 1..=16 {
                let mut inside = x + (&limit - x) * Real::from(sixteenth).scaled(-4);
                if self.is_undefined_at(formula, &inside) {
                    outside = inside;
                    continue;
                }
                let gap = (&inside - &outside).mag();
                for _ in 0..64 {
                    let middle = (&inside + &outside).scaled(-1);
                    let moved = if self.is_undefined_at(formula, &middle) {
                        &mut outside
                    } else {
                        &mut inside
                    };
                    *moved = middle;
                }
                return if inside.mag() < gap.scaled(-60) { Real::ZERO } else { inside };
            }
            limit
        };
        let mut edges =
            [part.low.ball(bits), part.high.ball(bits)].map(|limit| self.argument(&edge(limit), 8));
        edges.sort();
        let [from, to] = edges;
        let place = if part.is_point {
            format!("at x = {from}")
        } else if from == to {
            format!("beside x = {from}")
        } else {
            format!("from x = {from} to x = {to}")
        };
        let cube_root = if formula.text().contains("^(1/3)") {
            ", or write a cube root as cbrt(x)"
        } else {
            ""
        };
        Error::bad_input(format!(
            "{formula} is undefined {place}, inside {}",
            self.problem.interval
        ))
        .with_help(format!("take an interval that leaves this part out{cube_root}"))
    }

    pub(super) fn tangled_joins(&self, at: &Real) -> Error {
        let message = format!(
            "the conditions in {} change too often or too closely near {} to be followed",
            self.function,
            self.place(at)
        );
        Error::limit(message).with_help(
            "compare x with a number, as in x < 0.5, or keep the interval clear of that point",
        )
    }

    pub(super) fn too_large(&self, formula: &Expr, at: &Real) -> Error {
        Error::limit(format!(
            "{formula} passes the limit of 1e±4900 on its size near {}",
            self.place(at)
        ))
        .with_help("take a shorter interval, or approximate its logarithm")
    }

    fn overflow(&self, formula: &Expr, at: &Real) -> Error {
        if formula.has_integral() {
            let message =
                format!("{formula} has no value that can be enclosed near {}", self.place(at));
            return Error::bad_input(message).with_help(
                "check that the integrand has no pole and no gap between its start and that point",
            );
        }
        let message =
            format!("a part of {formula} overflows or cancels entirely near {}", self.place(at));
        Error::limit(message)
            .with_help("keep the interval clear of that point, or write the formula another way")
    }

    pub fn pole_in_denominator(&self, at: &Real) -> Error {
        Error::unmet(format!(
            "the denominator is zero at {}, inside {}",
            self.place(at),
            self.problem.interval
        ))
        .with_help("take other degrees, or an interval that leaves that point out")
    }

    pub(super) fn irrational_zero(&self, at: &Real) -> Error {
        let x = self.argument(at, 8);
        let message = format!(
            "the relative error is unbounded near x = {x}: {} is zero there, and decimal coefficients cannot keep that zero exactly",
            self.function
        );
        Error::bad_input(message).with_help("measure absolute error, stop short of that point, or change the variable so that the zero is at 0")
    }
}

/// Two significant digits, for a suggestion.
fn short(value: f64) -> f64 {
    format!("{value:.1e}").parse().unwrap_or(value)
}
