//! Long work, with the interpreter's lock released and Ctrl-C heard.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use hastings::job::Watch;
use pyo3::prelude::*;

/// How often signals are looked for.
const TICK: Duration = Duration::from_millis(40);
/// How long cancelled work is waited for. After that it is left to end by itself.
const GRACE: Duration = Duration::from_millis(500);

/// Runs `work` on another thread. Python runs its signal handlers only on the main one, so the
/// caller's thread stays free for them, and cancels the work if one of them raises.
pub fn wait_for<T: Send + 'static>(
    py: Python<'_>,
    watch: &Watch,
    work: impl FnOnce() -> hastings::Result<T> + Send + 'static,
) -> PyResult<hastings::Result<T>> {
    let (sender, receiver) = mpsc::channel();
    let watched = watch.clone();
    let worker = std::thread::Builder::new().spawn(move || drop(sender.send(watched.run(work))))?;
    py.detach(move || {
        loop {
            match receiver.recv_timeout(TICK) {
                Ok(result) => return Ok(result),
                Err(RecvTimeoutError::Timeout) => {}
                Err(RecvTimeoutError::Disconnected) => {
                    let panic = worker.join().expect_err("only a panic sends nothing");
                    std::panic::resume_unwind(panic)
                }
            }
            if let Err(interruption) = Python::attach(|py| py.check_signals()) {
                watch.cancel();
                let _ = receiver.recv_timeout(GRACE);
                return Err(interruption);
            }
        }
    })
}
