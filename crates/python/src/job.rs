//! Runs a calculation with the GIL released, so that Ctrl-C stops it and no panic reaches Python.

use momex_interrupt::Flag;
use momex_syntax::Error;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

mod python {
    pyo3::import_exception!(momex._errors, Error);
}

/// How long Python's signal handlers may have to wait.
const PATIENCE: Duration = Duration::from_millis(20);
/// That of the command's main thread.
const STACK_BYTES: usize = 8 << 20;

/// `threads` is 0 for one a core. Each job has a pool of its own: its threads watch its flag, and
/// a forked process inherits no pool whose threads are gone.
pub fn run<T: Send + 'static>(
    py: Python<'_>,
    threads: usize,
    job: impl FnOnce() -> Result<T, Error> + Send + 'static,
) -> PyResult<T> {
    let (flag, (sender, mut receiver)) = (Flag::default(), mpsc::channel());
    let watched = flag.clone();
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads)
        .stack_size(STACK_BYTES)
        .start_handler(move |_| watched.watch())
        .build()
        .map_err(|cause| {
            PyRuntimeError::new_err(format!("momex cannot start its threads: {cause}"))
        })?;
    pool.spawn(move || _ = sender.send(catch_unwind(AssertUnwindSafe(job))));
    loop {
        let waiting = &mut receiver;
        match py.detach(move || waiting.recv_timeout(PATIENCE)) {
            Ok(outcome) => return outcome.map_err(internal_error)?.map_err(refusal),
            Err(RecvTimeoutError::Timeout) => py.check_signals().inspect_err(|_| flag.raise())?,
            Err(cause) => return Err(internal_error(Box::new(cause.to_string()))),
        }
    }
}

fn refusal(error: Error) -> PyErr {
    let message = error.to_string();
    python::Error::new_err(message.trim_start_matches("error: ").to_owned())
}

pub fn internal_error(panic: Box<dyn Any + Send>) -> PyErr {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let cause = text.or_else(|| panic.downcast_ref::<&str>().copied());
    PyRuntimeError::new_err(format!(
        "a bug in momex stopped this call ({}); please report it, with the input",
        cause.unwrap_or("no cause is known")
    ))
}
