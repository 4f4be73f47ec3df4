//! Derive the moments of probability distributions exactly, prove or refute formulas for them, and
//! propagate uncertainty.

pub mod check;
mod error;
mod estimate;
mod exact;
pub mod moments;
pub mod propagate;
mod source;
#[doc(hidden)]
pub mod vectors;
#[doc(hidden)]
pub mod verify;

pub use error::Error;
pub use exact::Exact;
pub use source::Source;
