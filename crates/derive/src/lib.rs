//! Internal to momex: derives moments from densities, and expansions from the rules for cumulants.

pub mod catalogue;
pub mod expansion;
mod expectation;
mod failure;
mod law;
pub mod reduction;
mod step;

pub use expectation::{Ensemble, Unknown};
pub use failure::{Failure, Result};
pub use law::{Law, Moments, Shape};
pub use step::{Equation, Step};

/// The highest order of a moment that can be asked for.
pub const MAX_ORDER: u32 = 128;
/// The highest moment of one input that a polynomial's moments may need.
pub const MAX_INPUT_ORDER: u32 = 1024;
