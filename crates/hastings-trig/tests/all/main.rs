//! The quick tests. `examples/accuracy.rs` has the long ones.

mod accuracy;
mod same_bits;
mod slices;
mod special;
#[path = "../../support/mod.rs"]
mod support;

use std::sync::Mutex;

use hastings_trig::Backend;

/// Runs `test` on each backend. The choice is the whole process's, so such tests take turns.
fn on_each_backend(mut test: impl FnMut(Backend)) {
    static TURN: Mutex<()> = Mutex::new(());
    let _turn = TURN.lock().unwrap_or_else(|failed| failed.into_inner());
    for backend in Backend::available() {
        assert!(backend.select());
        test(backend);
    }
}

/// Makes a test for each element type from a generic function.
macro_rules! in_both_types {
    ($($test:ident),*) => {$(
        mod $test {
            #[test]
            fn f32() {
                super::$test::<f32>();
            }
            #[test]
            fn f64() {
                super::$test::<f64>();
            }
        }
    )*};
}
use in_both_types;
