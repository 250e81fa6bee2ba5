//! The true value of a function at one argument, by ball arithmetic. Every reported error comes
//! from here; the quick references only find the candidates.

use crate::Result;
use crate::expr::Expr;
use crate::function::Facts;
use crate::real::{Ball, Exact, Outside, Rounding, Span};
use crate::routine::{Function, Port, Unit};

/// References are good to 2 to minus this power of a unit in the last place.
pub(super) const GUARD_BITS: i64 = 20;

/// The spacing of a port's numbers from the size of `x` upward.
pub(super) fn last_place(port: Port, x: &Exact) -> Exact {
    port.integer.map_or_else(|| port.format().ulp(x), |integer| integer.step())
}

/// A function, ready to be evaluated.
#[derive(Clone)]
pub(super) enum Truth {
    Circular {
        unit: Unit,
        cosine: bool,
    },
    /// With its row of facts, if it is a named function.
    Formula(Expr, Option<&'static Facts>),
}

impl Truth {
    pub(super) fn new(function: &Function) -> Result<Self> {
        Ok(match *function {
            Function::Sin(unit) => Self::Circular { unit, cosine: false },
            Function::Cos(unit) => Self::Circular { unit, cosine: true },
            Function::Formula(ref formula) => {
                let formula = formula.parse()?;
                let facts = Facts::of(&formula);
                Self::Formula(formula, facts)
            }
        })
    }

    /// The unit of the angle, for a sine or a cosine.
    pub(super) fn circular(&self) -> Option<Unit> {
        if let Self::Circular { unit, .. } = *self { Some(unit) } else { None }
    }

    pub(super) fn is_tangent(&self) -> bool {
        matches!(self, Self::Formula(_, Some(facts)) if facts.name == "tan")
    }

    /// The special values, the domain and the range. Those of a sine are the same in every unit.
    pub(super) fn facts(&self) -> Option<&'static Facts> {
        match *self {
            Self::Circular { cosine, .. } => Facts::named(if cosine { "cos" } else { "sin" }),
            Self::Formula(_, facts) => facts,
        }
    }

    /// Whether this is one function of x alone, so that doubles give it as C's library would, with no
    /// overflow or cancellation on the way.
    pub(super) fn is_one_call(&self) -> bool {
        let Self::Formula(formula, facts) = self else { return true };
        let name = formula.text().trim().strip_suffix("(x)");
        facts.is_some() || name.is_some_and(|name| name.bytes().all(|b| b.is_ascii_alphanumeric()))
    }

    /// The value at `x`, if it is known to be rational.
    pub(super) fn exact(&self, x: &Exact) -> Option<Exact> {
        let Self::Formula(formula, _) = self else { return None };
        formula.exact_at(&x.clone().into())?.rational().cloned()
    }

    /// What stands for the value where no finite ball holds it: an infinity at a pole or past every
    /// format, a zero below every format, and otherwise NaN.
    pub(super) fn beyond_balls(&self, x: &Exact) -> f64 {
        let Self::Formula(formula, facts) = self else { return f64::NAN };
        if let Some(value) = facts.and_then(|facts| facts.special_value(x.to_f64())) {
            return value;
        }
        let in_doubles = formula.eval_f64(x.to_f64());
        match formula.eval_span(&Span::from(&Ball::from_exact(x, 160)), 160) {
            Ok(span) if span.low.to_f64() == f64::INFINITY => f64::INFINITY,
            Ok(span) if span.high.to_f64() == f64::NEG_INFINITY => f64::NEG_INFINITY,
            _ if in_doubles.is_finite() && in_doubles != 0.0 => f64::NAN,
            _ if self.is_one_call() => in_doubles,
            _ if in_doubles.is_infinite() && formula.is_singular_at(&x.clone().into()) => {
                in_doubles
            }
            _ => f64::NAN,
        }
    }

    /// Whether the function surely has no value at `x`, and is not just too hard to evaluate there.
    pub(super) fn is_domain_error(&self, x: &Exact) -> bool {
        let Self::Formula(formula, _) = self else { return false };
        let point = Span::from(&Ball::from_exact(x, 160));
        formula.eval_f64(x.to_f64()).is_nan()
            && (self.is_one_call()
                || matches!(formula.eval_span(&point, 160), Err(Outside::Wholly)))
            && !self.enclose(x, 160).is_finite()
    }

    pub(super) fn enclose(&self, x: &Exact, bits: u32) -> Ball {
        let (unit, cosine) = match *self {
            Self::Circular { unit, cosine } => (unit, cosine),
            Self::Formula(ref formula, _) => return formula.value_at(x, bits),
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

    /// The value to far better than a unit of `port`, with that unit; or `None` where the
    /// function is undefined or beyond every format.
    pub(super) fn value(&self, x: &Exact, port: Port) -> Option<(Exact, Exact)> {
        let mut found = None;
        for bits in [160, 640, 2560] {
            let ball = self.enclose(x, bits);
            let vanishes = match ball.is_finite() {
                true => ball.mag().exponent() < -1200,
                false => self.beyond_balls(x) == 0.0,
            };
            if vanishes {
                return Some((Exact::ZERO, last_place(port, &Exact::ZERO)));
            } else if !ball.is_finite() || ball.mig().exponent() > 1100 {
                return None;
            } else if ball.mag().exponent() > 1200 {
                continue;
            }
            let value = ball.mid().to_exact();
            let radius = Exact::power_of_two(ball.rad().exponent().max(-5000) + 1);
            let radius = if ball.is_exact() { Exact::ZERO } else { radius };
            // A value that stays on the edge of a binade is taken to be exactly there.
            let ulp = last_place(port, &(value.abs() + &radius));
            let is_narrow = radius.scaled(3 * GUARD_BITS) <= ulp;
            if is_narrow && last_place(port, &(value.abs() - &radius)) == ulp {
                return Some((value, ulp));
            }
            found = is_narrow.then_some((value, ulp));
        }
        found
    }
}
