//! A value over a cell of arguments: a polynomial in the place within the cell, plus a polynomial
//! times each rounding so far (affine arithmetic). A rounding that a later step takes back cancels.

use super::reference::TERMS;

/// A bound on the relative error of one operation on forms. A coefficient of a product is a sum of
/// at most 2 × `TERMS` + 2 products, each rounded, so its error is below 2^-53 times twice that.
const ROUNDING: f64 = 1.0 / (1_u64 << 46) as f64;
/// A last term below this is moved into the slack. Results are integers, so it is of no account.
const NEGLIGIBLE: f64 = 1e-12;

/// A polynomial in t, which goes from -1 to 1 over the cell.
#[derive(Clone, Copy, Debug)]
struct Polynomial {
    terms: [f64; TERMS],
    length: usize,
}

impl Polynomial {
    const ZERO: Self = Self { terms: [0.0; TERMS], length: 1 };

    fn constant(value: f64) -> Self {
        let mut constant = Self::ZERO;
        constant.terms[0] = value;
        constant
    }

    fn terms(&self) -> &[f64] {
        &self.terms[..self.length]
    }

    fn norm(&self) -> f64 {
        self.terms().iter().map(|term| term.abs()).sum()
    }

    /// Adds `a × b`, and gives a bound on the terms that there is no room for.
    fn add_product(&mut self, a: &Self, b: &Self) -> f64 {
        let mut lost = 0.0;
        for (i, a) in a.terms().iter().enumerate() {
            for (j, b) in b.terms().iter().enumerate() {
                match self.terms.get_mut(i + j) {
                    Some(term) => *term += a * b,
                    None => lost += (a * b).abs(),
                }
            }
        }
        self.length = self.length.max(a.length + b.length - 1).min(TERMS);
        while self.length > 1 && self.terms[self.length - 1].abs() < NEGLIGIBLE {
            self.length -= 1;
            lost += std::mem::take(&mut self.terms[self.length]).abs();
        }
        lost
    }
}

/// A number from -1 to 1 that depends only on the argument, or the product of two such.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Symbol {
    Plain(usize),
    Product(usize, usize),
}

/// `base + smooth(t) + Σ noise(t) ε ± slack`, where each ε is a symbol.
#[derive(Clone, Debug)]
pub(super) struct Form {
    /// Kept apart and exact, since it may have more bits than a double.
    base: i128,
    smooth: Polynomial,
    noise: Vec<(Symbol, Polynomial)>,
    slack: f64,
}

impl Form {
    pub(super) fn integer(base: i128) -> Self {
        Self { base, smooth: Polynomial::ZERO, noise: Vec::new(), slack: 0.0 }
    }

    /// `middle + slope × t`, give or take `slack`.
    pub(super) fn line(middle: f64, slope: f64, slack: f64) -> Self {
        let mut smooth = Polynomial::constant(middle);
        (smooth.terms[1], smooth.length) = (slope, if slope == 0.0 { 1 } else { 2 });
        Self { base: 0, smooth, noise: Vec::new(), slack }
    }

    /// The argument itself, on the cell from `first` to `last`.
    pub(super) fn argument(first: i64, last: i64) -> Self {
        let radius = (last - first) as f64 / 2.0;
        Self { base: first.into(), ..Self::line(radius, radius, 0.0) }
    }

    /// This plus some number from 0 to `reach`, which `symbol` stands for.
    pub(super) fn plus_unknown(mut self, symbol: usize, reach: f64) -> Self {
        self.slack += (self.smooth.terms[0].abs() + reach.abs()) * ROUNDING;
        self.smooth.terms[0] += reach / 2.0;
        self.part(Symbol::Plain(symbol)).terms[0] += reach / 2.0;
        self
    }

    fn part(&mut self, symbol: Symbol) -> &mut Polynomial {
        let place =
            self.noise.iter().position(|(known, _)| *known == symbol).unwrap_or_else(|| {
                self.noise.push((symbol, Polynomial::ZERO));
                self.noise.len() - 1
            });
        &mut self.noise[place].1
    }

    /// A bound on the distance from the base plus the smooth part.
    pub(super) fn noise(&self) -> f64 {
        self.noise.iter().map(|(_, part)| part.norm()).sum::<f64>() + self.slack
    }

    /// A bound on how far the smooth part strays from its value at the middle of the cell.
    pub(super) fn sway(&self) -> f64 {
        self.smooth.terms()[1..].iter().map(|term| term.abs()).sum()
    }

    fn norm(&self) -> f64 {
        self.smooth.norm() + self.noise()
    }

    /// Bounds on the value less the base.
    fn offsets(&self) -> (f64, f64) {
        let radius = self.sway() + self.noise() + self.norm() * ROUNDING;
        (self.smooth.terms[0] - radius, self.smooth.terms[0] + radius)
    }

    /// Bounds on the value.
    pub(super) fn ends(&self) -> (f64, f64) {
        let ((low, high), base) = (self.offsets(), self.base as f64);
        let rounding = (base.abs() + self.norm()) * f64::EPSILON * 2.0;
        (base + low - rounding, base + high + rounding)
    }

    /// Bounds on the value, if it is an integer.
    pub(super) fn whole_ends(&self) -> Option<(i128, i128)> {
        let (low, high) = Some(self.offsets()).filter(|ends| (ends.1 - ends.0).is_finite())?;
        Some((
            self.base.checked_add(low.ceil() as i128)?,
            self.base.checked_add(high.floor() as i128)?,
        ))
    }

    /// Bounds on the derivative of the smooth part with respect to t.
    pub(super) fn slopes(&self) -> (f64, f64) {
        let powers = self.smooth.terms().iter().zip(0..).skip(2);
        let rest: f64 = powers.map(|(term, power)| term.abs() * f64::from(power)).sum();
        let rest = rest + (rest + self.smooth.terms[1].abs()) * ROUNDING;
        (self.smooth.terms[1] - rest, self.smooth.terms[1] + rest)
    }

    /// Adds `factor` times all of `other` but its base.
    fn add_multiple(&mut self, other: &Self, factor: &Polynomial) {
        let size = factor.norm();
        self.slack += (self.norm() + other.norm() * size) * ROUNDING + other.slack * size;
        self.slack += self.smooth.add_product(&other.smooth, factor);
        for (symbol, part) in &other.noise {
            let lost = self.part(*symbol).add_product(part, factor);
            self.slack += lost;
        }
        self.noise.retain(|(_, part)| part.length > 1 || part.terms[0] != 0.0);
    }

    /// `self + factor × other`.
    pub(super) fn plus(&self, other: &Self, factor: i128) -> Option<Self> {
        let base = self.base.checked_add(other.base.checked_mul(factor)?)?;
        let mut sum = Self { base, ..self.clone() };
        sum.add_multiple(other, &Polynomial::constant(factor as f64));
        Some(sum)
    }

    /// With each factor as s + n, where s is its base and smooth part and n its noise, the product
    /// is s s' + s n' + n s' + n n'. Of the last, only the product of the two largest terms is
    /// kept, which is enough to follow a long product that is made from halves.
    pub(super) fn times(&self, other: &Self) -> Option<Self> {
        let mut product = Self::integer(self.base.checked_mul(other.base)?);
        product.add_multiple(self, &Polynomial::constant(other.base as f64));
        product.add_multiple(other, &Polynomial::constant(self.base as f64));
        product.add_multiple(self, &other.smooth);
        let noise = Self { smooth: Polynomial::ZERO, ..other.clone() };
        product.add_multiple(&noise, &self.smooth);
        let mut second_order = self.noise() * other.noise();
        product.slack += second_order * ROUNDING;
        if let Some(((i, a), (j, b))) = self.loudest().zip(other.loudest()) {
            let lost = product.part(Symbol::Product(i.min(j), i.max(j))).add_product(a, b);
            second_order = (second_order - a.norm() * b.norm()).max(0.0) + lost;
        }
        product.slack += second_order + product.norm() * ROUNDING;
        Some(product)
    }

    /// The plain symbol that has the largest part.
    fn loudest(&self) -> Option<(usize, &Polynomial)> {
        let plain = self.noise.iter().filter_map(|(symbol, part)| match symbol {
            Symbol::Plain(number) => Some((*number, part)),
            Symbol::Product(..) => None,
        });
        plain.max_by(|a, b| a.1.norm().total_cmp(&b.1.norm()))
    }

    /// The exact quotient by 2^`places`.
    pub(super) fn halved(&self, places: u32) -> Self {
        let scale = libm::scalbn(1.0, -(places as i32));
        let (base, rest) = (self.base >> places, self.base & ((1 << places) - 1));
        let mut quotient = Self { base, ..Self::line(rest as f64 * scale, 0.0, f64::EPSILON) };
        quotient.add_multiple(self, &Polynomial::constant(scale));
        quotient
    }

    /// The same value, with the whole part of its middle moved into the base.
    pub(super) fn centred(mut self) -> Option<Self> {
        let whole = self.smooth.terms[0].trunc();
        self.base =
            self.base.checked_add(Some(whole).filter(|whole| whole.abs() < 1e36)? as i128)?;
        self.smooth.terms[0] -= whole;
        Some(self)
    }
}
