//! End-to-end tests of the binary. They are one program, as each further one costs a link.

mod density;
mod exact;
mod language;
mod propagate;
pub mod support;
