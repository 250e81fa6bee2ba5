//! The languages that are read, and how a text gives its language away.

use std::fmt;

use super::lex::{self, Token};

/// The language of pasted code. It settles the types of literals, and how operands are promoted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Language {
    C,
    Cpp,
    Glsl,
    Hlsl,
    Rust,
    Python,
    JavaScript,
}

const EXTENSIONS: [(Language, &str); 7] = [
    (Language::C, "c"),
    (Language::Cpp, "cpp cc cxx hpp hh hxx cu cuh ino"),
    (Language::Glsl, "glsl frag vert comp fs vs"),
    (Language::Hlsl, "hlsl hlsli fx fxh cginc ush usf"),
    (Language::Rust, "rs"),
    (Language::Python, "py"),
    (Language::JavaScript, "js mjs cjs ts"),
];

const CPP_WORDS: &str = ":: template constexpr static_cast reinterpret_cast namespace noexcept \
    auto using class public __device__";
const GLSL_WORDS: &str = "vec2 vec3 vec4 uvec2 ivec2 highp mediump lowp floatBitsToInt \
    floatBitsToUint intBitsToFloat uintBitsToFloat inversesqrt roundEven fract mix";
const HLSL_WORDS: &str =
    "float2 float3 float4 half2 half3 half4 min16float asuint asint asfloat saturate frac mad lerp";

impl Language {
    /// The language of a text. Words that only one language has count first, then the file's name.
    pub(super) fn of(text: &str, file: &str) -> Self {
        let named = Self::of_file(file);
        let defines = |line: &str| {
            let line = line.trim_start();
            line.starts_with("def ") && line.contains('(') || line.contains("= lambda ")
        };
        if named == Some(Self::Python) || text.lines().any(defines) {
            return Self::Python;
        }
        let tokens = lex::tokens(text, Self::C);
        let has = |words: &str| words.split_whitespace().any(|w| tokens.iter().any(|t| t.is(w)));
        let opens = |word: &str| {
            let is_head = |three: &[Token]| {
                three[0].is(word) && three[1].is_word() && (three[2].is("(") || three[2].is("<"))
            };
            tokens.windows(3).any(is_head)
        };
        // A program in C may define such a word for itself.
        let uses = |words: &str| {
            let is_c = has("include typedef union");
            let is_defined = |word: &str| {
                tokens
                    .windows(2)
                    .any(|two| two[1].is(word) && two[0].is_word() && !two[0].is("return"))
            };
            !is_c && words.split_whitespace().any(|word| has(word) && !is_defined(word))
        };
        let is_instance = |three: &[Token]| {
            three[0].is("<")
                && ["float", "double", "int"].iter().any(|ty| three[1].is(ty))
                && (three[2].is(">") || three[2].is(","))
        };
        let says = |word: &str| text.contains(word) && !has("include");
        match named {
            _ if opens("fn") => Self::Rust,
            _ if opens("function") || has("=> function Math") && !has("float double") => {
                Self::JavaScript
            }
            Some(named) if named != Self::C => named,
            _ if has(CPP_WORDS) || tokens.windows(3).any(is_instance) => Self::Cpp,
            _ if uses(GLSL_WORDS) => Self::Glsl,
            _ if uses(HLSL_WORDS) => Self::Hlsl,
            Some(named) => named,
            None if says("HLSL") => Self::Hlsl,
            None if says("GLSL") => Self::Glsl,
            None if text.contains("math.") && !text.contains(';') => Self::Python,
            None => Self::C,
        }
    }

    pub(crate) fn of_file(file: &str) -> Option<Self> {
        let extension = file.rsplit_once('.')?.1.to_ascii_lowercase();
        let found = EXTENSIONS.iter().find(|(_, all)| all.split(' ').any(|own| own == extension));
        found.map(|&(language, _)| language)
    }

    /// Whether it has the declarations and the preprocessor of C.
    pub(super) fn is_like_c(self) -> bool {
        self.is_c() || self.is_shader()
    }

    pub(super) fn is_c(self) -> bool {
        matches!(self, Self::C | Self::Cpp)
    }

    pub(super) fn is_shader(self) -> bool {
        matches!(self, Self::Glsl | Self::Hlsl)
    }

    /// Whether a variable takes the type of whatever it is given.
    pub(super) fn is_dynamic(self) -> bool {
        matches!(self, Self::Python | Self::JavaScript)
    }
}

impl fmt::Display for Language {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::C => "C",
            Self::Cpp => "C++",
            Self::Glsl => "GLSL",
            Self::Hlsl => "HLSL",
            Self::Rust => "Rust",
            Self::Python => "Python",
            Self::JavaScript => "JavaScript",
        })
    }
}
