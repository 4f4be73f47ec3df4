//! Internal to momex: quadrature, sampling, Monte Carlo and densities.
//!
//! This crate cannot see the derivations. It has densities and samplers of its own, so that one slip
//! cannot pass both.

mod blocks;
mod coverage;
pub mod cubature;
pub mod density;
mod distribution;
pub mod estimate;
mod linear_algebra;
mod model;
pub mod monte_carlo;
mod polynomial;
pub mod quadrature;
mod random;
mod search;
mod simd;
mod special;
mod tape;
mod xoshiro;

pub use coverage::{ONE_SIGMA, coverage_factor};
pub use distribution::{Distribution, Nature, NoDensity, Piece, general};
pub use linear_algebra::Cholesky;
pub use model::{Function, Model, Value};
pub use momex_ball::connected_components;
pub use momex_number::DoubleDouble;
pub use special::Special;
pub use tape::can_have_correlations;
