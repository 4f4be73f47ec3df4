//! Second-order expansions for any number of independent inputs.

mod contraction;

pub use contraction::{Contraction, joint_cumulant};
