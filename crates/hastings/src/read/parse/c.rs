//! The declarations and types of C, C++, GLSL and HLSL.
//!
//! A paste lacks its headers, so a name is taken for a type wherever only a type could stand.

use std::rc::Rc;

use super::{Parsed, Parser};
use crate::read::lex::Class;
use crate::read::run::{is_built_in_type, is_like_a_type};
use crate::read::syntax::{Binary, Form, Generic, Name, Parameter, Record, Spelt, Term, Unary};
use crate::read::{Language, Refusal};

const QUALIFIERS: &str = "const static inline extern volatile register constexpr consteval \
    constinit restrict __restrict __restrict__ __inline __inline__ __forceinline __extension__ \
    __device__ __host__ __forceinline__ typename friend public private final highp mediump lowp \
    precise uniform PROGMEM noexcept override";
const ATTRIBUTES: &str = "__attribute__ __attribute __declspec alignas _Alignas __asm__";
const WORDS: &str = "void char short int long float double signed unsigned __int128";

/// What stands before the names of a declaration.
struct Specifiers {
    ty: Spelt,
    is_static: bool,
    is_const: bool,
}

impl Parser<'_> {
    pub(super) fn is_type_name(&self, ahead: usize) -> bool {
        let qualified = self.is_ahead(ahead, "std") && self.is_ahead(ahead + 1, "::");
        self.peek(ahead + 2 * usize::from(qualified)).filter(|t| t.is_word()).is_some_and(|token| {
            self.types.contains(&token.text)
                || is_built_in_type(&token.text, self.language)
                || [WORDS, "const volatile struct union enum auto"]
                    .iter()
                    .any(|words| words.split(' ').any(|word| token.is(word)))
        })
    }

    /// Takes qualifiers and attributes, and says whether `static` and `const` were among them.
    fn qualifiers(&mut self) -> [bool; 2] {
        let mut seen = [false; 2];
        loop {
            seen[0] |= self.is("static");
            seen[1] |= self.is_among("const constexpr");
            if self.eat_among(ATTRIBUTES) || self.is("[") && self.is_ahead(1, "[") {
                self.skip();
            } else if !self.eat_among(QUALIFIERS) {
                return seen;
            }
        }
    }

    fn specifiers(&mut self) -> Parsed<Specifiers> {
        let (mut seen, mut at) = (self.qualifiers(), self.at());
        // A macro such as `ALWAYS_INLINE` may stand before the type.
        while self.is_word(0) && !self.is_type_name(0) && !self.is("class") && self.is_word(1) {
            let start = self.next;
            self.next += 1;
            let more = self.qualifiers();
            let is_last = !self.is_word(1) && !self.is_ahead(1, "::") && !self.is_ahead(1, "<");
            if !self.is_word(0) || is_last && !self.is_type_name(0) {
                self.next = start;
                break;
            }
            (seen, at) = ([seen[0] | more[0], seen[1] | more[1]], self.at());
        }
        let ty = if self.is_among("struct union class") {
            self.nested(Self::record)?
        } else if self.is_among(WORDS) {
            let mut words = Vec::new();
            while self.is_among(WORDS) {
                words.push(self.word()?);
                self.qualifiers();
            }
            if words.len() > 1 {
                words.retain(|word| !["int", "signed"].contains(&&**word));
            }
            words.sort_by_key(|word| &**word != "unsigned");
            Spelt::Named(words.join(" ").into(), at)
        } else if self.eat("auto") {
            Spelt::Inferred
        } else if self.eat("decltype") {
            self.skip();
            Spelt::Inferred
        } else {
            self.named_type()?
        };
        let more = self.qualifiers();
        Ok(Specifiers { ty, is_static: seen[0] | more[0], is_const: seen[1] | more[1] })
    }

    fn named_type(&mut self) -> Parsed<Spelt> {
        let at = self.at();
        loop {
            let name = self.word()?;
            if &*name == "array" && self.eat("<") {
                let element = self.nested(Self::c_type)?;
                self.expect(",")?;
                let length = self.template_argument()?;
                self.expect(">")?;
                return Ok(Spelt::Array(element.into(), Some(length)));
            }
            if self.language == Language::Cpp && self.is("<") && !self.skip_angles() {
                return Err(self.unexpected("`>`"));
            }
            if !self.eat("::") {
                return Ok(Spelt::Named(name, at));
            }
        }
    }

    fn record(&mut self) -> Parsed<Spelt> {
        let (at, is_union) = (self.at(), &*self.word()? == "union");
        self.qualifiers();
        let tag = self.is_word(0).then(|| self.word()).transpose()?;
        if !self.eat("{") {
            return tag.map(|tag| Spelt::Named(tag, at)).ok_or_else(|| self.unexpected("`{`"));
        }
        let (mut fields, mut inner) = (Vec::new(), None);
        while !self.eat("}") {
            let base = self.specifiers()?.ty;
            // A union without a name, where that is all that a struct holds.
            if fields.is_empty() && self.is(";") && self.is_ahead(1, "}") {
                inner = Some(base.clone());
            }
            fields.extend(self.listed(";", |parser| parser.declarator(base.clone()))?);
        }
        let ty = inner.unwrap_or_else(|| Spelt::Record(Rc::new(Record { is_union, fields })));
        if let Some(tag) = tag {
            self.types.insert(tag.clone());
            self.unit.types.insert(tag, ty.clone());
        }
        Ok(ty)
    }

    /// The `*` and `&` after a type.
    fn indirections(&mut self, mut ty: Spelt) -> Parsed<Spelt> {
        loop {
            let is_const = self.next > 0 && self.tokens[self.next - 1].is("const");
            if self.eat("*") {
                ty = Spelt::Pointer(ty.into());
            } else if !self.eat_among("& &&") {
                return Ok(ty);
            } else if !is_const {
                ty = Spelt::Reference(ty.into());
            }
            self.deepen()?;
            self.qualifiers();
        }
    }

    fn dimensions(&mut self, ty: Spelt) -> Parsed<Spelt> {
        if self.is_ahead(1, "[") || !self.eat("[") {
            return Ok(ty);
        }
        let length = (!self.is("]")).then(|| self.expression()).transpose()?;
        self.expect("]")?;
        Ok(Spelt::Array(self.nested(|parser| parser.dimensions(ty))?.into(), length))
    }

    pub(super) fn c_type(&mut self) -> Parsed<Spelt> {
        let ty = self.specifiers()?.ty;
        let ty = self.indirections(ty)?;
        self.dimensions(ty)
    }

    /// A type in brackets. In a cast, an unknown name is a type if an operand follows at once.
    pub(super) fn bracketed_type(&mut self, is_cast: bool) -> Parsed<Spelt> {
        self.expect("(")?;
        let starts_operand =
            self.peek(2).is_some_and(|next| matches!(next.class, Class::Word | Class::Number));
        let is_pointer = self.is_ahead(1, "*") && self.is_ahead(2, ")");
        let is_spelt = self.peek(0).is_some_and(|name| is_like_a_type(&name.text));
        let is_operand_next =
            self.is_ahead(1, ")") && (starts_operand || is_spelt && self.is_ahead(2, "("));
        if !(self.is_type_name(0) || is_cast && self.is_word(0) && (is_pointer || is_operand_next))
        {
            return Err(self.unexpected("a type"));
        }
        let ty = self.c_type()?;
        self.expect(")")?;
        Ok(ty)
    }

    fn declarator(&mut self, base: Spelt) -> Parsed<(Name, Spelt)> {
        self.nested(|parser| {
            let ty = parser.dimensions(base)?;
            let ty = parser.indirections(ty)?;
            let mut name = parser.word()?;
            while parser.eat("::")
                || parser.is_word(0) && parser.is_ahead(1, "(") && !parser.is_among(ATTRIBUTES)
            {
                name = parser.word()?;
            }
            let ty = parser.dimensions(ty)?;
            parser.qualifiers();
            // A macro that says where a table is kept.
            parser.next += usize::from(parser.is_word(0) && parser.is_ahead(1, "="));
            Ok((name, ty))
        })
    }

    /// Whether a declaration begins here, in a function.
    fn declares(&mut self) -> bool {
        const STATEMENTS: &str = "return goto throw else sizeof delete new break continue";
        if !self.is_word(0) || self.is_among(STATEMENTS) {
            return false;
        }
        if self.is_among(QUALIFIERS) || self.is_among(ATTRIBUTES) || self.is_among("struct union") {
            return true;
        }
        let (start, is_known) = (self.next, self.is_type_name(0));
        let declares = self.attempt(|parser| {
            let ty = parser.specifiers()?.ty;
            let is_plain = parser.is_word(0);
            parser.declarator(ty)?;
            Ok(is_known || is_plain || parser.is("="))
        });
        self.next = start;
        declares == Some(true)
    }

    pub(super) fn c_declaration(&mut self) -> Parsed<Option<Term>> {
        if let Some(term) = self.type_definition()? {
            return Ok(Some(term));
        }
        if !self.declares() {
            return Ok(None);
        }
        let is_unnamed = self.is("union") && self.is_ahead(1, "{");
        let specifiers = self.specifiers()?;
        self.variables(&specifiers, is_unnamed).map(Some)
    }

    fn variables(&mut self, specifiers: &Specifiers, is_unnamed: bool) -> Parsed<Term> {
        let (start, mut terms) = (self.at(), Vec::new());
        if let Spelt::Named(name, _) = &specifiers.ty {
            self.types.insert(name.clone());
        }
        // The members of a union without a name are variables. No program can spell the name that it gets.
        if let (Spelt::Record(record), true) = (&specifiers.ty, is_unnamed && self.is(";")) {
            let declare = |pattern, ty, value| {
                Form::Declare { pattern, ty, value, is_static: false }.at(start)
            };
            let union = Term::named("the union", start);
            terms.push(declare(union.clone(), specifiers.ty.clone(), None));
            for (name, ty) in &record.fields {
                let member = Form::Member(union.clone(), name.clone()).at(start);
                terms.push(declare(
                    Term::named(name, start),
                    Spelt::Reference(ty.clone().into()),
                    Some(member),
                ));
            }
        }
        while !self.is(";") {
            let at = self.at();
            let (name, ty) = self.declarator(specifiers.ty.clone())?;
            let value = if self.eat("=") || self.is("{") {
                Some(self.initialiser()?)
            } else if self.is("(") {
                // A constructor's argument, or else the parameters of a prototype.
                let is_prototype = self.is_type_name(1) || self.is_ahead(1, ")");
                if is_prototype {
                    self.skip();
                    self.qualifiers();
                    if self.eat(",") { continue } else { break }
                }
                self.next += 1;
                Some(Form::List(self.listed(")", Self::expression)?).at(at))
            } else {
                None
            };
            let is_static = specifiers.is_static && !specifiers.is_const;
            let ty = match ty {
                Spelt::Reference(inner) if specifiers.is_const => Spelt::clone(&inner),
                ty => ty,
            };
            terms.push(
                Form::Declare { pattern: Term::named(&name, at), ty, value, is_static }.at(at),
            );
            if !self.eat(",") {
                break;
            }
        }
        self.end_of_statement()?;
        Ok(Form::Group(terms).at(start))
    }

    /// A `typedef`, a `using` or an `enum`.
    fn type_definition(&mut self) -> Parsed<Option<Term>> {
        let at = self.at();
        let aliases = if self.eat("typedef") {
            let base = self.specifiers()?.ty;
            self.listed(";", |parser| parser.declarator(base.clone()))?
        } else if self.is("using") && self.is_ahead(2, "=") {
            self.next += 1;
            let name = self.word()?;
            self.next += 1;
            self.listed(";", |parser| Ok((name.clone(), parser.c_type()?)))?
        } else if self.eat_among("using precision") {
            while self.peek(0).is_some() && !self.eat(";") {
                self.next += 1;
            }
            Vec::new()
        } else if self.eat("enum") {
            return self.enumeration().map(Some);
        } else {
            return Ok(None);
        };
        self.types.extend(aliases.iter().map(|(name, _)| name.clone()));
        let aliases = aliases.into_iter().map(|(name, ty)| Form::Alias(name, ty).at(at));
        Ok(Some(Form::Group(aliases.collect()).at(at)))
    }

    fn enumeration(&mut self) -> Parsed<Term> {
        let at = self.at();
        self.next += usize::from(self.is_word(0));
        self.expect("{")?;
        let item = |p: &mut Self| Ok((p.word()?, p.eat("=").then(|| p.expression()).transpose()?));
        let (mut next, mut terms) = (Form::Number("0".into()).at(at), Vec::new());
        for (name, value) in self.listed("}", item)? {
            let (pattern, ty) = (Term::named(&name, at), Spelt::Named("int".into(), at));
            let value = Some(value.unwrap_or(next));
            next =
                Form::Binary(Binary::Add, pattern.clone(), Form::Number("1".into()).at(at)).at(at);
            terms.push(Form::Declare { pattern, ty, value, is_static: false }.at(at));
        }
        Ok(Form::Group(terms).at(at))
    }

    /// One thing outside all functions. Namespaces and classes are entered, and their names ignored.
    pub(super) fn c_item(&mut self) -> Parsed<Term> {
        let at = self.at();
        let is_linkage = self.is("extern") && self.peek(1).is_some_and(|t| t.class == Class::Text);
        self.next += 2 * usize::from(is_linkage);
        if self.is_among("public private protected") && self.is_ahead(1, ":") {
            self.next += 2;
        }
        if self.eat_among("; { }") {
            return Ok(Term::nothing(at));
        }
        let generics = self.template_parameters()?;
        if let Some(term) = self.type_definition()? {
            return Ok(term);
        }
        let specifiers = if self.is("namespace") { None } else { self.attempt(Self::specifiers) };
        let is_base = |_: &Specifiers| !self.is(":");
        let Some(specifiers) = specifiers.filter(is_base) else {
            self.qualifiers();
            if !self.is_among("namespace class struct :") {
                return Err(self.unexpected("a declaration"));
            }
            while self.peek(0).is_some() && !self.eat_among("{ ;") {
                self.next += 1;
            }
            return Ok(Term::nothing(at));
        };
        let head = self.attempt(|parser| {
            let at = parser.at();
            let (name, result) = parser.declarator(specifiers.ty.clone())?;
            if parser.is("<") {
                parser.skip_angles();
            }
            let (parameters, result) = parser.signature(result)?;
            if parser.is("{") {
                Ok(((name, at), parameters, result))
            } else {
                Err(parser.unexpected("`{`"))
            }
        });
        let Some((name, parameters, result)) = head else {
            return self.variables(&specifiers, false);
        };
        if !generics.is_empty() {
            self.templates.insert(name.0.clone());
        }
        let function = self.function(name, generics, parameters, result);
        self.unit.functions.push(function);
        Ok(Term::nothing(at))
    }

    fn template_parameters(&mut self) -> Parsed<Vec<Generic>> {
        if !self.eat("template") {
            return Ok(Vec::new());
        }
        self.expect("<")?;
        let generics = self.listed(">", |parser| {
            let is_type = parser.eat_among("typename class") || !parser.is_type_name(0);
            if parser.is_word(1) || parser.is_ahead(1, "::") {
                parser.c_type()?;
            }
            let name = parser.word()?;
            let default = parser.eat("=").then(|| parser.template_argument()).transpose()?;
            Ok(Generic { name, is_type, default })
        })?;
        self.types.extend(generics.iter().filter(|one| one.is_type).map(|one| one.name.clone()));
        Ok(generics)
    }

    /// The parameters of a function, and the type of its result.
    fn signature(&mut self, mut result: Spelt) -> Parsed<(Vec<Parameter>, Spelt)> {
        self.expect("(")?;
        self.next += usize::from(self.is("void") && self.is_ahead(1, ")"));
        let mut parameters = self.listed(")", Self::parameter)?;
        // The declarations that follow the names in the oldest style of C.
        while self.is_type_name(0) && !self.is("const") {
            let base = self.specifiers()?.ty;
            for (name, ty) in self.listed(";", |parser| parser.declarator(base.clone()))? {
                let own = parameters.iter_mut().find(|one| one.pattern.name() == Some(&name));
                own.into_iter().for_each(|parameter| parameter.ty = ty.clone());
            }
        }
        self.qualifiers();
        if self.eat("->") {
            result = self.c_type()?;
        }
        self.next += usize::from(self.is_word(0) && self.is_ahead(1, "{"));
        Ok((parameters, result))
    }

    fn parameter(&mut self) -> Parsed<Parameter> {
        let at = self.at();
        if self.is_word(0)
            && !self.is_type_name(0)
            && (self.is_ahead(1, ",") || self.is_ahead(1, ")"))
        {
            let (pattern, ty) = (Term::named(&self.word()?, at), Spelt::Named("int".into(), at));
            return Ok(Parameter { pattern, ty, default: None });
        }
        let is_marked = self.is_word(1) && self.is_word(2);
        let is_output = is_marked && self.eat_among("out inout");
        self.next += usize::from(is_marked && self.is("in"));
        let Specifiers { ty: base, is_const, .. } = self.specifiers()?;
        if let Spelt::Named(name, _) = &base {
            self.types.insert(name.clone());
        }
        let (name, ty) = match self.attempt(|parser| parser.declarator(base.clone())) {
            Some(declared) => declared,
            None => ("_".into(), self.indirections(base)?),
        };
        let ty = match ty {
            _ if is_output => Spelt::Reference(ty.into()),
            Spelt::Reference(inner) if is_const => Spelt::clone(&inner),
            Spelt::Array(element, _) if self.language.is_c() => Spelt::Pointer(element),
            ty => ty,
        };
        let default = self.eat("=").then(|| self.expression()).transpose()?;
        Ok(Parameter { pattern: Term::named(&name, at), ty, default })
    }

    /// The expressions that only this family has: named casts, constructors and lambdas.
    pub(super) fn c_primary(&mut self) -> Parsed<Option<Term>> {
        let at = self.at();
        if self.eat_among("static_cast reinterpret_cast const_cast") {
            self.expect("<")?;
            let ty = self.c_type()?;
            self.expect(">")?;
            self.expect("(")?;
            let mut value = self.expression()?;
            self.expect(")")?;
            let Spelt::Reference(inner) = ty else { return Ok(Some(Form::Cast(ty, value).at(at))) };
            value =
                Form::Cast(Spelt::Pointer(inner), Form::Unary(Unary::Address, value).at(at)).at(at);
            return Ok(Some(Form::Unary(Unary::Dereference, value).at(at)));
        }
        if self.language == Language::Cpp && self.is("[") {
            let start = self.next;
            self.skip();
            let captures = &self.tokens[start + 1..self.next];
            if !captures.first().is_some_and(|first| first.is("]") || first.is("&")) {
                return Err(Refusal::new(at, "a lambda that captures copies is not read"));
            }
            let (parameters, result) = self.signature(Spelt::Inferred)?;
            let function = self.function(("lambda".into(), at), Vec::new(), parameters, result);
            return Ok(Some(Form::Lambda(function).at(at)));
        }
        if !self.is_type_name(0) {
            return Ok(None);
        }
        Ok(self.attempt(|parser| {
            let ty = parser.specifiers()?.ty;
            let ty = parser.dimensions(ty)?;
            if parser.is("{") {
                return Ok(Form::Cast(ty, parser.initialiser()?).at(at));
            }
            parser.expect("(")?;
            Ok(Form::Cast(ty, Form::List(parser.listed(")", Self::expression)?).at(at)).at(at))
        }))
    }
}
