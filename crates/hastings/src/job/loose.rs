//! Requests from loosely typed options. Each value is turned into whatever its field asks for, so a
//! new field needs nothing here.

use serde::de::value::{MapDeserializer, SeqDeserializer};
use serde::de::{Deserializer, Error as _, IntoDeserializer, Visitor};
use serde_json::{Map, Value, json};

use super::Job;
use crate::{Error, Result};

type Outcome<T> = Result<T, serde_json::Error>;

pub(super) fn request<J: Job>(options: Value) -> Result<J> {
    let (Value::Object(options), Ok(Value::Object(fields))) =
        (options, serde_json::to_value(J::default()))
    else {
        return Err(Error::bad_input("a request is a JSON object, with a member for each option"));
    };
    // A keyword, such as `in`, is written with a `_` after it.
    let field = |name: String| match name.strip_suffix('_') {
        Some(keyword) if fields.contains_key(keyword) => keyword.to_owned(),
        _ => name,
    };
    let options: Map<_, _> =
        options.into_iter().map(|(name, value)| (field(name), value)).collect();
    if let Some(unknown) = options.keys().find(|name| !fields.contains_key(*name)) {
        let likeness = |name: &&String| strsim::jaro_winkler(name, unknown);
        let nearest = fields.keys().max_by(|a, b| likeness(a).total_cmp(&likeness(b)));
        let error = Error::bad_input(format!("{} has no option {}", J::NAME, flag(unknown)));
        return Err(match nearest.filter(|name| likeness(name) > 0.8) {
            Some(name) => error.with_help(format!("did you mean {}?", flag(name))),
            None => error,
        });
    }
    let given = options.iter().filter(|(_, value)| !value.is_null());
    let members = given.map(|(name, value)| (name.as_str(), Loose { name, value }));
    J::deserialize(MapDeserializer::new(members))
        .map_err(|error| Error::bad_input(error.to_string()))
}

/// The flag of a field.
pub(super) fn flag(field: &str) -> String {
    format!("--{}", field.trim_end_matches('_').replace('_', "-"))
}

#[derive(Clone, Copy)]
struct Loose<'a> {
    name: &'a str,
    value: &'a Value,
}

impl Loose<'_> {
    fn refusal(self, wanted: &str) -> serde_json::Error {
        let found = crate::text::excerpt(&self.value.to_string());
        serde_json::Error::custom(format!("{} takes {wanted}, not {found}", flag(self.name)))
    }

    fn text(self) -> Outcome<String> {
        let part = |value| Loose { value, ..self }.text();
        match (self.name, self.value) {
            (_, Value::String(text)) => Ok(text.clone()),
            (_, Value::Number(number)) => Ok(number.to_string()),
            // The flag may be given with no value.
            ("center", Value::Bool(true)) => Ok(String::new()),
            (name, Value::Array(parts)) => {
                let separator = match name {
                    "on" | "within" => ":",
                    "rational" => "/",
                    "fix" => "=",
                    _ => ",",
                };
                Ok(parts.iter().map(part).collect::<Outcome<Vec<_>>>()?.join(separator))
            }
            _ => Err(self.refusal("text or a number")),
        }
    }
}

impl<'de> IntoDeserializer<'de, serde_json::Error> for Loose<'_> {
    type Deserializer = Self;

    fn into_deserializer(self) -> Self {
        self
    }
}

/// Every count is read in the same way.
macro_rules! counts {
    ($($method:ident)*) => {$(
        fn $method<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
            let count = self.text().ok().and_then(|text| text.trim().parse::<u32>().ok());
            visitor.visit_u32(count.ok_or_else(|| self.refusal("a whole number, zero or more"))?)
        }
    )*};
}

impl<'de> Deserializer<'de> for Loose<'_> {
    type Error = serde_json::Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        self.value.clone().deserialize_any(visitor)
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        let is_off = self.name == "center" && self.value == false;
        if is_off { visitor.visit_none() } else { visitor.visit_some(self) }
    }

    fn deserialize_bool<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        let switch = self.value.as_bool().or_else(|| self.value.as_str()?.parse().ok());
        visitor.visit_bool(switch.ok_or_else(|| self.refusal("true or false"))?)
    }

    fn deserialize_string<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        visitor.visit_string(self.text()?)
    }

    fn deserialize_seq<V: Visitor<'de>>(self, visitor: V) -> Outcome<V::Value> {
        let items = match self.value {
            Value::Array(items) => items.clone(),
            Value::Object(pairs) if !pairs.contains_key("name") => {
                pairs.iter().map(|pair| json!(pair)).collect()
            }
            one => vec![one.clone()],
        };
        visitor.visit_seq(SeqDeserializer::new(items.iter().map(|value| Loose { value, ..self })))
    }

    /// The only structure in a request is an input, and text alone names an entry of the catalog.
    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _: &'static str,
        _: &'static [&'static str],
        visitor: V,
    ) -> Outcome<V::Value> {
        match self.value {
            Value::String(name) => json!({"name": name}).deserialize_any(visitor),
            Value::Object(_) => self.deserialize_any(visitor),
            _ => Err(self.refusal("the content of a file, or a name in the catalog")),
        }
    }

    counts!(deserialize_u8 deserialize_u16 deserialize_u32 deserialize_u64);

    serde::forward_to_deserialize_any! {
        i8 i16 i32 i64 i128 u128 f32 f64 char str bytes byte_buf unit unit_struct newtype_struct
        tuple tuple_struct map enum identifier ignored_any
    }
}
