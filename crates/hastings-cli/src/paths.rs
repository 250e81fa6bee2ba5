//! Checks of the files that a command names, made before any work is done.

use std::ffi::OsStr;
use std::fs::Metadata;
use std::path::{Path, PathBuf};

use clap::{Arg, ArgMatches, Command};
use hastings::{Error, Result};

use crate::input;

/// The value names of arguments that may be files, and the options whose files are written.
const FILES: [&str; 4] = ["FILE", "SOURCE", "ROUTINE", "TAPE"];
const WRITTEN: [&str; 6] = ["output", "plot", "html", "punch", "header", "self-test"];

/// Refuses to write into a folder that does not exist, or over another file of the same command.
pub fn check(command: &Command, matches: &ArgMatches) -> Result<()> {
    if let Some((name, matches)) = matches.subcommand() {
        return command.find_subcommand(name).map_or(Ok(()), |command| check(command, matches));
    }
    let mut files = Vec::new();
    for argument in command.get_arguments().filter(|argument| names_a_file(argument)) {
        let is_written = argument.get_long().is_some_and(|long| WRITTEN.contains(&long));
        let values = matches.get_raw(argument.get_id().as_str()).into_iter().flatten();
        files.extend(values.filter_map(|value| Some((file_of(value, is_written)?, is_written))));
    }
    check_files(&files)
}

/// The same, for files that are each marked if they are written.
pub fn check_files(files: &[(&Path, bool)]) -> Result<()> {
    for (path, _) in files.iter().filter(|(_, is_written)| *is_written) {
        let Some(place) = resolved(path).filter(|place| !place.is_dir()) else {
            let cause = if path.is_dir() { "it is a folder" } else { "its folder does not exist" };
            return Err(unwritable(path, cause));
        };
        check_writable(path)?;
        let uses = files.iter().filter(|(other, _)| resolved(other).as_ref() == Some(&place));
        if uses.count() > 1 && (place.is_file() || !place.exists()) {
            let message =
                format!("{} is named twice, so writing it would lose a file", path.display());
            return Err(Error::bad_input(message).with_help("give the output a name of its own"));
        }
    }
    Ok(())
}

/// The file that an argument stands for: a C function's library, or whatever standard input reads.
fn file_of(value: &OsStr, is_written: bool) -> Option<&Path> {
    match value.to_str().filter(|_| !is_written) {
        Some("-") => Some(Path::new("/dev/stdin")),
        Some(name) => Some(Path::new(input::foreign(name).map_or(name, |(library, _)| library))),
        None => (value != "-").then(|| Path::new(value)),
    }
}

fn names_a_file(argument: &Arg) -> bool {
    let names = argument.get_value_names().unwrap_or_default();
    names.iter().any(|name| FILES.iter().any(|kind| name.starts_with(kind)))
}

/// The folder that holds a file.
pub fn folder(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Where a file is or would be, unless its folder does not exist.
fn resolved(path: &Path) -> Option<PathBuf> {
    path.canonicalize()
        .ok()
        .or_else(|| Some(folder(path).canonicalize().ok()?.join(path.file_name()?)))
}

/// Refuses a file that is marked read-only, or that this process has loaded. Renaming could replace
/// either.
pub fn check_writable(path: &Path) -> Result<()> {
    let Some(file) = path.metadata().ok().filter(Metadata::is_file) else { return Ok(()) };
    let loaded = std::fs::read_to_string("/proc/self/maps").unwrap_or_default();
    let ending = format!(" {}", path.canonicalize().unwrap_or_default().display());
    let cause = if file.permissions().readonly() && descriptor(&file).is_none() {
        "it is read-only"
    } else if loaded.lines().any(|line| line.ends_with(&ending) && ending.len() > 1) {
        "this command has loaded it"
    } else {
        return Ok(());
    };
    Err(Error::bad_input(format!("cannot write {}: {cause}", path.display()))
        .with_help("give the output a name of its own"))
}

/// The number by which this process has a file open, besides that of standard input.
#[cfg(unix)]
pub fn descriptor(file: &Metadata) -> Option<u32> {
    use std::os::unix::fs::MetadataExt;
    let numbers = std::fs::read_dir("/dev/fd").ok()?.flatten().filter_map(|entry| {
        let open = entry.path().metadata().ok()?;
        let is_same = (open.dev(), open.ino()) == (file.dev(), file.ino());
        entry.file_name().to_str()?.parse().ok().filter(|&number| is_same && number > 0)
    });
    numbers.min()
}

#[cfg(not(unix))]
pub fn descriptor(_: &Metadata) -> Option<u32> {
    None
}

pub fn unwritable(path: &Path, cause: &str) -> Error {
    Error::bad_input(format!("cannot write {}: {cause}", path.display()))
        .with_help("name a file in a folder that exists and that you may write to")
}
