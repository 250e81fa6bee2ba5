//! A program being assembled: its symbols, and its words with their addresses still to be found.

use std::collections::HashMap;

use super::mnemonics::{Pattern, fill};
use super::token::Token;
use super::{Assembly, Origin, Placed};
use crate::processor::ADDRESSES;
use crate::word::TEN;
use crate::{Error, Machine, Word};

/// How many definitions may each wait on a later one.
const LONGEST_CHAIN: usize = 100;
/// How many words a source may make, counting those that it puts over others.
const MOST_WORDS: usize = 100_000;

/// An index into a program's `symbols`.
type Symbol = usize;

/// A number, plus or minus some symbols. All arithmetic is modulo 10^10.
#[derive(Clone, Debug)]
pub(super) struct Expression {
    number: u64,
    /// Each symbol, whether it is subtracted, and where it was written.
    symbols: Vec<(Symbol, bool, Token)>,
}

fn add(sum: u64, term: u64, subtract: bool) -> u64 {
    (sum + if subtract { TEN[10] - term } else { term }) % TEN[10]
}

impl Expression {
    pub fn number(number: u16) -> Self {
        Self { number: number.into(), symbols: Vec::new() }
    }

    pub fn magnitude(word: Word) -> Self {
        Self { number: word.magnitude(), symbols: Vec::new() }
    }

    fn symbol(symbol: Symbol, place: &Token) -> Self {
        Self { number: 0, symbols: vec![(symbol, false, place.clone())] }
    }

    pub fn add(&mut self, term: Self, subtract: bool) {
        self.number = add(self.number, term.number, subtract);
        let symbols = term.symbols.into_iter();
        self.symbols
            .extend(symbols.map(|(symbol, minus, place)| (symbol, minus != subtract, place)));
    }
}

/// How to make a word once its operands are known.
pub(super) struct Recipe {
    pub sign: u8,
    pub pattern: Pattern,
    /// The expression for each letter of the pattern.
    pub operands: Vec<(u8, Expression)>,
    /// 205: the digit that replaces the thousands of the address.
    pub in_loop: Option<u16>,
}

impl Recipe {
    pub fn word(word: Word) -> Self {
        let pattern = std::array::from_fn(|i| b'0' + (word.magnitude() / TEN[9 - i] % 10) as u8);
        Self { sign: word.sign(), pattern, operands: Vec::new(), in_loop: None }
    }
}

fn to_address(value: u64, in_loop: Option<u16>) -> u16 {
    let address = (value % TEN[4]) as u16;
    in_loop.map_or(address, |digit| digit * 1000 + address % 1000)
}

/// The definitions of a label that may be defined again and again.
#[derive(Default)]
struct Point {
    latest: Option<Symbol>,
    next: Option<Symbol>,
}

pub(super) struct Program {
    pub machine: Machine,
    location: u16,
    /// The value of each symbol, once known.
    symbols: Vec<Option<u64>>,
    /// Each label's symbol, and the line that defines it.
    labels: HashMap<String, (Symbol, Option<usize>)>,
    /// The labels used before any definition, in order of first use.
    awaited: Vec<Token>,
    points: HashMap<String, Point>,
    /// Definitions in terms of symbols that were not yet known.
    deferred: Vec<(Symbol, Expression)>,
    /// Each literal's address, sign, magnitude and place in the source.
    literals: Vec<(Symbol, u8, Expression, Token)>,
    recipes: Vec<(u16, Origin, Recipe)>,
    start: Option<Expression>,
    ended: bool,
}

impl Program {
    pub fn new(machine: Machine) -> Self {
        let mut program = Self {
            machine,
            location: 0,
            symbols: Vec::new(),
            labels: HashMap::new(),
            awaited: Vec::new(),
            points: HashMap::new(),
            deferred: Vec::new(),
            literals: Vec::new(),
            recipes: Vec::new(),
            start: None,
            ended: false,
        };
        if machine == Machine::Burroughs220 {
            for (name, value) in [("RLO", 1), ("BMOD", 8)] {
                program.labels.insert(name.to_owned(), (program.symbols.len(), Some(0)));
                program.symbols.push(Some(value));
            }
        }
        program
    }

    pub fn location(&self) -> u16 {
        self.location
    }

    pub fn has_ended(&self) -> bool {
        self.ended
    }

    pub fn end(&mut self) {
        self.ended = true;
    }

    pub fn end_with_start(&mut self, start: Option<Expression>) {
        (self.ended, self.start) = (true, start);
    }

    /// Says that the next word is an instruction. The first is where a program starts by default.
    pub fn note_instruction(&mut self) {
        self.start.get_or_insert(Expression::number(self.location));
    }

    fn new_symbol(&mut self) -> Symbol {
        self.symbols.push(None);
        self.symbols.len() - 1
    }

    /// The first symbol of an expression that has no value yet.
    pub fn unknown<'a>(&self, expression: &'a Expression) -> Option<&'a Token> {
        let mut symbols = expression.symbols.iter();
        symbols.find(|(symbol, ..)| self.symbols[*symbol].is_none()).map(|(.., place)| place)
    }

    fn value(&self, expression: &Expression) -> Result<u64, Error> {
        expression.symbols.iter().try_fold(expression.number, |sum, (symbol, subtract, place)| {
            let help = "define it; a new location may use only what is defined above it";
            let value =
                self.symbols[*symbol].ok_or_else(|| place.error("{} is not defined", help))?;
            Ok(add(sum, value, *subtract))
        })
    }

    fn set(&mut self, symbol: Symbol, value: Expression) {
        self.symbols[symbol] = self.value(&value).ok();
        if self.symbols[symbol].is_none() {
            self.deferred.push((symbol, value));
        }
    }

    pub fn label(&mut self, name: &Token) -> Expression {
        let symbol = self.labels.get(&name.text).map(|&(symbol, _)| symbol).unwrap_or_else(|| {
            let symbol = self.new_symbol();
            self.labels.insert(name.text.clone(), (symbol, None));
            self.awaited.push(name.clone());
            symbol
        });
        Expression::symbol(symbol, name)
    }

    pub fn define(&mut self, name: &Token, value: Expression) -> Result<(), Error> {
        let symbol = match self.labels.get(&name.text) {
            None => self.new_symbol(),
            Some(&(symbol, None)) => symbol,
            Some((_, Some(0))) => return Err(name.error("{} is predefined", "choose another name")),
            Some((_, Some(line))) => {
                let help = format!("rename it, or the one on line {line}");
                return Err(name.error("{} is defined twice", &help));
            }
        };
        self.labels.insert(name.text.clone(), (symbol, Some(name.line)));
        self.set(symbol, value);
        Ok(())
    }

    /// The next or the latest definition of a point label.
    pub fn point(&mut self, name: &str, forward: bool, place: &Token) -> Result<Expression, Error> {
        let fresh = self.new_symbol();
        let point = self.points.entry(name.to_owned()).or_default();
        let symbol = if forward { Some(*point.next.get_or_insert(fresh)) } else { point.latest };
        let missing =
            || place.error("{} looks back, to no such label", "define it above this line");
        Ok(Expression::symbol(symbol.ok_or_else(missing)?, place))
    }

    pub fn define_point(&mut self, name: &str, value: Expression) {
        let fresh = self.new_symbol();
        let point = self.points.entry(name.to_owned()).or_default();
        let symbol = *point.latest.insert(point.next.take().unwrap_or(fresh));
        self.set(symbol, value);
    }

    /// The address of a word with this sign and magnitude.
    pub fn literal(&mut self, sign: u8, magnitude: Expression, place: Token) -> Expression {
        let symbol = self.new_symbol();
        let address = Expression::symbol(symbol, &place);
        self.literals.push((symbol, sign, magnitude, place));
        address
    }

    pub fn move_to(&mut self, location: &Expression, in_loop: Option<u16>) -> Result<(), Error> {
        self.location = to_address(self.value(location)?, in_loop);
        Ok(())
    }

    /// Puts a word at the location counter, on behalf of the line that `place` is in.
    pub fn place(&mut self, recipe: Recipe, place: &Token) -> Result<(), Error> {
        self.put(recipe, Origin::Line(place.line), place).map(drop)
    }

    /// Gives the word's address.
    fn put(&mut self, recipe: Recipe, origin: Origin, place: &Token) -> Result<u64, Error> {
        if self.location == ADDRESSES {
            return Err(place.error("the program runs past address 9999", "start it lower"));
        }
        if self.recipes.len() == MOST_WORDS {
            let message = format!("the source makes more than the limit of {MOST_WORDS} words");
            return Err(place.error(&message, "split it: a memory holds at most 10000"));
        }
        self.recipes.push((self.location, origin, recipe));
        self.location += 1;
        Ok((self.location - 1).into())
    }

    fn settle_deferred(&mut self) -> Result<(), Error> {
        for _ in 0..LONGEST_CHAIN {
            let waiting = std::mem::take(&mut self.deferred);
            let before = waiting.len();
            waiting.into_iter().rev().for_each(|(symbol, value)| self.set(symbol, value));
            if self.deferred.len() == before {
                return Ok(());
            }
        }
        let Some(place) = self.deferred.iter().find_map(|(_, value)| self.unknown(value)) else {
            return Ok(());
        };
        let message = format!("{{}} waits on more than the limit of {LONGEST_CHAIN} definitions");
        Err(place.error(&message, "define labels before they are used"))
    }

    /// Gives a zero word to each label that the 220's source never defined, then places literals.
    fn place_pool(&mut self) -> Result<(), Error> {
        for name in std::mem::take(&mut self.awaited) {
            if let (Machine::Burroughs220, (symbol, None)) = (self.machine, self.labels[&name.text])
            {
                let origin = Origin::Undefined(name.text.clone());
                self.symbols[symbol] = Some(self.put(Recipe::word(Word::ZERO), origin, &name)?);
            }
        }
        self.settle_deferred()?;
        let mut pool = HashMap::new();
        for (symbol, sign, magnitude, place) in std::mem::take(&mut self.literals) {
            let word = Word::new(sign, self.value(&magnitude)?);
            let address = match pool.get(&word) {
                Some(&address) => address,
                None => self.put(Recipe::word(word), Origin::Literal, &place)?,
            };
            pool.insert(word, address);
            self.symbols[symbol] = Some(address);
        }
        self.settle_deferred()?;
        self.deferred.iter().try_for_each(|(_, value)| self.value(value).map(drop))
    }

    fn make(&self, recipe: &Recipe) -> Result<Word, Error> {
        let operands =
            recipe.operands.iter().map(|(letter, value)| Ok((*letter, self.value(value)?)));
        let magnitude = fill(&recipe.pattern, &operands.collect::<Result<Vec<_>, Error>>()?);
        let word = Word::pack(recipe.sign, magnitude);
        Ok(word.with_address(to_address(magnitude, recipe.in_loop)))
    }

    pub fn finish(mut self, source: String) -> Result<Assembly, Error> {
        self.place_pool()?;
        if self.recipes.is_empty() {
            return Err(Error::new("the source makes no word").with_help("give it an instruction"));
        }
        let placed = self.recipes.iter().map(|(address, origin, recipe)| {
            Ok(Placed { address: *address, word: self.make(recipe)?, origin: origin.clone() })
        });
        let placed = placed.collect::<Result<_, Error>>()?;
        let start = self.start.as_ref().map(|start| self.value(start)).transpose()?;
        let labels = self.labels.iter().filter_map(|(name, &(symbol, _))| {
            Some((name.clone(), to_address(self.symbols[symbol]?, None)))
        });
        let start = start.map(|start| to_address(start, None));
        Ok(Assembly { machine: self.machine, source, placed, labels: labels.collect(), start })
    }
}
