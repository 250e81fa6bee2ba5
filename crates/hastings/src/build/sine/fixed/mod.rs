//! Sines and cosines in fixed point. The proof of each shows that nothing overflows.

mod horner;
mod interpolation;
mod phase;
mod plans;

use super::describe;
use super::fits::{Fits, Peak};
use super::search::Design;
use super::task::Task;
use crate::bound::{self, Cordic, Hints};
use crate::real::Exact;
use crate::routine::{Builder, Type, Value};

pub(super) use horner::Multiplier;
pub(super) use phase::Phase;
use phase::{Angle, Sign};
pub(super) use plans::plans;

/// One way to compute a sine or a cosine.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Plan {
    /// How the argument is changed to turns. Without that, it must be within a quarter turn.
    pub phase: Option<Phase>,
    pub core: Core,
}

/// What is done with the angle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Core {
    /// `terms` counts the fitted coefficients of the sine and, without a phase, of the cosine.
    Polynomial {
        multiplier: Multiplier,
        terms: [usize; 2],
        peak: Peak,
    },
    /// Of order 1, a straight line between entries; above that, a Taylor series from the one below.
    Table {
        size: u32,
        entry: Type,
        work: Type,
        order: u32,
    },
    Cordic {
        ty: Type,
        iterations: u32,
    },
}

/// A plan being written out.
struct Assembly<'a> {
    task: &'a Task,
    b: &'a Builder,
    /// The fractional bits of the argument and of the result.
    scale: u32,
    /// The absolute error that is allowed.
    tolerance: f64,
    hints: Hints,
}

impl Plan {
    /// Writes the program, unless its integers are too short or its coefficients too poor.
    pub fn assemble(&self, task: &Task, fits: &mut Fits) -> Option<Design> {
        let (b, x) = Builder::new(task.ty);
        let (scale, tolerance) = (task.about.result_scale, fits.tolerance);
        let mut assembly = Assembly { task, b: &b, scale, tolerance, hints: Hints::default() };
        let results = assembly.results(self, x, fits)?;
        let hints = assembly.hints;
        Some(Design {
            program: b.finish(&results).ok()?,
            hints,
            summary: describe::fixed(task, self),
        })
    }
}

impl Assembly<'_> {
    fn results(&mut self, plan: &Plan, x: Value, fits: &mut Fits) -> Option<Vec<Value>> {
        let sizes = match (plan.core, plan.phase) {
            (Core::Table { size, entry, work, order }, phase) => {
                let turns = self.in_turns(x, phase?, size.ilog2() + 3)?;
                self.interpolated(turns, fits.sines(size), entry, work, order)?
            }
            (Core::Polynomial { multiplier, terms, peak }, phase) => {
                let (angle, signs) = self.angle(x, phase)?;
                let mut size = |cosine: bool| match angle.complement {
                    Some(value) if cosine => self.horner(
                        &Angle { value, ..angle.clone() },
                        false,
                        multiplier,
                        terms[0],
                        peak,
                        fits,
                    ),
                    _ => self.horner(
                        &angle,
                        cosine,
                        multiplier,
                        terms[usize::from(cosine)],
                        peak,
                        fits,
                    ),
                };
                let sized = |&cosine: &bool| Some((size(cosine)?, signs[usize::from(cosine)]));
                self.task.cosines().iter().map(sized).collect::<Option<_>>()?
            }
            (Core::Cordic { ty, iterations }, phase) => {
                let (angle, signs) = self.angle(x, phase)?;
                let sizes = self.rotated(&angle, ty, iterations)?;
                let pick =
                    |&cosine: &bool| (sizes[usize::from(cosine)], signs[usize::from(cosine)]);
                self.task.cosines().iter().map(pick).collect()
            }
        };
        let finished = |(&cosine, (size, sign))| self.finish(size, sign, cosine);
        self.task.cosines().iter().zip(sizes).map(finished).collect()
    }

    fn rotated(&mut self, angle: &Angle, ty: Type, iterations: u32) -> Option<[Value; 2]> {
        let (b, bits) = (self.b, ty.width() - 2);
        // The first turn is by an eighth, however small the angle.
        let eighth = bound::turn(angle.unit, 64).scaled(i64::from(angle.scale) - 3);
        let gain = i64::from(bits) - 1 - angle.most.clone().max(eighth).log2_floor()?;
        let value = self.rescaled(angle.value, ty, gain)?;
        let radians = bound::radians(angle.unit).scaled(-i64::from(angle.scale) - gain);
        let reach = angle.most.scaled(gain).floor() + Exact::ONE;
        let amplitude = Exact::power_of_two(bits.into());
        let cordic = Cordic { ty, radians, reach, amplitude, iterations };
        let [sine, cosine] = cordic.write(b, value);
        self.hints.cordic = Some(cordic);
        let size = |value: Value| match self.scale.checked_sub(bits) {
            None | Some(0) => Some(self.shortened(value, bits - self.scale)),
            Some(more) => {
                let size = b.convert(Type::integer(ty.width(), false), b.abs(value));
                (self.scale < ty.width()).then(|| b.shl(size, more))
            }
        };
        Some([size(sine)?, size(cosine)?])
    }

    /// `value` over 2^`bits`, to the nearest.
    fn shortened(&self, value: Value, bits: u32) -> Value {
        let b = self.b;
        if bits == 0 {
            value
        } else {
            b.shr(b.add(value, b.int(b.type_of(value), 1 << (bits - 1))), bits)
        }
    }

    /// `value` times 2^`gain`, in another type.
    fn rescaled(&self, value: Value, ty: Type, gain: i64) -> Option<Value> {
        let (b, bits) = (self.b, gain.unsigned_abs() as u32);
        if gain >= 0 {
            (bits < ty.width()).then(|| b.shl(b.convert(ty, value), bits))
        } else {
            (bits < b.type_of(value).width() - 1)
                .then(|| b.convert(ty, self.shortened(value, bits)))
        }
    }

    /// Makes a result of its magnitude and its sign.
    fn finish(&self, size: Value, sign: Sign, cosine: bool) -> Option<Value> {
        let (b, task) = (self.b, self.task);
        let (ty, mut size) = (b.type_of(size), b.name("size", size));
        let top = task.ty.limits().1.min(1 << self.scale);
        let radians = (&task.reach / &task.turn).to_f64() * std::f64::consts::TAU;
        let highest =
            if cosine { 1.0 } else { libm::sin(radians.min(std::f64::consts::FRAC_PI_2)) };
        if highest + self.tolerance >= top as f64 / (1_u128 << self.scale) as f64 {
            (top <= ty.limits().1).then_some(())?;
            b.note(if top == 1 << self.scale {
                "Keep within [-1, 1]."
            } else {
                "The format stops just short of 1."
            });
            let top = b.name("TOP", b.int(ty, top));
            size = b.name("limited", b.select(b.less(top, size), top, size));
        }
        let size = b.name("y", b.convert(task.ty, size));
        Some(match sign {
            Sign::Plus => size,
            Sign::MinusIf(negative) => b.select(negative, b.neg(size), size),
            Sign::PlusIf(positive) => b.select(positive, size, b.neg(size)),
        })
    }
}
