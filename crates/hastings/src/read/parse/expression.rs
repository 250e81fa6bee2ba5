//! Expressions, by precedence climbing.

use super::{Parsed, Parser};
use crate::read::Language;
use crate::read::lex::Class;
use crate::read::syntax::{Binary, Form, Spelt, Term, Unary};

/// Each operator, with how tightly it binds in C and JavaScript, and in Rust and Python.
const OPERATORS: [(&str, Binary, [u8; 2]); 25] = [
    ("||", Binary::OrElse, [1, 1]),
    ("or", Binary::OrElse, [1, 1]),
    ("&&", Binary::AndAlso, [2, 2]),
    ("and", Binary::AndAlso, [2, 2]),
    ("|", Binary::Or, [3, 5]),
    ("^", Binary::Xor, [4, 6]),
    ("&", Binary::And, [5, 7]),
    ("==", Binary::Equal, [6, COMPARISON]),
    ("===", Binary::Equal, [6, COMPARISON]),
    ("!=", Binary::NotEqual, [6, COMPARISON]),
    ("!==", Binary::NotEqual, [6, COMPARISON]),
    ("<", Binary::Less, [7, COMPARISON]),
    ("<=", Binary::LessEqual, [7, COMPARISON]),
    (">", Binary::Greater, [7, COMPARISON]),
    (">=", Binary::GreaterEqual, [7, COMPARISON]),
    ("<<", Binary::Shl, [SHIFT, SHIFT]),
    (">>", Binary::Shr, [SHIFT, SHIFT]),
    (">>>", Binary::ShrUnsigned, [SHIFT, SHIFT]),
    ("+", Binary::Add, [9, 9]),
    ("-", Binary::Sub, [9, 9]),
    ("*", Binary::Mul, [10, 10]),
    ("/", Binary::Div, [10, 10]),
    ("//", Binary::FloorDiv, [10, 10]),
    ("%", Binary::Rem, [10, 10]),
    ("**", Binary::Power, [POWER, POWER]),
];
const COMPARISON: u8 = 4;
const SHIFT: u8 = 8;
const CAST: u8 = 11;
const POWER: u8 = 12;

/// Words that begin a statement or join expressions, and so name nothing.
const KEYWORDS: &str = "return else if for while do switch case break continue goto";

impl Parser<'_> {
    /// An expression with commas: a sequence in C, and a tuple in Python.
    pub(super) fn expressions(&mut self) -> Parsed<Term> {
        self.nested(|parser| {
            let mut term = parser.expression()?;
            let at = term.at;
            if parser.language == Language::Python && parser.is(",") {
                let mut items = vec![term];
                while parser.eat(",") && !parser.is_among("; ) = :") {
                    items.push(parser.expression()?);
                }
                return Ok(Form::List(items).at(at));
            }
            while parser.language != Language::Rust && parser.eat(",") {
                parser.deepen()?;
                term = Form::Comma(term, parser.expression()?).at(at);
            }
            Ok(term)
        })
    }

    pub(super) fn expression(&mut self) -> Parsed<Term> {
        self.nested(Self::assignment)
    }

    fn assignment(&mut self) -> Parsed<Term> {
        let left = self.binary(0)?;
        let at = self.at();
        let form = match self.language {
            Language::Python if self.is("if") => {
                self.next += 1;
                let condition = self.binary(0)?;
                self.expect("else")?;
                Form::Conditional(condition, left, self.expression()?)
            }
            Language::Python => return Ok(left),
            Language::Rust if self.is_among(".. ..=") => return self.rust_range(Some(left)),
            _ if self.language != Language::Rust && self.is("?") => {
                self.next += 1;
                let then = self.expressions()?;
                self.expect(":")?;
                Form::Conditional(left, then, self.expression()?)
            }
            _ => match self.assignment_operator() {
                Some(operator) => Form::Assign(operator, left, self.initialiser()?),
                None => return Ok(left),
            },
        };
        Ok(form.at(at))
    }

    /// Takes `=`, or an operator such as `+=`.
    pub(super) fn assignment_operator(&mut self) -> Option<Option<Binary>> {
        let token = self.peek(0).filter(|token| token.class == Class::Symbol)?;
        let operator = match token.text.strip_suffix('=')? {
            "" => None,
            "<" | ">" | "==" | "!=" => return None,
            symbol => Some(OPERATORS.iter().find(|known| known.0 == symbol)?.1),
        };
        self.next += 1;
        Some(operator)
    }

    /// An expression whose operators bind at least so tightly.
    pub(super) fn binary(&mut self, least: u8) -> Parsed<Term> {
        let depth = self.depth;
        let is_python = self.language == Language::Python;
        let column = usize::from(is_python || self.language == Language::Rust);
        let mut left = self.unary()?;
        // The right side of a comparison in Python, which the next one shares.
        let mut shared: Option<Term> = None;
        while let Some(token) = self.peek(0) {
            if self.language == Language::Rust && least <= CAST && self.eat("as") {
                self.deepen()?;
                left = Form::Cast(self.rust_type()?, left).at(token.at);
                continue;
            }
            let found =
                OPERATORS.iter().find(|known| token.is(known.0) && known.2[column] >= least);
            let Some(&(_, operator, levels)) = found else { break };
            self.next += 1;
            self.deepen()?;
            let right = self.binary(POWER.min(levels[column] + 1))?;
            let chains = is_python && levels[column] == COMPARISON;
            left = match std::mem::replace(&mut shared, chains.then(|| right.clone())) {
                Some(middle) if chains => {
                    let next = Form::Binary(operator, middle, right).at(token.at);
                    Form::Binary(Binary::AndAlso, left, next)
                }
                _ => Form::Binary(operator, left, right),
            }
            .at(token.at);
        }
        self.depth = depth;
        Ok(left)
    }

    fn operand(&mut self) -> Parsed<Term> {
        self.nested(|parser| parser.binary(POWER))
    }

    fn unary(&mut self) -> Parsed<Term> {
        let at = self.at();
        let Some(token) = self.peek(0).filter(|token| token.class != Class::Text) else {
            return self.postfix();
        };
        let operator = match (&*token.text, self.language) {
            ("-", _) => Unary::Minus,
            ("+", _) => Unary::Plus,
            ("~", _) | ("!", Language::Rust) => Unary::Complement,
            ("!", _) => Unary::Not,
            ("*", _) => Unary::Dereference,
            ("&", Language::Rust) if !self.is_ahead(1, "mut") => {
                self.next += 1;
                return self.operand();
            }
            ("&", language) => {
                self.next += usize::from(language == Language::Rust);
                Unary::Address
            }
            ("not", Language::Python | Language::Cpp) => {
                self.next += 1;
                let least = if self.language == Language::Python { COMPARISON } else { POWER };
                return Ok(Form::Unary(Unary::Not, self.nested(|p| p.binary(least))?).at(at));
            }
            ("++" | "--", _) => {
                let operator = if self.eat("++") {
                    Binary::Add
                } else {
                    self.next += 1;
                    Binary::Sub
                };
                let one = Form::Number("1".into()).at(at);
                return Ok(Form::Assign(Some(operator), self.operand()?, one).at(at));
            }
            ("new", Language::JavaScript) => {
                self.next += 1;
                return self.operand();
            }
            ("sizeof", _) => {
                self.next += 1;
                let ty = self.attempt(|parser| parser.bracketed_type(false));
                let term = ty.map_or_else(|| self.operand(), |ty| Ok(Form::Type(ty).at(at)))?;
                return Ok(Form::SizeOf(term).at(at));
            }
            ("(", language) if language.is_like_c() => {
                let Some(ty) = self.attempt(|parser| parser.bracketed_type(true)) else {
                    return self.postfix();
                };
                if !self.is("{") {
                    return Ok(Form::Cast(ty, self.operand()?).at(at));
                }
                let literal = Form::Cast(ty, self.initialiser()?).at(at);
                return self.suffixes(literal);
            }
            _ => return self.postfix(),
        };
        self.next += 1;
        Ok(Form::Unary(operator, self.operand()?).at(at))
    }

    fn postfix(&mut self) -> Parsed<Term> {
        let term = self.primary()?;
        self.suffixes(term)
    }

    pub(super) fn suffixes(&mut self, mut term: Term) -> Parsed<Term> {
        loop {
            let at = self.at();
            let is_new_line = self.peek(0).is_some_and(|token| token.indent.is_some());
            term = if self.eat("(") {
                let at = term.at;
                Form::Call(term, self.listed(")", Self::argument)?).at(at)
            } else if self.eat("[") {
                let index = self.subscript()?;
                self.expect("]")?;
                Form::Index(term, index).at(at)
            } else if self.language.is_c() && self.eat("->") {
                Form::Member(Form::Unary(Unary::Dereference, term).at(at), self.word()?).at(at)
            } else if self.eat(".") {
                let field = self.peek(0).filter(|token| token.class == Class::Number);
                self.next += usize::from(field.is_some());
                let name = field.map_or_else(|| self.word(), |token| Ok(token.text.clone()))?;
                if self.eat("::") {
                    self.skip_angles();
                }
                Form::Member(term, name).at(at)
            } else if self.is_among("++ --") && !(is_new_line && self.language.is_dynamic()) {
                let operator = if self.is("++") { Binary::Add } else { Binary::Sub };
                self.next += 1;
                Form::Postfix(operator, term).at(at)
            } else {
                return Ok(term);
            };
            self.deepen()?;
        }
    }

    fn argument(&mut self) -> Parsed<Term> {
        match self.language {
            Language::Python => self.python_argument(),
            _ => self.initialiser(),
        }
    }

    fn subscript(&mut self) -> Parsed<Term> {
        match self.language {
            Language::Python => self.slice(),
            _ => self.expression(),
        }
    }

    /// An expression, or in C a list in braces.
    pub(super) fn initialiser(&mut self) -> Parsed<Term> {
        let at = self.at();
        if !self.language.is_like_c() || !self.eat("{") {
            return self.expression();
        }
        let item = |parser: &mut Self| {
            let at = parser.at();
            if !parser.eat(".") {
                return parser.nested(Self::initialiser);
            }
            let name = parser.word()?;
            parser.expect("=")?;
            Ok(Form::Named(name, parser.nested(Self::initialiser)?).at(at))
        };
        Ok(Form::List(self.listed("}", item)?).at(at))
    }

    fn primary(&mut self) -> Parsed<Term> {
        let own = match self.language {
            Language::Rust => self.rust_primary()?,
            Language::Python => self.python_primary()?,
            Language::JavaScript => self.script_primary()?,
            _ => self.c_primary()?,
        };
        if let Some(term) = own {
            return Ok(term);
        }
        let token = self.peek(0).ok_or_else(|| self.unexpected("an expression"))?;
        if token.is_word() && !self.is_among(KEYWORDS) || token.is("::") {
            return self.path();
        }
        let form = match token.class {
            Class::Number => Form::Number(token.text.clone()),
            Class::Text => Form::Text(token.text.clone()),
            _ if self.eat("(") => {
                let term = self.expressions()?;
                self.expect(")")?;
                return Ok(term);
            }
            _ if !self.language.is_like_c() && self.eat("[") => {
                return Ok(Form::List(self.listed("]", Self::expression)?).at(token.at));
            }
            _ => return Err(self.unexpected("an expression")),
        };
        self.next += 1;
        Ok(form.at(token.at))
    }

    /// A name such as `std::numeric_limits<float>::max`.
    fn path(&mut self) -> Parsed<Term> {
        const TEMPLATES: &str = "bit_cast numeric_limits min max clamp abs pow pi_v e_v ln2_v";
        let at = self.at();
        self.eat("::");
        let (mut path, mut generics) = (String::new(), Vec::new());
        loop {
            let is_standard =
                self.language == Language::Cpp && !path.is_empty() && self.is_among(TEMPLATES);
            let word = self.word()?;
            path += &word;
            // `name<T>(` cannot be a comparison if T is a type.
            let takes_type = self.language == Language::Cpp && self.is_type_name(1);
            let is_template = is_standard || takes_type || self.templates.contains(&word);
            if self.language == Language::Rust && self.is("::") && self.is_ahead(1, "<") {
                self.next += 2;
                generics = self.listed(">", |p| Ok(Form::Type(p.rust_type()?).at(at)))?;
            } else if is_template && self.is("<") {
                generics = self.attempt(Self::template_arguments).unwrap_or(generics);
            }
            if !self.eat("::") {
                return Ok(Form::Name(path.into(), generics).at(at));
            }
            path += "::";
        }
    }

    fn template_arguments(&mut self) -> Parsed<Vec<Term>> {
        self.expect("<")?;
        self.listed(">", Self::template_argument)
    }

    pub(super) fn template_argument(&mut self) -> Parsed<Term> {
        let at = self.at();
        match self.is_type_name(0) {
            true => self.c_type().map(|ty: Spelt| Form::Type(ty).at(at)),
            false => self.binary(SHIFT + 1),
        }
    }
}
