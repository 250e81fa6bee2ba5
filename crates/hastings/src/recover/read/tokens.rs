//! Cuts ASCII text of any language into numbers, names and marks.

use super::StoredFormat;
use super::number::{Notation, Number};
use crate::real::Exact;

#[derive(Clone, Debug)]
pub(super) enum Kind {
    /// Without its sign, which is a mark.
    Number(Box<Number>),
    Name(String),
    Mark(u8),
}

#[derive(Clone, Debug)]
pub(super) struct Token {
    pub kind: Kind,
    pub line: usize,
}

/// Tokens, with look-ups that are safe past either end.
pub(super) struct Tokens(pub Vec<Token>);

impl Tokens {
    pub fn number(&self, at: usize) -> Option<&Number> {
        if let Kind::Number(number) = &self.0.get(at)?.kind { Some(number) } else { None }
    }

    pub fn name(&self, at: usize) -> Option<&str> {
        if let Kind::Name(name) = &self.0.get(at)?.kind { Some(name) } else { None }
    }

    pub fn mark(&self, at: usize) -> Option<u8> {
        if let Kind::Mark(mark) = self.0.get(at)?.kind { Some(mark) } else { None }
    }

    /// Whether these marks stand at `at`.
    pub fn has(&self, at: usize, marks: &str) -> bool {
        marks.bytes().enumerate().all(|(step, mark)| self.mark(at.wrapping_add(step)) == Some(mark))
    }

    /// Whether the token at `at` is on the line of the one before.
    pub fn continues_line(&self, at: usize) -> bool {
        at > 0 && self.0.get(at).is_some_and(|token| token.line == self.0[at - 1].line)
    }

    /// The small whole number at `at`.
    pub fn count(&self, at: usize) -> Option<u32> {
        let number = self.number(at).filter(|number| number.float <= 200.0)?;
        number.value.to_i64().map(|count| count as u32)
    }
}

struct Cursor<'a> {
    text: &'a [u8],
    at: usize,
    /// Whether a comma between digits is the decimal point.
    decimal_comma: bool,
}

pub(super) fn cut(text: &str) -> Tokens {
    let mut cursor =
        Cursor { text: text.as_bytes(), at: 0, decimal_comma: has_decimal_commas(text) };
    let mut tokens: Vec<Token> = Vec::new();
    let (mut line, mut spaced) = (1, true);
    while let Some(&letter) = cursor.text.get(cursor.at) {
        let place = cursor.at;
        // An ampersand continues a line of Fortran; quotes only wrap.
        if letter.is_ascii_whitespace() || (b"&'".contains(&letter) && !cursor.at_number()) {
            line += usize::from(letter == b'\n');
            (cursor.at, spaced) = (place + 1, true);
            continue;
        }
        let after_value = !spaced
            && tokens
                .last()
                .is_some_and(|last| !matches!(last.kind, Kind::Mark(mark) if mark != b')'));
        let numeral = match letter {
            b'(' if !after_value => cursor.exponent_first(),
            b'.' if after_value => None,
            _ => cursor.at_number().then(|| cursor.numeral()).flatten(),
        };
        let kind =
            if let Some((written, notation)) = numeral.filter(|numeral| !numeral.0.is_empty()) {
                match Number::new(&written, notation, place, line) {
                    Some(number) => Kind::Number(Box::new(cursor.binary_scale(number))),
                    None => Kind::Name(written),
                }
            } else {
                cursor.at = place;
                match cursor.take(|letter| letter.is_ascii_alphanumeric() || letter == b'_') {
                    name if !name.is_empty() => Kind::Name(name),
                    _ => {
                        cursor.at += 1;
                        Kind::Mark(letter)
                    }
                }
            };
        tokens.push(Token { kind, line });
        spaced = false;
    }
    Tokens(tokens)
}

/// Whether the text has no decimal points, and commas only as a spreadsheet would use them.
fn has_decimal_commas(text: &str) -> bool {
    let digit = |letter: char| letter.is_ascii_digit();
    let has_point = text.split('.').skip(1).any(|after| after.starts_with(digit));
    let cells = text.split(|letter: char| letter.is_whitespace() || letter == ';');
    let mut split = cells.filter_map(|cell| cell.trim_end_matches(',').split_once(',')).peekable();
    let mut count = 0;
    let sound = split.peek().is_some()
        && split.all(|(before, after)| {
            count += 1;
            before.ends_with(digit) && after.starts_with(digit) && !after.contains(',')
        });
    !has_point && sound && count >= 2
}

impl Cursor<'_> {
    fn peek(&self, ahead: usize) -> u8 {
        self.text.get(self.at + ahead).copied().unwrap_or(b'\n')
    }

    fn eat(&mut self, choices: &[u8]) -> bool {
        let found = choices.contains(&self.peek(0));
        self.at += usize::from(found);
        found
    }

    fn take(&mut self, wanted: impl Fn(u8) -> bool) -> String {
        let run = self.text[self.at..].iter().take_while(|&&letter| wanted(letter));
        let taken: String = run.map(|&letter| char::from(letter)).collect();
        self.at += taken.len();
        taken
    }

    fn skip_spaces(&mut self) {
        self.take(|letter| letter == b' ' || letter == b'\t');
    }

    /// Runs `read`, and goes back if it finds nothing.
    fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Option<T>) -> Option<T> {
        let start = self.at;
        let found = read(self);
        if found.is_none() {
            self.at = start;
        }
        found
    }

    fn at_number(&self) -> bool {
        match self.peek(0) {
            b'.' => self.peek(1).is_ascii_digit(),
            b'$' => self.peek(1).is_ascii_hexdigit(),
            b'&' => self.peek(1) == b'H' && self.peek(2).is_ascii_hexdigit(),
            letter => letter.is_ascii_digit(),
        }
    }

    /// Digits, without the separators of Rust, Python and C++.
    fn digits(&mut self, radix: u32) -> String {
        let is_digit = |letter: u8| char::from(letter).is_digit(radix);
        let mut digits = self.take(is_digit);
        while !digits.is_empty() && b"_'".contains(&self.peek(0)) && is_digit(self.peek(1)) {
            // Fortran's `0.5_8` names a kind.
            if self.peek(0) == b'_' && digits.len() != 3 && !self.peek(2).is_ascii_alphanumeric() {
                break;
            }
            self.at += 1;
            digits += &self.take(is_digit);
        }
        digits
    }

    fn signed_integer(&mut self) -> Option<String> {
        let sign = if self.peek(0) == b'-' { "-" } else { "" };
        self.eat(b"+-");
        let digits = self.take(|letter| letter.is_ascii_digit());
        (1..=4).contains(&digits.len()).then(|| format!("{sign}{digits}"))
    }

    fn numeral(&mut self) -> Option<(String, Notation)> {
        let marked = match [self.peek(0), self.peek(1).to_ascii_lowercase()] {
            [b'0', b'x'] | [b'&', b'h'] => 2,
            [b'$', _] => 1,
            _ => 0,
        };
        let numeral = if marked > 0 {
            self.at += marked;
            (self.hexadecimal(), Notation::Hexadecimal)
        } else if let Some(numeral) =
            self.attempt(Self::sized).or_else(|| self.attempt(Self::float_bits))
        {
            numeral
        } else if let Some(digits) = self.attempt(Self::suffixed_hexadecimal) {
            (format!("0x{digits}"), Notation::Hexadecimal)
        } else {
            (self.decimal(), Notation::Decimal)
        };
        self.attempt(Self::type_suffix);
        // `2DEC` is a name; the x of `2x` is a factor.
        let glued = self.peek(0).is_ascii_uppercase() && self.peek(1).is_ascii_uppercase();
        (!glued || numeral.0.contains('.')).then_some(numeral)
    }

    fn hexadecimal(&mut self) -> String {
        let mut written = format!("0x{}", self.digits(16));
        if self.eat(b".") {
            written = format!("{written}.{}", self.digits(16));
        }
        match self.attempt(|cursor| cursor.eat(b"pP").then(|| cursor.signed_integer())?) {
            Some(exponent) => format!("{written}p{exponent}"),
            None => written,
        }
    }

    /// Verilog's `16'h3FFF` and `18'sd1204`.
    fn sized(&mut self) -> Option<(String, Notation)> {
        self.take(|letter| letter.is_ascii_digit());
        self.eat(b"'").then(|| self.eat(b"sS"))?;
        if self.eat(b"hH") {
            return Some((self.hexadecimal(), Notation::Hexadecimal));
        }
        self.eat(b"dD").then(|| (self.digits(10), Notation::Decimal))
    }

    /// The bits of a float, as in PTX: `0f3F800000`.
    fn float_bits(&mut self) -> Option<(String, Notation)> {
        (self.eat(b"0") && self.eat(b"fFdD")).then_some(())?;
        let digits = self.take(|letter| letter.is_ascii_hexdigit());
        let format = [StoredFormat::F32, StoredFormat::F64]
            .into_iter()
            .find(|format| 2 * format.length(0) == digits.len())?;
        Some((digits, Notation::Stored(format)))
    }

    /// `0F800H`
    fn suffixed_hexadecimal(&mut self) -> Option<String> {
        let digits = self.take(|letter| letter.is_ascii_hexdigit());
        let marked = !digits.is_empty() && self.eat(b"hH") && !self.peek(0).is_ascii_alphanumeric();
        marked.then(|| {
            digits
                .strip_prefix('0')
                .filter(|_| digits.len() % 2 == 1 && digits.len() > 1)
                .unwrap_or(&digits)
                .to_owned()
        })
    }

    fn decimal(&mut self) -> String {
        let mut written = self.digits(10);
        if written.len() == 1 {
            written += &self.attempt(Self::rest_of_word).unwrap_or_default();
        }
        let comma = self.decimal_comma && self.peek(0) == b',' && self.peek(1).is_ascii_digit();
        if comma || (self.peek(0) == b'.' && self.peek(1) != b'.') {
            self.at += 1;
            let fraction = self.digits(10);
            written = format!("{written}.{fraction}");
            let mut last = fraction.len();
            while last == fraction.len() && (3..=5).contains(&last) {
                let Some(group) = self.attempt(|cursor| cursor.group(last)) else { break };
                written += &group;
                last = group.len();
            }
        }
        let pointed = written.contains('.');
        let exponent = self.attempt(|cursor| cursor.lettered_exponent(pointed));
        let exponent = exponent.or_else(|| self.attempt(|cursor| cursor.power_of(b"10")));
        match exponent.or_else(|| self.attempt(|cursor| cursor.bracketed().filter(|_| pointed))) {
            Some(exponent) => format!("{written}e{exponent}"),
            None => written,
        }
    }

    /// The ten digits that follow the sign digit of a word, as in `0 51 62831849`.
    fn rest_of_word(&mut self) -> Option<String> {
        let line_start =
            self.text[..self.at - 1].iter().rev().take(40).find(|&&letter| letter != b' ');
        let rest = self.take(|letter| letter == b' ' || letter.is_ascii_digit());
        let lengths: Vec<usize> = rest.split_whitespace().map(str::len).collect();
        let grouped = matches!(lengths[..], [2, 8] | [4, 2, 4] | [10]);
        let alone = line_start.is_none_or(|&letter| letter == b'\n') && self.peek(0) == b'\n';
        (alone && grouped && self.text[self.at - rest.len() - 1] <= b'1')
            .then(|| rest.replace(' ', ""))
    }

    /// A further group of digits in a printed table: `.16666 66664` or `1.5707,9631,8`.
    fn group(&mut self, width: usize) -> Option<String> {
        let comma = width == 4 && self.eat(b",");
        let group =
            (comma || self.eat(b" ")).then(|| self.take(|letter| letter.is_ascii_digit()))?;
        let starts_number = self.peek(0) == b'.' && self.peek(1).is_ascii_digit();
        let lone_one = comma && group == "1";
        ((1..=width).contains(&group.len()) && !starts_number && !lone_one).then_some(group)
    }

    fn lettered_exponent(&mut self, pointed: bool) -> Option<String> {
        let apart = pointed && self.eat(b" ");
        let letter = self.eat(if apart { b"ED" } else { b"eEdDqQ" });
        // Old Fortran prints a space for the plus sign.
        if letter && pointed && self.peek(1).is_ascii_digit() && self.peek(2).is_ascii_digit() {
            self.eat(b" ");
        }
        letter.then(|| self.signed_integer())?
    }

    /// The exponent in `* 10^-3`, `x 10**(-3)`, `\times 10^{-3}` or Mathematica's `*^-3`.
    fn power_of(&mut self, base: &[u8]) -> Option<String> {
        self.skip_spaces();
        let times = self.eat(b"*")
            || ["x", "X", "times", "cdot"]
                .contains(&&*self.take(|letter| letter.is_ascii_alphabetic()));
        self.skip_spaces();
        let implied = base == b"10" && self.text[..self.at].ends_with(b"*") && self.peek(0) == b'^';
        let based = times && (implied || base.iter().all(|&digit| self.eat(&[digit])));
        let raised = based && (self.eat(b"^") || (self.eat(b"*") && self.eat(b"*")));
        let bracket = raised && self.eat(b"({");
        let exponent = raised.then(|| self.signed_integer())??;
        (!bracket || self.eat(b")}")).then_some(exponent)
    }

    /// `(-2)`
    fn bracketed(&mut self) -> Option<String> {
        self.eat(b"(").then(|| self.skip_spaces())?;
        let sign = if self.peek(0) == b'-' { "-" } else { "" };
        self.eat(b"+-");
        self.skip_spaces();
        let size = self.signed_integer().filter(|size| size.len() <= 2)?;
        self.eat(b")").then(|| format!("{sign}{size}"))
    }

    /// A table's entry with the power of ten before it: `(-2) 1.2500` or `(-2) -.12500`.
    fn exponent_first(&mut self) -> Option<(String, Notation)> {
        let exponent = self.bracketed()?;
        self.skip_spaces();
        let sign = if self.peek(0) == b'-' { "-" } else { "" };
        self.eat(b"+-");
        let mantissa = self.decimal();
        let plain = mantissa.len() > 2 && mantissa.contains('.') && !mantissa.contains('e');
        plain.then(|| (format!("{sign}{mantissa}e{exponent}"), Notation::Decimal))
    }

    fn type_suffix(&mut self) -> Option<()> {
        if self.peek(0) == b'#' {
            self.at += 1;
            return Some(());
        }
        let suffix = self.take(|letter| letter.is_ascii_alphanumeric() || letter == b'_');
        let letters = suffix.trim_end_matches(|letter: char| letter.is_ascii_digit());
        let known = ["f", "l", "d", "q", "h", "m", "u", "i", "lf", "hf", "ul", "ll", "ull", "lu"];
        (suffix.starts_with('_') || known.contains(&&*letters.to_ascii_lowercase())).then_some(())
    }

    /// Applies a power of two: `* 2^-24`, Sollya's `b-24`, or the `B+2` of the Apollo Guidance
    /// Computer's assembler.
    fn binary_scale(&mut self, number: Number) -> Number {
        let shift = self.attempt(|cursor| {
            cursor.skip_spaces();
            let marked = cursor.eat(b"Bb") && b"+-".contains(&cursor.peek(0));
            marked.then(|| cursor.signed_integer())?
        });
        let shift = shift.or_else(|| self.attempt(|cursor| cursor.power_of(b"2")));
        let shift =
            shift.and_then(|shift| shift.parse().ok()).filter(|shift: &i64| shift.abs() < 300);
        match shift {
            Some(shift) => number.times(&Exact::power_of_two(shift)),
            None => number,
        }
    }
}
