//! Pieces of source text: expressions that know when they need brackets, names and comments.

use std::fmt;

use crate::routine::Type;

/// How tightly an expression holds together, tightest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Binding {
    Atom,
    Prefix,
    /// Rust's `as`.
    Cast,
    Product,
    Sum,
    /// Every other operator. Readers do not know their order, so these always get brackets.
    Loose,
}

/// An expression.
#[derive(Clone, Debug)]
pub(super) struct Code {
    pub(super) text: String,
    pub(super) binding: Binding,
    /// Whether this is a number written out, whose type a compiler may have to guess.
    pub(super) literal: bool,
}

impl Code {
    pub(super) fn new(text: impl Into<String>, binding: Binding) -> Self {
        Self { text: text.into(), binding, literal: false }
    }

    pub(super) fn atom(text: impl Into<String>) -> Self {
        Self::new(text, Binding::Atom)
    }

    pub(super) fn number(text: impl Into<String>) -> Self {
        let text = text.into();
        let binding = if text.starts_with('-') { Binding::Prefix } else { Binding::Atom };
        Self { text, binding, literal: true }
    }

    pub(super) fn call(function: &str, arguments: &[&Self]) -> Self {
        let arguments: Vec<&str> = arguments.iter().map(|code| code.text.as_str()).collect();
        Self::atom(format!("{function}({})", arguments.join(", ")))
    }

    pub(super) fn method(&self, name: &str, arguments: &[&Self]) -> Self {
        Self::call(&format!("{}.{name}", self.within(Binding::Atom)), arguments)
    }

    /// The text, in brackets unless it binds at least as tightly as `binding`.
    pub(super) fn within(&self, binding: Binding) -> String {
        if self.binding <= binding { self.text.clone() } else { format!("({})", self.text) }
    }

    pub(super) fn prefixed(&self, operator: &str) -> Self {
        Self::new(format!("{operator}{}", self.within(Binding::Atom)), Binding::Prefix)
    }

    pub(super) fn infix(&self, operator: &str, right: &Self) -> Self {
        let (binding, left_limit, right_limit) = match operator {
            "*" | "/" | "%" | "//" => (Binding::Product, Binding::Product, Binding::Cast),
            "+" | "-" => (Binding::Sum, Binding::Sum, Binding::Product),
            "<" | "<=" | "==" | "!=" | "===" | "!==" if self.binding != Binding::Cast => {
                (Binding::Loose, Binding::Sum, Binding::Sum)
            }
            _ => (Binding::Loose, Binding::Prefix, Binding::Prefix),
        };
        let (left, right) = (self.within(left_limit), right.within(right_limit));
        Self::new(format!("{left} {operator} {right}"), binding)
    }

    /// C's conditional, with this as the condition.
    pub(super) fn ternary(&self, then: &Self, otherwise: &Self) -> Self {
        let test =
            if self.text.contains('?') { self.within(Binding::Sum) } else { self.to_string() };
        let [then, otherwise] = [then, otherwise].map(|arm| arm.within(Binding::Sum));
        Self::new(format!("{test} ? {then} : {otherwise}"), Binding::Loose)
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// Whether `word` is one of a list with spaces between.
pub(super) fn is_among(word: &str, list: &str) -> bool {
    list.split(' ').any(|known| known == word)
}

/// A 16-bit float's significant bits, and the exponents of its least step and of its overflow.
pub(super) fn shape(ty: Type) -> Option<(i32, i32, i32)> {
    match ty {
        Type::F16 => Some((11, -24, 16)),
        Type::Bf16 => Some((8, -133, 128)),
        _ => None,
    }
}

/// An integer: in hexadecimal if it is unsigned and large, as masks and strings of bits are.
pub(super) fn integer(ty: Type, bits: u64) -> String {
    if ty.is_signed() || bits < 255 { ty.to_int(bits).to_string() } else { format!("{bits:#x}") }
}

/// The shortest digits that give back a finite float: as a double if `ty` is, else as a single.
pub(super) fn float(ty: Type, bits: u64) -> String {
    let x = ty.to_f64(bits);
    if ty == Type::F64 { format!("{x:?}") } else { format!("{:?}", x as f32) }
}

/// The name of the helper that takes a float to its bits or back.
pub(super) fn bitcast_name(from: Type, to: Type) -> String {
    let (float, integer, way) = if to.is_float() { (to, from, "from") } else { (from, to, "to") };
    let float = if float == Type::F32 { String::new() } else { format!("{float}_") };
    format!("{float}{way}_{}bits", if integer.is_signed() { "signed_" } else { "" })
}

/// `text` as an identifier: ASCII letters, digits and single underscores, a letter first.
pub(super) fn identifier(text: &str) -> String {
    let words = text.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty());
    let name = words.collect::<Vec<_>>().join("_");
    if name.starts_with(|c: char| c.is_ascii_alphabetic()) { name } else { format!("v{name}") }
}

/// Lines of comment, in which nothing can end the comment or hide what follows it.
///
/// The text is broken near column 100, unless it starts with a space, as a command does.
pub(super) fn comment(marker: &str, text: &str) -> Vec<String> {
    let mut safe = String::new();
    for c in text.chars() {
        match c {
            '\n' | '\r' | '\t' | '\u{2028}' | '\u{2029}' => safe.push(' '),
            '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{200e}' | '\u{200f}' => {}
            _ if c.is_control() => {}
            _ => safe.push(c),
        }
    }
    // A trigraph can be a backslash in C, and Python reads an encoding from a comment.
    while safe.contains("??") {
        safe = safe.replace("??", "? ?");
    }
    let safe = safe.replace("coding:", "coding :").replace("coding=", "coding =");
    let lines =
        if safe.starts_with(' ') { vec![safe] } else { crate::text::fill(safe.split(' '), 92) };
    let line = |line: &String| match line.trim_end() {
        "" => marker.to_owned(),
        // A last backslash would join the next line to this one.
        line if line.ends_with('\\') => format!("{marker} {line}."),
        line => format!("{marker} {line}"),
    };
    lines.iter().map(line).collect()
}

/// The paragraphs of a head as lines of comment.
pub(super) fn comments(marker: &str, paragraphs: &[String]) -> Vec<String> {
    paragraphs.iter().flat_map(|text| comment(marker, text)).collect()
}

pub(super) fn indent(lines: impl IntoIterator<Item = String>) -> impl Iterator<Item = String> {
    lines.into_iter().map(|line| if line.is_empty() { line } else { format!("    {line}") })
}

/// The helper functions that a routine needs, each once, in order of need.
#[derive(Default)]
pub(super) struct Helpers {
    /// What goes before each name, so that two routines can share a file.
    pub(super) prefix: String,
    pub(super) definitions: Vec<String>,
}

impl Helpers {
    pub(super) fn new(prefix: String) -> Self {
        Self { prefix, definitions: Vec::new() }
    }

    /// Defines a helper and gives its name. In the definition `@` is that name and `$` the prefix.
    pub(super) fn define(&mut self, name: &str, definition: &str) -> String {
        let name = format!("{}{name}", self.prefix);
        let definition = definition.replace('@', &name).replace('$', &self.prefix);
        if !self.definitions.contains(&definition) {
            self.definitions.push(definition);
        }
        name
    }

    pub(super) fn call(&mut self, name: &str, definition: &str, arguments: &[&Code]) -> Code {
        Code::call(&self.define(name, definition), arguments)
    }
}
