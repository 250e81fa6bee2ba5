//! The `hastings` binary.

// Multiprecision arithmetic allocates for every number.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    hastings_cli::main(std::env::args_os().collect())
}
