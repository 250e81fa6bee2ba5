//! What `web/worker.js` calls, and the one function that it supplies.

use std::cell::RefCell;

use hastings::Error;

use crate::{Message, Refusal};

thread_local! {
    static REQUEST: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

// SAFETY: the worker's function only copies these bytes out of the module's memory.
#[link(wasm_import_module = "page")]
unsafe extern "C" {
    safe fn tell(start: *const u8, length: usize);
}

fn listener(message: &str) {
    tell(message.as_ptr(), message.len());
}

/// Makes room for a request of so many bytes, and gives its address.
// SAFETY: no other symbol has this name.
#[unsafe(no_mangle)]
extern "C" fn hastings_reserve(length: usize) -> *mut u8 {
    REQUEST.with_borrow_mut(|request| {
        *request = vec![0; length];
        request.as_mut_ptr()
    })
}

/// Serves the request that was written there.
// SAFETY: no other symbol has this name.
#[unsafe(no_mangle)]
extern "C" fn hastings_serve() {
    // A panic ends in a trap, which carries no words.
    std::panic::set_hook(Box::new(|panic| {
        let error = Error::unmet(format!("Hastings has a fault of its own: {panic}"));
        Message::Refusal(Refusal::from(&error)).send(listener);
    }));
    crate::serve(&REQUEST.take(), listener);
}
