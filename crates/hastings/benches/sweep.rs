//! A sweep of every float, against a plain loop over the compiled routine and the C library's `sin`.
//!
//! `cargo bench -p hastings --bench sweep` runs both in full. With `-- 16`, the plain loop does one
//! run of floats in 16, and its time is scaled up. With `-- everyday`, both take only the floats from
//! 2^-20 to 256, and with the name of a function, as in `-- exp`, that takes the place of the sine.

use std::error::Error;
use std::process::Command;
use std::time::Instant;

use hastings::emit::{self, Language};
use hastings::job::{Build, Job};
use hastings::measure::{self, Effort, Options};

/// Finds only the two largest errors, where the sweep also checks range, symmetry and order.
const PLAIN_LOOP: &str = r#"
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

int main(int count, char **arguments)
{
    const uint64_t run = 1 << 12, stride = count > 1 ? strtoull(arguments[1], NULL, 10) : 1;
    double absolute = 0, ulps = 0;
    for (uint64_t start = FIRST; start < END; start += run * stride) {
        for (uint64_t bits = start; bits < start + run; bits++) {
            const union { uint32_t bits; float value; } x = { (uint32_t)bits };
            if (!isfinite(x.value))
                continue;
            union { double value; uint64_t bits; } truth = { FUNCTION(x.value) }, per_ulp;
            const double error = fabs(routine(x.value) - truth.value);
            const uint64_t exponent = truth.bits >> 52 & 0x7ff, least = 1023 - 126;
            per_ulp.bits = (2046 + 23 - (exponent > least ? exponent : least)) << 52;
            absolute = error > absolute ? error : absolute;
            ulps = error * per_ulp.value > ulps ? error * per_ulp.value : ulps;
        }
    }
    printf("%.5e absolute, %.6g ULP", absolute, ulps);
}
"#;

/// The most memory that this process has held, where the system says.
fn peak_memory() -> String {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    status.lines().find_map(|line| line.strip_prefix("VmHWM:")).unwrap_or("unknown").trim().into()
}

fn main() -> Result<(), Box<dyn Error>> {
    let stride: u32 = std::env::args().find_map(|word| word.parse().ok()).unwrap_or(1).max(1);
    let words: Vec<String> = std::env::args().skip(1).collect();
    let everyday = words.iter().any(|word| word == "everyday");
    let is_name = |word: &&String| word.starts_with(char::is_alphabetic) && *word != "everyday";
    let function = words.iter().find(is_name).map_or("sin".into(), Clone::clone);
    let request = serde_json::json!({"function": function, "format": "f32", "max_error": "2ulp", "quick": true});
    let routine = Build::from_options(request)?.answer()?.met()?.routine;
    println!("an f32 {function} for every float. {}", routine.summary());
    let mut options = Options::from(Effort::Exhaustive);
    options.on = everyday.then(|| "2^-20:256".parse()).transpose()?;

    let (before, start) = (peak_memory(), Instant::now());
    let found = measure::measure(&routine, &options, &|_, _| {})?;
    let (sweep, threads) = (start.elapsed().as_secs_f64(), rayon::current_num_threads());
    println!("sweep       {sweep:6.1} s  {:.6} absolute, {:.6} ULP", found.absolute, found.ulp);
    println!(
        "  {} floats on {threads} threads; peak memory {before}, then {}",
        found.inputs,
        peak_memory()
    );

    let folder = tempfile::tempdir()?;
    let (source, program) = (folder.path().join("plain.c"), folder.path().join("plain"));
    let [first, end] = if everyday { ["0x35800000", "0x43800000"] } else { ["0", "0x100000000"] };
    let plain_loop =
        PLAIN_LOOP.replace("FIRST", first).replace("END", end).replace("FUNCTION", &function);
    std::fs::write(&source, emit::routine(&routine, Language::C, Some("routine"))? + &plain_loop)?;
    let mut compiler = Command::new("cc");
    if !compiler
        .args(["-O2", "-march=native", "-o"])
        .args([&program, &source])
        .arg("-lm")
        .status()?
        .success()
    {
        return Err("the plain loop did not compile".into());
    }
    let start = Instant::now();
    let errors = String::from_utf8(Command::new(program).arg(stride.to_string()).output()?.stdout)?;
    let plain = start.elapsed().as_secs_f64() * f64::from(stride);
    println!("plain loop  {plain:6.1} s  {errors}");
    if stride > 1 {
        println!("  scaled up from one run of floats in {stride}");
    }
    println!("the sweep is {:.1} times as fast", plain / sweep);
    Ok(())
}
