//! Source code for a routine or a fit, headed by its command, its range and its error.
//!
//! ```
//! use hastings::emit::{self, Language};
//!
//! let routine = hastings::catalog::load("table-sin")?;
//! let code = emit::routine(&routine, Language::C, Some("sine"))?;
//! assert!(code.contains("float sine(float x)"));
//! # Ok::<(), hastings::Error>(())
//! ```

mod c;
mod code;
mod datatron;
mod fit;
mod guard;
mod head;
mod printer;
mod python;
mod rust;
mod shader;
#[cfg(test)]
pub(crate) mod tests;
mod vector;

use std::fmt;
use std::str::FromStr;

pub use fit::fit;
pub(crate) use fit::rounded;
use printer::Dialect;
#[doc(hidden)]
pub use vector::trig_kernels;

use crate::format::Format;
use crate::routine::{Function, Routine};
use crate::{Error, Result};

/// The longest name of a function.
const MAX_NAME: usize = 200;

/// A language that code can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// C99.
    C,
    /// Rust that needs neither `std` nor any crate.
    Rust,
    /// Python 3.9 or later.
    Python,
    /// The OpenGL shading language.
    Glsl,
    /// The WebGPU shading language.
    Wgsl,
    /// Source for the assembler of a Datatron.
    Asm,
    /// A paper tape for a Datatron.
    Tape,
}

const NAMES: [(&str, Language); 10] = [
    ("c", Language::C),
    ("rust", Language::Rust),
    ("python", Language::Python),
    ("glsl", Language::Glsl),
    ("wgsl", Language::Wgsl),
    ("asm", Language::Asm),
    ("tape", Language::Tape),
    ("c99", Language::C),
    ("rs", Language::Rust),
    ("py", Language::Python),
];

impl Language {
    /// The format for a fit that has none.
    pub(crate) fn usual_format(self) -> Format {
        if matches!(self, Self::Glsl | Self::Wgsl) { Format::F32 } else { Format::F64 }
    }
}

impl FromStr for Language {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let found = NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(text.trim()));
        found.map(|&(_, language)| language).ok_or_else(|| {
            Error::bad_input(format!("there is no language called `{}`", text.escape_debug()))
                .with_help("use c, rust, python, glsl or wgsl; or for a Datatron, asm or tape")
        })
    }
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(NAMES.iter().find(|(_, language)| language == self).map_or("", |(name, _)| name))
    }
}

/// The code of a routine, as a function called `name` or else after the routine.
///
/// But for shaders, it gives the same bits as [`Routine::run`].
pub fn routine(routine: &Routine, language: Language, name: Option<&str>) -> Result<String> {
    let mut routine = routine.clone();
    fit::describe(&mut routine);
    write(&routine, language, name, true)
}

/// `exact` tells whether the head promises particular bits.
fn write(routine: &Routine, language: Language, name: Option<&str>, exact: bool) -> Result<String> {
    let (wanted, name) = (name, function_name(routine, language, name)?);
    let Some(mut dialect) = dialect(language, &name, exact) else {
        return datatron::write(routine, language, wanted);
    };
    if let Some(ty) =
        routine.program.steps().iter().map(|step| step.ty).find(|&ty| !dialect.supports(ty))
    {
        let help = match routine.format() {
            _ if ty.is_word() => "write it as asm or tape",
            _ if ty.is_decimal() => "write it as python, which has decimal arithmetic",
            _ if ty.is_integer() && routine.range().is_none() => {
                "build it for a bounded range, as in --on -100:100"
            }
            _ => {
                "use a format of up to 32 bits, and give `build` or `fit` the language with --emit"
            }
        };
        let message = format!("{} computes with {ty}, which {language} lacks", routine.name());
        return Err(Error::bad_input(message).with_help(help));
    }
    if !routine.program.exits().is_empty() {
        return Err(Error::bad_input(format!(
            "a routine with error exits cannot be written as {language}"
        )));
    }
    let mut program = guard::guarded(&routine.program)?;
    if matches!(language, Language::Glsl | Language::Wgsl) {
        program = guard::without_magic(&program)?;
    }
    let result_names = match routine.about.functions[..] {
        [Function::Sin(_), Function::Cos(_)] => ["sin_out", "cos_out"],
        _ => ["first", "second"],
    };
    let no_overflow = routine.claims.no_overflow && program.argument_type().is_integer();
    let body = printer::body(&program, &mut *dialect, &name, result_names, no_overflow);
    Ok(dialect.finish(&name, head::paragraphs(routine), body).join("\n") + "\n")
}

fn dialect(language: Language, name: &str, exact: bool) -> Option<Box<dyn Dialect>> {
    Some(match language {
        Language::C => Box::new(c::C::new(name, exact)),
        Language::Rust => Box::new(rust::Rust::default()),
        Language::Python => Box::new(python::Python::new()),
        Language::Glsl => Box::new(shader::Shader::new(name, false)),
        Language::Wgsl => Box::new(shader::Shader::new(name, true)),
        Language::Asm | Language::Tape => return None,
    })
}

fn function_name(routine: &Routine, language: Language, wanted: Option<&str>) -> Result<String> {
    let is_taken = |name: &str| {
        let program = &routine.program;
        dialect(language, name, true).is_some_and(|dialect| dialect.is_reserved(name))
            || match language {
                Language::C => c::clashes(name, program.argument_type(), program.results().len()),
                Language::Glsl | Language::Wgsl => {
                    shader::BUILT_IN.split(' ').any(|word| word == name)
                }
                _ => false,
            }
    };
    let Some(name) = wanted else {
        let mut name = code::identifier(routine.name()).to_lowercase();
        name.truncate(MAX_NAME);
        // A name that nobody asked for should not replace a function of the C library either.
        let taken = is_taken(&name) || c::clashes(&name, crate::routine::Type::Bool, 0);
        return Ok(if taken {
            format!("approximate_{name}_value").replace("__", "_")
        } else {
            name
        });
    };
    let shown: String = name.escape_debug().take(40).collect();
    let is_identifier = name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_')
        && name.trim_start_matches('_').starts_with(|c: char| c.is_ascii_alphabetic());
    if !is_identifier || name.len() > MAX_NAME {
        Err(Error::bad_input(format!("`{shown}` cannot name a function")).with_help(format!(
            "use at most {MAX_NAME} ASCII letters, digits and underscores, a letter first"
        )))
    } else if is_taken(name) {
        Err(Error::bad_input(format!("`{shown}` already has a meaning in {language}"))
            .with_help(format!("choose another name, such as my_{shown}_fn")))
    } else {
        Ok(name.to_owned())
    }
}
