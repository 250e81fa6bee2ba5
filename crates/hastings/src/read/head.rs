//! What the integers of a function stand for, as the user or the head that `emit` writes says.

use crate::format::IntegerType;
use crate::routine::Type;

/// The meaning of an integer argument or result.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Meaning {
    Named(IntegerType),
    /// It has so many fractional bits.
    Scaled(u32),
}

/// The meanings of the argument and of the result, where the head gives them.
pub(super) fn meanings(text: &str) -> [Option<Meaning>; 2] {
    let is_comment = |line: &&str| line.starts_with(['/', '#']);
    let words =
        text.lines().take_while(is_comment).flat_map(|line| line.split_whitespace().skip(1));
    let head = words.collect::<Vec<_>>().join(" ");
    let after =
        |words: &str| Some(head.split_once(words)?.1).filter(|_| head.contains("hastings "));
    let word = |rest: &str| {
        rest.split([' ', ',']).next().unwrap_or_default().trim_matches(['.', '\'', '`']).to_owned()
    };
    let meaning = |rest: &str| {
        let rest = rest
            .trim_start_matches("each ")
            .trim_start_matches("is ")
            .trim_start_matches("scaled ");
        let number = |start: &str| rest.strip_prefix(start).map(word);
        let named = number("a phase, of 2^").map(|bits| format!("phase{bits}"));
        match named.or_else(|| number("in steps of ").map(|step| format!("i32:{step}"))) {
            Some(name) => name.parse().ok().map(Meaning::Named),
            None if rest.starts_with("a whole number") => Some(Meaning::Scaled(0)),
            None => number("by 2^")?.parse().ok().filter(|&bits| bits <= 126).map(Meaning::Scaled),
        }
    };
    let both = after("Argument and result are ");
    let ports = [
        (" --in ", after("The argument ")),
        (" --out ", after(", and the result ").or(after("The result is "))),
    ];
    ports.map(|(option, own)| {
        let named = after(option).and_then(|rest| word(rest).parse().ok()).map(Meaning::Named);
        named.or_else(|| meaning(both.or(own)?))
    })
}

impl Meaning {
    /// The type in which a language without types is given such an integer.
    pub(super) fn holder(self, is_long: bool) -> Type {
        match self {
            Self::Named(ty) => Type::integer(ty.bits().max(32), ty.is_signed() || ty.bits() < 32),
            Self::Scaled(_) if is_long => Type::I64,
            Self::Scaled(_) => Type::I32,
        }
    }
}
