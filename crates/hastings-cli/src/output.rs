//! Standard output, files and error messages.

use std::fs::Metadata;
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, LazyLock};

use annotate_snippets::{AnnotationKind, Group, Level, Renderer, Snippet};
use hastings::{Error, ErrorKind, Result};
use signal_hook::consts::TERM_SIGNALS;
use signal_hook::flag;

use crate::paths::{check_writable, descriptor, folder, unwritable};

/// The `-o FILE` option.
#[derive(clap::Args)]
pub struct Destination {
    /// Write to this file, whole or not at all, instead of standard output
    #[arg(short, long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

impl Destination {
    /// Whether the file's name asks for JSON.
    pub fn is_json(&self) -> bool {
        self.output
            .as_ref()
            .and_then(|path| path.extension())
            .is_some_and(|ending| ending.eq_ignore_ascii_case("json"))
    }

    pub fn write(&self, content: impl AsRef<[u8]>) -> Result<()> {
        match &self.output {
            Some(path) if path.as_os_str() != "-" => save(path, content),
            _ => print(content),
        }
    }
}

/// Writes to standard output. A closed pipe ends the program, successfully.
pub fn print(content: impl AsRef<[u8]>) -> Result<()> {
    let mut out = io::stdout().lock();
    match out.write_all(content.as_ref()).and_then(|()| out.flush()) {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => std::process::exit(0),
        result => {
            result.map_err(|error| Error::bad_input(format!("cannot write the output: {error}")))
        }
    }
}

/// Writes a file whole or not at all.
pub fn save(path: &Path, content: impl AsRef<[u8]>) -> Result<()> {
    check_writable(path)?;
    replace(path, content.as_ref()).map_err(|error| unwritable(path, &error.to_string()))
}

fn replace(path: &Path, content: &[u8]) -> io::Result<()> {
    // A file that the shell has opened, as with `>> log`, is added to.
    match path.metadata().ok().filter(Metadata::is_file).and_then(|file| descriptor(&file)) {
        Some(1) => return io::stdout().write_all(content).and_then(|()| io::stdout().flush()),
        Some(2) => return io::stderr().write_all(content),
        Some(_) => return std::fs::File::options().append(true).open(path)?.write_all(content),
        None => {}
    }
    // A link is written through, and a device or pipe cannot be replaced by renaming.
    let path = path.canonicalize().unwrap_or_else(|_| path.to_owned());
    let existing = path.metadata().ok();
    if existing.as_ref().is_some_and(|file| !file.is_file()) {
        return std::fs::write(path, content);
    }

    // Renaming would pass over a file that is not ours to write.
    if existing.is_some() {
        std::fs::File::options().append(true).open(&path)?;
    }

    let folder = folder(&path);
    uninterrupted(|| {
        let mut draft =
            tempfile::Builder::new().make_in(folder, |draft| std::fs::File::create_new(draft))?;
        draft.write_all(content)?;
        if let Some(file) = existing {
            draft.as_file().set_permissions(file.permissions())?;
        }
        draft.persist(&path)?;
        Ok(())
    })
}

/// Runs `work` with Ctrl-C held back until it ends, so that no draft is left behind.
fn uninterrupted<T>(work: impl FnOnce() -> T) -> T {
    // Whether a signal may end the program now, and the signal that is waiting to.
    static STATE: LazyLock<(Arc<AtomicBool>, Arc<AtomicUsize>)> = LazyLock::new(|| {
        let (free, waiting) = (Arc::new(AtomicBool::new(true)), Arc::default());
        for &signal in TERM_SIGNALS {
            // Without the handlers, the file itself is still whole or absent.
            let _ = flag::register_conditional_default(signal, Arc::clone(&free))
                .and_then(|_| flag::register_usize(signal, Arc::clone(&waiting), signal as usize));
        }
        (free, waiting)
    });
    let (free, waiting) = &*STATE;
    free.store(false, SeqCst);
    let result = work();
    free.store(true, SeqCst);
    match waiting.load(SeqCst) {
        0 => result,
        signal => std::process::exit(128 + signal as i32),
    }
}

/// Prints an error with its place and its cure, and gives the exit status that goes with it.
pub fn refuse(error: &Error) -> ExitCode {
    let mut group = Group::with_title(Level::ERROR.primary_title(error.to_string()));
    if let Some(place) = error.place() {
        let marked = AnnotationKind::Primary.span(place.span.clone());
        group = group.element(Snippet::source(&place.text).annotation(marked));
    }
    let help = error.help().map(|help| Group::with_title(Level::HELP.primary_title(help)));
    for group in [group].into_iter().chain(help) {
        // There is nowhere left to report a failure to report.
        let _ = writeln!(anstream::stderr(), "{}", Renderer::styled().render(&[group]));
    }
    ExitCode::from(if error.kind() == ErrorKind::Unmet { 1 } else { 2 })
}
