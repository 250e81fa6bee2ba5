//! What the names of types mean, and the conversion of a value to a type.

use std::rc::Rc;

use super::value::{Item, Place};
use super::{Binding, Reader, Run};
use crate::read::syntax::{Form, Name, Spelt, Term};
use crate::read::{Language, limits};
use crate::routine::Type;

/// The names that every language may use, and that headers usually define. A SIMD register stands
/// for one of its lanes.
const NAMES: [(Type, &str); 11] = [
    (
        Type::F32,
        "float,f32,float32_t,float32,Float32,float_t,GLfloat,__m128,__m256,__m512,\
        float32x2_t,float32x4_t,min16float",
    ),
    (
        Type::F64,
        "double,f64,float64_t,float64,Float64,double_t,__m128d,__m256d,__m512d,float64x2_t",
    ),
    (Type::I8, "char,int8_t,int8,i8,s8,q7_t"),
    (Type::U8, "unsigned char,uint8_t,uint8,u8,uchar"),
    (Type::I16, "short,int16_t,int16,i16,s16,q15_t"),
    (Type::U16, "unsigned short,uint16_t,uint16,u16,ushort"),
    (Type::I32, "int,signed,int32_t,int32,i32,s32,q31_t,fix16_t,__int32_t,int32x4_t,int32x2_t"),
    (Type::U32, "unsigned,uint32_t,uint32,u32,uint,u_int32_t,__uint32_t,DWORD"),
    (
        Type::I64,
        "long long,int64_t,int64,i64,s64,q63_t,isize,ptrdiff_t,ssize_t,__int64,int64x2_t,intp",
    ),
    (Type::U64, "unsigned long long,uint64_t,uint64,u64,usize,size_t,u_int64_t"),
    (Type::Bool, "bool,_Bool,boolean"),
];
/// Registers whose lanes are of whatever type was last put in them.
const UNTYPED: &str =
    "void,__m128i,__m256i,__m512i,__mmask8,__mmask16,uint32x4_t,uint32x2_t,uint64x2_t";
const WIDE: [&str; 2] = ["unsigned __int128,u128,__uint128_t", "__int128,i128,__int128_t"];

fn is_among(names: &str, name: &str) -> bool {
    names.split(',').any(|own| own == name)
}

pub(super) fn number_type(name: &str) -> Option<Type> {
    NAMES.iter().find(|(_, names)| is_among(names, name)).map(|&(ty, _)| ty)
}

/// The type and the number of the components of a shader's vector.
fn vector_type(name: &str) -> Option<(Type, usize)> {
    let stem = name.strip_suffix(['2', '3', '4'])?;
    let ty = match stem {
        "vec" | "float" | "half" => Type::F32,
        "ivec" | "int" => Type::I32,
        "uvec" | "uint" => Type::U32,
        "bvec" | "bool" => Type::Bool,
        _ => return None,
    };
    Some((ty, name[stem.len()..].parse().ok()?))
}

/// Whether a name can only be a type. A name such as `s16` may as well be a variable.
pub(in crate::read) fn is_built_in_type(name: &str, language: Language) -> bool {
    let is_known = number_type(name).is_some()
        || is_among(UNTYPED, name)
        || WIDE.iter().any(|all| is_among(all, name));
    let is_plain = !name.starts_with(['s', 'i']) || name.len() > 3 || name == "int";
    is_known && is_plain || language.is_shader() && (vector_type(name).is_some() || name == "half")
}

impl Reader<'_> {
    /// A blank of the type that a name stands for, if it is known to stand for one.
    pub(super) fn named_type(&mut self, name: &str) -> Run<Option<Item>> {
        let name = name.rsplit("::").next().unwrap_or(name);
        match self.local(name) {
            Some(Binding::Type(blank)) => return Ok(Some(blank)),
            Some(Binding::Place(_)) if self.language != Language::Rust => return Ok(None),
            _ => {}
        }
        let own = self
            .unit
            .types
            .get(name)
            .filter(|ty| !matches!(ty, Spelt::Named(same, _) if **same == *name));
        // A text that defines `int32_t` for itself means what the name says.
        if let Some(ty) = own.filter(|_| {
            !name.ends_with("_t") || !name.contains("int") || number_type(name).is_none()
        }) {
            return self.resolve(ty).map(Some);
        }
        if let Some(signed) = WIDE.iter().position(|names| is_among(names, name)) {
            return Ok(Some(self.wide_blank(signed == 1)));
        }
        Ok(Some(match (name, number_type(name), vector_type(name)) {
            ("long" | "unsigned long", ..) => {
                Item::Blank(Type::integer(self.long(), name == "long"))
            }
            ("half", ..) if self.language.is_shader() => Item::Blank(Type::F32),
            ("long double" | "__float128" | "_Float16" | "f16" | "half" | "__half", ..) => {
                return self.refuse(format!("the type `{name}` is not read"));
            }
            (_, Some(ty), _) => Item::Blank(ty),
            (_, _, Some((ty, count))) if self.language.is_shader() => {
                Item::list(vec![Item::Blank(ty); count])
            }
            _ if is_among(UNTYPED, name) => Item::Nothing,
            _ => return Ok(None),
        }))
    }

    /// A blank of a type. That of an array with no length is a `Null`.
    pub(super) fn resolve(&mut self, ty: &Spelt) -> Run<Item> {
        self.deeper(|reader| match ty {
            Spelt::Inferred => Ok(Item::Nothing),
            Spelt::Named(name, at) => {
                reader.at = *at;
                Ok(reader.named_type(name)?.unwrap_or_else(|| reader.unknown_type(name)))
            }
            Spelt::Reference(inner) => reader.resolve(inner),
            Spelt::Pointer(inner) | Spelt::Array(inner, None) => {
                Ok(Item::Null(reader.resolve(inner)?.into()))
            }
            Spelt::Array(inner, Some(length)) => {
                let element = reader.resolve(inner)?;
                let length = reader.value(length)?;
                let length = reader.count(&length)?;
                let cells = reader.size(&element).unwrap_or(1).div_ceil(8);
                reader.spend(length.saturating_mul(cells) / 8)?;
                Ok(Item::list(vec![element; length]))
            }
            Spelt::Tuple(parts) => {
                Ok(Item::list(parts.iter().map(|ty| reader.resolve(ty)).collect::<Run<_>>()?))
            }
            Spelt::Record(record) => {
                let field = |(name, ty): &(Name, Spelt)| Ok((name.clone(), reader.resolve(ty)?));
                let fields: Vec<(Name, Item)> =
                    record.fields.iter().map(field).collect::<Run<_>>()?;
                if record.is_union {
                    let first = fields.first().map(|field| field.1.clone()).unwrap_or_default();
                    return Ok(Item::Union(fields.into(), first.into()));
                }
                let (names, blanks): (Vec<_>, Vec<_>) = fields.into_iter().unzip();
                Ok(Item::Record(names.into(), blanks.into()))
            }
        })
    }

    /// A constant that counts something.
    pub(super) fn count(&mut self, item: &Item) -> Run<usize> {
        match usize::try_from(self.integer(item)?) {
            Ok(count) if count <= limits::ITEMS => Ok(count),
            _ => self.refuse(format!("a length must be from 0 to {}", limits::ITEMS)),
        }
    }

    /// A blank of the type of an item.
    pub(super) fn blank(&mut self, item: &Item) -> Run<Item> {
        self.deeper(|reader| {
            Ok(match item {
                Item::Number(value) => Item::Blank(reader.graph.ty(*value)),
                Item::Unless(_, inner) => reader.blank(inner)?,
                Item::Union(members, held) => {
                    Item::Union(members.clone(), reader.blank(held)?.into())
                }
                Item::List(parts) | Item::Record(_, parts) => item
                    .with_parts(parts.iter().map(|part| reader.blank(part)).collect::<Run<_>>()?),
                Item::Blank(_) | Item::Null(_) => item.clone(),
                _ => Item::Nothing,
            })
        })
    }

    fn zero(&mut self, model: &Item) -> Run<Item> {
        self.deeper(|reader| {
            Ok(match model {
                Item::Blank(ty) => Item::Number(reader.graph.constant(*ty, 0)),
                Item::Union(members, held) => {
                    Item::Union(members.clone(), reader.zero(held)?.into())
                }
                Item::List(parts) | Item::Record(_, parts) => model
                    .with_parts(parts.iter().map(|part| reader.zero(part)).collect::<Run<_>>()?),
                _ => model.clone(),
            })
        })
    }

    /// An item converted to the type of `model`, as by a cast or an assignment.
    pub(super) fn coerced(&mut self, item: Item, model: &Item) -> Run<Item> {
        let item = self.present(item)?;
        self.deeper(|reader| match (model, &item) {
            (Item::Unless(_, model), _) => reader.coerced(item, model),
            (Item::Blank(_) | Item::Number(_), Item::List(parts))
                if reader.language.is_shader() && !parts.is_empty() =>
            {
                reader.coerced(parts[0].clone(), model)
            }
            (Item::Blank(ty), _) => reader.converted(*ty, &item).map(Item::Number),
            (Item::Number(value), _) => {
                reader.converted(reader.graph.ty(*value), &item).map(Item::Number)
            }
            (Item::Whole(model), _) => reader.as_wide(&item, model),
            (Item::Null(target), Item::Pointer(place)) if reader.language.is_c() => {
                Ok(Item::Pointer(reader.recast(place, target)?.into()))
            }
            (Item::Null(element), Item::List(parts)) => {
                reader.coerced(item.clone(), &Item::list(vec![Item::clone(element); parts.len()]))
            }
            (Item::List(models), Item::List(parts)) if models.len() == parts.len() => {
                let parts = parts
                    .iter()
                    .zip(models.iter())
                    .map(|(part, model)| reader.coerced(part.clone(), model));
                Ok(Item::list(parts.collect::<Run<_>>()?))
            }
            (Item::List(models), _) if item.is_number() && reader.language.is_shader() => {
                reader.coerced(Item::list(vec![item.clone(); models.len()]), model)
            }
            (Item::List(_), Item::Pointer(_)) => {
                let items = Item::List(reader.items(&item)?);
                reader.coerced(items, model)
            }
            (Item::List(_), _)
            | (Item::Record(..) | Item::Union(..), Item::Number(_) | Item::List(_)) => {
                reader.refuse("this does not have the type that it is given to")
            }
            _ => Ok(item),
        })
    }

    /// The value of a term, which may be a list in braces, as the type of `model`.
    pub(super) fn initialised(&mut self, model: &Item, term: &Term) -> Run<Item> {
        self.at = term.at;
        let is_aggregate = !matches!(model, Item::Nothing)
            && (self.language.is_like_c() || matches!(model, Item::Union(..) | Item::Record(..)));
        let (Form::List(terms), true) = (&*term.form, is_aggregate) else {
            let item = self.value(term)?;
            self.at = term.at;
            return self.coerced(item, model);
        };
        self.deeper(|reader| match (model, &terms[..]) {
            (Item::Null(element), _) => {
                let mut rest = &terms[..];
                let mut parts = Vec::new();
                while !rest.is_empty() {
                    parts.push(reader.filled(element, &mut rest)?);
                }
                Ok(Item::list(parts))
            }
            (Item::List(models), _)
                if reader.language.is_shader()
                    && matches!(models.first(), Some(Item::Blank(_))) =>
            {
                let mut parts = Vec::new();
                for term in terms {
                    let item = reader.value(term)?;
                    parts.extend(
                        item.parts().map_or_else(|| vec![item.clone()], |parts| parts.to_vec()),
                    );
                }
                parts.truncate(models.len());
                let item = if let [only] = &parts[..] { only.clone() } else { Item::list(parts) };
                reader.coerced(item, model)
            }
            (Item::List(_) | Item::Record(..) | Item::Union(..), _) => {
                let mut rest = &terms[..];
                let item = reader.filled_parts(model, &mut rest)?;
                if rest.is_empty() {
                    Ok(item)
                } else {
                    reader.refuse("this list has more items than its type")
                }
            }
            (_, []) => reader.zero(model),
            (_, [only]) => reader.initialised(model, only),
            _ => reader.refuse("this list has more items than its type"),
        })
    }

    /// One item from the front of an initialiser, whose inner braces may be left out.
    fn filled(&mut self, model: &Item, terms: &mut &[Term]) -> Run<Item> {
        let [first, rest @ ..] = *terms else { return self.zero(model) };
        let has_parts = model.parts().is_some_and(|parts| !parts.is_empty())
            || matches!(model, Item::Union(..));
        if has_parts
            && self.language.is_c()
            && !matches!(*first.form, Form::List(_) | Form::Named(..))
        {
            return self.deeper(|reader| reader.filled_parts(model, terms));
        }
        *terms = rest;
        self.initialised(model, first)
    }

    fn filled_parts(&mut self, model: &Item, terms: &mut &[Term]) -> Run<Item> {
        let designated = |terms: &mut &[Term], names: &mut dyn Iterator<Item = &Name>| {
            let Form::Named(name, value) = &*terms.first()?.form else { return None };
            let at = names.enumerate().find(|(_, own)| *own == name)?.0;
            *terms = &terms[1..];
            Some((at, value.clone()))
        };
        if let Item::Union(members, first) = model {
            let held = match designated(terms, &mut members.iter().map(|member| &member.0)) {
                Some((at, value)) => self.initialised(&members[at].1, &value)?,
                None => self.filled(first, terms)?,
            };
            return Ok(Item::Union(members.clone(), Rc::new(held)));
        }
        let names = if let Item::Record(names, _) = model { names.clone() } else { Rc::default() };
        let models = model.parts().cloned().unwrap_or_default();
        let (mut parts, mut next) = (vec![None; models.len()], 0);
        while !terms.is_empty() {
            if let Some((at, value)) = designated(terms, &mut names.iter()) {
                (parts[at], next) = (Some(self.initialised(&models[at], &value)?), at + 1);
            } else if next < models.len() {
                (parts[next], next) = (Some(self.filled(&models[next], terms)?), next + 1);
            } else {
                break;
            }
        }
        let parts = parts
            .into_iter()
            .zip(models.iter())
            .map(|(part, model)| part.map_or_else(|| self.zero(model), Ok));
        Ok(model.with_parts(parts.collect::<Run<_>>()?))
    }

    /// A pointer to the first item of an array, as C makes of the array's name.
    pub(super) fn decayed(&mut self, place: Place) -> Item {
        Item::Pointer(place.then(super::value::Part::Index(self.graph.int(Type::I64, 0))).into())
    }
}
