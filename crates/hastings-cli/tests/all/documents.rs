//! Runs the `console` examples of the README and the docs, and compares what they print.

use std::fs;
use std::path::{Path, PathBuf};

fn files(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten();
    entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_file()).collect()
}

/// With `TRYCMD=overwrite`, the pages are rewritten with the output of today.
#[test]
fn examples_print_what_the_pages_say() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let mut pages = files(&root.join("docs"));
    pages.retain(|page| page.extension().is_some_and(|ending| ending == "md"));
    pages.push(root.join("README.md"));
    // trycmd runs the examples of PAGE.md in the folder PAGE.in beside it.
    let scratch = tempfile::tempdir().unwrap();
    let copy_of = |page: &Path| scratch.path().join(page.file_name().unwrap());
    for page in &pages {
        let folder = copy_of(page).with_extension("in");
        fs::create_dir(&folder).unwrap();
        fs::copy(page, copy_of(page)).unwrap();
        for example in files(&root.join("docs/examples")) {
            fs::copy(&example, folder.join(example.file_name().unwrap())).unwrap();
        }
    }
    let cases = trycmd::TestCases::new();
    cases
        .register_bin("hastings", Path::new(env!("CARGO_BIN_EXE_hastings")))
        .case(scratch.path().join("*.md"))
        .run();
    if std::env::var("TRYCMD").is_ok_and(|mode| mode == "overwrite") {
        for page in &pages {
            fs::copy(copy_of(page), page).unwrap();
        }
    }
}
