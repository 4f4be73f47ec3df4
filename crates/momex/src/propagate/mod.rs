//! Propagate uncertainty through a model, a budget or a HEPData table.

mod covariance;
mod hepdata;
mod options;
mod result;

pub use covariance::Covariance;
pub use options::{Down, Options, Progress};
pub use result::*;
