//! The two factorisations that correlated normal inputs need.
//!
//! They are our own so that they give the same bits on every processor, as Monte Carlo must;
//! docs/architecture.md says why `faer` and `nalgebra` do not serve.

mod cholesky;
mod eigen;
mod vector;

pub use cholesky::Cholesky;
pub(crate) use eigen::diagonalise;
pub(crate) use vector::{add_multiple, dot};
