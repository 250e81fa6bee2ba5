//! Checks one of the historic routines, running on its processor, against recorded calls.
//!
//! The file has a header, then rows that start `input,output`. An output that is no word stands
//! for an error exit. Arguments that are neither normalised nor zero are passed over.
//!
//! ```sh
//! cargo run --example calls -- balgol-sin sin.csv
//! ```

use std::error::Error;

use datatron::{Subroutine, Word};

fn main() -> Result<(), Box<dyn Error>> {
    let [name, path] = &std::env::args().skip(1).collect::<Vec<_>>()[..] else {
        return Err("give a routine's name and a file of calls".into());
    };
    let routine = Subroutine::historic(name).ok_or("there is no such routine")?;
    let (mut calls, mut wrong) = (0, 0);
    for row in std::fs::read_to_string(path)?.lines().skip(1) {
        let mut cells = row.split(',');
        let input: Word = cells.next().unwrap_or_default().parse()?;
        let recorded = cells.next().unwrap_or_default().parse::<Word>().ok();
        if input.is_normalised() || input.magnitude() == 0 {
            calls += 1;
            let found = routine.call(input).result;
            if found.as_ref().ok() != recorded.as_ref() {
                wrong += 1;
                println!("{row}: found {found:?}");
            }
        }
    }
    println!("{name}: {} words; {} of {calls} calls match", routine.words(), calls - wrong);
    if wrong == 0 { Ok(()) } else { Err("some calls differ".into()) }
}
