//! Executes single instructions. Each line of standard input is a JSON object that gives an
//! instruction and the state before it, and is printed again with the outcome filled in.
//!
//! ```sh
//! cargo run --example steps -- 220 < crates/datatron/tests/data/steps-220.jsonl
//! ```

mod vector;

use std::error::Error;
use std::io::{self, Write};
use std::process::ExitCode;

use datatron::Machine;

fn answer(machine: Machine, line: &str) -> Result<String, Box<dyn Error>> {
    let mut vector = serde_json::from_str(line)?;
    vector::complete(machine, &mut vector)?;
    Ok(vector.to_string())
}

fn run() -> Result<(), Box<dyn Error>> {
    let machine = std::env::args().nth(1).ok_or("name the machine: 205 or 220")?.parse()?;
    for (line, number) in io::stdin().lines().zip(1..) {
        let line = line?;
        let line = line.trim_start_matches('\u{feff}').trim();
        if !line.is_empty() {
            let answer =
                answer(machine, line).map_err(|error| format!("line {number}: {error}"))?;
            match writeln!(io::stdout(), "{answer}") {
                Err(error) if error.kind() == io::ErrorKind::BrokenPipe => break,
                written => written?,
            }
        }
    }
    Ok(())
}

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}
