//! Internal to momex: derives moments from densities, and expansions from the rules for cumulants.

pub mod expansion;
mod expectation;
mod failure;
pub mod integral;
mod law;
mod ledger;
pub mod reduction;
mod step;

pub use expectation::{Ensemble, Region, Unknown, cumulants_of};
pub use failure::{Failure, Result};
pub use law::{
    Branch, Density, Kind, Law, Moments, PolynomialPiece, Provisos, STANDARDISED, Shape, need,
};
pub use ledger::{Condition, Ground, Ledger};
pub use step::{Equation, Names, Step};

/// The highest order of a moment that can be asked for.
pub const MAX_ORDER: u32 = 128;
/// The highest moment of one input that a polynomial's moments may need.
pub const MAX_INPUT_ORDER: u32 = 1024;
