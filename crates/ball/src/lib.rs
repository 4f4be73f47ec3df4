//! Internal to momex: rigorous arithmetic.
//!
//! A [`Ball`] holds a number to any precision, and an [`Interval`] bounds a function over a range.
//! With them, an [`Expression`] is integrated or summed with a bound on the error.

mod ball;
mod components;
mod constants;
mod elementary;
mod expression;
mod function;
mod interval;
pub mod quadrature;
pub mod rational;
mod special;
pub mod taylor;
mod wide;
mod work;

pub use ball::Ball;
pub use components::connected_components;
pub use constants::even_bernoulli;
pub use expression::{Expression, Operation, Slot};
pub use function::Function;
pub use interval::Interval;
pub use wide::WideFloat;
pub use work::Meter;
