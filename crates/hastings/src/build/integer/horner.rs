//! Polynomials on pieces, by Horner's rule in integers with a binary point for each step.

use std::f64::consts::PI;
use std::rc::Rc;

use super::circuit::{Circuit, Wire, bits};
use super::design::Kernel;
use super::minimax::{Piece, multiply_add};
use super::pieces::{Index, Layout};
use super::section::Section;
use super::target::Target;
use crate::bound::typed::horner;

/// How the offset within a piece becomes the variable t.
#[derive(Clone, Copy)]
struct Variable {
    /// The greatest offset, and the one that is taken off them all.
    reach: i64,
    centre: i64,
    /// The low bits that are dropped.
    dropped: u32,
}

impl Variable {
    /// The polynomials are in τ, which is at most 1: the offset from the centre over 2 to this.
    fn point(self) -> u32 {
        bits(self.centre.max(self.reach - self.centre) - 1)
    }

    fn ends(self) -> (i64, i64) {
        let centre = self.centre >> self.dropped;
        (-centre, (self.reach >> self.dropped) - centre)
    }

    /// The greatest size of t.
    fn size(self) -> i64 {
        self.ends().1.max(-self.ends().0).max(1)
    }

    /// Each piece's coefficients in τ, with the least and the greatest τ.
    fn rows(self, layout: &Layout) -> Vec<(Vec<f64>, [f64; 2])> {
        let (centre, scale) =
            (self.centre >> self.dropped, libm::scalbn(1.0, (self.point() - self.dropped) as i32));
        let row = |(piece, shift): (&Piece, u32)| {
            // Each t stands for this many arguments, and is taken to be in the middle of them.
            let stride = libm::scalbn(1.0, self.dropped as i32 - shift as i32);
            let start = centre as f64 * stride + (stride - 1.0).max(0.0) / 2.0;
            let last = (i128::from(piece.last - piece.first) << shift >> self.dropped) as i64;
            (
                piece.in_terms_of(start, stride * scale),
                [-centre, last - centre].map(|t| t as f64 / scale),
            )
        };
        layout.pieces.iter().zip(layout.shifts()).map(row).collect()
    }
}

/// The least and the greatest of `f` over all the pieces, as far as a sample shows.
fn extremes(rows: &[(Vec<f64>, [f64; 2])], f: impl Fn(&[f64], f64) -> f64) -> (f64, f64) {
    let mut ends = (f64::MAX, f64::MIN);
    for (terms, [start, end]) in rows {
        let count = if terms.len() <= 2 { 1 } else { 4 * terms.len() };
        let values = (0..=count).map(|n| f(terms, start + (end - start) * n as f64 / count as f64));
        let (low, high) =
            values.fold((f64::MAX, f64::MIN), |(low, high), v| (low.min(v), high.max(v)));
        // A peak may lie between the samples.
        let spare = if count == 1 { 0.0 } else { (high - low) / 32.0 };
        ends = (ends.0.min(low - spare), ends.1.max(high + spare));
    }
    ends
}

fn size((low, high): (f64, f64)) -> f64 {
    high.max(-low).max(1e-30)
}

/// The fractional bits of each step, the last step first.
struct Plan {
    variable: Variable,
    points: Vec<i32>,
}

/// What is known of the polynomials before any bits are chosen.
struct Planner<'a> {
    section: &'a Section<'a>,
    target: Target,
    /// The greatest size of each step, the last first, and of the slope in τ.
    sizes: Vec<f64>,
    slope: f64,
    /// The error that is left for the arithmetic.
    budget: f64,
}

impl Planner<'_> {
    /// The fewest fractional bits that keep to the budget with products of `word` bits.
    fn plan(&self, variable: Variable, word: u32) -> Option<Plan> {
        let places = (variable.point() - variable.dropped) as i32;
        let tau = libm::scalbn(variable.size() as f64, -places);
        let blur = if variable.dropped > 0 { libm::scalbn(self.slope, -places - 1) } else { 0.0 };
        // No factor is longer than a register, even where products are.
        let room = (libm::scalbn(1.0, word as i32 - 1) / variable.size() as f64)
            .min(self.target.largest_factor());
        if variable.size() as f64 > self.target.largest_factor() || room < 8.0 {
            return None;
        }
        let degree = self.sizes.len() - 1;
        (0..=26).find_map(|wanted| {
            let mut points = vec![wanted; degree + 1];
            let mut error = blur;
            for step in (0..=degree).rev() {
                if step > 0 {
                    points[step] = wanted.min(libm::ilogb((room - 4.0) / self.sizes[step]));
                }
                let mut roundings = 0.0;
                if step < degree {
                    let exact = points[step + 1] + places;
                    points[step] = points[step].min(exact);
                    let factor = libm::scalbn(self.sizes[step + 1], points[step + 1]) as i128 + 4;
                    if points[step] < exact {
                        roundings = Circuit::roundings(
                            self.target,
                            bits(factor) + 1,
                            bits(variable.size() - 1) + 1,
                        );
                    }
                }
                error += libm::scalbn(0.5 + roundings / 2.0, -points[step]) * tau.powi(step as i32);
            }
            // The last shift is then from a coarse grid, and so loses less than half a unit.
            let refund = if self.section.is_final { libm::scalbn(0.5, -points[0]) } else { 0.0 };
            (error - refund <= self.budget && points[0] >= 0).then_some(Plan { variable, points })
        })
    }
}

/// The ways worth trying to evaluate these pieces on a target.
pub(super) fn kernels(section: &Section, layout: Layout, target: Target) -> Vec<Kernel> {
    let (layout, mut kernels) = (Rc::new(layout), Vec::new());
    let (degree, reach) = (layout.pieces[0].terms.len() - 1, layout.reach());
    for centre in [0, (reach + 1) / 2].into_iter().take(if degree > 1 { 2 } else { 1 }) {
        let variable = |dropped| Variable { reach, centre, dropped };
        let rows = variable(0).rows(&layout);
        let sizes = (0..=degree)
            .map(|step| size(extremes(&rows, |terms, tau| horner(&terms[step..], tau))));
        let derivative = |terms: &[f64], tau: f64| {
            terms
                .iter()
                .enumerate()
                .skip(1)
                .rev()
                .fold(0.0, |sum, (power, term)| sum * tau + term * power as f64)
        };
        let (sizes, slope) = (sizes.collect(), size(extremes(&rows, derivative)));
        let budget = (1.0 - layout.error()) * section.budget;
        let spare = if layout.index == Index::None && degree > 2 { budget / 5.0 } else { 0.0 };
        let budget = budget - spare;
        let planner = Planner { section, target, sizes, slope, budget };
        let dropped = 0..variable(0).point().max(1);
        // Hardware pays for every bit of t, and a processor for the step that drops some.
        let is_modest = |&dropped: &u32| {
            libm::scalbn(slope, dropped as i32 - variable(0).point() as i32) <= 0.8 * budget
        };
        let short = dropped
            .clone()
            .rev()
            .find(is_modest)
            .filter(|_| matches!(target, Target::Fpga | Target::Avr));
        for &word in target.products() {
            let plan = |dropped| planner.plan(variable(dropped), word);
            let plans: Vec<Plan> =
                dropped.clone().find_map(plan).into_iter().chain(short.and_then(plan)).collect();
            let is_found = !plans.is_empty();
            kernels.extend(
                plans.into_iter().map(|plan| kernel(layout.clone(), plan, section.is_final, spare)),
            );
            if is_found {
                break;
            }
        }
    }
    kernels
}

/// Gives a polynomial a leading coefficient of few bits, at the price of an error of at most
/// `spare`. Compilers and logic both multiply by a constant with an adder for each bit. What is
/// added is a multiple of the Chebyshev polynomial, which has the least size for its leading term.
fn shorten_leading((terms, [start, end]): &mut (Vec<f64>, [f64; 2]), spare: f64) {
    let (degree, radius) = (terms.len() - 1, (*end - *start) / 2.0);
    let size = 2.0 * (radius / 2.0).powi(degree as i32);
    let mut change = -terms[degree];
    while change.abs() * size > spare {
        change -= libm::scalbn(change.signum(), libm::ilogb(change * 4.0 / 3.0));
    }
    let mut chebyshev = vec![0.0; degree + 1];
    chebyshev[0] = change;
    for n in 0..degree {
        let root = *start + radius * (1.0 + libm::cos(PI * (n as f64 + 0.5) / degree as f64));
        multiply_add(&mut chebyshev, -root, 1.0, 0.0);
    }
    terms.iter_mut().zip(chebyshev).for_each(|(term, change)| *term += change);
}

fn kernel(layout: Rc<Layout>, plan: Plan, is_final: bool, spare: f64) -> Kernel {
    let Plan { variable, points } = plan;
    let degree = points.len() - 1;
    let summary = match (degree, layout.index) {
        (0, Index::None) => "a constant".into(),
        (0, _) => format!("a table of one value for each of {}", layout.describe()),
        (1, Index::None) => "a straight line".into(),
        (1, _) => format!("a table of a value and a slope for each of {}", layout.describe()),
        (_, Index::None) => format!("a polynomial of degree {degree}"),
        _ => format!("polynomials of degree {degree} on {}", layout.describe()),
    };
    let (point, mut rows) = (points[0] as u32, variable.rows(&layout));
    if spare > 0.0 {
        shorten_leading(&mut rows[0], spare);
    }
    let write = move |c: &Circuit, u: Wire| {
        let (piece, offset) = layout.locate(c, u);
        let t = c.sub(
            c.shr(offset, variable.dropped),
            Wire::constant(variable.centre >> variable.dropped),
        );
        let (least, greatest) = variable.ends();
        let t =
            if degree > 0 { c.name("t", c.narrowed(t, least.into(), greatest.into())) } else { t };
        if degree > 1 {
            c.note("Horner's rule. Each step has its own binary point.");
        }
        let mut sum = Wire::constant(0);
        for step in (0..=degree).rev() {
            let scale = libm::scalbn(1.0, points[step]);
            let (product, loss) = match points.get(step + 1) {
                Some(above) => c.product(
                    sum,
                    t,
                    above + (variable.point() - variable.dropped) as i32 - points[step],
                ),
                None => (sum, 0.0),
            };
            // The constant also puts back what the shifts lose on average.
            let bias = loss + if step == 0 && is_final { (scale - 1.0) / 2.0 } else { 0.0 };
            let column: Vec<i128> = rows
                .iter()
                .map(|(terms, _)| (terms[step] * scale + bias).round() as i128)
                .collect();
            let constant = c.lookup(&format!("c{step}"), &column, piece);
            let (low, high) = extremes(&rows, |terms, tau| horner(&terms[step..], tau));
            let low = ((low * scale) as i128 - 3).max(product.low + constant.low);
            let high = ((high * scale + bias) as i128 + 3).min(product.high + constant.high);
            sum = c.name(
                "p",
                c.narrowed(c.add_within(product, constant, (low.min(high), high)), low, high),
            );
        }
        sum
    };
    Kernel { summary, point, write: Rc::new(write) }
}
