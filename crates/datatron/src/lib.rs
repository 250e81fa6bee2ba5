//! The Burroughs Datatron 205 and Burroughs 220.

#[expect(dead_code, reason = "times and counters are for the processor")]
mod b220;
#[expect(dead_code, reason = "times and counters are for the processor")]
mod d205;
mod decimal;
mod error;
mod machine;
mod sum;
#[expect(dead_code, reason = "long arithmetic is for the processors")]
mod word;

pub use error::Error;
pub use machine::{Machine, Outcome};
pub use word::Word;
