//! The lists of numbers that a text may hold: arrays, families of names, columns.

use crate::recover::tuning::STRIDE_COST;
use std::collections::BTreeMap;
use std::f64::consts;

use super::number::{Notation, Number};
use super::tokens::{Kind, Tokens};
use super::{List, StoredFormat};
use crate::real::Exact;

/// A signed number that is neither a subscript nor an exponent.
struct Item {
    number: Number,
    /// Items of one run have only commas, spaces and wrappers between them.
    run: usize,
    /// The name that it is given, as a stem and an index: `C5` or `c[5]`.
    label: Option<(String, u32)>,
}

fn items(tokens: &Tokens) -> Vec<Item> {
    let mut items = Vec::new();
    let (mut at, mut run, mut negative, mut label) = (0, 0, false, None);
    let mut common_factor = Exact::ONE;
    while let Some(token) = tokens.0.get(at) {
        if at > 0 && token.line > tokens.0[at - 1].line + 1 && tokens.mark(at - 1) != Some(b',') {
            run += 1;
        }
        at += 1;
        match &token.kind {
            Kind::Name(name) => {
                let stem = name.trim_end_matches(|letter: char| letter.is_ascii_digit());
                let closed =
                    |marks: &str| tokens.has(at, &marks[..1]) && tokens.has(at + 2, &marks[1..]);
                let subscript = tokens
                    .count(at + 1)
                    .filter(|_| closed("[]") || closed("()=") || closed("()/") || closed("{}"));
                if let Some(index) = subscript {
                    label = Some((name.clone(), index));
                    at += 3;
                } else if tokens.name(at.wrapping_sub(2)) == Some("define")
                    || !(tokens.has(at, "(") || is_type(name))
                {
                    label = name[stem.len()..].parse().ok().map(|index| (stem.to_owned(), index));
                    (run, negative) = (run + 1, false);
                }
            }
            Kind::Mark(b'-') => negative = !negative,
            Kind::Mark(b'+' | b'(' | b'$') => {}
            Kind::Mark(b'^') if tokens.count(at).is_some() => at += 1,
            Kind::Mark(b'*') if tokens.has(at, "*") && tokens.count(at + 1).is_some() => at += 2,
            // The length in Rust's `[f32; 5]`.
            Kind::Mark(b';') if tokens.count(at).is_some() && tokens.has(at + 1, "]=") => at += 2,
            Kind::Mark(mark) => {
                run += usize::from(!b",;)|".contains(mark));
                negative = false;
            }
            // MATLAB prints `1.0e+02 *` on a line above the numbers that it multiplies.
            Kind::Number(number)
                if number.written.starts_with("1.0e")
                    && tokens.has(at, "*")
                    && !tokens.continues_line(at - 1)
                    && !tokens.continues_line(at + 1) =>
            {
                common_factor = number.value.clone();
            }
            Kind::Number(number) => {
                let number =
                    quotient(tokens, &mut at, number).unwrap_or_else(|| (**number).clone());
                let number = if negative { number.negated() } else { number };
                items.push(Item { number: number.times(&common_factor), run, label: label.take() });
                negative = false;
            }
        }
    }
    items
}

pub(super) fn is_type(name: &str) -> bool {
    let stem = name.trim_end_matches("_t").trim_end_matches(|letter: char| letter.is_ascii_digit());
    let types = [
        "float", "double", "real", "half", "int", "uint", "long", "short", "unsigned", "const",
        "as",
    ];
    types.iter().any(|known| known.eq_ignore_ascii_case(stem))
        || ["f32", "f64", "i16", "i32", "i64", "u16", "u32", "u64"].contains(&name)
}

/// Reads the rest of `1.0/120` or `1/5!`.
fn quotient(tokens: &Tokens, at: &mut usize, above: &Number) -> Option<Number> {
    let below =
        tokens.number(*at + 1).filter(|below| tokens.has(*at, "/") && below.value.is_integer())?;
    let factorial = tokens.count(*at + 1).filter(|_| tokens.has(*at + 2, "!"));
    let divisor = factorial.map_or_else(|| below.value.clone(), self::factorial);
    if divisor.is_zero() || !tokens.continues_line(*at + 1) {
        return None;
    }
    *at += 2 + usize::from(factorial.is_some());
    if above.value.is_integer() && above.float < 1e4 {
        Number::computed(&(&above.value / divisor), above.place, above.line)
    } else {
        Some(above.clone().times(&(Exact::ONE / divisor)))
    }
}

pub(super) fn factorial(count: u32) -> Exact {
    (1..=count).fold(Exact::ONE, |product, factor| product * Exact::ratio(factor.into(), 1))
}

/// The lines that each hold a power and its coefficient, such as `x^3  -0.166` or `1: 0.5`.
fn by_rows(tokens: &Tokens) -> Option<List> {
    let (mut terms, mut start) = (BTreeMap::new(), 0);
    for line in tokens.0.chunk_by(|a, b| a.line == b.line) {
        let (first, last) = (start, start + line.len() - 1);
        start += line.len();
        let (power, mut at) = match tokens.name(first) {
            Some("x") if tokens.has(first + 1, "^") => (tokens.count(first + 2), first + 3),
            Some("x") => (Some(1), first + 1),
            _ => (tokens.count(first).filter(|&one| one == 1).map(|_| 0), first + 1),
        };
        at += usize::from(tokens.has(at, ":"));
        let negative = tokens.has(at, "-");
        let number = tokens.number(last).filter(|_| at + usize::from(negative) == last);
        if let Some((power, number)) = power.zip(number.cloned()) {
            terms.entry(power).or_insert(if negative { number.negated() } else { number });
        }
    }
    let (powers, numbers): (Vec<u32>, _) = terms.into_iter().unzip();
    (powers.len() >= 2).then(|| List { powers: Some(powers), ..List::bare(numbers, -0.5) })
}

/// The first table in which each number has a line to itself, and a comment there that gives its power.
pub(super) fn by_comments(code: &Tokens, comments: &Tokens) -> Option<List> {
    let mut powers: BTreeMap<usize, Vec<u32>> = BTreeMap::new();
    for at in (0..comments.0.len()).filter(|&at| matches!(comments.name(at), Some("x" | "X"))) {
        let power = match ["^", "**"].into_iter().find(|mark| comments.has(at + 1, mark)) {
            Some(mark) => comments.count(at + 1 + mark.len()),
            None => Some(1),
        };
        powers.entry(comments.0[at].line).or_default().extend(power);
    }
    let items = items(code);
    let mut terms = BTreeMap::new();
    let mut passed_over = Vec::new();
    for line in items.chunk_by(|a, b| a.number.line == b.number.line) {
        match (line, powers.get(&line[0].number.line).map(Vec::as_slice)) {
            ([_], Some([power])) if terms.contains_key(power) => break,
            ([item], Some(&[power])) => drop(terms.insert(power, item)),
            _ => passed_over.extend(line),
        }
    }
    passed_over.retain(|other| terms.values().any(|item| item.run == other.run));
    // The constant term often goes unlabelled. With other gaps the table is left to the search.
    let lowest = terms.values().next()?.number.line;
    let whole = match passed_over[..] {
        [] => true,
        [constant] => {
            let lines = || terms.values().map(|item| item.number.line);
            let own = constant.number.line;
            let beyond_lowest = lines().all(|line| line.abs_diff(own) >= lowest.abs_diff(own))
                && (lines().all(|line| line < own) || lines().all(|line| line > own));
            beyond_lowest && terms.insert(0, constant).is_none()
        }
        _ => false,
    };
    let numbers = terms.values().map(|item| item.number.clone()).collect();
    (whole && terms.len() >= 3)
        .then(|| List { powers: Some(terms.into_keys().collect()), ..List::bare(numbers, 0.0) })
}

/// Every way to group the numbers of a text, the likeliest first.
pub(super) fn lists(tokens: &Tokens, stated: Option<StoredFormat>) -> Vec<List> {
    let items = items(tokens);
    let numbers = |items: &mut dyn Iterator<Item = &Item>| -> Vec<Number> {
        items.map(|item| item.number.clone()).collect()
    };
    let mut groups: Vec<Vec<Number>> = Vec::new();
    let mut families: BTreeMap<&str, Vec<(u32, &Item)>> = BTreeMap::new();
    for item in &items {
        if let Some((stem, index)) = &item.label {
            families.entry(stem).or_default().push((*index, item));
        }
    }
    groups.extend(items.chunk_by(|a, b| a.run == b.run).map(|run| numbers(&mut run.iter())));
    for family in families.values_mut() {
        groups.push(numbers(&mut family.iter().map(|member| member.1)));
        if !family.is_sorted_by(|a, b| a.0 > b.0) {
            family.sort_by_key(|member| member.0);
            groups.push(numbers(&mut family.iter().map(|member| member.1)));
        }
    }
    groups.push(numbers(&mut items.iter().filter(|item| !item.number.is_integer())));
    let large = |item: &&Item| item.number.is_integer() && item.number.float.abs() > 32.0;
    groups.push(numbers(&mut items.iter().filter(large)));
    groups.push(numbers(&mut items.iter()));
    groups.retain(|group| group.len() >= 2 || items.len() == 1 && !group.is_empty());

    let mut lists = Vec::from_iter(by_rows(tokens).filter(|_| stated.is_none()));
    // Indices that go up in twos are powers; those that go up in ones may only count.
    for family in families.values_mut().filter(|family| family.len() >= 2 && stated.is_none()) {
        family.sort_by_key(|member| member.0);
        if family[0].0 <= 4 && family.windows(2).all(|pair| pair[1].0 == pair[0].0 + 2) {
            let powers = Some(family.iter().map(|member| member.0).collect());
            lists.push(List {
                powers,
                ..List::bare(numbers(&mut family.iter().map(|member| member.1)), 0.0)
            });
        }
    }
    for (rank, group) in groups.iter().enumerate() {
        let whole = group.len() == items.len();
        // The last groups are sweepings, unless they are all there is.
        let cost = if whole && rank == 0 {
            0.0
        } else {
            1.0 + libm::log2(rank as f64 + 1.0).min(3.0) / 2.0
        };
        for (numbers, extra) in [(group.clone(), 0.0)].into_iter().chain(thinned(group)) {
            let list = |numbers, more| List {
                strided: extra > STRIDE_COST,
                ..List::bare(numbers, cost + extra + more)
            };
            let readings = reread(&numbers).into_iter().filter(|(reading, _)| {
                stated.is_none_or(|format| reading[0].notation == Notation::Stored(format))
            });
            lists.extend(readings.map(|(reading, more)| list(reading, more)));
            if stated.is_none() {
                lists.push(list(numbers, 0.1));
            }
        }
    }
    lists
}

/// The group without what may be mixed into it, and what each such guess costs.
fn thinned(group: &[Number]) -> Vec<(Vec<Number>, f64)> {
    let mut single = group.to_vec();
    // Vector code repeats a constant in each lane, at times with both signs.
    single.dedup_by(|a, b| a.value.abs() == b.value.abs());
    let plain: Vec<Number> =
        group.iter().filter(|number| !is_well_known(number)).cloned().collect();
    let mut variants = vec![(plain, 2.0)];
    if 2 * single.len() <= group.len() + 1 {
        variants.push((single, 1.0));
    }
    for stride in (2..=4).filter(|stride| group.len() >= 3 * stride) {
        let column = |first| group.iter().skip(first).step_by(stride).cloned().collect();
        variants.extend((0..stride).map(|first| (column(first), STRIDE_COST + stride as f64)));
    }
    variants.retain(|(numbers, _)| (2..group.len()).contains(&numbers.len()));
    variants
}

/// Whether it is padding, or a constant that argument reductions use.
fn is_well_known(number: &Number) -> bool {
    let constants = [
        consts::PI,
        consts::LN_2,
        consts::LN_10,
        consts::LOG10_2,
        consts::SQRT_2,
        consts::PI / 180.0,
    ];
    let size = number.float.abs();
    let near = |ratio: f64| {
        let octaves = libm::log2(ratio).round();
        octaves.abs() <= 6.0 && (ratio / libm::exp2(octaves) - 1.0).abs() < 1e-5
    };
    // Adding one of these rounds a float to an integer.
    let mut rounders =
        [23, 52].into_iter().flat_map(|bits| [1.0, 1.5].map(|times| times * 2f64.powi(bits)));
    size == 0.0
        || rounders.any(|rounder| rounder == size)
        || constants.iter().any(|constant| near(size / constant) || near(size * constant))
}

/// What a list of integers may stand for, with the cost of each reading: words, the bits of floats,
/// or signed numbers.
fn reread(numbers: &[Number]) -> Vec<(Vec<Number>, f64)> {
    if !numbers.iter().all(Number::is_integer) {
        return Vec::new();
    }
    let each = |read: &dyn Fn(&Number) -> Option<Number>| numbers.iter().map(read).collect();
    let believable =
        |number: &Number| number.float == 0.0 || (1e-25..1e9).contains(&number.float.abs());
    let stored = |number: &Number, digits: &str, format| {
        number.read_as(digits, Notation::Stored(format)).filter(believable)
    };
    // Compilers list the bits in decimal, with or without a sign.
    let hex = |number: &Number, digits: usize| match number.written.strip_prefix("0x") {
        Some(written) => Some(written.to_owned()),
        None => {
            let (value, bits) = (number.written.parse::<i128>().ok()?, 4 * digits);
            let fits = (-1 << (bits - 1)..1 << bits).contains(&value);
            fits.then(|| format!("{:0digits$X}", value.rem_euclid(1 << bits)))
        }
    };
    let pairs = |high: usize| -> Option<Vec<Number>> {
        let join = |pair: &[Number]| Some(hex(pair.get(high)?, 8)? + &hex(pair.get(1 - high)?, 8)?);
        numbers.chunks(2).map(|pair| stored(&pair[0], &join(pair)?, StoredFormat::F64)).collect()
    };
    let floats: [Option<Vec<Number>>; 4] = [
        each(&|number| stored(number, &hex(number, 8)?, StoredFormat::F32)),
        each(&|number| stored(number, &hex(number, 16)?, StoredFormat::F64)),
        pairs(0),
        pairs(1),
    ];
    let mut readings: Vec<Option<Vec<Number>>> =
        vec![each(&|number| stored(number, &word(number)?, StoredFormat::BurroughsFloat))];
    if numbers.iter().all(|number| number.written.len() == 11) {
        readings.push(each(&|number| {
            let word = word(number)?;
            number.read_as(
                &format!("{}{}", if word.starts_with('1') { "-" } else { "" }, &word[1..]),
                Notation::Decimal,
            )
        }));
    }
    let largest = numbers.iter().fold(0.0, |largest, number| number.float.max(largest));
    if numbers.iter().all(|number| number.float >= 0.0) {
        let fits = |bits: &u32| (0.5..=1.0).contains(&(largest / 2f64.powi(*bits as i32)));
        let bits = [16, 24, 32, 64].into_iter().find(fits);
        readings.extend(bits.map(|bits| {
            each(&|number| number.read_as(&number.written, Notation::Complement(bits)))
        }));
    }
    let cost = if numbers[0].notation == Notation::Decimal { 1.0 } else { 0.0 };
    let floats = floats.into_iter().flatten().map(|reading| (reading, cost));
    floats.chain(readings.into_iter().flatten().map(|reading| (reading, 0.0))).collect()
}

/// The eleven digits of a Datatron word, whose sign is written as a digit or as a sign.
fn word(number: &Number) -> Option<String> {
    let digits = number.written.trim_start_matches('-');
    match digits.len() {
        _ if number.notation != Notation::Decimal => None,
        10 => Some(format!("{}{digits}", u8::from(number.float < 0.0))),
        11 if number.float >= 0.0 && digits.starts_with(['0', '1']) => Some(digits.to_owned()),
        _ => None,
    }
}
