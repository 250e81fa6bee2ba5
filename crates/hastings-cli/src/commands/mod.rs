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

// Describing every command's options would take as long as a small fit, so only one is described.
#[derive(Subcommand)]
#[command(defer = true)]
pub enum Command {
    /// Find the best coefficients for a formula or a table, with a proved bound on the error
    Fit(Box<fit::Args>),
    /// Prove the error of a function, a formula or coefficients that you bring
    Check(check::Args),
    /// Build the cheapest whole routine that meets an accuracy, and prove its error
    Build(Box<build::Args>),
    /// Write a routine or a saved fit as code
    Emit(emit::Args),
    /// Make generated files again from the commands in their heads, and say which differ
    Verify(verify::Args),
    /// Run a routine, bit for bit
    Eval(eval::Args),
    /// Set routines side by side, on error and on cost
    Compare(compare::Args),
    /// Show the catalog of routines
    List(list::Args),
    /// Study two sine routines of 1960: their errors, their origins, and how to shorten them
    Study(study::Args),
    /// Say what a set of constants computes, how it was made, and whether one is mistyped
    Recover(recover::Args),
    /// Assemble and run programs for the Datatron 205 and the Burroughs 220
    Datatron(datatron::Args),
    /// Print a correctly rounded table of a formula, or find the slips in someone else's
    Table(table::Args),
    /// Print a script that lets your shell complete hastings commands
    Completions(completions::Args),
    /// Print the man page, which covers every command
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
