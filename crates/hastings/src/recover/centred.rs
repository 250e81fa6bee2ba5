//! Functions of a shifted variable.
//!
//! A Chebyshev series on [1, 2] is a series in t, where x = 3/2 + t/2; and polynomials are often
//! centred in the same way. Such functions are too many to keep in the library, so those that a
//! layout resembles are made when needed.

use super::layout::{Basis, Layout};
use super::library::{LIBRARY, Shape, substitute};
use super::ranges::Range;
use super::simple::Simple;
use crate::real::horner;
use crate::recover::tuning::CENTRED_COST;

const MOST_SHAPES: usize = 4;
const PROBES: [f64; 4] = [-0.8, -0.3, 0.35, 0.85];

/// The library's functions, centred on their customary intervals, that these layouts most resemble.
pub(super) fn shapes(layouts: &[Layout]) -> Vec<Shape> {
    let cheapest = layouts.iter().fold(f64::INFINITY, |least, layout| least.min(layout.cost));
    let suitable = |layout: &&Layout| {
        let dense = layout.lowest() == 0 && layout.parity().is_none() && layout.members.len() >= 3;
        dense
            && matches!(layout.basis, Basis::Monomial | Basis::Chebyshev)
            && layout.cost < cheapest + 7.0
    };
    let polynomials: Vec<Vec<f64>> = layouts
        .iter()
        .filter(suitable)
        .take(40)
        .map(|layout| layout.monomials(layout.members.len()))
        .collect();
    let mut found = Vec::new();
    // The library has these already, or what a shift makes of them.
    let is_shifted = |shape: &&Shape| {
        shape.is_quotient || (shape.text.contains("+x") && !shape.text.contains("gamma"))
    };
    for shape in LIBRARY.iter().filter(|shape| !polynomials.is_empty() && !is_shifted(shape)) {
        for [low, high] in Range::customary_ends(shape).filter(|ends| ends[0] + ends[1] != 0.0) {
            let (middle, radius) = ((low + high) / 2.0, (high - low) / 2.0);
            let values = PROBES.map(|t| shape.formula.eval_f64(middle + radius * t));
            for scale in [radius, 1.0] {
                let unlikeness = polynomials.iter().map(|polynomial| {
                    let own = PROBES.map(|t| horner(polynomial, &(t * radius / scale)));
                    let [a, b, c] =
                        [0, 1, 2].map(|at| (own[at + 1] - own[at]) / (values[at + 1] - values[at]));
                    ((a / b - 1.0).abs() + (c / b - 1.0).abs()) * libm::exp2(0.3 * shape.cost)
                });
                let least = unlikeness.fold(f64::INFINITY, f64::min);
                found.extend((least < 0.1).then_some((least, shape, middle, scale)));
            }
        }
    }
    found.sort_by(|a, b| a.0.total_cmp(&b.0));
    let centre = |&(_, shape, middle, scale): &(f64, &Shape, f64, f64)| {
        let (shift, stretch) = (Simple::exactly(middle)?, Simple::exactly(scale)?);
        let variable = format!("({}+{})", shift.text(), stretch.times("x"));
        let text = substitute(&shape.text, &variable).replace(&format!("({variable})"), &variable);
        let customary = if scale == 1.0 { "-1/4:1/4 -1/2:1/2" } else { "-1:1" };
        Some(Shape::new(&text, text.parse().ok()?, shape.cost + CENTRED_COST, customary))
    };
    found.iter().filter_map(centre).take(MOST_SHAPES).collect()
}
