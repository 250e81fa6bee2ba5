//! The `hastings` command.

mod commands;
mod output;

use std::process::ExitCode;

use clap::Parser;

// Multiprecision arithmetic allocates for every number.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Best approximations to any function, with proved error bounds and code to paste.
#[derive(Parser)]
#[command(name = "hastings", version)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    Cli::parse().command.run().unwrap_or_else(|error| output::refuse(&error))
}
