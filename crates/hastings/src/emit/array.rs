//! The values of a table as an array.

use super::{Language, Options, Source, code, head, identifier};
use crate::format::Format;
use crate::real::Exact;
use crate::routine::{About, Builder, Routine, Type};
use crate::table::Stored;
use crate::{Error, Result};

/// The type of the elements.
#[derive(Clone, Copy, PartialEq)]
enum Element {
    Float { bits: u32 },
    Integer { bits: u32, is_signed: bool },
}

fn lacks(language: Language, what: &str, help: &str) -> Error {
    Error::bad_input(format!("{language} has no array of {what}")).with_help(help)
}

impl Element {
    /// The narrowest type that the language has for these values.
    fn of(stored: &Stored, language: Language) -> Result<Self> {
        let Some(integers) = stored.integers() else {
            let format = stored.format.unwrap_or(language.usual_format());
            return match format {
                Format::F64 if language.is_shader() => {
                    Err(lacks(language, "f64", "use --format f32"))
                }
                _ if stored.values.iter().any(|value| format.round(value).is_none()) => Err(lacks(
                    language,
                    "numbers this large",
                    "take a shorter range, or scale the formula",
                )),
                _ => Ok(Self::Float { bits: if format == Format::F64 { 64 } else { 32 } }),
            };
        };
        let (least, most) = (integers.iter().min().cloned(), integers.iter().max().cloned());
        let (least, most) = (least.unwrap_or_default(), most.unwrap_or_default());
        let is_signed = least.is_negative() || stored.format.is_some() || language.is_shader();
        let holds = |&bits: &u32| {
            let limit = Exact::power_of_two(i64::from(bits) - i64::from(is_signed));
            most < limit && -&least <= limit
        };
        let widths: &[u32] = if language.is_shader() { &[32] } else { &[8, 16, 32, 64] };
        let bits = widths.iter().copied().find(holds).ok_or_else(|| {
            lacks(
                language,
                "whole numbers this large",
                "take fewer fractional bits, or a floating-point --format",
            )
        })?;
        Ok(Self::Integer { bits, is_signed })
    }

    fn bits(self) -> u32 {
        let (Self::Float { bits } | Self::Integer { bits, .. }) = self;
        bits
    }

    /// `float`, `int` or `uint`.
    fn kind(self) -> &'static str {
        match self {
            Self::Float { .. } => "float",
            Self::Integer { is_signed: true, .. } => "int",
            Self::Integer { .. } => "uint",
        }
    }

    fn literal(self, digits: String, language: Language) -> String {
        let least = (-(1_i128 << (self.bits() - 1))).to_string();
        match (self, language) {
            (Self::Float { bits: 32 }, Language::C) => digits + "f",
            // Python has only doubles, so it takes the digits of the very number.
            (Self::Float { bits: 32 }, Language::Python) => {
                format!("{:?}", f64::from(digits.parse::<f32>().unwrap_or_default()))
            }
            (Self::Integer { bits: 64, .. }, Language::JavaScript) => digits + "n",
            (Self::Integer { bits: 64, is_signed: false }, Language::C) => digits + "u",
            // The least integer is no literal, but the negation of one that is too large.
            (Self::Integer { bits: 32.., .. }, Language::C | Language::Glsl | Language::Hlsl)
                if digits == least =>
            {
                format!("({} - 1)", 1 - (1_i128 << (self.bits() - 1)))
            }
            _ => digits,
        }
    }

    /// What goes before the elements, and what after.
    fn frame(self, language: Language, name: &str, length: usize) -> Result<[String; 2]> {
        let (kind, bits) = (self.kind(), self.bits());
        let short = format!("{}{bits}", &kind[..1]);
        let (opening, closing) = match language {
            Language::C => match self {
                Self::Float { bits: 32 } => {
                    (format!("const float {name}[{length}] = {{"), "};".into())
                }
                Self::Float { .. } => (format!("const double {name}[{length}] = {{"), "};".into()),
                _ => (
                    format!("#include <stdint.h>\n\nconst {kind}{bits}_t {name}[{length}] = {{"),
                    "};".into(),
                ),
            },
            Language::Rust => {
                let allow = "#[allow(non_upper_case_globals, clippy::all, clippy::pedantic)]";
                (format!("{allow}\npub static {name}: [{short}; {length}] = ["), "];".into())
            }
            Language::Python => (format!("{name} = ("), ")".into()),
            Language::NumPy => (
                format!("import numpy as np\n\n{name} = np.array(["),
                format!("], np.{kind}{bits})"),
            ),
            Language::JavaScript => {
                let big = if bits == 64 && kind != "float" { "Big" } else { "" };
                (
                    format!(
                        "const {name} = new {big}{}{}{bits}Array([",
                        kind[..1].to_uppercase(),
                        &kind[1..]
                    ),
                    "]);".into(),
                )
            }
            Language::Glsl => (
                format!(
                    "#ifdef GL_ES\nprecision highp {kind};\n#endif\n\nconst {kind} {name}[{length}] = {kind}[{length}]("
                ),
                ");".into(),
            ),
            Language::Wgsl => (format!("const {name} = array<{short}, {length}>("), ");".into()),
            Language::Hlsl => (format!("static const {kind} {name}[{length}] = {{"), "};".into()),
            _ => {
                return Err(lacks(
                    language,
                    "its own",
                    "print the table with --csv, or take another language",
                ));
            }
        };
        Ok([opening, closing])
    }
}

/// A routine that stands for the array where names are checked and the head is written. It is no
/// replacement for any function of a library, so it may have the name of none.
fn stand_in(command: &str) -> Result<Routine> {
    let (builder, index) = Builder::new(Type::I32);
    let about = About::new("array", Format::Fixed(0), Vec::new());
    Ok(Routine::new(builder.finish(&[index])?, about)?.with_command(command))
}

/// A read-only memory, which gives the entry `x` on the next rising edge.
fn memory(name: &str, integers: &[Exact], element: Element) -> Vec<String> {
    let (width, address) = (element.bits(), integers.len().next_power_of_two().ilog2().max(1));
    let signed = if element.kind() == "int" { "signed " } else { "" };
    let entry = |(at, value): (usize, &Exact)| {
        let (sign, size) = (if value.is_negative() { "-" } else { "" }, value.abs());
        format!(
            "            {address}'d{at}: y <= {sign}{width}'d{};",
            size.to_fixed(0, crate::real::Rounding::Nearest)
        )
    };
    let ports =
        format!("input clk, input [{}:0] x, output reg {signed}[{}:0] y", address - 1, width - 1);
    let opening = [
        format!("module {name}({ports});"),
        "    always @(posedge clk)".into(),
        "        case (x)".into(),
    ];
    let closing = [
        format!("            default: y <= {width}'d0;"),
        "        endcase".into(),
        "endmodule".into(),
    ];
    opening.into_iter().chain(integers.iter().enumerate().map(entry)).chain(closing).collect()
}

/// The code of an array called `name`. The head records `command`.
pub(crate) fn array(
    stored: &Stored,
    language: Language,
    name: Option<&str>,
    command: &str,
) -> Result<Source> {
    let is_upper = matches!(language, Language::Rust | Language::Python | Language::NumPy);
    let options =
        Options::named(name.or(Some(if is_upper { "LOOKUP_TABLE" } else { "lookup_table" })));
    let (routine, element) = (stand_in(command)?, Element::of(stored, language)?);
    let name = identifier::function(&routine, language, &options)
        .map_err(|error| error.reworded(|cause| cause.replace("a function", "an array")))?;
    let mut head = [vec![stored.caption.clone()], head::origin(&routine)].concat();
    head.extend(stored.remarks.iter().cloned());
    if let (Element::Float { bits }, None) = (element, stored.format) {
        head.push(format!("The compiler takes each to the nearest f{bits}."));
    }
    let body = if language == Language::Verilog {
        let integers = stored
            .integers()
            .ok_or_else(|| lacks(language, "fractions", "use fixed point, as in --format q15"))?;
        head.push("Latency: 1 cycles. x is the index, and one past the end gives 0.".into());
        memory(&name, &integers, element)
    } else {
        let [opening, closing] = element.frame(language, &name, stored.values.len())?;
        let mut words: Vec<_> =
            stored.literals().map(|digits| element.literal(digits, language) + ",").collect();
        // GLSL allows no comma after the last element, and a Python tuple of one needs it.
        words.last_mut().filter(|_| language.is_shader()).map(String::pop);
        [opening]
            .into_iter()
            .chain(code::indent(crate::text::fill(words.iter(), 92)))
            .chain([closing])
            .collect()
    };
    let text = [code::comments(language.comment_marker(), &head), vec![String::new()], body]
        .concat()
        .join("\n");
    Ok(Source::new(&routine, language, &options)?.replaced(text + "\n", stored.warnings.clone()))
}
