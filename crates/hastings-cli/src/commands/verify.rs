use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::Parser;
use hastings::job::{Code, Report, printable};
use hastings::{Error, ErrorKind, Result, text};
use serde_json::json;

use super::{Cli, Command, shared};
use crate::{output, paths};

const EXAMPLES: &str = "Examples:
  hastings verify src/sine.c src/sine.h tests/sine_test.c";

/// What stands before the version in a head.
const WRITTEN_BY: &str = "Written by Hastings ";

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Code, headers or self-tests that Hastings wrote
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// Print one JSON object
    #[arg(long)]
    json: bool,
}

impl Args {
    pub fn run(self) -> Result<ExitCode> {
        let (mut lines, mut objects, mut differs) = (String::new(), Vec::new(), false);
        let mut made = Vec::new();
        for path in &self.files {
            let name = path.display().to_string();
            let named = |error: Error| {
                Error::bad_input(format!("{name}: {error}")).with_help(error.help().unwrap_or(CURE))
            };
            let text = text::read(path)?;
            let command =
                command(&text).ok_or_else(|| named(Error::bad_input("its head has no command")))?;
            let key = (command.to_owned(), paths::folder(path).to_owned());
            if made.iter().all(|(known, _)| *known != key) {
                made.push((key.clone(), remade(command, &key.1)));
            }
            let difference =
                match made.iter().find(|(known, _)| *known == key).map(|(_, files)| files) {
                    Some(Ok(files)) => files
                        .iter()
                        .map(|file| first_difference(&text, file))
                        .max_by_key(Difference::rank)
                        .flatten(),
                    Some(Err(error)) if error.kind() == ErrorKind::Unmet => {
                        Some(Difference::Unmet(error.to_string()))
                    }
                    Some(Err(error)) => return Err(named(error.clone())),
                    None => None,
                };
            let verdict =
                difference.as_ref().map_or("is as its command makes it".into(), Difference::words);
            lines += &(printable(&format!("{name} {verdict}")) + "\n");
            objects.push(json!({"file": name, "command": command, "same": difference.is_none()}));
            differs |= difference.is_some();
        }
        output::print(if self.json {
            format!("{:#}\n", json!({"files": objects}))
        } else {
            lines
        })?;
        Ok(ExitCode::from(u8::from(differs)))
    }
}

const CURE: &str = "name a file that `fit --emit`, `build --emit`, `table --emit` or `emit` wrote";

enum Difference {
    /// The number of the first line that differs, how many lines are shared, and that line as it is made.
    Line(usize, usize, String),
    Unmet(String),
}

impl Difference {
    /// What orders the files of one command by their likeness to the one at hand.
    fn rank(difference: &Option<Self>) -> usize {
        match difference {
            Some(Self::Line(_, shared, _)) => *shared,
            _ => usize::MAX,
        }
    }

    fn words(&self) -> String {
        match self {
            Self::Line(number, _, line) => {
                format!("differs at line {number}, where its command gives: {line}")
            }
            Self::Unmet(cause) => format!("cannot be made again: {cause}"),
        }
    }
}

/// Line ends do not count, and nor does the version that wrote a file.
fn first_difference(text: &str, made: &str) -> Option<Difference> {
    let version = text.replace("\n//", "").replace("\n#", "");
    let version = version.split_once(WRITTEN_BY).and_then(|(_, rest)| rest.split_once([':', '\n']));
    let stamp = |version: &str| format!("{WRITTEN_BY}{version}:");
    let made = version.map_or(made.to_owned(), |(old, _)| {
        made.replace(&stamp(env!("CARGO_PKG_VERSION")), &stamp(old))
    });
    let (old, new): (Vec<_>, Vec<_>) =
        (text.trim_end().lines().collect(), made.trim_end().lines().collect());
    let place = (0..old.len().max(new.len())).find(|&n| old.get(n) != new.get(n))?;
    let known: std::collections::HashSet<_> = new.iter().collect();
    let shared = old.iter().filter(|line| known.contains(line)).count();
    Some(Difference::Line(
        place + 1,
        shared,
        new.get(place).map_or("the end of the file", |line| line.trim()).into(),
    ))
}

/// The command in a head: the first line of comment that is set in, and starts with our name.
fn command(text: &str) -> Option<&str> {
    let comments = text
        .lines()
        .filter_map(|line| ["///", "//", "#", ";"].iter().find_map(|mark| line.strip_prefix(mark)));
    comments.filter(|line| line.starts_with("     hastings ")).map(str::trim).next()
}

/// The words of a command that is quoted as [`hastings::job::shell_word`] quotes. Nothing is expanded.
fn words(command: &str) -> Vec<String> {
    let (mut words, mut word, mut is_quoted) = (Vec::new(), None::<String>, false);
    let mut letters = command.chars();
    while let Some(letter) = letters.next() {
        match letter {
            '\'' => (is_quoted, _) = (!is_quoted, word.get_or_insert_default()),
            '\\' if !is_quoted => word.get_or_insert_default().extend(letters.next()),
            ' ' if !is_quoted => words.extend(word.take()),
            _ => word.get_or_insert_default().push(letter),
        }
    }
    words.into_iter().chain(word).collect()
}

/// The files that a command can make. One that it reads is looked for here, and then in `folder`.
fn remade(command: &str, folder: &Path) -> Result<Vec<String>> {
    let words = words(command);
    if words.iter().any(|word| word == "-" || word.ends_with("=-") || word.contains("/dev/")) {
        return Err(Error::bad_input(
            "it was made from standard input, which cannot be read again",
        )
        .with_help("make it from a file"));
    }
    let parsed = Cli::try_parse_from(&words).map_err(|error| {
        Error::bad_input(format!("its command is not one of this version: {}", error.kind()))
    })?;
    let make = || match &parsed.command {
        Some(Command::Fit(args)) => Ok(shared::made(&args.request(command)?)?.code),
        Some(Command::Build(args)) => Ok(shared::made(&args.request(command)?)?.code),
        Some(Command::Emit(args)) => shared::made(&args.request(command)?).map(Some),
        Some(Command::Table(args)) => Ok(shared::made(&args.request(command)?)?.code().cloned()),
        _ => Ok(None),
    };
    let code: Option<Code> = make().or_else(|error: Error| {
        let here = std::env::current_dir().ok().filter(|_| error.kind() != ErrorKind::Unmet);
        let here = here.filter(|_| std::env::set_current_dir(folder).is_ok()).ok_or(error)?;
        let code = make();
        std::env::set_current_dir(here)
            .map_err(|error| Error::bad_input(error.to_string()))
            .and(code)
    })?;
    let code = code.ok_or_else(|| Error::bad_input("its command writes no code"))?;
    let companions = [code.source().header(), code.source().self_test()];
    Ok([code.text.clone()].into_iter().chain(companions.into_iter().flatten()).collect())
}
