//! Numbers stored as bytes: assembler data, C arrays, BASIC's DATA lines and memory dumps.

use super::number::{Notation, Number};
use super::{List, StoredFormat};

/// Each directive, with the bytes of an operand and whether the high byte comes first.
const DIRECTIVES: [(&[&str], usize, bool); 5] = [
    (&["byte", "byt", "by", "db", "defb", "fcb", "dc.b", "dfb", "equb", "hex"], 1, false),
    (&["word", "dw", "defw", "equw", "short", "hword"], 2, false),
    (&["fdb", "dc.w"], 2, true),
    (&["dd", "equd", "dword", "long"], 4, false),
    (&["dc.l"], 4, true),
];
/// Other words after which a semicolon starts a comment.
const OTHER_DIRECTIVES: [&str; 5] = ["equ", "dq", "fl", "real4", "real8"];

/// An operand whose radix may be unmarked.
struct Operand<'a> {
    digits: &'a str,
    radix: Option<u32>,
    width: usize,
    high_first: bool,
    line: usize,
}

#[derive(Clone, Copy)]
struct Byte {
    value: u8,
    line: usize,
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(|letter: char| letter.is_whitespace() || ",{}[]();='".contains(letter))
        .filter(|word| !word.is_empty())
}

/// The directive among the first words of a line, and the number of words up to its operands.
fn directive(line: &str) -> Option<(usize, usize, bool)> {
    let words: Vec<&str> = words(line).take(4).collect();
    // In a memory dump, DB and DD are bytes.
    let dump =
        words.iter().skip(1).all(|word| word.len() == 2) && !line.contains(',') && words.len() > 2;
    words.iter().take(3).enumerate().find_map(|(at, word)| {
        let bare = word.trim_start_matches(['.', '!']).to_ascii_lowercase();
        let &(_, width, high_first) =
            DIRECTIVES.iter().find(|(names, ..)| names.contains(&&*bare))?;
        let in_c = line.contains(['=', '(', '[']) && !word.starts_with('.') && bare.len() > 3;
        (!(in_c || dump && word.len() == 2)).then_some((at + 1, width, high_first))
    })
}

/// Whether a line is data for an assembler.
pub(super) fn has_directive(line: &str) -> bool {
    let code = line.split(';').next().unwrap_or(line);
    let other = |word: &str| {
        let dotted = word.starts_with('.') && word[1..].starts_with(char::is_alphabetic);
        dotted || OTHER_DIRECTIVES.iter().any(|name| name.eq_ignore_ascii_case(word))
    };
    let lone_byte = words(code).count() <= 2
        && words(code).last().is_some_and(|word| word.len() <= 3 && operand(word).is_some());
    !code.contains(['=', '('])
        && (directive(code).is_some()
            || words(code).take(2).any(other)
            || (lone_byte && code.ends_with([' ', '\t'])))
}

/// The digits of a word, and their radix if it is marked.
fn operand(word: &str) -> Option<(&str, Option<u32>)> {
    let word = word.trim_start_matches('#');
    let prefixes =
        [("0x", 16), ("0X", 16), ("$", 16), ("&H", 16), ("&", 16), ("0o", 8), ("@", 8), ("%", 2)];
    let prefixed =
        prefixes.iter().find_map(|&(mark, radix)| Some((word.strip_prefix(mark)?, Some(radix))));
    let suffixed = [(['h', 'H'], 16), (['o', 'O'], 8), (['q', 'Q'], 8)]
        .iter()
        .find_map(|&(marks, radix)| Some((word.strip_suffix(marks)?, Some(radix))));
    let (digits, radix) = prefixed.or(suffixed).unwrap_or((word, None));
    let sound =
        !digits.is_empty() && digits.chars().all(|digit| digit.is_digit(radix.unwrap_or(16)));
    sound.then_some((digits, radix))
}

fn operands(code: &str) -> Vec<Operand<'_>> {
    let directed = code.lines().filter(|line| directive(line).is_some()).count();
    let directed =
        directed > 0 && 4 * directed >= code.lines().filter(|line| !line.trim().is_empty()).count();
    let mut all = Vec::new();
    for (index, text) in code.lines().enumerate() {
        let line = index + 1;
        let byte = |(digits, radix)| Operand { digits, radix, width: 1, high_first: true, line };
        if let Some((skip, width, high_first)) = directive(text).filter(|_| directed) {
            let found = words(text).skip(skip).map_while(operand);
            all.extend(found.map(|found| Operand { width, high_first, ..byte(found) }));
        } else if !directed {
            // Labels, addresses and line numbers are left out by taking the longest run of bytes.
            let found: Vec<_> = words(text).map(operand).collect();
            let small =
                |(digits, radix): &(&str, Option<u32>)| digits.len() <= 3 || *radix == Some(2);
            let runs = found.split(|word| !word.as_ref().is_some_and(small));
            let longest = runs.max_by_key(|run| run.len()).unwrap_or_default();
            if !longest.is_empty() {
                all.extend(longest.iter().flatten().copied().map(byte));
                continue;
            }
            for (digits, _) in found.into_iter().flatten().filter(|word| word.0.len() % 2 == 0) {
                all.extend(
                    (0..digits.len()).step_by(2).map(|at| byte((&digits[at..at + 2], Some(16)))),
                );
            }
        }
    }
    all
}

/// The bytes, if all operands fit when the unmarked ones are read in this radix.
fn stream(operands: &[Operand], unmarked: u32) -> Option<Vec<Byte>> {
    let mut bytes = Vec::new();
    for operand in operands {
        let value = u64::from_str_radix(operand.digits, operand.radix.unwrap_or(unmarked)).ok()?;
        if value >> (8 * operand.width) != 0 {
            return None;
        }
        bytes.extend((0..operand.width).map(|at| {
            let rank = if operand.high_first { operand.width - 1 - at } else { at };
            Byte { value: (value >> (8 * rank)) as u8, line: operand.line }
        }));
    }
    Some(bytes)
}

/// The runs of numbers of a believable size that start at `start`, with the bytes that each covers.
fn runs(bytes: &[Byte], mut start: usize, format: StoredFormat) -> Vec<(Vec<Number>, usize)> {
    let mut runs = vec![(Vec::new(), 0)];
    while let Some(own) =
        bytes.get(start).and_then(|first| bytes.get(start..start + format.length(first.value)))
    {
        let digits: String = own.iter().map(|byte| format!("{:02X}", byte.value)).collect();
        let number = Number::new(&digits, Notation::Stored(format), start, own[0].line);
        let believable =
            |number: &Number| number.float == 0.0 || (1e-30..1e9).contains(&number.float.abs());
        match (number.filter(believable), runs.last_mut()) {
            (Some(number), Some((numbers, covered))) => {
                numbers.push(number);
                *covered += own.len();
            }
            _ => runs.push((Vec::new(), 0)),
        }
        start += own.len();
    }
    runs
}

/// How far a table's sizes jump about, in bits a number: a table read out of step jumps wildly.
fn roughness(numbers: &[Number]) -> f64 {
    let sizes: Vec<f64> = numbers
        .iter()
        .filter(|number| number.float != 0.0)
        .map(|number| libm::log2(number.float.abs()))
        .collect();
    sizes.windows(2).map(|pair| (pair[1] - pair[0]).abs()).sum::<f64>()
        / (sizes.len().max(2) - 1) as f64
}

/// The tables that the bytes of `code` may hold, in this format or else in any.
pub(super) fn lists(code: &str, stated: Option<StoredFormat>) -> Vec<List> {
    // The arms of an assembler's conditional are different tables, perhaps in different formats.
    let is_conditional = |line: &str| {
        let word = words(line).next().unwrap_or_default().trim_start_matches(['.', '!', '#', '%']);
        ["if", "ifdef", "ifndef", "else", "elif", "elseif", "endif"]
            .iter()
            .any(|own| own.eq_ignore_ascii_case(word))
    };
    let cuts: Vec<usize> = (1..)
        .zip(code.lines())
        .filter(|(_, text)| is_conditional(text))
        .map(|(line, _)| line)
        .collect();
    let arm = |operand: &Operand| cuts.partition_point(|&cut| cut < operand.line);
    let operands = operands(code);
    let mut all = if cuts.is_empty() { Vec::new() } else { tables(&operands, stated) };
    all.iter_mut().for_each(|list| list.cost += 3.0);
    let mut before = 0;
    for own in operands.chunk_by(|a, b| arm(a) == arm(b)) {
        let mut found = tables(own, stated);
        found
            .iter_mut()
            .flat_map(|list| &mut list.numbers)
            .for_each(|number| number.place += before);
        all.append(&mut found);
        before += own.iter().map(|operand| operand.width).sum::<usize>();
    }
    all
}

fn tables(operands: &[Operand], stated: Option<StoredFormat>) -> Vec<List> {
    let unmarked = operands.iter().any(|operand| operand.radix.is_none());
    let mut lists = Vec::new();
    for radix in if unmarked { &[16, 10, 8][..] } else { &[16] } {
        let Some(bytes) = stream(operands, *radix) else { continue };
        let formats =
            StoredFormat::all().filter(|&format| stated.is_none_or(|stated| stated == format));
        for format in formats.filter(|&format| format != StoredFormat::BurroughsFloat) {
            // A count, or the end of something else, may stand before a table.
            let mut starts: Vec<usize> = (0..format.length(0)).collect();
            if format == StoredFormat::ZxPacked {
                starts.extend(
                    (4..bytes.len()).filter(|&at| (0x83..0x90).contains(&bytes[at - 1].value)),
                );
            }
            for (numbers, covered) in
                starts.into_iter().flat_map(|start| runs(&bytes, start, format))
            {
                let (spare, roughness) = (bytes.len() - covered, roughness(&numbers));
                let whole =
                    spare <= 1 && numbers.len() >= 2 && (stated.is_some() || roughness < 14.0);
                let part = numbers.len() >= 3 && (stated.is_some() || roughness < 9.0);
                if whole || part {
                    let guess = if stated.is_some() { 0.0 } else { 3.0 };
                    let cost = guess
                        + if whole { 0.0 } else { 3.0 }
                        + roughness / 32.0
                        + 0.1 * spare.min(1) as f64;
                    lists.push(List::bare(numbers, cost));
                }
            }
        }
    }
    lists
}
