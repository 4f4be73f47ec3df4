//! Values at points of the domain, and the search for such points.

mod evaluate;
mod random;
mod sampler;

pub use random::Random;
pub use sampler::Sampler;

/// A rational number for each of some symbols.
pub type Point = std::collections::BTreeMap<crate::Var, num_rational::BigRational>;
