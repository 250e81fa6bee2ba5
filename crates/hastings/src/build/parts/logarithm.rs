//! log x = e log 2 + log m, where x = 2^e m. As m straddles 1, nothing cancels beside x = 1.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use super::{Care, Kernel, Kit, Pair};
use crate::real::Double;
use crate::routine::{Type, Value};

/// The range of f = m - 1, and a bound on the square of s = f / (2 + f).
const F: [f64; 2] = [FRAC_1_SQRT_2 - 1.0001, SQRT_2 - 0.9999];
const S_SQUARED: f64 = 0.02945;

/// How log m is computed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::build) enum Form {
    /// By a polynomial in f.
    Polynomial,
    /// As 2 atanh s, which takes a division and a third of the terms.
    Quotient,
}

/// An argument taken apart.
#[derive(Clone, Copy)]
pub(in crate::build) struct Split {
    e: Value,
    f: Pair,
}

impl Kit<'_> {
    /// The bits of a positive `x` in `range`, as they would be if there were no subnormal numbers.
    pub fn normal_bits(&self, x: Value, range: [f64; 2]) -> Value {
        let (b, bits, least) = (self.b, self.bits(x), self.ty.least_normal());
        if range[0] >= least {
            return bits;
        }
        let places = self.ty.fraction_bits();
        let raised = self.bits(b.mul(x, self.number(libm::ldexp(1.0, places as i32))));
        let lowered = b.sub(raised, self.word(i128::from(places) << places));
        let is_unusual = b.name("is_unusual", self.outside(x, [least, range[1].max(least)]));
        b.note("A subnormal number is scaled up, and its exponent put right.");
        b.name("bits", b.branch(is_unusual, lowered, bits))
    }

    /// Takes apart a positive `x` in `range`.
    pub fn split_logarithm(&self, x: Pair, range: [f64; 2]) -> Split {
        let (b, places, x) = (self.b, self.ty.fraction_bits(), self.normal(x));
        let bits = self.normal_bits(x.high, range);
        self.say("reduction by the exponent");
        b.note("x = 2^e (1 + f), with sqrt(1/2) <= 1 + f < sqrt(2).");
        let above = b.name("above", b.sub(bits, self.word(self.bits_of(FRAC_1_SQRT_2))));
        let e = b.convert(Type::I32, b.shr(b.bitcast(self.bits_type(true), above), places));
        let (e, exponent) =
            (b.name("e", b.convert(self.ty, e)), b.and(above, self.word(-1 << places)));
        let f = b.name("f", b.sub(b.bitcast(self.ty, b.sub(bits, exponent)), self.number(1.0)));
        let Some(low) = x.low else { return Split { e, f: f.into() } };
        // 2^-e is subnormal for the largest x, but 4 times that is not.
        let inverse =
            |times: f64| b.bitcast(self.ty, b.sub(self.word(self.bits_of(times)), exponent));
        let low = match range[1] > self.ty.largest() / 8.0 {
            true => b.mul(b.mul(low, self.number(0.25)), inverse(4.0)),
            false => b.mul(low, inverse(1.0)),
        };
        Split { e, f: self.add_small(f.into(), low.into()) }
    }

    /// Takes apart 1 + `x`, for an x in `range`. What the sum loses is kept whatever the care.
    pub fn split_log1p(&self, x: Pair, range: [f64; 2]) -> Split {
        let (b, one, x) = (self.b, self.number(1.0), self.normal(x));
        let sum = b.name("sum", b.add(x.high, one));
        let lost = self.gathered([Some(b.sub(x.high, b.sub(sum, one))), x.low]);
        let careful = self.with(self.care.max(Care::Paired), self.tolerance);
        let range = [(1.0 + range[0]).max(self.roundoff()), 1.0 + range[1]];
        let split = careful.split_logarithm(Pair { high: sum, low: lost, is_loose: false }, range);
        self.say("reduction by the exponent");
        if self.is_careful() { split } else { Split { f: split.f.high.into(), ..split } }
    }

    /// log(1 + f), whose slope is near 1 - f.
    fn log_of_digits(&self, f: Pair, form: Form) -> Option<Pair> {
        let (b, low, f) = (self.b, f.low, f.high);
        let low = low.map(|low| b.sub(low, b.mul(low, f)));
        let plus_low = |x: Value, y: Value, also: Option<Value>| match self.gathered([low, also]) {
            Some(small) => self.mul_add(x, y, small),
            None => b.mul(x, y),
        };
        if form == Form::Polynomial && self.care < Care::Doubled {
            let kernel = Kernel { formula: "(log1p(x)-x)/x^2", weight: "x^2/log1p(x)", range: F };
            let (square, p) = (b.mul(f, f), self.kernel(kernel, f, |terms| terms + 1)?);
            return Some(if self.is_careful() {
                Pair::loose(f, plus_low(square, p, None))
            } else {
                self.mul_add(square, p, f).into()
            });
        }
        // log(1 + f) = f - f²/2 + rest
        let factor = b.mul(f, self.number(-0.5));
        let half = if self.care == Care::Doubled {
            self.mul(f.into(), factor.into())
        } else {
            b.mul(f, factor).into()
        };
        let (x, y) = match form {
            Form::Polynomial => {
                let kernel = Kernel {
                    formula: "-2*(log1p(x)-x+x^2/2)/x^3",
                    weight: "x^3/2/log1p(x)",
                    range: F,
                };
                (b.mul(half.high, f), self.kernel(kernel, f, |terms| terms + 2)?)
            }
            // 2 atanh s = 2s + s³ P(s²), and 2s = f - f²/2 + s f²/2.
            Form::Quotient => {
                self.say("a division");
                let s = b.name("s", b.div(f, b.add(f, self.number(2.0))));
                let square = b.name("s2", b.mul(s, s));
                let kernel = Kernel {
                    formula: "2*(atanh(sqrt(x))/sqrt(x)-1)/x",
                    weight: "x/2",
                    range: [0.0, S_SQUARED],
                };
                let p = self.kernel(kernel, square, |terms| 2 * terms + 1)?;
                if !self.is_careful() {
                    // f - s (f - s² P), in which the error of s is damped.
                    return Some(self.mul_add(s, self.mul_add(square, p, b.neg(f)), f).into());
                }
                (s, self.mul_add(square, p, b.neg(half.high)))
            }
        };
        Some(match self.care {
            Care::Doubled => {
                self.add_small(f.into(), Pair::loose(half.high, plus_low(x, y, half.low)))
            }
            _ => Pair::loose(f, b.add(half.high, plus_low(x, y, None))),
        })
    }

    /// The natural logarithm times `rate`.
    pub fn logarithm(&self, Split { e, f }: Split, rate: Double, form: Form) -> Option<Pair> {
        let (b, rise) = (self.b, self.value("log(2)") * rate);
        let is_one = (rise + (-1.0).into()).high.abs() < 1e-30;
        if !self.is_careful() {
            let times_rise = |plus: Value| {
                if is_one {
                    b.add(e, plus)
                } else {
                    self.mul_add(e, self.named("RISE", rise.high), plus)
                }
            };
            if form == Form::Polynomial
                && (rate != 1.0.into() || self.tolerance > 64.0 * self.roundoff())
            {
                let ratio = format!("(({})*log1p(x)/x)", rate.to_exact());
                let kernel = Kernel { formula: &ratio, weight: &format!("1/{ratio}"), range: F };
                let whole = if is_one { e } else { b.mul(e, self.named("RISE", rise.high)) };
                return Some(
                    self.mul_add(f.high, self.kernel(kernel, f.high, |terms| terms)?, whole).into(),
                );
            }
            let digits = self.mul(self.log_of_digits(f, form)?, self.constant("RATE", rate));
            return Some(times_rise(digits.high).into());
        }
        let digits = self.mul(self.log_of_digits(f, form)?, self.constant("RATE", rate));
        // The first part of the constant is short enough that e times it is exact.
        let [high, low] = self.shortened(rise, self.digits() - (self.ty.bias().ilog2() as i32 + 2));
        let whole = match is_one {
            true => e.into(),
            false => Pair::loose(
                b.mul(e, self.named("RISE", high)),
                b.mul(e, self.named("RISE_LOW", low)),
            ),
        };
        Some(self.add_small(whole, digits))
    }
}
