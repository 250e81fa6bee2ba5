//! Each module of the library uses only those before it. Its tests may use any.

use std::fs;
use std::path::{Path, PathBuf};

#[rustfmt::skip]
const ORDER: &[&str] = &[
    "error", "watch", "real", "text", "expr", "format", "approximation", "prove", "fit", "table",
    "function", "routine", "measure", "bound", "build", "emit", "read", "catalog", "recover",
    "report", "job",
];

fn sources(path: &Path) -> Vec<PathBuf> {
    if path.file_stem().is_some_and(|name| name.to_string_lossy().ends_with("tests")) {
        return Vec::new();
    }
    match fs::read_dir(path) {
        Ok(entries) => entries.flat_map(|entry| sources(&entry.unwrap().path())).collect(),
        Err(_) if path.extension().is_some_and(|ending| ending == "rs") => vec![path.to_owned()],
        Err(_) => Vec::new(),
    }
}

/// The names that some code takes from the root, by `crate::a` or by `crate::{a, b::{c, d}}`.
fn names_from_the_root(source: &str) -> Vec<String> {
    let before_tests = source.split("#[cfg(test)]\nmod tests {").next().unwrap();
    let code: String =
        before_tests.lines().filter(|line| !line.trim_start().starts_with("//")).collect();
    let word = |text: &str| -> String {
        text.trim_start().chars().take_while(|&c| c.is_alphanumeric() || c == '_').collect()
    };
    let mut names = Vec::new();
    for path in code.split("crate::").skip(1) {
        let mut depth = 0;
        names.push(word(path));
        for (at, letter) in path.char_indices() {
            depth += i32::from(letter == '{') - i32::from(letter == '}');
            match (depth, letter) {
                (..=0, _) => break,
                (1, '{' | ',') => names.push(word(&path[at + 1..])),
                _ => {}
            }
        }
    }
    names.retain(|name| !name.is_empty());
    names
}

#[test]
fn paths_are_found_in_every_form() {
    let source = "use crate::{Error, a::{b, c}, d};\n// crate::e\nfn f() { crate::g::h(1, 2) }";
    assert_eq!(names_from_the_root(source), ["Error", "a", "d", "g"]);
}

#[test]
fn no_module_uses_a_later_one() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("src");
    let rank = |name: &str| ORDER.iter().position(|module| *module == name);
    // The root also gives the common types, which would hide the module that they come from.
    let is_shortcut = |name: &str| {
        name.starts_with(char::is_uppercase)
            && !["Error", "ErrorKind", "Place", "Result"].contains(&name)
    };
    let (mut faults, mut uses) = (Vec::new(), 0);
    for file in sources(&root).into_iter().filter(|file| *file != root.join("lib.rs")) {
        let path = file.strip_prefix(&root).unwrap();
        let module = Path::new(path.iter().next().unwrap()).file_stem().unwrap().to_string_lossy();
        let own = rank(&module).unwrap_or_else(|| panic!("give {module} its place in ORDER"));
        for name in names_from_the_root(&fs::read_to_string(&file).unwrap()) {
            uses += 1;
            if rank(&name) > Some(own) || is_shortcut(&name) {
                faults.push(format!("{} uses crate::{name}", path.display()));
            }
        }
    }
    assert!(uses > 500 && faults.is_empty(), "{faults:#?}");
}
