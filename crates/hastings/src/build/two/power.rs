//! pow(x, y) = 2^(y log2 x). The product's absolute error is the result's relative error, so the
//! logarithm needs as many more bits as the exponent has.
//!
//! The prover cuts the program at the steps that [`cut`] names.

use std::cell::RefCell;
use std::collections::HashMap;
use std::f64::consts::LN_2;

use super::{Draft, Setup};
use crate::build::parts::{Care, Kernel, Kit, Pair};
use crate::routine::{Op, TableId, Type, Value};

/// x = 2^e m, where m is from this to twice this. It is near √½, and begins a row of the tables.
const LEAST: f64 = 181.0 / 256.0;
/// The base-2 logarithm of the size of each table.
const INDEX_BITS: u32 = 7;
const ROWS: i32 = 1 << INDEX_BITS;
/// A bound on ((m - 1)/(m + 1))².
const S_SQUARED: f64 = 0.029456;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Form {
    /// The logarithm is a polynomial in m - 1.
    Polynomial,
    /// It is one in (m - 1)/(m + 1).
    Quotient,
    /// The logarithm and the exponential each have tables.
    Table,
}

impl Form {
    pub const ALL: [Self; 3] = [Self::Polynomial, Self::Quotient, Self::Table];

    pub fn name(self) -> &'static str {
        ["polynomial", "quotient", "table"][self as usize]
    }
}

/// How much of the logarithm is carried as a pair of floats.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Depth {
    None,
    /// The first term of its series.
    First,
    /// The second too.
    Second,
    /// The second's coefficient too.
    Coefficient,
    /// The third term too, but for its own coefficient.
    Third,
}

/// What makes one way of computing a power.
#[derive(Clone, Copy, Debug)]
pub(super) struct Recipe {
    form: Form,
    depth: Depth,
    /// How many steps of the exponential keep their rounding errors.
    care: Care,
    /// The relative errors that the two polynomials may cause in the result.
    tolerances: [f64; 2],
}

/// Writes one arm of the program.
struct Arm<'a> {
    kit: &'a Kit<'a>,
    setup: &'a Setup<'a>,
    recipe: Recipe,
    is_rare: bool,
    /// Both arms read the same tables.
    tables: &'a RefCell<HashMap<&'static str, TableId>>,
}

/// a b + c, where the product is small beside c, and the error of that.
fn fused(kit: &Kit, a: Value, b: Value, c: Value) -> [Value; 2] {
    let high = kit.mul_add(a, b, c);
    match kit.fma {
        true => [high, kit.b.fma(a, b, kit.b.sub(c, high))],
        false => [high, kit.product_less(a, b, kit.b.sub(high, c))],
    }
}

/// The least m of a row, and a number near 1/m that is so short that m times it, less 1, is a float.
fn row(index: i32) -> [f64; 2] {
    // Rows are in order of m, and are told apart by the leading bits of its fraction.
    let index = (index + (2.0 * LEAST * f64::from(ROWS)) as i32) % ROWS;
    let start = 1.0 + f64::from(index) / f64::from(ROWS);
    let middle = start + 0.5 / f64::from(ROWS);
    let inverse = (f64::from(2 * ROWS) / middle).round() / f64::from(2 * ROWS);
    match index {
        0 => [1.0, 1.0],
        _ if index == ROWS - 1 => [start / 2.0, 1.0],
        _ if start < 2.0 * LEAST => [start, inverse],
        _ => [start / 2.0, 2.0 * inverse],
    }
}

impl Arm<'_> {
    /// Names a step at which the prover is to cut.
    fn cut(&self, name: &str, value: Value) -> Value {
        self.kit.b.name(&format!("{}{name}", if self.is_rare { "rare_" } else { "" }), value)
    }

    /// The greatest |y log2 x| that the arm serves.
    fn reach(&self) -> f64 {
        let ty = self.setup.ty;
        (ty.bias() + if self.is_rare { i64::from(ty.fraction_bits()) + 4 } else { -3 }) as f64
    }

    fn lookup(&self, name: &'static str, entry: impl Fn(i32) -> f64, index: Value) -> Value {
        let (b, ty) = (self.kit.b, self.kit.ty);
        let make = || b.table(name, ty, (0..ROWS).map(|n| ty.nearest(entry(n))).collect());
        b.lookup(*self.tables.borrow_mut().entry(name).or_insert_with(make), index)
    }

    /// The coefficients of the logarithm's polynomial, or else of the exponential's.
    fn fit(&self, is_log: bool, kernel: Kernel, pairs: usize) -> Option<Vec<Pair>> {
        let [log, exp] = self.recipe.tolerances;
        let (name, tolerance) =
            if is_log { ("L", log / (self.reach() * LN_2)) } else { ("E", exp) };
        let coefficients = self.kit.fit(name, kernel, tolerance, pairs)?;
        if !self.is_rare {
            let part = if is_log { "logarithm" } else { "exponential" };
            self.kit
                .say(format!("a polynomial of degree {} in the {part}", coefficients.len() - 1));
        }
        Some(coefficients)
    }

    fn polynomial(&self, is_log: bool, kernel: Kernel, z: Value) -> Option<Value> {
        self.kit.horner(z, &self.fit(is_log, kernel, 0)?)
    }

    /// e, m, and how many floats m is above the least. Only the rare arm takes a subnormal number.
    fn split(&self, x: Value) -> [Value; 3] {
        let (kit, b, places) = (self.kit, self.kit.b, self.kit.ty.fraction_bits());
        let whole = libm::ldexp(1.0, places as i32);
        let is_small = (self.is_rare && self.setup.ty.to_f64(1) < kit.ty.least_normal())
            .then(|| b.name("is_subnormal", b.less(x, kit.number(kit.ty.least_normal()))));
        let x = is_small.map_or(x, |is_small| b.select(is_small, b.mul(x, kit.number(whole)), x));
        b.note("|x| = 2^e m, with 0.707 < m < 1.415.");
        let (bits, least) = (kit.bits(x), kit.bits_of(LEAST));
        let (e, above) = if self.recipe.form == Form::Table {
            let above = b.bitcast(kit.bits_type(true), b.sub(bits, kit.word(least)));
            let e = b.convert(Type::I32, b.shr(b.name("above", above), places));
            (b.convert(kit.ty, e), above)
        } else {
            // Many vector units cannot shift a long signed integer, nor convert one.
            let above = b.name("above", b.add(bits, kit.word(kit.bits_of(1.0) - least)));
            let field = b.or(b.shr(above, places), kit.word(kit.bits_of(whole)));
            (b.sub(b.bitcast(kit.ty, field), kit.number(whole + kit.ty.bias() as f64)), above)
        };
        let fraction = b.and(above, b.int(b.type_of(above), (1 << places) - 1));
        let offset = b.name("offset", b.bitcast(kit.bits_type(false), fraction));
        let digits = b.add(offset, kit.word(least));
        let raised = |is_small| b.select(is_small, kit.number(places.into()), kit.number(0.0));
        let e = is_small.map_or(e, |is_small| b.sub(e, raised(is_small)));
        [self.cut("e", e), self.cut("m", b.bitcast(kit.ty, digits)), offset]
    }

    /// With w = (m - 1)/(K (m + 1)) and K = ln 2 / 2, log2 m = atanh(K w)/K = w + w³ Q(w²).
    fn by_quotient(&self, m: Value) -> Option<Pair> {
        let (kit, b, depth) = (self.kit, self.kit.b, self.recipe.depth);
        let f = b.name("f", b.sub(m, kit.number(1.0)));
        if depth == Depth::None {
            let s = b.name("s", b.div(f, b.add(m, kit.number(1.0))));
            let formula = "(2*atanh(sqrt(x))/sqrt(x)/log(2))";
            let kernel =
                Kernel { formula, weight: &format!("1/{formula}"), range: [0.0, S_SQUARED] };
            return Some(
                b.mul(s, self.polynomial(true, kernel, b.name("s2", b.mul(s, s)))?).into(),
            );
        }
        let [k, k_low] = kit.halves(kit.value("log(2)/2"));
        let [below, lost] = fused(kit, f, kit.named("K", k), kit.number(2.0 * k));
        let low = Some(kit.mul_add(below, kit.named("K_SLIP", k_low / k), lost));
        let w = kit.div(f.into(), Pair { high: b.name("below", below), low, is_loose: false });
        let (high, low) = (b.name("w", w.high), b.name("w_low", w.low?));
        let formula = "(atanh(log(2)/2*sqrt(x))/(log(2)/2*sqrt(x))-1)/x";
        let kernel = Kernel { formula, weight: "x", range: [0.0, 4.0 * S_SQUARED / (LN_2 * LN_2)] };
        let square = b.name("w2", b.mul(high, high));
        let cube = b.name("w3", b.mul(square, high));
        if depth == Depth::First {
            let [sum, lost] = fused(kit, cube, self.polynomial(true, kernel, square)?, high);
            let slope = kit.mul_add(square, kit.number(k * k), kit.number(1.0));
            return Some(Pair {
                high: sum,
                low: Some(kit.mul_add(low, slope, lost)),
                is_loose: false,
            });
        }
        // (w + d)² is w² + 2 w d, and (w + d)³ is w³ + 3 w² d, to first order.
        let square_lost = kit.product_less(high, high, square);
        let square_low = kit.mul_add(b.add(high, high), low, square_lost);
        let cube_low = kit.mul_add(square, low, kit.product_less(square, high, cube));
        let cube_low = kit.mul_add(square_low, high, cube_low);
        let coefficients = self.fit(true, kernel, usize::from(depth > Depth::Second))?;
        let (first, rest) = coefficients.split_first()?;
        let rest = kit.horner(square, rest)?;
        let first_low = first.low.unwrap_or_else(|| kit.number(0.0));
        let (q, q_low) = match depth {
            Depth::Second => (kit.mul_add(square, rest, first.high), None),
            Depth::Coefficient => (first.high, Some(kit.mul_add(square, rest, first_low))),
            _ => {
                let [q, lost] = fused(kit, square, rest, first.high);
                (q, Some(kit.mul_add(square_low, rest, b.add(lost, first_low))))
            }
        };
        let [sum, lost] = fused(kit, cube, q, high);
        let small = kit.mul_add(cube_low, q, b.add(lost, low));
        let low = q_low.map_or(small, |q_low| kit.mul_add(cube, q_low, small));
        Some(Pair { high: sum, low: Some(low), is_loose: depth == Depth::Coefficient })
    }

    /// log2 m = log2(1/c) + log2(1 + r), where r = m c - 1.
    fn by_table(&self, m: Value, offset: Value) -> Option<Pair> {
        let (kit, b, depth) = (self.kit, self.kit.b, self.recipe.depth);
        let (bits, dropped) = (kit.bits(m), kit.ty.fraction_bits() - INDEX_BITS);
        let i = b.name("i", b.shr(offset, dropped));
        let c = b.name("c", self.lookup("INVERSES", |n| row(n)[1], i));
        let log = |n: i32| kit.halves(kit.value(&format!("-log2({})", row(n)[1])));
        let entry = b.name("log_entry", self.lookup("LOGS", |n| log(n)[0], i));
        let r = if kit.fma || depth == Depth::None {
            kit.mul_add(m, c, kit.number(-1.0))
        } else {
            let start = b.bitcast(kit.ty, b.and(bits, kit.word(-1 << dropped)));
            kit.mul_add(b.sub(m, start), c, kit.mul_add(start, c, kit.number(-1.0)))
        };
        let r = b.name("t", r);
        let least = (0..ROWS).map(row).map(|[m, c]| m * c - 1.0).fold(0.0, f64::min);
        let range = [least, 1.0 / f64::from(ROWS)];
        if depth == Depth::None {
            let kernel = Kernel { formula: "log1p(x)/x/log(2)", weight: "log(2)", range };
            // The first two terms are added while the others are gathered.
            let coefficients = self.fit(true, kernel, 0)?;
            let start = kit.mul_add(r, coefficients.first()?.high, entry);
            let rest = kit.horner(r, &coefficients[1..]);
            return Some(rest.map_or(start, |rest| kit.mul_add(b.mul(r, r), rest, start)).into());
        }
        let rate = kit.constant("RATE", kit.value("1/log(2)"));
        let (w, square) = (kit.mul(r.into(), rate), b.name("t2", b.mul(r, r)));
        let small = b.add(w.low?, self.lookup("LOGS_LOW", |n| log(n)[1], i));
        let series = if depth == Depth::First {
            let kernel = Kernel { formula: "(log1p(x)-x)/x^2/log(2)", weight: "x*log(2)", range };
            Pair::loose(w.high, kit.mul_add(square, self.polynomial(true, kernel, r)?, small))
        } else {
            // log2(1 + r) = w (1 - r/2 + r² P(r)), where w = r/ln 2.
            let half = b.mul(r, kit.number(-0.5));
            let [sum, lost] = fused(kit, w.high, half, w.high);
            let kernel = Kernel { formula: "(log1p(x)/x-1+x/2)/x^2", weight: "x^2", range };
            let small = b.add(lost, kit.mul_add(w.low?, half, small));
            let p = self.polynomial(true, kernel, r)?;
            Pair::loose(sum, kit.mul_add(b.mul(w.high, square), p, small))
        };
        Some(kit.add_small(entry.into(), series))
    }

    fn logarithm(&self, m: Value, offset: Value) -> Option<Pair> {
        let (kit, b) = (self.kit, self.kit.b);
        let log = match self.recipe.form {
            Form::Quotient => self.by_quotient(m)?,
            Form::Table => self.by_table(m, offset)?,
            Form::Polynomial => {
                let (f, formula) = (b.name("f", b.sub(m, kit.number(1.0))), "(log1p(x)/x/log(2))");
                let range = [LEAST - 1.0, 2.0 * LEAST - 1.0];
                let kernel = Kernel { formula, weight: &format!("1/{formula}"), range };
                b.mul(f, self.polynomial(true, kernel, f)?).into()
            }
        };
        let low = log.low.map(|low| self.cut("log_low", low));
        Some(Pair { high: self.cut("log_high", log.high), low, ..log })
    }

    /// 2^(j/N + r), where N is the size of the table, or 1.
    fn exponential(&self, r: Value, j: Option<Value>) -> Option<Value> {
        let (kit, b, is_careful) = (self.kit, self.kit.b, self.recipe.care > Care::Plain);
        let reach = if j.is_some() { 0.505 / f64::from(ROWS) } else { 0.5001 };
        let kernel =
            Kernel { formula: "expm1(x*log(2))/x", weight: "x/2^x", range: [-reach, reach] };
        let coefficients = self.fit(false, kernel, usize::from(is_careful && j.is_none()))?;
        let Some(j) = j else {
            let (one, (first, rest)) = (kit.number(1.0), coefficients.split_first()?);
            if !is_careful {
                return Some(kit.mul_add(r, kit.horner(r, &coefficients)?, one));
            }
            let (rest, low) = (kit.horner(r, rest)?, first.low?);
            let [slope, tail] = if self.recipe.care == Care::Doubled {
                let [slope, lost] = fused(kit, r, rest, first.high);
                [slope, b.add(lost, low)]
            } else {
                [first.high, kit.mul_add(r, rest, low)]
            };
            let [sum, lost] = fused(kit, r, slope, one);
            return Some(b.add(sum, kit.mul_add(r, tail, lost)));
        };
        let power = |n: i32| kit.halves(kit.value(&format!("2^({n}/{ROWS})")));
        let entry = b.name("entry", self.lookup("POWERS", |n| power(n)[0], j));
        let slope = kit.horner(r, &coefficients)?;
        if !is_careful {
            return Some(kit.mul_add(b.mul(entry, r), slope, entry));
        }
        // The second table has each entry's relative error.
        let slip = self.lookup("SLIPS", |n| power(n)[1] / power(n)[0], j);
        Some(kit.mul_add(entry, kit.mul_add(r, slope, slip), entry))
    }

    /// Whether |y log2 x| is within reach, and the power if it is, for a positive x.
    fn write(&self, x: Value, y: Value) -> Option<[Value; 2]> {
        let (kit, b, places) = (self.kit, self.kit.b, self.kit.ty.fraction_bits());
        let [e, m, offset] = self.split(x);
        let log = self.logarithm(m, offset)?;
        let log = if log.low.is_some() {
            kit.add_small(e.into(), log)
        } else {
            b.add(e, log.high).into()
        };
        let high = b.name("log", log.high);
        b.note("y log2|x| = n + r, where n is a short number.");
        let whole = if log.is_loose { kit.sum(log) } else { high };
        let z = self.cut("z", b.mul(y, whole));

        let index_bits = if self.recipe.form == Form::Table { INDEX_BITS } else { 0 };
        let is_halved = self.reach() + 1.0 >= kit.ty.bias() as f64;
        let biases = (kit.ty.bias() << u32::from(is_halved)) as f64;
        let rounder = kit.number(libm::ldexp(kit.rounder(), -(index_bits as i32)) + biases);
        let rounder = self.cut("ROUNDER", rounder);
        // Without a table r is large, and with care it starts from z - n, which is exact.
        let follows_z = !kit.fma || self.recipe.care > Care::Plain && index_bits == 0;
        let shifted = if follows_z { b.add(z, rounder) } else { b.fma(y, whole, rounder) };
        let shifted = self.cut("shifted", shifted);
        let n = b.name("n", b.sub(shifted, rounder));
        let r = match log.low {
            None if follows_z => b.sub(z, n),
            None => kit.product_less(y, high, n),
            Some(low) if self.recipe.care > Care::Plain && index_bits == 0 => {
                b.add(b.sub(z, n), kit.mul_add(y, low, kit.product_less(y, high, z)))
            }
            Some(low) => kit.mul_add(y, low, kit.product_less(y, high, n)),
        };
        let (r, bits) = (self.cut("r", r), kit.bits(shifted));
        let j = (index_bits > 0).then(|| self.cut("j", b.and(bits, kit.word((ROWS - 1).into()))));
        let digits = self.cut("digits", self.exponential(r, j)?);

        let factor = |biased: Value| b.bitcast(kit.ty, b.shl(biased, places));
        let biased = b.shr(bits, index_bits);
        let power = if is_halved {
            b.note("The power of two may be beyond the format, so it comes in two halves.");
            let first = b.name("half", b.shr(biased, 1));
            b.mul(b.mul(digits, factor(first)), factor(b.sub(biased, first)))
        } else {
            b.mul(digits, factor(biased))
        };
        let is_near = b.less_equal(b.abs(z), self.cut("REACH", kit.number(self.reach())));
        Some([is_near, self.cut("power", power)])
    }
}

/// The power for any arguments, by the rules of C's Annex F.
fn any_power(arm: &Arm, [x, y]: [Value; 2]) -> Option<Value> {
    let (kit, b) = (arm.kit, arm.kit.b);
    let [zero, one, infinity] = [0.0, 1.0, f64::INFINITY].map(|x| kit.number(x));
    let size = b.name("size", b.abs(x));
    let [is_near, near] = arm.write(size, y)?;
    let is_finite = b.and(b.less(zero, size), b.less(size, infinity));
    let fades = b.xor(b.less(one, size), b.less(zero, y));
    let far = b.select(b.equal(size, one), one, b.select(fades, zero, infinity));
    let power = b.name("magnitude", b.select(b.and(is_finite, is_near), near, far));

    b.note("A negative x needs a whole y, and the power is negative if that is odd.");
    let whole = |x: Value| b.equal(b.op(Op::Floor, &[x]), x);
    let is_whole = b.name("is_whole", whole(y));
    let is_odd = b.and(is_whole, b.not(whole(b.name("half_y", b.mul(y, kit.number(0.5))))));
    let is_negative = b.and(b.less(b.copysign(one, x), zero), is_odd);
    let power = b.name("with_sign", b.select(is_negative, b.neg(power), power));
    let has_none = b.and(b.and(b.less(x, zero), is_finite), b.not(is_whole));
    let is_nan = b.or(b.not_equal(x, x), b.not_equal(y, y));
    let power = b.select(is_nan, b.add(x, y), b.select(has_none, kit.number(f64::NAN), power));
    Some(b.select(b.or(b.equal(x, one), b.equal(y, zero)), one, power))
}

/// A program that follows `usual` for a positive x and a result of ordinary size, and else `rare`.
pub(super) fn draft(setup: &Setup, usual: Recipe, rare: Recipe) -> Option<Draft> {
    setup.draft(usual.form.name(), Care::Paired, 0.0, |kit, [x, y]| {
        let (b, tables) = (kit.b, RefCell::default());
        let arm = |recipe, is_rare| Arm { kit, setup, recipe, is_rare, tables: &tables };
        kit.say(match usual.form {
            Form::Polynomial => "exp2 of y log2(x)",
            Form::Quotient => "exp2 of y log2(x), with a division",
            Form::Table => "exp2 of y log2(x), with tables of 128 entries",
        });
        let [is_near, power] = arm(usual, false).write(x, y)?;
        if usual.depth > Depth::None {
            kit.say("the logarithm carried as a pair of floats");
        }
        let range = [setup.ty.to_f64(1).max(kit.ty.least_normal()), setup.ty.largest()];
        let is_unusual = b.name("is_unusual", b.or(kit.outside(x, range), b.not(is_near)));
        Some(b.branch(is_unusual, any_power(&arm(rare, true), [x, y])?, power))
    })
}

/// The recipes of a form that may keep the relative error before the last rounding within `share`.
pub(super) fn recipes(setup: &Setup, form: Form, share: f64) -> Vec<Recipe> {
    let roundoffs = share / setup.roundoff();
    let of_log = roundoffs / (setup.ty.bias() as f64 * LN_2);
    // Each depth, with the roundoffs of error in the logarithm between which it is worth trying.
    let depths: &[(Depth, [f64; 2])] = match form {
        Form::Polynomial => &[(Depth::None, [1.0, f64::INFINITY])],
        Form::Quotient => &[
            (Depth::None, [1.0, f64::INFINITY]),
            (Depth::First, [0.01, 16.0]),
            (Depth::Second, [0.002, 0.2]),
            (Depth::Coefficient, [0.0005, 0.05]),
            (Depth::Third, [0.0, 0.02]),
        ],
        Form::Table => &[
            (Depth::None, [1.0, f64::INFINITY]),
            (Depth::First, [0.002, 1000.0]),
            (Depth::Second, [0.0, 0.1]),
        ],
    };
    let parts = [0.6, 0.25, 0.08].map(|part| part * share.min(0.25));
    let cares = match form {
        _ if roundoffs >= 4.0 => Care::NONE,
        Form::Quotient if roundoffs < 1.0 => Care::ALL,
        _ => &[Care::Plain, Care::Paired],
    };
    let mut recipes = Vec::new();
    for &(depth, _) in depths.iter().filter(|(_, [low, high])| (*low..*high).contains(&of_log)) {
        for &care in cares {
            let tolerances = parts.into_iter().flat_map(|log| parts.map(|exp| [log, exp]));
            recipes.extend(tolerances.map(|tolerances| Recipe { form, depth, care, tolerances }));
        }
    }
    recipes
}
