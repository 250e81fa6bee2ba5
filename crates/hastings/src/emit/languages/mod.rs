//! The languages, one file or folder each, and what each can do.

pub(super) mod c;
pub(super) mod datatron;
mod javascript;
mod numpy;
mod python;
pub(super) mod rust;
mod shader;
pub(super) mod verilog;

use std::fmt;
use std::str::FromStr;

use super::Options;
use super::printer::Dialect;
use crate::format::Format;
use crate::routine::Program;
use crate::{Error, Result};

/// A language that code can be written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// C99.
    C,
    /// Rust that needs no crate.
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
    /// JavaScript of 2020 or later.
    JavaScript,
    /// The shading language of Direct3D.
    Hlsl,
    /// Python that takes NumPy arrays.
    NumPy,
    /// A pipelined module in Verilog-2001, for a routine of integers.
    Verilog,
}

const NAMES: &[(&str, Language)] = &[
    ("c", Language::C),
    ("rust", Language::Rust),
    ("python", Language::Python),
    ("numpy", Language::NumPy),
    ("js", Language::JavaScript),
    ("glsl", Language::Glsl),
    ("wgsl", Language::Wgsl),
    ("hlsl", Language::Hlsl),
    ("verilog", Language::Verilog),
    ("asm", Language::Asm),
    ("tape", Language::Tape),
    ("c99", Language::C),
    ("rs", Language::Rust),
    ("py", Language::Python),
    ("javascript", Language::JavaScript),
];

impl Language {
    /// Every language, for a menu.
    pub fn all() -> impl Iterator<Item = Self> {
        let own = NAMES.iter().filter(|(name, language)| language.to_string() == *name);
        own.map(|&(_, language)| language)
    }

    /// Whether this is a shader language. Those have no type of 64 bits, and their `fma` need not
    /// be fused.
    pub fn is_shader(self) -> bool {
        matches!(self, Self::Glsl | Self::Wgsl | Self::Hlsl)
    }

    /// Whether a multiply-add can be rounded once, for numbers of this format.
    pub fn has_fma(self, format: Format) -> bool {
        let is_emulated = matches!(self, Self::JavaScript | Self::NumPy);
        !(self.is_shader() || is_emulated && format == Format::F64)
    }

    /// What starts a comment, outside the Datatrons' assembly.
    pub(super) fn comment_marker(self) -> &'static str {
        if matches!(self, Self::Python | Self::NumPy) { "#" } else { "//" }
    }

    /// The format for a fit that has none.
    pub(crate) fn usual_format(self) -> Format {
        if self.is_shader() { Format::F32 } else { Format::F64 }
    }

    /// What writes a function called `name`, unless the language has a writer of its own.
    pub(super) fn dialect(
        self,
        name: &str,
        program: &Program,
        options: &Options,
    ) -> Option<Box<dyn Dialect>> {
        Some(match self {
            Self::C => Box::new(c::C::new(name, program, options)),
            Self::Rust => Box::new(rust::Rust::new(program)),
            Self::Python => Box::new(python::Python::new()),
            Self::NumPy => Box::new(numpy::NumPy::new(name)),
            Self::JavaScript => Box::new(javascript::JavaScript::new(name)),
            Self::Glsl | Self::Wgsl | Self::Hlsl => Box::new(shader::Shader::new(name, self)),
            Self::Asm | Self::Tape | Self::Verilog => return None,
        })
    }
}

impl FromStr for Language {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let found = NAMES.iter().find(|(name, _)| name.eq_ignore_ascii_case(text.trim()));
        found.map(|&(_, language)| language).ok_or_else(|| {
            Error::bad_input(format!("there is no language called `{}`", text.escape_debug()))
                .with_help(
                    "use c, rust, python, numpy, js, glsl, wgsl, hlsl or verilog; or for a Datatron, asm or tape",
                )
        })
    }
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(NAMES.iter().find(|(_, language)| language == self).map_or("", |(name, _)| name))
    }
}
