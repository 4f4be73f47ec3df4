//! Models for the methods that work in doubles.

mod compile;

pub use compile::compile;
