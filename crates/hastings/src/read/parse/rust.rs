//! The items, statements, patterns and types of Rust.

use std::rc::Rc;

use super::{Parsed, Parser};
use crate::read::Refusal;
use crate::read::lex::Token;
use crate::read::syntax::{
    Binary, Form, Function, Generic, Parameter, Record, Spelt, Target, Term,
};

impl Parser<'_> {
    fn attributes(&mut self) {
        while self.eat("#") {
            self.eat("!");
            self.skip();
        }
        if self.eat("pub") && self.is("(") {
            self.skip();
        }
    }

    /// One thing outside all functions. Modules and `impl` blocks are entered, but for tests.
    pub(super) fn rust_item(&mut self) -> Parsed<Term> {
        let (at, start) = (self.at(), self.next);
        self.attributes();
        let is_test =
            |three: &[Token]| three[2].is("test") && (three[1].is("[") || three[0].is("cfg"));
        if self.tokens[start..self.next].windows(3).any(is_test) {
            self.pass_over(self.next);
        } else if self.is_among("mod impl trait") {
            let is_impl = self.is("impl");
            while self.peek(0).is_some() && !self.eat_among("{ ;") {
                self.next += 1;
            }
            let last = self.tokens[..self.next].iter().rev().nth(1);
            self.owner =
                last.filter(|last| is_impl && last.is_word()).map(|last| last.text.clone());
        } else if !self.eat_among("} ;") {
            return self.rust_definition()?.ok_or_else(|| self.unexpected("an item"));
        }
        Ok(Term::nothing(at))
    }

    fn rust_definition(&mut self) -> Parsed<Option<Term>> {
        let at = self.at();
        if let Some(function) = self.rust_function()? {
            return Ok(Some(Self::local(function)));
        }
        if self.is("unsafe") && self.is_ahead(1, "extern") || self.is_among("use extern") {
            while self.peek(0).is_some() && !self.is_among("; {") {
                self.next += 1;
            }
            self.skip();
            return Ok(Some(Term::nothing(at)));
        }
        if self.eat("type") {
            let name = self.word()?;
            self.expect("=")?;
            return Ok(Some(Form::Alias(name, self.rust_type()?).at(at)));
        }
        if self.is_among("union struct") && (self.is_ahead(2, "{") || self.is_ahead(2, "(")) {
            let (is_union, name) = (&*self.word()? == "union", self.word()?);
            let is_tuple = self.is("(");
            self.next += 1;
            let field = |parser: &mut Self| {
                parser.attributes();
                let name = (!is_tuple).then(|| parser.word()).transpose()?;
                parser.eat(":");
                Ok((name, parser.rust_type()?))
            };
            let fields =
                self.listed(if is_tuple { ")" } else { "}" }, field)?.into_iter().enumerate();
            let fields =
                fields.map(|(at, (name, ty))| (name.unwrap_or_else(|| at.to_string().into()), ty));
            let record = Record { is_union, fields: fields.collect() };
            self.types.insert(name.clone());
            return Ok(Some(Form::Alias(name, Spelt::Record(record.into())).at(at)));
        }
        let is_static = self.is("static") && self.is_ahead(1, "mut");
        if !self.eat_among("const static let") {
            return Ok(None);
        }
        let Parameter { pattern, ty, .. } = self.rust_parameter()?;
        let value = self.eat("=").then(|| self.expression()).transpose()?;
        self.end_of_statement()?;
        Ok(Some(Form::Declare { pattern, ty, value, is_static }.at(at)))
    }

    fn rust_function(&mut self) -> Parsed<Option<Rc<Function>>> {
        let Some(ahead) = (0..5).find(|&ahead| self.is_ahead(ahead, "fn")) else { return Ok(None) };
        let is_prefix = |ahead: usize| {
            ["const", "unsafe", "extern"].iter().any(|word| self.is_ahead(ahead, word))
                || self.peek(ahead).is_some_and(|token| &*token.text == "C")
        };
        if !(0..ahead).all(is_prefix) {
            return Ok(None);
        }
        self.next += ahead + 1;
        let (at, name) = (self.at(), self.word()?);
        let generic = |parser: &mut Self| {
            let is_type = !parser.eat("const");
            let name = parser.word()?;
            while parser.peek(0).is_some() && !parser.is_among(", >") {
                if !(parser.is("<") && parser.skip_angles()) {
                    parser.skip();
                }
            }
            Ok(Generic { name, is_type, default: None })
        };
        let generics = if self.eat("<") { self.listed(">", generic)? } else { Vec::new() };
        self.expect("(")?;
        let parameters = self.listed(")", Self::rust_parameter)?;
        let result = if self.eat("->") { self.rust_type()? } else { Spelt::Inferred };
        while self.peek(0).is_some() && !self.is_among("{ ;") {
            self.skip();
        }
        if !self.is("{") {
            return Err(self.unexpected("`{`"));
        }
        Ok(Some(self.function((name, at), generics, parameters, result)))
    }

    fn rust_parameter(&mut self) -> Parsed<Parameter> {
        let pattern = self.rust_pattern()?;
        let own =
            self.owner.clone().filter(|_| pattern.name().is_some_and(|name| &**name == "self"));
        let own = own.map_or(Spelt::Inferred, |owner| Spelt::Named(owner, pattern.at));
        let ty = if self.eat(":") { self.rust_type()? } else { own };
        Ok(Parameter { pattern, ty, default: None })
    }

    fn rust_pattern(&mut self) -> Parsed<Term> {
        while self.eat_among("& && mut ref") {}
        let at = self.at();
        let close = match () {
            () if self.eat("(") => ")",
            () if self.eat("[") => "]",
            () => return Ok(Term::named(&self.word()?, at)),
        };
        Ok(Form::List(self.listed(close, |parser| parser.nested(Self::rust_pattern))?).at(at))
    }

    pub(super) fn rust_type(&mut self) -> Parsed<Spelt> {
        self.nested(|parser| {
            let at = parser.at();
            if parser.eat("&") {
                parser.next += 2 * usize::from(parser.is("'"));
                let is_mutable = parser.eat("mut");
                let ty = parser.rust_type()?;
                return Ok(if is_mutable { Spelt::Pointer(ty.into()) } else { ty });
            } else if parser.eat("(") {
                return parser.listed(")", Self::rust_type).map(Spelt::Tuple);
            } else if parser.eat("[") {
                let element = parser.rust_type()?;
                let length = parser.eat(";").then(|| parser.expression()).transpose()?;
                parser.expect("]")?;
                return Ok(Spelt::Array(element.into(), length));
            }
            let mut name = parser.word()?;
            while parser.eat("::") {
                name = parser.word()?;
            }
            // After a primitive type, `<` can only compare.
            if name.starts_with(char::is_uppercase) && parser.is("<") {
                parser.skip_angles();
            }
            Ok(if &*name == "_" { Spelt::Inferred } else { Spelt::Named(name, at) })
        })
    }

    pub(super) fn rust_statement(&mut self) -> Parsed<Term> {
        let start = self.next;
        self.attributes();
        let at = self.at();
        if self.tokens[start..self.next].iter().any(|token| token.is("cfg")) {
            return Err(Refusal::new(at, "a statement under `#[cfg]` is not read"));
        }
        if self.eat(";") {
            return Ok(Term::nothing(at));
        }
        if let Some(definition) = self.rust_definition()? {
            return Ok(definition);
        }
        // A statement that ends in a block ends there, whatever follows.
        if self.is_among("if match while loop for unsafe {")
            && let Some(term) = self.rust_primary()?
        {
            return if self.is(".") { self.suffixes(term) } else { Ok(term) };
        }
        let term = self.expression()?;
        // A macro in braces needs no semicolon.
        if self.peek(0).is_some() && !self.is_among("; }") && !self.tokens[self.next - 1].is("}") {
            return Err(self.unexpected("`;`"));
        }
        Ok(term)
    }

    pub(super) fn rust_range(&mut self, start: Option<Term>) -> Parsed<Term> {
        let (at, is_inclusive) = (self.at(), self.is("..="));
        self.next += 1;
        let end = (!self.is_among("] ) {")).then(|| self.binary(0)).transpose()?;
        if let (true, Some(start), Some(end)) = (is_inclusive, &start, &end) {
            let range = Term::named("RangeInclusive", at);
            return Ok(Form::Call(range, vec![start.clone(), end.clone()]).at(at));
        }
        let after = |end| Form::Binary(Binary::Add, end, Form::Number("1".into()).at(at)).at(at);
        Ok(Form::Range([start, if is_inclusive { end.map(after) } else { end }, None]).at(at))
    }

    pub(super) fn rust_primary(&mut self) -> Parsed<Option<Term>> {
        let at = self.at();
        let form = if self.eat("unsafe") || self.is("{") {
            return self.nested(Self::block).map(Some);
        } else if self.eat("if") {
            let (condition, then) = (self.expression()?, self.nested(Self::block)?);
            let otherwise = if self.eat("else") { self.nested(Self::rust_primary)? } else { None };
            Form::If(condition, then, otherwise)
        } else if self.is_among("while loop") {
            let test = (&*self.word()? == "while").then(|| self.expression()).transpose()?;
            Form::Loop { test, step: None, body: self.nested(Self::block)?, tests_first: true }
        } else if self.eat("for") {
            let pattern = self.rust_pattern()?;
            self.expect("in")?;
            Form::ForEach { pattern, items: self.expression()?, body: self.nested(Self::block)? }
        } else if self.eat("match") {
            self.nested(Self::rust_match)?
        } else if self.eat("return") {
            Form::Jump(
                Target::Return,
                (!self.is_among("; } ,")).then(|| self.expression()).transpose()?,
            )
        } else if self.eat("break") {
            Form::Jump(Target::Break, None)
        } else if self.eat("continue") {
            Form::Jump(Target::Continue, None)
        } else if self.is_among(".. ..=") {
            return self.rust_range(None).map(Some);
        } else if self.is_among("| ||") {
            let parameters = match self.eat("||") {
                true => Vec::new(),
                false => self.expect("|").and_then(|()| self.listed("|", Self::rust_parameter))?,
            };
            if self.eat("->") {
                self.rust_type()?;
            }
            return self.lambda(at, parameters).map(Some);
        } else if self.eat("(") {
            let mut items = self.listed(")", Self::expression)?;
            if items.len() == 1 && !self.tokens[self.next - 2].is(",") {
                return Ok(items.pop());
            }
            Form::List(items)
        } else if self.is_word(0) && self.is_ahead(1, "!") && !self.is_ahead(2, "=") {
            let name = self.word()?;
            self.next += 1;
            let arguments =
                self.attempt(|p| p.expect("(").and_then(|()| p.listed(")", Self::expression)));
            if arguments.is_none() {
                self.skip();
            }
            match &*name {
                "panic" | "unreachable" => Form::Raise,
                _ if name.contains("assert") => Form::Group(Vec::new()),
                _ => {
                    Form::Call(Term::named(&format!("{name}!"), at), arguments.unwrap_or_default())
                }
            }
        } else if self.peek(0).is_some_and(|t| self.types.contains(&t.text) || t.is("Self"))
            && self.is_ahead(1, "{")
        {
            let ty = Spelt::Named(self.word()?, at);
            self.next += 1;
            let field = |p: &mut Self| {
                let name = p.word()?;
                let value = if p.eat(":") { p.expression()? } else { Term::named(&name, at) };
                Ok(Form::Named(name, value).at(at))
            };
            Form::Cast(ty, Form::List(self.listed("}", field)?).at(at))
        } else {
            return Ok(None);
        };
        Ok(Some(form.at(at)))
    }

    /// A `match` on numbers, as a chain of `if`s.
    fn rust_match(&mut self) -> Parsed<Form> {
        let at = self.at();
        // No program can spell this name.
        let subject = Term::named("the subject", at);
        let bind = |pattern: &Term, value: Term| {
            let (pattern, ty) = (pattern.clone(), Spelt::Inferred);
            Form::Declare { pattern, ty, value: Some(value), is_static: false }.at(at)
        };
        let declaration = bind(&subject, self.expression()?);
        let join = |operator, a, b| Form::Binary(operator, a, b).at(at);
        self.expect("{")?;
        let mut arms = Vec::new();
        while !self.eat("}") {
            self.deepen()?;
            let is_name = self
                .peek(0)
                .is_some_and(|t| t.is_word() && !t.text.starts_with(char::is_uppercase));
            let mut binding = Term::nothing(at);
            let mut test = Term::named("true", at);
            if is_name && !self.is_among("true false") && !self.is_ahead(1, "::") {
                binding = bind(&self.rust_pattern()?, subject.clone());
            } else {
                test = Term::named("false", at);
                loop {
                    self.deepen()?;
                    let low = self.binary(9)?;
                    let own = if self.is_among(".. ..=") {
                        let below = if self.eat("..=") {
                            Binary::LessEqual
                        } else {
                            self.next += 1;
                            Binary::Less
                        };
                        let high = join(below, subject.clone(), self.binary(9)?);
                        join(Binary::AndAlso, join(Binary::LessEqual, low, subject.clone()), high)
                    } else {
                        join(Binary::Equal, subject.clone(), low)
                    };
                    test = join(Binary::OrElse, test, own);
                    if !self.eat("|") {
                        break;
                    }
                }
            }
            let bound = |term| Form::Block(vec![binding.clone(), term]).at(at);
            if self.eat("if") {
                test = join(Binary::AndAlso, test, bound(self.expression()?));
            }
            self.expect("=>")?;
            arms.push((test, bound(if self.is("{") { self.block()? } else { self.expression()? })));
            self.eat(",");
        }
        // A match leaves no value out, so its last arm needs no test.
        let last = arms.pop().map_or(Term::nothing(at), |(_, value)| value);
        let chain = |rest, (test, value)| Form::If(test, value, Some(rest)).at(at);
        Ok(Form::Block(vec![declaration, arms.into_iter().rev().fold(last, chain)]))
    }
}
