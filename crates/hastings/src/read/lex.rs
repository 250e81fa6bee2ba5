//! Cuts a text into tokens. It never fails: what is no token of the language is a symbol that no
//! parser accepts.

use std::rc::Rc;

use super::Language;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Word,
    Number,
    /// A string or a character, without its quotes.
    Text,
    Symbol,
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub class: Class,
    pub text: Rc<str>,
    /// Its place in the text, in bytes.
    pub at: usize,
    /// Its column, if it is the first of its line.
    pub indent: Option<usize>,
    /// Whether white space stands before it.
    pub spaced: bool,
}

/// The symbols that stand for Python's indentation.
pub(super) const INDENT: &str = "an indented line";
pub(super) const DEDENT: &str = "the end of a block";

const SYMBOLS: &str = ">>>= <<= >>= >>> ... ..= === !== **= //= ** // << >> <= >= == != && || ++ \
    -- += -= *= /= %= &= |= ^= -> => :: .. ##";

impl Token {
    pub fn is(&self, text: &str) -> bool {
        self.class != Class::Text && *self.text == *text
    }

    pub fn is_word(&self) -> bool {
        self.class == Class::Word
    }

    /// Another token in the same place.
    pub fn like(&self, class: Class, text: &str) -> Self {
        Self { class, text: text.into(), at: self.at, indent: None, spaced: true }
    }
}

pub(super) fn tokens(text: &str, language: Language) -> Vec<Token> {
    let (mut tokens, mut at): (Vec<Token>, _) = (Vec::new(), 0);
    let (mut line_start, mut spaced) = (Some(0), false);
    while let Some(first) = text[at..].chars().next() {
        let rest = &text[at..];
        if let Some(length) = blank(rest, first, language) {
            if matches!(first, '\n' | '\r') {
                line_start = Some(at + length);
            }
            (at, spaced) = (at + length, true);
            continue;
        }
        let after_dot = tokens.last().is_some_and(|token| token.is("."));
        let (class, length) = token(rest, first, language, after_dot);
        let spelt = match class {
            Class::Text => rest[..length].trim_matches(first),
            _ if first == '−' => "-",
            _ => &rest[..length],
        };
        let width = |letter| if letter == '\t' { 8 } else { usize::from(letter != '\u{feff}') };
        let indent = line_start.take().map(|start| text[start..at].chars().map(width).sum());
        tokens.push(Token { class, text: spelt.into(), at, indent, spaced });
        (at, spaced) = (at + length, false);
    }
    tokens
}

/// The length of white space, a comment, a joint between lines, or a Markdown fence.
fn blank(rest: &str, first: char, language: Language) -> Option<usize> {
    let line = || rest.find(['\n', '\r']).unwrap_or(rest.len());
    let is_python = language == Language::Python;
    match first {
        _ if first.is_whitespace() || ['\u{feff}', '\u{200b}', '\u{1a}'].contains(&first) => {
            Some(first.len_utf8())
        }
        '\\' => {
            let after = rest[1..].trim_start_matches([' ', '\t']);
            let joined = ["\r\n", "\n", "\r"].iter().find_map(|end| after.strip_prefix(end))?;
            Some(rest.len() - joined.len())
        }
        '`' if rest.starts_with("```") => Some(line()),
        '#' if is_python => Some(line()),
        '/' if !is_python && rest.starts_with("//") => {
            // In C, a backslash carries even a comment on to the next line.
            let mut end = line();
            while language.is_c() && rest[..end].ends_with('\\') && end < rest.len() {
                end += if rest[end..].starts_with("\r\n") { 2 } else { 1 };
                end += rest[end..].find(['\n', '\r']).unwrap_or(rest.len() - end);
            }
            Some(end)
        }
        '/' if !is_python && rest.starts_with("/*") => {
            Some(rest[2..].find("*/").map_or(rest.len(), |end| end + 4))
        }
        _ => None,
    }
}

fn token(rest: &str, first: char, language: Language, after_dot: bool) -> (Class, usize) {
    let in_word = |letter: char| letter.is_alphanumeric() || letter == '_' || letter == '$';
    let second = rest[first.len_utf8()..].chars().next().unwrap_or(' ');
    match first {
        // The fields of a tuple, as in `pair.0.abs()`.
        '0'..='9' if after_dot => {
            (Class::Number, rest.find(|c: char| !c.is_ascii_digit()).unwrap_or(rest.len()))
        }
        '0'..='9' => (Class::Number, number(rest, language)),
        '.' if second.is_ascii_digit() && language != Language::Rust => {
            (Class::Number, number(rest, language))
        }
        _ if in_word(first) => (Class::Word, rest.find(|c| !in_word(c)).unwrap_or(rest.len())),
        '"' | '\'' | '`' => {
            quoted(rest, first, language).map_or((Class::Symbol, 1), |n| (Class::Text, n))
        }
        _ => {
            let exists = |symbol: &&str| match *symbol {
                "**" | "**=" => language.is_dynamic(),
                "++" | "--" => !matches!(language, Language::Python | Language::Rust),
                _ => true,
            };
            let mut symbols = SYMBOLS.split_whitespace().filter(exists);
            let found = symbols.find(|symbol| rest.starts_with(symbol));
            (Class::Symbol, found.map_or(first.len_utf8(), str::len))
        }
    }
}

/// The length of a number with its suffix.
fn number(rest: &str, language: Language) -> usize {
    let bytes = rest.as_bytes();
    let is_hexadecimal = matches!(bytes, [b'0', b'x' | b'X', ..]);
    let mark = if is_hexadecimal { b'p' } else { b'e' };
    let goes_on = |at: usize| {
        let next = bytes.get(at + 1).copied().unwrap_or(b' ');
        match bytes[at] {
            b'.' if next == b'.' || bytes[..at].contains(&b'.') => false,
            b'.' if language == Language::Rust => {
                !next.is_ascii_alphabetic() && next != b'_' && !bytes[..at].contains(&b'f')
            }
            b'.' | b'_' => true,
            b'\'' => language.is_c() && next.is_ascii_hexdigit(),
            b'+' | b'-' => bytes[at - 1].to_ascii_lowercase() == mark && next.is_ascii_digit(),
            byte => byte.is_ascii_alphanumeric(),
        }
    };
    (1..bytes.len()).find(|&at| !goes_on(at)).unwrap_or(bytes.len())
}

/// The length of a string with its quotes, if it is closed.
fn quoted(rest: &str, quote: char, language: Language) -> Option<usize> {
    if language == Language::Python && rest.chars().take(3).eq([quote; 3]) {
        return rest[3..].find(&rest[..3]).map(|end| end + 6);
    }
    // A lone apostrophe is a lifetime, or prose.
    let most = if quote == '\'' && !language.is_dynamic() { 5 } else { 2000 };
    let mut escaped = false;
    for (at, letter) in rest.char_indices().skip(1).take(most) {
        match letter {
            _ if escaped => escaped = false,
            '\\' => escaped = true,
            '\n' if quote != '`' => return None,
            _ if letter == quote => return Some(at + 1),
            _ => {}
        }
    }
    None
}

/// Python's tokens, with a semicolon at the end of each line and symbols for its indentation.
pub(super) fn with_layout(tokens: Vec<Token>) -> Vec<Token> {
    let mut laid: Vec<Token> = Vec::new();
    let mut indents = Vec::from_iter(tokens.first().and_then(|token| token.indent));
    let mut brackets = 0usize;
    let end = tokens.last().map(|last| Token { indent: Some(0), ..last.like(Class::Symbol, ";") });
    for token in tokens.into_iter().chain(end) {
        if let Some(indent) = token.indent.filter(|_| brackets == 0 && !laid.is_empty()) {
            let symbol = |text| token.like(Class::Symbol, text);
            laid.push(symbol(";"));
            if indents.last().is_some_and(|&last| indent > last) {
                indents.push(indent);
                laid.push(symbol(INDENT));
            }
            while indents.len() > 1 && indents.last().is_some_and(|&last| indent < last) {
                indents.pop();
                laid.push(symbol(DEDENT));
            }
        }
        if ["(", "[", "{"].iter().any(|open| token.is(open)) {
            brackets += 1;
        } else if [")", "]", "}"].iter().any(|close| token.is(close)) {
            brackets = brackets.saturating_sub(1);
        }
        laid.push(token);
    }
    laid
}
