//! exp(rate x) = 2^k 2^(j/N) exp(rate r), where x = (k N + j) ln 2 / (N rate) + r (Cody and Waite;
//! with a table of N entries, Tang).

use std::f64::consts::LN_2;

use super::{Care, Core, Kernel, Kit, Pair};
use crate::real::Double;
use crate::routine::Value;

/// The factor 2^k.
#[derive(Clone, Copy)]
pub(in crate::build) struct Power {
    /// An unsigned integer whose low bits are those of k plus the exponent's bias.
    pub biased: Value,
    /// Its value when that sum is zero.
    origin: i128,
    /// Bounds on k.
    range: [f64; 2],
}

/// An argument less a whole number of steps.
#[derive(Clone, Copy)]
pub(in crate::build) struct Reduced {
    pub r: Pair,
    pub power: Power,
    /// What r is multiplied by in the exponent, and a bound on that product.
    rate: Double,
    pub reach: f64,
    /// An unsigned integer whose low bits are those of N times the biased k, plus j.
    pub count: Value,
    /// The size of the table, and j.
    table: Option<(u32, Value)>,
}

impl Kit<'_> {
    /// Reduces an `x` that lies in `range`, for a table of `size` entries.
    pub fn reduce_exponent(&self, x: Pair, rate: Double, range: [f64; 2], size: u32) -> Reduced {
        let (b, x) = (self.b, self.normal(x));
        let step = self.value("log(2)").over(rate * f64::from(size).into());
        let counts = range.map(|end| end / step.high);
        let most = counts[0].abs().max(counts[1].abs()) + 1.0;

        self.say(if size == 1 {
            "reduction by powers of two".into()
        } else {
            format!("reduction by a table of {size} powers")
        });
        b.note(match size {
            1 => "The result is 2^n times that at r, where x = n*STEP + r and |r| <= STEP/2.".into(),
            _ => format!("The result is 2^(n/{size}) times that at r, where x = n*STEP + r and |r| <= STEP/2."),
        });
        let rounder =
            self.named("ROUNDER", self.rounder() + (self.ty.bias() * i64::from(size)) as f64);
        let shifted = match step.high {
            1.0 => b.add(x.high, rounder),
            _ => self.mul_add(x.high, self.named("PER_STEP", 1.0 / step.high), rounder),
        };
        let shifted = b.name("shifted", shifted);
        let n = b.name("n", b.sub(shifted, rounder));

        // The first part of the step is short enough that n times it is exact, unless that is fused.
        let [whole, rest] = self.halves(step);
        let slip = most
            * (rate.high
                * if self.fma || rest == 0.0 { rest } else { 2.0 * whole * self.roundoff() })
            .abs();
        let is_enough = slip <= self.tolerance / 4.0 && !self.is_careful() || slip == 0.0;
        let digits = self.digits() - if self.fma { 0 } else { libm::ilogb(most) + 1 };
        let [high, low] = if is_enough { [whole, 0.0] } else { self.shortened(step, digits) };
        let less = |name: &str, part: f64, from: Value| match part {
            1.0 => b.sub(from, n),
            _ if self.fma => b.fma(n, self.named(&format!("MINUS_{name}"), -part), from),
            _ => b.sub(from, b.mul(n, self.named(name, part))),
        };
        let first = b.name("r", less("STEP", high, x.high));
        let r = match x.low {
            None if low == 0.0 => first.into(),
            None if !self.is_careful() || size > 1 => {
                b.name("r", less("STEP_LOW", low, first)).into()
            }
            None => {
                Pair::loose(first, b.name("r_low", b.mul(n, self.named("MINUS_STEP_LOW", -low))))
            }
            Some(own) if low == 0.0 => Pair::loose(first, own),
            Some(own) => Pair::loose(first, b.name("r_low", less("STEP_LOW", low, own))),
        };

        let (bits, places) = (self.bits(shifted), size.ilog2());
        let range = [counts[0].min(counts[1]), counts[0].max(counts[1])]
            .map(|n| (n.round() / f64::from(size)).floor());
        let power = Power {
            biased: b.shr(bits, places),
            origin: self.bits_of(self.rounder()) >> places,
            range,
        };
        // The count may be one off where x is within a few roundings of halfway.
        let reach = LN_2 / f64::from(size) * (0.5001 + 4.0 * most * self.roundoff());
        let table =
            (size > 1).then(|| (size, b.name("j", b.and(bits, self.word((size - 1).into())))));
        let r = if size > 1 { self.sum(r).into() } else { r };
        let in_nats = self.is_careful() && size == 1 && rate != 1.0.into();
        let (r, rate) = if in_nats {
            (self.mul(r, self.constant("RATE", rate)), 1.0.into())
        } else {
            (r, rate)
        };
        Reduced { r, power, rate, reach: (reach * 1e4).ceil() / 1e4, count: bits, table }
    }

    /// `(exp(rate r) - 1) / r`, good to the tolerance of the formula `against`, in which E stands
    /// for `rate r`.
    fn slope(&self, reduced: &Reduced, against: &str) -> Option<Value> {
        let exponent = format!("(({})*x)", reduced.rate.to_exact());
        let reach = reduced.reach / reduced.rate.high.abs();
        let kernel = Kernel {
            formula: &format!("expm1{exponent}/x"),
            weight: &format!("x/{}", against.replace('E', &exponent)),
            range: [-reach, reach],
        };
        self.kernel(kernel, self.sum(reduced.r), |terms| terms)
    }

    /// `exp(rate r) - 1`, with no table. It keeps its own relative accuracy if it `stands_alone`.
    pub fn exponential_excess(&self, reduced: &Reduced, stands_alone: bool) -> Option<Pair> {
        let (b, r, range) = (self.b, reduced.r, [-reduced.reach, reduced.reach]);
        let against = if stands_alone { "expm1(x)" } else { "exp(x)" };
        if self.care == Care::Doubled {
            // e^r - 1 = r + r²/2 + r³ P(r), whose slope is near 1 + r.
            let r = self.normal(r);
            let half = self.mul(r.high.into(), b.mul(r.high, self.number(0.5)).into());
            let kernel = Kernel {
                formula: "2*(expm1(x)-x-x^2/2)/x^3",
                weight: &format!("x^3/2/{against}"),
                range,
            };
            let small =
                self.gathered([r.low.map(|low| self.mul_add(low, r.high, low)), half.low])?;
            let tail = self.mul_add(
                b.mul(half.high, r.high),
                self.kernel(kernel, r.high, |terms| terms + 2)?,
                small,
            );
            return Some(self.add_small(r.high.into(), Pair::loose(half.high, tail)));
        } else if !self.is_careful()
            && (reduced.rate != 1.0.into() || self.tolerance > 64.0 * self.roundoff())
        {
            return Some(
                b.mul(self.sum(r), self.slope(reduced, &against.replace("(x)", "E"))?).into(),
            );
        }
        let whole = b.name("r", self.sum(r));
        let kernel =
            Kernel { formula: "(expm1(x)-x)/x^2", weight: &format!("x^2/{against}"), range };
        let (square, p) = (b.mul(whole, whole), self.kernel(kernel, whole, |terms| terms + 1)?);
        Some(match r.low {
            _ if !self.is_careful() => self.mul_add(square, p, whole).into(),
            Some(low) => Pair::loose(r.high, self.mul_add(square, p, low)),
            None => Pair::loose(r.high, b.mul(square, p)),
        })
    }

    /// The exponential but for its power of two.
    pub fn exponential_digits(&self, reduced: &Reduced) -> Option<Pair> {
        let (b, one) = (self.b, self.number(1.0));
        let Some((size, index)) = reduced.table else {
            return Some(match self.care {
                Care::Plain => {
                    self.mul_add(self.sum(reduced.r), self.slope(reduced, "expE")?, one).into()
                }
                _ => self.add_small(one.into(), self.exponential_excess(reduced, false)?),
            });
        };
        let entries = self.powers(size);
        let entry =
            b.name("entry", self.table("POWERS", entries.iter().map(|entry| entry[0]), index));
        let (r, slope) = (self.sum(reduced.r), self.slope(reduced, "expE")?);
        Some(match self.care {
            Care::Plain => self.mul_add(entry, b.mul(r, slope), entry).into(),
            _ => {
                Pair::loose(entry, b.mul(entry, self.mul_add(r, slope, self.slip(&entries, index))))
            }
        })
    }

    /// The exponential as entry (1 + excess), with the excess good to the tolerance of the formula
    /// `against`. An entry is scaled by adding a count to its exponent field, and is stored less
    /// what the low bits of that count add.
    pub fn entry_and_excess(
        &self,
        reduced: &Reduced,
        against: &str,
    ) -> Option<(impl Fn(Value) -> Value, Value)> {
        let (b, (size, index)) = (self.b, reduced.table?);
        let (words, shift) = (self.bits_type(false), self.ty.fraction_bits() - size.ilog2());
        let entries = self.powers(size);
        let stored = |(entry, j): (&[f64; 2], i128)| {
            words.wrap(self.bits_of(entry[0]) - self.bits_of(1.0) - (j << shift))
        };
        let table = b.table("POWERS", words, entries.iter().zip(0..).map(stored).collect());
        let stored = b.name("stored", b.lookup(table, index));
        let (r, slope) = (self.sum(reduced.r), self.slope(reduced, against)?);
        let excess = match self.care {
            Care::Plain => b.mul(r, slope),
            _ => self.mul_add(r, slope, self.slip(&entries, index)),
        };
        let entry =
            move |count| b.name("entry", b.bitcast(self.ty, b.add(stored, b.shl(count, shift))));
        Some((entry, b.name("excess", excess)))
    }

    /// The whole exponential in that way. 2^k is normal in `usual`.
    pub fn exponential_by_bits(&self, reduced: &Reduced, usual: [f64; 2]) -> Option<Core> {
        let ((entry, excess), (size, index)) =
            (self.entry_and_excess(reduced, "expE")?, reduced.table?);
        let times = |count: Value| {
            let entry = entry(count);
            self.mul_add(entry, excess, entry)
        };
        let rare = (!self.is_normal(reduced.power, 0)).then(|| {
            let unscaled = self.word((self.ty.bias() * i64::from(size)).into());
            (usual, self.scaled_twice(times(self.b.add(index, unscaled)), reduced.power, 0))
        });
        Some(Core { usual: self.b.name("y", times(reduced.count)), rare })
    }

    /// 2^(j/`size`) for each j, as pairs.
    fn powers(&self, size: u32) -> Vec<[f64; 2]> {
        (0..size).map(|j| self.halves(self.value(&format!("2^({j}/{size})")))).collect()
    }

    /// The relative error of the first part of an entry.
    fn slip(&self, entries: &[[f64; 2]], index: Value) -> Value {
        self.table("SLIPS", entries.iter().map(|[high, low]| low / high), index)
    }

    /// Whether 2^(k + `shift`) is always a normal number.
    pub fn is_normal(&self, power: Power, shift: i32) -> bool {
        let (bias, [low, high]) =
            (self.ty.bias() as f64, power.range.map(|k| k + f64::from(shift)));
        low > 1.0 - bias && high < bias
    }

    /// 2^(k + `shift`), wherever that is a normal number.
    pub fn power(&self, power: Power, shift: i32) -> Value {
        let biased = if shift == 0 {
            power.biased
        } else {
            self.b.add(power.biased, self.word(shift.into()))
        };
        self.b.name("power", self.b.bitcast(self.ty, self.b.shl(biased, self.ty.fraction_bits())))
    }

    /// `y` 2^(k + `shift`) for any k, by two factors. Only the second product can round.
    pub fn scaled_twice(&self, y: Value, power: Power, shift: i32) -> Value {
        let b = self.b;
        let both = b.sub(
            power.biased,
            self.word(power.origin - i128::from(self.ty.bias()) - i128::from(shift)),
        );
        let first = b.shr(both, 1);
        let factor = |biased: Value| b.bitcast(self.ty, b.shl(biased, self.ty.fraction_bits()));
        b.note("The power of two may be beyond the format, so it comes in two halves.");
        b.name("scaled", b.mul(b.mul(y, factor(first)), factor(b.sub(both, first))))
    }

    /// `y` 2^k, where 2^k is normal for the arguments in `usual`.
    pub fn scaled(&self, y: Value, power: Power, usual: [f64; 2]) -> Core {
        let y = self.b.name("digits", y);
        let rare = (!self.is_normal(power, 0)).then(|| (usual, self.scaled_twice(y, power, 0)));
        Core { usual: self.b.name("y", self.b.mul(y, self.power(power, 0))), rare }
    }

    /// A natural exponent up to whose magnitude 2^k is normal, as is its half.
    pub fn usual_exponent(&self) -> f64 {
        ((self.ty.bias() - 3) as f64 * LN_2).floor()
    }
}
