//! Runs the target named in `HASTINGS_FUZZ` under libFuzzer. See the script `run`.

#![no_main]

use std::sync::LazyLock;

static TARGET: LazyLock<hastings_fuzz::Target> = LazyLock::new(|| {
    let name = std::env::var("HASTINGS_FUZZ").unwrap_or_default();
    let found = hastings_fuzz::TARGETS.iter().find(|(known, _)| *known == name);
    found.expect("HASTINGS_FUZZ names a target").1
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| hastings_fuzz::feed(*TARGET, bytes));
