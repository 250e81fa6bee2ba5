//! The statements that C, the shader languages and JavaScript share.

use super::{Parsed, Parser};
use crate::read::syntax::{Form, Target, Term};
use crate::read::{Language, Refusal};

/// Whether a call of this name is an assertion or a pragma, and so computes nothing.
fn is_remark(name: &str) -> bool {
    let name = name.to_ascii_lowercase();
    ["assert", "validate", "pragma"].iter().any(|word| name.ends_with(word))
        || name.starts_with("dcheck")
}

impl Parser<'_> {
    pub(super) fn statement(&mut self) -> Parsed<Term> {
        self.nested(|parser| match parser.language {
            Language::Rust => parser.rust_statement(),
            Language::Python => parser.python_statement(),
            _ => parser.braced_statement(),
        })
    }

    pub(super) fn block(&mut self) -> Parsed<Term> {
        let at = self.at();
        Ok(Form::Block(self.statements()?).at(at))
    }

    fn statements(&mut self) -> Parsed<Vec<Term>> {
        self.expect("{")?;
        let mut terms = Vec::new();
        while self.peek(0).is_some() && !self.is("}") {
            terms.push(self.or_unread(&["}"], Self::statement));
        }
        self.expect("}").and(Ok(terms))
    }

    /// JavaScript, and the last line of a paste, may do without a semicolon.
    pub(super) fn end_of_statement(&mut self) -> Parsed<()> {
        let is_script = self.language == Language::JavaScript;
        match self.peek(0) {
            Some(next) if next.is(";") || !is_script || next.indent.is_none() && !next.is("}") => {
                self.expect(";")
            }
            _ => Ok(()),
        }
    }

    fn condition(&mut self) -> Parsed<Term> {
        self.expect("(")?;
        let term = self.condition_until(")")?;
        self.expect(")").and(Ok(term))
    }

    fn braced_statement(&mut self) -> Parsed<Term> {
        // Attributes, such as `[[likely]]` and `[unroll]`.
        while self.language.is_like_c() && self.is("[") {
            self.skip();
        }
        let at = self.at();
        let form = if self.is("{") {
            return self.block();
        } else if self.eat(";") {
            Form::Group(Vec::new())
        } else if self.eat("if") {
            self.eat("constexpr");
            let (condition, then) = (self.condition()?, self.statement()?);
            Form::If(condition, then, self.eat("else").then(|| self.statement()).transpose()?)
        } else if self.eat("while") {
            let test = Some(self.condition()?);
            Form::Loop { test, step: None, body: self.statement()?, tests_first: true }
        } else if self.eat("do") {
            let body = self.statement()?;
            self.expect("while")?;
            let test = Some(self.condition()?);
            self.end_of_statement()?;
            Form::Loop { test, step: None, body, tests_first: false }
        } else if self.eat("for") {
            self.for_loop()?
        } else if self.eat("switch") {
            Form::Switch(self.condition()?, self.statements()?)
        } else if self.eat("case") {
            let value = self.binary(0)?;
            self.expect(":")?;
            Form::Case(Some(value))
        } else if self.is_word(0) && self.is_ahead(1, ":") {
            let name = self.word()?;
            self.next += 1;
            if &*name == "default" { Form::Case(None) } else { Form::Label(name) }
        } else if self.is_among("asm __asm __asm__ try") {
            return Err(Refusal::new(at, format!("`{}` is not read", self.word()?)));
        } else if self.peek(0).is_some_and(|token| is_remark(&token.text)) && self.is_ahead(1, "(")
        {
            self.next += 1;
            self.skip();
            self.eat(";");
            Form::Group(Vec::new())
        } else if let Some(declaration) = self.declaration()? {
            return Ok(declaration);
        } else {
            let form = self.simple_statement()?;
            self.end_of_statement()?;
            return Ok(form);
        };
        Ok(form.at(at))
    }

    fn simple_statement(&mut self) -> Parsed<Term> {
        let at = self.at();
        let form = if self.eat("return") {
            let value = match self.peek(0) {
                Some(next) if next.is(";") || next.is("}") => None,
                Some(next) if next.indent.is_some() && self.language.is_dynamic() => None,
                Some(next) if next.is("{") => Some(self.initialiser()?),
                _ => Some(self.expressions()?),
            };
            Form::Jump(Target::Return, value)
        } else if self.eat("break") {
            Form::Jump(Target::Break, None)
        } else if self.eat("continue") {
            Form::Jump(Target::Continue, None)
        } else if self.eat("goto") {
            Form::Jump(Target::Label(self.word()?), None)
        } else if self.eat("throw") {
            self.expression()?;
            Form::Raise
        } else {
            return self.expressions();
        };
        Ok(form.at(at))
    }

    fn declaration(&mut self) -> Parsed<Option<Term>> {
        match self.language {
            Language::JavaScript => self.script_declaration(),
            _ => self.c_declaration(),
        }
    }

    fn for_loop(&mut self) -> Parsed<Form> {
        let at = self.at();
        self.expect("(")?;
        let over = self.attempt(|parser| {
            while parser.is_word(1) && !parser.is_ahead(1, "of")
                || parser.is_ahead(1, "&")
                || parser.is("&")
            {
                parser.next += 1;
            }
            let pattern = Term::named(&parser.word()?, at);
            if parser.eat_among(": of") { Ok(pattern) } else { Err(parser.unexpected("`:`")) }
        });
        if let Some(pattern) = over {
            let items = self.initialiser()?;
            self.expect(")")?;
            return Ok(Form::ForEach { pattern, items, body: self.statement()? });
        }
        let start = self.statement()?;
        let test = (!self.is(";")).then(|| self.expressions()).transpose()?;
        self.expect(";")?;
        let step = (!self.is(")")).then(|| self.expressions()).transpose()?;
        self.expect(")")?;
        let rounds = Form::Loop { test, step, body: self.statement()?, tests_first: true };
        Ok(Form::Block(vec![start, rounds.at(at)]))
    }
}
