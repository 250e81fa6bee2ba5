//! The quick tests. `crates/hastings-math-c/checks/accuracy` has the long ones.

mod accuracy;
mod functions;
mod same_bits;
mod slices;

use std::sync::Mutex;

use hastings_math::Backend;

/// Runs `test` on each backend. The choice is the whole process's, so such tests take turns.
fn on_each_backend(mut test: impl FnMut(Backend)) {
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock().unwrap_or_else(|failed| failed.into_inner());
    for backend in Backend::available() {
        assert!(backend.select());
        test(backend);
    }
}
