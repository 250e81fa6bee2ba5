//! A last message for a C function that crashes, or ends the process, while it is measured.

use std::ffi::c_int;
use std::io::Write;

use hastings::measure::Foreign;

const SIGNALS: [(c_int, &str); 6] = [
    (libc::SIGSEGV, "crashed (a bad address, or a full stack)"),
    (libc::SIGBUS, "crashed (a bus error)"),
    (libc::SIGFPE, "crashed (an integer division by zero, or a trap)"),
    (libc::SIGILL, "crashed (an illegal instruction)"),
    (libc::SIGTRAP, "crashed (a trap)"),
    (libc::SIGABRT, "aborted"),
];

/// Ends the process with a message if this thread is in a C function. It allocates nothing.
fn report(what: &str) {
    Foreign::report_running(|name, x| {
        let mut buffer = [0; 1024];
        let mut rest = &mut buffer[..];
        // A name too long for the buffer is cut short.
        let _ = writeln!(
            rest,
            "error: {name} {what} at x = {x:?}\n\
             help: check that it has the type that --format or --in and --out give, and that \
             several threads may call it; or keep to its range with --on"
        );
        let unused = rest.len();
        // SAFETY: the bytes are within the buffer, and both calls may be made in a handler.
        unsafe {
            libc::write(libc::STDERR_FILENO, buffer.as_ptr().cast(), buffer.len() - unused);
            libc::_exit(2);
        }
    });
}

extern "C" fn on_signal(signal: c_int) {
    SIGNALS.iter().filter(|(known, _)| *known == signal).for_each(|(_, what)| report(what));
    // SAFETY: this may be called in a handler. The usual action has been restored, and now follows.
    unsafe { libc::raise(signal) };
}

extern "C" fn on_exit() {
    report("called exit");
}

/// From now on, a C function that ends the process is named, with its argument.
pub fn watch() {
    // SAFETY: zeros are a valid `sigaction`, and the handlers do only what a handler may. Rust gives
    // each thread a second stack, on which they run even if the first is full.
    unsafe {
        let mut action: libc::sigaction = std::mem::zeroed();
        action.sa_sigaction = on_signal as extern "C" fn(c_int) as usize;
        action.sa_flags = libc::SA_ONSTACK | libc::SA_RESETHAND;
        for (signal, _) in SIGNALS {
            libc::sigaction(signal, &raw const action, std::ptr::null_mut());
        }
        libc::atexit(on_exit);
    }
}
