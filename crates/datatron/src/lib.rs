//! The Burroughs Datatron 205 and Burroughs 220: their decimal words and floating point, their
//! processors, assemblers and paper tape, and the sines that were written for them in 1960. The 220
//! also has magnetic tape, cards and a line printer, with which it runs the [`balgol`] compiler.
//!
//! ```
//! use datatron::{Machine, Processor, Stop, assemble};
//!
//! let machine = Machine::Burroughs220;
//! let source = "LOCN 100\nCAD +1.0\nCLR\nFDV +3.0\nSTA X\nSPO X,1\nHLT";
//! let mut processor = Processor::new(machine);
//! processor.mount(&assemble(machine, source)?.tape());
//! processor.boot(None);
//! assert_eq!(processor.run(1000), Stop::Halt);
//! assert_eq!(processor.take_printed(), " 5033333333 ");
//! # Ok::<(), datatron::Error>(())
//! ```
//!
//! To compute without a processor, see [`Word`] and [`Machine`].
//!
//! The behaviour is that of Paul Kimpel's emulators retro-205 and retro-220, against whose
//! recorded results this crate is tested. It has not been compared with the hardware.

#![forbid(unsafe_code)]

mod assembler;
mod b220;
pub mod balgol;
mod d205;
mod decimal;
mod error;
mod machine;
mod paper;
mod peripherals;
mod processor;
mod reader;
mod stop;
mod subroutine;
mod sum;
mod switches;
mod word;

pub use assembler::{Assembly, assemble, disassemble};
pub use b220::cardatron::deck::Deck;
pub use b220::cardatron::{Device, Typeface};
pub use b220::magnetic::Reel;
pub use error::{Error, Place};
pub use machine::{Machine, Outcome};
pub use processor::{Processor, Registers};
pub use stop::Stop;
pub use subroutine::{Call, Subroutine};
pub use word::Word;

#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;
