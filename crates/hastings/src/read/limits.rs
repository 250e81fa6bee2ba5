//! The limits on pasted code. `docs/limits.md` states them.

/// The bytes of a text.
pub(super) const BYTES: usize = 2_000_000;
/// The tokens that macros may give, and how deeply they may nest.
pub(super) const TOKENS: usize = 3_000_000;
pub(super) const MACRO_DEPTH: usize = 64;
/// The levels of the syntax tree. A chain of operators counts one for each.
pub(super) const NESTING: usize = 256;
/// The tokens that the parser may look at, over all its attempts.
pub(super) const PARSING: usize = 10_000_000;
/// The levels of terms and calls that may be open at once.
pub(super) const DEPTH: usize = 400;
/// The terms that may be followed in one function, and in all the functions of a text.
pub(super) const WORK: usize = 2_000_000;
pub(super) const ALL_WORK: usize = 8_000_000;
/// The steps, used or not, that following one function may give.
pub(super) const NODES: usize = 400_000;
/// The undefined names that `recover` tries defining, one at a time, if some code is not read.
pub(super) const CONFIGURATIONS: usize = 3;
/// The items of an array or a range.
pub(super) const ITEMS: usize = 70_000;
/// The items of an array that is not constant, where the argument picks one.
pub(super) const CHOICES: usize = 256;
/// The rounds of a loop whose end depends on the argument, and the depth of such a recursion.
pub(super) const ROUNDS: usize = 64;
pub(super) const RECURSION: usize = 3;
/// The stretches of an interval on which the code takes different paths, if its exact error is wanted.
pub(super) const STRETCHES: usize = 600;
