//! Taylor polynomials and Padé approximants.

use super::linear::solve;
use super::space::Space;
use crate::prove::{Target, shifted};
use crate::real::{Ball, Dense, Exact, Real, Tracked};
use crate::{Error, Result};

/// The point of expansion: zero where that is natural, and else a zero of the function or the middle.
pub(super) fn about(target: &Target, every_power: bool, bits: u32) -> Tracked {
    match target.zeros.first() {
        _ if target.reaches_zero() || !every_power || !target.origin.is_zero() => {
            Tracked::new(Exact::ZERO.into(), bits)
        }
        Some(zero) => Tracked::new(zero.clone().into(), bits),
        None => (target.start.tracked(bits) + target.end.tracked(bits)) / Tracked::from(2),
    }
}

fn series(target: &Target, about: &Tracked, count: usize) -> Result<Vec<Ball>> {
    target.function.taylor(about, count).ok_or_else(|| {
        Error::bad_input(format!(
            "{} has no Taylor series at {}",
            target.function,
            target.place(about.ball.mid())
        ))
        .with_help("expand about another point with --center, or use another method")
    })
}

/// The same polynomial in powers of x, and not of x - `about`.
fn in_powers_of_x(coefficients: &[Ball], about: &Tracked) -> Vec<Real> {
    shifted(coefficients, &-&about.ball)
        .iter()
        .map(|term| if term.contains_zero() { Real::ZERO } else { term.mid().clone() })
        .collect()
}

pub(super) fn taylor(target: &Target, space: &Space, bits: u32) -> Result<Vec<Real>> {
    let about = about(target, space.len() == space.degree() + 1, bits);
    let terms = in_powers_of_x(&series(target, &about, space.degree() + 1)?, &about);
    let (coefficients, _) =
        space.coordinates(&Dense::new(terms.iter().map(Real::to_exact).collect()));
    Ok(coefficients.iter().map(|coefficient| Real::from_exact(coefficient, bits)).collect())
}

/// The numerator and denominator. Where the equations are singular, lower degrees match as well.
pub(super) fn pade(
    target: &Target,
    mut above: usize,
    mut below: usize,
    bits: u32,
) -> Result<[Vec<Real>; 2]> {
    let about = about(target, true, bits);
    let series = series(target, &about, above + below + 1)?;
    let term =
        |k: usize, less: usize| k.checked_sub(less).map_or(Ball::ZERO, |k| series[k].clone());
    loop {
        let equation = |k| (1..=below).map(|j| term(k, j)).chain([-term(k, 0)]).collect();
        if let Some(mut denominator) =
            solve::<Ball>((above + 1..=above + below).map(equation).collect())
        {
            denominator.insert(0, Ball::from(1).with_bits(bits));
            let product =
                |k| denominator.iter().enumerate().map(|(j, factor)| factor * term(k, j)).sum();
            let numerator: Vec<Ball> = (0..=above).map(product).collect();
            return Ok([numerator, denominator].map(|part| in_powers_of_x(&part, &about)));
        }
        (above, below) = (above.saturating_sub(1), below - 1);
    }
}
