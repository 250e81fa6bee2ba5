//! Taking whole steps off an angle, with the step in several parts (Cody and Waite, 1980).

use super::{Assembly, Reduced};
use crate::build::sine::task::Task;
use crate::real::{Exact, Rounding};
use crate::routine::{Type, Unit, Value};

/// How an angle is brought near zero.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Reduction {
    /// The steps in a turn: a power of two.
    pub(crate) divisions: u32,
    pub(crate) centre: Centre,
    pub(crate) parts: Parts,
    /// Larger arguments go by Payne and Hanek's method, or in degrees and turns by the remainder.
    pub(crate) limit: Option<Exact>,
}

/// Which multiple of the step is taken off.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Centre {
    Nearest,
    /// The nearest odd multiple of half a step, which turns a cosine into a sine.
    Halfway,
    /// The one below.
    Below,
}

/// How many parts the step is in. Only the first count matters unless the excess is kept.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Parts {
    /// Those that are simply subtracted.
    pub(crate) plain: usize,
    /// Those whose subtraction rounds, with the error going to the excess.
    pub(crate) compensated: usize,
    /// Whether a last part goes to the excess alone.
    pub(crate) trailing: bool,
}

impl Reduction {
    pub(super) fn step(&self, task: &Task) -> Exact {
        &task.turn / Exact::from(self.divisions)
    }

    /// The most steps that are taken off.
    pub(super) fn most_steps(&self, task: &Task) -> Exact {
        (self.limit.as_ref().unwrap_or(&task.reach) / self.step(task)).floor() + Exact::ONE
    }

    /// The largest magnitude that is left: over half a step, since the count of steps is rounded.
    pub(super) fn reach(&self, task: &Task, work: Type, fma: bool) -> f64 {
        let (format, steps) = (work.format(), self.most_steps(task));
        let inverse = Exact::ONE / self.step(task);
        let drift =
            (format.round(&inverse).unwrap_or_default() / inverse - Exact::ONE).abs() * &steps;
        // Fused, the product is rounded only to the whole count; or once before, if a half is added
        // and the step is no power of two.
        let roundings =
            if fma { i64::from(self.centre != Centre::Nearest && !drift.is_zero()) } else { 2 };
        let slack = drift + format.ulp(&steps) * Exact::ratio(roundings, 2);
        self.step(task).to_f64() * (0.5 + slack.to_f64())
    }

    /// The parts of the step. All are positive, so that a negative zero stays negative.
    pub(super) fn split(&self, task: &Task, work: Type, fma: bool) -> Option<Vec<Exact>> {
        let (format, layout) = (work.format(), work.format().floating()?);
        let Parts { plain, compensated, trailing } = self.parts;
        let count = plain + compensated + usize::from(trailing);
        // A count that ends in a half takes a digit more.
        let halves = Exact::from(if self.centre == Centre::Halfway { layout.radix } else { 1 });
        let multiplier = if fma { Exact::ONE } else { self.most_steps(task) * &halves };
        let finest = format.ulp(&Exact::from_f64(self.reach(task, work, fma))?) * halves;
        let (mut rest, mut parts) = (self.step(task), Vec::new());
        while parts.len() + 1 < count {
            // Each product with the count is to be exact, and so is each plain difference.
            let mut place = format.ulp(&(&rest * &multiplier));
            if compensated > 0 && parts.len() < plain {
                place = place.max(finest.clone());
            }
            let part = rest.round_to_multiple(&place, Rounding::Down);
            rest = rest - &part;
            parts.push(part);
        }
        parts.push(format.round(&rest)?);
        parts.iter().all(|part| !part.is_zero()).then_some(parts)
    }

    pub(super) fn step_name(&self, unit: Unit) -> &'static str {
        match (self.divisions, unit) {
            (1, Unit::Radians) => "TWO_PI",
            (2, Unit::Radians) => "PI",
            (4, Unit::Radians) => "HALF_PI",
            (1, _) => "TURN",
            (2, _) => "HALF_TURN",
            (4, _) => "QUARTER_TURN",
            _ => "STEP",
        }
    }
}

impl Assembly<'_> {
    /// Reduces `angle`, which is the argument or its `size`.
    pub(super) fn reduce(
        &mut self,
        reduction: &Reduction,
        mut angle: Value,
        size: Value,
    ) -> Option<Reduced> {
        let b = self.b;
        let Some(limit) = &reduction.limit else { return self.subtract_steps(reduction, angle) };
        let large = b.less(self.constant("LARGE", limit), size);
        if self.task.unit != Unit::Radians {
            b.note("A large angle first loses its whole turns. The remainder is exact.");
            let remainder = b.rem(size, b.exact(self.plan.work, &self.task.turn));
            angle = b.name("angle_left", b.branch(large, remainder, size));
            return self.subtract_steps(reduction, angle);
        }
        let near = self.subtract_steps(reduction, angle)?;
        let far = self.payne_hanek(reduction, angle != size)?;
        let r = b.branch(large, far.r, near.r);
        let excess = far.excess.zip(near.excess).map(|(far, near)| b.branch(large, far, near));
        let count = b.branch(large, far.count?, near.count?);
        let excess = excess.map(|excess| b.name("reduced_excess", excess));
        Some(Reduced { r: b.name("reduced", r), excess, count: Some(b.name("steps", count)) })
    }

    fn subtract_steps(&self, reduction: &Reduction, angle: Value) -> Option<Reduced> {
        let (b, w, task, plan) = (self.b, self.w, self.task, self.plan);
        let name = reduction.step_name(task.unit);
        let inverse = Exact::ONE / reduction.step(task);
        let magic = self.layout.power(i64::from(self.layout.digits) - 1) * Exact::ratio(3, 2);
        let magic = self.constant("ROUNDER", &magic);
        let is_one = inverse == Exact::ONE;
        let scaled_plus = |addend| match is_one {
            true => b.add(angle, addend),
            false => w.mul_add(angle, self.constant(&format!("PER_{name}"), &inverse), addend),
        };
        b.note(format!(
            "Count the {}. Adding ROUNDER leaves no room for a fraction.",
            crate::build::sine::describe::steps(reduction.divisions)
        ));
        let sum = match reduction.centre {
            Centre::Nearest => scaled_plus(magic),
            Centre::Halfway => b.add(scaled_plus(self.number(0.5)), magic),
            Centre::Below => b.add(scaled_plus(self.number(-0.5)), magic),
        };
        let sum = b.name("rounded", sum);
        let whole = b.name("k", b.sub(sum, magic));
        let count = match self.bits_type() {
            Some(ty) => b.bitcast(ty, sum),
            None => b.convert(
                Type::integer(
                    if self.layout.digits > 9 && plan.work.is_decimal() { 64 } else { 32 },
                    true,
                ),
                whole,
            ),
        };
        let count = Some(b.name("count", count));
        let k = match reduction.centre {
            Centre::Halfway => b.name("k_less_half", b.sub(whole, self.number(0.5))),
            _ => whole,
        };

        let parts = reduction.split(task, plan.work, plan.fma)?;
        b.note(match parts.len() {
            1 => "Take them off.".into(),
            n => format!("Take them off, in {n} parts, so that the digits which cancel are exact."),
        });
        let (mut r, mut excess) = (angle, None::<Value>);
        for (index, part) in parts.iter().enumerate() {
            let label =
                if parts.len() == 1 { name.into() } else { format!("{name}_{}", index + 1) };
            // With a fused multiply-add, the constant carries the minus sign.
            if index < reduction.parts.plain {
                r = match *part == Exact::ONE {
                    true => b.sub(r, k),
                    false if plan.fma => {
                        b.fma(k, self.constant(&format!("MINUS_{label}"), &-part), r)
                    }
                    false => b.sub(r, b.mul(k, self.constant(&label, part))),
                };
                r = b.name("r", r);
                continue;
            }
            let part = self.constant(&label, part);
            if index < reduction.parts.plain + reduction.parts.compensated {
                let (before, product) = (r, b.name("taken", b.mul(k, part)));
                r = b.name("r", b.sub(before, product));
                if excess.is_none() {
                    b.note("Rounding has left r too large by this much.");
                }
                let change = b.sub(r, before);
                let lost = if plan.fma { b.fma(k, part, change) } else { b.add(change, product) };
                excess = Some(b.name("excess", excess.map_or(lost, |excess| b.add(excess, lost))));
            } else {
                excess = Some(b.name("excess", w.mul_add(k, part, excess?)));
            }
        }
        Some(Reduced { r, excess, count })
    }
}
