//! The tokens of a formula.

use std::ops::Range;

use super::choice::Comparison;
use crate::real::Exact;
use crate::{Error, Result};

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Token {
    Number(Exact),
    /// In lower case, without a prefix such as `math.`.
    Name(String),
    /// A power written raised, as in `x²`.
    Raised(Exact),
    /// One of `+ - * / ^ ( ) , | = √ ? :`.
    Sign(char),
    Compare(Comparison),
    If,
    Else,
    End,
}

const RAISED: [(char, char); 11] = [
    ('⁰', '0'),
    ('¹', '1'),
    ('²', '2'),
    ('³', '3'),
    ('⁴', '4'),
    ('⁵', '5'),
    ('⁶', '6'),
    ('⁷', '7'),
    ('⁸', '8'),
    ('⁹', '9'),
    ('⁻', '-'),
];

fn lowered(character: char) -> Option<char> {
    RAISED.iter().find(|(raised, _)| *raised == character).map(|(_, plain)| *plain)
}

fn run(text: &str, belongs: impl Fn(char) -> bool) -> usize {
    text.find(|character| !belongs(character)).unwrap_or(text.len())
}

/// The length of the number that starts `text`.
fn number_length(text: &str) -> usize {
    let digits = text.strip_prefix("0x").or_else(|| text.strip_prefix("0X"));
    let hexadecimal = digits
        .is_some_and(|digits| digits.starts_with(|c: char| c.is_ascii_hexdigit() || c == '.'));
    let (start, radix, marks) = if hexadecimal { (2, 16, ['p', 'P']) } else { (0, 10, ['e', 'E']) };
    let mantissa = start + run(&text[start..], |c| c.is_digit(radix) || c == '.');
    let Some(rest) = text[mantissa..].strip_prefix(marks) else { return mantissa };
    let rest = rest.strip_prefix(['+', '-', '−']).unwrap_or(rest);
    match run(rest, |c| c.is_ascii_digit()) {
        0 => mantissa,
        digits => text.len() - rest.len() + digits,
    }
}

fn is_letter(character: char) -> bool {
    (character.is_alphabetic() || character == '_') && character != 'π'
}

/// The length of the name that starts `text`, and of the prefix in it.
fn name_length(text: &str) -> (usize, usize) {
    let mut prefix = 0;
    loop {
        let end = prefix + run(&text[prefix..], |c| is_letter(c) || c.is_ascii_digit());
        let rest = &text[end..];
        match rest.strip_prefix('.').or_else(|| rest.strip_prefix("::")) {
            Some(after) if end - prefix > 1 && after.starts_with(is_letter) => {
                prefix = text.len() - after.len()
            }
            _ => return (end, prefix),
        }
    }
}

/// The refusal of a condition that makes more than one comparison.
pub(super) fn joined(text: &str, place: Range<usize>) -> Error {
    Error::bad_input("a condition makes one comparison")
        .with_help("put one condition inside another, as in x < 0 ? 0 : x < 1 ? x : 1")
        .with_place(text, place)
}

/// The tokens in `text[part]`, each with its place in `text`. The last is [`Token::End`].
pub(super) fn tokens(text: &str, part: Range<usize>) -> Result<Vec<(Token, Range<usize>)>> {
    let (mut tokens, mut at) = (Vec::new(), part.start);
    while let Some(first) = text[at..part.end].chars().next() {
        let rest = &text[at..part.end];
        let number = |digits: &str, length| {
            digits.parse().map_err(|error: Error| error.with_place(text, at..at + length))
        };
        let sign = |sign| (Token::Sign(sign), first.len_utf8());
        let (token, length) = match first {
            _ if first.is_whitespace() || first == '\u{feff}' => {
                at += first.len_utf8();
                continue;
            }
            '0'..='9' | '.' => {
                let length = number_length(rest);
                let suffix = &rest[length..length + run(&rest[length..], char::is_alphanumeric)];
                let suffix =
                    if matches!(suffix, "f" | "F" | "f32" | "f64") { suffix.len() } else { 0 };
                (Token::Number(number(&rest[..length], length)?), length + suffix)
            }
            _ if lowered(first).is_some() => {
                let length = run(rest, |c| lowered(c).is_some());
                (
                    Token::Raised(number(
                        &rest.chars().map_while(lowered).collect::<String>(),
                        length,
                    )?),
                    length,
                )
            }
            'π' => (Token::Name("pi".into()), first.len_utf8()),
            _ if is_letter(first) => {
                let (length, prefix) = name_length(rest);
                let token = match rest[prefix..length].to_lowercase() {
                    name if name == "if" => Token::If,
                    name if name == "else" => Token::Else,
                    name if name == "and" || name == "or" => {
                        return Err(joined(text, at..at + length));
                    }
                    name => Token::Name(name),
                };
                (token, length)
            }
            '<' | '>' | '=' | '!' if rest[1..].starts_with('=') => {
                (Token::Compare(Comparison::spelt(&rest[..2])), 2)
            }
            '<' | '>' => (Token::Compare(Comparison::spelt(&rest[..1])), 1),
            '≤' => (Token::Compare(Comparison::spelt("<=")), first.len_utf8()),
            '≥' => (Token::Compare(Comparison::spelt(">=")), first.len_utf8()),
            '&' => return Err(joined(text, at..at + run(rest, |c| c == '&'))),
            '*' if rest.starts_with("**") => (Token::Sign('^'), 2),
            '+' | '-' | '*' | '/' | '^' | '(' | ')' | ',' | '|' | '=' | '√' | '?' | ':' => {
                sign(first)
            }
            '−' | '–' => sign('-'),
            '×' | '·' | '⋅' => sign('*'),
            '÷' => sign('/'),
            '[' | '{' => sign('('),
            ']' | '}' => sign(')'),
            _ => {
                let help = match first {
                    '!' => "write n! as gamma(n+1)",
                    '°' => "angles are in radians: write 90° as 90*pi/180",
                    _ => {
                        "a formula has numbers, x, + - * / ^, brackets, pi, e, and functions such as sin(x)"
                    }
                };
                let message = format!("`{}` has no meaning in a formula", first.escape_debug());
                return Err(Error::bad_input(message).with_help(help).with_place(text, at..at + 1));
            }
        };
        tokens.push((token, at..at + length));
        at += length;
    }
    tokens.push((Token::End, part.end..part.end));
    Ok(tokens)
}
