//! Bessel's functions J and I of whole order, on balls and Taylor models.
//!
//! Every derivative is an average of the functions of neighbouring orders. So no derivative of J
//! exceeds 1, and none of I exceeds I0.

use super::{Ball, Mag, Model, Tracked};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Bessel {
    J,
    I,
}

impl Bessel {
    /// The sign that tells the series and recurrences of the two kinds apart.
    fn signed(self, value: Ball) -> Ball {
        if self == Self::J { -value } else { value }
    }

    /// Σ (∓1)^k (x/2)^(2k + order) / (k! (k + order)!).
    fn series(self, order: i64, x: &Ball) -> Ball {
        let half = x.scaled(-1);
        let ratio = self.signed(&half * &half);
        let one = Ball::from(1).with_bits(x.bits());
        let mut term = (1..=order).fold(one, |term, k| term * &half / Ball::from(k));
        let mut sum = term.clone();
        for k in 1.. {
            term = term * &ratio / Ball::from(k * (k + order));
            sum = sum + &term;
            // Once each term is at most half the last, the rest add up to no more than this one.
            let halving = ratio.mag().scaled(1) <= Mag::from((k * (k + order)) as usize);
            if halving && term.mag() <= sum.mag().scaled(-i64::from(x.bits())).max(sum.rad()) {
                break;
            }
        }
        sum.widened(term.mag())
    }

    /// Hankel's expansion for order 0 or 1, whose least term is near e^-2x.
    fn asymptotic(self, order: i64, x: &Ball) -> Ball {
        let bits = x.bits();
        let (mut term, mut sums) = (Ball::from(1).with_bits(bits), [Ball::ZERO, Ball::ZERO]);
        let mut k = 0;
        while k < 4 || k < i64::from(bits) && term.mag().exponent() >= -i64::from(bits) {
            let turned = if k % 4 < 2 { term.clone() } else { self.signed(term.clone()) };
            sums[k as usize % 2] = &sums[k as usize % 2] + turned;
            k += 1;
            term =
                term * Ball::from(4 * order * order - (2 * k - 1).pow(2)) / (x * Ball::from(8 * k));
        }
        let [even, odd] = sums;
        let root = (Ball::pi(bits) * x).sqrt();
        if self == Self::I {
            // Olver's bound (DLMF 10.40.11), and the term in e^-2x that the expansion leaves out.
            let rest =
                term.mag() * Mag::from(4 * (k as usize + 1)) + (-x.scaled(1)).exp().mag().scaled(1);
            return (even - odd).widened(rest) * x.exp()
                / (root * Ball::from(2).with_bits(bits).sqrt());
        }
        // Each sum is off by less than its first term left out (DLMF 10.17(iii)), and they fall.
        let (even, odd) = (even.widened(term.mag()), odd.widened(term.mag()));
        let (sin, cos) = x.sin_cos();
        let (plus, minus) = (&sin + &cos, sin - cos);
        let wave = if order == 0 { even * plus - odd * minus } else { even * minus + odd * plus };
        wave / root
    }

    /// The functions of orders 0 to `highest`, which is at least 1, at an exact x.
    fn orders(self, x: &Ball, highest: usize) -> Vec<Ball> {
        if x.mid().is_negative() {
            let values = self.orders(&-x, highest).into_iter().zip(0..);
            return values
                .map(|(value, order)| if order % 2 == 0 { value } else { -value })
                .collect();
        } else if x.is_zero() {
            let at_zero = |order| Ball::from(i64::from(order == 0)).with_bits(x.bits());
            return (0..=highest).map(at_zero).collect();
        }
        // The radii of a recurrence grow by under two bits a step.
        let bits = x.bits() + 16 + 2 * highest as u32;
        let size = x.to_f64();
        let step = |order: usize, x: &Ball| Ball::from(2 * order as i64) / x;
        if size > f64::from(bits) / 2.0 {
            let x = x.clone().with_bits(bits);
            let mut values = vec![self.asymptotic(0, &x), self.asymptotic(1, &x)];
            for k in 1..highest {
                values.push(self.signed(&values[k - 1] - step(k, &x) * &values[k]));
            }
            return values;
        }
        // The terms of J's series reach e^x before they cancel.
        let x = x.clone().with_bits(bits + if self == Self::J { (1.5 * size) as u32 } else { 0 });
        let mut values = [highest, highest - 1].map(|order| self.series(order as i64, &x)).to_vec();
        for (done, k) in (1..highest).rev().enumerate() {
            values.push(step(k, &x) * &values[done + 1] + self.signed(values[done].clone()));
        }
        values.reverse();
        values
    }

    /// A bound on every derivative within `distance` of a point at which order 0 has this value.
    fn ceiling(self, order_zero: &Ball, distance: Mag) -> Mag {
        if self == Self::J { Mag::ONE } else { order_zero.mag() * distance.exp() }
    }

    /// The function of order 0 or 1.
    pub fn of_ball(self, order: usize, x: &Ball) -> Ball {
        if !x.is_finite() {
            return Ball::UNKNOWN;
        }
        let mut values = self.orders(&x.centre(), 1);
        let spread = x.rad() * self.ceiling(&values[0], x.rad());
        values.swap_remove(order).rounded_to(x.bits()).widened(spread)
    }

    /// The function of order 0 or 1.
    pub fn of_model(self, order: usize, argument: &Model) -> Option<Model> {
        let (centre, length) = (&argument.terms[0].ball, argument.len());
        let values = self.orders(&centre.centre(), length + order);
        let ceiling = self.ceiling(&values[0], centre.rad());
        let tail_ceiling = self.ceiling(&values[0], centre.rad() + argument.spread());
        let mut row: Vec<Ball> = values;
        let (mut series, mut share) = (Vec::with_capacity(length), Mag::ONE);
        let mut factor = argument.fraction(1, 1);
        for k in 1..=length {
            let derivative = row[order].clone().with_bits(argument.bits());
            series.push(Tracked::from(derivative.widened(centre.rad() * ceiling)) * &factor);
            factor = factor / Tracked::from(k as i64);
            share = share * argument.spread() / Mag::from(k);
            // Twice the slope of order n is order n - 1, ∓ order n + 1; and order -1 is ∓ order 1.
            let slope = |n: usize| match n {
                0 => self.signed(row[1].clone()),
                _ => (&row[n - 1] + self.signed(row[n + 1].clone())).scaled(-1),
            };
            row = (0..row.len() - 1).map(slope).collect();
        }
        // Lagrange's remainder.
        argument.composed(series, share * tail_ceiling)
    }
}
