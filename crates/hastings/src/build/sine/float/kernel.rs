//! The polynomials for the sine and cosine of a reduced argument.

use super::{Assembly, Centre, Core, Reduced};
use crate::build::scheme::Scheme;
use crate::build::sine::fits::{Curve, Fits, Peak};
use crate::real::Exact;
use crate::routine::{Unit, Value};

/// The form of the polynomials in z = r², from the cheapest to the most accurate.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Kernel {
    /// `r P(z)` and `1 + z Q(z)`, in the routine's own unit.
    Product,
    /// `r + r z P(z)`, whose first term is not rounded. This and the rest are in radians.
    Sum,
    /// The same, with the excess of the reduction taken off both r and z.
    Squared,
    /// The same, with the rounding of `1 - z/2` made good.
    Compensated,
    /// The terms in r² and r³ are kept to twice the precision, by the fused multiply-add.
    Doubled,
}

impl Kernel {
    /// The Taylor terms that the sine or the cosine starts with, before the fitted ones.
    pub(crate) fn taylor_terms(self, cosine: bool) -> usize {
        usize::from(cosine) + usize::from(self >= if cosine { Self::Squared } else { Self::Sum })
    }
}

/// What the two polynomials share.
#[derive(Clone, Copy)]
struct Powers {
    r: Value,
    z: Value,
    /// By how much r is too large.
    excess: Option<Value>,
    /// What z lacks of r², in the doubled kernel.
    z_lost: Option<Value>,
}

impl Assembly<'_> {
    /// The routine's results, but for the last steps.
    pub(super) fn polynomials(&self, reduced: Reduced, fits: &mut Fits) -> Option<Vec<Value>> {
        let (b, task, plan) = (self.b, self.task, self.plan);
        let Core::Polynomial { kernel, terms, scheme, peak } = plan.core else { return None };
        let unit = if kernel == Kernel::Product { task.unit } else { Unit::Radians };
        let divisions = plan.reduction.as_ref().map_or(0, |reduction| reduction.divisions);
        let halfway = plan.reduction.as_ref().is_some_and(|r| r.centre == Centre::Halfway);
        let powers = self.powers(kernel, reduced);
        let mut curves = [None; 2];
        for cosine in [false, true] {
            if divisions == 4 || task.cosines().contains(&(cosine != halfway)) {
                let (taylor, terms) = (kernel.taylor_terms(cosine), terms[usize::from(cosine)]);
                let turns = plan.reach(task) / task.unit.turn();
                let peak = if cosine { Peak::Free } else { peak };
                let curve = Curve {
                    cosine,
                    unit,
                    turns,
                    taylor,
                    terms,
                    format: Some(plan.work.format()),
                    peak,
                };
                let coefficients = fits.coefficients(&curve)?;
                let coefficients = self.coefficients(&curve, &coefficients);
                curves[usize::from(cosine)] = Some(match cosine {
                    false => b.name("sine", self.sine(kernel, scheme, powers, &coefficients)?),
                    true => b.name("cosine", self.cosine(kernel, scheme, powers, &coefficients)),
                });
            }
        }
        let result = |&cosine: &bool| match (divisions, reduced.count) {
            (4, Some(count)) => {
                let ahead = b.add(count, b.int(b.type_of(count), 1));
                b.note("Each quarter turn makes a cosine of the sine.");
                let quadrant = if cosine { b.name("ahead", ahead) } else { count };
                let (odd, even) = (curves[usize::from(!cosine)]?, curves[usize::from(cosine)]?);
                let value = b.select(self.bit_is_set(count, 0), odd, even);
                Some(self.negated_by(b.name("value", value), quadrant, 1))
            }
            (2, Some(count)) => {
                Some(self.negated_by(curves[usize::from(cosine != halfway)]?, count, 0))
            }
            _ => curves[usize::from(cosine)],
        };
        task.cosines().iter().map(result).collect()
    }

    /// The sine of a small angle in radians, and its cosine less one.
    pub(super) fn small_angle(&self, r: Value, terms: [usize; 2]) -> Option<[Value; 2]> {
        let (b, w) = (self.b, self.w);
        let z = b.name("z", b.mul(r, r));
        let polynomial = |cosine: bool| {
            let (turns, format) =
                (self.plan.reach(self.task) / self.task.unit.turn(), Some(self.plan.work.format()));
            let terms = terms[usize::from(cosine)];
            let curve = Curve {
                cosine,
                unit: Unit::Radians,
                turns,
                taylor: 1,
                terms,
                format,
                peak: Peak::Free,
            };
            let coefficients = self.coefficients(&curve, &curve.series());
            w.polynomial(Scheme::Horner, if cosine { "q" } else { "p" }, z, &coefficients)
        };
        let sine = polynomial(false).map_or(r, |p| b.name("sine", w.mul_add(b.mul(r, z), p, r)));
        Some([sine, b.name("cosine_less_one", b.mul(z, polynomial(true)?))])
    }

    /// The fitted coefficients of a curve, as constants named for their powers.
    fn coefficients(&self, curve: &Curve, values: &[Exact]) -> Vec<Value> {
        let constant = |(term, value)| self.constant(&curve.name(term), value);
        values.iter().enumerate().skip(curve.taylor).map(constant).collect()
    }

    fn powers(&self, kernel: Kernel, reduced: Reduced) -> Powers {
        let (b, w) = (self.b, self.w);
        let (r, excess) = match kernel {
            Kernel::Product => (reduced.r, None),
            Kernel::Sum => (self.in_radians(reduced.r), None),
            _ if self.task.unit == Unit::Radians => (reduced.r, reduced.excess),
            _ => {
                b.note("Change to radians, and keep the rounding error.");
                let [r, excess] = self.times_constant(reduced.r, None, "RADIAN", &self.radians());
                (r, Some(excess))
            }
        };
        b.note("The polynomials are in the square of the reduced angle.");
        let (z, z_lost) = match (kernel, excess) {
            (Kernel::Doubled, _) => {
                let [z, lost] = self.exact_product("z", r, r);
                (z, Some(lost))
            }
            (Kernel::Squared, Some(excess)) => {
                (w.mul_add(r, r, b.neg(b.mul(b.add(r, r), excess))), None)
            }
            _ => (b.mul(r, r), None),
        };
        Powers { r, z: b.name("z", z), excess, z_lost }
    }

    fn sine(
        &self,
        kernel: Kernel,
        scheme: Scheme,
        powers: Powers,
        coefficients: &[Value],
    ) -> Option<Value> {
        let (b, w, Powers { r, z, excess, z_lost }) = (self.b, self.w, powers);
        if let (Some(z_lost), [third, higher @ ..]) = (z_lost, coefficients) {
            let [cube, cube_lost] = self.exact_product("cube", r, z);
            let [term, term_lost] = self.exact_product("term", cube, *third);
            let sum = b.name("sum", b.add(r, term));
            let lost = b.add(
                b.add(b.sub(r, sum), term),
                w.mul_add(w.mul_add(r, z_lost, cube_lost), *third, term_lost),
            );
            let mut rest = b.name("lost", lost);
            if let Some(excess) = excess {
                let slope = w.mul_add(
                    z,
                    w.mul_add(z, self.number(-1.0 / 24.0), self.number(0.5)),
                    self.number(-1.0),
                );
                rest = b.name("lost", w.mul_add(excess, slope, rest));
            }
            let p = w.polynomial(scheme, "p", z, higher)?;
            return Some(b.add(sum, w.mul_add(b.mul(cube, z), p, rest)));
        }
        if let (10, Kernel::Compensated, [third, higher @ ..]) =
            (self.layout.radix, kernel, coefficients)
            && let Some(p) = w.polynomial(scheme, "p", z, higher)
        {
            // A decimal sum that starts with 1/6 has few digits, so that term is kept apart.
            let cube = b.name("cube", b.mul(r, z));
            let slope = w.mul_add(z, self.number(-0.5), self.number(1.0));
            let moved = excess.map_or(self.number(0.0), |excess| b.mul(excess, slope));
            let rest = b.name("rest", b.sub(moved, b.mul(b.mul(cube, z), p)));
            return Some(b.sub(r, b.sub(rest, b.mul(cube, *third))));
        }
        let Some(p) = w.polynomial(scheme, "p", z, coefficients) else {
            return Some(excess.map_or(r, |excess| b.sub(r, excess)));
        };
        Some(match (kernel, excess) {
            (Kernel::Product, _) => b.mul(r, p),
            (_, None) => {
                b.note("Adding zero keeps the sign of a zero angle.");
                w.mul_add(b.name("cube", w.mul_add(r, z, self.number(0.0))), p, r)
            }
            (_, Some(excess)) => {
                // The excess moves the sine by cos r times as much. In z that is done already.
                let slope = w.mul_add(z, self.number(-0.5), self.number(1.0));
                let excess = if kernel == Kernel::Squared { excess } else { b.mul(excess, slope) };
                let cube = b.name("cube", b.mul(r, z));
                b.sub(
                    r,
                    if w.fma {
                        b.fma(b.neg(cube), p, excess)
                    } else {
                        b.sub(excess, b.mul(cube, p))
                    },
                )
            }
        })
    }

    fn cosine(
        &self,
        kernel: Kernel,
        scheme: Scheme,
        powers: Powers,
        coefficients: &[Value],
    ) -> Value {
        let (b, w, Powers { r, z, excess, z_lost }) = (self.b, self.w, powers);
        let (one, q) = (self.number(1.0), w.polynomial(scheme, "q", z, coefficients));
        if kernel <= Kernel::Sum {
            return q.map_or(one, |q| w.mul_add(z, q, one));
        } else if kernel == Kernel::Squared {
            let half = self.number(-0.5);
            return w.mul_add(z, q.map_or(half, |q| w.mul_add(z, q, half)), one);
        }
        let half = b.name("half_z", b.mul(z, self.number(0.5)));
        let head = b.name("bend", b.sub(one, half));
        let fall = b.name("fall", b.sub(one, head));
        // In decimal even the halving rounds.
        let mut lost = match self.layout.radix {
            2 => b.sub(fall, half),
            _ => b.mul(b.add(b.sub(fall, z), fall), self.number(0.5)),
        };
        if let Some(z_lost) = z_lost {
            lost =
                w.mul_add(z_lost, w.mul_add(z, self.number(1.0 / 12.0), self.number(-0.5)), lost);
        }
        if let Some(excess) = excess {
            // The excess moves the cosine by sin r times as much.
            let slope = if z_lost.is_some() {
                w.mul_add(b.mul(r, z), self.number(-1.0 / 6.0), r)
            } else {
                r
            };
            lost = w.mul_add(slope, excess, lost);
        }
        let lost = b.name("lost", lost);
        b.add(head, q.map_or(lost, |q| w.mul_add(b.mul(z, z), q, lost)))
    }
}
