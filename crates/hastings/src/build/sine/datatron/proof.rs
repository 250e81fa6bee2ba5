//! A bound on the whole error of a design, for every normalised argument of a range.
//!
//! The range is cut into stretches on which the count of turns and the exponents of the reduction
//! stay the same. On each, the reduced angle is ±x plus a constant, but for digits that sums drop.
//! Comparing that constant with the true period gives the error of the angle. The polynomial is
//! bounded apart, in `kernel`.

use std::f64::consts::{FRAC_PI_2, PI, TAU};

use datatron::Word;

use super::design::{Design, REDUCED, SCALE, WHOLE};
use super::kernel::Kernel;
use crate::Result;
use crate::routine::{Function, Op, Program};

/// The normalised mantissas.
const MANTISSAS: i64 = 90_000_000;

/// What a step of the reduction is on one stretch.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Kind {
    Constant,
    /// ±x plus a constant, nearly.
    Linear,
    Other,
}

/// A design's program, opened up.
pub(super) struct Probe {
    program: Program,
    kinds: Vec<Kind>,
    whole: Option<usize>,
    reduced: usize,
    scale: Option<usize>,
}

/// A value within `error` of `slope` x + `offset`, which is a multiple of 10^`grid`.
#[derive(Clone, Copy, Default)]
struct Linear {
    slope: f64,
    offset: f64,
    error: f64,
    grid: i32,
}

/// The place of a normalised word among all of them, in order of value.
fn rank(word: Word) -> i64 {
    let size = word.exponent() as i64 * MANTISSAS + word.mantissa() as i64 - 9_999_999;
    word.to_scaled().0.signum() * size
}

fn ranked(rank: i64) -> Word {
    let Some(index) = rank.unsigned_abs().checked_sub(1) else { return Word::ZERO };
    let (exponent, mantissa) = (index / MANTISSAS as u64, index % MANTISSAS as u64 + 10_000_000);
    Word::new((rank < 0).into(), exponent * 100_000_000 + mantissa)
}

/// The power of ten of a word's last place.
fn last_place(word: Word) -> i32 {
    word.to_scaled().1
}

/// The finest last place of any word from one to another.
fn finest([first, last]: [Word; 2]) -> i32 {
    let same_sign = first.is_negative() == last.is_negative();
    last_place(if same_sign { first } else { Word::ZERO }).min(last_place(last))
}

impl Probe {
    pub fn new(design: &Design, function: &Function) -> Result<Self> {
        let program = design.program(std::slice::from_ref(function), &[Word::ZERO])?;
        let steps = program.steps();
        let find = |name| steps.iter().position(|step| step.name.as_deref() == Some(name));
        // With no reduction the angle keeps the name that it had.
        let reduced = find(REDUCED).or(find("a")).unwrap_or(0);
        let (whole, scale) = (find(WHOLE), find(SCALE));
        let mut kinds = Vec::new();
        for (index, step) in steps[..=reduced].iter().enumerate() {
            let operands: Vec<Kind> =
                step.operands.iter().map(|operand| kinds[operand.0]).collect();
            kinds.push(match (step.op, &operands[..]) {
                (Op::Argument, _) | (Op::Abs, [Kind::Linear]) => Kind::Linear,
                (
                    Op::Add | Op::Sub,
                    [Kind::Linear, Kind::Constant] | [Kind::Constant, Kind::Linear],
                ) => Kind::Linear,
                _ if Some(index) == whole || operands.iter().all(|&k| k == Kind::Constant) => {
                    Kind::Constant
                }
                _ => Kind::Other,
            });
        }
        Ok(Self { program, kinds, whole, reduced, scale })
    }

    pub fn values(&self, x: Word) -> Vec<Word> {
        self.program.values(x.digits()).into_iter().map(Word::from_digits).collect()
    }

    /// The reduced angle, and the sign that its sine is given.
    pub fn reduced(&self, values: &[Word]) -> (Word, f64) {
        let negative = self.scale.is_some_and(|scale| values[scale].is_negative());
        (values[self.reduced], if negative { -1.0 } else { 1.0 })
    }

    /// What stays the same on a stretch: the count, and the sign and decade of each linear step.
    ///
    /// Truncating sums and products with a constant are monotonic. So while the earlier items
    /// stay the same each item is monotonic in x, and is constant if it is equal at both ends.
    fn signature(&self, rank: i64) -> Vec<i64> {
        let values = self.values(ranked(rank));
        let linear = (0..self.reduced).filter(|&step| self.kinds[step] == Kind::Linear);
        let decade =
            |word: Word| word.exponent().max(48) as i64 * if word.to_f64() < 0.0 { -1 } else { 1 };
        let count = self.whole.map(|step| values[step].to_f64() as i64);
        linear.map(|step| decade(values[step])).chain(count).collect()
    }

    /// The reduced angle on the stretch with these values at its ends.
    fn follow(&self, ends: &[Vec<Word>; 2]) -> Option<Linear> {
        let at_ends = |step: usize| [ends[0][step], ends[1][step]];
        let mut forms = vec![Linear::default(); self.kinds.len()];
        for (index, step) in self.program.steps()[..=self.reduced].iter().enumerate() {
            let operands: Vec<usize> = step.operands.iter().map(|operand| operand.0).collect();
            let times = |v: Linear, sign: f64| Linear {
                slope: sign * v.slope,
                offset: sign * v.offset,
                ..v
            };
            forms[index] = match operands[..] {
                _ if self.kinds[index] != Kind::Linear => continue,
                [] => Linear { slope: 1.0, grid: finest(at_ends(0)), ..Linear::default() },
                [inner] => {
                    times(forms[inner], if ends[0][inner].to_f64() < 0.0 { -1.0 } else { 1.0 })
                }
                [left, right, ..] => {
                    let sign = if step.op == Op::Sub { -1.0 } else { 1.0 };
                    let (moving, fixed, signs) = match self.kinds[left] {
                        Kind::Linear => (left, right, [1.0, sign]),
                        _ => (right, left, [sign, 1.0]),
                    };
                    let constant = ends[0][fixed];
                    let mut sum = times(forms[moving], signs[0]);
                    sum.offset += signs[1] * constant.to_f64();
                    drop_digits(sum, constant, at_ends(moving), at_ends(index))
                }
            };
        }
        Some(forms[self.reduced]).filter(|_| self.kinds[self.reduced] == Kind::Linear)
    }
}

/// Adds what a sum with a constant may drop: less than the coarsest last place that takes part,
/// and nothing if both operands are multiples of that.
fn drop_digits(sum: Linear, constant: Word, operand: [Word; 2], result: [Word; 2]) -> Linear {
    let zeros = (1..=8).take_while(|&n| constant.mantissa().is_multiple_of(10_u64.pow(n))).count();
    let constant_grid = if zeros == 8 { i32::MAX } else { last_place(constant) + zeros as i32 };
    let grid = sum.grid.min(constant_grid);
    let coarsest =
        operand.into_iter().chain(result).map(last_place).fold(last_place(constant), i32::max);
    let power = |exponent: i32| libm::pow(10.0, exponent.into());
    Linear {
        // A result may also underflow.
        error: sum.error + (power(coarsest) - power(grid)).max(0.0) + 1e-50,
        grid: grid.max(finest(operand)).max(finest(result)).max(last_place(constant)),
        ..sum
    }
}

/// An upper bound on the absolute error of one function of a design.
pub(super) fn bound(
    design: &Design,
    function: &Function,
    coefficients: &[Word],
    (start, end): (f64, f64),
) -> Option<f64> {
    let probe = Probe::new(design, function).ok()?;
    let (mut first, end) = (rank(Word::from_f64(start)?), rank(Word::from_f64(end)?));
    // Each stretch as the least and greatest size of its reduced angle, and that angle's error.
    let mut stretches = Vec::new();
    while first <= end {
        let signature = probe.signature(first);
        let (mut last, mut beyond) = (first, end + 1);
        while beyond - last > 1 {
            let middle = last + (beyond - last) / 2;
            *(if probe.signature(middle) == signature { &mut last } else { &mut beyond }) = middle;
        }
        let ends = [first, last].map(|rank| probe.values(ranked(rank)));
        let form = probe.follow(&ends)?;
        let [(y0, sign), (y1, _)] = ends.each_ref().map(|values| probe.reduced(values));

        // sign × sin(slope x + offset) is sin(x + phase).
        let offset = design.radians(form.offset);
        let phase = if form.slope > 0.0 { offset } else { PI - offset } + (1.0 - sign) * FRAC_PI_2;
        let wanted = if matches!(function, Function::Cos(_)) { FRAC_PI_2 } else { 0.0 };
        let slip = libm::remainder(phase - wanted, TAU).abs();
        let noise = 1e-14 * (offset.abs() + TAU);
        let [y0, y1] = [y0, y1].map(Word::to_f64);
        let least = if y0 * y1 > 0.0 { y0.abs().min(y1.abs()) } else { 0.0 };
        stretches.push((least, y0.abs().max(y1.abs()), slip + design.radians(form.error) + noise));
        first = beyond;
    }
    let reach = stretches.iter().map(|&(_, greatest, _)| greatest).fold(0.0, f64::max);
    let kernel = Kernel::new(design, coefficients, reach)?;
    let errors =
        stretches.iter().map(|&(least, greatest, slip)| kernel.error(least, greatest, slip));
    Some(errors.fold(0.0, f64::max))
}
