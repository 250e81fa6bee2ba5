//! The values that each integer of a program can take.

use crate::routine::{Op, Program, Step, Table, Type};

/// The least and the greatest value of an integer step, over every argument.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Span {
    pub(crate) least: i128,
    pub(crate) greatest: i128,
    /// Whether the exact result may lie outside the type.
    pub(crate) wraps: bool,
}

/// The least and the greatest of some integers, if they are known.
type Ends = Option<(i128, i128)>;

impl Span {
    pub(super) fn within(self, least: i128, greatest: i128) -> bool {
        least <= self.least && self.greatest <= greatest
    }
}

/// The span of each step. That of a step which is no integer means nothing.
pub(crate) fn spans(program: &Program) -> Vec<Span> {
    let ends = |table: &Table| hull(table.entries.iter().map(|&bits| Some(table.ty.to_int(bits))));
    let tables: Vec<Ends> = program.tables().iter().map(ends).collect();
    let mut spans: Vec<Span> = Vec::new();
    for step in program.steps() {
        let (least, greatest) = step.ty.limits();
        let whole =
            Span { least, greatest, wraps: step.ty.is_integer() && step.op != Op::Argument };
        let exact =
            step.ty.is_integer().then(|| exact_span(program, step, &spans, &tables)).flatten();
        let exact = exact.map(|(least, greatest)| Span { least, greatest, wraps: false });
        spans.push(exact.filter(|span| span.within(least, greatest)).unwrap_or(whole));
    }
    spans
}

fn hull(mut values: impl Iterator<Item = Option<i128>>) -> Ends {
    values.try_fold((i128::MAX, i128::MIN), |(l, g), v| v.map(|v| (l.min(v), g.max(v))))
}

fn exact_span(program: &Program, step: &Step, spans: &[Span], tables: &[Ends]) -> Ends {
    let operand = |n: usize| step.operands.get(n).map_or(Span::default(), |value| spans[value.0]);
    let [a, b, c] = [0, 1, 2].map(operand);
    let corners = |f: &dyn Fn(i128, i128) -> Option<i128>| {
        let pairs = [a.least, a.greatest].map(|a| [f(a, b.least), f(a, b.greatest)]);
        hull(pairs.into_iter().flatten())
    };
    let plain_count = b.within(0, i128::from(step.ty.width()) - 1);
    match step.op {
        Op::Constant(bits) => Some((step.ty.to_int(bits), step.ty.to_int(bits))),
        Op::Add => corners(&i128::checked_add),
        Op::Sub => corners(&i128::checked_sub),
        Op::Mul => corners(&i128::checked_mul),
        Op::MulShift(n) => corners(&|a, b| Some(a.checked_mul(b)? >> n)),
        Op::MulRound(n) => corners(&|a, b| Some(((a.checked_mul(b)? >> (n - 1)) + 1) >> 1)),
        Op::Div if b.least > 0 => corners(&i128::checked_div),
        Op::Rem if b.least > 0 && a.least >= 0 => Some((0, b.greatest - 1)),
        Op::Shl if plain_count => corners(&|a, b| a.checked_mul(1 << b)),
        Op::Shr if plain_count => corners(&|a, b| Some(a >> b)),
        Op::Min => Some((a.least.min(b.least), a.greatest.min(b.greatest))),
        Op::Max => Some((a.least.max(b.least), a.greatest.max(b.greatest))),
        Op::LeadingZeros => Some((0, step.ty.width().into())),
        Op::Neg => Some((-a.greatest, -a.least)),
        Op::Not => Some((!a.greatest, !a.least)),
        Op::Abs => Some((0, a.greatest.max(-a.least))),
        Op::And if a.least >= 0 || b.least >= 0 => {
            let masks = [a, b].into_iter().filter(|span| span.least >= 0);
            Some((0, masks.map(|span| span.greatest).min()?))
        }
        Op::And | Op::Or | Op::Xor => {
            let size = a.greatest.max(b.greatest).max(!a.least).max(!b.least);
            let ones = (size as u128 + 1).next_power_of_two() as i128 - 1;
            Some((if a.least.min(b.least) < 0 { !ones } else { 0 }, ones))
        }
        Op::Select | Op::Branch => Some((b.least.min(c.least), b.greatest.max(c.greatest))),
        Op::Convert | Op::Bitcast => {
            let from = program[step.operands[0]].ty;
            (from.is_integer() || from == Type::Bool).then_some((a.least, a.greatest))
        }
        Op::Lookup(table) => tables[table],
        _ => None,
    }
}
