//! The two things that the search asks of a formula in multiple precision.

use crate::expr::Expr;
use crate::real::{Ball, Exact, Real, Symbolic, Tracked};

/// The first terms of the Maclaurin series, if there is one. What may be zero is given as zero.
pub(super) fn maclaurin(formula: &Expr, count: usize, bits: u32) -> Option<Vec<Exact>> {
    // Following exact values is slow, and only a 0/0 needs it.
    let about =
        [Ball::ZERO.with_bits(bits).into(), Tracked::new(Symbolic::from(Exact::ZERO), bits)];
    let terms = about.iter().find_map(|zero| formula.taylor(zero, count))?;
    let middle =
        |term: &Ball| if term.contains_zero() { Exact::ZERO } else { term.mid().to_exact() };
    terms.iter().map(|term| term.is_finite().then(|| middle(term))).collect()
}

pub(super) fn value(formula: &Expr, x: f64, bits: u32) -> Option<Real> {
    let value = formula.eval_ball(&Ball::from_f64(x).with_bits(bits), bits);
    value.is_finite().then(|| value.mid().clone())
}
