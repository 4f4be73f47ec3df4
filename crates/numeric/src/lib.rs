//! Internal to momex: quadrature, sampling, Monte Carlo and densities.
//!
//! This crate cannot see the derivations. It has densities and samplers of its own, so that one slip
//! cannot pass both.

pub mod density;
mod distribution;
pub mod estimate;
mod linear_algebra;
mod model;
pub mod monte_carlo;
mod polynomial;
mod precise;
pub mod quadrature;
mod random;
mod search;
mod simd;
mod special;
mod tape;

pub use distribution::{Distribution, Piece};
pub use model::{Function, Model, Value};
pub use precise::Precise;
