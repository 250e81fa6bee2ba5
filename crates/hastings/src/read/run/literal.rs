//! Numbers as each language reads them, and the constants of its library.

use std::f64::consts;

use super::value::Item;
use super::{Reader, Run, types};
use crate::read::syntax::Name;
use crate::read::{Language, Literal};
use crate::real::Exact;
use crate::routine::Type;

const LONGEST: usize = 400;

/// The names of each constant in C, Rust, Python and JavaScript.
const CONSTANTS: [(&str, f64); 17] = [
    ("M_PI PI pi pi_v", consts::PI),
    ("M_PI_2 FRAC_PI_2", consts::FRAC_PI_2),
    ("M_PI_4 FRAC_PI_4", consts::FRAC_PI_4),
    ("M_1_PI FRAC_1_PI inv_pi", consts::FRAC_1_PI),
    ("M_2_PI FRAC_2_PI", consts::FRAC_2_PI),
    ("M_2_SQRTPI FRAC_2_SQRT_PI", consts::FRAC_2_SQRT_PI),
    ("TAU tau", consts::TAU),
    ("M_E E e e_v", consts::E),
    ("M_LN2 LN_2 LN2 ln2 ln2_v", consts::LN_2),
    ("M_LN10 LN_10 LN10 ln10", consts::LN_10),
    ("M_LOG2E LOG2_E LOG2E log2e", consts::LOG2_E),
    ("M_LOG10E LOG10_E LOG10E log10e", consts::LOG10_E),
    ("LOG10_2", consts::LOG10_2),
    ("M_SQRT2 SQRT_2 SQRT2 sqrt2", consts::SQRT_2),
    ("M_SQRT1_2 FRAC_1_SQRT_2 SQRT1_2", consts::FRAC_1_SQRT_2),
    ("INFINITY HUGE_VAL HUGE_VALF inf Infinity POSITIVE_INFINITY infinity", f64::INFINITY),
    ("NAN nan NaN quiet_NaN", f64::NAN),
];

fn find(table: &[(&str, f64)], name: &str) -> Option<f64> {
    table.iter().find(|(names, _)| names.split(' ').any(|own| own == name)).map(|row| row.1)
}

/// The digits of a literal, its radix and its suffix.
fn parts(text: &str, language: Language) -> (&str, u32, &str) {
    let radix = match text.as_bytes() {
        [b'0', b'x', ..] => 16,
        [b'0', b'b', ..] => 2,
        [b'0', b'o', ..] => 8,
        _ => 10,
    };
    let rest = if radix == 10 { text } else { &text[2..] };
    let mark = if radix == 16 { 'p' } else { 'e' };
    let mut end = rest.find(|c: char| !c.is_digit(radix) && c != '.').unwrap_or(rest.len());
    if let Some(exponent) = rest[end..].strip_prefix(mark) {
        let after = exponent
            .trim_start_matches(['+', '-'])
            .trim_start_matches(|c: char| c.is_ascii_digit());
        end = rest.len() - after.len();
    }
    let (digits, suffix) = rest.split_at(end);
    let is_octal = radix == 10
        && language.is_like_c()
        && digits.starts_with('0')
        && !digits.contains(['.', 'e']);
    (digits, if is_octal && suffix != "f" { 8 } else { radix }, suffix)
}

impl Reader<'_> {
    pub(super) fn literal(&mut self, spelt: &Name) -> Run<Item> {
        let text = spelt.to_ascii_lowercase().replace(['_', '\''], "");
        let (digits, radix, suffix) = parts(&text, self.language);
        let is_float = digits.contains(if radix == 16 { ['.', 'p'] } else { ['.', 'e'] })
            || suffix.starts_with('f');
        let written = if radix == 16 { format!("0x{digits}") } else { digits.to_owned() };
        let integer = u128::from_str_radix(digits, radix).ok();
        let exponent = digits
            .rsplit_once(if radix == 16 { 'p' } else { 'e' })
            .map_or(Some(0), |(_, n)| n.parse::<i32>().ok());
        let value: Option<Exact> = match radix {
            _ if text.len() > LONGEST || exponent.is_none_or(|n| n.unsigned_abs() > 5000) => None,
            10 | 16 => written.parse().ok(),
            _ => integer.and_then(|n| n.to_string().parse().ok()),
        };
        let item = match &value {
            Some(value)
                if is_float || self.language == Language::JavaScript && suffix.is_empty() =>
            {
                self.float_literal(value, suffix)
            }
            Some(value) if self.language.is_dynamic() && matches!(suffix, "" | "n") => {
                Some(Item::Whole(self.whole_of(value)?.into()))
            }
            Some(value) if suffix.ends_with("128") => match self.named_type(suffix)? {
                Some(model) => {
                    let whole = Item::Whole(self.whole_of(value)?.into());
                    Some(self.coerced(whole, &model)?)
                }
                None => None,
            },
            _ => integer.and_then(|n| self.integer_literal(n.try_into().ok()?, radix, suffix)),
        };
        let (Some(item), Some(value)) = (item, value) else {
            return self
                .refuse(format!("the number `{}` is not read", crate::text::excerpt(spelt)));
        };
        if radix >= 10 {
            let at = self.at;
            self.literals.entry((at, spelt.clone())).or_insert(Literal {
                written,
                value,
                at,
                line: 0,
            });
        }
        Ok(item)
    }

    fn float_literal(&mut self, value: &Exact, suffix: &str) -> Option<Item> {
        let mut nearest = |ty: Type| {
            self.graph.constant(ty, ty.encode(value).unwrap_or(ty.nearest(f64::INFINITY)))
        };
        Some(match (suffix, self.language) {
            ("", Language::Rust) => Item::Untyped([Type::F32, Type::F64].map(nearest)),
            ("" | "h", Language::Glsl | Language::Hlsl) | ("f" | "f32", _) => {
                Item::Number(nearest(Type::F32))
            }
            ("" | "f64", _) | ("lf" | "l", Language::Glsl | Language::Hlsl) => {
                Item::Number(nearest(Type::F64))
            }
            ("l", _) => {
                let value = nearest(Type::F64);
                self.has_types = false;
                self.assume("a `long double` literal is a `double`");
                Item::Number(value)
            }
            _ => return None,
        })
    }

    fn integer_literal(&mut self, n: i128, radix: u32, suffix: &str) -> Option<Item> {
        let holds = |ty: &Type| n <= ty.limits().1;
        if self.language == Language::Rust {
            let Some(ty) = types::number_type(suffix) else {
                let ty =
                    [Type::I64, Type::U64].into_iter().find(holds).filter(|_| suffix.is_empty())?;
                return Some(Item::Untyped([self.graph.int(ty, n); 2]));
            };
            return Some(Item::Number(self.graph.int(ty, n)));
        }
        let least = match suffix.replace('u', "").as_str() {
            "" => 32,
            "l" => self.long(),
            "ll" => 64,
            _ => return None,
        };
        let is_unsigned = suffix.contains('u');
        // In GLSL a literal without a suffix is an `int`, whatever its top bit.
        if self.language == Language::Glsl && !is_unsigned && holds(&Type::U32) {
            return Some(Item::Number(self.graph.int(Type::I32, n)));
        }
        let suits = |ty: &Type| {
            let may_be_unsigned = is_unsigned || radix != 10 || *ty == Type::U64;
            ty.width() >= least && if ty.is_signed() { !is_unsigned } else { may_be_unsigned }
        };
        let ty =
            [Type::I32, Type::U32, Type::I64, Type::U64].into_iter().filter(suits).find(holds)?;
        Some(Item::Number(self.graph.int(ty, n)))
    }

    /// A constant of the language's library. `model` is the type that a template was given.
    pub(super) fn library_constant(&mut self, path: &str, model: Option<Type>) -> Option<Item> {
        let mut segments = path.rsplit("::");
        let name = segments.next()?;
        let ty = model.or_else(|| segments.find_map(types::number_type));
        let is_bare = name == path;
        if let "true" | "True" | "false" | "False" = name {
            return Some(Item::Number(self.graph.truth(name.len() == 4)));
        }
        // A type of NumPy is held as its name.
        if self.language == Language::Python
            && (name == "float16" || types::number_type(name).is_some())
        {
            return Some(Item::Text(name.into()));
        }
        if let Some(item) = self.limit(name, ty) {
            return Some(item);
        }
        let is_own = match self.language {
            Language::Python => !is_bare || name.starts_with(char::is_lowercase),
            Language::JavaScript => !is_bare || matches!(name, "NaN" | "Infinity"),
            Language::Rust => true,
            _ => {
                !is_bare
                    || name.starts_with("M_")
                    || name.starts_with("HUGE")
                    || matches!(name, "NAN" | "INFINITY")
            }
        };
        let mut is_single = self.language.is_shader()
            || self.language.is_c() && matches!(name, "NAN" | "INFINITY" | "HUGE_VALF");
        let value = match find(&CONSTANTS, name).filter(|_| is_own) {
            _ if matches!(name, "NEG_INFINITY" | "NEGATIVE_INFINITY") => f64::NEG_INFINITY,
            Some(value) => value,
            None => {
                let (value, is_float) = match name {
                    "ZERO" | "ONE" if !is_bare => (f64::from(name == "ONE"), false),
                    _ => super::customary::constant(name)?,
                };
                is_single |= is_float && self.language.is_c();
                self.assume(format!("`{name}`, which the text does not define, is {value}"));
                value
            }
        };
        Some(match ty.filter(|ty| ty.is_float()) {
            None if self.language == Language::Rust => {
                Item::Untyped([Type::F32, Type::F64].map(|ty| self.graph.float(ty, value)))
            }
            ty => Item::Number(
                self.graph
                    .float(ty.unwrap_or(if is_single { Type::F32 } else { Type::F64 }), value),
            ),
        })
    }

    /// A constant such as `FLT_MAX`, `i32::MIN` or `Number.EPSILON`.
    pub(super) fn limit(&mut self, name: &str, ty: Option<Type>) -> Option<Item> {
        let (ty, name) = match (ty, name.split_once('_')) {
            (Some(ty), _) => (ty, name),
            (None, Some(("FLT", name))) => (Type::F32, name),
            (None, Some(("DBL", name))) => (Type::F64, name),
            (None, Some(("INT", name))) => (Type::I32, name),
            (None, Some(("UINT", name))) => (Type::U32, name),
            (None, Some(("SHRT", name))) => (Type::I16, name),
            (None, Some((ty, name))) if ty.contains("INT") => {
                (types::number_type(&ty.to_lowercase())?, name)
            }
            _ if self.language == Language::JavaScript => (Type::F64, name),
            (None, Some(_)) if let Some((ty, end @ ("MIN" | "MAX"))) = name.rsplit_once('_') => {
                (super::customary::spelt_type(ty)?, end)
            }
            _ => return None,
        };
        if !ty.is_float() {
            let n = match name {
                "MIN" | "min" | "lowest" => ty.limits().0,
                "MAX" | "max" => ty.limits().1,
                _ => return None,
            };
            return Some(Item::Number(self.graph.int(ty, n)));
        }
        let [most, least, step] = match ty {
            Type::F32 => [f32::MAX, f32::MIN_POSITIVE, f32::EPSILON].map(f64::from),
            _ => [f64::MAX, f64::MIN_POSITIVE, f64::EPSILON],
        };
        let value = match name {
            "MAX" | "max" | "MAX_VALUE" => most,
            "lowest" => -most,
            "MIN" if self.language == Language::Rust => -most,
            "MIN" | "min" | "MIN_POSITIVE" => least,
            "EPSILON" | "epsilon" => step,
            _ => return None,
        };
        Some(Item::Number(self.graph.float(ty, value)))
    }
}
