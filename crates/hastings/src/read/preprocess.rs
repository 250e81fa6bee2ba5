//! C's preprocessor: macros and conditional compilation. No file is included, and `#error` and
//! `#pragma` are passed over.

use std::collections::HashMap;
use std::rc::Rc;

use super::lex::{self, Class, Token};
use super::{Language, Refusal, limits, parse, run};

/// What a little-endian machine with IEEE arithmetic defines, and three macros of fdlibm.
const PREDEFINED: &str = "
#define __STDC__ 1
#define __STDC_VERSION__ 201112
#define __ORDER_LITTLE_ENDIAN__ 1234
#define __ORDER_BIG_ENDIAN__ 4321
#define __BYTE_ORDER__ 1234
#define __LITTLE_ENDIAN__ 1
#define __LITTLE_ENDIAN 1234
#define __BIG_ENDIAN 4321
#define __BYTE_ORDER 1234
#define FLT_EVAL_METHOD 0
#define FLT_RADIX 2
#define FLT_MANT_DIG 24
#define DBL_MANT_DIG 53
#define INT32_C(n) ((int32_t)(n))
#define UINT32_C(n) ((uint32_t)(n))
#define INT64_C(n) ((int64_t)(n))
#define UINT64_C(n) ((uint64_t)(n))
#define __HI(x) (((int *)&(x))[1])
#define __LO(x) (((int *)&(x))[0])
#define STRICT_ASSIGN(type, place, value) ((place) = (type)(value))
";

struct Macro {
    parameters: Option<Vec<Rc<str>>>,
    body: Vec<Token>,
}

/// An `#if` that is not yet closed.
struct Open {
    active: bool,
    /// Whether one of its arms has been taken, or none may be.
    settled: bool,
}

#[derive(Default)]
pub(super) struct Preprocessed {
    pub tokens: Vec<Token>,
    /// The places at which code was left out or kept because a name is not defined, with the name.
    pub undefined: Vec<(usize, Rc<str>)>,
}

#[derive(Default)]
struct Preprocessor {
    macros: HashMap<Rc<str>, Rc<Macro>>,
    /// The macros that are being expanded.
    hidden: Vec<Rc<str>>,
    open: Vec<Open>,
    chosen: Option<Rc<str>>,
    work: usize,
    done: Preprocessed,
}

/// The code that an `#if` keeps for the name `chosen` is taken, whatever else that tests.
pub(super) fn preprocess(
    tokens: &[Token],
    chosen: Option<Rc<str>>,
) -> Result<Preprocessed, Refusal> {
    let mut preprocessor = Preprocessor { chosen, ..Preprocessor::default() };
    preprocessor.read(&lex::tokens(PREDEFINED, Language::C))?;
    preprocessor.read(tokens)?;
    Ok(preprocessor.done)
}

impl Preprocessor {
    fn is_active(&self) -> bool {
        self.open.last().is_none_or(|open| open.active)
    }

    fn read(&mut self, mut rest: &[Token]) -> Result<(), Refusal> {
        let is_directive = |token: &Token| token.is("#") && token.indent.is_some();
        while let Some(first) = rest.first() {
            let ends = |token: &Token| match is_directive(first) {
                true => token.indent.is_some(),
                false => is_directive(token),
            };
            let length = rest[1..].iter().position(ends).map_or(rest.len(), |at| at + 1);
            let part;
            (part, rest) = rest.split_at(length);
            if is_directive(first) {
                self.directive(&part[1..])?;
            } else if self.is_active() {
                let expanded = self.expand(part, 0)?;
                self.done.tokens.extend(expanded);
            }
        }
        Ok(())
    }

    fn directive(&mut self, line: &[Token]) -> Result<(), Refusal> {
        let [word, rest @ ..] = line else { return Ok(()) };
        match (&*word.text, rest) {
            ("if" | "ifdef" | "ifndef", _) => {
                let outer = self.is_active();
                let active = outer && self.holds(word, rest)?;
                self.open.push(Open { active, settled: active || !outer });
            }
            ("elif" | "elifdef" | "elifndef" | "else", _) => {
                let Some(Open { settled, .. }) = self.open.pop() else {
                    return Err(Refusal::new(word.at, format!("this #{} has no #if", word.text)));
                };
                let active = !settled && (word.is("else") || self.holds(word, rest)?);
                self.open.push(Open { active, settled: settled || active });
            }
            ("endif", _) => drop(self.open.pop()),
            ("define", [name, body @ ..]) if self.is_active() => {
                let mut definition = Macro { parameters: None, body: body.to_vec() };
                if body.first().is_some_and(|token| token.is("(") && !token.spaced) {
                    let end = body.iter().position(|token| token.is(")")).unwrap_or(0);
                    let names = body[..end].iter().filter(|t| t.is_word() || t.is("..."));
                    let name =
                        |t: &Token| if t.is("...") { "__VA_ARGS__".into() } else { t.text.clone() };
                    definition.parameters = Some(names.map(name).collect());
                    definition.body.drain(..=end);
                }
                // `#ifndef PI` before `#define PI` assumes nothing that needs saying.
                self.done.undefined.pop_if(|(_, last)| *last == name.text);
                self.macros.insert(name.text.clone(), Rc::new(definition));
            }
            ("undef", [name, ..]) if self.is_active() => drop(self.macros.remove(&name.text)),
            _ => {}
        }
        Ok(())
    }

    fn is_defined(&mut self, name: &Token) -> bool {
        let defined = self.macros.contains_key(&name.text);
        self.done.undefined.extend((!defined).then(|| (name.at, name.text.clone())));
        defined
    }

    fn holds(&mut self, word: &Token, condition: &[Token]) -> Result<bool, Refusal> {
        if condition.iter().any(|token| Some(&token.text) == self.chosen.as_ref()) {
            return Ok(!word.text.ends_with("ndef") && !condition[0].is("!"));
        }
        if let (Some(sense), [name, ..]) = (word.text.strip_suffix("def"), condition) {
            return Ok(self.is_defined(name) != sense.ends_with('n'));
        }
        let (mut tested, mut rest) = (Vec::new(), condition);
        while let [token, after @ ..] = rest {
            let name;
            (name, rest) = match after {
                [open, name, _, after @ ..] if token.is("defined") && open.is("(") => {
                    (Some(name), after)
                }
                [name, after @ ..] if token.is("defined") => (Some(name), after),
                _ => (None, after),
            };
            tested.push(match name {
                Some(name) => {
                    name.like(Class::Number, if self.is_defined(name) { "1" } else { "0" })
                }
                None => token.clone(),
            });
        }
        let expanded = self.expand(&tested, 0)?;
        let (mut numbers, mut rest) = (Vec::new(), &expanded[..]);
        while let [token, after @ ..] = rest {
            rest = after;
            if token.is_word() && !token.is("true") {
                self.is_defined(token);
                rest = arguments(rest).map_or(rest, |(_, after)| after);
                numbers.push(token.like(Class::Number, "0"));
            } else {
                numbers.push(token.clone());
            }
        }
        let truth = parse::expression(&numbers).and_then(|term| run::truth(&term));
        truth.ok_or_else(|| Refusal::new(word.at, "the condition of this #if is no constant"))
    }

    fn expand(&mut self, mut rest: &[Token], depth: usize) -> Result<Vec<Token>, Refusal> {
        let mut out = Vec::new();
        while let [token, after @ ..] = rest {
            rest = after;
            self.spend(1, depth, token)?;
            let mut pending = vec![token.clone()];
            // What a macro gives may end in the name of another, whose arguments follow.
            while let Some(name) = pending.last().filter(|name| name.is_word()).cloned() {
                let Some(definition) = self.macros.get(&name.text).cloned() else { break };
                let is_again = name.text != token.text || pending.len() > 1 || name.at != token.at;
                if self.hidden.contains(&name.text) {
                    break;
                }
                let body = match (&definition.parameters, arguments(rest)) {
                    (None, _) if !is_again => definition.body.clone(),
                    (Some(parameters), Some((given, after))) => {
                        rest = after;
                        self.substitute(&definition.body, parameters, given, depth)?
                    }
                    _ => break,
                };
                self.spend(body.len() + 1, depth, token)?;
                self.hidden.push(name.text.clone());
                let expanded = self.expand(&pasted(body), depth + 1)?;
                self.hidden.pop();
                pending.pop();
                // A number keeps its own place, where a slip in it would be put right.
                let placed = |inner: Token| match inner.class {
                    Class::Number => inner,
                    _ => Token { at: token.at, indent: None, ..inner },
                };
                pending.extend(expanded.into_iter().map(placed));
                if pending.last().is_some_and(|last| last.text == name.text) {
                    break;
                }
            }
            out.append(&mut pending);
        }
        Ok(out)
    }

    fn spend(&mut self, work: usize, depth: usize, token: &Token) -> Result<(), Refusal> {
        self.work += work;
        if self.work > limits::TOKENS || depth > limits::MACRO_DEPTH {
            let (tokens, depth) = (limits::TOKENS, limits::MACRO_DEPTH);
            let message = format!("the macros pass the limit of {tokens} tokens or {depth} levels");
            return Err(Refusal::limit(token.at, message));
        }
        Ok(())
    }

    fn substitute(
        &mut self,
        body: &[Token],
        parameters: &[Rc<str>],
        given: &[Token],
        depth: usize,
    ) -> Result<Vec<Token>, Refusal> {
        let (mut level, mut commas) = (0, 1);
        let parts: Vec<&[Token]> = given
            .split(|token| {
                level += i32::from(token.is("(")) - i32::from(token.is(")"));
                let parts = level == 0 && token.is(",") && commas < parameters.len();
                commas += usize::from(parts);
                parts
            })
            .collect();
        let mut out = Vec::new();
        for (at, token) in body.iter().enumerate() {
            let place = parameters.iter().position(|name| token.is_word() && *name == token.text);
            let Some(place) = place else {
                out.push(token.clone());
                continue;
            };
            let argument = parts.get(place).copied().unwrap_or_default();
            let beside = [at.wrapping_sub(1), at + 1].map(|at| body.get(at));
            if beside.iter().flatten().any(|other| other.is("##")) {
                self.spend(argument.len(), depth, token)?;
                out.extend_from_slice(argument);
            } else {
                out.extend(self.expand(argument, depth + 1)?);
            }
        }
        Ok(out)
    }
}

/// What stands in the brackets that open `tokens`, and what follows them.
fn arguments(tokens: &[Token]) -> Option<(&[Token], &[Token])> {
    let mut level = 0;
    tokens.first().filter(|token| token.is("("))?;
    let end = tokens.iter().position(|token| {
        level += i32::from(token.is("(")) - i32::from(token.is(")"));
        level == 0
    })?;
    Some((&tokens[1..end], &tokens[end + 1..]))
}

/// The tokens with each `a ## b` made one.
fn pasted(tokens: Vec<Token>) -> Vec<Token> {
    const LONGEST: usize = 400;
    let (mut out, mut joining): (Vec<Token>, _) = (Vec::new(), false);
    for token in tokens {
        match out.last_mut() {
            _ if token.is("##") => joining = true,
            Some(last) if std::mem::take(&mut joining) && last.text.len() < LONGEST => {
                last.text = format!("{}{}", last.text, token.text).into();
            }
            _ => out.push(token),
        }
    }
    out
}
