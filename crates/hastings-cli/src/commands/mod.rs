//! One file a command: its arguments and its printing.

use std::process::ExitCode;

use clap::{Parser, Subcommand};
use hastings::Result;

mod build;
mod check;
mod compare;
mod completions;
mod datatron;
mod emit;
mod eval;
mod fit;
mod list;
mod man;
mod recover;
pub mod shared;
mod study;
mod table;
mod verify;

pub const TO_TRY: &str = "Three things to try:
  hastings build exp --format f32 --emit c               a whole routine, with a proved error
  hastings fit 'sin(x)' --on 0:pi/2 --odd --degree 9     the best coefficients
  hastings recover balgol-published                      what some magic constants compute";

/// Best approximations to any function, with proved error bounds and code to paste.
#[derive(Parser)]
#[command(name = "hastings", version, after_help = TO_TRY)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Option<Command>,
}

#[derive(Subcommand)]
pub enum Command {
    Fit(Box<fit::Args>),
    Check(check::Args),
    Build(Box<build::Args>),
    Emit(emit::Args),
    Verify(verify::Args),
    Eval(eval::Args),
    Compare(compare::Args),
    List(list::Args),
    Study(study::Args),
    Recover(recover::Args),
    Datatron(datatron::Args),
    Table(table::Args),
    Completions(completions::Args),
    Man(man::Args),
}

impl Command {
    pub fn run(self) -> Result<ExitCode> {
        match self {
            Self::Fit(args) => args.run(),
            Self::Check(args) => args.run(),
            Self::Build(args) => args.run(),
            Self::Emit(args) => args.run(),
            Self::Verify(args) => args.run(),
            Self::Eval(args) => args.run(),
            Self::Compare(args) => args.run(),
            Self::List(args) => args.run(),
            Self::Recover(args) => args.run(),
            Self::Datatron(args) => args.run(),
            Self::Study(args) => args.run(),
            Self::Table(args) => args.run(),
            Self::Completions(args) => args.run(),
            Self::Man(args) => args.run(),
        }
    }
}
