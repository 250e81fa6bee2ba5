//! The progress of long work, on a terminal.

use std::io::{IsTerminal, stderr};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError::Timeout};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use hastings::Result;
use hastings::job::{Watch, printable};
use indicatif::{ProgressBar, ProgressStyle};

/// Work that ends sooner than this shows nothing.
const PATIENCE: Duration = Duration::from_millis(500);
const FRAME: Duration = Duration::from_millis(100);

/// What the work last said.
#[derive(Clone, Default)]
struct Latest {
    stage: String,
    done: u64,
    total: u64,
}

/// Runs `work`. If it takes long and standard error is a terminal, that shows a bar where the work
/// can say how far it is, and a spinner where it cannot.
pub fn watched<T: Send>(work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
    if !stderr().is_terminal() {
        return work();
    }
    let latest = Arc::new(Mutex::new(Latest::default()));
    let heard = Arc::clone(&latest);
    let watch = Watch::new(move |progress| {
        let mut latest = heard.lock().unwrap_or_else(PoisonError::into_inner);
        progress.stage.clone_into(&mut latest.stage);
        (latest.done, latest.total) = (progress.done, progress.total);
    });
    std::thread::scope(|scope| {
        let (_working, ended) = mpsc::channel();
        scope.spawn(move || draw(&latest, &ended));
        watch.run(work)
    })
}

/// Draws until the other end of `ended` is dropped, and then clears the line.
fn draw(latest: &Mutex<Latest>, ended: &Receiver<()>) {
    let goes_on = |wait| ended.recv_timeout(wait) == Err(Timeout);
    if !goes_on(PATIENCE) {
        return;
    }
    let bar = ProgressBar::new_spinner().with_elapsed(PATIENCE);
    while goes_on(FRAME) {
        let Latest { stage, done, total } =
            latest.lock().unwrap_or_else(PoisonError::into_inner).clone();
        let template = match total {
            0 => "{spinner} {msg}, {elapsed}",
            _ => "{msg} {wide_bar} {percent}%, {eta} left",
        };
        bar.set_style(ProgressStyle::with_template(template).expect("the templates are sound"));
        bar.set_message(if stage.is_empty() { "working".into() } else { printable(&stage) });
        bar.update(|state| {
            state.set_len(total);
            state.set_pos(done);
        });
    }
    bar.finish_and_clear();
}
