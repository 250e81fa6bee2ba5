//! From the integers of Payne and Hanek's reduction to a reduced argument in floating point.

use super::{Assembly, Centre, Reduced, Reduction};
use crate::bound::PayneHanek;
use crate::real::Exact;
use crate::routine::{Program, Type, Unit};

impl Assembly<'_> {
    /// Reduces the argument if it is `signed`, or else its magnitude.
    pub(super) fn payne_hanek(&mut self, reduction: &Reduction, signed: bool) -> Option<Reduced> {
        let (b, work) = (self.b, self.plan.work);
        let axiom = PayneHanek {
            double: self.task.ty == Type::F64,
            first: reduction.limit.as_ref()?.log2_floor()?,
            divisions: reduction.divisions,
            shifted: reduction.centre != Centre::Nearest,
        };
        let argument = if self.task.ty.width() >= 32 { Program::ARGUMENT } else { self.x };
        let fraction = axiom.write(b, argument)?;
        self.hints.payne_hanek = Some(axiom);
        let (count, bits) = (fraction.count?, fraction.bits);
        let [top, middle, bottom] = fraction.fields.map(|(field, _)| field);
        let places = fraction.fields.map(|(_, place)| place);

        let in_steps = |field, place: u32| {
            b.mul(
                b.convert(work, field),
                b.exact(work, &Exact::power_of_two(i64::from(place) - i64::from(bits))),
            )
        };
        let (top, middle) = (
            b.name("upper", in_steps(top, places[0])),
            b.name("lower", in_steps(middle, places[1])),
        );
        let sum = b.name("steps_left", b.add(top, middle));
        let lost = b.name("steps_lost", b.add(b.add(b.sub(top, sum), middle), in_steps(bottom, 0)));
        let (name, step) = (reduction.step_name(Unit::Radians), reduction.step(self.task));
        let (mut r, mut excess) = match self.times_constant(sum, Some(lost), name, &step) {
            [r, excess] if self.plan.keeps_excess() => (r, Some(excess)),
            [r, excess] if self.plan.fma => (b.sub(r, excess), None),
            [r, _] => (r, None),
        };

        let mut count = b.convert(self.bits_type()?, count);
        if reduction.centre == Centre::Below {
            r = b.add(r, b.exact(work, &step.scaled(-1)));
            count = b.sub(count, b.int(b.type_of(count), 1));
        }
        if signed {
            let sign = b.name("direction", b.copysign(self.number(1.0), self.x));
            (r, excess) = (b.mul(r, sign), excess.map(|excess| b.mul(excess, sign)));
            let opposite = b.sub(b.int(b.type_of(count), 0), count);
            count = b.select(b.less(self.x, self.number(0.0)), opposite, count);
        }
        // An infinite argument gives NaN.
        Some(Reduced { r: b.add(r, b.sub(self.x, self.x)), excess, count: Some(count) })
    }
}
