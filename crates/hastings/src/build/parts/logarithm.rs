//! log x = e log 2 + log m, where x = 2^e m. As m straddles 1, nothing cancels beside x = 1.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

use super::{Care, Kernel, Kit, Pair};
use crate::real::{Double, Exact};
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
        let (b, x) = (self.b, self.normal(x));
        let bits = self.normal_bits(x.high, range);
        self.say("reduction by the exponent");
        b.note("x = 2^e (1 + f), with sqrt(1/2) <= 1 + f < sqrt(2).");
        let above = b.name("above", b.sub(bits, self.word(self.bits_of(FRAC_1_SQRT_2))));
        let (e, exponent, m) = self.taken_apart(bits, above);
        let f = b.name("f", b.sub(m, self.number(1.0)));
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
        let [high, low] = self.shortened(rise, self.rise_digits());
        let whole = match is_one {
            true => e.into(),
            false => Pair::loose(
                b.mul(e, self.named("RISE", high)),
                b.mul(e, self.named("RISE_LOW", low)),
            ),
        };
        Some(self.add_small(whole, digits))
    }

    /// The logarithm of a positive `x` in `range`, times `rate`, by tables of `size` entries. For
    /// any c, log m = log(1 + r) - log c with r = m c - 1. The cell about 1 has c = 1.
    pub fn tabled_logarithm(
        &self,
        x: Value,
        range: [f64; 2],
        rate: Double,
        size: u32,
    ) -> Option<Value> {
        let (b, shift) = (self.b, self.ty.fraction_bits() - size.ilog2());
        let edge = |halves: i128| {
            (self.bits_of(FRAC_1_SQRT_2) >> shift << shift) + (halves << (shift - 1))
        };
        let bits = self.normal_bits(x, range);
        self.say(format!("reduction by the exponent and a table of {size} inverses"));
        b.note(
            "x = 2^e m, and the top bits of m choose an inverse c that makes r = m c - 1 small.",
        );
        let above = b.name("above", b.sub(bits, self.word(edge(1))));
        let (e, _, m) = self.taken_apart(bits, above);
        let index = b.name("j", b.and(b.shr(above, shift), self.word((size - 1).into())));

        // With so few bits in c, r is exact.
        let digits = if self.is_careful() { size.ilog2() as i32 + 1 } else { self.digits() };
        let mut reach = [0.0_f64; 2];
        let inverse = |j: u32| {
            let [low, middle, high] =
                [1, 2, 3].map(|n| self.ty.to_f64(edge(2 * i128::from(j) + n) as u64));
            let c = self.shortened((1.0 / middle).into(), digits)[0];
            reach = [reach[0].min(low * c - 1.0), reach[1].max(high * c - 1.0)];
            c
        };
        let inverses: Vec<f64> = (0..size).map(inverse).collect();
        let log = |&c: &f64| Some(self.value(&format!("-log({})", Exact::from_f64(c)?)) * rate);
        let logs: Vec<Double> = inverses.iter().map(log).collect::<Option<_>>()?;
        let c = self.table("INVERSES", inverses.into_iter(), index);
        let r = b.name("r", self.mul_add(m, c, self.number(-1.0)));
        let (rise, range) = (self.value("log(2)") * rate, reach.map(|end| end * 1.001));
        let plus_rise = |name: &str, rise: f64, entries: &mut dyn Iterator<Item = f64>| {
            let entry = self.table(&format!("LOGS{name}"), entries, index);
            match rise {
                0.0 => entry,
                1.0 => b.add(e, entry),
                _ => self.mul_add(e, self.named(&format!("RISE{name}"), rise), entry),
            }
        };
        if !self.is_careful() {
            let ratio = format!("(({})*log1p(x)/x)", rate.to_exact());
            let kernel = Kernel { formula: &ratio, weight: &format!("1/{ratio}"), range };
            let whole = plus_rise("", rise.high, &mut logs.iter().map(|log| log.high));
            return Some(self.mul_add(r, self.kernel(kernel, r, |terms| terms)?, whole));
        }
        // The first parts are multiples of one unit, which is large enough that their sum is exact.
        let [high, low] = match (rise + (-1.0).into()).high.abs() < 1e-30 {
            true => [1.0, 0.0],
            false => self.shortened(rise, self.rise_digits()),
        };
        let unit = libm::ldexp(1.0, libm::ilogb(high) + 1 - self.rise_digits());
        let first = |log: &Double| (log.high / unit).round() * unit;
        let high = plus_rise("", high, &mut logs.iter().map(first));
        let low =
            plus_rise("_LOW", low, &mut logs.iter().map(|log| (*log + (-first(log)).into()).high));
        let formula = format!("({})*(log1p(x)-x)/x^2", rate.to_exact());
        let kernel =
            Kernel { formula: &formula, weight: &format!("x^2/log1p(x)/{}", rate.high), range };
        let (square, p) = (b.mul(r, r), self.kernel(kernel, r, |terms| terms + 1)?);
        let first = self.mul(r.into(), self.constant("RATE", rate));
        let sum = match self.care {
            Care::Doubled => self.add_small(Pair::loose(high, low), first),
            _ => Pair::loose(high, self.gathered([first.low, Some(low)])?),
        };
        let rest = self.mul_add(square, p, sum.low?);
        Some(
            b.add(
                sum.high,
                if self.care == Care::Doubled { rest } else { b.add(first.high, rest) },
            ),
        )
    }

    /// The exponent of the float that has these `bits`, as a float and in its own field, and the
    /// rest of it. They are `above` those of the least rest.
    fn taken_apart(&self, bits: Value, above: Value) -> (Value, Value, Value) {
        let (b, places) = (self.b, self.ty.fraction_bits());
        let e = b.convert(Type::I32, b.shr(b.bitcast(self.bits_type(true), above), places));
        let (e, exponent) =
            (b.name("e", b.convert(self.ty, e)), b.and(above, self.word(-1 << places)));
        (e, exponent, b.bitcast(self.ty, b.sub(bits, exponent)))
    }

    /// The most bits of a constant whose product with any exponent is exact.
    fn rise_digits(&self) -> i32 {
        self.digits() - (self.ty.bias().ilog2() as i32 + 2)
    }
}
