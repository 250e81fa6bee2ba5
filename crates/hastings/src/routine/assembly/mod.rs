//! Routines as Datatron assembly, and what they cost on the machine.

mod compile;
mod listing;
#[cfg(test)]
pub(crate) mod tests;

use datatron::{Subroutine, Word};

pub(crate) use listing::{Line, Listing};

use super::{Function, Routine};
use crate::{Error, Result};

/// How many calls a mean time is taken over.
const TIMED_CALLS: u32 = 200;

impl Function {
    /// The label at which stored assembly is entered to compute this.
    pub(crate) fn entry(&self) -> &'static str {
        match self {
            Self::Sin(_) => "SIN",
            Self::Cos(_) => "COS",
            Self::Formula(_) => "SQRT",
        }
    }
}

impl Routine {
    /// The label of the entry for each result.
    pub(crate) fn entries(&self) -> Vec<&'static str> {
        match self.about.assembly {
            Some(_) => self.about.functions.iter().map(Function::entry).collect(),
            None => vec![compile::ENTRY],
        }
    }

    /// The routine's own assembly, or else a plain translation, entered for one of its results.
    pub(crate) fn subroutine(&self, result: usize) -> Result<Subroutine> {
        let machine = self.program.argument_type().datatron().ok_or_else(|| {
            Error::bad_input("only a Datatron routine can be written as asm or tape")
                .with_help("use --format datatron205 or datatron220, or another language")
        })?;
        let source = match &self.about.assembly {
            Some(source) => source.clone(),
            None => compile::compile(&self.program, machine)?,
        };
        let entry = self.entries().get(result).copied().unwrap_or(compile::ENTRY);
        Ok(Subroutine::new(machine, &source, entry)?)
    }

    /// The size in words, and the mean seconds of a call for the first result, on our processor.
    pub(crate) fn words_and_seconds(&self) -> Option<(usize, f64)> {
        let subroutine = self.subroutine(0).ok()?;
        let (start, end) = self.range().map_or((0.0, 100.0), |range| range.to_f64());
        let seconds = (0..TIMED_CALLS).map(|call| {
            // Multiples of the golden ratio spread evenly, and have no round digits.
            let share = (f64::from(call + 1) * 0.618_033_988_749_895).fract();
            subroutine
                .call(Word::from_f64(start + (end - start) * share).unwrap_or_default())
                .seconds
        });
        Some((subroutine.words(), seconds.sum::<f64>() / f64::from(TIMED_CALLS)))
    }
}
