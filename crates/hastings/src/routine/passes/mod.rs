//! Passes that study a program, or rewrite it for a language or a compiler.

mod cancelling;
mod guards;
mod lowering;
mod spans;
mod widths;

pub(crate) use cancelling::{with_fences, without_magic};
pub(crate) use guards::guarded;
pub(crate) use lowering::{
    can_fuse, in_single_precision, with_leading_term_last, without_short_branches,
};
pub(crate) use spans::{Span, spans};
pub(crate) use widths::widths;
