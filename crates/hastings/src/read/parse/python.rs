//! The statements of Python, and the expressions that only it has.

use super::{Parsed, Parser};
use crate::read::Refusal;
use crate::read::lex::{DEDENT, INDENT};
use crate::read::syntax::{Form, Parameter, Spelt, Target, Term};

impl Parser<'_> {
    /// One thing outside all functions. A class is entered.
    pub(super) fn python_item(&mut self) -> Parsed<Term> {
        let at = self.at();
        if self.is("class") {
            self.rest_of_line();
        } else if !(self.eat(INDENT) || self.eat(DEDENT)) {
            return self.statement();
        }
        Ok(Term::nothing(at))
    }

    fn rest_of_line(&mut self) {
        while self.peek(0).is_some() && !self.eat(";") {
            self.skip();
        }
    }

    /// A colon, and the statements under it.
    pub(super) fn suite(&mut self) -> Parsed<Term> {
        let at = self.at();
        self.expect(":")?;
        let mut terms = Vec::new();
        if self.eat(";") {
            self.expect(INDENT)?;
            while !self.eat(DEDENT) && self.peek(0).is_some() {
                terms.push(self.or_unread(&[DEDENT], Self::statement));
            }
        } else {
            while self.peek(0).is_some_and(|next| next.indent.is_none() && !next.is(DEDENT)) {
                terms.push(self.statement()?);
            }
        }
        Ok(Form::Group(terms).at(at))
    }

    pub(super) fn python_statement(&mut self) -> Parsed<Term> {
        let at = self.at();
        let form = if self.eat_among("if elif") {
            let (condition, then) = (self.condition_until(":")?, self.suite()?);
            let otherwise = match self.is("elif") {
                true => Some(self.statement()?),
                false => self.eat("else").then(|| self.suite()).transpose()?,
            };
            Form::If(condition, then, otherwise)
        } else if self.eat("while") {
            let test = Some(self.expression()?);
            Form::Loop { test, step: None, body: self.suite()?, tests_first: true }
        } else if self.eat("for") {
            let (pattern, items) = self.iteration()?;
            Form::ForEach { pattern, items, body: self.suite()? }
        } else if self.eat("def") {
            let name = (self.word()?, at);
            self.expect("(")?;
            let mut parameters = self.listed(")", Self::python_parameter)?;
            parameters.retain(|one| one.pattern.name().is_some_and(|name| &**name != "self"));
            if self.eat("->") {
                self.expression()?;
            }
            return Ok(Self::local(self.function(name, Vec::new(), parameters, Spelt::Inferred)));
        } else if self.is("with") && (self.is_ahead(1, "errstate") || self.is_ahead(3, "errstate"))
        {
            self.next += 1;
            self.expression()?;
            return self.suite();
        } else if self.is_among("import from pass assert raise @ ;") {
            let raises = self.is("raise");
            self.rest_of_line();
            if raises { Form::Raise } else { Form::Group(Vec::new()) }
        } else if self.eat("try") {
            let mut terms =
                vec![Form::Assumed("no exception is raised under `try`").at(at), self.suite()?];
            while self.is_among("except else finally") {
                let is_handler = self.is("except");
                while self.peek(0).is_some() && !self.is_among(": ;") {
                    self.skip();
                }
                terms.extend(Some(self.suite()?).filter(|_| !is_handler));
            }
            Form::Group(terms)
        } else if self.is_among("with global nonlocal del yield class") {
            return Err(Refusal::new(at, format!("`{}` is not read", self.word()?)));
        } else {
            let term = self.python_simple_statement()?;
            self.end_of_statement()?;
            return Ok(term);
        };
        Ok(form.at(at))
    }

    fn python_simple_statement(&mut self) -> Parsed<Term> {
        let at = self.at();
        if self.eat("return") {
            let value = (!self.is(";")).then(|| self.expressions()).transpose()?;
            return Ok(Form::Jump(Target::Return, value).at(at));
        } else if self.eat("break") {
            return Ok(Form::Jump(Target::Break, None).at(at));
        } else if self.eat("continue") {
            return Ok(Form::Jump(Target::Continue, None).at(at));
        }
        let left = self.expressions()?;
        if left.name().is_some() && self.eat(":") {
            self.expression()?;
        }
        Ok(match self.assignment_operator() {
            Some(operator) => {
                Form::Assign(operator, left, self.nested(Self::python_simple_statement)?).at(at)
            }
            None => left,
        })
    }

    fn python_parameter(&mut self) -> Parsed<Parameter> {
        let at = self.at();
        if self.is_among("* /") && !self.is_word(1) {
            self.next += 1;
            return Ok(Parameter {
                pattern: Term::nothing(at),
                ty: Spelt::Inferred,
                default: None,
            });
        }
        let pattern = Term::named(&self.word()?, at);
        // An annotation converts nothing, but it tells what a function under test is given.
        let annotation = self.eat(":").then(|| self.expression()).transpose()?;
        let name = annotation.and_then(|annotation| annotation.name().cloned());
        let ty = name
            .filter(|name| &**name == "int")
            .map_or(Spelt::Inferred, |name| Spelt::Named(name, at));
        Ok(Parameter {
            pattern,
            ty,
            default: self.eat("=").then(|| self.expression()).transpose()?,
        })
    }

    /// `pattern in items`.
    fn iteration(&mut self) -> Parsed<(Term, Term)> {
        let pattern = self.expressions()?;
        self.expect("in")?;
        Ok((pattern, self.nested(|parser| parser.binary(0))?))
    }

    pub(super) fn python_argument(&mut self) -> Parsed<Term> {
        let at = self.at();
        if self.is_word(0) && self.is_ahead(1, "=") {
            let name = self.word()?;
            self.next += 1;
            return Ok(Form::Named(name, self.expression()?).at(at));
        }
        let value = self.expression()?;
        if !self.eat("for") {
            return Ok(value);
        }
        let (pattern, items) = self.iteration()?;
        Ok(Form::Comprehension { value, pattern, items }.at(at))
    }

    pub(super) fn slice(&mut self) -> Parsed<Term> {
        let (at, mut parts) = (self.at(), [None, None, None]);
        for (place, part) in parts.iter_mut().enumerate() {
            *part = (!self.is_among(": :: ]")).then(|| self.expressions()).transpose()?;
            if place == 0 && !self.is_among(": ::") {
                return part.take().ok_or_else(|| self.unexpected("an index"));
            }
            if place > 0 || !self.is("::") {
                self.eat_among(": ::");
            }
        }
        Ok(Form::Range(parts).at(at))
    }

    pub(super) fn python_primary(&mut self) -> Parsed<Option<Term>> {
        let at = self.at();
        if self.eat("lambda") {
            let parameter = |parser: &mut Self| {
                let pattern = Term::named(&parser.word()?, at);
                Ok(Parameter { pattern, ty: Spelt::Inferred, default: None })
            };
            let parameters = self.listed(":", parameter)?;
            return self.lambda(at, parameters).map(Some);
        }
        let close = match () {
            () if self.eat("(") => ")",
            () if self.eat("[") => "]",
            () => return Ok(None),
        };
        let mut items = self.listed(close, Self::python_argument)?;
        let is_single = close == ")" && !self.tokens[self.next - 2].is(",");
        Ok(match &items[..] {
            [only] if is_single || matches!(*only.form, Form::Comprehension { .. }) => items.pop(),
            _ => Some(Form::List(items).at(at)),
        })
    }
}
