//! Taylor models in pairs of doubles, with a symbol for each error that may later cancel.
//!
//! A cell's arguments are `centre + radius t`, for t in [-1, 1]. A model says that a value is
//!
//! ```text
//! 2^scale (Σ c(i) t^i  +  Σ (a(j) + b(j) t) e(j)  +  r),    |e(j)| <= 1,  |r| <= remainder.
//! ```
//!
//! For one argument, the symbol e(j) is the same number in every model. So an error that a later
//! step takes back, as in Fast2Sum, cancels here too (Comba and Stolfi's affine arithmetic).

use super::Extended;
use crate::real::{Ball, Double, Mag};

/// The most coefficients. With these, a cell may be an eighth as wide as its distance from a pole.
const TERMS: usize = 16;
/// A sum of under 2^10 magnitudes, each from a few operations, is short by less than this factor.
const UP: f64 = 1.0 + power(-40);
/// Covers all underflow in one operation, given that magnitudes are kept within [`REACH`].
const UNDERFLOW: f64 = power(-780);
/// The magnitude of a model, less its scale, is kept between the reciprocal of this and this.
const REACH: f64 = power(200);
/// Of the product of two norms, the most that rounding takes from a product of polynomials. Each
/// coefficient has up to 16 products, whose low parts are under 64 × 2^-53 of their magnitudes and
/// are gathered in under 2^6 roundings.
const PRODUCT_ROUNDING: f64 = power(-93);
/// Of that same product, the size of a last term that is moved to the remainder to save time.
const NEGLIGIBLE: f64 = power(-88);

/// 2 to a power from -1022 to 1023.
const fn power(exponent: i64) -> f64 {
    f64::from_bits(((1023 + exponent) as u64) << 52)
}

fn exponent_of(x: f64) -> i64 {
    libm::ilogb(x).into()
}

/// The number `digits` × 2^`scale`.
#[derive(Clone, Copy, Debug)]
pub(in crate::bound) struct Constant {
    digits: Double,
    scale: i64,
}

impl Constant {
    /// A number near a ball, and a bound on its distance from the whole ball.
    pub fn near(ball: &Ball) -> Option<(Self, Extended)> {
        let size = Extended::above(ball.mag())?;
        if ball.mid().is_zero()
            || size.log2_floor() != Some(ball.mag().exponent()) && size.to_f64() == 0.0
        {
            return Some((Self { digits: Double::default(), scale: 0 }, size));
        }
        let exponent = ball.mag().exponent();
        let scale = if exponent.abs() < 150 { 0 } else { exponent };
        let scaled = ball.scaled(-scale);
        let high = scaled.to_f64();
        let rest = scaled - Ball::from_f64(high);
        let low = rest.to_f64();
        let distance: Mag = (rest - Ball::from_f64(low)).mag().scaled(scale);
        Some((Self { digits: Double::sum(high, low), scale }, Extended::above(distance)?))
    }

    /// An upper bound on the magnitude.
    pub fn size(self) -> Extended {
        Extended::from(self.digits.high.abs() * UP).scaled(self.scale)
    }
}

/// The values that something takes over one cell.
#[derive(Clone, Debug)]
pub(in crate::bound) struct Model {
    scale: i64,
    /// How many of `terms` count. It is at least 1, and the rest are zero.
    len: usize,
    terms: [Double; TERMS],
    /// a(j) and b(j), for as many symbols as this depends on.
    symbols: Vec<[f64; 2]>,
    remainder: f64,
}

impl From<Constant> for Model {
    fn from(constant: Constant) -> Self {
        let mut model = Self { scale: constant.scale, ..Self::ZERO };
        model.terms[0] = constant.digits;
        model.normalised()
    }
}

impl From<f64> for Model {
    /// The number must be finite.
    fn from(x: f64) -> Self {
        let is_ordinary = x == 0.0 || (1.0 / REACH..REACH).contains(&x.abs());
        let (digits, scale) = if is_ordinary { (x, 0) } else { libm::frexp(x) };
        let mut model = Self { scale: scale.into(), ..Self::ZERO };
        model.terms[0].high = digits;
        model
    }
}

impl Model {
    pub const ZERO: Self = Self {
        scale: 0,
        len: 1,
        terms: [Double { high: 0.0, low: 0.0 }; TERMS],
        symbols: Vec::new(),
        remainder: 0.0,
    };

    /// An integer of under 2^106, exactly.
    pub fn integer(n: i128) -> Self {
        Constant { digits: Double::from_int(n), scale: 0 }.into()
    }

    pub fn of_ball(ball: &Ball) -> Option<Self> {
        let (constant, distance) = Constant::near(ball)?;
        Some(Self::from(constant).widened(distance))
    }

    /// The line from `low` at t = -1 to `high` at t = 1.
    pub fn line(low: f64, high: f64) -> Self {
        if low == high {
            return low.into();
        }
        let (low, high) = (Self::from(low), Self::from(high));
        let mut radius = high.sub(&low);
        (radius.terms[1], radius.terms[0], radius.len) = (radius.terms[0], Double::default(), 2);
        high.add(&low).add(&radius).scaled(-1)
    }

    fn terms(&self) -> &[Double] {
        &self.terms[..self.len]
    }

    /// Σ |c(i)| from `first` on, short by at most the factor [`UP`].
    fn norm_from(&self, first: usize) -> f64 {
        self.terms[first..self.len.max(first)].iter().map(|term| term.high.abs()).sum()
    }

    fn symbol_norm(&self) -> f64 {
        self.symbols.iter().map(|[a, b]| a.abs() + b.abs()).sum()
    }

    fn norm(&self) -> f64 {
        self.norm_from(0) + self.symbol_norm() + self.remainder
    }

    fn extended(&self, x: f64) -> Extended {
        Extended::from(x).scaled(self.scale)
    }

    /// An upper bound on the magnitude.
    pub fn mag(&self) -> Extended {
        self.extended(self.norm() * UP)
    }

    /// An upper bound on the distance from the polynomial.
    pub fn uncertainty(&self) -> Extended {
        self.extended((self.symbol_norm() + self.remainder) * UP)
    }

    /// Bounds on the value, less the scale.
    fn ends(&self) -> [f64; 2] {
        let spread = (self.norm_from(1) + self.symbol_norm() + self.remainder) * UP;
        let Double { high, low } = self.terms[0];
        if spread == 0.0 && low == 0.0 {
            return [high, high];
        }
        [
            (high + (low - spread).next_down()).next_down(),
            (high + (low + spread).next_up()).next_up(),
        ]
    }

    /// Bounds on the value.
    pub fn bounds(&self) -> [Extended; 2] {
        self.ends().map(|end| self.extended(end))
    }

    /// A lower bound on the magnitude.
    pub fn mig(&self) -> Extended {
        let [low, high] = self.ends();
        self.extended(low.max(-high).max(0.0))
    }

    /// Bounds on the double nearest to the value, in the order that has -0 below +0. Rounding is
    /// monotonic, so they are the doubles nearest to bounds on the value.
    pub fn nearest_doubles(&self) -> [f64; 2] {
        let [low, high] = self.ends();
        let ends = [if low == 0.0 { -0.0 } else { low }, if high == 0.0 { 0.0 } else { high }];
        let scale = self.scale.clamp(-4000, 4000) as i32;
        if scale == 0 { ends } else { ends.map(|end| libm::scalbn(end, scale)) }
    }

    /// The value at t = 0 with no error, as digits and a power of two. It is no bound.
    pub fn centre(&self) -> (Double, i64) {
        (self.terms[0], self.scale)
    }

    /// An upper bound on the magnitude of the polynomial alone. It is sharp for one that oscillates,
    /// as an error of approximation does: |Σ d(k) T(k)| <= Σ |d(k)| for Chebyshev's polynomials T.
    pub fn polynomial_mag(&self) -> Extended {
        // Horner's rule in that basis, where t T(0) = T(1) and t T(k) = (T(k - 1) + T(k + 1)) / 2.
        let mut sum = [0.0; TERMS + 2];
        for (count, term) in self.terms().iter().rev().enumerate() {
            let mut next = [0.0; TERMS + 2];
            (next[0], next[1]) = (term.high, sum[0]);
            for k in 1..count {
                next[k - 1] += 0.5 * sum[k];
                next[k + 1] += 0.5 * sum[k];
            }
            sum = next;
        }
        // No round makes Σ |d(k)| grow, and each adds under 2^-51 of the norm in rounding.
        let rounding = self.norm_from(0) * power(-44);
        self.extended((sum.iter().map(|d| d.abs()).sum::<f64>() + rounding) * UP)
    }

    /// Multiplies all but the scale by 2^`shift`, which is at most 1023.
    fn shift_digits(&mut self, shift: i64) {
        let factor = if shift < -1000 { 0.0 } else { power(shift) };
        self.terms[..self.len].iter_mut().for_each(|term| *term = term.scaled(factor));
        self.symbols.iter_mut().flatten().for_each(|part| *part *= factor);
        self.remainder = self.remainder * factor + if shift < 0 { UNDERFLOW } else { 0.0 };
        self.scale -= shift;
    }

    fn normalised(mut self) -> Self {
        let norm = self.norm();
        if norm != 0.0 && !(1.0 / REACH..REACH).contains(&norm) {
            self.shift_digits((-exponent_of(norm)).min(1000));
        }
        self
    }

    /// The product with 2^`shift`.
    pub fn scaled(mut self, shift: i64) -> Self {
        self.scale += shift;
        self
    }

    pub fn neg(&self) -> Self {
        let mut negated = self.clone();
        negated.terms[..self.len].iter_mut().for_each(|term| *term = -*term);
        negated.symbols.iter_mut().flatten().for_each(|part| *part = -*part);
        negated
    }

    /// This, plus anything of magnitude up to `radius`.
    pub fn widened(mut self, radius: Extended) -> Self {
        let Some(exponent) = radius.log2_floor() else { return self };
        if (exponent - self.scale).abs() < 190 {
            self.remainder = (self.remainder + radius.scaled(-self.scale).to_f64()) * UP;
            return self;
        }
        self.add(&Self {
            scale: exponent,
            remainder: radius.scaled(-exponent).to_f64(),
            ..Self::ZERO
        })
    }

    /// Turns the remainder into the symbol with this number, which no model may have used yet.
    pub fn name_remainder(&mut self, symbol: usize) {
        self.symbols.resize(symbol, [0.0; 2]);
        self.symbols.push([std::mem::take(&mut self.remainder), 0.0]);
    }

    pub fn has_remainder(&self) -> bool {
        self.remainder > power(-700)
    }

    pub fn add(&self, other: &Self) -> Self {
        if self.scale == other.scale {
            return self.clone().add_aligned(other);
        } else if self.norm() == 0.0 || other.norm() == 0.0 {
            return if self.norm() == 0.0 { other } else { self }.clone();
        }
        let (large, small) = if self.scale > other.scale { (self, other) } else { (other, self) };
        let mut small = small.clone();
        small.shift_digits(small.scale - large.scale);
        small.add_aligned(large)
    }

    /// A sum loses only what is seen to be lost, so that 1 + x - 1 is x however small x is.
    fn add_aligned(mut self, other: &Self) -> Self {
        let mut lost = 0.0;
        for (own, term) in self.terms.iter_mut().zip(other.terms()) {
            let (high, low) = (Double::sum(own.high, term.high), Double::sum(own.low, term.low));
            let middle = Double::sum(high.low, low.high);
            *own = Double::sum(high.high, middle.high);
            lost += low.low.abs() + middle.low.abs();
        }
        self.len = self.len.max(other.len);
        if self.symbols.len() < other.symbols.len() {
            self.symbols.resize(other.symbols.len(), [0.0; 2]);
        }
        for (own, part) in self.symbols.iter_mut().flatten().zip(other.symbols.iter().flatten()) {
            *own += part;
            lost += own.abs() * f64::EPSILON;
        }
        self.remainder = (self.remainder + other.remainder + lost) * UP;
        self.normalised()
    }

    pub fn sub(&self, other: &Self) -> Self {
        self.add(&other.neg())
    }

    /// With P the polynomials and E the errors, (P + E)(P' + E') = P P' + P E' + P' E + E E'.
    pub fn mul(&self, other: &Self) -> Self {
        let (a, b) = (self.terms(), other.terms());
        let norms = [self.norm_from(0), other.norm_from(0)];
        let errors = [self.symbol_norm() + self.remainder, other.symbol_norm() + other.remainder];
        if norms[0] + errors[0] == 0.0 || norms[1] + errors[1] == 0.0 {
            return Self::ZERO;
        }
        // A power of two loses nothing.
        for (factor, error, rest) in [(other, errors[1], self), (self, errors[0], other)] {
            if let [c] = factor.terms()
                && (error, c.low, libm::frexp(c.high).0) == (0.0, 0.0, 0.5)
            {
                return rest.clone().scaled(factor.scale + exponent_of(c.high));
            }
        }
        let mut product = Self { scale: self.scale + other.scale, ..Self::ZERO };
        let is_exact = matches!((a, b), ([a], [b]) if a.low == 0.0 && b.low == 0.0);
        let mut lost = if is_exact { 0.0 } else { norms[0] * norms[1] * PRODUCT_ROUNDING };
        let pairs = |k: usize| {
            ((k + 1).saturating_sub(b.len())..a.len().min(k + 1)).map(move |i| (a[i], b[k - i]))
        };
        product.len = a.len() + b.len() - 1;
        while product.len > 1 {
            let last: f64 = pairs(product.len - 1).map(|(a, b)| (a.high * b.high).abs()).sum();
            if product.len <= TERMS && last > norms[0] * norms[1] * NEGLIGIBLE {
                break;
            }
            (product.len, lost) = (product.len - 1, lost + last);
        }
        for k in 0..product.len {
            let (mut high, mut low) = (0.0, 0.0);
            for (a, b) in pairs(k) {
                let leading = a.high * b.high;
                let trailing = a.high.mul_add(b.high, -leading) + (a.high * b.low + a.low * b.high);
                let sum = Double::sum(high, leading);
                (high, low) = (sum.high, low + (sum.low + trailing));
            }
            product.terms[k] = Double::sum(high, low);
        }
        lost += product.add_symbols(other, self) + product.add_symbols(self, other);
        lost += norms[0] * other.remainder + norms[1] * self.remainder + errors[0] * errors[1];
        product.remainder = lost * UP + UNDERFLOW;
        product.normalised()
    }

    /// Adds the symbols of `of` times the polynomial of `by`, and gives a bound on what is left out.
    ///
    /// (a + b t)(c0 + c1 t) = (a c0 + b c1 / 2) + (a c1 + b c0) t + b c1 (t² - 1/2).
    fn add_symbols(&mut self, of: &Self, by: &Self) -> f64 {
        if self.symbols.len() < of.symbols.len() {
            self.symbols.resize(of.symbols.len(), [0.0; 2]);
        }
        let (c0, c1) = (by.terms[0].high, by.terms[1].high);
        let beyond = by.norm_from(2) + (c0.abs() + c1.abs()) * power(-49);
        let mut lost = 0.0;
        for (own, &[a, b]) in self.symbols.iter_mut().zip(&of.symbols) {
            let square = 0.5 * b * c1;
            *own = [own[0] + (a * c0 + square), own[1] + (a * c1 + b * c0)];
            lost += square.abs() + (a.abs() + b.abs()) * beyond;
            lost += (own[0].abs() + own[1].abs()) * f64::EPSILON;
        }
        lost
    }

    /// A polynomial with no error, whose terms come from a recurrence. Any will do for soundness.
    fn guess(scale: i64, len: usize, mut next: impl FnMut(&[Double]) -> Double) -> Option<Self> {
        let mut guess = Self { scale, len, ..Self::ZERO };
        for k in 0..len {
            guess.terms[k] = next(&guess.terms[..k]);
        }
        guess.norm().is_finite().then(|| guess.normalised())
    }

    /// The first `len` terms of the quotient of the polynomials.
    fn series_over(&self, divisor: &Self, len: usize) -> Option<Self> {
        let inverse = Double::from(1.0).over(divisor.terms[0]);
        let len = if divisor.len == 1 { self.len.min(len) } else { len };
        Self::guess(self.scale - divisor.scale, len, |known| {
            let pairs = divisor.terms()[1..].iter().zip(known.iter().rev());
            pairs.fold(self.terms[known.len()], |sum, (&b, &q)| sum + -(b * q)) * inverse
        })
    }

    /// For any q and w: A/B = q + (A - q B)/B, and 1/B = w / (1 - e) where e = 1 - w B. If |e| <= 1/2,
    /// that is within 2 |e| |w| of w. There is no result unless B stays well away from zero.
    pub fn div(&self, divisor: &Self) -> Option<Self> {
        let one = Self::from(1.0);
        let rough = one.series_over(divisor, 3)?;
        let miss = one.sub(&rough.mul(divisor)).mag();
        (miss <= 0.5.into()).then_some(())?;
        let doubt = miss.mul_up(rough.mag()).scaled(1);
        let quotient = self.series_over(divisor, TERMS)?;
        Some(quotient.add(&self.sub(&quotient.mul(divisor)).mul(&rough.widened(doubt))))
    }

    /// For any s > 0: √A = s + (A - s²)/(√A + s), and |√A - s| <= |A - s²| / s. A must not be negative.
    pub fn sqrt(&self) -> Option<Self> {
        let mut square = self.clone();
        square.shift_digits(square.scale & 1);
        let first = square.terms[0];
        let start = Double::from(first.high.sqrt());
        let start = (start + first.over(start)).scaled(0.5);
        let inverse = Double::from(0.5).over(start);
        let len = if square.len == 1 { 1 } else { TERMS };
        let root = Self::guess(square.scale / 2, len, |known| {
            let Some(later) = known.get(1..) else { return start };
            let pairs = later.iter().zip(later.iter().rev());
            pairs.fold(square.terms[known.len()], |sum, (&a, &b)| sum + -(a * b)) * inverse
        })?;
        let least = Some(root.bounds()[0]).filter(|&least| least > Extended::ZERO)?;
        let miss = self.sub(&root.mul(&root));
        let sum = root.clone().scaled(1).widened(miss.mag().div_up(least));
        Some(root.add(&miss.div(&sum)?))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::real::Exact;

    impl Model {
        /// Whether the model allows this value at t.
        pub fn allows(&self, t: &Exact, value: &Exact) -> bool {
            let terms = self.terms().iter().rev();
            let polynomial = terms.fold(Exact::ZERO, |sum, term| sum * t + term.to_exact());
            (polynomial.scaled(self.scale) - value).abs() <= self.uncertainty().to_exact()
        }
    }

    #[test]
    fn every_operation_holds_its_exact_result() {
        let (mut random, mut checked) = (fastrand::Rng::with_seed(7), 0);
        for _ in 0..300 {
            let size = libm::ldexp(1.0, if random.bool() { random.i32(-1060..1000) } else { 0 });
            let low = (random.f64() - 0.3) * size;
            let high = low + libm::ldexp(random.f64(), -random.i32(1..30)) * size;
            let t = Exact::ratio(random.i64(-8..=8), 8);
            let [from, to] = [low, high].map(|end| Exact::from_f64(end).unwrap());
            let x = (&from + &to + (&to - &from) * &t).scaled(-1);
            let mut known = vec![(Model::line(low, high), x)];
            for symbol in 0..6 {
                let [(a, x), (b, y)] = [0; 2].map(|_| known[random.usize(..known.len())].clone());
                let c = random.f64() * 3.0;
                let (model, value) = match random.u8(..6) {
                    0 => (Some(a.add(&c.into())), x + Exact::from_f64(c).unwrap()),
                    1 => (Some(a.sub(&b)), x - y),
                    2 => (Some(a.mul(&b)), x * y),
                    3 if !y.is_zero() => (a.div(&b), x / y),
                    4 => (a.mul(&a).sqrt(), x.abs()),
                    _ => {
                        let error = a.mag().scaled(-random.i64(3..60));
                        (Some(a.widened(error)), x + error.to_exact())
                    }
                };
                let Some(mut model) = model else { continue };
                model.name_remainder(symbol);
                assert!(model.allows(&t, &value), "{model:?}");
                let [least, most] = model.bounds().map(Extended::to_exact);
                let sharp = model.polynomial_mag().add_up(model.uncertainty()).to_exact();
                assert!(least <= value && value <= most && value.abs() <= sharp, "{model:?}");
                known.push((model, value));
                checked += 1;
            }
        }
        assert!(checked > 1600, "{checked}");
    }

    #[test]
    fn an_error_that_is_taken_back_cancels() {
        let x = Model::line(1e-30, 2e-30);
        let mut sum = x.add(&1.0.into()).widened(1e-16.into());
        sum.name_remainder(0);
        let lost = x.sub(&sum.sub(&1.0.into()));
        assert!(sum.add(&lost).sub(&1.0.into()).sub(&x).mag() < 1e-31.into());
    }
}
