//! A rational problem in its reduced form, x^lowest P(y) / Q(y) with y = x^stride.

use super::Ratio;
use crate::expr::Parity;
use crate::fit::space::Fixed;
use crate::prove::{Cover, Target, chebyshev_points};
use crate::real::{Exact, Real, horner};
use crate::{Error, Result};

pub(super) struct Form<'a> {
    pub target: &'a Target,
    pub cover: &'a Cover,
    pub lowest: usize,
    pub stride: usize,
    /// The degrees of P and Q.
    pub degrees: (usize, usize),
    /// The value that P/Q must have at zero.
    pub pin: Option<Real>,
    /// Whether the form keeps every fixed term. Only the numerator's lowest can be a pin.
    pub holds_all: bool,
    pub ends: [Real; 2],
    pub bits: u32,
}

impl<'a> Form<'a> {
    pub fn new(
        target: &'a Target,
        cover: &'a Cover,
        degrees: (u32, u32),
        parity: Option<Parity>,
        fixed: &[Fixed],
        bits: u32,
    ) -> Result<Self> {
        let ends = [&target.start, &target.end].map(|end| end.ball(bits).mid().clone());
        let (parity, zeros) = (parity.or(target.fold), target.factor.degree());
        let factor_parity = Parity::of_powers(target.factor.terms().map(|(power, _)| power));
        if parity.is_some()
            && (ends[0].is_negative() && ends[1].is_positive() || factor_parity.is_none())
        {
            let message =
                format!("the form of {} does not show the symmetry asked for", target.function);
            return Err(Error::bad_input(message)
                .with_help("leave out --odd and --even, or fit on the positive half alone"));
        }
        let lowest = usize::from(parity.is_some_and(|parity| parity != Parity::of_power(zeros)));
        let stride = if parity.is_some() { 2 } else { 1 };
        let Some(room) = (degrees.0 as usize).checked_sub(zeros + lowest) else {
            let message = format!(
                "a numerator of degree {} cannot have the zeros that {} has",
                degrees.0, target.function
            );
            return Err(Error::bad_input(message)
                .with_help(format!("give it degree {} at least", zeros + lowest)));
        };
        // Symmetry and zeros may already hold the lowest terms at zero.
        let mut held = fixed
            .iter()
            .filter(|term| term.power as usize >= zeros + lowest || !term.value.is_zero());
        let (first, second) = (held.next(), held.next());
        let is_lowest = |term: &&Fixed| {
            term.power as usize == zeros + lowest && target.zeros.iter().all(Exact::is_zero)
        };
        let pin = first.filter(is_lowest).map(|term| Real::from_exact(&term.value, 4 * bits));
        Ok(Self {
            target,
            cover,
            lowest,
            stride,
            degrees: (room / stride, degrees.1 as usize / stride),
            holds_all: second.is_none() && first.is_some() == pin.is_some(),
            pin,
            ends,
            bits,
        })
    }

    /// The points at which the error must alternate, for P and Q of these degrees.
    pub fn reference_size(&self, (above, below): (usize, usize)) -> usize {
        above + below + 2 - usize::from(self.pin.is_some())
    }

    pub fn y(&self, x: &Real) -> Real {
        x.powi(self.stride as u32)
    }

    /// Whether the coefficients can change the error here.
    pub fn is_movable(&self, x: &Real) -> bool {
        !x.is_zero() || self.lowest == 0 && self.pin.is_none()
    }

    /// Whether the difference from the function is turned over here, to make it alternate.
    pub fn is_flipped(&self, x: &Real) -> bool {
        x.is_negative() && (self.lowest == 1) != (self.pin.is_some() && self.stride == 1)
    }

    /// The error, with the sign that alternates; and whether Q is negative.
    pub fn error(&self, [above, below]: &Ratio, x: &Real) -> (Real, bool) {
        let ((value, weight), y) = (self.cover.at(x), self.y(x));
        let divisor = horner(below, &y);
        let error =
            (horner(above, &y) * x.powi(self.lowest as u32) / &divisor - value) * weight.abs();
        (if self.is_flipped(x) { -error } else { error }, divisor.is_negative())
    }

    /// P and Q as polynomials in x.
    pub fn in_x(&self, ratio: &Ratio) -> Ratio {
        [(&ratio[0], self.lowest), (&ratio[1], 0)].map(|(part, lowest)| {
            let mut spread = vec![Real::ZERO; lowest + (part.len() - 1) * self.stride + 1];
            spread[lowest..]
                .iter_mut()
                .step_by(self.stride)
                .zip(part)
                .for_each(|(place, value)| *place = value.clone());
            spread
        })
    }

    /// The extrema of a Chebyshev polynomial in y.
    pub fn chebyshev(&self, gaps: usize) -> Vec<Real> {
        let [from, to] = [self.y(&self.ends[0]), self.y(&self.ends[1])];
        let place = |t: f64| {
            let y = &from + (&to - &from) * Real::from_f64((t + 1.0) / 2.0);
            match self.stride {
                2 if self.ends[0].is_negative() => -y.abs().sqrt(),
                2 => y.abs().sqrt(),
                _ => y,
            }
        };
        chebyshev_points(gaps).map(place).collect()
    }
}

/// Ascending points that follow the patches, with about `spread` more over the whole interval.
pub(super) fn grid(cover: &Cover, spread: usize, each: impl Fn(usize) -> usize) -> Vec<Real> {
    let mut points = vec![cover.patches[0].x(-1.0)];
    for patch in &cover.patches {
        let angle = |t: f64| libm::acos((patch.position.0 + t * patch.position.1).clamp(-1.0, 1.0));
        let gaps = (spread as f64 * (angle(-1.0) - angle(1.0)) / 2.0) as usize
            + each(patch.degree()).max(1);
        points.extend(chebyshev_points(gaps).skip(1).map(|t| patch.x(t)));
    }
    points
}

/// Points close enough together that a denominator changes by a modest factor between them.
pub(super) fn landmarks(cover: &Cover, spread: usize, denominator: &[Real]) -> Vec<Real> {
    let mut points: Vec<Real> = Vec::new();
    let mut waiting: Vec<Real> = grid(cover, spread, |_| 2).into_iter().rev().collect();
    let size = |x: &Real| horner(denominator, x).mag().exponent();
    while let Some(next) = waiting.pop() {
        match points.last() {
            Some(last)
                if (size(last) - size(&next)).abs() > 4 && points.len() + waiting.len() < 4000 =>
            {
                let middle = (last + &next).scaled(-1);
                waiting.extend([next, middle]);
            }
            _ => points.push(next),
        }
    }
    points
}
