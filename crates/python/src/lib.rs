//! `momex._native`, which only the package in `python/momex` calls. Text goes in and JSON comes out;
//! arrays cross as the bytes of their doubles.

#![cfg(feature = "extension")]

mod compare;
mod data;
mod job;
mod propagate;
mod report;
mod source;
mod vocabulary;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use pyo3::prelude::*;
    use std::ffi::OsString;

    #[pymodule_export]
    use super::compare::{Vectors, quantities, vectors};
    #[pymodule_export]
    use super::propagate::{propagate, propagate_rows};
    #[pymodule_export]
    use super::report::{Report, check, moments};
    #[pymodule_export]
    use super::vocabulary::{families, functions};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    /// Runs the command, and gives its exit status.
    #[pyfunction]
    fn main(py: Python<'_>, arguments: Vec<OsString>) -> PyResult<u8> {
        py.detach(|| std::panic::catch_unwind(|| momex_cli::run(arguments)))
            .map_err(super::job::internal_error)
    }
}
