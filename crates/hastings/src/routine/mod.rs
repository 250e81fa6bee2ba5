//! Routines: short straight-line programs over machine numbers, and their bit-exact interpreter.

#![allow(dead_code, unused_imports)]

mod builder;
mod decimal;
mod kernels;
mod machine;
mod narrow;
mod op;
mod plan;
mod program;
mod scalar;
#[cfg(test)]
pub(crate) mod tests;
mod types;
pub(crate) mod vector;
mod word;

pub(crate) use builder::{Builder, TableId};
pub(crate) use machine::Machine;
pub(crate) use op::Op;
pub(crate) use plan::{Branch, Node};
pub(crate) use program::{Program, Step, Table, Value};
pub(crate) use types::Type;
pub(crate) use word::WordOp;
