use std::fs;

use super::*;

#[test]
fn the_committed_kernels_are_those_generated() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/../hastings-trig/src/generated");
    let files = trig_kernels().unwrap();
    for (name, text) in &files {
        let committed = fs::read_to_string(format!("{folder}/{name}")).unwrap_or_default();
        assert!(
            committed.lines().eq(text.lines()),
            "{name} is stale: run `{COMMAND}`, then see docs/trig.md"
        );
    }
    assert_eq!(fs::read_dir(folder).unwrap().count(), files.len(), "{folder} has other files");
}

fn compiled<T: hastings_trig::Float>(name: &str, x: T) -> Vec<T> {
    macro_rules! unit {
        ($($module:ident)?) => {
            match name.splitn(3, '_').last().unwrap() {
                "sincos" => <[T; 2]>::from(hastings_trig$(::$module)?::sin_cos_of(x)).into(),
                "fast_sincos" => <[T; 2]>::from(hastings_trig::fast$(::$module)?::sin_cos_of(x)).into(),
                "fast_sin" => vec![hastings_trig::fast$(::$module)?::sin_of(x)],
                _ => vec![hastings_trig::fast$(::$module)?::cos_of(x)],
            }
        };
    }
    match name.split('_').nth(1).unwrap() {
        "radians" => unit!(),
        "degrees" => unit!(degrees),
        _ => unit!(turns),
    }
}

#[test]
fn the_crate_gives_the_bits_of_the_interpreter() {
    for routine in build::sine::trig::routines().unwrap() {
        let (name, ty) = (routine.name(), routine.program.argument_type());
        let anywhere =
            (1..2000u64).map(|n| n.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - ty.width()));
        let near = (-1000..1000).map(|n| ty.nearest(f64::from(n) * 0.377));
        let limits = [20, 40].map(|power| ty.nearest((1u64 << power) as f64));
        for bits in anywhere.chain(near).chain(limits).filter(|&bits| ty.to_f64(bits).is_finite()) {
            let results: Vec<u64> = match ty {
                Type::F32 => compiled(name, f32::from_bits(bits as u32))
                    .iter()
                    .map(|y| y.to_bits().into())
                    .collect(),
                _ => compiled(name, f64::from_bits(bits)).iter().map(|y| y.to_bits()).collect(),
            };
            assert_eq!(
                results,
                routine.program.run(bits).unwrap()[..results.len()],
                "{name} at {bits:#x}"
            );
        }
    }
}
