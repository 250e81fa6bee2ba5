//! Numbers that a person would choose, such as π/2 or 0.75, each with the bits that it takes to name.

use crate::recover::tuning::MINUS_COST;
use std::f64::consts::{E, LN_2, LN_10, LOG2_10, LOG10_2, PI, SQRT_2};
use std::sync::LazyLock;

/// A constant's factors above and below the line, its value and its cost.
const CONSTANTS: [(&str, &str, f64, f64); 20] = [
    ("", "", 1.0, 0.0),
    ("pi", "", PI, 0.5),
    ("", "pi", 1.0 / PI, 2.5),
    ("log(2)", "", LN_2, 2.5),
    ("", "log(2)", 1.0 / LN_2, 2.5),
    ("sqrt(2)", "", SQRT_2, 3.0),
    ("log(10)", "", LN_10, 4.0),
    ("", "log(10)", 1.0 / LN_10, 4.0),
    ("log10(2)", "", LOG10_2, 5.0),
    ("log2(10)", "", LOG2_10, 5.0),
    ("sqrt(pi)", "", 1.772_453_850_905_516, 5.5),
    ("", "sqrt(pi)", 0.564_189_583_547_756_3, 5.0),
    ("sqrt(2*pi)", "", 2.506_628_274_631_000_7, 6.0),
    ("", "sqrt(2*pi)", 0.398_942_280_401_432_7, 5.0),
    ("sqrt(3)", "", 1.732_050_807_568_877_2, 6.0),
    ("pi*sqrt(2)", "", PI * SQRT_2, 7.0),
    ("sqrt(2)", "pi", SQRT_2 / PI, 7.0),
    ("pi^2", "", PI * PI, 7.0),
    ("e", "", E, 7.0),
    ("", "e", 1.0 / E, 7.0),
];
/// The table is kept in tiers of this many bits of cost.
const TIER: f64 = 1.5;
const TIERS: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Form {
    Product {
        above: u64,
        below: u64,
        constant: usize,
    },
    Decimal,
    /// Estimated from the coefficients, and still to be settled.
    Free,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Simple {
    pub value: f64,
    pub cost: f64,
    form: Form,
}

static TABLE: LazyLock<[Vec<Simple>; TIERS]> = LazyLock::new(|| {
    let odd = |limit: u64| (1..=limit).step_by(2);
    let coprime = |a: u64, b: u64| {
        [3, 5, 7, 11, 13].iter().all(|prime| !a.is_multiple_of(*prime) || !b.is_multiple_of(*prime))
    };
    let mut ratios: Vec<(u64, u64, f64)> = odd(15)
        .flat_map(|above| odd(15).map(move |below| (above, below)))
        .filter(|&(above, below)| coprime(above, below) && (1 < above * below))
        .map(|(above, below)| (above, below, 1.5 + 1.5 * libm::log2((above * below) as f64)))
        .collect();
    // Degrees, full scales and powers of ten.
    let round = [(180, 1.5), (127, 7.0), (255, 7.0), (32767, 6.0), (65535, 7.0)];
    let tens = (1..=10).map(|power| (10u64.pow(power), 4.0 + libm::log2(f64::from(power))));
    ratios.extend(
        round.into_iter().chain(tens).flat_map(|(size, cost)| [(size, 1, cost), (1, size, cost)]),
    );
    ratios.push((1, 1, 0.0));

    let mut tiers: [Vec<Simple>; TIERS] = Default::default();
    for (constant, &(.., value, constant_cost)) in CONSTANTS.iter().enumerate() {
        for &(above, below, ratio_cost) in &ratios {
            // Degrees go with π, or with nothing.
            if above * below == 180 && constant > 2 {
                continue;
            }
            let reach: i32 = if above * below == 1 { 32 } else { 6 };
            for shift in -reach..=reach {
                let shift_cost =
                    if shift == 0 { 0.0 } else { 1.0 + 1.3 * libm::log2(f64::from(shift.abs())) };
                let cost = constant_cost + ratio_cost + shift_cost;
                let cost = if cost == 0.0 { Simple::ONE.cost } else { cost + 2.5 };
                let Some(tier) = tiers.get_mut((cost / TIER) as usize) else { continue };
                let (above, below) = (above << shift.max(0), below << (-shift).max(0));
                let twos = above.trailing_zeros().min(below.trailing_zeros());
                let (above, below) = (above >> twos, below >> twos);
                let form = Form::Product { above, below, constant };
                tier.push(Simple { value: value * above as f64 / below as f64, cost, form });
            }
        }
    }
    tiers.iter_mut().for_each(|tier| tier.sort_unstable_by(|a, b| a.value.total_cmp(&b.value)));
    tiers
});

impl Simple {
    pub const ZERO: Self = Self { value: 0.0, cost: 0.0, form: Form::Decimal };
    pub const ONE: Self =
        Self { value: 1.0, cost: 0.7, form: Form::Product { above: 1, below: 1, constant: 0 } };

    pub fn free(value: f64) -> Self {
        Self { value, cost: 5.0, form: Form::Free }
    }

    /// A power of ten, with the sign of another number.
    pub fn power_of_ten(power: i32, sign: f64) -> Self {
        let value = format!("1e{power}").parse().unwrap_or(1.0);
        Self { value, cost: 4.0, form: Form::Decimal }.signed(sign)
    }

    pub fn is_free(&self) -> bool {
        self.form == Form::Free
    }

    /// The commonest scales, of either sign.
    pub fn common(most_cost: f64) -> Vec<Self> {
        let all = TABLE.iter().flatten().take_while(|simple| simple.cost < most_cost + TIER);
        all.flat_map(|&simple| [simple, simple.signed(-1.0)])
            .filter(|simple| simple.cost <= most_cost)
            .collect()
    }

    fn signed(self, sign: f64) -> Self {
        if sign < 0.0 {
            Self { value: -self.value, cost: self.cost + MINUS_COST, ..self }
        } else {
            self
        }
    }

    /// The numbers within a relative `tolerance` of `value` that no cheaper one is nearer to,
    /// cheapest first. Decimals of up to `digits` digits are among them.
    pub fn near(value: f64, tolerance: f64, digits: u32) -> Vec<Self> {
        let size = value.abs();
        if !size.is_normal() {
            return Vec::new();
        }
        let distance = |simple: &Self| (simple.value - size).abs();
        let mut found: Vec<Self> = Vec::with_capacity(TIERS);
        for tier in TABLE.iter() {
            let at = tier.partition_point(|simple| simple.value < size);
            let sides = tier[at.saturating_sub(1)..tier.len().min(at + 1)].iter();
            found.extend(sides.filter(|simple| distance(simple) <= tolerance * size));
        }
        found.extend(Self::decimals(size, digits));
        found.sort_by(|a, b| a.cost.total_cmp(&b.cost));
        let mut nearest = tolerance * size;
        found.retain(|simple| {
            let nearer = distance(simple) < nearest - 4e-16 * size;
            nearest = nearest.min(distance(simple));
            nearer
        });
        found.into_iter().map(|simple| simple.signed(value)).collect()
    }

    /// The value rounded to each number of digits up to this many.
    pub fn decimals(value: f64, digits: u32) -> impl Iterator<Item = Self> {
        let size = value.abs();
        let leading = libm::log10(size).floor();
        (1..=digits).filter(move |_| size.is_normal()).map(move |count| {
            let places = f64::from(count) - 1.0 - leading;
            let step = 10f64.powi(places.abs() as i32);
            let size = if places < 0.0 {
                (size / step).round() * step
            } else {
                (size * step).round() / step
            };
            let cost = 4.0 + LOG2_10 * f64::from(count) + (0.7 * (leading + 0.5).abs()).min(4.0);
            Self { value: size, cost, form: Form::Decimal }.signed(value)
        })
    }

    /// The name of a number, if it has one.
    pub fn exactly(value: f64) -> Option<Self> {
        if value == 0.0 { Some(Self::ZERO) } else { Self::near(value, 4e-15, 6).first().copied() }
    }

    /// The cheapest name for an estimate with this standard deviation.
    pub fn likeliest(value: f64, deviation: f64) -> Self {
        let near = Self::near(value, 0.5, 16).into_iter().chain([Self::ZERO]);
        let price = |simple: &Self| simple.cost + misfit(simple.value - value, deviation);
        near.min_by(|a, b| price(a).total_cmp(&price(b))).unwrap_or(Self::ZERO)
    }

    /// Whether it would be an odd place to end an interval, as 4 log(2) / 3 or 2/45 would.
    pub fn is_contrived(&self) -> bool {
        match self.form {
            Form::Product { above, below, constant: 0 } => {
                below % 45 == 0 || above % 255 == 0 && below > 1
            }
            Form::Product { .. } => {
                self.cost > if self.value < 0.0 { 8.0 + MINUS_COST } else { 8.0 }
            }
            Form::Decimal | Form::Free => false,
        }
    }

    /// Whether its constant has this word in it.
    pub fn has(&self, word: &str) -> bool {
        let Form::Product { constant, .. } = self.form else { return false };
        CONSTANTS[constant].0.contains(word) || CONSTANTS[constant].1.contains(word)
    }

    /// Whether it is a power of two, or a constant times one.
    pub fn is_binary(&self) -> bool {
        matches!(self.form, Form::Product { above, below, .. } if above.is_power_of_two() && below.is_power_of_two())
    }

    pub fn text(&self) -> String {
        self.times("")
    }

    /// The product with a formula that binds as tightly as a product, as in `pi*x/2`.
    pub fn times(&self, formula: &str) -> String {
        let sign = if self.value < 0.0 { "-" } else { "" };
        let size = self.value.abs();
        let (above, below) = match self.form {
            Form::Product { above, below, constant } => {
                let (over, under, ..) = CONSTANTS[constant];
                ([above.to_string(), over.into()], [below.to_string(), under.into()])
            }
            _ if size == 0.0 || (1e-5..1e15).contains(&size) => {
                ([size.to_string(), String::new()], Default::default())
            }
            _ => ([format!("{size:e}"), String::new()], Default::default()),
        };
        let factors = |all: &[&str]| -> Vec<String> {
            all.iter()
                .filter(|factor| !["", "1"].contains(factor))
                .map(|&factor| factor.into())
                .collect()
        };
        // 2 times 1/x is 2/x.
        let (formula, divisor) =
            if formula.starts_with("1/") { ("", &formula[1..]) } else { (formula, "") };
        let above = factors(&[&above[0], &above[1], formula]).join("*");
        let above = if above.is_empty() { "1" } else { &above };
        match &factors(&[&below[0], &below[1]])[..] {
            [] => format!("{sign}{above}{divisor}"),
            [below] => format!("{sign}{above}{divisor}/{below}"),
            below => format!("{sign}{above}{divisor}/({})", below.join("*")),
        }
    }
}

/// The bits lost by lying `distance` from an estimate with this standard deviation. The tails are
/// heavy, as the deviation is itself an estimate.
pub(super) fn misfit(distance: f64, deviation: f64) -> f64 {
    4.0 * libm::log2(1.0 + (distance / deviation.max(f64::MIN_POSITIVE)).powi(2) / 6.0)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::expr::Expr;

    #[test]
    fn every_name_has_its_value() {
        for simple in TABLE.iter().flatten().step_by(23) {
            let formula: Expr = simple.signed(-1.0).times("1/x").parse().unwrap();
            assert!(
                (formula.eval_f64(0.5) / simple.value + 2.0).abs() < 1e-14,
                "{}",
                simple.text()
            );
        }
    }

    #[test]
    fn a_name_is_given_only_as_far_as_the_digits_go() {
        assert_eq!(Simple::likeliest(0.78541, 2e-5).text(), "pi/4");
        assert_eq!(Simple::likeliest(0.785_600_1, 2e-7).text(), "0.7856");
        assert_eq!(Simple::likeliest(0.017_453_29, 1e-8).times("x"), "pi*x/180");
    }
}
