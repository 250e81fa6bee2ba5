//! Facts about two runs of integer steps that no walk can follow, each proved by hand.
//!
//! An axiom writes its own steps, with the proof beside them. It applies to a program only where
//! every operation, constant and table entry is found there as written.

mod cordic;
mod pattern;
mod payne_hanek;

pub(crate) use cordic::Cordic;
pub(super) use cordic::Rotation;
pub(super) use payne_hanek::Fraction;
pub(crate) use payne_hanek::PayneHanek;

/// The axioms to look for in a program. A wrong hint loses the proof, and never falsifies it.
#[derive(Clone, Debug, Default)]
pub(crate) struct Hints {
    pub(crate) payne_hanek: Option<PayneHanek>,
    pub(crate) cordic: Option<Cordic>,
}
