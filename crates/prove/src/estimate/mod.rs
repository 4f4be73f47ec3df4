//! Models for the methods that work in doubles.

mod compile;
mod exact;
mod formulas;
pub(crate) mod sampler;

pub use compile::{Uncompiled, compile, special, special_of_two};
pub use exact::ExactMoments;
pub use formulas::{Formulas, Route};
