//! The true value of a function at one argument, by ball arithmetic. Every reported error comes
//! from here; the quick references only find the candidates.

use crate::Result;
use crate::expr::Expr;
use crate::format::Format;
use crate::real::{Ball, Exact, Rounding};
use crate::routine::{Function, Unit};

/// References are good to 2 to minus this power of a unit in the last place.
pub(super) const GUARD_BITS: i64 = 20;

/// A function, ready to be evaluated.
#[derive(Clone)]
pub(super) enum Truth {
    Circular { unit: Unit, cosine: bool },
    Formula(Expr),
}

impl Truth {
    pub(super) fn new(function: &Function) -> Result<Self> {
        Ok(match *function {
            Function::Sin(unit) => Self::Circular { unit, cosine: false },
            Function::Cos(unit) => Self::Circular { unit, cosine: true },
            Function::Formula(ref formula) => Self::Formula(formula.parse()?),
        })
    }

    pub(super) fn enclose(&self, x: &Exact, bits: u32) -> Ball {
        let (unit, cosine) = match *self {
            Self::Circular { unit, cosine } => (unit, cosine),
            Self::Formula(ref formula) => return formula.value_at(x, bits),
        };
        if unit == Unit::Radians {
            let whole_bits = x.log2_floor().map_or(0, |power| power.max(0) as u32);
            let x = Ball::from_exact(x, bits + whole_bits);
            return if cosine { x.cos() } else { x.sin() };
        }
        // Whole quarter turns come off exactly, so the zeros and the peaks are exact.
        let quarters = x * Exact::ratio(4, unit.turn() as i64);
        let whole = quarters.round(Rounding::Nearest);
        let quadrant = (&whole - whole.scaled(-2).floor().scaled(2)).to_i64().unwrap_or(0);
        let (sin, cos) = match quarters - whole {
            rest if rest.is_zero() => (Ball::from(0), Ball::from(1)),
            rest => (Ball::from_exact(&rest, bits) * Ball::pi(bits).scaled(-1)).sin_cos(),
        };
        match (quadrant + i64::from(cosine)) % 4 {
            0 => sin,
            1 => cos,
            2 => -sin,
            _ => -cos,
        }
    }

    /// The value to far better than a unit of `format`, with that unit; or `None` where the
    /// function is undefined or beyond every format.
    pub(super) fn value(&self, x: &Exact, format: Format) -> Option<(Exact, Exact)> {
        let mut found = None;
        for bits in [160, 640, 2560] {
            let ball = self.enclose(x, bits);
            if !ball.is_finite() || ball.mig().exponent() > 1100 {
                return None;
            } else if ball.mag().exponent() < -1200 {
                return Some((Exact::ZERO, format.ulp(&Exact::ZERO)));
            } else if ball.mag().exponent() > 1200 {
                continue;
            }
            let value = ball.mid().to_exact();
            let radius = Exact::power_of_two(ball.rad().exponent().max(-5000) + 1);
            let radius = if ball.is_exact() { Exact::ZERO } else { radius };
            // A value that stays on the edge of a binade is taken to be exactly there.
            let ulp = format.ulp(&(value.abs() + &radius));
            let is_narrow = radius.scaled(3 * GUARD_BITS) <= ulp;
            if is_narrow && format.ulp(&(value.abs() - &radius)) == ulp {
                return Some((value, ulp));
            }
            found = is_narrow.then_some((value, ulp));
        }
        found
    }
}
