//! The `momex` binary.

use std::process::ExitCode;

// Exact arithmetic makes many small allocations, on which the system's allocator spends a quarter of the time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    ExitCode::from(momex_cli::run(std::env::args_os()))
}
