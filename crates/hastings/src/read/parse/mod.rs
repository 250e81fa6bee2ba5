//! Tokens to syntax. Expressions and most statements are shared; each family of languages has its
//! own declarations. What cannot be parsed is passed over, and matters only if it is needed.

mod c;
mod expression;
mod python;
mod rust;
mod script;
mod statement;

use std::collections::HashSet;
use std::rc::Rc;

use super::lex::{Class, DEDENT, INDENT, Token};
use super::syntax::{Form, Function, Generic, Name, Parameter, Spelt, Term, Unit};
use super::{Language, Refusal, limits};

type Parsed<T> = Result<T, Refusal>;

struct Parser<'a> {
    tokens: &'a [Token],
    next: usize,
    language: Language,
    /// The names that have been used as types.
    types: HashSet<Name>,
    /// The names of templates, after which `<` opens a list.
    templates: HashSet<Name>,
    /// What Rust's `Self` stands for.
    owner: Option<Name>,
    depth: usize,
    /// Tokens looked at so far, over all attempts.
    work: usize,
    unit: Unit,
}

/// The definitions of a whole text.
pub(super) fn unit(tokens: &[Token], language: Language) -> Unit {
    let mut parser = Parser::new(tokens, language);
    while parser.peek(0).is_some() && parser.work < limits::PARSING {
        let start = parser.next;
        parser.depth = 0;
        let item = match language {
            Language::Rust => parser.rust_item(),
            Language::Python => parser.python_item(),
            Language::JavaScript => parser.script_item(),
            _ => parser.c_item(),
        };
        match item {
            Ok(term) => parser.define(&term, true),
            Err(refusal) => {
                parser.unit.passed_over.get_or_insert(refusal);
                parser.pass_over(start);
            }
        }
    }
    parser.unit
}

/// Statements that stand in no function, as the body of one.
pub(super) fn fragment(tokens: &[Token], language: Language) -> Parsed<Term> {
    let mut parser = Parser::new(tokens, language);
    let mut terms = Vec::new();
    while parser.peek(0).is_some() {
        if !parser.eat(";") {
            terms.push(parser.statement()?);
        }
    }
    Ok(Form::Block(terms).at(0))
}

/// One expression of C, and nothing after it.
pub(super) fn expression(tokens: &[Token]) -> Option<Term> {
    let mut parser = Parser::new(tokens, Language::C);
    parser.templates.extend(tokens.first().filter(|t| t.is_word()).map(|t| t.text.clone()));
    parser.expression().ok().filter(|_| parser.peek(0).is_none())
}

/// Whether a declaration only brings in a name from elsewhere, as `exp = Math.exp` does.
fn is_import(pattern: &Term, value: &Term) -> bool {
    match &*value.form {
        Form::Call(callee, _) => callee.name().is_some_and(|name| &**name == "require"),
        Form::Member(owner, name) => {
            pattern.name() == Some(name)
                && name.starts_with(char::is_lowercase)
                && owner.name().is_some_and(|own| ["Math", "math", "np"].contains(&&**own))
        }
        _ => false,
    }
}

impl<'a> Parser<'a> {
    fn new(tokens: &'a [Token], language: Language) -> Self {
        let (types, templates, unit) = Default::default();
        Self { tokens, next: 0, language, types, templates, owner: None, depth: 0, work: 0, unit }
    }

    /// Records the global names to which a statement gives values, always or only sometimes.
    fn define(&mut self, statement: &Term, always: bool) {
        fn names(pattern: &Term) -> Vec<Name> {
            match &*pattern.form {
                Form::Name(name, _) => vec![name.clone()],
                Form::List(items) => items.iter().flat_map(names).collect(),
                Form::Index(whole, _) | Form::Member(whole, _) => names(whole),
                _ => Vec::new(),
            }
        }
        let is_pattern = |term: &Term| matches!(*term.form, Form::Name(..) | Form::List(_));
        match &*statement.form {
            Form::Group(terms) | Form::Block(terms) => {
                terms.iter().for_each(|term| self.define(term, always))
            }
            Form::Alias(name, ty) => drop(self.unit.types.insert(name.clone(), ty.clone())),
            Form::Declare { pattern, value: Some(value), .. } if is_import(pattern, value) => {}
            Form::Declare { pattern, value, .. } => {
                match (value.as_ref().map(|v| &*v.form), pattern.name()) {
                    (Some(Form::Lambda(function)), Some(name)) => {
                        let named = Function { name: name.clone(), ..Function::clone(function) };
                        self.unit.functions.push(Rc::new(named));
                    }
                    _ => {
                        let copies = vec![statement.clone(); if always { 1 } else { 2 }];
                        for name in names(pattern) {
                            self.unit.globals.entry(name).or_default().extend_from_slice(&copies);
                        }
                    }
                }
            }
            Form::Assign(operator, pattern, value) if operator.is_none() && is_pattern(pattern) => {
                let (pattern, value) = (pattern.clone(), Some(value.clone()));
                let declare =
                    Form::Declare { pattern, ty: Spelt::Inferred, value, is_static: false };
                self.define(&declare.at(statement.at), always);
            }
            // As in `exports.erf = function (x) {`. The names of namespaces are ignored.
            Form::Assign(None, target, value)
                if self.language == Language::JavaScript
                    && let Form::Member(_, name) = &*target.form
                    && !names(target).iter().any(|own| self.unit.globals.contains_key(own)) =>
            {
                let name = match &*value.form {
                    Form::Name(..) => return,
                    Form::Lambda(own) if &**name == "exports" => &own.name,
                    _ => name,
                };
                let assign = Form::Assign(None, Term::named(name, target.at), value.clone());
                self.define(&assign.at(statement.at), always);
            }
            Form::Assign(_, pattern, _) | Form::Postfix(_, pattern) => {
                for name in names(pattern) {
                    self.unit.globals.entry(name).or_default().push(statement.clone());
                }
            }
            // As in `TABLE.reverse()`, which may change the table.
            Form::Call(callee, _) if matches!(*callee.form, Form::Member(..)) => {
                for name in names(callee) {
                    self.unit.globals.entry(name).and_modify(|all| all.push(statement.clone()));
                }
            }
            Form::If(_, then, otherwise) => {
                [then].into_iter().chain(otherwise).for_each(|arm| self.define(arm, false));
            }
            Form::Loop { body, .. } | Form::ForEach { body, .. } => self.define(body, false),
            _ => {}
        }
    }

    /// Moves past the item that begins at `start`. A line of prose before it costs only that line.
    fn pass_over(&mut self, start: usize) {
        self.next = start;
        while let Some(token) = self.peek(0) {
            let is_block = token.is("{") || token.is(INDENT);
            if self.next > start && token.indent == Some(0) && !is_block {
                return;
            }
            let before = self.next;
            if !self.skip() {
                // A bracket that is never closed must not cost the rest of the text.
                self.next = before + 1;
            }
            if is_block || token.is(";") && !self.is(INDENT) {
                return;
            }
        }
    }

    fn peek(&self, ahead: usize) -> Option<&'a Token> {
        self.tokens.get(self.next + ahead)
    }

    fn at(&self) -> usize {
        self.peek(0).or(self.tokens.last()).map_or(0, |token| token.at)
    }

    fn is(&self, text: &str) -> bool {
        self.is_ahead(0, text)
    }

    fn is_ahead(&self, ahead: usize, text: &str) -> bool {
        self.peek(ahead).is_some_and(|token| token.is(text))
    }

    /// Whether the next token is one of these, which have spaces between them.
    fn is_among(&self, texts: &str) -> bool {
        self.peek(0).is_some_and(|token| texts.split_ascii_whitespace().any(|text| token.is(text)))
    }

    fn is_word(&self, ahead: usize) -> bool {
        self.peek(ahead).is_some_and(Token::is_word)
    }

    fn eat(&mut self, text: &str) -> bool {
        let found = self.is(text);
        self.next += usize::from(found);
        found
    }

    fn eat_among(&mut self, texts: &str) -> bool {
        let found = self.is_among(texts);
        self.next += usize::from(found);
        found
    }

    fn unexpected(&self, wanted: &str) -> Refusal {
        let found = match self.peek(0) {
            Some(token) if token.is(INDENT) || token.is(DEDENT) => token.text.to_string(),
            Some(token) if token.class == Class::Text => "a string".into(),
            Some(token) => format!("`{}`", crate::text::excerpt(&token.text)),
            None => "the end of the text".into(),
        };
        Refusal::new(self.at(), format!("{found} is not read here, where {wanted} was expected"))
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    fn word(&mut self) -> Parsed<Name> {
        let token =
            self.peek(0).filter(|t| t.is_word()).ok_or_else(|| self.unexpected("a name"))?;
        self.next += 1;
        Ok(self.owner.clone().filter(|_| token.is("Self")).unwrap_or_else(|| token.text.clone()))
    }

    /// Moves past one token, or past a whole pair of brackets, and says whether that was closed.
    fn skip(&mut self) -> bool {
        let mut level = 0;
        while self.peek(0).is_some() {
            level += i32::from(self.is_among("( [ {") || self.is(INDENT));
            level -= i32::from(self.is_among(") ] }") || self.is(DEDENT));
            (self.next, self.work) = (self.next + 1, self.work + 1);
            if level <= 0 {
                return true;
            }
        }
        false
    }

    /// What `parse` finds. If it fails, all up to one of the tokens `ends` is a term that is not read.
    fn or_unread(&mut self, ends: &[&str], parse: impl FnOnce(&mut Self) -> Parsed<Term>) -> Term {
        let (start, at) = (self.next, self.at());
        self.nested(parse).unwrap_or_else(|refusal| {
            self.next = start;
            while self.peek(0).is_some() && !ends.iter().any(|end| self.is(end)) {
                self.skip();
            }
            Form::Unread(refusal).at(at)
        })
    }

    /// A condition, which `end` must follow.
    fn condition_until(&mut self, end: &str) -> Parsed<Term> {
        let term = self.or_unread(&[end, ";"], |parser| {
            let term = parser.expressions()?;
            if parser.is(end) { Ok(term) } else { Err(parser.unexpected(&format!("`{end}`"))) }
        });
        match &*term.form {
            Form::Unread(refusal) if !self.is(end) => Err(refusal.clone()),
            _ => Ok(term),
        }
    }

    /// Moves past `<...>`, and says whether it was closed.
    fn skip_angles(&mut self) -> bool {
        let mut level = 0;
        while self.peek(0).is_some() && !self.is_among("; { } )") {
            level +=
                i32::from(self.is("<")) - i32::from(self.is(">")) - 2 * i32::from(self.is(">>"));
            self.skip();
            if level <= 0 {
                return true;
            }
        }
        false
    }

    /// Goes one level further into the tree.
    fn deepen(&mut self) -> Parsed<()> {
        (self.depth, self.work) = (self.depth + 1, self.work + 1);
        if self.depth > limits::NESTING || self.work > limits::PARSING {
            let message =
                format!("the code is nested past the limit of {} levels", limits::NESTING);
            return Err(Refusal::limit(self.at(), message));
        }
        Ok(())
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let depth = self.depth;
        let parsed = self.deepen().and_then(|()| parse(self));
        self.depth = depth;
        parsed
    }

    /// What `parse` finds here, if anything. If it finds nothing, it takes no tokens.
    fn attempt<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Option<T> {
        let start = self.next;
        self.nested(parse).inspect_err(|_| self.next = start).ok()
    }

    /// Items with commas between them, up to and including `close`.
    fn listed<T>(&mut self, close: &str, item: impl Fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            items.push(item(self)?);
            if !self.is(close) && !self.eat(",") {
                return Err(self.unexpected(&format!("`,` or `{close}`")));
            }
        }
        Ok(items)
    }

    /// A function, whose body comes next. If that cannot be parsed, the function says why when called.
    fn function(
        &mut self,
        (name, at): (Name, usize),
        generics: Vec<Generic>,
        parameters: Vec<Parameter>,
        result: Spelt,
    ) -> Rc<Function> {
        let start = self.next;
        let body = match self.language {
            Language::Python => self.nested(Self::suite),
            _ => self.nested(Self::block),
        };
        let body = body.unwrap_or_else(|refusal| {
            self.next = start;
            while self.language == Language::Python && self.eat_among(": ;") {}
            self.skip();
            Form::Unread(refusal).at(at)
        });
        Rc::new(Function { name, at, generics, parameters, result, body, tokens: start..self.next })
    }

    /// A function without a name, whose body is the expression that comes next.
    fn lambda(&mut self, at: usize, parameters: Vec<Parameter>) -> Parsed<Term> {
        let start = self.next;
        let body = Form::Jump(super::syntax::Target::Return, Some(self.expression()?)).at(at);
        let (name, generics, result) = ("lambda".into(), Vec::new(), Spelt::Inferred);
        let tokens = start..self.next;
        Ok(Form::Lambda(Rc::new(Function { name, at, generics, parameters, result, body, tokens }))
            .at(at))
    }

    /// The statement that defines a function inside another.
    fn local(function: Rc<Function>) -> Term {
        let (at, pattern) = (function.at, Term::named(&function.name, function.at));
        let value = Some(Form::Lambda(function).at(at));
        Form::Declare { pattern, ty: Spelt::Inferred, value, is_static: false }.at(at)
    }
}
