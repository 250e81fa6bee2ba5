//! The `hastings` binary.

use std::process::ExitCode;

// Multiprecision arithmetic allocates for every number.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let status = hastings_cli::main(std::env::args_os().collect());
    // On its way out the allocator hands its memory back in pieces, which takes a tenth of a short run.
    #[cfg(unix)]
    if status == ExitCode::SUCCESS && std::io::Write::flush(&mut std::io::stdout()).is_ok() {
        // SAFETY: a null stream flushes all that a loaded C library has left, and `_exit` does not return.
        unsafe {
            libc::fflush(std::ptr::null_mut());
            libc::_exit(0)
        }
    }
    status
}
