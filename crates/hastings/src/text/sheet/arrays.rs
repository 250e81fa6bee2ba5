//! Tables in a program: an array of values, an array of pairs, or an array for each column.

use super::Wanted;
use super::account::Account;
use super::brackets::{self, Element, List};
use super::cell::{commonest, guess, is_monotonic};
use super::numeral::{is_digits, is_standard};
use super::row::Row;
use super::rows::SAMPLE_BYTES;
use crate::real::Exact;
use crate::text::excerpt;
use crate::{Error, Result};

/// The name of the column that counts the elements of an array.
pub(super) const INDEX: &str = "index";
/// Conversions that change no number, beyond rounding it.
const CASTS: [&str; 8] = ["float", "double", "f32", "f64", "float32", "float64", "real", "int"];

/// An element, taken apart.
struct Literal<'a> {
    /// The name of the field, as in `.x = 1` and `"x": 1`.
    key: &'a str,
    /// In the standard form; or as it was written, if it is not a number.
    number: String,
    /// What stands around the number, as in `ADC(...)`.
    wrapper: String,
}

/// A number in the standard form, from the way that C, Rust or Python writes it.
fn standard(literal: &str, is_c: bool) -> Option<String> {
    let literal = literal.replace(['_', '\''], "").to_ascii_lowercase();
    let (sign, size) =
        literal.strip_prefix('-').map_or(("", literal.trim_start_matches('+')), |size| ("-", size));
    let size = size.trim_start();
    if size.starts_with("0x") {
        let suffixes: &[char] = if size.contains('p') { &['f', 'l'] } else { &['u', 'l'] };
        return Some(format!("{sign}{}", size.trim_end_matches(suffixes).parse::<Exact>().ok()?));
    }
    let end = size.find(['f', 'u', 'l', 'i']).unwrap_or(size.len());
    let (size, suffix) = size.split_at(end);
    if !suffix.chars().all(|letter| "fuli123468".contains(letter)) || !is_standard(size) {
        None
    } else if is_c && size.len() > 1 && size.starts_with('0') && is_digits(size) {
        Some(format!("{sign}{}", u128::from_str_radix(size, 8).ok()?))
    } else {
        Some(format!("{sign}{size}"))
    }
}

impl<'a> Literal<'a> {
    fn new(element: &'a Element, is_c: bool) -> Self {
        let is_key =
            |key: &str| key.trim_matches(['.', '"', '\'', ' ']).starts_with(char::is_alphabetic);
        let keyed = element
            .text
            .split_once(['=', ':'])
            .filter(|(key, rest)| is_key(key) && !rest.starts_with(':'));
        let (key, text) = keyed.unwrap_or(("", &element.text));
        let (key, text) =
            (key.trim_matches(['.', '"', '\'', ' ']), text.trim().trim_matches(['"', '\'']));
        let is_macro = |name: &str| {
            name.starts_with(|letter: char| letter.is_ascii_uppercase())
                && name.chars().all(|letter| letter.is_ascii_alphanumeric() || letter == '_')
        };
        let is_cast = |name: &str| {
            CASTS.contains(&name.rsplit('.').next().unwrap_or(name)) || name.ends_with("_t")
        };
        let cast = || {
            let (name, rest) = text.strip_prefix('(')?.split_once(')')?;
            Some((standard(rest.trim(), is_c).filter(|_| is_cast(name.trim()))?, String::new()))
        };
        let call = || {
            let (name, inside) = text.strip_suffix(')')?.split_once('(')?;
            let (name, number) = (name.trim(), standard(inside.trim(), is_c)?);
            let plain = (name.is_empty() || is_cast(name)).then(String::new);
            Some((number, plain.or_else(|| is_macro(name).then(|| format!("{name}(...)")))?))
        };
        let product = || {
            let (number, factor) =
                text.split_once('*').filter(|(_, factor)| is_macro(factor.trim()))?;
            Some((standard(number.trim(), is_c)?, format!("... * {}", factor.trim())))
        };
        let plain = standard(text, is_c).map(|number| (number, String::new()));
        // A quotient is not what it seems in C, where `1/3` is zero.
        let unread = || (text.replace('/', " ÷ "), String::new());
        let (number, wrapper) =
            plain.or_else(cast).or_else(call).or_else(product).unwrap_or_else(unread);
        Self { key, number, wrapper }
    }
}

/// A list of numbers, or a list of such lists.
struct Array<'a> {
    list: &'a List,
    /// The elements of each row. A flat list has one in each.
    rows: Vec<Vec<&'a Element>>,
    is_c: bool,
}

fn numbers(list: &List) -> usize {
    list.elements.iter().filter(|element| is_standard(&Literal::new(element, false).number)).count()
}

fn collect<'a>(list: &'a List, is_outermost: bool, arrays: &mut Vec<Array<'a>>) {
    let is_row =
        |row: &List| row.lists.is_empty() && row.name == list.lists[0].name && numbers(row) > 0;
    if list.lists.len() >= 2 && list.lists.iter().all(is_row) {
        let rows = list.lists.iter().map(|row| row.elements.iter().collect()).collect();
        arrays.push(Array { list, rows, is_c: list.in_braces });
    } else if !is_outermost
        && list.lists.is_empty()
        && 2 * numbers(list) > list.elements.len().max(3)
    {
        // Two to a line, with the first rising or falling steadily, they are x and y.
        let lines: Vec<Vec<_>> = list
            .elements
            .chunk_by(|a, b| a.row == b.row)
            .map(|line| line.iter().collect())
            .collect();
        let every = |step: usize| -> Vec<_> {
            list.elements
                .iter()
                .step_by(step)
                .filter_map(|element| guess(&Literal::new(element, false).number))
                .collect()
        };
        let are_pairs = lines.len() > 1
            && lines.iter().all(|line| line.len() == 2)
            && is_monotonic(&every(2))
            && {
                let all = every(1);
                let turns =
                    all.windows(3).filter(|three| (three[0] < three[1]) != (three[1] < three[2]));
                2 * turns.count() >= all.len() - 2
            };
        let rows = if are_pairs {
            lines
        } else {
            list.elements.iter().map(|element| vec![element]).collect()
        };
        arrays.push(Array { list, rows, is_c: list.in_braces });
    } else {
        list.lists.iter().for_each(|inner| collect(inner, false, arrays));
    }
}

impl Array<'_> {
    fn size(&self) -> usize {
        self.rows.iter().map(Vec::len).sum()
    }

    fn is_flat(&self) -> bool {
        self.size() == self.rows.len()
    }

    fn name(&self) -> String {
        match self.list.name.as_str() {
            "" => format!("the array at line {}", self.list.line),
            name => format!("the array `{}`", excerpt(name)),
        }
    }

    /// The numbers of one column. An element wrapped otherwise than the rest stays as it is.
    fn column(&self, at: usize, account: &mut Account) -> Vec<String> {
        let literals: Vec<_> =
            self.rows.iter().map(|row| Some(Literal::new(row.get(at)?, self.is_c))).collect();
        let usual = commonest(literals.iter().flatten().map(|literal| literal.wrapper.clone()))
            .unwrap_or_default()
            .0;
        if !usual.is_empty() {
            account.note(format!("`{}` is read as the number in it", excerpt(&usual)));
        }
        let cell = |(literal, row): (Option<Literal>, &Vec<&Element>)| match literal {
            Some(literal) if literal.wrapper == usual || literal.number == "0" => literal.number,
            Some(literal) if literal.wrapper.is_empty() => {
                format!("{} without {usual}", literal.number)
            }
            Some(_) => row[at].text.clone(),
            None => String::new(),
        };
        literals.into_iter().zip(&self.rows).map(cell).collect()
    }
}

/// The arrays of a text, if they hold most of its numbers.
fn arrays(whole: &List) -> Option<Vec<Array<'_>>> {
    let mut arrays = Vec::new();
    collect(whole, true, &mut arrays);
    let is_numbers = |line: &&str| {
        line.trim_start().starts_with(|c: char| c.is_ascii_digit() || c == '-' || c == '"')
    };
    let outside =
        whole.elements.iter().map(|element| element.text.lines().filter(is_numbers).count());
    (arrays.iter().map(Array::size).max()? > 2 * outside.sum::<usize>()).then_some(arrays)
}

/// The rows of the table in a program, under a row of headings; `None` if the text is no program.
pub(super) fn read(text: &str, wanted: &Wanted, account: &mut Account) -> Result<Option<Vec<Row>>> {
    let start = &text[..text.floor_char_boundary(SAMPLE_BYTES)];
    let has_arrays = |text| brackets::parse(text).is_some_and(|whole| arrays(&whole).is_some());
    let whole = (start.contains(['{', '[', '(']) && has_arrays(start))
        .then(|| brackets::parse(text))
        .flatten();
    let Some(arrays) = whole.as_ref().and_then(arrays) else { return Ok(None) };
    let is_named = |array: &Array| {
        wanted.columns.is_some_and(|names| {
            names.iter().any(|name| name.trim().eq_ignore_ascii_case(&array.list.name))
        })
    };
    let Some(chief) = arrays.iter().rev().max_by_key(|array| (is_named(array), array.size()))
    else {
        return Ok(None);
    };
    let is_taken = |array: &&Array| {
        std::ptr::eq(*array, chief)
            || (array.is_flat() && chief.is_flat() && array.size() == chief.size())
    };
    let (taken, others): (Vec<_>, Vec<_>) = arrays.iter().partition(is_taken);
    for array in others {
        account.note(format!("{} is left out", array.name()));
        if wanted.columns.is_none() && account.unread.len() < 5 {
            account.unread.push(array.name());
        }
    }
    let (mut names, mut columns) = (Vec::new(), Vec::new());
    let wants_index =
        wanted.columns.is_some_and(|names| names[0].trim().eq_ignore_ascii_case(INDEX));
    if chief.is_flat() && (taken.len() == 1 || wants_index) {
        names.push(INDEX);
        columns.push((0..chief.rows.len()).map(|at| at.to_string()).collect());
    }
    for array in &taken {
        let List { directive, declared, elements, lists, .. } = array.list;
        let stray = elements.first().filter(|_| !lists.is_empty() && array.list.line > 0);
        if let Some(line) =
            directive.filter(|_| array.list.line > 0).or(stray.map(|element| element.line))
        {
            return Err(Error::bad_input(format!(
                "line {line}: what {} holds depends on this line",
                array.name()
            ))
            .with_help("write out the rows that are meant"));
        } else if let Some(length) =
            declared.filter(|&length| length != array.rows.len() && length != array.size())
        {
            account.note(format!(
                "{} is declared with {length} elements, but has {}",
                array.name(),
                array.rows.len()
            ));
        }
        let width = array.rows.iter().map(Vec::len).max().unwrap_or(0);
        if width * array.rows.len() > 4 * array.size() {
            return Err(Error::bad_input(format!("the rows of {} differ in length", array.name())));
        }
        for at in 0..width {
            let key = array.rows[0].get(at).map_or("", |element| Literal::new(element, false).key);
            let differs = |row: &&Vec<&Element>| {
                row.get(at).is_some_and(|element| Literal::new(element, false).key != key)
            };
            if let Some(row) = array.rows.iter().find(differs) {
                return Err(Error::bad_input(format!(
                    "line {}: the fields are not those of the first row",
                    row[0].line
                ))
                .with_help("give every row the same fields, in the same order"));
            }
            names.push(if array.is_flat() { &array.list.name } else { key });
            columns.push(array.column(at, account));
        }
    }
    let last = taken[taken.len() - 1];
    let row = |at: usize| {
        Row::new(last.rows[at][0].line, columns.iter().map(|column| column[at].as_str()))
    };
    let heading = Some(Row::new(0, names)).filter(|row| row.written().next().is_some());
    Ok(Some(heading.into_iter().chain((0..chief.rows.len()).map(row)).collect()))
}
