//! A formula computed as it is written, each function in it by a routine of its own.

use std::rc::Rc;

use super::{
    Allowed, Core, Form, Kit, Pair, Plan, Settings, Step, Style, Subject, Target, general_plans,
};
use crate::bound::Truth;
use crate::build::{Method, cost, functions};
use crate::expr::{Expr, Operator, View};
use crate::real::{Double, Function};
use crate::routine::{Builder, Value};

/// The most operations of a formula that are followed.
const MOST_PARTS: usize = 64;
/// The highest whole power that is multiplied out.
const HIGHEST_POWER: i64 = 64;
/// The share by which the sampled range of an inner value is widened, for what the samples miss.
const MARGIN: f64 = 0.01;

pub(super) fn write(kit: &Kit, target: &Target, x: Value) -> Option<Core> {
    let mut composer = Composer { kit, x, xs: target.samples(200), known: Vec::new() };
    let y = composer.part(target.truth.formula())?;
    kit.say("the formula's own arithmetic");
    Some(kit.b.name("y", kit.sum(y)).into())
}

impl Kit<'_> {
    /// A formula of `x`, which lies in `range`, by the cheapest plan that seems accurate enough.
    pub fn inner(&self, formula: &str, x: Value, range: [f64; 2]) -> Option<Value> {
        let range = range.map(|end| self.ty.round(end));
        let make = || {
            let truth =
                Truth::new(&formula.parse().ok()?, self.digits() as u32 + 10, -self.ty.bias() - 64);
            let exact = Allowed { absolute: 0.0, relative: 0.0 };
            Some(Rc::new(Subject::new(Rc::new(truth), self.ty, range, exact, &[])))
        };
        let key = format!("{formula} on {range:?} in {}", self.ty);
        let subject = self.cache.subjects.borrow_mut().entry(key).or_insert_with(make).clone()?;
        let mut plans = functions::plans(&subject);
        plans.extend(general_plans(&subject));
        plans.retain(|plan| self.allows_tables || plan.method != Method::Table);
        plans.sort_by_key(|plan| plan.is_slow);
        let mut best: Option<(f64, &Plan)> = None;
        for plan in &plans {
            let budget = best.map_or(self.budget, |(cost, _)| cost);
            if let Some(cost) = self.trial(&subject, plan, budget).filter(|&cost| cost < budget) {
                best = Some((cost, plan));
            }
        }
        self.design(&subject, best?.1, Style::default(), x)
    }

    /// The cost of a plan by itself, if it is accurate on some samples.
    fn trial(&self, subject: &Subject, plan: &Plan, budget: f64) -> Option<f64> {
        plan.cares.contains(&self.care).then_some(())?;
        let (b, x) = Builder::new(self.ty);
        let y = Kit::new(&b, Settings { budget, ..self.settings }, self.cache).design(
            subject,
            plan,
            Style::default(),
            x,
        )?;
        let program = b.finish(&[y]).ok()?;
        let allowed =
            2.0 * self.tolerance + self.roundoff() * if self.is_careful() { 2.5 } else { 10.0 };
        let is_near = |x: f64| {
            let found =
                program.run(self.ty.nearest(x)).map_or(f64::NAN, |bits| self.ty.to_f64(bits[0]));
            let truth = subject.whole.truth.sample(x).to_f64();
            (found - truth).abs() <= allowed * truth.abs().max(self.ty.least_normal())
                || !truth.is_finite()
        };
        subject
            .whole
            .samples(24)
            .into_iter()
            .all(is_near)
            .then(|| cost::formula_cost(&program, false, self.tables))
    }
}

#[derive(Clone)]
struct Composer<'a> {
    kit: &'a Kit<'a>,
    x: Value,
    /// Arguments, in order, from which the range of each part is judged.
    xs: Vec<f64>,
    known: Vec<(Expr, Pair)>,
}

fn value(constant: &Expr) -> Double {
    Double::from(&constant.value(128))
}

/// A formula as a constant times the rest.
fn factored(formula: &Expr) -> (Double, Expr) {
    let times = |factor: Double, rest: &Expr| {
        let (inner, rest) = factored(rest);
        (factor * inner, rest)
    };
    match formula.view() {
        View::Neg(a) => times((-1.0).into(), &a),
        View::Binary(Operator::Mul, a, b) if a.is_constant() => times(value(&a), &b),
        View::Binary(Operator::Mul, a, b) if b.is_constant() => times(value(&b), &a),
        View::Binary(Operator::Div, a, b) if b.is_constant() => {
            times(Double::from(1.0).over(value(&b)), &a)
        }
        _ => (1.0.into(), formula.clone()),
    }
}

impl Composer<'_> {
    fn values(&self, formula: &Expr) -> impl Iterator<Item = f64> {
        self.xs.iter().map(|&x| formula.eval_f64(x)).filter(|y| !y.is_nan())
    }

    /// The range of some values, widened a little but not across zero.
    fn range_of(&self, values: impl Iterator<Item = f64>) -> [f64; 2] {
        let largest = self.kit.ty.largest();
        let [low, high] =
            values.fold([largest, -largest], |[low, high], y| [low.min(y), high.max(y)]);
        let [low, high] = [low, high].map(|end| end.clamp(-largest, largest));
        let margin = (high / 2.0 - low / 2.0) * MARGIN;
        let low =
            if low >= 0.0 { (low - margin).max(low / 2.0) } else { (low - margin).max(-largest) };
        [
            low,
            if high <= 0.0 {
                (high + margin).min(high / 2.0)
            } else {
                (high + margin).min(largest)
            },
        ]
    }

    fn range(&self, formula: &Expr) -> [f64; 2] {
        match formula.view() {
            View::X => [self.xs[0], self.xs[self.xs.len() - 1]],
            _ => self.range_of(self.values(formula)),
        }
    }

    fn part(&mut self, formula: &Expr) -> Option<Pair> {
        if let Some((_, known)) = self.known.iter().find(|(known, _)| known == formula) {
            return Some(*known);
        }
        (self.known.len() < MOST_PARTS && !self.xs.is_empty()).then_some(())?;
        let (kit, b) = (self.kit, self.kit.b);
        let (factor, rest) = factored(formula);
        let pair = match formula.view() {
            View::X => self.x.into(),
            View::Constant => kit.constant("C", value(formula)),
            View::Neg(a) => kit.neg(self.part(&a)?),
            _ if rest != *formula => match rest.view() {
                View::Call(function @ (Function::Log | Function::Log2 | Function::Log10), a) => {
                    self.logarithm(&a, factor.over(kit.value(base_logarithm(function))))?
                }
                _ => kit.mul(self.part(&rest)?, kit.constant("C", factor)),
            },
            View::Binary(Operator::Add, left, right) => self.sum(&left, &right, 1.0)?,
            View::Binary(Operator::Sub, left, right) => self.sum(&left, &right, -1.0)?,
            View::Binary(Operator::Mul, left, right) => {
                kit.mul(self.part(&left)?, self.part(&right)?)
            }
            View::Binary(Operator::Div, left, right) => {
                kit.div(self.part(&left)?, self.part(&right)?)
            }
            View::Binary(Operator::Max, left, right) => {
                let (left, right) = (kit.normal(self.part(&left)?), kit.normal(self.part(&right)?));
                match left.low.or(right.low) {
                    None if kit.literal(right.high).is_some() => {
                        b.max(right.high, left.high).into()
                    }
                    None => b.max(left.high, right.high).into(),
                    Some(_) => kit.select(b.less(left.high, right.high), right, left),
                }
            }
            View::Binary(Operator::Pow, base, exponent) => self.power(&base, &exponent)?,
            View::Powi(base, power) if power.abs() <= HIGHEST_POWER => {
                self.whole_power(&base, power)?
            }
            View::Call(function, a) => self.call(function, &a)?,
            View::Choice { gap, holds, then, otherwise } => {
                self.choice(&gap, holds, [&then, &otherwise])?
            }
            View::Powi(..) | View::Defined => return None,
        };
        self.known.push((formula.clone(), pair));
        Some(pair)
    }

    /// `left` plus `sign` times `right`.
    fn sum(&mut self, left: &Expr, right: &Expr, sign: f64) -> Option<Pair> {
        let (kit, a, b) = (self.kit, self.part(left)?, self.part(right)?);
        let pairs: Vec<_> =
            self.xs.iter().map(|&x| (left.eval_f64(x), sign * right.eval_f64(x))).collect();
        let signed = |b: Pair| if sign < 0.0 { kit.neg(b) } else { b };
        let sum = if !kit.is_careful() || pairs.iter().all(|(a, b)| a.abs() >= b.abs()) {
            if sign < 0.0 { kit.sub_small(a, b) } else { kit.add_small(a, b) }
        } else if pairs.iter().all(|(a, b)| a.abs() <= b.abs()) {
            kit.add_small(signed(b), a)
        } else {
            kit.add(a, signed(b))
        };
        // Where the first parts cancel, the second may be the larger.
        let cancels =
            a.low.or(b.low).is_some() && pairs.iter().any(|(a, b)| (a + b).abs() < a.abs() / 4.0);
        Some(if let (true, Some(low)) = (cancels, sum.low) {
            kit.add(sum.high.into(), low.into())
        } else {
            sum
        })
    }

    fn whole_power(&mut self, base: &Expr, power: i64) -> Option<Pair> {
        let (kit, base, one) = (self.kit, self.part(base)?, Pair::from(self.kit.number(1.0)));
        let base = kit.normal(base);
        let bits = (0..power.unsigned_abs().checked_ilog2().map_or(0, |top| top + 1)).rev();
        let product = bits.fold(one, |product, bit| {
            let square = kit.mul(product, product);
            if power.abs() >> bit & 1 == 1 { kit.mul(square, base) } else { square }
        });
        Some(if power < 0 { kit.div(one, product) } else { product })
    }

    /// exp(`rate` t), for a t in `range`.
    fn exponential(&self, mut t: Pair, rate: Double, mut range: [f64; 2]) -> Option<Pair> {
        let (kit, b) = (self.kit, self.kit.b);
        // Beyond this the result is zero or infinite in any case.
        let limit = kit.ty.round(1.25 * kit.usual_exponent() / rate.high.abs());
        if range[0] < -limit || range[1] > limit {
            t = kit.normal(t);
            let held = b.name("held", b.min(kit.number(limit), b.max(kit.number(-limit), t.high)));
            let low = t.low.map(|low| b.select(b.equal(held, t.high), low, kit.number(0.0)));
            (t, range) = (Pair { high: held, low, ..t }, range.map(|end| end.clamp(-limit, limit)));
        }
        let reduced = kit.reduce_exponent(t, rate, range, 1);
        let digits = kit.exponential_digits(&reduced)?;
        if kit.is_normal(reduced.power, 0) {
            return Some(kit.scale(digits, kit.power(reduced.power, 0)));
        }
        let digits = kit.normal(digits);
        let scaled = |part: Value| kit.scaled_twice(part, reduced.power, 0);
        Some(Pair { high: scaled(digits.high), low: digits.low.map(scaled), is_loose: false })
    }

    fn form(&self) -> Form {
        if self.kit.tolerance < 1e-6 { Form::Quotient } else { Form::Polynomial }
    }

    /// The natural logarithm of `a`, times `rate`.
    fn logarithm(&mut self, a: &Expr, rate: Double) -> Option<Pair> {
        let (kit, range) = (self.kit, self.range(a));
        kit.logarithm(kit.split_logarithm(self.part(a)?, range), rate, self.form())
    }

    /// b^e = 2^(e log2 b)
    fn power(&mut self, base: &Expr, exponent: &Expr) -> Option<Pair> {
        let (kit, b, ln_2) = (self.kit, self.kit.b, self.kit.value("log(2)"));
        if base.is_constant() {
            let (factor, rest) = factored(exponent);
            let (rate, t) = (factor * Double::from(&base.value(128).ln()), self.part(&rest)?);
            return self.exponential(t, rate, self.range(&rest));
        }
        let least = kit.ty.to_f64(1);
        let logs =
            self.xs.iter().map(|&x| exponent.eval_f64(x) * libm::log2(base.eval_f64(x).max(least)));
        let range = self.range_of(logs.filter(|y| !y.is_nan()));
        let t = match exponent.is_constant() {
            true => self.logarithm(base, value(exponent).over(ln_2))?,
            false => {
                kit.mul(self.logarithm(base, Double::from(1.0).over(ln_2))?, self.part(exponent)?)
            }
        };
        let y = self.exponential(t, ln_2, range)?;
        if self.values(base).all(|y| y > 0.0) {
            return Some(y);
        }
        let is_zero = b.less_equal(kit.normal(self.part(base)?).high, kit.number(0.0));
        Some(kit.select(is_zero, kit.number(0.0).into(), y))
    }

    fn call(&mut self, function: Function, a: &Expr) -> Option<Pair> {
        let (kit, range) = (self.kit, self.range(a));
        let reach = range[1].max(-range[0]);
        match function {
            Function::Exp | Function::Exp2 | Function::Exp10 => {
                let (factor, rest) = factored(a);
                let t = self.part(&rest)?;
                self.exponential(t, factor * kit.value(base_logarithm(function)), self.range(&rest))
            }
            Function::Log | Function::Log2 | Function::Log10 => {
                self.logarithm(a, Double::from(1.0).over(kit.value(base_logarithm(function))))
            }
            Function::Log1p => {
                kit.logarithm(kit.split_log1p(self.part(a)?, range), 1.0.into(), self.form())
            }
            Function::Expm1 if reach < kit.usual_exponent() => {
                functions::expm1(kit, self.part(a)?, 1.0, range)
            }
            Function::Sqrt => Some(kit.sqrt(self.part(a)?)),
            Function::Abs => {
                let a = kit.normal(self.part(a)?);
                Some(if a.low.is_none() {
                    kit.b.abs(a.high).into()
                } else {
                    kit.scale(a, kit.b.copysign(kit.number(1.0), a.high))
                })
            }
            Function::Sin | Function::Cos if reach > 1.6 => {
                let (r, count) =
                    kit.reduce_turns(self.part(a)?, reach, Step::half(function == Function::Cos))?;
                kit.sine(r, count)
            }
            Function::Tan => {
                let (r, count) = kit.reduce_turns(self.part(a)?, reach, Step::QUARTER)?;
                kit.tangent(r, count)
            }
            _ => {
                let (name, _) = Function::NAMED.iter().find(|(_, named)| *named == function)?;
                let domain = crate::function::Facts::named(name)
                    .map_or([f64::MIN, f64::MAX], |facts| facts.domain);
                let range = range.map(|end| end.clamp(domain[0], domain[1]));
                Some(kit.inner(&format!("{name}(x)"), kit.sum(self.part(a)?), range)?.into())
            }
        }
    }

    /// Whether a gap is below zero and whether it is above. A constant term goes to the other side,
    /// where a float next to it tells the same arguments apart as it does.
    fn signs(&mut self, gap: &Expr) -> Option<[Value; 2]> {
        let (kit, b) = (self.kit, self.kit.b);
        let (variable, limit, is_mirrored) = match gap.view() {
            View::Binary(Operator::Sub, a, c) if c.is_constant() => (a, value(&c), false),
            View::Binary(Operator::Sub, c, a) if c.is_constant() => (a, value(&c), true),
            View::Binary(Operator::Add, a, c) | View::Binary(Operator::Add, c, a)
                if c.is_constant() =>
            {
                (a, -value(&c), false)
            }
            _ => (gap.clone(), Double::default(), false),
        };
        let (v, [near, rest]) = (kit.sum(self.part(&variable)?), kit.halves(limit));
        let limit = kit.number(near);
        let below = if rest > 0.0 { b.less_equal(v, limit) } else { b.less(v, limit) };
        let above = if rest < 0.0 { b.less_equal(limit, v) } else { b.less(limit, v) };
        Some(if is_mirrored { [above, below] } else { [below, above] })
    }

    fn choice(&mut self, gap: &Expr, holds: [bool; 3], arms: [&Expr; 2]) -> Option<Pair> {
        let (kit, b) = (self.kit, self.kit.b);
        let is_chosen = |x: f64| {
            holds[(gap.eval_f64(x).partial_cmp(&0.0).map_or(0, |sign| sign as i32) + 1) as usize]
        };
        // Each arm is judged by the arguments that choose it, right up to the joins.
        let mut xs = self.xs.clone();
        for pair in self.xs.windows(2).filter(|pair| is_chosen(pair[0]) != is_chosen(pair[1])) {
            let (mut near, mut far) = (kit.ty.ordinal(pair[0]), kit.ty.ordinal(pair[1]));
            while near.abs_diff(far) > 1 {
                let between = near.midpoint(far);
                *(if is_chosen(kit.ty.at_ordinal(between)) == is_chosen(pair[0]) {
                    &mut near
                } else {
                    &mut far
                }) = between;
            }
            xs.extend([near, far].map(|ordinal| kit.ty.at_ordinal(ordinal)));
        }
        xs.sort_by(f64::total_cmp);
        let [then, otherwise] = [true, false].map(|chosen| {
            let xs = xs.iter().copied().filter(|&x| is_chosen(x) == chosen).collect();
            Composer { xs, ..self.clone() }
        });
        let arm = |mut composer: Composer, n: usize| composer.part(arms[n]);
        if then.xs.is_empty() || otherwise.xs.is_empty() {
            return if then.xs.is_empty() { arm(otherwise, 1) } else { arm(then, 0) };
        }
        let [below, above] = self.signs(gap)?;
        let differs = match (holds[0] != holds[1], holds[2] != holds[1]) {
            (true, true) => b.or(below, above),
            (true, false) => below,
            _ => above,
        };
        let (then, otherwise) = (arm(then, 0)?, arm(otherwise, 1)?);
        Some(if holds[1] {
            kit.select(differs, otherwise, then)
        } else {
            kit.select(differs, then, otherwise)
        })
    }
}

/// The natural logarithm of the base of an exponential or a logarithm.
fn base_logarithm(function: Function) -> &'static str {
    match function {
        Function::Exp2 | Function::Log2 => "log(2)",
        Function::Exp10 | Function::Log10 => "log(10)",
        _ => "1",
    }
}
