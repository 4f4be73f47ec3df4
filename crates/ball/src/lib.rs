//! Internal to momex: rigorous arithmetic.

mod ball;
mod elementary;
pub mod rational;

pub use ball::Ball;
