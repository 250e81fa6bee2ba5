//! The ways to make a sine on a Datatron, each as a list of orders to its accumulator.
//!
//! Every design brings the angle to a reduced angle `y`, in the same unit, and applies an odd
//! polynomial. Keeping the unit keeps the reduction exact wherever the period is a word.

use datatron::{Machine, Word};

use crate::routine::{Function, Unit};

/// How the angle is reduced.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Reduction {
    /// Not at all.
    None,
    /// To ±180°, by the nearest whole number of turns.
    Turns,
    /// To ±90°, by dropping whole turns and folding twice. The shortest, but a small angle loses
    /// its last digits to the large ones that it is folded about.
    Folds,
    /// To ±90°, by the nearest number of half turns, whose parity gives the sign.
    HalfTurns,
    /// The same with the half turn in two parts, the first of this many digits.
    SplitHalfTurns(u32),
}

/// A constant, or with no word a work word.
#[derive(Clone, Copy, Debug)]
pub(super) struct Operand(pub &'static str, pub Option<Word>);

const X: Operand = Operand("X", None);
const COUNT: Operand = Operand("N", None);
/// A zero with the exponent of a whole number: what is added to it loses its fraction.
const CHOP: Operand = Operand("CHOP", Some(Word::from_digits(5_800_000_000)));

#[derive(Clone, Copy, Debug)]
pub(super) enum Order {
    Load(Operand),
    Store(Operand),
    Add(Operand),
    Subtract(Operand),
    Multiply(Operand),
    /// R is not cleared first. Its digits cannot carry a quotient past a whole number, so long as
    /// the divisor's multiples are words.
    Divide(Operand),
    /// 220 only.
    Extract(Operand),
    Abs,
    /// A becomes the operand less |A|.
    Mirror(Operand),
    /// Keeps the parity of the digit in this place of A, as the sign of the [`Design::scale`].
    KeepSign(u8),
    /// Gives A a name and a meaning.
    Call(&'static str, &'static str),
}

/// The names of the steps that the search and the proof read.
pub(super) const WHOLE: &str = "n";
pub(super) const REDUCED: &str = "y";
pub(super) const SCALE: &str = "w";

#[derive(Clone, Debug)]
pub(crate) struct Design {
    pub machine: Machine,
    pub unit: Unit,
    pub reduction: Reduction,
    /// The entries that the assembly has.
    pub functions: Vec<Function>,
}

fn constant(name: &'static str, value: f64) -> Operand {
    Operand(name, Word::from_f64(value))
}

impl Design {
    pub(super) fn is_205(&self) -> bool {
        self.machine == Machine::Datatron205
    }

    /// Whether the function is entered at the reduction, and not ahead of it.
    pub(super) fn is_direct(&self, function: &Function) -> bool {
        matches!(function, Function::Cos(_)) == (self.reduction == Reduction::Folds)
    }

    /// The orders that turn the other function into the direct one.
    pub(super) fn shift(&self) -> [Order; 2] {
        let quarter = constant("QUARTER", self.unit.turn() / 4.0);
        match self.reduction {
            Reduction::Folds => [
                Order::Subtract(quarter),
                Order::Call("a", "a sine is the cosine a quarter turn before"),
            ],
            Reduction::Turns => {
                [Order::Add(quarter), Order::Call("a", "a cosine is the sine a quarter turn on")]
            }
            _ => {
                [Order::Mirror(quarter), Order::Call("a", "a cosine is the sine of the complement")]
            }
        }
    }

    /// The orders that leave the reduced angle in A.
    pub(super) fn reduce(&self) -> Vec<Order> {
        let turn = self.unit.turn();
        let (mut orders, meaning) = match self.reduction {
            Reduction::None => (Vec::new(), "the angle needs no reduction"),
            Reduction::Folds => (self.folds(), "folded into a quarter turn either way"),
            Reduction::Turns => {
                let mut orders = self.nearest(turn, false);
                orders.extend([Order::Multiply(constant("TURN", -turn)), Order::Add(X)]);
                (orders, "the rest, within half a turn either way")
            }
            _ => (self.half_turns(), "the rest, within a quarter turn either way"),
        };
        orders.push(Order::Call(REDUCED, meaning));
        orders
    }

    fn folds(&self) -> Vec<Order> {
        use Order::{Abs, Add, Call, Divide, Multiply, Store, Subtract};
        let turn = self.unit.turn();
        let period = constant("TURN", turn);
        vec![
            Store(X),
            match self.unit {
                Unit::Degrees => Divide(period),
                _ => Multiply(constant("PERTURN", 1.0 / turn)),
            },
            Add(CHOP),
            Call(WHOLE, "whole turns"),
            Multiply(period),
            Subtract(X),
            Abs,
            Call("r", "the rest of a turn, whose sign is nothing to a cosine"),
            Subtract(constant("HALF", turn / 2.0)),
            Abs,
            Subtract(constant("QUARTER", turn / 4.0)),
        ]
    }

    /// Leaves the nearest whole number of periods in A. A bias makes the number positive, so that
    /// chopping rounds it down.
    fn nearest(&self, period: f64, keep_sign: bool) -> Vec<Order> {
        use Order::{Add, Call, Extract, KeepSign, Multiply, Store, Subtract};
        // On the 220 the bias serves as a mask too: its odd digits cover the exponent and the
        // whole part, and its even ones the fraction.
        let (bias, last_whole_digit) = if self.is_205() { (5000.0, 6) } else { (55555.0, 7) };
        let mut orders = vec![
            Store(X),
            Multiply(constant("INVERSE", 1.0 / period)),
            Add(constant("ROUND", bias + 0.5)),
            if self.is_205() { Add(CHOP) } else { Extract(constant("BIAS", bias)) },
            Call("biased", "round to a whole number, on top of a bias"),
        ];
        orders.extend(keep_sign.then_some(KeepSign(last_whole_digit)));
        let meaning = if keep_sign { "half turns" } else { "turns" };
        orders.extend([Subtract(constant("BIAS", bias)), Call(WHOLE, meaning)]);
        orders
    }

    fn half_turns(&self) -> Vec<Order> {
        use Order::{Add, Load, Multiply, Store, Subtract};
        let half = self.unit.turn() / 2.0;
        // The 220's bias is odd, which inverts the sign; so there the angle is inverted too.
        let (sign, from_angle) = if self.is_205() { (-1.0, Add(X)) } else { (1.0, Subtract(X)) };
        let mut orders = self.nearest(half, true);
        let Reduction::SplitHalfTurns(digits) = self.reduction else {
            orders.extend([Multiply(constant("HALF", sign * half)), from_angle]);
            return orders;
        };
        // Strictly less than the half turn, so that a multiple of it does not reach a higher
        // power of ten than the angle, which would cost the angle a digit.
        let last_place = libm::pow(10.0, libm::log10(half).floor() + 1.0 - f64::from(digits));
        let high = ((half / last_place - 1e-3).floor()) * last_place;
        orders.extend([
            Store(COUNT),
            Multiply(constant("HALF", sign * high)),
            from_angle,
            Store(X),
        ]);
        orders.extend([Load(COUNT), Multiply(constant("HALFLOW", sign * (half - high))), Add(X)]);
        orders
    }

    /// The factor that carries the sign to the result, where there is one.
    ///
    /// It is one digit, so that it multiplies almost exactly, and is chosen to leave the
    /// polynomial's values just short of a power of ten, where they have the most precision. The
    /// way its sign is set limits it: on the 205 every digit is even, and on the 220 the exponent
    /// starts with a zero.
    pub(super) fn scale(&self) -> Option<Word> {
        let (exponent, digit) = match (self.is_205(), self.unit) {
            (true, Unit::Turns) => (48, 8),
            (true, _) => (48, 2),
            (false, Unit::Radians) => (9, 1),
            (false, Unit::Degrees) => (9, 2),
            (false, _) => (9, 7),
        };
        matches!(self.reduction, Reduction::HalfTurns | Reduction::SplitHalfTurns(_))
            .then(|| Word::new(0, (exponent * 10 + digit) * 10_000_000))
    }
}

/// The odd polynomial by Horner's rule in y itself, which needs no word for its square.
pub(super) fn series<T: Copy>(
    y: T,
    coefficients: &[T],
    multiply: impl Fn(T, T) -> T,
    add: impl Fn(T, T, usize) -> T,
) -> T {
    let mut terms = coefficients.iter().copied().enumerate().rev();
    let highest = terms.next().map_or(y, |(_, coefficient)| multiply(coefficient, y));
    terms.fold(highest, |p, (index, c)| multiply(add(multiply(p, y), c, 2 * index + 1), y))
}
