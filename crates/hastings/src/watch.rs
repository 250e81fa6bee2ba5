//! Progress and cancelling.
//!
//! A front end runs work under a [`Watch`]. The library's loops find that watch through their
//! thread, so no function needs a parameter for it: a long loop calls [`checkpoint`], or opens a
//! [`Stage`] and reports to it.

use std::cell::RefCell;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use crate::{Error, Result};

/// As much as a program's main thread has.
const STACK_BYTES: usize = 8 << 20;

thread_local! {
    static CURRENT: RefCell<Option<Watch>> = const { RefCell::new(None) };
}

/// How far some work has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// What is being done, in a word or two. It is empty when a stage has ended.
    pub stage: &'a str,
    /// How many steps of the stage are done.
    pub done: u64,
    /// How many steps it has, as far as is known by now. It is 0 if that is not known.
    pub total: u64,
}

type Listener = Box<dyn Fn(Progress<'_>) + Send + Sync>;

#[derive(Default)]
struct State {
    listener: Option<Listener>,
    is_cancelled: AtomicBool,
    has_stage: AtomicBool,
}

/// Hears the progress of some work, and can cancel it. A clone is the same watch.
///
/// ```
/// use hastings::ErrorKind;
/// use hastings::job::{Job, Study, Watch};
///
/// let watch = Watch::new(|progress| eprintln!("{} of {}", progress.done, progress.total));
/// watch.clone().cancel(); // usually from another thread
/// assert_eq!(Study::default().run(&watch).unwrap_err().kind(), ErrorKind::Cancelled);
/// ```
#[derive(Clone, Default)]
pub struct Watch(Arc<State>);

/// What cancelled work unwinds with.
struct Cancelled;

impl Watch {
    /// A watch that tells `listener` of progress. It may be called often, and from any thread.
    pub fn new(listener: impl Fn(Progress<'_>) + Send + Sync + 'static) -> Self {
        Self(Arc::new(State { listener: Some(Box::new(listener)), ..State::default() }))
    }

    /// Stops the work, which then ends with an error of the kind
    /// [`Cancelled`](crate::ErrorKind::Cancelled). The work is stopped by unwinding, so where a
    /// panic aborts, as in WebAssembly, it runs to its end first.
    pub fn cancel(&self) {
        self.0.is_cancelled.store(true, Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.is_cancelled.load(Relaxed)
    }

    fn tell(&self, progress: Progress<'_>) {
        self.0.listener.iter().for_each(|listener| listener(progress));
    }

    /// Runs any calls of the library under this watch.
    pub fn run<T: Send>(&self, work: impl FnOnce() -> Result<T> + Send) -> Result<T> {
        if CURRENT.with_borrow(|now| now.as_ref().is_some_and(|now| Arc::ptr_eq(&now.0, &self.0))) {
            return work();
        }
        let work = || {
            checkpoint();
            work()
        };
        // Every thread of a pool of its own knows the watch, so parallel loops find it too.
        let watch = self.clone();
        let pool = rayon::ThreadPoolBuilder::new()
            .stack_size(STACK_BYTES)
            .start_handler(move |_| CURRENT.set(Some(watch.clone())))
            .build();
        let outcome = match pool {
            Ok(pool) => catch_unwind(AssertUnwindSafe(|| pool.install(work))),
            // There are no threads, as in WebAssembly.
            Err(_) => {
                let outer = CURRENT.replace(Some(self.clone()));
                let outcome = catch_unwind(AssertUnwindSafe(work));
                CURRENT.set(outer);
                outcome
            }
        };
        match outcome {
            Ok(result) if !self.is_cancelled() => result,
            Err(panic) if !panic.is::<Cancelled>() => resume_unwind(panic),
            _ => Err(Error::cancelled()),
        }
    }
}

impl fmt::Debug for Watch {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Watch").field("is_cancelled", &self.is_cancelled()).finish()
    }
}

/// Leaves the work, by unwinding to [`Watch::run`], if it was cancelled. So no caller can mistake
/// half a search or half a sweep for a whole one.
///
/// It takes a few nanoseconds. It must not be reached while a lock is held or a `LazyLock` is being
/// filled, which unwinding would poison.
pub(crate) fn checkpoint() {
    if cfg!(panic = "unwind")
        && CURRENT.with_borrow(|watch| watch.as_ref().is_some_and(Watch::is_cancelled))
    {
        resume_unwind(Box::new(Cancelled));
    }
}

/// A part of the work that can say how far it is. A stage inside another is not heard.
pub(crate) struct Stage<'a> {
    name: &'a str,
    watch: Option<Watch>,
}

impl<'a> Stage<'a> {
    pub fn begin(name: &'a str) -> Self {
        let watch = CURRENT.with_borrow(Clone::clone);
        let stage =
            Self { name, watch: watch.filter(|watch| !watch.0.has_stage.swap(true, Relaxed)) };
        stage.report(0, 0);
        stage
    }

    /// Tells the watch, from any thread. This is also a [`checkpoint`].
    pub fn report(&self, done: u64, total: u64) {
        if let Some(watch) = &self.watch {
            watch.tell(Progress { stage: self.name, done, total });
        }
        checkpoint();
    }
}

impl Drop for Stage<'_> {
    fn drop(&mut self) {
        if let Some(watch) = &self.watch {
            watch.tell(Progress { stage: "", done: 0, total: 0 });
            watch.0.has_stage.store(false, Relaxed);
        }
    }
}
