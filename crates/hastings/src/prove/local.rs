//! Multiprecision polynomials in the variable t of one short stretch.

use crate::real::{Ball, Mag, Model, Real};

/// A function on -1 <= t <= 1, as a polynomial in t and a bound on its distance from that.
#[derive(Clone, Debug)]
pub(crate) struct Local {
    pub terms: Vec<Ball>,
    pub slack: Mag,
}

impl From<Model> for Local {
    fn from(model: Model) -> Self {
        Self { terms: model.terms.into_iter().map(|term| term.ball).collect(), slack: model.tail }
    }
}

impl Local {
    /// The polynomial with these coefficients at `centre` + `radius` t, cut off once the rest is
    /// below `negligible`.
    pub fn expand(coefficients: &[Ball], centre: &Ball, radius: &Ball, negligible: Mag) -> Self {
        let reach = centre.mag() + radius.mag();
        let mut rest = coefficients.to_vec();
        let (mut terms, mut power) = (Vec::with_capacity(rest.len()), Ball::from(1));
        for first in 0..rest.len() {
            let size =
                rest[first..].iter().rev().fold(Mag::ZERO, |sum, term| sum * reach + term.mag());
            if first > 0 && size * power.mag() <= negligible {
                return Self { terms, slack: size * power.mag() };
            }
            if !centre.is_zero() {
                for k in (first + 1..rest.len()).rev() {
                    rest[k - 1] = &rest[k - 1] + &rest[k] * centre;
                }
            }
            terms.push(&rest[first] * &power);
            power = power * radius;
        }
        if terms.is_empty() {
            terms.push(Ball::ZERO);
        }
        Self { terms, slack: Mag::ZERO }
    }

    /// The same function on a part of the stretch.
    pub fn part(&self, centre: &Ball, radius: &Ball, negligible: Mag) -> Self {
        let part = Self::expand(&self.terms, centre, radius, negligible);
        Self { slack: part.slack + self.slack, ..part }
    }

    /// The same function on the half where t has the sign of `side`.
    pub fn half(&self, side: f64, negligible: Mag) -> Self {
        self.part(&Ball::from_f64(side / 2.0), &Ball::from_f64(0.5), negligible)
    }

    /// The same function of -t.
    pub fn reversed(mut self) -> Self {
        self.terms.iter_mut().skip(1).step_by(2).for_each(|term| *term = -&*term);
        self
    }

    /// Moves the last terms into the slack, for as long as that stays within `allowed`.
    pub fn trim(&mut self, allowed: Mag) {
        while let [_, .., last] = &self.terms[..]
            && (last.is_zero() || self.slack + last.mag() <= allowed)
        {
            self.slack = self.slack + last.mag();
            self.terms.pop();
        }
    }

    pub fn mag(&self) -> Mag {
        self.terms.iter().map(Ball::mag).sum::<Mag>() + self.slack
    }

    pub fn mig(&self) -> Mag {
        self.terms[0]
            .mig()
            .sub_down(self.terms[1..].iter().map(Ball::mag).sum::<Mag>() + self.slack)
    }

    /// Whether the function keeps well away from zero, so that `f64` can divide by it.
    pub fn is_tame(&self) -> bool {
        self.mig().scaled(3) > self.terms[0].mag()
    }

    pub fn rounding(&self) -> Mag {
        self.terms.iter().map(Ball::rad).sum()
    }

    pub fn uncertainty(&self) -> Mag {
        self.slack + self.rounding()
    }

    pub fn mul(&self, other: &Self) -> Self {
        let mut terms = vec![Ball::ZERO; self.terms.len() + other.terms.len() - 1];
        for (i, a) in self.terms.iter().enumerate() {
            for (sum, b) in terms[i..].iter_mut().zip(&other.terms) {
                *sum = &*sum + a * b;
            }
        }
        Self { terms, slack: self.slack * other.mag() + other.slack * self.mag() }
    }

    pub fn sub(mut self, other: &Self) -> Self {
        self.terms.resize(self.terms.len().max(other.terms.len()), Ball::ZERO);
        self.terms.iter_mut().zip(&other.terms).for_each(|(a, b)| *a = &*a - b);
        Self { slack: self.slack + other.slack, ..self }
    }

    /// An approximate value.
    pub fn at(&self, t: &Real) -> Real {
        self.terms.iter().rev().fold(Real::ZERO, |sum, term| sum * t + term.mid())
    }

    /// The coefficients of the Chebyshev polynomials T(k).
    pub fn chebyshev(&self) -> Vec<Ball> {
        // Horner's rule in 2t = z + 1/z, on the coefficients of z^k + z^-k.
        let mut sum: Vec<Ball> = Vec::new();
        for (k, term) in self.terms.iter().enumerate().rev() {
            let mut next = Vec::with_capacity(sum.len() + 1);
            let term = term.scaled(-(k as i64));
            next.push(sum.get(1).map_or_else(|| term.clone(), |first| first.scaled(1) + &term));
            let mut old = sum.into_iter();
            while let Some(below) = old.next() {
                next.push(match old.as_slice().get(1) {
                    Some(above) => below + above,
                    None => below,
                });
            }
            sum = next;
        }
        sum.iter_mut().skip(1).for_each(|term| *term = term.scaled(1));
        sum
    }
}
