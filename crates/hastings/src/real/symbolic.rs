//! Just enough exact arithmetic to know that sin π is zero.

use super::{Ball, Exact, Function};

/// The number `factor` π^`pi` √`radicand`.
///
/// An operation gives `None` where its result is undefined, too large, or not of this form.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Symbolic {
    factor: Exact,
    pi: i64,
    /// Positive, and not a square unless it is 1.
    radicand: Exact,
}

/// Larger numbers, in bits, are left to ball arithmetic.
const LARGEST: u64 = 1 << 17;

impl From<Exact> for Symbolic {
    fn from(factor: Exact) -> Self {
        Self { factor, pi: 0, radicand: Exact::ONE }
    }
}

impl Symbolic {
    pub fn times_pi(factor: Exact) -> Self {
        Self { pi: i64::from(!factor.is_zero()), factor, radicand: Exact::ONE }
    }

    fn new(factor: Exact, pi: i64, radicand: Exact) -> Option<Self> {
        if factor.is_zero() {
            return Some(factor.into());
        } else if factor.size() + radicand.size() > LARGEST || pi.abs() > 64 {
            return None;
        }
        Some(match radicand.root(2) {
            Some(root) => Self { factor: factor * root, pi, radicand: Exact::ONE },
            None => Self { factor, pi, radicand },
        })
    }

    pub fn rational(&self) -> Option<&Exact> {
        (self.pi == 0 && self.radicand == Exact::ONE).then_some(&self.factor)
    }

    /// The rational q for which this is q π.
    pub fn half_turns(&self) -> Option<&Exact> {
        (self.is_zero() || self.pi == 1 && self.radicand == Exact::ONE).then_some(&self.factor)
    }

    pub fn is_zero(&self) -> bool {
        self.factor.is_zero()
    }

    /// How this compares with zero.
    pub fn sign(&self) -> std::cmp::Ordering {
        self.factor.signum().cmp(&0)
    }

    pub fn to_ball(&self, bits: u32) -> Ball {
        let mut ball = Ball::from_exact(&self.factor, bits);
        if self.pi != 0 {
            ball = ball * Ball::pi(bits).powi(self.pi);
        }
        if self.radicand != Exact::ONE {
            ball = ball * Ball::from_exact(&self.radicand, bits).sqrt();
        }
        ball
    }

    pub fn neg(&self) -> Self {
        Self { factor: -&self.factor, ..self.clone() }
    }

    pub fn add(&self, other: &Self) -> Option<Self> {
        if self.is_zero() {
            return Some(other.clone());
        } else if other.is_zero() {
            return Some(self.clone());
        } else if self.pi != other.pi {
            return None;
        }
        let ratio = (&other.radicand / &self.radicand).root(2)?;
        Self::new(&self.factor + &other.factor * ratio, self.pi, self.radicand.clone())
    }

    pub fn sub(&self, other: &Self) -> Option<Self> {
        self.add(&other.neg())
    }

    pub fn max(&self, other: &Self) -> Option<Self> {
        Some(if self.sub(other)?.factor.is_negative() { other } else { self }.clone())
    }

    pub fn mul(&self, other: &Self) -> Option<Self> {
        Self::new(
            &self.factor * &other.factor,
            self.pi + other.pi,
            &self.radicand * &other.radicand,
        )
    }

    pub fn div(&self, other: &Self) -> Option<Self> {
        self.mul(&other.powi(-1)?)
    }

    fn powi(&self, power: i64) -> Option<Self> {
        let size = (self.factor.size() + self.radicand.size()).saturating_mul(power.unsigned_abs());
        if size > 4 * LARGEST || self.is_zero() && power < 0 {
            return None;
        }
        Self::new(self.factor.powi(power), self.pi * power, self.radicand.powi(power))
    }

    pub fn pow(&self, exponent: &Self) -> Option<Self> {
        if self.rational() == Some(&Exact::ONE) || self.is_zero() && exponent.factor > Exact::ZERO {
            return Some(self.clone());
        }
        let exponent = exponent.rational()?;
        let root = match exponent.denominator().to_i64()? {
            1 => self.clone(),
            2 => self.apply(Function::Sqrt)?,
            degree @ ..=1000 if !self.factor.is_negative() => {
                self.rational()?.root(degree as u64)?.into()
            }
            _ => return None,
        };
        root.powi(exponent.numerator().to_i64()?)
    }

    pub fn apply(&self, function: Function) -> Option<Self> {
        use Function::*;
        let integer = |value: i64| Self::from(Exact::from(value));
        let is = |value: i64| self.rational() == Some(&Exact::from(value));
        let right_angle = || Self::times_pi(Exact::ratio(1, 2));
        match function {
            Abs => Some(Self { factor: self.factor.abs(), ..self.clone() }),
            Sqrt if self.factor.is_negative()
                || self.pi % 2 != 0
                || self.radicand != Exact::ONE =>
            {
                None
            }
            Sqrt if self.is_zero() => Some(self.clone()),
            Sqrt => Self::new(Exact::ONE, self.pi / 2, self.factor.clone()),
            Cbrt => self.rational()?.root(3).map(Self::from),
            Exp2 => integer(2).pow(self),
            Exp10 => integer(10).pow(self),
            Log2 => self.logarithm(2, self.factor.log2_floor()?),
            Log10 => self.logarithm(10, self.factor.log10_floor()?),
            Sin => sine(self.half_turns()?),
            Cos => sine(&(self.half_turns()? + Exact::ratio(1, 2))),
            Tan => self.apply(Sin)?.div(&self.apply(Cos)?),
            Asin => self.angle(Sin),
            Acos => right_angle().sub(&self.angle(Sin)?),
            Atan => self.angle(Tan),
            Exp | Cosh | Erfc | Erfcx | J0 | I0 => self.is_zero().then(|| integer(1)),
            Expm1 | Log1p | Sinh | Tanh | Asinh | Atanh | Erf | Gelu | Silu | Erfinv | Lambertw
            | J1 | I1 => self.is_zero().then(|| integer(0)),
            Sigmoid | Ndtr => self.is_zero().then(|| Exact::ratio(1, 2).into()),
            Ndtri => (self.rational()? == &Exact::ratio(1, 2)).then(|| integer(0)),
            Softplus | Digamma => None,
            Log | Acosh => is(1).then(|| integer(0)),
            Lgamma => (is(1) || is(2)).then(|| integer(0)),
            Gamma => {
                let count = self.rational()?.to_i64().filter(|count| (1..=500).contains(count))?;
                Some((1..count).fold(Exact::ONE, |product, k| product * Exact::from(k)).into())
            }
        }
    }

    fn logarithm(&self, base: i64, floor: i64) -> Option<Self> {
        (*self.rational()? == Exact::from(base).powi(floor)).then(|| Exact::from(floor).into())
    }

    /// The angle within a quarter turn of zero at which `function` takes this value.
    fn angle(&self, function: Function) -> Option<Self> {
        if self.pi != 0 || self.factor.size() + self.radicand.size() > 24 {
            return None;
        }
        let mut angles = [0, 2, 3, 4, 6].into_iter().map(|twelfths| {
            Self::times_pi(Exact::ratio(twelfths * i64::from(self.factor.signum()), 12))
        });
        angles.find(|angle| {
            angle.apply(function).and_then(|value| value.sub(self)).is_some_and(|gap| gap.is_zero())
        })
    }

    /// Whether `function` has a pole, a kink or a branch point here.
    pub fn is_singularity_of(&self, function: Function) -> bool {
        use Function::*;
        let holds = |test: fn(&Exact) -> bool| self.rational().is_some_and(test);
        match function {
            Sqrt | Cbrt | Abs | Log | Log2 | Log10 => self.is_zero(),
            Log1p => holds(|x| -x == Exact::ONE),
            Asin | Acos | Acosh | Atanh | Erfinv => holds(|x| x.abs() == Exact::ONE),
            Ndtri => holds(|x| x.is_zero() || *x == Exact::ONE),
            Gamma | Lgamma | Digamma => holds(|x| x.is_integer() && x.signum() <= 0),
            Tan => self.apply(Cos).is_some_and(|cosine| cosine.is_zero()),
            _ => false,
        }
    }
}

/// sin(π `half_turns`) at the multiples of 30° and 45°.
fn sine(half_turns: &Exact) -> Option<Symbolic> {
    let reduced = half_turns - half_turns.scaled(-1).floor().scaled(1);
    let twelfths = (reduced * Exact::from(12)).to_i64()?;
    let half = Exact::ratio(if twelfths < 12 { 1 } else { -1 }, 2);
    match (twelfths % 12).min(12 - twelfths % 12) {
        0 => Some(Exact::ZERO.into()),
        folded @ 2..=4 => Symbolic::new(half, 0, Exact::from(folded - 1)),
        6 => Some(half.scaled(1).into()),
        _ => None,
    }
}
