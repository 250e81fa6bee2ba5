//! Correctly rounded values.

use super::{PRECISIONS, Truth, Values};
use crate::real::{Ball, Exact, Mag, Model, Sides, Tracked};
use crate::routine::Type;

/// A function whose first term at zero lands halfway between two floats for many arguments.
pub(crate) struct Ties {
    /// For arguments of up to this magnitude, the function rounds as x times a slope does.
    pub(crate) reach: f64,
    /// The slopes below zero and above. For an `f32`, a product with them is within
    /// 2^-53 of itself in a double; for a `bf16`, it is exact in an `f32`.
    pub(crate) slopes: [f64; 2],
}

impl Truth {
    /// The float nearest to the value at `x`, ties to even, unless that cannot be decided.
    pub(crate) fn nearest(&self, ty: Type, x: f64) -> Option<f64> {
        if let Some(y) = self.special_value(x) {
            return Some(ty.round(y));
        }
        let quick = if ty.width() == 16 { self.roughly(x, x).filter(|_| x != 0.0) } else { None };
        match quick.or_else(|| self.at(x))? {
            Values::Undefined => return Some(f64::NAN),
            Values::Infinite { negative } => {
                return Some(if negative { f64::NEG_INFINITY } else { f64::INFINITY });
            }
            // These doubles lie strictly on either side of a value that is not itself a double.
            Values::Finite(model) => match model.nearest_doubles().map(|end| ty.round(end)) {
                [low, high] if low == high => {
                    return Some(if low.is_sign_negative() == high.is_sign_negative() {
                        low
                    } else {
                        0.0
                    });
                }
                _ => {}
            },
        }
        let (format, x) = (ty.format(), Exact::from_f64(x)?);
        let round = |y: Exact| {
            format.round(&y).map_or(f64::INFINITY, |y| y.to_f64()).copysign(if y.is_negative() {
                -1.0
            } else {
                1.0
            })
        };
        if let Some(y) =
            self.formula.exact_at(&x.clone().into()).as_ref().and_then(|y| y.rational())
        {
            return Some(round(y.clone()));
        }
        PRECISIONS.into_iter().find_map(|bits| {
            let y = Some(self.formula.value_at(&x, bits))
                .filter(|y| y.is_finite() && y.mag().exponent().abs() < 1 << 14)?;
            let [low, high] = [y.lower(), y.upper()].map(|end| round(end.to_exact()));
            (low == high).then_some(high)
        })
    }

    /// Whether the function has a Taylor series about a point.
    pub(crate) fn is_smooth_at(&self, x: f64) -> bool {
        Exact::from_f64(x).is_some_and(|x| {
            self.formula.taylor(&Tracked::new(x.into(), PRECISIONS[0]), 2).is_some()
        })
    }

    /// Suppose that f(x) = c x + g(x), where c has at most four bits, and g has one sign on each
    /// side of zero and is under 2^-n of c x. For n = digits + 6, no float or midpoint other than
    /// c x itself is that near to c x. So f rounds as c x (1 ± 2^-n) does, with the sign that g gives.
    pub(crate) fn ties_near_zero(&self, ty: Type) -> Option<Ties> {
        let (bits, places) = (PRECISIONS[1], i64::from(ty.fraction_bits()) + 7);
        let reach = -places - 12;
        let radius = Ball::from(1).with_bits(bits).scaled(reach);
        let x = Model::line(Tracked::new(Exact::ZERO.into(), bits), radius.into(), 12);
        let model = self.formula.model(&x, Sides::Both)?;
        let [constant, linear, rest @ ..] = &model.terms[..] else { return None };
        let slope = linear.exact()?.rational()?.scaled(-reach);
        let is_short =
            !slope.is_zero() && slope.round_to_bits(4, crate::real::Rounding::Nearest) == slope;
        let is_ordinary = slope.abs() >= Exact::ratio(1, 4)
            && slope.abs() <= 16.into()
            && slope.abs() != Exact::ONE;
        (constant.ball.is_zero() && is_short && is_ordinary).then_some(())?;
        // On |t| <= 1, the first term of g outweighs all that follow it.
        let order = rest.iter().position(|term| !term.ball.is_zero())?;
        let after: Mag =
            rest[order + 1..].iter().map(|term| term.ball.mag()).sum::<Mag>() + model.tail;
        let first = &rest[order].ball;
        (after < first.mig() && first.mag() + after < linear.ball.mig().scaled(-places))
            .then_some(())?;
        // g(x)/x has the sign of that term above zero, and below it too if its power is odd.
        let above = if first.is_negative() { -1.0 } else { 1.0 };
        let signs = [if order % 2 == 1 { above } else { -above }, above];
        let nudge = libm::ldexp(1.0, (slope.log2_floor()? - places) as i32);
        Some(Ties {
            reach: libm::ldexp(1.0, reach as i32),
            slopes: signs.map(|sign| slope.to_f64() + sign * nudge),
        })
    }
}
