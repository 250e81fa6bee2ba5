//! How far rounding takes the routine of a fit from its value in exact arithmetic.
//!
//! On a cell of arguments, each step has an interval that holds its exact value, and a bound on the
//! distance of the computed value from that. Every rounding is allowed any error up to half a unit,
//! zero included, so the bound holds whichever products a compiler fuses with their sums.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use crate::format::Floating;
use crate::real::Mag;
use crate::routine::{Op, Program, Type};

/// The most cells that are split, besides these for each piece. They were tuned: more gain under 1%.
const SPLITS: [usize; 2] = [6000, 40];
/// The search ends when its bound is within this factor of that for a single argument.
const CLOSE_ENOUGH: f64 = 1.01;

/// What is known of a step on a cell.
#[derive(Clone, Copy)]
pub(super) struct Term {
    /// The least and the greatest exact value.
    pub(super) exact: [f64; 2],
    /// A bound on the distance of the computed value from the exact one.
    pub(super) error: Mag,
}

/// The hull of some rounded values, widened by the unit that each may have lost.
fn outward<const N: usize>(values: [f64; N]) -> [f64; 2] {
    if values.iter().any(|value| value.is_nan()) {
        return [f64::NEG_INFINITY, f64::INFINITY];
    }
    let [low, high] = [f64::min, f64::max].map(|pick| values.into_iter().fold(values[0], pick));
    [low.next_down(), high.next_up()]
}

impl Term {
    const UNKNOWN: Self = Self { exact: [f64::NEG_INFINITY, f64::INFINITY], error: Mag::INFINITY };

    fn constant(ty: Type, bits: u64) -> Self {
        let value = ty.to_f64(bits);
        let is_exact = ty.is_float() || value == 0.0 || ty.is_integer() && ty.width() <= 32;
        Self { exact: if is_exact { [value; 2] } else { outward([value]) }, error: Mag::ZERO }
    }

    /// The greatest exact magnitude.
    pub(super) fn most(self) -> Mag {
        Mag::from_f64(self.exact[0]).max(Mag::from_f64(self.exact[1]))
    }

    /// The least.
    pub(super) fn least(self) -> Mag {
        Mag::from_f64(self.exact[0].max(-self.exact[1]).max(0.0))
    }

    /// The greatest computed magnitude.
    fn reach(self) -> Mag {
        self.most() + self.error
    }

    fn corners(self, other: Self, op: fn(f64, f64) -> f64) -> [f64; 2] {
        let ([a, b], [c, d]) = (self.exact, other.exact);
        outward([op(a, c), op(a, d), op(b, c), op(b, d)])
    }

    fn negated(self) -> Self {
        Self { exact: [-self.exact[1], -self.exact[0]], ..self }
    }

    fn sum(self, other: Self) -> Self {
        Self { exact: self.corners(other, |a, b| a + b), error: self.error + other.error }
    }

    /// |(a + d)(b + e) − ab| ≤ |a + d| |e| + |b| |d|.
    fn product(self, other: Self) -> Self {
        let error = self.reach() * other.error + other.most() * self.error;
        Self { exact: self.corners(other, |a, b| a * b), error }
    }

    /// |(a + d)/(b + e) − a/b| ≤ (|d| + |a/b| |e|) / (|b| − |e|).
    fn quotient(self, other: Self) -> Self {
        let divisor = other.least().sub_down(other.error);
        let exact = Self { exact: self.corners(other, |a, b| a / b), ..self };
        let error = (self.error + exact.most() * other.error) / divisor;
        if divisor.is_zero() { Self::UNKNOWN } else { Self { error, ..exact } }
    }

    fn scaled(self, shift: i32) -> Self {
        let exact = outward(self.exact.map(|end| libm::scalbn(end, shift)));
        Self { exact, error: self.error.scaled(shift.into()) }
    }

    /// The same after rounding to `ty`, which moves it by at most half a unit and at most `limit`.
    /// Nothing is known of a value that may overflow.
    fn rounded(self, ty: Type, limit: Mag) -> Self {
        let Some(layout) = ty.format().floating() else {
            let rounded = Self { error: self.error + limit, ..self };
            let fits = rounded.reach() < Mag::power_of_two(i64::from(ty.width()) - 1);
            return if fits { rounded } else { Self::UNKNOWN };
        };
        let (reach, power) = (self.reach(), power(layout, layout.greatest + 1));
        // Zero is a number too, so what underflows loses no more than itself.
        let mut half = last_place(layout, reach).scaled(-1).min(reach);
        if layout.radix == 2 && reach.exponent() > layout.least {
            // Just past a power of two, that power is nearer than half the wider gap. The second term
            // outweighs what `sub_down` loses.
            let past = reach.sub_down(Mag::power_of_two(reach.exponent())) + reach.scaled(-48);
            half = half.min(past.max(half.scaled(-1)));
        }
        // The largest number is one unit short of the power.
        let fits = (reach + half) * Mag::from_f64(1.0 + 1e-8) < power;
        if fits { Self { error: self.error + half.min(limit), ..self } } else { Self::UNKNOWN }
    }
}

/// A power of the radix: exact in binary, and in decimal above it by under a part in 10^9.
pub(super) fn power(layout: Floating, exponent: i64) -> Mag {
    match layout.radix {
        2 => Mag::power_of_two(exponent),
        _ => Mag::from_f64(libm::exp10(exponent as f64) * (1.0 + 1e-12)),
    }
}

/// The unit in the last place of a number of this size or, in decimal, perhaps of a little more.
pub(super) fn last_place(layout: Floating, size: Mag) -> Mag {
    let leading = match layout.radix {
        2 => size.exponent(),
        _ => (size.log2() * std::f64::consts::LOG10_2 + 1e-9).floor() as i64,
    };
    power(layout, layout.last_place(leading.min(layout.greatest + 1)))
}

/// The result of a program on a cell of one piece. Every look-up is by the number of the piece.
fn result(program: &Program, piece: usize, x: Term) -> Term {
    let mut terms: Vec<Term> = Vec::with_capacity(program.steps().len());
    for step in program.steps() {
        let operand = |n: usize| step.operands.get(n).map_or(Term::UNKNOWN, |value| terms[value.0]);
        let (a, b, ty) = (operand(0), operand(1), step.ty);
        let is_exact = |term: Term| term.error.is_zero();
        let is_one = |term: Term| is_exact(term) && term.exact.map(f64::abs) == [1.0; 2];
        let sum = |b: Term| {
            // Within a factor of two, a difference of binary floats is exact (Sterbenz).
            let cancels = (a.exact[0] > 0.0) != (b.exact[0] > 0.0)
                && a.most() <= b.least().scaled(1)
                && b.most() <= a.least().scaled(1);
            let is_free = ty.is_integer() || ty.is_float() && cancels && is_exact(a) && is_exact(b);
            // Each operand is a number of the type, so the nearest is no further off than either.
            a.sum(b).rounded(ty, if is_free { Mag::ZERO } else { a.reach().min(b.reach()) })
        };
        terms.push(match step.op {
            // A Datatron truncates.
            _ if ty.is_word() => Term::UNKNOWN,
            Op::Argument => x,
            Op::Constant(bits) => Term::constant(ty, bits),
            Op::Lookup(table) => {
                let entry = program.tables()[table].entries.get(piece);
                entry.map_or(Term::UNKNOWN, |&bits| Term::constant(ty, bits))
            }
            Op::Add => sum(b),
            Op::Sub => sum(b.negated()),
            Op::Mul if ty.is_integer() || is_one(a) || is_one(b) => {
                a.product(b).rounded(ty, Mag::ZERO)
            }
            Op::Mul => a.product(b).rounded(ty, Mag::INFINITY),
            Op::MulRound(n) => a.product(b).scaled(-i32::from(n)).rounded(ty, Mag::ONE.scaled(-1)),
            Op::Div => {
                a.quotient(b).rounded(ty, if ty.is_integer() { Mag::ONE } else { Mag::INFINITY })
            }
            Op::Shl if b.exact[0] == b.exact[1] => {
                a.scaled(b.exact[0] as i32).rounded(ty, Mag::ZERO)
            }
            Op::Convert if program[step.operands[0]].ty.is_float() == ty.is_float() => {
                let is_exact = ty.is_integer() || program[step.operands[0]].ty.width() < ty.width();
                a.rounded(ty, if is_exact { Mag::ZERO } else { Mag::INFINITY })
            }
            // These only find the piece, or else the result is not bounded.
            _ => Term::UNKNOWN,
        });
    }
    terms[program.results()[0].0]
}

/// The arguments of one piece between two ordinals, with the bound on them.
struct Cell {
    bound: Mag,
    piece: usize,
    ordinals: [i64; 2],
}

impl PartialEq for Cell {
    fn eq(&self, other: &Self) -> bool {
        self.bound == other.bound
    }
}

impl Eq for Cell {}

impl PartialOrd for Cell {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Ord for Cell {
    fn cmp(&self, other: &Self) -> Ordering {
        self.bound.partial_cmp(&other.bound).unwrap_or(Ordering::Equal)
    }
}

/// The routine of a fit, and the arguments of each of its pieces.
pub(super) struct Analysis<'a> {
    pub(super) program: &'a Program,
    /// Ends that hold the arguments, as the program has them: an integer is not scaled.
    pub(super) pieces: Vec<[f64; 2]>,
    /// Whether the argument was itself rounded to its type, and that error counts too.
    pub(super) rounds_argument: bool,
}

impl Analysis<'_> {
    /// A bound, over all arguments, on some function of what is known of the result.
    pub(super) fn largest(&self, size: &dyn Fn(Term) -> Mag) -> Option<Mag> {
        let ty = self.program.argument_type();
        // Cells are of the type's own numbers if they are binary floats, and otherwise of doubles.
        let grid = if ty.is_float() && !self.rounds_argument { ty } else { Type::F64 };
        let value = |ordinal: i64| grid.to_f64(ordinal.unsigned_abs()).copysign(ordinal as f64);
        let ordinal = |x: f64| grid.nearest(x.abs()) as i64 * if x < 0.0 { -1 } else { 1 };
        let cell = |piece: usize, ordinals: [i64; 2]| {
            let mut x = Term { exact: ordinals.map(value), error: Mag::ZERO };
            if self.rounds_argument {
                x = x
                    .rounded(ty, if ty.is_integer() { Mag::ONE.scaled(-1) } else { Mag::INFINITY });
            }
            Cell { bound: size(result(self.program, piece, x)), piece, ordinals }
        };
        let mut cells = BinaryHeap::new();
        for (piece, &[start, end]) in self.pieces.iter().enumerate() {
            let (low, high) = (ordinal(start), ordinal(end));
            let ends = [low + i64::from(value(low) < start), high - i64::from(value(high) > end)];
            cells.extend((ends[0] <= ends[1]).then(|| cell(piece, ends)));
        }
        let mut single = Mag::ZERO;
        for _ in 0..SPLITS[0] + SPLITS[1] * self.pieces.len() {
            let &Cell { bound, piece, ordinals: [low, high] } = cells.peek()?;
            if low == high || bound <= single * Mag::from_f64(CLOSE_ENOUGH) {
                break;
            }
            cells.pop();
            let middle = low + (high.abs_diff(low) / 2) as i64;
            single = single.max(cell(piece, [middle; 2]).bound);
            cells.extend([cell(piece, [low, middle]), cell(piece, [middle + 1, high])]);
        }
        cells.pop().map(|cell| cell.bound).filter(|bound| bound.is_finite())
    }
}
