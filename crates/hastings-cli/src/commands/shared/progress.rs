//! The progress bar of a sweep.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

/// Work that ends sooner than this shows no bar.
const PATIENCE: Duration = Duration::from_millis(400);

/// A bar on standard error, if that is a terminal. It is cleared when it is dropped.
pub struct Bar {
    label: String,
    start: Instant,
    bar: OnceLock<ProgressBar>,
}

impl Bar {
    pub fn new(label: &str) -> Self {
        Self { label: label.to_owned(), start: Instant::now(), bar: OnceLock::new() }
    }

    pub fn show(&self, done: u64, total: u64) {
        if self.start.elapsed() < PATIENCE {
            return;
        }
        let make = || {
            let style = ProgressStyle::with_template("{msg} {wide_bar} {percent}%, {eta} left");
            ProgressBar::new(total)
                .with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar()))
                .with_message(self.label.clone())
                .with_finish(ProgressFinish::AndClear)
        };
        self.bar.get_or_init(make).set_position(done);
    }
}
