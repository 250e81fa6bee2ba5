//! Sines and cosines in binary and decimal floating point.

mod cody_waite;
mod kernel;
mod payne_hanek;
mod plans;
mod product;
mod signs;

use super::describe;
use super::fits::{Fits, Peak};
use super::scheme::{Scheme, Writer};
use super::search::Design;
use super::table::Quarter;
use super::task::Task;
use crate::bound::{self, BITS, Cordic, Hints};
use crate::format::Floating;
use crate::real::{Ball, Exact};
use crate::routine::{Builder, Type, Unit, Value};

pub(crate) use cody_waite::{Centre, Parts, Reduction};
pub(crate) use kernel::Kernel;
pub(super) use plans::plans;

/// One way to compute a sine or a cosine.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Plan {
    /// The type that is computed in: the format's own, or a wider one.
    pub(crate) work: Type,
    pub(crate) fma: bool,
    pub(crate) reduction: Option<Reduction>,
    pub(crate) core: Core,
    /// Whether results are cut down to [-1, 1].
    pub(crate) clamp: bool,
}

/// What is done with the reduced argument.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Core {
    /// `terms` counts the fitted coefficients of the sine and of the cosine.
    Polynomial {
        kernel: Kernel,
        terms: [usize; 2],
        scheme: Scheme,
        peak: Peak,
    },
    /// A straight line between the entries of a table.
    Line,
    /// The nearest entry of a table, carried to the argument by two short polynomials.
    Addition {
        terms: [usize; 2],
    },
    Cordic {
        ty: Type,
        iterations: u32,
    },
}

/// An argument less a whole number of steps. It is `r - excess`, if the excess is kept.
#[derive(Clone, Copy)]
struct Reduced {
    r: Value,
    excess: Option<Value>,
    /// An integer whose low bits are those of the number of steps.
    count: Option<Value>,
}

/// A plan being written out.
struct Assembly<'a> {
    task: &'a Task,
    plan: &'a Plan,
    b: &'a Builder,
    w: Writer<'a>,
    layout: Floating,
    /// The argument, in the type that is computed in.
    x: Value,
    hints: Hints,
}

impl Plan {
    /// Whether the rounding error of the reduction is carried along.
    fn keeps_excess(&self) -> bool {
        matches!(
            self.core,
            Core::Polynomial {
                kernel: Kernel::Squared | Kernel::Compensated | Kernel::Doubled,
                ..
            }
        )
    }

    /// The largest reduced argument, in the routine's unit.
    fn reach(&self, task: &Task) -> f64 {
        self.reduction
            .as_ref()
            .map_or(task.reach.to_f64(), |reduction| reduction.reach(task, self.work, self.fma))
    }

    /// Writes the program, unless its coefficients cannot be accurate enough.
    pub(crate) fn assemble(&self, task: &Task, fits: &mut Fits) -> Option<Design> {
        let (b, x) = Builder::new(task.ty);
        let x = b.name("wide", b.convert(self.work, x));
        let (w, layout) = (Writer { b: &b, fma: self.fma }, self.work.format().floating()?);
        let mut assembly =
            Assembly { task, plan: self, b: &b, w, layout, x, hints: Hints::default() };
        let results = assembly.results(fits)?;
        let hints = assembly.hints;
        Some(Design {
            program: b.finish(&results).ok()?,
            hints,
            summary: describe::floating(task, self),
        })
    }
}

impl Assembly<'_> {
    fn constant(&self, name: &str, value: &Exact) -> Value {
        self.b.name(name, self.b.exact(self.plan.work, value))
    }

    fn number(&self, value: f64) -> Value {
        self.b.float(self.plan.work, value)
    }

    /// The radians in one unit of the argument.
    fn radians(&self) -> Exact {
        bound::radians(self.task.unit).mid().to_exact()
    }

    fn in_radians(&self, r: Value) -> Value {
        if self.task.unit == Unit::Radians {
            return r;
        }
        self.b.name("radians", self.b.mul(r, self.constant("RADIAN", &self.radians())))
    }

    fn results(&mut self, fits: &mut Fits) -> Option<Vec<Value>> {
        let (b, task, plan) = (self.b, self.task, self.plan);
        // Polynomials in radians have the sine's symmetry, and its sign at zero, as they stand.
        let signed = matches!(plan.core, Core::Polynomial { kernel, .. } if kernel != Kernel::Doubled)
            && plan.reduction.as_ref().is_none_or(|reduction| {
                task.unit == Unit::Radians && reduction.centre == Centre::Nearest
            })
            && (task.unit == Unit::Radians || !plan.keeps_excess());
        let size = b.name("size", b.abs(self.x));
        let angle = if signed { self.x } else { size };
        let reduced = match &plan.reduction {
            Some(reduction) => self.reduce(reduction, angle, size)?,
            None => Reduced { r: angle, excess: None, count: None },
        };
        let values = match plan.core {
            Core::Polynomial { .. } => self.polynomials(reduced, fits)?,
            Core::Line | Core::Addition { .. } => self.interpolated(reduced, fits)?,
            Core::Cordic { ty, iterations } => self.rotated(reduced, ty, iterations)?,
        };
        let finished = |(&cosine, value)| self.finish(value, cosine, (!signed).then_some(size));
        Some(task.cosines().iter().zip(values).map(finished).collect())
    }

    fn interpolated(&self, reduced: Reduced, fits: &mut Fits) -> Option<Vec<Value>> {
        let (b, w, work) = (self.b, self.w, self.plan.work);
        let divisions = self.plan.reduction.as_ref()?.divisions;
        let table = Quarter::new(b, work, 0, fits.sines(divisions / 4));
        let offsets = match self.plan.core {
            Core::Addition { terms } => Some(self.small_angle(self.in_radians(reduced.r), terms)?),
            _ => None,
        };
        let per_unit = b.exact(work, &(Exact::from(divisions) / &self.task.turn));
        let fraction = b.name("fraction", b.mul(reduced.r, per_unit));
        let result = |&cosine: &bool| {
            let count = table.lead(reduced.count?, cosine);
            let value = if let Some([sine, versine]) = offsets {
                let [here, slope] = table.value_and_slope(count, work);
                b.add(here, w.mul_add(slope, sine, b.mul(here, versine)))
            } else {
                let [here, next] = table.neighbours(count, work);
                w.mul_add(fraction, b.sub(next, here), here)
            };
            Some(self.negated_by(b.name("value", value), count, table.sign_bit()))
        };
        self.task.cosines().iter().map(result).collect()
    }

    fn rotated(&mut self, reduced: Reduced, ty: Type, iterations: u32) -> Option<Vec<Value>> {
        let (b, layout) = (self.b, self.layout);
        let room = Exact::power_of_two(i64::from(ty.width()) - 2);
        let reach = Exact::from_f64(self.plan.reach(self.task) * 1.001)?;
        let widest = reach.clone().max(self.task.turn.scaled(-2));
        let per_unit = layout.power(layout.leading(&(room.scaled(1) / widest))?);
        let amplitude = layout.power(layout.leading(&room)?);
        self.plan.work.encode(&per_unit.clone().max(amplitude.clone()))?;

        let angle = b.convert(ty, b.mul(reduced.r, self.constant("TO_INTEGER", &per_unit)));
        let radians = bound::radians(self.task.unit) / Ball::from_exact(&per_unit, BITS);
        let reach = (reach * per_unit).floor() + Exact::ONE;
        let cordic = Cordic { ty, radians, reach, amplitude: amplitude.clone(), iterations };
        let rotated = cordic.write(b, angle);
        self.hints.cordic = Some(cordic);
        let back = self.constant("FROM_INTEGER", &(Exact::ONE / amplitude));
        b.note("This is zero, but NaN if the argument is not finite.");
        let undefined = b.name("undefined", b.sub(self.x, self.x));
        let result = |&cosine: &bool| {
            let whole = b.convert(self.plan.work, rotated[usize::from(cosine)]);
            let value = b.name("value", b.add(b.mul(whole, back), undefined));
            reduced.count.map_or(value, |count| self.negated_by(value, count, 0))
        };
        Some(self.task.cosines().iter().map(result).collect())
    }
}
