//! The mnemonics of both machines, and the disassembler that reads the same tables backwards.

use std::sync::LazyLock;

use super::token::Token;
use crate::word::TEN;
use crate::{Error, Machine, Word};

/// The ten digits of a word, with a letter wherever an operand supplies the digit.
pub(super) type Pattern = [u8; 10];

/// Operands, control digits, and the mnemonics that share them, each followed by its op code.
///
/// Each operand is a letter, and those after `[` may be left off. `a` is the address. Control
/// digits after a space apply when the first of those is written. Of the capitals, `C` is `c` without
/// its last digit, and `T`, the lane, is the same of `t`. `V` is `v` made odd. `B` is the variant that
/// names the format band in the first digit of `b`, plus `r`.
type Row = (&'static str, &'static str, &'static str);

/// EASY's names, then ElectroData's where they differ.
const ROWS_205: &[Row] = &[
    (
        "a[c",
        "cccc",
        "CAD64 CSU65 CAA66 CSA67 ADD74 SUB75 ADA76 SUA77 MUL60 MRO70 DIV61 EXT63 LDB72 OSD73 \
         FAD80 FSU81 FMU82 FDV83 STA12 STC02 SRT13 SLT14 CIRA01 NOR15 DBB22 CNZ04 BUN20 CUR21 \
         BOF28 CCR29 CUB30 CUBR31 CCB38 CCBR39 BT434 BT535 BT636 BT737 BF424 BF525 BF626 BF727 \
         PTR00 PTW03 PTWF07 CADA66 CSUA67 AD74 SU75 M60 EX63 SB72 OSGD73 EXC71 FAA90 FSA91 FM82 \
         FMA92 FDIV83 FDA93 MSH85 MSE87 ST12 SR13 SL14 DB22 CU20 CC28",
    ),
    (
        "[ac",
        "cccc",
        "CLR33 RND23 UA06 ASC16 SSC17 BA11 IB32 HLT08 DAD10 MRD40 MTS42 MOW50 MRW52 CWF58 CRD44 \
         CRI45 CRF48 CWR54 CWI55 CR33 RO23 ADSC16 SUSC17 STOP08 MTR40 MTW50 MTRW52 CDWF58 CDR44 \
         CDRI45 CDRF48 CDW54 CDWI55",
    ),
];

const ROWS_220: &[Row] = &[
    ("[ac", "cccc", "HLT00 NOP01 KAD08 RND16"),
    ("a[c", "CCC1", "CAA10 CSA11 ADA12 SUA13"),
    (
        "a[c",
        "cccc",
        "CAD10 CSU11 ADD12 SUB13 MUL14 DIV15 EXT17 ADL19 FMU24 FDV25 BUN30 BOF31 BRP32 LDR41 \
         STP44 CLL46",
    ),
    ("an", "nnnn", "IBB20 DBB21"),
    ("a[n", "n000", "FAD22 FSU23"),
    ("a[n", "n001", "FAA22 FSA23"),
    ("a[f", "0000 ff10", "CFA18 STA40"),
    ("a[f", "0001 ff11", "CFR18 STR40"),
    ("a[f", "0002 ff12", "STB40"),
    ("afn", "ffnn", "IFL26 DFL27 DLB28 BFA36 BFR37"),
    ("a[fn", "ffnn", "BZA36 BZR37"),
    ("an", "0nn0", "RTF29"),
    ("ad[c", "cccd", "BSA33"),
    ("a[dc", "cccd", "BPA33"),
    ("a[dc", "ccc1 cccd", "BMA33"),
    ("a[c", "ccc0", "BCH34 BCE35 LDB42 SRA48 SLA49"),
    ("a[c", "ccc1", "BCL34 BCU35 LBC42 SRT48 SLT49"),
    ("a[c", "ccc2", "IOM39 SRS48 SLS49"),
    ("[ac", "ccc0", "SOR39"),
    ("[ac", "ccc1", "SOH39 CLA45"),
    ("[ac", "ccc2", "CLR45"),
    ("[ac", "ccc3", "CAR45"),
    ("[ac", "ccc4", "CLB45"),
    ("[ac", "ccc5", "CAB45"),
    ("[ac", "ccc6", "CRB45"),
    ("[ac", "ccc7", "CLT45"),
    ("d[ac", "cccd", "LSA43"),
    ("au", "u000", "BCS38 PWI07"),
    ("aun[v", "unnv", "PRD03 PRI05"),
    ("au[vn", "unnv", "PRB04"),
    ("aun", "unn0", "PWR06"),
    ("an[d", "0nn0 dnn1", "SPO09"),
    ("at", "tTT0", "MFS50 MTS50"),
    ("t[a", "tTT4", "MLS50"),
    ("t[a", "tTT8", "MRW50"),
    ("t[a", "tTT9", "MDA50"),
    ("atk", "tTTk", "MFC51 MTC51"),
    ("aun[v", "un0V", "MNC52"),
    ("aun[v", "un0v", "MRD52 MRR53"),
    ("aun[l", "unll", "MIW54 MIR55 MOW56 MOR57"),
    ("un[a", "un00", "MPF58"),
    ("un[a", "un01", "MPB58"),
    ("u[a", "u002", "MPE58"),
    ("au[c", "ucc0", "MIB59"),
    ("au[c", "ucc1", "MIE59"),
    ("au[v", "u01v", "CNC60"),
    ("au[vc", "uccv", "CRD60"),
    ("ab[cr", "b0cB", "CWR61"),
    ("ab[r", "b00B", "CRF62 CWF63"),
    ("au", "u000", "CRI64 CWI65"),
];

/// The 220's orders to its high-speed printer, whose operands are not known.
const UNDESCRIBED_220: &str = "HPW66 HPI67";

/// The pseudo-operations that build a word from three fields.
const FIELDS: [(&str, &str); 2] = [("F244", "xxyyyyzzzz"), ("F424", "xxxxyyzzzz")];

/// A mnemonic, and how its operands make a word.
#[derive(Clone, Copy)]
pub(super) struct Form {
    name: &'static str,
    /// None for a pseudo-operation, whose `digits` are all ten.
    pub op: Option<u64>,
    operands: &'static str,
    digits: &'static str,
}

fn name_and_op(entry: &str) -> (&str, &str) {
    entry.split_at(entry.len() - 2)
}

fn forms(machine: Machine) -> &'static [Form] {
    fn expand(rows: &[Row]) -> Vec<Form> {
        let instructions = rows.iter().flat_map(|&(operands, digits, names)| {
            names.split(' ').map(move |entry| {
                let (name, op) = name_and_op(entry);
                Form { name, op: op.parse().ok(), operands, digits }
            })
        });
        let fields = FIELDS.map(|(name, digits)| Form { name, op: None, operands: "[xyz", digits });
        instructions.chain(fields).collect()
    }
    static FORMS_205: LazyLock<Vec<Form>> = LazyLock::new(|| expand(ROWS_205));
    static FORMS_220: LazyLock<Vec<Form>> = LazyLock::new(|| expand(ROWS_220));
    match machine {
        Machine::Datatron205 => &FORMS_205,
        Machine::Burroughs220 => &FORMS_220,
    }
}

/// Whether a word is a mnemonic or a pseudo-operation.
pub(super) fn is_known(machine: Machine, name: &str) -> bool {
    matches!(name, "REM" | "DEFN" | "LOCN" | "CNST" | "FINI")
        || machine == Machine::Datatron205 && matches!(name, "START" | "END")
        || forms(machine).iter().any(|form| form.name == name)
}

/// How to do without a name that the 220's own assembler had, if this is one.
fn substitute_220(name: &str) -> Option<String> {
    if name == "FBGR" {
        return Some("write the 29 words of the format band with CNST".to_owned());
    }
    let mut entries = UNDESCRIBED_220.split(' ').map(name_and_op);
    let (_, op) = entries.find(|&(known, _)| known == name)?;
    Some(format!("write its word as F424 control digits,{op},address"))
}

pub(super) fn find(machine: Machine, name: &Token) -> Result<Form, Error> {
    forms(machine).iter().find(|form| form.name == name.text).copied().ok_or_else(|| {
        if let Some(help) = substitute_220(&name.text).filter(|_| machine == Machine::Burroughs220)
        {
            return name.error("{} is for equipment that this assembler does not know", &help);
        }
        let help = "check its spelling, its place and the machine; F424 makes any word from digits";
        name.error(&format!("the {machine} has no mnemonic {{}}"), help)
    })
}

impl Form {
    pub fn letters(self) -> impl Iterator<Item = u8> {
        self.operands.bytes().filter(u8::is_ascii_alphabetic)
    }

    pub fn required(self) -> usize {
        self.operands.find('[').unwrap_or(self.operands.len())
    }

    /// The sign digit of the word, given the one written. A 4 in it makes a search go by field.
    pub fn sign(self, written: u8) -> u8 {
        if matches!(self.name, "MFS" | "MFC") && written < 4 { written + 4 } else { written }
    }

    /// The pattern, with or without the first operand that may be left off.
    pub fn pattern(self, with_option: bool) -> Pattern {
        let (bare, full) = self.digits.split_once(' ').unwrap_or((self.digits, self.digits));
        let control = if with_option { full } else { bare };
        let digits = self.op.map_or(control.to_owned(), |op| format!("{control}{op:02}aaaa"));
        std::array::from_fn(|place| digits.as_bytes()[place])
    }

    /// For example `SPO address, count[, digit]`.
    pub fn usage(self) -> String {
        let mut usage = format!("{} ", self.name);
        for (index, letter) in self.letters().enumerate() {
            let name = match letter {
                b'a' => "address",
                b'b' => "band and unit",
                b'c' => "control digits",
                b'd' => "digit",
                b'f' => "field",
                b'k' => "word",
                b'l' => "length",
                b'r' => "0 or 1",
                b't' => "lane and unit",
                b'u' => "unit or switch",
                b'v' => "variant",
                _ => "number",
            };
            let comma = if index > 0 { ", " } else { "" };
            let optional = index >= self.required();
            usage += &if optional { format!("[{comma}{name}]") } else { format!("{comma}{name}") };
        }
        usage
    }

    /// The fewest operands with which this mnemonic makes a magnitude, if any do.
    fn operands_for(self, magnitude: u64) -> Option<Vec<(u8, u64)>> {
        (self.required()..=self.letters().count()).find_map(|written| {
            let pattern = self.pattern(written > self.required());
            let digits = |letter| {
                let places = (0..10).filter(|&place| pattern[place] == letter);
                places.fold(0, |value, place| value * 10 + magnitude / TEN[9 - place] % 10)
            };
            let read = |letter| match letter {
                b'b' => (digits(b'B') / 2 + 1) * 10 + digits(b'b'),
                b'r' => digits(b'B') % 2,
                b't' => digits(b'T') * 10 + digits(b't'),
                b'v' => digits(b'V') + digits(b'v'),
                _ => digits(letter),
            };
            let operands: Vec<_> = self.letters().take(written).map(|l| (l, read(l))).collect();
            (fill(&pattern, &operands) == magnitude).then_some(operands)
        })
    }
}

/// The magnitude that a pattern makes. Each operand fills its letters from the right.
pub(super) fn fill(pattern: &Pattern, operands: &[(u8, u64)]) -> u64 {
    let operand = |letter| operands.iter().find(|(name, _)| *name == letter).map_or(0, |&(_, v)| v);
    (0..10).fold(0, |magnitude, place| {
        let value = match pattern[place] {
            digit @ b'0'..=b'9' => u64::from(digit - b'0'),
            b'C' => operand(b'c') / 10,
            b'B' => (operand(b'b') / 10 % 10).saturating_sub(1) * 2 + operand(b'r') % 2,
            b'T' => operand(b't') / 10,
            b'V' => operand(b'v') | 1,
            letter => operand(letter),
        };
        let to_the_right = pattern[place + 1..].iter().filter(|&&l| l == pattern[place]).count();
        let shift = if pattern[place].is_ascii_digit() { 0 } else { to_the_right };
        magnitude * 10 + value / TEN[shift] % 10
    })
}

/// A word as a line in the free layout, which assembles to the same word.
///
/// ```
/// use datatron::{Machine, disassemble};
///
/// assert_eq!(disassemble(Machine::Burroughs220, "10000220309".parse()?), "FAD  - 0309");
/// # Ok::<(), datatron::Error>(())
/// ```
pub fn disassemble(machine: Machine, word: Word) -> String {
    let by_field = (4..=7).contains(&word.sign());
    let fits = |form: &&Form| form.op == Some(word.op()) && (by_field || form.sign(0) == 0);
    let candidates = forms(machine).iter().filter(fits);
    let readings = candidates.filter_map(|form| Some((form, form.operands_for(word.magnitude())?)));
    let Some((form, operands)) = readings.min_by_key(|(_, operands)| operands.len()) else {
        return format!("CNST {word}");
    };
    let operands = operands.iter().map(|(letter, value)| match letter {
        b'a' => format!("{value:04}"),
        b'f' => format!("{value:02}"),
        _ => value.to_string(),
    });
    let operands = operands.collect::<Vec<_>>().join(",");
    let sign = match word.sign() {
        0 => String::new(),
        1 => "- ".to_owned(),
        digit if operands.is_empty() => format!("{digit} 0000"),
        digit => format!("{digit} "),
    };
    format!("{:4} {sign}{operands}", form.name).trim_end().to_owned()
}
