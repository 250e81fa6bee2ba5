//! Linear conditions on coefficients: values held at given points, and terms held fixed.

use super::rounding::Rounder;
use crate::expr::Expr;
use crate::real::{Ball, Dense, Exact, Mag, Real, Rounding};

/// A condition that no decimals meet exactly is met to 2 to this power of the function's size, and
/// the cost of printing on top of that: to about 19 digits.
const NEARLY: i64 = -42;

/// A point at which the approximation must equal the function, in the terms of a [`Target`].
#[derive(Clone, Debug)]
pub(super) struct HeldPoint {
    pub x: Exact,
    pub value: Exact,
    /// Whether both numbers are the true ones, and not rounded irrationals.
    pub is_rational: bool,
}

impl HeldPoint {
    /// The value of `function` at the constant `point`.
    pub fn new(function: &Expr, point: &Expr, bits: u32) -> Option<Self> {
        let ball = match point.symbolic() {
            Some(x) => function.value_at_symbolic(&x, 2 * bits),
            None => function.eval_ball(&point.value(2 * bits), 2 * bits),
        };
        let rounded = |ball: &Ball| match ball.contains_zero() {
            true => Exact::ZERO,
            false => ball.mid().to_exact().round_to_bits(bits, Rounding::Nearest),
        };
        if !ball.is_finite() || ball.mag().exponent() > 1 << 15 {
            return None;
        }
        let exact = point.symbolic().and_then(|x| function.exact_at(&x)?.rational().cloned());
        // A limit, such as that of sin(x)/x, comes as a ball.
        let value = exact.or_else(|| ball.is_exact().then(|| ball.mid().to_exact()));
        let x = point.to_exact();
        Some(Self {
            is_rational: x.is_some() && value.is_some(),
            x: x.unwrap_or_else(|| rounded(&point.value(bits))),
            value: value.unwrap_or_else(|| rounded(&ball)),
        })
    }
}

/// The lists of coefficients `offset` + Σ c(i) `generators[i]`.
#[derive(Clone, Debug)]
pub(super) struct Family {
    pub offset: Dense,
    pub generators: Vec<Dense>,
    /// Whether some condition had irrational numbers in it, which were rounded.
    pub is_approximate: bool,
}

impl Family {
    /// Every list whose entries other than these are zero.
    pub fn free(entries: impl IntoIterator<Item = usize>) -> Self {
        let generators = entries.into_iter().map(|entry| Dense::term(Exact::ONE, entry)).collect();
        Self { offset: Dense::default(), generators, is_approximate: false }
    }

    /// Keeps the members for which Σ `row[k]` entry(k) is `wanted`, and says whether there are any.
    /// The condition is exact, or else good to `bits`.
    ///
    /// It uses up the first generator that it can. The others stay whole numbers while every condition
    /// is exact, so that decimal multiples of them keep it.
    pub fn impose(&mut self, row: &[Exact], wanted: &Exact, is_exact: bool, bits: u32) -> bool {
        let was_exact = !self.is_approximate;
        let measure = |list: &Dense, less: &Exact| {
            let terms =
                || list.coefficients().iter().zip(row).map(|(entry, factor)| entry * factor);
            let sum = terms().sum::<Exact>() - less;
            let noise =
                terms().map(|term| term.abs()).sum::<Exact>().scaled(-i64::from(bits) * 3 / 4);
            if !(is_exact && was_exact) && sum.abs() <= noise { Exact::ZERO } else { sum }
        };
        let miss = measure(&self.offset, wanted);
        let mut slopes: Vec<Exact> =
            self.generators.iter().map(|list| measure(list, &Exact::ZERO)).collect();
        let Some(first) = slopes.iter().position(|slope| !slope.is_zero()) else {
            return miss.is_zero();
        };
        let pivot = self.generators.remove(first).times(&(Exact::ONE / slopes.remove(first)));
        self.is_approximate |= !is_exact;
        let shortened = |list: Dense| match self.is_approximate {
            true => list.map(|_, entry| {
                if entry.size() > 2 * u64::from(bits) {
                    entry.round_to_bits(bits, Rounding::Nearest)
                } else {
                    entry.clone()
                }
            }),
            false => list,
        };
        self.offset = shortened(self.offset.sub(&pivot.times(&miss)));
        for (generator, slope) in self.generators.iter_mut().zip(&slopes) {
            let list = shortened(generator.sub(&pivot.times(slope)));
            *generator = if self.is_approximate { list } else { whole(&list) };
        }
        true
    }

    /// Whether decimal multiples of the generators give decimals that meet every condition exactly.
    pub fn is_decimal(&self) -> bool {
        !self.is_approximate
            && self.offset.coefficients().iter().all(|entry| entry.decimal_places().is_some())
    }

    /// The member with these multiples, as it is printed. A change of 1 in entry k changes the error
    /// by at most `effects[k]`. The error is about `level`, and the function's size is `scale`.
    pub fn printed(
        &self,
        multiples: &[Real],
        effects: &[Mag],
        [level, scale]: [Mag; 2],
        digits: Option<u32>,
    ) -> Dense {
        let rounder = Rounder::new(level, multiples.len());
        let mut member = self.offset.clone();
        for (generator, multiple) in self.generators.iter().zip(multiples) {
            let effect = generator
                .terms()
                .map(|(k, entry)| Real::from_exact(entry, 64).mag() * effects[k])
                .sum();
            let plain = rounder.round(&multiple.to_exact(), effect);
            let multiple = digits.map_or(plain.clone(), |digits| {
                super::rounding::to_digits(multiple, &plain, digits)
            });
            member = member.add(&generator.times(&multiple));
        }
        if self.is_decimal() { member } else { nearly(&member, |k| effects[k], level, scale) }
    }
}

/// The least multiple of a list in which every entry is a whole number.
pub(super) fn whole(list: &Dense) -> Dense {
    list.times(
        &list.terms().fold(Exact::ONE, |scale, (_, value)| (value * &scale).denominator() * scale),
    )
}

/// Decimals so near to `list` that they meet its conditions to more digits than a double has.
pub(super) fn nearly(list: &Dense, effect: impl Fn(usize) -> Mag, level: Mag, scale: Mag) -> Dense {
    let rounder = Rounder::new(level.min(scale.scaled(NEARLY)), list.coefficients().len());
    let is_short = |entry: &Exact| entry.round_to_digits(30, Rounding::Nearest) == *entry;
    list.map(
        |k, entry| if is_short(entry) { entry.clone() } else { rounder.round(entry, effect(k)) },
    )
}

/// What the user is told of conditions that are only nearly met.
pub(super) const NEARLY_NOTE: &str = "no decimal coefficients are exact at the points of --exact, so these hold there to about 18 digits";

/// 1, x, x² and so on.
pub(super) fn powers(x: &Exact, count: usize) -> Vec<Exact> {
    std::iter::successors(Some(Exact::ONE), |power| Some(power * x)).take(count).collect()
}
