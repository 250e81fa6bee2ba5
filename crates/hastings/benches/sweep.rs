//! A sweep of every float, against a plain loop over the compiled routine and the C library's `sin`.
//!
//! `cargo bench -p hastings --bench sweep` runs both in full. With `-- 16`, the plain loop does one
//! run of floats in 16, and its time is scaled up.

use std::error::Error;
use std::process::Command;
use std::time::Instant;

use hastings::build::{Request, Wave};
use hastings::emit::{self, Language};
use hastings::format::Format;
use hastings::measure::{self, Effort};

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
    for (uint64_t start = 0; start >> 32 == 0; start += run * stride) {
        for (uint64_t bits = start; bits < start + run; bits++) {
            const union { uint32_t bits; float value; } x = { (uint32_t)bits };
            if (!isfinite(x.value))
                continue;
            union { double value; uint64_t bits; } truth = { sin(x.value) }, per_ulp;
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
    let routine = Request::new(Wave::Sin, Format::F32).accuracy("2ulp".parse()?).run()?.routine;
    println!("an f32 sine for every float. {}", routine.summary());

    let (before, start) = (peak_memory(), Instant::now());
    let found = measure::measure(&routine, &Effort::Exhaustive.into(), &|_, _| {})?;
    let (sweep, threads) = (start.elapsed().as_secs_f64(), rayon::current_num_threads());
    println!("sweep       {sweep:6.1} s  {:.6} absolute, {:.6} ULP", found.absolute, found.ulp);
    println!(
        "  {} floats on {threads} threads; peak memory {before}, then {}",
        found.inputs,
        peak_memory()
    );

    let folder = tempfile::tempdir()?;
    let (source, program) = (folder.path().join("plain.c"), folder.path().join("plain"));
    std::fs::write(&source, emit::routine(&routine, Language::C, Some("routine"))? + PLAIN_LOOP)?;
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
