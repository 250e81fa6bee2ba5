//! The functions of two arguments, and their true values.

use std::fmt;

use crate::real::{self, Ball, Exact, Rounding};
use crate::routine::{Function, Number, Unit};

/// The working precision. A value is then rounded to fewer bits, so that an exact one is exact.
const BITS: u32 = 320;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Binary {
    /// It takes y first, and gives an angle in this unit.
    Atan2(Unit),
    Hypot,
    Pow,
}

const FORMULAS: [(Binary, &str); 5] = [
    (Binary::Atan2(Unit::Radians), "atan2(y, x)"),
    (Binary::Atan2(Unit::Degrees), "atan2(y, x)*180/pi"),
    (Binary::Atan2(Unit::Turns), "atan2(y, x)/(2*pi)"),
    (Binary::Hypot, "hypot(x, y)"),
    (Binary::Pow, "pow(x, y)"),
];

impl fmt::Display for Binary {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(FORMULAS.iter().find(|(known, _)| known == self).map_or("", |(_, formula)| formula))
    }
}

impl Binary {
    /// Reads one of the formulas, with or without its arguments.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        let bare = |text: &str| text.replace(' ', "").replace("(y,x)", "").replace("(x,y)", "");
        FORMULAS
            .iter()
            .find(|(_, formula)| bare(formula) == bare(text))
            .map(|&(function, _)| function)
    }

    pub(super) fn of(functions: &[Function]) -> Option<Self> {
        Self::parse(&functions.first()?.to_string())
    }

    /// The value to about a double's precision, with the special values of C's Annex F.
    pub(super) fn roughly(self, a: f64, b: f64) -> f64 {
        match self {
            Self::Atan2(Unit::Radians) => libm::atan2(a, b),
            Self::Atan2(unit) => libm::atan2(a, b) / std::f64::consts::TAU * unit.turn(),
            Self::Hypot => libm::hypot(a, b),
            Self::Pow => libm::pow(a, b),
        }
    }

    /// The value to far better than any format holds, where it is finite.
    pub(super) fn precisely(self, arguments: [Number; 2]) -> Option<Exact> {
        let [p, q] = arguments.map(Number::to_f64);
        let balls = arguments.map(|x| {
            x.to_exact().filter(|x| !x.is_zero()).map(|x| Ball::from_exact(&x.abs(), BITS))
        });
        let pi = Ball::pi(BITS);
        let value = match (self, balls) {
            (Self::Atan2(unit), balls) => {
                let angle = match balls {
                    [Some(y), Some(x)] => {
                        let angle = real::Function::Atan.of_ball(&(y / x));
                        (if q < 0.0 { &pi - angle } else { angle }) * Ball::from(p.signum() as i64)
                    }
                    // On an axis or at infinity the angle is a whole number of eighths of a turn.
                    _ => {
                        pi.scaled(-2)
                            * Ball::from(
                                (libm::atan2(p, q) / std::f64::consts::FRAC_PI_4).round() as i64
                            )
                    }
                };
                if unit == Unit::Radians {
                    angle
                } else {
                    angle / pi.scaled(1) * Ball::from(unit.turn() as i64)
                }
            }
            (Self::Hypot, [Some(x), Some(y)]) => real::Function::Sqrt.of_ball(&(&x * &x + &y * &y)),
            (Self::Hypot, [Some(side), None] | [None, Some(side)])
                if p.is_finite() && q.is_finite() =>
            {
                side
            }
            // Far below every format a power is as good as zero.
            (Self::Pow, [Some(x), Some(y)]) if q * libm::log2(p.abs()) > -1500.0 => {
                x.pow(&(y * Ball::from(q.signum() as i64)))
                    * Ball::from(self.roughly(p, q).signum() as i64)
            }
            _ => return Exact::from_f64(self.roughly(p, q)),
        };
        value
            .is_finite()
            .then(|| value.mid().to_exact().round_to_bits(BITS - 64, Rounding::Nearest))
    }
}
