//! What custom makes of the types, constants and helpers that a paste uses but does not define.
//! The text's own definition always comes first, and each use of one of these is said.

use std::f64::consts;

use super::value::Item;
use super::{Reader, Run, Tolerance, library};
use crate::read::syntax::{Form, Term};
use crate::read::{Language, lex, parse};
use crate::routine::Type;

/// Each constant, by the capitals and digits of its names.
const CONSTANTS: [(&str, f64); 12] = [
    ("PI", consts::PI),
    ("TWOPI 2PI TAU", consts::TAU),
    ("HALFPI PIO2 PIDIV2 PIOVER2", consts::FRAC_PI_2),
    ("QUARTERPI PIO4 PIDIV4 PIOVER4", consts::FRAC_PI_4),
    ("INVPI 1DIVPI ONEOVERPI", consts::FRAC_1_PI),
    ("INVTWOPI INV2PI 1DIV2PI", 0.5 * consts::FRAC_1_PI),
    ("LOG2E", consts::LOG2_E),
    ("LOG10E", consts::LOG10_E),
    ("LN2 LOGE2", consts::LN_2),
    ("LN10", consts::LN_10),
    ("SQRT2", consts::SQRT_2),
    ("SQRTH SQRTHALF", consts::FRAC_1_SQRT_2),
];

/// Each helper, by the small letters and digits of its names, with what it does and its code.
/// The words of a float are named as in fdlibm and its heirs, and the polynomials as in Cephes.
const HELPERS: [(&str, &str, &str); 27] = [
    ("getfloatword", BITS, "void f(auto &i, float x) { i = asuint(x); }"),
    ("setfloatword", BITS, "void f(auto &x, uint i) { x = asfloat(i); }"),
    ("extractword64", BITS, "void f(auto &i, double x) { i = asuint64(x); }"),
    ("insertword64", BITS, "void f(auto &x, u64 i) { x = asdouble(i); }"),
    ("gethighword", BITS, "void f(auto &i, double x) { i = (uint)(asuint64(x) >> 32); }"),
    ("getlowword", BITS, "void f(auto &i, double x) { i = (uint)asuint64(x); }"),
    (
        "extractwords",
        BITS,
        "void f(auto &h, auto &l, double x) { h = (uint)(asuint64(x) >> 32); l = (uint)asuint64(x); }",
    ),
    ("insertwords", BITS, "void f(auto &x, uint h, uint l) { x = asdouble((u64)h << 32 | l); }"),
    (
        "sethighword",
        BITS,
        "void f(auto &x, uint h) { x = asdouble((u64)h << 32 | (uint)asuint64(x)); }",
    ),
    ("setlowword", BITS, "void f(auto &x, uint l) { x = asdouble(asuint64(x) >> 32 << 32 | l); }"),
    ("gethighword", BITS, "uint f(double x) { return (uint)(asuint64(x) >> 32); }"),
    ("getlowword", BITS, "uint f(double x) { return (uint)asuint64(x); }"),
    (
        "withsethighword",
        BITS,
        "double f(double x, uint h) { return asdouble((u64)h << 32 | asuint64(x) << 32 >> 32); }",
    ),
    (
        "withsetlowword",
        BITS,
        "double f(double x, uint l) { return asdouble(asuint64(x) >> 32 << 32 | (u64)l); }",
    ),
    ("floattobits floatasuint fp32tobits", BITS, "uint f(float x) { return asuint(x); }"),
    (
        "floatasint floattorawintbits floattointbits bitcasttoint",
        BITS,
        "int f(float x) { return asint(x); }",
    ),
    (
        "bitstofloat intasfloat uintasfloat fp32frombits bitcasttofloat",
        BITS,
        "float f(uint i) { return asfloat(i); }",
    ),
    ("forceeval mathforceeval", "changes nothing", "void f(auto x) {}"),
    (
        "evalasfloat evalasdouble predictfalse predicttrue",
        "gives its argument",
        "auto f(auto x) { return x; }",
    ),
    (
        "polevl polevlf",
        HORNER,
        "auto f(auto x, auto c, int n) { auto s = c[0]; for (int i = 1; i <= n; i++) s = s * x + c[i]; return s; }",
    ),
    (
        "p1evl p1evlf",
        HORNER,
        "auto f(auto x, auto c, int n) { auto s = x + c[0]; for (int i = 1; i < n; i++) s = s * x + c[i]; return s; }",
    ),
    (
        "chbevl chbevlf",
        "sums a Chebyshev series, as in Cephes",
        "auto f(auto x, auto c, int n) { auto u = c[0], v = u - u, w = v; \
         for (int i = 1; i < n; i++) { w = v; v = u; u = x * v - w + c[i]; } return (u - w) / 2; }",
    ),
    ("min", "gives the lesser", "auto f(auto a, auto b) { return a < b ? a : b; }"),
    ("max", "gives the greater", "auto f(auto a, auto b) { return a > b ? a : b; }"),
    ("abs", "drops the sign", "auto f(auto a) { return a < 0 ? -a : a; }"),
    ("sq sqr", "gives the square", "auto f(auto a) { return a * a; }"),
    // Libraries put the three in different orders.
    (
        "clamp constrain",
        "gives the middle one of three",
        "auto f(auto a, auto b, auto c) { return max(min(a, b), min(max(a, b), c)); }",
    ),
];
const BITS: &str = "moves the bits of a float";
const HORNER: &str = "sums a polynomial, as in Cephes";

fn has(names: &str, name: &str) -> bool {
    names.split(' ').any(|own| own == name)
}

/// The constant that a name such as `kTwoPi` or `PIO4F` stands for, and whether it is a `float`.
pub(super) fn constant(name: &str) -> Option<(f64, bool)> {
    let prefixes = ["M_", "F_", "K_", "MATH_", "XM_", "k"];
    let bare = prefixes.iter().find_map(|prefix| name.strip_prefix(prefix)).unwrap_or(name);
    let bare = bare.replace('_', "").to_ascii_uppercase();
    let find = |bare: &str| CONSTANTS.iter().find(|row| has(row.0, bare)).map(|row| row.1);
    match find(&bare) {
        Some(value) => Some((value, name.starts_with("XM_"))),
        None => Some((find(bare.strip_suffix('F')?)?, true)),
    }
}

/// The name of a type in small letters, less the width in bits with which it may end.
fn stem_and_width(name: &str) -> (String, Option<u32>) {
    let name = name.to_ascii_lowercase();
    let name = name.strip_suffix("_t").unwrap_or(&name);
    let stem = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
    (stem.into(), name[stem.len()..].parse().ok().filter(|bits| [8, 16, 32, 64].contains(bits)))
}

/// The type that a name such as `my_uint32` or `REAL32` spells out.
pub(super) fn spelt_type(name: &str) -> Option<Type> {
    let (stem, width) = stem_and_width(name);
    let last = stem.rsplit('_').next()?;
    match width {
        Some(32) if has("f float real", last) => Some(Type::F32),
        Some(64) if has("f float real", last) => Some(Type::F64),
        Some(width) if has("u uword", last) || last.ends_with("uint") => {
            Some(Type::integer(width, false))
        }
        Some(width) if has("i s", last) || last.ends_with("int") => {
            Some(Type::integer(width, true))
        }
        None if has("int uint", last) && !name.ends_with(char::is_numeric) => {
            Some(Type::integer(32, last == "int"))
        }
        _ => None,
    }
}

/// Whether `(name)(x)` is a cast, and no call.
pub(in crate::read) fn is_like_a_type(name: &str) -> bool {
    name.ends_with("_t") || stem_and_width(name).1.is_some() || spelt_type(name).is_some()
}

/// The last word of a name that is not that of a type, as in `MY_MIN`, `MAX32` or `myAbsFloat`.
fn last_word(name: &str) -> Option<String> {
    let mut spaced = String::new();
    for (letter, before) in name.chars().zip(" ".chars().chain(name.chars())) {
        spaced.extend((letter.is_uppercase() && !before.is_uppercase()).then_some(' '));
        spaced.push(letter.to_ascii_lowercase());
    }
    let mut words = spaced.rsplit(|letter: char| !letter.is_alphabetic());
    let last = words.find(|word| !word.is_empty() && !has("f float double int", word))?;
    Some(last.trim_end_matches('f').into())
}

impl Reader<'_> {
    /// The type that stands for one that the text does not define.
    pub(super) fn unknown_type(&mut self, name: &str) -> Item {
        let (stem, width) = stem_and_width(name);
        // The number in the name of a fixed-point type is seldom its width.
        let width = width.filter(|_| !stem.contains("fix"));
        let width = width.or((self.guesses.tolerance == Tolerance::Guards).then_some(32));
        let is_real = ["real", "float", "scalar"].iter().any(|word| stem.contains(word));
        let integer = width.filter(|_| self.guesses.integers && !is_real);
        let ty = spelt_type(name).or(integer.map(|width| Type::integer(width, true)));
        self.has_types &= ty.is_some();
        let meaning = ty.map_or("a real number".into(), |ty| ty.to_string());
        self.assume(format!("the type `{name}`, which the text does not define, is {meaning}"));
        Item::Blank(ty.unwrap_or(self.options.real))
    }

    /// A call of a helper that is known by its name.
    pub(super) fn customary(
        &mut self,
        name: &str,
        generics: &[Term],
        arguments: &[Term],
    ) -> Run<Option<Item>> {
        if self.language.is_dynamic() || name.starts_with("__") || library::is_standard(name) {
            return Ok(None);
        }
        let (at, small) = (self.at, name.to_ascii_lowercase());
        let plain = small.replace(['_', '!'], "");
        let said = |what: &str| format!("`{name}`, which the text does not define, {what}");
        match arguments {
            [only] if plain.ends_with("bitcast") && name != "bit_cast" => {
                let value = self.value(only).and_then(|item| self.number(&item))?;
                // Libraries name the two types in either order.
                for generic in generics.chunks(1) {
                    if let Some(Item::Blank(ty)) = self.generic_type(generic)?
                        && ty.is_float() != self.graph.ty(value).is_float()
                    {
                        self.assume(said(BITS));
                        return self.same_bits(ty, &Item::Number(value)).map(Some);
                    }
                }
                return self.refuse(format!("the types of `{name}` are not known"));
            }
            [whole, index] if name == "i!" => {
                self.assume(said("takes an item of an array"));
                return self.value(&Form::Index(whole.clone(), index.clone()).at(at)).map(Some);
            }
            _ => {}
        }
        let is_sharp = !["soft", "smooth", "arg"].iter().any(|word| small.contains(word));
        let last = last_word(name).filter(|last| has("min max abs clamp constrain", last));
        let last = last.as_deref().filter(|_| is_sharp && self.language.is_c());
        let is_named = |names: &str| has(names, last.unwrap_or(&plain));
        for (_, what, code) in HELPERS.iter().filter(|row| is_named(row.0)) {
            let mut tokens = lex::tokens(code, Language::Cpp);
            tokens.iter_mut().for_each(|token| token.at = at);
            self.spend(tokens.len())?;
            let functions = parse::unit(&tokens, Language::Cpp).functions;
            if let [function] = &functions[..]
                && function.parameters.len() == arguments.len()
            {
                // Its tokens are not the text's.
                let mut function = std::rc::Rc::clone(function);
                std::rc::Rc::make_mut(&mut function).tokens = usize::MAX..usize::MAX;
                self.assume(said(what));
                return self.call_own(&[&function], &[], arguments).map(Some);
            }
        }
        if !library::is_standard(&small) {
            return Ok(None);
        }
        self.assume(said(&format!("is the library's `{small}`")));
        let items = self.arguments(arguments)?;
        self.at = at;
        self.library(&small, &items).map(Some)
    }
}
