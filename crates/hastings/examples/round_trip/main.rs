//! Fits random functions, pastes the coefficients as people do, and sees what `recover` makes of them.
//!
//!     cargo run --release --example round_trip -- [TRIPS [FIRST-SEED]]
//!
//! Each failure is printed with its seed. One decoy is tried for every four trips.

mod chance;
mod paste;
mod trip;

use std::time::Instant;

fn main() {
    let number = |place: usize| std::env::args().nth(place).and_then(|word| word.parse().ok());
    let (trips, first): (u64, u64) = (number(1).unwrap_or(400), number(2).unwrap_or(0));
    let mut seconds = Vec::new();
    let (mut passed, mut named, mut slips, mut located, mut accused) = (0, 0, 0, 0, 0);
    for seed in first..first + trips {
        let trip = trip::Trip::new(seed);
        let start = Instant::now();
        let outcome = trip.run();
        seconds.push(start.elapsed().as_secs_f64());
        passed += u64::from(outcome.faults.is_empty());
        named += u64::from(outcome.method_named);
        slips += u64::from(trip.slip.is_some());
        located += u64::from(trip.slip.is_some() && !outcome.faults.contains(&"slip"));
        accused += u64::from(trip.slip.is_none() && outcome.faults.contains(&"slip"));
        if !outcome.faults.is_empty() {
            println!(
                "seed {seed}: wrong {}\n  made  {trip}\n  found {}",
                outcome.faults.join(", "),
                outcome.found
            );
        }
        if trips == 1 {
            println!("{}", trip.text);
        }
    }
    let decoys = trips / 4;
    let fooled = (first..first + decoys)
        .filter_map(trip::decoy)
        .inspect(|found| println!("decoy {found}"))
        .count();
    seconds.sort_by(f64::total_cmp);
    println!("{passed} of {trips} trips succeeded; in {named} the right method was named alone");
    println!(
        "{located} of {slips} slips located; {accused} of {} sound sets accused",
        trips - slips
    );
    println!("{fooled} of {decoys} decoys matched");
    if let Some(most) = seconds.last() {
        println!("seconds: median {:.2}, most {most:.2}", seconds[seconds.len() / 2]);
    }
}
