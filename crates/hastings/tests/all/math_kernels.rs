//! The generated kernels of `hastings-math`, and a user's module like them.

use std::cell::Cell;
use std::fs;
use std::path::Path;

use hastings::job::{Build, Job, math_kernels};

/// The ledgers spare this the proofs and the sweeps. `.ci/checks/math-proofs` proves them again.
#[test]
fn the_committed_kernels_are_those_generated() {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("../hastings-math/src/generated");
    let (read, count) = (|name: &str| fs::read_to_string(folder.join(name)).ok(), Cell::new(0));
    let compare = |name: &str, text: &str| {
        let is_same = read(name).unwrap_or_default().lines().eq(text.lines());
        assert!(is_same, "{name} is stale: see \"Regenerating the kernels\" in docs/math.md");
        count.set(count.get() + 1);
        Ok(())
    };
    math_kernels(&read, &compare).unwrap();
    assert_eq!(fs::read_dir(&folder).unwrap().count(), count.get(), "{folder:?} has other files");
}

fn code(format: &str, language: &str) -> String {
    let mut build = Build::default();
    (build.function, build.on) = (Some("10^(x/20)".into()), Some("-6:6".into()));
    (build.format, build.max_error) = (Some(format.into()), Some("0.1dB".into()));
    (build.target, build.emit) = (Some("simd".into()), Some(language.into()));
    build.name = Some("gain".into());
    build.answer().unwrap().met().unwrap().code.unwrap().text
}

/// `.ci/checks/math` compiles such modules, and runs them.
#[test]
fn only_rust_in_f32_or_f64_becomes_a_module() {
    let module = code("f32", "rust");
    for signature in ["gain(x: &[f32], output: &mut [f32])", "gain_of(x: f32) -> f32"] {
        assert!(module.contains(&format!("pub fn {signature} {{")), "{module}");
    }
    assert!(code("f16", "rust").contains("pub fn gain(x: f32) -> f32"));
    assert!(code("f32", "c").contains("float gain(float x)"));
}
