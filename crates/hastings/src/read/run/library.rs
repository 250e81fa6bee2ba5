//! The maths library of each language. What IEEE 754 defines exactly is written out in plain steps;
//! only sines, powers and their like remain calls.

use super::value::Item;
use super::{Reader, Run, Stop};
use crate::read::syntax::Binary;
use crate::read::{Language, Refusal};
use crate::routine::{Call, Op, Type, Value};

/// Other names for the functions of C.
const ALIASES: [(&str, &str); 22] = [
    ("fabs", "absolute"),
    ("log", "ln"),
    ("log1p", "ln_1p"),
    ("expm1", "exp_m1"),
    ("asin", "arcsin"),
    ("acos", "arccos"),
    ("atan", "arctan"),
    ("atan2", "arctan2"),
    ("asinh", "arcsinh"),
    ("atanh", "arctanh"),
    ("pow", "powf power"),
    ("fma", "mul_add mad"),
    ("rint", "nearbyint roundEven round_ties_even roundeven around"),
    ("ldexp", "scalbn scalbln"),
    ("rsqrt", "inversesqrt"),
    ("recip", "rcp reciprocal"),
    ("fract", "frac"),
    ("clamp", "clip constrain"),
    ("isnan", "is_nan isNaN"),
    ("isinf", "is_infinite"),
    ("isfinite", "is_finite isFinite"),
    ("signbit", "is_sign_negative"),
];
/// The functions of C that have a twin for `float`, beside those that remain calls.
const TWINS: &str = "fabs sqrt floor ceil trunc round rint nearbyint lround lrint llround llrint fmod \
    fma fmin fmax copysign ldexp scalbn frexp modf tgamma rsqrt nextafter nan inf";

/// Whether the maths library of C, C++ or the shader languages has a function of this name.
pub(super) fn is_standard(name: &str) -> bool {
    let mut names =
        TWINS.split_whitespace().chain("abs min max clamp constrain saturate".split(' '));
    names.any(|own| own == name) || Call::parse(name).is_some()
}

impl Reader<'_> {
    /// A function that the text does not define.
    pub(super) fn standard(
        &mut self,
        path: &str,
        model: Option<Item>,
        items: &[Item],
    ) -> Run<Item> {
        let (space, name) = path.rsplit_once("::").unwrap_or(("", path));
        let name =
            name.strip_prefix("__builtin_").or(name.strip_prefix("__ieee754_")).unwrap_or(name);
        self.has_arrays |= name.contains("array") || name == "arange";
        if let Some(item) = self.intrinsic(name, items)? {
            return Ok(item);
        }
        if let Some(item) = self.on_bits(space, name, model.as_ref(), items)? {
            return Ok(item);
        }
        if let Some(item) = self.on_sequence(name, items)? {
            return Ok(item);
        }
        let ty = if let Some(Item::Blank(ty)) = model { Some(ty) } else { None };
        if let Some(item) = self.library_constant(path, ty).filter(|_| items.is_empty()) {
            return Ok(item);
        }
        let is_of_c = |name: &&str| {
            TWINS.split_whitespace().any(|own| own == *name) || Call::parse(name).is_some()
        };
        let has_twins = self.language.is_c()
            || self.language == Language::Rust && !matches!(space, "f32" | "f64");
        let single = name.strip_suffix('f').filter(is_of_c).filter(|_| has_twins);
        let ty = match single {
            Some(_) => Some(Type::F32),
            None if self.language == Language::C && is_of_c(&name) => Some(Type::F64),
            None => ty.or(super::types::number_type(space)),
        };
        let name = single.unwrap_or(name);
        let mut items = items.to_vec();
        if let Some(ty) = ty {
            let floats =
                if matches!(name, "ldexp" | "scalbn" | "frexp" | "modf" | "powi") { 1 } else { 3 };
            for item in items.iter_mut().take(floats).filter(|item| item.is_number()) {
                *item = Item::Number(self.converted(ty, item)?);
            }
            if let "nan" | "inf" = name {
                return Ok(Item::Number(
                    self.graph.float(ty, if name == "nan" { f64::NAN } else { f64::INFINITY }),
                ));
            }
        }
        match (self.language, name, &items[..]) {
            // WGSL looks like Rust, and has other meanings for these.
            (Language::Rust, "fract" | "round", _) if space.is_empty() && single.is_none() => self
                .refuse(format!(
                    "`{name}` is neither in the text nor a function of Rust, and WGSL is not read"
                )),
            // Python's own give integers, where NumPy's give floats.
            (Language::Python, "round" | "floor" | "ceil" | "trunc" | "int", [only])
                if !matches!(space, "np" | "numpy") =>
            {
                if matches!(only, &Item::Number(value) if self.graph.ty(value).is_float()) {
                    let rounded =
                        self.library(if name == "int" { "trunc" } else { name }, &items)?;
                    return self
                        .number(&rounded)
                        .and_then(|rounded| self.whole_from_float(rounded));
                }
                Ok(Item::Whole(self.whole(only)?.into()))
            }
            _ => self.library(name, &items),
        }
    }

    /// A number as a float: itself if it is one, and otherwise of the language's usual type.
    fn float(&mut self, item: &Item) -> Run<Value> {
        match *item {
            Item::Number(value)
                if self.graph.ty(value).is_float() && self.language != Language::JavaScript =>
            {
                Ok(value)
            }
            _ => {
                self.converted(if self.language.is_shader() { Type::F32 } else { Type::F64 }, item)
            }
        }
    }

    /// Numbers in one floating-point type.
    fn floats<const N: usize>(&mut self, items: &[Item; N]) -> Run<[Value; N]> {
        let mut common = items[0].clone();
        for item in items {
            // In C++ an integer beside a float makes both doubles.
            let item =
                if self.language.is_c() { Item::Number(self.float(item)?) } else { item.clone() };
            if !(matches!(common, Item::Untyped(_)) && matches!(item, Item::Untyped(_))) {
                common = Item::Number(self.balanced(&common, &item)?[0]);
            }
        }
        let mut values = [self.float(&common)?; N];
        for (value, item) in values.iter_mut().zip(items) {
            *value = self.converted(self.graph.ty(*value), item)?;
        }
        Ok(values)
    }

    pub(super) fn library(&mut self, spelt: &str, items: &[Item]) -> Run<Item> {
        let alias =
            ALIASES.iter().find(|(_, others)| others.split(' ').any(|other| other == spelt));
        let name = alias.map_or(spelt, |alias| alias.0);
        if let Some(vector) = self.componentwise(items, |reader, own| reader.library(name, own)) {
            return vector;
        }
        // A method of a literal has the literal's type, which is not yet known.
        if !items.is_empty() && items.iter().all(|item| matches!(item, Item::Untyped(_))) {
            let mut version = |at: usize| {
                let own = |item: &Item| {
                    if let Item::Untyped(values) = item {
                        Item::Number(values[at])
                    } else {
                        item.clone()
                    }
                };
                let item = self.library(name, &items.iter().map(own).collect::<Vec<_>>())?;
                self.number(&item)
            };
            return Ok(Item::Untyped([version(0)?, version(1)?]));
        }
        if let Some(item) = self.of_any_numbers(name, items)? {
            return Ok(item);
        }
        let found = match items {
            [a] if a.is_number() => self.float(a).and_then(|x| self.of_one(name, x))?,
            [a, b] if a.is_number() && b.is_number() => self.of_two(name, a, b)?,
            [a, b, c] if items.iter().all(Item::is_number) => {
                let values = self.floats(&[a, b, c].map(Item::clone))?;
                self.of_three(name, values)
            }
            _ => None,
        };
        found.map(Item::Number).ok_or_else(|| {
            let message = format!(
                "the function `{}` is neither in the text nor known",
                crate::text::excerpt(spelt)
            );
            Stop::Refused(Refusal {
                undefined: Some(spelt.into()),
                ..Refusal::new(self.at, message)
            })
        })
    }

    /// The functions that integers have too, and those with two results.
    fn of_any_numbers(&mut self, name: &str, items: &[Item]) -> Run<Option<Item>> {
        let is_float =
            |item: &Item| matches!(item, &Item::Number(value) if self.graph.ty(value).is_float());
        let has_float = items.iter().any(is_float);
        Ok(Some(match (name, items) {
            ("abs", [a])
                if has_float && self.language == Language::C && self.options.is_surely_c =>
            {
                self.assume("the code is C, in which `abs` takes the whole part of a float: `fabs` may be meant");
                let whole = Item::Number(self.converted(Type::I32, a)?);
                self.library(name, &[whole])?
            }
            ("abs", [a]) if has_float => {
                if self.language == Language::C {
                    self.assume(
                        "`abs` keeps the fraction of a float, as it does in C++ but not in C",
                    );
                }
                Item::Number(self.float(a).map(|a| self.graph.abs(a))?)
            }
            ("abs" | "labs" | "llabs" | "wrapping_abs", [a]) => {
                let zero = self.int(0);
                let (is_negative, negated) =
                    (self.binary(Binary::Less, a, &zero)?, self.binary(Binary::Sub, &zero, a)?);
                self.library("where", &[is_negative, negated, a.clone()])?
            }
            ("where", [condition, a, b]) => {
                let condition = self.truth_of(condition)?;
                self.merged(condition, a, b)?
            }
            ("min" | "max" | "fmin" | "fmax" | "minimum" | "maximum", [a, b]) => {
                self.extreme(name, a, b)?
            }
            ("min" | "max", [a, b, rest @ ..]) => {
                let first = self.extreme(name, a, b)?;
                rest.iter().try_fold(first, |so_far, next| self.extreme(name, &so_far, next))?
            }
            ("clamp", [x, low, high]) => {
                let is_low = self.binary(Binary::Less, x, low)?;
                let raised = self.library("where", &[is_low, low.clone(), x.clone()])?;
                let is_high = self.binary(Binary::Less, high, &raised)?;
                self.library("where", &[is_high, high.clone(), raised])?
            }
            ("saturate", [x]) => {
                let ends = [0, 1].map(|n| self.int(n));
                self.library("clamp", &[x.clone(), ends[0].clone(), ends[1].clone()])?
            }
            ("fmod", [a, b])
                if !has_float && self.language == Language::Python && !self.are_whole(a, b) =>
            {
                let [a, b] = self.balanced(a, b)?;
                Item::Number(self.remainder(a, b, false)?)
            }
            ("square", [x]) => self.binary(Binary::Mul, x, x)?,
            ("likely" | "unlikely" | "clone" | "into" | "item" | "copy", [x])
            | ("expect", [x, _]) => x.clone(),
            ("frexp" | "modf", [x, rest @ ..]) => {
                let x = self.float(x)?;
                let [first, second] =
                    if name == "frexp" { self.frexp(x) } else { self.modf(x) }.map(Item::Number);
                match rest {
                    [Item::Pointer(place)] => self.assign(place, second).and(Ok(first))?,
                    [] if name == "modf" => Item::list(vec![first, second]),
                    [] => Item::list(vec![first, Item::Whole(self.whole(&second)?.into())]),
                    _ => return Ok(None),
                }
            }
            _ => return Ok(None),
        }))
    }

    fn extreme(&mut self, name: &str, a: &Item, b: &Item) -> Run<Item> {
        let is_least = name.contains("min");
        if self.are_whole(a, b) {
            let is_second = if is_least {
                self.binary(Binary::Less, b, a)
            } else {
                self.binary(Binary::Less, a, b)
            }?;
            return self.library("where", &[is_second, b.clone(), a.clone()]);
        }
        let [a, b] = self.balanced(a, b)?;
        if self.graph.ty(a) == Type::Bool {
            return self.refuse("a number is needed here");
        }
        // This is `a` if either is NaN.
        let plain = self.graph.op(if is_least { Op::Min } else { Op::Max }, &[b, a]);
        let skips = name.starts_with('f') || self.language == Language::Rust;
        let spreads = name.ends_with("imum") || self.language == Language::JavaScript;
        if !self.graph.ty(a).is_float() || !skips && !spreads {
            return Ok(Item::Number(plain));
        }
        let is_odd = self.graph.is_nan(if skips { a } else { b });
        Ok(Item::Number(self.graph.select(is_odd, b, plain)))
    }

    fn of_one(&mut self, name: &str, x: Value) -> Run<Option<Value>> {
        let (language, graph) = (self.language, &mut self.graph);
        let [zero, one] = [0.0, 1.0].map(|number| graph.like(x, number));
        Ok(Some(match name {
            "fabs" => graph.abs(x),
            "sqrt" => graph.op(Op::Sqrt, &[x]),
            "floor" => graph.floor(x),
            "trunc" => graph.op(Op::Trunc, &[x]),
            "ceil" => {
                let opposite = graph.neg(x);
                let floor = graph.floor(opposite);
                graph.neg(floor)
            }
            "rint" => graph.op(Op::Round, &[x]),
            "round" if language == Language::Python || language.is_shader() => {
                graph.op(Op::Round, &[x])
            }
            "round" => {
                // A half goes away from zero, but in JavaScript upward.
                let size = if language == Language::JavaScript { x } else { graph.abs(x) };
                let floor = graph.floor(size);
                let (fraction, next) = (graph.sub(size, floor), graph.add(floor, one));
                let is_low = graph.with(Op::Less, fraction, 0.5);
                let nearest = graph.select(is_low, floor, next);
                graph.copysign(nearest, x)
            }
            "lround" | "llround" | "lrint" | "llrint" => {
                let rounded = self.library(name.trim_start_matches('l'), &[Item::Number(x)])?;
                self.converted(Type::I64, &rounded)?
            }
            "fract" => {
                let whole =
                    graph.op(if language == Language::Rust { Op::Trunc } else { Op::Floor }, &[x]);
                graph.sub(x, whole)
            }
            "recip" => graph.op(Op::Div, &[one, x]),
            "rsqrt" => {
                let root = graph.op(Op::Sqrt, &[x]);
                graph.op(Op::Div, &[one, root])
            }
            "sign" => {
                let (is_zero, unit) = (graph.op(Op::Equal, &[x, zero]), graph.copysign(one, x));
                graph.select(is_zero, x, unit)
            }
            "signum" => graph.copysign(one, x),
            "radians" | "to_radians" | "deg2rad" => {
                graph.with(Op::Mul, x, std::f64::consts::PI / 180.0)
            }
            "degrees" | "to_degrees" | "rad2deg" => {
                graph.with(Op::Mul, x, 180.0 / std::f64::consts::PI)
            }
            "isnan" => graph.is_nan(x),
            "isinf" | "isfinite" => {
                let size = graph.abs(x);
                graph.with(if name == "isinf" { Op::Equal } else { Op::Less }, size, f64::INFINITY)
            }
            "isInteger" | "is_integer" => {
                let whole = graph.op(Op::Trunc, &[x]);
                let fraction = graph.sub(x, whole);
                graph.op(Op::Equal, &[fraction, zero])
            }
            "signbit" | "is_sign_positive" => {
                let unit = graph.copysign(one, x);
                if name == "signbit" { graph.less(unit, zero) } else { graph.less(zero, unit) }
            }
            "ulp" => {
                let (size, far) = (graph.abs(x), graph.like(x, f64::INFINITY));
                let next = self.next_after(size, far);
                self.graph.sub(next, size)
            }
            _ => match Call::parse(if name == "tgamma" { "gamma" } else { name }) {
                Some(call) if call.arity() == 1 => graph.op(Op::Call(call), &[x]),
                _ => return Ok(None),
            },
        }))
    }

    fn of_two(&mut self, name: &str, a: &Item, b: &Item) -> Run<Option<Value>> {
        match name {
            "pow" => return self.power(a, b).map(Some),
            "ldexp" => {
                let (x, by) = (self.float(a)?, self.converted(Type::I64, b)?);
                return Ok(Some(self.ldexp(x, by)));
            }
            "powi" => {
                let (x, count) = (self.float(a)?, self.integer(b)?);
                return Ok(Some(self.powi(x, count)));
            }
            _ => {}
        }
        let [a, b] = self.floats(&[a.clone(), b.clone()])?;
        let graph = &mut self.graph;
        Ok(Some(match name {
            "copysign" => graph.copysign(a, b),
            "fmod" => graph.op(Op::Rem, &[a, b]),
            "mod" if self.language == Language::Glsl => {
                let quotient = graph.op(Op::Div, &[a, b]);
                let whole = graph.floor(quotient);
                let taken = graph.mul(b, whole);
                graph.sub(a, taken)
            }
            "mod" | "rem_euclid" => {
                let b = if name == "mod" { b } else { graph.abs(b) };
                self.remainder(a, b, true)?
            }
            "step" => {
                let is_past = graph.less_equal(a, b);
                graph.convert(graph.ty(a), is_past)
            }
            "nextafter" => self.next_after(a, b),
            _ => match Call::parse(if name == "atan" { "atan2" } else { name }) {
                Some(call) if call.arity() == 2 => graph.op(Op::Call(call), &[a, b]),
                _ => return Ok(None),
            },
        }))
    }

    fn of_three(&mut self, name: &str, [a, b, c]: [Value; 3]) -> Option<Value> {
        let graph = &mut self.graph;
        Some(match name {
            "fma" => graph.op(Op::Fma, &[a, b, c]),
            "mix" if self.language == Language::Glsl => {
                let one = graph.like(c, 1.0);
                let rest = graph.sub(one, c);
                let (first, second) = (graph.mul(a, rest), graph.mul(b, c));
                graph.add(first, second)
            }
            "lerp" if self.language == Language::Hlsl => {
                let gap = graph.sub(b, a);
                let part = graph.mul(c, gap);
                graph.add(a, part)
            }
            _ => return None,
        })
    }

    pub(super) fn power(&mut self, a: &Item, b: &Item) -> Run<Value> {
        let [base, exponent] = self.floats(&[a.clone(), b.clone()])?;
        // These two are exact, or rounded once, in every library.
        Ok(match (self.graph.number(base), self.graph.number(exponent), b) {
            (_, Some(2.0), _) => self.graph.mul(base, base),
            (Some(2.0), _, Item::Whole(count)) => {
                let (one, by) = (self.graph.like(base, 1.0), self.narrow(count)?);
                let by = self.graph.convert(Type::I64, by);
                self.ldexp(one, by)
            }
            _ => self.graph.op(Op::Call(Call::Pow), &[base, exponent]),
        })
    }
}
