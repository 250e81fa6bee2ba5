//! Integers wider than a routine's: Python's, JavaScript's `BigInt`, and those of 128 bits.
//!
//! Each is a row of 64-bit words in two's complement. The range of its values is followed too, which
//! tells how many words it needs.

use std::rc::Rc;

use super::value::Item;
use super::{Reader, Run};
use crate::read::Language;
use crate::read::syntax::Binary;
use crate::real::Exact;
use crate::routine::{Op, Type, Value};

const MOST_WORDS: i64 = 18;
const TOO_LARGE: &str = "an integer has over 64 bits, where the reader follows no more";

#[derive(Clone)]
pub(super) struct Whole {
    /// The lowest first.
    words: Vec<Value>,
    least: Exact,
    most: Exact,
    /// The float of which it is the value, which may be too large for the words.
    float: Option<Value>,
    /// Whether it is signed, if its type has 128 bits.
    wide: Option<bool>,
}

impl Whole {
    pub fn constant(&self) -> Option<&Exact> {
        (self.least == self.most).then_some(&self.least)
    }

    fn fits(&self, ty: Type) -> bool {
        self.least >= ty.limits().0.into() && self.most <= ty.limits().1.into()
    }

    /// The bits that it needs beside its sign.
    fn bits(&self) -> i64 {
        let ends = [-&self.least - Exact::ONE, self.most.clone()];
        ends.iter()
            .filter(|end| !end.is_negative())
            .filter_map(Exact::log2_floor)
            .max()
            .map_or(0, |top| top + 1)
    }
}

fn mask(bits: i64) -> Exact {
    Exact::power_of_two(bits) - Exact::ONE
}

impl Reader<'_> {
    /// The integer with a range, whose words `make` gives when told how many it needs.
    fn made(
        &mut self,
        [least, most]: [Exact; 2],
        make: impl FnOnce(&mut Self, usize) -> Vec<Value>,
    ) -> Run<Whole> {
        let mut whole = Whole { words: Vec::new(), least, most, float: None, wide: None };
        let count = whole.bits() / 64 + 1;
        if count > MOST_WORDS {
            return self
                .refuse(format!("an integer may have at most {} bits", 64 * MOST_WORDS - 1));
        }
        self.spend((8 * count * count) as usize)?;
        whole.words = make(self, count as usize);
        let bits: Option<Vec<u64>> =
            whole.words.iter().map(|&word| self.graph.bits(word)).collect();
        if let Some((&top, rest)) = bits.as_ref().and_then(|bits| bits.split_last()) {
            let add = |sum: Exact, &word: &u64| sum.scaled(64) + Exact::from(word);
            whole.least = rest.iter().rev().fold(Exact::from(i128::from(top as i64)), add);
            whole.most = whole.least.clone();
        }
        Ok(whole)
    }

    pub(super) fn whole_of(&mut self, value: &Exact) -> Run<Whole> {
        self.made([value.clone(), value.clone()], |reader, count| {
            let word = |at: usize| {
                let part = value.scaled(-64 * at as i64).floor();
                let bits = Type::U64.encode(&(&part - part.scaled(-64).floor().scaled(64)));
                reader.graph.constant(Type::U64, bits.unwrap_or(0))
            };
            (0..count).map(word).collect()
        })
    }

    pub(super) fn whole_constant(&mut self, n: i128) -> Item {
        let words = vec![self.graph.int(Type::U64, n)];
        Item::Whole(Rc::new(Whole {
            words,
            least: n.into(),
            most: n.into(),
            float: None,
            wide: None,
        }))
    }

    pub(super) fn wide_blank(&mut self, signed: bool) -> Item {
        let (words, wide) = (vec![self.graph.int(Type::U64, 0)], Some(signed));
        Item::Whole(Rc::new(Whole {
            words,
            least: Exact::ZERO,
            most: Exact::ZERO,
            float: None,
            wide,
        }))
    }

    /// Python's integer with the value of a float that has no fraction.
    pub(super) fn whole_from_float(&mut self, float: Value) -> Run<Item> {
        let whole = match self.graph.number(float).and_then(Exact::from_f64) {
            Some(value) => self.whole_of(&value)?,
            None => {
                let word = Item::Number(self.graph.convert(Type::I64, float));
                Whole { float: Some(float), ..self.whole(&word)? }
            }
        };
        Ok(Item::Whole(whole.into()))
    }

    /// Whether arithmetic on these two is on such integers.
    pub(super) fn are_whole(&self, a: &Item, b: &Item) -> bool {
        // NumPy's integers keep their own types beside Python's.
        let suits = |item: &Item| match item {
            Item::Number(value) | Item::Untyped([value, _]) => match self.graph.ty(*value) {
                Type::Bool => true,
                ty => ty.is_integer() && !self.language.is_dynamic(),
            },
            item => matches!(item, Item::Whole(_)),
        };
        suits(a) && suits(b) && [a, b].iter().any(|item| matches!(item, Item::Whole(_)))
    }

    /// Any integer as one of these.
    pub(super) fn whole(&mut self, item: &Item) -> Run<Whole> {
        match item {
            Item::Whole(whole) => {
                if let Some(float) = whole.float {
                    let size = self.graph.abs(float);
                    let fits = self.graph.with(Op::Less, size, 2f64.powi(63));
                    self.require(fits, TOO_LARGE)?;
                }
                Ok(Whole { float: None, ..Whole::clone(whole) })
            }
            Item::Number(value) | Item::Untyped([value, _])
                if !self.graph.ty(*value).is_float() =>
            {
                let (least, most) = self.graph.ty(*value).limits();
                let words = [self.graph.convert(Type::U64, *value), self.graph.int(Type::U64, 0)];
                self.made([least.into(), most.into()], |_, count| words[..count].to_vec())
            }
            _ => self.refuse("an integer is needed here"),
        }
    }

    /// Word number `at`, which past the last is all sign.
    fn word(&mut self, whole: &Whole, at: usize) -> Value {
        if let Some(&word) = whole.words.get(at) {
            return word;
        } else if !whole.least.is_negative() {
            return self.graph.int(Type::U64, 0);
        }
        let top = self.graph.convert(Type::I64, whole.words[whole.words.len() - 1]);
        let sign = self.graph.with_int(Op::Shr, top, 63);
        self.graph.convert(Type::U64, sign)
    }

    /// The value in the narrowest type that is sure to hold it; or in an `i64`, with a hazard.
    pub(super) fn narrow(&mut self, whole: &Rc<Whole>) -> Run<Value> {
        let whole = self.whole(&Item::Whole(whole.clone()))?;
        let ty = [Type::I32, Type::I64, Type::U64].into_iter().find(|&ty| whole.fits(ty));
        if ty.is_none() {
            let short =
                Whole { words: whole.words[..1].to_vec(), least: -Exact::ONE, ..whole.clone() };
            for at in 1..whole.words.len() {
                let sign = self.word(&short, at);
                let is_sign = self.graph.op(Op::Equal, &[whole.words[at], sign]);
                self.require(is_sign, TOO_LARGE)?;
            }
        }
        Ok(self.graph.convert(ty.unwrap_or(Type::I64), whole.words[0]))
    }

    /// The nearest float, or the lowest bits.
    pub(super) fn whole_to(&mut self, ty: Type, whole: &Rc<Whole>) -> Run<Value> {
        let value = match (whole.float, whole.constant()) {
            // An integer has no negative zero.
            (Some(float), _) if !ty.is_integer() => self.graph.with(Op::Add, float, 0.0),
            (_, Some(value)) if ty.is_float() => self
                .graph
                .constant(ty, ty.encode(value).unwrap_or_else(|| ty.nearest(value.to_f64()))),
            _ if ty.is_integer() => self.whole(&Item::Whole(whole.clone()))?.words[0],
            _ if ty == Type::Bool => {
                whole.words.iter().fold(whole.words[0], |any, &word| self.graph.or(any, word))
            }
            _ => self.narrow(whole)?,
        };
        Ok(self.graph.convert(ty, value))
    }

    /// An item converted to the 128-bit type of `model`.
    pub(super) fn as_wide(&mut self, item: &Item, model: &Whole) -> Run<Item> {
        let Some(signed) = model.wide else { return Ok(item.clone()) };
        let whole = self.whole(item)?;
        Ok(Item::Whole(Rc::new(Whole { wide: model.wide, ..self.wrapped(whole, 128, signed)? })))
    }

    /// The integer of so many bits that has the same lowest bits.
    pub(super) fn wrapped(&mut self, whole: Whole, bits: i64, signed: bool) -> Run<Whole> {
        let half = if signed { Exact::power_of_two(bits - 1) } else { Exact::ZERO };
        if whole.least >= -&half && whole.most <= mask(bits) - &half {
            return Ok(whole);
        }
        let (half, mask) = (self.whole_of(&half)?, self.whole_of(&mask(bits))?);
        let raised = self.whole_sum(Binary::Add, &whole, &half)?;
        let kept = self.whole_bits(Op::And, &raised, &mask)?;
        self.whole_sum(Binary::Sub, &kept, &half)
    }

    pub(super) fn whole_select(&mut self, condition: Value, a: &Whole, b: &Whole) -> Run<Item> {
        let range = [a.least.clone().min(b.least.clone()), a.most.clone().max(b.most.clone())];
        let whole = self.made(range, |reader, count| {
            let word = |at| {
                let (a, b) = (reader.word(a, at), reader.word(b, at));
                reader.graph.select(condition, a, b)
            };
            (0..count).map(word).collect()
        })?;
        Ok(Item::Whole(Rc::new(Whole { wide: a.wide.or(b.wide), ..whole })))
    }

    /// An entry of a table, if all are constants of this kind.
    pub(super) fn whole_table(&mut self, items: &[Item], index: Value) -> Run<Option<Item>> {
        let entry = |item: &'_ Item| match item {
            Item::Whole(whole) if whole.constant().is_some() => Some(whole.clone()),
            _ => None,
        };
        let Some(entries) = items.iter().map(entry).collect::<Option<Vec<_>>>() else {
            return Ok(None);
        };
        let values = || entries.iter().map(|entry| entry.least.clone());
        let range = [values().min().unwrap_or_default(), values().max().unwrap_or_default()];
        let whole = self.made(range, |reader, count| {
            let column = |at| {
                let words: Vec<Value> =
                    entries.iter().map(|entry| reader.word(entry, at)).collect();
                let bits = words.iter().filter_map(|&word| reader.graph.bits(word)).collect();
                reader.graph.lookup(Type::U64, bits, index)
            };
            (0..count).map(column).collect()
        })?;
        Ok(Some(Item::Whole(Rc::new(Whole { wide: entries[0].wide, ..whole }))))
    }

    /// The sum of two rows of words and a carry.
    fn added(&mut self, a: &[Value], b: &[Value], carry: bool) -> Vec<Value> {
        let graph = &mut self.graph;
        let mut carry = graph.int(Type::U64, carry.into());
        let word = |(&a, &b): (&Value, &Value)| {
            let part = graph.add(a, b);
            let sum = graph.add(part, carry);
            let (first, second) = (graph.less(part, a), graph.less(sum, part));
            let overflows = graph.or(first, second);
            carry = graph.convert(Type::U64, overflows);
            sum
        };
        a.iter().zip(b).map(word).collect()
    }

    fn words(&mut self, whole: &Whole, count: usize) -> Vec<Value> {
        (0..count).map(|at| self.word(whole, at)).collect()
    }

    fn whole_sum(&mut self, operator: Binary, a: &Whole, b: &Whole) -> Run<Whole> {
        let subtracts = operator == Binary::Sub;
        let range = match subtracts {
            true => [&a.least - &b.most, &a.most - &b.least],
            false => [&a.least + &b.least, &a.most + &b.most],
        };
        self.made(range, |reader, count| {
            let (a, mut b) = (reader.words(a, count), reader.words(b, count));
            b.iter_mut().filter(|_| subtracts).for_each(|word| *word = reader.graph.not(*word));
            reader.added(&a, &b, subtracts)
        })
    }

    fn whole_product(&mut self, a: &Whole, b: &Whole) -> Run<Whole> {
        let mut corners =
            [&a.least * &b.least, &a.least * &b.most, &a.most * &b.least, &a.most * &b.most];
        corners.sort();
        let [least, _, _, most] = corners;
        self.made([least, most], |reader, count| {
            let (a, b, zero) =
                (reader.words(a, count), reader.words(b, count), reader.graph.int(Type::U64, 0));
            let mut sum = vec![zero; count];
            for (shift, op) in (0..count).flat_map(|at| [(at, Op::Mul), (at, Op::MulShift(64))]) {
                let mut row = vec![zero; shift + usize::from(op != Op::Mul)];
                let is_zero = |word: Value| word == zero || a[shift] == zero;
                let part = |&word: &Value| {
                    if is_zero(word) { zero } else { reader.graph.op(op, &[a[shift], word]) }
                };
                row.extend(b.iter().take(count - row.len()).map(part));
                sum = reader.added(&sum, &row, false);
            }
            sum
        })
    }

    fn whole_bits(&mut self, op: Op, a: &Whole, b: &Whole) -> Run<Whole> {
        let top = mask(a.bits().max(b.bits()));
        let natural = [a, b].into_iter().filter(|whole| !whole.least.is_negative());
        let range = match natural.clone().map(|whole| whole.most.clone()).min() {
            Some(most) if op == Op::And => [Exact::ZERO, most],
            _ if natural.count() == 2 => [Exact::ZERO, top],
            _ => [-&top - Exact::ONE, top],
        };
        self.made(range, |reader, count| {
            let (a, b) = (reader.words(a, count), reader.words(b, count));
            a.into_iter().zip(b).map(|(a, b)| reader.graph.op(op, &[a, b])).collect()
        })
    }

    /// `a` times 2^`by`, rounded down.
    fn whole_scaled(&mut self, a: &Whole, by: i64) -> Run<Whole> {
        let by = by.clamp(-128 * MOST_WORDS, 128 * MOST_WORDS);
        self.made([&a.least, &a.most].map(|end| end.scaled(by).floor()), |reader, count| {
            let (words, bits) = ((-by).div_euclid(64), i128::from((-by).rem_euclid(64)));
            let word = |at: i64| {
                let [low, high] =
                    [at + words, at + words + 1].map(|at| match usize::try_from(at) {
                        Ok(at) => reader.word(a, at),
                        Err(_) => reader.graph.int(Type::U64, 0),
                    });
                if bits == 0 {
                    return low;
                }
                let low = reader.graph.with_int(Op::Shr, low, bits);
                let high = reader.graph.with_int(Op::Shl, high, 64 - bits);
                reader.graph.or(low, high)
            };
            (0..count as i64).map(word).collect()
        })
    }

    /// A shift by a count that depends on the argument, as a shift for each bit of the count.
    fn whole_shifted(&mut self, a: &Whole, count: &Whole, is_left: bool) -> Run<Whole> {
        const MOST_BITS: i64 = 7;
        let (mut shifted, bits) = (a.clone(), count.bits().min(MOST_BITS));
        let count = self.narrow(&Rc::new(count.clone()))?;
        let count = self.graph.convert(Type::U64, count);
        let is_small = self.graph.with_int(Op::Less, count, 1 << bits);
        self.require(is_small, "the count of a shift is negative, or over the limit of 127")?;
        for bit in 0..bits {
            let further =
                self.whole_scaled(&shifted, if is_left { 1 << bit } else { -1 << bit })?;
            let flag = self.graph.with_int(Op::And, count, 1 << bit);
            let flag = self.graph.convert(Type::Bool, flag);
            let either = self.whole_select(flag, &further, &shifted)?;
            shifted = self.whole(&either)?;
        }
        Ok(shifted)
    }

    fn whole_quotient(&mut self, a: &Whole, b: &Whole) -> Run<Whole> {
        let [n, d] = [self.narrow(&Rc::new(a.clone()))?, self.narrow(&Rc::new(b.clone()))?];
        let ty = if a.fits(Type::U64) && b.fits(Type::U64) { Type::U64 } else { Type::I64 };
        if ty == Type::I64 && [n, d].iter().any(|&value| self.graph.ty(value) == Type::U64) {
            return self.refuse(TOO_LARGE);
        }
        let [n, d] = [n, d].map(|value| self.graph.convert(ty, value));
        let quotient = self.divided(n, d, self.language == Language::Python)?;
        let quotient = self.whole(&Item::Number(quotient))?;
        let size = a.least.abs().max(a.most.abs());
        let range = [quotient.least.clone().max(-&size), quotient.most.clone().min(size)];
        self.made(range, |reader, count| reader.words(&quotient, count))
    }

    pub(super) fn whole_binary(&mut self, operator: Binary, a: &Whole, b: &Whole) -> Run<Item> {
        let count = b.constant().and_then(Exact::to_i64);
        let floors = self.language == Language::Python || !a.least.is_negative();
        let power = b
            .constant()
            .and_then(|b| b.log2_floor().filter(|&n| floors && Exact::power_of_two(n) == *b));
        let whole = match (operator, count, power) {
            (Binary::Add | Binary::Sub, ..) => self.whole_sum(operator, a, b)?,
            (Binary::Mul, ..) => self.whole_product(a, b)?,
            (Binary::And, ..) => self.whole_bits(Op::And, a, b)?,
            (Binary::Or, ..) => self.whole_bits(Op::Or, a, b)?,
            (Binary::Xor, ..) => self.whole_bits(Op::Xor, a, b)?,
            (Binary::Shl, Some(count @ 0..), _) => self.whole_scaled(a, count)?,
            (Binary::Shr, Some(count @ 0..), _) => self.whole_scaled(a, -count)?,
            (Binary::Shl | Binary::Shr, ..) => self.whole_shifted(a, b, operator == Binary::Shl)?,
            (Binary::Div | Binary::FloorDiv, _, Some(power)) => self.whole_scaled(a, -power)?,
            (Binary::Div | Binary::FloorDiv, ..) => self.whole_quotient(a, b)?,
            (Binary::Rem, _, Some(power)) => self.wrapped(a.clone(), power, false)?,
            (Binary::Rem, ..) => {
                let quotient = self.whole_quotient(a, b)?;
                let taken = self.whole_product(&quotient, b)?;
                let rest = self.whole_sum(Binary::Sub, a, &taken)?;
                let size = b.least.abs().max(b.most.abs());
                self.made([-&size, size], |reader, count| reader.words(&rest, count))?
            }
            (Binary::Power, Some(count @ 0..), _) => {
                let mut power = self.whole_of(&Exact::ONE)?;
                for _ in 0..count {
                    power = self.whole_product(&power, a)?;
                }
                power
            }
            (Binary::Less | Binary::LessEqual | Binary::Equal | Binary::NotEqual, ..) => {
                let gap = Rc::new(self.whole_sum(Binary::Sub, a, b)?);
                let sign = self.word(&gap, gap.words.len());
                let (below, differs) =
                    (self.graph.convert(Type::Bool, sign), self.whole_to(Type::Bool, &gap)?);
                let same = self.graph.not(differs);
                return Ok(Item::Number(match operator {
                    Binary::Less => below,
                    Binary::LessEqual => self.graph.or(below, same),
                    Binary::Equal => same,
                    _ => differs,
                }));
            }
            _ => return self.refuse("this operation on long integers is not read"),
        };
        let shifts = matches!(operator, Binary::Shl | Binary::Shr);
        let wide = [a.wide, b.wide.filter(|_| !shifts)].into_iter().flatten().min();
        self.as_wide(&Item::Whole(whole.into()), &Whole { wide, ..a.clone() })
    }
}
