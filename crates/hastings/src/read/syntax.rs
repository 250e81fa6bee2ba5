//! The one syntax tree of every language. A statement is a term like any other, as in Rust.

use std::collections::HashMap;
use std::ops::Range;
use std::rc::Rc;

use super::Refusal;

pub(super) type Name = Rc<str>;

/// A piece of code, with its place in the text.
#[derive(Clone, Debug)]
pub(super) struct Term {
    pub form: Rc<Form>,
    pub at: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unary {
    Minus,
    Plus,
    Not,
    Complement,
    Dereference,
    Address,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Binary {
    Add,
    Sub,
    Mul,
    Div,
    FloorDiv,
    Rem,
    Power,
    And,
    Or,
    Xor,
    Shl,
    Shr,
    /// JavaScript's `>>>`.
    ShrUnsigned,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Equal,
    NotEqual,
    AndAlso,
    OrElse,
}

/// Where a jump leads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Target {
    Return,
    Break,
    Continue,
    Label(Name),
    /// The case of a `switch` whose term has this address.
    Case(usize),
}

#[derive(Debug)]
pub(super) enum Form {
    Number(Name),
    Text(Name),
    /// A name with any qualifiers, as in `std::sin`, and the arguments of its template.
    Name(Name, Vec<Term>),
    /// A type where a term may stand: in `sizeof`, or as the argument of a template.
    Type(Spelt),
    Unary(Unary, Term),
    Binary(Binary, Term, Term),
    Assign(Option<Binary>, Term, Term),
    /// `a++` or `a--`.
    Postfix(Binary, Term),
    /// `a, b` in C.
    Comma(Term, Term),
    /// `a ? b : c`.
    Conditional(Term, Term, Term),
    Call(Term, Vec<Term>),
    Index(Term, Term),
    Member(Term, Name),
    Cast(Spelt, Term),
    SizeOf(Term),
    /// The items of an array, a tuple or an initialiser.
    List(Vec<Term>),
    /// `.name = a` in an initialiser, or `name=a` in a call.
    Named(Name, Term),
    /// `a..b` in Rust, and `a:b:c` in Python.
    Range([Option<Term>; 3]),
    /// `[value for pattern in items]`.
    Comprehension {
        value: Term,
        pattern: Term,
        items: Term,
    },
    Lambda(Rc<Function>),

    /// Its value is that of its last term.
    Block(Vec<Term>),
    /// Several declarations, which belong to the block around them.
    Group(Vec<Term>),
    Declare {
        pattern: Term,
        ty: Spelt,
        value: Option<Term>,
        is_static: bool,
    },
    /// JavaScript's `var`, which belongs to the whole function.
    Hoist(Term),
    Alias(Name, Spelt),
    If(Term, Term, Option<Term>),
    Loop {
        test: Option<Term>,
        step: Option<Term>,
        body: Term,
        tests_first: bool,
    },
    ForEach {
        pattern: Term,
        items: Term,
        body: Term,
    },
    Switch(Term, Vec<Term>),
    /// A case of a `switch`, or its default.
    Case(Option<Term>),
    Label(Name),
    Jump(Target, Option<Term>),
    /// A statement that raises an exception.
    Raise,
    /// What is taken for granted if this place is reached.
    Assumed(&'static str),
    /// Code that could not be parsed. It matters only if it is reached.
    Unread(Refusal),
}

impl Form {
    pub fn at(self, at: usize) -> Term {
        Term { form: Rc::new(self), at }
    }
}

impl Term {
    pub fn nothing(at: usize) -> Self {
        Form::Group(Vec::new()).at(at)
    }

    pub fn named(name: &str, at: usize) -> Self {
        Form::Name(name.into(), Vec::new()).at(at)
    }

    pub fn name(&self) -> Option<&Name> {
        if let Form::Name(name, _) = &*self.form { Some(name) } else { None }
    }
}

/// A type as the code spells it.
#[derive(Clone, Debug)]
pub(super) enum Spelt {
    Inferred,
    Named(Name, usize),
    Array(Rc<Spelt>, Option<Term>),
    Pointer(Rc<Spelt>),
    /// A parameter or a variable that is another name for what it is given.
    Reference(Rc<Spelt>),
    Record(Rc<Record>),
    Tuple(Vec<Spelt>),
}

#[derive(Debug)]
pub(super) struct Record {
    pub is_union: bool,
    pub fields: Vec<(Name, Spelt)>,
}

#[derive(Clone, Debug)]
pub(super) struct Parameter {
    pub pattern: Term,
    pub ty: Spelt,
    pub default: Option<Term>,
}

/// A parameter of a template.
#[derive(Clone, Debug)]
pub(super) struct Generic {
    pub name: Name,
    pub is_type: bool,
    pub default: Option<Term>,
}

#[derive(Clone, Debug)]
pub(super) struct Function {
    pub name: Name,
    pub at: usize,
    pub generics: Vec<Generic>,
    pub parameters: Vec<Parameter>,
    pub result: Spelt,
    pub body: Term,
    /// The tokens of its body.
    pub tokens: Range<usize>,
}

/// What a text defines.
#[derive(Default)]
pub(super) struct Unit {
    pub functions: Vec<Rc<Function>>,
    /// The statements that give each global name a value. One with several is no constant.
    pub globals: HashMap<Name, Vec<Term>>,
    pub types: HashMap<Name, Spelt>,
    /// The first thing outside a function that could not be parsed.
    pub passed_over: Option<Refusal>,
}
