//! Derive the moments of probability distributions exactly, prove or refute formulas for them, and
//! propagate uncertainty.

pub mod check;
#[doc(hidden)]
pub mod derivation;
mod engine;
mod error;
mod estimate;
mod exact;
mod inputs;
mod lines;
pub mod moments;
pub mod propagate;
mod source;
mod statement;
#[doc(hidden)]
pub mod vectors;
#[doc(hidden)]
pub mod verify;

pub use error::Error;
pub use exact::Exact;
pub use source::Source;
