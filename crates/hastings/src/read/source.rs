//! A text of code: the functions in it, and which of them is meant.

use std::collections::HashSet;
use std::rc::Rc;

use super::head::{self, Meaning};
use super::lex::{self, Class, Token};
use super::run::{self, Options};
use super::syntax::{Binary, Form, Function, Name, Parameter, Spelt, Term, Unit};
use super::{Code, Language, Refusal, Tolerance, helpers, limits, parse, preprocess};
use crate::expr::Expr;
use crate::format::IntegerType;
use crate::{Error, Result};

/// The names that loose statements may use for the square of their variable, beside `x2` for `x`.
const SQUARES: [&str; 2] = ["z", "zz"];
const NAMES_SHOWN: usize = 8;

pub(crate) struct Source<'a> {
    text: &'a str,
    /// The place at which each line begins.
    lines: Vec<usize>,
    pub(super) language: Language,
    tokens: Vec<Token>,
    pub(super) unit: Unit,
    /// The names that conditional compilation took to be undefined.
    undefined: Vec<Name>,
    /// The name that it took to be defined, though the text does not define it.
    chosen: Option<Name>,
    options: Options,
    meanings: [Option<Meaning>; 2],
    /// Whether one of those is from the head of the text.
    trusts_head: bool,
}

/// The formula that a whole text is, if it is one. It may follow `y =` or `p(x) =`.
pub(crate) fn formula(text: &str) -> Option<Expr> {
    let lines: Vec<&str> = text
        .lines()
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with("```"))
        .collect();
    // Rows such as `x^3  -0.166` and numbers such as `8388609b-23` would pass for products.
    let is_joined = |two: &[&str]| {
        two[0].ends_with(['+', '-', '*', '/', '(']) || two[1].starts_with(['+', '-', '*', '/', ')'])
    };
    let has_suffix = |two: &[u8]| two[0].is_ascii_digit() && b"bBdDhH".contains(&two[1]);
    if !lines.windows(2).all(is_joined)
        || !text.contains("0x") && text.as_bytes().windows(2).any(has_suffix)
    {
        return None;
    }
    let text = lines.join(" ");
    let is_head = |head: &&str| head.chars().all(|c| c.is_alphanumeric() || "_() ".contains(c));
    let text =
        text.split_once('=').filter(|(head, _)| is_head(head)).map_or(&text[..], |parts| parts.1);
    Expr::parse(text).ok().filter(|formula| !formula.is_constant())
}

impl<'a> Source<'a> {
    /// Parses a text. The name of its file may tell the language.
    pub fn new(text: &'a str, file: &str) -> Result<Self> {
        if text.len() > limits::BYTES {
            return Err(Error::limit(format!(
                "the code is past the limit of {} MB",
                limits::BYTES / 1_000_000
            ))
            .with_help("paste only the function in question, with what it uses"));
        }
        let mut source = Self::parsed(text, Language::of(text, file), None)?;
        source.options.helpers = helpers::among(&source);
        source.options.is_surely_c = Language::of_file(file) == Some(Language::C);
        Ok(source)
    }

    /// The same text, whose integer argument and result have these types, or else those of its head.
    pub fn with_integers(mut self, types: [Option<IntegerType>; 2]) -> Self {
        let in_head = head::meanings(self.text);
        self.trusts_head = (0..2).any(|port| types[port].is_none() && in_head[port].is_some());
        self.meanings = [0, 1].map(|port| types[port].map(Meaning::Named).or(in_head[port]));
        let is_long = self.language == Language::Python || self.text.contains("passed as BigInts");
        self.options.integers =
            self.meanings.map(|meaning| meaning.map(|meaning| meaning.holder(is_long)));
        self
    }

    /// The same text, of whose functions some parts may be left unread.
    pub fn tolerating(mut self, tolerance: Tolerance) -> Self {
        self.options.tolerance = tolerance;
        self
    }

    /// The same text, with each of the first names that conditional compilation looked for in vain.
    pub fn configurations(&self) -> impl Iterator<Item = Self> {
        self.undefined.iter().take(limits::CONFIGURATIONS).filter_map(|name| {
            let other = Self::parsed(self.text, self.language, Some(name.clone())).ok()?;
            Some(Self {
                options: Options { helpers: Default::default(), ..self.options.clone() },
                ..other
            })
        })
    }

    pub(super) fn parsed(text: &'a str, language: Language, chosen: Option<Name>) -> Result<Self> {
        let lines = [0].into_iter().chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        let (unit, undefined, options) = Default::default();
        let mut source = Self {
            text,
            lines,
            language,
            tokens: lex::tokens(text, language),
            unit,
            undefined,
            chosen: None,
            options,
            meanings: [None; 2],
            trusts_head: false,
        };
        if language == Language::Python {
            source.tokens = lex::with_layout(source.tokens);
        } else if language.is_like_c() {
            let done = preprocess::preprocess(&source.tokens, chosen.clone())
                .map_err(|refusal| source.error(refusal))?;
            let mut seen = HashSet::new();
            let is_new = |name: &Name| seen.insert(name.clone());
            source.undefined =
                done.undefined.into_iter().map(|(_, name)| name).filter(is_new).collect();
            source.chosen = chosen;
            source.tokens = done.tokens;
        }
        source.unit = parse::unit(&source.tokens, language);
        Ok(source)
    }

    fn line(&self, at: usize) -> usize {
        self.lines.partition_point(|&start| start <= at)
    }

    /// The tokens of a function from its parameters on.
    pub(super) fn head_and_body(&self, function: &Function) -> &[Token] {
        let before = &self.tokens[..function.tokens.start];
        let start = before
            .iter()
            .rposition(|token| token.text == function.name)
            .map_or(before.len(), |at| at + 1);
        &self.tokens[start..function.tokens.end]
    }

    fn error(&self, refusal: Refusal) -> Error {
        let Refusal { at, message, is_limit, undefined, .. } = refusal;
        let (at, line) = (self.text.floor_char_boundary(at), self.line(at));
        let message = format!("line {line}: {message}");
        let help = match (&undefined, &self.unit.passed_over) {
            (Some(name), Some(passed))
                if self.line_text(self.line(passed.at)).contains(&**name) =>
            {
                format!(
                    "its definition on line {} is not read: {}",
                    self.line(passed.at),
                    passed.message
                )
            }
            (Some(_), _) => "paste its definition too: no file is included".into(),
            _ if is_limit => "paste a smaller function".into(),
            _ => format!(
                "the text was read as {}: write this part in plain arithmetic",
                self.language
            ),
        };
        let (text, start) = (self.line_text(line), at - self.lines[line - 1]);
        let word =
            text.get(start..).unwrap_or_default().find(|c: char| !c.is_alphanumeric() && c != '_');
        let error = if is_limit { Error::limit(message) } else { Error::bad_input(message) };
        error.with_help(help).with_place(text, start..start + word.unwrap_or(usize::MAX / 2).max(1))
    }

    fn line_text(&self, line: usize) -> &str {
        self.text[self.lines[line - 1]..].lines().next().unwrap_or_default()
    }

    /// The functions that take something.
    fn functions(&self) -> impl Iterator<Item = &Rc<Function>> {
        self.unit
            .functions
            .iter()
            .filter(|function| !function.parameters.is_empty() && &*function.name != "main")
    }

    pub fn has_functions(&self) -> bool {
        self.functions().next().is_some()
    }

    /// The names that the functions use of each other.
    fn called(&self) -> HashSet<&Name> {
        let used = |function: &'_ Rc<Function>| {
            let own = function.name.clone();
            self.tokens[function.tokens.clone()]
                .iter()
                .map(|token| &token.text)
                .filter(move |name| **name != own)
        };
        self.functions().flat_map(used).collect()
    }

    fn follow(
        &self,
        function: &Rc<Function>,
        generics: &[Term],
        options: &Options,
    ) -> (Result<Code, Refusal>, usize) {
        let (followed, work) =
            run::follow((&self.unit, self.language), function, generics, options, &|at| {
                self.line(at)
            });
        let code = followed.map(
            |run::Followed {
                 program,
                 guarded,
                 poisoned,
                 mut assumptions,
                 unread,
                 has_types,
                 literals,
             }| {
                // Names that begin so belong to the compiler, and differ only with the machine.
                let users = self.undefined.iter().filter(|name| !name.starts_with('_'));
                let names = listed(users.map(|name| name.to_string()));
                assumptions
                    .extend(self.chosen.iter().map(|name| format!("the code for {name} is meant")));
                if !names.is_empty() {
                    assumptions
                        .push(format!("conditional compilation finds no definition of {names}"));
                }
                assumptions.extend(
                    self.trusts_head.then(|| "the integers are scaled as the head says".into()),
                );
                let (name, line) = (function.name.to_string(), self.line(function.at));
                Code {
                    name,
                    line,
                    language: self.language,
                    program,
                    guarded,
                    poisoned,
                    assumptions,
                    unread,
                    is_slice: options.held.is_some(),
                    has_types,
                    literals,
                    meanings: self.meanings,
                }
            },
        );
        (code, work)
    }

    /// The function of this name, which may give the arguments of a template; or else the only one
    /// that no other calls. Without functions, the text is loose statements.
    pub fn one(&self, name: Option<&str>) -> Result<Code> {
        let Some(name) = name else { return self.only() };
        let term = parse::expression(&lex::tokens(name, Language::Cpp));
        let (bare, generics) = match term.as_ref().map(|term| &*term.form) {
            Some(Form::Name(path, generics)) => {
                (path.rsplit("::").next().unwrap_or(path), &generics[..])
            }
            _ => (name, &[][..]),
        };
        let named: Vec<_> = self.functions().filter(|function| *function.name == *bare).collect();
        if named.is_empty() {
            let names = listed(self.functions().map(|function| function.name.to_string()));
            let help = if names.is_empty() {
                "leave out --function".into()
            } else {
                format!("the text has {names}")
            };
            return Err(Error::bad_input(format!(
                "there is no function `{}`",
                crate::text::excerpt(name)
            ))
            .with_help(help));
        }
        self.sole(&named, generics)
    }

    fn only(&self) -> Result<Code> {
        let called = self.called();
        let mut roots: Vec<_> =
            self.functions().filter(|function| !called.contains(&function.name)).collect();
        if roots.is_empty() {
            roots = self.functions().collect();
        }
        if roots.is_empty() { self.fragment() } else { self.sole(&roots, &[]) }
    }

    /// The code of these functions, if they are all the same.
    fn sole(&self, functions: &[&Rc<Function>], generics: &[Term]) -> Result<Code> {
        let read = |function| self.follow(function, generics, &self.options).0;
        let first = read(functions[0]);
        let is_copy = |&function| {
            first
                .as_ref()
                .is_ok_and(|first| read(function).is_ok_and(|code| code.program == first.program))
        };
        if functions.len() <= NAMES_SHOWN && functions[1..].iter().all(is_copy) {
            return first.map_err(|refusal| self.error(refusal));
        }
        if functions.iter().all(|function| function.name == functions[0].name) {
            let lines = listed(functions.iter().map(|function| self.line(function.at).to_string()));
            return Err(Error::bad_input(format!(
                "`{}` is defined on lines {lines}",
                functions[0].name
            ))
            .with_help("keep only the definition in question"));
        }
        let names = listed(functions.iter().map(|function| function.name.to_string()));
        Err(Error::bad_input(format!("the text has several functions: {names}"))
            .with_help(format!("choose one, as in --function {}", functions[0].name)))
    }

    /// Every function of one number, or why it is not read. A template gives one for each value that
    /// it tests its parameter for, and one for any other value. A function of two numbers is also
    /// given with one of them held fixed.
    pub fn all(&self) -> Vec<Result<Code>> {
        let (mut all, mut left) = (Vec::new(), limits::ALL_WORK);
        for function in self.functions() {
            for generics in self.instances(function) {
                let options = Options {
                    work: left.min(limits::WORK / 4),
                    is_surely_c: false,
                    ..self.options.clone()
                };
                let (code, work) = self.follow(function, &generics, &options);
                left = left.saturating_sub(work);
                if code.as_ref().is_ok_and(|code| {
                    code.program.arity() == 2 && code.program.argument_type().is_float()
                }) {
                    // A power of x to the 1 shows nothing.
                    let is_power = function.name.to_lowercase().contains("pow");
                    let held = Some(if is_power { (0, 2.0) } else { (1, 1.0) });
                    let (slice, work) =
                        self.follow(function, &generics, &Options { held, ..options });
                    left = left.saturating_sub(work);
                    all.extend(slice.ok().map(Ok));
                }
                all.push(code.map_err(|refusal| self.error(refusal)));
            }
        }
        all
    }

    fn instances(&self, function: &Function) -> Vec<Vec<Term>> {
        let is_open =
            |generic: &&super::syntax::Generic| !generic.is_type && generic.default.is_none();
        let [open] = function.generics.iter().filter(is_open).collect::<Vec<_>>()[..] else {
            return vec![Vec::new()];
        };
        let tests = self.tokens[function.tokens.clone()].windows(3);
        let tests = tests.filter(|three| three[0].text == open.name && three[1].is("=="));
        let mut values: Vec<u32> = tests.filter_map(|three| three[2].text.parse().ok()).collect();
        values.sort_unstable();
        values.dedup();
        values.truncate(NAMES_SHOWN);
        values.extend(values.last().and_then(|last| last.checked_add(1)));
        let instance = |value: u32| {
            let place =
                function.generics.iter().position(|generic| generic.name == open.name).unwrap_or(0);
            let mut terms = vec![Term::nothing(function.at); place];
            terms.push(Form::Number(value.to_string().into()).at(function.at));
            terms
        };
        if values.is_empty() {
            vec![Vec::new()]
        } else {
            values.into_iter().map(instance).collect()
        }
    }

    /// Loose statements, as a function of the one name that they leave undefined.
    pub fn fragment(&self) -> Result<Code> {
        let body =
            parse::fragment(&self.tokens, self.language).map_err(|refusal| self.error(refusal))?;
        let options =
            Options { is_fragment: true, tolerance: Tolerance::Nothing, ..self.options.clone() };
        let loose = self.without_definitions();
        let read = |variable: &Name, square: Option<&Name>| {
            let x = Term::named(variable, 0);
            let parameter = |pattern, default| Parameter { pattern, ty: Spelt::Inferred, default };
            let product = Form::Binary(Binary::Mul, x.clone(), x.clone()).at(0);
            let mut parameters = vec![parameter(x, None)];
            parameters.extend(square.map(|name| parameter(Term::named(name, 0), Some(product))));
            let (name, generics, result, body) =
                ("f".into(), Vec::new(), Spelt::Inferred, body.clone());
            let function =
                Function { name, at: 0, generics, parameters, result, body, tokens: 0..0 };
            loose.follow(&Rc::new(function), &[], &options).0
        };
        let is_variable = |name: &Name| {
            self.tokens.windows(2).all(|two| {
                two[0].text != *name
                    || two[0].class != Class::Word
                    || !(two[1].is("(") || two[1].is("["))
            })
        };
        let missing = |refusal: Refusal| {
            refusal.undefined.clone().filter(is_variable).ok_or_else(|| self.error(refusal))
        };
        let first = match read(&"no name".into(), None) {
            Ok(_) => return Err(Error::bad_input("the text has no function, and no variable")),
            Err(refusal) => missing(refusal)?,
        };
        let mut code = read(&first, None).or_else(|refusal| {
            let second = missing(refusal.clone())?;
            let is_square = |of: &Name, name: &Name| {
                let own = name
                    .strip_prefix(&**of)
                    .map(|rest| rest.trim_start_matches('_').to_lowercase());
                SQUARES.contains(&&**name)
                    || own.is_some_and(|rest| ["2", "sq", "squared", of].contains(&&*rest))
            };
            let pairs = [(&first, &second), (&second, &first)];
            let (x, square) = pairs
                .into_iter()
                .find(|(x, square)| is_square(x, square))
                .ok_or_else(|| self.error(refusal))?;
            let mut code = read(x, Some(square)).map_err(|refusal| self.error(refusal))?;
            code.assumptions.push(format!(
                "`{square}`, which the text does not define, is the square of `{x}`"
            ));
            Ok::<_, Error>(code)
        })?;
        if code.program.steps().len() < 3
            || code.program.constant(code.program.results()[0]).is_some()
        {
            return Err(Error::bad_input("the text has no function, and computes nothing"));
        }
        code.has_types = false;
        Ok(code)
    }

    fn without_definitions(&self) -> Self {
        let (tokens, unit, options) = Default::default();
        let Self { text, language, .. } = *self;
        Self {
            text,
            lines: self.lines.clone(),
            language,
            tokens,
            unit,
            undefined: self.undefined.clone(),
            chosen: None,
            options,
            meanings: [None; 2],
            trusts_head: false,
        }
    }
}

fn listed(names: impl Iterator<Item = String>) -> String {
    let mut names: Vec<String> = names.take(NAMES_SHOWN + 1).collect();
    if let Some(last) = names.get_mut(NAMES_SHOWN) {
        *last = "and more".into();
    }
    names.join(", ")
}
