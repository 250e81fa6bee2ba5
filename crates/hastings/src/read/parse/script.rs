//! The declarations and functions of JavaScript. TypeScript's simple annotations are passed over.

use super::{Parsed, Parser};
use crate::read::syntax::{Form, Parameter, Spelt, Term};

impl Parser<'_> {
    /// One thing outside all functions. Classes, objects and the functions that wrap a module are
    /// entered, and their names ignored.
    pub(super) fn script_item(&mut self) -> Parsed<Term> {
        while self.eat_among("export default static") {}
        let at = self.at();
        if let Some(length) = self.opening() {
            self.next += length;
            return Ok(Term::nothing(at));
        } else if self.eat_among("} ) ,") {
            return Ok(Term::nothing(at));
        }
        let member = self.attempt(|parser| {
            let is_keyword = parser.is_among("if for while switch function");
            let name = parser.word()?;
            if parser.eat(":") {
                return Ok(Form::Assign(None, Term::named(&name, at), parser.expression()?).at(at));
            }
            let parameters = parser.script_parameters()?;
            if is_keyword || !parser.is("{") {
                return Err(parser.unexpected("`{`"));
            }
            Ok(Self::local(parser.function((name, at), Vec::new(), parameters, Spelt::Inferred)))
        });
        member.map_or_else(|| self.statement(), Ok)
    }

    /// The number of tokens with which a class, an object or a module's wrapper opens here.
    fn opening(&self) -> Option<usize> {
        const LONGEST: usize = 24;
        let is_end = |&ahead: &usize| ["{", ";", "}"].iter().any(|end| self.is_ahead(ahead, end));
        let end = (0..LONGEST).find(is_end).filter(|&end| self.is_ahead(end, "{"))?;
        let head = &self.tokens[self.next..self.next + end];
        let is_one_line = head.iter().skip(1).all(|token| token.indent.is_none());
        let wraps = head.windows(2).any(|two| {
            two[1].is("function") && ["(", ",", "!"].iter().any(|before| two[0].is(before))
        });
        let is_object = head.last().is_none_or(|last| last.is("="));
        let is_arrow = self.is("(") && self.is_ahead(1, "(");
        (is_one_line && (wraps || is_object || is_arrow || self.is("class"))).then_some(end + 1)
    }

    pub(super) fn script_declaration(&mut self) -> Parsed<Option<Term>> {
        let start = self.at();
        if self.is("function") && self.is_word(1) {
            let Some(term) = self.script_primary()? else { return Ok(None) };
            let Form::Lambda(function) = &*term.form else { return Ok(None) };
            return Ok(Some(Self::local(function.clone())));
        }
        // `var` belongs to the whole function, as does a variable that is only assigned.
        let is_hoisted = self.is("var");
        if !self.eat_among("const let var") {
            return Ok(None);
        }
        let mut terms = Vec::new();
        loop {
            let at = self.at();
            let Parameter { pattern, ty, default: value } = self.script_parameter()?;
            terms.extend(is_hoisted.then(|| Form::Hoist(pattern.clone()).at(at)));
            terms.push(match (is_hoisted, value) {
                (true, Some(value)) => Form::Assign(None, pattern, value).at(at),
                (true, None) => Term::nothing(at),
                (false, value) => Form::Declare { pattern, ty, value, is_static: false }.at(at),
            });
            if !self.eat(",") {
                self.end_of_statement()?;
                return Ok(Some(Form::Group(terms).at(start)));
            }
        }
    }

    fn annotation(&mut self) -> Parsed<()> {
        if self.eat(":") {
            self.word()?;
            while self.is("[") && self.is_ahead(1, "]") {
                self.next += 2;
            }
        }
        Ok(())
    }

    fn script_parameter(&mut self) -> Parsed<Parameter> {
        let at = self.at();
        let pattern = match self.eat("[") {
            true => {
                Form::List(self.listed("]", |parser| Ok(Term::named(&parser.word()?, at)))?).at(at)
            }
            false => Term::named(&self.word()?, at),
        };
        self.annotation()?;
        let default = self.eat("=").then(|| self.expression()).transpose()?;
        Ok(Parameter { pattern, ty: Spelt::Inferred, default })
    }

    fn script_parameters(&mut self) -> Parsed<Vec<Parameter>> {
        self.expect("(")?;
        let parameters = self.listed(")", Self::script_parameter)?;
        self.annotation()?;
        Ok(parameters)
    }

    pub(super) fn script_primary(&mut self) -> Parsed<Option<Term>> {
        let (at, mut name) = (self.at(), "lambda".into());
        let parameters = if self.eat("function") {
            if self.is_word(0) {
                name = self.word()?;
            }
            self.script_parameters()?
        } else if self.is_word(0) && self.is_ahead(1, "=>") {
            vec![self.script_parameter()?]
        } else {
            let arrow = |parser: &mut Self| {
                let parameters = parser.script_parameters()?;
                if parser.is("=>") { Ok(parameters) } else { Err(parser.unexpected("`=>`")) }
            };
            match self.is("(").then(|| self.attempt(arrow)).flatten() {
                Some(parameters) => parameters,
                None => return Ok(None),
            }
        };
        if self.eat("=>") && !self.is("{") {
            return self.lambda(at, parameters).map(Some);
        }
        Ok(Some(
            Form::Lambda(self.function((name, at), Vec::new(), parameters, Spelt::Inferred)).at(at),
        ))
    }
}
