//! The helpers with which `emit` makes up for what a language lacks, such as rounding to `f16`.
//!
//! One whose body is that of ours, token for token, is read as the operation that it stands for.

use std::collections::HashMap;

use super::lex::Token;
use super::syntax::Function;
use super::{Language, Source};
use crate::emit;
use crate::routine::{About, Builder, Op, Routine, Type};

const OPERATIONS: [(Op, Type); 4] = [
    (Op::Convert, Type::F32),
    (Op::Convert, Type::F16),
    (Op::Convert, Type::Bf16),
    (Op::Fma, Type::F64),
];

/// The code that `emit` writes for one operation.
fn sample(op: Op, ty: Type, language: Language) -> Option<String> {
    let (builder, x) = Builder::new(Type::F64);
    let result = if op == Op::Fma { builder.fma(x, x, x) } else { builder.convert(ty, x) };
    let routine =
        Routine::new(builder.finish(&[result]).ok()?, About::new("f", ty.format(), Vec::new()));
    let name = match language {
        Language::C | Language::Cpp => "c",
        Language::Rust => "rust",
        Language::Python => "python",
        Language::JavaScript => "js",
        Language::Glsl | Language::Hlsl => return None,
    };
    emit::routine(&routine.ok()?, name.parse().ok()?, Some(NAME)).ok()
}

const NAME: &str = "sample";

/// The functions of a source that are such helpers, by their first tokens.
pub(super) fn among(source: &Source) -> HashMap<usize, (Op, Type)> {
    let mut found = HashMap::new();
    let is_short = |function: &&std::rc::Rc<Function>| function.tokens.len() < 200;
    for (op, ty) in OPERATIONS.into_iter().filter(|_| source.unit.functions.len() > 1) {
        let Some(text) = sample(op, ty, source.language) else { continue };
        let Ok(ours) = Source::parsed(&text, source.language, None) else { continue };
        let [helper, _] = &ours.unit.functions[..] else { continue };
        for function in source.unit.functions.iter().filter(is_short) {
            // Our helpers' names, and so those of their buffers, begin with that of the routine.
            let same = |(own, other): (&Token, &Token)| match other.text.split_once(NAME) {
                Some((_, ending)) => own.text.ends_with(ending),
                None => own.text == other.text,
            };
            let (own, others) = (source.head_and_body(function), ours.head_and_body(helper));
            if own.len() == others.len() && own.iter().zip(others).all(same) {
                found.insert(function.tokens.start, (op, ty));
            }
        }
    }
    found
}
