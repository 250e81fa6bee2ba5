//! What a walk may need to be constant over a cell, and where among the arguments it changes.

use crate::routine::{Op, Program, Value};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Question {
    /// What are the bits of this step, above so many low ones?
    Bits(Value, u32),
    /// Is the first less than the second, or the second less than the first?
    Order(Value, Value),
    /// Is this float finite?
    Finite(Value),
}

impl Question {
    pub fn sign(program: &Program, value: Value) -> Self {
        Self::Bits(value, program[value].ty.width() - 1)
    }

    pub fn binade(program: &Program, value: Value) -> Self {
        Self::Bits(value, program[value].ty.fraction_bits())
    }

    /// The last step that the answer depends on.
    pub fn step(self) -> Value {
        match self {
            Self::Bits(value, _) | Self::Finite(value) => value,
            Self::Order(a, b) => a.max(b),
        }
    }

    /// The last ordinal before the answer changes, near the middle of `first..=last`. There is none
    /// if it is the same at both ends. This only chooses where to cut, and any cut is sound.
    pub fn change(self, program: &Program, [first, last]: [i64; 2]) -> Option<i64> {
        let steps = &program.steps()[..=self.step().0];
        let mut needed = vec![false; steps.len()];
        needed[self.step().0] = true;
        if let Self::Order(a, b) = self {
            needed[a.min(b).0] = true;
        }
        let mut order = Vec::new();
        let mut values = vec![0; steps.len()];
        for (index, step) in steps.iter().enumerate().skip(1).rev() {
            match step.op {
                Op::Constant(bits) => values[index] = bits,
                _ if needed[index] => {
                    step.operands.iter().for_each(|operand| needed[operand.0] = true);
                    order.push(index);
                }
                _ => {}
            }
        }
        let mut answer = |ordinal: i64| {
            values[0] = program.argument_type().bits_at_ordinal(ordinal);
            for &index in order.iter().rev() {
                let operand = |n: usize| steps[index].operands.get(n).map_or(0, |v| values[v.0]);
                values[index] = program.apply(&steps[index], [operand(0), operand(1), operand(2)]);
            }
            self.answer(program, &values)
        };
        let middle = first.midpoint(last).min(last - 1);
        let (start, end) = (answer(first), answer(last));
        (start != end).then_some(())?;
        // The run of equal answers that holds the middle ends on one side of it, at least.
        let here = answer(middle);
        let (mut inside, mut outside) = (middle, if here == end { first } else { last });
        while inside.abs_diff(outside) > 1 {
            let between = inside.midpoint(outside);
            *(if answer(between) == here { &mut inside } else { &mut outside }) = between;
        }
        Some(inside.min(outside))
    }

    fn answer(self, program: &Program, values: &[u64]) -> u64 {
        let number = |value: Value| program[value].ty.to_f64(values[value.0]);
        match self {
            Self::Bits(value, below) => values[value.0] >> below,
            Self::Finite(value) => number(value).is_finite().into(),
            Self::Order(a, b) => {
                let order = crate::routine::compare(program[a].ty, values[a.0], values[b.0]);
                order.map_or(2, |order| order as u64)
            }
        }
    }
}
